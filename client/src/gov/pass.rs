//! Every yes that a devnet can cast. Where its DRep or its committee has no standing, it first gives them that,
//! by the same transactions as anyone would.

use std::{thread, time::Duration};

use anyhow::{bail, ensure};
use reparo_ledger::{Certificate, DRep, Delegatee, GovActionId, GovVote};
use reparo_primitives::TxId;
use reparo_query::gov::{ActionJson, ActionStatus, Body, GovJson};
use reparo_testnet::devnet::{DREP, credential};

use super::{
    Change, Draft, Electorate, Seat,
    vote::{bodies_of, certifying},
};
use crate::Wallet;

const POLL_INTERVAL: Duration = Duration::from_millis(200);

impl Electorate {
    /// Returns the names of those who voted, and their transaction. `tell` hears of each step before that.
    pub fn pass(
        &self,
        wallet: &mut Wallet<'_>,
        action: &ActionJson,
        tell: &dyn Fn(String),
    ) -> anyhow::Result<(Vec<String>, TxId)> {
        let (bodies, gov) = (bodies_of(action)?, wallet.client.gov()?);
        if self.ballots(&gov).iter().any(|ballot| ballot.name == DREP && !ballot.is_entitled) {
            tell(format!("Registering {DREP}, and delegating to it the votes of the devnet's wallets."));
            self.register_drep(wallet)?;
        }
        if bodies.contains(&Body::Committee) && action.kind != "info" && !has_committee(&gov) {
            ensure!(
                gov.epoch.plus(2) <= action.expires_after,
                "the chain has no committee, and the action expires before one could sit; propose it again"
            );
            let id = self.propose_committee(wallet)?;
            tell(format!(
                "The chain has no committee, so action {id} seats the devnet's first. That takes two epochs."
            ));
            self.vote_yes(wallet, id, &[Body::Dreps, Body::Pools])?;
            await_enactment(wallet, id)?;
            wallet.params = wallet.client.parameters()?.0;
        }
        self.vote_yes(wallet, action.id, &bodies)
    }

    fn vote_yes(
        &self,
        wallet: &Wallet<'_>,
        id: GovActionId,
        bodies: &[Body],
    ) -> anyhow::Result<(Vec<String>, TxId)> {
        let all = self.ballots(&wallet.client.gov()?);
        let ballots: Vec<_> = all
            .iter()
            .filter(|ballot| ballot.is_entitled && bodies.contains(&Body::of(ballot.voter)))
            .collect();
        Ok((
            ballots.iter().map(|ballot| ballot.name.into()).collect(),
            self.cast(wallet, id, GovVote::Yes, &ballots)?,
        ))
    }

    /// Only accounts that are registered already delegate.
    fn register_drep(&self, payer: &Wallet<'_>) -> anyhow::Result<()> {
        let (drep, deposit) = (credential(&self.voters.drep), payer.params.drep_deposit);
        let wallets = self.folder.describe()?.wallets.into_iter();
        let wallets =
            wallets.map(|wallet| Wallet::named(payer.client, &wallet.name)).collect::<Result<Vec<_>, _>>()?;
        let mut certificates = vec![Certificate::RegisterDRep { credential: drep, deposit, anchor: None }];
        let mut keys = vec![self.voters.drep.secret()];
        for wallet in &wallets {
            if wallet.funds()?.account.is_some() {
                let (credential, to) =
                    (wallet.reward_address()?.credential, Delegatee::Vote(DRep::Credential(drep)));
                certificates.push(Certificate::Delegate { credential, to });
                keys.push(wallet.stake_key()?);
            }
        }
        payer.send(&keys, |tx| certifying(tx, certificates)).map(drop)
    }

    fn propose_committee(&self, wallet: &Wallet<'_>) -> anyhow::Result<GovActionId> {
        let committee = self.voters.seated_until(Default::default());
        let add = committee.members.into_keys().map(|cold| Seat { cold, term: None }).collect();
        wallet.propose_action(Draft::new(Change::Committee {
            add,
            remove: Vec::new(),
            threshold: Some(committee.threshold),
        }))
    }
}

/// A committee of others is left alone, though the devnet cannot vote for it.
fn has_committee(gov: &GovJson) -> bool {
    let mut members = gov.committee.iter().flat_map(|committee| &committee.members);
    members.any(|member| member.term > gov.epoch && !member.resigned)
}

fn await_enactment(wallet: &Wallet<'_>, id: GovActionId) -> anyhow::Result<()> {
    let mut deadline = None;
    loop {
        // It fails if blocks have stopped.
        let (client, proposed) = (wallet.client, wallet.client.await_tx(id.tx, 0, |_| ())?);
        let depth = proposed.block.map_or(0, |block| block.confirmations);
        client.await_tx(id.tx, depth + 1, |_| ())?;
        let (action, epoch) = (client.action(&id.to_string())?, client.gov()?.epoch);
        match action.status {
            ActionStatus::Enacted => return Ok(()),
            ActionStatus::Waiting | ActionStatus::Ratified => {}
            ActionStatus::Voting if epoch <= *deadline.get_or_insert(epoch.plus(2)) => {}
            _ => bail!("the devnet's votes did not seat a committee; see `reparo gov show {id}`"),
        }
        thread::sleep(POLL_INTERVAL);
    }
}
