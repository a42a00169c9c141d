// A recovery: where the stolen value went, what each output loses and keeps, and how the stolen stake weighs.

import { h } from "../dom.js";
import { ada, count, percent, roughAda, shortId, sum } from "../format.js";
import { flow, outputList, valueOf } from "./effect.js";
import { graph, graphKey, outputBox, placeAmong } from "./graph.js";
import { badge, card, facts, href, idLink, notice, poolLabel, table } from "./parts.js";

/** @import { Box, Edge } from "./graph.js" */

/** Further targets are drawn as one box. */
const MAX_DRAWN = 8;

/**
 * The targets that keep something come first, and their remainders follow the payouts in the same order.
 * @param {Proposal["effect"]} effect
 */
function partsOf({ before, after, debits }) {
  const isWhole = (/** @type {Value} */ held, /** @type {Value} */ taken) =>
    held.lovelace === taken.lovelace &&
    Object.entries(held.assets).every(([id, all]) => taken.assets[id] === all);
  const paid = after.length - debits.filter(({ taken }, at) => !isWhole(before[at], taken)).length;
  return {
    payouts: after.slice(0, paid),
    seizures: debits.map((debit, at) => ({ ...debit, held: before[at], remainder: after.at(paid + at) })),
  };
}

/** @param {Proposal["effect"]} effect */
export function debitsCard(effect) {
  const { payouts, seizures } = partsOf(effect);
  const byTarget = new Map(seizures.map((seizure) => [seizure.target, seizure]));
  const taken = seizures.map(({ held, taken }) => ({ ...held, ...taken }));
  const note = (/** @type {Output} */ { id }) => {
    const { remainder, script } = /** @type {typeof seizures[0]} */ (byTarget.get(id));
    return [
      idLink("transaction", id),
      script && badge("Script", "no", "warning"),
      h("span.keeps", null, remainder ? ["keeps ", valueOf(remainder)] : "keeps nothing"),
    ];
  };
  return card(
    { title: "Debits", aside: "What is left stays at its address, with its datum" },
    flow(
      ["Taken", outputList(taken, note)],
      ["Paid", outputList(payouts, (output) => h("span.id", { title: output.id }, shortId(output.id)))],
    ),
  );
}

/**
 * @param {Recovery} recovery
 * @param {Proposal["effect"]} effect
 */
export function recoveryCard(recovery, effect) {
  const { recovers, problem, stolen, repaid, losses } = recovery;
  const amount = (/** @type {Value} */ value) => h("div.amount", null, valueOf(value));
  return card(
    {
      title: "Where the value went",
      aside: graphKey({ source: "stolen", step: "moved", loss: "lost", target: "taken", payout: "paid" }),
    },
    problem === null
      ? h(
          "p.muted.small",
          null,
          "Trace verified: no output loses more than its share. That says nothing of who should get the coins.",
        )
      : notice("no", "warning", `It goes beyond the theft that it names: ${problem}.`),
    graph("Graph of the recovery", layOut(recovery, effect)),
    facts([
      ["Stolen in", recovers.map((id, at) => [at > 0 && ", ", idLink("transaction", id)])],
      ["Stolen", amount(stolen)],
      repaid.lovelace !== "0" && ["Repaid before", amount(repaid)],
    ]),
    losses.length > 0 &&
      table(
        "Out of reach",
        ["Out of reach", "Amount"],
        losses.map((loss) => [
          h("a", { href: href("transaction", loss.first) }, loss.reason),
          amount(loss.amount),
        ]),
      ),
  );
}

/**
 * The theft, the transactions that the value went through, what is taken or lost at each, and the payouts.
 * @param {Recovery} recovery
 * @param {Proposal["effect"]} effect
 */
