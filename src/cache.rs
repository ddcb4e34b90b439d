//! Least-recently-used caches, keyed by a hash of what each value was made from.

use std::any::{Any, TypeId};
use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};
use std::sync::{Arc, Mutex, PoisonError};

use foldhash::quality::FixedState;

/// A map whose keys are hashes already.
pub type KeyMap<T> = HashMap<u64, T, foldhash::fast::FixedState>;

/// A hash for cache keys. It is only stable within one build of the program.
pub fn hash_of(content: impl Hash) -> u64 {
    FixedState::default().hash_one(content)
}

/// Evicts its least recently used entries when their total weight exceeds its budget.
pub struct Cache<T> {
    entries: KeyMap<Entry<T>>,
    pub budget: usize,
    weight: usize,
    /// Counts the uses of entries.
    clock: u64,
}

struct Entry<T> {
    value: T,
    weight: usize,
    last_use: u64,
}

impl<T> Cache<T> {
    pub fn new(budget: usize) -> Self {
        Self { entries: KeyMap::default(), budget, weight: 0, clock: 0 }
    }

    pub fn get(&mut self, key: u64) -> Option<&mut T> {
        let entry = self.entries.get_mut(&key)?;
        self.clock += 1;
        entry.last_use = self.clock;
        Some(&mut entry.value)
    }

    /// The new entry is kept even if its weight alone exceeds the budget.
    pub fn insert(&mut self, key: u64, value: T, weight: usize) -> &mut T {
        self.remove(key);
        self.trim(self.budget.saturating_sub(weight), u64::MAX);
        self.insert_over_budget(key, value, weight)
    }

    /// Evicts nothing, so that work in progress keeps all that it has. Call [`Self::trim`] after that work.
    pub fn insert_over_budget(&mut self, key: u64, value: T, weight: usize) -> &mut T {
        self.remove(key);
        self.weight += weight;
        self.clock += 1;
        &mut self.entries.entry(key).insert_entry(Entry { value, weight, last_use: self.clock }).into_mut().value
    }

    pub fn remove(&mut self, key: u64) -> Option<T> {
        let entry = self.entries.remove(&key)?;
        self.weight -= entry.weight;
        Some(entry.value)
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.entries.values_mut().map(|entry| &mut entry.value)
    }

    pub fn weight(&self) -> usize {
        self.weight
    }

    pub fn now(&self) -> u64 {
        self.clock
    }

    /// Evicts entries that were not used after `time`, until the rest weigh at most `max_weight`. Returns whether any went.
    pub fn trim(&mut self, max_weight: usize, time: u64) -> bool {
        let count = self.entries.len();
        if self.weight > max_weight {
            let by_age: BTreeMap<u64, u64> = self.entries.iter().map(|(key, entry)| (entry.last_use, *key)).collect();
            for (_, &key) in by_age.range(..=time) {
                if self.weight > max_weight {
                    self.remove(key);
                }
            }
        }
        self.entries.len() < count
    }
}

/// Values of any type, for all threads, within one budget of bytes.
pub struct SharedCache(Mutex<Cache<Arc<dyn Any + Send + Sync>>>);

impl SharedCache {
    const BUDGET_BYTES: usize = 1536 << 20;
    /// Each entry counts as at least this, which limits their number.
    const MIN_BYTES: usize = 256 << 10;

    pub fn get<T: Any + Send + Sync>(&self, key: u64) -> Option<Arc<T>> {
        let mut cache = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        cache.get(hash_of((TypeId::of::<T>(), key)))?.clone().downcast().ok()
    }

    pub fn insert<T: Any + Send + Sync>(&self, key: u64, value: Arc<T>, bytes: usize) -> Arc<T> {
        let mut cache = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        cache.insert(hash_of((TypeId::of::<T>(), key)), value.clone(), bytes.max(Self::MIN_BYTES));
        value
    }

    /// `make` gives the size in bytes, and the value. Other threads do not wait for it.
    pub fn get_or_make<T: Any + Send + Sync, E>(
        &self,
        key: u64,
        make: impl FnOnce() -> Result<(usize, T), E>,
    ) -> Result<Arc<T>, E> {
        self.get(key).map_or_else(|| make().map(|(bytes, value)| self.insert(key, Arc::new(value), bytes)), Ok)
    }
}

impl Default for SharedCache {
    fn default() -> Self {
        Self(Mutex::new(Cache::new(Self::BUDGET_BYTES)))
    }
}

#[cfg(test)]
mod tests {
    use super::Cache;

    #[test]
    fn the_least_recently_used_entry_is_evicted_first() {
        let mut cache = Cache::new(2);
        cache.insert(1, 'a', 1);
        cache.insert(2, 'b', 1);
        cache.get(1);
        cache.insert(3, 'c', 1);
        assert_eq!([1, 2, 3].map(|key| cache.get(key).copied()), [Some('a'), None, Some('c')]);
    }
}
