//! Takes a record through one entry of one policy's plan.

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::sync::Arc;

use lasco_policy::Value;
use smallvec::SmallVec;

use super::Slot;
use crate::bits;
use crate::history::{Cell, Context, Frame, History, Moment, Stored, blank_frame};
use crate::monitor::{Shard, lock};
use crate::plan::{Entry, Feed, Probe};
use crate::record::Reading;
use crate::report::Match;
use crate::term::{Judge, Read, Term, Test};
use crate::{Monitor, Notice, Owner, Record, Violation};

/// An entry of a plan, reading one site's inputs.
pub(super) struct Gate {
    pub monitor: Arc<Monitor>,
    pub entry: usize,
    pub tests: Vec<Test<Slot>>,
    /// The tests that read the time, and so wait until the history is locked.
    pub timed_tests: Vec<Test<Slot>>,
    /// Whether there are any of those, or states that may have been seen before.
    pub has_late_tests: bool,
    pub needs_history: bool,
    pub shard: Option<Term<Slot>>,
    pub cells: Vec<Slot>,
    /// The cells that are more than one reading.
    pub computed: Vec<Term<Slot>>,
}

/// A record whose shards are locked.
pub(super) struct Submission<'a> {
    record: &'a Record<'a>,
    pub moment: Moment<'a>,
    tag: Value,
    serial: Value,
}

/// The cells of a gate for one record.
struct Cells<'a> {
    slots: &'a [Slot],
    submission: &'a Submission<'a>,
    computed: &'a [Stored],
}

type Computed = SmallVec<[Stored; 4]>;

impl<'a> Submission<'a> {
    #[inline]
    pub fn new(record: &'a Record<'a>, serial: i64) -> Self {
        Self { record, moment: Moment::new(record.time), tag: record.tag.cast_signed().into(), serial: serial.into() }
    }

    fn read(&self, slot: &Slot) -> Cell<'_> {
        if let Slot::Time = slot { Some(self.moment.time()) } else { slot.read(self.record) }
    }
}

impl Gate {
    #[inline]
    pub fn admits(&self, record: &Record, notices: &mut Vec<Notice>) -> bool {
        self.tests.is_empty() || self.passes(&self.tests, &|slot| slot.read(record), record.tag, notices)
    }

    #[inline]
    pub fn shard(&self, record: &Record) -> Option<&Shard> {
        self.needs_history.then(|| match &self.shard {
            None => self.monitor.shard(None),
            Some(Term::Leaf(slot)) => self.monitor.shard(slot.read(record)),
            Some(term) => self.monitor.shard(term.value(&|slot| slot.read(record), &self.judge()).as_deref()),
        })
    }

    #[inline(never)]
    pub fn still_admits(
        &self,
        submission: &Submission,
        history: Option<&mut History>,
        notices: &mut Vec<Notice>,
    ) -> bool {
        self.passes(&self.timed_tests, &|slot| submission.read(slot), submission.record.tag, notices)
            && history
                .is_none_or(|history| !self.entry().sights.iter().any(|s| self.is_covered(s, submission, history)))
    }

    /// Whether the budget is spent, and the record might add to the history.
    #[cold]
    pub fn lacks_room(&self, submission: &Submission, history: Option<&mut History>) -> bool {
        self.monitor.budget.is_spent() && self.may_add(submission, history.as_deref())
    }

    /// Whether the record adds nothing, earns no notice and, if it `is_judged`, completes no violation.
    #[inline(never)]
    pub fn is_idle(&self, submission: &Submission, history: Option<&mut History>, is_judged: bool) -> bool {
        let (entry, history, mut computed) = (self.entry(), history.as_deref(), None);
        let context = Context::new(&self.monitor.plan, &submission.moment);
        let mut completes = |probe| {
            let cells = self.cells(submission, &mut computed);
            cells.search(entry, probe, history, &context, &mut |_| ControlFlow::Break(())).is_break()
        };
        !self.may_add(submission, history)
            && !entry.probe.as_ref().filter(|_| is_judged).is_some_and(&mut completes)
            && !self.monitor.has_news(&context.judge)
    }

