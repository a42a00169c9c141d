use reparo_chain::{HeaderDraft, Upkeep};
use std::io::Read;

use reparo_consensus::{Header, HeaderError, Nonce, Params, ProtocolVersion, Verifier};
use reparo_primitives::{Hash, Ratio, Slot};

use super::*;

/// A KES period has 10 slots, and a certificate lasts 16 periods.
fn params() -> Params {
    Params::new(2, Ratio::ONE, 100, 10, 16).unwrap()
}

/// Signs a header, and checks it as the chain would.
fn forge(credentials: &Credentials, slot: u64, counter: Option<u64>) -> Result<Header, CredentialsError> {
    let (slot, version) = (Slot(slot), ProtocolVersion { major: 10, minor: 0 });
    let vrf = credentials.vrf_key().prove(&Nonce::NEUTRAL.vrf_input(slot).0);
    let draft =
        HeaderDraft { height: 0, slot, previous: None, vrf, body_size: 0, body_hash: Hash([0; 32]), version };
    let header = credentials.sign(&params(), draft, counter)?;
    Verifier::new(params()).authenticate(&header, Nonce::NEUTRAL).unwrap();
    header.body().certificate.check_counter(counter.unwrap_or(0)).unwrap();
    Ok(header)
}

fn maintain(credentials: &mut Credentials, slot: u64) -> Result<Upkeep, CredentialsError> {
    credentials.maintain(&params(), Slot(slot), Some(0))
}

fn without_cold_key(paths: &KeyPaths) -> Credentials {
    Credentials::load(&KeyPaths { cold_key: None, counter: None, ..paths.clone() }).unwrap()
}

#[test]
fn the_key_evolves_on_disk_and_leaves_no_earlier_copy() {
    let (folder, paths) = pool_folder(1);
    let (mut credentials, mut replaced) = (without_cold_key(&paths), fs::File::open(&paths.kes_key).unwrap());
    fs::copy(&paths.kes_key, folder.path().join(".kes.skey.1-0.tmp")).unwrap();
    assert_eq!(maintain(&mut credentials, 9), Ok(Upkeep::Nothing));
    assert_eq!(maintain(&mut credentials, 50), Ok(Upkeep::Evolved { evolution: 5 }));
    assert_eq!(maintain(&mut credentials, 51), Ok(Upkeep::Nothing));

    let restarted = without_cold_key(&paths);
    assert!(forge(&restarted, 50, None).is_ok());
    assert_eq!(forge(&restarted, 49, None), Err(kes::KeyError::Erased { current: 5, wanted: 4 }.into()));
    let mut leftover = Vec::new();
    replaced.read_to_end(&mut leftover).unwrap();
    assert!(!leftover.is_empty() && leftover.iter().all(|byte| *byte == 0));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 8);
}

#[test]
fn without_the_cold_key_the_operator_is_warned_and_then_told() {
    let (_folder, paths) = pool_folder(1);
    let mut credentials = without_cold_key(&paths);
    assert_eq!(maintain(&mut credentials, 139), Ok(Upkeep::Evolved { evolution: 13 }));
    assert_eq!(maintain(&mut credentials, 140), Ok(Upkeep::Expiring { periods_left: 2 }));
    assert!(forge(&credentials, 159, None).is_ok());
    let expired =
        CredentialsError::Period(HeaderError::CertificateExpired { period: 16, start: 0, lifetime: 16 });
    assert_eq!(credentials.check(&params(), Slot(160), PoolOnChain::default()), Err(expired.clone()));
    assert_eq!(maintain(&mut credentials, 160), Err(expired));
    assert_eq!(maintain(&mut credentials, 161), Ok(Upkeep::Nothing));
}

#[test]
fn with_the_cold_key_a_pool_forges_through_renewals_restarts_and_long_stops() {
    let (_folder, paths) = pool_folder(1);
    let (mut counter, mut counters) = (None, Vec::new());
    for slot in [0, 139, 140, 279, 280, 10_000_000] {
        let mut credentials = Credentials::load(&paths).unwrap();
        credentials.check(&params(), Slot(slot), PoolOnChain { counter, ..PoolOnChain::default() }).unwrap();
        credentials.maintain(&params(), Slot(slot), counter).unwrap();
        counter = Some(forge(&credentials, slot, counter).unwrap().body().certificate.counter);
        counters.extend(counter);
    }
    assert_eq!(counters, [0, 0, 1, 1, 2, 3]);
    assert_eq!(IssueCounter::read(paths.counter.as_ref().unwrap()).unwrap().next, 4);
    let public = kes::PublicKey::read(&paths.kes_key.with_extension("vkey"));
    assert_eq!(public, Ok(kes::SecretKey::read(&paths.kes_key).unwrap().public()));
}

#[test]
fn renewal_in_memory_replays() {
    let run = || {
        let mut credentials = Credentials::from(PoolKeys::from_seed(&[1; 32], 0));
        assert_eq!(maintain(&mut credentials, 5_000), Ok(Upkeep::Renewed { counter: 1, start_period: 500 }));
        forge(&credentials, 5_000, Some(0)).unwrap()
    };
    assert_eq!(run(), run());
}

