// Helios through Blockfrost's API: pay, mint, a Plutus script.

import assert from "node:assert/strict";
import {
  makeAddress,
  makeAssetClass,
  makeAssets,
  makeInlineTxOutputDatum,
  makeMintingPolicyHash,
  makeSigScript,
  makeValidatorHash,
  makeValue,
  hashNativeScript,
} from "@helios-lang/ledger";
import { makeBlockfrostV0Client, makeRandomSimpleWallet, makeTxBuilder } from "@helios-lang/tx-utils";
import { decodeUplcProgramV2FromCbor, makeIntData } from "@helios-lang/uplc";
import { blockfrostUrl, confirmed, faucet, step } from "./support/devnet.js";
import { SLOTS_A_MINUTE, stepAfterAJump } from "./support/steering.js";

// Helios takes no URL, so its requests are sent to the devnet instead of the hosted service.
const direct = globalThis.fetch;
globalThis.fetch = (/** @type {unknown} */ url, /** @type {RequestInit | undefined} */ options) => {
  const local = String(url).replace("https://cardano-preview.blockfrost.io/api/v0", blockfrostUrl);
  assert.equal(new URL(local).origin, new URL(blockfrostUrl).origin);
  return direct(local, options);
};

const client = makeBlockfrostV0Client("preview", "devnet");
const wallet = makeRandomSimpleWallet(client);
await faucet(wallet.address.toString(), "1000ada");
await faucet(wallet.address.toString(), "10ada");

/** @param {import("@helios-lang/tx-utils").TxBuilder} builder */
async function send(builder) {
  const tx = await builder.build({
    changeAddress: wallet.address,
    networkParams: client.parameters,
    spareUtxos: await wallet.utxos,
  });
  const id = await wallet.submitTx(tx.addSignatures(await wallet.signTx(tx)));
  await confirmed(id.toHex());
  return id;
}

const newTx = () => makeTxBuilder({ isMainnet: false });

await step("helios: pay", async () => {
  const friend = makeRandomSimpleWallet(client);
  const id = await send(newTx().payUnsafe(friend.address, makeValue(12_500_000n)));
  assert.deepEqual(
    (await friend.utxos).map((utxo) => utxo.value.lovelace),
    [12_500_000n],
  );
  assert.deepEqual(
    (await client.getAddressTxs(friend.address)).map((tx) => tx.id),
    [id],
  );
});

await step("helios: mint", async () => {
  const policy = makeSigScript(wallet.spendingPubKeyHash);
  const asset = makeAssetClass(makeMintingPolicyHash(hashNativeScript(policy)), [...Buffer.from("Helios")]);
  const minted = makeValue(2_000_000n, makeAssets([[asset, 1_000n]]));
  await send(
    newTx().attachNativeScript(policy).mintAssetClassUnsafe(asset, 1_000n).payUnsafe(wallet.address, minted),
  );
  const held = await client.getUtxosWithAssetClass(wallet.address, asset);
  assert.deepEqual(
    held.map((utxo) => utxo.value.assets.getAssetClassQuantity(asset)),
    [1_000n],
  );
});

// Helios reads the V3 cost model as a list, which Blockfrost's `cost_models` is not, so this script is V2.
await step("helios: lock at a Plutus script and spend from it", async () => {
  // (lam datum (lam redeemer (lam context (con unit ()))))
  const open = decodeUplcProgramV2FromCbor("46010000222499");
  const vault = makeAddress(false, makeValidatorHash(open.hash()));
  const id = await send(
    newTx().payUnsafe(vault, makeValue(50_000_000n), makeInlineTxOutputDatum(makeIntData(1))),
  );
  const ours = async () => (await client.getUtxos(vault)).filter((utxo) => utxo.id.txId.isEqual(id));
  await send(
    newTx()
      .attachUplcProgram(open)
      .spendUnsafe(await ours(), makeIntData(2)),
  );
  assert.deepEqual(await ours(), []);
});

await stepAfterAJump("helios", async () => {
  const { refTipSlot: slot } = await client.parameters;
  const tx = newTx().payUnsafe(wallet.address, makeValue(2_000_000n));
  return (await send(tx.validFromSlot(slot).validToSlot(slot + SLOTS_A_MINUTE))).toHex();
});
