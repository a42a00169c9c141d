//! Where actions meet the swaps that repairs make between a boundary's two steps.

use super::*;

/// Crosses a boundary at which all of wallet 0's ada goes to wallet 1, but for an output of `left`.
fn boundary_with_repair(state: &mut LedgerState, left: Lovelace) -> Output {
    let (taken, rest) = (OutputRef::genesis(&address(0)), Output::new(&address(0), left));
    let outputs = [Output::new(&address(1), Lovelace(FUNDS.0 - left.0)), rest.clone()];
    let add = (1..).map(|index| OutputRef { index, ..taken }).zip(outputs).collect();
    state.pay_rewards();
    state.swap_outputs(&Swap { remove: vec![taken], add, ..Swap::default() }).unwrap();
    state.enter_next_epoch();
    assert_eq!(state.supply().total(), globals().max_supply);
    rest
}

/// Wallet `n` alone votes for a change that needs half of the DReps' stake and half of the pools'.
fn backed_by(n: u8) -> (LedgerState, GovActionId) {
    let mut state = governed_with(11, |gov| {
        (gov.params.drep_thresholds.economic, gov.params.pool_thresholds.security) =
            (share(1, 2), share(1, 2));
    });
    let id = propose(&mut state, change(None, &[("utxoCostPerByte", 100_000)]));
    for voter in [member(), drep(n), Voter::Pool(pool_id(n))] {
        vote(&mut state, voter, id, GovVote::Yes).unwrap();
    }
    (state, id)
}

#[test]
fn a_boundary_ratifies_by_the_stake_that_its_repairs_leave() {
    for (backer, passes) in [(0, false), (1, true)] {
        let ((mut state, id), left) = (backed_by(backer), Lovelace::ada(2));
        boundary_with_repair(&mut state, left);
        let stake = &state.gov().voting_stake;
        assert_eq!([stake.dreps[&DRep::Credential(credential(0))], stake.pools[&pool_id(0)]], [left; 2]);
        assert_eq!(state.gov().ratified.enacted == [id], passes);
    }
}

#[test]
fn an_action_ratified_earlier_stands_and_the_minimum_that_it_raises_stops_no_repair() {
    let (mut state, id) = backed_by(0);
    next_epoch(&mut state);
    let mut later = state.clone();
    let small = boundary_with_repair(&mut state, Lovelace::ada(2));
    assert_eq!(state.gov().roots[&Lineage::Parameters], id);
    assert_eq!(state.check_output(&small).unwrap_err().predicate(), "BabbageOutputTooSmallUTxO");
    next_epoch(&mut later);
    boundary_with_repair(&mut later, Lovelace::ada(2));
    assert_eq!(later.stake_of(&credential(0)), Lovelace::ada(2));
}
