//! Sends a step to the workers that need it, and the engine's errands to theirs.

use lasco_engine::{Errand, Notice, Owner, Part, Path, Post, Start, Violation};
use lasco_policy::{Place, Value};
use smallvec::SmallVec;

use super::Shared;
use crate::cluster::division::{Share, Way};
use crate::cluster::parcel::{Contingent, FIRST_HISTORY, Load, Outbox, Parcel, SOURCES, Stamp, TARGETS};
use crate::logs::checker::Timer;
use crate::logs::{OwnedStep, Step, Time};

pub struct Dispatcher {
    shared: Shared,
    /// For each policy that is spread.
    starts: Vec<Option<(Part, Timer)>>,
    /// No other dispatcher's series has any of these.
    serials: std::iter::StepBy<std::ops::RangeFrom<i64>>,
}

/// Takes what the engine does for one step and one policy.
pub struct Courier<'a> {
    pub shared: Shared,
    pub outbox: &'a mut Outbox,
    pub stamp: Stamp,
    pub policy: usize,
    /// What the engine was told.
    pub time: Time,
    /// Whether its errands are made of more than that step.
    pub has_partial_matches: bool,
}

impl Dispatcher {
    pub fn new(shared: Shared, stage: usize, worker: usize) -> Self {
        let start = |share: &Share| match &share.way {
            Way::Spread(spread, _) => Some((spread.new_part(), Timer::new(&share.policy))),
            _ => None,
        };
        let serials = ((worker * FIRST_HISTORY + stage) as i64..).step_by(shared.setup.homes.workers() * FIRST_HISTORY);
        Self { shared, starts: shared.division.shares.iter().map(start).collect(), serials }
    }

    /// Sends an event to the home of the first `unread` end whose state it needs, or else dispatches it.
    pub fn advance(&mut self, mut event: Contingent, unread: &[Owner], stamp: Stamp, outbox: &mut Outbox) {
        let step = event.step.at(stamp.instant.time(), stamp.position());
        let (stage, end) = match (unread.iter().find(|end| self.shared.division.needs_state(&step, **end)), &step.event)
        {
            (Some(Owner::Source), Some(event)) => (SOURCES, event.source),
            (Some(_), _) => (TARGETS, step.target),
            (None, _) => return self.dispatch(&step, stamp, outbox),
        };
        let home = self.shared.setup.homes.of(Some(end.id));
        event.has_crossed = outbox.has_crossed || outbox.is_abroad(home);
        outbox.send_record(stage, home, Parcel::new(stamp, Load::Contingent(event.into())));
    }

    /// `step` has the states that it needs.
    pub fn dispatch(&mut self, step: &Step, stamp: Stamp, outbox: &mut Outbox) {
        let (shared, is_event, trusted) = (self.shared, step.event.is_some(), step.trusted());
        let start = Start { is_event, happened: step.happened, serial: self.serials.next().unwrap_or_default() };
        for (policy, share) in shared.division.shares.iter().enumerate() {
            if let (Way::Spread(spread, feeds), Some((part, timer))) = (&share.way, &mut self.starts[policy]) {
                let time = timer.time(step.time);
                let mut courier = Courier { shared, outbox, stamp, policy, time, has_partial_matches: false };
                let feed = &feeds[usize::from(!is_event)];
                feed.with_record(step, time, |record| {
                    spread.start_trusted(part, record, start, &trusted, &mut courier)
                });
            }
            for worker in self.workers_for(share, step, outbox.here) {
                let parcel = Parcel { policy, ..Parcel::new(stamp, Load::Step(OwnedStep::of(step).into())) };
                outbox.send_record(FIRST_HISTORY, worker, parcel);
            }
        }
    }

    /// The states that isolated nodes have seen here.
    pub fn rows(&self) -> usize {
        let rows = self.shared.division.shares.iter().zip(&self.starts).map(|pair| match pair {
            (Share { way: Way::Spread(spread, _), .. }, Some((part, _))) => spread.rows(part),
            _ => 0,
        });
        rows.sum()
    }

    /// Those that must get the step itself.
    fn workers_for(&self, share: &Share, step: &Step, here: usize) -> SmallVec<[usize; 2]> {
        let mut fitting = share.screens.iter().filter(|screen| screen.may_fit(step, |_| false));
        let mut workers: SmallVec<_> = match (&share.way, &step.event) {
            (Way::InPlace, _) => fitting.next().map(|_| here).into_iter().collect(),
            (Way::Whole { worker, .. }, _) => fitting.next().map(|_| *worker).into_iter().collect(),
            (Way::Pivot(node), Some(event)) => {
                let is_source = |place| matches!(place, Place::Edge(edge) if share.policy.edges[edge].source == *node);
                let pivots = fitting.map(|screen| if is_source(screen.place) { event.source } else { step.target });
                pivots.map(|pivot| self.shared.setup.homes.of(Some(pivot.id))).collect()
            }
            (Way::Pivot(_), None) | (Way::Spread(..), _) => SmallVec::new(),
        };
        workers.sort_unstable();
        workers.dedup();
        workers
    }
}

impl Courier<'_> {
    fn parcel(&self, path: Path, load: Load) -> Parcel {
        Parcel { stamp: self.stamp, policy: self.policy, path, load }
    }
}

impl Post for Courier<'_> {
    fn home(&self, key: Option<&Value>) -> usize {
        self.shared.setup.homes.of(key)
    }

    fn here(&self) -> usize {
        self.outbox.here
    }

    fn send(&mut self, stage: usize, worker: usize, path: Path, errand: Errand) {
        let time = (self.time != self.stamp.instant.time()).then(|| self.time.into());
        let parcel = self.parcel(path, Load::Errand(errand, time));
        let send = if self.has_partial_matches { Outbox::send_partial_match } else { Outbox::send_record };
        send(self.outbox, FIRST_HISTORY + stage, worker, parcel);
    }

    fn report(&mut self, path: Path, violation: Violation) {
        let setup = self.shared.setup;
        let report = setup.format.violation(&violation, &setup.logs, setup.homes.departments.as_ref());
        let parcel = self.parcel(path, Load::Report(report));
        self.outbox.send(self.shared.division.reporting, 0, parcel);
    }

    fn notice(&mut self, notice: Notice) {
        let place = notice.policy.places().position(|place| place == notice.place).unwrap_or_default();
        let parcel = self.parcel(Path::new(), Load::Notice(place, notice.message));
        self.outbox.send(self.shared.division.reporting, 0, parcel);
    }
}
