// Times 100 payments that Lucid builds, signs, submits and awaits: on a devnet, and on Lucid's own emulator.
// Run it as `reparo devnet exec -- node clients/payments.bench.js`.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Blockfrost, Emulator, Kupmios, Lucid, generateEmulatorAccount } from "@lucid-evolution/lucid";

const { BLOCKFROST_URL = "", KUPO_URL = "", OGMIOS_URL = "", REPARO_DIR, REPARO_URL } = process.env;
assert.ok(REPARO_URL, "run this under `reparo devnet exec`");
const { slot_config } = JSON.parse(readFileSync(`${REPARO_DIR}/devnet.json`, "utf8"));

const [PAYMENTS, ROUNDS, TARGET] = [100, 5, 2];
const STAGES = ["build", "sign", "submit", "await"];
const AMOUNT = 2_000_000n;

/** @param {string} address */
async function fund(address) {
  const [headers, body] = [{ "content-type": "application/json" }, JSON.stringify({ address })];
  assert.ok((await fetch(`${REPARO_URL}/reparo/v1/faucet`, { method: "POST", headers, body })).ok);
}

/**
 * A new wallet pays a new address. Gives the milliseconds of each stage, for one payment.
 * @param {Blockfrost | Kupmios} [provider] Without one, an emulator.
 */
async function round(provider) {
  const [payer, payee] = [generateEmulatorAccount({ lovelace: 1_000_000_000n }), generateEmulatorAccount({})];
  if (provider) await fund(payer.address);
  const lucid = provider
    ? await Lucid(provider, "Custom", { slotConfig: slot_config })
    : await Lucid(new Emulator([payer]), "Custom");
  lucid.selectWallet.fromSeed(payer.seedPhrase);
  // Lucid's `awaitTx` sleeps for over a second on Blockfrost, even if its first look finds the transaction.
  const landed = provider instanceof Blockfrost ? lucid.awaitTxConfirmation : lucid.awaitTx;

  const spent = STAGES.map(() => 0);
  /** @type {<T>(stage: string, work: () => Promise<T>) => Promise<T>} */
  const timed = async (stage, work) => {
    const [start, result] = [performance.now(), await work()];
    spent[STAGES.indexOf(stage)] += (performance.now() - start) / PAYMENTS;
    return result;
  };
  for (let paid = 0; paid < PAYMENTS; paid++) {
    const tx = await timed("build", () =>
      lucid.newTx().pay.ToAddress(payee.address, { lovelace: AMOUNT }).complete(),
    );
    const signed = await timed("sign", () => tx.sign.withWallet().complete());
    const id = await timed("submit", () => signed.submit());
    await timed("await", async () => landed(id));
  }
  assert.equal((await lucid.utxosAt(payee.address)).length, PAYMENTS);
  return spent;
}

const providers = {
  emulator: undefined,
  Blockfrost: new Blockfrost(BLOCKFROST_URL, "devnet"),
  Kupmios: new Kupmios(KUPO_URL, OGMIOS_URL),
};
/** @type {Record<string, number[]>[]} */
const rounds = [];
// They take turns, so that other load falls on all. The first round only warms up the JavaScript compiler.
while (rounds.length <= ROUNDS) {
  rounds.push({});
  for (const [name, provider] of Object.entries(providers))
    rounds[rounds.length - 1][name] = await round(provider);
}
rounds.shift();

const sum = (/** @type {number[]} */ parts) => parts.reduce((all, part) => all + part);
const median = (/** @type {(round: Record<string, number[]>) => number} */ figure) =>
  rounds.map(figure).sort((a, b) => a - b)[ROUNDS >> 1];
console.log(`  ms for each of ${PAYMENTS} payments, median of ${ROUNDS} rounds`);
for (const name of Object.keys(providers)) {
  const stages = STAGES.map((stage, at) => `${stage} ${median((round) => round[name][at]).toFixed(1)}`);
  const ratio = median((round) => sum(round[name]) / sum(round.emulator));
  const verdict = `, ${ratio.toFixed(2)} times the emulator (target ${TARGET}${ratio > TARGET ? ", missed" : ""})`;
  const total = median((round) => sum(round[name])).toFixed(1);
  console.log(`  ${name.padEnd(11)}${total} (${stages.join(", ")})${name === "emulator" ? "" : verdict}`);
}
