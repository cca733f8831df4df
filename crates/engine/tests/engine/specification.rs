//! The meaning of a policy, by trying every assignment of records. It shares no code with the engine.

use std::collections::{BTreeMap, BTreeSet};

use lasco_engine::Owner;
use lasco_policy::{Attribute, Binding, Environment, Expr, Place, Policy, Value};

use crate::harness::Happening;

/// Two matches differ when their events, objects or bindings do.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Match {
    /// The tag of the event of each edge.
    pub events: Vec<u64>,
    /// For each named node.
    pub objects: Vec<Value>,
    pub bindings: Vec<Value>,
}

pub struct Specification<'p> {
    policy: &'p Policy,
    /// The edges, then the isolated nodes.
    pieces: Vec<Place>,
    /// For each piece, the places that read its record, and which part of it.
    readers: Vec<Vec<(Place, Owner)>>,
    bindings: Vec<Binding<'p>>,
    pub history: Vec<(u64, Happening)>,
    /// Every match so far, with the number of conjuncts of requirements that it fails.
    pub matches: BTreeMap<Match, usize>,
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
        let is_piece = |place: &Place| !matches!(place, Place::Node(node) if !policy.is_isolated(*node));
        let pieces: Vec<_> = policy.places().filter(is_piece).collect();
        let readers = pieces.iter().map(|&place| match place {
            Place::Node(_) => vec![(place, Owner::Target)],
            Place::Edge(edge) => {
                let (source, target) = (Place::Node(policy.edges[edge].source), Place::Node(policy.edges[edge].target));
                vec![(place, Owner::Event), (source, Owner::Source), (target, Owner::Target)]
            }
        });
        let (readers, bindings) = (readers.collect(), policy.bindings());
        Self { policy, pieces, readers, bindings, history: Vec::new(), matches: BTreeMap::new() }
    }

    /// The matches that there would be with the record, and are not without it.
    pub fn completed_by(&self, record: &(u64, Happening)) -> BTreeMap<Match, usize> {
        let mut found = BTreeMap::new();
        self.extend(&mut Vec::new(), record, &mut found);
        found.retain(|found, _| !self.matches.contains_key(found));
        found
    }

    pub fn remember(&mut self, record: (u64, Happening), completed: BTreeMap<Match, usize>) {
        self.history.push(record);
        self.matches.extend(completed);
    }

    fn extend<'a>(&'a self, chosen: &mut Chosen<'a>, new: &'a (u64, Happening), found: &mut BTreeMap<Match, usize>) {
        if chosen.len() == self.pieces.len() {
            return found.extend(self.judge(chosen));
        }
        let must_be_new = chosen.len() + 1 == self.pieces.len() && chosen.iter().all(|record| record.0 != new.0);
        for record in self.history.iter().filter(|_| !must_be_new).chain([new]) {
            let is_event = record.1.event.is_some();
            if is_event == matches!(self.pieces[chosen.len()], Place::Edge(_)) {
                let is_taken = is_event && chosen.iter().any(|other| other.0 == record.0);
                chosen.push(record);
                if !is_taken && self.objects(chosen).is_some() && self.fits_without_variables(chosen) {
                    self.extend(chosen, new, found);
                }
                chosen.pop();
            }
        }
    }

    /// The object of each node so far; `None` if a node has two, or two that must differ have one.
    fn objects<'a>(&self, chosen: &Chosen<'a>) -> Option<BTreeMap<usize, &'a Value>> {
        let mut objects = BTreeMap::new();
        for (piece, (_, happening)) in chosen.iter().enumerate() {
            for &(place, owner) in &self.readers[piece] {
                if let Place::Node(node) = place {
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
        let events = chosen[..policy.edges.len()].iter().map(|record| record.0).collect();
        let named = self.objects(chosen)?.into_iter().filter(|(node, _)| policy.nodes[*node].name.is_some());
        let objects = named.map(|(_, id)| id.clone()).collect();
        Some((Match { events, objects, bindings: bindings.into_iter().flatten().collect() }, failures.len()))
    }
}

impl Environment for Scope<'_> {
    fn attribute(&self, attribute: &Attribute) -> Option<Value> {
        self.happening.get(self.owner, attribute).cloned()
    }

    fn variable(&self, variable: usize) -> Option<Value> {
        self.bindings[variable].clone()
    }
}
