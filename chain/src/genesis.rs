//! Everything that defines a chain before its first block, as values rather than files.

use reparo_governance::Schedule;
use reparo_ledger::{Address, Credential, Globals, PoolParams, ProtocolParams};
use reparo_primitives::{Hash32, Lovelace, PoolId};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Genesis {
    /// The hash of the Shelley genesis file, which is the initial nonce.
    pub hash: Hash32,
    pub network_magic: u32,
    pub globals: Globals,
    pub params: ProtocolParams,
    pub slots_per_kes_period: u64,
    pub max_kes_evolutions: u64,
    pub funds: Vec<(Address, Lovelace)>,
    pub pools: Vec<PoolParams>,
    pub delegations: Vec<(Credential, PoolId)>,
    /// `None` if the chain has no repair layer.
    pub policy: Option<Schedule>,
}
