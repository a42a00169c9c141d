// A repair with nothing but Lucid: coins are locked by a secret that is lost, and the pools vote them back.

import assert from "node:assert/strict";
import {
  Blockfrost,
  CML,
  Constr,
  Data,
  Lucid,
  assetsToValue,
  generateSeedPhrase,
  scriptFromNative,
  validatorToAddress,
} from "@lucid-evolution/lucid";
import {
  allPoolsVote,
  api,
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

const lucid = await Lucid(new Blockfrost(blockfrostUrl, "devnet"), "Custom", {
  slotConfig: devnet.slot_config,
});
lucid.selectWallet.fromSeed(generateSeedPhrase());
const address = await lucid.wallet().address();
await faucet(address, "10000ada");

// Deposits sit at a script that nobody can satisfy. The key hash is Blake2b-224 of "reparo".
const repairAddress = validatorToAddress(
  "Custom",
  scriptFromNative({
    type: "all",
    scripts: [
      { type: "sig", keyHash: "5c59521cc7fba755eebfd840c9593e1db6dd13cc5132ebc7334d2eca" },
      { type: "any", scripts: [] },
    ],
  }),
);

/** @param {import("@lucid-evolution/lucid").TxBuilder} tx */
async function send(tx) {
  const signed = await (await tx.complete()).sign.withWallet().complete();
  return confirmed(await signed.submit());
}

/**
 * Proposes to replace an output by one that pays `lovelace` to this wallet.
 * @param {import("@lucid-evolution/lucid").OutRef} target
 * @param {bigint} lovelace
 */
function propose(target, lovelace) {
  const owner = CML.Address.from_bech32(address);
  const output = CML.TransactionOutput.new(owner, assetsToValue({ lovelace }));
  const [hold, replaces, bounty] = [0n, [], 0n];
  const reassign = new Constr(0, [
    [[target.txHash, BigInt(target.outputIndex)]],
    [output.to_cbor_hex()],
    hold,
    replaces,
  ]);
  const proposal = new Constr(0, [owner.to_hex(), bounty, reassign]);
  return send(
    lucid
      .newTx()
      // The first place on a ballot costs 100 ada under the default policy.
      .pay.ToContract(repairAddress, { kind: "inline", value: Data.to(proposal) }, { lovelace: 100_000_000n })
      .attachMetadata(674, { msg: ["The secret is lost."] }),
  );
}

await step("lucid: propose a repair and spend the repaired output", async () => {
  const lovelace = 5_000_000_000n;
  const vault = validatorToAddress("Custom", { type: "PlutusV3", script: hashlockCbor });
  const datum = Data.to(sha256(crypto.randomUUID()));
  const txHash = await send(
    lucid.newTx().pay.ToContract(vault, { kind: "inline", value: datum }, { lovelace }),
  );
  const stuck = { txHash, outputIndex: 0 };

  // A repair can move value but never make it.
  await assert.rejects(propose(stuck, lovelace + 1n), /RepairValueNotConserved/);
  const proposal = await propose(stuck, lovelace);
  await allPoolsVote(proposal, "yes");
  const { status } = await until("the repair to settle", async () => {
    const found = await request(`${api}/reparo/v1/proposals/${proposal}`);
    return found.stable && found;
  });
  assert.equal(status, "enacted");

  // The settlement consumed the stuck output. It lists the repair's outputs and then the deposit's refund.
  const settlement = (await request(`${blockfrostUrl}/txs/${txHash}/utxos`)).outputs[0].consumed_by_tx;
  const [repaired] = await lucid.utxosByOutRef([{ txHash: settlement, outputIndex: 0 }]);
  assert.deepEqual([repaired.address, repaired.assets], [address, { lovelace }]);

  await send(lucid.newTx().collectFrom([repaired]));
  assert.deepEqual(await lucid.utxosByOutRef([stuck, repaired]), []);
});
