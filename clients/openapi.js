// Walks what the examples left on the chain, and holds every answer to Blockfrost's published schemas.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { blockfrostUrl, devnet, request, step } from "./support/devnet.js";

const published = new URL("node_modules/@blockfrost/openapi/json-schema.json", import.meta.url);
// Ajv refuses `nullable` on a schema with no type, which allows null anyway.
const schemas = JSON.parse(readFileSync(published, "utf8"), (_, node) => {
  if (node?.nullable && !node.type) delete node.nullable;
  return node;
});
const ajv = new Ajv({ strict: false, validateFormats: false });
/** @type {Map<string, boolean>} Each route asked, and whether it ever answered with more than an empty list. */
const routes = new Map();

/**
 * @param {string} route As Blockfrost's description spells it.
 * @param {...unknown} parts
 * @returns {Promise<any>}
 */
async function get(route, ...parts) {
  const path = route.replace(/{\w+}/g, () => String(parts.shift()));
  const answer = await request(blockfrostUrl + path);
  // The two departures that docs/api.md lists: a slot may be under a second, and a repair marks a transaction.
  const { settles, ...known } = answer;
  const checked = route === "/genesis" ? { ...answer, slot_length: 1 } : settles ? known : answer;
  const schema = schemas[route].response[200];
  assert.ok(ajv.validate(schema, checked), `${path}: ${ajv.errorsText()}`);
  const [row, fields] = Array.isArray(checked)
    ? [checked[0], schema.items.properties]
    : [checked, schema.properties];
  if (row && fields) assert.deepEqual(Object.keys(row).sort(), Object.keys(fields).sort(), path);
  routes.set(route, routes.get(route) || row !== undefined);
  return answer;
}

/**
 * @param {string} route
 * @param {string[]} endings
 * @param {unknown} part
 */
async function getAll(route, endings, part) {
  for (const ending of endings) await get(route + ending, part);
  return get(route, part);
}

/** @param {any} output */
async function visitOutput(output) {
  const { stake_address } = await getAll("/addresses/{address}", ["/utxos", "/transactions"], output.address);
  if (stake_address && (await fetch(`${blockfrostUrl}/accounts/${stake_address}`)).ok) {
    await getAll("/accounts/{stake_address}", ["/rewards", "/withdrawals"], stake_address);
  }
  for (const { unit } of output.amount.slice(1)) {
    await get("/addresses/{address}/utxos/{asset}", output.address, unit);
    await get("/assets/{asset}/addresses", unit);
    await get("/assets/{asset}/history", unit);
    await getAll("/scripts/{script_hash}", ["/json", "/cbor"], unit.slice(0, 56));
  }
  if (output.reference_script_hash)
    await getAll("/scripts/{script_hash}", ["/json", "/cbor"], output.reference_script_hash);
  if (output.data_hash) await getAll("/scripts/datum/{datum_hash}", ["/cbor"], output.data_hash);
}

/** Follows outputs to their spenders, starting from the genesis funds. */
async function visitTransactions() {
  const waiting = new Set();
  for (const { address } of devnet.wallets)
    waiting.add((await get("/addresses/{address}/transactions", address))[0].tx_hash);
  for (const id of waiting) {
    const tx = await getAll("/txs/{hash}", ["/metadata", "/metadata/cbor", "/withdrawals"], id);
    if (tx.size > 0) await get("/txs/{hash}/cbor", id);
    await getAll("/blocks/{hash_or_number}", ["/txs"], tx.block);
    for (const output of (await get("/txs/{hash}/utxos", id)).outputs) {
      await visitOutput(output);
      if (output.consumed_by_tx) waiting.add(output.consumed_by_tx);
    }
  }
}

await step("openapi: every route answers as Blockfrost describes it", async () => {
  for (const route of ["/health", "/health/clock", "/genesis", "/network", "/blocks/latest"])
    await get(route);
  await getAll("/epochs/latest", ["/parameters"], "");
  await getAll("/epochs/{number}", ["/parameters", "/blocks", "/next", "/previous"], 1);
  const block = await getAll("/blocks/{hash_or_number}", ["/next", "/previous"], 5);
  await get("/blocks/slot/{slot_number}", block.slot);
  for (const pool of await get("/pools")) await getAll("/pools/{pool_id}", ["/delegators", "/blocks"], pool);
  await visitTransactions();
  assert.deepEqual(
    [...routes].filter(([, filled]) => !filled),
    [],
    "a list that is always empty shows nothing",
  );
  assert.equal(routes.size, 41);
});
