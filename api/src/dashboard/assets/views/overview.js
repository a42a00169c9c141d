// The front page, and the list of all proposals.

import { reparo } from "../api.js";
import { h } from "../dom.js";
import { count, shortId } from "../format.js";
import { operator } from "../operator.js";
import { latestProposals, state } from "../state.js";
import { actionsCard } from "./actions.js";
import { briefingView } from "./briefing.js";
import { epochCard, recentBlocks } from "./epoch.js";
import { eventsCard } from "./events.js";
import { historyCard } from "./history.js";
import { card, empty, heading, href, stageBadge } from "./parts.js";
import { outlook, ownVote, tally } from "./poll.js";
import { lockBadge, reason, titleOf } from "./proposal.js";

/** @import { Page } from "./parts.js" */

const CHARTED_EPOCHS = 16;
const SETTLED_SHOWN = 5;
const PROPOSALS_PER_PAGE = 100;

/** @type {Page} */
export async function overviewPage() {
  /** @type {[Proposal[], Epoch[], Action[]]} */
  const [proposals, epochs, actions] = await Promise.all([
    latestProposals(),
    reparo(`epochs?count=${CHARTED_EPOCHS}`),
    reparo("gov/actions"),
  ]);
  const settled = proposals.filter((proposal) => proposal.settled).reverse();
  const all = settled.length > SETTLED_SHOWN && h("a", { href: href("proposals", 1) }, "All proposals");
  return {
    title: "",
    draw: () => [
      epochCard(),
      recentBlocks(),
      openProposals(proposals.filter((proposal) => !proposal.settled)),
      eventsCard(),
      actionsCard(actions),
      historyCard(epochs),
      settled.length > 0 &&
        card({ title: "Settled proposals", aside: all }, list(settled.slice(0, SETTLED_SHOWN))),
    ],
  };
}

/** @type {Page} */
export async function proposalsPage(argument) {
  /** @type {Proposal[]} */
  const proposals = await reparo(`proposals?page=${encodeURIComponent(argument)}`);
  const page = Number(argument);
  const turns = [
    page > 1 && h("a", { href: href("proposals", page - 1) }, "Newer"),
    proposals.length === PROPOSALS_PER_PAGE && h("a", { href: href("proposals", page + 1) }, "Older"),
  ];
  const body = () => (proposals.length ? list(proposals.toReversed()) : empty("This page has none."));
  return {
    title: "Proposals",
    draw: () => [heading("Repairs", "All proposals"), card({ title: `Page ${page}`, aside: turns }, body())],
  };
}

/** @param {Proposal[]} proposals */
function openProposals(proposals) {
  const aside = proposals.length ? count(proposals.length, "proposal") : operator.problem;
  const body = proposals.length ? h("ul.ballot", null, proposals.map(openProposal)) : noProposals();
  return card({ title: "Open proposals", aside }, body);
}

function noProposals() {
  const from = state.chain.repairs_from;
  if (from === null) return empty("This chain has no repair policy, so nothing can be proposed.");
  if (from > state.status.clock.epoch) return empty(`Repairs can be proposed from epoch ${from}.`);
  return empty(
    "Nothing is waiting for a vote. ",
    h("code", null, "reparo repair propose"),
    " opens a proposal.",
  );
}

/** @param {Proposal} proposal */
const openProposal = (proposal) =>
  h(
    "li",
    { key: proposal.id, "data-proposal": proposal.id },
    h(
      "header",
      null,
      h("h3", null, h("a", { href: href("proposal", proposal.id) }, titleOf(proposal))),
      h(
        "div.badges",
        null,
        h("span.id.muted", null, shortId(proposal.id)),
        lockBadge(proposal),
        stageBadge(proposal.status),
      ),
    ),
    briefingView(proposal.briefing),
    reason(proposal),
    h("div", null, tally(proposal), h("p.muted.small", null, outlook(proposal))),
    ownVote(proposal),
  );

/** @param {Proposal[]} proposals */
function list(proposals) {
  const row = (/** @type {Proposal} */ proposal) => {
    const last = proposal.rounds.at(-1);
    return h(
      "li",
      { key: proposal.id },
      h("a.grow", { href: href("proposal", proposal.id) }, proposal.briefing.summary),
      h("span.id.muted", null, shortId(proposal.id)),
      last && h("span.muted", null, `${last.yes} yes, ${last.no} no in epoch ${last.epoch}`),
      stageBadge(proposal.status),
    );
  };
  return h("ul.rows", null, proposals.map(row));
}
