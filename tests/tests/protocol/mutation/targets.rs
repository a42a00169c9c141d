//! Where outside bytes enter, each followed as far as a node would take them.
//!
//! A target returns whether its input was taken, and panics only on a bug.

use reparo_chain::{Block, CheckedBlock, Ticked};
use reparo_consensus::Header;
use reparo_governance::{Proposal, Tombstone};
use reparo_ledger::{BlockBody, Plutus, PlutusData, Tx};
use reparo_primitives::cbor;
use reparo_wire::{Demux, Suite, frame, n2n::Packet};

use super::seeds::WORLD;

pub fn block(bytes: &[u8]) -> bool {
    // Hashes and signatures would keep every mutant from the parts behind them.
    let parts =
        cbor::decode_all(bytes, |r| r.record("a block", 5, |r| Ok((Header::read(r)?, BlockBody::read(r)?))));
    let (rules, parent) = (&WORLD.bench.rules, WORLD.bench.tip());
    if let Ok((header, body)) = &parts {
        let _ = parent.praos().check_envelope(&rules.praos, header);
        for tx in body.txs() {
            let _ = (tx.decode(), tx.decode_erased(), tx.declared_aux_hash());
        }
        let erased = body.without_aux(|index| index % 2 == 0);
        assert_eq!(BlockBody::split(&erased).unwrap().txs().len(), body.txs().len());
    }
    let validate = || {
        let block = Block::decode(bytes.into(), None).ok()?;
        let authentic = rules.verifier.authenticate(block.header(), parent.praos().nonces().epoch).ok()?;
        Ticked::from(parent.clone()).apply(rules, CheckedBlock::verify(block, authentic, |_| None).ok()?).ok()
    };
    let Some(link) = validate() else { return false };
    let is_ours = |block: &Block| block.header().hash() == link.header().hash();
    assert!(WORLD.blocks.iter().any(is_ours), "a block that nobody signed is valid");
    true
}

/// Signatures are taken on trust, so that a changed body still meets the ledger's rules.
pub fn transaction(bytes: &[u8]) -> bool {
    let Ok(tx) = Tx::decode(bytes) else { return false };
    assert_eq!(Tx::decode(&tx.to_cbor()).as_ref(), Ok(&tx));
    let (bench, mut state) = (&WORLD.bench, WORLD.bench.tip().clone());
    let applied = state.apply_tx(&bench.rules, &tx.assume_signatures_valid(), bench.slot, Plutus::Run);
    // A refusal goes into answers and logs.
    let _ = applied.as_ref().map_err(ToString::to_string);
    assert_eq!(state.ledger().supply().total(), bench.testnet.genesis.globals.max_supply);
    applied.is_ok()
}

pub fn proposal(bytes: &[u8]) -> bool {
    let Ok(datum) = PlutusData::decode(bytes) else { return false };
    let Ok(proposal) = Proposal::from_datum(&datum) else { return false };
    let again = PlutusData::decode(&proposal.to_datum().to_cbor()).unwrap();
    assert_eq!(Proposal::from_datum(&again).unwrap(), proposal);
    let (bench, state) = (&WORLD.bench, WORLD.bench.tip());
    state.repairs().quote(bench.repair_rules(), state.ledger(), &proposal).is_ok()
}

pub fn tombstone(bytes: &[u8]) -> bool {
    let Ok(tombstone) = Tombstone::decode(bytes) else { return false };
    assert_eq!(Tombstone::decode(&tombstone.to_cbor()).as_ref(), Ok(&tombstone));
    let Ok(block) = Block::decode(WORLD.redacted.cbor().clone(), Some(tombstone.clone())) else {
        return false;
    };
    let honest = WORLD.redacted.tombstone().unwrap();
    assert_eq!(tombstone.aux_map_hash, honest.aux_map_hash);
    assert!(honest.erased.keys().all(|index| tombstone.erased.contains_key(index)));
    let _ = block.check_warrants_due(&WORLD.bench.rules, reparo_tests::workbench::START);
    true
}

/// All that a peer sends on one connection.
pub fn frames(mut bytes: &[u8]) -> bool {
    let mut demux = Demux::<Packet>::new(WORLD.bench.rules.genesis.max_block_bytes());
    while let Some((header, rest)) = bytes.split_first_chunk() {
        let Ok((channel, length)) = frame::read_header::<Packet>(*header) else { return false };
        let Some((payload, rest)) = rest.split_at_checked(length) else { return false };
        demux.accept(channel, payload);
        while let Some(received) = demux.next_packet().transpose() {
            let Ok((packet, _)) = received else { return false };
            let (channel, again) = packet.encode();
            assert_eq!(Packet::decode(channel, &again), Ok(packet));
        }
        bytes = rest;
    }
    bytes.is_empty()
}
