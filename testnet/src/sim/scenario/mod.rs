//! Reads a scenario. One that loads has no unknown name or impossible time left in it.

pub mod adversary;
mod check;
pub mod file;
pub mod gov;
mod moment;
mod steps;

use std::{
    fmt::Display,
    path::{Path, PathBuf},
};

use file::{File, Name, When};
pub use moment::Moment;
use reparo_files::{FileError, policy, text};
use reparo_governance::{Policy, Schedule};
use reparo_ledger::{Language, Script};
use reparo_primitives::{Hash32, Slot, Timestamp};
use toml::Spanned;

use crate::devnet::{Blueprint, Profile, Testnet, WalletPlan};

macro_rules! built_in {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../../configs/scenarios/", $name, ".toml")))),*]
    };
}

const BUILT_IN: &[(&str, &str)] = built_in!(
    "dao",
    "parity",
    "quadrigacx",
    "rexmls",
    "no-code",
    "redaction",
    "runaway-thief",
    "partition",
    "deep-fork",
    "crashes",
    "closed-laptop",
    "misbehaving-pools",
    "hard-fork",
    "history"
);

/// Pays for a proposal unless the scenario names another wallet.
pub const DEFAULT_PROPOSER: &str = "faucet";

pub struct Scenario {
    pub(super) file: File,
    pub(super) profile: Profile,
    policy: Option<Schedule>,
    path: PathBuf,
    text: String,
}

