// Small pieces that several pages share. Whatever has a colour also has a word or a shape.

import { h } from "../dom.js";
import { assetName, number, shortAddress, shortId } from "../format.js";
import { epochOf, state } from "../state.js";

/** @typedef {{ title: string, draw: () => Child }} Drawing */
/** @typedef {(argument: string) => Promise<Drawing>} Page loads its data, and says how to draw it */

/** Hues that differ from each other, and from the green and red of a vote. */
const POOL_HUES = [258, 68, 315, 205, 350, 110, 288, 42];
/** For pools that join later, clear of the first three. */
const LATER_HUES = { first: 100, count: 125 };
/** Charts lump the smaller pools together beyond this many. */
const MAX_CHARTED_POOLS = 7;
export const OTHER_POOLS = "others";

const ICONS = {
  yes: "M3 8.5l3.2 3.2L13 4.8",
  no: "M4 4l8 8M12 4l-8 8",
  abstain: "M4 8h8",
  clock: "M8 4.8V8l2.2 1.4M14 8A6 6 0 112 8a6 6 0 0112 0",
  ballot: "M3.5 13V8M8 13V3M12.5 13V6",
  repair: "M8 2l6 6-6 6-6-6z",
  arrow: "M2.5 8h11M9.5 4l4 4-4 4",
  lock: "M3.5 7.5h9v6h-9zM5.5 7.5V5a2.5 2.5 0 015 0v2.5",
  unlock: "M3.5 7.5h9v6h-9zM5.5 7.5V5a2.5 2.5 0 014.8-1",
  hidden: "M2.5 13.5l11-11M1.5 8C3 5.3 5.2 4 8 4s5 1.3 6.5 4C13 10.7 10.8 12 8 12S3 10.7 1.5 8",
  search: "M10.5 10.5L14 14M11.5 7a4.5 4.5 0 11-9 0 4.5 4.5 0 019 0",
  warning: "M8 6.5v3M8 11.5v.1M8 2l6.5 11.5h-13z",
};

/** @type {Record<Stage, [label: string, tone: string, icon: keyof ICONS]>} */
const STAGES = {
  pending: ["Pending", "plain", "clock"],
  voting: ["Voting", "accent", "ballot"],
  approved: ["Approved", "yes", "yes"],
  enacted: ["Enacted", "yes", "repair"],
  vetoed: ["Vetoed", "no", "no"],
  lapsed: ["Lapsed", "plain", "abstain"],
  stale: ["Stale", "plain", "abstain"],
  over_limit: ["Over the limit", "plain", "warning"],
};

export const VOTE_LABELS = { yes: "Yes", no: "No", abstain: "Abstain" };

/** @param {keyof ICONS} name */
export const icon = (name) =>
  h("svg.icon", { viewBox: "0 0 16 16", "aria-hidden": "true" }, h("path", { d: ICONS[name] }));

/**
 * @param {string} label
 * @param {string} tone
 * @param {keyof ICONS} [symbol]
 */
export const badge = (label, tone, symbol) => h("span.badge", { class: tone }, symbol && icon(symbol), label);

/**
 * Sets the fractions of amounts in a lighter face, so that the eye finds the whole ada.
 * @param {string} text
 */
export const lightFractions = (text) =>
  text.split(/(\.\d+)/).map((part, at) => (at % 2 ? h("span.fraction", null, part) : part));

/** @param {Stage} stage */
export const stageName = (stage) => STAGES[stage][0];

/** @param {Stage} stage */
export const stageBadge = (stage) => badge(...STAGES[stage]);

/**
 * @param {Vote} vote
 * @param {number} [times]
 */
export const voteBadge = (vote, times) =>
  badge(times ? `${number(times)} ${vote}` : VOTE_LABELS[vote], vote === "abstain" ? "plain" : vote, vote);

/**
 * Every link is to a page of the dashboard, so no text from the chain can choose where one leads.
 * @param {string} page
 * @param {string | number} argument
 */
export const href = (page, argument) => `#/${page}/${encodeURIComponent(argument)}`;

/**
 * @param {"block" | "transaction" | "proposal" | "script"} page
 * @param {string} id a hash, or an output's `txid#index`
 */
export const idLink = (page, id) => h("a.id", { href: href(page, id.split("#")[0]), title: id }, shortId(id));

/** @param {string} address */
export const addressLink = (address) =>
  h("a.id", { href: href("address", address), title: address }, shortAddress(address));

/** @param {string} address */
export const accountLink = (address) =>
  h("a.id", { href: href("account", address), title: address }, shortAddress(address));

/**
 * Any policy can mint under any name, so the name never stands alone.
 * @param {string} id `policy.name`
 */
export function assetLabel(id) {
  const [policy, name] = id.split(".");
  return [h("bdi", null, assetName(name)), h("span.muted", null, ` (${shortId(policy)})`)];
}

/** @param {string} id `policy.name` */
export const assetLink = (id) =>
  h("a", { href: href("asset", id.replace(".", "")), title: id }, assetLabel(id));

/** @param {string} quantity */
export const quantityOf = (quantity) => h("span.end", null, number(BigInt(quantity)));

/** @param {number} epoch */
export const epochLink = (epoch) => h("a", { href: href("epoch", epoch) }, `epoch ${number(epoch)}`);

/** @param {number} slot */
export const timeOf = (slot) =>
  new Date(state.chain.start_millis + slot * state.chain.slot_millis).toLocaleString(undefined, {
    dateStyle: "medium",
    timeStyle: "medium",
  });

