//! A devnet on disk. Whoever makes, runs or erases one holds the lock on its folder.

use std::{
    fs::{self, File, TryLockError},
    io::ErrorKind,
    net::{Ipv4Addr, Ipv6Addr, SocketAddr},
    path::{Path, PathBuf},
    time::Duration,
};

use reparo_chain::ChainRules;
use reparo_files::{
    FileError,
    amount::Amount,
    atomic,
    config::{self, Config, Listen},
    course::{SNAPSHOTS, STEERING},
    keys::{KeyFile, KeyPaths},
    text,
    topology::{self, Endpoint},
};
use reparo_primitives::PoolId;
use serde::{Deserialize, Serialize};

use super::{DevnetError, Profile, Testnet, Wallet, control::wait_for, layout, ports};

const FORMAT: u32 = 1;
/// A pool takes up to half of the others as inbound peers, and needs room for clients too.
const MAX_POOLS: usize = 64;

#[derive(Debug, Clone)]
pub struct Folder {
    pub(super) path: PathBuf,
    pub(super) manifest: Manifest,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Manifest {
    format: u32,
    pub for_hosts: bool,
    pub profile: Profile,
    pub pools: Vec<PoolEntry>,
    pub wallets: Vec<WalletEntry>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct PoolEntry {
    pub id: PoolId,
    pub stake: Amount,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct WalletEntry {
    pub name: String,
    pub address: String,
}

/// Where the pools will run.
#[derive(Clone, Copy)]
pub(super) enum Placement<'a> {
    Here(&'a [Listen]),
    Hosts(&'a [Endpoint]),
}

/// The system releases it when its holder dies, so it is never stale.
pub(super) struct Lock(File);

impl Lock {
    /// Creates the folder if need be.
    pub(super) fn take(folder: &Path) -> Result<Self, DevnetError> {
        let fail = |error| FileError::io(folder, "use", &error);
        if folder.is_file() {
            return Err(DevnetError::InTheWay { path: folder.into() });
        }
        let file = fs::create_dir_all(folder).and_then(|()| File::open(folder)).map_err(fail)?;
        // `is_held` takes the lock for an instant.
        let taken = wait_for(Duration::from_millis(500), || match file.try_lock() {
            Err(TryLockError::WouldBlock) => None,
            Err(TryLockError::Error(error)) => Some(Err(error)),
            Ok(()) => Some(Ok(())),
        });
        taken.ok_or(DevnetError::Running { folder: folder.into() })?.map_err(fail)?;
        Ok(Self(file))
    }

    pub(super) fn is_held(folder: &Path) -> bool {
        File::open(folder)
            .is_ok_and(|file| matches!(Self(file).0.try_lock_shared(), Err(TryLockError::WouldBlock)))
    }
}

impl Drop for Lock {
    /// Closing alone would leave it held while a child between fork and exec has a copy.
    fn drop(&mut self) {
        let _ = self.0.unlock();
    }
}

impl Folder {
    pub fn open(path: &Path) -> Result<Self, DevnetError> {
        Self::find(path, layout::MANIFEST)?.ok_or(DevnetError::Missing { folder: path.into() })
    }

    pub(super) fn find(path: &Path, manifest: &str) -> Result<Option<Self>, DevnetError> {
        #[derive(Deserialize)]
        struct Versioned {
            format: u32,
        }
        let file = path.join(manifest);
        if !file.exists() {
            return Ok(None);
        }
        let toml = text::read(&file)?;
        let Versioned { format } = text::parse_toml(&file, &toml)?;
        if format != FORMAT {
            let problem =
                format!("it has format {format}, not {FORMAT}; use the version of reparo that made it");
            return Err(FileError::new(&file, problem).into());
        }
        let manifest: Manifest = text::parse_toml(&file, &toml)?;
        if !manifest.wallets.iter().all(|wallet| layout::is_wallet_name(&wallet.name)) {
            return Err(
                FileError::new(&file, "a wallet's name is not a plain file name; restore the file").into()
            );
        }
        Ok(Some(Self { path: path.into(), manifest }))
    }

    /// Writes a devnet for this machine, on the default ports, that `devnet up` will resume.
    pub fn create(path: &Path, testnet: &Testnet) -> Result<Self, DevnetError> {
        Self::write(&Lock::take(path)?, path, testnet, Placement::Here(&ports::defaults(testnet.pools.len())))
    }

    /// Writes a devnet with one pool for each host. A pool's folder holds all that it needs, and its owner's
    /// wallet; the first also has the faucet.
    pub fn create_for_hosts(path: &Path, testnet: &Testnet, hosts: &[Endpoint]) -> Result<Self, DevnetError> {
        let refuse = |problem| Err(DevnetError::Unbuildable(problem));
        if hosts.len() != testnet.pools.len() {
            let (hosts, pools) = (hosts.len(), testnet.pools.len());
            return refuse(format!(
                "there are {hosts} hosts and {pools} stakes; give one stake for each host"
            ));
        }
        if let Some((_, twice)) =
            hosts.iter().enumerate().find(|(index, host)| hosts[..*index].contains(host))
        {
            return refuse(format!("two pools would listen on {twice}; give one another host or port"));
        }
        Self::write(&Lock::take(path)?, path, testnet, Placement::Hosts(hosts))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn pool_count(&self) -> usize {
        self.manifest.pools.len()
    }

    /// The configuration file of the pool at `index`, counted from 0.
    pub fn config_path(&self, index: usize) -> PathBuf {
        self.path.join(layout::in_pool(index, layout::CONFIG))
    }

    pub(super) fn listens(&self) -> Result<Vec<Listen>, FileError> {
        (0..self.manifest.pools.len())
            .map(|index| Ok(Config::load(&self.config_path(index))?.listen))
            .collect()
    }

    /// The draft names every file before any is written, so the next try can clear up after a crash.
    pub(super) fn write(
        _: &Lock,
        path: &Path,
        testnet: &Testnet,
        placement: Placement<'_>,
    ) -> Result<Self, DevnetError> {
        if testnet.pools.len() > MAX_POOLS {
            return Err(DevnetError::Unbuildable(format!("a devnet has at most {MAX_POOLS} pools")));
        }
        // No pool would start on such a chain, and its folder would be in the way of the next try.
        ChainRules::new(&testnet.genesis).map_err(|error| DevnetError::Unbuildable(error.to_string()))?;
        if let Some(unfinished) = Self::find(path, layout::DRAFT)? {
            unfinished.erase()?;
        }
        let folder = Self { path: path.into(), manifest: Manifest::new(testnet, placement) };
        let mut wanted = [path.join(layout::MANIFEST)].into_iter().chain(folder.owned_paths());
        if let Some(path) = wanted.find(|path| path.symlink_metadata().is_ok()) {
            return Err(DevnetError::InTheWay { path });
        }
        let manifest = toml::to_string(&folder.manifest).expect("a manifest is text, numbers and tables");
        let note = "# What this devnet was made from. Editing it does not change the chain.";
        atomic::write(&path.join(layout::DRAFT), format!("{note}\n{manifest}"))?;
        let written =
            folder.fill(testnet, placement).and_then(|()| folder.rename(layout::DRAFT, layout::MANIFEST));
        written.inspect_err(|_| drop(folder.erase()))?;
        Ok(folder)
    }

    fn fill(&self, testnet: &Testnet, placement: Placement<'_>) -> Result<(), FileError> {
        write_shared(&self.path, testnet, |_| true)?;
        testnet.voters.write(&self.path)?;
        for (index, pool) in testnet.pools.iter().enumerate() {
            let home = self.path.join(&pool.name);
            create_folder(&home)?;
            pool.keys.write(&home.join(layout::KEYS))?;
            let (shared, has_faucet) = match placement {
                Placement::Here(_) => (Path::new(".."), true),
                Placement::Hosts(_) => {
                    let takes = |name: &str| {
                        name == layout::owner_name(index) || name == layout::FAUCET && index == 0
                    };
                    write_shared(&home, testnet, takes)?;
                    (Path::new(""), index == 0)
                }
            };
            let [faucet_key, ..] = layout::wallet_files(layout::FAUCET);
            let config = Config {
                topology: Some(layout::TOPOLOGY.into()),
                faucet_key: (has_faucet && testnet.wallet(layout::FAUCET).is_some())
                    .then(|| shared.join(faucet_key)),
                pool: Some(config::Pool {
                    on_demand: testnet.profile.on_demand,
                    ..KeyPaths::in_folder(Path::new(layout::KEYS)).into()
                }),
                listen: placement.listen(index),
                ..Config::new(&pool.name, shared.join(layout::GENESIS), layout::DATA.into())
            };
            atomic::write(&self.config_path(index), config.to_toml())?;
            atomic::write(&home.join(layout::TOPOLOGY), placement.topology(index))?;
        }
        Ok(())
    }

    /// Moves the pools to other ports. Only those numbers change, so the files keep their owner's edits.
    pub(super) fn move_ports(&self, old: &[Listen], new: &[Listen]) -> Result<(), FileError> {
        for (index, listen) in new.iter().enumerate() {
            let path = self.config_path(index);
            atomic::write(&path, ports::set_in_config(&path, &text::read(&path)?, *listen)?)?;
            let Some(path) = Config::load(&path)?.topology else { continue };
            let mut peers = topology::load(&path)?;
            peers.retain(|peer| !old.iter().any(|pool| ports::endpoint(pool) == *peer));
            peers.extend(Placement::Here(new).peers(index));
            atomic::write(&path, topology::to_json(&peers))?;
        }
        Ok(())
    }

    pub(super) fn rename(&self, from: &str, to: &str) -> Result<(), FileError> {
        let to = self.path.join(to);
        let renamed = fs::rename(self.path.join(from), &to).and_then(|()| atomic::sync_parent(&to));
        renamed.map_err(|error| FileError::io(&to, "write", &error))
    }

    /// Removes what the draft names, the draft itself, and the folders that this empties.
    pub(super) fn erase(&self) -> Result<(), FileError> {
        let paths = self.owned_paths();
        paths.iter().try_for_each(|path| remove(path))?;
        for path in &paths {
            let emptied = path.ancestors().skip(1).take_while(|folder| *folder != self.path);
            emptied.for_each(|folder| drop(fs::remove_dir(folder)));
        }
        remove(&self.path.join(layout::DRAFT))
    }

    fn owned_paths(&self) -> Vec<PathBuf> {
        let wallets: Vec<&str> = self.manifest.wallets.iter().map(|wallet| wallet.name.as_str()).collect();
        layout::owned_paths(self.manifest.pools.len(), &wallets)
            .iter()
            .map(|path| self.path.join(path))
            .collect()
    }
}

impl Manifest {
    fn new(testnet: &Testnet, placement: Placement<'_>) -> Self {
        let wallet =
            |wallet: &Wallet| WalletEntry { name: wallet.name.clone(), address: wallet.address.to_string() };
        Self {
            format: FORMAT,
            for_hosts: matches!(placement, Placement::Hosts(_)),
            profile: testnet.profile,
            pools: testnet
                .pools
                .iter()
                .map(|pool| PoolEntry { id: pool.keys.pool_id(), stake: Amount(pool.stake) })
                .collect(),
            wallets: testnet.wallets.iter().map(wallet).collect(),
        }
    }
}

impl Placement<'_> {
    /// On its own host a pool takes peers from anywhere, and still keeps its API to loopback.
    fn listen(self, index: usize) -> Listen {
        match self {
            Self::Here(listens) => listens[index],
            Self::Hosts(hosts) => {
                let Endpoint { host, port } = &hosts[index];
                let n2n = match host.parse::<std::net::IpAddr>() {
                    Ok(ip) if ip.is_loopback() => SocketAddr::new(ip, *port),
                    Ok(ip) if ip.is_ipv6() => (Ipv6Addr::UNSPECIFIED, *port).into(),
                    _ if host == "localhost" => (Ipv4Addr::LOCALHOST, *port).into(),
                    _ => (Ipv4Addr::UNSPECIFIED, *port).into(),
                };
                Listen { n2n, ..ports::defaults(hosts.len())[index] }
            }
        }
    }

    fn peers(self, index: usize) -> Vec<Endpoint> {
        let all = match self {
            Self::Here(listens) => listens.iter().map(ports::endpoint).collect(),
            Self::Hosts(hosts) => hosts.to_vec(),
        };
        layout::dialled_by(index, all.len()).map(|peer| all[peer].clone()).collect()
    }

    fn topology(self, index: usize) -> String {
        topology::to_json(&self.peers(index))
    }
}

/// The genesis files, and the wallets that `wanted` picks by name.
fn write_shared(root: &Path, testnet: &Testnet, wanted: impl Fn(&str) -> bool) -> Result<(), FileError> {
    let genesis = root.join(layout::GENESIS);
    create_folder(&genesis)?;
    testnet.files.iter().try_for_each(|(name, text)| atomic::write(&genesis.join(name), text))?;
    create_folder(&root.join(layout::WALLETS))?;
    for wallet in testnet.wallets.iter().filter(|wallet| wanted(&wallet.name)) {
        let [payment, payment_public, stake, stake_public, address] =
            layout::wallet_files(&wallet.name).map(|file| root.join(file));
        for (key, secret, public) in
            [(&wallet.payment, payment, payment_public), (&wallet.stake, stake, stake_public)]
        {
            key.create(&secret)?;
            key.verification_key().create(&public)?;
        }
        atomic::write(&address, wallet.address.to_string())?;
    }
    Ok(())
}

pub(super) fn create_folder(path: &Path) -> Result<(), FileError> {
    let created = fs::create_dir_all(path).and_then(|()| atomic::sync_parent(path));
    created.map_err(|error| FileError::io(path, "create", &error))
}

/// Succeeds if nothing is there. A link is removed, not followed.
pub(super) fn remove(path: &Path) -> Result<(), FileError> {
    let is_data =
        [layout::DATA, STEERING, SNAPSHOTS].iter().any(|name| path.ends_with(name)) && path.is_dir();
    match if is_data { fs::remove_dir_all(path) } else { fs::remove_file(path) } {
        Err(error) if !matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Err(FileError::io(path, "remove", &error))
        }
        _ => Ok(()),
    }
}
