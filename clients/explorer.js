// Puts on the chain what an explorer shows, and reads it back: NFTs, DReps, actions, pools and accounts.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { Core } from "@blaze-cardano/sdk";
import { core, resolveFingerprint } from "@meshsdk/core";
import {
  Blockfrost,
  CML,
  Constr,
  Data,
  Lucid,
  fromText,
  generateSeedPhrase,
  mintingPolicyToId,
  paymentCredentialOf,
  scriptFromNative,
  stakeCredentialOf,
  toUnit,
} from "@lucid-evolution/lucid";
import { get, getList } from "./support/blockfrost.js";
import { blockfrostUrl, confirmed, devnet, faucet, step, until } from "./support/devnet.js";
import { folder } from "./support/steering.js";

const lucid = await Lucid(new Blockfrost(blockfrostUrl, "devnet"), "Custom", {
  slotConfig: devnet.slot_config,
});
lucid.selectWallet.fromSeed(generateSeedPhrase());
const address = await lucid.wallet().address();
const account = (await lucid.wallet().rewardAddress()) ?? assert.fail("the wallet has a stake key");
await faucet(address, "200000ada");

/** @param {import("@lucid-evolution/lucid").TxBuilder} tx */
async function send(tx) {
  const signed = await (await tx.complete()).sign.withWallet().complete();
  return confirmed(await signed.submit());
}

/** @param {...string} words */
async function reparo(...words) {
  const run = promisify(execFile)(process.env.REPARO_BIN ?? "reparo", [...words, "--json"], {
    cwd: dirname(folder),
  });
  return JSON.parse((await run).stdout);
}

/**
 * Runs a command that sends a transaction, and waits as `confirmed` does.
 * @param {...string} words
 */
const submit = (...words) => reparo(...words, "--confirmations", "4");

/**
 * The node fetches nothing, but reads a document that its URL holds.
 * @param {object} document
 */
function inline(document) {
  const text = JSON.stringify(document);
  return { url: `data:,${text}`, dataHash: Core.blake2b_256(Core.HexBlob(fromText(text))) };
}

/**
 * @param {any[]} rows
 * @param {string} field
 */
const column = (rows, field) => rows.map((row) => row[field]);

async function assets() {
  const owner = paymentCredentialOf(address).hash;
  const policy = scriptFromNative({ type: "sig", keyHash: owner });
  const id = mintingPolicyToId(policy);
  const [picture, reference, coin] = [
    toUnit(id, fromText("Picture")),
    toUnit(id, fromText("Coin"), 100),
    toUnit(id, fromText("Coin"), 333),
  ];
  const described = { name: "A picture", image: "ipfs://picture" };
  const fields = Data.fromJson({ name: "A coin", decimals: 2 });
  const first = await send(
    lucid
      .newTx()
      .mintAssets({ [picture]: 1n, [reference]: 1n, [coin]: 500n })
      .attach.MintingPolicy(policy)
      .attachMetadata(721, { [id]: { Picture: described } })
      .pay.ToContract(
        address,
        { kind: "inline", value: Data.to(new Constr(0, [fields, 1n, []])) },
        { [reference]: 1n },
      )
      .addSignerKey(owner),
  );
  const nft = await get("/assets/{asset}", picture);
  assert.deepEqual([nft.onchain_metadata, nft.onchain_metadata_standard], [described, "CIP25v1"]);
  assert.equal(nft.fingerprint, resolveFingerprint(id, fromText("Picture")));
  const token = await get("/assets/{asset}", coin);
  assert.deepEqual(
    [token.onchain_metadata, token.onchain_metadata_standard],
    [{ name: "A coin", decimals: 2 }, "CIP68v1"],
  );
  const { amount } = await get("/addresses/{address}/extended", address);
  assert.equal(amount.find((/** @type {any} */ held) => held.unit === coin).decimals, 2);
  assert.deepEqual(await get("/txs/{hash}/required_signers", first), [{ witness_hash: owner }]);

  await send(
    lucid
      .newTx()
      .mintAssets({ [coin]: -100n })
      .attach.MintingPolicy(policy),
  );
  const burned = await get("/assets/{asset}", coin);
  assert.deepEqual(
    [burned.quantity, burned.mint_or_burn_count, burned.initial_mint_tx_hash],
    ["400", 2, first],
  );
  assert.deepEqual(
    column(await get("/assets/policy/{policy_id}", id), "asset").sort(),
    [picture, reference, coin].sort(),
  );
}

