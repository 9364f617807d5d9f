//! The only user of threads. Without the feature `parallel`, all work runs on the calling thread.
//!
//! A call's threads start when its work first divides, since that takes longer than a simple
//! estimate does. They are never shared between calls, because a global pool hangs in a process
//! that R or Python has forked. Results come in the order of their items, so they cannot depend on
//! the number of threads.

use crate::Result;
pub(crate) use backend::{threads, with_threads};

/// `work` on each item, side by side if this is within [`with_threads`]. Calls may be nested.
pub(crate) fn map<I: Send, T: Send>(
    items: impl IntoIterator<Item = I>,
    work: impl Fn(I) -> T + Sync,
) -> Vec<T> {
    backend::map(items.into_iter().collect(), &work)
}

/// As [`map`], or the error of the first item that has one.
pub(crate) fn try_map<I: Send, T: Send>(
    items: impl IntoIterator<Item = I>,
    work: impl Fn(I) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    map(items, work).into_iter().collect()
}

#[cfg(feature = "parallel")]
mod backend {
    use std::cell::{Cell, OnceCell, RefCell};
    use std::rc::Rc;

    use rayon::prelude::*;
    use rayon::{ThreadPool, ThreadPoolBuilder};

    /// Work is cut into at least this many pieces, so that slow items leave no thread idle.
    const PIECES: usize = 1_024;

    /// The threads of one call.
    struct Call {
        wanted: usize,
        /// `None` if they could not be started, and the calling thread does the work.
        pool: OnceCell<Option<ThreadPool>>,
    }

    thread_local! {
        static CALL: RefCell<Option<Rc<Call>>> = const { RefCell::new(None) };
        static IS_WORKER: Cell<bool> = const { Cell::new(false) };
    }

    /// Puts back the enclosing call, also after a panic.
    struct Restore(Option<Rc<Call>>);

    impl Drop for Restore {
        fn drop(&mut self) {
            CALL.set(self.0.take());
        }
    }

    impl Call {
        fn pool(&self) -> Option<&ThreadPool> {
            let start = || {
                let builder = ThreadPoolBuilder::new().num_threads(self.wanted);
                builder.start_handler(|_| IS_WORKER.set(true)).build().ok()
            };
            self.pool.get_or_init(start).as_ref()
        }
    }

    fn current() -> Option<Rc<Call>> {
        CALL.with_borrow(|call| call.clone().filter(|call| call.wanted != 1))
    }

    /// Lets `work` divide over `wanted` threads; 0 means one for each core.
    pub(crate) fn with_threads<T>(wanted: usize, work: impl FnOnce() -> T) -> T {
        let pool = OnceCell::new();
        let _restore = Restore(CALL.replace(Some(Rc::new(Call { wanted, pool }))));
        work()
    }

    /// How many items [`map`](super::map) works on at once.
    pub(crate) fn threads() -> usize {
        if IS_WORKER.get() {
            return rayon::current_num_threads();
        }
        let count = |call: Rc<Call>| call.pool().map(ThreadPool::current_num_threads);
        current().and_then(count).unwrap_or(1)
    }

    pub(super) fn map<I: Send, T: Send>(items: Vec<I>, work: &(dyn Fn(I) -> T + Sync)) -> Vec<T> {
        let divide = |items: Vec<I>| {
            let longest = items.len().div_ceil(PIECES);
            (items.into_par_iter().with_max_len(longest).map(work)).collect()
        };
        if items.len() > 1 {
            if IS_WORKER.get() {
                return divide(items);
            }
            if let Some(pool) = current().as_deref().and_then(Call::pool) {
                return pool.install(|| divide(items));
            }
        }
        items.into_iter().map(work).collect()
    }
}

#[cfg(not(feature = "parallel"))]
mod backend {
    pub(crate) fn with_threads<T>(_wanted: usize, work: impl FnOnce() -> T) -> T {
        work()
    }

    pub(crate) fn threads() -> usize {
        1
    }

    pub(super) fn map<I, T>(items: Vec<I>, work: &(dyn Fn(I) -> T + Sync)) -> Vec<T> {
        items.into_iter().map(work).collect()
    }
}

#[cfg(all(test, feature = "parallel"))]
mod tests {
    use std::thread;

    use super::*;

    #[test]
    fn nested_work_keeps_its_order_and_the_threads_of_its_call() {
        let sums = with_threads(3, || {
            map(0..50, |row| (map(0..row, |x| x).iter().sum(), threads()))
        });
        let expected: Vec<_> = (0..50).map(|row| ((0..row).sum::<i32>(), 3)).collect();
        assert_eq!(sums, expected);
    }

    #[test]
    fn work_outside_a_call_starts_no_threads() {
        with_threads(2, || map(0..2, |_| ()));
        let here = thread::current().id();
        assert_eq!(map(0..4, |_| thread::current().id()), [here; 4]);
    }
}
