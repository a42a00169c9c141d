//! What the parameters in force ask of a block as a whole (`Cardano/Ledger/Chain.hs`).

use reparo_consensus::{Header, HeaderError};
use reparo_ledger::ProtocolParams;

/// The last major protocol version whose rules we know.
pub const LATEST_PROTOCOL: u64 = 11;
/// These two bound a message from a peer, whatever the parameters allow.
pub const MAX_HEADER_BYTES: u64 = 65_000;
pub const MAX_BODY_BYTES: u64 = 16 << 20;

/// The bytes of a block on the wire.
pub fn block_bytes(header: u64, body: u64) -> usize {
    const WRAPPING: u64 = 16;
    header.min(MAX_HEADER_BYTES).saturating_add(body.min(MAX_BODY_BYTES)).saturating_add(WRAPPING) as usize
}

pub(super) fn check_sizes(params: &ProtocolParams, header: &Header) -> Result<(), HeaderError> {
    match (header.bytes().len() as u64, u64::from(header.body().body_size)) {
        (size, _) if size > params.max_block_header_size => {
            Err(HeaderError::HeaderTooLarge { size, limit: params.max_block_header_size })
        }
        (_, size) if size > params.max_block_body_size => {
            Err(HeaderError::BodyTooLarge { size, limit: params.max_block_body_size })
        }
        _ => Ok(()),
    }
}
