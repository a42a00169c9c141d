//! Finds the mistakes that a parser cannot in a scenario's network, faults and expectations.

use std::collections::BTreeSet;

use reparo_files::{FileError, amount::grouped, text};
use reparo_ledger::Address;
use reparo_primitives::Lovelace;
use toml::Spanned;

use super::{
    Scenario,
    file::{Name, When},
    steps::Names,
};
use crate::{devnet::Blueprint, sim::DEFAULT_START};

pub(super) type Checked = Result<(), FileError>;

const MAX_NODES: usize = 64;
const MAX_EPOCHS: u64 = 100_000;
/// Every block stays in memory for the audit.
const MAX_RUNNING_SLOTS: u64 = 1_000_000;
const MAX_MILLIS: u64 = 60_000;
const MAX_SKEW_MILLIS: u64 = 86_400_000;
const STATUSES: [&str; 8] =
    ["pending", "voting", "approved", "enacted", "vetoed", "lapsed", "stale", "over_limit"];

impl Scenario {
    pub(super) fn check(&self) -> Checked {
        self.check_protocol()?;
        self.check_length()?;
        self.check_nodes()?;
        self.check_network()?;
        let mut names = self.check_holders()?;
        self.check_faults()?;
        self.check_steps(&mut names)?;
        self.check_adversary(&names)?;
        self.check_expectations(&names)
    }

    pub(super) fn require<T>(
        &self,
        holds: bool,
        at: &Spanned<T>,
        problem: impl std::fmt::Display,
    ) -> Checked {
        if holds { Ok(()) } else { Err(self.error(at, problem)) }
    }

