//! Follows a node through chain-sync, across its restarts, and remembers what it announced.

use std::{
    collections::{BTreeMap, BTreeSet},
    io,
    sync::{Arc, Mutex, Weak},
    thread,
    time::Duration,
};

use reparo_consensus::Header;
use reparo_primitives::{Hash32, PoolId, Slot};
use reparo_tests::process::wait_for;
use reparo_wire::{Point, n2n::ChainSync};

use crate::wire::raw::RawPeer;

/// Far more than any rollback, and than the blocks that a node could miss while we reconnect.
const LANDMARKS: usize = 64;

#[derive(Default)]
struct Record {
    connected: bool,
    chain: Vec<Header>,
    signed: BTreeMap<(PoolId, Slot), BTreeSet<Hash32>>,
}

/// It hangs up once it is dropped.
pub struct Witness(Arc<Mutex<Record>>);

impl Witness {
    pub fn follow(address: String) -> Self {
        let record = Arc::new(Mutex::new(Record::default()));
        let shared = Arc::downgrade(&record);
        thread::spawn(move || {
            while note(&shared, |record| record.connected = false).is_ok() {
                let _ = listen(&address, &shared);
                let _ = note(&shared, |record| record.connected = false);
                thread::sleep(Duration::from_millis(20));
            }
        });
        Self(record)
    }

    /// The chain that a dead node had announced, once its last words are in.
    pub fn last_announced(&self) -> Vec<Header> {
        wait_for("the connection to end", || {
            let record = self.0.lock().unwrap();
            (!record.connected).then(|| record.chain.clone())
        })
    }

    /// Every header that was ever announced, by its pool and slot.
    pub fn signed(&self) -> BTreeMap<(PoolId, Slot), BTreeSet<Hash32>> {
        self.0.lock().unwrap().signed.clone()
    }
}

fn note<T>(record: &Weak<Mutex<Record>>, change: impl FnOnce(&mut Record) -> T) -> io::Result<T> {
    let record = record.upgrade().ok_or(io::ErrorKind::Interrupted)?;
    Ok(change(&mut record.lock().unwrap()))
}

fn listen(address: &str, record: &Weak<Mutex<Record>>) -> io::Result<()> {
    let mut peer = RawPeer::connect(address)?;
    let landmarks = note(record, |record| {
        record.connected = true;
        record.chain.iter().rev().take(LANDMARKS).map(Point::of).chain([Point::Origin]).collect()
    })?;
    peer.send(ChainSync::FindIntersect(landmarks))?;
    loop {
        match peer.next_reply()? {
            ChainSync::AwaitReply => continue,
            ChainSync::RollBackward { point, .. } => note(record, |record| {
                let kept = record.chain.iter().rposition(|header| Point::of(header) == point);
                record.chain.truncate(kept.map_or(0, |last| last + 1));
            })?,
            ChainSync::RollForward { header, .. } => note(record, |record| {
                let header = Header::decode(&header).unwrap();
                record.signed.entry((header.pool_id(), header.slot())).or_default().insert(header.hash());
                record.chain.push(header);
            })?,
            _ => {}
        }
        peer.send(ChainSync::RequestNext)?;
    }
}
