//! Holds what a scenario expects against the chain that its run left.

use std::{collections::BTreeMap, sync::Arc};

use reparo_chain::Applied;
use reparo_files::amount::{Amount, ada};
use reparo_ledger::{Datum, LedgerState, Output, PlutusData};
use reparo_primitives::Lovelace;
use toml::Spanned;

use super::{
    Scenario,
    actors::{Actors, asset},
    report::{EpochReport, Expectation, TxReport},
    scenario::file::{Balance, Name, Sending, Stake},
    world::World,
};

struct Judge<'a> {
    scenario: &'a Scenario,
    world: &'a World,
    actors: &'a Actors<'a>,
    verdicts: Vec<Expectation>,
}

/// `transactions` are in the order of the scenario's steps.
pub fn judge(
    scenario: &Scenario,
    world: &World,
    actors: &Actors<'_>,
    chain: &[Arc<Applied>],
    epochs: &[EpochReport],
    transactions: &[TxReport],
) -> Vec<Expectation> {
    let (expect, mut judge) =
        (&scenario.file.expect, Judge { scenario, world, actors, verdicts: Vec::new() });
    let tip = world.witness().map_or(&world.rules.genesis, |chain| chain.tip());
    scenario
        .file
        .steps()
        .iter()
        .zip(transactions)
        .for_each(|(step, tx)| judge.transaction(step.sending(), tx));

    let settled = chain.iter().flat_map(|applied| &applied.entered).flat_map(|entry| &entry.settlements);
    let cases = settled.map(|settled| &settled.case).chain(tip.repairs().cases());
    let statuses: BTreeMap<_, _> = cases.map(|case| (case.id, case.status.to_string())).collect();
    for (label, expected) in &expect.status {
        let found = actors
            .id_of(label.get_ref())
            .and_then(|id| statuses.get(&id))
            .map_or("not on the chain", String::as_str);
        judge.record(
            label,
            found == expected.get_ref(),
            format!("`{label}` to be {expected}"),
            format!("it is {found}"),
        );
    }
    for (label, expected) in &expect.actions {
        let id = actors.id_of(label.get_ref());
        let ended = epochs.iter().flat_map(|epoch| &epoch.actions).find(|action| Some(action.id.tx) == id);
        let open = tip.ledger().gov().actions.iter().any(|action| Some(action.id.tx) == id);
        let found = ended.map_or(if open { "open" } else { "not on the chain" }, |action| &action.outcome);
        judge.record(
            label,
            found == expected.get_ref(),
            format!("`{label}` to be {expected}"),
            format!("it is {found}"),
        );
    }
    expect.erased.iter().for_each(|label| judge.metadata(label, false));
    expect.kept.iter().for_each(|label| judge.metadata(label, true));
    expect.apart.iter().for_each(|node| judge.apart(node));
    expect.balance.iter().for_each(|balance| judge.balance(balance, tip.ledger()));
    expect.stake.iter().for_each(|stake| judge.stake(stake, epochs));
    if let Some(expected) = &expect.deep_fork {
        let words = |is_there| if is_there { "a fork deeper than k" } else { "no fork deeper than k" };
        let found = world.watch.deep_fork.is_some();
        judge.record(
            expected,
            found == *expected.get_ref(),
            words(*expected.get_ref()).into(),
            format!("there is {}", words(found)),
        );
    }
    judge.verdicts.sort_by_key(|verdict| verdict.line);
    judge.verdicts
}

