//! This pool's votes: those that its operator set, which are kept on disk, and then its standing rules.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use reparo_chain::storage::StoreError;
use reparo_files::{FileError, atomic, config::VoteRule, text};
use reparo_governance::{Case, ProposalId, Vote};
use reparo_primitives::{Lovelace, PoolId};
use reparo_store::View;
use serde::{Deserialize, Serialize};

use super::{OwnVoteJson, Payees, StakeJson, Verdict, VoteSource, history, recovery};

const VERSION: u32 = 1;

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct VotesFile {
    version: u32,
    votes: BTreeMap<ProposalId, Vote>,
}

#[derive(Clone)]
pub struct Votes {
    path: PathBuf,
    set: BTreeMap<ProposalId, Vote>,
    rules: Vec<VoteRule>,
}

impl Votes {
    /// In the data folder.
    pub const FILE: &str = "votes.json";

    /// A file that cannot be read is an error: going on without it would silently change this pool's votes.
    pub fn load(data: &Path, rules: &[VoteRule]) -> Result<Self, FileError> {
        let path = data.join(Self::FILE);
        let set = if path.exists() { read(&path)? } else { BTreeMap::new() };
        Ok(Self { path, set, rules: rules.to_vec() })
    }

    /// The vote is on disk when this returns. An error changes nothing.
    pub fn set(&mut self, id: ProposalId, vote: Vote) -> Result<(), FileError> {
        let mut file = VotesFile { version: VERSION, votes: self.set.clone() };
        file.votes.insert(id, vote);
        atomic::write(&self.path, text::to_json(&file))?;
        self.set = file.votes;
        Ok(())
    }

    /// What the engine should vote. Set votes count even off this view's chain, which may be behind or forked.
    pub fn current(&self, view: &View) -> Result<BTreeMap<ProposalId, Vote>, StoreError> {
        let mut votes = self.set.clone();
        for case in view.state().repairs().cases().filter(|case| !self.set.contains_key(&case.id)) {
            votes.extend(self.first_rule(view, case)?.map(|(_, vote)| (case.id, vote)));
        }
        Ok(votes)
    }

    /// By the operator or by a rule.
    pub fn is_set(&self, view: &View, case: &Case) -> Result<bool, StoreError> {
        Ok(self.set.contains_key(&case.id) || self.first_rule(view, case)?.is_some())
    }

    pub fn own(
        &self,
        view: &View,
        case: &Case,
        pool_id: PoolId,
        stake: &StakeJson,
    ) -> Result<OwnVoteJson, StoreError> {
        let (vote, source, rule) = match (self.set.get(&case.id), self.first_rule(view, case)?) {
            (Some(vote), _) => (*vote, VoteSource::Operator, None),
            (None, Some((rule, vote))) => (vote, VoteSource::Rule, Some(rule)),
            (None, None) => (Vote::Abstain, VoteSource::Default, None),
        };
        let ours = stake.pools.iter().find(|pool| pool.pool_id == pool_id);
        let (stake_before, stake_after) =
            ours.map_or((Lovelace::ZERO, Lovelace::ZERO), |pool| (pool.before, pool.after));
        Ok(OwnVoteJson {
            pool_id,
            vote,
            source,
            rule,
            stake_before,
            stake_after,
            counts: false,
            carried_in: None,
        })
    }

    /// With its number, from 1.
    fn first_rule(&self, view: &View, case: &Case) -> Result<Option<(usize, Vote)>, StoreError> {
        let verified = || {
            history::cascade_of(view, case)
                .map(|cascade| cascade.is_some_and(|cascade| cascade.verdict == Verdict::Verified))
        };
        let debit = if self.rules.is_empty() { None } else { recovery::debit_of(view, case)? };
        let moved = debit.as_ref().map_or_else(|| case.moved(), |debit| debit.moved(case));
        let is_verified_recovery = || {
            let claim = debit.as_ref().map(|debit| recovery::claim_of(view, case, debit)).transpose()?;
            Ok::<_, StoreError>(claim.flatten().is_some_and(|claim| claim.verdict == Verdict::Verified))
        };
        let pays_the_robbed = || {
            Payees::of_case(view, case, debit.as_ref())
                .map(|payees| payees.is_some_and(|payees| payees.are_robbed()))
        };
        for (number, rule) in (1..).zip(&self.rules) {
            if rule.kind.is_none_or(|kind| kind == case.proposal.repair.kind())
                && rule.min_amount.is_none_or(|min| moved >= min.0)
                && rule.max_amount.is_none_or(|max| moved <= max.0)
                && (rule.verified_cascade.is_none() || rule.verified_cascade == Some(verified()?))
                && (rule.verified_recovery.is_none()
                    || rule.verified_recovery == Some(is_verified_recovery()?))
                && (rule.payee_robbed.is_none() || rule.payee_robbed == Some(pays_the_robbed()?))
            {
                return Ok(Some((number, rule.vote)));
            }
        }
        Ok(None)
    }
}

fn read(path: &Path) -> Result<BTreeMap<ProposalId, Vote>, FileError> {
    let remedy = |error: FileError| FileError {
        problem: format!("{}; mend the file, or delete it and vote again", error.problem),
        ..error
    };
    let json = text::read(path)?;
    match text::parse_json(path, &json).map_err(remedy)? {
        Versioned { version: VERSION } => {
            text::parse_json(path, &json).map(|file: VotesFile| file.votes).map_err(remedy)
        }
        Versioned { version } => Err(FileError::new(
            path,
            format!(
                "it has format version {version}, and this build reads version {VERSION}; use a newer reparo"
            ),
        )),
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use reparo_primitives::Hash;

    use super::*;

    #[test]
    fn the_file_is_fixed_and_one_that_cannot_be_read_is_refused() {
        let data = tempfile::tempdir().unwrap();
        let (path, id) = (data.path().join(Votes::FILE), Hash([0xab; 32]));
        Votes::load(data.path(), &[]).unwrap().set(id, Vote::No).unwrap();
        let expected = format!("{{\n  \"version\": 1,\n  \"votes\": {{\n    \"{id}\": \"no\"\n  }}\n}}\n");
        assert_eq!(fs::read_to_string(&path).unwrap(), expected);
        assert_eq!(Votes::load(data.path(), &[]).unwrap().set, [(id, Vote::No)].into());

        for (contents, remedy) in
            [(r#"{"version": 2, "ballots": []}"#, "newer reparo"), ("{\"vers", "vote again")]
        {
            fs::write(&path, contents).unwrap();
            assert!(Votes::load(data.path(), &[]).err().unwrap().problem.contains(remedy));
        }
    }
}
