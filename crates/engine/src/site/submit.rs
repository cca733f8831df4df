//! Checks a record and remembers it, as one step across all policies and threads.

use std::sync::MutexGuard;

use smallvec::SmallVec;

use super::Site;
use super::gate::{Gate, Submission};
use crate::history::{Cell, History};
use crate::monitor::{Shard, lock};
use crate::{MemoryLimit, Monitor, Notice, Record, Repeat, Start, Violation};

/// Whether a record is remembered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Only if it completes no violation. A refused record never happened, for any policy.
    Enforce,
    /// Always.
    Log,
    /// Never.
    Check,
    /// Never, and nothing is reported. The outcome only tells whether the record [`Outcome::is_idle`]. The ids that
    /// the site [can do without](Site::can_rehearse_without) may be `None`, and the answer then holds for any.
    Rehearse,
    /// Always, unchecked and whatever the budget. This is for a record whose fate the caller has [learnt](crate::Sketch).
    Replay,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outcome {
    /// In the order in which the site was given their policies.
    pub violations: Vec<Violation>,
    pub notices: Vec<Notice>,
    /// Under [`Mode::Rehearse`], whether the record surely violates nothing and adds nothing to any history.
    pub is_idle: bool,
    /// Never under [`Mode::Check`].
    pub repeat: Option<Repeat>,
}

/// A [`Site`] whose records are **trusted** for some of its policies. [`Site::trusting`] makes one, at no cost.
///
/// For such a policy a record completes no violation, so that policy never refuses or reports it. In all else it is a
/// record like any other: it is remembered as the [`Mode`] says, it counts for a count and for a `no` edge, and it can
/// be an earlier part of a violation that a later record completes. The other policies check it as usual, and if one
/// of them refuses it, none remembers it.
///
/// [`crate::Spread::start_trusted`] and [`crate::Counter::add_trusted_event`] take such records too.
///
/// ```
/// use lasco_engine::{Known, Mode, Monitor, Options, Record, Site};
/// use lasco_policy::Place;
///
/// let (mut policies, _) = lasco_policy::parse("* -> * {2} require false", "once");
/// let monitor = Monitor::new(policies.remove(0).into(), Options::default())?;
/// let site = Site::new(&[(monitor, Place::Edge(0))], &|_| Known::Missing);
/// let (record, trusted) = (Record { values: &[], time: None, tag: 0 }, ["once".to_owned()]);
///
/// assert_eq!(site.trusting(&trusted).submit(&record, Mode::Enforce)?.violations.len(), 0);
/// assert_eq!(site.submit(&record, Mode::Enforce)?.violations.len(), 1);
/// assert_eq!(site.trusting(&trusted).submit(&record, Mode::Enforce)?.violations.len(), 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct Trusting<'a> {
    site: &'a Site,
    policies: &'a [String],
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
struct Request<'a, 'r> {
    record: &'a Record<'a>,
    mode: Mode,
    /// The names of the policies for which the record is trusted.
    trusted: &'a [String],
    outcome: &'a mut Outcome,
    /// Takes the violations in place of the outcome.
    report: Option<&'r mut dyn FnMut(Violation)>,
}

type Locks<'l, 'a> = &'l mut [MutexGuard<'a, History>];

impl Mode {
    #[inline]
    fn may_remember(self) -> bool {
        matches!(self, Self::Enforce | Self::Log)
    }
}

