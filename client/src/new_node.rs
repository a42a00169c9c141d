//! A new node's folder. It holds all that the node needs, so it can move to another host.

use std::{
    fs,
    net::SocketAddr,
    path::{Path, PathBuf},
};

use anyhow::{Context, bail, ensure};
use reparo_chain::ChainRules;
use reparo_files::{
    FileError, atomic,
    config::{Config, Listen},
    course::{self, Clock},
    genesis,
    keys::{KeyFile, KeyPaths, PoolKeys, Role, SigningKey, random_seed},
    text,
    topology::{self, Endpoint},
};
use reparo_ledger::{Address, Credential, Network};
use reparo_primitives::PoolId;
use reparo_testnet::devnet::{Folder, default_folder};
use serde::Serialize;

/// Leaves room for `-owner` in the wallet's name.
const MAX_NAME_BYTES: usize = 58;
const CONFIG: &str = "config.toml";
const GENESIS: &str = "genesis";
const TOPOLOGY: &str = "topology.json";
const KEYS: &str = "keys";
const WALLETS: &str = "wallets";

pub struct NewNode {
    /// Its name is the node's.
    pub folder: PathBuf,
    /// The devnet to join, unless `genesis` names a chain.
    pub dir: Option<PathBuf>,
    pub genesis: Option<PathBuf>,
    /// By default the devnet's pools.
    pub peers: Vec<Endpoint>,
    pub listen: Listen,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NodeKind {
    Pool,
    Relay,
}

#[derive(Serialize)]
pub struct NodeFolder {
    pub name: String,
    pub config: String,
    pub peers: Vec<String>,
    #[serde(flatten)]
    pub pool: Option<NewPool>,
}

#[derive(Serialize)]
pub struct NewPool {
    pub pool_id: PoolId,
    /// The owner's.
    pub address: Address,
}

/// The name of the wallet that owns a node's pool, here as in a devnet.
pub fn owner_of(node: &str) -> String {
    format!("{node}-owner")
}

impl NewNode {
    pub fn create(&self, kind: NodeKind) -> anyhow::Result<NodeFolder> {
        let name = self.name()?;
        let vacant = fs::read_dir(&self.folder)
            .map_or_else(|_| self.folder.symlink_metadata().is_err(), |mut entries| entries.next().is_none());
        ensure!(vacant, "{} already exists and is left as it is; name a new folder", self.folder.display());
        let (source, peers) = self.network()?;

        // Filled under another name, so that a failure leaves no half of a folder.
        let parent = Path::new(".").join(&self.folder).with_file_name("");
        let failed = |cause| FileError::io(&self.folder, "create", &cause);
        let draft =
            fs::create_dir_all(&parent).and_then(|()| tempfile::tempdir_in(&parent)).map_err(failed)?;
        copy_genesis(&source, &draft.path().join(GENESIS))?;
        let pool = (kind == NodeKind::Pool)
            .then(|| write_pool(draft.path(), name, Clock::beside(&source)?))
            .transpose()?;
        let config = Config {
            topology: Some(TOPOLOGY.into()),
            devnet: course::devnet_at(&source.join("..")),
            listen: self.listen,
            pool: pool.is_some().then(|| KeyPaths::in_folder(Path::new(KEYS)).into()),
            ..Config::new(name, GENESIS.into(), "data".into())
        };
        atomic::write(&draft.path().join(TOPOLOGY), topology::to_json(&peers))?;
        atomic::write(&draft.path().join(CONFIG), config.to_toml())?;
        fs::rename(draft.path(), &self.folder)
            .and_then(|()| atomic::sync_parent(&self.folder))
            .map_err(failed)?;

        let (config, peers) = (self.folder.join(CONFIG), peers.iter().map(Endpoint::to_string).collect());
        Ok(NodeFolder { name: name.into(), config: config.display().to_string(), peers, pool })
    }

    fn name(&self) -> anyhow::Result<&str> {
        let plain = |name: &&str| {
            name.len() <= MAX_NAME_BYTES
                && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
        };
        self.folder.file_name().and_then(|name| name.to_str()).filter(plain).with_context(|| {
            format!(
                "the folder names the node, so call it by up to {MAX_NAME_BYTES} letters, digits, - and _"
            )
        })
    }

    /// The folder of genesis files, once they are known to give a chain, and the peers.
    fn network(&self) -> anyhow::Result<(PathBuf, Vec<Endpoint>)> {
        let (source, peers) = match &self.genesis {
            Some(source) => (source.clone(), self.peers.clone()),
            None => {
                let devnet = Folder::open(&self.dir.clone().unwrap_or_else(default_folder))?;
                let peers = if self.peers.is_empty() { pools_of(&devnet)? } else { self.peers.clone() };
                (devnet.path().join(GENESIS), peers)
            }
        };
        ChainRules::new(&genesis::load(&source, None)?)?;
        Ok((source, peers))
    }
}

fn pools_of(devnet: &Folder) -> anyhow::Result<Vec<Endpoint>> {
    let mut peers = Vec::new();
    for node in devnet.describe()?.nodes {
        let address: SocketAddr = node.n2n.parse()?;
        if address.ip().is_unspecified() {
            bail!("{} listens on {address}, which does not say where it is; give --peers", node.name);
        }
        peers.push(Endpoint { host: address.ip().to_string(), port: address.port() });
    }
    Ok(peers)
}

/// Byte for byte, as the chain starts from the Shelley file's hash.
fn copy_genesis(from: &Path, to: &Path) -> Result<(), FileError> {
    fs::create_dir(to).map_err(|cause| FileError::io(to, "create", &cause))?;
    let names = [genesis::SHELLEY, genesis::ALONZO, genesis::CONWAY, genesis::POLICY];
    let mut present = names.into_iter().filter(|name| from.join(name).exists());
    present.try_for_each(|name| atomic::write(&to.join(name), text::read_bytes(&from.join(name))?))
}

fn write_pool(folder: &Path, name: &str, clock: Clock) -> anyhow::Result<NewPool> {
    let genesis = genesis::load(&folder.join(GENESIS), None)?;
    let rules = ChainRules::new(&genesis)?;
    let keys = PoolKeys::from_seed(&random_seed(), rules.praos.kes_period(rules.slot_at(clock.now())));
    keys.write(&folder.join(KEYS))?;
    let address = write_wallet(&folder.join(WALLETS), &owner_of(name), genesis.globals.network)?;
    Ok(NewPool { pool_id: keys.pool_id(), address })
}

fn write_wallet(folder: &Path, name: &str, network: Network) -> Result<Address, FileError> {
    fs::create_dir(folder).map_err(|cause| FileError::io(folder, "create", &cause))?;
    let write_key = |role, stem: String| {
        let key = SigningKey::from_seed(role, &random_seed());
        key.create(&folder.join(format!("{stem}.skey")))?;
        key.verification_key().create(&folder.join(format!("{stem}.vkey")))?;
        Ok::<_, FileError>(Credential::Key(key.public().hash()))
    };
    let (payment, stake) =
        (write_key(Role::Payment, name.into())?, write_key(Role::Stake, format!("{name}.stake"))?);
    let address = Address::new(network, payment, Some(stake));
    atomic::write(&folder.join(format!("{name}.addr")), address.to_string()).map(|()| address)
}
