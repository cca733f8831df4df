//! Feeds a log to the engine.

use std::sync::Arc;

use lasco_engine::{
    Clock, Counter, Counts, Input, Known, Listing, MemoryLimit, Mode, Monitor, Notice, Options, Owner, Record, Site,
    TooComplex, Violation,
};
use lasco_policy::{Expr, ExprKind, Place, Policy, Value};

use super::step::{ObjectSlot, Step, held_attribute};
use super::vocabulary::needs_order;
use super::{Time, Vocabulary};

/// The values of this many need no allocation.
const FEW_INPUTS: usize = 16;

/// Finds the violations of some policies, step by step.
pub struct Checker {
    groups: Vec<Group>,
    listing: Listing,
    /// The last record that completed a violation, and the policies it was reported for.
    reported: ((u64, Time), Vec<Arc<Policy>>),
}

/// Policies that treat late records alike.
struct Group {
    monitors: Vec<Arc<Monitor>>,
    events: (Site, Feed),
    states: (Site, Feed),
    timer: Timer,
}

/// Counts the matches and violations of one policy.
pub struct Tally {
    policy: Arc<Policy>,
    counter: Counter,
    events: Feed,
    states: Feed,
    timer: Timer,
}

/// Gives each step the time that the engine is told.
pub struct Timer {
    needs_order: bool,
    latest: Option<Time>,
}

/// For each input of the engine, where a step has it.
pub struct Feed(Vec<Option<Source>>);

#[derive(Clone, Copy)]
enum Source {
    Event(usize),
    Caller(ObjectSlot),
    Target(ObjectSlot),
}

impl Checker {
    /// With `has_late_records`, the times of steps may decrease.
    pub fn new(
        policies: &[Arc<Policy>],
        vocabulary: &Vocabulary,
        listing: Listing,
        has_late_records: bool,
    ) -> Result<Self, TooComplex> {
        let clock = |policy: &Policy| clock(policy, has_late_records);
        let groups = policies.chunk_by(|a, b| clock(a) == clock(b)).map(|policies| {
            Group::new(policies, vocabulary, &Options { clock: clock(&policies[0]), listing, ..Options::default() })
        });
        Ok(Self { groups: groups.collect::<Result<_, _>>()?, listing, reported: ((0, Time(0)), Vec::new()) })
    }

    #[inline]
    pub fn check(&mut self, step: &Step, mut report: impl FnMut(Violation)) -> Result<Vec<Notice>, MemoryLimit> {
        let mode = if step.happened { Mode::Log } else { Mode::Check };
        // An event that first mentions an object is several steps, but one record. A rotated log reuses its lines.
        let (record, policies) = &mut self.reported;
        let mut report_once = |violation: Violation| {
            if std::mem::replace(record, (violation.tag, step.time)) != (violation.tag, step.time) {
                policies.clear();
            }
            if self.listing == Listing::Every {
                report(violation);
            } else if !policies.iter().any(|policy| Arc::ptr_eq(policy, &violation.policy)) {
                policies.push(violation.policy.clone());
                report(violation);
            }
        };
        let (mut notices, trusted) = (Vec::new(), step.trusted());
        for group in &mut self.groups {
            let (site, feed) = if step.event.is_some() { &group.events } else { &group.states };
            let time = group.timer.time(step.time);
            let news =
                feed.with_record(step, time, |record| site.trusting(&trusted).stream(record, mode, &mut report_once))?;
            if !news.is_empty() {
                notices.extend(news);
            }
        }
        Ok(notices)
    }

    /// The records and partial matches that it remembers.
    pub fn rows(&self) -> usize {
        self.groups.iter().flat_map(|group| &group.monitors).map(|monitor| monitor.footprint().rows).sum()
    }
}

