//! What Praos remembers of a chain, and the rules that need it. Signatures are the [`Verifier`]'s job.
//!
//! [`Verifier`]: crate::Verifier

use std::{collections::BTreeMap, sync::Arc};

use minicbor::{Decode, Decoder, Encode, Encoder, decode, encode};
use reparo_primitives::{Epoch, Hash32, PoolId, Slot};

use crate::{AuthenticHeader, Header, HeaderError, Nonce, Nonces, Params, PoolStake};

/// The last block of a chain.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Encode, Decode)]
pub struct Tip {
    #[n(0)]
    pub height: u64,
    #[n(1)]
    pub slot: Slot,
    #[n(2)]
    pub hash: Hash32,
}

/// Cheap to clone, so keep one per recent block to roll back. Its CBOR is a stored format.
#[derive(Debug, Clone, PartialEq, Eq, Encode, Decode)]
pub struct PraosState {
    #[n(0)]
    tip: Option<Tip>,
    #[n(1)]
    epoch: Epoch,
    #[n(2)]
    nonces: Nonces,
    #[n(3)]
    counters: Counters,
}

/// Each pool's last certificate counter. Clones share the map until a counter changes, which is rare.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Counters(Arc<BTreeMap<PoolId, u64>>);

impl PraosState {
    pub fn genesis(initial_nonce: Hash32) -> Self {
        Self::from_parts(None, Epoch(0), Nonces::genesis(initial_nonce.into()), BTreeMap::new())
    }

    /// A state in the middle of a chain; `nonces` are those in force in `epoch`.
    pub fn from_parts(
        tip: Option<Tip>,
        epoch: Epoch,
        nonces: Nonces,
        counters: BTreeMap<PoolId, u64>,
    ) -> Self {
        Self { tip, epoch, nonces, counters: Counters(Arc::new(counters)) }
    }

    /// `None` before the first block.
    pub fn tip(&self) -> Option<Tip> {
        self.tip
    }

    /// The number that the next block must have.
    pub fn next_height(&self) -> u64 {
        self.tip.map_or(0, |tip| tip.height.saturating_add(1))
    }

    /// The latest epoch entered.
    pub fn epoch(&self) -> Epoch {
        self.epoch
    }

    pub fn nonces(&self) -> &Nonces {
        &self.nonces
    }

    /// The counter in the pool's last block, if it has made one.
    pub fn counter(&self, pool: &PoolId) -> Option<u64> {
        self.counters.0.get(pool).copied()
    }

    /// Each pool that has made a block, with that counter.
    pub fn counters(&self) -> impl Iterator<Item = (PoolId, u64)> {
        self.counters.0.iter().map(|(pool, counter)| (*pool, *counter))
    }

    /// The nonce of `slot` if no other block comes first; [`Params::nonce_fixed_from`] says when none can
    /// change it. `None` for an epoch that has passed.
    pub fn nonce_at(&self, params: &Params, slot: Slot) -> Option<Nonce> {
        self.nonces_in(params.epoch_length.epoch_of(slot)).map(|nonces| nonces.epoch)
    }

    fn nonces_in(&self, epoch: Epoch) -> Option<Nonces> {
        epoch.0.checked_sub(self.epoch.0).map(|boundaries| self.nonces.after_boundaries(boundaries))
    }

    /// Enters every epoch up to that of `slot`. An earlier slot changes nothing.
    pub fn tick(&mut self, params: &Params, slot: Slot) {
        let epoch = params.epoch_length.epoch_of(slot);
        if let Some(nonces) = self.nonces_in(epoch) {
            (self.epoch, self.nonces) = (epoch, nonces);
        }
    }

    /// `HeaderValidation.hs` and `EnvelopeChecks.hs`: the header follows the tip and keeps to the limits.
    pub fn check_envelope(&self, params: &Params, header: &Header) -> Result<(), HeaderError> {
        if header.height() != self.next_height() {
            return Err(HeaderError::WrongHeight { expected: self.next_height(), found: header.height() });
        }
        if let Some(tip) = self.tip.filter(|tip| header.slot() <= tip.slot) {
            return Err(HeaderError::SlotNotAfterParent { parent: tip.slot, found: header.slot() });
        }
        let parent = self.tip.map(|tip| tip.hash);
        if header.previous() != parent {
            return Err(HeaderError::WrongParent { expected: parent, found: header.previous() });
        }
        let (header_size, body_size) = (header.bytes().len() as u64, header.body().body_size.into());
        if header_size > params.max_header_size {
            return Err(HeaderError::HeaderTooLarge { size: header_size, limit: params.max_header_size });
        }
        if body_size > params.max_body_size {
            return Err(HeaderError::BodyTooLarge { size: body_size, limit: params.max_body_size });
        }
        Ok(())
    }

    /// `updateChainDepState` (`Protocol/Praos.hs`): the issuer had the right to make this block.
    ///
    /// `electing` looks a pool up in the stake distribution that elects the header's epoch.
    pub fn check_issuer(
        &self,
        params: &Params,
        authentic: &AuthenticHeader,
        electing: impl FnOnce(&PoolId) -> Option<PoolStake>,
    ) -> Result<(), HeaderError> {
        let header = authentic.header();
        let (body, pool, slot) = (header.body(), header.pool_id(), header.slot());
        let expected =
            self.nonce_at(params, slot).ok_or(HeaderError::EpochPassed { slot, epoch: self.epoch })?;
        if authentic.nonce() != expected {
            return Err(HeaderError::WrongNonce { expected, used: authentic.nonce() });
        }
        let share = electing(&pool).ok_or(HeaderError::UnknownPool { pool })?;
        body.certificate.check_counter(self.counter(&pool).unwrap_or(0))?;
        let (registered, found) = (share.vrf_key_hash, body.vrf_key.hash());
        if found != registered {
            return Err(HeaderError::WrongVrfKey { pool, registered, found });
        }
        if !params.active_slots.elects(&body.vrf.output, &share) {
            return Err(HeaderError::NotLeader { pool, slot, stake: share.stake, total: share.total });
        }
        Ok(())
    }

    /// Checks the envelope and the issuer, then advances to the header. An error changes nothing.
    pub fn apply(
        &mut self,
        params: &Params,
        authentic: &AuthenticHeader,
        electing: impl FnOnce(&PoolId) -> Option<PoolStake>,
    ) -> Result<(), HeaderError> {
        self.check_envelope(params, authentic.header())?;
        self.check_issuer(params, authentic, electing)?;
        self.reapply(params, authentic.header());
        Ok(())
    }

    /// Ticks and advances to the header with no check: for one judged before, or still to be judged.
    pub fn reapply(&mut self, params: &Params, header: &Header) {
        self.tick(params, header.slot());
        self.nonces.absorb(params, header);
        self.tip = Some(header.tip());
        let (pool, counter) = (header.pool_id(), header.body().certificate.counter);
        if self.counter(&pool) != Some(counter) {
            Arc::make_mut(&mut self.counters.0).insert(pool, counter);
        }
    }
}

impl<C> Encode<C> for Counters {
    fn encode<W: encode::Write>(&self, e: &mut Encoder<W>, _: &mut C) -> Result<(), encode::Error<W::Error>> {
        e.encode(&*self.0)?.ok()
    }
}

impl<'b, C> Decode<'b, C> for Counters {
    fn decode(d: &mut Decoder<'b>, _: &mut C) -> Result<Self, decode::Error> {
        d.decode().map(Arc::new).map(Self)
    }
}
