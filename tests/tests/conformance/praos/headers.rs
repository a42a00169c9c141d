//! Single headers and blocks, generated and real, each with the verdict that it must get.

use reparo_consensus::{HeaderError, PoolStake, Verifier, kes, vrf};
use reparo_ledger::Tx;
use reparo_primitives::{Lovelace, TxId};
use serde_json::Value;

use super::{
    data::{json, nonce, number, parse, unwrap_blocks},
    *,
};

fn bytes(value: &Value) -> Vec<u8> {
    hex::decode(value.as_str().unwrap()).unwrap()
}

/// The parameters of a generated case, and its pool, which holds all the stake.
fn setting(context: &Value) -> (Params, PoolStake) {
    let [period, evolutions] = ["praosSlotsPerKESPeriod", "praosMaxKESEvo"].map(|key| number(&context[key]));
    let f = context["activeSlotCoeff"].to_string().parse().unwrap();
    let pool =
        PoolStake { stake: Lovelace(1), total: Lovelace(1), vrf_key_hash: parse(&context["vrfVKeyHash"]) };
    (Params::new(1, f, 100, period, evolutions).unwrap(), pool)
}

/// The generator's headers have arbitrary numbers, parents and sizes, so their envelope is not judged.
fn judge_generated(case: &Value, header: &Header) -> Result<(), HeaderError> {
    let context = &case["context"];
    let ((params, pool), nonce) = (setting(context), nonce(&context["nonce"]));
    let counter = context["ocertCounters"][header.pool_id().to_string()].as_u64();
    // With no distribution at all, no pool is in it.
    let stake = case["ledgerState"].is_null().then_some(pool);
    let authentic = Verifier::new(params.clone()).authenticate(header, nonce)?;
    state_before(&params, header, nonce, counter).check_issuer(&params, &authentic, |_| stake)
}

fn is_named(error: &HeaderError, name: &str) -> bool {
    match error {
        HeaderError::CertificateExpired { .. } => name == "OpCertKesPeriodTooOld",
        HeaderError::CertificateNotYetValid { .. } => name == "OpCertKesPeriodTooLarge",
        HeaderError::BadCertificateSignature { .. } => name == "InvalidSignature",
        HeaderError::BadKesSignature { .. } => name == "InvalidKesSignature",
        HeaderError::BadVrfProof { .. } => name.starts_with("VrfProof"),
        HeaderError::CounterStale { .. } => name == "SequenceNumberTooSmall",
        HeaderError::CounterSkipped { .. } => name == "SequenceNumberTooFarAhead",
        HeaderError::UnknownPool { .. } => name == "UnknownPool" || name == "PoolError",
        HeaderError::WrongVrfKey { .. } => name == "KnownLeaderVrf",
        _ => false,
    }
}

#[test]
fn generated_headers_get_their_verdicts() {
    let Some(folder) = vectors::set("headers/generated") else { return };
    let (mut accepted, mut refused, mut undecodable) = (0, 0, 0);
    for case in json(&folder.join("header-test-cases.json")).as_array().unwrap() {
        let (title, expected, context) = (&case["title"], &case["expected"], &case["context"]);
        let Ok(header) = Header::decode(&bytes(&case["header"])) else {
            // The source notices a VRF output of the wrong length later than we do.
            let malformed =
                expected["decodeError"].is_string() || expected["error"] == "VrfProof(TryFromSliceError)";
            assert!(malformed, "{title}");
            undecodable += 1;
            continue;
        };
        let kes_key = kes::SecretKey::from_bytes(&bytes(&context["kesSignKey"]).try_into().unwrap()).unwrap();
        let signed_again = Header::sign(header.body().clone(), &kes_key);
        if let Some(name) = expected["error"].as_str() {
            let mut error = judge_generated(case, &header).unwrap_err();
            // Some cases were edited after signing. Signed again, they break only the rule that they name.
            if matches!(error, HeaderError::BadKesSignature { .. }) && !is_named(&error, name) {
                error = judge_generated(case, &signed_again).unwrap_err();
            }
            if name == "InsufficientLeaderStake" {
                // This one has also outlived its certificate, which upstream checks first, as we do.
                let (params, pool) = setting(context);
                assert!(matches!(error, HeaderError::CertificateExpired { .. }), "{title}: {error:?}");
                assert!(!params.active_slots.elects(&header.body().vrf.output, &pool), "{title}");
            } else {
                assert!(is_named(&error, name), "{title}: expected {name}, got {error:?}");
            }
            refused += 1;
        } else {
            assert_eq!(
                (expected.as_str(), judge_generated(case, &header)),
                (Some("pass"), Ok(())),
                "{title}"
            );
            let vrf_key = vrf::SecretKey::from_seed(bytes(&context["vrfSignKey"]).first_chunk().unwrap());
            let proven_again = vrf_key.prove(&nonce(&context["nonce"]).vrf_input(header.slot()).0);
            assert_eq!((proven_again, &signed_again), (header.body().vrf, &header), "{title}");
            accepted += 1;
        }
    }
    tally("generated headers accepted and forged again", accepted, 42);
    tally("generated headers refused, breaking the named rule", refused, 63);
    tally("generated headers refused as malformed", undecodable, 2);
}

