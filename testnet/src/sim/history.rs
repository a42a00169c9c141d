//! A chain's past in the form that the planners read.

use std::{collections::BTreeMap, convert::Infallible, sync::Arc};

use reparo_chain::{Applied, AppliedTx, ChainRules};
use reparo_governance::{
    Cascade, CascadeError, Case, ChainOrder, History, ProposalId, Provenance, Reassignment, Spender,
    settlement_id,
};
use reparo_ledger::{Address, Output, OutputRef, Tx, VerifiedTx};
use reparo_primitives::TxId;

pub struct ChainHistory<'r> {
    rules: &'r ChainRules,
    txs: BTreeMap<TxId, VerifiedTx>,
    outputs: BTreeMap<OutputRef, Output>,
    spenders: BTreeMap<OutputRef, Spender>,
    positions: BTreeMap<TxId, ChainOrder>,
    settled: BTreeMap<ProposalId, Case>,
}

impl<'r> ChainHistory<'r> {
    pub fn of(rules: &'r ChainRules, chain: &[Arc<Applied>]) -> Self {
        let outputs = rules
            .genesis
            .ledger()
            .outputs()
            .map(|(reference, output)| (*reference, output.clone()))
            .collect();
        let mut history = Self {
            rules,
            txs: BTreeMap::new(),
            outputs,
            spenders: BTreeMap::new(),
            positions: BTreeMap::new(),
            settled: BTreeMap::new(),
        };
        for (height, block) in (0..).zip(chain) {
            for settled in block.entered.iter().flat_map(|entry| &entry.settlements) {
                history.record(Spender::Settlement(settled.case.id), &settled.removed, &settled.added);
                history.positions.insert(settlement_id(settled.case.id), (height, None));
                history.settled.insert(settled.case.id, settled.case.clone());
            }
            for (index, AppliedTx { tx, effect }) in (0..).zip(&block.txs) {
                history.positions.insert(tx.id(), (height, Some(index)));
                history.record(Spender::Tx(tx.id()), &effect.spent, &effect.created);
                history.txs.insert(tx.id(), tx.clone());
            }
        }
        history
    }

    fn record(&mut self, by: Spender, spent: &[(OutputRef, Output)], made: &[(OutputRef, Output)]) {
        self.spenders.extend(spent.iter().map(|(reference, _)| (*reference, by)));
        self.outputs.extend(made.iter().cloned());
    }

    pub fn has(&self, output: &OutputRef) -> bool {
        self.outputs.contains_key(output)
    }

    /// Hides these transactions from the planners.
    pub fn forget(&mut self, is_hidden: impl Fn(&Tx) -> bool) {
        self.txs.retain(|_, tx| !is_hidden(tx));
    }

    /// Undoes a transaction and all that descend from it. Its inputs go `to`, or else back where they were.
    pub fn undo(&self, tx: TxId, to: Option<&Address>) -> Result<Reassignment, CascadeError> {
        let Ok(cascade) = Cascade::derive(self, tx);
        let cascade = cascade?;
        let remainder: Vec<Output> = match to {
            Some(to) => vec![Output::new(to, cascade.remainder()?)],
            None => {
                let returned = cascade.returned(self.rules.genesis.ledger().params())?;
                returned.into_iter().map(|(_, address, value)| Output::new(&address, value)).collect()
            }
        };
        let outputs =
            remainder.into_iter().chain(cascade.restored().map(|(_, output)| output.clone())).collect();
        Ok(Reassignment { targets: cascade.targets().collect(), outputs, hold: false, replaces: Some(tx) })
    }
}

impl Provenance for ChainHistory<'_> {
    fn position(&self, id: TxId) -> Result<Option<ChainOrder>, Infallible> {
        Ok(self.positions.get(&id).copied())
    }

    fn settled(&self, proposal: ProposalId) -> Result<Option<Case>, Infallible> {
        Ok(self.settled.get(&proposal).cloned())
    }
}

impl History for ChainHistory<'_> {
    type Error = Infallible;

    fn tx(&self, id: TxId) -> Result<Option<Tx>, Infallible> {
        Ok(self.txs.get(&id).map(|tx| Tx::clone(tx)))
    }

    fn output(&self, reference: &OutputRef) -> Result<Option<Output>, Infallible> {
        Ok(self.outputs.get(reference).cloned())
    }

    fn spender(&self, reference: &OutputRef) -> Result<Option<Spender>, Infallible> {
        Ok(self.spenders.get(reference).copied())
    }

    fn is_proposal(&self, tx: TxId) -> Result<bool, Infallible> {
        let pays = |address: &Address| {
            self.txs.get(&tx).is_some_and(|tx| tx.produced().any(|(_, output)| output.address() == *address))
        };
        Ok(self.rules.repairs.as_ref().is_some_and(|rules| pays(&rules.repair_address)))
    }
}
