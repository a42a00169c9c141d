//! The tables that only queries need: addresses, assets, accounts, pools, scripts and block totals.
//!
//! A plain payment costs one entry for each output that it makes or spends, and one for each address.

use minicbor::{Decode, Encode};
use reparo_chain::{Applied, AppliedTx, ChainState, EpochEntry, UtxoChange, storage::TxPlace};
use reparo_ledger::{AssetId, Certificate, Credential, Output, RewardKind};
use reparo_primitives::{Epoch, Hash28, Hash32, Lovelace, PoolId, TxId};

use super::{Batch, Table, output_key};

/// Unspent outputs, by [`address_key`] and reference.
pub const ADDRESS_OUTPUTS: Table<Position> = Table::new(b'a');
/// What paid or spent from an address, by [`address_key`] and position. Only an issue's id is kept.
pub const ADDRESS_HISTORY: Table<Option<TxId>> = Table::new(b'h');
/// Unspent outputs, by [`asset_key`] and reference.
pub const ASSET_OUTPUTS: Table<Position> = Table::new(b'o');
/// Quantities minted or burned, by [`asset_key`] and position.
pub const MINTS: Table<(TxId, i64)> = Table::new(b'm');
/// A script's hash to a transaction or issue that shows the script.
pub const SCRIPTS: Table<TxId> = Table::new(b's');
/// A datum's hash to a transaction or issue that shows the datum.
pub const DATUMS: Table<TxId> = Table::new(b'd');
/// By [`account_key`], then in the order paid.
pub const REWARDS: Table<Payout> = Table::new(b'r');
/// By [`account_key`] and position.
pub const WITHDRAWALS: Table<(TxId, Lovelace)> = Table::new(b'w');
/// Where an account last registered or unregistered, by [`account_key`].
pub const REGISTERED_AT: Table<Position> = Table::new(b'g');
/// By pool and position: a transaction that registers it (true) or announces its retirement.
pub const POOL_CERTIFICATES: Table<(TxId, bool)> = Table::new(b'c');
/// Block hashes, by pool and height.
pub const POOL_BLOCKS: Table<Hash32> = Table::new(b'p');
/// By height, for blocks that hold transactions.
pub const BLOCK_TOTALS: Table<BlockTotals> = Table::new(b'b');
/// The fee and the net deposit, by position, where the transaction's body does not tell them.
pub const CHARGES: Table<(Lovelace, i64)> = Table::new(b'f');

/// The place of a change to the UTxO set in chain order. An issue precedes the transactions of its block.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Encode, Decode)]
#[cbor(transparent)]
pub struct Position(#[n(0)] u64);

impl Position {
    const HEIGHT_SHIFT: u32 = 24;
    const IS_TX: u64 = 1 << 23;

    fn of_issue(height: u64, nth: u64) -> Self {
        Self(height << Self::HEIGHT_SHIFT | nth.min(Self::IS_TX - 1))
    }

    pub fn key(self) -> [u8; 8] {
        self.0.to_be_bytes()
    }

    /// Reads the position that ends a key.
    pub fn in_key(key: &[u8]) -> Option<Self> {
        key.last_chunk().map(|bytes| Self(u64::from_be_bytes(*bytes)))
    }

    pub fn height(self) -> u64 {
        self.0 >> Self::HEIGHT_SHIFT
    }

    /// The transaction's index in its block. `None` for an issue.
    pub fn tx_index(self) -> Option<u16> {
        (self.0 & Self::IS_TX != 0).then_some(self.0 as u16)
    }

    /// No proposal can be settled before the first block, so an issue there is a genesis fund.
    pub fn is_genesis(self) -> bool {
        self.0 < Self::IS_TX
    }
}

impl From<TxPlace> for Position {
    fn from(place: TxPlace) -> Self {
        Self(place.height << Self::HEIGHT_SHIFT | Self::IS_TX | u64::from(place.index))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Encode, Decode)]
#[cbor(index_only)]
pub enum PayoutKind {
    #[n(0)]
    Member,
    #[n(1)]
    Leader,
    #[n(2)]
    PoolDepositRefund,
}

/// What a boundary added to an account.
#[derive(Debug, Clone, PartialEq, Eq, Encode, Decode)]
pub struct Payout {
    /// The epoch that earned a reward, or in which a pool retired.
    #[n(0)]
    pub epoch: Epoch,
    #[n(1)]
    pub pool: PoolId,
    #[n(2)]
    pub kind: PayoutKind,
    #[n(3)]
    pub amount: Lovelace,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Encode, Decode)]
