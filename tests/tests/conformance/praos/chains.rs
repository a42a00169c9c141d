//! Consecutive real blocks, and the nonces that they lead to.

use reparo_consensus::Verifier;
use reparo_primitives::Epoch;

use super::{
    data::{Preview, json, nonce, number, parse, tip, unwrap_blocks},
    *,
};

#[test]
fn preview_validates_in_full_and_reaches_its_end_state() {
    let Some(folder) = vectors::set("chain-preview") else { return };
    let Preview { params, start: mut state, epochs, blocks, end } = Preview::load(&folder);
    let (verifier, mut transactions) = (Verifier::new(params.clone()), 0);
    for block in &blocks {
        let (header, body) = split_block(block);
        let (recorded, stake) = &epochs[&params.epoch_length.epoch_of(header.slot())];
        let derived = state.nonce_at(&params, header.slot()).unwrap();
        assert_eq!(derived, *recorded, "{header:?}");
        let authentic = verifier.authenticate(&header, derived).unwrap();
        state.apply(&params, &authentic, |pool| stake.get(pool).copied()).unwrap();
        assert!(body_matches(&header, &body), "{header:?}");
        transactions += body.txs().len() as u64;
    }
    assert_eq!((state.tip(), state.epoch()), (Some(tip(&end)), Epoch(14)));
    assert_eq!(state.nonces().evolving, nonce(&end["evolvingNonce"]));
    assert_eq!(transactions, number(&end["transactions"]));
    tally("chain-preview blocks validated", blocks.len(), 1_849);
}

fn preprod_nonce(epoch: u64) -> Nonce {
    let table = fs::read_to_string(vectors::set("nonces").unwrap().join("preprod-nonces.csv")).unwrap();
    Nonce(
        table
            .lines()
            .find_map(|line| line.strip_prefix(&format!("{epoch},")))
            .map(|hex| hex.parse().unwrap()),
    )
}

/// There are no stake figures for this stretch, so every stage but the issuer's check runs.
#[test]
fn preprod_is_linked_and_authentic() {
    let Some(folder) = vectors::set("chain-preprod") else { return };
    let blocks = unwrap_blocks(&fs::read(folder.join("01285.chunk")).unwrap());
    let (params, nonce) = (public_params(), preprod_nonce(68));
    let verifier = Verifier::new(params.clone());
    let mut state = state_before(&params, &split_block(&blocks[0]).0, nonce, None);
    for (header, body) in blocks.iter().map(|block| split_block(block)) {
        state.check_envelope(&params, &header).unwrap();
        verifier.authenticate(&header, nonce).unwrap();
        assert!(body_matches(&header, &body), "{header:?}");
        state.reapply(&params, &header);
    }
    tally("chain-preprod blocks authenticated", blocks.len(), 864);
}

#[test]
fn nonces_cross_a_conway_boundary() {
    /// Preprod's Byron era is this much shorter than whole epochs of today's length.
    const BYRON_SHORTFALL: u64 = 4 * 432_000 - 86_400;
    let Some(folder) = vectors::set("nonces") else { return };
    let real = vectors::set("headers/real").unwrap();
    let read = |name: &str| Header::decode(&fs::read(real.join(name)).unwrap()).unwrap();
    // Moves a header to the slot that it would have on a chain without Byron. Nothing here checks signatures.
    let key = reparo_consensus::kes::SecretKey::from_seed(&[0; 32]);
    let shifted = |header: Header| {
        let slot = header.slot().plus(BYRON_SHORTFALL);
        Header::sign(reparo_consensus::HeaderBody { slot, ..header.body().clone() }, &key)
    };

    let steps = json(&folder.join("preprod-165-166.json"));
    let (first, later) = steps.as_array().unwrap().split_first().unwrap();
    let (start, tail) = (read(&parse::<String>(&first["header"])), read("preprod_69638382.cbor"));
    assert_eq!(tail.hash(), parse(&first["tail"]));
    let nonces = Nonces {
        epoch: nonce(&first["active"]),
        evolving: nonce(&first["evolving"]),
        candidate: nonce(&first["candidate"]),
        last_parent: Nonce(start.previous()),
        last_epoch_parent: Nonce(tail.previous()),
    };
    let mut state =
        PraosState::from_parts(Some(start.tip()), Epoch(number(&first["epoch"])), nonces, [].into());
    for step in later {
        state.reapply(&public_params(), &shifted(read(&parse::<String>(&step["header"]))));
        let Nonces { epoch, evolving, candidate, .. } = *state.nonces();
        assert_eq!(
            [epoch, evolving, candidate],
            ["active", "evolving", "candidate"].map(|key| nonce(&step[key]))
        );
        assert_eq!((state.epoch().0, epoch), (number(&step["epoch"]), preprod_nonce(state.epoch().0)));
    }
    assert_eq!(state.nonces().last_epoch_parent, start.hash().into());
    tally("nonce steps", later.len(), 3);
}
