//! What Cardano's tools need to attach to a node: the path of its socket, and a cardano-node configuration.

use std::path::{self, Path, PathBuf};

use reparo_chain::Genesis;
use reparo_primitives::Hash32;
use serde_json::{Value, json};

use super::{
    FileError, atomic,
    genesis::{self, GenesisFiles},
    text,
};

pub const NODE_CONFIG: &str = "cardano-node.json";
pub const BYRON: &str = "byron-genesis.json";
const SOCKET: &str = "node.socket";
/// What a socket's address holds on macOS. Linux has room for four more.
const MAX_PATH_BYTES: usize = 103;

/// Where the node with this data folder listens. Every process derives the same, running or not.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SocketPlace {
    /// Absolute.
    pub path: PathBuf,
    /// The folder that stands in for a data folder whose path is too long.
    pub stand_in: Option<PathBuf>,
}

impl SocketPlace {
    pub fn of(data: &Path) -> Self {
        let data = path::absolute(data).unwrap_or_else(|_| data.into());
        // The folder may not exist yet.
        let resolve = |known: &Path| Some(known.canonicalize().ok()?.join(data.strip_prefix(known).ok()?));
        let usual = data.ancestors().find_map(resolve).unwrap_or_else(|| data.clone()).join(SOCKET);
        let name = usual.as_os_str().as_encoded_bytes();
        if name.len() <= MAX_PATH_BYTES && usual.to_str().is_some() {
            return Self { path: usual, stand_in: None };
        }
        let folder = PathBuf::from(format!("/tmp/reparo-{}", hex::encode(&Hash32::of(name).0[..8])));
        Self { path: folder.join(SOCKET), stand_in: Some(folder) }
    }
}

/// Writes [`NODE_CONFIG`] into `folder`, with the empty Byron genesis that its readers insist on.
/// `genesis_folder` counts from `folder`.
pub fn write_node_config(folder: &Path, genesis_folder: &Path, genesis: &Genesis) -> Result<(), FileError> {
    // Without spaces and with its keys in order it is canonical, so its hash is that of its bytes.
    let byron = byron_genesis(genesis).to_string();
    let mut config = json!({
        "Protocol": "Cardano",
        "RequiresNetworkMagic": "RequiresMagic",
        "LastKnownBlockVersion-Major": 3,
        "LastKnownBlockVersion-Minor": 0,
        "LastKnownBlockVersion-Alt": 0,
        "ByronGenesisFile": BYRON,
        "ByronGenesisHash": Hash32::of(byron.as_bytes()),
    });
    let files = [("Shelley", genesis::SHELLEY), ("Alonzo", genesis::ALONZO), ("Conway", genesis::CONWAY)];
    for ((era, file), hash) in files.into_iter().zip(GenesisFiles::read(&folder.join(genesis_folder))?.hashes)
    {
        config[format!("{era}GenesisFile")] = json!(genesis_folder.join(file).to_string_lossy());
        config[format!("{era}GenesisHash")] = json!(hash);
    }
    for era in ["Shelley", "Allegra", "Mary", "Alonzo", "Babbage", "Conway"] {
        config[format!("Test{era}HardForkAtEpoch")] = json!(0);
    }
    atomic::write(&folder.join(BYRON), byron)?;
    atomic::write(&folder.join(NODE_CONFIG), text::to_json(&config))
}

/// Followers read the magic, `k` and the start. No block is of this era, so the rest is mainnet's.
fn byron_genesis(genesis: &Genesis) -> Value {
    let clock = genesis.globals.clock;
    json!({
        "avvmDistr": {},
        "blockVersionData": {
            "heavyDelThd": "300000000000",
            "maxBlockSize": "2000000",
            "maxHeaderSize": "2000000",
            "maxProposalSize": "700",
            "maxTxSize": "4096",
            "mpcThd": "20000000000000",
            "scriptVersion": 0,
            "slotDuration": clock.slot_millis.to_string(),
            "softforkRule": { "initThd": "900000000000000", "minThd": "600000000000000", "thdDecrement": "50000000000000" },
            "txFeePolicy": { "multiplier": "43946000000", "summand": "155381000000000" },
            "unlockStakeEpoch": "18446744073709551615",
            "updateImplicit": "10000",
            "updateProposalThd": "100000000000000",
            "updateVoteThd": "1000000000000",
        },
        "bootStakeholders": {},
        "heavyDelegation": {},
        "nonAvvmBalances": {},
        "protocolConsts": { "k": genesis.globals.security_param, "protocolMagic": genesis.network_magic },
        "startTime": clock.start.0 / 1000,
    })
}