#[test]
fn a_counter_that_the_chain_refuses_is_mended_or_reported() {
    let (_folder, paths) = pool_folder(1);
    rotate_kes(&paths, &params(), Slot(0), Some(PoolOnChain { counter: Some(4), vrf_key_hash: None }))
        .unwrap();
    let (with_cold, without) = (Credentials::load(&paths).unwrap(), without_cold_key(&paths));
    for (last, mended, refusal) in [
        (3, 4, Some(HeaderError::CounterSkipped { last: 3, found: 5 })),
        (4, 5, None),
        (5, 5, None),
        (6, 6, Some(HeaderError::CounterStale { last: 6, found: 5 })),
    ] {
        assert_eq!(forge(&with_cold, 0, Some(last)).unwrap().body().certificate.counter, mended);
        let (chain, refusal) =
            (PoolOnChain { counter: Some(last), vrf_key_hash: None }, refusal.map(CredentialsError::Counter));
        assert_eq!(without.check(&params(), Slot(0), chain).err(), refusal);
        assert_eq!(forge(&without, 0, Some(last)).err(), refusal);
    }
}

#[test]
fn a_running_node_takes_up_a_rotation_and_never_writes_over_a_new_key() {
    let (_folder, paths) = pool_folder(1);
    let mut credentials = without_cold_key(&paths);
    maintain(&mut credentials, 20).unwrap();
    rotate_kes(&paths, &params(), Slot(21), None).unwrap();
    assert_eq!(maintain(&mut credentials, 22), Ok(Upkeep::Renewed { counter: 1, start_period: 2 }));

    // By hand, the key comes first and its certificate later.
    let uncertified = kes::SecretKey::from_seed(&[7; 32]);
    uncertified.replace(&paths.kes_key).unwrap();
    assert!(matches!(maintain(&mut credentials, 30), Err(CredentialsError::File(_))));
    assert!(forge(&credentials, 30, Some(0)).is_ok());
    assert_eq!(kes::SecretKey::read(&paths.kes_key).unwrap().public(), uncertified.public());
}

#[test]
fn a_renewal_cut_short_after_any_write_leaves_a_working_pair() {
    let (after, renewed) = pool_folder(1);
    let new = rotate_kes(&renewed, &params(), Slot(0), None).unwrap();
    let writes = ["cold.counter", "kes.skey", "node.cert", "kes.vkey"];
    for done in 0..=writes.len() {
        let (crashed, paths) = pool_folder(1);
        for name in &writes[..done] {
            fs::copy(after.path().join(name), crashed.path().join(name.replace("skey", "skey.next")))
                .unwrap();
        }
        let header = forge(&Credentials::load(&paths).unwrap(), 0, Some(0)).unwrap();
        assert_eq!(header.body().certificate == new, writes[..done].contains(&"node.cert"), "{done}");
        assert_eq!(
            kes::PublicKey::read(&crashed.path().join("kes.vkey")),
            Ok(header.body().certificate.kes_key)
        );
    }
}

#[test]
fn start_up_names_the_file_that_does_not_belong() {
    let ((_ours, paths), (_theirs, other)) = (pool_folder(1), pool_folder(2));
    let blamed = |mixed: KeyPaths| Some(Credentials::load(&mixed).unwrap_err().path);
    assert_eq!(blamed(KeyPaths { kes_key: other.kes_key.clone(), ..paths.clone() }), Some(other.kes_key));
    assert_eq!(blamed(KeyPaths { counter: other.counter.clone(), ..paths.clone() }), other.counter);
    let foreign_cold_key = KeyPaths { cold_key: other.cold_key.clone(), ..paths.clone() };
    assert!(rotate_kes(&foreign_cold_key, &params(), Slot(0), None).is_err());
    assert_eq!(blamed(foreign_cold_key), other.cold_key);

    let credentials = Credentials::load(&paths).unwrap();
    let under =
        |hash| credentials.check(&params(), Slot(0), PoolOnChain { vrf_key_hash: Some(hash), counter: None });
    assert_eq!(under(credentials.vrf_key().public().hash()), Ok(()));
    assert!(matches!(under(Hash([0; 32])), Err(CredentialsError::VrfKey { .. })));

    let counter = paths.counter.clone().unwrap();
    IssueCounter { next: 0, ..IssueCounter::read(&counter).unwrap() }.replace(&counter).unwrap();
    assert_eq!(blamed(paths), Some(counter));
}

#[test]
fn rotating_mends_a_lost_key() {
    let (_folder, paths) = pool_folder(1);
    fs::remove_file(&paths.kes_key).unwrap();
    assert_eq!(rotate_kes(&paths, &params(), Slot(990), None).unwrap().start_period, 99);
    assert!(forge(&without_cold_key(&paths), 990, Some(0)).is_ok());
}
