//! `pool retire`.

use reparo_client::pool::Retirement;
use reparo_files::amount::ada;
use reparo_ledger::Certificate;
use reparo_primitives::Epoch;
use serde_json::json;

use super::submit::{Change, Submission};

#[derive(clap::Args)]
pub struct Retire {
    /// The epoch on entering which it retires [default: the first that is over 3k/f slots away]
    #[arg(long, value_name = "N")]
    epoch: Option<Epoch>,
    #[command(flatten)]
    submission: Submission,
}

impl Retire {
    pub fn run(self) -> anyhow::Result<()> {
        let pool = self.submission.open_pool()?;
        let (id, Retirement { epoch, account, deposit }) = (pool.id, pool.retirement(self.epoch)?);
        let certificate = Certificate::RetirePool { pool: id, epoch };
        let words = format!(
            "Pool {id} retires on entering epoch {epoch}, and {account} then gets {} back.\n\
             It is still elected in epoch {}, so keep the node running until that ends.",
            ada(deposit),
            epoch.next()
        );
        let fields = json!({ "epoch": epoch, "deposit": deposit, "reward_address": account });
        let change = Change { certificate: certificate.clone(), fields, words };
        self.submission.deliver(&pool, change, &[], |tx| tx.certificate(certificate))
    }
}