/** @param {number} slot */
export const when = (slot) => [`${timeOf(slot)}, in slot ${number(slot)} of `, epochLink(epochOf(slot))];

/** @param {number} height */
export const blockLink = (height) => h("a", { href: href("block", height) }, `block ${height}`);

/**
 * Anyone can register a pool under any name, so only those of genesis go by the name alone.
 * @param {string} id
 */
export function poolName(id) {
  if (id === OTHER_POOLS) return "Others";
  const pool = state.pools.find((pool) => pool.id === id);
  if (!pool?.name) return shortId(id);
  return pool.genesis_index === null ? `${id.slice(0, 4)} ${pool.name}` : pool.name;
}

/**
 * The same on every node and at every time. Put it on an element of class `tinted`.
 * @param {string} id
 * @returns {Props}
 */
export function poolTint(id) {
  if (id === OTHER_POOLS) return { "--chroma": 0, "--hue": 0 };
  const index = state.pools.find((pool) => pool.id === id)?.genesis_index ?? POOL_HUES.length;
  return {
    "--hue": POOL_HUES[index] ?? LATER_HUES.first + (parseInt(id.slice(0, 6), 16) % LATER_HUES.count),
  };
}

/** @param {string} id */
export function poolLabel(id) {
  const link = id !== OTHER_POOLS && { href: href("pool", id), title: id };
  const name = h(link ? "a.name" : "span.name", link || null, poolName(id));
  return h(
    "span.pool.tinted",
    poolTint(id),
    h("i.dot"),
    name,
    id === state.status.pool_id && h("small", null, "you"),
  );
}

/**
 * The pools that a chart tells apart, in an order that holds when stake moves, and then the rest as one.
 * @param {string[]} ids
 */
export function chartedPools(ids) {
  const [all, byStake] = [[...new Set(ids)], state.pools.map((pool) => pool.id)];
  const rank = (/** @type {string} */ id) =>
    id === state.status.pool_id ? -1 : [...byStake, id].indexOf(id);
  const own = all.sort((a, b) => rank(a) - rank(b)).slice(0, MAX_CHARTED_POOLS);
  const groups = own.sort(inPoolOrder).map((id) => ({ id, members: [id] }));
  const rest = all.slice(MAX_CHARTED_POOLS);
  return rest.length ? [...groups, { id: OTHER_POOLS, members: rest }] : groups;
}

/**
 * @param {string} a
 * @param {string} b
 */
export function inPoolOrder(a, b) {
  const place = (/** @type {string} */ id) =>
    state.pools.find((pool) => pool.id === id)?.genesis_index ?? Infinity;
  return place(a) - place(b) || a.localeCompare(b);
}

/**
 * @param {{ title: string, aside?: Child, class?: string }} head
 * @param {Child[]} body
 */
export const card = ({ title, aside, class: extra }, ...body) =>
  h(
    "section.card",
    { class: extra, "aria-label": title },
    h("header", null, h("h2", null, title), aside && h("div.aside", null, aside)),
    body,
  );

/**
 * @param {string} kind
 * @param {Child} title
 * @param {Child[]} rest
 */
export const heading = (kind, title, ...rest) =>
  h("header.heading", null, h("p.muted.small", null, kind), h("h1", null, title), rest);

/** @param {([term: string, value: Child] | false | null)[]} rows */
export const facts = (rows) =>
  h(
    "dl.facts",
    null,
    rows.map((row) => row && h("div", null, h("dt", null, row[0]), h("dd", null, row[1]))),
  );

/** @param {Record<string, Child>} figures by name */
export const stats = (figures) =>
  h(
    "dl.stats",
    null,
    Object.entries(figures).map(([name, value]) =>
      h(
        "div",
        null,
        h("dt", null, name),
        h("dd", { "data-figure": name }, typeof value === "string" ? lightFractions(value) : value),
      ),
    ),
  );

/** @param {Child[][]} items */
export const rows = (items) =>
  h(
    "ul.rows",
    null,
    items.map((item) => h("li", null, item)),
  );

/**
 * Two columns of cards, or one on a narrow screen.
 * @param {Child} left
 * @param {Child} right
 */
export const duo = (left, right) =>
  h("div.duo", null, h("div.stack", null, left), h("div.stack", null, right));

/** @param {number} percentage */
export const gauge = (percentage) => h("div.gauge", null, h("i", { "--size": `${percentage}%` }));

/**
 * Every column after the first holds figures.
 * @param {string} label
 * @param {Child[]} columns
 * @param {Child[][]} items
 */
export function table(label, columns, items) {
  const head = h(
    "tr",
    null,
    columns.map((column) => h("th", { scope: "col" }, column)),
  );
  const row = (/** @type {Child[]} */ [first, ...cells]) =>
    h(
      "tr",
      null,
      h("th", { scope: "row" }, first),
      cells.map((cell) => h("td", null, cell)),
    );
  return h(
    "div.scroller",
    null,
    h("table", { "aria-label": label }, h("thead", null, head), h("tbody", null, items.map(row))),
  );
}

/**
 * @param {string} tone
 * @param {keyof ICONS} symbol
 * @param {Child[]} text
 */
export const notice = (tone, symbol, ...text) =>
  h("p.notice", { class: tone }, icon(symbol), h("span", null, text));

/** @param {Child[]} text */
export const empty = (...text) => h("p.empty", null, text);
