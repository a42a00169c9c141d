//! The refusals that the public cases leave out, or give no predicate for.

use super::*;

fn refusal(major: u64, proposal: GovProposal) -> Option<String> {
    act(&mut governed_with(major, |_| {}), |b| b.propose(proposal)).err().map(|error| error.predicate())
}

#[test]
fn a_proposal_is_refused_under_upstreams_name() {
    let (info, foreign) =
        (proposal(GovAction::Info), RewardAddress { network: Network::Mainnet, ..reward_address(3) });
    let abroad = GovAction::TreasuryWithdrawals { withdrawals: [(foreign, DEPOSIT)].into(), guardrail: None };
    let (remove, add) = ([credential(0)].into(), [(credential(0), Epoch(1))].into());
    let both = GovAction::UpdateCommittee { previous: None, remove, add, threshold: Ratio::ONE };
    let no_pools = || proposal(change(None, &[("stakePoolTargetNum", 0)]));
    let free_outputs = || proposal(change(None, &[("utxoCostPerByte", 0)]));
    for (major, sent, expected) in [
        (
            11,
            GovProposal { deposit: Lovelace(DEPOSIT.0 + 1), ..info.clone() },
            Some("ProposalDepositIncorrect"),
        ),
        (11, GovProposal { return_address: foreign, ..info }, Some("ProposalProcedureNetworkIdMismatch")),
        (11, proposal(abroad), Some("TreasuryWithdrawalsNetworkIdMismatch")),
        (11, proposal(both), Some("ConflictingCommitteeUpdate")),
        (11, proposal(election(0, 0)), Some("ExpirationEpochTooSmall")),
        (11, proposal(election(0, 1)), None),
        (9, proposal(election(0, 1)), Some("DisallowedProposalDuringBootstrap")),
        (11, proposal(change(None, &[])), Some("MalformedProposal")),
        (11, no_pools(), Some("MalformedProposal")),
        (10, no_pools(), None),
        (10, free_outputs(), Some("MalformedProposal")),
        (9, free_outputs(), None),
        (10, proposal(fork(12)), Some("ProposalCantFollow")),
    ] {
        assert_eq!(refusal(major, sent.clone()).as_deref(), expected, "{sent:?} at {major}");
    }
}

#[test]
fn a_vote_needs_its_signature_and_leaves_with_its_drep() {
    let mut state = governed();
    let id = approved(&mut state, GovAction::Info);
    assert_eq!(
        verdict(&state, 3, |b| b.vote(drep(0), id, GovVote::No)),
        Err(TxError::MissingSignature(key_hash(0)))
    );
    certify(
        &mut state,
        Certificate::UnregisterDRep { credential: credential(0), refund: Lovelace::ada(500) },
    )
    .unwrap();
    assert_eq!([0, 1].map(|n| state.gov().action(&id).unwrap().votes.contains_key(&drep(n))), [false, true]);
}

#[test]
fn an_unelected_member_is_refused_by_the_mempool_at_10_and_by_the_ledger_at_11() {
    for (major, expected) in
        [(10, [Some("ConwayMempoolFailure"), None]), (11, [None, Some("UnelectedCommitteeVoters")])]
    {
        let mut state = governed_with(major, |_| {});
        propose(&mut state, election(0, 9));
        let id = propose(&mut state, GovAction::Info);
        certify(&mut state, Certificate::AuthorizeCommittee { cold: credential(0), hot: credential(0) })
            .unwrap();
        let tx = signed(from(&state, 0).vote(Voter::Committee(credential(0)), id, GovVote::Yes), &[0]);
        let found = [state.check_submission(&tx).err(), apply(&mut state, tx).err()];
        assert_eq!(
            found.map(|error| error.map(|error| error.predicate())),
            expected.map(|name| name.map(String::from))
        );
    }
}

#[test]
fn votes_and_proposals_are_decoded_strictly() {
    let (hash, anchor) = ("00".repeat(28), format!("82605820{}", "00".repeat(32)));
    let (voter, id) = (format!("8202581c{hash}"), format!("825820{}00", "00".repeat(32)));
    let one = |action: &str| format!("8400581de0{hash}{action}{anchor}");
    let decode = |field: &str| Tx::decode(&hex::decode(format!("84a4008001800200{field}a0f5f6")).unwrap());
    assert!(
        decode(&format!("13a1{voter}a1{id}8202f6")).is_ok()
            && decode(&format!("1481{}", one("8106"))).is_ok()
    );
    for (field, problem) in [
        ("13a0".into(), "left out when empty"),
        (format!("13a1{voter}a0"), "left out when empty"),
        (format!("13a1{voter}a1{id}8203f6"), "0, 1 or 2"),
        (format!("13a1{voter}a1{id}9f01f6ff"), "definite length"),
        (format!("13a1{voter}a2{id}8201f6{id}8200f6"), "repeated"),
        ("1480".into(), "left out when empty"),
        (format!("1482{}{}", one("8106"), one("9f06ff")), "repeated"),
        (format!("1481{}", one("8107")), "no kind 7"),
        (format!("1481{}", one("8301f6820d00")), "version 13"),
        (format!("1481{}", one("8400f6a10e00f6")), "no field 14"),
    ] {
        let error = decode(&field).unwrap_err();
        assert!(error.problem.contains(problem), "{field}: {error}");
    }
}
