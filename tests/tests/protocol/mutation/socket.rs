//! The targets and seeds for what clients of the node socket send.

use reparo_ledger::{Plutus, Tx};
use reparo_primitives::cbor::{self, Reader};
use reparo_socket::refusal_cbor;
use reparo_tests::socket;
use reparo_wire::{
    Demux, frame,
    n2c::{Request, submission},
};

use super::seeds::WORLD;

fn assert_one_item(bytes: &[u8]) {
    cbor::decode_all(bytes, Reader::raw).expect("an answer is one item of CBOR");
}

/// All that a client sends on one connection, up to the refusal of each transaction.
pub fn requests(mut bytes: &[u8]) -> bool {
    let (mut demux, ledger) = (Demux::new(1 << 14), WORLD.bench.tip().ledger());
    while let Some((header, rest)) = bytes.split_first_chunk() {
        let Ok((channel, length)) = frame::read_header::<Request>(*header) else { return false };
        let Some((payload, rest)) = rest.split_at_checked(length) else { return false };
        demux.accept(channel, payload);
        while let Some(received) = demux.next_packet().transpose() {
            let Ok((request, _)) = received else { return false };
            if let Request::Submission(submission::Request::Submit(cbor)) = request
                && let Ok(tx) = Tx::decode(&cbor).map(Tx::assume_signatures_valid)
                && let Err(error) = ledger.clone().apply_tx(&tx, WORLD.bench.slot, Plutus::Run)
            {
                assert_one_item(&refusal_cbor(&error, &tx, ledger));
            }
        }
        bytes = rest;
    }
    bytes.is_empty()
}

pub fn queries(bytes: &[u8]) -> bool {
    let state = WORLD.bench.tip();
    let answer = socket::answer(&WORLD.bench.testnet.genesis, state.ledger(), state.praos(), 23, bytes);
    answer.inspect(|answer| assert_one_item(answer)).is_ok()
}

/// By the name of the target.
pub fn seeds() -> [(&'static str, Vec<Vec<u8>>); 2] {
    let bench = &WORLD.bench;
    let (hash, user) = ("11".repeat(32), bench.wallet("pool1-owner"));
    let pool = format!("581c{}", bench.credentials[0].pool_id());
    let who = format!("d90102818200581c{}", user.stake.public().hash());
    let mut ledger_queries: Vec<String> =
        [0, 1, 3, 5, 7, 8, 11, 12, 13, 16, 18, 23, 24, 29, 32, 33, 34, 37, 38]
            .map(|tag: u8| format!("8118{tag:02x}"))
            .into();
    ledger_queries.extend([10, 22, 25, 26, 28, 39].map(|tag: u8| format!("8218{tag:02x}{who}")));
    ledger_queries.extend([19, 20, 21, 36].map(|tag: u8| format!("82098218{tag:02x}8181{pool}")));
    ledger_queries.extend([15, 31].map(|tag: u8| format!("8218{tag:02x}81825820{hash}00")));
    ledger_queries.extend([
        format!("8206815839{}", hex::encode(user.address.as_bytes())),
        format!("84181b{who}{who}8100"),
        format!("821823{pool}"),
        "8202818200190100".into(),
    ]);
    let queries = (ledger_queries.iter().map(|query| format!("820082008206{query}"))).chain(
        ["8101", "8102", "8103", "820082028100", "82008301810006", "8200820082058101"].map(String::from),
    );

    let submit =
        |tx: &Tx| hex::encode(cbor::encode(|w| _ = w.raw(&[0x82, 0, 0x82, 6]).tag(24).bytes(tx.to_cbor())));
    let mut messages = vec![
        (0, "8200a119801782182af4".into()),
        (5, format!("8204828201 5820{hash}80 8100 8107")),
        (7, format!("82008201 5820{hash} 82038101 8109 8105 8107")),
        (9, format!("8101 8105 820782065820{hash} 8109 810b 8103 8100")),
    ];
    messages.extend(WORLD.txs.iter().map(|tx| (6, submit(tx))));
    let framed = |(protocol, text): (u16, String)| {
        socket::frames(protocol, &hex::decode(text.replace(' ', "")).unwrap())
    };
    [
        ("requests", messages.into_iter().map(framed).collect()),
        ("queries", queries.map(|query| hex::decode(query).unwrap()).collect()),
    ]
}
