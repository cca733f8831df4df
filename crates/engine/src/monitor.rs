//! One policy with its history.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use foldhash::fast::RandomState;
use lasco_policy::{Attribute, Place, Policy, Value};

use crate::budget::Account;
use crate::changes::Revision;
use crate::count::Ways;
use crate::history::{self, Cell, Collected, Context, History, Moment};
use crate::local::Layout;
use crate::plan::{Entry, Plan};
use crate::record::Reading;
use crate::term::{Judge, Term};
use crate::{Budget, Changes, Clock, Count, Known, MemoryLimit, Notice, Owner, TooComplex, Violation, bits};

/// Enough that threads on different objects seldom meet. A shard takes no room until it is used.
const CONCURRENT_SHARDS: usize = 64;

#[derive(Clone, Debug)]
pub struct Options {
    pub clock: Clock,
    pub listing: Listing,
    /// Whether to keep the violations of remembered records, for [`Monitor::past_violations`].
    pub recall: bool,
    /// Into how many parts, each with its own lock, to split the history if all records of a match share a value.
    /// An integer picks its part by its low bits, so a caller can keep each thread's objects together.
    pub shards: usize,
    pub budget: Arc<Budget>,
    /// For a [`crate::Repeat`] to mean anything, the monitors of a site must share this.
    pub changes: Arc<Changes>,
}

/// How many of the violations that one record completes are reported.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Listing {
    #[default]
    First,
    /// This takes every record that can be part of one, so memory grows with the history.
    Every,
    /// None is reported, and [`Monitor::counted`] tells how many there were. An edge with a count must not have a
    /// requirement on its own attributes; [`crate::Counter`] has no such limit.
    Counted,
}

/// A policy with its history. Records reach it through a [`crate::Site`]. Any thread may use it.
pub struct Monitor {
    pub(crate) plan: Plan,
    pub(crate) budget: Arc<Budget>,
    pub(crate) ways: Option<Mutex<Ways>>,
    pub(crate) layout: Option<Layout>,
    changes: Arc<Changes>,
    shards: Box<[OnceLock<Box<Shard>>]>,
    hasher: RandomState,
    forgets_objects: bool,
    garbage: Mutex<Garbage>,
    past: Option<Mutex<Past>>,
    /// For each conjunct of a domain, whether it has been reported to fail on a wrong kind.
    noticed: Box<[AtomicBool]>,
}

/// Aligned so that two shards never share a cache line.
#[repr(align(128))]
pub(crate) struct Shard(pub Mutex<History>);

/// The size of a history, and the work done on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Footprint {
    /// An estimate, as counted against the [`Budget`].
    pub bytes: usize,
    /// Records and partial matches that are remembered.
    pub rows: usize,
    /// How often, so far, a remembered row has been looked at.
    pub work: u64,
}

/// A sweep reads all buckets, so it waits until enough has changed to pay for that.
#[derive(Default)]
struct Garbage {
    collected: Collected,
    unswept: usize,
    buckets_after_sweep: usize,
}

struct Past {
    violations: Vec<Violation>,
    bytes: usize,
    account: Account,
}

impl Default for Options {
    /// For one thread, with no limit on memory.
    fn default() -> Self {
        let budget = Budget::new(usize::MAX);
        Self {
            clock: Clock::default(),
            listing: Listing::default(),
            recall: false,
            shards: 1,
            budget,
            changes: Changes::new(),
        }
    }
}

impl Options {
    /// For many threads.
    pub fn concurrent() -> Self {
        Self { shards: CONCURRENT_SHARDS, ..Self::default() }
    }
}

