// Blockfrost's lists, a page at a time, and its amounts and outputs in the shapes that the views draw.

import { blockfrost } from "../api.js";
import { h } from "../dom.js";
import { reload } from "../state.js";
import { blockLink, card, empty, href } from "../views/parts.js";

/**
 * @template T
 * @typedef {{ rows: T[], turns: Child }} Listing
 */

const PER_PAGE = 20;
/**
 * The page that each list is turned to, by its path.
 * @type {Map<string, number>}
 */
const pages = new Map();

export const rewindAll = () => pages.clear();

/**
 * @template T
 * @param {string} path
 * @param {"asc" | "desc"} [order]
 * @returns {Promise<Listing<T>>}
 */
export async function listing(path, order = "desc") {
  const page = pages.get(path) ?? 1;
  /** @type {T[]} */
  const rows = await blockfrost(`${path}?order=${order}&count=${PER_PAGE}&page=${page}`);
  const isFull = rows.length === PER_PAGE;
  const turn = (/** @type {string} */ label, /** @type {number} */ to, /** @type {boolean} */ exists) => {
    const onclick = () => pages.set(path, to) && reload();
    return h("button.quiet", { type: "button", disabled: !exists, onclick }, label);
  };
  const turns =
    (page > 1 || isFull) &&
    h(
      "span.turns",
      null,
      turn("Previous", page - 1, page > 1),
      `Page ${page}`,
      turn("Next", page + 1, isFull),
    );
  return { rows, turns };
}

/**
 * @template T
 * @param {string} title
 * @param {Listing<T>} list
 * @param {(rows: T[]) => Child} body
 */
export const listCard = (title, { rows, turns }, body) =>
  card({ title, aside: turns }, rows.length ? body(rows) : empty(turns ? "No more." : "None."));

/** @param {Listing<{ tx_hash: string, block_height: number }>} list */
export const transactionsCard = (list) =>
  listCard("Transactions", list, (rows) =>
    h(
      "ul.rows",
      null,
      rows.map(({ tx_hash: id, block_height: height }) =>
        h("li", null, h("a.id.name.grow", { href: href("transaction", id) }, id), blockLink(height)),
      ),
    ),
  );

/** @param {string} unit a policy and a name, joined */
export const assetId = (unit) => `${unit.slice(0, 56)}.${unit.slice(56)}`;

/** @param {Amounts} amounts */
export function toValue(amounts) {
  const assets = amounts.filter(({ unit }) => unit !== "lovelace");
  return {
    lovelace: amounts.find(({ unit }) => unit === "lovelace")?.quantity ?? "0",
    assets: Object.fromEntries(assets.map(({ unit, quantity }) => [assetId(unit), quantity])),
  };
}

/**
 * @param {ListedOutput} listed
 * @param {string} [tx] its maker, where Blockfrost leaves that out
 * @returns {Output}
 */
export const toOutput = (listed, tx) => ({
  id: `${listed.tx_hash ?? tx}#${listed.output_index}`,
  address: listed.address,
  ...toValue(listed.amount),
  datum: listed.inline_datum,
  datum_hash: listed.data_hash,
  script_hash: listed.reference_script_hash,
  spent_by: listed.consumed_by_tx ?? null,
});
