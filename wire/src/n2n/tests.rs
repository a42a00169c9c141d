//! Packets through frames and back. The conformance tests compare the bytes with another implementation's.

use proptest::prelude::*;
use reparo_chain::Bytes;
use reparo_primitives::{Epoch, Hash32, Slot};

use super::*;
use crate::{
    AnnouncedTip, Demux, Point, WireError, codec,
    frame::{self, Role},
    handshake::Refusal,
};

const LARGEST_BLOCK: usize = 100_000;

fn samples() -> Vec<Packet> {
    let (hash, bytes) = (Hash32::of(b"x"), Bytes::from([0x80]));
    let point = Point::Block { slot: Slot(u64::MAX), hash };
    let tip = AnnouncedTip { point, height: 9 };
    let hello = |policy| Hello { genesis: hash, policy, name: "pool1".into() };
    let requests: [Message; _] = [
        ChainSync::FindIntersect(vec![point, Point::Origin]).into(),
        ChainSync::RequestNext.into(),
        ChainSync::Done.into(),
        BlockFetch::RequestRange { from: Point::Origin, to: point }.into(),
        BlockFetch::Done.into(),
        TxSubmission::Init.into(),
        TxSubmission::Ids(vec![(hash, 300)]).into(),
        TxSubmission::Txs(vec![bytes.clone(), bytes.clone()]).into(),
        TxSubmission::Done.into(),
        RepairSync::Hello(hello(Vec::new())).into(),
        RepairSync::RequestTombstone(point).into(),
    ];
    let replies: [Message; _] = [
        ChainSync::IntersectFound { point, tip }.into(),
        ChainSync::IntersectNotFound { tip }.into(),
        ChainSync::RollForward { header: bytes.clone(), tip }.into(),
        ChainSync::RollBackward { point: Point::Origin, tip }.into(),
        ChainSync::AwaitReply.into(),
        BlockFetch::StartBatch.into(),
        BlockFetch::NoBlocks.into(),
        BlockFetch::Block(bytes.clone()).into(),
        BlockFetch::BatchDone.into(),
        TxSubmission::WantIds { blocking: true, acknowledged: 1, wanted: 2 }.into(),
        TxSubmission::WantTxs(vec![hash]).into(),
        RepairSync::HelloReply(hello(vec![(hash, Epoch(3)), (hash, Epoch(9))])).into(),
        RepairSync::Tombstone(Some(bytes)).into(),
        RepairSync::Tombstone(None).into(),
    ];
    let handshakes = [
        Handshake::Propose(VERSIONS.proposal(42)),
        Handshake::Accept { version: 14, terms: vec![0x80] },
        Handshake::Refuse(Refusal::VersionMismatch { supported: vec![1, 2] }),
        Handshake::Refuse(Refusal::Unreadable { version: 13, reason: "a".into() }),
        Handshake::Refuse(Refusal::Refused { version: 13, reason: "b".into() }),
        Handshake::QueryReply(VERSIONS.proposal(1)),
    ];
    (requests.into_iter().chain(replies).map(Packet::Core))
        .chain(handshakes.map(Packet::Handshake))
        .chain([KeepAlive::Ping(7), KeepAlive::Pong(7), KeepAlive::Done].map(Packet::KeepAlive))
        .collect()
}

/// Sends `bytes` on one channel in frames of `size` bytes.
fn receive(channel: Channel, bytes: &[u8], size: usize) -> Result<Vec<Packet>, WireError> {
    let (mut demux, mut packets) = (Demux::new(LARGEST_BLOCK), Vec::new());
    for payload in bytes.chunks(size) {
        demux.accept(channel, payload);
        while let Some((packet, _)) = demux.next_packet()? {
            packets.push(packet);
        }
    }
    Ok(packets)
}

#[test]
fn every_packet_survives_any_cut_and_any_packing() {
    for packet in samples() {
        let (channel, bytes) = packet.encode();
        for size in [1, 2, 7, 65_535] {
            assert_eq!(receive(channel, &bytes.repeat(3), size), Ok(vec![packet.clone(); 3]));
        }
        let sender = if channel.sender == Role::Client { Role::Server } else { Role::Client };
        assert!(Packet::decode(Channel { sender, ..channel }, &bytes).is_err(), "{packet:?}");
    }
}

#[test]
fn the_repair_protocol_keeps_its_bytes() {
    let framed = |message| {
        let ((channel, bytes), mut out) = (Packet::Core(message).encode(), Vec::new());
        frame::write(&mut out, channel, &bytes, 1);
        hex::encode(out)
    };
    let hello =
        Hello { genesis: Hash32::from_slice(&[0x11; 32]).unwrap(), policy: Vec::new(), name: "a".into() };
    let expected = format!("000000015250002784005820{}f66161", "11".repeat(32));
    assert_eq!(framed(RepairSync::Hello(hello).into()), expected);
    assert_eq!(framed(RepairSync::Tombstone(Some([0x80].into())).into()), "00000001d25000068203d8184180");
}

#[test]
fn a_message_may_reach_its_limit_and_is_refused_at_its_first_frame_beyond() {
    let limit = LARGEST_BLOCK + 65_535;
    let block = |size: usize| Packet::Core(BlockFetch::Block(vec![0; size - 11].into()).into()).encode();
    let (channel, fitting) = block(limit);
    assert_eq!((fitting.len(), receive(channel, &fitting, 100).unwrap().len()), (limit, 1));
    let refusal = WireError::TooLarge { channel, size: limit + 1, limit };
    assert_eq!(receive(channel, &block(limit + 1).1[..100], 100), Err(refusal));
    let endless_list = [&[0x9f][..], &vec![0; limit]].concat();
    assert!(matches!(receive(channel, &endless_list, 100), Err(WireError::TooLarge { .. })));
}

#[test]
fn refuses_long_lists_other_eras_and_unknown_protocols() {
    let intersect = |points| {
        let request = ChainSync::FindIntersect(vec![Point::Origin; points]);
        let (channel, bytes) = Packet::Core(request.into()).encode();
        Packet::decode(channel, &bytes)
    };
    assert!(intersect(codec::MAX_LIST).is_ok());
    assert_eq!(intersect(codec::MAX_LIST + 1).unwrap_err().problem, "a list has over 2048 items");
    let channel = Channel { protocol: chain_sync::PROTOCOL, sender: Role::Server };
    let babbage = Packet::decode(channel, &hex::decode("83028205d8184180828000").unwrap());
    assert_eq!(babbage.unwrap_err().problem, "the item is of era 5, and this node runs only Conway (6)");
    assert_eq!(
        frame::read_header::<Packet>([0, 0, 0, 0, 0x80, 10, 0, 0]),
        Err(WireError::UnknownProtocol { number: 10 })
    );
}

proptest! {
    #[test]
    fn damaged_bytes_never_panic_and_framing_never_changes_what_is_accepted(
        packet in prop::sample::select(samples()),
        damage in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4),
        size in 1..20usize,
    ) {
        let (channel, mut bytes) = packet.encode();
        for (place, byte) in damage {
            *place.get_mut(&mut bytes) = byte;
        }
        let received = receive(channel, &bytes, size).ok();
        prop_assert_eq!(&received, &receive(channel, &bytes, usize::MAX).ok());
        if let Ok(packet) = Packet::decode(channel, &bytes) {
            prop_assert_eq!(received, Some(vec![packet]));
        }
    }
}
