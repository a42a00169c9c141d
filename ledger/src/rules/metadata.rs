//! `validateMetadata` (`Shelley/Rules/Utxow.hs`). Of erased data, only the declared hash is left to check.

use super::{Checked, TxError, forbid, require};
use crate::{Aux, Metadatum, ProtocolParams, Tx, plutus};

pub(super) fn check(params: &ProtocolParams, tx: &Tx) -> Checked {
    let (aux, declared) = match (tx.aux(), tx.body().aux_hash) {
        (Aux::Absent, None) | (Aux::Erased, Some(_)) => return Ok(()),
        (Aux::Absent, Some(declared)) => return Err(TxError::MissingAux(declared)),
        (Aux::Erased, None) => return Err(TxError::NothingErased),
        (Aux::Present(aux), None) => return Err(TxError::MissingAuxHash(aux.hash())),
        (Aux::Present(aux), Some(declared)) => (aux, declared),
    };
    require(aux.hash() == declared, || TxError::WrongAuxHash { declared, found: aux.hash() })?;
    let mut sizes = aux.metadata().iter().map(|(label, value)| (*label, value.longest_string()));
    let too_long = sizes.find(|(_, size)| *size > Metadatum::MAX_STRING);
    forbid(too_long, |(label, size)| TxError::MetadataTooLong { label, size })?;
    forbid(plutus::first_malformed(params, aux.scripts()), TxError::MalformedAuxScript)
}
