//! The proposals that bear on one transaction or address. The answer never holds metadata, so a client can ask
//! it first and learn whether a transaction's metadata is proposed for redaction.

use reparo_chain::storage::StoreError;
use reparo_governance::{Case, ProposalId, settlement_id};
use reparo_ledger::{Address, Output, OutputRef};
use reparo_primitives::TxId;
use reparo_store::View;
use serde::Serialize;

use crate::{Error, repairs::withheld_by};

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
enum Role {
    /// The transaction is the proposal.
    Proposes,
    /// It asks to erase the transaction's auxiliary data.
    Redacts,
    /// That data is gone from this node.
    Erased,
    /// The transaction's data is a copy of what it asks to erase, or a reason that may quote that.
    Repeats,
    /// It consumes outputs of the transaction, or at the address.
    Takes,
    /// It makes outputs at the address.
    Gives,
}

#[derive(Serialize)]
pub struct Mention {
    proposal: ProposalId,
    status: String,
    role: Role,
    outputs: Vec<OutputRef>,
}

impl Mention {
    fn new(case: &Case, role: Role, outputs: Vec<OutputRef>) -> Self {
        Self { proposal: case.id, status: case.status.to_string(), role, outputs }
    }

    fn of_outputs(case: &Case, role: Role, outputs: impl Iterator<Item = OutputRef>) -> Option<Self> {
        Some(Self::new(case, role, outputs.collect())).filter(|mention| !mention.outputs.is_empty())
    }
}

/// In the proposals' chain order.
pub fn mentions(view: &View, subject: &str) -> Result<Vec<Mention>, Error> {
    match (subject.parse(), subject.parse()) {
        (Ok(tx), _) => Ok(of_tx(view, tx)?),
        (_, Ok(address)) => Ok(view.cases()?.iter().flat_map(|case| of_address(case, &address)).collect()),
        _ => Err(Error::refused("give an address, or the 64 hex digits of a transaction's id")),
    }
}

fn of_tx(view: &View, tx: TxId) -> Result<Vec<Mention>, StoreError> {
    let (subject, cases) = (view.tx(tx)?, view.cases()?);
    let erased_by = subject.as_ref().and_then(|subject| subject.block.warrant(subject.place.index.into()));
    let unerased = subject.filter(|_| erased_by.is_none());
    let withheld_by = unerased.map(|subject| withheld_by(view, &cases, &subject.tx)).transpose()?.flatten();
    let mut found = Vec::new();
    for case in cases {
        let repair = &case.proposal.repair;
        let erased = erased_by.is_some_and(|warrant| warrant.proposal == case.id);
        let roles = [
            (case.id == tx, Role::Proposes),
            (repair.redacted().contains(&tx), if erased { Role::Erased } else { Role::Redacts }),
            (withheld_by == Some(case.id) && !repair.redacted().contains(&tx), Role::Repeats),
        ];
        let held = roles.into_iter().filter(|(holds, _)| *holds);
        found.extend(held.map(|(_, role)| Mention::new(&case, role, Vec::new())));
        let taken = repair.targets().iter().copied().filter(|target| target.tx == tx);
        found.extend(Mention::of_outputs(&case, Role::Takes, taken));
    }
    Ok(found)
}

fn of_address(case: &Case, address: &Address) -> impl Iterator<Item = Mention> + use<> {
    let (repair, tx) = (&case.proposal.repair, settlement_id(case.id));
    let here = |(reference, output): (OutputRef, &Output)| {
        (output.address_bytes() == address.as_bytes()).then_some(reference)
    };
    let taken = repair.targets().iter().copied().zip(&case.consumed).filter_map(here);
    let given = (0..=u16::MAX).map(|index| OutputRef { tx, index }).zip(repair.outputs()).filter_map(here);
    [Mention::of_outputs(case, Role::Takes, taken), Mention::of_outputs(case, Role::Gives, given)]
        .into_iter()
        .flatten()
}
