// Walks what the examples left on the chain by every GET route of Blockfrost's description, and checks that the
// answers agree with its schemas and with each other.

import assert from "node:assert/strict";
import { Blockfrost, CML, Lucid, generateSeedPhrase } from "@lucid-evolution/lucid";
import { asked, find, get, getList } from "./support/blockfrost.js";
import { schemas } from "./support/blockfrost-schemas.js";
import { blockfrostUrl, devnet, faucet, step } from "./support/devnet.js";
import { steer } from "./support/steering.js";

/** Not GET, or about the hosted service or data off the chain. */
const ELSEWHERE = /^\/(tx\/submit|utils\/txs|ipfs|metrics|nutlink)/;
/** Conway has no instantaneous rewards. */
const ALWAYS_EMPTY = ["/accounts/{stake_address}/mirs", "/txs/{hash}/mirs"];

const visited = new Set();

/**
 * Asks a route and all those below it that take no further part, once for each subject.
 * @param {string} route
 * @param {...unknown} parts
 */
async function visit(route, ...parts) {
  if (visited.has(route + parts)) return;
  visited.add(route + parts);
  const below = Object.keys(schemas).filter(
    (other) => other.startsWith(route) && !other.includes("{", route.length),
  );
  for (const other of below) await find(other, ...parts);
}

/** @param {{quantity: string, unit: string}[][]} amounts */
function total(amounts, unit = "lovelace") {
  return amounts.flat().reduce((sum, held) => sum + (held.unit === unit ? BigInt(held.quantity) : 0n), 0n);
}

/** @param {any} output */
const name = (output) => `${output.tx_hash}#${output.output_index}`;

/** @type {Map<string, any>} What an indexer that reads block after block holds to be unspent. */
const unspent = new Map();

/** @param {any} block */
async function visitBlock(block) {
  await visit("/blocks/{hash_or_number}", block.hash);
  const ids = await getList("/blocks/{hash_or_number}/txs", block.hash);
  assert.equal(ids.length, block.tx_count);
  let fees = 0n;
  for (const [index, id] of ids.entries()) {
    await visit("/txs/{hash}", id);
    const [tx, { inputs, outputs }] = [await get("/txs/{hash}", id), await get("/txs/{hash}/utxos", id)];
    assert.deepEqual([tx.block, tx.index], [block.hash, index]);
    fees += BigInt(tx.fees);
    const spent = inputs.filter(
      (/** @type {any} */ it) => !it.reference && it.collateral !== tx.valid_contract,
    );
    for (const input of spent) assert.ok(unspent.delete(name(input)), `${id} spends ${name(input)}`);
    for (const output of outputs) {
      unspent.set(name({ ...output, tx_hash: id }), output);
      await visit("/addresses/{address}", output.address);
      if (output.data_hash) await visit("/scripts/datum/{datum_hash}", output.data_hash);
    }
    for (const { redeemer_data_hash } of await get("/txs/{hash}/redeemers", id)) {
      const { cbor } = await get("/scripts/datum/{datum_hash}/cbor", redeemer_data_hash);
      assert.ok((await get("/txs/{hash}/cbor", id)).cbor.includes(cbor));
    }
    if (tx.settles) {
      const left = total(spent.map((/** @type {any} */ it) => it.amount)) - total([tx.output_amount]);
      assert.equal(left, BigInt(tx.fees) + BigInt(tx.treasury_donation), `settlement ${id} balances`);
    }
  }
  assert.equal(fees, BigInt(block.fees));
}

await step("openapi: blocks and their transactions lead to the outputs that addresses hold", async () => {
  const genesis = await get(
    "/blocks/{hash_or_number}",
    (await get("/blocks/{hash_or_number}", 0)).previous_block,
  );
  const blocks = [genesis, ...(await getList("/blocks/{hash_or_number}/next", genesis.hash))];
  for (const block of blocks.filter(({ tx_count }) => tx_count > 0)) await visitBlock(block);

  const held = [];
  for (const address of new Set([...unspent.values()].map((output) => output.address))) {
    const utxos = await getList("/addresses/{address}/utxos", address);
    held.push(...utxos.map(name));
    const [{ amount, stake_address }, flows] = [
      await get("/addresses/{address}", address),
      await get("/addresses/{address}/total", address),
    ];
    assert.equal(total([amount]), total(utxos.map((utxo) => utxo.amount)));
    assert.equal(total([amount]), total([flows.received_sum]) - total([flows.sent_sum]));
    if (stake_address) await visit("/accounts/{stake_address}", stake_address);
  }
  assert.deepEqual(held.sort(), [...unspent.keys()].sort());

  const { hash, slot, epoch, epoch_slot } = blocks[5];
  assert.equal((await get("/blocks/slot/{slot_number}", slot)).hash, hash);
  assert.equal((await get("/blocks/epoch/{epoch_number}/slot/{slot_number}", epoch, epoch_slot)).hash, hash);
});

