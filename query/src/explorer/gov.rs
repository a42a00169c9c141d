//! The history of CIP-1694: DReps that are or were registered, and actions that are open or concluded.

use std::collections::BTreeSet;

use reparo_ledger::{Anchor, Certificate, Credential, DRep, GovActionId, GovOutcome, OpenAction, Voter};
use reparo_primitives::{Epoch, Lovelace};
use reparo_store::{
    View, Walk,
    index::{CONCLUDED_ACTIONS, explorer::DREPS, topic::Topic},
};

use super::{Deed, deeds};
use crate::{Error, Node};

pub struct DRepRecord {
    pub drep: DRep,
    /// As it was on entering this epoch.
    pub stake: Lovelace,
    /// When it last registered. The two built-in DReps never did.
    pub registered_in: Option<Epoch>,
    pub last_active: Option<Epoch>,
    pub retired: bool,
    pub expired: bool,
    pub anchor: Option<Anchor>,
}

impl DRepRecord {
    /// The built-in ones that have stake, those of genesis, and then the rest as they first registered.
    pub fn ids(node: &Node, view: &View) -> Result<Vec<DRep>, Error> {
        let mut dated: BTreeSet<_> =
            node.rules.genesis.ledger().dreps().map(|(drep, _)| (None, *drep)).collect();
        for (_, drep) in view.scan(DREPS, &[])? {
            if !dated.contains(&(None, drep)) {
                dated.insert((view.debut(Topic::DRep(drep).key())?, drep));
            }
        }
        let stakes = &view.state().ledger().gov().voting_stake.dreps;
        let built_in = [DRep::AlwaysAbstain, DRep::AlwaysNoConfidence]
            .into_iter()
            .filter(|drep| stakes.contains_key(drep));
        Ok(built_in.chain(dated.into_iter().map(|(_, drep)| DRep::Credential(drep))).collect())
    }

    pub fn of(node: &Node, view: &View, drep: DRep) -> Result<Self, Error> {
        let ledger = view.state().ledger();
        let stake = ledger.gov().voting_stake.dreps.get(&drep).copied().unwrap_or_default();
        let mut record = Self {
            drep,
            stake,
            registered_in: None,
            last_active: None,
            retired: false,
            expired: false,
            anchor: None,
        };
        let DRep::Credential(credential) = drep else { return Ok(record) };
        if let Some(founder) = node.rules.genesis.ledger().drep(&credential) {
            (record.registered_in, record.anchor) = (Some(Epoch(0)), founder.anchor.clone());
        }
        for deed in deeds(view, Topic::DRep(credential), Walk::FORWARD)? {
            let deed = deed?;
            record.last_active = Some(deed.epoch(node));
            match deed.certificate() {
                Some(Certificate::RegisterDRep { anchor, .. }) => {
                    (record.registered_in, record.anchor) = (record.last_active, anchor.clone())
                }
                Some(Certificate::UpdateDRep { anchor, .. }) => record.anchor.clone_from(anchor),
                _ => {}
            }
        }
        record
            .registered_in
            .ok_or_else(|| Error::unknown(format!("DRep {credential} has not registered")))?;
        let last_vote =
            deeds(view, Topic::Voter(Voter::DRep(credential)), Walk::BACKWARD)?.next().transpose()?;
        record.last_active =
            record.last_active.max(last_vote.map(|vote| vote.epoch(node))).max(record.registered_in);
        let expiry = ledger.drep(&credential).map(|state| state.expiry.plus(ledger.gov().dormant_epochs));
        (record.retired, record.expired) =
            (expiry.is_none(), expiry.is_some_and(|expiry| expiry < ledger.epoch()));
        Ok(record)
    }

    pub fn delegators(&self, view: &View) -> Vec<Credential> {
        let ledger = view.state().ledger();
        match self.drep {
            DRep::Credential(credential) => ledger.drep_delegators(&credential).copied().collect(),
            built_in => ledger
                .accounts()
                .filter(|(_, account)| account.drep == Some(built_in))
                .map(|(who, _)| *who)
                .collect(),
        }
    }
}

/// Each epoch is the one on entering which that happened.
pub struct ActionRecord {
    pub action: OpenAction,
    pub ratified: Option<Epoch>,
    pub enacted: Option<Epoch>,
    pub expired: Option<Epoch>,
    pub dropped: Option<Epoch>,
}

impl ActionRecord {
    pub fn of(view: &View, id: GovActionId) -> Result<Self, Error> {
        let (gov, now) = (view.state().ledger().gov(), view.state().epoch());
        if let Some(open) = gov.action(&id) {
            let ratified = gov.ratified.enacted.contains(&id).then_some(now);
            let expired = gov.ratified.expired.contains(&id).then_some(now);
            return Ok(Self { action: open.clone(), ratified, enacted: None, expired, dropped: None });
        }
        let found = view
            .scan(CONCLUDED_ACTIONS, &[])?
            .into_iter()
            .map(|(_, record)| record)
            .find(|(_, concluded)| concluded.action.id == id);
        let (left, concluded) =
            found.ok_or_else(|| Error::unknown(format!("no block has proposed action {id}")))?;
        let (decided, outcome) = (Epoch(left.0.saturating_sub(1)), concluded.outcome);
        Ok(Self {
            action: concluded.action,
            ratified: (outcome == GovOutcome::Enacted).then_some(decided),
            enacted: (outcome == GovOutcome::Enacted).then_some(left),
            expired: (outcome == GovOutcome::Expired).then_some(decided),
            dropped: (outcome != GovOutcome::Enacted).then_some(left),
        })
    }
}

/// Whether the ledger still holds this vote: the voter has neither voted again nor left.
pub fn is_counted(view: &View, action: &OpenAction, vote: &Deed) -> Result<bool, Error> {
    let voter = vote.ballot()?.voter;
    for later in deeds(view, Topic::Voter(voter), Walk { from: vote.position(), ..Walk::FORWARD })? {
        let later = later?;
        if later.position() > vote.position() && later.ballot()?.action == action.id {
            return Ok(false);
        }
    }
    Ok(action.votes.contains_key(&voter))
}
