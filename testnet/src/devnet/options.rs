//! What `devnet up` is asked for, and the folder that it makes or resumes to match.

use std::{net::IpAddr, path::PathBuf, time::Duration};

use reparo_chain::{Genesis, LATEST_PROTOCOL};
use reparo_files::{
    amount,
    config::Listen,
    keys::random_seed,
    now,
    params::{self, Setting},
};
use reparo_governance::Schedule;
use reparo_ledger::TimeHorizon;
use reparo_primitives::{Lovelace, Timestamp};

use super::{
    Blueprint, DevnetError, Folder, Funding, Profile,
    control::wait_for,
    folder::{Lock, Placement, remove},
    layout,
    ports::{self, Reservation},
    stakes_from_shares,
};

const DEFAULT_SHARES: [u64; 3] = [50, 30, 20];
/// So that a validity bound of "a minute ago" has a slot.
const PAST_MILLIS: u64 = 300_000;
/// A past is given only where it is a small part of the first epoch, or where epochs hardly matter.
const SHORTEST_EPOCH_WITH_A_PAST_MILLIS: u64 = 3_600_000;
/// How long the pools of a killed launcher may take to let go of their ports.
const LEFTOVERS: Duration = Duration::from_secs(10);

/// A choice left at `None` is the existing devnet's, or for a new one the default.
#[derive(Debug, Clone)]
pub struct Options {
    pub folder: PathBuf,
    /// The `reparo` binary.
    pub program: PathBuf,
    pub profile: Option<Profile>,
    pub stakes: Option<Vec<Lovelace>>,
    /// `Some(None)` asks for no repair layer.
    pub policy: Option<Option<Schedule>>,
    pub protocol: Option<u64>,
    pub horizon: Option<TimeHorizon>,
    pub params: Vec<Setting>,
    pub funding: Funding,
    /// Where every server listens. It moves an existing devnet.
    pub host: Option<IpAddr>,
    /// The first port of a block, or 0 for free ones. It moves an existing devnet.
    pub port: Option<u16>,
    /// Takes over this process's SIGINT and SIGTERM, which then stop the devnet.
    pub stop_on_signal: bool,
}

impl Options {
    pub fn new(folder: PathBuf, program: PathBuf) -> Self {
        Self {
            folder,
            program,
            profile: None,
            stakes: None,
            policy: None,
            protocol: None,
            horizon: None,
            params: Vec::new(),
            funding: Funding::default(),
            host: None,
            port: None,
            stop_on_signal: false,
        }
    }

    /// A devnet with these choices and fresh keys. It has begun already, on a whole second, as Blockfrost
    /// gives the start in seconds.
    pub fn blueprint(&self) -> Result<Blueprint, DevnetError> {
        let profile = self.profile.unwrap_or_default();
        let epoch_millis = profile.epoch_slots.get().saturating_mul(profile.slot_millis.get());
        let has_past = profile.on_demand || epoch_millis >= SHORTEST_EPOCH_WITH_A_PAST_MILLIS;
        let start = Timestamp(now().0.saturating_sub(if has_past { PAST_MILLIS } else { 0 }) / 1000 * 1000);
        let shares: &[u64] = if profile.on_demand { &[1] } else { &DEFAULT_SHARES };
        let stakes = self.stakes.clone().unwrap_or_else(|| stakes_from_shares(shares));
        let blueprint = Blueprint::new(*random_seed(), start, profile, stakes);
        let mut blueprint = Blueprint {
            policy: self.policy.clone().unwrap_or_else(|| Some(Schedule::recovery())),
            protocol: Some(self.protocol.unwrap_or(LATEST_PROTOCOL)),
            horizon: self.horizon,
            params: self.params.clone(),
            ..blueprint
        };
        self.funding.add_to(&mut blueprint).map(|()| blueprint)
    }

