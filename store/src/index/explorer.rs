//! The tables that only queries need, for what blocks hold.
//!
//! A plain payment costs one entry for each output that it makes or spends, and one or two for each address.
//! Most entries only point into a block, and none says anything of what auxiliary data holds.

use minicbor::{Decode, Encode, bytes::ByteVec};
use reparo_chain::{Applied, AppliedTx, ChainState, UtxoChange, storage::TxPlace};
use reparo_ledger::{AssetId, Certificate, Credential, Output, Tx, Voter};
use reparo_primitives::{Hash28, Hash32, Lovelace, PoolId, TxId};

use super::{
    Batch, Position, Table,
    topic::{Group, Topic, TopicKey, credential_key, entry_key, policy_group},
};
use crate::AsSent;

/// Lists of outputs, by address, asset and reference script. A spent one leaves when its spender is flushed.
pub const OUTPUTS: Table<TxId> = Table::new(b'a');
/// A list for each [`Topic`].
pub const HISTORY: Table<()> = Table::new(b'h');
/// Lists of the quantities minted or burned, by asset.
pub const MINTS: Table<i64> = Table::new(b'm');
/// Lists by account.
pub const WITHDRAWALS: Table<Lovelace> = Table::new(b'w');
/// Names in order of first appearance, by [`Group`], position and topic. A repeat leaves when it is flushed.
pub const DEBUTS: Table<ByteVec> = Table::new(b'n');
/// The addresses that name a stake credential, by that and their topic.
pub const STAKE_ADDRESSES: Table<ByteVec> = Table::new(b'y');
/// A datum's hash to where it was last shown.
pub const DATUMS: Table<Position> = Table::new(b'd');
/// The id of each issue, by position.
pub const ISSUE_IDS: Table<TxId> = Table::new(b'i');
/// Each that a certificate has ever registered.
pub const POOLS: Table<PoolId> = Table::new(b'c');
pub const DREPS: Table<Credential> = Table::new(b'v');
/// Block hashes, by pool and height.
pub const POOL_BLOCKS: Table<Hash32> = Table::new(b'p');
/// By height, for blocks that hold transactions or follow settlements.
pub const BLOCK_TOTALS: Table<BlockTotals> = Table::new(b'b');
/// The fee and the net deposit, by position, where the transaction's body does not tell them.
pub const CHARGES: Table<(Lovelace, i64)> = Table::new(b'f');

/// Groups of [`DEBUTS`], beside that of each policy.
pub const ALL_ASSETS: Group = [0; 12];
pub const ALL_SCRIPTS: Group = [1; 12];

/// The amounts count settlements too.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Encode, Decode)]
pub struct BlockTotals {
    #[n(0)]
    pub txs: u64,
    /// Stops at the largest amount, which coins that move many times in one block can pass.
    #[n(1)]
    pub output: Lovelace,
    #[n(2)]
    pub fees: Lovelace,
    #[n(3)]
    pub settlements: u64,
}

pub(super) fn index_genesis(batch: &mut Batch, state: &ChainState) {
    for (position, by, added) in super::history::genesis_issues(state) {
        index_change(batch, position, &UtxoChange { by, removed: &[], added: &added });
        // Imported tokens count as minted by the outputs that bring them.
        for (reference, output) in &added {
            for (asset, quantity) in output.value().assets() {
                index_mint(
                    batch,
                    position,
                    reference.index,
                    asset,
                    (*quantity).try_into().unwrap_or(i64::MAX),
                );
            }
        }
    }
}

pub(super) fn index_block(batch: &mut Batch, applied: &Applied) {
    let header = applied.block.header();
    let height = header.height();
    batch.put(POOL_BLOCKS, &[&header.pool_id().0, &height.to_be_bytes()], &header.hash());

    let settlements = || applied.entered.iter().flat_map(|entry| &entry.settlements);
    let issues = (0..).zip(settlements()).map(|(nth, _)| Position::of_issue(height, nth));
    let positions = issues.chain(TxPlace::all_in(applied).map(|(place, _)| place.into()));
    positions.zip(applied.changes()).for_each(|(position, change)| index_change(batch, position, &change));
    TxPlace::all_in(applied).for_each(|(place, tx)| index_tx(batch, place.into(), tx));

    let created = applied.changes().flat_map(|change| change.added).map(|(_, output)| output.lovelace().0);
    let bounties = settlements().map(|settled| settled.case.forfeits().1);
    let fees = applied.txs.iter().map(|applied| applied.effect.fee).chain(bounties);
    let totals = BlockTotals {
        txs: applied.txs.len() as u64,
        settlements: settlements().count() as u64,
        output: Lovelace(created.fold(0, u64::saturating_add)),
        fees: Lovelace(fees.map(|fee| fee.0).fold(0, u64::saturating_add)),
    };
    if totals != BlockTotals::default() {
        batch.put(BLOCK_TOTALS, &[&height.to_be_bytes()], &totals);
    }
}

fn note(batch: &mut Batch, topic: &TopicKey, position: Position, nth: u16) {
    batch.put(HISTORY, &[&entry_key(topic, position, nth)], &());
}

fn debut(batch: &mut Batch, group: Group, position: Position, topic: &TopicKey, name: Vec<u8>) {
    batch.put(DEBUTS, &[&group, &position.key(), topic], &name.into());
}

fn show_script(batch: &mut Batch, position: Position, hash: Hash28) {
    let topic = Topic::Script(hash).key();
    note(batch, &topic, position, 0);
    debut(batch, ALL_SCRIPTS, position, &topic, hash.0.into());
}

