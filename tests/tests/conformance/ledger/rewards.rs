//! Five real epochs of the preview network, paid to the lovelace.

use std::{collections::BTreeMap, fs::File};

use flate2::read::GzDecoder;
use reparo_ledger::{
    Account, Credential, LedgerParts, LedgerState, PoolParams, ProtocolParams, Reward, RewardAddress,
    RewardKind,
};
use reparo_primitives::{Hash28, Lovelace, PoolId};
use reparo_tests::vectors;
use serde_json::Value as Json;

use super::{items, json, number, scenarios::bare_pool, testnet, text};

fn coin(json: &Json) -> Lovelace {
    Lovelace(number(json.pointer("/ada/lovelace").unwrap_or(json)))
}

/// Pool ids only need to be distinct here.
fn pool_id(bech32: &str) -> PoolId {
    Hash28::of(bech32.as_bytes())
}

fn stake_address(json: &Json) -> RewardAddress {
    text(json).parse().unwrap()
}

fn before_payment(treasury: &Json, reserves: &Json, fees: &Json) -> LedgerParts {
    let mut parts = LedgerParts::new(ProtocolParams::public_network());
    (parts.pots.treasury, parts.pots.reserves) = (coin(treasury), coin(reserves));
    (parts.pots.fees, parts.previous_fees) = (coin(fees), coin(fees));
    parts
}

fn preview(parts: LedgerParts) -> LedgerState {
    LedgerState::from_parts(testnet(86_400, 0), parts, []).unwrap()
}

fn sum<'r>(rewards: impl Iterator<Item = &'r Reward>) -> Lovelace {
    Lovelace(rewards.map(|reward| reward.amount.0).sum())
}

fn add_conway_pool(parts: &mut LedgerParts, id: PoolId, registered: &Json, outcome: &Json) {
    parts.go.pools.push(PoolParams {
        pledge: coin(&registered["pledge"]),
        cost: coin(&registered["cost"]),
        margin: text(&registered["margin"]).parse().unwrap(),
        reward_address: stake_address(&registered["rewardAccount"]),
        owners: items(&registered["owners"]).iter().map(|owner| text(owner).parse().unwrap()).collect(),
        ..bare_pool(id)
    });
    parts.previous_blocks.insert(id, number(&outcome["blocksMade"]));
    for delegator in items(&outcome["delegators"]) {
        let kind = if delegator["from"] == "script" { Credential::Script } else { Credential::Key };
        let credential = kind(text(&delegator["credential"]).parse().unwrap());
        parts.go.delegations.insert(credential, (id, coin(&delegator["stake"])));
    }
}

/// The data lists no registrations and no member rewards, so the treasury is checked only as far as its tax,
/// and members through the reserves.
#[test]
fn a_conway_epoch() {
    let Some(root) = vectors::set("rewards/preview-conway") else { return };
    let [epoch, registered, before, after] = ["rewards-provenance-701", "pools-699", "pots-701", "pots-702"]
        .map(|name| json(&root.join(format!("{name}.json"))));
    let pools = epoch["stakePools"].as_object().unwrap();
    let mut parts = before_payment(&before["treasury"], &before["reserves"], &epoch["fees"]);
    for (id, outcome) in pools {
        add_conway_pool(&mut parts, pool_id(id), &registered[id], outcome);
    }
    let mut state = preview(parts);
    let update = state.pay_rewards().update;

    assert_eq!(
        (update.from_reserves, update.to_treasury),
        (coin(&epoch["incentives"]), coin(&epoch["treasuryTax"]))
    );
    assert_eq!(state.pots().reserves, coin(&after["reserves"]));
    let mut earning = 0;
    for (name, outcome) in pools {
        let id = pool_id(name);
        let rewards = update.rewards.iter().filter(|reward| reward.pool == id);
        let leader = sum(rewards.clone().filter(|reward| reward.kind == RewardKind::Leader));
        assert_eq!(leader, coin(&outcome["leaderReward"]), "{name}");
        // The listed total is before each share is rounded down.
        let lost = coin(&outcome["totalRewards"]).checked_sub(sum(rewards)).unwrap();
        assert!(lost.0 <= items(&outcome["delegators"]).len() as u64, "{name} lost {lost}");
        earning += usize::from(leader > Lovelace::ZERO);
    }
    vectors::report(&format!(
        "rewards/preview-conway: reserves and {} pools agree ({earning} earn)",
        pools.len()
    ));
    assert_eq!((pools.len(), earning), (310, 77));
}

