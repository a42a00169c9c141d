//! A wallet's everyday transactions. Each is submitted, and not waited for.

use anyhow::{Context, ensure};
use reparo_files::amount::ada;
use reparo_ledger::{Address, AuxData, Certificate, DRep, Delegatee, Output};
use reparo_primitives::{Lovelace, PoolId, TxId};

use crate::Wallet;

impl Wallet<'_> {
    /// The payment is the transaction's first output.
    pub fn pay(&self, to: &Address, amount: Lovelace, message: Option<&str>) -> anyhow::Result<TxId> {
        let least = self.params.min_lovelace(&Output::new(to, amount));
        ensure!(
            amount >= least,
            "{} is below the {} that an output must hold; a bare number counts lovelace, so write ada as in 12.5ada",
            ada(amount),
            ada(least)
        );
        self.send(&[], |tx| match message {
            Some(text) => tx.pay(to, amount).metadata(AuxData::message(text)),
            None => tx.pay(to, amount),
        })
    }

    /// Also returns the deposit that it pays to register the stake key, if it must.
    pub fn delegate(&self, pool: PoolId) -> anyhow::Result<(TxId, Lovelace)> {
        let (certificate, deposit) = self.delegation(pool, self.funds()?.account.is_some())?;
        Ok((self.send(&[self.stake_key()?], |tx| tx.certificate(certificate))?, deposit))
    }

    pub(crate) fn delegation(
        &self,
        pool: PoolId,
        registered: bool,
    ) -> anyhow::Result<(Certificate, Lovelace)> {
        let (credential, to, deposit) =
            (self.reward_address()?.credential, Delegatee::Pool(pool), self.params.key_deposit);
        Ok(match registered {
            true => (Certificate::Delegate { credential, to }, Lovelace::ZERO),
            false => (Certificate::RegisterAndDelegate { credential, to, deposit }, deposit),
        })
    }

    /// Takes all the rewards, and returns their amount too. Conway wants the account's votes delegated first.
    pub fn withdraw(&self) -> anyhow::Result<(TxId, Lovelace)> {
        let (from, keys) = (self.reward_address()?, [self.stake_key()?]);
        let account = (self.funds()?.account)
            .with_context(|| format!("{from} is not registered; `reparo wallet delegate` registers it"))?;
        let amount = account.rewards;
        ensure!(
            amount > Lovelace::ZERO,
            "{from} has no rewards; the first is paid four epochs after delegating"
        );
        if !account.votes_delegated {
            let to = Delegatee::Vote(DRep::AlwaysAbstain);
            self.send(&keys, |tx| tx.certificate(Certificate::Delegate { credential: from.credential, to }))?;
        }
        Ok((self.send(&keys, |tx| tx.withdraw(from, amount))?, amount))
    }
}
