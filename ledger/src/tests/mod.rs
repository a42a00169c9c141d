//! Tests through the public API, on a small chain: four wallets, of which the first two stake with a pool each.
#![expect(clippy::arithmetic_side_effects, reason = "an overflow fails the test")]

mod blocks;
mod builder;
mod certificates;
mod decoding;
mod epochs;
mod gov;
mod payments;
mod plutus;
mod properties;
mod uplc;
mod version_11;

use reparo_primitives::{
    EpochLength, Hash28, Hash32, Lovelace, PoolId, Ratio, Slot, SlotClock, Timestamp, ed25519::SecretKey,
};

use crate::*;

const FUNDS: Lovelace = Lovelace::ada(1_000_000);
const NOW: Slot = Slot(50);

fn key(n: u8) -> SecretKey {
    SecretKey::from_seed(&[n; 32])
}

fn key_hash(n: u8) -> Hash28 {
    key(n).public().hash()
}

/// Wallet `n` spends and stakes with key `n`.
fn credential(n: u8) -> Credential {
    Credential::Key(key_hash(n))
}

fn address(n: u8) -> Address {
    let credential = credential(n);
    Address::new(Network::Testnet, credential, Some(credential))
}

fn reward_address(n: u8) -> RewardAddress {
    RewardAddress { network: Network::Testnet, credential: credential(n) }
}

fn script_address(script: &Script) -> Address {
    Address::new(Network::Testnet, Credential::Script(script.hash()), None)
}

fn pool_id(n: u8) -> PoolId {
    key_hash(n)
}

/// Wallet `n` operates and owns pool `n`.
fn pool(n: u8) -> PoolParams {
    PoolParams {
        id: pool_id(n),
        vrf: Hash32::of(&[n]),
        pledge: Lovelace::ada(1_000),
        cost: Lovelace::ada(170),
        margin: Ratio::new(1, 10).unwrap(),
        reward_address: reward_address(n),
        owners: [key_hash(n)].into(),
        relays: Vec::new(),
        metadata: None,
    }
}

fn globals() -> Globals {
    Globals {
        network: Network::Testnet,
        security_param: 2,
        active_slot_coeff: Ratio::new(1, 10).unwrap(),
        epoch_length: EpochLength(200.try_into().unwrap()),
        clock: SlotClock { start: Timestamp(1_000_000), slot_millis: 100.try_into().unwrap() },
        max_supply: Lovelace::ada(1_000_000_000),
    }
}

fn genesis() -> Genesis {
    Genesis {
        funds: (0..4).map(|n| (address(n), FUNDS)).collect(),
        pools: (0..2).map(pool).collect(),
        delegations: (0..2).map(|n| (credential(n), pool_id(n))).collect(),
    }
}

fn chain_with(change: impl FnOnce(&mut ProtocolParams)) -> LedgerState {
    let mut params = ProtocolParams::public_network();
    change(&mut params);
    LedgerState::genesis(globals(), params, genesis()).unwrap()
}

fn chain() -> LedgerState {
    chain_with(|_| {})
}

fn owned(state: &LedgerState, address: &Address) -> Vec<(OutputRef, Output)> {
    let all = state.outputs().filter(|(_, output)| output.address() == *address);
    all.map(|(reference, output)| (*reference, output.clone())).collect()
}

/// A transaction that spends all of wallet `n`, with the change going back to it.
fn from(state: &LedgerState, n: u8) -> TxBuilder<'_> {
    let builder = TxBuilder::new(state.params(), &address(n));
    owned(state, &address(n)).into_iter().fold(builder, |builder, (at, output)| builder.input(at, output))
}

fn signed(builder: TxBuilder<'_>, signers: &[u8]) -> Tx {
    let keys: Vec<_> = signers.iter().copied().map(key).collect();
    builder.sign(&keys.iter().collect::<Vec<_>>()).unwrap()
}

/// Also checks that ada is conserved, and that a refusal changes nothing.
fn apply(state: &mut LedgerState, tx: Tx) -> Result<TxEffect, TxError> {
    let before = state.digest();
    let result = state.apply_tx(&tx.verify()?, NOW, Plutus::Run);
    assert_eq!(state.supply().total(), globals().max_supply);
    let outputs = state.outputs().map(|(_, output)| output);
    let at_scripts = outputs.filter(|output| output.address().payment().is_some_and(Credential::is_script));
    assert_eq!(Lovelace::checked_sum(at_scripts.map(Output::lovelace)), Some(state.lovelace_at_scripts()));
    assert_eq!(state.digest() == before, result.is_err());
    result
}

/// Builds on wallet `n`, signs with its key and applies.
fn send(
    state: &mut LedgerState,
    n: u8,
    build: impl FnOnce(TxBuilder<'_>) -> TxBuilder<'_>,
) -> Result<TxEffect, TxError> {
    let tx = signed(build(from(state, n)), &[n]);
    apply(state, tx)
}

/// What [`send`] would say, leaving the state alone.
fn verdict(
    state: &LedgerState,
    n: u8,
    build: impl FnOnce(TxBuilder<'_>) -> TxBuilder<'_>,
) -> Result<(), TxError> {
    send(&mut state.clone(), n, build).map(drop)
}

fn next_epoch(state: &mut LedgerState) -> (RewardsPaid, Vec<PoolRefund>) {
    let steps = (state.pay_rewards(), state.enter_next_epoch());
    assert_eq!(state.supply().total(), globals().max_supply);
    steps
}

/// An epoch in which both pools make the blocks expected of them.
fn busy_epoch(state: &mut LedgerState) -> RewardsPaid {
    (0..20).for_each(|n| state.record_block(pool_id(n % 2)));
    next_epoch(state).0
}

fn token(policy: &NativeScript) -> AssetId {
    AssetId { policy: policy.hash(), name: AssetName::new(b"token").unwrap() }
}

/// What the first release would have stored for this state.
fn first_version_checkpoint(state: &LedgerState) -> Vec<u8> {
    let current = state.checkpoint();
    let mut reader = reparo_primitives::cbor::Reader::new(&current);
    let [_, utxo_hash, parts] = [(); 3].map(|()| reader.raw().unwrap());
    [&[1], utxo_hash, parts].concat()
}
