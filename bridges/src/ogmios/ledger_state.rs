//! The queries of one ledger state.

use std::{collections::BTreeSet, fs, sync::Mutex};

use reparo_chain::ChainState;
use reparo_consensus::Nonce;
use reparo_files::{atomic, ids::pool_to_bech32};
use reparo_ledger::{CommitteeKey, Credential, DRep, LedgerState, Output, OutputRef, TimeHorizon};
use reparo_primitives::{Lovelace, Slot};
use reparo_query::{
    AcquireError, Error, Member, MemberChange, MemberStatus, Node, Pattern, blocking, committee_members,
    rewards::{self, Prospects, Provenance},
    unspent, view_at,
};
use reparo_socket::ledger_state_cbor;
use reparo_store::{View, Walk};
use reparo_wire::Point;
use serde_json::{Value as Json, json};

use super::{
    fault::{Fault, INVALID_PARAMS},
    json::{self, ada, certificates, credential, gov, merged, object, params, pool_id},
    request::{LedgerQuery, UtxoQuery},
};
use crate::text::Text;

pub struct Acquired {
    node: Node,
    /// `None` for the origin, which stays at hand so that an indexer can always learn the genesis outputs.
    view: Option<View>,
}

impl Acquired {
    /// The tip if there is no point. `code` is for a point whose state is not kept.
    pub fn at(node: &Node, point: Option<Point>, code: i32) -> Result<Self, Fault> {
        let gone = |cause: AcquireError| Fault::new(code, cause).with(json!(cause.to_string()));
        let view = match point {
            None => Some(node.view()),
            Some(Point::Origin) => None,
            Some(point) => Some(view_at(&node.view(), point).map_err(gone)?),
        };
        Ok(Self { node: node.clone(), view })
    }

    fn state(&self) -> &ChainState {
        self.view.as_ref().map_or(&self.node.rules.genesis, View::state)
    }

    pub async fn answer(self, query: LedgerQuery) -> Result<String, Fault> {
        Ok(blocking(move || {
            serde_json::to_string(&answer(&self.node, self.state(), query)).map_err(Error::internal)
        })
        .await?)
    }

    /// Ogmios writes to any path that a client names. Here a client gets one file, in a folder for that alone.
    pub async fn dump(self, name: String) -> Result<Json, Fault> {
        const FOLDER: &str = "dump";
        static WRITING: Mutex<()> = Mutex::new(());
        let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "._-".contains(letter);
        if !(1..=100).contains(&name.len()) || name.starts_with('.') || !name.chars().all(is_plain) {
            let remedy = format!(
                "`to` must be a plain file name; the file goes to {FOLDER}/ in the node's data folder"
            );
            return Err(Fault::new(INVALID_PARAMS, remedy));
        }
        let write = move || {
            let _turn =
                WRITING.try_lock().map_err(|_| Error::Unavailable("another dump is being written".into()))?;
            let (folder, cbor) =
                (self.node.config.data.join(FOLDER), ledger_state_cbor(self.state().ledger()));
            let _ = fs::remove_dir_all(&folder);
            fs::create_dir(&folder).map_err(Error::internal)?;
            atomic::write(&folder.join(name), cbor).map(|()| Json::Null).map_err(Error::internal)
        };
        Ok(blocking(write).await?)
    }

    /// A whole reply, from its `opening`.
    pub async fn utxo(self, opening: String, query: UtxoQuery) -> Result<Text, Fault> {
        let row = |at: &OutputRef, output: &Output| merged(json::reference(at), json::output(output));
        let listed = Text::list(opening, "}", move |list| {
            let ledger = self.state().ledger();
            match (query, &self.view) {
                (UtxoQuery::All, _) => {
                    ledger.outputs().try_for_each(|(at, output)| list.push(Some(row(at, output))))
                }
                (UtxoQuery::Of(references), _) => references
                    .iter()
                    .try_for_each(|at| list.push(ledger.output(at).map(|output| row(at, output)))),
                (UtxoQuery::At(addresses), None) => ledger.outputs().try_for_each(|(at, output)| {
                    list.push(addresses.contains(&output.address()).then(|| row(at, output)))
                }),
                (UtxoQuery::At(addresses), Some(view)) => addresses.into_iter().try_for_each(|address| {
                    unspent(view, &Pattern::Address(address), Walk::FORWARD)?.try_for_each(|made| {
                        made.and_then(|made| list.push(Some(row(&made.reference, &made.output))))
                    })
                }),
            }
        });
        Ok(listed.await?)
    }
}

