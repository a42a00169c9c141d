//! The stored chain as cascades and trails see it, and this node's verdict on each claim to replace a transaction.

use std::{
    cell::RefCell,
    collections::BTreeMap,
    sync::{Arc, Mutex, PoisonError},
};

use reparo_chain::storage::{StoreError, TxPlace};
use reparo_files::ids;
use reparo_governance::{
    Cascade, Case, ChainOrder, History, ProposalId, Provenance, Reassignment, Repair, Spender, Status, Step,
};
use reparo_ledger::{Output, OutputRef, Tx};
use reparo_primitives::{Hash32, TxId, cbor::DecodeError};
use reparo_store::{View, index};

use super::{CascadeJson, CascadeTxJson, Error, OutputJson, Verdict};

/// Past this many, the remembered verdicts are dropped and derived again.
const REMEMBERED_VERDICTS: usize = 1_024;
/// A shorter prefix would scan too much of the index.
const MIN_PREFIX_DIGITS: usize = 4;

/// What precedes one place in the chain.
pub struct Before<'v> {
    view: &'v View,
    place: TxPlace,
    last_block: RefCell<LastBlock>,
}

/// The block that was asked for last, with its transactions once it has been asked for twice.
///
/// A thief can fill a block with hops. They are followed here, without a read of the block or the index for each.
#[derive(Default)]
struct LastBlock {
    height: Option<u64>,
    txs: BTreeMap<TxId, (TxPlace, Tx)>,
    spenders: BTreeMap<OutputRef, TxId>,
}

impl<'v> Before<'v> {
    pub fn next_block(view: &'v View) -> Self {
        Self::new(view, TxPlace { height: view.state().len(), index: 0 })
    }

    fn new(view: &'v View, place: TxPlace) -> Self {
        Self { view, place, last_block: RefCell::default() }
    }

    fn locate(&self, id: TxId) -> Result<Option<TxPlace>, StoreError> {
        let nearby = self.last_block.borrow().txs.get(&id).map(|(place, _)| *place);
        nearby.map_or_else(|| self.view.locate(id), |place| Ok(Some(place)))
    }

    fn txs_at(&self, height: u64) -> Result<Vec<Tx>, StoreError> {
        let Some(block) = self.view.block(height)? else { return Ok(Vec::new()) };
        let decode = || -> Result<Vec<Tx>, DecodeError> {
            block.body()?.txs().iter().enumerate().map(|(index, raw)| block.decode_tx(index, raw)).collect()
        };
        decode().map_err(|cause| StoreError::Unreplayable { height, problem: cause.to_string() })
    }
}

impl History for Before<'_> {
    type Error = StoreError;

    fn tx(&self, id: TxId) -> Result<Option<Tx>, StoreError> {
        let Some(place) = self.locate(id)?.filter(|place| *place < self.place) else { return Ok(None) };
        let last = &mut *self.last_block.borrow_mut();
        if last.height != Some(place.height) {
            *last = LastBlock { height: Some(place.height), ..LastBlock::default() };
            return Ok(self.view.tx(id)?.map(|found| found.tx));
        }
        if last.txs.is_empty() {
            for (index, tx) in (0..=u16::MAX).zip(self.txs_at(place.height)?) {
                last.spenders.extend(tx.consumed().map(|reference| (*reference, tx.id())));
                last.txs.insert(tx.id(), (TxPlace { index, ..place }, tx));
            }
        }
        Ok(last.txs.get(&id).map(|(_, tx)| tx.clone()))
    }

    fn output(&self, reference: &OutputRef) -> Result<Option<Output>, StoreError> {
        self.view.output(reference)
    }

    fn spender(&self, reference: &OutputRef) -> Result<Option<Spender>, StoreError> {
        let nearby = self.last_block.borrow().spenders.get(reference).copied();
        let Some(id) = nearby.map_or_else(|| self.view.spender(reference), |id| Ok(Some(id)))? else {
            return Ok(None);
        };
        if let Some(place) = self.locate(id)? {
            return Ok((place < self.place).then_some(Spender::Tx(id)));
        }
        // A block's boundary comes before its transactions.
        let settled = settlement(self.view, id)?.filter(|(_, height)| *height <= self.place.height);
        Ok(settled.map(|(proposal, _)| Spender::Settlement(proposal)))
    }

    fn is_proposal(&self, tx: TxId) -> Result<bool, StoreError> {
        Ok(self.view.case(tx)?.is_some())
    }
}

