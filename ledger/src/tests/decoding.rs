use num_bigint::BigInt;
use reparo_primitives::{
    Epoch,
    cbor::{self, MAX_DEPTH},
};

use super::*;

fn data(text: &str) -> Result<PlutusData, cbor::DecodeError> {
    PlutusData::decode(&hex::decode(text).unwrap())
}

#[test]
fn every_encoding_of_a_datum_is_one_value() {
    let value = PlutusData::Constr(1, vec![PlutusData::integer(-2), PlutusData::bytes([1, 2])]);
    assert_eq!(hex::encode(value.to_cbor()), "d87a9f21420102ff");
    for text in ["d87a8221420102", "d87a9fc34200015f41014102ffff", "d8668201823801420102"] {
        assert_eq!(data(text), Ok(value.clone()), "{text}");
    }
}

#[test]
fn only_a_constructor_may_have_a_longer_tag_than_it_needs() {
    assert_eq!(data("d9007980"), Ok(PlutusData::Constr(0, vec![])));
    for text in ["d8024101", "d900034101"] {
        assert_eq!(data(text).unwrap_err().problem, "a bignum's tag must be one byte");
    }
}

#[test]
fn data_round_trips_on_both_sides_of_each_change_of_form() {
    let edge = BigInt::from(u64::MAX);
    let integers = [edge.clone(), &edge + 1, -&edge - 1, -&edge - 2, edge.pow(9)].map(PlutusData::Integer);
    let constructors = [6, 7, 127, 128].map(|index| PlutusData::Constr(index, vec![]));
    for value in
        integers.into_iter().chain(constructors).chain([64, 65].map(|size| PlutusData::bytes(vec![7; size])))
    {
        assert_eq!(PlutusData::decode(&value.to_cbor()), Ok(value));
    }
    assert!(data(&format!("5841{}", "00".repeat(65))).is_err());
    assert!(data(&format!("5f41005841{}ff", "00".repeat(65))).is_err());
    let nested = |depth| data(&format!("{}00", "81".repeat(depth))).is_ok();
    assert_eq!([MAX_DEPTH - 1, MAX_DEPTH].map(nested), [true, false]);
}

#[test]
fn every_layout_of_an_output_has_the_same_address_and_value() {
    let (address, value) =
        (format!("581d60{}", "07".repeat(28)), format!("8205a1581c{}a14003", "09".repeat(28)));
    let read = |text: String| {
        let output = Output::decode(&hex::decode(text).unwrap()).unwrap();
        (hex::encode(output.address_bytes()), output.lovelace(), output.value().to_string())
    };
    let (datum, hash) = ("028201d8184100", format!("5820{}", "00".repeat(32)));
    for layout in [
        format!("82{address}{value}"),
        format!("83{address}{value}{hash}"),
        format!("9f{address}{value}ff"),
        format!("a200{address}01{value}"),
        format!("a201{value}00{address}"),
        format!("a21800{address}1801{value}"),
        format!("a300{address}01{value}{datum}"),
        format!("a300{address}{datum}01{value}"),
        format!("bf{datum}00{address}01{value}ff"),
    ] {
        let expected = (address[4..].into(), Lovelace(5), format!("5 lovelace + 3 {}", "09".repeat(28)));
        assert_eq!(read(layout.clone()), expected, "{layout}");
    }
}

#[test]
fn a_body_is_decoded_strictly() {
    let (input, policy) = (format!("825820{}00", "00".repeat(32)), format!("581c{}", "00".repeat(28)));
    let paying = |value: &str| format!("a30080018182581d60{}{value}0200", "00".repeat(28));
    let decode = |body: &str| Tx::decode(&hex::decode(format!("84{body}a0f5f6")).unwrap());
    assert!(decode(&paying(&format!("8200a1{policy}a14001"))).is_ok());
    for (body, problem) in [
        ("a200800180".into(), "lacks field 2"),
        ("a40080018002000200".into(), "field 2 twice"),
        ("a40080018002000680".into(), "no field 6"),
        ("a40080018002000480".into(), "left out when empty"),
        ("a40080018002001600".into(), "left out when zero"),
        (format!("a30082{input}{input}01800200"), "repeated in the inputs"),
        (paying(&format!("8200a1{policy}a14000")), "quantity cannot be 0"),
        (paying(&format!("8200a1{policy}a0")), "left out when empty"),
        (paying(&format!("8200a1{policy}a15821{}01", "00".repeat(33))), "over 32 bytes"),
    ] {
        let error = decode(&body).unwrap_err();
        assert!(error.problem.contains(problem), "{body}: {error}");
    }
}

#[test]
fn every_kind_of_certificate_round_trips() {
    let (credential, amount, drep) = (Credential::Script(key_hash(1)), Lovelace(5), DRep::AlwaysNoConfidence);
    let anchor = || Some(Anchor { url: "u".into(), hash: Hash32::of(b"") });
    let mut all = vec![
        Certificate::RegisterPool(pool(0).into()),
        Certificate::RetirePool { pool: pool_id(0), epoch: Epoch(3) },
        Certificate::RegisterDRep { credential, deposit: amount, anchor: anchor() },
        Certificate::UnregisterDRep { credential, refund: amount },
        Certificate::UpdateDRep { credential, anchor: None },
        Certificate::AuthorizeCommittee { cold: credential, hot: credential },
        Certificate::ResignCommittee { cold: credential, anchor: anchor() },
    ];
    for deposit in [None, Some(amount)] {
        all.extend([
            Certificate::Register { credential, deposit },
            Certificate::Unregister { credential, refund: deposit },
        ]);
    }
    for to in [Delegatee::Pool(pool_id(0)), Delegatee::Vote(drep), Delegatee::Both(pool_id(0), drep)] {
        all.push(Certificate::Delegate { credential, to });
        all.push(Certificate::RegisterAndDelegate { credential, to, deposit: amount });
    }
    for certificate in all {
        assert_eq!(Certificate::decode(&certificate.to_cbor()), Ok(certificate));
    }
}

#[test]
fn an_address_is_refused_for_the_right_reason() {
    let (text, bytes) = (address(0).to_string(), address(0).as_bytes().to_vec());
    assert_eq!(format!(" {} ", text.to_uppercase()).parse(), Ok(address(0)));
    assert_eq!(text[..text.len() - 1].parse::<Address>(), Err(AddressError::Text));
    assert_eq!(reward_address(0).to_string().parse::<Address>(), Err(AddressError::NotPayment));
    assert_eq!(text.parse::<RewardAddress>(), Err(AddressError::NotReward));
    for bytes in [&[][..], &bytes[..56], &[&bytes[..], &[0]].concat(), &[&[2], &bytes[1..]].concat()] {
        assert_eq!(Address::from_bytes(bytes), Err(AddressError::Malformed));
    }
}

#[test]
fn a_byron_address_holds_64_bytes_of_attributes() {
    let byron = |size| {
        let payload = cbor::encode(|w| {
            w.array(3)
                .bytes(key_hash(0))
                .map(2)
                .uint(2u8)
                .bytes([1])
                .uint(9u8)
                .bytes(vec![0; size])
                .uint(0u8);
        });
        let bytes = cbor::encode(|w| _ = w.array(2).tag(24).bytes(&payload).uint(crc32fast::hash(&payload)));
        let address = Address::from_bytes(&bytes).unwrap();
        assert_eq!((address.to_string().parse(), address.stake()), (Ok(address.clone()), None));
        chain().check_output(&Output::new(&address, FUNDS))
    };
    assert_eq!([64, 65].map(byron), [Ok(()), Err(TxError::ByronAttributesTooBig { size: 65, max: 64 })]);
}
