//! What a proposal asks for, and its form as an inline datum.
//!
//! ```cddl
//! proposal = #6.121([return_address: bytes, bounty: uint, repair])
//! repair   = #6.121([targets: [+ [tx_id, index]], outputs: [+ bytes], hold: 0 / 1, replaces: [? tx_id]])
//!          / #6.122([[+ tx_id]])
//! ```

use std::fmt;

use minicbor::{Decode, Encode};
use reparo_ledger::{
    Address, AddressError, Credential, Datum, NativeScript, Network, Output, OutputRef,
    PlutusData::{self, Bytes, Constr, List},
};
use reparo_primitives::{Hash28, Hash32, Lovelace, TxId, cbor::DecodeError};

use crate::Rules;

/// The id of the transaction that made the proposal.
pub type ProposalId = TxId;

/// Where deposits sit. Its script needs one of no signatures, so only settlement can move them.
pub fn repair_address(network: Network) -> Address {
    let script =
        NativeScript::All(vec![NativeScript::Signature(Hash28::of(b"reparo")), NativeScript::Any(vec![])]);
    Address::new(network, Credential::Script(script.hash()), None)
}

#[derive(Debug, Clone, PartialEq, Eq, Encode, Decode)]
pub struct Proposal {
    /// Where what remains of the deposit goes.
    #[n(0)]
    pub return_address: Address,
    /// Paid from the deposit into the fee pot if the repair is enacted.
    #[n(1)]
    pub bounty: Lovelace,
    #[n(2)]
    pub repair: Repair,
}

#[derive(Debug, Clone, PartialEq, Eq, Encode, Decode)]
pub enum Repair {
    #[n(0)]
    Reassign(#[n(0)] Reassignment),
    /// Erases the auxiliary data of these transactions.
    #[n(1)]
    Redact(#[n(0)] Vec<TxId>),
}

/// Swaps unspent outputs for others of the same total value.
#[derive(Debug, Clone, PartialEq, Eq, Encode, Decode)]
pub struct Reassignment {
    #[n(0)]
    pub targets: Vec<OutputRef>,
    #[n(1)]
    pub outputs: Vec<Output>,
    /// Freezes the targets from the moment of the proposal, against a bond.
    #[n(2)]
    pub hold: bool,
    /// A claim that this undoes a past transaction. No rule reads it.
    #[n(3)]
    pub replaces: Option<TxId>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RepairKind {
    Reassign,
    Redact,
}

impl fmt::Display for RepairKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Reassign => "reassign",
            Self::Redact => "redact",
        })
    }
}

impl Repair {
    pub fn kind(&self) -> RepairKind {
        match self {
            Self::Reassign(_) => RepairKind::Reassign,
            Self::Redact(_) => RepairKind::Redact,
        }
    }

    /// The outputs that it removes.
    pub fn targets(&self) -> &[OutputRef] {
        if let Self::Reassign(reassignment) = self { &reassignment.targets } else { &[] }
    }

    /// The outputs that it adds.
    pub fn outputs(&self) -> &[Output] {
        if let Self::Reassign(reassignment) = self { &reassignment.outputs } else { &[] }
    }

    /// The transactions that it redacts.
    pub fn redacted(&self) -> &[TxId] {
        if let Self::Redact(txs) = self { txs } else { &[] }
    }

    pub fn has_hold(&self) -> bool {
        matches!(self, Self::Reassign(Reassignment { hold: true, .. }))
    }
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum DatumError {
    #[error("{field} must be {shape}")]
    Shape { field: &'static str, shape: &'static str },
    #[error("the return address is not an address: {0}")]
    ReturnAddress(AddressError),
    #[error("output {index} is not a transaction output: {cause}")]
    Output { index: usize, cause: DecodeError },
}

pub(crate) const fn shape(field: &'static str, shape: &'static str) -> DatumError {
    DatumError::Shape { field, shape }
}

const NOT_A_PROPOSAL: DatumError =
    shape("the datum", "constructor 0 of [return address bytes, bounty, repair]");

impl Proposal {
    /// Matches the decoded value, so every CBOR encoding of a datum gives the same proposal.
    pub fn from_datum(datum: &PlutusData) -> Result<Self, DatumError> {
        let Some([Bytes(_), _, repair]) = fields(datum, 0) else { return Err(NOT_A_PROPOSAL) };
        let repair = match (fields(repair, 0), fields(repair, 1)) {
            (Some([targets, outputs, hold, replaces]), _) => Repair::Reassign(Reassignment {
                targets: read_targets(targets)?,
                outputs: read_outputs(outputs)?,
                hold: read_hold(hold)?,
                replaces: read_replaces(replaces)?,
            }),
            (_, Some([txs])) => Repair::Redact(
                non_empty(txs, tx_id)
                    .ok_or(shape("the transactions to redact", "a non-empty list of 32-byte ids"))?,
            ),
            _ => {
                let expected =
                    "constructor 0 of [targets, outputs, hold, replaces] or constructor 1 of [transactions]";
                return Err(shape("the repair", expected));
            }
        };
        let (return_address, bounty) = read_envelope(datum)?;
        Ok(Self { return_address, bounty, repair })
    }

