//! Headers whose signatures have been checked. A header's hash fixes its chain, and so its nonce.

use std::{
    collections::{BTreeMap, VecDeque},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use reparo_consensus::AuthenticHeader;
use reparo_primitives::Hash32;

/// More than one peer's headers run ahead of another's while we sync.
const CAPACITY: usize = 1_024;

/// It changes how long a check takes, never its result. Clones share it, so one chain's engines can too.
#[derive(Clone, Default)]
pub struct HeaderMemo(Arc<Mutex<Recent>>);

#[derive(Default)]
struct Recent {
    by_hash: BTreeMap<Hash32, AuthenticHeader>,
    oldest_first: VecDeque<Hash32>,
}

impl HeaderMemo {
    pub(super) fn get(&self, hash: &Hash32) -> Option<AuthenticHeader> {
        self.lock().by_hash.get(hash).cloned()
    }

    pub(super) fn insert(&self, authentic: &AuthenticHeader) {
        let (hash, mut recent) = (authentic.header().hash(), self.lock());
        if recent.by_hash.insert(hash, authentic.clone()).is_none() {
            recent.oldest_first.push_back(hash);
        }
        if recent.oldest_first.len() > CAPACITY
            && let Some(oldest) = recent.oldest_first.pop_front()
        {
            recent.by_hash.remove(&oldest);
        }
    }

    fn lock(&self) -> MutexGuard<'_, Recent> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
