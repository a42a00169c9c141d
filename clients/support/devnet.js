// What the examples need to know of a running devnet. $REPARO_DEVNET names its folder.

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const folder = process.env.REPARO_DEVNET ?? "devnet";

/**
 * @type {{
 *   slot_config: {zeroTime: number, zeroSlot: number, slotLength: number},
 *   nodes: {name: string, pool_id: string, api: string, data: string}[],
 *   wallets: {name: string, address: string}[],
 * }}
 */
export const devnet = JSON.parse(readFileSync(join(folder, "devnet.json"), "utf8"));
export const api = devnet.nodes[0].api;
export const blockfrostUrl = `${api}/api/v0`;

/** @type {string} The script in contract/hashlock.uplc. */
export const hashlockCbor = JSON.parse(
  readFileSync(new URL("../contract/hashlock.plutus", import.meta.url), "utf8"),
).cborHex;

/** @param {string} text */
export const sha256 = (text) => createHash("sha256").update(text).digest("hex");

/**
 * @param {string} url
 * @param {{method?: string, body?: object, token?: string}} [options]
 * @returns {Promise<any>}
 */
export async function request(url, { method, body, token } = {}) {
  const headers = { "content-type": "application/json", ...(token && { authorization: `Bearer ${token}` }) };
  const response = await fetch(url, { method, headers, body: JSON.stringify(body) });
  const answer = await response.text();
  if (!response.ok) throw new Error(`${url}: ${answer}`);
  return JSON.parse(answer);
}

/**
 * Polls until `check` gives something.
 * @template T
 * @param {string} what
 * @param {() => Promise<T>} check
 * @returns {Promise<NonNullable<T>>}
 */
export async function until(what, check) {
  for (const deadline = Date.now() + 150_000; Date.now() < deadline; await sleep(250)) {
    const found = await check();
    if (found) return found;
  }
  throw new Error(`gave up waiting for ${what}`);
}

/**
 * Pools that lead the same slot undo a block or two, so this waits for a few more than the SDKs do.
 * @param {string} id
 */
export async function confirmed(id) {
  await until(`transaction ${id}`, async () => {
    const { block, reason } = await request(`${api}/reparo/v1/txs/${id}`);
    if (reason) throw new Error(`transaction ${id} was dropped: ${reason}`);
    return block?.confirmations >= 4;
  });
  return id;
}

/**
 * @param {string} address
 * @param {string} amount Such as "12.5ada".
 */
export async function faucet(address, amount) {
  const { id } = await request(`${api}/reparo/v1/faucet`, { method: "POST", body: { address, amount } });
  return confirmed(id);
}

/**
 * Has every pool vote, as its operator would.
 * @param {string} proposal
 * @param {"yes" | "no" | "abstain"} vote
 */
export async function allPoolsVote(proposal, vote) {
  for (const node of devnet.nodes) {
    const token = readFileSync(join(folder, node.data, "operator.token"), "utf8").trim();
    await until(
      `${node.name} to see the proposal`,
      async () => (await fetch(`${node.api}/reparo/v1/proposals/${proposal}`)).ok,
    );
    await request(`${node.api}/reparo/v1/votes/${proposal}`, { method: "PUT", body: { vote }, token });
  }
}

/**
 * Prints `ok` or `not ok` for one step. A failure ends the example, as its steps build on each other.
 * @param {string} name
 * @param {() => Promise<void>} body
 */
export async function step(name, body) {
  try {
    await body();
    console.log(`ok ${name}`);
  } catch (error) {
    console.log(`not ok ${name}`);
    throw error;
  }
}
