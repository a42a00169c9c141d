//! Votes and proposals as Plutus V3 sees them (`Conway/TxInfo.hs`, `Plutus/ToPlutusData.hs`). Maps keep the
//! ledger's order, and anchors are left out.

use reparo_primitives::{Hash28, Ratio};

use super::to_data::{constr, credential, lovelace, maybe};
use crate::{GovAction, GovActionId, GovProposal, GovVotes, ParamValue, PlutusData as Data, Voter};

fn map<T>(entries: impl IntoIterator<Item = T>, translate: impl Fn(T) -> (Data, Data)) -> Data {
    Data::Map(entries.into_iter().map(translate).collect())
}

fn action_id(id: GovActionId) -> Data {
    constr(0, [Data::bytes(id.tx), Data::integer(id.index)])
}

pub(super) fn voter(voter: Voter) -> Data {
    match voter {
        Voter::Committee(hot) => constr(0, [credential(hot)]),
        Voter::DRep(drep) => constr(1, [credential(drep)]),
        Voter::Pool(id) => constr(2, [Data::bytes(id)]),
    }
}

pub(super) fn votes(votes: &GovVotes) -> Data {
    map(votes, |(who, cast)| {
        (voter(*who), map(cast, |(id, procedure)| (action_id(*id), constr(procedure.vote as u64, []))))
    })
}

pub(super) fn proposal(proposal: &GovProposal) -> Data {
    constr(
        0,
        [
            lovelace(proposal.deposit),
            credential(proposal.return_address.credential),
            action(&proposal.action),
        ],
    )
}

fn action(action: &GovAction) -> Data {
    let previous = maybe(action.previous().map(action_id));
    let script = |hash: Option<Hash28>| maybe(hash.map(Data::bytes));
    match action {
        GovAction::ParameterChange { update, guardrail, .. } => {
            let changes = map(update.iter(), |(param, value)| (Data::integer(param.key()), parameter(value)));
            constr(0, [previous, changes, script(*guardrail)])
        }
        GovAction::HardFork { major, minor, .. } => {
            constr(1, [previous, constr(0, [*major, *minor].map(Data::integer))])
        }
        GovAction::TreasuryWithdrawals { withdrawals, guardrail } => {
            let payments = map(withdrawals, |(to, amount)| (credential(to.credential), lovelace(*amount)));
            constr(2, [payments, script(*guardrail)])
        }
        GovAction::NoConfidence { .. } => constr(3, [previous]),
        GovAction::UpdateCommittee { remove, add, threshold, .. } => {
            let remove = Data::List(remove.iter().copied().map(credential).collect());
            let add = map(add, |(member, term)| (credential(*member), Data::integer(term.0)));
            constr(4, [previous, remove, add, constr(0, terms(*threshold))])
        }
        GovAction::NewConstitution { constitution, .. } => {
            constr(5, [previous, constr(0, [script(constitution.guardrail)])])
        }
        GovAction::Info => constr(6, []),
    }
}

fn terms(ratio: Ratio) -> [Data; 2] {
    [ratio.numerator(), ratio.denominator()].map(Data::integer)
}

/// Unlike a committee's threshold, a fraction here is a list.
fn parameter(value: &ParamValue) -> Data {
    let fraction = |ratio: &Ratio| Data::List(terms(*ratio).into());
    match value {
        ParamValue::Number(number) => Data::integer(*number),
        ParamValue::Ratio(ratio) => fraction(ratio),
        ParamValue::Ratios(ratios) => Data::List(ratios.iter().map(fraction).collect()),
        ParamValue::Units(units) => Data::List([units.memory, units.steps].map(Data::integer).into()),
        ParamValue::CostModels(models) => map(models, |(language, costs)| {
            (Data::integer(*language), Data::List(costs.iter().copied().map(Data::integer).collect()))
        }),
    }
}
