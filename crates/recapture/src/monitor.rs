//! Watching and stopping long work from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::{Error, Result};

/// A handle on work in progress. Clones watch the same work.
#[derive(Debug, Clone, Default)]
pub struct Monitor(Arc<State>);

#[derive(Debug, Default)]
struct State {
    cancelled: AtomicBool,
    done: AtomicU64,
    total: AtomicU64,
}

impl Monitor {
    /// A monitor of no work yet; hand it to [`Options::monitor`](crate::Options::monitor).
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks the work to stop. It then ends with an error of kind
    /// [`Interrupted`](crate::ErrorKind::Interrupted).
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Steps done and steps in all (groups or replicates); both 0 until they are known.
    pub fn progress(&self) -> (u64, u64) {
        (self.0.done.load(Relaxed), self.0.total.load(Relaxed))
    }

    /// Long loops call this often enough to stop within a fraction of a second.
    #[doc(hidden)]
    pub fn check(&self) -> Result<()> {
        if self.0.cancelled.load(Relaxed) {
            Err(Error::interrupted())
        } else {
            Ok(())
        }
    }

    pub(crate) fn add_steps(&self, steps: u64) {
        self.0.total.fetch_add(steps, Relaxed);
    }

    pub(crate) fn advance(&self, steps: u64) {
        self.0.done.fetch_add(steps, Relaxed);
    }
}
