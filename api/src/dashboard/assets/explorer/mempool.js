// The transactions that wait at this node.

import { blockfrost, orNull } from "../api.js";
import { h } from "../dom.js";
import { ada, number, shortId } from "../format.js";
import { state } from "../state.js";
import { flow, outputList } from "../views/effect.js";
import { addressLink, badge, card, facts, heading, href, idLink, stats, table } from "../views/parts.js";
import { redeemersCard } from "./deeds.js";
import { listCard, listing, toOutput, toValue } from "./listing.js";

/** @import { Page } from "../views/parts.js" */
/** @import { Listing } from "./listing.js" */

/**
 * Null if it has left since it was listed.
 * @param {string} id
 * @returns {Promise<Waiting | null>}
 */
const waiting = (id) => orNull(blockfrost(`mempool/${encodeURIComponent(id)}`));

/** @type {Page} */
export async function mempoolPage(id) {
  if (id) return waitingPage(id);
  /** @type {Listing<{ tx_hash: string }>} */
  const { rows: ids, turns } = await listing("mempool", "asc");
  const rows = (await Promise.all(ids.map(({ tx_hash: id }) => waiting(id)))).filter((one) => one !== null);
  const row = (/** @type {Waiting} */ { tx }) => [
    [
      h("a.id", { href: href("mempool", tx.hash), title: tx.hash }, shortId(tx.hash)),
      h("small", null, `${number(tx.size)} bytes`),
    ],
    [ada(toValue(tx.output_amount).lovelace), h("small", null, `${ada(tx.fees)} fee`)],
  ];
  const draw = () => [
    heading("This node", "Mempool"),
    card(
      { title: "Summary" },
      stats({ Waiting: number(state.status.mempool.txs), Bytes: number(state.status.mempool.bytes) }),
    ),
    listCard("Transactions, in order", { rows, turns }, (all) =>
      table("Waiting", ["Transaction", "Outputs"], all.map(row)),
    ),
  ];
  return { title: "Mempool", draw };
}

/**
 * Once it has left the mempool, its page in a block takes over.
 * @type {Page}
 */
async function waitingPage(id) {
  const found = await waiting(id);
  if (!found) {
    if (location.hash === href("mempool", id)) location.replace(href("transaction", id));
    return { title: "Transaction", draw: () => null };
  }
  const { tx, inputs, outputs, redeemers } = found;
  /** @type {ProtocolParameters | null} */
  const parameters = redeemers.length ? await blockfrost("epochs/latest/parameters") : null;
  const input = (/** @type {Waiting["inputs"][0]} */ { address, tx_hash: maker, output_index: index }) =>
    h(
      "li",
      null,
      h(
        "div.whose",
        null,
        address && addressLink(address),
        h("div.notes", null, idLink("transaction", `${maker}#${index}`)),
      ),
    );
  const spent = inputs.filter(({ reference, collateral }) => !reference && collateral === !tx.valid_contract);
  const made = outputs.map((output) => toOutput(output, tx.hash));
  const draw = () => [
    heading(
      "Transaction",
      h("span.id", null, tx.hash),
      h("div.badges", null, badge("Waiting for a block", "accent", "clock")),
    ),
    card(
      { title: "Summary" },
      facts([
        ["Fee", ada(tx.fees)],
        ["Size", `${number(tx.size)} bytes`],
      ]),
    ),
    card(
      { title: "Value" },
      flow(
        ["Inputs", h("ul.outputs", null, spent.map(input))],
        ["Outputs", outputList(made, (output) => h("span.id", null, `#${output.id.split("#")[1]}`))],
      ),
    ),
    parameters && redeemersCard(redeemers, parameters),
  ];
  return { title: "Waiting transaction", draw };
}
