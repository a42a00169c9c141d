//! Which bytes are a script, on either side of each of upstream's rules.

use super::*;

const UNIT: &str = "0100 1 0011 0";

fn decode(script: &[u8], language: Language, protocol: u64) -> Result<(), DecodeError> {
    Program::decode(&Arena::default(), script, language, protocol).map(drop)
}

fn refusal(term: &str) -> Option<DecodeError> {
    decode(&wrap(&from_bits(term)), V3, 10).err()
}

#[test]
fn each_language_has_its_builtins_at_each_protocol_version() {
    let known = |language, protocol| -> Vec<u8> {
        let script = |tag| wrap(&from_bits(&format!("0111 {tag:07b}")));
        (0..128).filter(|tag| decode(&script(*tag), language, protocol).is_ok()).collect()
    };
    let up_to = |last| Vec::from_iter(0..=last);
    assert_eq!([V1, V2, V3].map(|language| known(language, 9)), [50, 53, 74].map(up_to));
    let v2 = [up_to(53), vec![73, 74]].concat();
    assert_eq!([V1, V2, V3].map(|language| known(language, 10)), [up_to(50), v2, up_to(86)]);
}

#[test]
fn bytes_may_follow_the_cbor_before_v3_but_never_the_program() {
    let flat = from_bits(UNIT);
    let (outside, inside) = ([wrap(&flat), vec![0]].concat(), wrap(&[flat, vec![1]].concat()));
    let remainder = || Err(DecodeError::Remainder);
    assert_eq!([V1, V2, V3].map(|language| decode(&outside, language, 10)), [Ok(()), Ok(()), remainder()]);
    assert_eq!([V1, V2, V3].map(|language| decode(&inside, language, 10)), [(); 3].map(|()| remainder()));
    assert_eq!(decode(&wrap(&[1, 1, 0, 0x62]), V3, 10), Err(DecodeError::Misaligned));
    assert_eq!(decode(&wrap(&[1, 1, 0, 0x60]), V3, 10), Err(DecodeError::Truncated));
    assert_eq!(decode(&wrap(&[1, 1, 0, 0x60, 0, 1]), V3, 10), Ok(()), "padding can be any length");
}

#[test]
fn an_unknown_version_decodes_and_then_fails() {
    let run = |language, version: &str, term: &str| {
        Evaluator::new(language, LIMIT)
            .run(&assemble(&format!("(program {version} {term})")).unwrap(), None)
            .err()
    };
    let unknown = || Some(Fault::Failed(Failure::Version));
    assert_eq!(
        [V1, V2, V3].map(|language| run(language, "1.1.0", "(constr 0)")),
        [unknown(), unknown(), None]
    );
    for version in ["0.9.0", "1.0.1", "1.2.0", "2.0.0"] {
        assert_eq!(run(V3, version, "(con unit ())"), unknown());
    }
    let mut early = from_bits("1000 00000000 0");
    early[1] = 0;
    assert_eq!(decode(&wrap(&early), V3, 10), Err(DecodeError::UnknownTerm(8)));
}

#[test]
fn scope_is_checked_in_advance_except_under_constr_and_case() {
    let run = |term: &str| Evaluator::new(V3, LIMIT).run(&from_bits(term), None).err();
    let free = || Some(Fault::Failed(Failure::FreeVariable));
    assert_eq!([0, 1, 2].map(|index| run(&format!("0010 0000 {index:08b}"))), [free(), None, free()]);
    let (constr, variable) = ("1000 00000000", "0000 00000001");
    assert_eq!(run(&format!("{constr} 1 0001 {variable} 0")), None);
    assert_eq!(run(&format!("1001 {constr} 0 1 {UNIT} 1 {variable} 0")), None);
    assert_eq!(run(&format!("{constr} 1 {variable} 0")), free());
    assert_eq!(run(&format!("0001 0011 {constr} 1 {UNIT} 0 {variable}")), free());
    assert_eq!(run(&format!("0001 0011 0010 {UNIT} {variable}")), free());
}

#[test]
fn an_index_fits_64_bits_and_ten_bytes() {
    let index = |end| refusal(&format!("0000 {} {end}", "10000000".repeat(9)));
    let long = || Some(DecodeError::WordTooLong);
    assert_eq!(["00000001", "00000010", "10000000 00000000"].map(index), [None, long(), long()]);
}

#[test]
fn a_constant_has_exactly_one_whole_type() {
    let constant = |tags: &[u8]| {
        let tags: String = tags.iter().map(|tag| format!("1{tag:04b}")).collect();
        refusal(&format!("0100 {tags} 0 0"))
    };
    for tags in [&[][..], &[5], &[7, 5], &[4, 4], &[7, 4, 4], &[7, 6, 4], &[7, 5, 5], &[7, 12, 0], &[13]] {
        assert_eq!(constant(tags), Some(DecodeError::UnknownType), "{tags:?}");
    }
    for curve in 9..=11 {
        assert_eq!([constant(&[curve]), constant(&[7, 5, curve])], [Some(DecodeError::CurveConstant), None]);
    }
    let string = |byte: u8| refusal(&format!("0100 1 0010 0| 00000001 {byte:08b} 00000000"));
    assert_eq!([0x7f, 0x80].map(string), [None, Some(DecodeError::NotUtf8)]);
}

#[test]
fn a_data_constant_may_use_every_encoding_that_upstream_reads() {
    let evaluator = Evaluator::new(V3, LIMIT);
    let flat = |cbor: &str| from_bits(&data_bits(&hex::decode(cbor).unwrap()));
    for (cbor, data) in [
        ("1801ff", "I 1"),
        ("c2420001", "I 1"),
        ("c35f4101ff", "I -2"),
        ("3bffffffffffffffff", "I -18446744073709551616"),
        ("5f41014102ff", "B #0102"),
        ("bf0102ff", "Map [(I 1, I 2)]"),
        ("d8669f008101ff", "Constr 0 [I 1]"),
        ("d9057880", "Constr 127 []"),
    ] {
        let expected = program(V3, &format!("(con data ({data}))"));
        assert_eq!(evaluator.run(&flat(cbor), Some(&expected)).map(drop), Ok(()), "{cbor}");
    }
    let bytes = |length: usize| format!("58{length:02x}{}", "00".repeat(length));
    assert!(evaluator.run(&flat(&bytes(64)), None).is_ok());
    for cbor in
        [&bytes(65), "d8024101", "bf01ff", "d866830080", "d8662080", "d9057980", "9b7fffffffffffffff", "f6"]
    {
        assert!(
            matches!(evaluator.run(&flat(cbor), None), Err(Fault::Malformed(DecodeError::Cbor(_)))),
            "{cbor}"
        );
    }
}
