//! cardano-cli's golden files, and the addresses of CIP-19.

use reparo_files::keys::{Envelope, KeyFile, SigningKey, VerificationKey};
use reparo_ledger::{Address, Credential, Network};

use super::*;

fn line(path: &Path) -> String {
    fs::read_to_string(path).unwrap().trim().to_owned()
}

#[test]
fn every_file_is_read_or_refused_for_its_era() {
    let Some(folder) = vectors::set("cli-files") else { return };
    let (mut read, mut older) = (0, 0);
    // That one is a command's output, not a file that any tool reads.
    for path in files(&folder, "").iter().filter(|path| !path.ends_with("transaction-id.json")) {
        let report = inspect(path);
        if line(path).contains("MaryEra") {
            assert_eq!(
                report.problems,
                ["this transaction is from the older Mary era; build it again for Conway"]
            );
            older += 1;
        } else {
            assert!(report.ok, "{report}");
            read += 1;
        }
    }
    tally("cardano-cli files read", read, 22);
    tally("cardano-cli files refused as Mary", older, 4);
}

#[test]
fn signing_keys_give_their_verification_keys_and_are_written_back_alike() {
    let Some(folder) = vectors::set("cli-files/input/keys") else { return };
    for pair in ["payment_keys", "extended_payment_keys", "stake_keys", "vrf_keys"] {
        let [secret, public] = ["signing_key", "verification_key"].map(|name| folder.join(pair).join(name));
        assert_eq!(details(&secret), details(&public), "{pair}");
        let original = Envelope::read(&secret).unwrap();
        let report = inspect(&secret);
        let shown = format!("{report} {}", serde_json::to_string(&report).unwrap());
        assert!(!shown.contains(&hex::encode(&original.cbor[2..10])), "{pair}");
        if pair == "vrf_keys" {
            continue;
        }
        let key = SigningKey::read(&secret).unwrap();
        assert!(VerificationKey::read(&public).unwrap().key.verifies(b"tx", &key.secret().sign(b"tx")));
        for (ours, path) in [(key.to_envelope(), secret), (key.verification_key().to_envelope(), public)] {
            assert_eq!(ours.to_json().trim(), line(&path));
        }
    }
}

#[test]
fn keys_and_scripts_give_their_addresses() {
    let Some(folder) = vectors::set("cli-files") else { return };
    let input = |name: &str| folder.join("input").join(name);
    let stake = details(&input("keys/stake_keys/signing_key"));
    assert_eq!(stake["key_hash"], line(&input("keys/stake_keys/verification_key.key-hash")));
    assert_eq!(stake["mainnet_address"], line(&input("keys/stake_keys/reward_address")));

    let [payment, stake] = ["keys/payment_keys/signing_key", "keys/stake_keys/signing_key"]
        .map(|name| Credential::Key(SigningKey::read(&input(name)).unwrap().public().hash()));
    let base = Address::new(Network::Testnet, payment, Some(stake));
    assert_eq!(details(&input("addresses/enterprise-address.hex"))["address"], base.to_string());

    for (script, side) in [("all", "input"), ("any", "input"), ("atleast", "golden")] {
        let address = line(&folder.join(side).join("multisig/addresses").join(script));
        assert_eq!(details(&input("multisig/scripts").join(script))["mainnet_address"], address);
    }
}

#[test]
fn a_transaction_is_the_same_in_every_form_and_its_witnesses_are_checked() {
    let Some(folder) = vectors::set("cli-files/input/conway") else { return };
    assert_eq!(details(&folder.join("tx/signed.tx"))["signers"], serde_json::json!([]));
    let (path, mut cbor) = (folder.join("witnessed.tx"), Vec::new());
    cbor.extend(Envelope::read(&path).unwrap().cbor.iter());
    let enveloped = details(&path);
    assert_eq!(enveloped["signers"].as_array().unwrap().len(), 2);
    assert_eq!(enveloped["id"], pallas_traverse::MultiEraTx::decode(&cbor).unwrap().hash().to_string());
    for form in [cbor.clone(), format!("\u{feff} {}\r\n", hex::encode_upper(&cbor)).into_bytes()] {
        assert_eq!(Value::from(inspect_bytes(form).details), enveloped);
    }
    // The last signature is followed by the validity flag and a null.
    *cbor.iter_mut().nth_back(10).unwrap() ^= 1;
    let report = inspect_bytes(&cbor);
    assert!(report.problems.concat().contains("signature"), "{report}");
}

#[test]
fn cip19_addresses_hold_the_stated_credentials() {
    let Some(folder) = vectors::set("addresses") else { return };
    let cip: Value = serde_json::from_str(&line(&folder.join("cip19.json"))).unwrap();
    let read = |text: &Value| Value::from(inspect_bytes(text.as_str().unwrap()).details);
    let credential =
        |kind, name, field| Some(format!("{kind} {}", read(&cip[name])[field].as_str().unwrap()));
    let (payment, stake) =
        (credential("key", "paymentKey", "key_hash"), credential("key", "stakeKey", "key_hash"));
    let script = credential("script", "script", "hash");
    let mut count = 0;
    for network in ["mainnet", "testnet"] {
        for (kind, address) in cip[network].as_object().unwrap() {
            let (found, kind) = (read(address), kind.parse::<usize>().unwrap());
            let expected = match kind {
                0..=7 => [[&payment, &script][kind % 2], [&stake, &script, &None, &None][kind / 2]],
                _ => [&None, [&stake, &script][kind % 2]],
            };
            assert_eq!(
                [&found["payment"], &found["stake"]].map(Value::as_str),
                expected.map(Option::as_deref)
            );
            assert_eq!((&found["address"], found["network"].as_str()), (address, Some(network)));
            let pointer = found["pointer"].as_object().map(|at| at.values().cloned().collect::<Value>());
            assert_eq!(pointer.as_ref(), (kind / 2 == 2).then_some(&cip["pointer"]));
            assert_eq!(read(&found["hex"]), found);
            count += 1;
        }
    }
    tally("CIP-19 addresses", count, 20);
}