    /// Whether all that is asked of the object at `end` is that it differ from others. An object that has no `id`
    /// then fits, violates and adds to the history whenever some object would.
    pub fn only_tells_apart(&self, end: Owner) -> bool {
        let (plan, entry, id) = (&self.monitor.plan, self.entry(), Reading::id(end));
        let query = &plan.queries[entry.query];
        let reads_id = |term: &Term<Reading>| term.leaves().any(|reading| *reading == id);
        if entry.pieces & plan.pattern.all() == 0 {
            return !entry.cells.iter().chain(entry.filters.iter().map(|test| &test.term)).any(reads_id);
        }
        let is_only_unequal = |(column, term): &(usize, Term<Reading>)| {
            let mut conditions = query.conditions.iter().filter(|c| c.slopes.iter().any(|slope| slope.0 == *column));
            term.as_leaf().is_some()
                && query.columns[*column].count_ones() == 1
                && conditions.all(|condition| condition.difference().is_some())
        };
        let mut provided = bits::each(entry.pieces).flat_map(|piece| &query.atoms[piece].provides);
        entry.sights.is_empty()
            && plan.pattern.borrowers() == 0
            && entry.filters.iter().all(|test| !reads_id(&test.term) || test.as_difference().is_some())
            && provided.all(|provided| !reads_id(&provided.1) || is_only_unequal(provided))
    }

    #[inline]
    pub fn check(
        &self,
        submission: &Submission,
        history: Option<&mut History>,
        report: &mut dyn FnMut(Violation),
        notices: &mut Vec<Notice>,
    ) {
        let entry = self.entry();
        let Some(probe) = &entry.probe else { return };
        let mut computed = None;
        let (cells, context) =
            (self.cells(submission, &mut computed), Context::new(&self.monitor.plan, &submission.moment));
        let mut search = |probe, reports: bool, stops: bool| {
            cells.search(entry, probe, history.as_deref(), &context, &mut |found| {
                match &self.monitor.ways {
                    _ if !reports => {}
                    Some(ways) => lock(ways).add(found.choices()),
                    None => report(found.violation(submission.record.tag)),
                }
                if stops { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })
        };
        if search(probe, entry.lister.is_none(), true).is_break()
            && let Some(lister) = &entry.lister
        {
            let _ = search(lister, true, false);
        }
        if let Some(history) = history {
            history.work += context.judge.work.get();
        }
        self.monitor.notice(&context.judge, submission.record.tag, notices);
    }

    #[inline]
    pub fn remember(&self, submission: &Submission, history: &mut History, notices: &mut Vec<Notice>) {
        let entry = self.entry();
        if entry.sights.is_empty() && entry.feeds.is_empty() {
            return;
        }
        let mut computed = None;
        let (cells, context) =
            (self.cells(submission, &mut computed), Context::new(&self.monitor.plan, &submission.moment));
        for feed in entry.sights.iter().chain(&entry.feeds) {
            history.remember(feed.view, |cell| cells.get(feed.cells[cell]), entry.pieces, &context);
        }
        history.work += context.judge.work.get();
        self.monitor.notice(&context.judge, submission.record.tag, notices);
    }

    /// Notes a state as seen if it `happened`, and leaves all else to `visit`, which gets the record's cells.
    pub fn open(
        &self,
        submission: &Submission,
        happened: bool,
        history: &mut History,
        visit: impl FnOnce(&[Cell], &History),
    ) {
        let (entry, mut computed) = (self.entry(), None);
        let (cells, context) =
            (self.cells(submission, &mut computed), Context::new(&self.monitor.plan, &submission.moment));
        for sight in entry.sights.iter().filter(|_| happened) {
            history.remember(sight.view, |cell| cells.get(sight.cells[cell]), entry.pieces, &context);
        }
        visit(&Frame::from_iter((0..self.cells.len()).map(|cell| cells.get(cell))), history);
    }

    #[inline]
    pub fn judge(&self) -> Judge<'_> {
        Judge::new(&self.monitor.policy().order)
    }

