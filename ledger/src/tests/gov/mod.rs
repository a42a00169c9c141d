//! CIP-1694 on the small chain. Wallets 0 and 1 are each a pool and a DRep with equal stake, wallet 2 is the
//! committee, and wallet 3 abstains and pays for everything.

mod context;
mod forks;
mod ratification;
mod refusals;
mod repairs;

use reparo_primitives::Epoch;

use super::*;

const DEPOSIT: Lovelace = Lovelace::ada(1_000);

fn share(top: u64, bottom: u64) -> Ratio {
    Ratio::new(top, bottom).unwrap()
}

fn drep(n: u8) -> Voter {
    Voter::DRep(credential(n))
}

fn member() -> Voter {
    Voter::Committee(credential(2))
}

fn start(major: u64, gov: GovGenesis) -> LedgerState {
    let params = ProtocolParams {
        protocol_major: major,
        gov_action_deposit: DEPOSIT,
        ..ProtocolParams::public_network()
    };
    LedgerState::genesis_with(globals(), params, genesis(), gov, &[]).unwrap()
}

pub(super) fn governed_with(major: u64, change: impl FnOnce(&mut GovGenesis)) -> LedgerState {
    let mut gov = GovGenesis {
        committee: Some(Committee { members: [(credential(2), Epoch(100))].into(), threshold: share(1, 2) }),
        delegations: vec![(credential(3), Delegatee::Vote(DRep::AlwaysAbstain))],
        ..GovGenesis::default()
    };
    gov.params.committee_min_size = 1;
    for who in [0, 1].map(credential) {
        gov.dreps.insert(who, DRepState { deposit: Lovelace::ada(500), expiry: Epoch(20), anchor: None });
        gov.delegations.push((who, Delegatee::Vote(DRep::Credential(who))));
    }
    change(&mut gov);
    let mut state = start(major, gov);
    certify(&mut state, Certificate::AuthorizeCommittee { cold: credential(2), hot: credential(2) }).unwrap();
    state
}

fn governed() -> LedgerState {
    governed_with(11, |_| {})
}

/// Paid by wallet 3, and signed by all.
fn act(
    state: &mut LedgerState,
    build: impl FnOnce(TxBuilder<'_>) -> TxBuilder<'_>,
) -> Result<Hash32, TxError> {
    let tx = signed(build(from(state, 3)), &[0, 1, 2, 3]);
    let id = tx.id();
    apply(state, tx).map(|_| id)
}

fn certify(state: &mut LedgerState, certificate: Certificate) -> Result<Hash32, TxError> {
    act(state, |b| b.certificate(certificate))
}

fn delegate_vote(state: &mut LedgerState, n: u8, to: DRep) {
    certify(state, Certificate::Delegate { credential: credential(n), to: Delegatee::Vote(to) }).unwrap();
}

pub(super) fn proposal(action: GovAction) -> GovProposal {
    GovProposal { deposit: DEPOSIT, return_address: reward_address(3), action, anchor: Anchor::default() }
}

fn propose(state: &mut LedgerState, action: GovAction) -> GovActionId {
    GovActionId { tx: act(state, |b| b.propose(proposal(action))).unwrap(), index: 0 }
}

fn vote(state: &mut LedgerState, voter: Voter, id: GovActionId, vote: GovVote) -> Result<Hash32, TxError> {
    act(state, |b| b.vote(voter, id, vote))
}

/// Every voter that has a say in it says yes.
fn approve(state: &mut LedgerState, id: GovActionId) {
    let action = state.gov().action(&id).unwrap().proposal.action.clone();
    let voters = [member(), drep(0), drep(1), Voter::Pool(pool_id(0)), Voter::Pool(pool_id(1))];
    for voter in voters.into_iter().filter(|voter| action.is_open_to(*voter)) {
        vote(state, voter, id, GovVote::Yes).unwrap();
    }
}

fn approved(state: &mut LedgerState, action: GovAction) -> GovActionId {
    let id = propose(state, action);
    approve(state, id);
    id
}

/// Crosses a boundary, and says what became of actions there.
fn outcomes(state: &mut LedgerState) -> Vec<(GovActionId, GovOutcome)> {
    next_epoch(state);
    assert_eq!(state.supply().deposits, state.pots().deposits);
    state.gov().concluded.iter().map(|concluded| (concluded.action.id, concluded.outcome)).collect()
}

fn enact(state: &mut LedgerState, action: GovAction) -> GovActionId {
    let id = approved(state, action);
    next_epoch(state);
    assert_eq!(outcomes(state), [(id, GovOutcome::Enacted)]);
    id
}

pub(super) fn change(previous: Option<GovActionId>, values: &[(&str, u64)]) -> GovAction {
    let mut update = ParamUpdate::default();
    for (name, value) in values {
        update.set(Param::named(name).unwrap(), ParamValue::Number(*value)).unwrap();
    }
    GovAction::ParameterChange { previous, update, guardrail: None }
}

fn fork(major: u64) -> GovAction {
    GovAction::HardFork { previous: None, major, minor: 0 }
}

fn election(n: u8, term: u64) -> GovAction {
    let add = [(credential(n), Epoch(term))].into();
    GovAction::UpdateCommittee { previous: None, remove: [].into(), add, threshold: share(1, 2) }
}

pub(super) fn withdrawal(n: u8, amount: Lovelace) -> GovAction {
    GovAction::TreasuryWithdrawals { withdrawals: [(reward_address(n), amount)].into(), guardrail: None }
}

fn tally(state: &LedgerState, id: GovActionId) -> GovTally {
    state.tally(state.gov().action(&id).unwrap())
}

fn reopened(genesis: &LedgerState, state: &LedgerState, checkpoint: &[u8]) -> LedgerState {
    let outputs = state.outputs().map(|(at, output)| (*at, output.clone()));
    LedgerState::restore_from(genesis, checkpoint, outputs).unwrap()
}