await step("openapi: assets, scripts and labels", async () => {
  const amounts = [...unspent.values()].map((output) => output.amount);
  for (const { asset, quantity } of await getList("/assets")) {
    assert.equal(BigInt(quantity), total(amounts, asset));
    await visit("/assets/{asset}", asset);
    await get("/assets/policy/{policy_id}", asset.slice(0, 56));
    for (const { address } of await get("/assets/{asset}/addresses", asset)) {
      assert.notDeepEqual(await get("/addresses/{address}/utxos/{asset}", address, asset), []);
    }
  }
  for (const { script_hash } of await getList("/scripts")) await visit("/scripts/{script_hash}", script_hash);
  for (const { label, count } of await getList("/metadata/txs/labels")) {
    await visit("/metadata/txs/labels/{label}", label);
    assert.equal((await getList("/metadata/txs/labels/{label}", label)).length, Number(count));
  }
});

await step("openapi: epochs and pools", async () => {
  for (const route of ["/", "/health", "/health/clock", "/genesis"]) await get(route);
  for (const route of ["/network", "/epochs/latest", "/pools"]) await visit(route);
  await visit("/epochs/{number}", 1);
  const { active_stake, block_count } = await get("/epochs/{number}", 1);
  const sum = (/** @type {any[]} */ rows) => rows.reduce((all, row) => all + BigInt(row.amount), 0n);
  assert.equal(sum(await getList("/epochs/{number}/stakes", 1)), BigInt(active_stake));
  const retired = (await get("/pools/retired")).map((/** @type {any} */ pool) => pool.pool_id);
  let blocks = 0;
  for (const pool of [...(await get("/pools")), ...retired]) {
    await visit("/pools/{pool_id}", pool);
    const row = (await get("/pools/{pool_id}/history", pool)).find((/** @type {any} */ it) => it.epoch === 1);
    const [stakes, made] = [
      await getList("/epochs/{number}/stakes/{pool_id}", 1, pool),
      await getList("/epochs/{number}/blocks/{pool_id}", 1, pool),
    ];
    assert.deepEqual(
      [sum(stakes), stakes.length, made.length],
      [BigInt(row?.active_stake ?? 0), row?.delegators_count ?? 0, row?.blocks ?? 0],
    );
    blocks += made.length;
  }
  assert.equal(blocks, block_count);
});

await step("openapi: governance", async () => {
  for (const { drep_id } of await getList("/governance/dreps"))
    await visit("/governance/dreps/{drep_id}", drep_id);
  for (const { id, tx_hash, cert_index } of await getList("/governance/proposals")) {
    await visit("/governance/proposals/{gov_action_id}", id);
    await visit("/governance/proposals/{tx_hash}/{cert_index}", tx_hash, cert_index);
  }
  await visit("/governance/committee");
  for (const { cc_cold_id } of (await get("/governance/committee")).members)
    await get("/governance/committee/{cc_id}/votes", cc_cold_id);
});

await step("openapi: an address from an account's key is the one that Lucid derives", async () => {
  const hardened = 2 ** 31;
  const root = CML.Bip32PrivateKey.from_bip39_entropy(new Uint8Array(32).fill(7), new Uint8Array());
  const account = root
    .derive(hardened + 1852)
    .derive(hardened + 1815)
    .derive(hardened)
    .to_public();
  const credential = (/** @type {number} */ role, /** @type {number} */ index) =>
    CML.Credential.new_pub_key(account.derive(role).derive(index).to_raw_key().hash());
  const xpub = Buffer.from(account.to_raw_bytes()).toString("hex");
  const { address } = await get("/utils/addresses/xpub/{xpub}/{role}/{index}", xpub, 1, 300);
  assert.equal(
    address,
    CML.BaseAddress.new(0, credential(1, 300), credential(2, 0)).to_address().to_bech32(),
  );
});

await step("openapi: a transaction in the mempool, and then in the latest block", async () => {
  const lucid = await Lucid(new Blockfrost(blockfrostUrl, "devnet"), "Custom", {
    slotConfig: devnet.slot_config,
  });
  lucid.selectWallet.fromSeed(generateSeedPhrase());
  const address = await lucid.wallet().address();
  await faucet(address, "1000ada");
  await steer("pause");
  const tx = await lucid.newTx().pay.ToAddress(address, { lovelace: 2_000_000n }).complete();
  const id = await (await tx.sign.withWallet().complete()).submit();
  const waiting = await get("/mempool/{hash}", id);
  assert.deepEqual([waiting.tx.deposit, waiting.inputs[0].address], ["0", address]);
  assert.deepEqual(await get("/mempool"), [{ tx_hash: id }]);
  assert.deepEqual(await get("/mempool/addresses/{address}", address), [{ tx_hash: id }]);

  await steer("advance", { by: "1slots", empty: true });
  assert.deepEqual([await get("/mempool"), await get("/blocks/latest/txs")], [[], [id]]);
  assert.equal((await get("/blocks/latest")).tx_count, 1);
  assert.equal((await get("/blocks/latest/txs/cbor"))[0].tx_hash, id);
  await steer("resume");
});

await step("openapi: every GET route has answered with something", async () => {
  const routes = Object.keys(schemas).filter((route) => !ELSEWHERE.test(route));
  assert.deepEqual(
    routes.filter((route) => !asked.has(route)),
    [],
  );
  assert.deepEqual(
    routes.filter((route) => !asked.get(route)).sort(),
    ALWAYS_EMPTY,
    "an empty list shows nothing",
  );
  assert.equal(routes.length, 114);
});