impl Provenance for Before<'_> {
    fn position(&self, id: TxId) -> Result<Option<ChainOrder>, StoreError> {
        match self.locate(id)? {
            Some(place) => Ok(Some((place.height, Some(place.index)))),
            None => Ok(settlement(self.view, id)?.map(|(_, height)| (height, None))),
        }
    }

    fn settled(&self, proposal: ProposalId) -> Result<Option<Case>, StoreError> {
        self.view.case(proposal)
    }
}

/// Verdicts on claims. A block's hash fixes all that precedes it, so an entry holds on any fork and for any
/// node of the process.
pub(super) struct Remembered<T>(Mutex<Verdicts<T>>);
type Verdicts<T> = BTreeMap<(Hash32, ProposalId), Option<Arc<T>>>;

impl<T> Remembered<T> {
    pub const fn new() -> Self {
        Self(Mutex::new(BTreeMap::new()))
    }

    /// `judge` gets the history before the proposal.
    pub fn get_or_judge(
        &self,
        view: &View,
        id: ProposalId,
        judge: impl FnOnce(&Before<'_>) -> Result<Option<T>, StoreError>,
    ) -> Result<Option<Arc<T>>, StoreError> {
        let verdicts = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(place) = view.locate(id)? else { return Ok(None) };
        let Some(block) = view.block(place.height)? else { return Ok(None) };
        let key = (block.header().hash(), id);
        if let Some(known) = verdicts().get(&key) {
            return Ok(known.clone());
        }
        let judged = judge(&Before::new(view, place))?.map(Arc::new);
        let mut verdicts = verdicts();
        if verdicts.len() >= REMEMBERED_VERDICTS {
            verdicts.clear();
        }
        verdicts.insert(key, judged.clone());
        Ok(judged)
    }
}

/// The proposal whose settlement goes by `id`, and the first block after it.
pub(super) fn settlement(view: &View, id: TxId) -> Result<Option<(ProposalId, u64)>, StoreError> {
    Ok(view.get(index::ISSUES, &[&id.0])?.and_then(|issue| issue.settled))
}

/// Derives the cascade that `repair` claims to undo, if it makes a claim.
pub(super) fn judge(history: &Before<'_>, repair: &Repair) -> Result<Option<CascadeJson>, StoreError> {
    let Some((replaces, claim)) = claim_of(repair) else { return Ok(None) };
    let (problem, mut transactions) = match Cascade::derive(history, replaces)? {
        Ok(cascade) => {
            let place = |step: &Step| Ok((history.view.locate(step.id)?, step_json(step)));
            let steps = cascade.steps().map(place).collect::<Result<Vec<_>, StoreError>>()?;
            (cascade.check(claim).err().map(|mismatch| mismatch.to_string()), steps)
        }
        Err(refusal) => (Some(refusal.to_string()), Vec::new()),
    };
    transactions.sort_by_key(|(place, _)| *place);
    let verdict = if problem.is_none() { Verdict::Verified } else { Verdict::Mismatch };
    let transactions = transactions.into_iter().map(|(_, tx)| tx).collect();
    Ok(Some(CascadeJson { replaces, verdict, problem, transactions }))
}

fn claim_of(repair: &Repair) -> Option<(TxId, &Reassignment)> {
    let Repair::Reassign(claim) = repair else { return None };
    Some((claim.replaces?, claim))
}

fn step_json(step: &Step) -> CascadeTxJson {
    let inputs = step.inputs.iter().map(|(id, input)| OutputJson::new(Some(*id), input, Some(step.id)));
    let outputs =
        step.outputs.iter().map(|(id, output, spender)| OutputJson::new(Some(*id), output, *spender));
    CascadeTxJson { id: step.id, fee: step.fee, inputs: inputs.collect(), outputs: outputs.collect() }
}

/// The verdict on a proposal's claim, by the history before it.
pub(super) fn cascade_of(view: &View, case: &Case) -> Result<Option<Arc<CascadeJson>>, StoreError> {
    static VERDICTS: Remembered<CascadeJson> = Remembered::new();
    if claim_of(&case.proposal.repair).is_none() {
        return Ok(None);
    }
    VERDICTS.get_or_judge(view, case.id, |history| judge(history, &case.proposal.repair))
}

/// The enacted repair that undid a transaction, if this node has verified its cascade.
pub fn superseded_by(view: &View, tx: TxId) -> Result<Option<ProposalId>, StoreError> {
    // Such a repair leaves none of its outputs, which rules out most transactions at once.
    if view.state().ledger().output(&OutputRef { tx, index: 0 }).is_some() {
        return Ok(None);
    }
    for (_, case) in view.scan(index::SETTLED_CASES, &[])? {
        if case.status == Status::Enacted
            && let Some(cascade) = cascade_of(view, &case)?
            && cascade.verdict == Verdict::Verified
            && cascade.transactions.iter().any(|undone| undone.id == tx)
        {
            return Ok(Some(case.id));
        }
    }
    Ok(None)
}

/// A transaction, a settlement or a genesis fund, by its id or the start of it.
pub(super) fn find_tx(view: &View, text: &str) -> Result<TxId, Error> {
    find_tx_among(view, text, Vec::new())
}

/// The same, or one of `others` that no block has.
pub(crate) fn find_tx_among(view: &View, text: &str, others: Vec<TxId>) -> Result<TxId, Error> {
    let prefix = match ids::resolve("transaction", text, []) {
        Err(ids::IdError::Unknown { prefix, .. }) if prefix.len() >= MIN_PREFIX_DIGITS => prefix,
        Err(ids::IdError::Unknown { .. }) => {
            return Err(Error::Refused(format!(
                "give at least {MIN_PREFIX_DIGITS} digits of a transaction's id"
            )));
        }
        whole => return Ok(whole?),
    };
    let start = hex::decode(&prefix[..prefix.len() / 2 * 2]).unwrap_or_default();
    let txs = view.scan(index::TXS, &[&start])?.into_iter().map(|(rest, _)| rest);
    let issues = view.scan(index::ISSUES, &[&start])?.into_iter().map(|(rest, _)| rest);
    let known = txs.chain(issues).filter_map(|rest| Hash32::from_slice(&[start.as_slice(), &rest].concat()));
    Ok(ids::resolve("transaction", text, known.chain(others))?)
}

/// `txid#index`, where the id may be a prefix.
pub(super) fn find_output(view: &View, text: &str) -> Result<(OutputRef, Output), Error> {
    let parts = text.split_once('#').and_then(|(tx, index)| Some((tx, index.trim().parse().ok()?)));
    let (tx, index) = parts.ok_or_else(|| {
        let found: String = text.chars().take(80).collect();
        Error::Refused(format!("{found:?} is not an output; write a transaction's id, # and an index"))
    })?;
    let reference = OutputRef { tx: find_tx(view, tx)?, index };
    Ok((reference, known_output(view, &reference)?))
}

pub(super) fn known_output(view: &View, reference: &OutputRef) -> Result<Output, Error> {
    view.output(reference)?.ok_or_else(|| {
        Error::Unknown(format!(
            "no block has output {reference}; check its id and index, or wait for its block"
        ))
    })
}
