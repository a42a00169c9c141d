// Lucid Evolution against a devnet: stake, pay, mint, a Plutus script, rewards.

import assert from "node:assert/strict";
import {
  Blockfrost,
  Data,
  Lucid,
  fromText,
  generateSeedPhrase,
  mintingPolicyToId,
  paymentCredentialOf,
  scriptFromNative,
  validatorToAddress,
  walletFromSeed,
} from "@lucid-evolution/lucid";
import {
  blockfrostUrl,
  confirmed,
  devnet,
  faucet,
  hashlockCbor,
  request,
  sha256,
  step,
  until,
} from "./support/devnet.js";

const provider = new Blockfrost(blockfrostUrl, "devnet");
const lucid = await Lucid(provider, "Custom", { slotConfig: devnet.slot_config });
lucid.selectWallet.fromSeed(generateSeedPhrase());
const address = await lucid.wallet().address();
const stakeAddress = (await lucid.wallet().rewardAddress()) ?? assert.fail("the wallet has a stake key");
await faucet(address, "100000ada");

/**
 * @param {import("@lucid-evolution/lucid").TxBuilder} tx
 * @param {{localUPLCEval?: boolean}} [options]
 */
async function send(tx, options) {
  const signed = await (await tx.complete(options)).sign.withWallet().complete();
  return confirmed(await signed.submit());
}

/** @param {string} holder */
async function balance(holder, unit = "lovelace") {
  return (await lucid.utxosAt(holder)).reduce((sum, utxo) => sum + (utxo.assets[unit] ?? 0n), 0n);
}

await step("lucid: register and delegate", async () => {
  const [poolId] = await request(`${blockfrostUrl}/pools`);
  // Conway allows a withdrawal only from an account whose votes are delegated too.
  await send(
    lucid.newTx().registerAndDelegate.ToPoolAndDRep(stakeAddress, poolId, { __typename: "AlwaysAbstain" }),
  );
  assert.deepEqual(await lucid.delegationAt(stakeAddress), { poolId, rewards: 0n });
});

await step("lucid: pay and await", async () => {
  const friend = walletFromSeed(generateSeedPhrase(), { network: "Custom" }).address;
  const tx = await lucid
    .newTx()
    .pay.ToAddress(friend, { lovelace: 12_500_000n })
    .attachMetadata(674, { msg: ["for lunch"] })
    .validTo(Date.now() + 60_000)
    .complete();
  const id = await (await tx.sign.withWallet().complete()).submit();
  assert.ok(await lucid.awaitTx(id, 200));
  await confirmed(id);
  assert.equal(await balance(friend), 12_500_000n);
});

await step("lucid: mint and burn", async () => {
  const policy = scriptFromNative({ type: "sig", keyHash: paymentCredentialOf(address).hash });
  const unit = mintingPolicyToId(policy) + fromText("Lucid");
  await send(
    lucid
      .newTx()
      .mintAssets({ [unit]: 1_000n })
      .attach.MintingPolicy(policy),
  );
  await send(
    lucid
      .newTx()
      .mintAssets({ [unit]: -1n })
      .attach.MintingPolicy(policy),
  );
  assert.equal(await balance(address, unit), 999n);
  assert.equal((await lucid.utxoByUnit(unit)).address, address);
});

await step("lucid: lock at a Plutus script and spend through a reference script", async () => {
  /** @type {import("@lucid-evolution/lucid").Script} */
  const hashlock = { type: "PlutusV3", script: hashlockCbor };
  const vault = validatorToAddress("Custom", hashlock);
  const datum = Data.to(sha256("open sesame"));
  const txHash = await send(
    lucid
      .newTx()
      .pay.ToContract(vault, { kind: "inline", value: datum }, { lovelace: 50_000_000n })
      .pay.ToContract(vault, { kind: "inline", value: Data.void() }, {}, hashlock),
  );
  const [locked] = await lucid.utxosByOutRef([{ txHash, outputIndex: 0 }]);
  const reference = await lucid.utxosByOutRef([{ txHash, outputIndex: 1 }]);
  const unlock = (/** @type {string} */ secret) =>
    lucid
      .newTx()
      .collectFrom([locked], Data.to(fromText(secret)))
      .readFrom(reference);

  await assert.rejects(send(unlock("open barley"), { localUPLCEval: false }), /wrong secret/);
  await send(unlock("open sesame"), { localUPLCEval: false });
  assert.deepEqual(await lucid.utxosByOutRef([locked]), []);
});

await step("lucid: withdraw rewards", async () => {
  const before = await balance(address);
  const rewards = await until("a reward", async () => (await lucid.delegationAt(stakeAddress)).rewards);
  const id = await send(lucid.newTx().withdraw(stakeAddress, rewards));
  const { fees } = await request(`${blockfrostUrl}/txs/${id}`);
  assert.equal(await balance(address), before + rewards - BigInt(fees));
});
