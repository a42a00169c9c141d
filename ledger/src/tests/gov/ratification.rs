use GovOutcome::{Dropped, Enacted, Expired};

use super::*;

#[test]
fn a_change_is_known_an_epoch_ahead_and_rewards_follow_an_epoch_behind() {
    let mut state = governed();
    let id = approved(&mut state, change(None, &[("txFeeFixed", 200_000), ("stakePoolTargetNum", 1)]));
    let fees = |state: &LedgerState| {
        [state.previous_params(), state.params(), &state.next_enacted().params].map(|p| p.min_fee_b.0)
    };
    assert_eq!((outcomes(&mut state), fees(&state)), (vec![], [155_381, 155_381, 200_000]));
    (0..20).for_each(|n| state.record_block(pool_id(n % 2)));
    assert_eq!((outcomes(&mut state), fees(&state)), (vec![(id, Enacted)], [155_381, 200_000, 200_000]));
    assert_eq!(state.account(&credential(3)).unwrap().rewards, DEPOSIT);

    let restored = reopened(&governed(), &state, &state.checkpoint());
    assert_eq!((restored.gov(), restored.digest()), (state.gov(), state.digest()));
    assert_eq!(restored.reward_job().force(), state.reward_job().force());
    assert_eq!((outcomes(&mut state), fees(&state)), (vec![], [200_000; 3]));
}

#[test]
fn every_parameter_is_set_alone_and_survives_the_wire() {
    let (params, gov) = (ProtocolParams::public_network(), GovParams::default());
    for param in Param::all() {
        let value = match param.value(&params, &gov) {
            ParamValue::Number(_) => ParamValue::Number(77),
            ParamValue::Ratio(_) => ParamValue::Ratio(share(1, 77)),
            ParamValue::Ratios(old) => {
                ParamValue::Ratios((0..old.len()).map(|n| share(n as u64, 77)).collect())
            }
            ParamValue::Units(_) => ParamValue::Units(ExUnits { memory: 7, steps: 77 }),
            ParamValue::CostModels(_) => {
                ParamValue::CostModels((0..5).map(|n| (n, vec![-7, n.into()])).collect())
            }
        };
        let (mut update, mut new_params, mut new_gov) = (ParamUpdate::default(), params.clone(), gov.clone());
        update.set(param, value.clone()).unwrap();
        update.apply(&mut new_params, &mut new_gov);
        let changed = Param::all().filter(|p| p.value(&new_params, &new_gov) != p.value(&params, &gov));
        assert_eq!((changed.collect(), param.value(&new_params, &new_gov)), (vec![param], value));
        let sent = proposal(GovAction::ParameterChange { previous: None, update, guardrail: None });
        assert_eq!(GovProposal::decode(&sent.to_cbor()), Ok(sent));
    }
    let set = |name, value| {
        ParamUpdate::default().set(Param::named(name).unwrap(), value).map_err(|e| e.to_string())
    };
    assert_eq!(set("maxTxSize", ParamValue::Number(u32::MAX.into())), Ok(()));
    assert_eq!(
        set("maxTxSize", ParamValue::Number(1 << 32)).unwrap_err(),
        "maxTxSize must be a whole number below 2^32"
    );
    assert!(set("treasuryCut", ParamValue::Ratio(share(3, 2))).is_err());
}

#[test]
fn a_share_passes_at_its_threshold_and_abstentions_do_not_count() {
    let passes = |threshold, other: Option<GovVote>| {
        let mut state = governed_with(11, |gov| gov.params.drep_thresholds.economic = threshold);
        let id = propose(&mut state, change(None, &[("minPoolCost", 1)]));
        for (voter, cast) in [(member(), Some(GovVote::Yes)), (drep(0), Some(GovVote::Yes)), (drep(1), other)]
        {
            cast.map(|cast| vote(&mut state, voter, id, cast).unwrap());
        }
        let live = tally(&state, id);
        next_epoch(&mut state);
        assert_eq!((live.pools, live.accepted()), (None, state.gov().ratified.enacted == [id]));
        live.accepted()
    };
    assert!(passes(share(1, 2), None) && passes(share(1, 2), Some(GovVote::No)));
    assert!(!passes(share(500_001, 1_000_000), None));
    assert!(passes(Ratio::ONE, Some(GovVote::Abstain)));
}

#[test]
fn a_silent_pool_votes_as_its_reward_account_delegates_except_on_a_fork() {
    let counted = |to, action| {
        let mut state = governed();
        delegate_vote(&mut state, 1, to);
        let id = propose(&mut state, action);
        let count = tally(&state, id).pools.unwrap();
        [count.yes, count.no, count.abstain].map(|stake| stake / FUNDS.0)
    };
    let motion = || GovAction::NoConfidence { previous: None };
    assert_eq!(counted(DRep::AlwaysNoConfidence, motion()), [1, 1, 0]);
    assert_eq!(counted(DRep::AlwaysNoConfidence, election(0, 9)), [0, 2, 0]);
    assert_eq!(counted(DRep::AlwaysAbstain, motion()), [0, 1, 1]);
    assert_eq!(counted(DRep::AlwaysAbstain, fork(12)), [0, 2, 0]);
}

