use std::os::unix::fs::PermissionsExt;

use super::*;

#[test]
fn a_seed_gives_one_pool_whose_files_read_back() {
    let ((folder, paths), keys) = (pool_folder(1), PoolKeys::from_seed(&[1; 32], 0));
    assert_ne!(keys.pool_id(), PoolKeys::from_seed(&[2; 32], 0).pool_id());
    let file = |name| folder.path().join(name);
    assert_eq!(SigningKey::read(&file("cold.skey")).unwrap().public().hash(), keys.pool_id());
    assert_eq!(VerificationKey::read(&file("cold.vkey")), Ok(keys.cold.verification_key()));
    assert_eq!(vrf::PublicKey::read(&file("vrf.vkey")), Ok(keys.vrf.public()));
    assert_eq!(kes::PublicKey::read(&file("kes.vkey")), Ok(keys.certificate.kes_key));
    assert_eq!(IssueCounter::read(&file("cold.counter")).unwrap().next, 1);
    assert_eq!(Credentials::load(&paths).unwrap().certificate(), &keys.certificate);
    for secret in ["cold.skey", "vrf.skey", "kes.skey"] {
        assert_eq!(fs::metadata(file(secret)).unwrap().permissions().mode() & 0o777, 0o600, "{secret}");
    }
}

#[test]
fn nothing_is_overwritten() {
    let (folder, paths) = pool_folder(1);
    let (other, before) = (PoolKeys::from_seed(&[2; 32], 0), fs::read(&paths.vrf_key).unwrap());
    assert!(other.vrf.create(&paths.vrf_key).unwrap_err().problem.contains("already exists"));
    fs::remove_file(folder.path().join("cold.skey")).unwrap();
    assert_eq!(other.write(folder.path()).unwrap_err().path, paths.vrf_key);
    assert!(!folder.path().join("cold.skey").exists());
    assert_eq!(fs::read(&paths.vrf_key).unwrap(), before);
}

#[test]
fn any_editor_gives_the_same_key() {
    let (folder, paths) = pool_folder(1);
    let (path, original) = (folder.path().join("retyped"), fs::read_to_string(&paths.vrf_key).unwrap());
    let digits = hex::encode(&*Envelope::read(&paths.vrf_key).unwrap().cbor);
    let spaced = format!(" {} {} ", &digits[..9], digits[9..].to_uppercase());
    let retyped = format!("\u{feff} {}", original.replace(&digits, &spaced).replace('\n', " \r\n"));
    for bytes in [retyped.encode_utf16().flat_map(u16::to_le_bytes).collect(), retyped.into_bytes()] {
        fs::write(&path, bytes).unwrap();
        assert_eq!(*vrf::SecretKey::read(&path).unwrap().to_envelope().to_json(), original);
    }
}

#[test]
fn a_wrong_or_damaged_file_is_refused_by_name_and_never_quoted() {
    let (folder, paths) = pool_folder(1);
    let wrong_type =
        "expected a KES signing key, but its type is VrfSigningKey_PraosVRF; name the right file";
    assert_eq!(problem::<kes::SecretKey>(&paths.vrf_key), wrong_type);

    let (path, original) = (folder.path().join("damaged"), fs::read_to_string(&paths.vrf_key).unwrap());
    let seed = hex::encode(vrf::SecretKey::read(&paths.vrf_key).unwrap().seed());
    for (text, expected) in [
        (format!("\"{seed}\""), "not a text envelope"),
        (original.replace("5840", "584"), "not a whole number of bytes"),
        (original.replace("5840", "584100"), "expected 64 bytes, found 65"),
        (original.replace(&seed, &"00".repeat(32)), "the key is damaged"),
        (original.replace("cborHex", "hex"), "`cborHex` is missing"),
    ] {
        fs::write(&path, text).unwrap();
        let problem = problem::<vrf::SecretKey>(&path);
        assert!(problem.contains(expected) && !problem.contains(&seed[..8]), "{problem}");
    }

    let mut forged = IssuedCertificate::read(&paths.certificate).unwrap();
    forged.certificate.counter = 1;
    forged.replace(&path).unwrap();
    assert!(problem::<IssuedCertificate>(&path).contains("not signed by the cold key"));
}

#[test]
fn debug_output_holds_no_secret() {
    let keys = PoolKeys::from_seed(&[1; 32], 0);
    let shown = format!("{keys:?} {:?}", Credentials::from(keys.clone()));
    for envelope in [keys.cold.to_envelope(), keys.vrf.to_envelope(), keys.kes.to_envelope()] {
        let secret = &envelope.cbor[3..11];
        assert!(!shown.contains(&hex::encode(secret)));
        assert!(!shown.contains(format!("{secret:?}").trim_matches(['[', ']'])));
    }
}
