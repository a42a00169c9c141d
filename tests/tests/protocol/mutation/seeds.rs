//! Valid inputs for each target, and the chain on which they are valid.

use std::sync::LazyLock;

use reparo_chain::Block;
use reparo_governance::{HeaderVotes, Proposal, Repair, Vote, Warrant};
use reparo_ledger::{
    AssetName, AuxData, Certificate, Credential, Datum, ExUnits, Language, NativeScript, Output, OutputRef,
    PlutusData, RedeemerPointer, RedeemerTag, Script, VerifiedTx,
};
use reparo_primitives::{Epoch, Hash32, Lovelace, Slot};
use reparo_tests::workbench::{Workbench, blueprint};
use reparo_wire::{
    AnnouncedTip, Hello, Message, Point, frame,
    handshake::Handshake,
    n2n::{BlockFetch, ChainSync, KeepAlive, Packet, RepairSync, TxSubmission, VERSIONS},
};

/// `(program 1.1.0 (lam context (con unit ())))`
const ALWAYS_SUCCEEDS: [u8; 6] = [0x45, 1, 1, 0, 0x24, 0x99];

pub struct World {
    /// Its tip is the parent of every block here, and takes every transaction.
    pub bench: Workbench,
    pub blocks: Vec<Block>,
    pub redacted: Block,
    pub txs: Vec<VerifiedTx>,
}

pub static WORLD: LazyLock<World> = LazyLock::new(|| {
    let mut bench = Workbench::new(&blueprint(1));
    bench.forge(Vote::Abstain, &[]);
    let leader = bench.seek_leader();
    let txs = transactions(&bench);
    let block = |txs: &[VerifiedTx]| bench.draft(leader, HeaderVotes::cast([Vote::Yes]), txs).unwrap();
    // The first four come from different wallets.
    let blocks = vec![block(&txs[..4]), block(&txs[4..5]), block(&[])];
    let redacted =
        blocks[0].redact(0, Warrant { proposal: Hash32::of(b"proposal"), epoch: Epoch(2) }).unwrap();
    World { bench, blocks, redacted, txs }
});

fn proposals(bench: &Workbench) -> Vec<Proposal> {
    let targets = bench.outputs_at(&bench.wallet("user3").address);
    let moves = |hold| bench.reassignment(&targets, &bench.wallet("user2").address, hold);
    vec![moves(false), moves(true), bench.proposal(Repair::Redact(vec![Hash32::of(b"a"), Hash32::of(b"b")]))]
}

fn transactions(bench: &Workbench) -> Vec<VerifiedTx> {
    let (user, state) = (bench.wallet("user3"), bench.tip());
    let (name, plutus) =
        (AssetName::new(b"token").unwrap(), Script::plutus(Language::PlutusV3, &ALWAYS_SUCCEEDS));
    let signed = NativeScript::Signature(user.payment.public().hash());
    let native = NativeScript::AtLeast(1, vec![signed, NativeScript::InvalidBefore(Slot(1))]);
    let data = PlutusData::Map(vec![(
        PlutusData::integer(-1),
        PlutusData::Constr(9, vec![PlutusData::bytes([7; 70])]),
    )]);
    let (value, datum) = (Lovelace::ada(9).into(), Datum::Inline(data.clone()));
    let rich = Output::from_parts(&user.address, &value, Some(&datum), Some(&plutus)).unwrap();
    let (pointer, budget) =
        (RedeemerPointer { tag: RedeemerTag::Mint, index: 0 }, ExUnits { memory: 10_000, steps: 5_000_000 });
    let register =
        Certificate::Register { credential: Credential::Key(user.stake.public().hash()), deposit: None };
    let mut txs = vec![
        bench.tx("user1", |tx| tx.metadata(AuxData::message("to be erased")).valid_until(Slot(500))),
        bench.tx("user2", |tx| tx.metadata(AuxData::message("to be kept")).output(rich)),
        bench.tx("user3", |tx| tx.mint(native, name.clone(), 5).certificate(register)),
        bench.tx("pool1-owner", |tx| tx.edit(|body| body.donation = Lovelace(1))),
        bench.tx("user3", |tx| {
            tx.mint(plutus, name, 1)
                .redeemer(pointer, data, budget)
                .collateral(OutputRef::genesis(&user.address))
        }),
    ];
    for proposal in proposals(bench) {
        let quote = state.repairs().quote(bench.repair_rules(), state.ledger(), &proposal).unwrap();
        txs.push(bench.tx("faucet", |tx| tx.output(bench.deposit(&proposal, quote.least_deposit))));
    }
    txs
}

fn packets() -> Vec<Packet> {
    let (block, tx) = (&WORLD.blocks[2], &WORLD.txs[0]);
    let (point, hash) = (Point::of(block.header()), block.header().hash());
    let (tip, hello) = (
        AnnouncedTip { point, height: 1 },
        Hello { genesis: hash, policy: vec![(hash, Epoch(0))], name: "pool1".into() },
    );
    let requests: [Message; _] = [
        ChainSync::FindIntersect(vec![point, Point::Origin]).into(),
        ChainSync::RequestNext.into(),
        BlockFetch::RequestRange { from: point, to: point }.into(),
        TxSubmission::Ids(vec![(tx.id(), 300)]).into(),
        TxSubmission::Txs(vec![tx.to_cbor().into()]).into(),
        RepairSync::Hello(hello.clone()).into(),
        RepairSync::RequestTombstone(point).into(),
    ];
    let replies: [Message; _] = [
        ChainSync::IntersectFound { point, tip }.into(),
        ChainSync::RollForward { header: block.header().bytes().clone(), tip }.into(),
        ChainSync::RollBackward { point, tip }.into(),
        BlockFetch::Block(block.cbor().clone()).into(),
        TxSubmission::WantIds { blocking: true, acknowledged: 1, wanted: 2 }.into(),
        TxSubmission::WantTxs(vec![tx.id()]).into(),
        RepairSync::HelloReply(hello).into(),
        RepairSync::Tombstone(WORLD.redacted.to_stored().tombstone).into(),
    ];
    let handshakes = [
        Handshake::Propose(VERSIONS.proposal(42)),
        VERSIONS.answer(42, &VERSIONS.proposal(42)),
        VERSIONS.answer(1, &VERSIONS.proposal(42)),
    ];
    let messages = requests.into_iter().chain(replies);
    let pings = [KeepAlive::Ping(1), KeepAlive::Pong(1)].map(Packet::KeepAlive);
    messages.map(Packet::Core).chain(handshakes.map(Packet::Handshake)).chain(pings).collect()
}

/// A packet twice: in one frame, and cut in two.
fn frames(packet: &Packet) -> Vec<u8> {
    let ((channel, message), mut frames) = (packet.encode(), Vec::new());
    let (head, tail) = message.split_at(message.len() / 2);
    [&message[..], head, tail].into_iter().for_each(|part| frame::write(&mut frames, channel, part, 0));
    frames
}

/// By the name of the target.
pub fn all() -> [(&'static str, Vec<Vec<u8>>); 5] {
    [
        ("block", WORLD.blocks.iter().map(|block| block.cbor().to_vec()).collect()),
        ("transaction", WORLD.txs.iter().map(|tx| tx.to_cbor()).collect()),
        ("proposal", proposals(&WORLD.bench).iter().map(|proposal| proposal.to_datum().to_cbor()).collect()),
        ("tombstone", vec![WORLD.redacted.tombstone().unwrap().to_cbor()]),
        ("frames", packets().iter().map(frames).collect()),
    ]
}