    pub(super) fn known<'n>(
        &self,
        what: &str,
        names: impl IntoIterator<Item = &'n Name>,
        valid: &[String],
    ) -> Checked {
        match names.into_iter().find(|name| !valid.contains(name.get_ref())) {
            Some(name) => {
                Err(self.error(name, text::unknown(what, name.get_ref(), valid.iter().map(String::as_str))))
            }
            None => Ok(()),
        }
    }

    pub(super) fn known_pools<'n>(&self, names: impl IntoIterator<Item = &'n Name>) -> Checked {
        self.known("pool", names, &self.node_names()[..self.file.pools.get_ref().len()])
    }

    /// Adds a name to those that share its uses.
    pub(super) fn declare(&self, name: &Name, taken: &mut Vec<String>) -> Checked {
        let text = name.get_ref();
        let plain = text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
        self.require(
            plain && (1..=64).contains(&text.len()),
            name,
            "a name is 1 to 64 letters, digits, - and _",
        )?;
        self.require(
            !taken.contains(text),
            name,
            format_args!("the name `{text}` is taken; choose another"),
        )?;
        taken.push(text.clone());
        Ok(())
    }

    pub(super) fn check_time(&self, at: &When) -> Checked {
        let (moment, slots, epochs) = (at.get_ref(), self.profile.epoch_slots, self.file.epochs.get_ref());
        self.require(
            moment.slots < slots.get(),
            at,
            format_args!("an epoch has only {slots} slots; write {moment} with a later epoch"),
        )?;
        self.require(
            self.slot(at) <= self.end(),
            at,
            format_args!("{moment} is after the end, as `epochs` is {epochs}; raise that"),
        )
    }

    fn check_length(&self) -> Checked {
        let epochs = &self.file.epochs;
        let most = grouped(MAX_EPOCHS);
        self.require(
            (1..=MAX_EPOCHS).contains(epochs.get_ref()),
            epochs,
            format_args!("`epochs` must be from 1 to {most}"),
        )?;
        self.check_profile()?;
        let all_suspended = self.file.suspend.iter().filter(|pause| pause.nodes.is_none());
        let longest =
            all_suspended.map(|pause| self.slot(&pause.until).0.saturating_sub(self.slot(&pause.at).0)).max();
        let running = self.end().0.saturating_sub(longest.unwrap_or(0));
        let (found, most) = (grouped(running), grouped(MAX_RUNNING_SLOTS));
        self.require(
            running <= MAX_RUNNING_SLOTS,
            epochs,
            format_args!("the nodes would run for {found} slots, and the limit is {most}; lower `epochs`"),
        )
    }

    /// Tried on a chain of its own, so that nothing else can be the cause.
    fn check_profile(&self) -> Checked {
        let line = match (&self.file.timing, &self.file.profile) {
            (Some(timing), _) => self.line(timing),
            (None, Some(profile)) => self.line(profile),
            (None, None) => return Ok(()),
        };
        let refuse = |problem: String| FileError::new(&self.path, problem).at_line(line);
        if self.profile.slot_millis.get() > MAX_MILLIS || self.profile.epoch_slots.get() > MAX_RUNNING_SLOTS {
            return Err(refuse(format!(
                "a slot lasts at most {MAX_MILLIS} ms, and an epoch {MAX_RUNNING_SLOTS} slots"
            )));
        }
        let trial = Blueprint::new([0; 32], DEFAULT_START, self.profile, vec![Lovelace::ada(1)]);
        trial.build().map(drop).map_err(|cause| refuse(cause.to_string()))
    }

    fn check_nodes(&self) -> Checked {
        let (pools, relays, all) = (&self.file.pools, &self.file.relays, self.node_names());
        let count = pools.get_ref().len();
        self.require(
            count > 0 && all.len() <= MAX_NODES,
            pools,
            format_args!("there must be a pool, and at most {MAX_NODES} nodes"),
        )?;
        let honest = pools.get_ref().iter().any(|pool| pool.misbehaves.is_none());
        self.require(honest, pools, "every pool misbehaves; the checks need an honest one")?;
        let mut taken = all[..count].to_vec();
        relays.iter().try_for_each(|relay| self.declare(&relay.name, &mut taken))?;
        let plans = pools.get_ref().iter().map(|pool| (&pool.joins, &pool.peers));
        for ((joins, peers), own) in
            plans.chain(relays.iter().map(|relay| (&relay.joins, &relay.peers))).zip(&all)
        {
            joins.iter().try_for_each(|at| self.check_time(at))?;
            self.known("node", peers.iter().flatten(), &all)?;
            peers.iter().flatten().try_for_each(|peer| {
                self.require(peer.get_ref() != own, peer, "a node cannot be its own peer")
            })?;
        }
        Ok(())
    }

    fn check_network(&self) -> Checked {
        let network = &self.file.network;
        if let Some(delay) = &network.delay_millis {
            let [least, most] = *delay.get_ref();
            self.require(
                least <= most && most <= MAX_MILLIS,
                delay,
                format_args!("`delay_millis` is [least, most], up to {MAX_MILLIS}"),
            )?;
        }
        network.loss.iter().chain(&network.resets).try_for_each(|chance| {
            self.require(
                (0.0..=0.5).contains(chance.get_ref()),
                chance,
                "this is a chance from 0 to 0.5; write 2% as 0.02",
            )
        })
    }

    fn check_holders(&self) -> Result<Names, FileError> {
        let file = &self.file;
        self.known_pools(file.wallets.values().filter_map(|wallet| wallet.pool.as_ref()))?;
        let mut wallets: Vec<String> =
            (1..=file.pools.get_ref().len()).map(|number| format!("pool{number}-owner")).collect();
        file.wallets.keys().try_for_each(|name| self.declare(name, &mut wallets))?;
        wallets.extend(self.blueprint(0, DEFAULT_START).wallets.into_iter().map(|plan| plan.name));
        let wallets = Vec::from_iter(BTreeSet::from_iter(wallets));

        let mut holders = wallets.clone();
        for (name, script) in &file.scripts {
            self.declare(name, &mut holders)?;
            self.script(script)?;
            self.known("wallet", &script.staked_as, &wallets)?;
        }
        let payers = holders.clone();
        for (name, address) in &file.addresses {
            self.declare(name, &mut holders)?;
            address.get_ref().trim().parse::<Address>().map_err(|cause| self.error(address, cause))?;
        }
        Ok(Names { wallets, payers, holders, ..Names::default() })
    }

    fn check_faults(&self) -> Checked {
        let file = &self.file;
        let faults = (file.crash.iter().map(|fault| (&fault.at, fault.until.as_ref(), fault.nodes.as_ref())))
            .chain(file.suspend.iter().map(|fault| (&fault.at, Some(&fault.until), fault.nodes.as_ref())))
            .chain(file.partition.iter().map(|fault| (&fault.at, Some(&fault.until), Some(&fault.nodes))))
            .chain(file.skew.iter().map(|fault| (&fault.at, fault.until.as_ref(), fault.nodes.as_ref())));
        for (at, until, nodes) in faults {
            self.check_time(at)?;
            if let Some(until) = until {
                self.check_time(until)?;
                self.require(at.get_ref() <= until.get_ref(), until, "`until` is before `at`")?;
            }
            self.require(
                nodes.is_none_or(|nodes| !nodes.is_empty()),
                at,
                "`nodes` is empty; name at least one",
            )?;
            self.known("node", nodes.into_iter().flatten(), &self.node_names())?;
        }
        file.skew.iter().try_for_each(|skew| {
            let is_within = skew.millis.get_ref().unsigned_abs() <= MAX_SKEW_MILLIS;
            self.require(
                is_within,
                &skew.millis,
                format_args!("a clock steps by at most {MAX_SKEW_MILLIS} ms, a day"),
            )
        })
    }

    fn check_expectations(&self, names: &Names) -> Checked {
        let expect = &self.file.expect;
        self.known("proposal", expect.status.keys(), &names.proposals)?;
        self.known("status", expect.status.values(), &STATUSES.map(String::from))?;
        self.known(
            "label of a payment with a message",
            expect.erased.iter().chain(&expect.kept),
            &names.messages,
        )?;
        self.known("node", &expect.apart, &self.node_names())?;
        for balance in &expect.balance {
            self.known("wallet, script or address", [&balance.of], &names.holders)?;
            self.known("token", balance.tokens.keys(), &names.tokens)?;
            let says = balance.at_least.or(balance.at_most).is_some()
                || !balance.tokens.is_empty()
                || balance.datums.is_some();
            self.require(
                says,
                &balance.of,
                "this expects nothing; add `at_least`, `at_most`, `tokens` or `datums`",
            )?;
        }
        for stake in &expect.stake {
            self.known_pools([&stake.pool])?;
            self.require(
                stake.epoch <= self.file.epochs,
                &stake.epoch,
                "the run ends before this epoch; raise `epochs`",
            )?;
            self.require(
                stake.at_least.or(stake.at_most).is_some(),
                &stake.pool,
                "this expects nothing; add `at_least` or `at_most`",
            )?;
        }
        Ok(())
    }
}
