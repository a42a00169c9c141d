//! What a V3 script is shown of votes and proposals. The expected data is spelled from plutus-ledger-api's types.

use super::{
    super::{
        plutus::{PLENTY, field},
        uplc::*,
    },
    *,
};

/// Succeeds if the part of its context at `path` equals its redeemer.
fn comparing(path: &[usize]) -> Script {
    let part = path.iter().fold(var(1), |data, index| field(&data, *index));
    let test = call(EQUALS_DATA, &[&part, &field(&var(1), 1)]);
    assemble(
        Language::PlutusV3,
        1,
        &lambda(&force(&call(IF_THEN_ELSE, &[&test, &delay(UNIT), &delay(ERROR)]))),
    )
}

fn run(
    state: &LedgerState,
    builder: TxBuilder<'_>,
    script: Script,
    tag: RedeemerTag,
    expected: &str,
) -> bool {
    let data = PlutusData::decode(&hex::decode(expected.replace(' ', "")).unwrap()).unwrap();
    let builder = builder.script(script).redeemer(RedeemerPointer { tag, index: 0 }, data, PLENTY);
    match apply(&mut state.clone(), signed(builder.collateral(OutputRef::genesis(&address(0))), &[0, 1, 2])) {
        Err(TxError::ScriptFails { .. }) => false,
        other => other.map(|_| true).unwrap(),
    }
}

#[test]
fn a_guardrail_sees_the_change_that_it_guards() {
    let script = comparing(&[2]);
    let state = governed_with(11, |gov| gov.constitution.guardrail = Some(script.hash()));
    let mut update = ParamUpdate::default();
    for (name, value) in [
        ("txFeePerByte", ParamValue::Number(5)),
        ("treasuryCut", ParamValue::Ratio(share(1, 3))),
        ("costModels", ParamValue::CostModels([(2, vec![-1])].into())),
        ("executionUnitPrices", ParamValue::Ratios(vec![share(1, 2), share(3, 4)])),
        ("maxTxExecutionUnits", ParamValue::Units(ExUnits { memory: 6, steps: 7 })),
    ] {
        update.set(Param::named(name).unwrap(), value).unwrap();
    }
    let sent =
        proposal(GovAction::ParameterChange { previous: None, update, guardrail: Some(script.hash()) });
    let shown = |fee: u8| {
        let changes = format!("a5 00 {fee:02x} 0b 820103 12 a1028120 13 82820102820304 14 820607");
        let action = format!("d87983 d87a80 {changes} d87981581c{}", script.hash());
        let purpose = format!("d87e82 00 d87983 1a3b9aca00 d87981581c{} {action}", key_hash(3));
        run(&state, from(&state, 0).propose(sent.clone()), script.clone(), RedeemerTag::Propose, &purpose)
    };
    assert_eq!([5, 6].map(shown), [true, false]);
    assert_eq!(verdict(&state, 0, |b| b.propose(sent)), Err(TxError::MissingScript(script.hash())));
}

#[test]
fn a_voting_script_sees_its_purpose_the_votes_and_every_kind_of_proposal() {
    let scripts = [&[2][..], &[0, 12], &[0, 13]].map(comparing);
    let mut state = governed_with(11, |gov| {
        let record = DRepState { deposit: Lovelace::ZERO, expiry: Epoch(9), anchor: None };
        gov.dreps.extend(scripts.iter().map(|script| (Credential::Script(script.hash()), record.clone())));
    });
    let id = propose(&mut state, GovAction::NoConfidence { previous: None });
    let (remove, add) = ([credential(2)].into(), [(credential(1), Epoch(9))].into());
    let constitution = Constitution { anchor: Anchor::default(), guardrail: Some(key_hash(1)) };
    let key = |n| format!("d87981581c{}", key_hash(n));
    let shown_id = format!("d87982 5820{} 00", id.tx);
    let proposals = [
        (fork(12), "d87a82 d87a80 d879820c00".into()),
        (withdrawal(1, Lovelace(7)), format!("d87b82 a1{}07 d87a80", key(1))),
        (GovAction::NoConfidence { previous: Some(id) }, format!("d87c81 d87981{shown_id}")),
        (
            GovAction::UpdateCommittee { previous: None, remove, add, threshold: share(2, 3) },
            format!("d87d84 d87a80 81{} a1{}09 d879820203", key(2), key(1)),
        ),
        (
            GovAction::NewConstitution { previous: None, constitution },
            format!("d87e82 d87a80 d87981 d87981581c{}", key_hash(1)),
        ),
        (GovAction::Info, "d87f80".into()),
    ];
    let listed: String =
        proposals.iter().map(|(_, shown)| format!("d87983 1a3b9aca00 {} {shown}", key(3))).collect();
    for (part, script) in scripts.into_iter().enumerate() {
        let voter = format!("d87a81 d87a81581c{}", script.hash());
        let votes = format!("a2 {voter} a1{shown_id}d87b80 d87b81581c{} a1{shown_id}d87a80", pool_id(1));
        let expected = [format!("d87d81{voter}"), votes, format!("86{listed}")];
        let builder = (from(&state, 0).vote(Voter::Pool(pool_id(1)), id, GovVote::Yes)).vote(
            Voter::DRep(Credential::Script(script.hash())),
            id,
            GovVote::Abstain,
        );
        let builder = proposals.iter().fold(builder, |b, (action, _)| b.propose(proposal(action.clone())));
        assert!(run(&state, builder, script, RedeemerTag::Vote, &expected[part]), "{}", expected[part]);
    }
}