fn answer(node: &Node, state: &ChainState, query: LedgerQuery) -> Json {
    let (ledger, praos) = (state.ledger(), state.praos());
    let (gov_state, tip) = (ledger.gov(), praos.tip());
    match query {
        LedgerQuery::BlockHeight => tip.map_or(json!("origin"), |tip| json!(tip.height)),
        LedgerQuery::Committee => json!({
            "members": committee_members(ledger).iter().map(member).collect::<Json>(),
            "quorum": gov_state.committee.as_ref().map(|committee| committee.threshold),
        }),
        LedgerQuery::Constitution => gov::constitution(&gov_state.constitution),
        LedgerQuery::DReps(wanted) => dreps(ledger, &wanted),
        LedgerQuery::Epoch => json!(state.epoch().0),
        LedgerQuery::EraStart => bound(ledger, Slot(0)),
        LedgerQuery::EraSummaries => eras(ledger, tip.map(|tip| tip.slot).unwrap_or_default()),
        LedgerQuery::LiveStake => (ledger.pools())
            .map(|pool| {
                let stake = rewards::share(ledger.live_stake(&pool.params.id), rewards::circulation(ledger));
                (pool_to_bech32(&pool.params.id), json!({ "stake": stake, "vrf": pool.params.vrf }))
            })
            .collect(),
        LedgerQuery::Nonces => {
            let (nonces, spell) =
                (praos.nonces(), |nonce: Nonce| nonce.0.map_or(json!("neutral"), json::hex));
            json!({
                "epochNonce": spell(nonces.epoch),
                "candidateNonce": spell(nonces.candidate),
                "evolvingNonce": spell(nonces.evolving),
                "lastEpochLastAncestor": spell(nonces.last_epoch_parent),
            })
        }
        LedgerQuery::OperationalCertificates => {
            praos.counters().map(|(pool, counter)| (pool_to_bech32(&pool), counter)).collect()
        }
        LedgerQuery::Parameters => params::all(ledger.params(), &gov_state.params),
        LedgerQuery::Performances => performances(ledger),
        LedgerQuery::Pools { ids, with_stake } => (ledger.pools().map(|pool| &pool.params))
            .filter(|pool| ids.is_empty() || ids.contains(&pool.id))
            .map(|pool| {
                let stake = object([("stake", with_stake.then(|| ada(ledger.live_stake(&pool.id))))]);
                (pool_to_bech32(&pool.id), merged(certificates::pool(pool), stake))
            })
            .collect(),
        LedgerQuery::ProjectedRewards(amounts, credentials) => {
            let prospects = Prospects::of(ledger);
            let by_pool = |stake| {
                prospects.projected(stake).into_iter().map(|(id, reward)| (pool_to_bech32(&id), ada(reward)))
            };
            let amounts = amounts.into_iter().map(|stake| (stake.to_string(), stake));
            let accounts = credentials.iter().map(|who| (who.hash().to_string(), ledger.stake_of(who)));
            amounts.chain(accounts).map(|(key, stake)| (key, by_pool(stake).collect::<Json>())).collect()
        }
        LedgerQuery::Proposals(ids) => gov_state
            .actions
            .iter()
            .filter(|open| ids.is_empty() || ids.contains(&open.id))
            .map(|open| gov::open_action(open))
            .collect(),
        LedgerQuery::RewardAccounts(credentials) => (credentials.into_iter())
            .filter_map(|who| {
                let account = ledger.account(&who)?;
                let held = json!({ "rewards": ada(account.rewards), "deposit": ada(account.deposit) });
                Some(merged(
                    merged(
                        credential("credential", who),
                        certificates::delegations(account.pool, account.drep),
                    ),
                    held,
                ))
            })
            .collect(),
        LedgerQuery::RewardsProvenance => provenance(ledger),
        LedgerQuery::StartTime => json::utc(node.rules.clock.start),
        LedgerQuery::Tip => {
            json::point(tip.map_or(Point::Origin, |tip| Point::Block { slot: tip.slot, hash: tip.hash }))
        }
        LedgerQuery::TreasuryAndReserves => {
            json!({ "treasury": ada(ledger.pots().treasury), "reserves": ada(ledger.pots().reserves) })
        }
    }
}

fn bound(ledger: &LedgerState, slot: Slot) -> Json {
    let globals = ledger.globals();
    let seconds = globals.clock.start_of(slot).millis_since(globals.clock.start) / 1000;
    json!({ "time": { "seconds": seconds }, "slot": slot.0, "epoch": globals.epoch_length.epoch_of(slot).0 })
}

/// Six empty eras and Conway, since clients count them to name the current one. They also need it to end.
fn eras(ledger: &LedgerState, tip: Slot) -> Json {
    let (globals, horizon) = (ledger.globals(), ledger.horizon_setting().unwrap_or(TimeHorizon::Mainnet));
    let parameters = json!({
        "epochLength": globals.epoch_length.slots(),
        "slotLength": { "milliseconds": globals.clock.slot_millis },
        "safeZone": horizon.safe_zone(globals),
    });
    let ends = [Slot(0); 6].into_iter().chain([horizon.end(globals, tip)]);
    ends.map(
        |end| json!({ "start": bound(ledger, Slot(0)), "end": bound(ledger, end), "parameters": parameters }),
    )
    .collect()
}

