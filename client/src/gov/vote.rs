//! Votes by a devnet's committee, DRep and pools.

use anyhow::{Context, ensure};
use reparo_files::{
    keys::{SigningKey, read_cold_key},
    text,
};
use reparo_ledger::{Certificate, Credential, GovActionId, GovVote, TxBuilder, Voter};
use reparo_primitives::{PoolId, TxId, ed25519::SecretKey};
use reparo_query::gov::{ActionJson, Body, GovJson, MemberJson};
use reparo_testnet::devnet::{DREP, Folder, MEMBERS, Member, Voters, credential};

use crate::{Client, Wallet};

/// The voters whose keys a devnet holds.
pub struct Electorate {
    pub(super) folder: Folder,
    pub(super) voters: Voters,
    pools: Vec<(String, SigningKey)>,
}

/// One voter's part in a transaction.
pub(super) struct Ballot<'e> {
    pub name: &'e str,
    pub voter: Voter,
    /// Whether the chain knows it as a voter.
    pub is_entitled: bool,
    key: &'e SigningKey,
}

impl Electorate {
    pub fn of(client: &Client) -> anyhow::Result<Self> {
        let folder =
            client.config.genesis.parent().and_then(|path| Folder::open(path).ok()).with_context(|| {
                format!("{} is not in a devnet's folder, so no voting keys are at hand", client.config.name)
            })?;
        let held = folder.cold_keys().filter(|(_, file)| file.exists());
        let pools =
            held.map(|(name, file)| Ok((name, read_cold_key(&file)?))).collect::<anyhow::Result<_>>()?;
        Ok(Self { voters: folder.voters()?, folder, pools })
    }

    /// The cold credential that `text` names: a member of the devnet's, a key's hash, or `script:` and a hash.
    pub fn member(client: &Client, text: &str) -> anyhow::Result<Credential> {
        let hashed = match text.trim().strip_prefix("script:") {
            Some(hash) => hash.parse().map(Credential::Script),
            None => text.trim().parse().map(Credential::Key),
        };
        hashed.or_else(|_| {
            let place = MEMBERS.iter().position(|name| *name == text.trim()).with_context(|| {
                format!(
                    "a member is a key's hash, script:HASH or one of {}, not {text:.80}",
                    MEMBERS.join(", ")
                )
            })?;
            Ok(credential(&Self::of(client)?.voters.committee[place].cold))
        })
    }

    /// Submits one vote, paid for by `wallet`.
    pub fn vote(
        &self,
        wallet: &Wallet<'_>,
        action: &ActionJson,
        name: &str,
        vote: GovVote,
    ) -> anyhow::Result<TxId> {
        let (bodies, ballots) = (bodies_of(action)?, self.ballots(&wallet.client.gov()?));
        let unknown = || text::unknown("voter", name, ballots.iter().map(|ballot| ballot.name));
        let ballot = ballots.iter().find(|ballot| ballot.name == name.trim()).with_context(unknown)?;
        let (name, body) = (ballot.name, Body::of(ballot.voter));
        ensure!(bodies.contains(&body), "{name} cannot vote on this action: it is not one for the {body}");
        ensure!(ballot.is_entitled, "{name} cannot vote: the chain does not count it among the {body}");
        self.cast(wallet, action.id, vote, &[ballot])
    }

    pub(super) fn ballots(&self, gov: &GovJson) -> Vec<Ballot<'_>> {
        let members = self.voters.committee.iter().map(|member| {
            let hot = credential(&member.hot);
            let is_entitled =
                seat(gov, member).is_some_and(|seat| seat.hot.is_none_or(|known| known == hot.into()));
            Ballot { name: member.name, voter: Voter::Committee(hot), is_entitled, key: &member.hot }
        });
        let (key, drep) = (&self.voters.drep, credential(&self.voters.drep));
        let is_entitled = gov.dreps.iter().any(|known| known.id == drep.into());
        let pools = self.pools.iter().map(|(name, key)| {
            let id: PoolId = key.public().hash();
            Ballot { name, voter: Voter::Pool(id), is_entitled: gov.pools.contains(&id), key }
        });
        members
            .chain([Ballot { name: DREP, voter: Voter::DRep(drep), is_entitled, key }])
            .chain(pools)
            .collect()
    }

    /// For the members who sit but have no hot key yet, and so are not counted: a certificate, and its signer.
    pub(super) fn authorisations(&self, gov: &GovJson) -> (Vec<Certificate>, Vec<&SecretKey>) {
        let members = self
            .voters
            .committee
            .iter()
            .filter(|member| seat(gov, member).is_some_and(|seat| seat.hot.is_none()));
        members
            .map(|Member { cold, hot, .. }| {
                (
                    Certificate::AuthorizeCommittee { cold: credential(cold), hot: credential(hot) },
                    cold.secret(),
                )
            })
            .unzip()
    }

    pub(super) fn cast(
        &self,
        wallet: &Wallet<'_>,
        action: GovActionId,
        vote: GovVote,
        ballots: &[&Ballot<'_>],
    ) -> anyhow::Result<TxId> {
        // Mempools take a member's vote only after the transaction that authorises it.
        let (certificates, keys) = self.authorisations(&wallet.client.gov()?);
        if !certificates.is_empty() {
            wallet.send(&keys, |tx| certifying(tx, certificates))?;
        }
        let keys: Vec<_> = ballots.iter().map(|ballot| ballot.key.secret()).collect();
        wallet.send(&keys, |tx| ballots.iter().fold(tx, |tx, ballot| tx.vote(ballot.voter, action, vote)))
    }
}

fn seat<'g>(gov: &'g GovJson, member: &Member) -> Option<&'g MemberJson> {
    let mut seats = gov.committee.iter().flat_map(|committee| &committee.members);
    seats
        .find(|seat| seat.cold == credential(&member.cold).into() && !seat.resigned && seat.term >= gov.epoch)
}

pub(super) fn certifying(tx: TxBuilder<'_>, certificates: Vec<Certificate>) -> TxBuilder<'_> {
    certificates.into_iter().fold(tx, TxBuilder::certificate)
}

/// Who has a say in an action that still takes votes.
pub(super) fn bodies_of(action: &ActionJson) -> anyhow::Result<Vec<Body>> {
    let closed = || format!("action {} is {}, and takes no more votes", action.id, action.status);
    Ok(action.tally.as_ref().with_context(closed)?.bodies.iter().map(|count| count.body).collect())
}
