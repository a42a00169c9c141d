//! Certificates, pools and DReps.

use std::net::{Ipv4Addr, Ipv6Addr};

use reparo_ledger::{Anchor, Certificate, Credential, DRep, Delegatee, PoolParams, Relay};
use reparo_primitives::{Lovelace, PoolId};
use serde_json::{Value as Json, json};

use super::{ada, anchor, credential, hex, merged, object, pool_id};

/// One that registers and delegates at once is shown as two.
pub fn certificate(certificate: &Certificate) -> Vec<Json> {
    let stake = |kind: &str, who: &Credential, rest: Json| {
        merged(merged(json!({ "type": kind }), credential("credential", *who)), rest)
    };
    let deposit = |amount: Option<Lovelace>| object([("deposit", amount.map(ada))]);
    let register = |who, amount| stake("stakeCredentialRegistration", who, deposit(amount));
    let delegate = |who, to: &Delegatee| stake("stakeDelegation", who, delegations(to.pool(), to.drep()));
    let of_drep = |kind: &str, who: &Credential, rest: Json| {
        merged(json!({ "type": kind, "delegateRepresentative": drep(DRep::Credential(*who)) }), rest)
    };
    vec![match certificate {
        Certificate::RegisterAndDelegate { credential, to, deposit } => {
            return vec![register(credential, Some(*deposit)), delegate(credential, to)];
        }
        Certificate::Register { credential, deposit } => register(credential, *deposit),
        Certificate::Unregister { credential, refund } => {
            stake("stakeCredentialDeregistration", credential, deposit(*refund))
        }
        Certificate::Delegate { credential, to } => delegate(credential, to),
        Certificate::RegisterPool(params) => {
            json!({ "type": "stakePoolRegistration", "stakePool": pool(params) })
        }
        Certificate::RetirePool { pool, epoch } => {
            json!({ "type": "stakePoolRetirement", "stakePool": { "id": pool_id(pool), "retirementEpoch": epoch.0 } })
        }
        Certificate::RegisterDRep { credential, deposit, anchor } => of_drep(
            "delegateRepresentativeRegistration",
            credential,
            merged(json!({ "deposit": ada(*deposit) }), metadata(anchor)),
        ),
        Certificate::UnregisterDRep { credential, refund } => {
            of_drep("delegateRepresentativeRetirement", credential, deposit(Some(*refund)))
        }
        Certificate::UpdateDRep { credential, anchor: new } => of_drep(
            "delegateRepresentativeUpdate",
            credential,
            json!({ "metadata": new.as_ref().map(anchor) }),
        ),
        Certificate::AuthorizeCommittee { cold, hot } => json!({
            "type": "constitutionalCommitteeDelegation",
            "member": credential("id", *cold),
            "delegate": authorized(*hot),
        }),
        Certificate::ResignCommittee { cold, anchor } => merged(
            json!({ "type": "constitutionalCommitteeRetirement", "member": credential("id", *cold) }),
            metadata(anchor),
        ),
    }]
}

/// An object with the field `metadata`, or with none.
pub fn metadata(given: &Option<Anchor>) -> Json {
    object([("metadata", given.as_ref().map(anchor))])
}

pub fn authorized(hot: Credential) -> Json {
    merged(json!({ "status": "authorized" }), credential("id", hot))
}

pub fn delegations(pool: Option<PoolId>, vote: Option<DRep>) -> Json {
    object([
        ("stakePool", pool.map(|id| json!({ "id": pool_id(&id) }))),
        ("delegateRepresentative", vote.map(drep)),
    ])
}

pub fn drep(drep: DRep) -> Json {
    match drep {
        DRep::Credential(who) => merged(json!({ "type": "registered" }), credential("id", who)),
        DRep::AlwaysAbstain => json!({ "type": "abstain" }),
        DRep::AlwaysNoConfidence => json!({ "type": "noConfidence" }),
    }
}

pub fn pool(params: &PoolParams) -> Json {
    let metadata =
        params.metadata.as_ref().map(|given| json!({ "url": given.url, "hash": hex(&given.hash) }));
    let always = json!({
        "id": pool_id(&params.id),
        "vrfVerificationKeyHash": params.vrf,
        "pledge": ada(params.pledge),
        "cost": ada(params.cost),
        "margin": params.margin,
        "rewardAccount": params.reward_address,
        "owners": params.owners,
        "relays": params.relays.iter().map(relay).collect::<Json>(),
    });
    merged(always, object([("metadata", metadata)]))
}

fn relay(relay: &Relay) -> Json {
    let host = |name: &str, port: Option<u16>| {
        merged(json!({ "type": "hostname", "hostname": name }), object([("port", port.map(Json::from))]))
    };
    // The ledger stores each 32-bit word of an IPv6 address with its lowest byte first.
    let v6 = |stored: [u8; 16]| Ipv6Addr::from(std::array::from_fn::<u8, 16, _>(|at| stored[at ^ 3]));
    match relay {
        Relay::Address { port, ipv4, ipv6 } => object([
            ("type", Some(json!("ipAddress"))),
            ("ipv4", ipv4.map(|ip| json!(Ipv4Addr::from(ip)))),
            ("ipv6", ipv6.map(|ip| json!(v6(ip)))),
            ("port", port.map(Json::from)),
        ]),
        Relay::Host { port, name } => host(name, *port),
        Relay::Service { name } => host(name, None),
    }
}
