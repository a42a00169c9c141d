//! The names in a devnet's folder, all relative to it, and who dials whom.

use std::path::{Path, PathBuf};

use reparo_files::{course, genesis, keys::Role, socket};

/// What the devnet was made from. It is written last, so it marks a whole devnet.
pub(super) const MANIFEST: &str = course::MANIFEST;
/// The manifest while the rest is being written or erased.
pub(super) const DRAFT: &str = "devnet.toml.draft";
/// There only while every node has answered and the launcher runs.
pub(super) const SUMMARY: &str = "devnet.json";
/// Asks the launcher to stop.
pub(super) const STOP: &str = "devnet.stop";
/// What the launcher has said since its greeting.
pub(super) const NOTICES: &str = "devnet.log";
pub(super) const GENESIS: &str = "genesis";
pub(super) const WALLETS: &str = "wallets";
pub(super) const VOTERS: &str = "governance";
pub const DREP: &str = "drep1";
pub const MEMBERS: [&str; 3] = ["committee1", "committee2", "committee3"];
pub(super) const FAUCET: &str = "faucet";

// Within a pool's folder.
pub(super) const CONFIG: &str = "config.toml";
pub(super) const TOPOLOGY: &str = "topology.json";
pub(super) const KEYS: &str = "keys";
pub(super) const DATA: &str = "data";
pub(super) const LOG: &str = "node.log";
pub(super) const OLD_LOG: &str = "node.log.1";
/// While it exists the launcher keeps the pool stopped. It holds the reason if the pool failed.
pub(super) const STOPPED: &str = "stopped";

const KEY_FILES: [&str; 8] =
    ["cold.skey", "cold.vkey", "cold.counter", "vrf.skey", "vrf.vkey", "kes.skey", "kes.vkey", "node.cert"];

pub(super) fn pool_name(index: usize) -> String {
    format!("pool{}", index.saturating_add(1))
}

pub(super) fn owner_name(index: usize) -> String {
    format!("{}-owner", pool_name(index))
}

pub(super) fn in_pool(index: usize, name: &str) -> PathBuf {
    Path::new(&pool_name(index)).join(name)
}

/// Such a name is safe in a path.
pub(super) fn is_wallet_name(name: &str) -> bool {
    (1..=64).contains(&name.len())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
}

/// The payment signing key, its verification key, the same two for stake, and the address.
pub(super) fn wallet_files(name: &str) -> [PathBuf; 5] {
    ["skey", "vkey", "stake.skey", "stake.vkey", "addr"]
        .map(|kind| Path::new(WALLETS).join(format!("{name}.{kind}")))
}

/// Each voter's key by its role and the stem of its files: the DRep's, then each member's cold and hot key.
pub(super) fn voter_keys() -> impl Iterator<Item = (Role, String)> {
    let member =
        |name| [(Role::CommitteeCold, format!("{name}.cold")), (Role::CommitteeHot, format!("{name}.hot"))];
    [(Role::DRep, DREP.to_owned())].into_iter().chain(MEMBERS.into_iter().flat_map(member))
}

/// The signing key and the verification key.
pub(super) fn voter_files(stem: &str) -> [PathBuf; 2] {
    ["skey", "vkey"].map(|kind| Path::new(VOTERS).join(format!("{stem}.{kind}")))
}

/// Every file that a devnet can come to hold, the manifest aside. The pools' data, the steering and the snapshots are whole folders.
pub(super) fn owned_paths(pools: usize, wallets: &[&str]) -> Vec<PathBuf> {
    let genesis = [genesis::SHELLEY, genesis::ALONZO, genesis::CONWAY, genesis::POLICY];
    let shared: Vec<PathBuf> = (genesis.iter().map(|file| Path::new(GENESIS).join(file)))
        .chain(wallets.iter().flat_map(|name| wallet_files(name)))
        .collect();
    let own = [CONFIG, TOPOLOGY, DATA, LOG, OLD_LOG, STOPPED, socket::NODE_CONFIG, socket::BYRON]
        .map(PathBuf::from);
    let keys = KEY_FILES.map(|file| Path::new(KEYS).join(file));
    // A pool that is meant for its own host has copies of shared files.
    let in_each = || own.iter().chain(&keys).chain(&shared);
    let pools =
        (0..pools).flat_map(|index| in_each().map(move |path| Path::new(&pool_name(index)).join(path)));
    pools
        .chain(shared.iter().cloned())
        .chain(voter_keys().flat_map(|(_, stem)| voter_files(&stem)))
        .chain([SUMMARY, STOP, NOTICES, course::STEERING, course::SNAPSHOTS].map(PathBuf::from))
        .collect()
}

/// The pools that pool `index` dials: the half that follow it around a ring. Connections work both ways,
/// so this links each pair once. Of just two pools each dials the other, so that both know to wait for a peer.
pub(super) fn dialled_by(index: usize, pools: usize) -> impl Iterator<Item = usize> {
    let dials = move |step: &usize| 2 * step < pools || 2 * step == pools && (index < *step || pools == 2);
    (1..pools).filter(dials).map(move |step| (index + step) % pools)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pair_of_pools_is_linked_once_and_every_pool_dials() {
        for pools in 3..10 {
            let dials = |a, b| usize::from(dialled_by(a, pools).any(|other| other == b));
            for a in 0..pools {
                assert!(dialled_by(a, pools).count() > 0);
                (0..pools).for_each(|b| assert_eq!(dials(a, b) + dials(b, a), usize::from(a != b)));
            }
        }
        assert_eq!(
            [(0, 1), (0, 2), (1, 2)].map(|(a, pools)| dialled_by(a, pools).next()),
            [None, Some(1), Some(0)]
        );
    }
}
