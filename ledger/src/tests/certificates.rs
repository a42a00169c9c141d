use reparo_primitives::Epoch;

use super::*;

const KEY_DEPOSIT: Lovelace = Lovelace::ada(2);

fn certify(state: &mut LedgerState, n: u8, certificate: Certificate) -> Result<i128, TxError> {
    send(state, n, |b| b.certificate(certificate)).map(|effect| effect.deposit)
}

fn delegate(n: u8, to: Delegatee) -> Certificate {
    Certificate::Delegate { credential: credential(n), to }
}

fn retire(n: u8, epoch: u64) -> Certificate {
    Certificate::RetirePool { pool: pool_id(n), epoch: Epoch(epoch) }
}

#[test]
fn an_account_registers_delegates_and_leaves_with_its_deposit() {
    let (state, credential) = (&mut chain(), credential(2));
    let register = |deposit| Certificate::Register { credential, deposit: Some(deposit) };
    let to = |n| delegate(2, Delegatee::Pool(pool_id(n)));
    let (found, expected) = (Lovelace(KEY_DEPOSIT.0 + 1), KEY_DEPOSIT);
    assert_eq!(certify(state, 2, to(0)), Err(TxError::NotRegistered(credential)));
    assert_eq!(certify(state, 2, register(found)), Err(TxError::WrongDeposit { found, expected }));
    assert_eq!(certify(state, 3, register(expected)), Err(TxError::MissingSignature(key_hash(2))));
    assert_eq!(certify(state, 2, register(expected)), Ok(2_000_000));
    assert_eq!(certify(state, 2, register(expected)), Err(TxError::AlreadyRegistered(credential)));
    assert_eq!(certify(state, 2, to(3)), Err(TxError::DelegateToUnknownPool(pool_id(3))));
    assert_eq!(certify(state, 2, to(0)), Ok(0));
    assert_eq!(state.live_stake(&pool_id(0)).0, FUNDS.0 + state.stake_of(&credential).0);
    assert_eq!(certify(state, 2, Certificate::Unregister { credential, refund: None }), Ok(-2_000_000));
    assert_eq!((state.live_stake(&pool_id(0)), state.pots().deposits), (FUNDS, Lovelace::ZERO));
}

#[test]
fn a_withdrawal_needs_a_drep_and_takes_the_whole_balance() {
    let (state, credential) = (&mut chain(), credential(0));
    (0..3).for_each(|_| _ = busy_epoch(state));
    let balance = state.account(&credential).unwrap().rewards;
    let withdraw =
        |state: &mut _, amount| send(state, 0, |b| b.withdraw(reward_address(0), amount)).map(drop);
    assert_eq!(withdraw(state, balance), Err(TxError::WithdrawalWithoutDRep(credential)));
    certify(state, 0, delegate(0, Delegatee::Vote(DRep::AlwaysAbstain))).unwrap();
    let leave = Certificate::Unregister { credential, refund: None };
    assert_eq!(certify(state, 0, leave), Err(TxError::RewardsLeft { credential, balance }));
    let amount = Lovelace(balance.0 - 1);
    assert_eq!(withdraw(state, amount), Err(TxError::PartialWithdrawal { credential, amount, balance }));
    assert_eq!(withdraw(state, balance), Ok(()));
    assert_eq!(state.account(&credential).unwrap().rewards, Lovelace::ZERO);
}

#[test]
fn a_drep_that_leaves_drops_only_its_present_delegators() {
    let (state, drep, deposit) = (&mut chain(), credential(3), Lovelace::ada(500));
    let vote = |n| delegate(n, Delegatee::Vote(DRep::Credential(drep)));
    assert_eq!(certify(state, 0, vote(0)), Err(TxError::DelegateToUnknownDRep(drep)));
    certify(state, 3, Certificate::RegisterDRep { credential: drep, deposit, anchor: None }).unwrap();
    (0..2).for_each(|n| _ = certify(state, n, vote(n)).unwrap());
    certify(state, 1, delegate(1, Delegatee::Vote(DRep::AlwaysAbstain))).unwrap();
    assert_eq!(
        certify(state, 3, Certificate::UnregisterDRep { credential: drep, refund: deposit }),
        Ok(-500_000_000)
    );
    assert_eq!(
        [0, 1].map(|n| state.account(&credential(n)).unwrap().drep),
        [None, Some(DRep::AlwaysAbstain)]
    );
}

