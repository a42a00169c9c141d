//! Each query that pallas-network knows, read by its types and held against the chain that was forged.

use std::collections::BTreeSet;

use pallas_codec::utils::{Bytes, TagWrap};
use pallas_network::{
    facades::NodeClient,
    miniprotocols::{
        localstate::queries_v16::{self as ask, BlockQuery, StakeAddr, TaggedSet},
        localtxsubmission::SMaybe,
    },
};
use reparo_ledger::{
    Anchor, Certificate, Credential, DRep, Delegatee, GovAction, GovActionId, GovProposal, GovVote,
    RewardAddress, Voter,
};
use reparo_primitives::{Epoch, Hash28};
use reparo_tests::{socket::Tree, workbench::Workbench};

use super::{CONWAY, raw_result};

const OWNER: &str = "pool1-owner";

fn owner(bench: &Workbench) -> Hash28 {
    bench.wallet(OWNER).stake.public().hash()
}

/// Makes the pool's owner a DRep with its own vote, which it casts on a proposal of its own.
pub fn govern(bench: &mut Workbench) -> GovActionId {
    let (credential, params) = (Credential::Key(owner(bench)), bench.testnet.genesis.params.clone());
    let return_address = RewardAddress { network: bench.testnet.genesis.globals.network, credential };
    let (deposit, anchor) = (params.gov_action_deposit, Anchor::default());
    let tx = bench.tx(OWNER, |tx| {
        tx.certificate(Certificate::RegisterDRep {
            credential,
            deposit: params.drep_deposit,
            anchor: Some(anchor.clone()),
        })
        .certificate(Certificate::Delegate { credential, to: Delegatee::Vote(DRep::Credential(credential)) })
        .propose(GovProposal { deposit, return_address, action: GovAction::Info, anchor })
    });
    bench.include(&tx);
    let action = GovActionId { tx: tx.id(), index: 0 };
    bench.include(&bench.tx(OWNER, |tx| tx.vote(Voter::DRep(credential), action, GovVote::Yes)));
    action
}

fn only<T: Ord>(item: T) -> TaggedSet<T> {
    TagWrap(BTreeSet::from([item]))
}

fn all<T>() -> TaggedSet<T> {
    TagWrap(BTreeSet::new())
}

/// Leaves the tip acquired.
pub async fn are_all_answered(client: &mut NodeClient, bench: &Workbench, action: GovActionId) {
    client.statequery().acquire(None).await.unwrap();
    about_the_chain(client, bench).await;
    about_stake(client, bench).await;
    about_governance(client, bench, action).await;
}

async fn about_the_chain(client: &mut NodeClient, bench: &Workbench) {
    let (state, ledger, q) = (bench.tip(), bench.tip().ledger(), client.statequery());
    assert_eq!(ask::get_current_era(q).await.unwrap(), CONWAY);
    assert_eq!(u64::from(ask::get_chain_block_no(q).await.unwrap().block_number), state.len() - 1);
    assert_eq!(u64::from(ask::get_block_epoch_number(q, CONWAY).await.unwrap()), state.epoch().0);
    let (start, genesis) =
        (ask::get_system_start(q).await.unwrap(), ask::get_genesis_config(q, CONWAY).await.unwrap());
    assert_eq!((genesis.system_start, u64::from(genesis.security_param)), (start, bench.rules.praos.k));
    let params = ask::get_current_pparams(q, CONWAY).await.unwrap();
    assert_eq!(params.max_transaction_size, Some(ledger.params().max_tx_size));
    assert_eq!(
        params.cost_models_for_script_languages.unwrap().plutus_v3.as_ref(),
        ledger.params().cost_models.values().last()
    );
    assert!(ask::get_proposed_pparams_updates(q, CONWAY).await.unwrap().is_empty());
    assert_eq!(
        u64::from(ask::get_account_state(q, CONWAY).await.unwrap().reserves),
        ledger.pots().reserves.0
    );
    assert_eq!(ask::get_utxo_whole(q, CONWAY).await.unwrap().len(), ledger.outputs().len());
    let (at, _) = ledger.outputs().next().unwrap();
    let inputs =
        [at.index.into(), 999].map(|index| ask::TransactionInput { transaction_id: at.tx.0.into(), index });
    assert_eq!(ask::get_utxo_by_txin(q, CONWAY, inputs.into()).await.unwrap().len(), 1);

    let wrapped = ask::get_cbor(q, CONWAY, BlockQuery::DebugChainDepState).await.unwrap();
    let nonces = Tree::of(&wrapped[0].0).at(&[1]).items()[4..6]
        .iter()
        .map(|nonce| nonce.at(&[1]).clone())
        .collect::<Vec<_>>();
    let in_epoch = |epoch: Epoch| {
        bench.links.iter().find(|link| link.state.epoch() == epoch).unwrap().state.praos().nonces().epoch
    };
    let expected = [state.epoch(), Epoch(state.epoch().0 - 1)]
        .map(|epoch| Tree::Bytes(in_epoch(epoch).0.unwrap().0.into()));
    assert_eq!(nonces, expected);
    let whole = Tree::of(&raw_result(client, BlockQuery::DebugNewEpochState).await);
    assert_eq!(*whole.at(&[3]), Tree::of(&raw_result(client, BlockQuery::DebugEpochState).await));
}

