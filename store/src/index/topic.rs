//! What a list is about. A list's entries are keyed by topic, position and a number, so they lie in chain order.
//!
//! Anyone may choose the bytes of an address or an asset, so they are hashed before they are cut short.

use reparo_ledger::{AssetId, Credential, GovActionId, Voter};
use reparo_primitives::{Hash28, Hash32, PoolId};

use super::Position;

pub type TopicKey = [u8; 20];
/// Starts the keys of the addresses of one payment credential, or of the assets of one policy.
pub type Group = [u8; 12];

#[derive(Clone, Copy)]
pub enum Topic<'t> {
    /// What paid or spent from it. The bytes are well formed.
    Address(&'t [u8]),
    /// What made an output with it.
    Asset(&'t AssetId),
    /// What showed it, in a witness set or an output.
    Script(Hash28),
    /// Its runs, numbered among their transaction's redeemers.
    Redeemers(Hash28),
    /// Its certificates and withdrawals.
    Account(Credential),
    /// Its certificates.
    Pool(PoolId),
    /// Its certificates.
    DRep(Credential),
    /// Its votes, numbered among their transaction's.
    Voter(Voter),
    /// The votes on it.
    Action(GovActionId),
    CommitteeVotes,
    /// The CIP-1694 proposals.
    Proposals,
    /// The transactions that declare auxiliary data, which they still do once it is erased.
    AuxData,
}

impl Topic<'_> {
    pub fn key(self) -> TopicKey {
        match self {
            Self::Address(address) => within(address_group(address), shortened(2, &[address])),
            Self::Asset(asset) => {
                within(policy_group(asset.policy), shortened(3, &[&asset.policy.0, asset.name.as_bytes()]))
            }
            Self::Script(hash) => shortened(4, &[&hash.0]),
            Self::Redeemers(hash) => shortened(5, &[&hash.0]),
            Self::Account(account) => shortened(6, &[&credential_key(account)]),
            Self::Pool(pool) => shortened(7, &[&pool.0]),
            Self::DRep(drep) => shortened(8, &[&credential_key(drep)]),
            Self::Voter(Voter::Committee(hot)) => shortened(9, &[&credential_key(hot)]),
            Self::Voter(Voter::DRep(drep)) => shortened(10, &[&credential_key(drep)]),
            Self::Voter(Voter::Pool(pool)) => shortened(11, &[&pool.0]),
            Self::Action(id) => shortened(12, &[&id.tx.0, &id.index.to_be_bytes()]),
            Self::CommitteeVotes => [1; 20],
            Self::Proposals => [2; 20],
            Self::AuxData => [3; 20],
        }
    }
}

/// The key of one entry of a list.
pub(super) fn entry_key(topic: &TopicKey, position: Position, nth: u16) -> [u8; 30] {
    let mut key = [0; 30];
    key[..20].copy_from_slice(topic);
    key[20..28].copy_from_slice(&position.key());
    key[28..].copy_from_slice(&nth.to_be_bytes());
    key
}

pub fn payment_group(credential: Credential) -> Group {
    shortened(0, &[&credential_key(credential)])
}

pub fn policy_group(policy: Hash28) -> Group {
    shortened(1, &[&policy.0])
}

fn address_group(address: &[u8]) -> Group {
    const BYRON: u8 = 8;
    let kind = address.first().map_or(BYRON, |header| header >> 4);
    match address.get(1..29).and_then(Hash28::from_slice).filter(|_| kind < BYRON) {
        Some(hash) if kind & 1 == 1 => payment_group(Credential::Script(hash)),
        Some(hash) => payment_group(Credential::Key(hash)),
        None => shortened(2, &[address]),
    }
}

fn within(group: Group, mut key: TopicKey) -> TopicKey {
    key[..group.len()].copy_from_slice(&group);
    key
}

pub fn credential_key(credential: Credential) -> [u8; 29] {
    let mut key = [credential.is_script().into(); 29];
    key[1..].copy_from_slice(&credential.hash().0);
    key
}

fn shortened<const N: usize>(kind: u8, parts: &[&[u8]]) -> [u8; N] {
    let part = |at: usize| parts.get(at).copied().unwrap_or_default();
    let hash = Hash32::of_parts(&[&[kind], part(0), part(1)]);
    std::array::from_fn(|at| hash.0[at])
}
