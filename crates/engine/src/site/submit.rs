//! Checks a record and remembers it, as one step across all policies and threads.

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::sync::MutexGuard;
use std::sync::atomic::Ordering;

use lasco_policy::Value;
use smallvec::{SmallVec, smallvec};

use super::staging::input;
use super::{Gate, Site, Slot};
use crate::history::{Cell, Context, Frame, History, Moment, Stored};
use crate::monitor::{Shard, lock};
use crate::plan::{Entry, Probe};
use crate::report::Match;
use crate::term::{Judge, Read, Test};
use crate::{MemoryLimit, Monitor, Notice, Record, Repeat, Violation};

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

/// A gate that the record has passed.
struct Passage<'a> {
    gate: &'a Gate,
    monitor: &'a Monitor,
    entry: &'a Entry,
    shard: Option<&'a Shard>,
    /// Which of the locks is its shard's.
    lock: usize,
    serial: i64,
    computed: SmallVec<[Stored; 2]>,
}

/// One record on its way through a site.
struct Submission<'a> {
    record: &'a Record<'a>,
    tag: Value,
    moment: Moment<'a>,
}

/// The cells of one passage.
struct Cells<'a> {
    submission: &'a Submission<'a>,
    passage: &'a Passage<'a>,
    serial: Value,
}

type Locks<'a> = SmallVec<[MutexGuard<'a, History>; 2]>;

impl Site {
    /// Reports the violations that `record` completes, and remembers it or not as `mode` says.
    ///
    /// # Panics
    /// If the record has fewer values than the site has inputs.
    #[inline]
    pub fn submit(&self, record: &Record, mode: Mode) -> Result<Outcome, MemoryLimit> {
        let (mut violations, mut notices) = (Vec::new(), Vec::new());
        let repeat = self.run(record, mode, &mut |violation| violations.push(violation), &mut notices)?;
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
        self.run(record, mode, report, &mut notices)?;
        Ok(notices)
    }

    fn run(
        &self,
        record: &Record,
        mode: Mode,
        report: &mut dyn FnMut(Violation),
        notices: &mut Vec<Notice>,
    ) -> Result<Option<Repeat>, MemoryLimit> {
        let mut passages: SmallVec<[Passage; 2]> = SmallVec::new();
        for gate in &self.gates {
            passages.extend(self.pass(gate, record, notices));
        }
        if passages.is_empty() {
            return Ok((mode != Mode::Check).then(Repeat::default));
        }
        let is_short_of_room = mode != Mode::Check && passages.iter().any(|passage| passage.monitor.budget.is_spent());
        if is_short_of_room {
            self.monitors.iter().for_each(|monitor| monitor.make_room());
        }

        let mut locks = lock_shards(&mut passages);
        let submission = Submission { record, tag: record.tag.cast_signed().into(), moment: Moment::new(record.time) };
        passages.retain(|passage| submission.finish_passing(passage, &locks, notices));
        // Under Enforce a violation is refused in any case, and that is the more useful thing to say.
        let room = if is_short_of_room { submission.check_room(&passages, &locks) } else { Ok(()) };
        if mode == Mode::Log {
            room.clone()?;
        }
        let mut last_violated = None;
        for passage in &passages {
            let is_settled = last_violated == Some(passage.gate.monitor) && !passage.monitor.plan.lists_all;
            let mut found = |violation: Violation| {
                last_violated = Some(passage.gate.monitor);
                if mode == Mode::Log && passage.monitor.recalls() {
                    passage.monitor.recall(violation.clone());
                }
                report(violation);
            };
            if !is_settled {
                submission.check(passage, &mut locks, &mut found, notices);
            }
        }
        if mode == Mode::Log || (mode == Mode::Enforce && last_violated.is_none()) {
            room?;
            passages.iter().for_each(|passage| submission.remember(passage, &mut locks, notices));
        }
        let repeat = publish_changes(&mut locks);
        Ok(repeat.filter(|_| mode != Mode::Check && last_violated.is_none() && !submission.moment.has_mattered()))
    }

