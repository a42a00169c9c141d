// A proposal's tally against the bar, and this pool's vote.

import { h } from "../dom.js";
import { duration, number, roughAda, sentence, share } from "../format.js";
import { cast, operator, unlock } from "../operator.js";
import { millisUntil } from "../state.js";
import { VOTE_LABELS, blockLink, card, gauge, icon, inPoolOrder, poolLabel, table } from "./parts.js";

/** @param {Proposal} proposal */
const isUndecided = ({ status }) => status === "pending" || status === "voting";

/** @param {Proposal} proposal */
export function tally({ rounds, poll }) {
  const { blocks, yes, no, needed, running } = rounds.at(-1) ?? {
    blocks: 0,
    yes: 0,
    no: 0,
    needed: poll.needed,
    running: true,
  };
  const scale = Math.max(poll.expected_blocks, blocks, needed);
  const meter = (/** @type {"yes" | "no"} */ vote, /** @type {number} */ votes) =>
    h(
      "div.meter",
      { class: vote },
      h("span", null, icon(vote), VOTE_LABELS[vote]),
      gauge(share(votes, scale)),
      h("b", { "data-tally": vote }, number(votes)),
    );
  return h(
    "div.tally",
    { "--at": `${share(needed, scale)}%` },
    h(
      "div.bar",
      null,
      h("span", null, running ? `Bar so far: ${number(needed)}` : `${number(needed)} needed`),
    ),
    meter("yes", yes),
    meter("no", no),
  );
}

/**
 * Where the proposal stands, and what comes next.
 * @param {Proposal} proposal
 */
export function outlook({ status, rounds, poll, briefing }) {
  const until = (/** @type {Moment} */ moment) => duration(millisUntil(moment.slot));
  const round = rounds.at(-1);
  const forecast = briefing.outlook ? `${sentence(briefing.outlook.text)} ` : "";
  const next = (/** @type {string} */ deed, /** @type {Moment} */ moment) =>
    millisUntil(moment.slot) > 0 ? `${deed} in ${until(moment)}.` : "";
  switch (status) {
    case "pending":
      return forecast + next("The poll opens", poll.opens);
    case "voting":
      if (!round?.running) return `${interim(rounds, poll.rounds)} ${next("The next opens", poll.opens)}`;
      return forecast + next("The poll closes", poll.closes);
    case "approved":
      return `It won, and takes effect in ${until(poll.applies)}.`;
    case "enacted":
      return `It won, and took effect on entering epoch ${poll.applies.epoch}.`;
    case "vetoed":
      return "The no votes reached the bar, so the deposit is forfeit.";
    case "lapsed":
      return round?.void
        ? "Three of its polls were void, so it lapsed at no cost."
        : "Too few blocks voted yes.";
    case "stale":
      return "It won, but an output that it takes was spent or taken by an earlier repair.";
    case "over_limit":
      return "It won, but the epoch’s repairs would have moved more ada than the policy allows.";
  }
}

/**
 * A void poll is no round.
 * @param {Round[]} rounds
 */
const counted = (rounds) => rounds.filter((round) => !round.void).length;

/**
 * Why it is still open after a poll.
 * @param {Round[]} rounds
 * @param {number} needed
 */
function interim(rounds, needed) {
  if (rounds.at(-1)?.void) return "So few blocks were made that the poll is void, which costs nothing.";
  if (counted(rounds) < needed) return `It won round ${counted(rounds)} of ${needed}.`;
  return "It won, but earlier repairs move as much as one epoch may, so it needs another poll.";
}

