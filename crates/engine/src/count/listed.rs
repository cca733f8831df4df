//! Counts by listing, for the few policies that allow nothing faster.

use std::sync::Arc;

use lasco_policy::{ExprKind, Place, Policy};

use super::Counts;
use crate::query::Pattern;
use crate::{Clock, Input, Known, Listing, Mode, Monitor, Options, Record, Site, TooComplex};

pub(super) struct Listed {
    matches: Tally,
    violations: Tally,
}

struct Tally {
    events: Inlet,
    states: Inlet,
    count: u64,
}

struct Inlet {
    site: Site,
    /// For each of the site's inputs, its place among the counter's.
    positions: Vec<Option<usize>>,
}

impl Listed {
    pub fn new(pattern: &Pattern, event_inputs: &[Input], state_inputs: &[Input]) -> Result<Self, TooComplex> {
        let tally = |policy: Arc<Policy>| {
            let options = Options { clock: Clock::Unordered, listing: Listing::Every, ..Options::default() };
            let monitor = Monitor::new(policy, options)?;
            let places = pattern.pieces.iter().map(|piece| (monitor.clone(), piece.place));
            let (edges, nodes): (Vec<_>, Vec<_>) = places.partition(|(_, place)| matches!(place, Place::Edge(_)));
            Ok(Tally { events: Inlet::new(&edges, event_inputs), states: Inlet::new(&nodes, state_inputs), count: 0 })
        };
        let mut never_upheld = Policy::clone(&pattern.policy);
        never_upheld.nodes.iter_mut().for_each(|node| node.requirement.kind = ExprKind::Literal(false.into()));
        Ok(Self { matches: tally(never_upheld.into())?, violations: tally(pattern.policy.clone())? })
    }

    pub fn add_event(&mut self, record: &Record) {
        for tally in [&mut self.matches, &mut self.violations] {
            tally.count += tally.events.completed_by(record);
        }
    }

    pub fn add_state(&mut self, record: &Record) {
        for tally in [&mut self.matches, &mut self.violations] {
            tally.count += tally.states.completed_by(record);
        }
    }

    pub fn counts(&self) -> Counts {
        Counts { matches: self.matches.count.into(), violations: self.violations.count.into() }
    }
}

impl Inlet {
    fn new(places: &[(Arc<Monitor>, Place)], inputs: &[Input]) -> Self {
        let site = Site::new(places, &|_| Known::Unknown);
        let positions = site.inputs().iter().map(|input| inputs.iter().position(|other| other == input)).collect();
        Self { site, positions }
    }

    fn completed_by(&self, record: &Record) -> u64 {
        let values: Vec<_> = self.positions.iter().map(|position| record.values[(*position)?]).collect();
        let mut count = 0;
        let outcome = self.site.stream(&Record { values: &values, ..*record }, Mode::Log, &mut |_| count += 1);
        outcome.expect("the default budget has no limit");
        count
    }
}
