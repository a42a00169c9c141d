//! Each limit of the HTTP port refuses the request that passes it, and the node carries on.

use std::{fs::File, io::Write, net::TcpStream, num::NonZeroUsize, process::Command};

use reparo_files::config::Listening;
use reparo_ledger::{AuxData, Datum, Language, Output, PlutusData, Script};
use reparo_primitives::{
    Lovelace,
    cbor::{self, MAX_DEPTH},
};
use reparo_tests::process::{Running, binary, wait_for, wait_until};

use super::{Target, raw::await_close};
use crate::faults::{
    probe,
    stage::{Stage, bench_at},
};

const MAX_CONNECTIONS: usize = 256;
const SUBMIT: &str =
    "POST /api/v0/tx/submit HTTP/1.1\r\nhost: localhost\r\ncontent-type: application/cbor\r\n";

impl Target {
    fn open(&self, sent: &[u8]) -> TcpStream {
        let mut stream = TcpStream::connect(self.node.api.url.trim_start_matches("http://")).unwrap();
        // It may be cut off part way.
        let _ = stream.write_all(sent);
        stream
    }

    #[track_caller]
    fn assert_submission(&self, tx: &[u8], status: u16, words: &str) {
        let (found, body) = self.node.api.submit(tx).expect("the node answers");
        assert!(found == status && body.to_string().contains(words), "{found}: {body}");
    }

    fn refuses_large_requests(&self) {
        let padding = vec![b'a'; 64 << 20];
        let body =
            [format!("{SUBMIT}content-length: {}\r\n\r\n", padding.len()).as_bytes(), &padding].concat();
        let header = [format!("{SUBMIT}x-padding: ").as_bytes(), &padding].concat();
        for (request, status) in [(body, "HTTP/1.1 413"), (header, "HTTP/1.1 431")] {
            let answer = await_close(&mut self.open(&request));
            assert!(answer.starts_with(status.as_bytes()), "{}", String::from_utf8_lossy(&answer));
        }
        let mut long = self.bench.tx("user1", |tx| tx).to_cbor();
        long.pop();
        long.extend(AuxData::message(&"a".repeat(500_000)).cbor());
        self.assert_submission(&long, 400, "MaxTxSize");
    }

    fn refuses_deep_nesting(&self) {
        let body = self.bench.tx("user1", |tx| tx).body_cbor().to_vec();
        let nest = |level: &str| level.repeat(4_000);
        for (witnesses, aux) in [
            (format!("a10181{}820180", nest("820181")), "f6".to_owned()),
            (format!("a10481{}00", nest("81")), "f6".to_owned()),
            ("a0".to_owned(), format!("a100{}00", nest("81"))),
        ] {
            let tx = hex::decode(format!("84{}{witnesses}f5{aux}", hex::encode(&body))).unwrap();
            self.assert_submission(&tx, 400, "nest more than");
        }
    }

    /// The deepest datum that is allowed, and a program that is 24,000 `delay`s around an error.
    fn takes_what_is_deep_but_allowed(&self) {
        let datum = (1..MAX_DEPTH).fold(PlutusData::integer(0), |inner, _| PlutusData::List(vec![inner]));
        let program = [&[1, 1, 0][..], &[0x11; 12_000], &[0x61]].concat();
        let script = Script::plutus(Language::PlutusV3, &cbor::encode(|w| _ = w.bytes(&program)));
        let (to, value) = (&self.bench.wallet("user2").address, Lovelace::ada(100).into());
        let output = Output::from_parts(to, &value, Some(&Datum::Inline(datum)), Some(&script)).unwrap();
        let tx = self.bench.tx("user2", |tx| tx.output(output));
        self.assert_submission(&tx.to_cbor(), 200, &tx.id().to_string());
        self.node.api.get(&format!("/api/v0/txs/{}/utxos", tx.id()));
    }

    /// The mempool has room for one of these, so a second is refused unless a block comes between them.
    fn refuses_transactions_until_the_mempool_has_room(&self) {
        let (mut bench, mut refusals) = (self.bench.clone(), 0);
        wait_until("a full mempool", || {
            let txs = [(); 3].map(|()| {
                let tx = bench.tx("user3", |tx| tx.metadata(AuxData::message(&"a".repeat(2_000))));
                bench.include(&tx);
                tx.to_cbor()
            });
            for tx in txs {
                wait_until("room", || match self.node.api.submit(&tx).unwrap() {
                    (200, _) => true,
                    (status, body) => {
                        assert!(
                            status == 425 && body.to_string().contains("MempoolFull"),
                            "{status}: {body}"
                        );
                        refusals += 1;
                        false
                    }
                });
            }
            refusals > 0
        });
    }

    fn closes_connections_past_the_limit(&self) {
        let held: Vec<TcpStream> = (0..MAX_CONNECTIONS).map(|_| self.open(SUBMIT.as_bytes())).collect();
        assert!(await_close(&mut self.open(b"GET /reparo/v1/status HTTP/1.0\r\n\r\n")).is_empty());
        drop(held);
        wait_for("an answer", || self.node.api.find("/reparo/v1/status"));
    }
}

#[test]
fn no_request_can_stall_or_swell_a_node() {
    let target = Target::start(|limits| limits.mempool_bytes = NonZeroUsize::new(1_000).unwrap());
    // These two are slow, and stay while the rest is tried.
    let mut in_headers = target.open(SUBMIT.as_bytes());
    let mut in_body = target.open(format!("{SUBMIT}content-length: 300\r\n\r\nabc").as_bytes());

    target.refuses_large_requests();
    target.refuses_deep_nesting();
    target.takes_what_is_deep_but_allowed();
    target.refuses_transactions_until_the_mempool_has_room();
    target.closes_connections_past_the_limit();

    await_close(&mut in_headers);
    assert!(await_close(&mut in_body).starts_with(b"HTTP/1.1 408"));
    target.assert_unharmed("HTTP limits");
}

/// Some systems start a process with fewer files than a node has connections.
#[test]
fn connections_cannot_take_the_files_that_the_store_needs() {
    let stage = Stage::new(&bench_at(0, &[1]));
    let config = stage.config(0);
    let home = config.parent().unwrap();
    let mut command = Command::new("sh");
    command.args(["-c", r#"ulimit -Sn 64 && exec "$0" run --config config.toml"#]).arg(binary());
    command.current_dir(home).stderr(File::create(home.join("node.log")).unwrap());
    let mut pool = Running::start(command);
    probe::await_log(home, "forged a block");

    let Listening { api, .. } =
        serde_json::from_reader(File::open(home.join("data").join(Listening::FILE)).unwrap()).unwrap();
    let _held: Vec<TcpStream> = (0..100).map(|_| TcpStream::connect(api).unwrap()).collect();
    let goal = probe::forged(&probe::log(home)).len() + 3;
    wait_until("more blocks", || {
        assert!(pool.0.try_wait().unwrap().is_none(), "{}", probe::log(home));
        probe::forged(&probe::log(home)).len() >= goal
    });
}