fn index_mint(batch: &mut Batch, position: Position, nth: u16, asset: &AssetId, quantity: i64) {
    let topic = Topic::Asset(asset).key();
    batch.put(MINTS, &[&entry_key(&topic, position, nth)], &quantity);
    for group in [ALL_ASSETS, policy_group(asset.policy)] {
        debut(batch, group, position, &topic, [&asset.policy.0, asset.name.as_bytes()].concat());
    }
}

fn asset_topics(output: &Output) -> Vec<TopicKey> {
    output.value().assets().keys().map(|asset| Topic::Asset(asset).key()).collect()
}

fn index_change(batch: &mut Batch, position: Position, change: &UtxoChange<'_>) {
    if position.tx_index().is_none() {
        batch.put(ISSUE_IDS, &[&position.key()], &change.by);
    }
    for (reference, output) in change.removed {
        let address = Topic::Address(output.address_bytes()).key();
        note(batch, &address, position, 0);
        let script = output.script().map(|script| Topic::Script(script.hash()).key());
        for topic in asset_topics(output).into_iter().chain([address]).chain(script) {
            batch.spend(topic, *reference);
        }
    }
    for (reference, output) in change.added {
        let address = Topic::Address(output.address_bytes()).key();
        let script = output.script().map(|script| script.hash());
        let script_topic = script.map(|hash| Topic::Script(hash).key());
        for topic in asset_topics(output).into_iter().chain([address]).chain(script_topic) {
            batch.put(OUTPUTS, &[&entry_key(&topic, position, reference.index)], &reference.tx);
            note(batch, &topic, position, 0);
        }
        if let Some((account, _)) = output.stake() {
            let bytes = output.address_bytes().to_vec().into();
            batch.put(STAKE_ADDRESSES, &[&credential_key(account), &address], &bytes);
        }
        if let Some(hash) = script {
            show_script(batch, position, hash);
        }
        if let Some(datum) = output.inline_datum_cbor() {
            batch.put(DATUMS, &[&Hash32::of(datum).0], &position);
        }
    }
}

fn index_tx(batch: &mut Batch, position: Position, AppliedTx { tx, effect }: &AppliedTx) {
    let body = tx.body();
    tx.witnesses().scripts.keys().for_each(|hash| show_script(batch, position, *hash));
    tx.witnesses().datums.keys().for_each(|hash| batch.put(DATUMS, &[&hash.0], &position));
    if !tx.witnesses().redeemers.is_empty() {
        AsSent::of(tx).redeemers().for_each(|data| batch.put(DATUMS, &[&Hash32::of(data).0], &position));
    }
    if body.aux_hash.is_some() {
        note(batch, &Topic::AuxData.key(), position, 0);
    }
    if effect.deposit != 0 || effect.fee != body.fee {
        let deposit = effect.deposit.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        batch.put(CHARGES, &[&position.key()], &(effect.fee, deposit));
    }
    // A transaction whose script failed did nothing but pay its collateral.
    if !tx.is_valid() {
        return;
    }
    body.mint.iter().for_each(|(asset, quantity)| index_mint(batch, position, 0, asset, *quantity));
    for (account, amount) in &body.withdrawals {
        batch.put(WITHDRAWALS, &[&entry_key(&Topic::Account(account.credential).key(), position, 0)], amount);
    }
    for (nth, certificate) in (0..=u16::MAX).zip(&body.certificates) {
        match certificate {
            Certificate::RegisterPool(pool) => batch.put(POOLS, &[&pool.id.0], &pool.id),
            Certificate::RegisterDRep { credential, .. } => {
                batch.put(DREPS, &[&credential_key(*credential)], credential)
            }
            _ => {}
        }
        subject(certificate).into_iter().for_each(|topic| note(batch, &topic.key(), position, nth));
    }
    let spent = |at: &_| effect.spent.iter().find(|(spent, _)| spent == at).map(|(_, output)| output.clone());
    for (nth, script) in (0..=u16::MAX).zip(tx.redeemed_scripts(&spent).into_values()) {
        note(batch, &Topic::Redeemers(script).key(), position, nth);
    }
    for (nth, topic) in governance(tx) {
        note(batch, &topic.key(), position, nth);
    }
}

/// Its proposals and votes, each numbered among its kind.
fn governance(tx: &Tx) -> impl Iterator<Item = (u16, Topic<'_>)> {
    let proposals = (0..=u16::MAX).zip(tx.proposals()).map(|(nth, _)| (nth, Topic::Proposals));
    let votes = tx.votes().iter().flat_map(|(voter, votes)| votes.keys().map(|action| (*voter, *action)));
    let votes = (0..=u16::MAX).zip(votes).flat_map(|(nth, (voter, action))| {
        let committee = matches!(voter, Voter::Committee(_)).then_some(Topic::CommitteeVotes);
        [Topic::Voter(voter), Topic::Action(action)]
            .into_iter()
            .chain(committee)
            .map(move |topic| (nth, topic))
    });
    proposals.chain(votes)
}

fn subject(certificate: &Certificate) -> Option<Topic<'_>> {
    match certificate {
        Certificate::Register { credential, .. }
        | Certificate::RegisterAndDelegate { credential, .. }
        | Certificate::Delegate { credential, .. }
        | Certificate::Unregister { credential, .. } => Some(Topic::Account(*credential)),
        Certificate::RegisterPool(pool) => Some(Topic::Pool(pool.id)),
        Certificate::RetirePool { pool, .. } => Some(Topic::Pool(*pool)),
        Certificate::RegisterDRep { credential, .. }
        | Certificate::UpdateDRep { credential, .. }
        | Certificate::UnregisterDRep { credential, .. } => Some(Topic::DRep(*credential)),
        Certificate::AuthorizeCommittee { .. } | Certificate::ResignCommittee { .. } => None,
    }
}
