//! The memory that histories may use.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// A limit on the bytes of history, shared by any number of monitors.
#[derive(Debug)]
pub struct Budget {
    limit: usize,
    used: AtomicUsize,
}

/// A record was refused because it would have to be remembered, and the [`Budget`] is spent. No history changed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MemoryLimit {
    /// The name of the policy that needed the room.
    pub policy: String,
    pub limit: usize,
}

/// One holder's share of a budget, given back when it is dropped.
pub(crate) struct Account {
    budget: Arc<Budget>,
    charged: usize,
}

impl Budget {
    pub fn new(limit: usize) -> Arc<Self> {
        Arc::new(Self { limit, used: AtomicUsize::new(0) })
    }

    pub fn limit(&self) -> usize {
        self.limit
    }

    /// An estimate of the bytes in use.
    pub fn used(&self) -> usize {
        self.used.load(Ordering::Relaxed)
    }

    #[inline]
    pub(crate) fn is_spent(&self) -> bool {
        self.used() >= self.limit
    }
}

impl Account {
    pub fn new(budget: Arc<Budget>) -> Self {
        Self { budget, charged: 0 }
    }

    /// Notes the holder's size. Small changes wait, so that threads seldom write to the shared total.
    pub fn update(&mut self, bytes: usize) {
        if bytes.abs_diff(self.charged) > (self.budget.limit >> 12).min(4096) {
            self.settle(bytes);
        }
    }

    pub fn settle(&mut self, bytes: usize) {
        self.budget.used.fetch_add(bytes.wrapping_sub(self.charged), Ordering::Relaxed);
        self.charged = bytes;
    }
}

impl Drop for Account {
    fn drop(&mut self) {
        self.settle(0);
    }
}

impl fmt::Display for MemoryLimit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "policy {} must remember more, but history has reached its limit of {} bytes",
            self.policy, self.limit
        )
    }
}

impl std::error::Error for MemoryLimit {}
