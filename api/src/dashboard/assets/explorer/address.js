// An address, and the stake account that addresses name.

import { blockfrost, reparo } from "../api.js";
import { toHex } from "../bech32.js";
import { h } from "../dom.js";
import { ada } from "../format.js";
import { outputList, valueOf } from "../views/effect.js";
import {
  accountLink,
  addressLink,
  assetLink,
  badge,
  card,
  duo,
  epochLink,
  facts,
  heading,
  idLink,
  poolLabel,
  quantityOf,
  rows,
  stats,
  table,
} from "../views/parts.js";
import { assetId, listCard, listing, toOutput, toValue, transactionsCard } from "./listing.js";
import { mentionNotice, repairBadge } from "./mentions.js";

/** @import { Page } from "../views/parts.js" */
/** @import { Listing } from "./listing.js" */

const REWARDS = { member: "Delegator", leader: "Operator", pool_deposit_refund: "Deposit refund" };

/**
 * @param {Listing<ListedOutput>} unspent
 * @param {Mention[]} mentions
 */
export const unspentCard = (unspent, mentions) =>
  listCard("Unspent outputs", unspent, (listed) =>
    outputList(
      listed.map((output) => toOutput(output)),
      (output) => [idLink("transaction", output.id), repairBadge(output, mentions)],
    ),
  );

/** @type {Page} */
export async function addressPage(address) {
  const path = `addresses/${encodeURIComponent(address)}`;
  /** @type {[Address, Listing<ListedOutput>, Listing<Touch>, Mention[]]} */
  const [summary, unspent, history, mentions] = await Promise.all([
    blockfrost(path),
    listing(`${path}/utxos`),
    listing(`${path}/transactions`),
    reparo(`mentions/${encodeURIComponent(address)}`),
  ]);
  const draw = () => [
    heading("Address", h("span.id", null, address)),
    mentions.map(mentionNotice),
    card(
      { title: "Balance" },
      h("div.balance", null, valueOf(toValue(summary.amount))),
      facts([
        // After the header's byte comes the payment credential.
        ["Spent by", summary.script ? ["script ", idLink("script", toHex(address).slice(2, 58))] : "A key"],
        ["Staked as", summary.stake_address ? accountLink(summary.stake_address) : "No account"],
      ]),
    ),
    duo(unspentCard(unspent, mentions), transactionsCard(history)),
  ];
  return { title: "Address", draw };
}

/** @type {Page} */
export async function accountPage(address) {
  const path = `accounts/${encodeURIComponent(address)}`;
  /** @type {[Account, Listing<Reward>, Listing<Delegation>, Listing<{ tx_hash: string, amount: Lovelace }>, Listing<{ address: string }>, Listing<Amounts[0]>]} */
  const [account, rewards, delegations, withdrawals, addresses, assets] = await Promise.all([
    blockfrost(path),
    listing(`${path}/rewards`),
    listing(`${path}/delegations`),
    listing(`${path}/withdrawals`),
    listing(`${path}/addresses`),
    listing(`${path}/addresses/assets`, "asc"),
  ]);
  const reward = (/** @type {Reward} */ { epoch, pool_id: pool, type, amount }) => [
    [epochLink(epoch), h("small", null, REWARDS[type])],
    poolLabel(toHex(pool)),
    ada(amount),
  ];
  const delegation = (/** @type {Delegation} */ { tx_hash: tx, pool_id: pool, active_epoch: epoch }) => [
    poolLabel(toHex(pool)),
    epochLink(epoch),
    idLink("transaction", tx),
  ];
  const standing = account.registered ? badge("Registered", "yes", "yes") : badge("Not registered", "plain");
  const draw = () => [
    heading("Stake account", h("span.id", null, address), h("div.badges", null, standing)),
    card(
      { title: "Summary" },
      stats({
        Stake: ada(account.controlled_amount),
        "To withdraw": ada(account.withdrawable_amount),
        Earned: ada(account.rewards_sum),
        Withdrawn: ada(account.withdrawals_sum),
      }),
      facts([
        ["Pool", account.pool_id ? poolLabel(toHex(account.pool_id)) : "None"],
        ["DRep", account.drep_id ? h("span.id", null, account.drep_id) : "None"],
      ]),
    ),
    duo(
      [
        listCard("Rewards", rewards, (all) =>
          table("Rewards", ["Earned in", "Pool", "Amount"], all.map(reward)),
        ),
        listCard("Withdrawals", withdrawals, (all) =>
          rows(
            all.map(({ tx_hash: tx, amount }) => [
              idLink("transaction", tx),
              h("span.end", null, ada(amount)),
            ]),
          ),
        ),
      ],
      [
        listCard("Delegations", delegations, (all) =>
          table("Delegations", ["Pool", "Elects from", "Transaction"], all.map(delegation)),
        ),
        listCard("Addresses", addresses, (all) => rows(all.map(({ address }) => [addressLink(address)]))),
        listCard("Assets", assets, (all) =>
          rows(all.map(({ unit, quantity }) => [assetLink(assetId(unit)), quantityOf(quantity)])),
        ),
      ],
    ),
  ];
  return { title: "Stake account", draw };
}
