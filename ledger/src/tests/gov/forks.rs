use super::*;

/// The Conway genesis of a chain from before governance: no members, and unanimity for everything.
fn unanimous() -> LedgerState {
    let committee = Some(Committee { members: [].into(), threshold: Ratio::ONE });
    let mut gov = GovGenesis { committee, ..GovGenesis::default() };
    gov.params.committee_min_size = 0;
    (gov.params.pool_thresholds, gov.params.drep_thresholds) =
        ([Ratio::ONE; 5].into(), [Ratio::ONE; 10].into());
    start(10, gov)
}

#[test]
fn a_chain_from_a_first_version_checkpoint_elects_a_committee_and_forks_to_11() {
    let mut replayed = unanimous();
    for n in [0, 1] {
        (0..30).for_each(|_| _ = next_epoch(&mut replayed));
        let (credential, deposit) = (credential(n), Lovelace::ada(500));
        certify(
            &mut replayed,
            Certificate::RegisterDRep { credential, deposit, anchor: Some(Anchor::default()) },
        )
        .unwrap();
        delegate_vote(&mut replayed, n, DRep::Credential(credential));
    }
    let restored = reopened(&unanimous(), &replayed, &first_version_checkpoint(&replayed));
    let digests = [replayed, restored].map(|mut state| {
        certify(&mut state, Certificate::Register { credential: credential(3), deposit: None }).unwrap();
        enact(&mut state, election(2, 100));
        certify(&mut state, Certificate::AuthorizeCommittee { cold: credential(2), hot: credential(2) })
            .unwrap();
        let leave = Certificate::Unregister { credential: credential(1), refund: Some(Lovelace::ada(2)) };
        assert_eq!(certify(&mut state, leave.clone()).unwrap_err().predicate(), "IncorrectDepositDELEG");
        assert_eq!(state.time_horizon(NOW), None);

        enact(&mut state, fork(11));
        assert_eq!(
            (state.params().protocol_major, state.horizon_setting()),
            (11, Some(TimeHorizon::Mainnet))
        );
        assert_eq!(state.pool(&pool_id(0)).unwrap().deposit, Lovelace::ada(500));
        let again = reopened(&unanimous(), &state, &state.checkpoint());
        assert_eq!(again.reward_job().force(), state.reward_job().force());
        certify(&mut state, leave).unwrap();
        state.digest()
    });
    assert_eq!(digests[0], digests[1]);
}

#[test]
fn governance_enters_the_digest_with_its_first_use() {
    let (mut plain, mut other) = (start(10, GovGenesis::default()), unanimous());
    assert_eq!(plain.digest(), other.digest());
    for state in [&mut plain, &mut other] {
        let proposal = GovProposal { return_address: reward_address(0), ..proposal(GovAction::Info) };
        act(state, |b| b.propose(proposal)).unwrap();
    }
    assert_ne!(plain.digest(), other.digest());
}

#[test]
fn version_9_loses_a_vote_delegation_with_the_former_drep_and_10_drops_those_to_nobody() {
    let delegations = |major| {
        let mut state = governed_with(major, |_| {});
        delegate_vote(&mut state, 0, DRep::Credential(credential(1)));
        certify(
            &mut state,
            Certificate::UnregisterDRep { credential: credential(0), refund: Lovelace::ada(500) },
        )
        .unwrap();
        state.account(&credential(0)).unwrap().drep
    };
    assert_eq!([9, 10].map(delegations), [None, Some(DRep::Credential(credential(1)))]);

    let mut state = governed_with(9, |_| {});
    delegate_vote(&mut state, 0, DRep::Credential(credential(9)));
    let id = propose(&mut state, fork(10));
    assert_eq!(
        vote(&mut state, drep(0), id, GovVote::Yes).unwrap_err().predicate(),
        "DisallowedVotesDuringBootstrap"
    );
    for voter in [member(), Voter::Pool(pool_id(0)), Voter::Pool(pool_id(1))] {
        vote(&mut state, voter, id, GovVote::Yes).unwrap();
    }
    (0..2).for_each(|_| _ = next_epoch(&mut state));
    assert_eq!((state.params().protocol_major, state.account(&credential(0)).unwrap().drep), (10, None));
}
