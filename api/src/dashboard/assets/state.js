// What every page knows of the node, and how that is kept current.

import { reparo } from "./api.js";

/** The most blocks that the timeline shows, which is a whole epoch of either profile. */
const MAX_BLOCKS = 400;
const BLOCKS_PER_UPDATE = 16;

export const state = {
  // Views run only once both of these have loaded.
  chain: /** @type {Chain} */ ({}),
  status: /** @type {Status} */ ({}),
  /** @type {Pool[]} */
  pools: [],
  /**
   * Newest first, back to the start of the tip's epoch.
   * @type {Block[]}
   */
  blocks: [],
  /**
   * The latest, oldest first.
   * @type {Announcement[]}
   */
  events: [],
  loaded: false,
  reachable: true,
};

const changes = new EventTarget();

export const redraw = () => changes.dispatchEvent(new Event("redraw"));
/** Loads the page's data again without waiting for a block. */
export const reload = () => changes.dispatchEvent(new Event("reload"));

/**
 * @param {"redraw" | "reload"} name
 * @param {() => unknown} listener
 */
export const on = (name, listener) => changes.addEventListener(name, listener);

/**
 * What can change a page with no new block: the mempool, this pool's votes, and a poll's close on a stalled chain.
 * @param {Status} status
 */
function circumstances({ mempool, proposals, last_event: event, clock }) {
  const isPolling = clock.slot % state.chain.epoch_slots < state.chain.poll_slots;
  return JSON.stringify([mempool, proposals, event, clock.epoch, isPolling]);
}

/** Resolves to whether the page should load again. */
export async function refresh() {
  /** @type {Status} */
  const status = await reparo("status");
  // After an outage, the port may belong to another network.
  const isFresh = !state.loaded || !state.reachable;
  const moved = isFresh || status.tip.hash !== state.status.tip.hash;
  if (moved) {
    const [chain, pools] = await Promise.all([isFresh ? reparo("chain") : state.chain, reparo("pools")]);
    Object.assign(state, { chain, pools, blocks: await extend(isFresh ? [] : state.blocks) });
  }
  // The blocks were read after the clock, and none may seem to lie in the future.
  const [newest] = state.blocks;
  if (newest?.slot > status.clock.slot) status.clock = { slot: newest.slot, epoch: newest.epoch };
  if (isFresh || status.last_event !== state.status.last_event) state.events = await reparo("events");
  const changed = moved || circumstances(status) !== circumstances(state.status);
  Object.assign(state, { status, loaded: true, reachable: true });
  return changed;
}

/**
 * Reads back from the tip until it meets a block that is already known, so rolled-back ones drop out.
 * @param {Block[]} known
 */
async function extend(known) {
  /** @type {Block[]} */
  let blocks = await reparo(`blocks?count=${BLOCKS_PER_UPDATE}`);
  for (let last = blocks.at(-1); last?.previous && last.epoch === blocks[0].epoch; last = blocks.at(-1)) {
    if (blocks.length >= MAX_BLOCKS) break;
    const joint = known.findIndex((block) => block.hash === last.previous);
    /** @type {Block[]} */
    const older = joint >= 0 ? known.slice(joint) : await reparo(`blocks?before=${last.height}`);
    if (older[0]?.hash !== last.previous) break;
    blocks = blocks.concat(older);
  }
  return blocks.slice(0, MAX_BLOCKS);
}

/**
 * By the node's clock, which the browser's need not match.
 * @param {number} slot
 */
export const millisUntil = (slot) => (slot - state.status.clock.slot) * state.chain.slot_millis;

/** @param {number} slot */
export const epochOf = (slot) => Math.floor(slot / state.chain.epoch_slots);

/** @type {{ version: string, proposals: Proposal[] }} */
let latest = { version: "", proposals: [] };

/** The list costs the node some work, and once all of it is stable only a transaction can add to it. */
export async function latestProposals() {
  const lastWithTxs = state.blocks.find((block) => block.tx_count > 0);
  // The height is there because blocks may have passed unseen while the tab was hidden.
  const version = [
    state.chain.genesis_hash,
    lastWithTxs?.hash,
    Math.floor(state.status.tip.height / BLOCKS_PER_UPDATE),
  ].join();
  if (version !== latest.version || !latest.proposals.every((proposal) => proposal.stable)) {
    latest = { version, proposals: await reparo("proposals") };
  }
  return latest.proposals;
}
