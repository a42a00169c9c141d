// The node says what a text names. One match opens at once.

import { reparo } from "../api.js";
import { h } from "../dom.js";
import { assetLabel, badge, card, empty, heading, href, poolName } from "../views/parts.js";
import { assetId } from "./listing.js";

/** @import { Page } from "../views/parts.js" */

/** @param {Match} match */
function label({ kind, id }) {
  if (kind === "asset") return assetLabel(assetId(id));
  if (kind === "pool") return h("bdi", null, poolName(id));
  return kind === "epoch" ? `Epoch ${id}` : h("span.id", null, id);
}

/** @type {Page} */
export async function searchPage(text) {
  /** @type {Match[]} */
  const matches = await reparo(`search?q=${encodeURIComponent(text)}`);
  const isCurrent = location.hash === href("search", text);
  if (matches.length === 1 && isCurrent) location.replace(href(matches[0].kind, matches[0].id));
  const row = (/** @type {Match} */ match) =>
    h(
      "li",
      null,
      h("a.grow", { href: href(match.kind, match.id) }, label(match)),
      badge(match.kind, "plain"),
    );
  const body = matches.length
    ? h("ul.rows", null, matches.map(row))
    : empty("Nothing on this node’s chain matches.");
  return {
    title: "Search",
    draw: () => [heading("Search", h("bdi", null, text)), card({ title: "Matches" }, body)],
  };
}
