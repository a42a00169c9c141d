// Ogmios's TypeScript client follows the chain from its origin, and across a rollback.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { createChainSynchronizationClient, createInteractionContext } from "@cardano-ogmios/client";
import { note } from "./support/answers.js";
import { pools } from "./support/bridges.js";
import { blockfrostUrl, request, step, until } from "./support/devnet.js";
import { folder, steer } from "./support/steering.js";

/** @type {{id: string, height: number}[]} */
const chain = [];
/** @type {string[]} */
const undone = [];

// The smallest pool, whose own blocks lose when it has been cut off.
const pool = pools[pools.length - 1];
const { hostname: host, port } = new URL(pool.ogmios);
const context = await createInteractionContext(assert.ifError, () => {}, {
  connection: { host, port: Number(port) },
});
context.socket.on("message", (body) => note({ server: "ogmios", body: body.toString() }));
const client = await createChainSynchronizationClient(context, {
  async rollForward({ block }, next) {
    assert.deepEqual([block.ancestor, block.height], [chain.at(-1)?.id ?? "genesis", chain.length]);
    chain.push(block);
    next();
  },
  async rollBackward({ point }, next) {
    const kept = point === "origin" ? 0 : chain.findIndex(({ id }) => id === point.id) + 1;
    assert.ok(point === "origin" || kept > 0, "it goes back to a block that it sent");
    undone.push(...chain.splice(kept).map(({ id }) => id));
    next();
  },
});

/** Waits until the follower holds the first pool's tip. */
async function catchUp() {
  await until("the follower", async () => {
    const { hash } = await request(`${blockfrostUrl}/blocks/latest`);
    return chain.some(({ id }) => id === hash);
  });
}

await step("ogmios client: follow the chain from its origin", async () => {
  await client.resume(["origin"]);
  await until("some blocks", async () => chain.length > 10);
  await catchUp();
});

/** @param {string[]} words */
const devnet = (...words) =>
  promisify(execFile)(process.env.REPARO_BIN ?? "reparo", [
    "devnet",
    ...words,
    "--dir",
    process.env.REPARO_DIR ?? folder,
  ]);

await step("ogmios client: follow it across a rollback", async () => {
  await devnet("partition", pool.name);
  await until("the cut", async () => (await request(`${pool.api}/reparo/v1/status`)).peers === 0);
  const shared = (await request(`${pool.api}/api/v0/blocks/latest`)).height;
  const lone = await until("a block that the others lack", async () => chain[shared + 1]);
  await until(
    "the others to be ahead",
    async () => (await request(`${blockfrostUrl}/blocks/latest`)).height > chain.length + 1,
  );
  await devnet("heal");
  await until("the rollback", async () => undone.includes(lone.id));
  await catchUp();
  assert.equal(chain[lone.height].id, (await request(`${blockfrostUrl}/blocks/${lone.height}`)).hash);
});

await step("ogmios client: a devnet's revert is a rollback", async () => {
  const { blocks, tip } = await steer("pause").then(() => steer("snapshot", { name: "before" }));
  await until("the snapshot's tip", async () => chain.at(-1)?.id === tip);
  await steer("advance", { by: "1slots", empty: true });
  const later = await until("a block after the snapshot", async () => chain[blocks]);
  await steer("revert", { name: "before" });
  await until("the rollback", async () => undone.includes(later.id));
  assert.equal(chain.at(-1)?.id, tip);
  await steer("resume");
});

await client.shutdown();
