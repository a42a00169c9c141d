//! New KES keys and their certificates, with the cold key here or on another machine.

use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use reparo_consensus::OperationalCertificate;
use reparo_primitives::PoolId;
use serde_json::json;

use super::own::{OwnPool, PoolChoice};
use crate::{
    cli::output::{Format, note},
    engine::Chain,
    keys::{
        self, IssueCounter, IssuedCertificate, KeyFile, PoolOnChain, PublicKey, next_counter, read_cold_key,
    },
    store::{DataFolder, FileStore},
};

#[derive(clap::Args)]
pub struct Rotate {
    /// The pool's cold signing key [default: the config's]
    #[arg(long, value_name = "FILE", group = "signer")]
    cold_key: Option<PathBuf>,
    /// Only make the next KES key, and write its public half here for `reparo pool certify`
    #[arg(long, value_name = "FILE", group = "signer")]
    request: Option<PathBuf>,
    /// Switch to the requested key, with this certificate for it
    #[arg(long, value_name = "FILE", group = "signer")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    pool: PoolChoice,
    #[command(flatten)]
    format: Format,
}

impl Rotate {
    pub fn run(self) -> anyhow::Result<()> {
        let pool = self.pool.open(self.cold_key.as_deref())?;
        let certificate = match (&self.request, &self.certificate) {
            (Some(out), _) => return request(&pool, out, self.format),
            (_, Some(path)) => install(&pool, path)?,
            (None, None) => {
                let remedy = "give --cold-key FILE, or --request FILE if it is on another machine";
                ensure!(pool.keys.cold_key.is_some(), "the config names no cold key; {remedy}");
                keys::rotate_kes(&pool.keys, &pool.rules.praos, pool.slot(), on_chain(&pool)?)?
            }
        };
        report(self.format, pool.id, &certificate, &format!("{} has a new KES key", pool.config.name))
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
        note("The node is stopped and has no block of this pool, so the counter follows the pool's files.");
        return Ok(None);
    }
    Ok(known(counter))
}

fn request(pool: &OwnPool, out: &Path, format: Format) -> anyhow::Result<()> {
    let counter = match on_chain(pool)? {
        Some(chain) => next_counter(chain.counter),
        None => next_counter(Some(IssuedCertificate::read(&pool.keys.certificate)?.certificate.counter)),
    };
    keys::stage_kes(&pool.keys)?.create(out)?;
    let (out, period) = (out.display(), pool.rules.praos.kes_period(pool.slot()));
    format.report(&json!({ "pool_id": pool.id, "counter": counter, "start_period": period }), |_| {
        format!(
            "Take {out} to the cold key, and run there:\n  \
             reparo pool certify {out} --cold-key cold.skey --period {period} --counter {counter} --out next.cert\n\
             Then run this command again, with `--certificate next.cert` in place of --request."
        )
    })
}

/// A certificate that the chain would refuse must not replace one that works.
fn install(pool: &OwnPool, path: &Path) -> anyhow::Result<OperationalCertificate> {
    let (issued, praos) = (IssuedCertificate::read(path)?, &pool.rules.praos);
    let (certificate, issuer, id) = (issued.certificate, issued.issuer.hash(), pool.id);
    ensure!(issuer == id, "{} is for pool {issuer}, not {id}; use this pool's cold key", path.display());
    let counted = |chain: PoolOnChain| certificate.check_counter(chain.counter.unwrap_or(0));
    let fits = on_chain(pool)?.map_or(Ok(()), counted);
    if let Err(cause) = fits.and(certificate.evolution_in(praos, praos.kes_period(pool.slot()))) {
        bail!("{}: {cause}; certify the key again, with the numbers that --request prints", path.display());
    }
    keys::install_staged_kes(&pool.keys, issued).map(|()| certificate).map_err(Into::into)
}

#[derive(clap::Args)]
pub struct Certify {
    /// The KES key's file; its verification key is enough
    kes_key: PathBuf,
    /// The pool's cold signing key
    #[arg(long, value_name = "FILE")]
    cold_key: PathBuf,
    /// The KES period in which it starts: the current slot divided by slotsPerKESPeriod
    #[arg(long, value_name = "N")]
    period: u64,
    /// Its number: one above that in the pool's last block [default: the counter file's]
    #[arg(long, value_name = "N", required_unless_present = "counter_file")]
    counter: Option<u64>,
    /// The cold key's issue counter, which is moved past this certificate
    #[arg(long, value_name = "FILE")]
    counter_file: Option<PathBuf>,
    /// A new file for the certificate
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    #[command(flatten)]
    format: Format,
}

impl Certify {
    pub fn run(self) -> anyhow::Result<()> {
        let kes_key = match PublicKey::read(&self.kes_key)? {
            PublicKey::Kes(key) => key,
            other => bail!(other.mistaken_for("KES", &self.kes_key)),
        };
        let cold = read_cold_key(&self.cold_key)?;
        let issuer = cold.public();
        let on_file =
            self.counter_file.as_deref().map(|path| keys::read_counter(path, issuer)).transpose()?;
        let counter = self.counter.or(on_file).context("give --counter or --counter-file")?;
        let certificate = OperationalCertificate::issue(cold.secret(), kes_key, counter, self.period);
        IssuedCertificate { certificate, issuer }.create(&self.out)?;
        if let Some(path) = &self.counter_file {
            IssueCounter { next: next_counter(Some(counter)), issuer }.replace(path)?;
        }
        report(self.format, issuer.hash(), &certificate, &format!("Wrote {}", self.out.display()))
    }
}

fn report(
    format: Format,
    pool: PoolId,
    certificate: &OperationalCertificate,
    done: &str,
) -> anyhow::Result<()> {
    let OperationalCertificate { counter, start_period, .. } = certificate;
    format.report(&json!({ "pool_id": pool, "counter": counter, "start_period": start_period }), |_| {
        format!("{done}: certificate {counter} of pool {pool}, from KES period {start_period}.")
    })
}
