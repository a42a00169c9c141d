//! One header or block, checked against nothing but itself.

use std::collections::BTreeMap;

use reparo_chain::Block;
use reparo_consensus::{Header, HeaderError, kes};
use reparo_governance::{BALLOT_PLACES, HeaderVotes, Tombstone, Vote, Warrant};
use reparo_ledger::{BlockBody, RawTx};
use reparo_primitives::{
    Hash32, TxId,
    cbor::{self, DecodeError},
};
use serde_json::{Value, json};

use super::{Findings, Inspected};

pub(super) const NOT_CHECKED: &str =
    "VRF proofs, leadership, KES periods, ledger rules and votes to redact; `reparo verify` checks those";

/// By the hash of their block.
pub(super) type Tombstones = BTreeMap<Hash32, Tombstone>;

pub(super) struct InspectedBlock {
    pub header: Header,
    pub tx_ids: Vec<TxId>,
    pub key_witnesses: usize,
    /// The transactions whose auxiliary data a tombstone stands in for.
    pub redacted: Vec<(TxId, Warrant)>,
    pub problems: Vec<String>,
    evolution: Option<u64>,
}

pub(super) fn inspect_header(bytes: &[u8]) -> Inspected {
    let checked = InspectedBlock::of_header(Header::decode(bytes)?);
    let findings = Findings::of("header").with(checked.header_details());
    Ok(findings.with(json!({"not_checked": NOT_CHECKED})).with_problems(checked.problems))
}

pub(super) fn inspect(bytes: &[u8]) -> Inspected {
    let checked = InspectedBlock::decode(bytes, &Tombstones::new())?;
    let body = json!({
        "transactions": checked.tx_ids,
        "key_witnesses": checked.key_witnesses,
        "not_checked": NOT_CHECKED,
    });
    Ok(Findings::of("block").with(checked.header_details()).with(body).with_problems(checked.problems))
}

/// The ballot places voted for and against, if the header carries votes.
pub(super) fn votes(header: &Header) -> Option<Value> {
    let (votes, no_votes) = (HeaderVotes(header.body().version.minor), HeaderVotes::cast([]));
    let places = |vote| (0..BALLOT_PLACES).filter(|place| votes.at(*place) == vote).collect::<Vec<_>>();
    let marked = votes.0.to_be_bytes()[0] == no_votes.0.to_be_bytes()[0];
    marked.then(|| json!({"yes": places(Vote::Yes), "no": places(Vote::No)}))
}

impl InspectedBlock {
    pub fn decode(bytes: &[u8], tombstones: &Tombstones) -> Result<Self, DecodeError> {
        let (header, body) = cbor::decode_all(bytes, |r| {
            r.record("a block", 5, |r| Ok((Header::read(r)?, BlockBody::read(r)?)))
        })?;
        let mut checked = Self::of_header(header);
        match tombstones.get(&checked.header.hash()) {
            Some(tombstone) => checked.check_redacted_body(bytes, &body, tombstone)?,
            None => checked.check_body(&body)?,
        }
        Ok(checked)
    }

    fn of_header(header: Header) -> Self {
        let mut problems = Vec::new();
        if !header.body().certificate.is_signed_by(&header.body().issuer) {
            problems.push(HeaderError::BadCertificateSignature { pool: header.pool_id() }.to_string());
        }
        // Only genesis says which evolution is due, but a signature can hold at just one.
        let evolution = (0..kes::EVOLUTIONS).find(|evolution| header.is_signed_at(*evolution));
        if evolution.is_none() {
            problems.push("the KES signature does not verify at any evolution".to_owned());
        }
        Self { header, tx_ids: Vec::new(), key_witnesses: 0, redacted: Vec::new(), problems, evolution }
    }

    fn check_body(&mut self, body: &BlockBody<'_>) -> Result<(), DecodeError> {
        let mut stripped = false;
        for tx in body.txs() {
            stripped |= self.check_tx(tx, None)?;
        }
        // Missing auxiliary data changes the hash and the size, and has been reported.
        if stripped {
            return Ok(());
        }
        let (hash, size) = (self.header.body().body_hash, u64::from(self.header.body().body_size));
        if body.hash() != hash {
            self.problems.push(format!("the body has hash {}, but the header says {hash}", body.hash()));
        }
        if body.size() != size {
            self.problems.push(format!("the body has {} bytes, but the header says {size}", body.size()));
        }
        Ok(())
    }

    /// By the rule that a node applies to a redacted block from a peer.
    fn check_redacted_body(
        &mut self,
        block: &[u8],
        body: &BlockBody<'_>,
        tombstone: &Tombstone,
    ) -> Result<(), DecodeError> {
        for (index, tx) in (0..=u16::MAX).zip(body.txs()) {
            self.check_tx(tx, tombstone.erased.get(&index).copied())?;
        }
        let refusal = Block::decode(block.into(), Some(tombstone.clone())).err();
        self.problems.extend(refusal.map(|cause| cause.to_string()));
        self.problems.extend(crate::pipeline::restored_content(block, tombstone));
        Ok(())
    }

    /// Returns whether the transaction's auxiliary data is missing.
    fn check_tx(&mut self, tx: &RawTx<'_>, warrant: Option<Warrant>) -> Result<bool, DecodeError> {
        let id = tx.id();
        self.tx_ids.push(id);
        match tx.check_signatures() {
            Ok(count) => self.key_witnesses += count,
            Err(error) => self.problems.push(format!("transaction {id}: {error}")),
        }
        let (declared, found) = (tx.declared_aux_hash()?, tx.aux.map(Hash32::of));
        let stripped = declared.is_some() && found.is_none();
        if let Some(warrant) = warrant.filter(|_| stripped) {
            self.redacted.push((id, warrant));
        } else if stripped {
            self.problems.push(format!(
                "transaction {id} lacks the auxiliary data that it declares; if it was redacted, keep the \
                 export's .tombstones file beside it"
            ));
        } else if declared != found {
            self.problems.push(format!("transaction {id} has auxiliary data that it does not declare"));
        }
        Ok(stripped)
    }

    fn header_details(&self) -> Value {
        let (header, body) = (&self.header, self.header.body());
        json!({
            "hash": header.hash(),
            "height": body.height,
            "slot": body.slot,
            "previous": body.previous,
            "pool_id": header.pool_id(),
            "vrf_key_hash": body.vrf_key.hash(),
            "certificate": {"counter": body.certificate.counter, "start_period": body.certificate.start_period},
            "kes_evolution": self.evolution,
            "protocol_version": {"major": body.version.major, "minor": body.version.minor},
            "votes": votes(header),
            "body_hash": body.body_hash,
            "body_size": body.body_size,
        })
    }
}
