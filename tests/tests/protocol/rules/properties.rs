//! Seeded random histories of payments, tokens, delegations, proposals, votes and gaps.

use std::collections::{BTreeMap, BTreeSet};

use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed, TestRunner},
};
use reparo_chain::{ChainState, EpochEntry, Ticked, stake_by_pool};
use reparo_governance::{BALLOT_PLACES, HeaderVotes, PollRule, Proposal, RepairError, Status, Vote};
use reparo_ledger::{AssetName, Certificate, Credential, Delegatee, NativeScript, Output, Value, VerifiedTx};
use reparo_primitives::{Lovelace, PoolId, Ratio, Slot};
use reparo_tests::workbench::Workbench;

use super::{bench_with, funds};

const WALLETS: [&str; 6] = ["pool1-owner", "pool3-owner", "loser", "user1", "user2", "user3"];
const TOKENS_EACH: u64 = 1_000;

#[derive(Debug, Clone)]
enum Step {
    Pay {
        from: usize,
        to: usize,
        percent: u64,
    },
    Delegate {
        wallet: usize,
        pool: usize,
    },
    Propose {
        from: usize,
        to: usize,
        outputs: usize,
        hold: bool,
        bounty: u64,
    },
    /// Forges through this many slots. Places whose bit is set in `against` get `dissent`, and the rest yes.
    Forge {
        slots: u64,
        against: u16,
        dissent: Vote,
    },
    Gap {
        slots: u64,
    },
}

fn step() -> impl Strategy<Value = Step> {
    let wallet = || 0..WALLETS.len();
    let dissent = prop::sample::select(vec![Vote::No, Vote::Abstain]);
    prop_oneof![
        4 => (wallet(), wallet(), 1..40u64).prop_map(|(from, to, percent)| Step::Pay { from, to, percent }),
        2 => (wallet(), 0..3usize).prop_map(|(wallet, pool)| Step::Delegate { wallet, pool }),
        10 => (wallet(), wallet(), 1..3usize, prop::bool::weighted(0.2), 0..50u64)
            .prop_map(|(from, to, outputs, hold, bounty)| Step::Propose { from, to, outputs, hold, bounty }),
        2 => (100..220u64, any::<(u16, u16)>(), dissent)
            .prop_map(|(slots, (a, b), dissent)| Step::Forge { slots, against: a & b, dissent }),
        1 => (1..300u64).prop_map(|slots| Step::Gap { slots }),
    ]
}

fn unlocked(bench: &Workbench, wallet: &str) -> Value {
    let state = bench.now();
    let free = funds(bench, wallet)
        .into_iter()
        .filter(|(reference, _)| state.repairs().locked_by(reference).is_none());
    Value::checked_sum(free.map(|(_, output)| output.value())).unwrap()
}

/// The transaction for a step, unless the wallet cannot afford it or the rules would refuse it.
fn transaction(bench: &Workbench, step: &Step, full_ballots: &mut u32) -> Option<VerifiedTx> {
    let (state, address) = (bench.now(), |wallet: usize| &bench.wallet(WALLETS[wallet]).address);
    let solvent = |wallet: usize| {
        Some(unlocked(bench, WALLETS[wallet]).lovelace.0).filter(|held| *held > 1_000_000_000)
    };
    match *step {
        Step::Pay { from, to, percent } => {
            let amount = Lovelace(solvent(from)? / 100 * percent);
            Some(bench.tx(WALLETS[from], |tx| tx.pay(address(to), amount)))
        }
        Step::Delegate { wallet, pool } => {
            let credential = solvent(wallet).and(address(wallet).stake())?;
            let (to, deposit) = (
                Delegatee::Pool(bench.testnet.pools[pool].keys.pool_id()),
                state.ledger().params().key_deposit,
            );
            let certificate = match state.ledger().account(&credential) {
                Some(_) => Certificate::Delegate { credential, to },
                None => Certificate::RegisterAndDelegate { credential, to, deposit },
            };
            Some(bench.tx(WALLETS[wallet], |tx| tx.certificate(certificate)))
        }
        Step::Propose { from, to, outputs, hold, bounty } => {
            let targets: Vec<_> = funds(bench, WALLETS[from]).into_iter().take(outputs).collect();
            let proposal =
                Proposal { bounty: Lovelace::ada(bounty), ..bench.reassignment(&targets, address(to), hold) };
            let quote = state.repairs().quote(bench.repair_rules(), state.ledger(), &proposal);
            *full_ballots += u32::from(quote == Err(RepairError::BallotFull));
            let deposit = quote.ok().filter(|_| !targets.is_empty())?.least_deposit;
            (deposit.0 < unlocked(bench, "faucet").lovelace.0 / 2)
                .then(|| bench.tx("faucet", |tx| tx.output(bench.deposit(&proposal, deposit))))
        }
        Step::Forge { .. } | Step::Gap { .. } => None,
    }
}

