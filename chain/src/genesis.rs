//! Everything that defines a chain before its first block, as values rather than files.

use reparo_governance::Schedule;
use reparo_ledger::{
    Address, Credential, Globals, GovGenesis, Output, OutputRef, PoolParams, ProtocolParams,
};
use reparo_primitives::{Hash32, Lovelace, PoolId, cbor};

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
    /// Copied from another network, under their own references.
    pub outputs: Vec<(OutputRef, Output)>,
    pub pools: Vec<PoolParams>,
    pub delegations: Vec<(Credential, PoolId)>,
    /// The committee, the constitution, the first DReps and the time horizon.
    pub gov: GovGenesis,
    /// `None` if the chain has no repair layer.
    pub policy: Option<Schedule>,
}

impl Genesis {
    /// Names the network. A genesis that the first release could run keeps the name that it gave it, which
    /// does not cover governance.
    pub(crate) fn network_hash(&self) -> Hash32 {
        let GovGenesis { dreps, delegations, horizon, .. } = &self.gov;
        let first_form = self.params.protocol_major < 11
            && horizon.is_none()
            && dreps.is_empty()
            && delegations.is_empty();
        Hash32::of(&cbor::encode(|w| {
            w.array(if first_form { 2 } else { 3 }).bytes(self.hash).item(&self.params);
            if !first_form {
                w.raw(&self.gov.to_cbor());
            }
        }))
    }
}
