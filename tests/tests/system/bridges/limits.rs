//! Each limit refuses the client that passes it. The others are served, and the node stays small.

use std::{
    io::{ErrorKind, Write},
    net::TcpStream,
    time::Duration,
};

use reparo_governance::Vote;
use reparo_ledger::{AuxData, Metadatum, NativeScript, Output, VerifiedTx};
use reparo_primitives::{Lovelace, Slot, cbor::MAX_DEPTH};
use reparo_tests::{
    process::{wait_for, wait_until},
    vectors::report,
    workbench::Workbench,
};
use serde_json::{Value, json};
use tungstenite::{Message, protocol::frame::coding::CloseCode};

use super::{
    Served,
    clients::{Ogmios, PATIENCE, list, request},
};
use crate::{
    faults::{
        probe,
        stage::{Stage, bench_at},
    },
    wire::raw::await_close,
};

const MAX_SESSIONS: usize = 128;
const MAX_CONNECTIONS: usize = 256;
/// The clients that do not read ask for gigabytes.
const MAX_GROWTH_MIB: u64 = 40;
const OUTPUTS: usize = 2_000;

/// Writes `unit` again and again, until the node has taken nothing for a second.
fn flood(mut stream: &TcpStream, unit: &[u8]) {
    let batch = unit.repeat(100);
    stream.set_write_timeout(Some(Duration::from_secs(1))).unwrap();
    let stalled = (0..(256 << 20) / batch.len()).find_map(|_| stream.write_all(&batch).err());
    assert_eq!(stalled.expect("the node stops reading").kind(), ErrorKind::WouldBlock);
}

/// A session that asks without end and never reads.
fn deaf_session(served: &Served, method: &str) -> Ogmios {
    let (session, text) = (served.session(), request(method, json!({}), json!(1)));
    // One text frame, with a mask of zeros.
    flood(session.0.get_ref(), &[&[0x81, 0x80 | text.len() as u8, 0, 0, 0, 0], text.as_bytes()].concat());
    session
}

fn active_sessions(served: &Served) -> Value {
    served.ogmios.ask("GET", "/health", &[], "").body()["metrics"]["activeConnections"].clone()
}

fn refuses_large_messages(served: &Served) {
    let mut session = served.session();
    // The head of a frame of 2 MiB.
    session.0.get_mut().write_all(&[0x81, 0xff, 0, 0, 0, 0, 0, 0x20, 0, 0, 0, 0, 0, 0]).unwrap();
    assert!(matches!(session.0.read(), Ok(Message::Close(Some(close))) if close.code == CloseCode::Size));

    // Nor may small frames add up to more.
    let session = served.session();
    let frame = |kind: u8| [&[kind, 0xfe, 0xff, 0xff, 0, 0, 0, 0][..], &[b' '; 0xffff]].concat();
    let mut stream = session.0.get_ref();
    stream.write_all(&frame(1)).unwrap();
    assert!((0..1_000).any(|_| stream.write_all(&frame(0)).is_err()));

    for (address, line) in [(served.ogmios.address, "POST /"), (served.kupo.address, "PUT /patterns")] {
        let mut stream = TcpStream::connect(address).unwrap();
        let head = format!("{line} HTTP/1.1\r\nhost: localhost\r\ncontent-length: {}\r\n\r\n", 64 << 20);
        let _ = stream.write_all(&[head.as_bytes(), &vec![b' '; 64 << 20]].concat());
        assert!(await_close(&mut stream).starts_with(b"HTTP/1.1 413"));
    }
    let deep = format!(
        r#"{{"jsonrpc":"2.0","method":"evaluateTransaction","params":{{"additionalUtxo":[{{"script":{{"json":{}0{}}}}}]}}}}"#,
        "[".repeat(100_000),
        "]".repeat(100_000)
    );
    assert_eq!(served.ogmios.ask("POST", "/", &[], &deep).body()["error"]["code"], -32602);
}

/// The ledger allows 256 levels.
fn deepest_tx(bench: &Workbench) -> VerifiedTx {
    let levels = 1..MAX_DEPTH - 1;
    let datum = levels.clone().fold(Metadatum::Text("deep".into()), |inner, _| {
        Metadatum::Map(vec![(Metadatum::Text("k".into()), inner)])
    });
    let script = levels.fold(NativeScript::InvalidBefore(Slot(1)), |inner, _| NativeScript::All(vec![inner]));
    let (to, value) = (&bench.wallet("user3").address, Lovelace::ada(20).into());
    let output = Output::from_parts(to, &value, None, Some(&script.into())).unwrap();
    bench.tx("user3", |tx| tx.output(output).metadata(AuxData::new([(1, datum)].into())))
}

