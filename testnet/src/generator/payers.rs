//! The wallets behind generated load. Each spends only its own change, so they all sign at once.

use anyhow::Context;
use rayon::prelude::*;
use reparo_chain::{ChainRules, ChainState};
use reparo_governance::{BALLOT_PLACES, Proposal, Reassignment, Repair};
use reparo_ledger::{
    Address, Credential, Network, Output, OutputRef, Plutus, ProtocolParams, TxBuilder, VerifiedTx,
};
use reparo_primitives::{Hash28, Hash32, Lovelace, Slot, ed25519::SecretKey};

use crate::devnet::Blueprint;

const PAYER_FUNDS: Lovelace = Lovelace::ada(2_000_000);
/// Deposits come back as separate outputs, which it never spends, so this lasts some 24,000 full ballots.
const PROPOSER_FUNDS: Lovelace = Lovelace::ada(10_000_000_000);
const PAYMENT: Lovelace = Lovelace::ada(2);

struct Payer {
    key: SecretKey,
    address: Address,
    change: (OutputRef, Output),
}

pub struct Payers {
    payers: Vec<Payer>,
    proposer: Payer,
    delegators: u32,
    /// What each payee gets.
    pub payment: Lovelace,
    /// How many outputs have been paid, which names the next payee.
    paid: u64,
}

fn label(purpose: &str, number: u64) -> Hash28 {
    Hash28::of_parts(&[purpose.as_bytes(), &number.to_be_bytes()])
}

/// A new base address for each number. Its stake key is a delegator's, if there are any.
fn payee(number: u64, delegators: u32) -> Address {
    let stake = number
        .checked_rem(delegators.into())
        .map_or(label("undelegated", number % 10_000), |index| label("delegator", index));
    Address::new(Network::Testnet, Credential::Key(label("payee", number)), Some(Credential::Key(stake)))
}

impl Payer {
    fn fund(blueprint: &mut Blueprint, number: u64, funds: Lovelace) -> Self {
        let key = SecretKey::from_seed(&Hash32::of_parts(&[&blueprint.seed, &label("payer", number).0]).0);
        let stake = Credential::Key(label("payer's stake", number));
        let address = Address::new(Network::Testnet, Credential::Key(key.public().hash()), Some(stake));
        blueprint.funds.push((address.clone(), funds));
        Self { key, change: (OutputRef::genesis(&address), Output::new(&address, funds)), address }
    }

    fn send(
        &mut self,
        params: &ProtocolParams,
        outputs: impl IntoIterator<Item = Output>,
    ) -> anyhow::Result<VerifiedTx> {
        let (reference, output) = self.change.clone();
        let builder = TxBuilder::new(params, &self.address).input(reference, output);
        let tx = outputs.into_iter().fold(builder, TxBuilder::output).sign(&[&self.key])?;
        let (reference, output) = tx.produced().last().context("a payer has no change left")?;
        self.change = (reference, output.clone());
        Ok(tx.assume_signatures_valid())
    }
}

impl Payers {
    pub const COUNT: usize = 1_024;

    /// Adds the payers' funds to a blueprint, and that many delegators, shared evenly among its pools.
    pub fn fund(blueprint: &mut Blueprint, delegators: u32) -> Self {
        let pools = (0..blueprint.stakes.len()).cycle();
        blueprint.delegators.extend((0..delegators).map(|index| label("delegator", index.into())).zip(pools));
        let payers =
            (0..Self::COUNT as u64).map(|number| Payer::fund(blueprint, number, PAYER_FUNDS)).collect();
        Self {
            payers,
            proposer: Payer::fund(blueprint, u64::MAX, PROPOSER_FUNDS),
            delegators,
            payment: PAYMENT,
            paid: 0,
        }
    }

    /// Transactions that together pay `outputs` payees, `each` at a time. They are valid in this order.
    pub fn pay(
        &mut self,
        params: &ProtocolParams,
        outputs: u64,
        each: u64,
    ) -> anyhow::Result<Vec<VerifiedTx>> {
        let (mut txs, end, delegators, payment) =
            (Vec::new(), self.paid + outputs, self.delegators, self.payment);
        while self.paid < end {
            let firsts: Vec<u64> = (self.paid..end).step_by(each as usize).take(Self::COUNT).collect();
            let round = self.payers.par_iter_mut().zip(&firsts).map(|(payer, first)| {
                let payees = (*first..end.min(first + each)).map(|number| payee(number, delegators));
                payer.send(params, payees.map(|address| Output::new(&address, payment)))
            });
            txs.extend(round.collect::<anyhow::Result<Vec<_>>>()?);
            self.payers.rotate_left(firsts.len() % Self::COUNT);
            self.paid = end.min(self.paid + firsts.len() as u64 * each);
        }
        Ok(txs)
    }

    /// A transaction that makes some outputs, and a held proposal to reassign each. None of them is stake,
    /// so the chain is just as valid with no policy.
    pub(super) fn fill_ballot(
        &mut self,
        rules: &ChainRules,
        state: &ChainState,
        slot: Slot,
    ) -> anyhow::Result<Vec<VerifiedTx>> {
        let (mut state, params) = (state.clone(), rules.genesis.ledger().params());
        let repair_rules = rules.repairs.as_ref().context("the chain has no policy")?;
        let lost = self.proposer.send(params, vec![Output::new(&payee(0, 0), PAYMENT); BALLOT_PLACES])?;
        state.apply_tx(rules, &lost, slot, Plutus::Run)?;
        let mut txs = vec![lost.clone()];
        for (target, _) in lost.produced().take(BALLOT_PLACES) {
            let outputs = vec![Output::new(&self.proposer.address, PAYMENT)];
            let repair =
                Repair::Reassign(Reassignment { targets: vec![target], outputs, hold: true, replaces: None });
            let proposal =
                Proposal { return_address: self.proposer.address.clone(), bounty: Lovelace::ZERO, repair };
            // Under a policy of several rounds, earlier proposals still hold places.
            let Ok(quote) = state.repairs().quote(repair_rules, state.ledger(), &proposal) else { break };
            let tx =
                self.proposer.send(params, [proposal.deposit_output(repair_rules, quote.least_deposit)?])?;
            state.apply_tx(rules, &tx, slot, Plutus::Run)?;
            txs.push(tx);
        }
        Ok(txs)
    }
}
