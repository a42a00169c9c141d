//! A bounded memo that threads share. It changes how long a check takes, never its result.

use std::{
    collections::BTreeMap,
    sync::{Mutex, MutexGuard, PoisonError},
};

pub(crate) struct Cache<K, V> {
    capacity: usize,
    entries: Mutex<BTreeMap<K, V>>,
}

impl<K: Ord, V: Clone> Cache<K, V> {
    pub(crate) fn new(capacity: usize) -> Self {
        Self { capacity, entries: Mutex::default() }
    }

    pub(crate) fn get(&self, key: &K) -> Option<V> {
        self.lock().get(key).cloned()
    }

    /// A full cache starts afresh, so entries that fell out of use cannot keep new ones out.
    pub(crate) fn insert(&self, key: K, value: V) {
        let mut entries = self.lock();
        if entries.len() >= self.capacity && !entries.contains_key(&key) {
            entries.clear();
        }
        entries.insert(key, value);
    }

    fn lock(&self) -> MutexGuard<'_, BTreeMap<K, V>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holds_no_more_than_its_capacity() {
        let cache = Cache::new(2);
        [1, 2, 2].into_iter().for_each(|key| cache.insert(key, ()));
        assert_eq!(cache.lock().len(), 2);
        cache.insert(3, ());
        assert_eq!((cache.get(&1), cache.get(&3)), (None, Some(())));
    }
}
