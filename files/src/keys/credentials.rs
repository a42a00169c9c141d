//! What the node forges with. It signs only headers that the chain will accept from this pool, and keeps
//! the KES key current. Made from memory it does no I/O and draws no randomness.

use reparo_chain::{HeaderDraft, Signer, Upkeep};
use reparo_consensus::{Header, HeaderBody, HeaderError, OperationalCertificate, Params, kes, vrf};
use reparo_primitives::{Hash32, PoolId, Slot};
use zeroize::Zeroizing;

use super::{
    IssuedCertificate, KeyFile, KeyPaths, PoolKeys, SigningKey,
    hot::{HotKey, next_counter},
    random_seed,
    store::{self, Stamp, Store},
};
use crate::FileError;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum CredentialsError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{0}; check the clock, then run `reparo pool rotate-kes`")]
    Period(HeaderError),
    #[error("{0}; check the clock, then run `reparo pool rotate-kes`")]
    Kes(#[from] kes::KeyError),
    #[error("{0}; run `reparo pool rotate-kes`")]
    Counter(HeaderError),
    #[error(
        "the VRF key has hash {found}, but pool {pool} registered {registered}; \
         use the registered key, or register this one with `reparo pool register --vrf-key`"
    )]
    VrfKey { pool: PoolId, registered: Hash32, found: Hash32 },
}

impl CredentialsError {
    /// Whether more blocks could make the same keys right: a counter only rises, and a VRF key can change.
    pub fn may_pass_later(&self) -> bool {
        matches!(self, Self::VrfKey { .. } | Self::Counter(HeaderError::CounterSkipped { .. }))
    }
}

/// Whether a chain that ends in the slot `tip` is too old by `now` to say how a pool stands.
pub fn is_behind(params: &Params, tip: Option<Slot>, now: Slot) -> bool {
    tip.unwrap_or_default().plus(params.stability_window) < now
}

/// What the chain knows of a pool.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct PoolOnChain {
    /// `None` if the pool is not registered.
    pub vrf_key_hash: Option<Hash32>,
    /// The counter in the pool's last block, if it has made one.
    pub counter: Option<u64>,
}

#[derive(Debug, Clone)]
pub struct Credentials {
    vrf: vrf::SecretKey,
    hot: HotKey,
    cold: Option<SigningKey>,
    paths: Option<KeyPaths>,
    /// The KES period of the last upkeep, and the files as it left them.
    maintained: Option<(u64, Option<Stamp>)>,
}

impl From<PoolKeys> for Credentials {
    fn from(PoolKeys { cold, vrf, kes, certificate }: PoolKeys) -> Self {
        let hot = HotKey { key: kes, issued: IssuedCertificate { certificate, issuer: cold.public() } };
        Self { vrf, hot, cold: Some(cold), paths: None, maintained: None }
    }
}

impl Signer for Credentials {
    fn pool_id(&self) -> PoolId {
        self.pool_id()
    }

    fn vrf_key(&self) -> &vrf::SecretKey {
        self.vrf_key()
    }

    fn sign(&self, params: &Params, draft: HeaderDraft, counter: Option<u64>) -> anyhow::Result<Header> {
        Ok(self.sign(params, draft, counter)?)
    }

    fn maintain(&mut self, params: &Params, slot: Slot, counter: Option<u64>) -> anyhow::Result<Upkeep> {
        Ok(self.maintain(params, slot, counter)?)
    }
}

impl Credentials {
    /// Reads the files and checks that they belong together.
    pub fn load(paths: &KeyPaths) -> Result<Self, FileError> {
        let vrf = vrf::SecretKey::read(&paths.vrf_key)?;
        let store = Store::lock(paths)?;
        let hot = store.read()?;
        let (issuer, counter) = (hot.issued.issuer, hot.certificate().counter);
        let read_cold = |path: &_| {
            let cold = store::read_cold_key(path)?;
            store::check_issuer(path, cold.public(), issuer).map(|()| cold)
        };
        let cold = paths.cold_key.as_deref().map(read_cold).transpose()?;
        if let Some((next, path)) = store.read_counter(issuer)?.zip(paths.counter.as_deref())
            && next <= counter
        {
            let remedy = "use the counter file that issued it, or run `reparo pool rotate-kes`";
            let problem = format!("it would issue {next} next, but the certificate already has {counter}");
            return Err(FileError::new(path, format!("{problem}; {remedy}")));
        }
        Ok(Self { vrf, hot, cold, paths: Some(paths.clone()), maintained: None })
    }

    pub fn pool_id(&self) -> PoolId {
        self.hot.issued.issuer.hash()
    }

    pub fn vrf_key(&self) -> &vrf::SecretKey {
        &self.vrf
    }

    pub fn certificate(&self) -> &OperationalCertificate {
        self.hot.certificate()
    }

    /// Whether the chain would take a block from these keys in `slot`. Whatever the cold key lets
    /// [`maintain`](Self::maintain) and [`sign`](Self::sign) mend is no error.
    pub fn check(&self, params: &Params, slot: Slot, chain: PoolOnChain) -> Result<(), CredentialsError> {
        if self.cold.is_none() {
            self.hot.key_in(params, params.kes_period(slot))?;
        }
        self.certificate_after(chain.counter)?;
        let found = self.vrf.public().hash();
        match chain.vrf_key_hash.filter(|registered| *registered != found) {
            Some(registered) => Err(CredentialsError::VrfKey { pool: self.pool_id(), registered, found }),
            None => Ok(()),
        }
    }

