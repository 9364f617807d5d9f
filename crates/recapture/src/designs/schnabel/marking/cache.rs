//! Limits that many replicates share: they are slow to find, and few outcomes are likely.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::Result;
use crate::interval::Limits;

/// How many numbers the keys may hold together.
const MAX_NUMBERS: usize = 100_000;

#[derive(Default)]
pub(crate) struct LimitsCache(Mutex<FxHashMap<Vec<u64>, Limits>>);

impl LimitsCache {
    /// What `compute` gives, which must depend on `key` alone.
    pub fn get(&self, key: &[u64], compute: impl FnOnce() -> Result<Limits>) -> Result<Limits> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&limits) = known().get(key) {
            return Ok(limits);
        }
        let limits = compute()?;
        let mut known = known();
        if known.len() * key.len() < MAX_NUMBERS {
            known.insert(key.to_vec(), limits);
        }
        Ok(limits)
    }
}
