//! The transactions of a scenario's CIP-1694 steps.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Context;
use reparo_chain::ChainState;
use reparo_files::{keys::SigningKey, params};
use reparo_ledger::{
    Anchor, Certificate, Constitution, DRep, Delegatee, GovAction, GovActionId, GovProposal, GovVote,
    LedgerState, Lineage, RewardAddress, Tx, TxBuilder, Voter,
};

use super::{
    actors::Actors,
    scenario::{
        DEFAULT_PROPOSER,
        file::{Gov, Name},
        gov::{ABSTAIN, Deed, NO_CONFIDENCE, Votes},
    },
};
use crate::devnet::{DREP, credential};

impl Actors<'_> {
    pub fn govern(&self, step: &Gov, state: &ChainState) -> anyhow::Result<Tx> {
        let ledger = state.ledger();
        let payer = step.by.as_ref().map_or(DEFAULT_PROPOSER, |name| name.get_ref());
        let (wallet, own) = (self.wallet(payer), self.account(payer));
        let tx = TxBuilder::new(ledger.params(), &wallet.address).select_from(self.funds(wallet, state));
        let mut keys = vec![&wallet.payment];
        let tx = match (&step.does, self.action(&step.does, ledger)?) {
            (Deed::Vote(votes), _) => self.vote(tx, votes, &mut keys)?,
            (Deed::Delegate(to), _) => {
                let drep = match to.get_ref().as_str() {
                    ABSTAIN => DRep::AlwaysAbstain,
                    NO_CONFIDENCE => DRep::AlwaysNoConfidence,
                    _ => DRep::Credential(credential(&self.testnet.voters.drep)),
                };
                keys.push(&wallet.stake);
                let delegation =
                    Certificate::Delegate { credential: own.credential, to: Delegatee::Vote(drep) };
                registering(tx, ledger, [own].into()).certificate(delegation)
            }
            (_, action) => {
                let mut accounts = BTreeSet::from([own]);
                if let GovAction::TreasuryWithdrawals { withdrawals, .. } = &action {
                    accounts.extend(withdrawals.keys());
                }
                let (deposit, anchor) = (ledger.params().gov_action_deposit, Anchor::default());
                let tx = self.authorising(tx, ledger, &mut keys);
                registering(tx, ledger, accounts).propose(GovProposal {
                    deposit,
                    return_address: own,
                    action,
                    anchor,
                })
            }
        };
        Ok(tx.sign(&keys.iter().map(|key| key.secret()).collect::<Vec<_>>())?)
    }

    fn account(&self, wallet: &str) -> RewardAddress {
        let wallet = self.wallet(wallet);
        RewardAddress { network: wallet.address.network(), credential: credential(&wallet.stake) }
    }

    /// It follows the last of its lineage that is enacted or ratified, so two of one epoch are rivals.
    fn action(&self, deed: &Deed, ledger: &LedgerState) -> anyhow::Result<GovAction> {
        let (gov, roots) = (ledger.gov(), ledger.next_enacted().roots);
        let after = |lineage| roots.get(&lineage).copied();
        Ok(match deed {
            Deed::Params(typed) => GovAction::ParameterChange {
                previous: after(Lineage::Parameters),
                update: params::update(&self.scenario.settings(typed)?, ledger.params(), &gov.params)
                    .map_err(anyhow::Error::msg)?,
                guardrail: None,
            },
            Deed::HardFork(major) => {
                GovAction::HardFork { previous: after(Lineage::HardFork), major: *major, minor: 0 }
            }
            Deed::Withdraw(payments) => {
                let withdrawals: BTreeMap<_, _> =
                    payments.iter().map(|(to, amount)| (self.account(to.get_ref()), amount.0)).collect();
                GovAction::TreasuryWithdrawals { withdrawals, guardrail: None }
            }
            Deed::NoConfidence => GovAction::NoConfidence { previous: after(Lineage::Committee) },
            Deed::SeatCommittee => {
                let seated =
                    self.testnet.voters.seated_until(ledger.epoch().plus(gov.params.committee_max_term));
                let (previous, remove) = (after(Lineage::Committee), BTreeSet::new());
                GovAction::UpdateCommittee {
                    previous,
                    remove,
                    add: seated.members,
                    threshold: seated.threshold,
                }
            }
            Deed::Constitution(url) => GovAction::NewConstitution {
                previous: after(Lineage::Constitution),
                constitution: Constitution {
                    anchor: Anchor { url: url.clone(), ..Anchor::default() },
                    guardrail: None,
                },
            },
            Deed::Info | Deed::Vote(_) | Deed::Delegate(_) => GovAction::Info,
        })
    }

    /// The members authorise their hot keys along with a proposal, as a vote must come in a later transaction.
    fn authorising<'k, 'p>(
        &'k self,
        mut tx: TxBuilder<'p>,
        ledger: &LedgerState,
        keys: &mut Vec<&'k SigningKey>,
    ) -> TxBuilder<'p> {
        let gov = ledger.gov();
        for member in &self.testnet.voters.committee {
            let (cold, hot) = (credential(&member.cold), credential(&member.hot));
            let is_seated =
                gov.committee.as_ref().is_some_and(|committee| committee.members.contains_key(&cold));
            if is_seated && gov.hot_credential(&cold).is_none() {
                tx = tx.certificate(Certificate::AuthorizeCommittee { cold, hot });
                keys.push(&member.cold);
            }
        }
        tx
    }

    fn vote<'k, 'p>(
        &'k self,
        mut tx: TxBuilder<'p>,
        Votes { on, yes, no, abstain }: &Votes,
        keys: &mut Vec<&'k SigningKey>,
    ) -> anyhow::Result<TxBuilder<'p>> {
        let proposal = self.id_of(on.get_ref()).with_context(|| format!("`{on}` could not be built"))?;
        let voters = &self.testnet.voters;
        for (vote, names) in [(GovVote::Yes, yes), (GovVote::No, no), (GovVote::Abstain, abstain)] {
            for name in names {
                let (voter, key) = match voters.committee.iter().find(|member| is(name, member.name)) {
                    Some(member) => (Voter::Committee(credential(&member.hot)), &member.hot),
                    None if is(name, DREP) => (Voter::DRep(credential(&voters.drep)), &voters.drep),
                    None => {
                        let pool = &self.testnet.pools[self.scenario.node_index(name)].keys;
                        (Voter::Pool(pool.pool_id()), &pool.cold)
                    }
                };
                keys.push(key);
                tx = tx.vote(voter, GovActionId { tx: proposal, index: 0 }, vote);
            }
        }
        Ok(tx)
    }
}

fn is(name: &Name, known: &str) -> bool {
    name.get_ref() == known
}

fn registering<'p>(
    tx: TxBuilder<'p>,
    ledger: &LedgerState,
    accounts: BTreeSet<RewardAddress>,
) -> TxBuilder<'p> {
    let unknown = accounts.into_iter().filter(|account| ledger.account(&account.credential).is_none());
    unknown.fold(tx, |tx, account| {
        tx.certificate(Certificate::Register { credential: account.credential, deposit: None })
    })
}
