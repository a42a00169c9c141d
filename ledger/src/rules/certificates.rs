//! CERTS (`Conway/Rules/{Certs,Deleg,GovCert}.hs`, `Shelley/Rules/Pool.hs`): withdrawals, then each
//! certificate in order. DReps never expire here, since they have nothing to vote on.

use std::sync::Arc;

use reparo_primitives::{Epoch, Lovelace, PoolId};

use super::{Checked, TxError, forbid, require};
use crate::{
    Certificate, Credential, DRep, Delegatee, LedgerState, Pool, PoolParams, TxBody, state::Staking,
};

const MAX_METADATA_HASH: usize = 32;

/// The accounts, pools and DReps after `body`, or `None` if it leaves them alone.
pub(super) fn apply(state: &LedgerState, body: &TxBody) -> Result<Option<Staking>, TxError> {
    if body.withdrawals.is_empty() && body.certificates.is_empty() {
        return Ok(None);
    }
    let mut draft = Draft { state, staking: state.staking.clone() };
    body.withdrawals.iter().try_for_each(|(address, amount)| draft.withdraw(address.credential, *amount))?;
    body.certificates.iter().try_for_each(|certificate| draft.apply(certificate))?;
    Ok(Some(draft.staking))
}

struct Draft<'s> {
    state: &'s LedgerState,
    staking: Staking,
}

impl Draft<'_> {
    fn withdraw(&mut self, credential: Credential, amount: Lovelace) -> Checked {
        let account = self.staking.account(&credential).ok_or(TxError::WithdrawalFromUnknown(credential))?;
        let exempt = credential.is_script() || self.state.params().is_bootstrap();
        require(exempt || account.drep.is_some(), || TxError::WithdrawalWithoutDRep(credential))?;
        let balance = account.rewards;
        require(amount == balance, || TxError::PartialWithdrawal { credential, amount, balance })?;
        self.staking.drain(&credential);
        Ok(())
    }

    fn apply(&mut self, certificate: &Certificate) -> Checked {
        match *certificate {
            Certificate::Register { credential, deposit } => self.register(credential, deposit),
            Certificate::Unregister { credential, refund } => self.unregister(credential, refund),
            Certificate::Delegate { credential, to } => self.delegate(credential, to),
            Certificate::RegisterAndDelegate { credential, to, deposit } => {
                self.register(credential, Some(deposit)).and_then(|()| self.delegate(credential, to))
            }
            Certificate::RegisterPool(ref pool) => self.register_pool(pool),
            Certificate::RetirePool { pool, epoch } => self.retire_pool(pool, epoch),
            Certificate::RegisterDRep { credential, deposit, .. } => self.register_drep(credential, deposit),
            Certificate::UnregisterDRep { credential, refund } => self.unregister_drep(credential, refund),
            Certificate::UpdateDRep { credential, .. } => self.drep_deposit(credential).map(drop),
            Certificate::AuthorizeCommittee { .. } | Certificate::ResignCommittee { .. } => {
                Err(TxError::NotSupported("committee certificates"))
            }
        }
    }

    fn register(&mut self, credential: Credential, deposit: Option<Lovelace>) -> Checked {
        let expected = self.state.params().key_deposit;
        forbid(deposit.filter(|found| *found != expected), |found| TxError::WrongDeposit {
            found,
            expected,
        })?;
        require(self.staking.account(&credential).is_none(), || TxError::AlreadyRegistered(credential))?;
        self.staking.register(credential, expected);
        Ok(())
    }

    fn unregister(&mut self, credential: Credential, refund: Option<Lovelace>) -> Checked {
        let account = self.staking.account(&credential).ok_or(TxError::NotRegistered(credential))?;
        let (expected, balance) = (account.deposit, account.rewards);
        forbid(refund.filter(|found| *found != expected), |found| TxError::WrongDeposit { found, expected })?;
        require(balance == Lovelace::ZERO, || TxError::RewardsLeft { credential, balance })?;
        self.staking.unregister(credential);
        Ok(())
    }

    fn delegate(&mut self, credential: Credential, to: Delegatee) -> Checked {
        require(self.staking.account(&credential).is_some(), || TxError::NotRegistered(credential))?;
        if let Some(pool) = to.pool() {
            require(self.staking.has_pool(&pool), || TxError::DelegateToUnknownPool(pool))?;
            self.staking.delegate_stake(credential, Some(pool));
        }
        if let Some(DRep::Credential(drep)) = to.drep() {
            let known = self.staking.drep_deposit(&drep).is_some() || self.state.params().is_bootstrap();
            require(known, || TxError::DelegateToUnknownDRep(drep))?;
        }
        if to.drep().is_some() {
            self.staking.delegate_vote(credential, to.drep());
        }
        Ok(())
    }

    fn register_pool(&mut self, pool: &Arc<PoolParams>) -> Checked {
        let (found, expected) = (pool.reward_address.network, self.state.globals().network);
        require(found == expected, || TxError::WrongNetworkInPool { found, expected })?;
        let hash_size = pool.metadata.as_ref().map(|metadata| metadata.hash.len());
        forbid(hash_size.filter(|size| *size > MAX_METADATA_HASH), TxError::PoolMetadataHashTooBig)?;
        let (cost, min) = (pool.cost, self.state.params().min_pool_cost);
        require(cost >= min, || TxError::PoolCostTooLow { cost, min })?;
        match self.staking.pool_mut(&pool.id) {
            Some(known) => (known.next_params, known.retiring) = (Some(pool.clone()), None),
            None => self.staking.add_pool(Pool::new(pool.clone(), self.state.params().pool_deposit)),
        }
        Ok(())
    }

    fn retire_pool(&mut self, id: PoolId, epoch: Epoch) -> Checked {
        let pool = self.staking.pool_mut(&id).ok_or(TxError::RetireUnknownPool(id))?;
        let now = self.state.epoch();
        let (earliest, latest) = (now.next(), now.plus(self.state.params().max_retirement_epochs));
        require((earliest..=latest).contains(&epoch), || TxError::WrongRetirementEpoch {
            epoch,
            earliest,
            latest,
        })?;
        pool.retiring = Some(epoch);
        Ok(())
    }

    fn drep_deposit(&self, credential: Credential) -> Result<Lovelace, TxError> {
        self.staking.drep_deposit(&credential).ok_or(TxError::DRepNotRegistered(credential))
    }

    fn register_drep(&mut self, credential: Credential, found: Lovelace) -> Checked {
        require(self.drep_deposit(credential).is_err(), || TxError::DRepAlreadyRegistered(credential))?;
        let expected = self.state.params().drep_deposit;
        require(found == expected, || TxError::WrongDRepDeposit { found, expected })?;
        self.staking.add_drep(credential, found);
        Ok(())
    }

    fn unregister_drep(&mut self, credential: Credential, found: Lovelace) -> Checked {
        let expected = self.drep_deposit(credential)?;
        require(found == expected, || TxError::WrongDRepRefund { found, expected })?;
        self.staking.remove_drep(&credential);
        Ok(())
    }
}