impl Group {
    fn new(policies: &[Arc<Policy>], vocabulary: &Vocabulary, options: &Options) -> Result<Self, TooComplex> {
        let (mut monitors, mut edges, mut nodes) = (Vec::new(), Vec::new(), Vec::new());
        for policy in policies {
            let monitor = Monitor::new(policy.clone(), options.clone())?;
            for place in policy.places() {
                match place {
                    Place::Edge(_) => edges.push((monitor.clone(), place)),
                    Place::Node(node) if policy.is_isolated(node) => nodes.push((monitor.clone(), place)),
                    Place::Node(_) => {}
                }
            }
            monitors.push(monitor);
        }
        let [events, states] = [edges, nodes].map(|places| {
            let site = Site::new(&places, &|_| Known::Unknown);
            let feed = Feed::new(site.inputs(), vocabulary);
            (site, feed)
        });
        Ok(Self {
            monitors,
            events,
            states,
            timer: Timer { needs_order: options.clock == Clock::Ordered, latest: None },
        })
    }
}

impl Tally {
    /// It is best made once the logs are read.
    pub fn new(policy: Arc<Policy>, vocabulary: &Vocabulary) -> Result<Self, TooComplex> {
        let timer = Timer::new(&policy);
        // Either counter is right for any events, but the usual one is slow if many are trusted.
        let for_trusted = vocabulary.has_met_trusted(&policy.name).then(|| Counter::for_trusted_events(policy.clone()));
        let counter = for_trusted.and_then(Result::ok).map_or_else(|| Counter::new(policy.clone()), Ok)?;
        let (events, states) =
            (Feed::new(counter.event_inputs(), vocabulary), Feed::new(counter.state_inputs(), vocabulary));
        Ok(Self { policy, counter, events, states, timer })
    }

    /// Counts only the matches in which the object of `node` is held.
    pub fn of_held(policy: &Policy, node: usize, vocabulary: &Vocabulary) -> Result<Self, TooComplex> {
        let mut policy = policy.clone();
        policy.nodes[node]
            .domain
            .conjoin(Expr { kind: ExprKind::Attribute(held_attribute()), span: policy.span.clone() });
        Self::new(policy.into(), vocabulary)
    }

    pub fn add(&mut self, step: &Step) {
        let time = self.timer.time(step.time);
        match step.event {
            Some(_) if step.trusted().contains(&self.policy.name) => {
                self.events.with_record(step, time, |record| self.counter.add_trusted_event(record));
            }
            Some(_) => self.events.with_record(step, time, |record| self.counter.add_event(record)),
            None => self.states.with_record(step, time, |record| self.counter.add_state(record)),
        }
    }

    pub fn counts(self) -> Counts {
        self.counter.counts()
    }
}

impl Timer {
    pub fn new(policy: &Policy) -> Self {
        Self { needs_order: needs_order(policy), latest: None }
    }

    #[inline]
    pub fn time(&mut self, own: Time) -> Time {
        let time = self.latest.filter(|&latest| self.needs_order && latest > own).unwrap_or(own);
        *self.latest.insert(time)
    }
}

pub fn clock(policy: &Policy, has_late_records: bool) -> Clock {
    if has_late_records && !needs_order(policy) { Clock::Unordered } else { Clock::Ordered }
}

impl Feed {
    pub fn new(inputs: &[Input], vocabulary: &Vocabulary) -> Self {
        let source = |Input { owner, attribute }: &Input| match owner {
            Owner::Event => vocabulary.event_slot(attribute).map(Source::Event),
            Owner::Source => vocabulary.object_slot(attribute).map(Source::Caller),
            Owner::Target => vocabulary.object_slot(attribute).map(Source::Target),
        };
        Self(inputs.iter().map(source).collect())
    }

    #[inline]
    pub fn with_record<T>(&self, step: &Step, time: Time, use_record: impl FnOnce(&Record) -> T) -> T {
        let value = |source: &Option<Source>| match (*source)? {
            Source::Event(slot) => step.event.as_ref()?.attributes[slot].as_ref(),
            Source::Caller(slot) => step.event.as_ref()?.source.get(slot),
            Source::Target(slot) => step.target.get(slot),
        };
        let (mut few, mut many) = ([None; FEW_INPUTS], Vec::new());
        let values = few.get_mut(..self.0.len()).unwrap_or_else(|| {
            many.resize(self.0.len(), None);
            &mut many
        });
        values.iter_mut().zip(&self.0).for_each(|(cell, source)| *cell = value(source));
        use_record(&Record { values, time: Some(&Value::Number(time.seconds())), tag: step.position.0 })
    }
}
