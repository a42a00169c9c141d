//! Whether the keys that the engine holds can sign, and for how much longer.

use reparo_chain::{HeaderDraft, Signer, Upkeep};
use reparo_consensus::{Header, Params, vrf};
use reparo_files::keys::{Credentials, PoolOnChain};
use reparo_primitives::{PoolId, Slot};
use reparo_query::health::{Cause, Problem, Vitals};

/// Credentials that are checked after each upkeep, so before the pool misses a slot.
pub struct CheckedKeys {
    pub keys: Credentials,
    pub vitals: Vitals,
}

impl CheckedKeys {
    fn check(&self, params: &Params, slot: Slot, counter: Option<u64>) {
        let problem = match self.keys.check(params, slot, PoolOnChain { vrf_key_hash: None, counter }) {
            Err(cause) => {
                let problem = Cause::CannotForge.mild_from(&cause);
                Some(Problem {
                    grave: true,
                    text: format!("this pool cannot forge: {}", problem.text),
                    ..problem
                })
            }
            Ok(()) => self.keys.periods_to_rotate_in(params, slot).map(|periods| {
                let text = format!("the KES key expires within {periods} KES period(s)");
                Cause::KeysExpiring.mild(text, "run `reparo pool rotate-kes`")
            }),
        };
        self.vitals.report("keys", problem);
    }
}

impl Signer for CheckedKeys {
    fn pool_id(&self) -> PoolId {
        self.keys.pool_id()
    }

    fn vrf_key(&self) -> &vrf::SecretKey {
        self.keys.vrf_key()
    }

    fn sign(&self, params: &Params, draft: HeaderDraft, counter: Option<u64>) -> anyhow::Result<Header> {
        Ok(self.keys.sign(params, draft, counter)?)
    }

    fn maintain(&mut self, params: &Params, slot: Slot, counter: Option<u64>) -> anyhow::Result<Upkeep> {
        let upkeep = self.keys.maintain(params, slot, counter);
        self.check(params, slot, counter);
        Ok(upkeep?)
    }
}
