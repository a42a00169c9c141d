// A transaction in a block, or the outputs of a settlement.

import { blockfrost, reparo } from "../api.js";
import { h } from "../dom.js";
import { ada, count, number } from "../format.js";
import { epochOf } from "../state.js";
import { flow, outputList } from "../views/effect.js";
import { concealed, fetchMetadata, forgetUnless, metadataView } from "../views/metadata.js";
import { blockLink, card, empty, facts, heading, idLink, notice, when } from "../views/parts.js";
import { deedCards, redeemersCard } from "./deeds.js";
import { toOutput } from "./listing.js";
import { isContested, mentionNotice, repairBadge } from "./mentions.js";

/** @import { Page } from "../views/parts.js" */

/** @type {Page} */
export async function transactionPage(name) {
  /** @type {Transaction} */
  const tx = await blockfrost(`txs/${encodeURIComponent(name)}`);
  const hasRedeemers = tx.redeemer_count > 0;
  /** @type {[Mention[], Moved, Deeds, Redeemer[], ProtocolParameters | null]} */
  const [mentions, moved, deeds, redeemers, parameters] = await Promise.all([
    reparo(`mentions/${tx.hash}`),
    blockfrost(`txs/${tx.hash}/utxos`),
    reparo(`txs/${tx.hash}/deeds`),
    hasRedeemers ? blockfrost(`txs/${tx.hash}/redeemers`) : [],
    hasRedeemers ? blockfrost(`epochs/${epochOf(tx.slot)}/parameters`) : null,
  ]);
  forgetUnless(tx.redacted_by ? [] : [tx.hash]);
  const metadata = tx.redacted_by || isContested(mentions) ? null : await fetchMetadata(tx.hash);

  const title = tx.settles ? "Settlement" : "Transaction";
  const draw = () => [
    heading(title, h("span.id", null, tx.hash)),
    notices(tx),
    mentions.map(mentionNotice),
    summaryCard(tx),
    valueCard(tx, moved, mentions),
    deedCards(deeds),
    parameters && redeemersCard(redeemers, parameters),
    card(
      { title: "Metadata" },
      tx.redacted_by
        ? empty(
            "Erased by ",
            idLink("proposal", tx.redacted_by),
            ". The transaction still holds its hash, and still verifies.",
          )
        : metadata
          ? metadataView(metadata)
          : concealed(tx.hash),
    ),
  ];
  return { title, draw };
}

/** @param {Transaction} tx */
const notices = (tx) => [
  tx.settles &&
    notice(
      "warn",
      "repair",
      "An epoch’s boundary made these outputs when it settled ",
      idLink("proposal", tx.settles),
      ".",
    ),
  tx.superseded_by &&
    notice(
      "warn",
      "repair",
      "Superseded: repair ",
      idLink("proposal", tx.superseded_by),
      " undid it, and it stays in its block as history.",
    ),
  !tx.valid_contract && notice("no", "warning", "A script failed, so it only paid its collateral."),
];

/** @param {Transaction} tx */
function summaryCard(tx) {
  const deposit = BigInt(tx.deposit);
  return card(
    { title: "Summary", aside: tx.size > 0 && count(tx.size, "byte") },
    facts([
      ["In", blockLink(tx.block_height)],
      ["Time", when(tx.slot)],
      ["Fee", ada(tx.fees)],
      deposit !== 0n && (deposit > 0n ? ["Deposit", ada(deposit)] : ["Refund", ada(-deposit)]),
      tx.treasury_donation !== "0" && ["Donation", ada(tx.treasury_donation)],
      tx.invalid_before !== null && ["Valid from", `Slot ${number(BigInt(tx.invalid_before))}`],
      tx.invalid_hereafter !== null && ["Expiry", `Slot ${number(BigInt(tx.invalid_hereafter))}`],
    ]),
  );
}

/**
 * @param {Transaction} tx
 * @param {Moved} moved
 * @param {Mention[]} mentions
 */
function valueCard(tx, { inputs, outputs }, mentions) {
  const listed = (/** @type {ListedOutput[]} */ some) =>
    outputList(
      some.map((input) => toOutput(input)),
      (input) => idLink("transaction", input.id),
    );
  const fate = (/** @type {Output} */ output) => [
    h("span.id", null, `#${output.id.split("#")[1]}`),
    h("span", null, output.spent_by ? ["spent by ", idLink("transaction", output.spent_by)] : "unspent"),
    repairBadge(output, mentions),
  ];
  const spent = inputs.filter((input) => !input.reference && input.collateral === !tx.valid_contract);
  const read = inputs.filter((input) => input.reference);
  const made = outputs.map((output) => toOutput(output, tx.hash));
  return card(
    { title: "Value" },
    flow(["Inputs", listed(spent)], ["Outputs", outputList(made, fate)]),
    read.length > 0 &&
      h("details", null, h("summary", null, count(read.length, "reference input")), listed(read)),
  );
}
