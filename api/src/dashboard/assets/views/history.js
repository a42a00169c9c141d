// Stake and blocks per pool across epochs, with the epochs that began with a repair marked.

import { h } from "../dom.js";
import { ada, count, number, percent, share, shortId, sum } from "../format.js";
import { card, chartedPools, href, icon, idLink, poolLabel, poolName, poolTint, table } from "./parts.js";

/** @typedef {ReturnType<typeof chartedPools>} Groups */

/** In percent of a chart's height. */
const LABEL_GAP = 11;
/** As many as a phone has room for, once epochs have four digits. */
const MAX_AXIS_LABELS = 4;

/**
 * @param {Record<string, Lovelace | number>} amounts
 * @param {string[]} [pools] all of them unless given
 */
const total = (amounts, pools = Object.keys(amounts)) => sum(pools.map((id) => amounts[id] ?? 0));

/**
 * @param {Record<string, Lovelace>} stake
 * @param {string[]} pools
 */
const stakeShare = (stake, pools) => share(total(stake, pools), total(stake));

/** @param {Epoch[]} newestFirst */
export function historyCard(newestFirst) {
  const epochs = newestFirst.toReversed();
  const groups = chartedPools(epochs.flatMap((epoch) => Object.keys(epoch.stake)));
  const key = [
    epochs.some((epoch) => epoch.enacted.length) &&
      h("span.key.repaired", null, icon("repair"), "Repair enacted"),
    epochs.some((epoch) => epoch.unrepaired_stake) && h("span.key", null, h("i.dashes"), "Without it"),
  ];
  return card(
    { title: "Pools across epochs", aside: key },
    h("div.pair", null, stakeChart(epochs, groups), blocksChart(epochs, groups)),
    h("details", null, h("summary", null, "Show as a table"), historyTable(newestFirst, groups)),
  );
}

/**
 * @param {{ title: string, top: string, epochs: Epoch[], plot: Child, labels: Child }} parts
 */
function chart({ title, top, epochs, plot, labels }) {
  const every = Math.ceil(epochs.length / MAX_AXIS_LABELS);
  const column = (/** @type {Epoch} */ { epoch, enacted: [repair] }) => {
    const label = repair && `Repair ${shortId(repair)} was enacted on entering epoch ${epoch}`;
    return h(
      "div",
      { key: epoch, class: repair && "repaired" },
      repair && h("a", { href: href("proposal", repair), title: label, "aria-label": label }, icon("repair")),
      epoch % every === 0 && h("span", null, epoch),
    );
  };
  return h(
    "figure.chart",
    null,
    h("figcaption", null, title),
    h("div.plot", null, h("span.scale", null, top), plot, h("div.columns", null, epochs.map(column))),
    h("div.labels", null, labels),
  );
}

/**
 * Names each series beside its end, spread so that no two names meet.
 * @param {{ id: string, y: number, note: string }[]} ends
 */
function endLabels(ends) {
  const placed = ends.toSorted((a, b) => a.y - b.y);
  placed.forEach((end, at) => (end.y = Math.max(end.y, at ? placed[at - 1].y + LABEL_GAP : 0)));
  placed.forEach((end, at) => (end.y = Math.min(end.y, 100 - (placed.length - 1 - at) * LABEL_GAP)));
  return ends.map(({ id, y, note }) =>
    h(
      "span.tinted",
      { key: id, ...poolTint(id), "--at": `${y}%` },
      h("i.dot"),
      h("span.name", null, poolName(id)),
      h("b", null, note),
    ),
  );
}

/**
 * @param {Epoch[]} epochs
 * @param {Groups} groups
 */
function stakeChart(epochs, groups) {
  const stakes = epochs.flatMap(({ stake, unrepaired_stake: unrepaired }) =>
    unrepaired ? [stake, unrepaired] : [stake],
  );
  const most = Math.max(
    ...groups.flatMap(({ members }) => stakes.map((stake) => stakeShare(stake, members))),
    0,
  );
  const top = Math.min(100, Math.floor(most / 10) * 10 + 10);
  const y = (/** @type {number} */ percentage) => 100 - (percentage / top) * 100;

  const series = groups.map(({ id, members }) => {
    const shares = epochs.map(({ stake }) => stakeShare(stake, members));
    const steps = shares.map((value, at) => `${at ? "V" : "M0 "}${y(value)}H${at + 1}`).join("");
    const without = epochs.map(({ unrepaired_stake: stake }, at) =>
      stake ? `M${at} ${y(stakeShare(stake, members))}h1` : "",
    );
    const lines = h(
      "g.tinted",
      { key: id, ...poolTint(id) },
      h("path", { d: steps }),
      h("path.without", { d: without.join("") }),
    );
    return { id, lines, latest: shares.at(-1) ?? 0 };
  });
  const frame = { viewBox: `0 0 ${epochs.length} 100`, preserveAspectRatio: "none", "aria-hidden": "true" };
  return chart({
    title: "Share of stake",
    top: `${top}%`,
    epochs,
    plot: h(
      "svg.lines",
      frame,
      series.map(({ lines }) => lines),
    ),
    labels: endLabels(series.map(({ id, latest }) => ({ id, y: y(latest), note: percent(latest) }))),
  });
}

/**
 * @param {Epoch[]} epochs
 * @param {Groups} groups
 */
function blocksChart(epochs, groups) {
  const made = (/** @type {Epoch} */ epoch, /** @type {string[]} */ pools) =>
    Number(total(epoch.blocks, pools));
  const top = Math.floor(Math.max(...epochs.map((epoch) => Number(total(epoch.blocks)))) / 10) * 10 + 10;
  const stack = (/** @type {Epoch} */ epoch) =>
    groups.map(({ id, members }) => {
      const blocks = made(epoch, members);
      const title = `${poolName(id)}: ${count(blocks, "block")} in epoch ${epoch.epoch}`;
      return blocks > 0 && h("i.tinted", { ...poolTint(id), "--size": `${share(blocks, top)}%`, title });
    });
  const totals = groups.map(({ id, members }, at) => {
    const blocks = epochs.reduce((blocks, epoch) => blocks + made(epoch, members), 0);
    return { id, y: 100 - (groups.length - at) * LABEL_GAP, note: number(blocks) };
  });
  return chart({
    title: "Blocks made",
    top: number(top),
    epochs,
    plot: h(
      "div.stacks",
      { "aria-hidden": "true" },
      epochs.map((epoch) => h("div", { key: epoch.epoch }, stack(epoch))),
    ),
    labels: endLabels(totals),
  });
}

/**
 * @param {Epoch[]} epochs
 * @param {Groups} groups
 */
function historyTable(epochs, groups) {
  const row = (/** @type {Epoch} */ { epoch, stake, blocks, enacted }) => [
    epoch,
    ...groups.map(({ members }) => [
      ada(total(stake, members)),
      h("small", null, count(Number(total(blocks, members)), "block")),
    ]),
    enacted.map((id) => h("div", null, idLink("proposal", id))),
  ];
  return table(
    "Stake and blocks",
    ["Epoch", ...groups.map(({ id }) => poolLabel(id)), "Enacted"],
    epochs.map(row),
  );
}
