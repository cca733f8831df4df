//! Lets a caller reuse an answer without asking again, for as long as the history behind it stands still.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

const COUNTERS: usize = 1024;

/// Counts the changes to histories. Each shard has one counter, which it may share with others; the first stays 0.
#[derive(Debug)]
pub struct Changes {
    counters: Box<[ChangeCounter]>,
    handed_out: AtomicUsize,
}

/// Has a cache line to itself.
#[derive(Debug, Default)]
#[repr(C, align(64))]
pub struct ChangeCounter(AtomicU64);

/// Says that a record was allowed and changed nothing, and that the same holds for any later record with the same
/// values at the same site, as long as two counters of the monitors' [`Changes`] add up to `sum`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Repeat {
    pub counters: [u16; 2],
    pub sum: u64,
}

/// One shard's counter.
pub(crate) struct Revision {
    changes: Arc<Changes>,
    pub index: u16,
}

impl Changes {
    pub fn new() -> Arc<Self> {
        let counters = (0..COUNTERS).map(|_| ChangeCounter::default()).collect();
        Arc::new(Self { counters, handed_out: AtomicUsize::new(0) })
    }

    pub fn counters(&self) -> &[ChangeCounter] {
        &self.counters
    }
}

impl ChangeCounter {
    pub fn get(&self) -> u64 {
        self.0.load(Ordering::Acquire)
    }
}

impl Revision {
    pub fn new(changes: Arc<Changes>) -> Self {
        let index = 1 + changes.handed_out.fetch_add(1, Ordering::Relaxed) % (COUNTERS - 1);
        Self { changes, index: index as u16 }
    }

    pub fn get(&self) -> u64 {
        self.changes.counters[usize::from(self.index)].get()
    }

    pub fn advance(&self) {
        self.changes.counters[usize::from(self.index)].0.fetch_add(1, Ordering::SeqCst);
    }
}
