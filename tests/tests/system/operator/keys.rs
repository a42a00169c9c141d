//! `reparo key` and `reparo pool certify`, which need no node.

use std::os::unix::fs::PermissionsExt;

use super::*;

fn envelope_type(path: &Path) -> Value {
    serde_json::from_slice::<Value>(&fs::read(path).unwrap()).unwrap()["type"].take()
}

#[test]
fn each_kind_of_key_is_private_derives_its_public_file_and_is_never_replaced() {
    for (kind, expected) in [
        ("payment", "PaymentSigningKeyShelley_ed25519"),
        ("payment --extended", "PaymentExtendedSigningKeyShelley_ed25519_bip32"),
        ("stake", "StakeSigningKeyShelley_ed25519"),
        ("stake --extended", "StakeExtendedSigningKeyShelley_ed25519_bip32"),
        ("cold", "StakePoolSigningKey_ed25519"),
        ("cold --extended", "StakePoolExtendedSigningKey_ed25519_bip32"),
        ("vrf", "VrfSigningKey_PraosVRF"),
        ("kes", "KesSigningKey_ed25519_kes_2^6"),
    ] {
        let home = tempfile::tempdir().unwrap();
        let (home, generate) = (home.path(), format!("key generate {kind} --out k"));
        let (secret, public) = (home.join("k.skey"), home.join("k.vkey"));
        run(home, &generate).success();
        assert_eq!(envelope_type(&secret), expected);
        assert_eq!(envelope_type(&public), expected.replace("Signing", "Verification"));
        assert_eq!(fs::metadata(&secret).unwrap().permissions().mode() & 0o777, 0o600);
        assert_eq!(home.join("k.counter").exists(), kind.starts_with("cold"));
        assert_eq!(run(home, "key public k.skey").success(), fs::read_to_string(&public).unwrap());

        fs::remove_file(&secret).unwrap();
        run(home, &generate).refused("k.vkey: it already exists");
        assert!(!secret.exists());
    }
}

#[test]
fn certificates_and_counters_name_their_keys() {
    let home = tempfile::tempdir().unwrap();
    let home = home.path();
    for kind in ["payment", "stake", "cold", "kes"] {
        run(home, &format!("key generate {kind} --out {kind}")).success();
    }
    let pool = run(home, "key hash cold.vkey").success().trim().to_owned();
    for (flags, action) in [
        ("--deposit 2ada".into(), "register stake"),
        (format!("--pool {pool}"), "delegate"),
        (format!("--deposit 2ada --pool {pool}"), "register and delegate"),
    ] {
        run(home, &format!("key certificate stake.vkey {flags} --out stake.cert")).success();
        assert_eq!(details(home, "stake.cert")["action"], action);
        fs::remove_file(home.join("stake.cert")).unwrap();
    }

    let certify = |key: &str, out: &str| {
        run(home, &format!("pool certify {key} --cold-key cold.skey --period 7 --counter-file n --out {out}"))
    };
    run(home, "key counter cold.vkey --next 3 --out n").success();
    certify("kes.vkey", "node.cert").success();
    certify("kes.vkey", "node.cert").refused("already exists");
    certify("stake.vkey", "other.cert").refused("expected a KES key, but it is a stake key");
    let certificate = details(home, "node.cert");
    assert_eq!(
        (&certificate["pool_id"], &certificate["kes_key"]),
        (&Value::from(pool), &details(home, "kes.skey")["public_key"])
    );
    assert_eq!(
        [&certificate["counter"], &certificate["start_period"], &details(home, "n")["next_counter"]],
        [3, 7, 4]
    );

    run(home, "key address --payment stake.vkey --stake payment.vkey").refused("expected a stake key");
    run(home, "key generate vrf --extended --out v").refused("no extended form");
}