impl Trusting<'_> {
    /// See [`Site::submit`].
    pub fn submit(self, record: &Record, mode: Mode) -> Result<Outcome, MemoryLimit> {
        let mut outcome = Outcome::default();
        self.submit_into(record, mode, &mut outcome).map(|()| outcome)
    }

    /// See [`Site::submit_into`]. A [`Repeat`] holds only for records that are trusted for the same policies.
    #[inline]
    pub fn submit_into(self, record: &Record, mode: Mode, outcome: &mut Outcome) -> Result<(), MemoryLimit> {
        let request = &mut Request { record, mode, trusted: self.policies, outcome, report: None };
        self.site.run(request).map_err(Monitor::memory_limit)
    }

    /// See [`Site::stream`].
    pub fn stream(
        self,
        record: &Record,
        mode: Mode,
        report: &mut dyn FnMut(Violation),
    ) -> Result<Vec<Notice>, MemoryLimit> {
        let mut outcome = Outcome::default();
        let request =
            &mut Request { record, mode, trusted: self.policies, outcome: &mut outcome, report: Some(report) };
        self.site.run(request).map_err(Monitor::memory_limit)?;
        Ok(outcome.notices)
    }
}

impl Site {
    /// This site, for records that are trusted for the policies with these names. Other names are ignored.
    #[inline]
    pub fn trusting<'a>(&'a self, policies: &'a [String]) -> Trusting<'a> {
        Trusting { site: self, policies }
    }

    /// Reports the violations that `record` completes, and remembers it or not as `mode` says.
    ///
    /// # Panics
    /// If the record has fewer values than the site has inputs.
    pub fn submit(&self, record: &Record, mode: Mode) -> Result<Outcome, MemoryLimit> {
        self.trusting(&[]).submit(record, mode)
    }

    /// Like [`Self::submit`], but fills in an empty outcome. Moving one costs as much as a simple check.
    #[inline]
    pub fn submit_into(&self, record: &Record, mode: Mode, outcome: &mut Outcome) -> Result<(), MemoryLimit> {
        self.trusting(&[]).submit_into(record, mode, outcome)
    }

    /// Like [`Self::submit`], but hands over each violation as it is found, since under [`crate::Listing::Every`]
    /// there can be very many. `report` runs under the monitors' locks and must not use them.
    pub fn stream(
        &self,
        record: &Record,
        mode: Mode,
        report: &mut dyn FnMut(Violation),
    ) -> Result<Vec<Notice>, MemoryLimit> {
        self.trusting(&[]).stream(record, mode, report)
    }

    /// For a [`crate::Spread`]: gives `visit` each entry that the record fits, with its cells.
    pub(crate) fn open_entries(
        &self,
        record: &Record,
        start: Start,
        history: &mut History,
        notices: &mut Vec<Notice>,
        mut visit: impl FnMut(usize, &[Cell], &History),
    ) {
        let submission = Submission::new(record, start.serial);
        let fits = |gate: &&Gate| {
            gate.admits(record, notices)
                && (!gate.has_late_tests || gate.still_admits(&submission, Some(history), notices))
        };
        for gate in self.gates.iter().filter(fits).collect::<SmallVec<[_; 8]>>() {
            gate.open(&submission, start.happened, history, |cells, history| visit(gate.entry, cells, history));
        }
    }

