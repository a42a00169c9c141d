//! `ConwayGovPredFailure`.

use reparo_ledger::{GovError, TxError};

use super::Refused;
use crate::encode::{Cbor, item, map, set};

impl Refused<'_> {
    pub(super) fn governance_failure(&self, error: &TxError) -> Option<Cbor> {
        use GovError as E;
        let TxError::Gov(error) = error else { return None };
        let proposal = |index: &u16| self.tx.proposals().get(usize::from(*index));
        Some(match error {
            E::UnknownAction(action) => item((0, [action])),
            E::EmptyUpdate { index } | E::ZeroParameter { index, .. } => item((1, &proposal(index)?.action)),
            E::WrongNetworkInReturn { address, expected } => item((2, address, expected)),
            E::WrongNetworkInPayee { address, expected } => item((3, set([address]), expected)),
            E::WrongDeposit { found, expected } => item((4, found, expected)),
            E::DisallowedVoter { voter, action } => item((5, [(voter, action)])),
            E::AddedAndRemoved(member) => item((6, set([member]))),
            E::TermOver { member, term } => item((7, map([(member, term)]))),
            E::WrongPrevious { index, .. } => item((8, proposal(index)?)),
            E::Expired { voter, action } => item((9, [(voter, action)])),
            E::VersionCannotFollow { previous, version, after } => item((10, previous, version, after)),
            E::WrongGuardrail { found, expected } => item((11, found, expected)),
            E::ProposalInBootstrap { index } => item((12, proposal(index)?)),
            E::VoteInBootstrap { voter, action } => item((13, [(voter, action)])),
            E::UnknownVoter(voter) => item((14, [voter])),
            E::NothingWithdrawn { index } => item((15, &proposal(index)?.action)),
            E::UnknownReturnAccount(account) => item((16, account)),
            E::UnknownPayee(account) => item((17, [account])),
            E::UnelectedVoter(hot) => item((18, [hot])),
            _ => return None,
        })
    }
}
