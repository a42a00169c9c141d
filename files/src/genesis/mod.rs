//! cardano-node's Shelley, Alonzo and Conway genesis files, and the repair policy beside them.
//!
//! Any network's files parse. Whether this node can run that network is a separate question, which
//! [`GenesisFiles::to_genesis`] answers with the reason. As in cardano-node, unknown keys are passed over.

mod alonzo;
mod check;
mod conway;
mod injection;
mod shelley;
mod staking;

use std::path::{Path, PathBuf};

use reparo_chain::Genesis;
use reparo_governance::Schedule;
use reparo_ledger::ProtocolParams;
use reparo_primitives::{Hash32, Lovelace};
use serde::de::DeserializeOwned;

pub use self::check::{check, check_parameters};
use self::{alonzo::Alonzo, conway::Conway, shelley::Shelley};
use super::{FileError, policy, text};
pub use reparo_chain::LATEST_PROTOCOL;

pub const SHELLEY: &str = "shelley-genesis.json";
pub const ALONZO: &str = "alonzo-genesis.json";
pub const CONWAY: &str = "conway-genesis.json";
pub const POLICY: &str = "reparo-genesis.json";

/// A folder's genesis files, parsed but not yet judged.
pub struct GenesisFiles {
    folder: PathBuf,
    shelley: Shelley,
    alonzo: Alonzo,
    conway: Conway,
    /// Of the Shelley, Alonzo and Conway files' exact bytes, as in cardano-node's configuration.
    pub hashes: [Hash32; 3],
}

/// The chain that a folder defines. `policy` takes the place of the folder's own, as [`policy::adopt`] says; with
/// neither, the chain has no repair layer.
pub fn load(folder: &Path, policy: Option<&Path>) -> Result<Genesis, FileError> {
    let files = GenesisFiles::read(folder)?;
    let beside = folder.join(POLICY);
    // A dangling link is a mistake to report, not the absence of a policy.
    let own = || beside.symlink_metadata().is_ok().then(|| policy::load(&beside)).transpose();
    files.to_genesis(match policy {
        Some(path) => Some(policy::adopt(path, own)?),
        None => own()?,
    })
}

/// Each file's name and text, the Shelley file's first. `genesis.hash` is not read: it follows from that text.
pub fn render(genesis: &Genesis) -> Vec<(&'static str, String)> {
    let mut files = vec![
        (SHELLEY, text::to_json(&Shelley::new(genesis))),
        (ALONZO, text::to_json(&Alonzo::new(&genesis.params))),
        (CONWAY, text::to_json(&Conway::new(&genesis.params, &genesis.gov))),
    ];
    files.extend(genesis.policy.as_ref().map(|policy| (POLICY, policy::to_json(policy))));
    files
}

impl GenesisFiles {
    pub fn read(folder: &Path) -> Result<Self, FileError> {
        fn read<T: DeserializeOwned>(path: &Path) -> Result<(T, Hash32), FileError> {
            let bytes = text::read_bytes(path)?;
            Ok((text::parse_json(path, &text::decode(path, &bytes)?)?, Hash32::of(&bytes)))
        }
        if folder.is_file() {
            return Err(FileError::new(
                folder,
                format!("this is a file; name the folder that holds {SHELLEY}"),
            ));
        }
        let (shelley, shelley_hash) = read(&folder.join(SHELLEY))?;
        let (alonzo, alonzo_hash) = read(&folder.join(ALONZO))?;
        let (conway, conway_hash) = read(&folder.join(CONWAY))?;
        Ok(Self {
            folder: folder.into(),
            shelley,
            alonzo,
            conway,
            hashes: [shelley_hash, alonzo_hash, conway_hash],
        })
    }

    pub fn to_genesis(&self, policy: Option<Schedule>) -> Result<Genesis, FileError> {
        let refuse = |file, problem: String| FileError::new(&self.folder.join(file), problem);
        let gov = self.conway.to_gov().map_err(|problem| refuse(CONWAY, problem))?;
        (self.shelley.to_genesis(self.hashes[0], self.protocol_params(), gov, policy))
            .and_then(|genesis| check(&genesis).map(|()| genesis))
            .map_err(|problem| refuse(SHELLEY, problem))
    }

    /// The parameters that the three files give together.
    pub fn protocol_params(&self) -> ProtocolParams {
        let (shelley, alonzo, conway) = (&self.shelley.protocol_params, &self.alonzo, &self.conway);
        ProtocolParams {
            min_fee_a: shelley.min_fee_a,
            min_fee_b: Lovelace(shelley.min_fee_b),
            max_block_body_size: shelley.max_block_body_size,
            max_tx_size: shelley.max_tx_size,
            max_block_header_size: shelley.max_block_header_size,
            key_deposit: Lovelace(shelley.key_deposit),
            pool_deposit: Lovelace(shelley.pool_deposit),
            max_retirement_epochs: shelley.e_max,
            desired_pools: shelley.n_opt,
            pledge_influence: shelley.a0.0,
            monetary_expansion: shelley.rho.0,
            treasury_cut: shelley.tau.0,
            protocol_major: shelley.protocol_version.major,
            protocol_minor: shelley.protocol_version.minor,
            min_pool_cost: Lovelace(shelley.min_pool_cost),
            coins_per_utxo_byte: alonzo.lovelace_per_word / alonzo::WORD_BYTES,
            cost_models: alonzo.cost_models(conway.plutus_v3_cost_model.as_ref()),
            price_memory: alonzo.execution_prices.memory.0,
            price_steps: alonzo.execution_prices.steps.0,
            max_tx_ex_units: alonzo.max_tx_ex_units.into(),
            max_block_ex_units: alonzo.max_block_ex_units.into(),
            max_value_size: alonzo.max_value_size,
            collateral_percent: alonzo.collateral_percentage,
            max_collateral_inputs: alonzo.max_collateral_inputs,
            gov_action_deposit: Lovelace(conway.gov_action_deposit),
            drep_deposit: Lovelace(conway.d_rep_deposit),
            ref_script_cost_per_byte: conway.min_fee_ref_script_cost_per_byte.0,
            max_ref_script_size: ProtocolParams::public_network().max_ref_script_size,
        }
    }
}