/** @param {Proposal} proposal */
export function pollCard(proposal) {
  const { rounds, poll } = proposal;
  const round = rounds.at(-1);
  const counts = (/** @type {Tally} */ { blocks, yes, no }) =>
    [yes, no, blocks - yes - no].map((votes) => h("span", { class: !votes && "muted" }, number(votes)));
  const byPool = Object.entries(round?.pools ?? {}).sort(([a], [b]) => inPoolOrder(a, b));
  const columns = Object.values(VOTE_LABELS);
  const earlier = rounds
    .slice(0, -1)
    .map((round) => [`Epoch ${round.epoch}${round.void ? ", void" : ""}`, ...counts(round)]);
  return card(
    {
      title:
        poll.rounds > 1
          ? `Poll, round ${Math.min(poll.rounds, counted(rounds.slice(0, -1)) + 1)} of ${poll.rounds}`
          : "Poll",
      aside: `Over ${poll.threshold} of blocks wins`,
    },
    tally(proposal),
    h("p.muted.small", null, outlook(proposal)),
    byPool.length > 0 &&
      table(
        "Votes by pool",
        ["Pool", ...columns],
        byPool.map(([id, votes]) => [poolLabel(id), ...counts(votes)]),
      ),
    earlier.length > 0 && table("Earlier rounds", ["Earlier", ...columns], earlier),
    ownVote(proposal),
  );
}

/** @param {Proposal} proposal */
export function ownVote(proposal) {
  const { id, own } = proposal;
  if (!isUndecided(proposal)) return null;
  if (!own) return h("div.vote", null, h("p.muted.small", null, "This node is a relay, so it has no vote."));

  const button = (/** @type {Vote} */ vote) =>
    h(
      "button",
      {
        type: "button",
        class: vote,
        "aria-pressed": String(own.vote === vote),
        disabled: !operator.token || !own.counts,
        onclick: () => cast(id, vote),
      },
      icon(vote),
      VOTE_LABELS[vote],
    );
  const outcome = operator.outcomes.get(id);
  const source = { operator: "", rule: `By standing rule ${own.rule}`, default: "Not chosen yet" }[
    own.source
  ];
  return h(
    "div.vote",
    null,
    h(
      "header",
      null,
      h("h4", null, "This pool’s vote"),
      h("span.muted.small", { role: "status" }, outcome && !outcome.failed ? outcome.text : source),
    ),
    h(
      "div.choices",
      { role: "group", "aria-label": "This pool’s vote" },
      button("yes"),
      button("no"),
      button("abstain"),
    ),
    h("p.problem.small", { role: "alert" }, outcome?.failed && outcome.text),
    !own.counts && h("p.problem.small", null, "A vote of this pool cannot count."),
    own.carried_in !== null && h("p.muted.small", null, "First carried in ", blockLink(own.carried_in), "."),
    interest(own),
    !operator.token && own.counts && tokenForm(),
  );
}

/** @param {NonNullable<Proposal["own"]>} own */
function interest(own) {
  const change = BigInt(own.stake_after) - BigInt(own.stake_before);
  const effect = change < 0n ? `take ${roughAda(-change)} from` : `add ${roughAda(change)} to`;
  return change !== 0n && h("p.muted.small", null, `It would ${effect} this pool’s stake.`);
}

function tokenForm() {
  /** @param {Event} event */
  async function onsubmit(event) {
    event.preventDefault();
    const form = /** @type {HTMLFormElement} */ (event.target);
    const vote = form.closest(".vote");
    await unlock(String(new FormData(form).get("token")));
    // The form has gone, so the focus goes to the choice that stands, where Enter changes nothing.
    if (operator.token)
      /** @type {HTMLElement | null | undefined} */ (vote?.querySelector("[aria-pressed=true]"))?.focus();
  }
  const input = h("input", {
    name: "token",
    type: "password",
    autocomplete: "off",
    required: true,
    "aria-label": "Operator’s token",
  });
  return [
    h(
      "details.unlock",
      null,
      h("summary", null, icon("lock"), "Unlock voting"),
      h(
        "p.muted.small",
        null,
        "Paste the contents of ",
        h("code", null, "operator.token"),
        " from this node’s data folder.",
      ),
      h("form", { onsubmit }, input, h("button", null, "Unlock")),
    ),
    h("p.problem.small", { role: "alert" }, operator.problem),
  ];
}
