//! Random histories from a fixed seed, against sums made from scratch.

use std::collections::BTreeMap;

use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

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

/// Each pool's stake, from the outputs and the accounts alone.
fn stake_from_scratch(state: &LedgerState) -> BTreeMap<PoolId, u64> {
    let mut pools = BTreeMap::new();
    for (credential, account) in state.accounts() {
        let outputs = state.outputs().filter(|(_, output)| output.address().stake() == Some(*credential));
        let held: u64 = outputs.map(|(_, output)| output.value().lovelace.0).sum();
        account.pool.inspect(|pool| *pools.entry(*pool).or_default() += held + account.rewards.0);
    }
    pools
}

fn stakes(distribution: &StakeDistribution) -> BTreeMap<PoolId, u64> {
    distribution.pools().iter().map(|(id, pool)| (*id, pool.stake.0)).collect()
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
