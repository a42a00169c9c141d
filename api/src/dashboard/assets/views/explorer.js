// Search, and the pages that it leads to. Each says what repairs did, or would do, to its subject.

import { blockfrost, reparo } from "../api.js";
import { h } from "../dom.js";
import { ada, count, number } from "../format.js";
import { state } from "../state.js";
import { flow, outputList, valueOf } from "./effect.js";
import { concealed, fetchMetadata, forgetUnless, metadataView } from "./metadata.js";
import {
  badge,
  blockLink,
  card,
  empty,
  facts,
  heading,
  href,
  idLink,
  notice,
  poolLabel,
  poolName,
  stageBadge,
  voteBadge,
} from "./parts.js";

/** @import { Page } from "./parts.js" */

/** The most outputs and transactions that an address's page lists. */
const LISTED = 50;

/** @type {Page} */
export async function searchPage(text) {
  /** @type {Match[]} */
  const matches = await reparo(`search?q=${encodeURIComponent(text)}`);
  const isCurrent = location.hash === href("search", text);
  if (matches.length === 1 && isCurrent) location.replace(href(matches[0].kind, matches[0].id));
  const row = (/** @type {Match} */ { kind, id }) =>
    h("li", null, h("a.id.grow", { href: href(kind, id) }, id), badge(kind, "plain"));
  const body = matches.length
    ? h("ul.rows", null, matches.map(row))
    : empty("Nothing on this node’s chain matches.");
  return {
    title: "Search",
    draw: () => [heading("Search", h("bdi", null, text)), card({ title: "Matches" }, body)],
  };
}

/** @param {number} slot */
function when(slot) {
  const { start_millis: start, slot_millis: length, epoch_slots: perEpoch } = state.chain;
  const time = new Date(start + slot * length).toLocaleString(undefined, {
    dateStyle: "medium",
    timeStyle: "medium",
  });
  return `Epoch ${Math.floor(slot / perEpoch)}, slot ${number(slot)} (${time})`;
}

/** @type {Page} */
export async function blockPage(name) {
  /** @type {WholeBlock} */
  const block = await reparo(`blocks/${encodeURIComponent(name)}`);
  const title = `Block ${number(block.height)}`;
  const tx = (/** @type {WholeBlock["txs"][0]} */ { id, erased_by: redaction }) =>
    h(
      "li",
      null,
      h("a.id.grow", { href: href("transaction", id) }, id),
      redaction && h("a", { href: href("proposal", redaction) }, badge("Metadata erased", "warn", "hidden")),
    );
  const vote = (/** @type {Block["votes"][0]} */ { proposal, vote }) =>
    h("li", null, h("a.id.grow", { href: href("proposal", proposal) }, proposal), voteBadge(vote));
  const badges = [
    block.settled ? badge("Final", "yes", "yes") : badge("May still be rolled back", "plain", "clock"),
    block.erased_count > 0 && badge("Redacted", "warn", "hidden"),
  ];
  const draw = () => [
    heading("Block", title, h("div.badges", null, badges)),
    card(
      {
        title: "Header",
        aside: block.height < state.status.tip.height && ["Next: ", blockLink(block.height + 1)],
      },
      facts([
        ["Hash", h("span.id", null, block.hash)],
        ["Made by", poolLabel(block.pool_id)],
        ["Time", when(block.slot)],
        ["Follows", block.previous ? blockLink(block.height - 1) : "Genesis"],
      ]),
    ),
    block.votes.length > 0 && card({ title: "Votes" }, h("ul.rows", null, block.votes.map(vote))),
    card(
      { title: "Transactions" },
      block.txs.length ? h("ul.rows", null, block.txs.map(tx)) : empty("It holds none."),
    ),
  ];
  return { title, draw };
}

/** @param {Amounts} amounts */
function toValue(amounts) {
  const assets = amounts.filter(({ unit }) => unit !== "lovelace");
  return {
    lovelace: amounts.find(({ unit }) => unit === "lovelace")?.quantity ?? "0",
    assets: Object.fromEntries(
      assets.map(({ unit, quantity }) => [`${unit.slice(0, 56)}.${unit.slice(56)}`, quantity]),
    ),
  };
}

/**
 * @param {ListedOutput} listed
 * @param {string} [tx] its maker, where Blockfrost leaves that out
 * @returns {Output}
 */
const toOutput = (listed, tx) => ({
  id: `${listed.tx_hash ?? tx}#${listed.output_index}`,
  address: listed.address,
  ...toValue(listed.amount),
  datum: listed.inline_datum,
  datum_hash: listed.data_hash,
  script_hash: listed.reference_script_hash,
  spent_by: listed.consumed_by_tx ?? null,
});

/** @param {Mention} mention */
function mentionNotice({ proposal, status, role, outputs }) {
  const [isDone, some] = [status === "enacted", count(outputs.length, "output")];
  const deed = {
    proposes: "is this transaction",
    redacts: isDone ? "erases this metadata once it cannot be rolled back" : "asks to erase this metadata",
    erased: "erased this metadata",
    repeats: "redacts content that this metadata may repeat",
    takes: isDone ? `took ${some} from here` : `asks to take ${some} from here`,
    gives: isDone ? `made ${some} here` : `asks to make ${some} here`,
  }[role];
  return notice(
    "warn",
    "repair",
    "Proposal ",
    idLink("proposal", proposal),
    ` ${deed}. `,
    stageBadge(status),
  );
}

