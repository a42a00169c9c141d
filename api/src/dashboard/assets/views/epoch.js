// The epoch as a timeline with a lane for each pool, and the latest blocks with their votes.

import { h } from "../dom.js";
import { count, duration, number, share, shortId } from "../format.js";
import { millisUntil, state } from "../state.js";
import {
  VOTE_LABELS,
  card,
  chartedPools,
  empty,
  href,
  icon,
  poolLabel,
  poolName,
  poolTint,
} from "./parts.js";

const RECENT_BLOCKS = 12;

function currentEpoch() {
  const { epoch, slot } = state.status.clock;
  const first = epoch * state.chain.epoch_slots;
  return { epoch, slot, first, close: first + state.chain.poll_slots, end: first + state.chain.epoch_slots };
}

export function epochCard() {
  const { epoch, slot, close, end } = currentEpoch();
  const { peers, mempool } = state.status;
  const next =
    slot < close
      ? `The poll closes in ${duration(millisUntil(close))}`
      : `Epoch ${epoch + 1} begins in ${duration(millisUntil(end))}`;
  const figures = { Height: state.blocks[0]?.height ?? 0, Slot: slot, Peers: peers, Mempool: mempool.txs };
  const figure = (/** @type {[string, number]} */ [name, value]) =>
    h("div", null, h("dt", null, name), h("dd", { "data-figure": name }, number(value)));
  return h(
    "section.card.epoch",
    { "aria-label": "This epoch" },
    h(
      "header",
      null,
      h("div", null, h("h1", null, `Epoch ${number(epoch)}`), h("p.muted", null, next)),
      h("dl.figures", null, Object.entries(figures).map(figure)),
    ),
    timeline(),
  );
}

/**
 * Each block is a mark at its slot. For one proposal, a yes rises from the lane and a no hangs from it.
 * @param {string} [proposal]
 */
export function timeline(proposal) {
  const { epoch, slot, first, close } = currentEpoch();
  const at = (/** @type {number} */ slot) => `${share(slot - first, state.chain.epoch_slots)}%`;
  const blocks = state.blocks.filter((block) => block.epoch === epoch);
  const staked = state.pools.filter((pool) => BigInt(pool.stake)).map((pool) => pool.id);

  const mark = (/** @type {Block} */ block) => {
    const vote = proposal && (block.votes.find((cast) => cast.proposal === proposal)?.vote ?? "abstain");
    return h("i.mark", {
      key: block.hash,
      class: vote,
      "--at": at(block.slot),
      title: `Block ${block.height}`,
    });
  };
  const lane = (/** @type {{ id: string, members: string[] }} */ { id, members }) => {
    const own = blocks.filter((block) => members.includes(block.pool_id));
    const label = `${poolName(id)} made ${count(own.length, "block")}`;
    const track = h("div.track.tinted", { ...poolTint(id), role: "img", "aria-label": label }, own.map(mark));
    return h("div.lane", { key: id }, poolLabel(id), track);
  };
  return h(
    "div.timeline",
    { "--close": at(close), "--now": at(slot) },
    h("div.phases", null, h("span", null, "Poll"), h("span", null, "Decided")),
    h(
      "div.lanes",
      null,
      h("div.zones", null, h("i.now")),
      chartedPools([...staked, ...blocks.map((block) => block.pool_id)]).map(lane),
    ),
    h(
      "div.axis",
      null,
      h("span", null, `Slot ${number(first)}`),
      h("span.close", null, "Close"),
      h("span", null, "Boundary"),
    ),
  );
}

export function recentBlocks() {
  const blocks = state.blocks.slice(0, RECENT_BLOCKS);
  const strip = h(
    "ol.blocks",
    { hold: true },
    blocks.map((block) => h("li", { key: block.hash }, blockTile(block))),
  );
  return card(
    { title: "Latest blocks", class: "latest", aside: h("span.paused", null, "Paused while you look") },
    blocks.length ? strip : empty("The chain has no block yet."),
  );
}

/** @param {Block} block */
function blockTile(block) {
  const vote = (/** @type {Block["votes"][0]} */ { proposal, vote }) => {
    const label = `${VOTE_LABELS[vote]} on ${shortId(proposal)}`;
    return h("span.cast", { class: vote, role: "img", "aria-label": label, title: label }, icon(vote));
  };
  return h(
    "a.tile.tinted",
    { ...poolTint(block.pool_id), href: href("block", block.hash) },
    h("b", null, number(block.height)),
    h("span.name", null, poolName(block.pool_id)),
    h(
      "span.casts",
      null,
      block.votes.map(vote),
      (block.tx_count > 0 || !block.votes.length) && h("small", null, `${number(block.tx_count)} tx`),
    ),
  );
}
