// Lucid Evolution through Ogmios and Kupo: pay, mint, stake, a Plutus script.

import assert from "node:assert/strict";
import {
  Data,
  Kupmios,
  Lucid,
  fromText,
  generateSeedPhrase,
  mintingPolicyToId,
  paymentCredentialOf,
  scriptFromNative,
  validatorToAddress,
  walletFromSeed,
} from "@lucid-evolution/lucid";
import { kupoUrl, ogmiosUrl } from "./support/bridges.js";
import {
  blockfrostUrl,
  confirmed,
  devnet,
  faucet,
  hashlockCbor,
  request,
  sha256,
  step,
} from "./support/devnet.js";
import { stepAfterAJump } from "./support/steering.js";

const lucid = await Lucid(new Kupmios(kupoUrl, ogmiosUrl), "Custom", { slotConfig: devnet.slot_config });
lucid.selectWallet.fromSeed(generateSeedPhrase());
const address = await lucid.wallet().address();
await faucet(address, "1000ada");

/**
 * The node evaluates the scripts.
 * @param {import("@lucid-evolution/lucid").TxBuilder} tx
 */
async function send(tx) {
  const signed = await (await tx.complete({ localUPLCEval: false })).sign.withWallet().complete();
  return confirmed(await signed.submit());
}

await step("lucid, kupmios: pay and await", async () => {
  const friend = walletFromSeed(generateSeedPhrase(), { network: "Custom" }).address;
  const id = await send(lucid.newTx().pay.ToAddress(friend, { lovelace: 12_500_000n }));
  assert.ok(await lucid.awaitTx(id, 200));
  assert.deepEqual(
    (await lucid.utxosAt(paymentCredentialOf(friend))).map((utxo) => utxo.assets),
    [{ lovelace: 12_500_000n }],
  );
});

await step("lucid, kupmios: mint and delegate", async () => {
  const policy = scriptFromNative({ type: "sig", keyHash: paymentCredentialOf(address).hash });
  const unit = mintingPolicyToId(policy) + fromText("Lucid");
  const stakeAddress = (await lucid.wallet().rewardAddress()) ?? assert.fail("the wallet has a stake key");
  const [poolId] = await request(`${blockfrostUrl}/pools`);
  await send(
    lucid
      .newTx()
      .mintAssets({ [unit]: 1_000n })
      .attach.MintingPolicy(policy)
      .registerAndDelegate.ToPool(stakeAddress, poolId),
  );
  const held = await lucid.utxoByUnit(unit);
  assert.deepEqual([held.address, held.assets[unit]], [address, 1_000n]);
  assert.deepEqual(await lucid.delegationAt(stakeAddress), { poolId, rewards: 0n });
});

await step("lucid, kupmios: lock at a Plutus script and spend through a reference script", async () => {
  /** @type {import("@lucid-evolution/lucid").Script} */
  const hashlock = { type: "PlutusV3", script: hashlockCbor };
  const vault = validatorToAddress("Custom", hashlock);
  const txHash = await send(
    lucid
      .newTx()
      .pay.ToContract(
        vault,
        { kind: "inline", value: Data.to(sha256("open sesame")) },
        { lovelace: 50_000_000n },
      )
      .pay.ToContract(vault, { kind: "inline", value: Data.void() }, {}, hashlock),
  );
  const [locked] = await lucid.utxosByOutRef([{ txHash, outputIndex: 0 }]);
  const reference = await lucid.utxosByOutRef([{ txHash, outputIndex: 1 }]);
  const unlock = (/** @type {string} */ secret) =>
    lucid
      .newTx()
      .collectFrom([locked], Data.to(fromText(secret)))
      .readFrom(reference);

  await assert.rejects(send(unlock("open barley")), /wrong secret/);
  await send(unlock("open sesame"));
  assert.deepEqual(await lucid.utxosByOutRef([locked]), []);
});

await stepAfterAJump("lucid, kupmios", async () => {
  const forAMinute = (/** @type {number} */ from) =>
    send(
      lucid
        .newTx()
        .validFrom(from)
        .validTo(from + 60_000),
    );
  await assert.rejects(forAMinute(Date.now()), /OutsideValidityInterval/);
  const { server_time: now } = await request(`${blockfrostUrl}/health/clock`);
  return forAMinute(now);
});
