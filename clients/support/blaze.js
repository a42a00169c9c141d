// Blaze through any of its providers: pay, mint, a Plutus script.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { Blaze, Core, HotWallet } from "@blaze-cardano/sdk";
import { blockfrostUrl, confirmed, faucet, hashlockCbor, request, sha256, step } from "./devnet.js";
import { SLOTS_A_MINUTE, stepAfterAJump } from "./steering.js";

/**
 * @param {string} name Starts the name of each step.
 * @param {import("@blaze-cardano/sdk").Provider} provider
 */
export async function tryBlaze(name, provider) {
  const newWallet = () =>
    HotWallet.fromMasterkey(Core.Bip32PrivateKey.fromBip39Entropy(randomBytes(32), "").hex(), provider);
  const wallet = await newWallet();
  const blaze = await Blaze.from(provider, wallet);
  await faucet(wallet.address.toBech32(), "1000ada");

  /** @param {import("@blaze-cardano/sdk").TxBuilder} tx */
  async function send(tx) {
    const id = await blaze.submitTransaction(await blaze.signTransaction(await tx.complete()));
    await confirmed(id);
    return id;
  }

  await step(`${name}: pay`, async () => {
    const friend = await newWallet();
    await send(blaze.newTransaction().payLovelace(friend.address, 12_500_000n));
    assert.equal((await friend.getBalance()).coin(), 12_500_000n);
  });

  await step(`${name}: mint`, async () => {
    const keyHash = Core.Ed25519KeyHashHex(wallet.address.getProps().paymentPart?.hash ?? "");
    const policy = Core.Script.newNativeScript(
      Core.NativeScript.newScriptPubkey(new Core.ScriptPubkey(keyHash)),
    );
    const [policyId, name] = [
      Core.PolicyId(policy.hash()),
      Core.AssetName(Buffer.from("Blaze").toString("hex")),
    ];
    await send(
      blaze
        .newTransaction()
        .addMint(policyId, new Map([[name, 1_000n]]))
        .provideScript(policy),
    );
    const held = await provider.getUnspentOutputByNFT(Core.AssetId.fromParts(policyId, name));
    assert.deepEqual([...(held.output().amount().multiasset()?.values() ?? [])], [1_000n]);
  });

  await step(`${name}: lock at a Plutus script and spend from it`, async () => {
    const hashlock = Core.Script.newPlutusV3Script(Core.PlutusV3Script.fromCbor(Core.HexBlob(hashlockCbor)));
    const vault = Core.addressFromValidator(Core.NetworkId.Testnet, hashlock);
    const datum = Core.PlutusData.newBytes(Buffer.from(sha256("open sesame"), "hex"));
    const id = await send(blaze.newTransaction().lockLovelace(vault, 50_000_000n, datum));
    const ours = async () =>
      (await provider.getUnspentOutputs(vault)).filter((utxo) => utxo.input().transactionId() === id);
    const [locked] = await ours();

    await send(
      blaze
        .newTransaction()
        .addInput(locked, Core.PlutusData.newBytes(Buffer.from("open sesame")))
        .provideScript(hashlock),
    );
    assert.deepEqual(await ours(), []);
  });

  await stepAfterAJump(name, async () => {
    const { slot } = await request(`${blockfrostUrl}/blocks/latest`);
    const tx = blaze.newTransaction().payLovelace(wallet.address, 2_000_000n);
    return send(tx.setValidFrom(slot).setValidUntil(Core.Slot(slot + SLOTS_A_MINUTE)));
  });
}
