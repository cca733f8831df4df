//! Records with named attributes, and a way to feed them to the engine. The benchmark uses this too.

use std::fmt;
use std::sync::Arc;

use lasco_engine::{Counter, Counts, Input, Known, MemoryLimit, Mode, Monitor, Options, Outcome, Owner, Record, Site};
use lasco_policy::{Attribute, Place, Policy, Value};

/// An event or an object: its attributes by name.
#[derive(Clone, Debug, Default)]
pub struct Thing(pub Vec<(&'static str, Value)>);

/// An event, or without `event` and `source` a state of `target`.
#[derive(Clone, Debug)]
pub struct Happening {
    pub event: Option<Thing>,
    pub source: Thing,
    pub target: Thing,
    pub time: Option<Value>,
    /// The names of the policies for which it is trusted.
    pub trusted: Vec<String>,
}

/// Monitors behind one site for events and one for states, as a reader of logs has them.
pub struct Rig {
    pub monitors: Vec<Arc<Monitor>>,
    pub events: Site,
    pub states: Site,
}

pub fn policy(text: &str) -> Arc<Policy> {
    let (mut policies, problems) = lasco_policy::parse(text, "p");
    assert_eq!(policies.len(), 1, "{text}\n{problems:?}");
    Arc::new(policies.remove(0))
}

pub fn object(id: i64) -> Thing {
    Thing::default().with("id", id)
}

pub fn call(source: &Thing, name: &str, target: &Thing) -> Happening {
    let event = Some(Thing::default().with("name", name));
    Happening { event, source: source.clone(), target: target.clone(), time: None, trusted: Vec::new() }
}

pub fn count(policy: Arc<Policy>, history: &[Happening]) -> Counts {
    count_with(Counter::new(policy.clone()).unwrap(), &policy, history)
}

pub fn count_with(mut counter: Counter, policy: &Policy, history: &[Happening]) -> Counts {
    let (event_inputs, state_inputs) = (counter.event_inputs().to_vec(), counter.state_inputs().to_vec());
    for happening in history {
        let is_event = happening.event.is_some();
        let values = happening.values(if is_event { &event_inputs } else { &state_inputs });
        let record = Record { values: &values, time: happening.time.as_ref(), tag: 0 };
        match is_event {
            true if happening.trusted.contains(&policy.name) => counter.add_trusted_event(&record),
            true => counter.add_event(&record),
            false => counter.add_state(&record),
        }
    }
    counter.counts()
}

pub fn edges_of(monitors: &[Arc<Monitor>]) -> Vec<(Arc<Monitor>, Place)> {
    monitors.iter().flat_map(|m| (0..m.policy().edges.len()).map(|edge| (m.clone(), Place::Edge(edge)))).collect()
}

/// The site of a call in a program: its name is known, and so is that it is no return.
pub fn site_of_calls(monitors: &[Arc<Monitor>], name: &str) -> Site {
    Site::new(&edges_of(monitors), &|input| match input.attribute {
        Attribute::Name => Known::Value(name.into()),
        Attribute::Called | Attribute::Returned => Known::Missing,
        _ => Known::Unknown,
    })
}

impl fmt::Display for Thing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({})", Vec::from_iter(self.0.iter().map(|(name, value)| format!("{name}={value}"))).join(" "))
    }
}

impl fmt::Display for Happening {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(event) = &self.event {
            write!(f, "{} -{event}-> ", self.source)?;
        }
        write!(f, "{} at {:?}, trusted for {:?}", self.target, self.time, self.trusted)
    }
}

impl Thing {
    pub fn with(mut self, name: &'static str, value: impl Into<Value>) -> Self {
        self.0.retain(|(other, _)| *other != name);
        self.0.push((name, value.into()));
        self
    }

    pub fn get(&self, attribute: &Attribute) -> Option<&Value> {
        let wanted = attribute.bare_name();
        self.0.iter().find(|(name, _)| *name == wanted).map(|(_, value)| value)
    }
}

impl Happening {
    /// Adds an attribute to the event.
    pub fn with(self, name: &'static str, value: impl Into<Value>) -> Self {
        Self { event: self.event.map(|event| event.with(name, value)), ..self }
    }

    pub fn at(self, time: i64) -> Self {
        Self { time: Some(time.into()), ..self }
    }

    pub fn get(&self, owner: Owner, attribute: &Attribute) -> Option<&Value> {
        match owner {
            Owner::Event if *attribute == Attribute::Time => self.time.as_ref(),
            Owner::Event => self.event.as_ref()?.get(attribute),
            Owner::Source => self.source.get(attribute),
            Owner::Target => self.target.get(attribute),
        }
    }

    pub fn values(&self, inputs: &[Input]) -> Vec<Option<&Value>> {
        inputs.iter().map(|input| self.get(input.owner, &input.attribute)).collect()
    }
}

impl Rig {
    pub fn new(policies: &[Arc<Policy>], options: &Options) -> Self {
        let monitors: Vec<_> = policies.iter().map(|p| Monitor::new(p.clone(), options.clone()).unwrap()).collect();
        let nodes =
            monitors.iter().flat_map(|m| (0..m.policy().nodes.len()).map(|node| (m.clone(), Place::Node(node))));
        let events = Site::new(&edges_of(&monitors), &|_| Known::Unknown);
        let states = Site::new(&nodes.collect::<Vec<_>>(), &|_| Known::Unknown);
        Self { monitors, events, states }
    }

    pub fn submit(&self, happening: &Happening, tag: u64, mode: Mode) -> Result<Outcome, MemoryLimit> {
        let site = if happening.event.is_some() { &self.events } else { &self.states };
        let record = Record { values: &happening.values(site.inputs()), time: happening.time.as_ref(), tag };
        site.trusting(&happening.trusted).submit(&record, mode)
    }
}
