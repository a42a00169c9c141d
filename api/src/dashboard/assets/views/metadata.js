// Metadata, shown as text. What a proposal asks to redact is not even fetched until someone asks to see it.

import { blockfrost, explain } from "../api.js";
import { h } from "../dom.js";
import { redraw } from "../state.js";
import { empty, icon } from "./parts.js";

/**
 * What was asked for on this page: the metadata, or why it could not be had.
 * @type {Map<string, Metadata | string>}
 */
const revealed = new Map();

export const hideAll = () => revealed.clear();

/**
 * Drops what the node has erased meanwhile.
 * @param {string[]} held
 */
export function forgetUnless(held) {
  for (const tx of revealed.keys()) if (!held.includes(tx)) revealed.delete(tx);
}

/**
 * @param {string} tx
 * @returns {Promise<Metadata>}
 */
export const fetchMetadata = (tx) => blockfrost(`txs/${tx}/metadata`);

/** @param {Metadata} metadata */
export function metadataView(metadata) {
  const entry = (/** @type {Metadata[0]} */ { label, json_metadata: value }) =>
    h("div.metadata", null, h("h4", null, `Label ${label}`), h("pre", null, JSON.stringify(value, null, 2)));
  return metadata.length ? metadata.map(entry) : empty("It has no metadata.");
}

/** @param {string} tx */
export function concealed(tx) {
  const content = revealed.get(tx);
  async function toggle() {
    if (!revealed.delete(tx)) revealed.set(tx, await fetchMetadata(tx).catch(explain));
    redraw();
  }
  return [
    h(
      "div.concealed",
      null,
      icon("hidden"),
      h("span.grow", null, "This content is proposed for redaction. It may be harmful or unlawful."),
      h(
        "button",
        { type: "button", "aria-expanded": String(Boolean(content)), onclick: toggle },
        content ? "Hide content" : "Show content",
      ),
    ),
    typeof content === "string"
      ? h("p.problem", { role: "alert" }, content)
      : content && metadataView(content),
  ];
}
