//! CIP-1694 on a whole chain: what follows a change of parameters, and where it meets the repair layer.

mod following;
mod meeting;
mod simulated;

use reparo_files::params::{self, Setting};
use reparo_ledger::{
    Anchor, Certificate, GovAction, GovActionId, GovProposal, GovVote, Lineage, RewardAddress, TxBuilder,
    VerifiedTx, Voter,
};
use reparo_primitives::ed25519::SecretKey;
use reparo_testnet::devnet::{Blueprint, credential};
use reparo_tests::workbench::{Workbench, blueprint};

const ALL_POOLS: &[usize] = &[0, 1, 2];

fn settings(typed: &[&str]) -> Vec<Setting> {
    typed.iter().map(|text| text.parse().unwrap()).collect()
}

fn governed(protocol: u64, params: &[&str]) -> Blueprint {
    Blueprint { protocol: Some(protocol), params: settings(params), ..blueprint(12) }
}

fn change(bench: &Workbench, typed: &[&str]) -> GovAction {
    let state = bench.now();
    let (params, gov) = (state.ledger().params(), state.ledger().gov());
    let update = params::update(&settings(typed), params, &gov.params).unwrap();
    GovAction::ParameterChange {
        previous: gov.roots.get(&Lineage::Parameters).copied(),
        update,
        guardrail: None,
    }
}

/// user3 pays, and the deposit goes to the account of pool1's owner.
fn propose(bench: &mut Workbench, action: GovAction) -> GovActionId {
    let (owner, deposit) = (bench.wallet("pool1-owner"), bench.now().ledger().params().gov_action_deposit);
    let return_address =
        RewardAddress { network: owner.address.network(), credential: credential(&owner.stake) };
    let proposal = GovProposal { deposit, return_address, action, anchor: Anchor::default() };
    let tx = bench.tx("user3", |tx| tx.propose(proposal));
    bench.include(&tx);
    GovActionId { tx: tx.id(), index: 0 }
}

/// Proposes it, with yes from the committee, the DRep and these pools.
fn pass(bench: &mut Workbench, action: GovAction, pools: &[usize]) -> GovActionId {
    let (id, testnet) = (propose(bench, action), bench.testnet.clone());
    let (member, drep) = (&testnet.voters.committee[0], &testnet.voters.drep);
    let (cold, hot) = (credential(&member.cold), credential(&member.hot));
    let mut voters = vec![(Voter::Committee(hot), &member.hot), (Voter::DRep(credential(drep)), drep)];
    voters.extend(
        pools.iter().map(|at| &testnet.pools[*at].keys).map(|keys| (Voter::Pool(keys.pool_id()), &keys.cold)),
    );
    let keys: Vec<_> = voters.iter().map(|(_, key)| key.secret()).chain([member.cold.secret()]).collect();
    bench.include(&signed_by(bench, &keys, |tx| {
        let tx = tx.certificate(Certificate::AuthorizeCommittee { cold, hot });
        voters.iter().fold(tx, |tx, (voter, _)| tx.vote(*voter, id, GovVote::Yes))
    }));
    id
}

fn signed_by(
    bench: &Workbench,
    keys: &[&SecretKey],
    build: impl FnOnce(TxBuilder<'_>) -> TxBuilder<'_>,
) -> VerifiedTx {
    let (payer, state) = (bench.wallet("user3"), bench.now());
    let tx = build(TxBuilder::new(state.ledger().params(), &payer.address))
        .select_from(bench.outputs_at(&payer.address));
    tx.sign(&[keys, &[payer.payment.secret()]].concat()).unwrap().verify().unwrap()
}
