//! The flags or the file that say what to repair, and `repair plan`.

use std::path::PathBuf;

use anyhow::ensure;
use reparo_client::{Client, parse_address, repairs::Wanted};
use reparo_files::{
    amount::{self, Amount, AmountError},
    atomic,
};
use reparo_primitives::Lovelace;
use reparo_query::repairs::{Payee, Plan, Request};

use super::describe;
use crate::cli::{client::NodeChoice, output::Format};

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("what").required(true).args(["file", "recover", "replace", "target", "redact"])))]
pub struct Draft {
    /// A plan, as `repair plan --out` writes it
    #[arg(conflicts_with_all = ["to", "datum", "hold", "bounty", "reason"])]
    file: Option<PathBuf>,
    /// Take back the value of this stolen output, wherever it is now; repeat it for more. It goes to --to, or
    /// else to the address of the theft's first input
    #[arg(long, value_name = "TX#INDEX", conflicts_with = "datum")]
    recover: Vec<String>,
    /// Leave this holder out of a recovery; repeat it for more
    #[arg(long, value_name = "ADDRESS", conflicts_with_all = ["file", "replace", "target", "redact"])]
    spare: Vec<String>,
    /// Undo this transaction and all that descend from it
    #[arg(long, value_name = "TX")]
    replace: Option<String>,
    /// Reassign this unspent output; repeat it for more
    #[arg(long, value_name = "TX#INDEX", requires = "to")]
    target: Vec<String>,
    /// Erase this transaction's metadata; repeat it for more
    #[arg(long, value_name = "TX", conflicts_with_all = ["to", "hold"])]
    redact: Vec<String>,
    /// Also erase the same metadata from every other transaction that has it
    #[arg(long, conflicts_with_all = ["file", "replace", "target"])]
    with_copies: bool,
    /// An address or a devnet's wallet that gets the value. To split it, repeat this, with an amount on all but one
    #[arg(long, value_name = "ADDRESS[=AMOUNT]", value_parser = parse_payee)]
    to: Vec<(String, Option<Amount>)>,
    /// An inline datum for the new outputs, as CBOR in hex [default: each target's own]
    #[arg(long, value_name = "HEX", requires = "to")]
    datum: Option<String>,
    /// Freeze the targets at once, against a bond that is lost if the vote is
    #[arg(long)]
    hold: bool,
    /// Pay this into the fee pot if the repair is enacted, in lovelace or as in 12.5ada
    #[arg(long, value_name = "AMOUNT", value_parser = amount::parse)]
    bounty: Option<Lovelace>,
    /// Tell the voters why
    #[arg(long, value_name = "TEXT")]
    reason: Option<String>,
}

fn parse_payee(text: &str) -> Result<(String, Option<Amount>), AmountError> {
    match text.split_once('=') {
        Some((address, amount)) => Ok((address.into(), Some(amount.parse()?))),
        None => Ok((text.into(), None)),
    }
}

impl Draft {
    pub fn wanted(self, client: &Client) -> anyhow::Result<Wanted> {
        if let Some(file) = &self.file {
            return Ok(Wanted::Plan(Plan::load(file)?));
        }
        let Self { recover, replace, target: targets, redact, with_copies, datum, hold, reason, .. } = self;
        let payee = |(name, amount): (String, _)| {
            Ok(Payee { address: parse_address(&client.config, &name)?, amount })
        };
        let to = self.to.into_iter().map(payee).collect::<anyhow::Result<_>>()?;
        let bounty = Amount(self.bounty.unwrap_or_default());
        let spare = self
            .spare
            .iter()
            .map(|name| parse_address(&client.config, name))
            .collect::<anyhow::Result<_>>()?;
        Ok(Wanted::Request(Request {
            recover,
            spare,
            replace,
            targets,
            redact,
            with_copies,
            to,
            datum,
            hold,
            bounty,
            reason,
            return_address: None,
        }))
    }
}

#[derive(clap::Args)]
pub struct PlanCommand {
    #[command(flatten)]
    draft: Draft,
    /// Write the plan to this new file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    node: NodeChoice,
    #[command(flatten)]
    format: Format,
}

impl PlanCommand {
    pub fn run(self) -> anyhow::Result<()> {
        let client = self.node.connect()?;
        let preview = self.draft.wanted(&client)?.preview(&client)?;
        let next = match &self.out {
            Some(path) => {
                ensure!(!path.exists(), "{} exists already; delete it, or name another file", path.display());
                atomic::write(path, preview.plan.to_toml())?;
                format!("Wrote the plan. Propose it with `reparo repair propose {}`.", path.display())
            }
            None => "Nothing was sent. Give `reparo repair propose` the same arguments, or save the plan with --out.".into(),
        };
        self.format.report(&preview, |preview| format!("{}\n\n{next}", describe::preview(preview)))
    }
}