#[test]
fn a_pool_registration_has_limits_and_needs_its_owners() {
    let register = |edit: fn(&mut PoolParams)| {
        let mut pool = pool(2);
        edit(&mut pool);
        certify(&mut chain(), 2, Certificate::RegisterPool(pool.into()))
    };
    fn metadata(size: usize) -> Option<PoolMetadata> {
        Some(PoolMetadata { url: "u".repeat(128), hash: vec![0; size] })
    }
    assert_eq!(register(|pool| pool.metadata = metadata(32)), Ok(500_000_000));
    assert_eq!(register(|pool| pool.metadata = metadata(33)), Err(TxError::PoolMetadataHashTooBig(33)));
    assert_eq!(register(|pool| pool.cost.0 -= 1).unwrap_err().predicate(), "StakePoolCostTooLowPOOL");
    assert_eq!(
        register(|pool| pool.reward_address.network = Network::Mainnet).unwrap_err().predicate(),
        "WrongNetworkPOOL"
    );
    assert_eq!(
        register(|pool| _ = pool.owners.insert(key_hash(3))),
        Err(TxError::MissingSignature(key_hash(3)))
    );
}

#[test]
fn a_retirement_is_between_one_and_eighteen_epochs_away() {
    let allowed = |epoch| certify(&mut chain(), 0, retire(0, epoch)).is_ok();
    assert_eq!([0, 1, 18, 19].map(allowed), [false, true, true, false]);
}

#[test]
fn a_reregistration_cancels_retirement_and_waits_for_the_boundary() {
    let (state, id) = (&mut chain(), pool_id(0));
    let renewed = PoolParams { vrf: Hash32::of(b"new"), ..pool(0) };
    certify(state, 0, retire(0, 1)).unwrap();
    assert_eq!(send(state, 0, |b| b.reregister_pool(renewed.clone())).unwrap().deposit, 0);
    assert_eq!(*state.pool(&id).unwrap().params, pool(0));
    next_epoch(state);
    assert_eq!(*state.pool(&id).unwrap().params, renewed);
    assert_eq!(state.next_distribution().get(&id).unwrap().vrf, pool(0).vrf);
    next_epoch(state);
    assert_eq!(state.next_distribution().get(&id).unwrap().vrf, renewed.vrf);
}

#[test]
fn a_retired_pool_refunds_its_account_or_else_the_treasury() {
    let (state, amount) = (&mut chain(), Lovelace::ada(500));
    for n in [2, 3] {
        certify(state, n, Certificate::RegisterPool(pool(n).into())).unwrap();
        certify(state, n, retire(n, 1)).unwrap();
    }
    let to = Delegatee::Pool(pool_id(2));
    certify(
        state,
        2,
        Certificate::RegisterAndDelegate { credential: credential(2), to, deposit: KEY_DEPOSIT },
    )
    .unwrap();
    let (_, refunds) = next_epoch(state);
    assert!(refunds.contains(&PoolRefund { pool: pool_id(2), amount, paid_to: Some(credential(2)) }));
    assert!(refunds.contains(&PoolRefund { pool: pool_id(3), amount, paid_to: None }));
    assert_eq!(
        state.account(&credential(2)),
        Some(&Account { rewards: amount, deposit: KEY_DEPOSIT, ..Account::default() })
    );
    assert_eq!((state.pots().treasury, state.pools().len()), (amount, 2));
}

#[test]
fn a_builder_spends_an_output_even_if_a_withdrawal_covers_the_fee() {
    let state = chain();
    let (reference, output) = state.outputs().next().unwrap();
    let builder = crate::TxBuilder::new(state.params(), &output.address())
        .withdraw(reward_address(0), Lovelace::ada(100));
    let tx = builder.select_from([(*reference, output.clone())]).sign(&[]).unwrap();
    assert_eq!(tx.body().inputs, [*reference].into());
}
