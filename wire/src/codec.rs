//! What the mini-protocols' encodings share (the CDDL of ouroboros-network).
//!
//! Every message is `[label, field...]`, and the hard-fork combinator tags every payload with its era.
//! Payloads stay as bytes: judging them is the engine's job.

use reparo_chain::Bytes;
use reparo_primitives::cbor::{self, DecodeError, Reader, Writer};

use super::frame::{Channel, MiniProtocol, Role};

/// Conway's index among the eras.
pub const CONWAY: u8 = 6;
/// `[7, ` opens a Conway block: blocks count Byron twice, for its boundary blocks.
const CONWAY_BLOCK: [u8; 2] = [0x82, 7];
/// The tag of a byte string that holds CBOR.
pub const EMBEDDED: u64 = 24;
/// The most points, ids or transactions in one message. A tiny item takes far more room once decoded.
pub const MAX_LIST: usize = 2048;

pub type Decoded<T> = Result<T, DecodeError>;

/// The messages of one mini-protocol.
pub trait Grammar: Sized {
    const PROTOCOL: MiniProtocol;

    /// The only side that may send this message.
    fn sender(&self) -> Role;

    fn write<'w>(&self, w: &'w mut Writer) -> &'w mut Writer;

    /// Reads the fields that follow a label.
    fn read(r: &mut Reader<'_>, label: u64, fields: u64) -> Decoded<Self>;

    fn encode(&self) -> (Channel, Vec<u8>) {
        (Channel { protocol: Self::PROTOCOL, sender: self.sender() }, cbor::encode(|w| _ = self.write(w)))
    }

    fn decode(sender: Role, bytes: &[u8]) -> Decoded<Self> {
        cbor::decode_all(bytes, |r| match labelled(r, Self::read)? {
            message if message.sender() == sender => Ok(message),
            _ => Err(r.error("only the other side may send this message")),
        })
    }
}

/// Starts `[label, field...]`.
pub fn open(w: &mut Writer, label: u8, fields: usize) -> &mut Writer {
    w.array(1 + fields).uint(label)
}

/// Reads `[label, field...]`. `read` gets the label and the number of fields, and consumes them all.
pub fn labelled<T>(
    r: &mut Reader<'_>,
    read: impl FnOnce(&mut Reader<'_>, u64, u64) -> Decoded<T>,
) -> Decoded<T> {
    let Some(length @ 1..) = r.array()?.remaining() else {
        return Err(r.error("a message is an array of definite length that starts with its label"));
    };
    let label = r.u64()?;
    read(r, label, length - 1)
}

pub fn unknown_label(r: &Reader<'_>, label: u64, fields: u64) -> DecodeError {
    r.error(format!("nothing here has label {label} and {fields} field(s)"))
}

pub fn read_list<T>(r: &mut Reader<'_>, read: fn(&mut Reader<'_>) -> Decoded<T>) -> Decoded<Vec<T>> {
    let mut count = 0;
    r.list(|r| {
        count += 1;
        if count > MAX_LIST { Err(r.error(format!("a list has over {MAX_LIST} items"))) } else { read(r) }
    })
}

pub fn read_embedded<'b>(r: &mut Reader<'b>) -> Decoded<&'b [u8]> {
    r.expect_tag(EMBEDDED)?;
    r.bytes()
}

pub fn read_conway<T>(r: &mut Reader<'_>, read: fn(&mut Reader<'_>) -> Decoded<T>) -> Decoded<T> {
    r.record("an era's item", 2, |r| match r.uint()? {
        CONWAY => read(r),
        era => Err(r.error(format!("the item is of era {era}, and this node runs only Conway ({CONWAY})"))),
    })
}

/// A header or a transaction.
pub fn write_in_era<'w>(w: &'w mut Writer, cbor: &Bytes) -> &'w mut Writer {
    w.array(2).uint(CONWAY).tag(EMBEDDED).bytes(cbor)
}

pub fn read_in_era(r: &mut Reader<'_>) -> Decoded<Bytes> {
    read_conway(r, |r| read_embedded(r).map(Bytes::from))
}

pub fn write_block<'w>(w: &'w mut Writer, block: &[u8]) -> &'w mut Writer {
    w.tag(EMBEDDED).bytes([&CONWAY_BLOCK[..], block].concat())
}

pub fn read_block(r: &mut Reader<'_>) -> Decoded<Bytes> {
    let block = read_embedded(r)?.strip_prefix(&CONWAY_BLOCK);
    block.map(Bytes::from).ok_or_else(|| r.error("the block is not of the Conway era"))
}