    /// The output that makes this proposal, when a transaction holds it.
    pub fn deposit_output(&self, rules: &Rules, deposit: Lovelace) -> Result<Output, DecodeError> {
        Output::from_parts(
            &rules.repair_address,
            &deposit.into(),
            Some(&Datum::Inline(self.to_datum())),
            None,
        )
    }

    pub fn to_datum(&self) -> PlutusData {
        let target =
            |target: &OutputRef| List(vec![PlutusData::bytes(target.tx), PlutusData::integer(target.index)]);
        let repair = match &self.repair {
            Repair::Reassign(Reassignment { targets, outputs, hold, replaces }) => Constr(
                0,
                vec![
                    List(targets.iter().map(target).collect()),
                    List(outputs.iter().map(|output| PlutusData::bytes(output.cbor())).collect()),
                    PlutusData::integer(u8::from(*hold)),
                    List(replaces.iter().map(PlutusData::bytes).collect()),
                ],
            ),
            Repair::Redact(txs) => Constr(1, vec![List(txs.iter().map(PlutusData::bytes).collect())]),
        };
        envelope(&self.return_address, self.bounty, repair)
    }
}

pub(crate) fn envelope(return_address: &Address, bounty: Lovelace, repair: PlutusData) -> PlutusData {
    Constr(0, vec![PlutusData::bytes(return_address.as_bytes()), PlutusData::integer(bounty.0), repair])
}

/// The return address and the bounty.
pub(crate) fn read_envelope(datum: &PlutusData) -> Result<(Address, Lovelace), DatumError> {
    let Some([Bytes(address), bounty, _]) = fields(datum, 0) else { return Err(NOT_A_PROPOSAL) };
    Ok((
        Address::from_bytes(address).map_err(DatumError::ReturnAddress)?,
        bounty.as_u64().map(Lovelace).ok_or(shape("the bounty", "an amount of lovelace"))?,
    ))
}

pub(crate) fn read_hold(hold: &PlutusData) -> Result<bool, DatumError> {
    Ok(hold.as_u64().filter(|hold| *hold <= 1).ok_or(shape("hold", "the integer 0 or 1"))? == 1)
}

pub(crate) fn fields(data: &PlutusData, constructor: u64) -> Option<&[PlutusData]> {
    match data {
        Constr(index, fields) if *index == constructor => Some(fields),
        _ => None,
    }
}

pub(crate) fn items(data: &PlutusData) -> Option<&[PlutusData]> {
    if let List(items) = data { Some(items) } else { None }
}

pub(crate) fn bytes(data: &PlutusData) -> Option<&[u8]> {
    if let Bytes(bytes) = data { Some(bytes) } else { None }
}

fn tx_id(data: &PlutusData) -> Option<TxId> {
    Hash32::from_slice(bytes(data)?)
}

pub(crate) fn non_empty<'d, T>(
    data: &'d PlutusData,
    read: impl Fn(&'d PlutusData) -> Option<T>,
) -> Option<Vec<T>> {
    items(data).filter(|items| !items.is_empty())?.iter().map(read).collect()
}

pub(crate) fn output_ref(parts: &[PlutusData]) -> Option<OutputRef> {
    let [tx, index] = parts else { return None };
    Some(OutputRef { tx: tx_id(tx)?, index: index.as_u64()?.try_into().ok()? })
}

fn read_targets(data: &PlutusData) -> Result<Vec<OutputRef>, DatumError> {
    non_empty(data, |target| output_ref(items(target)?))
        .ok_or(shape("the targets", "a non-empty list of [32-byte transaction id, index] lists"))
}

pub(crate) fn read_outputs(data: &PlutusData) -> Result<Vec<Output>, DatumError> {
    let encoded = non_empty(data, bytes).ok_or(shape("the outputs", "a non-empty list of byte strings"))?;
    let decode = |(index, cbor)| Output::decode(cbor).map_err(|cause| DatumError::Output { index, cause });
    encoded.into_iter().enumerate().map(decode).collect()
}

fn read_replaces(data: &PlutusData) -> Result<Option<TxId>, DatumError> {
    match items(data) {
        Some([]) => Some(None),
        Some([tx]) => tx_id(tx).map(Some),
        _ => None,
    }
    .ok_or(shape("replaces", "a list of at most one 32-byte transaction id"))
}