    #[inline(always)]
    fn pass<'a>(&'a self, gate: &'a Gate, record: &Record, notices: &mut Vec<Notice>) -> Option<Passage<'a>> {
        let monitor = &*self.monitors[gate.monitor];
        let read = |slot: &Slot| input(record, slot);
        if !passes(&gate.tests, &read, monitor, record.tag, notices) {
            return None;
        }
        let shard = gate.needs_history.then(|| {
            let judge = Judge::new(&monitor.policy().order);
            monitor.shard(gate.shard.as_ref().and_then(|term| term.value(&read, &judge)).as_deref())
        });
        let entry = &monitor.plan.entries[gate.entry];
        Some(Passage { gate, monitor, entry, shard, lock: usize::MAX, serial: 0, computed: SmallVec::new() })
    }
}

#[inline(always)]
fn passes<'a>(
    tests: &[Test<Slot>],
    read: &impl Read<'a, Slot>,
    monitor: &Monitor,
    tag: u64,
    notices: &mut Vec<Notice>,
) -> bool {
    let judge = Judge::new(&monitor.policy().order);
    let Some(failed) = tests.iter().position(|test| !test.holds(read, &judge)) else {
        return true;
    };
    // A wrong kind is of no interest in a record that the domain rules out anyway.
    let is_no_obstacle = |test: &Test<Slot>| {
        let judge = Judge::new(judge.order);
        test.origin.is_none() || test.holds(read, &judge) || judge.misfit.get().is_some()
    };
    if judge.misfit.get().is_some() && tests[failed + 1..].iter().all(is_no_obstacle) {
        notice(&judge, monitor, tag, notices);
    }
    false
}

#[inline]
fn notice(judge: &Judge, monitor: &Monitor, tag: u64, notices: &mut Vec<Notice>) {
    if let Some((origin, clash)) = judge.misfit.get()
        && !monitor.noticed[origin].load(Ordering::Relaxed)
    {
        // A node's domain has one origin for each of its edges.
        let origins = &monitor.plan.pattern.origins;
        let same = (0..origins.len()).filter(|&other| origins[other] == origins[origin]);
        let were_noticed: Vec<_> = same.map(|other| monitor.noticed[other].swap(true, Ordering::Relaxed)).collect();
        if !were_noticed[0] {
            notices.push(Notice::new(&monitor.plan.pattern, origin, clash, tag));
        }
    }
}

/// Locks in order of address, so that no two records wait for each other.
#[inline(always)]
fn lock_shards<'a>(passages: &mut [Passage<'a>]) -> Locks<'a> {
    let address = |passage: &Passage| passage.shard.map(std::ptr::from_ref);
    let mut order: SmallVec<[usize; 4]> = (0..passages.len()).collect();
    order.sort_unstable_by_key(|&index| address(&passages[index]));
    let (mut locks, mut previous) = (Locks::new(), None);
    for index in order {
        let passage = &mut passages[index];
        let Some(shard) = passage.shard else { continue };
        if std::mem::replace(&mut previous, address(passage)) != previous {
            let mut history = lock(&shard.0);
            history.serial += 1;
            locks.push(history);
        }
        passage.lock = locks.len() - 1;
        passage.serial = locks[passage.lock].serial;
    }
    locks
}

