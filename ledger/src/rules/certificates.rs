//! CERTS (`Conway/Rules/{Certs,Deleg}.hs`, `Shelley/Rules/Pool.hs`): withdrawals, then each
//! certificate in order. GOV follows on the same draft.

use std::sync::Arc;

use reparo_primitives::{Epoch, Lovelace, PoolId};

use super::{Checked, TxError, forbid, require};
use crate::{
    Certificate, CommitteeKey, Credential, Delegatee, GovState, LedgerState, Pool, PoolParams, Tx,
    state::Staking,
};

const MAX_METADATA_HASH: usize = 32;

/// The accounts, pools, DReps and governance after `tx`, or `None` if it leaves them alone.
pub(super) fn apply<'s>(state: &'s LedgerState, tx: &Tx) -> Result<Option<Draft<'s>>, TxError> {
    let body = tx.body();
    if body.withdrawals.is_empty()
        && body.certificates.is_empty()
        && tx.proposals().is_empty()
        && tx.votes().is_empty()
    {
        return Ok(None);
    }
    let mut draft = Draft { state, staking: state.staking.clone(), gov: state.gov.clone() };
    draft.extend_drep_activity(tx);
    body.withdrawals.iter().try_for_each(|(address, amount)| draft.withdraw(address.credential, *amount))?;
    body.certificates.iter().try_for_each(|certificate| draft.apply(certificate))?;
    draft.apply_procedures(tx)?;
    Ok(Some(draft))
}

/// What a transaction has changed so far. `state` is the one before it.
pub(crate) struct Draft<'s> {
    pub state: &'s LedgerState,
    pub staking: Staking,
    pub gov: Arc<GovState>,
}

impl Draft<'_> {
    /// Protocol version 11 gave some failures names of their own.
    fn named(&self, before_11: TxError, from_11: TxError) -> TxError {
        if self.state.params().has_version_11() { from_11 } else { before_11 }
    }

    fn withdraw(&mut self, credential: Credential, amount: Lovelace) -> Checked {
        let account = self.staking.account(&credential).ok_or_else(|| {
            self.named(
                TxError::WithdrawalFromUnknown(credential),
                TxError::WithdrawalAccountMissing(credential),
            )
        })?;
        let exempt = credential.is_script() || self.state.params().is_bootstrap();
        require(exempt || account.drep.is_some(), || TxError::WithdrawalWithoutDRep(credential))?;
        let balance = account.rewards;
        require(amount == balance, || {
            self.named(
                TxError::PartialWithdrawal { credential, amount, balance },
                TxError::IncompleteWithdrawal { credential, amount, balance },
            )
        })?;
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
            Certificate::RegisterDRep { credential, deposit, ref anchor } => {
                self.register_drep(credential, deposit, anchor.clone())
            }
            Certificate::UnregisterDRep { credential, refund } => self.unregister_drep(credential, refund),
            Certificate::UpdateDRep { credential, ref anchor } => {
                self.update_drep(credential, anchor.clone())
            }
            Certificate::AuthorizeCommittee { cold, hot } => {
                self.declare_committee_key(cold, CommitteeKey::Hot(hot))
            }
            Certificate::ResignCommittee { cold, ref anchor } => {
                self.declare_committee_key(cold, CommitteeKey::Resigned(anchor.clone()))
            }
        }
    }

    fn register(&mut self, credential: Credential, deposit: Option<Lovelace>) -> Checked {
        let expected = self.state.params().key_deposit;
        forbid(deposit.filter(|found| *found != expected), |found| {
            self.named(
                TxError::WrongDeposit { found, expected },
                TxError::DepositIncorrect { found, expected },
            )
        })?;
        require(self.staking.account(&credential).is_none(), || TxError::AlreadyRegistered(credential))?;
        self.staking.register(credential, expected);
        Ok(())
    }

    fn unregister(&mut self, credential: Credential, refund: Option<Lovelace>) -> Checked {
        let account = self.staking.account(&credential).ok_or(TxError::NotRegistered(credential))?;
        let (expected, balance) = (account.deposit, account.rewards);
        forbid(refund.filter(|found| *found != expected), |found| {
            self.named(
                TxError::WrongDeposit { found, expected },
                TxError::RefundIncorrect { found, expected },
            )
        })?;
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
        to.drep().map_or(Ok(()), |drep| self.delegate_vote(credential, drep))
    }

    fn register_pool(&mut self, pool: &Arc<PoolParams>) -> Checked {
        let (found, expected) = (pool.reward_address.network, self.state.globals().network);
        require(found == expected, || TxError::WrongNetworkInPool { found, expected })?;
        let hash_size = pool.metadata.as_ref().map(|metadata| metadata.hash.len());
        forbid(hash_size.filter(|size| *size > MAX_METADATA_HASH), TxError::PoolMetadataHashTooBig)?;
        let (cost, min) = (pool.cost, self.state.params().min_pool_cost);
        require(cost >= min, || TxError::PoolCostTooLow { cost, min })?;
        let keeps_key = self.staking.pool_mut(&pool.id).is_some_and(|known| known.params.vrf == pool.vrf);
        let taken = self.state.params().has_version_11() && !keeps_key && self.staking.has_vrf(&pool.vrf);
        require(!taken, || TxError::VrfKeyTaken { pool: pool.id, vrf: pool.vrf })?;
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
}
