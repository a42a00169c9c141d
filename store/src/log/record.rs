//! The bytes of a block file. Integers are little-endian.
//!
//! ```text
//! file   = "REPARO" version:u16 record*
//! record = crc32:u32 height:u64 slot:u64 hash:32 block_len:u32 tombstone_len:u32 block tombstone
//! ```
//!
//! The checksum covers the rest of its record.

use std::io::{self, Read};

use reparo_chain::storage::StoredBlock;
use reparo_primitives::{Hash, Slot};

pub const FILE_HEADER: &[u8; 8] = b"REPARO\x01\x00";
pub const RECORD_HEADER_LEN: usize = 60;
// Where the fields of a record's header begin.
pub const HEIGHT: usize = 4;
const SLOT: usize = 12;
const HASH: usize = 20;
const BLOCK_LEN: usize = 52;
pub const TOMBSTONE_LEN: usize = 56;

/// What stands at a position in a block file.
pub enum Next {
    Block(StoredBlock),
    End,
    /// The file stops inside a record, after these bytes of it.
    Short(Vec<u8>),
    Corrupt,
}

pub struct Header(pub [u8; RECORD_HEADER_LEN]);

impl Header {
    fn field<const N: usize>(&self, at: usize) -> [u8; N] {
        std::array::from_fn(|i| self.0[at + i])
    }

    pub fn height(&self) -> u64 {
        u64::from_le_bytes(self.field(HEIGHT))
    }

    pub fn block_len(&self) -> usize {
        u32::from_le_bytes(self.field(BLOCK_LEN)) as usize
    }

    pub fn payload_len(&self) -> usize {
        self.block_len() + u32::from_le_bytes(self.field(TOMBSTONE_LEN)) as usize
    }

    pub fn vouches_for(&self, payload: &[u8]) -> bool {
        let mut checksum = crc32fast::Hasher::new();
        checksum.update(&self.0[HEIGHT..]);
        checksum.update(payload);
        checksum.finalize() == u32::from_le_bytes(self.field(0))
    }
}

pub fn record_len(block: &StoredBlock) -> u64 {
    (RECORD_HEADER_LEN + block.cbor.len() + tombstone_bytes(block).len()) as u64
}

fn tombstone_bytes(block: &StoredBlock) -> &[u8] {
    block.tombstone.as_deref().unwrap_or_default()
}

pub fn write_record(block: &StoredBlock, out: &mut Vec<u8>) {
    let start = out.len();
    out.extend([0; 4]);
    out.extend(block.height.to_le_bytes());
    out.extend(block.slot.0.to_le_bytes());
    out.extend(block.hash.0);
    out.extend((block.cbor.len() as u32).to_le_bytes());
    out.extend((tombstone_bytes(block).len() as u32).to_le_bytes());
    out.extend_from_slice(&block.cbor);
    out.extend_from_slice(tombstone_bytes(block));
    let checksum = crc32fast::hash(&out[start + 4..]);
    out[start..start + 4].copy_from_slice(&checksum.to_le_bytes());
}

/// Reads up to `len` bytes. A damaged length costs no more memory than the file holds.
fn read_up_to(input: &mut impl Read, len: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(len.min(1 << 20));
    input.take(len as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Steps over the file header. `Some` is what to report instead of a first record.
pub fn read_file_header(input: &mut impl Read) -> io::Result<Option<Next>> {
    Ok(match read_up_to(input, FILE_HEADER.len())? {
        header if header == FILE_HEADER => None,
        header if FILE_HEADER.starts_with(&header) => Some(Next::Short(Vec::new())),
        _ => Some(Next::Corrupt),
    })
}

pub fn read_record(input: &mut impl Read) -> io::Result<Next> {
    let header = match read_up_to(input, RECORD_HEADER_LEN)?.try_into() {
        Ok(whole) => Header(whole),
        Err(part) if Vec::is_empty(&part) => return Ok(Next::End),
        Err(part) => return Ok(Next::Short(part)),
    };
    let payload = read_up_to(input, header.payload_len())?;
    if payload.len() < header.payload_len() {
        return Ok(Next::Short([&header.0[..], &payload].concat()));
    }
    if !header.vouches_for(&payload) {
        return Ok(Next::Corrupt);
    }
    let (cbor, tombstone) = payload.split_at(header.block_len());
    Ok(Next::Block(StoredBlock {
        height: header.height(),
        slot: Slot(u64::from_le_bytes(header.field(SLOT))),
        hash: Hash(header.field(HASH)),
        cbor: cbor.into(),
        tombstone: (!tombstone.is_empty()).then(|| tombstone.into()),
    }))
}
