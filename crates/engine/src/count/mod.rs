//! Counts matches and violations by multiplying, without listing them.

mod classes;
mod distinct;
mod factor;
mod listed;
mod walk;
mod ways;

use std::sync::Arc;

use lasco_policy::{Place, Policy};

use crate::query::{Copies, Pattern, Query, Splitter};
use crate::{Clock, Input, Record, TooComplex};
use classes::Classes;
use listed::Listed;
pub(crate) use ways::{Choice, Ways};

/// Counts that add up to more than this many edges are not spelled out.
const MOST_SPELLED_OUT: usize = 8;

pub type Count = num_bigint::BigUint;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Counts {
    pub matches: Count,
    pub violations: Count,
}

/// Takes the records of a whole history, and then counts. Only a window and a `no` edge need them in order of time.
pub struct Counter {
    event_inputs: Vec<Input>,
    state_inputs: Vec<Input>,
    method: Method,
    /// The violations that trusted events have completed.
    excused: Count,
}

enum Method {
    Multiplying(Box<Multiplying>),
    /// Where several states can make one match, or it matters when a match is completed, they are found one by one.
    Listing(Box<Listed>),
}

struct Multiplying {
    pattern: Pattern,
    /// Disjoint queries for the matches, then disjoint queries for the violations.
    queries: Vec<Query>,
    first_violation: usize,
    classes: Classes,
}

impl Counter {
    pub fn new(policy: Arc<Policy>) -> Result<Self, TooComplex> {
        Self::build(policy, true)
    }

    /// For a history with many [trusted events](Self::add_trusted_event). It finds the matches one by one.
    pub fn for_trusted_events(policy: Arc<Policy>) -> Result<Self, TooComplex> {
        Self::build(policy, false)
    }

    fn build(policy: Arc<Policy>, may_multiply: bool) -> Result<Self, TooComplex> {
        let is_small = policy.edges.iter().map(|edge| edge.count).sum::<usize>() <= MOST_SPELLED_OUT;
        let pattern = Pattern::new(policy, if is_small { Copies::All } else { Copies::One })?;
        let event_inputs = pattern.inputs(pattern.pieces_at(|place| matches!(place, Place::Edge(_))));
        let state_inputs = pattern.inputs(pattern.states());
        let is_plain = pattern.borrowers() == 0 && pattern.tallies.is_empty() && pattern.policy.window.is_none();
        let method = if may_multiply && is_plain {
            let splitter = Splitter::new(&pattern, true);
            // Whatever the order of arrival, times that must differ belong to different events.
            let query = |case| Query::new(&pattern, &case, Clock::Ordered);
            let mut queries: Vec<_> = splitter.matches().into_iter().filter_map(query).collect();
            let first_violation = queries.len();
            queries.extend(splitter.violations().into_iter().filter_map(query));
            queries.iter_mut().for_each(|query| query.find_twins(pattern.edges()));
            let classes = Classes::new(&pattern, &queries, &event_inputs, &state_inputs);
            Method::Multiplying(Box::new(Multiplying { pattern, queries, first_violation, classes }))
        } else {
            Method::Listing(Box::new(Listed::new(&pattern.policy, &event_inputs, &state_inputs)?))
        };
        Ok(Self { event_inputs, state_inputs, method, excused: Count::default() })
    }

    /// The attributes that each event must bring, in order.
    pub fn event_inputs(&self) -> &[Input] {
        &self.event_inputs
    }

    /// The attributes that each state must bring, in order.
    pub fn state_inputs(&self) -> &[Input] {
        &self.state_inputs
    }

    pub fn add_event(&mut self, record: &Record) {
        match &mut self.method {
            Method::Multiplying(method) => method.classes.add_event(record, &method.pattern.policy.order),
            Method::Listing(listed) => listed.add_event(record),
        }
    }

    /// Adds an event that is [trusted](crate::Trusting) for this policy. The matches that it completes, with the
    /// records added before it, count as matches and not as violations.
    ///
    /// Unless the counter is [for trusted events](Self::for_trusted_events), each may cost two whole counts.
    pub fn add_trusted_event(&mut self, record: &Record) {
        let before = self.method.counts().violations;
        self.add_event(record);
        self.excused += self.method.counts().violations - before;
    }

    pub fn add_state(&mut self, record: &Record) {
        match &mut self.method {
            Method::Multiplying(method) => method.classes.add_state(record, &method.pattern.policy.order),
            Method::Listing(listed) => listed.add_state(record),
        }
    }

    pub fn counts(self) -> Counts {
        let Counts { matches, violations } = self.method.counts();
        Counts { matches, violations: violations - self.excused }
    }
}

impl Method {
    fn counts(&self) -> Counts {
        let Multiplying { pattern, queries, first_violation, classes } = match self {
            Self::Multiplying(method) => &**method,
            Self::Listing(listed) => return listed.counts(),
        };
        let count = |index: usize| {
            let (query, classes, order) = (&queries[index], classes.of_query(index), &pattern.policy.order);
            distinct::count(query, &classes, order)
                .unwrap_or_else(|| walk::count(query, &classes, pattern.edges(), order))
        };
        Counts {
            matches: (0..*first_violation).map(count).sum(),
            violations: (*first_violation..queries.len()).map(count).sum(),
        }
    }
}
