// Times 100 payments that Lucid builds, signs, submits and awaits: on a devnet, and on Lucid's own emulator.
// Run it as `reparo devnet exec -- node clients/payments.bench.js`.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { performance } from "node:perf_hooks";
import { Emulator, Kupmios, Lucid, generateEmulatorAccount } from "@lucid-evolution/lucid";

const { KUPO_URL = "", OGMIOS_URL = "", REPARO_DIR, REPARO_URL } = process.env;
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
 * A new wallet pays a new address. Gives the milliseconds of one payment: by stage, and with Lucid at work.
 * @param {"emulator" | "devnet"} chain
 */
async function round(chain) {
  const [payer, payee] = [generateEmulatorAccount({ lovelace: 1_000_000_000n }), generateEmulatorAccount({})];
  if (chain === "devnet") await fund(payer.address);
  // Lucid's Blockfrost provider sleeps for half a second whenever it lists outputs, whatever the server.
  const lucid =
    chain === "devnet"
      ? await Lucid(new Kupmios(KUPO_URL, OGMIOS_URL), "Custom", { slotConfig: slot_config })
      : await Lucid(new Emulator([payer]), "Custom");
  lucid.selectWallet.fromSeed(payer.seedPhrase);

  const spent = STAGES.map(() => 0);
  /** @type {<T>(stage: string, work: () => Promise<T>) => Promise<T>} */
  const timed = async (stage, work) => {
    const [start, result] = [performance.now(), await work()];
    spent[STAGES.indexOf(stage)] += (performance.now() - start) / PAYMENTS;
    return result;
  };
  const busy = performance.eventLoopUtilization();
  for (let paid = 0; paid < PAYMENTS; paid++) {
    const tx = await timed("build", () =>
      lucid.newTx().pay.ToAddress(payee.address, { lovelace: AMOUNT }).complete(),
    );
    const signed = await timed("sign", () => tx.sign.withWallet().complete());
    const id = await timed("submit", () => signed.submit());
    await timed("await", () => lucid.awaitTx(id));
  }
  const inLucid = performance.eventLoopUtilization(busy).active / PAYMENTS;
  assert.equal((await lucid.utxosAt(payee.address)).length, PAYMENTS);
  return { spent, inLucid, total: spent.reduce((all, part) => all + part) };
}

/** @type {Record<"emulator" | "devnet", Awaited<ReturnType<typeof round>>>[]} */
const rounds = [];
// They take turns, so that other load falls on both. The first round only warms up the JavaScript compiler.
while (rounds.length <= ROUNDS)
  rounds.push({ emulator: await round("emulator"), devnet: await round("devnet") });
rounds.shift();

const median = (/** @type {(round: typeof rounds[0]) => number} */ figure) =>
  rounds.map(figure).sort((a, b) => a - b)[ROUNDS >> 1];
console.log(`  ms for each of ${PAYMENTS} payments, median of ${ROUNDS} rounds`);
for (const chain of /** @type {const} */ (["emulator", "devnet"])) {
  const stages = STAGES.map(
    (stage, at) => `${stage} ${median((round) => round[chain].spent[at]).toFixed(1)}`,
  );
  console.log(
    `  ${chain.padEnd(10)}${median((round) => round[chain].total).toFixed(1)} (${stages.join(", ")})`,
  );
}
const ratio = median((round) => round.devnet.total / round.emulator.total);
console.log(`  ratio     ${ratio.toFixed(2)} (target ${TARGET}${ratio > TARGET ? ", missed" : ""})`);
const floor = median((round) => round.devnet.inLucid / round.emulator.total);
console.log(
  `  floor     ${floor.toFixed(2)} (Lucid's own work on the devnet, without its waits for the node)`,
);