impl Monitor {
    pub fn new(policy: Arc<Policy>, options: Options) -> Result<Arc<Self>, TooComplex> {
        let plan = Plan::new(policy, options.clock, options.listing)?;
        let can_split = plan.entries.iter().any(|entry| entry.shard.is_some());
        let shards = if can_split { options.shards.max(1).next_power_of_two() } else { 1 };
        let past = || Past { violations: Vec::new(), bytes: 0, account: Account::new(options.budget.clone()) };
        Ok(Arc::new(Self {
            shards: (0..shards).map(|_| OnceLock::new()).collect(),
            hasher: RandomState::default(),
            forgets_objects: plan.is_keyed_by_objects(),
            garbage: Mutex::default(),
            past: options.recall.then(|| Mutex::new(past())),
            noticed: plan.pattern.origins.iter().map(|_| AtomicBool::new(false)).collect(),
            ways: (options.listing == Listing::Counted).then(Mutex::default),
            layout: Layout::of(&plan, options.clock),
            budget: options.budget,
            changes: options.changes,
            plan,
        }))
    }

    #[inline]
    pub fn policy(&self) -> &Arc<Policy> {
        &self.plan.pattern.policy
    }

    /// Whether it remembers nothing, and so takes no lock.
    pub fn is_stateless(&self) -> bool {
        self.plan.views.is_empty()
    }

    /// Whether [`Self::collected`] can free anything.
    pub fn forgets_objects(&self) -> bool {
        self.forgets_objects
    }

    /// Whether a record for this edge or isolated node may be remembered. If not, a [trusted](crate::Trusting) one
    /// has no effect there.
    pub fn may_remember(&self, place: Place) -> bool {
        self.entries_at(place).any(|entry| !entry.feeds.is_empty() || !entry.sights.is_empty())
    }

    /// Whether a record for this edge or isolated node may be the one that completes a violation.
    pub fn may_complete(&self, place: Place) -> bool {
        self.entries_at(place).any(|entry| entry.probe.is_some())
    }

    fn entries_at(&self, place: Place) -> impl Iterator<Item = &Entry> {
        let pieces = self.plan.pattern.pieces_at(|other| other == place);
        self.plan.entries.iter().filter(move |entry| entry.pieces & pieces != 0)
    }

    /// Whether an object with the `known` attributes may be the `end` of a record for an edge or an isolated node.
    pub fn may_fit(&self, place: Place, end: Owner, known: &dyn Fn(&Attribute) -> Known) -> bool {
        let piece = bits::each(self.plan.pattern.pieces_at(|other| other == place)).next();
        let (Some(domains), Some(piece)) = (&self.plan.domains, piece) else {
            return false;
        };
        let is_loop = matches!(self.plan.pattern.piece(piece).ends[..], [(_, a), (_, b)] if a == b);
        let know = |reading: &Reading| match reading {
            Reading::Input(input) if input.owner == end || (is_loop && input.owner != Owner::Event) => {
                known(&input.attribute)
            }
            _ => Known::Unknown,
        };
        domains[piece].iter().all(|test| {
            let term = test.term.substitute(|reading| match know(reading) {
                Known::Value(value) => Term::Literal(value),
                other => Term::Leaf(other == Known::Unknown),
            });
            test.with(term).decide(&|&is_unknown| is_unknown, &|_| None, &Judge::new(&self.policy().order)) != Ok(false)
        })
    }

    /// Says that no record will ever again have these objects. Verdicts stay the same, and in time memory shrinks.
    ///
    /// Each call visits every shard, so give many objects at once.
    pub fn collected(&self, ids: &[Value]) {
        if !self.forgets_objects {
            return;
        }
        let mut garbage = lock(&self.garbage);
        garbage.collected.add_all(ids);
        garbage.unswept += ids.len();
        let buckets: usize = self.histories().map(|history| history.buckets()).sum();
        let is_tight = self.budget.used() > self.budget.limit() / 2;
        if garbage.unswept >= buckets / if is_tight { 32 } else { 4 } || buckets >= 2 * garbage.buckets_after_sweep {
            self.sweep(&mut garbage);
        }
    }

    /// Forgets the history.
    pub fn clear(&self) {
        self.histories().for_each(|mut history| history.clear());
        if let Some(mut past) = self.past.as_ref().map(lock) {
            (past.violations, past.bytes) = (Vec::new(), 0);
            past.account.settle(0);
        }
    }

    /// With [`Options::recall`], what was reported of the records that are in the history; otherwise nothing.
    pub fn past_violations(&self) -> Vec<Violation> {
        self.past.as_ref().map(|past| lock(past).violations.clone()).unwrap_or_default()
    }

