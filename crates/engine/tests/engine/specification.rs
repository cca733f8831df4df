//! The meaning of a policy, by trying every assignment of records. It shares no code with the engine.

use std::collections::{BTreeMap, BTreeSet};

use lasco_engine::Owner;
use lasco_policy::{Attribute, Binding, Edge, Environment, Expr, Place, Policy, Value};

use crate::harness::Happening;

/// Two matches differ when their events, objects or bindings do.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Match {
    /// The tag of the event of each edge, or of each copy of it.
    pub events: Vec<u64>,
    /// For each named node.
    pub objects: Vec<Value>,
    pub bindings: Vec<Value>,
}

pub struct Specification<'p> {
    policy: &'p Policy,
    /// Each copy of each edge, then the isolated nodes.
    pieces: Vec<Place>,
    /// For each piece, the places that read its record, and which part of it.
    readers: Vec<Vec<(Place, Owner)>>,
    bindings: Vec<Binding<'p>>,
    pub history: Vec<(u64, Happening)>,
    /// Every match so far, with the number of conjuncts of requirements that it fails.
    pub matches: BTreeMap<Match, usize>,
    /// Those that a window or a `no` edge ruled out when they were completed.
    lapsed: BTreeSet<Match>,
}

/// What one record completes.
pub struct Completed {
    pub matches: BTreeMap<Match, usize>,
    lapsed: BTreeSet<Match>,
}

/// A predicate's view of one record.
struct Scope<'a> {
    happening: &'a Happening,
    owner: Owner,
    bindings: &'a [Option<Value>],
}

type Chosen<'a> = Vec<&'a (u64, Happening)>;

impl<'p> Specification<'p> {
    pub fn new(policy: &'p Policy) -> Self {
        let copies = |place| match place {
            Place::Edge(edge) if policy.edges[edge].is_absent => 0,
            Place::Edge(edge) => policy.edges[edge].count,
            Place::Node(node) => usize::from(policy.is_isolated(node)),
        };
        let pieces: Vec<_> = policy.places().flat_map(|place| std::iter::repeat_n(place, copies(place))).collect();
        let readers = pieces.iter().map(|&place| match place {
            Place::Node(_) => vec![(place, Owner::Target)],
            Place::Edge(edge) => {
                let (source, target) = (Place::Node(policy.edges[edge].source), Place::Node(policy.edges[edge].target));
                vec![(place, Owner::Event), (source, Owner::Source), (target, Owner::Target)]
            }
        });
        let (readers, bindings) = (readers.collect(), policy.bindings());
        Self {
            policy,
            pieces,
            readers,
            bindings,
            history: Vec::new(),
            matches: BTreeMap::new(),
            lapsed: BTreeSet::new(),
        }
    }

    /// The matches that there would be with the record, and are not without it.
    pub fn completed_by(&self, record: &(u64, Happening)) -> Completed {
        let mut found = Completed { matches: BTreeMap::new(), lapsed: BTreeSet::new() };
        self.extend(&mut Vec::new(), record, &mut found);
        found.matches.retain(|found, _| !self.matches.contains_key(found) && !self.lapsed.contains(found));
        // What a trusted record completes is a match, and no violation.
        if record.1.trusted.contains(&self.policy.name) {
            found.matches.values_mut().for_each(|failures| *failures = 0);
        }
        found
    }

    pub fn remember(&mut self, record: (u64, Happening), completed: Completed) {
        self.history.push(record);
        self.matches.extend(completed.matches);
        self.lapsed.extend(completed.lapsed);
    }

