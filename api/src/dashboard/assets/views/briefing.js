// What a voter reads first: who loses, who gains, and every warning. The node words all of it.

import { h } from "../dom.js";
import { number } from "../format.js";
import { flow } from "./effect.js";
import { addressLink, idLink, notice } from "./parts.js";

/** The smaller parties wait in a closed section. */
const PARTIES_SHOWN = 6;
/** These mean that a yes does not do what it seems to. The others are things to weigh. */
const GRAVE = ["payee_not_robbed", "claim_mismatch", "target_spent", "poll_closed", "pool_cannot_vote"];

/** @param {Briefing} briefing */
export const briefingView = ({ losers, gainers, changes, warnings }) =>
  h(
    "div.briefing",
    null,
    losers.length + gainers.length > 0
      ? flow(["Loses", parties(losers, "loses", "−")], ["Gains", parties(gainers, "gets", "+")])
      : h("p", null, "Nobody loses or gains any ada or token."),
    changes.map(change),
    warnings.length > 0 &&
      h("div.warnings", { role: "list", "aria-label": "Warnings" }, warnings.map(warning)),
  );

/**
 * @param {Party[]} all
 * @param {string} tone
 * @param {string} sign
 */
function parties(all, tone, sign) {
  const row = (/** @type {Party} */ { address, name, amounts }) =>
    h(
      "li",
      { key: address },
      h("div.whose", null, name !== null && h("b.name", null, name), addressLink(address)),
      h(
        "div.amount",
        { class: tone },
        amounts.map((amount) => h("b", null, sign, h("bdi", null, lightDetails(amount)))),
      ),
    );
  const rest = all.slice(PARTIES_SHOWN);
  return [
    all.length ? h("ul.outputs", null, all.slice(0, PARTIES_SHOWN).map(row)) : h("p.empty", null, "Nobody"),
    rest.length > 0 &&
      h(
        "details",
        null,
        h("summary", null, `${number(rest.length)} more`),
        h("ul.outputs", null, rest.map(row)),
      ),
  ];
}

/**
 * Sets a fraction of ada, or a token's policy, in a lighter face.
 * @param {string} amount
 */
const lightDetails = (amount) =>
  amount
    .split(/(\.\d+(?= ada$)| \(policy \w+\)$)/)
    .map((part, at) => (at % 2 ? h("span.fraction", null, part) : part));

/** @param {Change} change */
const change = ({ text, before, after }) =>
  h(
    "div.alteration",
    null,
    h("p", null, text),
    before !== null && h("p.loses", null, h("span", null, "Before"), h("code", null, before)),
    after !== null && h("p.gets", null, h("span", null, "After"), h("code", null, after)),
  );

/** @param {Warning} warning */
const warning = ({ code, text, proposal }) =>
  h(
    "div",
    { role: "listitem", "data-warning": code },
    notice(
      GRAVE.includes(code) ? "no" : "warn",
      "warning",
      text,
      proposal && [" See ", idLink("proposal", proposal), "."],
    ),
  );
