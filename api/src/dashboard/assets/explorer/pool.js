// A pool: its terms, its delegators, what it earned, and how it voted.

import { blockfrost, reparo } from "../api.js";
import { toHex } from "../bech32.js";
import { h } from "../dom.js";
import { ada, number, percent, roughAda, share, shortId, sum } from "../format.js";
import { latestProposals, state } from "../state.js";
import { KINDS } from "../views/actions.js";
import {
  accountLink,
  badge,
  card,
  duo,
  empty,
  epochLink,
  facts,
  gauge,
  heading,
  href,
  poolLabel,
  poolName,
  poolTint,
  rows,
  stageName,
  stats,
  table,
  voteBadge,
} from "../views/parts.js";
import { listCard, listing } from "./listing.js";

/** @import { Page } from "../views/parts.js" */
/** @import { Listing } from "./listing.js" */

/** An epoch's rewards are paid on entering the one after the next. */
const EPOCHS_TO_PAY = 2;

/** @type {Page} */
export async function poolsPage() {
  /** @type {Listing<PoolSize>} */
  const pools = await listing("pools/extended", "asc");
  const total = sum(state.pools.map((pool) => pool.stake));
  const row = (/** @type {PoolSize} */ pool) => [
    poolLabel(pool.hex),
    h(
      "div.sized.tinted",
      poolTint(pool.hex),
      gauge(share(pool.active_stake, total)),
      h("span", null, roughAda(pool.active_stake)),
    ),
    [percent(pool.margin_cost * 100), h("small", null, `+ ${roughAda(pool.fixed_cost)}`)],
    number(pool.blocks_minted),
  ];
  const body = (/** @type {PoolSize[]} */ all) =>
    table("Pools", ["Pool", "Stake", "Fees", "Blocks"], all.map(row));
  return {
    title: "Pools",
    draw: () => [heading("Oldest first", "All pools"), listCard("Pools", pools, body)],
  };
}

/** @type {Page} */
export async function poolPage(name) {
  const path = `pools/${encodeURIComponent(name)}`;
  /** @type {[PoolDetails, PoolMetadata, Relay[], Standing, Listing<{ address: string, live_stake: Lovelace }>, Listing<PoolEpoch>, Proposal[], Action[]]} */
  const [pool, metadata, relays, { registration }, delegators, epochs, proposals, actions] =
    await Promise.all([
      blockfrost(path),
      blockfrost(`${path}/metadata`),
      blockfrost(`${path}/relays`),
      reparo(`pools/${encodeURIComponent(name.startsWith("pool") ? toHex(name) : name)}`),
      listing(`${path}/delegators`, "asc"),
      listing(`${path}/history`),
      latestProposals(),
      reparo("gov/actions"),
    ]);
  const delegator = (/** @type {typeof delegators.rows[0]} */ { address, live_stake: stake }) => [
    [accountLink(address), pool.owners.includes(address) && h("small", null, "Owner")],
    [
      h("span", { title: ada(stake) }, roughAda(stake)),
      h("small", null, percent(share(stake, pool.live_stake))),
    ],
  ];
  const epoch = (/** @type {PoolEpoch} */ { epoch, active_stake: stake, blocks, rewards, fees }) => [
    epochLink(epoch),
    roughAda(stake),
    number(blocks),
    epoch + EPOCHS_TO_PAY > state.status.epoch
      ? h("span.muted", null, "To come")
      : [roughAda(rewards), rewards !== "0" && h("small", null, `${roughAda(fees)} in fees`)],
  ];
  const standing = [
    !registration && badge("Retired", "plain", "abstain"),
    registration?.retiring && badge(`Retires on entering epoch ${registration.retiring}`, "warn", "clock"),
    pool.hex === state.status.pool_id && badge("This node’s pool", "accent"),
  ];
  const draw = () => [
    heading(
      "Pool",
      h("bdi", null, poolName(pool.hex)),
      standing.some(Boolean) && h("div.badges", null, standing),
    ),
    card(
      { title: "Summary" },
      stats({
        "Stake this epoch": [
          roughAda(pool.active_stake),
          h("small", null, `${percent(pool.active_size * 100)} of all`),
        ],
        "Live stake": [
          roughAda(pool.live_stake),
          h("small", null, `${percent(pool.live_saturation * 100)} of saturation`),
        ],
        Blocks: [number(pool.blocks_minted), h("small", null, `${number(pool.blocks_epoch)} this epoch`)],
        Delegators: number(pool.live_delegators),
      }),
    ),
    duo(
      [
        parametersCard(pool, metadata, relays),
        listCard("Delegators", delegators, (all) =>
          table("Delegators", ["Account", "Stake"], all.map(delegator)),
        ),
      ],
      [
        recordCard(pool.hex, proposals, actions),
        listCard("Rewards", epochs, (all) =>
          table("Rewards", ["Earned in", "Stake", "Blocks", "Rewards"], all.map(epoch)),
        ),
      ],
    ),
  ];
  return { title: poolName(pool.hex), draw };
}

