//! The flags that describe an action.

use std::path::PathBuf;

use reparo_client::{
    Client,
    gov::{Change, Draft, Electorate, Seat},
};
use reparo_files::{
    amount,
    keys::{KeyFile, ScriptFile},
    params::Setting,
};
use reparo_ledger::{Anchor, GovActionId};
use reparo_primitives::{Epoch, Hash32, Lovelace, Ratio};

const OTHER_ACTIONS: [&str; 6] = ["param", "hard_fork", "withdraw", "no_confidence", "constitution", "info"];
const MAX_URL_BYTES: usize = 128;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("one_action").args(OTHER_ACTIONS))]
#[command(group = clap::ArgGroup::new("committee").args(["add_member", "remove_member", "threshold"])
    .multiple(true).conflicts_with("one_action"))]
#[command(group = clap::ArgGroup::new("action").args(OTHER_ACTIONS).args(["add_member", "remove_member", "threshold"])
    .multiple(true).required(true))]
#[command(next_help_heading = "The action")]
pub struct Proposal {
    /// Change a parameter, by cardano-cli's name. Also NAME.PART=VALUE, and costModels=mainnet. Repeatable
    #[arg(long, value_name = "NAME=VALUE")]
    param: Vec<Setting>,
    /// Move to this protocol version
    #[arg(long, value_name = "MAJOR[.MINOR]", value_parser = version)]
    hard_fork: Option<(u64, u64)>,
    /// Pay a stake address, or a wallet's, from the treasury. Repeatable
    #[arg(long, value_name = "TO=AMOUNT", value_parser = payment)]
    withdraw: Vec<(String, Lovelace)>,
    /// Dismiss the committee
    #[arg(long)]
    no_confidence: bool,
    /// Seat a key's hash, script:HASH or a member of the devnet, through an epoch or for the longest term. Repeatable
    #[arg(long, value_name = "MEMBER[=EPOCH]", value_parser = seat)]
    add_member: Vec<(String, Option<Epoch>)>,
    /// Unseat a member. Repeatable
    #[arg(long, value_name = "MEMBER")]
    remove_member: Vec<String>,
    /// The share of the committee that must agree [default: the present one]
    #[arg(long, value_name = "FRACTION")]
    threshold: Option<Ratio>,
    /// Adopt the constitution at this URL, with --guardrail as its script or else none
    #[arg(long, value_name = "URL[,HASH]", value_parser = anchor)]
    constitution: Option<Anchor>,
    /// Change nothing, and only gather votes
    #[arg(long)]
    info: bool,
    /// A Plutus script in cardano-cli's form: a new constitution's, or the present one's if it must allow the action
    #[arg(long, value_name = "FILE", help_heading = "Its details")]
    guardrail: Option<PathBuf>,
    /// Where the rationale is, and its Blake2b-256. No node fetches it
    #[arg(long, value_name = "URL[,HASH]", value_parser = anchor, help_heading = "Its details")]
    anchor: Option<Anchor>,
    /// The action that this one follows [default: the last of its kind that is enacted or has the votes]
    #[arg(long, value_name = "TXID#INDEX", help_heading = "Its details", conflicts_with_all = ["withdraw", "info"])]
    after: Option<GovActionId>,
}

fn version(text: &str) -> Result<(u64, u64), &'static str> {
    let (major, minor) = text.trim().split_once('.').unwrap_or((text.trim(), "0"));
    major.parse().ok().zip(minor.parse().ok()).ok_or("write a version as 11 or 11.1")
}

fn payment(text: &str) -> Result<(String, Lovelace), String> {
    let (to, amount) = text.split_once('=').ok_or("write it as TO=AMOUNT, such as user2=1000ada")?;
    Ok((to.into(), amount::parse(amount).map_err(|error| error.to_string())?))
}

fn seat(text: &str) -> Result<(String, Option<Epoch>), &'static str> {
    let Some((member, term)) = text.split_once('=') else { return Ok((text.into(), None)) };
    Ok((
        member.into(),
        Some(Epoch(term.trim().parse().map_err(|_| "a term is the number of its last epoch")?)),
    ))
}

/// Without a hash, it is all zeros.
fn anchor(text: &str) -> Result<Anchor, String> {
    let hashed = text.rsplit_once(',').and_then(|(url, hash)| Some((url, hash.parse::<Hash32>().ok()?)));
    match hashed.unwrap_or((text, Anchor::default().hash)) {
        (url, _) if url.len() > MAX_URL_BYTES => Err(format!("a URL has at most {MAX_URL_BYTES} bytes")),
        (url, hash) => Ok(Anchor { url: url.into(), hash }),
    }
}

impl Proposal {
    pub fn draft(self, client: &Client) -> anyhow::Result<Draft> {
        let change = match (self.hard_fork, self.constitution) {
            (Some((major, minor)), _) => Change::HardFork { major, minor },
            (_, Some(anchor)) => Change::Constitution(anchor),
            _ if !self.param.is_empty() => Change::Parameters(self.param),
            _ if !self.withdraw.is_empty() => Change::Withdrawals(self.withdraw),
            _ if self.no_confidence => Change::NoConfidence,
            _ if self.info => Change::Info,
            _ => {
                let member = |name: &String| Electorate::member(client, name);
                let add =
                    self.add_member.iter().map(|(name, term)| Ok(Seat { cold: member(name)?, term: *term }));
                Change::Committee {
                    add: add.collect::<anyhow::Result<_>>()?,
                    remove: self.remove_member.iter().map(member).collect::<Result<_, _>>()?,
                    threshold: self.threshold,
                }
            }
        };
        let guardrail = self.guardrail.as_deref().map(ScriptFile::read).transpose()?.map(|file| file.0);
        Ok(Draft { change, anchor: self.anchor.unwrap_or_default(), guardrail, after: self.after })
    }
}
