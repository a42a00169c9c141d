//! Large, valid chains for load tests: real keys, real elections and signed payments, forged as fast as we can.

mod payers;

use std::{collections::VecDeque, path::Path};

use anyhow::Context;
pub use payers::Payers;
use reparo_archive::ArchiveWriter;
use reparo_chain::{ChainRules, Ticked};
use reparo_engine::{Draft, lead};
use reparo_files::keys::Credentials;
use reparo_governance::{BALLOT_PLACES, HeaderVotes, Vote};
use reparo_ledger::VerifiedTx;
use reparo_primitives::{Epoch, Slot, Timestamp};
use serde::Serialize;

use crate::devnet::{Blueprint, Testnet};

/// A little over what each takes in a block, to judge how long the chain will be.
const PAYMENT_BYTES: u64 = 310;
const OUTPUT_BYTES: u64 = 85;

#[derive(Debug, Clone, Copy, Default, clap::Args)]
pub struct Load {
    /// Signed payments of one input and two outputs, in full blocks
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub payments: u64,
    /// Further unspent outputs, made 200 to a transaction
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub outputs: u64,
    /// Stake keys delegated at genesis, among which all outputs are shared
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    pub delegators: u32,
    /// Add empty blocks until there are this many
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub blocks: u64,
    /// Fill every epoch's ballot with repairs, and vote yes in every header
    #[arg(long)]
    pub ballots: bool,
}

#[derive(Debug, Serialize)]
pub struct Generated {
    pub blocks: u64,
    pub transactions: u64,
    pub unspent_outputs: usize,
    pub last_epoch: Epoch,
}

impl Load {
    /// Slightly more than the chain will have.
    pub fn expected_blocks(&self, blueprint: &Blueprint) -> u64 {
        let bytes = self
            .payments
            .saturating_mul(PAYMENT_BYTES)
            .saturating_add(self.outputs.saturating_mul(OUTPUT_BYTES));
        (bytes / blueprint.profile.max_block_body_size.max(1) + 1).max(self.blocks)
    }

    /// Adds the payers to a blueprint, and moves its start back so that the chain ends before `now`.
    pub fn prepare(&self, mut blueprint: Blueprint, now: Timestamp) -> anyhow::Result<(Testnet, Payers)> {
        let payers = Payers::fund(&mut blueprint, self.delegators);
        let (profile, blocks) = (blueprint.profile, self.expected_blocks(&blueprint));
        let slots = profile
            .active_slots
            .inverse()
            .and_then(|gap| gap.mul_ceil(blocks.saturating_add(blocks / 8 + 100)));
        let start = slots.and_then(|slots| now.0.checked_sub(slots.checked_mul(profile.slot_millis.get())?));
        blueprint.start = Timestamp(
            start.context("that chain would have to start before 1970; ask for less")? / 1000 * 1000,
        );
        Ok((blueprint.build()?, payers))
    }

    /// Writes the chain as an export. `progress` is told of each block.
    pub fn generate(
        &self,
        testnet: &Testnet,
        payers: &mut Payers,
        out: &Path,
        progress: impl Fn(),
    ) -> anyhow::Result<Generated> {
        let rules = ChainRules::new(&testnet.genesis)?;
        let pools: Vec<Credentials> = testnet.pools.iter().map(|pool| pool.keys.clone().into()).collect();
        let (mut writer, mut chain) = (ArchiveWriter::create(out)?, Ticked::from(rules.genesis.clone()));
        let (mut left, mut queue) = (*self, VecDeque::new());
        let (mut slot, mut transactions, mut ballot_filled_in) = (Slot(0), 0, None);
        while left.payments > 0 || left.outputs > 0 || !queue.is_empty() || chain.state().len() < self.blocks
        {
            chain.tick(&rules, slot)?;
            let state = chain.state();
            if let Some((proof, keys)) =
                pools.iter().find_map(|keys| Some((lead(&rules, state, keys, slot)?, keys)))
            {
                left.top_up(&rules, payers, &mut queue)?;
                let mut proposals = Vec::new();
                if self.ballots && ballot_filled_in.replace(state.epoch()) != Some(state.epoch()) {
                    proposals = payers.fill_ballot(&rules, state, slot)?;
                }
                let votes = if self.ballots {
                    HeaderVotes::cast([Vote::Yes; BALLOT_PLACES])
                } else {
                    HeaderVotes::default()
                };
                let mut draft = Draft { slot, proof, votes, txs: Vec::new() };
                if let Some((id, cause)) = draft.fill(&rules, state, proposals.iter().chain(&queue)).pop() {
                    return Err(cause).context(format!("generated transaction {id} is invalid"));
                }
                let taken = draft
                    .txs
                    .len()
                    .checked_sub(proposals.len())
                    .context("a ballot does not fit one block; raise the block size")?;
                queue.drain(..taken);
                transactions += draft.txs.len() as u64;
                let block = draft.sign(&rules, state, keys)?;
                writer.push(&block.block().to_stored())?;
                chain = chain.apply(&rules, block)?.state.into();
                progress();
            }
            slot = slot.plus(1);
        }
        writer.finish()?;
        let tip = chain.state();
        Ok(Generated {
            blocks: tip.len(),
            transactions,
            unspent_outputs: tip.ledger().outputs().len(),
            last_epoch: tip.epoch(),
        })
    }

    /// Signs more of what is left, until the queue would fill a block.
    fn top_up(
        &mut self,
        rules: &ChainRules,
        payers: &mut Payers,
        queue: &mut VecDeque<VerifiedTx>,
    ) -> anyhow::Result<()> {
        let params = rules.genesis.ledger().params();
        while queue.iter().map(|tx| tx.size()).sum::<u64>() < 2 * params.max_block_body_size {
            let (left, outputs_each) = match self {
                Self { outputs: left @ 1.., .. } => (left, 200.min(params.max_tx_size / OUTPUT_BYTES).max(1)),
                Self { payments: left @ 1.., .. } => (left, 1),
                _ => break,
            };
            let outputs = (*left).min(Payers::COUNT as u64 * outputs_each.min(4));
            queue.extend(payers.pay(params, outputs, outputs_each)?);
            *left -= outputs;
        }
        Ok(())
    }
}
