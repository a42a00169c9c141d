// What a transaction does beside moving value: mints, certificates, withdrawals, governance and script runs.

import { h } from "../dom.js";
import { ada, number, percent, share, shortId, signed } from "../format.js";
import {
  accountLink,
  assetLink,
  badge,
  card,
  epochLink,
  gauge,
  href,
  idLink,
  poolLabel,
  rows,
  voteBadge,
} from "../views/parts.js";

/** @type {Record<Certificate["kind"], string>} */
const CERTIFICATES = {
  registration: "Registers a stake account",
  deregistration: "Closes a stake account",
  delegation: "Delegates",
  pool_registration: "Registers or updates a pool",
  pool_retirement: "Retires a pool",
  drep_registration: "Registers a DRep",
  drep_retirement: "Retires a DRep",
  drep_update: "Updates a DRep",
  committee_authorization: "Authorises a committee key",
  committee_resignation: "Resigns from the committee",
};
/** What a redeemer's index counts. */
export const PURPOSES = {
  spend: "Input",
  mint: "Policy",
  cert: "Certificate",
  reward: "Withdrawal",
  vote: "Voter",
  propose: "Action",
};

/** @param {Deeds} deeds */
export function deedCards({ mint, certificates, withdrawals, actions, votes }) {
  const change = (/** @type {[string, string]} */ [id, quantity]) => [
    quantity.startsWith("-") ? badge("Burned", "warn") : badge("Minted", "yes"),
    assetLink(id),
    h("b.end", null, signed(quantity)),
  ];
  const actionLink = (/** @type {string} */ id) => h("a.id", { href: href("action", id) }, shortId(id));
  /** @type {[string, Child[][]][]} */
  const lists = [
    ["Mints and burns", Object.entries(mint).map(change)],
    ["Certificates", certificates.map(certificate)],
    [
      "Withdrawals",
      Object.entries(withdrawals).map(([account, amount]) => [
        accountLink(account),
        h("b.end", null, ada(amount)),
      ]),
    ],
    [
      "Governance",
      [
        ...actions.map((id) => [h("span", null, "Proposes ", actionLink(id))]),
        ...votes.map(({ action, vote }) => [
          h("span.grow", null, "Votes on ", actionLink(action)),
          voteBadge(vote),
        ]),
      ],
    ],
  ];
  return lists.map(([title, items]) => items.length > 0 && card({ title }, rows(items)));
}

/** @param {Certificate} certificate */
function certificate({ kind, account, pool, drep, member, deposit, epoch }) {
  const part = (/** @type {string} */ name, /** @type {Child} */ value) =>
    h("span.part", null, h("span.muted", null, name), value);
  const key = (/** @type {string} */ hash) => h("span.id", { title: hash }, shortId(hash));
  const standing = new Map([
    ["abstain", "always abstain"],
    ["no_confidence", "always no confidence"],
  ]);
  return [
    h("b.grow", null, CERTIFICATES[kind]),
    account && accountLink(account),
    pool && part(account ? "stake to" : "pool", poolLabel(pool)),
    drep && part(account ? "votes to" : "DRep", standing.get(drep) ?? key(drep)),
    member && part("member", key(member)),
    epoch !== null && part("on entering", epochLink(epoch)),
    deposit &&
      part(
        kind.endsWith("deregistration") || kind === "drep_retirement" ? "refund" : "deposit",
        ada(deposit),
      ),
  ];
}

/**
 * Each budget is drawn against the most that one transaction may use.
 * @param {Redeemer[]} redeemers
 * @param {ProtocolParameters} parameters
 */
export function redeemersCard(redeemers, { max_tx_ex_mem: memory, max_tx_ex_steps: steps }) {
  const budget = (/** @type {string} */ name, /** @type {string} */ used, /** @type {string} */ most) =>
    h(
      "div.budget",
      { "data-budget": name },
      h("span", null, h("span.muted", null, `${name} `), number(BigInt(used))),
      h("span.muted", null, percent(share(used, most))),
      gauge(share(used, most)),
    );
  const row = (/** @type {Redeemer} */ redeemer) =>
    h(
      "li",
      null,
      h(
        "div",
        null,
        h("b", null, `${PURPOSES[redeemer.purpose]} ${redeemer.tx_index}`),
        redeemer.script_hash && h("div.muted.small", null, "runs ", idLink("script", redeemer.script_hash)),
      ),
      budget("Memory", redeemer.unit_mem, memory),
      budget("Steps", redeemer.unit_steps, steps),
      h("b.cost", null, redeemer.fee && ada(redeemer.fee)),
    );
  return card(
    { title: "Redeemers", aside: "Budgets, against a transaction’s limit" },
    h("ul.redeemers", null, redeemers.map(row)),
  );
}