/// As text, since these answers nest deeper than the tests' JSON parser goes.
fn spells_what_is_deep_but_allowed(served: &Served, slot: Slot) {
    let mut session = served.session();
    let steps = [(); 2].map(|()| {
        session.send(request("nextBlock", json!({}), json!(1)));
        session.0.read().unwrap().into_text().unwrap()
    });
    assert!(steps[1].contains(r#"{"k":"deep"}"#) && steps[1].contains(r#""clause":"after""#));
    assert!(served.kupo.get(&format!("/metadata/{slot}")).as_str().unwrap().contains(r#"{"string":"deep"}"#));
}

fn refuses_connections_past_the_limits(served: &Served) {
    wait_until("the earlier sessions to end", || active_sessions(served) == 0);
    let sessions: Vec<Ogmios> = (0..MAX_SESSIONS).map(|_| served.session()).collect();
    assert!(Ogmios::connect(served.ogmios.address, None).is_err_and(|refusal| refusal.contains("503")));
    assert!(served.ogmios.call("queryNetwork/tip", json!({}))["result"].is_object());
    drop(sessions);
    wait_for("a place", || Ogmios::connect(served.ogmios.address, None).ok());

    for address in [served.ogmios.address, served.kupo.address] {
        let connect = || TcpStream::connect(address).unwrap();
        let mut held: Vec<TcpStream> = (0..MAX_CONNECTIONS).map(|_| connect()).collect();
        // An idle connection from earlier may end meanwhile, and free its place.
        assert!((0..3).any(|_| {
            held.push(connect());
            let mut late = connect();
            let _ = late.write_all(b"GET /health HTTP/1.0\r\n\r\n");
            await_close(&mut late).is_empty()
        }));
        served.node.api.status();
    }
}

#[test]
fn no_client_of_ogmios_or_kupo_can_stall_or_swell_a_node() {
    let mut bench = bench_at(100, &[1]);
    bench.include(&deepest_tx(&bench));
    let coin = Output::new(&bench.wallet("user2").address, Lovelace::ada(2));
    for _ in 0..OUTPUTS / 200 {
        bench.include(&bench.tx("user1", |tx| (0..200).fold(tx, |tx, _| tx.output(coin.clone()))));
    }
    bench.forge_until(Slot(100), Vote::Abstain);
    let stage = Stage::new(&bench);
    let served = Served::run(&stage.config(0));
    served.grow(1);
    let peak = || probe::memory_mib(served.node.process.0.id(), "VmHWM");
    let before = peak();

    spells_what_is_deep_but_allowed(&served, bench.links[0].header().slot());
    refuses_large_messages(&served);
    let deaf =
        ["queryLedgerState/utxo", "queryLedgerState/protocolParameters", "nextBlock", "acquireMempool"]
            .map(|method| deaf_session(&served, method));
    let deaf_to_kupo = TcpStream::connect(served.kupo.address).unwrap();
    flood(&deaf_to_kupo, b"GET /matches HTTP/1.1\r\nhost: localhost\r\n\r\n");

    // These answers come in many pieces.
    let (address, mut session) = (coin.address(), served.session());
    assert_eq!(list(&served.kupo.get(&format!("/matches/{address}?unspent"))).len(), OUTPUTS + 1);
    assert_eq!(list(&session.state("utxo", json!({ "addresses": [address] }))).len(), OUTPUTS + 1);
    served.grow(2);
    drop(session);

    // The two whose answers are large enough to fill their sockets are closed after 30 seconds.
    for session in &deaf[..2] {
        let mut stream = session.0.get_ref();
        stream.set_write_timeout(Some(PATIENCE)).unwrap();
        assert_ne!(stream.write_all(&vec![0; 64 << 20]).unwrap_err().kind(), ErrorKind::WouldBlock);
    }
    drop((deaf, deaf_to_kupo));
    refuses_connections_past_the_limits(&served);

    served.grow(2);
    report(&format!("Ogmios and Kupo limits: peak memory went from {before} to {} MiB", peak()));
    assert!(peak() <= before + MAX_GROWTH_MIB);
    assert!(!probe::log(stage.config(0).parent().unwrap()).contains("panicked"));
}
