//! Whole chains: export, import, truncation and generation.

use std::path::PathBuf;

use anyhow::bail;
use reparo_archive::{ArchiveReader, Exported, Imported};
use reparo_engine::Chain;
use reparo_files::now;
use reparo_primitives::Epoch;
use reparo_store::{DataFolder, FileStore};
use reparo_testnet::{
    devnet::Folder,
    generator::{Generated, Load},
};
use serde::Serialize;

use super::{
    client::NodeChoice,
    devnet::Shape,
    output::{Format, progress_bar},
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Export, import, truncate or generate a chain
    #[command(subcommand, after_help = "Example:\n  reparo chain export --out chain.cbor")]
    Chain(ChainCommand),
}

#[derive(clap::Subcommand)]
pub enum ChainCommand {
    /// Write every block to a file, and any tombstones to FILE.tombstones. The node may be running
    #[command(after_help = "Example:\n  reparo chain export --out chain.cbor")]
    Export {
        /// Where to write the blocks
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
        #[command(flatten)]
        node: NodeChoice,
        #[command(flatten)]
        format: Format,
    },
    /// Validate an exported chain and add it to a stopped node's
    #[command(after_help = "Example:\n  reparo chain import chain.cbor --config relay/config.toml")]
    Import {
        /// What `chain export` wrote
        file: PathBuf,
        #[command(flatten)]
        node: NodeChoice,
        #[command(flatten)]
        format: Format,
    },
    /// Make a devnet with a large, valid chain in DIR/chain.cbor, for load tests
    #[command(
        after_help = "Example:\n  reparo chain generate --dir big --payments 500000\n  reparo chain import big/chain.cbor --dir big"
    )]
    Generate {
        /// Where to put the new devnet
        #[arg(long, value_name = "DIR")]
        dir: PathBuf,
        #[command(flatten)]
        load: Load,
        #[command(flatten)]
        shape: Shape,
        #[command(flatten)]
        format: Format,
    },
    /// Drop a stopped node's latest blocks, so that it fetches them again from its peers
    #[command(after_help = "Example:\n  reparo chain truncate --keep 120 --node pool3")]
    Truncate {
        #[command(flatten)]
        cut: Cut,
        #[command(flatten)]
        node: NodeChoice,
        #[command(flatten)]
        format: Format,
    },
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
pub struct Cut {
    /// How many blocks to keep; `reparo status` gives the number after a deep fork
    #[arg(long, value_name = "BLOCKS")]
    keep: Option<u64>,
    /// Keep the blocks before this epoch
    #[arg(long, value_name = "N")]
    before_epoch: Option<Epoch>,
}

#[derive(Serialize)]
struct Truncated {
    blocks_before: u64,
    blocks: u64,
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        let Self::Chain(command) = self;
        match command {
            ChainCommand::Export { out, node, format } => {
                let (config, rules) = node.load_with_rules()?;
                format.report(
                    &reparo_archive::export(&DataFolder::at(&config.data), &rules, &out)?,
                    |exported: &Exported| {
                        let wrote = format!("Wrote {} blocks to {}.", exported.blocks, out.display());
                        match exported.redacted_blocks {
                            0 => wrote,
                            count => format!(
                                "{wrote} {count} of them are redacted, so keep {} with it.",
                                reparo_archive::tombstones_path(&out).display()
                            ),
                        }
                    },
                )
            }
            ChainCommand::Import { file, node, format } => import(&file, &node, format),
            ChainCommand::Generate { dir, load, shape, format } => generate(dir, load, &shape, format),
            ChainCommand::Truncate { cut, node, format } => {
                let (config, rules) = node.load_with_rules()?;
                let (blocks_before, blocks) =
                    DataFolder::at(&config.data).truncate(&rules, |blocks_before| {
                        cut.keep
                            .or(cut.before_epoch.map(|epoch| blocks_before(rules.first_slot(epoch))))
                            .unwrap_or(u64::MAX)
                    })?;
                format.report(&Truncated { blocks_before, blocks }, |_| {
                    format!(
                        "Kept {blocks} of {blocks_before} blocks. Start {} to fetch the rest from its peers.",
                        config.name
                    )
                })
            }
        }
    }
}

fn import(file: &std::path::Path, node: &NodeChoice, format: Format) -> anyhow::Result<()> {
    let (config, rules) = node.load_with_rules()?;
    let archive = ArchiveReader::open(file, rules.max_block_bytes())?;
    let store = FileStore::open(DataFolder::at(&config.data), rules.clone())?;
    let mut chain = Chain::open(rules, Box::new(store))?;
    let bar = progress_bar("Importing", archive.size());
    let imported =
        reparo_archive::import(&mut chain, archive, config.clock()?.now(), |bytes| bar.inc(bytes))?;
    drop((chain, bar));
    format.report(&imported, |Imported { blocks_before, blocks, .. }| {
        format!("{} had {blocks_before} blocks and now has {blocks}.", config.name)
    })?;
    match imported.failure {
        Some(failure) => bail!(failure),
        None => Ok(()),
    }
}

fn generate(dir: PathBuf, load: Load, shape: &Shape, format: Format) -> anyhow::Result<()> {
    let options = shape.options(dir)?;
    let blueprint = options.blueprint()?;
    if load.ballots && blueprint.policy.is_none() {
        bail!("--ballots needs a repair policy; choose one with --policy");
    }
    let bar = progress_bar("Forging", load.expected_blocks(&blueprint));
    let (testnet, mut payers) = load.prepare(blueprint, now())?;
    let out = Folder::create(&options.folder, &testnet)?.path().join("chain.cbor");
    let generated = load.generate(&testnet, &mut payers, &out, || bar.inc(1))?;
    drop(bar);
    format.report(&generated, |Generated { blocks, transactions, unspent_outputs, last_epoch }| {
        format!(
            "Wrote {blocks} blocks with {transactions} transactions to {}.\nThe chain ends in epoch {last_epoch} with {unspent_outputs} unspent outputs.",
            out.display()
        )
    })
}
