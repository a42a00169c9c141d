//! The transactions of a scenario's `[[propose]]`.

use anyhow::{Context, ensure};
use reparo_chain::ChainState;
use reparo_engine::Outlook;
use reparo_governance::{Proposal, Reassignment, Repair, Rules, Trail, Wish, first_payer};
use reparo_ledger::{Address, LedgerState, Output, OutputRef, Plutus, TxBuilder, VerifiedTx};

use super::{
    actors::{Actors, inline},
    history::ChainHistory,
    recover,
    scenario::{DEFAULT_PROPOSER, file::Propose},
    world::World,
};
use crate::devnet::Wallet;

fn layer(world: &World) -> &Rules {
    world.rules.repairs.as_ref().expect("a scenario that proposes has a policy")
}

impl Actors<'_> {
    /// Several only for a recovery that is too large for one.
    pub fn propose(
        &self,
        propose: &Propose,
        outlook: &Outlook,
        world: &World,
        via: usize,
    ) -> anyhow::Result<Vec<VerifiedTx>> {
        let wallet = self.wallet(propose.by.as_ref().map_or(DEFAULT_PROPOSER, |name| name.get_ref()));
        let history = || ChainHistory::of(&world.rules, &world.history(world.nodes[via].chain()));
        if !propose.recover.is_empty() {
            return self.recovery(propose, wallet, &history(), outlook, world);
        }
        let repair = |state: &ChainState| self.repair(propose, state.ledger(), history);
        let pending = outlook.pending();
        let tx =
            match repair(pending).and_then(|repair| self.deposit(propose, repair, wallet, pending, world)) {
                // A waiting transaction may have spent a target, and a hold goes before it.
                Err(_) if propose.hold => {
                    let repair = repair(outlook.tip())?;
                    let state = outlook.for_hold(repair.targets());
                    self.deposit(propose, repair, wallet, state, world)?
                }
                built => built?,
            };
        Ok(vec![tx])
    }

    fn repair<'r>(
        &self,
        propose: &Propose,
        ledger: &LedgerState,
        history: impl Fn() -> ChainHistory<'r>,
    ) -> anyhow::Result<Repair> {
        let (to, hold) = (propose.to.as_ref().map(|to| self.address(to)), propose.hold);
        Ok(match (&propose.replace, to) {
            (Some(label), _) => {
                Repair::Reassign(Reassignment { hold, ..history().undo(self.built(label.get_ref())?, to)? })
            }
            (None, Some(to)) => Repair::Reassign(self.reassignment(propose, to, ledger)?),
            (None, None) => {
                let ids = propose.redact.iter().map(|label| self.built(label.get_ref()));
                Repair::Redact(ids.collect::<anyhow::Result<_>>()?)
            }
        })
    }

    fn deposit(
        &self,
        propose: &Propose,
        repair: Repair,
        wallet: &Wallet,
        state: &ChainState,
        world: &World,
    ) -> anyhow::Result<VerifiedTx> {
        let mut funds = self.funds(wallet, state);
        funds.retain(|(reference, _)| !repair.targets().contains(reference));
        let proposal = Proposal { return_address: wallet.address.clone(), bounty: propose.bounty.0, repair };
        let amount = state.repairs().quote(layer(world), state.ledger(), &proposal)?.least_deposit;
        let deposit = proposal.deposit_output(layer(world), amount)?;
        let tx = TxBuilder::new(state.ledger().params(), &wallet.address).output(deposit).select_from(funds);
        Ok(tx.sign(&[wallet.payment.secret()])?.verify()?)
    }

    /// Each target moves whole, and keeps its datum unless the proposal gives one.
    fn reassignment(
        &self,
        propose: &Propose,
        to: &Address,
        ledger: &LedgerState,
    ) -> anyhow::Result<Reassignment> {
        let (targets, taken): (Vec<OutputRef>, Vec<Output>) =
            self.resolve(&propose.reassign, ledger)?.into_iter().unzip();
        let moved = |output: &Output| {
            let datum = propose.datum.map(inline).or(output.datum());
            Output::from_parts(to, &output.value(), datum.as_ref(), None)
        };
        let outputs = taken.iter().map(moved).collect::<Result<_, _>>()?;
        Ok(Reassignment { targets, outputs, hold: propose.hold, replaces: None })
    }

    fn recovery(
        &self,
        propose: &Propose,
        wallet: &Wallet,
        history: &ChainHistory<'_>,
        outlook: &Outlook,
        world: &World,
    ) -> anyhow::Result<Vec<VerifiedTx>> {
        let stolen = propose.recover.iter().map(|name| self.output(name.get_ref()));
        let stolen = stolen.collect::<anyhow::Result<Vec<_>>>()?;
        for (name, output) in propose.recover.iter().zip(&stolen) {
            ensure!(history.has(output), "`{name}` is in no block");
        }
        let Ok(payer) = first_payer(history, stolen[0].tx);
        let payee = propose.to.as_ref().map(|to| self.address(to).clone()).or(payer);
        let mut wish =
            Wish::new(payee.context("no transaction made that output; add `to`")?, wallet.address.clone());
        (wish.hold, wish.bounty) = (propose.hold, propose.bounty.0);
        wish.spare = propose.spare.iter().map(|holder| self.address(holder).clone()).collect();

        let Ok(trail) = Trail::follow(history, &stolen);
        let (plan, state) = recover::plan(layer(world), &trail, outlook, &wish);
        ensure!(!plan.debits.is_empty(), "there is nothing left to recover, or an open proposal claims it");
        let (mut state, slot) = (state.clone(), world.rules.slot_at(world.network.now));
        let build = |debit| {
            let tx = recover::propose(layer(world), debit, &state, wallet)?.verify()?;
            state.apply_tx(&world.rules, &tx, slot, Plutus::Run)?;
            Ok(tx)
        };
        plan.debits.iter().map(build).collect()
    }
}
