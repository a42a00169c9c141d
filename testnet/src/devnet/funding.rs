//! What a user adds to a new devnet's genesis: funds, a phrase's accounts, and outputs from another network.

use std::str::FromStr;

use reparo_chain::Genesis;
use reparo_files::{amount, keys::Phrase};
use reparo_ledger::{Address, Network, Output, OutputRef};
use reparo_primitives::Lovelace;

use super::{Blueprint, DevnetError, Wallet, WalletPlan};

const ACCOUNTS: u32 = 10;
const ACCOUNT_FUNDS: Lovelace = Lovelace::ada(10_000_000);
/// All the ada that Cardano will ever have.
const SUPPLY: Lovelace = Lovelace::ada(45_000_000_000);

#[derive(Debug, Clone, Default)]
pub struct Funding {
    pub funds: Vec<Fund>,
    pub accounts: Vec<Wallet>,
    pub outputs: Vec<(OutputRef, Output)>,
}

/// Typed as `ADDRESS=AMOUNT`.
#[derive(Debug, Clone)]
pub struct Fund(Address, Lovelace);

impl FromStr for Fund {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (to, sum) = text.split_once('=').ok_or("give ADDRESS=AMOUNT, as in addr_test1...=1000ada")?;
        let to: Address = to.trim().parse().map_err(|cause| format!("{cause}"))?;
        match amount::parse(sum).map_err(|cause| cause.to_string())? {
            _ if to.network() != Network::Testnet => {
                Err("that is a mainnet address; give a testnet one".into())
            }
            Lovelace::ZERO => Err("the amount is 0".into()),
            sum => Ok(Self(to, sum)),
        }
    }
}

impl Funding {
    /// The wallets `account0` and on.
    pub fn accounts_of(phrase: &Phrase) -> Vec<Wallet> {
        (0..ACCOUNTS).map(|index| Wallet::new(&format!("account{index}"), phrase.account(index))).collect()
    }

    pub(super) fn add_to(&self, blueprint: &mut Blueprint) -> Result<(), DevnetError> {
        let copied = self.outputs.iter().map(|(_, output)| output.lovelace());
        let total = Lovelace::checked_sum(copied.chain(self.funds.iter().map(|fund| fund.1)));
        if total.is_none_or(|total| total > SUPPLY) {
            let total = total.map_or("more than 64 bits hold".into(), amount::ada);
            return Err(DevnetError::Unbuildable(format!(
                "--import and --fund come to {total}, which exceeds the supply of {}",
                amount::ada(SUPPLY)
            )));
        }
        let plan =
            |wallet: &Wallet| WalletPlan { name: wallet.name.clone(), funds: ACCOUNT_FUNDS, pool: None };
        blueprint.wallets.extend(self.accounts.iter().map(plan));
        blueprint.given_keys.clone_from(&self.accounts);
        blueprint.funds.extend(self.funds.iter().map(|Fund(to, sum)| (to.clone(), *sum)));
        blueprint.outputs.clone_from(&self.outputs);
        Ok(())
    }

    /// The flag that asks for what this genesis lacks.
    pub(super) fn missing_from(&self, Genesis { funds, outputs, .. }: &Genesis) -> Option<&'static str> {
        let lacks = |to: &Address, sum: Lovelace| !funds.contains(&(to.clone(), sum));
        if self.funds.iter().any(|Fund(to, sum)| lacks(to, *sum)) {
            Some("--fund")
        } else if self.accounts.iter().any(|wallet| lacks(&wallet.address, ACCOUNT_FUNDS)) {
            Some("--mnemonic")
        } else {
            (!self.outputs.is_empty() && self.outputs != *outputs).then_some("--import")
        }
    }
}
