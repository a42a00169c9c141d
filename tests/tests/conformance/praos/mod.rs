//! Header validation against real chains and other implementations' vectors.

mod chains;
mod crypto;
pub mod data;
mod headers;
mod selection;

use std::{
    fs,
    path::{Path, PathBuf},
};

use reparo_consensus::{Header, Nonce, Nonces, Params, PraosState, Tip};
use reparo_ledger::BlockBody;
use reparo_primitives::{Slot, cbor};
use reparo_tests::vectors;

/// Mainnet and preprod. Their epochs do not start at multiples of the length, because of Byron.
fn public_params() -> Params {
    Params::new(2_160, "1/20".parse().unwrap(), 432_000, 129_600, 62).unwrap()
}

/// The files under `folder` whose names end in `suffix`, in order.
pub fn files(folder: &Path, suffix: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> =
        entries.flat_map(|path| if path.is_dir() { files(&path, suffix) } else { vec![path] }).collect();
    paths.retain(|path| path.to_string_lossy().ends_with(suffix));
    paths.sort();
    paths
}

/// Prints how many cases ran, and fails if any went missing.
pub fn tally(what: &str, ran: usize, expected: usize) {
    vectors::report(&format!("{what}: {ran}"));
    assert_eq!(ran, expected, "{what}");
}

/// A state that `header` extends, for a header that comes without its chain.
fn state_before(params: &Params, header: &Header, nonce: Nonce, counter: Option<u64>) -> PraosState {
    let tip = |hash| Tip { height: header.height() - 1, slot: Slot(header.slot().0 - 1), hash };
    let counters = counter.map(|counter| (header.pool_id(), counter)).into_iter().collect();
    let epoch = params.epoch_length.epoch_of(header.slot());
    PraosState::from_parts(header.previous().map(tip), epoch, Nonces::genesis(nonce), counters)
}

fn split_block(block: &[u8]) -> (Header, BlockBody<'_>) {
    cbor::decode_all(block, |r| r.record("a block", 5, |r| Ok((Header::read(r)?, BlockBody::read(r)?))))
        .unwrap()
}

fn body_matches(header: &Header, body: &BlockBody<'_>) -> bool {
    (body.hash(), body.size()) == (header.body().body_hash, header.body().body_size.into())
}
