//! An indexer that only follows Ogmios agrees with every other dialect, whatever the repairs and forks.

use std::collections::{BTreeMap, BTreeSet};

use reparo_governance::Vote;
use reparo_ledger::{Output, OutputRef};
use reparo_primitives::{Epoch, Slot};
use reparo_tests::{devnet::LoneNode, process::wait_until, workbench::Workbench};
use serde_json::{Value, json};

use super::{
    History, Served,
    clients::{Ogmios, list},
    relay,
};
use crate::{
    faults::stage::{HARMLESS, SECRET, Stage},
    wire::socket,
};

/// By `txid#index`: the address, and each unit's quantity.
type Outputs = BTreeMap<String, (String, BTreeMap<String, u64>)>;

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

fn key(tx: &Value, index: &Value) -> String {
    format!("{}#{index}", text(tx))
}

fn quantities(held: &Value) -> impl Iterator<Item = (&String, u64)> {
    held.as_object().unwrap().iter().map(|(name, quantity)| (name, quantity.as_u64().unwrap()))
}

fn from_ogmios(output: &Value) -> (String, BTreeMap<String, u64>) {
    let units = output["value"].as_object().unwrap().iter().flat_map(|(policy, held)| {
        let policy = if policy == "ada" { "" } else { policy };
        quantities(held).map(move |(name, quantity)| (format!("{policy}{name}"), quantity))
    });
    (text(&output["address"]), units.collect())
}

fn from_ledger<'a>(outputs: impl Iterator<Item = (&'a OutputRef, &'a Output)>) -> Outputs {
    let row = |(at, output): (&OutputRef, &Output)| {
        let value = output.value();
        let assets = value.assets().iter().map(|(asset, quantity)| (asset.to_string(), *quantity));
        let units = assets.chain([("lovelace".into(), value.lovelace.0)]).collect();
        (at.to_string(), (output.address().to_string(), units))
    };
    outputs.map(row).collect()
}

struct Indexer {
    session: Ogmios,
    /// The outputs after each block, from the origin on.
    states: Vec<(Value, Outputs)>,
    /// Of each transaction that nobody signed, on the chain so far: its block's place in `states`, and its id.
    settlements: Vec<(usize, Value)>,
    /// All that it was sent.
    heard: String,
}

impl Indexer {
    fn new(mut session: Ogmios) -> Self {
        session.result("acquireLedgerState", json!({ "point": "origin" }));
        let genesis = session.state("utxo", json!({}));
        let genesis = list(&genesis)
            .iter()
            .map(|row| (key(&row["transaction"]["id"], &row["index"]), from_ogmios(row)));
        Self {
            session,
            states: vec![(json!("origin"), genesis.collect())],
            settlements: Vec::new(),
            heard: String::new(),
        }
    }

    fn follow(&mut self, bench: &Workbench) -> &Outputs {
        while self.states.last().unwrap().0 != json!(bench.tip().tip_hash()) {
            let step = self.session.result("nextBlock", json!({}));
            self.heard += &step.to_string();
            if step["direction"] == "forward" {
                self.apply(&step["block"]);
            } else {
                let to = step["point"].get("id").unwrap_or(&step["point"]);
                let place = self.states.iter().position(|(id, _)| id == to).unwrap();
                self.states.truncate(place + 1);
                self.settlements.retain(|(block, _)| *block <= place);
            }
        }
        &self.states.last().unwrap().1
    }

    fn apply(&mut self, block: &Value) {
        let mut outputs = self.states.last().unwrap().1.clone();
        for tx in list(&block["transactions"]) {
            for input in list(&tx["inputs"]) {
                outputs.remove(&key(&input["transaction"]["id"], &input["index"])).expect("it was unspent");
            }
            let made = list(&tx["outputs"]).iter().enumerate();
            outputs.extend(made.map(|(index, output)| (key(&tx["id"], &json!(index)), from_ogmios(output))));
            if tx["signatories"] == json!([]) {
                self.settlements.push((self.states.len(), tx["id"].clone()));
            }
        }
        self.states.push((block["id"].clone(), outputs));
    }
}

fn of_kupo(served: &Served) -> Outputs {
    let rows = served.kupo.get("/matches?unspent");
    let row = |row: &Value| {
        let assets =
            quantities(&row["value"]["assets"]).map(|(unit, quantity)| (unit.replace('.', ""), quantity));
        let units = assets.chain([("lovelace".into(), row["value"]["coins"].as_u64().unwrap())]).collect();
        (key(&row["transaction_id"], &row["output_index"]), (text(&row["address"]), units))
    };
    list(&rows).iter().map(row).collect()
}