    #[inline]
    fn entry(&self) -> &Entry {
        &self.monitor.plan.entries[self.entry]
    }

    #[inline]
    fn passes<'v>(
        &self,
        tests: &[Test<Slot>],
        read: &impl Read<'v, Slot>,
        tag: u64,
        notices: &mut Vec<Notice>,
    ) -> bool {
        let judge = self.judge();
        let Some(failed) = tests.iter().position(|test| !test.holds(read, &judge)) else {
            return true;
        };
        // A wrong kind is of no interest in a record that the domain rules out anyway.
        let is_no_obstacle = |test: &Test<Slot>| {
            let judge = self.judge();
            test.origin.is_none() || test.holds(read, &judge) || judge.misfit.get().is_some()
        };
        if judge.misfit.get().is_some() && tests[failed + 1..].iter().all(is_no_obstacle) {
            self.monitor.notice(&judge, tag, notices);
        }
        false
    }

    fn may_add(&self, submission: &Submission, history: Option<&History>) -> bool {
        let mut feeds = self.entry().sights.iter().chain(&self.entry().feeds);
        history.is_some_and(|history| !feeds.all(|feed| self.is_covered(feed, submission, history)))
    }

    fn is_covered(&self, feed: &Feed, submission: &Submission, history: &History) -> bool {
        let mut computed = None;
        let (cells, context) =
            (self.cells(submission, &mut computed), Context::new(&self.monitor.plan, &submission.moment));
        history.covers(feed.view, |cell| cells.get(feed.cells[cell]), &context)
    }

    #[inline]
    fn cells<'a>(&'a self, submission: &'a Submission, room: &'a mut Option<Computed>) -> Cells<'a> {
        let computed = if self.computed.is_empty() { &[][..] } else { room.insert(self.compute(submission)) };
        Cells { slots: &self.cells, submission, computed }
    }

    #[inline(never)]
    fn compute(&self, submission: &Submission) -> Computed {
        self.computed
            .iter()
            .map(|term| term.value(&|slot| submission.read(slot), &self.judge()).map(Cow::into_owned))
            .collect()
    }
}

impl Cells<'_> {
    #[inline]
    fn get(&self, cell: usize) -> Cell<'_> {
        match &self.slots[cell] {
            Slot::Input(input) => self.submission.record.values[*input],
            slot => self.get_other(slot),
        }
    }

    #[inline(never)]
    fn get_other<'a>(&'a self, slot: &'a Slot) -> Cell<'a> {
        match slot {
            Slot::Constant(value) => Some(value),
            Slot::Serial => Some(&self.submission.serial),
            Slot::Tag => Some(&self.submission.tag),
            Slot::Computed(index) => self.computed[*index].as_ref(),
            Slot::Input(_) | Slot::Missing | Slot::Time => self.submission.read(slot),
        }
    }

    /// Without a history, the probe has no steps.
    fn search(
        &self,
        entry: &Entry,
        probe: &Probe,
        history: Option<&History>,
        context: &Context,
        found: &mut dyn FnMut(&Match) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let query = &context.plan.queries[entry.query];
        let mut complete = |frame: &mut [Cell]| {
            if history.is_some_and(|history| !history.passes_last_questions(entry.query, probe, frame, context)) {
                return ControlFlow::Continue(());
            }
            let mut frame = Frame::from_slice(frame);
            probe.reported.iter().for_each(|&(column, cell)| frame[column] = self.get(cell));
            let matched = Match::new(entry.query, probe.pieces, &frame, history, context);
            if matched.has_first_fits(probe.first_fits) { found(&matched) } else { ControlFlow::Continue(()) }
        };
        match history {
            Some(history) => history.search(probe, query.columns.len(), |cell| self.get(cell), context, &mut complete),
            None => complete(&mut blank_frame(query.columns.len())),
        }
    }
}
