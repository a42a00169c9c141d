// The Evolution SDK through Ogmios and Kupo: pay, mint, a Plutus script.

import assert from "node:assert/strict";
import {
  Address,
  Assets,
  Client,
  InlineDatum,
  NativeScripts,
  PlutusV3,
  PrivateKey,
  ScriptHash,
  TransactionHash,
} from "@evolution-sdk/evolution";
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

const { zeroTime, zeroSlot, slotLength } = devnet.slot_config;
const slotConfig = { zeroTime: BigInt(zeroTime), zeroSlot: BigInt(zeroSlot), slotLength };
const chain = { id: 0, name: "devnet", networkMagic: 42, epochLength: 3_000, slotConfig };
const newClient = () =>
  Client.make(chain)
    .withKupmios({ kupoUrl, ogmiosUrl })
    .withSeed({ mnemonic: PrivateKey.generateMnemonic() });
const client = newClient();
const address = await client.address();
await faucet(Address.toBech32(address), "1000ada");

/** @param {ReturnType<typeof client.newTx>} tx */
async function send(tx) {
  const id = await (await (await tx.build()).sign()).submit();
  await confirmed(TransactionHash.toHex(id));
  return id;
}

await step("evolution, kupmios: pay and await", async () => {
  const friend = newClient();
  const id = await send(
    client
      .newTx()
      .payToAddress({ address: await friend.address(), assets: Assets.fromLovelace(12_500_000n) }),
  );
  assert.ok(await client.awaitTx(id, 200));
  assert.deepEqual(
    (await friend.getWalletUtxos()).map((utxo) => utxo.assets.lovelace),
    [12_500_000n],
  );
});

await step("evolution, kupmios: mint", async () => {
  const script = NativeScripts.makeScriptPubKey(address.paymentCredential.hash);
  const unit = ScriptHash.toHex(ScriptHash.fromScript(script)) + Buffer.from("Evolution").toString("hex");
  await send(
    client
      .newTx()
      .attachScript({ script })
      .mintAssets({ assets: Assets.fromRecord({ [unit]: 1_000n }) }),
  );
  assert.equal(Assets.getByUnit((await client.getUtxoByUnit(unit)).assets, unit), 1_000n);
});

await step("evolution, kupmios: lock at a Plutus script and spend from it", async () => {
  // The file wraps the script in a second byte string, whose head has two bytes.
  const script = new PlutusV3.PlutusV3({
    bytes: Uint8Array.from(Buffer.from(hashlockCbor, "hex").subarray(2)),
  });
  const vault = new Address.Address({ networkId: 0, paymentCredential: ScriptHash.fromScript(script) });
  const datum = new InlineDatum.InlineDatum({
    data: Uint8Array.from(Buffer.from(sha256("open sesame"), "hex")),
  });
  const id = await send(
    client.newTx().payToAddress({ address: vault, assets: Assets.fromLovelace(50_000_000n), datum }),
  );
  const ours = async () =>
    (await client.getUtxos(vault)).filter(
      (utxo) => TransactionHash.toHex(utxo.transactionId) === TransactionHash.toHex(id),
    );
  const inputs = await ours();
  assert.equal(inputs.length, 1);

  await send(
    client
      .newTx()
      .attachScript({ script })
      .collectFrom({ inputs, redeemer: new TextEncoder().encode("open sesame") }),
  );
  assert.deepEqual(await ours(), []);
});

await stepAfterAJump("evolution, kupmios", async () => {
  const { server_time: now } = await request(`${blockfrostUrl}/health/clock`);
  const tx = client.newTx().payToAddress({ address, assets: Assets.fromLovelace(2_000_000n) });
  return TransactionHash.toHex(await send(tx.setValidity({ from: BigInt(now), to: BigInt(now + 60_000) })));
});
