//! `ConwayCertsPredFailure`, with the failures of DELEG, POOL and GOVCERT inside it.

use reparo_ledger::{Certificate, GovError, PoolParams, TxError};

use super::Refused;
use crate::encode::{Cbor, item};

impl Refused<'_> {
    pub(super) fn certificates_failure(&self, error: &TxError) -> Option<Cbor> {
        if let TxError::WithdrawalFromUnknown(credential) | TxError::PartialWithdrawal { credential, .. } =
            error
        {
            return Some(item((0, self.withdrawal(*credential))));
        }
        let failures =
            [(1, delegation_failure(error)), (2, self.pool_failure(error)), (3, voter_failure(error))];
        failures.into_iter().find_map(|(rule, failure)| Some(item((1, (rule, failure?)))))
    }

    fn pool_failure(&self, error: &TxError) -> Option<Cbor> {
        use TxError as E;
        let pool = |is_at_fault: &dyn Fn(&PoolParams) -> bool| {
            self.tx.body().certificates.iter().find_map(|certificate| match certificate {
                Certificate::RegisterPool(pool) if is_at_fault(pool) => Some(pool.id),
                _ => None,
            })
        };
        Some(match error {
            E::RetireUnknownPool(pool) => item((0, pool)),
            E::WrongRetirementEpoch { epoch, earliest, latest } => {
                item((1, earliest.0.saturating_sub(1), epoch, latest))
            }
            E::PoolCostTooLow { cost, min } => item((3, cost, min)),
            E::WrongNetworkInPool { found, expected } => {
                item((4, expected, found, pool(&|pool| pool.reward_address.network == *found)?))
            }
            E::PoolMetadataHashTooBig(size) => item((
                5,
                pool(&|pool| pool.metadata.as_ref().is_some_and(|data| data.hash.len() == *size))?,
                size,
            )),
            E::VrfKeyTaken { pool, vrf } => item((6, pool, vrf)),
            _ => return None,
        })
    }
}

fn delegation_failure(error: &TxError) -> Option<Cbor> {
    use TxError as E;
    Some(match error {
        E::WrongDeposit { found, .. } => item((1, found)),
        E::AlreadyRegistered(credential) => item((2, credential)),
        E::NotRegistered(credential) => item((3, credential)),
        E::RewardsLeft { balance, .. } => item((4, balance)),
        E::DelegateToUnknownDRep(drep) => item((5, drep)),
        E::DelegateToUnknownPool(pool) => item((6, pool)),
        E::DepositIncorrect { found, expected } => item((7, (found, expected))),
        E::RefundIncorrect { found, expected } => item((8, (found, expected))),
        _ => return None,
    })
}

fn voter_failure(error: &TxError) -> Option<Cbor> {
    use TxError as E;
    Some(match error {
        E::DRepAlreadyRegistered(drep) => item((0, drep)),
        E::DRepNotRegistered(drep) => item((1, drep)),
        E::WrongDRepDeposit { found, expected } => item((2, found, expected)),
        E::Gov(GovError::Resigned(cold)) => item((3, cold)),
        E::WrongDRepRefund { found, expected } => item((4, found, expected)),
        E::Gov(GovError::UnknownMember(cold)) => item((5, cold)),
        _ => return None,
    })
}
