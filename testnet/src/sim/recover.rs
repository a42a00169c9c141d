//! Plans a recovery on one node's chain, as `repair propose --recover` does.

use anyhow::Context;
use reparo_chain::ChainState;
use reparo_engine::Outlook;
use reparo_governance::{Debit, Recovery, Rules, Trail, Wish};
use reparo_ledger::{OutputRef, Tx, TxBuilder};

use crate::devnet::Wallet;

/// The plan, and the state that its first proposal meets.
pub fn plan<'o>(
    rules: &Rules,
    trail: &Trail,
    outlook: &'o Outlook,
    wish: &Wish,
) -> (Recovery, &'o ChainState) {
    let holdings: Vec<OutputRef> = trail.holdings.keys().copied().collect();
    let state = if wish.hold { outlook.for_hold(&holdings) } else { outlook.pending() };
    (trail.plan(rules, state.repairs(), state.ledger(), wish), state)
}

/// With the least deposit, from funds that the debit does not take.
pub fn propose(rules: &Rules, debit: &Debit, state: &ChainState, wallet: &Wallet) -> anyhow::Result<Tx> {
    let (quote, _) = state.repairs().quote_debit(rules, state.ledger(), debit)?;
    let is_free = |at: &OutputRef| {
        state.repairs().locked_by(at).is_none() && debit.takes.iter().all(|take| take.0 != *at)
    };
    let outputs = state.ledger().outputs();
    let funds =
        outputs.filter(|(at, output)| output.address_bytes() == wallet.address.as_bytes() && is_free(at));
    let tx = TxBuilder::new(state.ledger().params(), &wallet.address)
        .output(debit.deposit_output(rules, quote.least_deposit)?)
        .select_from(funds.map(|(reference, output)| (*reference, output.clone())));
    tx.sign(&[wallet.payment.secret()]).with_context(|| format!("{} cannot pay the deposit", wallet.name))
}
