//! Counts by finding each match, for the policies that allow nothing faster. A count on an edge is still multiplied out.

use std::sync::Arc;

use lasco_policy::{ExprKind, Place, Policy};

use super::{Count, Counts};
use crate::{Clock, Input, Known, Listing, Mode, Monitor, Options, Record, Site, TooComplex};

pub(super) struct Listed {
    matches: Finder,
    /// The violations, or with `finds_upheld` all other matches.
    part: Finder,
    finds_upheld: bool,
}

struct Finder {
    monitor: Arc<Monitor>,
    events: Inlet,
    states: Inlet,
}

struct Inlet {
    site: Site,
    /// For each of the site's inputs, its place among the counter's.
    positions: Vec<Option<usize>>,
}

impl Listed {
    pub fn new(policy: &Policy, event_inputs: &[Input], state_inputs: &[Input]) -> Result<Self, TooComplex> {
        let finder = |policy: Policy| {
            let needs_order = policy.window.is_some() || policy.edges.iter().any(|edge| edge.is_absent);
            let clock = if needs_order { Clock::Ordered } else { Clock::Unordered };
            let places = policy.places();
            let monitor =
                Monitor::new(policy.into(), Options { clock, listing: Listing::Counted, ..Options::default() })?;
            let places = places.map(|place| (monitor.clone(), place));
            let (edges, nodes): (Vec<_>, Vec<_>) = places.partition(|(_, place)| matches!(place, Place::Edge(_)));
            Ok(Finder { events: Inlet::new(&edges, event_inputs), states: Inlet::new(&nodes, state_inputs), monitor })
        };
        // Only one event of a counted edge is looked at, which tells nothing of the requirements on the others.
        let counted =
            policy.edges.iter().position(|edge| edge.count > 1 && edge.requirement.attributes().next().is_some());
        let part =
            counted.map_or_else(|| policy.clone(), |edge| never_upheld(with_requirements_in_domains(policy, edge)));
        Ok(Self {
            matches: finder(never_upheld(policy.clone()))?,
            part: finder(part)?,
            finds_upheld: counted.is_some(),
        })
    }

    pub fn add_event(&mut self, record: &Record) {
        [&self.matches, &self.part].into_iter().for_each(|finder| finder.events.submit(record));
    }

    pub fn add_state(&mut self, record: &Record) {
        [&self.matches, &self.part].into_iter().for_each(|finder| finder.states.submit(record));
    }

    pub fn counts(&self) -> Counts {
        let [matches, part]: [Count; 2] = [&self.matches, &self.part].map(|finder| finder.monitor.counted());
        Counts { violations: if self.finds_upheld { &matches - part } else { part }, matches }
    }
}

fn never_upheld(mut policy: Policy) -> Policy {
    policy.nodes.iter_mut().for_each(|node| node.requirement.kind = ExprKind::Literal(false.into()));
    policy
}

/// Matches just what upholds `policy`. The requirements that read only variables go to `host`, which is no `no` edge.
fn with_requirements_in_domains(policy: &Policy, host: usize) -> Policy {
    let mut narrowed = policy.clone();
    narrowed.edges.iter_mut().for_each(|edge| edge.domain.conjoin(edge.requirement.clone()));
    for node in &mut narrowed.nodes {
        let reads_node = node.requirement.attributes().next().is_some();
        if reads_node { &mut node.domain } else { &mut narrowed.edges[host].domain }.conjoin(node.requirement.clone());
    }
    narrowed
}

impl Inlet {
    fn new(places: &[(Arc<Monitor>, Place)], inputs: &[Input]) -> Self {
        let site = Site::new(places, &|_| Known::Unknown);
        let positions = site.inputs().iter().map(|input| inputs.iter().position(|other| other == input)).collect();
        Self { site, positions }
    }

    fn submit(&self, record: &Record) {
        let values: Vec<_> = self.positions.iter().map(|position| record.values[(*position)?]).collect();
        self.site.submit(&Record { values: &values, ..*record }, Mode::Log).expect("the default budget has no limit");
    }
}