/**
 * @param {Output} output
 * @param {Mention[]} mentions
 */
function repairBadge({ id }, mentions) {
  const own = mentions.filter(({ outputs }) => outputs.includes(id));
  const done = own.find(({ status }) => status === "enacted");
  if (done) return badge(done.role === "gives" ? "Made by a repair" : "Taken by a repair", "warn", "repair");
  return (
    own.some(({ status }) => ["pending", "voting", "approved"].includes(status)) &&
    badge("Contested", "warn", "ballot")
  );
}

/** @type {Page} */
export async function transactionPage(name) {
  /** @type {Transaction} */
  const tx = await blockfrost(`txs/${encodeURIComponent(name)}`);
  /** @type {[Mention[], { inputs: ListedOutput[], outputs: ListedOutput[] }]} */
  const [mentions, moved] = await Promise.all([
    reparo(`mentions/${tx.hash}`),
    blockfrost(`txs/${tx.hash}/utxos`),
  ]);
  const isContested = mentions.some(({ role }) => role === "redacts" || role === "repeats");
  forgetUnless(tx.redacted_by ? [] : [tx.hash]);
  const metadata = tx.redacted_by || isContested ? null : await fetchMetadata(tx.hash);

  const spent = moved.inputs.filter((input) => !input.reference && input.collateral === !tx.valid_contract);
  const fate = (/** @type {Output} */ output) => [
    h("span.id", null, `#${output.id.split("#")[1]}`),
    output.spent_by
      ? h("span", null, "spent by ", idLink("transaction", output.spent_by))
      : h("span", null, "unspent"),
    repairBadge(output, mentions),
  ];
  const inputs = outputList(
    spent.map((input) => toOutput(input)),
    (input) => idLink("transaction", input.id),
  );
  const outputs = outputList(
    moved.outputs.map((output) => toOutput(output, tx.hash)),
    fate,
  );
  const title = tx.settles ? "Settlement" : "Transaction";
  const draw = () => [
    heading(title, h("span.id", null, tx.hash)),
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
    mentions.map(mentionNotice),
    card(
      { title: "Summary" },
      facts([
        ["In", blockLink(tx.block_height)],
        ["Time", when(tx.slot)],
        ["Fee", ada(tx.fees)],
      ]),
    ),
    card({ title: "Value" }, flow(["Inputs", inputs], ["Outputs", outputs])),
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

/** @type {Page} */
export async function addressPage(address) {
  const [path, page] = [`addresses/${encodeURIComponent(address)}`, `order=desc&count=${LISTED}`];
  /** @type {[{ amount: Amounts }, ListedOutput[], { tx_hash: string, block_height: number }[], Mention[]]} */
  const [summary, unspent, history, mentions] = await Promise.all([
    blockfrost(path),
    blockfrost(`${path}/utxos?${page}`),
    blockfrost(`${path}/transactions?${page}`),
    reparo(`mentions/${encodeURIComponent(address)}`),
  ]);
  const note = (/** @type {Output} */ output) => [
    idLink("transaction", output.id),
    repairBadge(output, mentions),
  ];
  const row = (/** @type {typeof history[0]} */ { tx_hash: id, block_height: height }) =>
    h("li", { key: id }, h("a.id.grow", { href: href("transaction", id) }, id), blockLink(height));
  const limit = (/** @type {unknown[]} */ list) => list.length === LISTED && `The latest ${LISTED}`;
  const draw = () => [
    heading("Address", h("span.id", null, address), h("div.balance", null, valueOf(toValue(summary.amount)))),
    mentions.map(mentionNotice),
    card(
      { title: "Unspent outputs", aside: limit(unspent) },
      unspent.length
        ? outputList(
            unspent.map((output) => toOutput(output)),
            note,
          )
        : empty("It holds none."),
    ),
    card(
      { title: "Transactions", aside: limit(history) },
      history.length ? h("ul.rows", null, history.map(row)) : empty("None has touched it."),
    ),
  ];
  return { title: "Address", draw };
}

/** @type {Page} */
export async function poolPage(id) {
  const pool = state.pools.find((pool) => pool.id === id);
  const latest = state.blocks.find((block) => block.pool_id === id);
  const draw = () => [
    heading("Pool", h("bdi", null, poolName(id))),
    card(
      { title: "Registration" },
      facts([
        ["Id", h("span.id", null, id)],
        pool
          ? ["As bech32", h("span.id", null, pool.bech32)]
          : ["Status", "Not among the 100 largest registered pools"],
        Boolean(pool) && ["Stake", ada(pool?.stake ?? 0n)],
        latest ? ["Latest", blockLink(latest.height)] : null,
      ]),
    ),
  ];
  return { title: poolName(id), draw };
}