async function drep() {
  const [anchor, credential] = [inline({ name: "A DRep" }), stakeCredentialOf(account)];
  const [pool] = await get("/pools");
  const registered = await send(
    lucid.newTx().register.DRep(account).registerAndDelegate.ToPool(account, pool),
  );
  // Here alone, Lucid reads the URL as JSON.
  const quoted = { ...anchor, url: JSON.stringify(anchor.url) };
  await send(lucid.newTx().updateDRep(account, quoted).delegate.VoteToDRep(account, credential));
  const proposed = await send(
    lucid.newTx().propose({ action: { type: "InfoAction" }, returnAddress: account, anchor }),
  );
  for (const vote of /** @type {const} */ (["No", "Yes"])) {
    await send(
      lucid
        .newTx()
        .vote({ type: "DRep", credential }, { txHash: proposed, index: 0 }, vote)
        .addSigner(account),
    );
  }

  const { drep_id } = await get("/accounts/{stake_address}", account);
  const older = CML.Ed25519KeyHash.from_hex(credential.hash).to_bech32("drep");
  assert.equal(drep_id, core.getDRepIds(older).cip129);
  assert.equal((await get("/governance/dreps/{drep_id}", older)).hex, credential.hash);
  assert.deepEqual((await get("/governance/dreps/{drep_id}/metadata", drep_id)).json_metadata, {
    name: "A DRep",
  });
  assert.deepEqual(column(await get("/governance/dreps/{drep_id}/delegators", drep_id), "address"), [
    account,
  ]);
  assert.deepEqual(column(await get("/governance/dreps/{drep_id}/updates", drep_id), "action"), [
    "registered",
    "updated",
  ]);
  const votes = await get("/governance/proposals/{tx_hash}/{cert_index}/votes", proposed, 0);
  assert.deepEqual(
    [column(votes, "vote"), column(votes, "counted")],
    [
      ["no", "yes"],
      [false, true],
    ],
  );

  const [{ active_epoch }] = await get("/txs/{hash}/delegations", registered);
  const elects = await until(
    "the stake to elect",
    async () => (await get("/accounts/{stake_address}/history", account))[0],
  );
  assert.deepEqual([elects.active_epoch, elects.pool_id], [active_epoch, pool]);
  const [registration] = await get("/accounts/{stake_address}/registrations", account);
  assert.deepEqual([registration.tx_hash, registration.deposit], [registered, "2000000"]);

  await send(lucid.newTx().deregister.DRep(account));
  assert.equal((await get("/governance/dreps/{drep_id}", drep_id)).retired, true);
  assert.ok(column(await get("/governance/dreps?retired=true"), "drep_id").includes(drep_id));
}

async function actions() {
  const before = await get("/epochs/latest/parameters");
  const propose = async (/** @type {string[]} */ ...flags) =>
    (await submit("gov", "propose", "--wallet", "user2", ...flags)).id;
  const change = await propose("--param", `poolRetireMaxEpoch=${before.e_max + 1}`);
  await submit("gov", "pass", change, "--wallet", "user2");
  await propose("--withdraw", `${account}=5ada`);
  await submit("gov", "vote", await propose("--info"), "abstain", "--as", "pool1", "--wallet", "user2");

  const [tx, index] = change.split("#");
  const { parameters } = await get("/governance/proposals/{tx_hash}/{cert_index}/parameters", tx, index);
  assert.deepEqual(
    Object.entries(parameters).filter(([, value]) => value !== null),
    [["e_max", before.e_max + 1]],
  );
  const enacted = await until(
    "the change",
    async () => (await get("/governance/proposals/{tx_hash}/{cert_index}", tx, index)).enacted_epoch,
  );
  assert.equal((await get("/epochs/{number}/parameters", enacted - 1)).e_max, before.e_max);
  assert.equal((await get("/epochs/{number}/parameters", enacted)).e_max, before.e_max + 1);
}

/**
 * @param {string} name
 * @param {number} epochs How soon it retires.
 */
async function pool(name, epochs) {
  const via = ["--config", join(name, "config.toml"), "--via", join(folder, "pool1", "config.toml")];
  await reparo("pool", "init", name);
  await faucet(
    readFileSync(join(dirname(folder), name, "wallets", `${name}-owner.addr`), "utf8").trim(),
    "1000ada",
  );
  await submit("pool", "register", ...via, "--name", name, "--relays", "127.0.0.1:3001");
  const { pool_id } = (await getList("/pools/extended")).find((row) => row.metadata?.name === name);
  assert.deepEqual(await get("/pools/{pool_id}/relays", pool_id), [
    { ipv4: "127.0.0.1", ipv6: null, dns: null, dns_srv: null, port: 3001 },
  ]);
  const epoch = (await get("/epochs/latest")).epoch + epochs;
  await submit("pool", "retire", ...via, "--epoch", String(epoch));
  assert.deepEqual(column(await get("/pools/{pool_id}/updates", pool_id), "action"), [
    "registered",
    "deregistered",
  ]);
  return { pool_id, epoch };
}

async function pools() {
  const brief = await pool("brief", 2);
  const lasting = await pool("lasting", 18);
  const retired = await until("a pool to retire", async () => (await get("/pools/retired"))[0]);
  assert.deepEqual([retired, await get("/pools/retiring")], [brief, [lasting]]);
  assert.ok(!(await get("/pools")).includes(brief.pool_id));
}

await step("explorer: assets with CIP-25 and CIP-68 metadata", assets);
await Promise.all([
  step("explorer: a DRep, its votes and its delegator", drep),
  step("explorer: a change of parameters leaves earlier epochs their own", actions),
  step("explorer: pools that register and retire", pools),
]);
