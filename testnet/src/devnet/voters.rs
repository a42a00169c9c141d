//! The committee and the DRep whose keys a devnet holds.

use std::path::{Path, PathBuf};

use reparo_files::{
    FileError,
    keys::{KeyFile, SigningKey, random_seed},
};
use reparo_ledger::{Committee, Credential};
use reparo_primitives::{Epoch, Ratio};

use super::{
    Folder,
    folder::create_folder,
    layout::{self, MEMBERS, voter_files, voter_keys},
};

#[derive(Debug, Clone)]
pub struct Voters {
    pub drep: SigningKey,
    pub committee: Vec<Member>,
}

#[derive(Debug, Clone)]
pub struct Member {
    pub name: &'static str,
    pub cold: SigningKey,
    pub hot: SigningKey,
}

pub fn credential(key: &SigningKey) -> Credential {
    Credential::Key(key.public().hash())
}

impl Voters {
    pub(super) fn from_seeds(seed_for: impl Fn(&str) -> [u8; 32]) -> Self {
        Self::of(
            &voter_keys()
                .map(|(role, stem)| SigningKey::from_seed(role, &seed_for(&stem)))
                .collect::<Vec<_>>(),
        )
    }

    /// `keys` are in the order of [`voter_keys`].
    fn of(keys: &[SigningKey]) -> Self {
        let member =
            |(name, pair): (_, &[SigningKey])| Member { name, cold: pair[0].clone(), hot: pair[1].clone() };
        Self {
            drep: keys[0].clone(),
            committee: MEMBERS.into_iter().zip(keys[1..].chunks(2)).map(member).collect(),
        }
    }

    /// Two of the three decide.
    pub fn seated_until(&self, term: Epoch) -> Committee {
        let members = self.committee.iter().map(|member| (credential(&member.cold), term)).collect();
        Committee { members, threshold: Ratio::new(2, 3).expect("3 is not zero") }
    }

    /// Leaves alone the keys that are there.
    pub(super) fn write(&self, root: &Path) -> Result<(), FileError> {
        create_folder(&root.join(layout::VOTERS))?;
        let keys =
            [&self.drep].into_iter().chain(self.committee.iter().flat_map(|one| [&one.cold, &one.hot]));
        for (key, (_, stem)) in keys.zip(voter_keys()) {
            let [secret, public] = voter_files(&stem).map(|file| root.join(file));
            if !secret.exists() {
                key.create(&secret)?;
                key.verification_key().replace(&public)?;
            }
        }
        Ok(())
    }
}

impl Folder {
    /// A devnet that was made without such keys gets them now. They have no say until the chain gives them one.
    pub fn voters(&self) -> Result<Voters, FileError> {
        Voters::from_seeds(|_| *random_seed()).write(&self.path)?;
        let keys = voter_keys().map(|(_, stem)| SigningKey::read(&self.path.join(&voter_files(&stem)[0])));
        Ok(Voters::of(&keys.collect::<Result<Vec<_>, _>>()?))
    }

    /// Each pool's name and the file of its cold key.
    pub fn cold_keys(&self) -> impl Iterator<Item = (String, PathBuf)> {
        (0..self.manifest.pools.len()).map(layout::pool_name).map(|name| {
            let file = self.path.join(&name).join(layout::KEYS).join("cold.skey");
            (name, file)
        })
    }
}