    /// Nothing is written unless the ports are free.
    pub(super) fn create(&self, lock: &Lock) -> Result<(Folder, Reservation), DevnetError> {
        let testnet = self.blueprint()?.build()?;
        let pools = testnet.pools.len();
        let wanted = self.port.map_or(Ok(ports::defaults(pools)), |base| ports::from_base(base, pools))?;
        let ports = ports::reserve(&ports::at_host(ports::with_bridges(wanted, self.port), self.host))?;
        Ok((Folder::write(lock, &self.folder, &testnet, Placement::Here(&ports.listens))?, ports))
    }

    pub(super) fn resume(&self, folder: Folder) -> Result<(Folder, Reservation), DevnetError> {
        let summary = folder.path.join(layout::SUMMARY);
        let was_killed = summary.exists();
        remove(&summary)?;
        self.check_against(&folder)?;
        let old = folder.listens()?;
        let same = ports::at_host(ports::with_bridges(old.clone(), self.port), self.host);
        let kept =
            wait_for(if was_killed { LEFTOVERS } else { Duration::ZERO }, || ports::reserve(&same).ok());
        let ports = match (self.port, kept) {
            (None | Some(0), Some(kept)) => kept,
            (None, None) => ports::reserve(&same)?,
            (Some(base), kept) => {
                drop(kept);
                let mut wanted = ports::with_bridges(ports::from_base(base, old.len())?, self.port);
                for (new, Listen { n2n, api, ogmios, kupo }) in wanted.iter_mut().zip(&same) {
                    new.n2n.set_ip(n2n.ip());
                    new.api.set_ip(api.ip());
                    let bridges = [new.ogmios.as_mut().zip(*ogmios), new.kupo.as_mut().zip(*kupo)];
                    bridges.into_iter().flatten().for_each(|(new, old)| new.set_ip(old.ip()));
                }
                ports::reserve(&wanted)?
            }
        };
        if ports.listens != old {
            folder.move_ports(&old, &ports.listens)?;
        }
        Ok((folder, ports))
    }

    fn check_against(&self, folder: &Folder) -> Result<(), DevnetError> {
        let manifest = &folder.manifest;
        let stakes: Vec<Lovelace> = manifest.pools.iter().map(|pool| pool.stake.0).collect();
        let (flag, existing) = if manifest.for_hosts {
            return Err(DevnetError::ForHosts { folder: self.folder.clone() });
        } else if self.profile.is_some_and(|profile| profile != manifest.profile) {
            ("--profile", manifest.profile.to_string())
        } else if self.stakes.as_ref().is_some_and(|asked| *asked != stakes) {
            (
                "--stake",
                format!("stakes of {}", stakes.into_iter().map(amount::ada).collect::<Vec<_>>().join(" + ")),
            )
        } else if self.policy.is_some() && self.policy != Some(folder.genesis()?.policy) {
            ("--policy", "another repair policy".to_owned())
        } else if let Some(difference) = self.differs_from(&folder.genesis()?) {
            difference
        } else if let Some(flag) = self.funding.missing_from(&folder.genesis()?) {
            (flag, "other funds".to_owned())
        } else {
            return Ok(());
        };
        Err(DevnetError::Contradiction { folder: self.folder.clone(), flag, existing })
    }

    /// The flag that asks for other ledger rules than the genesis has, and what it has.
    fn differs_from(&self, Genesis { params, gov, .. }: &Genesis) -> Option<(&'static str, String)> {
        if self.protocol.is_some_and(|major| major != params.protocol_major) {
            return Some(("--protocol", format!("protocol version {}", params.protocol_major)));
        }
        if self.horizon.is_some() && self.horizon != gov.horizon {
            return Some(("--time-horizon", "another time horizon".into()));
        }
        let mut asked = (params.clone(), gov.params.clone());
        params::update(&self.params, params, &gov.params).ok()?.apply(&mut asked.0, &mut asked.1);
        ((&asked.0, &asked.1) != (params, &gov.params)).then(|| ("--param", "other parameters".into()))
    }
}
