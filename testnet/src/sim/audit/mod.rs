//! Checks a finished chain against the rules as written again here, from headers, transactions and whole
//! UTxO sets. It shares no counting or bookkeeping with the nodes, so their agreement proves nothing to it.
//!
//! It takes from the nodes what it does not model: reward balances, delegations and the VRF's outputs.

mod gov;
mod open;
mod polls;
mod recoveries;
mod redactions;
mod shares;
mod stake;
mod swap;

use std::{collections::BTreeMap, sync::Arc};

use polls::Polls;
pub use recoveries::{Claim, Pursuit, recoveries};
pub use redactions::redactions;
use reparo_chain::{Applied, ChainRules, ChainState, EpochEntry, EpochSummary, Rest, Ticked};
use reparo_consensus::{Header, PoolStake};
use reparo_ledger::LedgerState;
use reparo_primitives::{Epoch, Lovelace, PoolId};

use super::report::{ActionReport, Check, EpochReport, Violations};

struct Audit<'a> {
    rules: &'a ChainRules,
    violations: &'a mut Violations,
    polls: Polls<'a>,
    /// The state on entering the current epoch, whose stake elects the next.
    entered: &'a ChainState,
    /// What elects the current epoch, by our own reckoning.
    electing: BTreeMap<PoolId, Lovelace>,
    current: EpochReport,
    past: Vec<EpochReport>,
}

/// Returns the chain's epochs.
pub fn chain(rules: &ChainRules, chain: &[Arc<Applied>], violations: &mut Violations) -> Vec<EpochReport> {
    let mut audit = Audit {
        rules,
        violations,
        polls: Polls::new(rules),
        entered: &rules.genesis,
        electing: stake::by_pool(rules.genesis.ledger(), &BTreeMap::new()),
        current: blank_report(rules.genesis.summarise()),
        past: Vec::new(),
    };
    audit.check_entry(&rules.genesis);
    for applied in chain {
        applied.entered.iter().for_each(|entry| audit.cross_boundary(entry));
        audit.check_header(applied.block.header());
        applied.txs.iter().for_each(|applied| audit.polls.follow(&applied.tx));
    }
    audit.past.push(audit.current);
    audit.past
}

/// A boundary that fails leaves no block behind it, so we try the next two ourselves.
pub fn next_boundaries(rules: &ChainRules, tip: &ChainState, violations: &mut Violations) {
    if let Err(cause) = Ticked::from(tip.clone()).tick(rules, rules.first_slot(tip.epoch().plus(2))) {
        violations
            .add(Check::Enactment, format!("the chain cannot go on from epoch {}: {cause}", tip.epoch()));
    }
}

fn blank_report(summary: EpochSummary) -> EpochReport {
    EpochReport { summary, blocks: BTreeMap::new(), polls: Vec::new(), actions: Vec::new() }
}

impl<'a> Audit<'a> {
    fn epoch(&self) -> Epoch {
        self.current.summary.epoch
    }

    fn close_poll(&mut self) {
        self.current.polls.extend(self.polls.close());
    }

    fn cross_boundary(&mut self, entry: &'a EpochEntry) {
        self.close_poll();
        self.electing = stake::by_pool(self.entered.ledger(), self.polls.approved());
        self.polls.settle(entry, self.violations);
        self.entered = &entry.state;
        for summary in entry.rest().into_iter().flat_map(Rest::summaries).chain([entry.summary().clone()]) {
            self.past.push(std::mem::replace(&mut self.current, blank_report(summary)));
        }
        self.check_entry(&entry.state);
    }

    fn check_entry(&mut self, state: &ChainState) {
        let (epoch, supply) = (self.epoch(), self.rules.genesis.ledger().globals().max_supply.0);
        gov::check(state.ledger(), self.violations);
        self.current.actions.extend(state.ledger().gov().concluded.iter().map(|concluded| ActionReport {
            id: concluded.action.id,
            label: None,
            outcome: format!("{:?}", concluded.outcome).to_lowercase(),
        }));
        let found = count_ada(state.ledger());
        if found != u128::from(supply) {
            self.violations.add(
                Check::Supply,
                format!("on entering epoch {epoch} there are {found} lovelace, not {supply}"),
            );
        }
        let (ours, theirs) = (&self.electing, &self.current.summary.stake);
        if let Some(pool) = ours.keys().chain(theirs.keys()).find(|pool| ours.get(pool) != theirs.get(pool)) {
            let [ours, theirs] = [ours, theirs].map(|stake| stake.get(pool).copied().unwrap_or_default());
            let problem = format!(
                "epoch {epoch} elects pool {pool} with {theirs} lovelace, and its repaired stake is {ours}"
            );
            self.violations.add(Check::Schedule, problem);
        }
    }

    fn check_header(&mut self, header: &Header) {
        let (pool, slot, body) = (header.pool_id(), header.slot(), header.body());
        let stake = PoolStake {
            stake: self.electing.get(&pool).copied().unwrap_or_default(),
            total: Lovelace(self.electing.values().map(|stake| stake.0).sum()),
            vrf_key_hash: body.vrf_key.hash(),
        };
        if !self.rules.praos.active_slots.elects(&body.vrf.output, &stake) {
            self.violations.add(
                Check::Schedule,
                format!("the repaired stake does not elect pool {pool} for slot {slot}"),
            );
        }
        *self.current.blocks.entry(pool).or_default() += 1;
        match self.polls.is_in_poll(slot) {
            true => self.polls.count(body.version.minor),
            false => self.close_poll(),
        }
    }
}

fn count_ada(ledger: &LedgerState) -> u128 {
    let pots = ledger.pots();
    let outputs = ledger.outputs().map(|(_, output)| output.lovelace());
    let rewards = ledger.accounts().map(|(_, account)| account.rewards);
    let pots = [pots.treasury, pots.reserves, pots.fees, pots.deposits, pots.donations];
    outputs.chain(rewards).chain(pots).map(|amount| u128::from(amount.0)).sum()
}
