//! New KES keys and their certificates, with the cold key here or on another machine.

use std::path::Path;

use anyhow::{Context, bail, ensure};
use reparo_consensus::OperationalCertificate;
use reparo_engine::Chain;
use reparo_files::keys::{
    self, IssueCounter, IssuedCertificate, KeyFile, PoolOnChain, PublicKey, next_counter, read_cold_key,
};
use reparo_store::{DataFolder, FileStore};

use super::OwnPool;

pub struct Rotation<'p> {
    pool: &'p OwnPool,
    on_chain: Option<PoolOnChain>,
}

impl<'p> Rotation<'p> {
    pub fn prepare(pool: &'p OwnPool) -> anyhow::Result<Self> {
        Ok(Self { pool, on_chain: on_chain(pool)? })
    }

    /// Whether the chain's counter is unknown, so that the pool's files decide the next one.
    pub fn follows_files(&self) -> bool {
        self.on_chain.is_none()
    }

    pub fn with_cold_key(&self) -> anyhow::Result<OperationalCertificate> {
        let (pool, remedy) =
            (self.pool, "give --cold-key FILE, or --request FILE if it is on another machine");
        ensure!(pool.keys.cold_key.is_some(), "the config names no cold key; {remedy}");
        Ok(keys::rotate_kes(&pool.keys, &pool.rules.praos, pool.slot(), self.on_chain)?)
    }

    /// Makes the next key and writes its public half to `out`. Returns the counter to certify it under.
    pub fn request(&self, out: &Path) -> anyhow::Result<u64> {
        let paths = &self.pool.keys;
        let counter = match self.on_chain {
            Some(chain) => next_counter(chain.counter),
            None => next_counter(Some(IssuedCertificate::read(&paths.certificate)?.certificate.counter)),
        };
        keys::stage_kes(paths)?.create(out)?;
        Ok(counter)
    }

    /// A certificate that the chain would refuse must not replace one that works.
    pub fn install(&self, path: &Path) -> anyhow::Result<OperationalCertificate> {
        let pool = self.pool;
        let (issued, praos) = (IssuedCertificate::read(path)?, &pool.rules.praos);
        let (certificate, issuer, id) = (issued.certificate, issued.issuer.hash(), pool.id);
        ensure!(issuer == id, "{} is for pool {issuer}, not {id}; use this pool's cold key", path.display());
        let counted = |chain: PoolOnChain| certificate.check_counter(chain.counter.unwrap_or(0));
        let fits = self.on_chain.map_or(Ok(()), counted);
        if let Err(cause) = fits.and(certificate.evolution_in(praos, praos.kes_period(pool.slot()))) {
            bail!(
                "{}: {cause}; certify the key again, with the numbers that --request prints",
                path.display()
            );
        }
        keys::install_staged_kes(&pool.keys, issued).map(|()| certificate).map_err(Into::into)
    }
}

/// A stopped pool makes no blocks, so its stored chain has its last counter, unless the data was lost or
/// is still to be fetched. `None` if that may be so.
fn on_chain(pool: &OwnPool) -> anyhow::Result<Option<PoolOnChain>> {
    let known = |counter| Some(PoolOnChain { counter, vrf_key_hash: None });
    if pool.borrows_node || pool.node_status().is_ok_and(|status| status.pool_id == Some(pool.id)) {
        return Ok(known(pool.standing()?.counter));
    }
    let store = FileStore::open(DataFolder::at(&pool.config.data), pool.rules.clone())?;
    let chain = Chain::open(pool.rules.clone(), Box::new(store))?;
    let (counter, tip) = (chain.tip().praos().counter(&pool.id), chain.tip_header().map(|tip| tip.slot()));
    if counter.is_none() && keys::is_behind(&pool.rules.praos, tip, pool.slot()) {
        return Ok(None);
    }
    Ok(known(counter))
}

/// Writes a certificate to `out`, and moves the counter file past it.
pub fn certify(
    kes_key: &Path,
    cold_key: &Path,
    period: u64,
    counter: Option<u64>,
    counter_file: Option<&Path>,
    out: &Path,
) -> anyhow::Result<IssuedCertificate> {
    let kes_key = match PublicKey::read(kes_key)? {
        PublicKey::Kes(key) => key,
        other => bail!(other.mistaken_for("KES", kes_key)),
    };
    let cold = read_cold_key(cold_key)?;
    let issuer = cold.public();
    let on_file = counter_file.map(|path| keys::read_counter(path, issuer)).transpose()?;
    let counter = counter.or(on_file).context("give --counter or --counter-file")?;
    let certificate = OperationalCertificate::issue(cold.secret(), kes_key, counter, period);
    IssuedCertificate { certificate, issuer }.create(out)?;
    if let Some(path) = counter_file {
        IssueCounter { next: next_counter(Some(counter)), issuer }.replace(path)?;
    }
    Ok(IssuedCertificate { certificate, issuer })
}
