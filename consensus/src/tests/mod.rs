//! Each header rule on both sides of its limit, on chains forged here.

mod nonces;
mod preference;
mod validation;

use reparo_primitives::{Hash, Hash32, Lovelace, Ratio, Slot, ed25519};

use crate::*;

const INITIAL: Hash32 = Hash([9; 32]);

/// Every slot is led. An epoch has 100 slots, the nonce window 8, and a certificate 4 periods of 1,000.
fn params() -> Params {
    Params::new(2, Ratio::ONE, 100, 1_000, 4).unwrap()
}

struct Pool {
    cold: ed25519::SecretKey,
    vrf: vrf::SecretKey,
    kes: kes::SecretKey,
}

impl Pool {
    fn new(seed: u8) -> Self {
        let seed = [seed; 32];
        let (cold, vrf) = (ed25519::SecretKey::from_seed(&seed), vrf::SecretKey::from_seed(&seed));
        Self { cold, vrf, kes: kes::SecretKey::from_seed(&seed) }
    }

    fn stake(&self) -> PoolStake {
        PoolStake { stake: Lovelace(1), total: Lovelace(2), vrf_key_hash: self.vrf.public().hash() }
    }

    fn certificate(&self, counter: u64, start_period: u64) -> OperationalCertificate {
        OperationalCertificate::issue(&self.cold, self.kes.public(), counter, start_period)
    }

    /// A header in `slot` on top of `state`, signed after `edit` has had its way.
    fn forge_with(&self, state: &PraosState, slot: u64, edit: impl FnOnce(&mut HeaderBody)) -> Header {
        let slot = Slot(slot);
        let mut body = HeaderBody {
            height: state.next_height(),
            slot,
            previous: state.tip().map(|tip| tip.hash),
            issuer: self.cold.public(),
            vrf_key: self.vrf.public(),
            vrf: self.vrf.prove(&state.nonce_at(&params(), slot).unwrap().vrf_input(slot).0),
            body_size: 4,
            body_hash: Hash([0; 32]),
            certificate: self.certificate(0, 0),
            version: ProtocolVersion { major: 10, minor: u32::MAX },
        };
        edit(&mut body);
        let mut key = self.kes.clone();
        key.evolve_to(params().kes_period(slot).saturating_sub(body.certificate.start_period)).unwrap();
        Header::sign(body, &key)
    }

    fn forge(&self, state: &PraosState, slot: u64) -> Header {
        self.forge_with(state, slot, |_| ())
    }

    /// The state after a block in each of `slots`.
    fn chain(&self, slots: &[u64]) -> PraosState {
        let mut state = PraosState::genesis(INITIAL);
        for slot in slots {
            state = judge(&params(), &state, &self.forge(&state, *slot), Some(self.stake())).unwrap();
        }
        state
    }
}

/// Runs every stage, and holds them to their promises: `reapply` agrees, and an error changes nothing.
fn judge(
    params: &Params,
    state: &PraosState,
    header: &Header,
    stake: Option<PoolStake>,
) -> Result<PraosState, HeaderError> {
    let nonce = state.nonce_at(params, header.slot()).unwrap();
    let authentic = Verifier::new(params.clone()).authenticate(header, nonce)?;
    let (mut applied, mut reapplied) = (state.clone(), state.clone());
    let verdict = applied.apply(params, &authentic, |_| stake);
    reapplied.reapply(params, header);
    assert_eq!(&applied, if verdict.is_ok() { &reapplied } else { state });
    verdict.map(|()| applied)
}
