// What a repair does: to outputs, to each pool's stake, or to metadata.

import { h } from "../dom.js";
import { ada, count, number, percent, share, shortId, sum } from "../format.js";
import { concealed } from "./metadata.js";
import {
  addressLink,
  assetLink,
  badge,
  blockLink,
  card,
  chartedPools,
  empty,
  icon,
  idLink,
  lightFractions,
  poolLabel,
  poolTint,
} from "./parts.js";

/** Further outputs wait in a closed section. */
const OUTPUTS_SHOWN = 6;

/** @param {Value} value */
export const valueOf = ({ lovelace, assets }) => [
  h("b", null, lightFractions(ada(lovelace))),
  Object.entries(assets).map(([id, quantity]) =>
    h("span.asset", null, `${number(BigInt(quantity))} `, assetLink(id)),
  ),
];

/**
 * @param {Output[]} outputs
 * @param {(output: Output) => Child} note
 */
export function outputList(outputs, note) {
  const row = (/** @type {Output} */ output) =>
    h(
      "li",
      null,
      h(
        "div.whose",
        null,
        addressLink(output.address),
        h("div.notes", null, note(output), attachments(output)),
      ),
      h("div.amount", null, valueOf(output)),
    );
  const [shown, rest] = [outputs.slice(0, OUTPUTS_SHOWN), outputs.slice(OUTPUTS_SHOWN)];
  return [
    h("ul.outputs", null, shown.map(row)),
    rest.length > 0 &&
      h(
        "details",
        null,
        h("summary", null, count(rest.length, "more output")),
        h("ul.outputs", null, rest.map(row)),
      ),
  ];
}

/**
 * A datum can decide who owns an output as much as its address does, so voters can read it.
 * @param {Output} output
 */
function attachments({ datum, datum_hash: datumHash, script_hash: script }) {
  const part = (/** @type {string} */ name, /** @type {string | null} */ hex) =>
    hex && h("details", null, h("summary", null, name), h("code", null, hex));
  return [
    datum ? part("Datum", datum) : part("Datum hash", datumHash),
    script && h("span", null, "holds script ", idLink("script", script)),
  ];
}

/**
 * @param {[title: string, body: Child]} left
 * @param {[title: string, body: Child]} right
 */
export function flow(left, right) {
  const half = (/** @type {[string, Child]} */ [title, body]) =>
    h("div", { role: "group", "aria-label": title }, h("h4", null, title), body);
  return h("div.flow", null, half(left), h("span.becomes", null, icon("arrow")), half(right));
}

/** @param {Proposal["effect"]} effect */
export const outputsCard = ({ before, after }) =>
  card(
    { title: "Outputs", aside: "The total stays the same" },
    flow(
      ["Before", outputList(before, (output) => idLink("transaction", output.id))],
      ["After", outputList(after, (output) => h("span.id", { title: output.id }, shortId(output.id)))],
    ),
  );

/** @param {Proposal["effect"]["stake"]} stake */
export function stakeCard({ epoch, forecast, together_with: others, pools }) {
  const totals = {
    before: sum(pools.map((pool) => pool.before)),
    after: sum(pools.map((pool) => pool.after)),
  };
  const changes = chartedPools(pools.map((pool) => pool.pool_id)).map(({ id, members }) => {
    const own = pools.filter((pool) => members.includes(pool.pool_id));
    const [before, after] = /** @type {const} */ (["before", "after"]).map((when) => {
      const stake = sum(own.map((pool) => pool[when]));
      const blocks = Math.round(own.reduce((blocks, pool) => blocks + pool[`blocks_${when}`], 0));
      return {
        percentage: share(stake, totals[when]),
        detail: `${ada(stake)} ${when}, for about ${count(blocks, "block")}`,
      };
    });
    return { id, before, after };
  });
  const most = Math.max(1, ...changes.flatMap(({ before, after }) => [before.percentage, after.percentage]));
  const row = (/** @type {typeof changes[0]} */ { id, before, after }) => {
    const bar = (/** @type {string} */ name, /** @type {typeof before} */ { percentage, detail }) =>
      h("i", {
        class: name,
        "--size": `${(percentage / most) * 100}%`,
        role: "img",
        "aria-label": detail,
        title: detail,
      });
    return h(
      "li.tinted",
      { key: id, ...poolTint(id) },
      poolLabel(id),
      h("div.bars", null, bar("before", before), bar("after", after)),
      h(
        "span.change",
        null,
        h("span.muted", null, percent(before.percentage)),
        h("b", null, percent(after.percentage)),
      ),
    );
  };
  const key = ["before", "after"].map((when) => h("span.key", null, h("i.swatch", { class: when }), when));
  return card(
    { title: "Stake", aside: key },
    h("ul.stake", null, changes.map(row)),
    h(
      "p.muted.small",
      null,
      `The stake that ${forecast ? "would elect" : "elects"} epoch ${epoch}`,
      others.length > 0 && [
        ", with the effect of ",
        others.map((id, at) => [at > 0 && ", ", idLink("proposal", id)]),
      ],
      ".",
    ),
  );
}

/** @param {Proposal} proposal */
export function redactionsCard({ effect, status }) {
  const content = (/** @type {typeof effect.redacts[0]} */ { tx, height, has_metadata: isHeld, erased }) => {
    if (erased)
      return empty("Its metadata is gone from this node. The transaction and its block still verify.");
    if (height === null) return empty("It does not precede the proposal, which therefore leaves it alone.");
    return isHeld ? concealed(tx) : empty("It has no metadata.");
  };
  const row = (/** @type {typeof effect.redacts[0]} */ redaction) =>
    h(
      "li",
      { key: redaction.tx },
      h(
        "div.badges",
        null,
        idLink("transaction", redaction.tx),
        redaction.height !== null && h("span.muted", null, "in ", blockLink(redaction.height)),
        redaction.erased && badge("Erased", "plain", "hidden"),
      ),
      content(redaction),
    );
  const isDue = status === "enacted" && effect.redacts.some((redaction) => redaction.has_metadata);
  const aside = isDue ? "Erased once the repair cannot be rolled back" : "No coins move";
  const copies =
    effect.copies.length > 0 &&
    h(
      "p.muted.small",
      null,
      "The same metadata stays in",
      effect.copies.map((tx) => [" ", idLink("transaction", tx)]),
      ".",
    );
  const list = h("ul.redactions", null, effect.redacts.map(row));
  return card({ title: "Metadata to erase", aside }, list, copies);
}
