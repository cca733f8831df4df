//! Feeds a log to the engine.

use std::sync::Arc;

use lasco_engine::{
    Clock, Counter, Counts, Input, Known, Listing, MemoryLimit, Mode, Monitor, Notice, Options, Owner, Record, Site,
    TooComplex, Violation,
};
use lasco_policy::{Place, Policy, Value};
use smallvec::SmallVec;

use super::Vocabulary;
use super::timeline::{ObjectSlot, Step};

/// Finds the violations of some policies, step by step.
pub struct Checker {
    events: (Site, Feed),
    states: (Site, Feed),
    listing: Listing,
    /// The last record that completed a violation, and the policies it was reported for.
    reported: (u64, Vec<Arc<Policy>>),
}

/// Counts the matches and violations of one policy.
pub struct Tally {
    counter: Counter,
    events: Feed,
    states: Feed,
}

/// For each input of the engine, where a step has it.
struct Feed(Vec<Option<Source>>);

#[derive(Clone, Copy)]
enum Source {
    Event(usize),
    Caller(ObjectSlot),
    Target(ObjectSlot),
}

impl Checker {
    pub fn new(policies: &[Arc<Policy>], vocabulary: &Vocabulary, listing: Listing) -> Result<Self, TooComplex> {
        let (mut edges, mut nodes) = (Vec::new(), Vec::new());
        for policy in policies {
            let monitor =
                Monitor::new(policy.clone(), Options { clock: Clock::Ordered, listing, ..Options::default() })?;
            for place in policy.places() {
                match place {
                    Place::Edge(_) => edges.push((monitor.clone(), place)),
                    Place::Node(node) if policy.is_isolated(node) => nodes.push((monitor.clone(), place)),
                    Place::Node(_) => {}
                }
            }
        }
        let [events, states] = [edges, nodes].map(|places| {
            let site = Site::new(&places, &|_| Known::Unknown);
            let feed = Feed::new(site.inputs(), vocabulary);
            (site, feed)
        });
        Ok(Self { events, states, listing, reported: (0, Vec::new()) })
    }

    pub fn check(&mut self, step: &Step, mut report: impl FnMut(Violation)) -> Result<Vec<Notice>, MemoryLimit> {
        let (site, feed) = if step.event.is_some() { &self.events } else { &self.states };
        let mode = if step.happened { Mode::Log } else { Mode::Check };
        // An event that first mentions an object is several steps, but one record.
        let (tag, policies) = &mut self.reported;
        let mut report_once = |violation: Violation| {
            if std::mem::replace(tag, violation.tag) != violation.tag {
                policies.clear();
            }
            if self.listing == Listing::Every {
                report(violation);
            } else if !policies.iter().any(|policy| Arc::ptr_eq(policy, &violation.policy)) {
                policies.push(violation.policy.clone());
                report(violation);
            }
        };
        feed.with_record(step, |record| site.stream(record, mode, &mut report_once))
    }
}

impl Tally {
    pub fn new(policy: Arc<Policy>, vocabulary: &Vocabulary) -> Result<Self, TooComplex> {
        let counter = Counter::new(policy)?;
        let (events, states) =
            (Feed::new(counter.event_inputs(), vocabulary), Feed::new(counter.state_inputs(), vocabulary));
        Ok(Self { counter, events, states })
    }

    pub fn add(&mut self, step: &Step) {
        match step.event {
            Some(_) => self.events.with_record(step, |record| self.counter.add_event(record)),
            None => self.states.with_record(step, |record| self.counter.add_state(record)),
        }
    }

    pub fn counts(self) -> Counts {
        self.counter.counts()
    }
}

impl Feed {
    fn new(inputs: &[Input], vocabulary: &Vocabulary) -> Self {
        let source = |Input { owner, attribute }: &Input| match owner {
            Owner::Event => vocabulary.event_slot(attribute).map(Source::Event),
            Owner::Source => vocabulary.object_slot(attribute).map(Source::Caller),
            Owner::Target => vocabulary.object_slot(attribute).map(Source::Target),
        };
        Self(inputs.iter().map(source).collect())
    }

    fn with_record<T>(&self, step: &Step, use_record: impl FnOnce(&Record) -> T) -> T {
        let value = |source: &Option<Source>| match (*source)? {
            Source::Event(slot) => step.event.as_ref()?.attributes[slot].as_ref(),
            Source::Caller(slot) => step.event.as_ref()?.source.get(slot),
            Source::Target(slot) => step.target.get(slot),
        };
        let values: SmallVec<[_; 16]> = self.0.iter().map(value).collect();
        use_record(&Record { values: &values, time: Some(&Value::Number(step.time.clone())), tag: step.position.0 })
    }
}