pub struct BlockTotals {
    #[n(0)]
    pub txs: u64,
    /// Stops at the largest amount, which coins that move many times in one block can pass.
    #[n(1)]
    pub output: Lovelace,
    #[n(2)]
    pub fees: Lovelace,
}

/// Starts the key of every address with this payment credential.
///
/// Anyone may choose the bytes of an address, so keys are hashed before they are cut short.
pub fn payment_key(credential: Credential) -> [u8; 12] {
    shortened(&[&account_key(credential)])
}

/// From the bytes of a well-formed address.
pub fn address_key(address: &[u8]) -> [u8; 20] {
    const BYRON: u8 = 8;
    let kind = address.first().map_or(BYRON, |header| header >> 4);
    let payment = match address.get(1..29).and_then(Hash28::from_slice).filter(|_| kind < BYRON) {
        Some(hash) if kind & 1 == 1 => payment_key(Credential::Script(hash)),
        Some(hash) => payment_key(Credential::Key(hash)),
        None => shortened(&[address]),
    };
    let mut key: [u8; 20] = shortened(&[address]);
    key[..12].copy_from_slice(&payment);
    key
}

pub fn asset_key(asset: &AssetId) -> [u8; 20] {
    shortened(&[&asset.policy.0, asset.name.as_bytes()])
}

pub fn account_key(credential: Credential) -> [u8; 29] {
    let mut key = [credential.is_script().into(); 29];
    key[1..].copy_from_slice(&credential.hash().0);
    key
}

fn shortened<const N: usize>(parts: &[&[u8]]) -> [u8; N] {
    let hash = Hash32::of_parts(parts);
    std::array::from_fn(|at| hash.0[at])
}

pub(super) fn index_genesis(batch: &mut Batch, state: &ChainState) {
    for (nth, (reference, output)) in (0..).zip(state.ledger().outputs()) {
        let change = UtxoChange { by: reference.tx, removed: &[], added: &[(*reference, output.clone())] };
        index_change(batch, Position::of_issue(0, nth), &change);
    }
}

pub(super) fn index_block(batch: &mut Batch, applied: &Applied) {
    let header = applied.block.header();
    let height = header.height();
    batch.put(POOL_BLOCKS, &[&header.pool_id().0, &height.to_be_bytes()], &header.hash());
    applied.entered.iter().for_each(|entry| index_payouts(batch, entry));

    let settlements = applied.entered.iter().flat_map(|entry| &entry.settlements);
    let issues = (0..).zip(settlements).map(|(nth, _)| Position::of_issue(height, nth));
    let positions = issues.chain(TxPlace::all_in(applied).map(|(place, _)| place.into()));
    positions.zip(applied.changes()).for_each(|(position, change)| index_change(batch, position, &change));
    TxPlace::all_in(applied).for_each(|(place, tx)| index_tx(batch, place.into(), tx));

    if !applied.txs.is_empty() {
        let effects = || applied.txs.iter().map(|applied| &applied.effect);
        let created = effects().flat_map(|effect| &effect.created).map(|(_, output)| output.lovelace().0);
        let totals = BlockTotals {
            txs: applied.txs.len() as u64,
            output: Lovelace(created.fold(0, u64::saturating_add)),
            fees: Lovelace(effects().map(|effect| effect.fee.0).fold(0, u64::saturating_add)),
        };
        batch.put(BLOCK_TOTALS, &[&height.to_be_bytes()], &totals);
    }
}