/**
 * @param {PoolDetails} pool
 * @param {PoolMetadata} metadata
 * @param {Relay[]} relays
 */
function parametersCard(pool, metadata, relays) {
  const lines = (/** @type {Child[]} */ items) => items.map((item) => h("div", null, item));
  const relay = (/** @type {Relay} */ { ipv4, ipv6, dns, dns_srv: service, port }) =>
    h("bdi.id", null, [ipv4, ipv6, dns, service].filter(Boolean).join(", "), port > 0 && ` port ${port}`);
  const isMet = BigInt(pool.live_pledge) >= BigInt(pool.declared_pledge);
  return card(
    { title: "Parameters" },
    facts([
      ["Margin", `${Number((pool.margin_cost * 100).toPrecision(6))}%`],
      ["Fixed cost", ada(pool.fixed_cost)],
      ["Pledge", [ada(pool.declared_pledge), " ", !isMet && badge("Not met", "warn", "warning")]],
      ["Rewards to", accountLink(pool.reward_account)],
      ["Owners", pool.owners.length ? lines(pool.owners.map(accountLink)) : "None"],
      ["Relays", relays.length ? lines(relays.map(relay)) : "None"],
      metadata.url ? ["Metadata", h("bdi.id", null, metadata.url)] : null,
      ["Id", h("span.id", null, pool.pool_id)],
      ["In hex", h("span.id", null, pool.hex)],
      ["VRF key", h("span.id", null, pool.vrf_key)],
    ]),
  );
}

/**
 * Its blocks' votes in each poll of a repair, and its votes on governance actions.
 * @param {string} id
 * @param {Proposal[]} proposals
 * @param {Action[]} actions
 */
function recordCard(id, proposals, actions) {
  const polls = proposals.toReversed().flatMap((proposal) =>
    proposal.rounds
      .filter((round) => round.pools[id])
      .toReversed()
      .map(
        ({
          epoch,
          pools: {
            [id]: { blocks, yes, no },
          },
        }) => {
          const cast = Object.entries({ yes, no, abstain: blocks - yes - no }).filter(
            ([, votes]) => votes > 0,
          );
          return [
            h(
              "div.grow.record",
              null,
              h("a", { href: href("proposal", proposal.id) }, proposal.briefing.summary),
              h("span.muted.small", null, `Poll of epoch ${epoch} · ${stageName(proposal.status)}`),
            ),
            h(
              "div.badges",
              null,
              cast.map(([vote, votes]) => voteBadge(/** @type {Vote} */ (vote), votes)),
            ),
          ];
        },
      ),
  );
  const ballots = actions.flatMap((action) =>
    action.votes
      .filter(({ body, voter }) => body === "pools" && voter.hash === id)
      .map(({ vote }) => [
        h(
          "span.grow",
          null,
          h("a", { href: href("action", action.id) }, KINDS[action.kind]),
          " ",
          h("span.id.muted", null, shortId(action.id)),
        ),
        voteBadge(vote),
      ]),
  );
  return card(
    { title: "Voting record" },
    polls.length > 0 && [h("h4", null, "Repairs, in blocks"), rows(polls)],
    ballots.length > 0 && [h("h4", null, "Governance actions"), rows(ballots)],
    polls.length + ballots.length === 0 && empty("It has had no part in a vote."),
  );
}
