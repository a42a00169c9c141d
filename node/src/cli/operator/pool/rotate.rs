//! `pool rotate-kes` and `pool certify`.

use std::path::{Path, PathBuf};

use reparo_client::pool::{OwnPool, Rotation, certify};
use reparo_consensus::OperationalCertificate;
use reparo_files::keys::IssuedCertificate;
use reparo_primitives::PoolId;
use serde_json::json;

use super::choice::PoolChoice;
use crate::cli::output::{Format, note};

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
        let rotation = Rotation::prepare(&pool)?;
        if rotation.follows_files() {
            note(
                "The node is stopped and has no block of this pool, so the counter follows the pool's files.",
            );
        }
        let certificate = match (&self.request, &self.certificate) {
            (Some(out), _) => return request(&pool, rotation.request(out)?, out, self.format),
            (_, Some(path)) => rotation.install(path)?,
            (None, None) => rotation.with_cold_key()?,
        };
        report(self.format, pool.id, &certificate, &format!("{} has a new KES key", pool.config.name))
    }
}

fn request(pool: &OwnPool, counter: u64, out: &Path, format: Format) -> anyhow::Result<()> {
    let (out, period) = (out.display(), pool.rules.praos.kes_period(pool.slot()));
    format.report(&json!({ "pool_id": pool.id, "counter": counter, "start_period": period }), |_| {
        format!(
            "Take {out} to the cold key, and run there:\n  \
             reparo pool certify {out} --cold-key cold.skey --period {period} --counter {counter} --out next.cert\n\
             Then run this command again, with `--certificate next.cert` in place of --request."
        )
    })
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
        let Self { kes_key, cold_key, period, counter, counter_file, out, format } = self;
        let IssuedCertificate { certificate, issuer } =
            certify(&kes_key, &cold_key, period, counter, counter_file.as_deref(), &out)?;
        report(format, issuer.hash(), &certificate, &format!("Wrote {}", out.display()))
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
