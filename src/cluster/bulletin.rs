//! What each process tells all, itself included, beside the records.

use std::collections::BTreeSet;
use std::path::PathBuf;

use lasco_engine::Counts;
use serde::{Deserialize, Serialize};

use super::parcel::Traffic;
use crate::logs::{Position, Time};

#[derive(Clone, Serialize, Deserialize)]
pub enum Bulletin {
    /// The first comes once stored logs are read, or streams are open.
    Status(Status),
    /// Asks that all streams end. It says why, as in "it was interrupted".
    Stop(String),
    /// Each worker's last.
    Summary(Summary),
}

/// How far a process is with its logs.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Status {
    pub read: u64,
    /// Those of them that no policy can use.
    pub dropped: u64,
    /// Those of them that went into the dataflow.
    pub fed: u64,
    /// The records of sensors that are no connections.
    pub left_out: u64,
    pub traffic: Traffic,
    /// See [`crate::logs::Vocabulary::met`].
    pub met: Vec<bool>,
    pub working_folders: BTreeSet<PathBuf>,
    pub clock: SiteClock,
    /// Whether the logs have shown what is in them so far.
    pub has_caught_up: bool,
    /// Whether a stream has ended in an error. That may show only once all are asked to stop.
    pub has_failed: bool,
}

/// How far streams have got.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct SiteClock {
    /// The latest time of a record.
    pub newest: Option<Time>,
    /// The latest at which one is due.
    pub last_due: Option<Time>,
}

/// What one worker has done.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Summary {
    /// Without repeats.
    pub records: u64,
    pub reports: u64,
    /// By the position of the policy.
    pub counts: Vec<(usize, Counts)>,
    /// A record that did not happen.
    pub uncounted: Option<Position>,
    /// The records and partial matches that it remembers at the end.
    pub history: usize,
    pub traffic: Traffic,
    /// By its whole process, so far.
    pub bytes_sent: u64,
}

impl SiteClock {
    pub fn later(self, other: Self) -> Self {
        Self { newest: self.newest.max(other.newest), last_due: self.last_due.max(other.last_due) }
    }
}
