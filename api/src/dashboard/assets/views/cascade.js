// A replaced transaction and its descendants as a graph, which flows from left to right.

import { h } from "../dom.js";
import { ada, count, roughAda, shortId } from "../format.js";
import { card, href, idLink, notice } from "./parts.js";

/** @typedef {{ kind: string, title: string, detail: string, tip: string, link: string, column: number, row: number }} Box */
/** @typedef {{ from: Box, to: Box }} Edge */

const BOX = { width: 118, height: 42 };
const STEP = { x: 152, y: 52 };
/** A longer cascade is drawn up to here, and listed in full. */
const MAX_DRAWN = 40;

/** @param {Cascade} cascade */
export function cascadeCard({ replaces, verdict, problem, transactions }) {
  const key = [
    ["source", "input"],
    ["step", "undone"],
    ["target", "taken"],
  ].map(([kind, meaning]) => h("span.key", null, h("i.box", { class: kind }), meaning));
  const rest = transactions.slice(MAX_DRAWN);
  return card(
    { title: "Cascade", aside: transactions.length > 0 && key },
    verdict === "mismatch" &&
      notice(
        "no",
        "warning",
        "It claims to replace ",
        idLink("transaction", replaces),
        `, but this node derives another effect: ${problem}.`,
      ),
    transactions.length > 0 && graph(layOut(transactions.slice(0, MAX_DRAWN))),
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
  const place = (/** @type {Box} */ box) => {
    while (boxes.some(({ column, row }) => column === box.column && row === box.row)) box.row += 1;
    boxes.push(box);
    return box;
  };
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
      edges.push({ from: place(outputBox("source", input, step.column - 1, step.row)), to: step });
    }
    for (const output of outputs.filter((output) => !output.spent_by)) {
      edges.push({ from: step, to: place(outputBox("target", output, step.column + 1, step.row)) });
    }
  }
  return { boxes, edges };
}

/**
 * @param {"source" | "target"} kind
 * @param {Output} output
 * @param {number} column
 * @param {number} row
 * @returns {Box}
 */
const outputBox = (kind, { id, address, lovelace }, column, row) => ({
  kind,
  title: roughAda(lovelace),
  detail: `${address.slice(0, 4)}…${address.slice(-6)}`,
  tip: `${kind === "source" ? "Input" : "Unspent output"} ${id}: ${ada(lovelace)} at ${address}`,
  link: href("address", address),
  column,
  row,
});

/** @param {{ boxes: Box[], edges: Edge[] }} layout */
function graph({ boxes, edges }) {
  const corner = (/** @type {Box} */ box) => ({ x: 3 + box.column * STEP.x, y: 3 + box.row * STEP.y });
  const edge = (/** @type {Edge} */ { from, to }) => {
    const [a, b, middle] = [corner(from), corner(to), BOX.height / 2];
    const [x1, y1, x2, y2] = [a.x + BOX.width, a.y + middle, b.x - 2, b.y + middle];
    return h("path.edge", {
      d: `M${x1} ${y1}C${x1 + 20} ${y1} ${x2 - 24} ${y2} ${x2 - 4} ${y2}H${x2}m-4 -4l4 4l-4 4`,
    });
  };
  const box = (/** @type {Box} */ box) =>
    h(
      "a.node",
      { class: box.kind, href: box.link, transform: `translate(${corner(box).x} ${corner(box).y})` },
      h("title", null, box.tip),
      h("rect", { ...BOX, rx: box.kind.startsWith("step") ? 6 : BOX.height / 2 }),
      h("text", { x: BOX.width / 2, y: 18 }, box.title),
      h("text.id", { x: BOX.width / 2, y: 33 }, box.detail),
    );
  const width = Math.max(...boxes.map((box) => corner(box).x)) + BOX.width + 3;
  const height = Math.max(...boxes.map((box) => corner(box).y)) + BOX.height + 3;
  const frame = {
    viewBox: `0 0 ${width} ${height}`,
    "--width": `${width}px`,
    role: "group",
    "aria-label": "Graph of the cascade",
  };
  return h("div.scroller", null, h("svg.graph", frame, edges.map(edge), boxes.map(box)));
}
