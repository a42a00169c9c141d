// What the node has announced to its operator, newest first.

import { h } from "../dom.js";
import { state } from "../state.js";
import { badge, card, href } from "./parts.js";

const SHOWN = 6;
/** @type {Record<Announcement["kind"], Parameters<typeof badge>>} */
const KINDS = {
  proposed: ["Proposed", "plain", "clock"],
  poll_opened: ["Poll opened", "accent", "ballot"],
  vote_due: ["Vote due", "warn", "warning"],
  vote_carried: ["Vote carried", "accent", "yes"],
  verdict: ["Verdict", "accent", "ballot"],
  settled: ["Settled", "plain", "repair"],
  taken_back: ["Taken back", "no", "no"],
};

/** @param {string} [proposal] all of them unless given */
export function eventsCard(proposal) {
  const events = state.events.filter((event) => !proposal || event.proposal === proposal).reverse();
  const undone = new Set(events.map((event) => event.takes_back));
  const row = (/** @type {Announcement} */ { seq, kind, text, time, proposal: id }) =>
    h(
      "li",
      { key: seq, "data-event": kind },
      h("span.kind", null, badge(...KINDS[kind])),
      h(
        proposal ? "span.grow" : "a.grow",
        { href: !proposal && href("proposal", id), title: text },
        undone.has(seq) ? h("s", null, text) : text,
      ),
      h("span.muted.small", null, new Date(time).toLocaleTimeString()),
    );
  const earlier = events.slice(SHOWN);
  return (
    events.length > 0 &&
    card(
      { title: "Announcements", class: "events" },
      h("ul.rows", null, events.slice(0, SHOWN).map(row)),
      earlier.length > 0 &&
        h("details", null, h("summary", null, "Earlier"), h("ul.rows", null, earlier.map(row))),
    )
  );
}
