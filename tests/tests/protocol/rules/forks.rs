//! Rollbacks across the close and the boundary, between branches with different verdicts.

use reparo_chain::{Block, BlockRefusal, CheckedBlock};
use reparo_engine::Chain;
use reparo_governance::{ProposalId, Status, Vote};
use reparo_primitives::Epoch;
use reparo_store::MemoryStore;
use reparo_tests::workbench::Workbench;

use super::{Redaction, bench, funds, holds_unlawful, propose_seizure};

fn empty_chain(bench: &Workbench) -> Chain {
    Chain::open(bench.rules.clone(), Box::new(MemoryStore::new(&bench.rules))).unwrap()
}

/// Gives the chain the blocks that it lacks, as a peer would. Returns how many that undid.
fn offer<'b>(chain: &mut Chain, blocks: impl IntoIterator<Item = &'b Block>) -> Result<usize, BlockRefusal> {
    let (rules, mut undone) = (chain.rules().clone(), 0);
    let mut praos = rules.genesis.praos().clone();
    for block in blocks {
        praos.reapply(&rules.praos, block.header());
        if !chain.holds(block.header()) {
            let authentic = rules.verifier.authenticate(block.header(), praos.nonces().epoch)?;
            chain.extend(CheckedBlock::verify(block.clone(), authentic, |_| None)?)?;
            undone += chain.commit().unwrap().undone.len();
        }
    }
    Ok(undone)
}

pub fn chain_of<'b>(bench: &Workbench, blocks: impl IntoIterator<Item = &'b Block>) -> Chain {
    let mut chain = empty_chain(bench);
    offer(&mut chain, blocks).unwrap();
    chain
}

/// Two branches that part one yes short of approval: one casts it, and the other abstains.
fn approving_and_lapsing() -> (ProposalId, [Workbench; 2]) {
    let mut trunk = bench();
    let id = propose_seizure(&mut trunk, "loser", false);
    trunk.slot = trunk.rules.first_slot(Epoch(1));
    (0..24).for_each(|_| trunk.forge(Vote::Yes, &[]));
    let branches = [Vote::Yes, Vote::Abstain].map(|vote| {
        let mut branch = trunk.clone();
        branch.forge(vote, &[]);
        branch
    });
    (id, branches)
}

/// Takes a node from `left` to `right` after both reach `slot`, and checks that nothing of `left` remains.
fn switch(mut left: Workbench, mut right: Workbench, slot: reparo_primitives::Slot) -> Chain {
    for (branch, blocks) in [(&mut left, 2), (&mut right, 3)] {
        branch.slot = slot;
        (0..blocks).for_each(|_| branch.forge(Vote::Abstain, &[]));
    }
    let mut chain = chain_of(&left, left.blocks());
    assert_ne!(chain.tip().summarise().digest, right.tip().summarise().digest);
    assert_eq!(offer(&mut chain, right.blocks()), Ok(3));
    assert_eq!(chain.tip().tip_hash(), right.tip().tip_hash());
    assert_eq!(chain.tip().summarise(), right.tip().summarise());
    chain
}

#[test]
fn a_fork_across_the_close_changes_the_verdict_the_locks_and_the_next_stake() {
    let (id, [approving, lapsing]) = approving_and_lapsing();
    let ((target, _), close) = (funds(&approving, "loser").remove(0), approving.rules.close(Epoch(1)));
    let loser_pool = approving.testnet.pools[2].keys.pool_id();
    for (from, to, status, locked, ada) in [
        (&approving, &lapsing, Status::Lapsed, None, 40_000_000),
        (&lapsing, &approving, Status::Approved, Some(id), 20_000_000),
    ] {
        let chain = switch(from.clone(), to.clone(), close);
        let tip = chain.tip();
        assert_eq!(
            (tip.repairs().cases().next().unwrap().status, tip.repairs().locked_by(&target)),
            (status, locked)
        );
        assert_eq!(tip.pool_stake(Epoch(2), &loser_pool).unwrap().stake.0, ada * 1_000_000);
    }
}

#[test]
fn a_fork_across_the_boundary_undoes_or_makes_the_repair() {
    let (_, [approving, lapsing]) = approving_and_lapsing();
    let ((target, _), boundary) =
        (funds(&approving, "loser").remove(0), approving.rules.first_slot(Epoch(2)));
    for (from, to, unspent) in [(&approving, &lapsing, true), (&lapsing, &approving, false)] {
        let chain = switch(from.clone(), to.clone(), boundary);
        assert_eq!(
            (chain.tip().epoch(), chain.tip().ledger().output(&target).is_some()),
            (Epoch(2), unspent)
        );
    }
}

#[test]
fn a_rollback_goes_k_blocks_deep_and_no_deeper() {
    let mut trunk = bench();
    trunk.forge(Vote::Abstain, &[]);
    let grown = |vote, blocks| {
        let mut branch = trunk.clone();
        (0..blocks).for_each(|_| branch.forge(vote, &[]));
        branch
    };
    let (k, rival) = (trunk.rules.praos.k as usize, grown(Vote::No, 13));
    let outcome = |ours| offer(&mut chain_of(&trunk, grown(Vote::Yes, ours).blocks()), rival.blocks());
    assert_eq!((outcome(k), outcome(k + 1)), (Ok(k), Err(BlockRefusal::UnknownParent)));
}

#[test]
fn a_state_ticked_past_the_close_does_not_outlive_a_late_vote() {
    let (id, [approving, _]) = approving_and_lapsing();
    let blocks: Vec<&Block> = approving.blocks().collect();
    let mut chain = chain_of(&approving, blocks[..blocks.len() - 1].iter().copied());
    let verdict = |chain: &mut Chain| {
        let ticked = chain.ticked_tip(approving.rules.close(Epoch(1))).unwrap();
        ticked.state().repairs().cases().find(|case| case.id == id).unwrap().status
    };
    assert_eq!(verdict(&mut chain), Status::Lapsed);
    offer(&mut chain, blocks).unwrap();
    assert_eq!(verdict(&mut chain), Status::Approved);
}

#[test]
fn metadata_is_erased_when_its_redaction_is_k_deep_and_no_sooner() {
    let Redaction { bench, unlawful, proposal } = Redaction::decided_by(Vote::Yes);
    let mut chain = chain_of(&bench, bench.blocks().take(bench.links.len() - 1));
    assert!(holds_unlawful(&chain.block_at(0).unwrap()));
    offer(&mut chain, bench.blocks()).unwrap();
    let block = chain.block_at(0).unwrap();
    assert!(!holds_unlawful(&block) && block.has_auxiliary_data(1));
    assert_eq!(block.warrant(0).map(|warrant| (warrant.proposal, warrant.epoch)), Some((proposal, Epoch(2))));
    assert_eq!(chain.has_auxiliary_data(unlawful).unwrap(), Some(false));
}
