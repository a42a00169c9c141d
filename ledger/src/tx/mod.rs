//! A transaction in its two stateless stages: decoded ([`Tx`]) and with signatures checked ([`VerifiedTx`]).

mod body;
mod builder;
mod encoding;
mod witnesses;

use std::{collections::BTreeSet, ops::Deref, sync::Arc};

pub(crate) use body::AUX_HASH_FIELD;
pub use body::TxBody;
pub use builder::{BuildError, TxBuilder};
use reparo_primitives::{
    Hash32, TxId,
    cbor::{self, DecodeError, Type},
};
pub use witnesses::{KeyWitness, Redeemer, RedeemerPointer, RedeemerTag, WitnessDatum, Witnesses};

use crate::{
    AuxData, GovProposal, GovVotes, Output, OutputRef, TxError, codec, gov::read_votes, plutus::LastVerdict,
};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Aux {
    Absent,
    Present(Box<AuxData>),
    /// Removed by a redaction. The body still holds its hash.
    Erased,
}

/// A well-formed Conway transaction, with the bytes that it arrived in.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Tx {
    id: TxId,
    body: TxBody,
    votes: GovVotes,
    proposals: Vec<GovProposal>,
    witnesses: Witnesses,
    is_valid: bool,
    aux: Aux,
    body_cbor: Box<[u8]>,
    witnesses_cbor: Box<[u8]>,
}

impl Tx {
    /// Reads `[body, witnesses, is_valid, auxiliary data]`. Without `is_valid`, it is taken to be true.
    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        cbor::decode_all(bytes, |r| {
            let items = r.array()?;
            if let Some(found) = items.remaining().filter(|found| !(3..=4).contains(found)) {
                return Err(r.error(format!("a transaction has {found} fields, not 4")));
            }
            let (body, witnesses) = (r.spanned(TxBody::read)?, r.spanned(Witnesses::read)?);
            let flagged = items.remaining().map_or(r.peek()? == Type::Bool, |len| len == 4);
            let is_valid = !flagged || r.bool()?;
            let aux = r.nullable(AuxData::read)?.map_or(Aux::Absent, |aux| Aux::Present(aux.into()));
            r.end_record("a transaction", items, if flagged { 4 } else { 3 })?;
            Self::new(body, witnesses, is_valid, aux)
        })
    }

    /// Decodes a body and a witness set that are held apart, as in a block.
    pub fn from_parts(body: &[u8], witnesses: &[u8], is_valid: bool, aux: Aux) -> Result<Self, DecodeError> {
        let body = (cbor::decode_all(body, TxBody::read)?, body);
        Self::new(body, (cbor::decode_all(witnesses, Witnesses::read)?, witnesses), is_valid, aux)
    }

    fn new(
        body: (TxBody, &[u8]),
        witnesses: (Witnesses, &[u8]),
        is_valid: bool,
        aux: Aux,
    ) -> Result<Self, DecodeError> {
        let votes = body.0.votes.as_ref().map(|cbor| cbor::decode_all(cbor, read_votes));
        let proposals = body.0.proposals.as_ref().map(|cbor| cbor::decode_all(cbor, GovProposal::read_all));
        let (body_cbor, witnesses_cbor) = (body.1.into(), witnesses.1.into());
        Ok(Self {
            id: Hash32::of(body.1),
            body: body.0,
            votes: votes.transpose()?.unwrap_or_default(),
            proposals: proposals.transpose()?.unwrap_or_default(),
            witnesses: witnesses.0,
            is_valid,
            aux,
            body_cbor,
            witnesses_cbor,
        })
    }

    pub fn id(&self) -> TxId {
        self.id
    }

    pub fn body(&self) -> &TxBody {
        &self.body
    }

    pub fn votes(&self) -> &GovVotes {
        &self.votes
    }

    /// A proposal's place here is the index in its action's id.
    pub fn proposals(&self) -> &[GovProposal] {
        &self.proposals
    }

    pub fn witnesses(&self) -> &Witnesses {
        &self.witnesses
    }

    /// False if the transaction declares that a script fails, and so pays its collateral.
    pub fn is_valid(&self) -> bool {
        self.is_valid
    }

    pub fn aux(&self) -> &Aux {
        &self.aux
    }

    /// `None` if absent or erased.
    pub fn aux_data(&self) -> Option<&AuxData> {
        if let Aux::Present(data) = &self.aux { Some(data) } else { None }
    }

    pub fn body_cbor(&self) -> &[u8] {
        &self.body_cbor
    }

    pub fn witnesses_cbor(&self) -> &[u8] {
        &self.witnesses_cbor
    }

    /// Erased auxiliary data is written as absent.
    pub fn to_cbor(&self) -> Vec<u8> {
        cbor::encode(|w| {
            w.array(4).raw(&self.body_cbor).raw(&self.witnesses_cbor).bool(self.is_valid);
            codec::write_nullable(w, self.aux_data(), |aux, w| _ = w.raw(aux.cbor()));
        })
    }

    /// The size that fees and limits count. It leaves out `is_valid`, so [`Tx::to_cbor`] is a byte longer.
    pub fn size(&self) -> u64 {
        counted_size(self.body_cbor.len(), self.witnesses_cbor.len(), self.aux_data())
    }

    /// The outputs that applying this removes: its inputs, or its collateral if it is not valid.
    pub fn consumed(&self) -> impl Iterator<Item = &OutputRef> {
        if self.is_valid { &self.body.inputs } else { &self.body.collateral }.iter()
    }

    /// The outputs that applying this adds: its outputs, or its collateral return if it is not valid.
    pub fn produced(&self) -> impl Iterator<Item = (OutputRef, &Output)> {
        let count = self.body.outputs.len();
        (0..=u16::MAX)
            .zip(self.body.outputs.iter().chain(&self.body.collateral_return))
            .filter(move |(index, _)| (usize::from(*index) < count) == self.is_valid)
            .map(|(index, output)| (OutputRef { tx: self.id, index }, output))
    }

    /// Checks every key and bootstrap signature. Whether they are the right ones needs the state.
    pub fn verify(self) -> Result<VerifiedTx, TxError> {
        check_signatures(self.id, &self.witnesses.keys).map(|()| self.assume_signatures_valid())
    }

    /// Skips [`Tx::verify`]. Only for a transaction whose very bytes have passed it before.
    pub fn assume_signatures_valid(self) -> VerifiedTx {
        VerifiedTx(Arc::new((self, LastVerdict::default())))
    }
}