/// Advances the counters of the shards that changed, before any is unlocked. If none did, says how to tell that later.
fn publish_changes(locks: &mut Locks) -> Option<Repeat> {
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

impl<'a> Submission<'a> {
    /// Does the part of passing a gate that needs the time or the history.
    #[inline(always)]
    fn finish_passing(&self, passage: &mut Passage, locks: &Locks, notices: &mut Vec<Notice>) -> bool {
        let (gate, monitor) = (passage.gate, passage.monitor);
        if gate.timed_tests.is_empty() && gate.computed.is_empty() && passage.entry.sights.is_empty() {
            return true;
        }
        let read = |slot: &Slot| if *slot == Slot::Time { Some(self.moment.time()) } else { input(self.record, slot) };
        if !passes(&gate.timed_tests, &read, monitor, self.record.tag, notices) {
            return false;
        }
        let context = Context::new(&monitor.plan, &self.moment);
        passage.computed =
            gate.computed.iter().map(|term| term.value(&read, &context.judge).map(Cow::into_owned)).collect();
        let cells = self.cells(passage);
        let mut sights = passage.entry.sights.iter();
        !sights.any(|sight| locks[passage.lock].covers(sight.view, |cell| cells.get(sight.cells[cell]), &context))
    }

    #[cold]
    fn check_room(&self, passages: &[Passage], locks: &Locks) -> Result<(), MemoryLimit> {
        for passage in passages.iter().filter(|passage| passage.monitor.budget.is_spent()) {
            let (monitor, cells) = (passage.monitor, self.cells(passage));
            let context = Context::new(&monitor.plan, &self.moment);
            let mut feeds = passage.entry.sights.iter().chain(&passage.entry.feeds);
            if !feeds.all(|feed| locks[passage.lock].covers(feed.view, |cell| cells.get(feed.cells[cell]), &context)) {
                return Err(MemoryLimit { policy: monitor.policy().name.clone(), limit: monitor.budget.limit() });
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn check(
        &self,
        passage: &Passage,
        locks: &mut Locks,
        report: &mut dyn FnMut(Violation),
        notices: &mut Vec<Notice>,
    ) {
        let Some(probe) = &passage.entry.probe else { return };
        let (cells, context) = (self.cells(passage), Context::new(&passage.monitor.plan, &self.moment));
        let history = locks.get(passage.lock).map(|history| &**history);
        let is_violated = cells.search(probe, history, &context, &mut |found| {
            if passage.entry.lister.is_none() {
                report(found.violation(self.record.tag));
            }
            ControlFlow::Break(())
        });
        if is_violated.is_break()
            && let Some(lister) = &passage.entry.lister
        {
            let _ = cells.search(lister, history, &context, &mut |found| {
                report(found.violation(self.record.tag));
                ControlFlow::Continue(())
            });
        }
        if let Some(history) = locks.get_mut(passage.lock) {
            history.work += context.judge.work.get();
        }
        notice(&context.judge, passage.monitor, self.record.tag, notices);
    }

    #[inline(always)]
    fn remember(&self, passage: &Passage, locks: &mut Locks, notices: &mut Vec<Notice>) {
        let Some(history) = locks.get_mut(passage.lock) else { return };
        let (cells, context) = (self.cells(passage), Context::new(&passage.monitor.plan, &self.moment));
        for feed in passage.entry.sights.iter().chain(&passage.entry.feeds) {
            history.remember(feed.view, |cell| cells.get(feed.cells[cell]), passage.entry.pieces, &context);
        }
        history.work += context.judge.work.get();
        notice(&context.judge, passage.monitor, self.record.tag, notices);
    }

    #[inline(always)]
    fn cells(&'a self, passage: &'a Passage) -> Cells<'a> {
        Cells { submission: self, passage, serial: passage.serial.into() }
    }
}

impl Cells<'_> {
    #[inline(always)]
    fn get(&self, cell: usize) -> Cell<'_> {
        match &self.passage.gate.cells[cell] {
            Slot::Input(input) => self.submission.record.values[*input],
            Slot::Constant(value) => Some(value),
            Slot::Missing => None,
            Slot::Time => Some(self.submission.moment.time()),
            Slot::Serial => Some(&self.serial),
            Slot::Tag => Some(&self.submission.tag),
            Slot::Computed(index) => self.passage.computed[*index].as_ref(),
        }
    }

    /// Without a history, the probe has no steps.
    #[inline]
    fn search(
        &self,
        probe: &Probe,
        history: Option<&History>,
        context: &Context,
        found: &mut dyn FnMut(&Match) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let query = &context.plan.queries[self.passage.entry.query];
        let mut frame: Frame = smallvec![None; query.columns.len()];
        probe.given.iter().for_each(|&(column, cell)| frame[column] = self.get(cell));
        let mut complete = |frame: &mut [Cell]| {
            let mut frame = Frame::from_slice(frame);
            probe.reported.iter().for_each(|&(column, cell)| frame[column] = self.get(cell));
            let matched = Match::new(query, &frame, context);
            let is_new = history.is_none_or(|history| matched.has_first_fits(probe.first_fits, history));
            if is_new { found(&matched) } else { ControlFlow::Continue(()) }
        };
        match history {
            Some(history) => history.search(probe, &mut frame, context, &mut complete),
            None => complete(&mut frame),
        }
    }
}