/// Every block goes through the full transition, so a failed enactment or a lost lovelace ends the test there.
fn play(rounds: u32, steps: &[Step], full_ballots: &mut u32) -> Workbench {
    let mut bench = bench_with(|policy| {
        (policy.reassign, policy.max_moved) =
            (Some(PollRule { rounds, ..PollRule::default() }), Ratio::new(1, 2).unwrap());
    });
    let mint = |wallet: &str| {
        bench.tx(wallet, |tx| {
            tx.mint(NativeScript::All(vec![]), AssetName::new(b"token").unwrap(), TOKENS_EACH as i64)
        })
    };
    bench.forge(Vote::Abstain, &WALLETS.map(mint));
    for step in steps {
        bench.seek_leader();
        match *step {
            Step::Gap { slots } => bench.slot = bench.slot.plus(slots),
            Step::Forge { slots, against, dissent } => {
                let votes = HeaderVotes::cast(
                    (0..BALLOT_PLACES)
                        .map(|place| if against >> place & 1 == 1 { dissent } else { Vote::Yes }),
                );
                let end = bench.slot.plus(slots);
                while bench.slot < end {
                    bench.forge_with(votes, &[]);
                }
            }
            _ => transaction(&bench, step, full_ballots)
                .iter()
                .for_each(|tx| bench.forge(Vote::Yes, std::slice::from_ref(tx))),
        }
    }
    bench
}

/// The stake that should elect the epoch of `entry`: every output and reward on entering the epoch before,
/// with the enacted repairs swapped in, under that moment's delegations.
fn stake_from_scratch(before: &ChainState, entry: &EpochEntry) -> BTreeMap<PoolId, Lovelace> {
    let mut outputs: BTreeMap<_, &Output> = before.ledger().outputs().collect();
    let mut added = Vec::new();
    for repair in
        entry.settlements.iter().filter(|s| s.case.status == Status::Enacted).map(|s| &s.case.proposal.repair)
    {
        repair.targets().iter().for_each(|target| assert!(outputs.remove(target).is_some()));
        added.extend(repair.outputs());
    }
    let held = |credential: &Credential| -> u64 {
        let all = outputs.values().chain(&added);
        all.filter(|output| output.address().stake() == Some(*credential))
            .map(|output| output.lovelace().0)
            .sum()
    };
    let mut stake = BTreeMap::<PoolId, Lovelace>::new();
    for (credential, account) in before.ledger().accounts() {
        account
            .pool
            .into_iter()
            .for_each(|pool| stake.entry(pool).or_default().0 += held(credential) + account.rewards.0);
    }
    stake
}

fn check_epochs(bench: &Workbench, outcomes: &mut BTreeSet<String>) {
    let mut before = &bench.rules.genesis;
    for entry in bench.links.iter().flat_map(|link| &link.applied.entered) {
        let ledger = entry.state.ledger();
        let tokens: u64 =
            ledger.outputs().flat_map(|(_, output)| output.value().assets().clone().into_values()).sum();
        assert_eq!(tokens, TOKENS_EACH * WALLETS.len() as u64);
        assert_eq!(ledger.supply().total(), bench.testnet.genesis.globals.max_supply);
        assert_eq!(stake_by_pool(ledger.distribution()), stake_from_scratch(before, entry));
        assert!(entry.state.repairs().ballot().count() <= BALLOT_PLACES);
        outcomes.extend(entry.settlements.iter().map(|settled| settled.case.status.to_string()));
        before = &entry.state;
    }
}

/// The checkpoint holds all of a state but its outputs, and a hash of those.
fn check_ticks(bench: &Workbench, stride: usize) {
    let (from, to) = (bench.slot, bench.slot.plus(5 * bench.rules.praos.epoch_length.slots()));
    let (mut jumped, mut stepped) = (Ticked::from(bench.tip().clone()), Ticked::from(bench.tip().clone()));
    jumped.tick(&bench.rules, to).unwrap();
    (from.0..to.0)
        .step_by(stride)
        .chain([to.0])
        .for_each(|slot| stepped.tick(&bench.rules, Slot(slot)).unwrap());
    assert_eq!(jumped.state().to_checkpoint(), stepped.state().to_checkpoint());
    assert_eq!(jumped.state().repairs().cases().count(), 0, "silence decides every proposal");
}

fn check_checkpoint(bench: &Workbench) {
    let (tip, outputs) = (bench.tip(), bench.tip().ledger().outputs());
    let restored = ChainState::from_checkpoint(
        &bench.rules,
        &tip.to_checkpoint(),
        outputs.map(|(at, output)| (*at, output.clone())),
    );
    let restored = restored.unwrap();
    assert_eq!((restored.summarise(), restored.repairs()), (tip.summarise(), tip.repairs()));
}

#[test]
fn value_stake_ballots_and_ticks_hold_on_random_histories() {
    let config = Config {
        cases: 24,
        rng_seed: RngSeed::Fixed(2026),
        failure_persistence: None,
        max_shrink_iters: 64,
        ..Config::default()
    };
    let seen = std::cell::RefCell::new((BTreeSet::new(), 0));
    let histories = (1..3u32, prop::collection::vec(step(), 40..70), 1..90usize);
    let check = |(rounds, steps, stride): (u32, Vec<Step>, usize)| {
        let (outcomes, full_ballots) = &mut *seen.borrow_mut();
        let bench = play(rounds, &steps, full_ballots);
        check_epochs(&bench, outcomes);
        check_ticks(&bench, stride);
        check_checkpoint(&bench);
        Ok(())
    };
    TestRunner::new(config).run(&histories, check).unwrap();
    let (outcomes, full_ballots) = seen.into_inner();
    assert_eq!(
        Vec::from_iter(outcomes),
        ["enacted", "lapsed", "over_limit", "stale", "vetoed"],
        "every outcome was met"
    );
    assert!(full_ballots > 0, "some ballot was full");
}
