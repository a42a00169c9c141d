//! What a transaction does beside moving value. Blockfrost lists no mint, and only some certificates.

use std::collections::BTreeMap;

use reparo_ledger::{Certificate, Credential, DRep, Delegatee, GovActionId, GovVote, Network, RewardAddress};
use reparo_primitives::{Epoch, Hash28, Lovelace, PoolId, TxId};
use reparo_store::View;
use serde::Serialize;

use crate::{Error, Node};

#[derive(Default, Serialize)]
pub struct Deeds {
    /// Decimal quantities by `policy.name` in hex. A burn is negative.
    mint: BTreeMap<String, String>,
    certificates: Vec<CertificateJson>,
    withdrawals: BTreeMap<RewardAddress, Lovelace>,
    /// Those that it proposes.
    actions: Vec<GovActionId>,
    votes: Vec<VoteJson>,
}

#[derive(Default, Serialize)]
struct CertificateJson {
    kind: &'static str,
    account: Option<RewardAddress>,
    pool: Option<PoolId>,
    /// A hash, `abstain` or `no_confidence`.
    drep: Option<String>,
    /// The cold credential of a committee member.
    member: Option<Hash28>,
    /// Paid or taken back, if the certificate states it.
    deposit: Option<Lovelace>,
    /// Of a retirement.
    epoch: Option<Epoch>,
}

#[derive(Serialize)]
struct VoteJson {
    action: GovActionId,
    vote: &'static str,
}

/// A settlement, a genesis fund and a transaction whose script failed have none.
pub fn deeds(node: &Node, view: &View, id: TxId) -> Result<Deeds, Error> {
    let source =
        view.source(id)?.ok_or_else(|| Error::unknown(format!("transaction {id} is in no block")))?;
    let Some(tx) = source.tx().filter(|tx| tx.is_valid()) else { return Ok(Deeds::default()) };
    let (body, network) = (tx.body(), node.genesis.globals.network);
    let mint = body.mint.iter().map(|(asset, quantity)| {
        (format!("{}.{}", asset.policy, hex::encode(asset.name.as_bytes())), quantity.to_string())
    });
    let votes = tx.votes().values().flatten().map(|(action, procedure)| VoteJson {
        action: *action,
        vote: match procedure.vote {
            GovVote::Yes => "yes",
            GovVote::No => "no",
            GovVote::Abstain => "abstain",
        },
    });
    Ok(Deeds {
        mint: mint.collect(),
        certificates: body.certificates.iter().map(|it| CertificateJson::of(network, it)).collect(),
        withdrawals: body.withdrawals.iter().map(|(account, amount)| (*account, *amount)).collect(),
        actions: (0..=u16::MAX).zip(tx.proposals()).map(|(index, _)| GovActionId { tx: id, index }).collect(),
        votes: votes.collect(),
    })
}

impl CertificateJson {
    fn of(network: Network, certificate: &Certificate) -> Self {
        let of_account = |kind, credential, to: Option<Delegatee>, deposit| Self {
            kind,
            account: Some(RewardAddress { network, credential }),
            pool: to.and_then(Delegatee::pool),
            drep: match to {
                Some(Delegatee::Vote(drep) | Delegatee::Both(_, drep)) => Some(drep_name(drep)),
                _ => None,
            },
            deposit,
            ..Self::default()
        };
        let of_pool = |kind, pool, epoch| Self { kind, pool: Some(pool), epoch, ..Self::default() };
        let of_drep = |kind, drep, deposit| Self {
            kind,
            drep: Some(drep_name(DRep::Credential(drep))),
            deposit,
            ..Self::default()
        };
        let of_member = |kind, cold: Credential| Self { kind, member: Some(cold.hash()), ..Self::default() };
        match *certificate {
            Certificate::Register { credential, deposit } => {
                of_account("registration", credential, None, deposit)
            }
            Certificate::RegisterAndDelegate { credential, to, deposit } => {
                of_account("registration", credential, Some(to), Some(deposit))
            }
            Certificate::Unregister { credential, refund } => {
                of_account("deregistration", credential, None, refund)
            }
            Certificate::Delegate { credential, to } => of_account("delegation", credential, Some(to), None),
            Certificate::RegisterPool(ref params) => of_pool("pool_registration", params.id, None),
            Certificate::RetirePool { pool, epoch } => of_pool("pool_retirement", pool, Some(epoch)),
            Certificate::RegisterDRep { credential, deposit, .. } => {
                of_drep("drep_registration", credential, Some(deposit))
            }
            Certificate::UnregisterDRep { credential, refund } => {
                of_drep("drep_retirement", credential, Some(refund))
            }
            Certificate::UpdateDRep { credential, .. } => of_drep("drep_update", credential, None),
            Certificate::AuthorizeCommittee { cold, .. } => of_member("committee_authorization", cold),
            Certificate::ResignCommittee { cold, .. } => of_member("committee_resignation", cold),
        }
    }
}

fn drep_name(drep: DRep) -> String {
    match drep {
        DRep::Credential(credential) => credential.hash().to_string(),
        DRep::AlwaysAbstain => "abstain".into(),
        DRep::AlwaysNoConfidence => "no_confidence".into(),
    }
}
