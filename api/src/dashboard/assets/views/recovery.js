// A recovery: where the stolen value went, what each output loses and keeps, and what a voter should weigh.

import { h } from "../dom.js";
import { ada, count, percent, roughAda, shortId } from "../format.js";
import { flow, outputList, valueOf } from "./effect.js";
import { graph, graphKey, outputBox } from "./graph.js";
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
    seizures.some(({ script }) => script) &&
      notice(
        "no",
        "warning",
        "A script guards some of these outputs, and its contract may count on what they hold.",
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
    { title: "Where the value went", aside: graphKey({ source: "stolen", target: "taken", payout: "paid" }) },
    problem !== null && notice("no", "warning", `It goes beyond the theft that it names: ${problem}.`),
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
 * The theft, its hops as one box, the outputs and losses that they led to, and the payouts.
 * @param {Recovery} recovery
 * @param {Proposal["effect"]} effect
 */
function layOut({ recovers, stolen, hops, losses }, effect) {
  /** @type {{ boxes: Box[], edges: Edge[] }} */
  const { boxes, edges } = { boxes: [], edges: [] };
  const place = (/** @type {Omit<Box, "row">} */ box, /** @type {Box[]} */ sources) => {
    const placed = { ...box, row: boxes.filter(({ column }) => column === box.column).length };
    boxes.push(placed);
    edges.push(...sources.map((from) => ({ from, to: placed })));
    return placed;
  };
  const link = href("transaction", recovers[0].split("#")[0]);
  const tip = `${ada(stolen.lovelace)} stolen in ${recovers.join(", ")}`;
  let last = place(
    { kind: "source", title: roughAda(stolen.lovelace), detail: shortId(recovers[0]), tip, link, column: 0 },
    [],
  );
  if (hops > 0) {
    const tip = `\`reparo repair trace ${recovers[0]}\` lists them`;
    last = place({ kind: "step", title: count(hops, "hop"), detail: "since the theft", tip, column: 1 }, [
      last,
    ]);
  }

  const [{ payouts, seizures }, column] = [partsOf(effect), last.column + 1];
  const targets = seizures
    .slice(0, MAX_DRAWN)
    .map(({ held, taken }) =>
      place({ ...outputBox("target", `Taken from ${held.id}`, { ...held, ...taken }), column }, [last]),
    );
  const rest = seizures.slice(MAX_DRAWN);
  if (rest.length > 0) {
    const total = rest.reduce((total, { taken }) => total + BigInt(taken.lovelace), 0n);
    const [title, detail] = [roughAda(total), count(rest.length, "more output")];
    targets.push(
      place({ kind: "target", title, detail, tip: `${ada(total)} from ${detail}`, column }, [last]),
    );
  }
  for (const { cause, reason, amount, first } of losses) {
    const [title, tip] = [roughAda(amount.lovelace), `${ada(amount.lovelace)} ${reason}`];
    place(
      {
        kind: "step loss",
        title,
        detail: cause.replace("_", " "),
        tip,
        link: href("transaction", first),
        column,
      },
      [last],
    );
  }
  for (const payout of payouts.slice(0, MAX_DRAWN)) {
    place({ ...outputBox("payout", "Paid", payout), column: column + 1 }, targets);
  }
  return { boxes, edges };
}

/**
 * Stolen stake votes once a snapshot has it, and open proposals may claim the same coins.
 * @param {Proposal} proposal
 */
export function cautionsCard({ weight, deadline, overlaps }) {
  const weighs = weight !== null && weight.pools.length > 0;
  const overlap = (/** @type {typeof overlaps[0]} */ { proposal, outputs, conflicts }) =>
    notice(
      conflicts ? "no" : "plain",
      conflicts ? "warning" : "repair",
      "Proposal ",
      idLink("proposal", proposal),
      ` also takes from ${outputs.length} of these outputs`,
      conflicts ? ", and they do not hold enough for both." : ". There is enough for both.",
    );
  return (
    (weighs || deadline !== null || overlaps.length > 0) &&
    card(
      { title: "To weigh" },
      deadline &&
        h(
          "p.muted.small",
          null,
          `The stolen coins can elect leaders from epoch ${deadline.weighs_from}. `,
          `The deadline for a poll that they do not weigh on was the start of epoch ${deadline.propose_before.epoch}, `,
          deadline.passed ? "and this proposal missed it." : "and this proposal met it.",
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
      overlaps.map(overlap),
    )
  );
}
