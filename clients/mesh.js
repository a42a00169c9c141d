// Mesh against a devnet: stake, pay, mint, a Plutus script, rewards.

import assert from "node:assert/strict";
import {
  BlockfrostProvider,
  ForgeScript,
  MeshTxBuilder,
  MeshWallet,
  resolveScriptHash,
  serializePlutusScript,
  stringToHex,
} from "@meshsdk/core";
import {
  blockfrostUrl,
  confirmed,
  faucet,
  hashlockCbor,
  request,
  sha256,
  step,
  until,
} from "./support/devnet.js";

// The URL must start with "http", or Mesh takes it for a project id of the hosted service.
const provider = new BlockfrostProvider(blockfrostUrl);

const newWords = () => /** @type {string[]} */ (MeshWallet.brew());

/**
 * A MeshWallet signs with one of its keys only.
 * @param {string[]} words
 * @param {"payment" | "stake"} accountType
 */
async function openWallet(words, accountType = "payment") {
  const key = { type: /** @type {const} */ ("mnemonic"), words };
  const wallet = new MeshWallet({ networkId: 0, fetcher: provider, submitter: provider, key, accountType });
  await wallet.init();
  return wallet;
}

const words = newWords();
const [wallet, stakeKey] = [await openWallet(words), await openWallet(words, "stake")];
const address = await wallet.getChangeAddress();
const [stakeAddress] = await wallet.getRewardAddresses();
await faucet(address, "100000ada");

const newTx = () => new MeshTxBuilder({ fetcher: provider, evaluator: provider });
const lovelace = (/** @type {number} */ quantity) => [{ unit: "lovelace", quantity: String(quantity) }];

/**
 * @param {MeshTxBuilder} tx
 * @param {MeshWallet[]} signers
 */
async function submit(tx, signers = [wallet]) {
  let cbor = await tx
    .changeAddress(address)
    .selectUtxosFrom(await wallet.getUtxos())
    .complete();
  for (const signer of signers) cbor = await signer.signTx(cbor, true);
  return wallet.submitTx(cbor);
}

/** @type {typeof submit} */
const send = async (tx, signers) => confirmed(await submit(tx, signers));

await step("mesh: register and delegate", async () => {
  const [poolId] = await request(`${blockfrostUrl}/pools`);
  await send(
    newTx()
      .registerStakeCertificate(stakeAddress)
      .delegateStakeCertificate(stakeAddress, poolId)
      // Conway allows a withdrawal only from an account whose votes are delegated too.
      .voteDelegationCertificate({ alwaysAbstain: null }, stakeAddress),
    [wallet, stakeKey],
  );
  const account = await provider.fetchAccountInfo(stakeAddress);
  assert.deepEqual([account.active, account.poolId], [true, poolId]);
});

await step("mesh: pay and await", async () => {
  const friend = await openWallet(newWords());
  const id = await submit(newTx().txOut(await friend.getChangeAddress(), lovelace(12_500_000)));
  await new Promise((resolve) => provider.onTxConfirmed(id, () => resolve(id)));
  await confirmed(id);
  assert.equal(await friend.getLovelace(), "12500000");
});

await step("mesh: mint", async () => {
  const policy = ForgeScript.withOneSignature(address);
  const [policyId, name] = [resolveScriptHash(policy), stringToHex("Mesh")];
  await send(newTx().mint("1000", policyId, name).mintingScript(policy));
  assert.deepEqual(await provider.fetchAssetAddresses(policyId + name), [{ address, quantity: "1000" }]);
});

await step("mesh: lock at a Plutus script and spend from it", async () => {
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

  await assert.rejects(send(unlock("open barley")), /wrong secret/);
  const spender = await send(unlock("open sesame"));
  assert.equal((await request(`${blockfrostUrl}/txs/${id}/utxos`)).outputs[0].consumed_by_tx, spender);
});

await step("mesh: withdraw rewards", async () => {
  const before = BigInt(await wallet.getLovelace());
  const rewards = await until("a reward", async () =>
    BigInt((await provider.fetchAccountInfo(stakeAddress)).rewards),
  );
  const id = await send(newTx().withdrawal(stakeAddress, String(rewards)), [wallet, stakeKey]);
  const { fees } = await provider.fetchTxInfo(id);
  assert.equal(BigInt(await wallet.getLovelace()), before + rewards - BigInt(fees));
});