impl Scenario {
    pub fn built_in() -> impl Iterator<Item = &'static str> {
        BUILT_IN.iter().map(|(name, _)| *name)
    }

    /// A built-in scenario by its name, or else a file by its path.
    pub fn named(name: &str) -> Result<Self, FileError> {
        let (path, toml) = text::built_in_or_file("scenario", name, BUILT_IN)?;
        Self::parse(path, toml)
    }

    /// Files that the text names are found beside `path`.
    pub fn parse(path: &Path, text: String) -> Result<Self, FileError> {
        let file = text::parse_toml(path, &text)?;
        let mut scenario = Self { file, profile: Profile::fast(), policy: None, path: path.into(), text };
        (scenario.profile, scenario.policy) = (scenario.read_profile()?, scenario.read_policy()?);
        scenario.check()?;
        Ok(scenario)
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn description(&self) -> &str {
        &self.file.description
    }

    pub fn default_seed(&self) -> u64 {
        self.file.seed.unwrap_or(1)
    }

    /// How long its epochs take by the virtual clock.
    pub fn millis(&self) -> u64 {
        self.end().0 * self.profile.slot_millis.get()
    }

    /// The first slot after its last epoch.
    pub(super) fn end(&self) -> Slot {
        Moment { epoch: *self.file.epochs.get_ref(), slots: 0 }.slot(self.profile.epoch_slots.get())
    }

    pub(super) fn slot(&self, at: &When) -> Slot {
        at.get_ref().slot(self.profile.epoch_slots.get())
    }

    pub(super) fn line<T>(&self, of: &Spanned<T>) -> usize {
        text::line_at(self.text.as_bytes(), of.span().start)
    }

    fn error<T>(&self, at: &Spanned<T>, problem: impl Display) -> FileError {
        FileError::new(&self.path, problem).at_line(self.line(at))
    }

    pub(super) fn bad_policy(&self, problem: &dyn Display) -> FileError {
        let line = self.file.policy.as_ref().map(|policy| self.line(policy));
        FileError { line, ..FileError::new(&self.path, problem) }
    }

    /// The pools' first, as a devnet names them.
    pub(super) fn node_names(&self) -> Vec<String> {
        let pools = (1..=self.file.pools.get_ref().len()).map(|number| format!("pool{number}"));
        pools.chain(self.file.relays.iter().map(|relay| relay.name.get_ref().clone())).collect()
    }

    pub(super) fn node_index(&self, name: &Name) -> usize {
        self.node_names().iter().position(|known| known == name.get_ref()).expect("names are checked")
    }

    /// A devnet's own wallets, and the scenario's in place of any of the same name.
    pub(super) fn blueprint(&self, seed: u64, start: Timestamp) -> Blueprint {
        let stakes = self.file.pools.get_ref().iter().map(|pool| pool.stake.0).collect();
        let mut blueprint = Blueprint::new(Hash32::of(&seed.to_be_bytes()).0, start, self.profile, stakes);
        blueprint.policy = self.policy.clone();
        blueprint.protocol = self.file.protocol.as_ref().map(|major| *major.get_ref());
        blueprint.params = self.settings(&self.file.params).expect("they are checked first");
        for (name, wallet) in &self.file.wallets {
            let (name, pool) =
                (name.get_ref().clone(), wallet.pool.as_ref().map(|pool| self.node_index(pool)));
            blueprint.wallets.retain(|plan| plan.name != name);
            blueprint.wallets.push(WalletPlan { name, funds: wallet.funds.0, pool });
        }
        blueprint
    }

    pub(super) fn testnet(&self, seed: u64, start: Timestamp) -> Result<Testnet, FileError> {
        self.blueprint(seed, start).build().map_err(|cause| self.error(&self.file.pools, cause))
    }

    pub(super) fn script(&self, script: &file::Script) -> Result<Script, FileError> {
        let language =
            Language::ALL.into_iter().find(|language| language.version() == *script.plutus.get_ref());
        let language = language.ok_or_else(|| self.error(&script.plutus, "`plutus` must be 1, 2 or 3"))?;
        let not_hex = |_| self.error(&script.code, "`code` must be hex, as in a blueprint's `compiledCode`");
        Ok(Script::plutus(language, &hex::decode(script.code.get_ref().trim()).map_err(not_hex)?))
    }

    /// A built-in name as it is, and a path as seen from the scenario.
    fn beside(&self, name: &str) -> String {
        let folder = self.path.parent().filter(|_| name.contains(['/', '.']));
        folder.map_or(name.to_owned(), |folder| folder.join(name.trim()).display().to_string())
    }

    /// A mistake in another file is shown at the line that names it.
    fn through<T>(&self, at: &Spanned<T>, cause: FileError) -> FileError {
        match cause.problem.starts_with("unknown") && cause.line.is_none() {
            true => self.error(at, cause.problem),
            false => self.error(at, cause),
        }
    }

    fn read_profile(&self) -> Result<Profile, FileError> {
        let named = |name: &Name| {
            Profile::named(&self.beside(name.get_ref())).map_err(|cause| self.through(name, cause))
        };
        let mut profile = self.file.profile.as_ref().map_or(Ok(Profile::fast()), named)?;
        if let Some(timing) = self.file.timing.as_ref().map(Spanned::get_ref) {
            profile.slot_millis = timing.slot_millis.unwrap_or(profile.slot_millis);
            if let Some(given) = &timing.active_slots {
                let digits = given.get_ref().to_string();
                profile.active_slots =
                    digits.trim_matches('"').parse().map_err(|cause| self.error(given, cause))?;
            }
            profile.security_param = timing.security_param.unwrap_or(profile.security_param);
            profile.epoch_slots = timing.epoch_slots.unwrap_or(profile.epoch_slots);
        }
        Ok(profile)
    }

    fn read_policy(&self) -> Result<Option<Schedule>, FileError> {
        let Some(given) = &self.file.policy else { return Ok(Some(Policy::default().into())) };
        match given.get_ref() {
            toml::Value::Boolean(false) => Ok(None),
            toml::Value::String(name) => {
                policy::named(&self.beside(name)).map(Some).map_err(|cause| self.through(given, cause))
            }
            toml::Value::Table(table) => self.read_policy_table(table, self.line(given)).map(Some),
            _ => Err(self.error(given, "`policy` must be a name, a path, a table, or false for none")),
        }
    }

    /// Read as a policy file with one key to a line, so that a mistake leads back to its key.
    fn read_policy_table(&self, table: &toml::Table, first_line: usize) -> Result<Schedule, FileError> {
        let entry = |(key, value): (&String, &toml::Value)| {
            // TOML has no null.
            let value = Some(value).filter(|value| value.as_bool() != Some(false));
            format!("{}: {}", serde_json::json!(key), serde_json::json!(value))
        };
        let json = format!("{{{}}}", table.iter().map(entry).collect::<Vec<_>>().join(",\n"));
        policy::parse(&self.path, &json).map_err(|cause| {
            let key = cause.line.and_then(|line| table.keys().nth(line - 1));
            let mut lines = self.text.lines().skip(first_line - 1);
            let below = key.and_then(|key| lines.position(|line| line.contains(key.as_str())));
            cause.at_line(first_line + below.unwrap_or(0))
        })
    }
}