/// `toCBORForSizeComputation`: an array of the three parts, with a null for missing auxiliary data.
fn counted_size(body: usize, witnesses: usize, aux: Option<&AuxData>) -> u64 {
    [1, body, witnesses, aux.map_or(1, |aux| aux.cbor().len())].iter().sum::<usize>() as u64
}

/// `validateVerifiedWits` (`Shelley/Rules/Utxow.hs`).
pub(crate) fn check_signatures(id: TxId, witnesses: &[KeyWitness]) -> Result<(), TxError> {
    check_each_signature(id, split_superseded(witnesses).0)
}

/// Those that count, and the rest: upstream keeps only the last bootstrap witness of each signer.
fn split_superseded(witnesses: &[KeyWitness]) -> (Vec<&KeyWitness>, Vec<&KeyWitness>) {
    let mut later = BTreeSet::new();
    witnesses.iter().rev().partition(|witness| !witness.bootstrap || later.insert(witness.signer))
}

fn check_each_signature(id: TxId, last_first: Vec<&KeyWitness>) -> Result<(), TxError> {
    match last_first.into_iter().rfind(|witness| !witness.key.verifies(&id.0, &witness.signature)) {
        Some(witness) => Err(TxError::InvalidSignature { signer: witness.signer }),
        None => Ok(()),
    }
}

/// A transaction whose signatures hold. Clones share it.
#[derive(Clone)]
pub struct VerifiedTx(Arc<(Tx, LastVerdict)>);

impl VerifiedTx {
    pub(crate) fn last_verdict(&self) -> &LastVerdict {
        &self.0.1
    }
}

impl PartialEq for VerifiedTx {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Eq for VerifiedTx {}

impl std::fmt::Debug for VerifiedTx {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("VerifiedTx").field(&**self).finish()
    }
}

impl Deref for VerifiedTx {
    type Target = Tx;

    fn deref(&self) -> &Tx {
        &self.0.0
    }
}