/// Blockfrost is asked for every address that any branch has paid.
fn of_blockfrost(served: &Served, addresses: &BTreeSet<String>) -> Outputs {
    let pages = addresses
        .iter()
        .filter_map(|address| served.node.api.find(&format!("/api/v0/addresses/{address}/utxos")));
    let row = |row: &Value| {
        let units = list(&row["amount"])
            .iter()
            .map(|held| (text(&held["unit"]), text(&held["quantity"]).parse().unwrap()));
        (key(&row["tx_hash"], &row["output_index"]), (text(&row["address"]), units.collect()))
    };
    pages.flat_map(|page| list(&page).iter().map(row).collect::<Vec<_>>()).collect()
}

#[test]
fn all_dialects_agree_across_a_repair_and_a_fork_that_undoes_it() {
    let mut base = History::new().bench;
    base.forge_until(Slot(570), Vote::Abstain);
    let owner = base.wallet("pool1-owner").address.clone();
    // One branch enacts the repairs and spends what they made. A longer one ends before the boundary.
    let (mut repaired, mut longer) = (base.clone(), base.clone());
    repaired.enter(3);
    let funds = repaired.outputs_at(&owner);
    repaired.include(
        &repaired.tx("pool1-owner", |tx| funds.into_iter().fold(tx, |tx, (at, output)| tx.input(at, output))),
    );
    longer.forge_until(Slot(599), Vote::Abstain);
    assert!(longer.tip().len() > repaired.tip().len() && longer.tip().epoch() == Epoch(2));
    // It then enacts them in another block, and goes on until the redaction is final.
    let mut again = longer.clone();
    again.slot = repaired.slot;
    (0..=again.rules.praos.k + 1).for_each(|_| again.forge(Vote::Abstain, &[]));

    let stage = Stage::new(&base);
    let config = relay(&stage, "watched", &repaired, &[]);
    let served = Served::run(&config);
    let (mut indexer, mut addresses, mut settlements) =
        (Indexer::new(served.session()), BTreeSet::new(), Vec::new());
    for (name, bench) in [(None, &repaired), (Some("longer"), &longer), (Some("again"), &again)] {
        let _peer = name
            .map(|name| LoneNode::run(&relay(&stage, name, bench, std::slice::from_ref(&served.node.n2n))));
        let indexed = indexer.follow(bench).clone();
        addresses.extend(indexed.values().map(|(address, _)| address.clone()));
        let expected = from_ledger(bench.tip().ledger().outputs());
        assert_eq!(indexed, expected);
        assert_eq!(of_kupo(&served), expected);
        assert_eq!(of_blockfrost(&served, &addresses), expected);
        let of_socket = socket::outputs(&config.with_file_name("data"));
        assert_eq!(from_ledger(of_socket.iter()), expected);
        settlements.push(
            indexer.settlements.iter().map(|(place, id)| (*place as u64, id.clone())).collect::<Vec<_>>(),
        );
    }
    // Both are in the first block of epoch 3, under the same ids on either branch.
    let ids: Vec<Value> = settlements[0].iter().map(|(_, id)| id.clone()).collect();
    let after =
        |bench: &Workbench| ids.iter().map(|id| (bench.tip().len() + 1, id.clone())).collect::<Vec<_>>();
    assert_eq!((ids.len(), settlements), (2, vec![after(&base), Vec::new(), after(&longer)]));
    let seized = served.kupo.get(&format!("/matches/{}", base.wallet("user2").address));
    assert!(
        list(&seized).iter().all(|row| ids.contains(&row["spent_at"]["transaction_id"]))
            && seized[0].is_object()
    );

    assert!(indexer.heard.contains(SECRET));
    wait_until("the erasure", || {
        let mut fresh = Indexer::new(served.session());
        fresh.follow(&again);
        let slots =
            again.links.iter().filter(|link| !link.applied.txs.is_empty()).map(|link| link.header().slot());
        let metadata: String =
            slots.map(|slot| served.kupo.get(&format!("/metadata/{slot}")).to_string()).collect();
        assert!(fresh.heard.contains(HARMLESS) && metadata.contains(HARMLESS));
        let all = fresh.heard + &metadata;
        !all.contains(SECRET) && !all.contains(&hex::encode(SECRET))
    });
}