#[test]
fn a_delaying_action_goes_first_and_makes_the_rest_wait() {
    let mut state = governed();
    let fee = approved(&mut state, change(None, &[("txFeeFixed", 1)]));
    let constitution =
        Constitution { anchor: Anchor { url: "u".into(), ..Anchor::default() }, guardrail: None };
    let text = approved(
        &mut state,
        GovAction::NewConstitution { previous: None, constitution: constitution.clone() },
    );
    assert_eq!([(); 3].map(|()| outcomes(&mut state)), [vec![], vec![(text, Enacted)], vec![(fee, Enacted)]]);
    assert_eq!(state.gov().constitution, constitution);
}

#[test]
fn an_enacted_action_drops_its_rivals_with_their_followers_and_keeps_its_own() {
    let mut state = governed();
    let rival = propose(&mut state, change(None, &[("txFeeFixed", 1)]));
    let follower = approved(&mut state, change(Some(rival), &[("txFeeFixed", 2)]));
    let winner = approved(&mut state, change(None, &[("txFeeFixed", 3)]));
    let heir = propose(&mut state, change(Some(winner), &[("txFeeFixed", 4)]));
    next_epoch(&mut state);
    assert_eq!(outcomes(&mut state), [(rival, Dropped), (follower, Dropped), (winner, Enacted)]);
    assert!(state.gov().action(&heir).is_some());
    assert_eq!(state.account(&credential(3)).unwrap().rewards, Lovelace(3 * DEPOSIT.0));
}

#[test]
fn no_confidence_stops_all_that_needs_a_committee_until_one_is_elected() {
    let mut state = governed();
    let motion = enact(&mut state, GovAction::NoConfidence { previous: None });
    assert_eq!((&state.gov().committee, state.gov().committee_keys.len()), (&None, 0));
    let id = propose(&mut state, change(None, &[("minPoolCost", 1)]));
    assert_eq!(tally(&state, id).committee.unwrap().threshold, None);
    let (remove, add) = ([].into(), [(credential(2), Epoch(50))].into());
    enact(
        &mut state,
        GovAction::UpdateCommittee { previous: Some(motion), remove, add, threshold: Ratio::ONE },
    );
    certify(&mut state, Certificate::AuthorizeCommittee { cold: credential(2), hot: credential(2) }).unwrap();
    approve(&mut state, id);
    assert!(tally(&state, id).accepted());
    certify(&mut state, Certificate::ResignCommittee { cold: credential(2), anchor: None }).unwrap();
    assert!(!tally(&state, id).accepted());
}

#[test]
fn withdrawals_share_the_treasury_and_it_keeps_what_no_account_can_take() {
    let mut state = governed();
    act(&mut state, |b| b.edit(|body| body.donation = Lovelace::ada(1_000))).unwrap();
    let [first, too_much, gone] = [(0, 600), (0, 600), (1, 300)]
        .map(|(n, ada)| approved(&mut state, withdrawal(n, Lovelace::ada(ada))));
    next_epoch(&mut state);
    certify(&mut state, Certificate::Unregister { credential: credential(1), refund: None }).unwrap();
    let before = state.pots().treasury.0 + state.reward_job().force().to_treasury.0;
    assert_eq!(outcomes(&mut state), [(first, Enacted), (gone, Enacted)]);
    assert_eq!(state.pots().treasury.0, before - Lovelace::ada(600).0);
    assert_eq!(state.account(&credential(0)).unwrap().rewards, Lovelace::ada(600));
    assert!(state.gov().action(&too_much).is_some() && state.gov().concluded[1].paid.is_empty());
}

#[test]
fn an_open_action_keeps_its_lifetime_and_deposit_but_must_fit_a_lowered_term() {
    let mut state = governed();
    let long = propose(&mut state, election(0, 100));
    let lowered = [("govActionLifetime", 1), ("govActionDeposit", 1), ("committeeMaxTermLength", 5)];
    enact(&mut state, change(None, &lowered));
    approve(&mut state, long);
    // It takes votes through epoch 6, has its last chance on entering 7, and leaves on entering 8.
    (3..=7).for_each(|_| assert_eq!(outcomes(&mut state), []));
    assert_eq!(
        vote(&mut state, drep(0), long, GovVote::No).unwrap_err().predicate(),
        "VotingOnExpiredGovAction"
    );
    assert_eq!(outcomes(&mut state), [(long, Expired)]);
    assert_eq!(state.account(&credential(3)).unwrap().rewards, Lovelace(2 * DEPOSIT.0));
}

#[test]
fn an_idle_drep_stops_counting_but_not_for_epochs_with_nothing_to_vote_on() {
    let mut state = governed_with(11, |gov| gov.dreps.values_mut().for_each(|drep| drep.expiry = Epoch(2)));
    (0..10).for_each(|_| _ = next_epoch(&mut state));
    let id = propose(&mut state, GovAction::Info);
    vote(&mut state, drep(0), id, GovVote::Yes).unwrap();
    assert_eq!([0, 1].map(|n| state.drep(&credential(n)).unwrap().expiry), [Epoch(30), Epoch(12)]);
    let shares = [(); 3].map(|()| (next_epoch(&mut state), tally(&state, id).dreps.unwrap().share()).1);
    assert_eq!(shares, [share(1, 2), share(1, 2), Ratio::ONE]);
}