    /// The KES periods left, this one included, once they are few and only the operator can renew the key.
    pub fn periods_to_rotate_in(&self, params: &Params, slot: Slot) -> Option<u64> {
        self.hot.expiring(params, params.kes_period(slot)).filter(|_| self.cold.is_none())
    }

    /// `counter` is the pool's on the chain that the header extends.
    pub fn sign(
        &self,
        params: &Params,
        draft: HeaderDraft,
        counter: Option<u64>,
    ) -> Result<Header, CredentialsError> {
        let HeaderDraft { height, slot, previous, vrf, body_size, body_hash, version } = draft;
        let key = self.hot.key_in(params, params.kes_period(slot))?;
        let (issuer, vrf_key) = (self.hot.issued.issuer, self.vrf.public());
        let certificate = self.certificate_after(counter)?;
        let body = HeaderBody {
            height,
            slot,
            previous,
            issuer,
            vrf_key,
            vrf,
            body_size,
            body_hash,
            certificate,
            version,
        };
        Ok(Header::sign(body, &key))
    }

    /// A certificate that may follow the chain's counter. Ours may not after a rollback, or if it was
    /// renewed while the node was behind; the cold key then certifies the same KES key under one that does.
    fn certificate_after(&self, counter: Option<u64>) -> Result<OperationalCertificate, CredentialsError> {
        let (ours, last) = (*self.certificate(), counter.unwrap_or(0));
        match (ours.check_counter(last), &self.cold) {
            (Ok(()), _) => Ok(ours),
            (Err(error), None) => Err(CredentialsError::Counter(error)),
            (Err(_), Some(cold)) => {
                let nearest = ours.counter.clamp(last, last.saturating_add(1));
                Ok(OperationalCertificate::issue(cold.secret(), ours.kes_key, nearest, ours.start_period))
            }
        }
    }

    /// Call it in every slot, before signing. It acts once per KES period and whenever the files change:
    /// it evolves the key, or renews it if it is near its end and the cold key is at hand.
    ///
    /// An error is worth a warning, not a stop: if the files fail, forging goes on from memory.
    pub fn maintain(
        &mut self,
        params: &Params,
        slot: Slot,
        counter: Option<u64>,
    ) -> Result<Upkeep, CredentialsError> {
        let period = params.kes_period(slot);
        if self.maintained == Some((period, self.paths.as_ref().map(store::stamp))) {
            return Ok(Upkeep::Nothing);
        }
        let (before, paths) = (self.hot.clone(), self.paths.clone());
        // The lock is held until the stamp is taken, so that no rotation goes unnoticed.
        let store = paths.as_ref().map(Store::lock);
        let done = match &store {
            None => self.advance(params, period, counter),
            Some(store) => self.advance_on_disk(store.as_ref(), params, period, counter),
        };
        self.maintained = Some((period, paths.as_ref().map(store::stamp)));
        done.map(|()| self.upkeep_since(&before, params, period))
    }

    /// Starts from the files, since the operator may have put a new key there that must not be lost.
    fn advance_on_disk(
        &mut self,
        store: Result<&Store<'_>, &FileError>,
        params: &Params,
        period: u64,
        counter: Option<u64>,
    ) -> Result<(), CredentialsError> {
        let found = store.map_err(FileError::clone).and_then(|store| Ok((store, self.read_own(store)?)));
        if let Ok((_, stored)) = &found {
            self.hot = stored.clone();
        }
        let advanced = self.advance(params, period, counter);
        let (store, stored) = found?;
        advanced?;
        if self.hot.issued != stored.issued {
            store.install(&self.hot)?;
        } else if self.hot.key.evolution() != stored.key.evolution() {
            store.save_evolved(&self.hot.key)?;
        }
        Ok(())
    }

    fn read_own(&self, store: &Store<'_>) -> Result<HotKey, FileError> {
        let stored = store.read()?;
        store::check_issuer(store.certificate_path(), stored.issued.issuer, self.hot.issued.issuer)?;
        Ok(stored)
    }

    fn advance(
        &mut self,
        params: &Params,
        period: u64,
        counter: Option<u64>,
    ) -> Result<(), CredentialsError> {
        match (self.hot.key_in(params, period), &self.cold) {
            (Ok(key), Some(_)) if self.hot.expiring(params, period).is_none() => self.hot.key = key,
            (_, Some(cold)) => {
                self.hot = HotKey::issue(cold, &self.next_seed(), next_counter(counter), period)
            }
            (key, None) => self.hot.key = key?,
        }
        Ok(())
    }

    fn next_seed(&self) -> Zeroizing<[u8; 32]> {
        match self.paths {
            Some(_) => random_seed(),
            // A simulation must replay from its seed.
            None => Zeroizing::new(Hash32::of(self.hot.key.as_bytes()).0),
        }
    }

    fn upkeep_since(&self, before: &HotKey, params: &Params, period: u64) -> Upkeep {
        let (evolution, certificate) = (self.hot.key.evolution(), self.certificate());
        if certificate != before.certificate() {
            Upkeep::Renewed { counter: certificate.counter, start_period: certificate.start_period }
        } else if let Some(periods_left) = self.hot.expiring(params, period) {
            Upkeep::Expiring { periods_left }
        } else if evolution != before.key.evolution() {
            Upkeep::Evolved { evolution }
        } else {
            Upkeep::Nothing
        }
    }
}
