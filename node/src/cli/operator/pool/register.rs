//! Registers a pool with one owner, who also takes its rewards, or changes its terms.

use std::{net::IpAddr, path::PathBuf};

use anyhow::{bail, ensure};
use reparo_ledger::{Certificate, Delegatee, PoolMetadata, PoolParams, Relay};
use reparo_primitives::{Hash32, Lovelace, PoolId, Ratio};
use serde_json::json;

use super::{
    own::{OwnPool, terms},
    submit::{Change, Submission},
};
use crate::{
    cli::{output::note, wallet::Wallet},
    files::{
        amount::{self, ada},
        printable,
        topology::Endpoint,
    },
    keys::{KeyFile, PublicKey},
};

/// The ledger's limit on a URL or a host name.
const MAX_NAME_BYTES: usize = 128;
const INLINE_METADATA: &str = "data:application/json,";
const DEFAULT_MARGIN_PERCENT: u64 = 1;

#[derive(clap::Args)]
pub struct Register {
    /// What the owner promises to keep delegated; with less, the pool earns nothing [default: 0]
    #[arg(long, value_name = "AMOUNT", value_parser = amount::parse)]
    pledge: Option<Lovelace>,
    /// What the owner takes first from each epoch's rewards [default: the chain's minimum]
    #[arg(long, value_name = "AMOUNT", value_parser = amount::parse)]
    cost: Option<Lovelace>,
    /// The owner's share of the rest, as 2%, 0.02 or 1/50 [default: 1%]
    #[arg(long, value_name = "SHARE", value_parser = margin)]
    margin: Option<Ratio>,
    /// What the dashboard calls the pool [default: the node's name]
    #[arg(long, value_name = "TEXT", value_parser = named)]
    name: Option<PoolMetadata>,
    /// Where others can reach the pool, as HOST or HOST:PORT
    #[arg(long, value_name = "HOSTS", value_delimiter = ',', value_parser = relay)]
    relays: Option<Vec<Relay>>,
    /// A new VRF key. It elects from the third epoch after this one [default: the config's, then the chain's]
    #[arg(long, value_name = "FILE")]
    vrf_key: Option<PathBuf>,
    /// Let the paying wallet replace a registered pool's owners and reward account
    #[arg(long)]
    change_owner: bool,
    #[command(flatten)]
    submission: Submission,
}

impl Register {
    pub fn run(self) -> anyhow::Result<()> {
        let pool = self.submission.open_pool()?;
        let (standing, wallet) = (pool.standing()?, self.submission.open_wallet(&pool)?);
        let old = standing.registration.as_ref().map(terms).transpose()?;
        let params = self.params(&pool, &wallet, old.as_ref())?;
        let (delegation, owner_stake) = owner_standing(&wallet, pool.id)?;
        let deposit = if old.is_some() { Lovelace::ZERO } else { wallet.params.pool_deposit };
        if params.pledge.0 > owner_stake.0.saturating_sub(deposit.0) {
            let pledge = ada(params.pledge);
            note(format_args!(
                "warning: the owner will hold less than {pledge}, so the pool earns no rewards"
            ));
        }

        // A change waits one boundary before it can reach a snapshot.
        let from = standing.epoch.plus(if old.is_some() { 3 } else { 2 });
        let PoolParams { id, pledge, cost, margin, .. } = params;
        let mut words = vec![match old {
            Some(_) => format!("Pool {id} has new terms, which count from epoch {from}."),
            None => format!("Pool {id} is registered for {}, and can lead from epoch {from}.", ada(deposit)),
        }];
        words.push(format!("Its pledge is {}, its cost {} and its margin {margin}.", ada(pledge), ada(cost)));
        words.extend(delegation.is_some().then(|| format!("{} delegates to it.", params.reward_address)));
        let retiring = standing.registration.and_then(|registration| registration.retiring);
        words.extend(retiring.map(|epoch| format!("It no longer retires in epoch {epoch}.")));
        let fields = json!({ "pledge": pledge, "cost": cost, "margin": margin, "deposit": deposit, "from_epoch": from });

        let certificate = Certificate::RegisterPool(params.clone().into());
        let change = Change { certificate: certificate.clone(), fields, words: words.join("\n") };
        self.submission.deliver(&pool, change, &[wallet.stake_key()?], |tx| {
            let tx = if old.is_some() { tx.reregister_pool(params) } else { tx.certificate(certificate) };
            delegation.into_iter().fold(tx, |tx, delegation| tx.certificate(delegation))
        })
    }

    fn params(
        &self,
        pool: &OwnPool,
        wallet: &Wallet<'_>,
        old: Option<&PoolParams>,
    ) -> anyhow::Result<PoolParams> {
        let reward_address = wallet.reward_address()?;
        let (owners, least_cost) = ([reward_address.credential.hash()].into(), wallet.params.min_pool_cost);
        ensure!(
            self.change_owner
                || old.is_none_or(|old| old.owners == owners && old.reward_address == reward_address),
            "{reward_address} is not the pool's one owner and reward account; \
             pay with the owner's wallet, or add --change-owner"
        );
        let cost = self.cost.or(old.map(|old| old.cost)).unwrap_or(least_cost);
        ensure!(
            cost >= least_cost,
            "a cost of {} is below the chain's minimum of {}; a bare number counts lovelace",
            ada(cost),
            ada(least_cost)
        );
        let default_margin = || Ratio::new(DEFAULT_MARGIN_PERCENT, 100).expect("100 is not zero");
        Ok(PoolParams {
            id: pool.id,
            vrf: self.vrf_key_hash(pool, old)?,
            pledge: self.pledge.or(old.map(|old| old.pledge)).unwrap_or_default(),
            cost,
            margin: self.margin.or(old.map(|old| old.margin)).unwrap_or_else(default_margin),
            reward_address,
            owners,
            relays: self.relays.clone().or(old.map(|old| old.relays.clone())).unwrap_or_default(),
            metadata: (self.name.clone())
                .or_else(|| old.map_or_else(|| named(&pool.config.name).ok(), |old| old.metadata.clone())),
        })
    }

