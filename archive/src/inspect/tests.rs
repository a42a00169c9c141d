//! Files that no public data set has: our own votes, certificates, and things that are no known file.

use std::fs;

use reparo_chain::HeaderDraft;
use reparo_consensus::{Nonce, Params, ProtocolVersion};
use reparo_files::keys::{CertificateFile, Credentials, KeyFile, PoolKeys};
use reparo_ledger::BlockBody;
use reparo_primitives::{Ratio, Slot};
use serde_json::json;

use super::*;

fn report(bytes: impl AsRef<[u8]>) -> Report {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    inspect(file.path())
}

/// An export of empty blocks by one pool, with these minor versions.
fn export(keys: PoolKeys, minors: &[u32]) -> Vec<u8> {
    let (credentials, params) = (Credentials::from(keys), Params::new(1, Ratio::ONE, 10, 100, 4).unwrap());
    let (body, mut previous, mut export) = (BlockBody::assemble([]), None, Vec::new());
    for (height, minor) in (0..).zip(minors) {
        let draft = HeaderDraft {
            height,
            slot: Slot(height),
            previous,
            vrf: credentials.vrf_key().prove(&Nonce::NEUTRAL.vrf_input(Slot(height)).0),
            body_size: body.len() as u32,
            body_hash: BlockBody::split(&body).unwrap().hash(),
            version: ProtocolVersion { major: 10, minor: *minor },
        };
        let header = credentials.sign(&params, draft, None).unwrap();
        previous = Some(header.hash());
        export.extend([[0x82, 7, 0x85].as_slice(), header.bytes(), &body].concat());
    }
    export
}

#[test]
fn votes_are_shown_as_runs_and_only_under_their_marker() {
    let keys = PoolKeys::from_seed(&[1; 32], 0);
    let pool = keys.pool_id();
    let report = report(export(keys, &[0, 0x5200_0009, 0x5200_0009, 0x5100_0009, 0x5240_0000]));
    assert!(report.ok, "{report}");
    let runs = json!([
        {"pool_id": pool, "first_slot": 1, "last_slot": 2, "blocks": 2, "yes": [0], "no": [1]},
        {"pool_id": pool, "first_slot": 4, "last_slot": 4, "blocks": 1, "yes": [11], "no": []},
    ]);
    assert_eq!((&report.details["votes"], &report.details["blocks_with_votes"]), (&runs, &json!(3)));
    assert!(
        report.to_string().contains("first slot 1, last slot 2, blocks 2, yes [0], no [1]\n"),
        "{report}"
    );
}

#[test]
fn a_delegation_certificate_names_its_pool() {
    let (stake, pool) = ("11".repeat(28), "22".repeat(28));
    let file = CertificateFile(hex::decode(format!("83028200581c{stake}581c{pool}")).unwrap());
    let expected = json!({"action": "delegate", "credential": format!("key {stake}"), "pool_id": pool});
    assert_eq!(Value::from(report(&*file.to_envelope().to_json()).details), expected);
}

#[test]
fn time_locks_keep_their_direction() {
    let script =
        r#"{"type": "all", "scripts": [{"type": "after", "slot": 1}, {"type": "before", "slot": 2}]}"#;
    assert_eq!(report(script).details["cbor"], "820182820401820502");
}

#[test]
fn anything_else_fails_with_one_reason_and_is_not_echoed() {
    let secret = "ab".repeat(32);
    for (contents, reason) in [
        (b"".as_slice(), "the file is empty"),
        (&[0xff, 0x00, 0x80], UNKNOWN),
        (secret.as_bytes(), UNKNOWN),
        (b"{\"description\": \"caf\xe9\"}", "save it as UTF-8"),
        (b"// my key\n{}", "line 1: this is not valid JSON"),
        (b"{\n  \"type\":", "line 2: this is not valid JSON"),
        (br#"{"type": "sig", "keyhash": ""}"#, "did you mean `keyHash`?"),
        (br#"{"type": "\u001b[2J", "cborHex": ""}"#, "does not read envelopes of type"),
        (b"addr1vx2fxv2umyhttkxyxp8x0dlpdt3k6cwng5pxj3jhsydzers66hrl9", "checksum"),
        (&[0x83, 0xa0, 0xa0, 0xf6], "this transaction is from an older era"),
    ] {
        let report = report(contents);
        assert!(!report.ok && report.problems.len() == 1 && report.problems[0].contains(reason), "{report}");
        assert!(!report.to_string().contains(&secret) && !report.to_string().contains('\u{1b}'));
    }
    assert!(inspect(Path::new("no such file")).problems[0].contains("check the path"));
}
