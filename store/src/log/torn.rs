//! Tells a write that a crash cut short from damage. In both, a record runs past the end of its file.
//!
//! The checksum cannot tell, as it needs the whole record. But a block and a tombstone are CBOR, which gives
//! their lengths a second time, and a cut leaves every byte before it as it was meant to be.

use reparo_primitives::cbor::Reader;

use super::record::{HEIGHT, Header, RECORD_HEADER_LEN, TOMBSTONE_LEN};

/// Whether `tail`, the rest of a file, is the start of a record for `height` and nothing else.
pub fn is_torn(tail: &[u8], height: u64) -> bool {
    let is_next = tail.iter().skip(HEIGHT).zip(height.to_le_bytes()).all(|(found, due)| *found == due);
    let is_cut = |(header, payload): (&[u8; RECORD_HEADER_LEN], &[u8])| is_cut(Header(*header), payload);
    is_next && tail.split_first_chunk().is_none_or(is_cut) && !holds_record(tail, height + 1)
}

fn is_cut(mut header: Header, payload: &[u8]) -> bool {
    let (mut reader, block_len) = (Reader::new(payload), header.block_len());
    match reader.raw() {
        Err(cause) => cause.truncated && payload.len() < block_len,
        Ok(block) => {
            header.0[TOMBSTONE_LEN..].fill(0);
            let had_no_tombstone = header.vouches_for(block);
            block.len() == block_len && !had_no_tombstone && reader.raw().is_err_and(|cause| cause.truncated)
        }
    }
}

/// A whole record after the broken one shows that the write went on.
fn holds_record(tail: &[u8], height: u64) -> bool {
    (1..tail.len()).filter_map(|at| tail[at..].split_first_chunk()).any(|(header, rest)| {
        let header = Header(*header);
        header.height() == height
            && rest.get(..header.payload_len()).is_some_and(|payload| header.vouches_for(payload))
    })
}
