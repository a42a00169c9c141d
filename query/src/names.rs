//! The addresses that this node knows by name: those in `wallets/NAME.addr`, beside its genesis folder.
//!
//! Nothing on chain names an address, as anyone can make one with another's stake key.

use std::{collections::BTreeMap, fs};

use reparo_chain::printable;
use reparo_files::{config::Config, ids, text};
use reparo_ledger::Address;

#[derive(Debug, Default)]
pub struct Names(BTreeMap<Address, String>);

impl Names {
    /// A file that holds no address names none.
    pub fn load(config: &Config) -> Self {
        let files = fs::read_dir(config.genesis.with_file_name("wallets")).into_iter().flatten().flatten();
        let named = |file: fs::DirEntry| {
            let name = printable(file.file_name().to_str()?.strip_suffix(".addr")?);
            Some((text::read(&file.path()).ok()?.trim().parse().ok()?, name))
        };
        Self(files.filter_map(named).collect())
    }

    pub fn of(&self, address: &Address) -> Option<&str> {
        self.0.get(address).map(String::as_str)
    }

    /// Its name, or else its two ends.
    pub fn short(&self, address: &Address) -> String {
        self.of(address).map_or_else(|| ids::short_address(address), str::to_owned)
    }

    pub fn all(&self) -> impl Iterator<Item = (&Address, &str)> {
        self.0.iter().map(|(address, name)| (address, name.as_str()))
    }
}