fn judge_real(case: &Value, header: &Header) -> Result<(), HeaderError> {
    assert_eq!((header.hash(), header.pool_id()), (parse(&case["headerHash"]), parse(&case["poolId"])));
    let (params, nonce) = (public_params(), nonce(&case["epochNonce"]));
    let [stake, total] = ["poolStake", "totalActiveStake"].map(|key| Lovelace(number(&case[key])));
    let pool = PoolStake { stake, total, vrf_key_hash: parse(&case["vrfKeyHash"]) };
    let authentic = Verifier::new(params.clone()).authenticate(header, nonce)?;
    let mut state = state_before(&params, header, nonce, Some(header.body().certificate.counter));
    state.apply(&params, &authentic, |_| Some(pool))
}

/// Each case of a folder, with the contents of its file.
fn cases(folder: &Path) -> Vec<(Value, Vec<u8>)> {
    let with_file =
        |case: &Value| (case.clone(), fs::read(folder.join(parse::<String>(&case["file"]))).unwrap());
    json(&folder.join("cases.json")).as_array().unwrap().iter().map(with_file).collect()
}

#[test]
fn real_headers_get_their_verdicts() {
    let Some(folder) = vectors::set("headers/real") else { return };
    let cases = cases(&folder);
    for (case, bytes) in &cases {
        match judge_real(case, &Header::decode(bytes).unwrap()) {
            Ok(()) => assert_eq!(case["valid"], true),
            Err(error) => {
                assert!(case["valid"] == false && matches!(error, HeaderError::NotLeader { .. }), "{error}")
            }
        }
    }
    tally("real headers", cases.len(), 7);
}

#[test]
fn conway_blocks_get_their_verdicts() {
    let Some(folder) = vectors::set("blocks-conway") else { return };
    let cases = cases(&folder);
    for (case, bytes) in &cases {
        let (header, body) = split_block(bytes);
        assert_eq!(case["valid"], body_matches(&header, &body));
        match judge_real(case, &header) {
            Ok(()) => assert_eq!(case["valid"], true),
            Err(error) => {
                assert!(case["valid"] == false && matches!(error, HeaderError::BadKesSignature { .. }))
            }
        }
        let ids: Vec<TxId> = body.txs().iter().map(|tx| tx.id()).collect();
        assert_eq!(serde_json::json!(ids), case["txIds"]);
    }
    tally("Conway blocks with context", cases.len(), 3);
}

#[test]
fn conway_blocks_and_transactions_without_context_are_signed() {
    let Some(folder) = vectors::set("blocks-conway/hex") else { return };
    let read = |path: &PathBuf| hex::decode(fs::read_to_string(path).unwrap().trim()).unwrap();
    let blocks: Vec<_> =
        files(&folder, ".block").iter().flat_map(|path| unwrap_blocks(&read(path))).collect();
    for (header, body) in blocks.iter().map(|block| split_block(block)) {
        assert!(body_matches(&header, &body), "{header:?}");
        assert_eq!(Verifier::new(public_params()).check_signatures(&header), Ok(()), "{header:?}");
    }
    tally("Conway blocks in hex", blocks.len(), 5);
    let txs = files(&folder, ".tx");
    for path in &txs {
        assert!(Tx::decode(&read(path)).unwrap().verify().is_ok(), "{path:?}");
    }
    tally("Conway transactions in hex", txs.len(), 8);
}