    /// Under [`Listing::Counted`], the number of violations so far.
    pub fn counted(&self) -> Count {
        self.ways.as_ref().map(|ways| lock(ways).total()).unwrap_or_default()
    }

    /// Reads the whole history. [`Budget::used`] is the quick way to learn the bytes.
    pub fn footprint(&self) -> Footprint {
        self.histories().fold(Footprint::default(), |sum, history| Footprint {
            bytes: sum.bytes + history.bytes(),
            rows: sum.rows + history.rows(&self.plan),
            work: sum.work + history.work,
        })
    }

    pub(crate) fn is_sharded(&self) -> bool {
        self.shards.len() > 1
    }

    #[inline]
    pub(crate) fn shard(&self, value: Cell) -> &Shard {
        let integer = value.and_then(history::as_integer);
        let bits = integer.map_or_else(|| history::hash(&self.hasher, [value].into_iter()), i64::cast_unsigned);
        self.shards[bits as usize & (self.shards.len() - 1)].get_or_init(|| Box::new(Shard(self.new_history().into())))
    }

    pub(crate) fn new_history(&self) -> History {
        History::new(&self.plan, Account::new(self.budget.clone()), Revision::new(self.changes.clone()))
    }

    #[cold]
    pub(crate) fn memory_limit(&self) -> MemoryLimit {
        MemoryLimit { policy: self.policy().name.clone(), limit: self.budget.limit() }
    }

    /// Adds a notice if `judge` has seen a domain fail on a wrong kind, and that is news.
    #[inline]
    pub(crate) fn notice(&self, judge: &Judge, tag: u64, notices: &mut Vec<Notice>) {
        if let Some((origin, clash)) = judge.misfit.get()
            && !self.noticed[origin].load(Ordering::Relaxed)
            && !self.noticed[origin].swap(true, Ordering::Relaxed)
        {
            notices.push(Notice::new(&self.plan.pattern, origin, clash, tag));
        }
    }

    /// Whether [`Self::notice`] would add one.
    pub(crate) fn has_news(&self, judge: &Judge) -> bool {
        judge.misfit.get().is_some_and(|(origin, _)| !self.noticed[origin].load(Ordering::Relaxed))
    }

    pub(crate) fn recall(&self, violation: &Violation) {
        if let Some(mut past) = self.past.as_ref().map(lock) {
            let Past { violations, bytes, account } = &mut *past;
            *bytes += violation.bytes();
            violations.push(violation.clone());
            account.update(*bytes);
        }
    }

    /// Frees at once what [`Self::collected`] has put off, and what has left the window. No shard may be locked.
    pub(crate) fn make_room(&self, time: Option<&Value>) {
        let moment = Moment::new(time);
        for mut history in self.histories().take_while(|_| self.policy().window.is_some()) {
            history.expire_if_aged(&Context::new(&self.plan, &moment));
        }
        let mut garbage = lock(&self.garbage);
        // A history that is all but full of live objects must not be read through for each few that go.
        if garbage.unswept > garbage.buckets_after_sweep / 1024 {
            self.sweep(&mut garbage);
        }
    }

    fn sweep(&self, garbage: &mut Garbage) {
        let (mut mentioned, mut buckets) = (Collected::default(), 0);
        // Of ties with the present, the earliest possible time assumes nothing.
        let long_ago = Value::from(f64::NEG_INFINITY);
        let moment = Moment::new(Some(&long_ago));
        for mut history in self.histories() {
            history.sweep(&garbage.collected, &mut mentioned, &Context::new(&self.plan, &moment));
            buckets += history.buckets();
        }
        *garbage = Garbage { collected: mentioned, unswept: 0, buckets_after_sweep: buckets };
    }

    /// Locks each shard in turn.
    fn histories(&self) -> impl Iterator<Item = MutexGuard<'_, History>> {
        self.shards.iter().filter_map(OnceLock::get).map(|shard| lock(&shard.0))
    }
}

/// A caller's panic while it is given a violation comes before any change, so the data is still sound.
#[inline]
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