function layOut({ recovers, stolen, hops, path, losses }, effect) {
  /** @type {{ boxes: Box[], edges: Edge[] }} */
  const { boxes, edges } = { boxes: [], edges: [] };
  const place = (/** @type {Omit<Box, "row" | "column">} */ box, /** @type {Box[]} */ sources, least = 0) => {
    const column = Math.max(least, ...sources.map((source) => source.column + 1));
    const to = placeAmong(boxes, { ...box, column, row: sources[0]?.row ?? 0 });
    edges.push(...sources.map((from) => ({ from, to })));
    return to;
  };
  const { payouts, seizures } = partsOf(effect);
  const txOf = (/** @type {string} */ output) => output.split("#")[0];
  const theft = place(
    {
      kind: "source",
      title: roughAda(stolen.lovelace),
      detail: shortId(recovers[0]),
      tip: `${ada(stolen.lovelace)} stolen in ${recovers.join(", ")}`,
      link: href("transaction", txOf(recovers[0])),
    },
    [],
  );

  const makers = new Map(recovers.map((output) => [txOf(output), theft]));
  for (const run of runsOf(
    path,
    seizures.map(({ target }) => txOf(target)),
  )) {
    const [{ id, traced, spends }] = run;
    const box = {
      kind: "step",
      title: roughAda(traced),
      detail: run.length > 1 ? count(run.length, "hop") : shortId(id),
      tip: `${ada(traced)} went into ${id}`,
      link: href("transaction", id),
    };
    const step = place(box, [...new Set(spends.map((tx) => makers.get(tx) ?? theft))], 1);
    for (const hop of run) makers.set(hop.id, step);
  }
  const tip = `\`reparo repair trace ${recovers[0]}\` lists them`;
  const later =
    hops > path.length &&
    place(
      { kind: "step", title: count(hops - path.length, "later hop"), detail: "not drawn", tip },
      boxes.slice(-1),
    );
  // An output that the trace did not reach hangs from nothing.
  const makerOf = (/** @type {string} */ tx) => [makers.get(tx) ?? later].filter((box) => box !== false);

  const targets = seizures
    .slice(0, MAX_DRAWN)
    .map(({ held, taken }) =>
      place(outputBox("target", `Taken from ${held.id}`, { ...held, ...taken }), makerOf(txOf(held.id)), 1),
    );
  const rest = seizures.slice(MAX_DRAWN);
  if (rest.length > 0) {
    const total = sum(rest.map(({ taken }) => taken.lovelace));
    const [title, detail] = [roughAda(total), count(rest.length, "more output")];
    const sources = new Set(rest.flatMap(({ target }) => makerOf(txOf(target))));
    targets.push(
      place({ kind: "target", title, detail, tip: `${ada(total)} from ${detail}` }, [...sources], 1),
    );
  }
  for (const { cause, reason, amount, first } of losses) {
    const [title, tip] = [roughAda(amount.lovelace), `${ada(amount.lovelace)} ${reason}, from here on`];
    place(
      { kind: "loss", title, detail: cause.replace("_", " "), tip, link: href("transaction", first) },
      makerOf(first),
      1,
    );
  }
  const last = Math.max(...boxes.map(({ column }) => column));
  for (const payout of payouts.slice(0, MAX_DRAWN))
    place(outputBox("payout", "Paid", payout), targets, last + 1);
  return { boxes, edges };
}

/**
 * A thief who pays himself over and over takes one box: a hop joins the one before if nothing else leaves that.
 * @param {Recovery["path"]} path
 * @param {string[]} tapped the transactions whose outputs are taken
 */
function runsOf(path, tapped) {
  const exits = [...tapped, ...path.flatMap(({ spends }) => spends)];
  /** @type {Recovery["path"][]} */
  const runs = [];
  for (const hop of path) {
    const isOnlyExit = hop.spends.length === 1 && exits.filter((tx) => tx === hop.spends[0]).length === 1;
    const run = isOnlyExit && runs.find((run) => run.at(-1)?.id === hop.spends[0]);
    if (run) run.push(hop);
    else runs.push([hop]);
  }
  return runs;
}

/**
 * Stolen stake votes once a snapshot has it.
 * @param {Proposal} proposal
 */
export function weightCard({ weight, deadline }) {
  const weighs = weight !== null && weight.pools.length > 0;
  return (
    (weighs || deadline !== null) &&
    card(
      { title: "Weight in the poll" },
      deadline &&
        h(
          "p.muted.small",
          null,
          `The coins in question can elect leaders, and so vote, from epoch ${deadline.weighs_from}. `,
          deadline.propose_before.epoch > 0 &&
            `The deadline to propose was the start of epoch ${deadline.propose_before.epoch}. `,
          deadline.passed
            ? "This proposal came too late for its polls to end before they vote."
            : "This proposal came in time.",
        ),
      weighs &&
        table(
          "Weight of the targets",
          [`Targets’ stake in epoch ${weight.epoch}`, "Up to", "Of all"],
          weight.pools.map((pool) => [
            poolLabel(pool.pool_id),
            roughAda(pool.targeted),
            percent(pool.share * 100),
          ]),
        ),
    )
  );
}