fn index_change(batch: &mut Batch, position: Position, change: &UtxoChange<'_>) {
    let issue = position.tx_index().is_none().then_some(change.by);
    let touch = |batch: &mut Batch, output: &Output| {
        let address = address_key(output.address_bytes());
        batch.put(ADDRESS_HISTORY, &[&address, &position.key()], &issue);
        address
    };
    for (reference, output) in change.removed {
        let (address, reference) = (touch(batch, output), output_key(reference));
        batch.delete(ADDRESS_OUTPUTS, &[&address, &reference]);
        for asset in output.value().assets().keys() {
            batch.delete(ASSET_OUTPUTS, &[&asset_key(asset), &reference]);
        }
    }
    for (reference, output) in change.added {
        let (address, reference) = (touch(batch, output), output_key(reference));
        batch.put(ADDRESS_OUTPUTS, &[&address, &reference], &position);
        for asset in output.value().assets().keys() {
            batch.put(ASSET_OUTPUTS, &[&asset_key(asset), &reference], &position);
        }
        if let Some(script) = output.script() {
            batch.put(SCRIPTS, &[&script.hash().0], &change.by);
        }
        if let Some(datum) = output.inline_datum_cbor() {
            batch.put(DATUMS, &[&Hash32::of(datum).0], &change.by);
        }
    }
}

fn index_tx(batch: &mut Batch, position: Position, AppliedTx { tx, effect }: &AppliedTx) {
    let (id, body, at) = (tx.id(), tx.body(), position.key());
    tx.witnesses().scripts.keys().for_each(|hash| batch.put(SCRIPTS, &[&hash.0], &id));
    tx.witnesses().datums.keys().for_each(|hash| batch.put(DATUMS, &[&hash.0], &id));
    if effect.deposit != 0 || effect.fee != body.fee {
        let deposit = effect.deposit.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        batch.put(CHARGES, &[&at], &(effect.fee, deposit));
    }
    if !tx.is_valid() {
        return;
    }
    for (asset, quantity) in &body.mint {
        batch.put(MINTS, &[&asset_key(asset), &at], &(id, *quantity));
    }
    for (account, amount) in &body.withdrawals {
        batch.put(WITHDRAWALS, &[&account_key(account.credential), &at], &(id, *amount));
    }
    for certificate in &body.certificates {
        match certificate {
            Certificate::Register { credential, .. }
            | Certificate::RegisterAndDelegate { credential, .. }
            | Certificate::Unregister { credential, .. } => {
                batch.put(REGISTERED_AT, &[&account_key(*credential)], &position);
            }
            Certificate::RegisterPool(pool) => {
                batch.put(POOL_CERTIFICATES, &[&pool.id.0, &at, &[0]], &(id, true));
            }
            Certificate::RetirePool { pool, .. } => {
                batch.put(POOL_CERTIFICATES, &[&pool.0, &at, &[1]], &(id, false));
            }
            _ => {}
        }
    }
}

fn index_payouts(batch: &mut Batch, entry: &EpochEntry) {
    let rewards = entry.rewards.paid().map(|reward| {
        let kind = match reward.kind {
            RewardKind::Member => PayoutKind::Member,
            RewardKind::Leader => PayoutKind::Leader,
        };
        let (epoch, pool, amount) = (entry.rewards.earned_in, reward.pool, reward.amount);
        (reward.credential, Payout { epoch, pool, kind, amount })
    });
    let entered = entry.state.epoch();
    let refunds = entry.pool_refunds.iter().filter_map(|refund| {
        let kind = PayoutKind::PoolDepositRefund;
        Some((refund.paid_to?, Payout { epoch: entered, pool: refund.pool, kind, amount: refund.amount }))
    });
    for (nth, (account, payout)) in (0u32..).zip(rewards.chain(refunds)) {
        batch.put(REWARDS, &[&account_key(account), &entered.0.to_be_bytes(), &nth.to_be_bytes()], &payout);
    }
}