fn babbage_state(epoch: &Json) -> LedgerState {
    let mut parts =
        before_payment(&epoch["treasuryOfPreviousEpoch"], &epoch["reservesOfPreviousEpoch"], &epoch["fees"]);
    let mut unlisted = coin(&epoch["activeStake"]);
    for pool in items(&epoch["poolStates"]) {
        let id = pool_id(text(&pool["poolId"]));
        parts.go.pools.push(PoolParams {
            pledge: coin(&pool["pledge"]),
            cost: coin(&pool["fixedCost"]),
            margin: pool["margin"].to_string().parse().unwrap(),
            reward_address: stake_address(&pool["rewardAddress"]),
            owners: items(&pool["owners"])
                .iter()
                .map(|owner| stake_address(owner).credential.hash())
                .collect(),
            ..bare_pool(id)
        });
        parts.previous_blocks.insert(id, number(&pool["blockCount"]));
        for delegator in items(&pool["delegators"]) {
            let (credential, stake) =
                (stake_address(&delegator["stakeAddress"]).credential, coin(&delegator["activeStake"]));
            parts.go.delegations.insert(credential, (id, stake));
            parts.accounts.insert(credential, Account::default());
            unlisted.0 -= stake.0;
        }
    }
    // Pools that made no block are not listed, but their stake is active.
    let idle = pool_id("idle");
    parts.go.pools.push(bare_pool(idle));
    parts.go.delegations.insert(Credential::Key(idle), (idle, unlisted));
    for address in items(&epoch["registeredAccountsUntilNow"]) {
        parts.accounts.insert(stake_address(address).credential, Account::default());
    }
    for address in items(&epoch["deregisteredAccountsOnEpochBoundary"]) {
        parts.accounts.remove(&stake_address(address).credential);
    }
    preview(parts)
}

#[test]
fn four_babbage_epochs() {
    let Some(root) = vectors::set("rewards/preview-babbage") else { return };
    let (mut members, mut pools, mut steps, mut carried) = (0, 0, 0, None);
    for number in 371..=374 {
        let file = File::open(root.join(format!("epoch-validation-input-{number}.json.gz"))).unwrap();
        let epoch: Json =
            serde_json::from_str(&std::io::read_to_string(GzDecoder::new(file)).unwrap()).unwrap();
        let mut state = babbage_state(&epoch);
        if let Some(pots) = carried {
            assert_eq!(pots, (state.pots().treasury, state.pots().reserves), "entering {number}");
            steps += 1;
        }
        let payment = state.pay_rewards();
        carried = Some((state.pots().treasury, state.pots().reserves));

        for pool in items(&epoch["poolRewards"]) {
            let id = pool_id(text(&pool["poolId"]));
            let paid: Vec<_> = payment.paid().filter(|reward| reward.pool == id).collect();
            assert_eq!(
                sum(paid.iter().copied()),
                coin(&pool["totalPoolReward"]),
                "{number} {}",
                pool["poolId"]
            );
            let found = paid.iter().filter(|reward| reward.kind == RewardKind::Member);
            let found: BTreeMap<_, _> = found.map(|reward| (reward.credential, reward.amount)).collect();
            let listed = items(&pool["delegatorRewards"]).iter();
            let listed: BTreeMap<_, _> = listed
                .map(|entry| (stake_address(&entry["stakeAddress"]).credential, coin(&entry["reward"])))
                .collect();
            assert_eq!(found, listed, "{number} {}", pool["poolId"]);
            (members, pools) = (members + listed.len(), pools + 1);
        }
    }
    vectors::report(&format!(
        "rewards/preview-babbage: {members} members, {pools} pools and {steps} steps of the pots agree"
    ));
    assert_eq!((members, pools, steps), (8465, 342, 3));
}
