//! The threads of one engine.

use std::sync::OnceLock;

use rayon::prelude::*;

/// Threads that are started only when there is enough work for them.
pub(crate) struct Workers {
    threads: Option<usize>,
    pool: OnceLock<Option<rayon::ThreadPool>>,
}

impl Workers {
    /// Less work than this, in states or edges, is not worth waking a thread.
    const WORTHWHILE: usize = 20_000;

    pub fn new(threads: Option<usize>) -> Workers {
        Workers { threads, pool: OnceLock::new() }
    }

    fn pool(&self, work: usize) -> Option<&rayon::ThreadPool> {
        if work < Workers::WORTHWHILE || self.threads == Some(1) {
            return None;
        }
        let builder = rayon::ThreadPoolBuilder::new().num_threads(self.threads.unwrap_or(0));
        self.pool.get_or_init(|| builder.build().ok()).as_ref()
    }

    /// `f` of each item, in order.
    pub fn map<T: Send, R: Send>(
        &self,
        work: usize,
        items: Vec<T>,
        f: impl Fn(T) -> R + Sync,
    ) -> Vec<R> {
        match self.pool(work) {
            Some(pool) => pool.install(|| items.into_par_iter().with_max_len(1).map(&f).collect()),
            None => items.into_iter().map(f).collect(),
        }
    }

    pub fn sort<T: Ord + Send>(&self, items: &mut [T]) {
        match self.pool(items.len()) {
            Some(pool) => pool.install(|| items.par_sort_unstable()),
            None => items.sort_unstable(),
        }
    }
}
