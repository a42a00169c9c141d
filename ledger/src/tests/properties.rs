//! Random histories from a fixed seed, against sums made from scratch.

use std::collections::BTreeMap;

use proptest::{
    collection::vec,
    prelude::*,
    strategy::ValueTree,
    test_runner::{RngSeed, TestRunner},
};

use super::*;

const WALLETS: u8 = 4;

/// What to do, who does it, to whom, and how much.
type Step = (u8, u8, u8, u64);

fn history() -> impl Strategy<Value = Vec<Step>> {
    vec((0..12u8, 0..WALLETS, 0..WALLETS, 1..1_000u64), 20..60)
}

fn free_policy() -> NativeScript {
    NativeScript::All(Vec::new())
}

fn draft(state: &LedgerState, (action, who, whom, amount): Step) -> TxBuilder<'_> {
    let (b, credential, to) =
        (from(state, who), credential(who), Delegatee::Both(pool_id(whom), DRep::AlwaysAbstain));
    let (account, asset) = (state.account(&credential).copied(), token(&free_policy()));
    let (rewards, ada) = (account.unwrap_or_default().rewards, Value::from(Lovelace::ada(amount * 100)));
    match action {
        0 => b.pay(&address(whom), ada),
        1 => b
            .mint(free_policy(), asset.name.clone(), 1_000)
            .pay(&address(whom), ada.with_asset(asset, amount)),
        2 => {
            b.mint(free_policy(), asset.name, -(amount as i64)).edit(|body| body.donation = Lovelace(amount))
        }
        3 | 4 if account.is_some() => b.certificate(Certificate::Delegate { credential, to }),
        3 | 4 => {
            b.certificate(Certificate::RegisterAndDelegate { credential, to, deposit: Lovelace::ada(2) })
        }
        5 => b.certificate(Certificate::Unregister {
            credential,
            refund: account.map(|account| account.deposit),
        }),
        6 => b.withdraw(reward_address(who), rewards),
        7 if state.pool(&pool_id(who)).is_some() => {
            b.reregister_pool(PoolParams { pledge: ada.lovelace, ..pool(who) })
        }
        7 => b.certificate(Certificate::RegisterPool(pool(who).into())),
        _ => b.certificate(Certificate::RetirePool {
            pool: pool_id(who),
            epoch: state.epoch().plus(1 + amount % 3),
        }),
    }
}

/// Returns the tokens minted. A step that cannot be built, or is refused, changes nothing.
fn play(state: &mut LedgerState, step: Step) -> i64 {
    if step.0 > 8 {
        busy_epoch(state);
        return 0;
    }
    let Ok(tx) = draft(state, step).sign(&[&key(step.1)]) else { return 0 };
    let minted = tx.body().mint.values().sum();
    apply(state, tx).map_or(0, |_| minted)
}

fn played(steps: &[Step]) -> LedgerState {
    let mut state = chain();
    steps.iter().for_each(|step| _ = play(&mut state, *step));
    state
}

fn held(state: &LedgerState, credential: &Credential) -> u64 {
    let outputs = state.outputs().filter(|(_, output)| output.address().stake() == Some(*credential));
    outputs.map(|(_, output)| output.value().lovelace.0).sum()
}

/// Each pool's stake, from the outputs and the accounts alone.
fn stake_from_scratch(state: &LedgerState) -> BTreeMap<PoolId, u64> {
    let mut pools = BTreeMap::new();
    for (credential, account) in state.accounts() {
        let held = held(state, credential);
        account.pool.inspect(|pool| *pools.entry(*pool).or_default() += held + account.rewards.0);
    }
    pools
}

fn stakes(distribution: &StakeDistribution) -> BTreeMap<PoolId, u64> {
    distribution.pools().iter().map(|(id, pool)| (*id, pool.stake.0)).collect()
}

/// Wallet `who` proposes, changes its DRep, becomes one or stops, or votes. A refusal changes nothing.
fn govern(state: &mut LedgerState, (action, who, whom, amount): Step) {
    let (open, b, me) = (&state.gov().actions, from(state, who), credential(who));
    let chosen = open.get(amount as usize % open.len().max(1));
    let previous = state.gov().roots.get(&Lineage::Parameters).copied().or(chosen.map(|open| open.id));
    let builder = match (action, chosen) {
        (0, _) => b.propose(gov::proposal(gov::change(previous, &[("stakePoolTargetNum", amount)]))),
        (1, _) => b.propose(gov::proposal(gov::withdrawal(whom, Lovelace(amount)))),
        (2, _) => b.certificate(Certificate::Delegate {
            credential: me,
            to: Delegatee::Vote(DRep::Credential(credential(whom))),
        }),
        (3, _) if state.drep(&me).is_some() => {
            b.certificate(Certificate::UnregisterDRep { credential: me, refund: Lovelace::ada(500) })
        }
        (3, _) => b.certificate(Certificate::RegisterDRep {
            credential: me,
            deposit: Lovelace::ada(500),
            anchor: None,
        }),
        (_, Some(open)) => {
            b.vote(if who == 2 { Voter::Committee(me) } else { Voter::DRep(me) }, open.id, GovVote::Yes)
        }
        (_, None) => b,
    };
    let tx = signed(builder, &[who]);
    _ = apply(state, tx);
}