    /// While a new key waits for its epoch the config has the old one, which must not undo the change.
    fn vrf_key_hash(&self, pool: &OwnPool, old: Option<&PoolParams>) -> anyhow::Result<Hash32> {
        let path = match (&self.vrf_key, old) {
            (Some(path), _) => path,
            (None, Some(old)) => return Ok(old.vrf),
            (None, None) => &pool.keys.vrf_key,
        };
        match PublicKey::read(path)? {
            PublicKey::Vrf(key) => Ok(key.hash()),
            other => bail!(other.mistaken_for("VRF", path)),
        }
    }
}

/// The certificate that delegates the wallet to `pool` unless it already does, and the wallet's stake.
fn owner_standing(wallet: &Wallet<'_>, pool: PoolId) -> anyhow::Result<(Option<Certificate>, Lovelace)> {
    let (credential, to, funds) =
        (wallet.reward_address()?.credential, Delegatee::Pool(pool), wallet.funds()?);
    let delegation = match &funds.account {
        Some(account) if account.pool == Some(pool) => None,
        Some(_) => Some(Certificate::Delegate { credential, to }),
        None => Some(Certificate::RegisterAndDelegate { credential, to, deposit: wallet.params.key_deposit }),
    };
    let outputs = funds.spendable.iter().chain(&funds.locked).map(|(_, output)| output.lovelace());
    let stake = Lovelace::checked_sum(outputs.chain(funds.account.map(|account| account.rewards)));
    Ok((delegation, stake.unwrap_or_default()))
}

fn margin(text: &str) -> Result<Ratio, &'static str> {
    let percent = |share: Ratio| Ratio::new(share.numerator(), share.denominator().checked_mul(100)?);
    let share = match text.trim().strip_suffix('%') {
        Some(number) => number.trim().parse().ok().and_then(percent),
        None => text.trim().parse().ok(),
    };
    share.filter(|share| *share <= Ratio::ONE).ok_or("a margin is from 0 to 1, written as 2%, 0.02 or 1/50")
}

/// The document stands in its own URL, so nobody has to host or fetch it.
fn named(name: &str) -> Result<PoolMetadata, String> {
    let name = name.trim();
    if name.is_empty() || printable(name) != name {
        return Err("a name is printable text".into());
    }
    let document = json!({ "name": name }).to_string();
    let url = format!("{INLINE_METADATA}{document}");
    match url.len().saturating_sub(MAX_NAME_BYTES) {
        0 => Ok(PoolMetadata { url, hash: Hash32::of(document.as_bytes()).0.into() }),
        excess => Err(format!("the name is {excess} byte(s) too long for the chain")),
    }
}

/// An IPv6 address goes on the wire as four little-endian words (`Cardano/Ledger/Binary`, `ipv6ToBytes`).
fn relay(text: &str) -> Result<Relay, String> {
    let Endpoint { host, port } = text.parse()?;
    let port = Some(port);
    match host.parse() {
        Ok(IpAddr::V4(ip)) => Ok(Relay::Address { port, ipv4: Some(ip.octets()), ipv6: None }),
        Ok(IpAddr::V6(ip)) => {
            let mut bytes = ip.octets();
            bytes.chunks_exact_mut(4).for_each(<[u8]>::reverse);
            Ok(Relay::Address { port, ipv4: None, ipv6: Some(bytes) })
        }
        Err(_) if host.len() <= MAX_NAME_BYTES => Ok(Relay::Host { port, name: host }),
        Err(_) => Err(format!("a relay's name takes at most {MAX_NAME_BYTES} bytes")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_margin_is_a_share_of_at_most_one() {
        for text in ["2.5%", " 2.5 % ", "0.025", "1/40"] {
            assert_eq!(margin(text).ok(), Ratio::new(1, 40), "{text}");
        }
        assert_eq!(margin("100%"), Ok(Ratio::ONE));
        assert!(["2", "101%", "-1%", "%", ""].iter().all(|text| margin(text).is_err()));
    }

    #[test]
    fn a_name_fits_in_the_url_that_it_is_hashed_from() {
        let PoolMetadata { url, hash } = named(" A \"B\" ").unwrap();
        assert_eq!(url, r#"data:application/json,{"name":"A \"B\""}"#);
        assert_eq!(hash, Hash32::of(br#"{"name":"A \"B\""}"#).0);
        assert_eq!(named(&"x".repeat(95)).unwrap().url.len(), MAX_NAME_BYTES);
        assert!([&"x".repeat(96), "", "a\u{1b}[2J"].iter().all(|name| named(name).is_err()));
    }

    #[test]
    fn relays_take_the_wires_byte_order() {
        let address = |ipv4, ipv6| Ok(Relay::Address { port: Some(7), ipv4, ipv6 });
        assert_eq!(relay("127.0.0.1:7"), address(Some([127, 0, 0, 1]), None));
        assert_eq!(relay("[::1]:7"), address(None, Some([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0])));
        assert_eq!(relay("A.test"), Ok(Relay::Host { port: Some(3001), name: "a.test".into() }));
    }
}
