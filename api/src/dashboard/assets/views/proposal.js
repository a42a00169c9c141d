// One proposal: what it would do, where its poll stands, and what it cost.

import { reparo } from "../api.js";
import { h } from "../dom.js";
import { ada, shortId } from "../format.js";
import { state } from "../state.js";
import { briefingView } from "./briefing.js";
import { cascadeCard } from "./cascade.js";
import { outputsCard, redactionsCard, stakeCard } from "./effect.js";
import { timeline } from "./epoch.js";
import { eventsCard } from "./events.js";
import { forgetUnless } from "./metadata.js";
import { addressLink, badge, card, facts, heading, href, icon, idLink, stageBadge } from "./parts.js";
import { pollCard } from "./poll.js";
import { debitsCard, recoveryCard, weightCard } from "./recovery.js";

/** @import { Page } from "./parts.js" */

/**
 * Only its kind: any amount here would stand for less than the briefing says.
 * @param {Proposal} proposal
 */
export function titleOf({ kind, effect, cascade, recovery }) {
  if (kind === "redact") return "Redaction";
  if (effect.debits.length > 0) return recovery ? "Recovery" : "Debit";
  return cascade ? "Replacement of a transaction" : "Reassignment";
}

/** @param {Proposal} proposal */
export const lockBadge = ({ effect, status }) =>
  (status === "approved" || (effect.hold && ["pending", "voting"].includes(status))) &&
  effect.before.length > 0 &&
  badge("Outputs locked", "plain", "lock");

/**
 * Set apart as a quotation, so that it cannot pass for the dashboard's own words.
 * @param {Proposal} proposal
 */
export function reason({ id, reason, reason_withheld_by: redaction }) {
  if (!redaction)
    return (
      reason &&
      h(
        "figure.reason",
        null,
        h("figcaption.muted.small", null, "The proposer says"),
        h("blockquote", { dir: "auto" }, reason),
      )
    );
  const link = h("a", { href: href("transaction", id) }, "reason");
  const cause =
    redaction === id
      ? "it may quote what is redacted"
      : [idLink("proposal", redaction), " asked to redact it"];
  return h("p.muted.small", null, "Its ", link, " is withheld, as ", cause, ".");
}

/** @type {Page} */
export async function proposalPage(id) {
  /** @type {Proposal} */
  const proposal = await reparo(`proposals/${encodeURIComponent(id)}`);
  const { kind, effect, cascade, recovery, briefing } = proposal;
  forgetUnless(effect.redacts.filter((redaction) => !redaction.erased).map((redaction) => redaction.tx));
  const draw = () => [
    h(
      "div.opening",
      null,
      heading(
        `Proposal ${shortId(proposal.id)}`,
        titleOf(proposal),
        h("div.badges", null, stageBadge(proposal.status), lockBadge(proposal)),
      ),
      steps(proposal),
    ),
    card({ title: "Who loses and who gains" }, briefingView(briefing), reason(proposal)),
    h(
      "div.split",
      null,
      h(
        "div.side",
        null,
        pollCard(proposal),
        weightCard(proposal),
        kind === "reassign" && stakeCard(effect.stake),
      ),
      h(
        "div.wide",
        null,
        recovery && recoveryCard(recovery, effect),
        kind === "redact"
          ? redactionsCard(proposal)
          : (effect.debits.length ? debitsCard : outputsCard)(effect),
        cascade && cascadeCard(cascade),
        votesOverTime(proposal),
        eventsCard(proposal.id),
        depositCard(proposal),
      ),
    ),
  ];
  return { title: titleOf(proposal), draw };
}

/** @param {Proposal} proposal */
function steps({ proposed, rounds, poll, status, settled }) {
  const [opened, closed] = [rounds[0]?.epoch ?? poll.opens.epoch, poll.closes.epoch];
  const isLost = !["pending", "voting", "approved", "enacted"].includes(status);
  const reached = settled ? 3 : ({ pending: 0, voting: 1 }[/** @type {string} */ (status)] ?? 2);
  const stages = [
    ["Proposed", `Epoch ${proposed.epoch}`],
    ["Poll", opened < closed ? `Epochs ${opened}–${closed}` : `Epoch ${opened}`],
    [isLost ? "Settled" : "Enacted", `Epoch ${isLost ? closed + 1 : poll.applies.epoch}`],
  ];
  const step = (/** @type {string[]} */ [name, when], /** @type {number} */ at) =>
    h(
      "li",
      { class: at < reached && "done", "aria-current": at === reached && "step" },
      h("i", null, at < reached && icon("yes")),
      h("b", null, name),
      h("span", null, when),
    );
  return h("ol.steps", { "aria-label": "Schedule" }, stages.map(step));
}

/** @param {Proposal} proposal */
function votesOverTime({ id, rounds }) {
  const { epoch } = state.status.clock;
  const key = ["yes", "no", "abstain"].map((vote) =>
    h("span.key", null, h("span.sample", null, h("i.mark", { class: vote })), vote),
  );
  return (
    rounds.at(-1)?.epoch === epoch && card({ title: `Votes in epoch ${epoch}`, aside: key }, timeline(id))
  );
}

/** @param {Proposal} proposal */
const depositCard = ({ id, cost, refund, return_address: address }) =>
  card(
    { title: "Proposal and deposit" },
    facts([
      ["Id", h("a.id", { href: href("transaction", id) }, id)],
      ["Deposit", ada(cost.deposit)],
      ["Of which", `${ada(cost.price)} ballot place, ${ada(cost.bond)} bond, ${ada(cost.bounty)} bounty`],
      ["Returns to", addressLink(address)],
      refund !== null && ["Refund", ada(refund)],
    ]),
  );