    /// Fails with the monitor that lacks room.
    fn run(&self, request: &mut Request) -> Result<(), &Monitor> {
        let mut passages: SmallVec<[Passage; 8]> = SmallVec::new();
        let (mut is_short_of_room, mut first_shard, mut has_more_shards) = (false, None, false);
        for gate in &self.gates {
            if gate.admits(request.record, &mut request.outcome.notices) {
                let shard = gate.shard(request.record);
                if let Some(shard) = shard {
                    is_short_of_room |= request.mode.may_remember() && gate.monitor.budget.is_spent();
                    has_more_shards |= !std::ptr::eq(*first_shard.get_or_insert(shard), shard);
                }
                passages.push(Passage { gate, shard, lock: usize::from(shard.is_none()), is_open: true });
            }
        }
        if passages.is_empty() {
            request.outcome.is_idle = request.mode == Mode::Rehearse;
            request.outcome.repeat = (request.mode != Mode::Check).then(Repeat::default);
            return Ok(());
        }
        if is_short_of_room {
            self.gates.iter().for_each(|gate| gate.monitor.make_room(request.record.time));
        }
        if has_more_shards {
            let mut locks = lock_shards(&mut passages);
            return request.settle(&mut passages, &mut locks, is_short_of_room);
        }
        let mut locked = first_shard.map(|shard| lock(&shard.0));
        request.settle(&mut passages, locked.as_mut_slice(), is_short_of_room)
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

impl Request<'_, '_> {
    fn settle<'g>(
        &mut self,
        passages: &mut [Passage<'g>],
        locks: Locks,
        is_short_of_room: bool,
    ) -> Result<(), &'g Monitor> {
        let Outcome { violations, notices, is_idle, repeat } = &mut *self.outcome;
        // Higher than any that these shards have seen, so it is new in each.
        let serial = 1 + locks.iter().map(|history| history.serial).max().unwrap_or(0);
        locks.iter_mut().for_each(|history| history.serial = serial);
        let submission = Submission::new(self.record, serial);
        for passage in passages.iter_mut().filter(|passage| passage.gate.has_late_tests) {
            passage.is_open = passage.gate.still_admits(&submission, history(locks, passage), notices);
        }
        let open = || passages.iter().filter(|passage| passage.is_open);
        let is_judged = |passage: &Passage| !self.trusted.contains(&passage.gate.monitor.policy().name);

        if self.mode == Mode::Rehearse {
            *is_idle = open().all(|it| it.gate.is_idle(&submission, history(locks, it), is_judged(it)));
            publish_changes(locks, (*is_idle && !submission.moment.has_mattered()).then_some(repeat));
            return Ok(());
        }

        let mut crowded = None;
        if is_short_of_room {
            crowded = open().find(|passage| passage.gate.lacks_room(&submission, history(locks, passage)));
        }
        // Under Enforce a violation is refused in any case, and that is the more useful thing to say.
        if let (Some(passage), Mode::Log) = (crowded, self.mode) {
            return Err(&passage.gate.monitor);
        }

        let mut last_violated = None;
        for passage in open().filter(|passage| self.mode != Mode::Replay && is_judged(passage)) {
            let monitor = &passage.gate.monitor;
            if last_violated == Some(std::sync::Arc::as_ptr(monitor)) && !monitor.plan.lists_all() {
                continue;
            }
            let mut report = |violation: Violation| {
                last_violated = Some(std::sync::Arc::as_ptr(monitor));
                if self.mode == Mode::Log {
                    monitor.recall(&violation);
                }
                match &mut self.report {
                    Some(report) => report(violation),
                    None => violations.push(violation),
                }
            };
            passage.gate.check(&submission, history(locks, passage), &mut report, notices);
        }
        if self.mode == Mode::Check || (self.mode == Mode::Enforce && last_violated.is_some()) {
            return Ok(());
        }
        if let Some(passage) = crowded {
            return Err(&passage.gate.monitor);
        }
        for passage in open() {
            if let Some(history) = history(locks, passage) {
                passage.gate.remember(&submission, history, notices);
            }
        }
        publish_changes(locks, (last_violated.is_none() && !submission.moment.has_mattered()).then_some(repeat));
        Ok(())
    }
}

#[inline]
fn history<'l>(locks: Locks<'l, '_>, passage: &Passage) -> Option<&'l mut History> {
    locks.get_mut(passage.lock).map(|history| &mut **history)
}

/// Advances the counters of the shards that changed, before any is unlocked. If none did, says how to tell that later.
#[inline]
fn publish_changes(locks: Locks, repeat: Option<&mut Option<Repeat>>) {
    let mut is_changed = false;
    for history in locks.iter_mut() {
        if std::mem::take(&mut history.is_changed) {
            history.revision.advance();
            is_changed = true;
        }
    }
    if let Some(repeat) = repeat.filter(|_| !is_changed && locks.len() <= 2) {
        let counters = [0, 1].map(|position| locks.get(position).map_or(0, |history| history.revision.index));
        *repeat = Some(Repeat { counters, sum: locks.iter().map(|history| history.revision.get()).sum() });
    }
}
