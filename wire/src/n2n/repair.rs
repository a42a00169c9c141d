//! The repair layer's own mini-protocol (`docs/network.md`). It is fatal to other nodes, so only Reparo's meet it.
//!
//! The side that dialled says hello, once. Either side's client may ask for tombstones, and may pipeline.

use reparo_chain::Bytes;
use reparo_primitives::{
    Epoch, Hash32,
    cbor::{Reader, Writer},
};

use crate::{
    Point,
    codec::{Decoded, EMBEDDED, Grammar, open, read_embedded, unknown_label},
    frame::{MiniProtocol, Role, SizeLimit},
};

/// Its number is ASCII `RP`, far above those that Cardano hands out. A tombstone is smaller than its block was.
pub const PROTOCOL: MiniProtocol = MiniProtocol {
    number: 0x5250,
    name: "repair",
    from_client: SizeLimit::Small,
    from_server: SizeLimit::Block,
};
/// Requests that may await their answers.
pub const MAX_PIPELINED: usize = 1024;
const MAX_NAME_BYTES: usize = 64;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum RepairSync {
    Hello(Hello),
    RequestTombstone(Point),
    HelloReply(Hello),
    /// The tombstone's CBOR, or `None` if the sender holds that block whole or not at all.
    Tombstone(Option<Bytes>),
}

/// How Reparo nodes introduce themselves.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hello {
    /// Hash of the Shelley genesis file; devnets tend to share a network magic.
    pub genesis: Hash32,
    /// The hash and activation epoch of each repair policy in the schedule.
    pub policy: Vec<(Hash32, Epoch)>,
    /// A label of at most 64 bytes that the sender chose. It proves nothing.
    pub name: String,
}

impl Grammar for RepairSync {
    const PROTOCOL: MiniProtocol = PROTOCOL;

    fn sender(&self) -> Role {
        if matches!(self, Self::Hello(_) | Self::RequestTombstone(_)) { Role::Client } else { Role::Server }
    }

    fn write<'w>(&self, w: &'w mut Writer) -> &'w mut Writer {
        match self {
            Self::Hello(hello) => hello.write(open(w, 0, 3)),
            Self::HelloReply(hello) => hello.write(open(w, 1, 3)),
            Self::RequestTombstone(point) => point.write(open(w, 2, 1)),
            Self::Tombstone(Some(tombstone)) => open(w, 3, 1).tag(EMBEDDED).bytes(tombstone),
            Self::Tombstone(None) => open(w, 3, 1).null(),
        }
    }

    fn read(r: &mut Reader<'_>, label: u64, fields: u64) -> Decoded<Self> {
        Ok(match (label, fields) {
            (0, 3) => Self::Hello(Hello::read(r)?),
            (1, 3) => Self::HelloReply(Hello::read(r)?),
            (2, 1) => Self::RequestTombstone(Point::read(r)?),
            (3, 1) => Self::Tombstone(r.nullable(read_embedded)?.map(Bytes::from)),
            _ => return Err(unknown_label(r, label, fields)),
        })
    }
}

impl Hello {
    fn write<'w>(&self, w: &'w mut Writer) -> &'w mut Writer {
        w.bytes(self.genesis);
        // One flat array, so that a lone policy reads the same to a node that knows of no schedules.
        match self.policy.len() {
            0 => w.null(),
            count => self
                .policy
                .iter()
                .fold(w.array(count.saturating_mul(2)), |w, (hash, from)| w.bytes(hash).uint(from.0)),
        };
        w.text(&self.name[..self.name.floor_char_boundary(MAX_NAME_BYTES)])
    }

    fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        let genesis = r.hash()?;
        let policy = r.nullable(read_schedule)?.unwrap_or_default();
        match r.text()? {
            name if name.len() <= MAX_NAME_BYTES => Ok(Self { genesis, policy, name: name.to_owned() }),
            _ => Err(r.error(format!("a name has over {MAX_NAME_BYTES} bytes"))),
        }
    }
}

fn read_schedule(r: &mut Reader<'_>) -> Decoded<Vec<(Hash32, Epoch)>> {
    let (mut items, mut policies) = (r.array()?, Vec::new());
    while r.next(&mut items)? {
        let hash = r.hash()?;
        if !r.next(&mut items)? {
            return Err(r.error("a policy's hash has no activation epoch"));
        }
        policies.push((hash, Epoch(r.u64()?)));
    }
    Ok(policies)
}