async fn about_stake(client: &mut NodeClient, bench: &Workbench) {
    let (ledger, id, q) = (bench.tip().ledger(), bench.credentials[0].pool_id(), client.statequery());
    let (pool, who) = (Bytes::from(id.0.to_vec()), StakeAddr::from((0, owner(bench).0.to_vec().into())));
    let account = ledger.account(&Credential::Key(owner(bench))).unwrap();
    let found = ask::get_filtered_delegations_rewards(q, CONWAY, [who.clone()].into()).await.unwrap();
    assert_eq!((&found.delegs[0].1, found.rewards[0].1), (&pool, account.rewards.0));
    let deposits = ask::get_stake_deleg_deposits(q, CONWAY, only(who.clone())).await.unwrap();
    assert_eq!(u64::from(deposits[&who]), account.deposit.0);
    let params = ask::get_stake_pool_params(q, CONWAY, only(pool.clone())).await.unwrap();
    assert_eq!(u64::from(params[&pool].cost), ledger.pool(&id).unwrap().params.cost.0);
    ask::get_pool_state(q, CONWAY, SMaybe::Some(only(pool.clone()))).await.unwrap();
    assert!(ask::get_pool_distr(q, CONWAY, SMaybe::None).await.unwrap().contains_key(&pool));
    assert!(ask::get_pool_distr(q, CONWAY, SMaybe::Some(all())).await.unwrap().is_empty());
    assert_eq!(ask::get_stake_distribution(q, CONWAY).await.unwrap()[0].0, pool);
    let snapshots = ask::get_stake_snapshots(q, CONWAY, SMaybe::None).await.unwrap();
    let stakes = &snapshots.stake_snapshots[0].1;
    assert_eq!(
        [stakes.snapshot_mark_pool, stakes.snapshot_set_pool],
        [ledger.next_distribution(), ledger.distribution()].map(|stake| stake.total().0)
    );
    let projected =
        ask::get_non_myopic_member_rewards(q, CONWAY, only(ask::Either::Right(who))).await.unwrap();
    assert!(projected.values().next().unwrap().contains_key(&pool));
    ask::get_big_ledger_snapshot(q, CONWAY).await.unwrap();
    ask::get_ledger_peer_snapshot(q, CONWAY, ask::LedgerPeerSnapshotKind::All).await.unwrap();

    // pallas has no types for these, or the types from before version 21.
    let electing = Tree::of(&raw_result(client, BlockQuery::GetPoolDistr2(SMaybe::None)).await);
    assert_eq!(*electing.at(&[1]), Tree::Number(ledger.distribution().total().0.into()));
    let live = Tree::of(&raw_result(client, BlockQuery::GetStakeDistribution2).await);
    assert_eq!(*live.at(&[1]), Tree::Number(ledger.live_stake(&id).0.into()));
    let pools = Tree::Tagged(258, Tree::List(vec![Tree::Bytes(id.0.into())]).into());
    assert_eq!(Tree::of(&raw_result(client, BlockQuery::GetStakePools).await), pools);
    let rewards = Tree::of(&raw_result(client, BlockQuery::GetRewardInfoPools).await);
    assert_eq!(*rewards.at(&[0, 0]), Tree::Number(ledger.params().desired_pools.into()));
}

async fn about_governance(client: &mut NodeClient, bench: &Workbench, action: GovActionId) {
    let (ledger, key, q) = (bench.tip().ledger(), Bytes::from(owner(bench).0.to_vec()), client.statequery());
    let (who, drep) = (StakeAddr::from((0, key.clone())), ask::DRep::KeyHash(key));
    let state = ask::get_gov_state(q, CONWAY).await.unwrap();
    assert_eq!(state.constitution, ask::get_constitution(q, CONWAY).await.unwrap());
    assert_eq!(state.committee, ask::get_ratify_state(q, CONWAY).await.unwrap().enact_state.committee);
    assert_eq!(ask::get_future_protocol_params(q, CONWAY).await.unwrap(), SMaybe::None);
    let members = ask::get_committee_members_state(q, CONWAY, all(), all(), all()).await.unwrap().committee;
    assert_eq!(members.len(), ledger.gov().committee.as_ref().map_or(0, |committee| committee.members.len()));
    let proposals = ask::get_proposals(q, CONWAY, all()).await.unwrap();
    assert_eq!((*proposals[0].id.tx_id, &proposals[0].drep_votes[&who]), (action.tx.0, &ask::Vote::Yes));
    let dreps = ask::get_drep_state(q, CONWAY, all()).await.unwrap();
    assert_eq!(
        (u64::from(dreps[&who].deposit), &dreps[&who].delegs),
        (ledger.params().drep_deposit.0, &only(who.clone()))
    );
    assert_eq!(ask::get_filtered_vote_delegatees(q, CONWAY, [who.clone()].into()).await.unwrap()[&who], drep);
    let stake = &ledger.gov().voting_stake;
    let found = ask::get_drep_stake_distr(q, CONWAY, only(drep.clone())).await.unwrap();
    assert!(found.into_values().map(u64::from).eq(stake.dreps.values().map(|amount| amount.0)));
    let found = ask::get_spo_stake_distr(q, CONWAY, all()).await.unwrap();
    assert!(found.into_values().map(u64::from).eq(stake.pools.values().map(|amount| amount.0)));
    let delegators = ask::get_dreps_delegations(q, CONWAY, only(drep)).await.unwrap();
    assert_eq!(hex::encode(delegators.unwrap()), format!("a18200581c{0}d90102818200581c{0}", owner(bench)));
}
