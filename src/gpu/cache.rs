//! A least-recently-used cache, keyed by a hash of what each value was made from.

use indexmap::IndexMap;

/// Evicts its least recently used entries when their total weight exceeds its budget.
pub struct Cache<T> {
    entries: IndexMap<u64, (T, usize)>,
    budget: usize,
}

impl<T: Clone> Cache<T> {
    pub fn new(budget: usize) -> Self {
        Self { entries: IndexMap::new(), budget }
    }

    pub fn get(&mut self, key: u64) -> Option<T> {
        let last = self.entries.len().checked_sub(1)?;
        self.entries.move_index(self.entries.get_index_of(&key)?, last);
        Some(self.entries[last].0.clone())
    }

    /// The new entry is kept even if its weight alone exceeds the budget.
    pub fn insert(&mut self, key: u64, value: T, weight: usize) -> T {
        self.entries.shift_remove(&key);
        self.trim(self.budget.saturating_sub(weight));
        self.entries.insert(key, (value.clone(), weight));
        value
    }

    /// Evicts entries until the rest weigh at most `max_weight`.
    pub fn trim(&mut self, max_weight: usize) {
        let mut total: usize = self.entries.values().map(|(_, weight)| weight).sum();
        while total > max_weight
            && let Some((_, (_, weight))) = self.entries.shift_remove_index(0)
        {
            total -= weight;
        }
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
        assert_eq!([1, 2, 3].map(|key| cache.get(key)), [Some('a'), None, Some('c')]);
    }
}