/// Each DRep's stake, from the outputs, the accounts and the open actions alone.
fn votes_from_scratch(state: &LedgerState) -> BTreeMap<DRep, Lovelace> {
    let mut dreps = BTreeMap::<_, Lovelace>::new();
    for (credential, account) in state.accounts() {
        let proposals = state.gov().actions.iter().map(|open| &open.proposal);
        let staked =
            proposals.filter(|one| one.return_address.credential == *credential).map(|one| one.deposit.0);
        let stake = held(state, credential) + account.rewards.0 + staked.sum::<u64>();
        account.drep.inspect(|drep| dreps.entry(*drep).or_default().0 += stake);
    }
    dreps
}

#[test]
fn random_governance_conserves_ada_follows_stake_and_survives_checkpoints() {
    let (mut runner, mut outcomes) = (TestRunner::deterministic(), Vec::new());
    for _ in 0..12 {
        let mut state =
            gov::governed_with(11, |gov| gov.params.drep_thresholds = [Ratio::new(1, 3).unwrap(); 10].into());
        let [ordinary, political] = [(); 2].map(|()| history().new_tree(&mut runner).unwrap().current());
        for (step, other) in ordinary.into_iter().zip(political) {
            let outputs = state.outputs().map(|(at, output)| (*at, output.clone()));
            let mut restored = LedgerState::restore(globals(), &state.checkpoint(), outputs).unwrap();
            for state in [&mut state, &mut restored] {
                govern(state, other);
                play(state, step);
            }
            assert_eq!(restored.checkpoint(), state.checkpoint());
            assert_eq!(state.live_voting_stake().dreps, votes_from_scratch(&state));
            assert_eq!(state.supply().deposits, state.pots().deposits);
            outcomes.extend(state.gov().concluded.iter().map(|concluded| concluded.outcome));
        }
    }
    assert!(
        outcomes.contains(&GovOutcome::Enacted) && outcomes.contains(&GovOutcome::Expired),
        "{outcomes:?}"
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 32,
        rng_seed: RngSeed::Fixed(2019),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn value_is_conserved_and_stake_follows_it(steps in history()) {
        let (mut state, mut minted, asset) = (chain(), 0, token(&free_policy()));
        for step in steps {
            minted += play(&mut state, step);
            let held: u64 = state.outputs().map(|(_, output)| output.value().quantity(&asset)).sum();
            prop_assert_eq!(held as i64, minted);
            prop_assert_eq!(state.supply().deposits, state.pots().deposits);
            let mut next = state.clone();
            next.pay_rewards();
            let expected = stake_from_scratch(&next);
            next.enter_next_epoch();
            prop_assert_eq!(stakes(next.next_distribution()), expected);
        }
    }

    #[test]
    fn a_corrected_snapshot_is_the_one_taken_after_the_swap(
        before in history(),
        during in history(),
        moves in vec(proptest::option::of(0..WALLETS + 1), 12),
    ) {
        let mut state = played(&before);
        state.pay_rewards();
        let (mut swap, mut removed) = (Swap::default(), Vec::new());
        for ((at, output), to) in state.outputs().zip(moves).filter_map(|(entry, to)| Some((entry, to?))) {
            swap.remove.push(*at);
            let moved = Output::new(&address(to), output.value());
            swap.add.push((OutputRef { index: at.index + 100, ..*at }, moved));
            removed.push(output.clone());
        }
        let mut swapped = state.clone();
        swapped.swap_outputs(&swap).unwrap();
        let expected = stake_from_scratch(&swapped);
        swapped.enter_next_epoch();

        // Delegations that change after the snapshot must not affect its correction.
        state.enter_next_epoch();
        during.into_iter().filter(|step| step.0 <= 8).for_each(|step| _ = play(&mut state, step));
        let added: Vec<_> = swap.add.into_iter().map(|(_, output)| output).collect();
        state.correct_snapshot(&removed, &added).unwrap();
        prop_assert_eq!(stakes(state.next_distribution()), expected);
        prop_assert_eq!(state.to_parts().mark, swapped.to_parts().mark);
    }

    #[test]
    fn a_restored_state_goes_on_as_the_original(before in history(), after in history()) {
        let mut state = played(&before);
        let outputs = state.outputs().map(|(at, output)| (*at, output.clone()));
        let mut restored = LedgerState::restore(globals(), &state.checkpoint(), outputs).unwrap();
        for step in after {
            prop_assert_eq!(restored.digest(), state.digest());
            prop_assert_eq!(play(&mut restored, step), play(&mut state, step));
        }
        prop_assert_eq!(restored.checkpoint(), state.checkpoint());
    }

    /// Signatures are not checked, so that the damage reaches the rules.
    #[test]
    fn a_damaged_transaction_is_refused_or_conserves_ada(
        step in (0..9u8, 0..WALLETS, 0..WALLETS, 1..1_000u64),
        damage in vec(any::<(usize, u8)>(), 200),
    ) {
        let state = chain();
        let built = draft(&state, step).sign(&[&key(step.1)]);
        let bytes = built.unwrap_or_else(|_| signed(from(&state, 0), &[0])).to_cbor();
        for (at, byte) in damage {
            let (mut bytes, mut state, at) = (bytes.clone(), state.clone(), at % bytes.len());
            bytes[at] = byte;
            if let Ok(tx) = Tx::decode(&bytes) {
                _ = state.apply_tx(&tx.assume_signatures_valid(), NOW, Plutus::Run);
                prop_assert_eq!(state.supply().total(), globals().max_supply);
            }
        }
    }
}
