// A replaced transaction and its descendants as a graph, which flows from left to right.

import { h } from "../dom.js";
import { count, shortId } from "../format.js";
import { graph, graphKey, outputBox, placeAmong } from "./graph.js";
import { card, href, idLink, notice } from "./parts.js";

/** @import { Box, Edge } from "./graph.js" */

/** A longer cascade is drawn up to here, and listed in full. */
const MAX_DRAWN = 40;

/** @param {Cascade} cascade */
export function cascadeCard({ replaces, verdict, problem, transactions }) {
  const key = graphKey({ source: "input", step: "undone", target: "taken" });
  const rest = transactions.slice(MAX_DRAWN);
  return card(
    { title: "Cascade", aside: transactions.length > 0 && key },
    verdict === "verified" &&
      h(
        "p.muted.small",
        null,
        "Cascade verified: it undoes exactly these. That says nothing of who should get the coins.",
      ),
    verdict === "mismatch" &&
      notice(
        "no",
        "warning",
        "It claims to replace ",
        idLink("transaction", replaces),
        `, but this node derives another effect: ${problem}.`,
      ),
    transactions.length > 0 && graph("Graph of the cascade", layOut(transactions.slice(0, MAX_DRAWN))),
    rest.length > 0 &&
      h(
        "details",
        null,
        h("summary", null, count(rest.length, "later transaction")),
        h(
          "div.badges",
          null,
          rest.map((tx) => idLink("transaction", tx.id)),
        ),
      ),
  );
}

/**
 * A transaction stands one column after the last of its parents, and each box in the first free row from
 * its neighbour's. Transactions are placed first, which keeps a simple chain on one line.
 * @param {Cascade["transactions"]} transactions in chain order
 */
function layOut(transactions) {
  /** @type {{ boxes: Box[], edges: Edge[] }} */
  const { boxes, edges } = { boxes: [], edges: [] };
  const place = (/** @type {Box} */ box) => placeAmong(boxes, box);
  /** @type {Map<string, Box>} */
  const steps = new Map();
  const makerOf = (/** @type {Output} */ output) => steps.get(output.id.split("#")[0]);

  for (const { id, inputs } of transactions) {
    const parents = [...new Set(inputs.flatMap((input) => makerOf(input) ?? []))];
    const [column, row] = [1 + Math.max(0, ...parents.map((parent) => parent.column)), parents[0]?.row ?? 0];
    const [kind, title] = steps.size ? ["step", "Descendant"] : ["step root", "Replaced"];
    const step = place({
      kind,
      title,
      detail: shortId(id),
      tip: `Transaction ${id}`,
      link: href("transaction", id),
      column,
      row,
    });
    edges.push(...parents.map((from) => ({ from, to: step })));
    steps.set(id, step);
  }
  for (const { id, inputs, outputs } of transactions) {
    const step = /** @type {Box} */ (steps.get(id));
    for (const input of inputs.filter((input) => !makerOf(input))) {
      const box = outputBox("source", `Input ${input.id}`, input);
      edges.push({ from: place({ ...box, column: step.column - 1, row: step.row }), to: step });
    }
    for (const output of outputs.filter((output) => !output.spent_by)) {
      const box = outputBox("target", `Unspent output ${output.id}`, output);
      edges.push({ from: step, to: place({ ...box, column: step.column + 1, row: step.row }) });
    }
  }
  return { boxes, edges };
}
