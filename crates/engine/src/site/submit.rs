//! Checks a record and remembers it, as one step across all policies and threads.

use std::sync::MutexGuard;

use smallvec::SmallVec;

use super::Site;
use super::gate::{Gate, Submission};
use crate::history::History;
use crate::monitor::{Shard, lock};
use crate::{MemoryLimit, Notice, Record, Repeat, Violation};

/// Whether a record is remembered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Only if it completes no violation. A refused record never happened, for any policy.
    Enforce,
    /// Always.
    Log,
    /// Never.
    Check,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outcome {
    /// In the order in which the site was given their policies.
    pub violations: Vec<Violation>,
    pub notices: Vec<Notice>,
    /// Never under [`Mode::Check`].
    pub repeat: Option<Repeat>,
}

/// A gate that the record has passed, as far as can be told without a lock.
#[derive(Clone, Copy)]
struct Passage<'a> {
    gate: &'a Gate,
    shard: Option<&'a Shard>,
    /// Which of the locks is its shard's; past the last if it has none.
    lock: usize,
    is_open: bool,
}

/// One call of [`Site::submit`].
struct Request<'a> {
    record: &'a Record<'a>,
    mode: Mode,
    report: &'a mut dyn FnMut(Violation),
    notices: &'a mut Vec<Notice>,
}

type Locks<'l, 'a> = &'l mut [MutexGuard<'a, History>];
type Verdict = Result<Option<Repeat>, MemoryLimit>;

impl Site {
    /// Reports the violations that `record` completes, and remembers it or not as `mode` says.
    ///
    /// # Panics
    /// If the record has fewer values than the site has inputs.
    #[inline]
    pub fn submit(&self, record: &Record, mode: Mode) -> Result<Outcome, MemoryLimit> {
        let (mut violations, mut notices) = (Vec::new(), Vec::new());
        let report = &mut |violation| violations.push(violation);
        let repeat = self.run(&mut Request { record, mode, report, notices: &mut notices })?;
        Ok(Outcome { violations, notices, repeat })
    }

    /// Like [`Self::submit`], but hands over each violation as it is found, since under [`crate::Listing::Every`]
    /// there can be very many. `report` runs under the monitors' locks and must not use them.
    pub fn stream(
        &self,
        record: &Record,
        mode: Mode,
        report: &mut dyn FnMut(Violation),
    ) -> Result<Vec<Notice>, MemoryLimit> {
        let mut notices = Vec::new();
        self.run(&mut Request { record, mode, report, notices: &mut notices })?;
        Ok(notices)
    }

    fn run(&self, request: &mut Request) -> Verdict {
        let mut passages: SmallVec<[Passage; 8]> = SmallVec::new();
        let mut is_short_of_room = false;
        for gate in &self.gates {
            if gate.admits(request.record, request.notices) {
                let shard = gate.shard(request.record);
                is_short_of_room |= shard.is_some() && request.mode != Mode::Check && gate.monitor.budget.is_spent();
                passages.push(Passage { gate, shard, lock: 0, is_open: true });
            }
        }
        if is_short_of_room {
            self.gates.iter().for_each(|gate| gate.monitor.make_room());
        }
        match &mut passages[..] {
            [] => Ok((request.mode != Mode::Check).then(Repeat::default)),
            passages @ [_] => {
                let mut locked = passages[0].shard.map(|shard| lock(&shard.0));
                request.settle(passages, locked.as_mut_slice(), is_short_of_room)
            }
            passages => {
                let mut locks = lock_shards(passages);
                request.settle(passages, &mut locks, is_short_of_room)
            }
        }
    }
}

/// Locks in order of address, so that no two records wait for each other.
#[inline(never)]
fn lock_shards<'a>(passages: &mut [Passage<'a>]) -> SmallVec<[MutexGuard<'a, History>; 8]> {
    let mut shards: SmallVec<[&Shard; 8]> = passages.iter().filter_map(|passage| passage.shard).collect();
    let address = |shard: &&Shard| std::ptr::from_ref::<Shard>(shard);
    shards.sort_unstable_by_key(address);
    shards.dedup_by_key(|shard| address(shard));
    for passage in passages {
        let position = passage.shard.and_then(|shard| shards.binary_search_by_key(&address(&shard), address).ok());
        passage.lock = position.unwrap_or(shards.len());
    }
    shards.into_iter().map(|shard| lock(&shard.0)).collect()
}

impl Request<'_> {
    fn settle(&mut self, passages: &mut [Passage], locks: Locks, is_short_of_room: bool) -> Verdict {
        // Higher than any that these shards have seen, so it is new in each.
        let serial = 1 + locks.iter().map(|history| history.serial).max().unwrap_or(0);
        locks.iter_mut().for_each(|history| history.serial = serial);
        let submission = Submission::new(self.record, serial);
        for passage in passages.iter_mut().filter(|passage| passage.gate.has_late_tests) {
            passage.is_open = passage.gate.still_admits(&submission, history(locks, passage), self.notices);
        }
        let open = || passages.iter().filter(|passage| passage.is_open);

        let mut crowded = None;
        if is_short_of_room {
            crowded = open().find(|passage| passage.gate.lacks_room(&submission, history(locks, passage)));
        }
        // Under Enforce a violation is refused in any case, and that is the more useful thing to say.
        if let (Some(passage), Mode::Log) = (crowded, self.mode) {
            return Err(passage.gate.monitor.memory_limit());
        }

        let mut last_violated = None;
        for passage in open() {
            let monitor = &passage.gate.monitor;
            if last_violated == Some(std::sync::Arc::as_ptr(monitor)) && !monitor.plan.lists_all {
                continue;
            }
            let mut report = |violation: Violation| {
                last_violated = Some(std::sync::Arc::as_ptr(monitor));
                if self.mode == Mode::Log {
                    monitor.recall(&violation);
                }
                (self.report)(violation);
            };
            passage.gate.check(&submission, history(locks, passage), &mut report, self.notices);
        }
        if self.mode == Mode::Check || (self.mode == Mode::Enforce && last_violated.is_some()) {
            return Ok(None);
        }
        if let Some(passage) = crowded {
            return Err(passage.gate.monitor.memory_limit());
        }
        for passage in open() {
            if let Some(history) = history(locks, passage) {
                passage.gate.remember(&submission, history, self.notices);
            }
        }
        Ok(publish_changes(locks).filter(|_| last_violated.is_none() && !submission.moment.has_mattered()))
    }
}

#[inline]
fn history<'l>(locks: Locks<'l, '_>, passage: &Passage) -> Option<&'l mut History> {
    locks.get_mut(passage.lock).map(|history| &mut **history)
}

/// Advances the counters of the shards that changed, before any is unlocked. If none did, says how to tell that later.
fn publish_changes(locks: Locks) -> Option<Repeat> {
    let mut repeat = Some(Repeat::default()).filter(|repeat| locks.len() <= repeat.counters.len());
    for (position, history) in locks.iter_mut().enumerate() {
        if std::mem::take(&mut history.is_changed) {
            history.revision.advance();
            repeat = None;
        } else if let Some(repeat) = &mut repeat {
            repeat.counters[position] = history.revision.index;
            repeat.sum += history.revision.get();
        }
    }
    repeat
}
