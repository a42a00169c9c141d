// Boxes in columns, joined by arrows that run from left to right, or on a phone from the top down.

import { h } from "../dom.js";
import { ada, roughAda } from "../format.js";
import { href } from "./parts.js";

/** @typedef {{ kind: string, title: string, detail: string, tip: string, link?: string, column: number, row: number }} Box */
/** @typedef {{ from: Box, to: Box }} Edge */

const BOX = { width: 118, height: 42 };
const STEP = { x: 152, y: 52 };
const UPRIGHT_STEP = { x: 128, y: 72 };
const phone = matchMedia("(max-width: 720px)");

/**
 * Adds a box, in the first free row from the one that it asks for.
 * @param {Box[]} boxes
 * @param {Box} box
 */
export function placeAmong(boxes, box) {
  while (boxes.some(({ column, row }) => column === box.column && row === box.row)) box.row += 1;
  boxes.push(box);
  return box;
}

/** @param {Record<string, string>} meanings by the kind of box */
export const graphKey = (meanings) =>
  Object.entries(meanings).map(([kind, meaning]) =>
    h("span.key", null, h("i.box", { class: kind }), meaning),
  );

/**
 * @param {string} kind
 * @param {string} role
 * @param {Output} output
 */
export const outputBox = (kind, role, { address, lovelace }) => ({
  kind,
  title: roughAda(lovelace),
  detail: `${address.slice(0, 4)}…${address.slice(-6)}`,
  tip: `${role}: ${ada(lovelace)} at ${address}`,
  link: href("address", address),
});

/**
 * @param {string} label
 * @param {{ boxes: Box[], edges: Edge[] }} layout
 */
export function graph(label, { boxes, edges }) {
  const corner = (/** @type {Box} */ { column, row }) =>
    phone.matches
      ? { x: 3 + row * UPRIGHT_STEP.x, y: 3 + column * UPRIGHT_STEP.y }
      : { x: 3 + column * STEP.x, y: 3 + row * STEP.y };
  // An arrow that passes over columns turns just before its end.
  const edge = (/** @type {Edge} */ { from, to }) => {
    const [a, b] = [corner(from), corner(to)];
    if (phone.matches) {
      const [x1, y1, x2, y2] = [a.x + BOX.width / 2, a.y + BOX.height, b.x + BOX.width / 2, b.y - 2];
      return h("path.edge", {
        d: `M${x1} ${y1}V${y2 - 28}C${x1} ${y2 - 8} ${x2} ${y2 - 24} ${x2} ${y2 - 4}V${y2}m-4 -4l4 4l4 -4`,
      });
    }
    const [x1, y1, x2, y2] = [a.x + BOX.width, a.y + BOX.height / 2, b.x - 2, b.y + BOX.height / 2];
    return h("path.edge", {
      d: `M${x1} ${y1}H${x2 - 32}C${x2 - 12} ${y1} ${x2 - 24} ${y2} ${x2 - 4} ${y2}H${x2}m-4 -4l4 4l-4 4`,
    });
  };
  const box = (/** @type {Box} */ box) =>
    h(
      box.link ? "a.node" : "g.node",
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
    "aria-label": label,
  };
  return h("div.scroller", null, h("svg.graph", frame, edges.map(edge), boxes.map(box)));
}