impl Judge<'_> {
    fn record<T>(&mut self, at: &Spanned<T>, met: bool, expected: String, found: String) {
        self.verdicts.push(Expectation { line: self.scenario.line(at), expected, found, met });
    }

    fn transaction(&mut self, sending: Sending<'_>, tx: &TxReport) {
        let name = sending.label.map_or("the transaction".to_owned(), |label| format!("`{label}`"));
        let found = match (&tx.refusal, tx.height) {
            (Some(refusal), _) => format!("it was refused: {refusal}"),
            (None, Some(height)) => format!("it is in block {height}"),
            (None, None) => "it was accepted and is in no block".to_owned(),
        };
        match sending.refused {
            Some(words) => {
                let met = tx.refusal.as_ref().is_some_and(|refusal| refusal.contains(words));
                self.record(sending.at, met, format!("{name} to be refused with {words:?}"), found);
            }
            None if sending.may_fail => {}
            None => self.record(sending.at, tx.height.is_some(), format!("{name} to reach a block"), found),
        }
    }

    fn metadata(&mut self, label: &Name, is_kept: bool) {
        let id = self.actors.id_of(label.get_ref());
        let stores = self.world.honest_chains().map(|(_, chain)| chain.has_auxiliary_data(id?).ok()?);
        let stores: Vec<Option<bool>> = stores.collect();
        let count = |has| stores.iter().filter(|store| **store == Some(has)).count();
        let expected =
            format!("the message of `{label}` to be {} everywhere", if is_kept { "kept" } else { "erased" });
        let found = format!(
            "of {} honest nodes {} keep it and {} have erased it",
            stores.len(),
            count(true),
            count(false)
        );
        self.record(label, !stores.is_empty() && count(is_kept) == stores.len(), expected, found);
    }

    /// Its stable blocks are not all on the honest chain, or it has stopped following that.
    fn apart(&mut self, name: &Name) {
        let chains = self.world.nodes[self.scenario.node_index(name)].chain().zip(self.world.witness());
        let is_apart =
            chains.is_some_and(|(own, honest)| own.len_at(honest.point_at(honest.settled().len())).is_none());
        let found = if is_apart { "it has" } else { "it has not" };
        self.record(name, is_apart, format!("{name} to have left the honest chain"), found.into());
    }

    fn within(&mut self, at: &Name, what: &str, amount: Lovelace, [least, most]: [Option<Amount>; 2]) {
        let found = || format!("it is {}", ada(amount));
        if let Some(Amount(least)) = least {
            self.record(at, amount >= least, format!("{what} to be at least {}", ada(least)), found());
        }
        if let Some(Amount(most)) = most {
            self.record(at, amount <= most, format!("{what} to be at most {}", ada(most)), found());
        }
    }

    fn balance(&mut self, Balance { of, at_least, at_most, tokens, datums }: &Balance, ledger: &LedgerState) {
        let outputs: Vec<Output> =
            self.actors.outputs_of(of.get_ref(), ledger).into_iter().map(|(_, output)| output).collect();
        let total = Lovelace(outputs.iter().map(|output| output.lovelace().0).sum());
        self.within(of, &format!("the balance of {of}"), total, [*at_least, *at_most]);
        for (token, expected) in tokens {
            let found: u64 = outputs.iter().map(|output| output.value().quantity(&asset(token))).sum();
            self.record(
                token,
                found == u64::from(*expected),
                format!("{of} to hold {expected} {token}"),
                format!("it holds {found}"),
            );
        }
        if let Some(mut expected) = datums.clone() {
            let integer = |output: &Output| match output.datum()? {
                Datum::Inline(PlutusData::Integer(datum)) => i64::try_from(datum).ok(),
                _ => None,
            };
            let mut found: Vec<i64> = outputs.iter().filter_map(integer).collect();
            [&mut found, &mut expected].into_iter().for_each(|datums| datums.sort_unstable());
            self.record(
                of,
                found == expected,
                format!("{of} to hold the datums {expected:?}"),
                format!("it holds {found:?}"),
            );
        }
    }

    fn stake(&mut self, Stake { pool, epoch, at_least, at_most }: &Stake, epochs: &[EpochReport]) {
        let what = format!("the stake of {pool} in epoch {epoch}");
        match epochs.get(*epoch.get_ref() as usize) {
            Some(report) => {
                let stake = report.summary.stake.get(&self.actors.pool_id(pool)).copied().unwrap_or_default();
                self.within(pool, &what, stake, [*at_least, *at_most]);
            }
            None => {
                self.record(pool, false, format!("{what} to be known"), "the chain ends before it".into())
            }
        }
    }
}
