//! The node socket of a live node, through pallas-network's client and by hand.

mod limits;
mod pallas;
mod queries;

use std::{collections::BTreeMap, fs, path::Path};

use pallas_network::{facades::NodeClient, miniprotocols::localstate::queries_v16 as ask};
use reparo_files::socket::SocketPlace;
use reparo_ledger::{Output, OutputRef};
use reparo_primitives::{Hash32, cbor::Reader};
use reparo_tests::devnet::{Devnet, LoneNode};
use rustix::process::Signal;
use serde_json::Value;

use super::PATIENCE;

const MAGIC: u64 = 42;
const CONWAY: u16 = 6;

fn with_client<T>(socket: &Path, work: impl AsyncFnOnce(&mut NodeClient) -> T) -> T {
    let session = async {
        let mut client = NodeClient::connect(socket, MAGIC).await.unwrap();
        let outcome = work(&mut client).await;
        client.abort().await;
        outcome
    };
    let runtime = tokio::runtime::Runtime::new().unwrap();
    runtime
        .block_on(async { tokio::time::timeout(PATIENCE, session).await })
        .expect("the node keeps answering")
}

/// A ledger query's result as the node wrote it.
async fn raw_result(client: &mut NodeClient, query: ask::BlockQuery) -> Vec<u8> {
    let request = ask::Request::LedgerQuery(ask::LedgerQuery::BlockQuery(CONWAY, query));
    let (result,): (pallas_codec::utils::AnyCbor,) = client.statequery().query(request).await.unwrap();
    result.unwrap()
}

async fn acquired_outputs(client: &mut NodeClient, query: ask::BlockQuery) -> BTreeMap<OutputRef, Output> {
    let (result, mut outputs) = (raw_result(client, query).await, BTreeMap::new());
    let entry = |r: &mut Reader<'_>| {
        OutputRef::read(r).and_then(|at| Output::read(r).map(|output| _ = outputs.insert(at, output)))
    };
    Reader::new(&result).entries(entry).unwrap();
    outputs
}

/// Every unspent output at the tip of the node with this data folder.
pub fn outputs(data: &Path) -> BTreeMap<OutputRef, Output> {
    with_client(&SocketPlace::of(data).path, async |client| {
        client.statequery().acquire(None).await.unwrap();
        acquired_outputs(client, ask::BlockQuery::GetUTxOWhole).await
    })
}

/// The answer to query 12 at that node's tip.
pub fn ledger_state(data: &Path) -> Vec<u8> {
    with_client(&SocketPlace::of(data).path, async |client| {
        client.statequery().acquire(None).await.unwrap();
        raw_result(client, ask::BlockQuery::DebugNewEpochState).await
    })
}

#[test]
fn a_devnet_in_a_deep_folder_names_its_socket_and_a_node_configuration() {
    let home = tempfile::Builder::new().prefix(&"deep".repeat(30)).tempdir().unwrap();
    let mut devnet = Devnet::up_in(home, &["--profile", "fast"]);
    let node = devnet.summary().nodes.remove(0);
    let data = devnet.folder().join(&node.data);
    assert!(node.socket.is_absolute() && !node.socket.starts_with(devnet.home()));
    assert!(!outputs(&data).is_empty());

    let path = devnet.folder().join(&node.node_config);
    let config: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    let genesis = ["Byron", "Shelley", "Alonzo", "Conway"].map(|era| {
        let bytes =
            fs::read(path.with_file_name("").join(config[format!("{era}GenesisFile")].as_str().unwrap()))
                .unwrap();
        assert_eq!(config[format!("{era}GenesisHash")], Hash32::of(&bytes).to_string());
        serde_json::from_slice::<Value>(&bytes).unwrap()
    });
    assert_eq!(genesis[0]["protocolConsts"]["protocolMagic"], genesis[1]["networkMagic"]);
    assert_eq!(genesis[0]["protocolConsts"]["k"], genesis[1]["securityParam"]);
    assert_eq!(genesis[0]["startTime"], devnet.summary().slot_config.zero_time / 1000);

    // A killed node leaves its socket, which the next takes over. A stopped one leaves nothing.
    devnet.launcher.stop(Signal::INT);
    let config = devnet.folder().join(&node.config);
    let mut killed = LoneNode::run(&config);
    killed.api.status();
    killed.process.stop(Signal::KILL);
    assert!(node.socket.exists());
    let mut again = LoneNode::run(&config);
    again.api.status();
    assert!(!outputs(&data).is_empty());
    again.process.stop(Signal::TERM);
    assert!(!node.socket.parent().unwrap().exists());
}
