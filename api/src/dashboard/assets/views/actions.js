// CIP-1694 actions. They are no repairs: transactions vote on them, and they are weighed by stake.

import { reparo } from "../api.js";
import { h } from "../dom.js";
import { ada, count, percent, roughAda, share, shortId } from "../format.js";
import {
  badge,
  card,
  empty,
  epochLink,
  facts,
  heading,
  href,
  icon,
  idLink,
  poolLabel,
  table,
  voteBadge,
} from "./parts.js";

/** @import { Page } from "./parts.js" */

const ENDED_SHOWN = 3;
const ACTIONS_PER_PAGE = 100;
const BODIES = { committee: "Committee", dreps: "DReps", pools: "Pools" };
export const KINDS = {
  parameter_change: "Change parameters",
  hard_fork: "Hard fork",
  treasury_withdrawals: "Withdraw from the treasury",
  no_confidence: "No confidence",
  update_committee: "Change the committee",
  new_constitution: "New constitution",
  info: "Information",
};
/** @type {Record<Action["status"], Parameters<typeof badge>>} */
const STATUSES = {
  waiting: ["Waiting", "plain", "clock"],
  voting: ["Voting", "accent", "ballot"],
  ratified: ["Ratified", "yes", "yes"],
  enacted: ["Enacted", "yes", "yes"],
  expired: ["Expired", "plain", "abstain"],
  dropped: ["Dropped", "plain", "abstain"],
};

/**
 * For the front page: the actions that are still to be decided or enacted, and the last few others.
 * @param {Action[]} actions
 */
export function actionsCard(actions) {
  const isOpen = (/** @type {Action} */ { status }) => status === "voting" || status === "ratified";
  const shown = [...actions.filter(isOpen), ...actions.filter((one) => !isOpen(one)).slice(0, ENDED_SHOWN)];
  const aside = shown.length < actions.length && h("a", { href: href("actions", 1) }, "All actions");
  return actions.length > 0 && card({ title: "Governance actions", aside }, list(shown));
}

/** @type {Page} */
export async function actionsPage(argument) {
  /** @type {Action[]} */
  const actions = await reparo(`gov/actions?page=${encodeURIComponent(argument)}`);
  const older = actions.length === ACTIONS_PER_PAGE && href("actions", Number(argument) + 1);
  return {
    title: "Governance actions",
    draw: () => [
      heading("Governance", "All actions"),
      card(
        { title: `Page ${Number(argument)}`, aside: older && h("a", { href: older }, "Older") },
        actions.length ? list(actions) : empty("This page has none."),
      ),
    ],
  };
}

/** @type {Page} */
export async function actionPage(argument) {
  /** @type {Action} */
  const action = await reparo(`gov/actions/${encodeURIComponent(argument)}`);
  const { id, previous, anchor, votes } = action;
  const details = facts([
    ["Proposed", [idLink("transaction", id), " in ", epochLink(action.proposed_in)]],
    previous !== null && ["Follows", h("a.id", { href: href("action", previous) }, shortId(previous))],
    ["Deposit", ada(action.deposit)],
    anchor.url !== "" && ["Rationale", h("bdi", null, anchor.url)],
  ]);
  const rows = votes.map(({ body, voter, vote }) => [
    body === "pools" ? poolLabel(voter.hash) : h("span.id", { title: voter.hash }, shortId(voter.hash)),
    BODIES[body],
    voteBadge(vote),
  ]);
  return {
    title: KINDS[action.kind],
    draw: () => [
      heading(
        "Governance action",
        KINDS[action.kind],
        h("div.badges", null, badge(...STATUSES[action.status])),
      ),
      card({ title: "Action", class: "action" }, changes(action), details),
      card({ title: "Tallies", class: "action" }, standing(action)),
      card(
        { title: "Votes" },
        rows.length ? table("Votes", ["Voter", "Body", "Vote"], rows) : empty("None."),
      ),
    ],
  };
}

/** @param {Action[]} actions */
function list(actions) {
  const row = (/** @type {Action} */ action) =>
    h(
      "li.action",
      { key: action.id, "data-action": action.id },
      h(
        "div.about",
        null,
        h("h3", null, h("a", { href: href("action", action.id) }, KINDS[action.kind])),
        h(
          "div.badges",
          null,
          badge(...STATUSES[action.status]),
          h("span.id.muted", null, shortId(action.id)),
        ),
        changes(action),
      ),
      standing(action),
    );
  return h("ul.actions", null, actions.map(row));
}

/** @param {Action} action */
const changes = (action) =>
  h(
    "ul.changes",
    null,
    action.changes.map((change) => h("li", null, h("bdi", null, change))),
  );

/** @param {Action} action */
const standing = (action) =>
  h("div.about", null, action.tally?.bodies.map(meter), h("p.muted.small", null, outlook(action)));

/** @param {Count} count */
function meter({ body, yes, no, threshold, met }) {
  const [cast, [top, bottom = "1"]] = [BigInt(yes) + BigInt(no), (threshold ?? "0").split("/")];
  const [reached, needed] = [share(yes, cast), share(top, bottom)];
  const weight =
    body === "committee"
      ? `${yes} of ${count(Number(cast), "member")}`
      : `${roughAda(yes)} of ${roughAda(cast)}`;
  return h(
    "div.body",
    { class: met ? "yes" : "plain", "data-body": body },
    h("b", null, icon(met ? "yes" : "clock"), BODIES[body]),
    h(
      "span",
      null,
      `${percent(reached)} yes (${weight}), ${threshold ? `${percent(needed)} needed` : "no threshold"}`,
    ),
    h("div.gauge", { "--at": threshold && `${needed}%` }, h("i", { "--size": `${reached}%` })),
  );
}

/** @param {Action} action */
function outlook({ status, tally, expires_after: last, ends_in: ends }) {
  switch (status) {
    case "waiting":
      return "It is waiting for a block.";
    case "voting":
      return tally?.passing ? "It has the votes to be ratified." : `It takes votes through epoch ${last}.`;
    case "ratified":
      return `It takes effect on entering epoch ${ends}.`;
    case "enacted":
      return `It took effect on entering epoch ${ends}.`;
    case "expired":
      return `It was not ratified by the end of epoch ${last}.`;
    case "dropped":
      return "The action that it follows expired, or another took its place.";
  }
}
