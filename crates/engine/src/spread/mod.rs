//! Runs one policy on many workers, each of which holds a part of its history.
//!
//! Each bucket of a view has a home, the worker that one value of its key picks. A record, a partial match or a search
//! that needs the bucket goes there as an [`Errand`]. Errands only ever go on to later stages, so a stage can run
//! behind the ones before it. The violations are exactly those of one [`Monitor`], if each worker runs each stage's
//! errands in the order of their records and, for one record, of their [`Path`]s.

mod placement;
mod shift;

use std::sync::Arc;

use lasco_policy::{Place, Value};
use smallvec::SmallVec;

pub use placement::Indivisible;
use placement::Placement;
use shift::Shift;

use crate::history::{History, Moment};
use crate::{Input, Known, Monitor, Notice, Record, Site, Violation};

/// The place of an errand or a violation among all that one record leads to.
pub type Path = SmallVec<[u32; 4]>;

/// A policy's plan, with a home for each part of it. All workers may share it.
pub struct Spread {
    monitor: Arc<Monitor>,
    placement: Placement,
    events: Site,
    states: Site,
}

/// What one worker remembers in one stage, or in a place where records start.
pub struct Part(History);

#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Errand {
    /// A record or a partial match to remember.
    Row { view: usize, arrival: u64, cells: Vec<Option<Value>> },
    /// A record or a partial match to extend.
    Search { entry: usize, leg: usize, frame: Vec<Option<Value>> },
}

/// Carries errands between workers, and takes what they find.
pub trait Post {
    /// A worker. It must be the same wherever it is asked, and for equal keys.
    fn home(&self, key: Option<&Value>) -> usize;

    fn here(&self) -> usize;

    fn send(&mut self, stage: usize, worker: usize, path: Path, errand: Errand);

    /// Unless all violations are listed, of those of one record only the one with the least path counts.
    fn report(&mut self, path: Path, violation: Violation);

    fn notice(&mut self, notice: Notice);
}

/// What a record is, besides its values.
#[derive(Clone, Copy)]
pub struct Start {
    pub is_event: bool,
    /// If not, it is only checked.
    pub happened: bool,
    /// No two records may have the same.
    pub serial: i64,
}

/// The record that an errand goes back to.
#[derive(Clone, Copy)]
pub struct Cause<'a> {
    pub time: &'a Value,
    pub tag: u64,
}

impl Spread {
    /// The monitor only lends its plan. Its records must bring their times.
    pub fn new(monitor: Arc<Monitor>) -> Result<Self, Indivisible> {
        let placement = Placement::of(&monitor.plan)?;
        let places = monitor.policy().places().map(|place| (monitor.clone(), place));
        let (edges, nodes): (Vec<_>, Vec<_>) = places.partition(|(_, place)| matches!(place, Place::Edge(_)));
        let [events, states] = [edges, nodes].map(|places| Site::new(&places, &|_| Known::Unknown));
        Ok(Self { monitor, placement, events, states })
    }

    pub fn stages(&self) -> usize {
        self.placement.stages
    }

    pub fn event_inputs(&self) -> &[Input] {
        self.events.inputs()
    }

    pub fn state_inputs(&self) -> &[Input] {
        self.states.inputs()
    }

    pub fn new_part(&self) -> Part {
        Part(self.monitor.new_history())
    }

    /// The records and partial matches that `part` remembers.
    pub fn rows(&self, part: &Part) -> usize {
        part.0.rows(&self.monitor.plan)
    }

    /// Tests a record and sends its errands. All states of one object must start in one `part`.
    pub fn start(&self, part: &mut Part, record: &Record, start: Start, post: &mut dyn Post) {
        self.start_trusted(part, record, start, &[], post);
    }

    /// Like [`Self::start`], for a record that is [trusted](crate::Trusting) for the policies with these names. Its
    /// errands then only remember it, so no later stage needs to know.
    pub fn start_trusted(
        &self,
        part: &mut Part,
        record: &Record,
        start: Start,
        trusted: &[String],
        post: &mut dyn Post,
    ) {
        let is_judged = !trusted.contains(&self.monitor.policy().name);
        let (moment, mut notices) = (Moment::new(record.time), Vec::new());
        let shift = Shift::new(self, &moment, record.tag, post);
        let site = if start.is_event { &self.events } else { &self.states };
        site.open_entries(record, start, &mut part.0, &mut notices, |entry, cells, history| {
            if is_judged {
                shift.begin_search(entry, cells, history);
            }
            if start.happened {
                shift.feed(entry, cells);
            }
        });
        shift.end(notices);
    }

    /// `part` is this worker's for `stage`.
    pub fn run(&self, part: &mut Part, stage: usize, cause: Cause, path: &Path, errand: &Errand, post: &mut dyn Post) {
        let moment = Moment::new(Some(cause.time));
        let shift = Shift::new(self, &moment, cause.tag, post);
        match errand {
            Errand::Row { view, arrival, cells } => shift.remember(&mut part.0, stage, *view, cells, *arrival, path),
            Errand::Search { entry, leg, frame } => shift.search(&part.0, *entry, *leg, frame, path),
        }
        shift.end(Vec::new());
    }
}
