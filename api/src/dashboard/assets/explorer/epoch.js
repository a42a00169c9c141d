// An epoch: its totals, its pools, its repairs and its parameters.

import { blockfrost, reparo } from "../api.js";
import { h } from "../dom.js";
import { ada, number, percent, roughAda, share } from "../format.js";
import { latestProposals, state } from "../state.js";
import { timeline } from "../views/epoch.js";
import {
  badge,
  card,
  duo,
  empty,
  epochLink,
  facts,
  gauge,
  heading,
  href,
  idLink,
  poolLabel,
  poolTint,
  rows,
  stats,
  table,
  timeOf,
} from "../views/parts.js";

/** @import { Page } from "../views/parts.js" */

/** @type {Page} */
export async function epochPage(name) {
  /** @type {EpochTotals} */
  const totals = await blockfrost(`epochs/${encodeURIComponent(name)}`);
  const { epoch } = totals;
  /** @type {[Epoch[], ProtocolParameters, string[], string[], Proposal[]]} */
  const [[summary], parameters, [first], [last], proposals] = await Promise.all([
    reparo(`epochs?before=${epoch + 1}&count=1`),
    blockfrost(`epochs/${epoch}/parameters`),
    blockfrost(`epochs/${epoch}/blocks?count=1`),
    blockfrost(`epochs/${epoch}/blocks?count=1&order=desc`),
    latestProposals(),
  ]);
  const start = epoch * state.chain.epoch_slots;
  const end = start + state.chain.epoch_slots;
  const title = `Epoch ${number(epoch)}`;
  const draw = () => {
    const isRunning = epoch === state.status.clock.epoch;
    const neighbours = [
      epoch > 0 && h("span", null, "Before: ", epochLink(epoch - 1)),
      epoch < state.status.epoch && h("span", null, "Next: ", epochLink(epoch + 1)),
    ];
    return [
      heading(isRunning ? "Running" : "Ended", title),
      card(
        { title: "Summary", aside: neighbours },
        stats({
          Blocks: number(totals.block_count),
          Transactions: number(totals.tx_count),
          Fees: ada(totals.fees),
          Stake: roughAda(totals.active_stake),
        }),
        isRunning && timeline(),
        facts([
          ["Time", `${timeOf(start)} to ${timeOf(end)}`],
          ["Slots", `${number(start)} to ${number(end - 1)}`],
          first ? ["Blocks", [idLink("block", first), " to ", idLink("block", last)]] : null,
          ["Nonce", h("span.id", null, parameters.nonce)],
        ]),
      ),
      duo(
        [poolsCard(summary, totals.active_stake), repairsCard(summary, proposals)],
        parametersCard(parameters),
      ),
    ];
  };
  return { title, draw };
}

/**
 * @param {Epoch} epoch
 * @param {Lovelace} total
 */
function poolsCard({ stake, blocks }, total) {
  const pools = Object.entries(stake).sort(([, a], [, b]) => Number(BigInt(b) - BigInt(a)));
  const row = (/** @type {[string, Lovelace]} */ [id, own]) => [
    poolLabel(id),
    h(
      "div.sized.tinted",
      { ...poolTint(id), title: ada(own) },
      gauge(share(own, total)),
      h("span", null, percent(share(own, total))),
    ),
    number(blocks[id] ?? 0),
  ];
  return card({ title: "Pools" }, table("Pools", ["Pool", "Stake", "Blocks"], pools.map(row)));
}

/**
 * @param {Epoch} epoch
 * @param {Proposal[]} proposals
 */
function repairsCard({ epoch, enacted }, proposals) {
  const link = (/** @type {string} */ id) => {
    const summary = proposals.find((proposal) => proposal.id === id)?.briefing.summary;
    return h(
      "span.grow",
      null,
      summary ? h("a", { href: href("proposal", id) }, summary) : idLink("proposal", id),
    );
  };
  const items = [
    ...enacted.map((id) => [link(id), badge("Enacted", "yes", "repair")]),
    ...proposals.flatMap(({ id, rounds }) =>
      rounds
        .filter((round) => round.epoch === epoch)
        .map(({ yes, no }) => [link(id), badge(`${number(yes)} yes, ${number(no)} no`, "accent", "ballot")]),
    ),
    ...proposals
      .filter(({ proposed }) => proposed.epoch === epoch)
      .map(({ id }) => [link(id), badge("Proposed", "plain", "clock")]),
  ];
  return card({ title: "Repairs" }, items.length ? rows(items) : empty("None."));
}

/** @param {ProtocolParameters} it */
function parametersCard(it) {
  const units = (/** @type {string} */ memory, /** @type {string} */ steps) =>
    `${number(BigInt(memory))} memory, ${number(BigInt(steps))} steps`;
  const all = h("a", { href: `api/v0/epochs/${it.epoch}/parameters` }, "All, as JSON");
  return card(
    { title: "Parameters", aside: all },
    facts([
      ["Protocol", `${it.protocol_major_ver}.${it.protocol_minor_ver}`],
      ["Fee", `${ada(BigInt(it.min_fee_b))}, and ${ada(BigInt(it.min_fee_a))} a byte`],
      ["Output", `At least ${ada(it.coins_per_utxo_size)} a byte`],
      ["Sizes", `${number(it.max_tx_size)} bytes a transaction, ${number(it.max_block_size)} a block`],
      ["Scripts", `${units(it.max_tx_ex_mem, it.max_tx_ex_steps)} a transaction`],
      ["Deposits", `${ada(it.key_deposit)} an account, ${ada(it.pool_deposit)} a pool`],
      ["Pools", `${number(it.n_opt)} wanted, costing at least ${ada(it.min_pool_cost)}`],
      [
        "Rewards",
        `${percent(it.rho * 100)} of the reserves, and ${percent(it.tau * 100)} of the pot to the treasury`,
      ],
    ]),
  );
}
