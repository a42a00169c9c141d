//! Reads the recorded stretch of the preview network. The header benchmark compiles this file too.

use std::{collections::BTreeMap, fs, path::Path, str::FromStr};

use reparo_consensus::{Nonce, Nonces, Params, PoolStake, PraosState, Tip};
use reparo_primitives::{Epoch, Lovelace, PoolId, Slot, cbor::Reader};
use serde_json::Value;

pub fn json(path: &Path) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

pub fn number(value: &Value) -> u64 {
    value.as_u64().unwrap()
}

pub fn parse<T: FromStr<Err: std::fmt::Debug>>(value: &Value) -> T {
    value.as_str().unwrap().parse().unwrap()
}

pub fn nonce(value: &Value) -> Nonce {
    Nonce(Some(parse(value)))
}

pub fn tip(value: &Value) -> Tip {
    let (height, slot) = (number(&value["tipBlockNo"]), Slot(number(&value["tipSlot"])));
    Tip { height, slot, hash: parse(&value["tipHash"]) }
}

/// The blocks in a run of `[era, block]` items.
pub fn unwrap_blocks(bytes: &[u8]) -> Vec<Vec<u8>> {
    let (mut reader, mut blocks) = (Reader::new(bytes), Vec::new());
    while !reader.rest().is_empty() {
        blocks.push(reader.record("an item", 2, |r| r.u64().and_then(|_| r.raw())).unwrap().to_vec());
    }
    blocks
}

fn by_pool<T>(object: &Value, read: impl Fn(&Value) -> T) -> BTreeMap<PoolId, T> {
    object.as_object().unwrap().iter().map(|(pool, value)| (pool.parse().unwrap(), read(value))).collect()
}

pub struct Preview {
    pub params: Params,
    pub start: PraosState,
    /// Each epoch's recorded nonce and electing stake.
    pub epochs: BTreeMap<Epoch, (Nonce, BTreeMap<PoolId, PoolStake>)>,
    pub blocks: Vec<Vec<u8>>,
    /// What the state must be after the last block.
    pub end: Value,
}

impl Preview {
    pub fn load(folder: &Path) -> Self {
        let context = json(&folder.join("context.json"));
        let [k, epoch_length, kes_period, evolutions] =
            ["securityParam", "epochLength", "slotsPerKESPeriod", "maxKESEvolutions"]
                .map(|key| number(&context[key]));
        let mut params =
            Params::new(k, parse(&context["activeSlotsCoeff"]), epoch_length, kes_period, evolutions)
                .unwrap();
        params.nonce_window = number(&context["nonceFreezeWindowSlots"]);

        let epochs = context["epochs"].as_object().unwrap().iter();
        let epochs = epochs
            .map(|(epoch, at)| (epoch.parse().unwrap(), (nonce(&at["epochNonce"]), stake(at))))
            .collect();
        let mut chunks: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
        chunks.retain(|path| path.extension().is_some_and(|extension| extension == "chunk"));
        chunks.sort();
        let blocks = chunks.iter().flat_map(|path| unwrap_blocks(&fs::read(path).unwrap())).collect();
        Self { params, start: state(&context["start"]), epochs, blocks, end: context["end"].clone() }
    }
}

fn stake(epoch: &Value) -> BTreeMap<PoolId, PoolStake> {
    by_pool(&epoch["pools"], |pool| PoolStake {
        stake: Lovelace(number(&pool["stake"])),
        total: Lovelace(number(&epoch["totalActiveStake"])),
        vrf_key_hash: parse(&pool["vrfKeyHash"]),
    })
}

fn state(start: &Value) -> PraosState {
    let nonces = Nonces {
        epoch: nonce(&start["epochNonce"]),
        evolving: nonce(&start["evolvingNonce"]),
        candidate: nonce(&start["candidateNonce"]),
        last_parent: nonce(&start["labNonce"]),
        last_epoch_parent: nonce(&start["lastEpochBlockNonce"]),
    };
    let counters = by_pool(&start["opcertCounters"], number);
    PraosState::from_parts(Some(tip(start)), Epoch(number(&start["epoch"])), nonces, counters)
}
