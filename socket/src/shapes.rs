//! The ledger's types as cardano-ledger writes them in queries, answers and refusals.

use std::collections::BTreeMap;

use reparo_consensus::Nonce;
use reparo_ledger::{
    Address, Anchor, AssetId, Committee, Constitution, Credential, DRep, ExUnits, GovAction, GovActionId,
    GovProposal, GovVote, Network, Output, OutputRef, PoolMetadata, PoolParams, RedeemerPointer, Relay,
    RewardAddress, Value, Voter,
};
use reparo_primitives::{
    Ratio,
    cbor::{DecodeError, Reader, Type},
};

use crate::encode::{Cbor, Encode, SET_TAG, bytes, encode_as, item, list, map, nullable};

pub type Decoded<T> = Result<T, DecodeError>;

encode_as! {
    Credential => |credential| (u8::from(credential.is_script()), credential.hash()),
    DRep => |drep| match drep {
        DRep::Credential(credential) => item(credential),
        DRep::AlwaysAbstain => item([2]),
        DRep::AlwaysNoConfidence => item([3]),
    },
    Voter => |voter| match voter {
        Voter::Committee(hot) => (u8::from(hot.is_script()), hot.hash()),
        Voter::DRep(drep) => (2 + u8::from(drep.is_script()), drep.hash()),
        Voter::Pool(pool) => (4, *pool),
    },
    GovVote => |vote| match vote {
        GovVote::No => 0,
        GovVote::Yes => 1,
        GovVote::Abstain => 2,
    },
    Network => |network| network.id(),
    Address => |address| bytes(address.as_bytes()),
    RewardAddress => |address| bytes(address.to_bytes()),
    OutputRef => |reference| (reference.tx, reference.index),
    Output => |output| Cbor(output.cbor().to_vec()),
    Value => |value| amounts(value.lovelace, value.assets()),
    ExUnits => |units| (units.memory, units.steps),
    RedeemerPointer => |pointer| (pointer.tag as u8, pointer.index),
    Nonce => |nonce| with_origin(nonce.0),
    Anchor => |anchor| (&anchor.url, anchor.hash),
    GovActionId => |id| (id.tx, id.index),
    GovAction => |action| Cbor(action.to_cbor()),
    GovProposal => |proposal| Cbor(proposal.to_cbor()),
    Committee => |committee| (&committee.members, committee.threshold),
    Constitution => |constitution| (&constitution.anchor, nullable(constitution.guardrail)),
    PoolMetadata => |metadata| (&metadata.url, bytes(&metadata.hash)),
    Relay => |relay| match relay {
        Relay::Address { port, ipv4, ipv6 } => {
            item((0, nullable(*port), nullable(ipv4.map(bytes)), nullable(ipv6.map(bytes))))
        }
        Relay::Host { port, name } => item((1, nullable(*port), name)),
        Relay::Service { name } => item((2, name)),
    },
    PoolParams => |PoolParams { id, vrf, pledge, cost, margin, reward_address, owners, relays, metadata }| {
        (id, vrf, pledge, cost, margin, reward_address, owners, list(relays), nullable(metadata.as_ref()))
    },
}

/// `[0]`, or `[1, value]`.
pub fn with_origin(value: Option<impl Encode>) -> Cbor {
    value.map_or_else(|| item([0]), |value| item((1, value)))
}

/// A value, whose amounts may be wider than an output's.
pub fn amounts(lovelace: impl Encode, assets: &BTreeMap<AssetId, impl Encode>) -> Cbor {
    let assets = Vec::from_iter(assets);
    let policies = assets.chunk_by(|(a, _), (b, _)| a.policy == b.policy).map(|held| {
        (held[0].0.policy, map(held.iter().map(|(asset, quantity)| (bytes(asset.name.as_bytes()), quantity))))
    });
    if assets.is_empty() { item(lovelace) } else { item((lovelace, map(policies))) }
}

/// Zero if the whole is.
pub fn share(part: u64, whole: u64) -> Ratio {
    Ratio::new(part, whole).unwrap_or(Ratio::ZERO)
}

/// A fraction outside the ledger has no tag.
pub fn untagged(ratio: Ratio) -> (u64, u64) {
    (ratio.numerator(), ratio.denominator())
}

/// Clients write sets with their tag and without.
pub fn read_set<'b, T: Ord>(
    r: &mut Reader<'b>,
    read: impl FnMut(&mut Reader<'b>) -> Decoded<T>,
) -> Decoded<std::collections::BTreeSet<T>> {
    if r.peek()? == Type::Tag {
        r.expect_tag(SET_TAG)?;
    }
    Ok(r.list(read)?.into_iter().collect())
}

/// Opens `[label, field...]`, and returns the label and the number of fields.
pub fn read_label(r: &mut Reader<'_>) -> Decoded<(u64, u64)> {
    match r.array()?.remaining() {
        Some(length @ 1..) => Ok((r.u64()?, length - 1)),
        _ => Err(r.error("expected an array of definite length that starts with a label")),
    }
}

pub fn read_drep(r: &mut Reader<'_>) -> Decoded<DRep> {
    match read_label(r)? {
        (0, 1) => Ok(DRep::Credential(Credential::Key(r.hash()?))),
        (1, 1) => Ok(DRep::Credential(Credential::Script(r.hash()?))),
        (2, 0) => Ok(DRep::AlwaysAbstain),
        (3, 0) => Ok(DRep::AlwaysNoConfidence),
        _ => Err(r.error("expected a credential or a DRep")),
    }
}

pub fn read_credential(r: &mut Reader<'_>) -> Decoded<Credential> {
    match read_drep(r)? {
        DRep::Credential(credential) => Ok(credential),
        _ => Err(r.error("expected a credential")),
    }
}

pub fn read_address(r: &mut Reader<'_>) -> Decoded<Address> {
    Address::from_bytes(r.bytes()?).map_err(|cause| r.error(cause.to_string()))
}

pub fn read_action_id(r: &mut Reader<'_>) -> Decoded<GovActionId> {
    OutputRef::read(r).map(|OutputRef { tx, index }| GovActionId { tx, index })
}
