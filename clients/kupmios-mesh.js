// Mesh through Ogmios and Kupo: pay, mint, a Plutus script.

import assert from "node:assert/strict";
import {
  BlockfrostProvider,
  ForgeScript,
  KupoProvider,
  MeshTxBuilder,
  MeshWallet,
  OgmiosProvider,
  resolveScriptHash,
  serializePlutusScript,
  stringToHex,
} from "@meshsdk/core";
import { WebSocket } from "ws";
import { kupoUrl, ogmiosSocketUrl } from "./support/bridges.js";
import { blockfrostUrl, confirmed, faucet, hashlockCbor, sha256, step } from "./support/devnet.js";
import { SLOTS_A_MINUTE, stepAfterAJump } from "./support/steering.js";

// Mesh expects what Node has only from version 22 on.
globalThis.WebSocket ??= /** @type {any} */ (WebSocket);

const [ogmios, kupo] = [new OgmiosProvider(ogmiosSocketUrl), new KupoProvider(kupoUrl)];

async function newWallet() {
  const key = { type: /** @type {const} */ ("mnemonic"), words: /** @type {string[]} */ (MeshWallet.brew()) };
  const wallet = new MeshWallet({ networkId: 0, fetcher: kupo, submitter: ogmios, key });
  await wallet.init();
  return wallet;
}

const wallet = await newWallet();
const address = await wallet.getChangeAddress();
await faucet(address, "1000ada");

// Mesh's KupoProvider cannot fetch cost models, so they are passed on from Ogmios.
const { plutusCostModels } = /** @type {any} */ (await ogmios.fetchProtocolParameters());
const newTx = () =>
  new MeshTxBuilder({ fetcher: kupo, evaluator: ogmios }).setCostModels(Object.values(plutusCostModels));
const lovelace = (/** @type {number} */ quantity) => [{ unit: "lovelace", quantity: String(quantity) }];

/** @param {MeshTxBuilder} tx */
async function send(tx) {
  const cbor = await tx
    .changeAddress(address)
    .selectUtxosFrom(await wallet.getUtxos())
    .complete();
  return confirmed(await wallet.submitTx(await wallet.signTx(cbor, true)));
}

await step("mesh, kupmios: pay", async () => {
  const friend = await newWallet();
  await send(newTx().txOut(await friend.getChangeAddress(), lovelace(12_500_000)));
  assert.equal(await friend.getLovelace(), "12500000");
});

await step("mesh, kupmios: mint", async () => {
  const policy = ForgeScript.withOneSignature(address);
  const [policyId, name] = [resolveScriptHash(policy), stringToHex("Mesh")];
  await send(newTx().mint("1000", policyId, name).mintingScript(policy));
  assert.deepEqual(
    (await wallet.getAssets()).map(({ unit, quantity }) => [unit, quantity]),
    [[policyId + name, "1000"]],
  );
});

await step("mesh, kupmios: lock at a Plutus script and spend from it", async () => {
  const vault = serializePlutusScript({ code: hashlockCbor, version: "V3" }).address;
  const id = await send(
    newTx()
      .txOut(vault, lovelace(50_000_000))
      .txOutInlineDatumValue(sha256("open sesame"))
      .txOut(address, lovelace(10_000_000)),
  );
  const unlock = (/** @type {string} */ secret) =>
    newTx()
      .spendingPlutusScriptV3()
      .txIn(id, 0)
      .txInInlineDatumPresent()
      .txInRedeemerValue(stringToHex(secret))
      .txInScript(hashlockCbor)
      .txInCollateral(id, 1);
  const isLocked = async () => (await kupo.fetchAddressUTxOs(vault)).some(({ input }) => input.txHash === id);

  assert.ok(await isLocked());
  await send(unlock("open sesame"));
  assert.ok(!(await isLocked()));
});

await stepAfterAJump("mesh, kupmios", async () => {
  const slot = Number((await new BlockfrostProvider(blockfrostUrl).fetchLatestBlock()).slot);
  return send(
    newTx()
      .txOut(address, lovelace(2_000_000))
      .invalidBefore(slot)
      .invalidHereafter(slot + SLOTS_A_MINUTE),
  );
});
