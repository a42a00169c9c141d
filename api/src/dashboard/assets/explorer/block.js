// A block: its header, its votes and its transactions.

import { reparo } from "../api.js";
import { h } from "../dom.js";
import { number } from "../format.js";
import { state } from "../state.js";
import {
  badge,
  blockLink,
  card,
  empty,
  facts,
  heading,
  href,
  poolLabel,
  voteBadge,
  when,
} from "../views/parts.js";

/** @import { Page } from "../views/parts.js" */

/** @type {Page} */
export async function blockPage(name) {
  /** @type {WholeBlock} */
  const block = await reparo(`blocks/${encodeURIComponent(name)}`);
  const title = `Block ${number(block.height)}`;
  const tx = (/** @type {WholeBlock["txs"][0]} */ { id, erased_by: redaction }) =>
    h(
      "li",
      null,
      h("a.id.grow", { href: href("transaction", id) }, id),
      redaction && h("a", { href: href("proposal", redaction) }, badge("Metadata erased", "warn", "hidden")),
    );
  const vote = (/** @type {Block["votes"][0]} */ { proposal, vote }) =>
    h("li", null, h("a.id.grow", { href: href("proposal", proposal) }, proposal), voteBadge(vote));
  const badges = [
    block.settled ? badge("Final", "yes", "yes") : badge("May still be rolled back", "plain", "clock"),
    block.erased_count > 0 && badge("Redacted", "warn", "hidden"),
  ];
  const draw = () => [
    heading("Block", title, h("div.badges", null, badges)),
    card(
      {
        title: "Header",
        aside: block.height < state.status.tip.height && ["Next: ", blockLink(block.height + 1)],
      },
      facts([
        ["Hash", h("span.id", null, block.hash)],
        ["Made by", poolLabel(block.pool_id)],
        ["Time", when(block.slot)],
        ["Follows", block.previous ? blockLink(block.height - 1) : "Genesis"],
      ]),
    ),
    block.votes.length > 0 && card({ title: "Votes" }, h("ul.rows", null, block.votes.map(vote))),
    card(
      { title: "Transactions" },
      block.txs.length ? h("ul.rows", null, block.txs.map(tx)) : empty("It holds none."),
    ),
  ];
  return { title, draw };
}