fn member(member: &Member) -> Json {
    let delegate = match &member.key {
        Some(CommitteeKey::Hot(hot)) => certificates::authorized(*hot),
        Some(CommitteeKey::Resigned(why)) => {
            merged(json!({ "status": "resigned" }), certificates::metadata(why))
        }
        None => json!({ "status": "none" }),
    };
    let status = match member.status {
        MemberStatus::Active => "active",
        MemberStatus::Expired => "expired",
        MemberStatus::Unrecognized => "unrecognized",
    };
    let next = match member.next {
        MemberChange::None => None,
        MemberChange::Enacted => Some(json!({ "change": "toBeEnacted" })),
        MemberChange::Removed => Some(json!({ "change": "toBeRemoved" })),
        MemberChange::Expires => Some(json!({ "change": "expiring" })),
        MemberChange::TermAdjusted(term) => {
            Some(json!({ "change": "adjustingMandate", "mandate": gov::epoch(term) }))
        }
    };
    let fields = [
        ("delegate", Some(delegate)),
        ("status", Some(json!(status))),
        ("mandate", member.term.map(gov::epoch)),
        ("next", next),
    ];
    merged(credential("id", member.cold), object(fields))
}

/// The two standing votes are always listed. Stake is as of entering the epoch.
fn dreps(ledger: &LedgerState, wanted: &BTreeSet<Credential>) -> Json {
    let state = ledger.gov();
    let summary = |drep: DRep, delegators: &mut dyn Iterator<Item = &Credential>| {
        let stake = state.voting_stake.dreps.get(&drep).copied().unwrap_or(Lovelace::ZERO);
        let delegators: Json = delegators.map(|who| credential("credential", *who)).collect();
        merged(
            certificates::drep(drep),
            object([("stake", Some(ada(stake))), ("delegators", Some(delegators))]),
        )
    };
    let registered = ledger.dreps().filter(|(who, _)| wanted.is_empty() || wanted.contains(who)).map(|(who, drep)| {
        let own = json!({ "mandate": gov::epoch(drep.expiry.plus(state.dormant_epochs)), "deposit": ada(drep.deposit) });
        merged(summary(DRep::Credential(*who), &mut ledger.drep_delegators(who)), merged(own, certificates::metadata(&drep.anchor)))
    });
    let standing = [DRep::AlwaysAbstain, DRep::AlwaysNoConfidence].map(|drep| {
        summary(
            drep,
            &mut ledger.accounts().filter(|(_, account)| account.drep == Some(drep)).map(|(who, _)| who),
        )
    });
    registered.chain(standing).collect()
}

fn provenance(ledger: &LedgerState) -> Json {
    let (found, circulation) = (Provenance::of(ledger), rewards::circulation(ledger));
    let pools = found.pools.iter().map(|(id, pool)| {
        let delegators = pool
            .delegators
            .iter()
            .map(|(who, stake)| merged(credential("credential", *who), json!({ "stake": ada(*stake) })));
        let figures = json!({
            "relativeStake": rewards::share(pool.stake, circulation),
            "blocksMade": pool.blocks,
            "totalRewards": ada(pool.rewards),
            "leaderReward": ada(pool.leader_reward),
        });
        (pool_to_bech32(id), merged(figures, object([("delegators", Some(delegators.collect()))])))
    });
    let pots = json!({
        "totalStake": ada(circulation),
        "activeStake": ada(found.active_stake),
        "fees": ada(found.fees),
        "incentives": ada(found.from_reserves),
        "treasuryTax": ada(found.to_treasury),
        "totalRewards": ada(Lovelace(found.fees.0.saturating_add(found.from_reserves.0))),
        "efficiency": found.efficiency,
    });
    merged(pots, object([("stakePools", Some(pools.collect()))]))
}

fn performances(ledger: &LedgerState) -> Json {
    let prospects = Prospects::of(ledger);
    let pools = prospects.pools.iter().map(|pool| {
        let params = &pool.params;
        let summary = json!({
            "id": pool_id(&params.id),
            "stake": ada(pool.stake),
            "ownerStake": ada(pool.owner_stake),
            "approximatePerformance": pool.performance,
            "parameters": { "cost": ada(params.cost), "margin": params.margin, "pledge": ada(params.pledge) },
        });
        (pool_to_bech32(&params.id), summary)
    });
    json!({
        "desiredNumberOfStakePools": ledger.params().desired_pools,
        "stakePoolPledgeInfluence": ledger.params().pledge_influence,
        "totalRewardsInEpoch": ada(prospects.pot),
        "totalStakeInEpoch": ada(prospects.circulation),
        "activeStakeInEpoch": ada(prospects.active_stake()),
        "stakePools": pools.collect::<Json>(),
    })
}