    fn extend<'a>(&'a self, chosen: &mut Chosen<'a>, new: &'a (u64, Happening), found: &mut Completed) {
        if chosen.len() == self.pieces.len() {
            match self.judge(chosen) {
                Some((matched, failures)) if self.stands(&matched, chosen, &new.1) => {
                    found.matches.insert(matched, failures);
                }
                lapsed => found.lapsed.extend(lapsed.map(|(matched, _)| matched)),
            }
            return;
        }
        let must_be_new = chosen.len() + 1 == self.pieces.len() && chosen.iter().all(|record| record.0 != new.0);
        for record in self.history.iter().filter(|_| !must_be_new).chain([new]) {
            let is_event = record.1.event.is_some();
            let is_seen = match self.pieces[chosen.len()] {
                Place::Edge(edge) => sees(&self.policy.edges[edge], &record.1),
                Place::Node(_) => !is_event,
            };
            if is_seen {
                let is_taken = is_event && chosen.iter().any(|other| other.0 == record.0);
                chosen.push(record);
                if !is_taken && self.objects(chosen).is_some() && self.fits_without_variables(chosen) {
                    self.extend(chosen, new, found);
                }
                chosen.pop();
            }
        }
    }

    /// Whether the window and the `no` edges let a match count that `last` completes.
    fn stands(&self, matched: &Match, chosen: &Chosen, last: &Happening) -> bool {
        let is_recent = |event: &Happening| match (&self.policy.window, &event.time, &last.time) {
            (Some(window), Some(Value::Number(then)), Some(Value::Number(now))) => now.minus(then) <= *window,
            _ => true,
        };
        let (objects, bindings) =
            (self.objects(chosen).unwrap(), Vec::from_iter(matched.bindings.iter().cloned().map(Some)));
        let fits = |edge: &Edge, happening: &Happening| {
            let is_at =
                |(owner, node)| objects.get(&node).is_none_or(|&id| happening.get(owner, &Attribute::Id) == Some(id));
            sees(edge, happening)
                && [(Owner::Source, edge.source), (Owner::Target, edge.target)].into_iter().all(is_at)
                && edge.domain.holds(&Scope { happening, owner: Owner::Event, bindings: &bindings }, &self.policy.order)
        };
        let mut others = self.history.iter().filter(|(tag, event)| !matched.events.contains(tag) && is_recent(event));
        chosen[..matched.events.len()].iter().all(|(_, event)| is_recent(event))
            && others.all(|(_, event)| !self.policy.edges.iter().any(|edge| edge.is_absent && fits(edge, event)))
    }

    /// The object of each named node so far; `None` if a node has two, or two that must differ have one.
    fn objects<'a>(&self, chosen: &Chosen<'a>) -> Option<BTreeMap<usize, &'a Value>> {
        let mut objects = BTreeMap::new();
        for (piece, (_, happening)) in chosen.iter().enumerate() {
            for &(place, owner) in &self.readers[piece] {
                if let Place::Node(node) = place
                    && self.policy.nodes[node].name.is_some()
                {
                    let id = happening.get(owner, &Attribute::Id)?;
                    let clashes =
                        objects.iter().any(|(&other, &taken)| taken == id && self.policy.must_differ(node, other));
                    (!clashes && *objects.entry(node).or_insert(id) == id).then_some(())?;
                }
            }
        }
        Some(objects)
    }

    /// Only saves time: `judge` tests these again.
    fn fits_without_variables(&self, chosen: &Chosen) -> bool {
        let piece = chosen.len() - 1;
        self.readers[piece].iter().copied().all(|(place, owner)| {
            let scope = Scope { happening: &chosen[piece].1, owner, bindings: &[] };
            let conjuncts = self.policy.domain(place).conjuncts().iter();
            conjuncts.filter(|c| c.variables().next().is_none()).all(|c| c.holds(&scope, &self.policy.order))
        })
    }

    fn judge(&self, chosen: &Chosen) -> Option<(Match, usize)> {
        let policy = self.policy;
        let readings: Vec<(Place, Owner, &Happening)> = (0..chosen.len())
            .flat_map(|piece| {
                self.readers[piece].iter().copied().map(move |(place, owner)| (place, owner, &chosen[piece].1))
            })
            .collect();
        let mut bindings = vec![None; policy.variables.len()];
        for binding in &self.bindings {
            let &(_, owner, happening) = readings.iter().find(|reading| reading.0 == binding.place)?;
            let value = binding.value.evaluate(&Scope { happening, owner, bindings: &bindings }, &policy.order).ok()?;
            bindings[binding.variable] = Some(value);
        }
        let holds =
            |expr: &Expr, owner, happening| expr.holds(&Scope { happening, owner, bindings: &bindings }, &policy.order);
        let mut failures = BTreeSet::new();
        for &(place, owner, happening) in &readings {
            holds(policy.domain(place), owner, happening).then_some(())?;
            let conjuncts = policy.requirement(place).conjuncts().iter().enumerate();
            failures.extend(conjuncts.filter(|(_, c)| !holds(c, owner, happening)).map(|(index, _)| (place, index)));
        }
        let events = chosen.iter().filter(|record| record.1.event.is_some()).map(|record| record.0).collect();
        let objects = self.objects(chosen)?.into_values().cloned().collect();
        Some((Match { events, objects, bindings: bindings.into_iter().flatten().collect() }, failures.len()))
    }
}

fn sees(edge: &Edge, happening: &Happening) -> bool {
    let is = |attribute, truth: bool| happening.get(Owner::Event, &attribute) == Some(&truth.into());
    happening.event.is_some()
        && if edge.sees_returns() { is(Attribute::Returned, true) } else { !is(Attribute::Called, false) }
}

impl Environment for Scope<'_> {
    fn attribute(&self, attribute: &Attribute) -> Option<Value> {
        self.happening.get(self.owner, attribute).cloned()
    }

    fn variable(&self, variable: usize) -> Option<Value> {
        self.bindings[variable].clone()
    }
}
