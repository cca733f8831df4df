//! What the engine says about a match.

use std::sync::Arc;

use lasco_policy::{Attribute, Environment, MASK, Place, Policy, Value};

use crate::bits::{self, Pieces};
use crate::history::{Cell, Context, History, shared_bytes};
use crate::query::{Pattern, Query};
use crate::record::{Owner, Reading};
use crate::term::{Clash, Term};

/// A match with a false requirement. The text [`MASK`] stands in place of each secret value.
#[derive(Clone, Debug, PartialEq)]
pub struct Violation {
    pub policy: Arc<Policy>,
    /// The tag of the record that completed it.
    pub tag: u64,
    /// The time of that record.
    pub time: Value,
    /// One for each edge, in order.
    pub events: Vec<MatchedEvent>,
    /// One for each isolated node, in order.
    pub states: Vec<MatchedState>,
    /// The name of each named node, with the `id` of its object.
    pub objects: Vec<(String, Value)>,
    /// Each variable, without its `$`, and its value.
    pub bindings: Vec<(String, Value)>,
    /// At least one.
    pub failures: Vec<Failure>,
}

/// Under [`crate::Clock::Engine`], it has a time only if the edge reads it, and ids only for named nodes.
#[derive(Clone, Debug, PartialEq)]
pub struct MatchedEvent {
    pub edge: usize,
    pub tag: u64,
    pub time: Option<Value>,
    pub source: Option<Value>,
    pub target: Option<Value>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct MatchedState {
    pub node: usize,
    pub tag: u64,
}

/// A conjunct of a requirement that is false or undefined.
#[derive(Clone, Debug, PartialEq)]
pub struct Failure {
    pub place: Place,
    /// Such as `amount <= 500`.
    pub requirement: String,
    /// Such as `600 <= 500`.
    pub with_values: String,
}

/// A domain did not match because an operand had the wrong kind. A monitor says so once for each conjunct.
#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    pub policy: Arc<Policy>,
    pub place: Place,
    /// The tag of the record in hand.
    pub tag: u64,
    /// A sentence that names the conjunct and the kinds, but not the policy.
    pub message: String,
}

/// A match that a probe has found.
pub(crate) struct Match<'a> {
    query: &'a Query,
    frame: &'a [Cell<'a>],
    context: &'a Context<'a>,
    variables: Vec<Option<Value>>,
}

struct Scope<'a, F> {
    attribute: F,
    variables: &'a [Option<Value>],
}

impl<'a> Match<'a> {
    pub fn new(query: &'a Query, frame: &'a [Cell<'a>], context: &'a Context<'a>) -> Self {
        let mut this = Self { query, frame, context, variables: Vec::new() };
        let read = |(piece, reading): &(usize, Reading)| this.read(*piece, reading);
        let value = |term: &'a Term<_>| Some(term.value(&read, &context.judge)?.into_owned());
        this.variables = context.plan.pattern.variables.iter().map(value).collect();
        this
    }

    /// Whether, for each of `nodes`, no earlier state of its object fits with these bindings.
    pub fn has_first_fits(&self, nodes: Pieces, history: &History) -> bool {
        let plan = self.context.plan;
        let policy = &plan.pattern.policy;
        bits::each(nodes).all(|piece| {
            let (identity, serial) = (plan.pattern.state_identity(piece), self.read(piece, &Reading::Serial));
            let object = self.read(piece, &Reading::id(Owner::Target));
            let mut states =
                plan.sights[piece].into_iter().flat_map(|view| history.states_of(view, object, self.context));
            !states.any(|(cells, seen_at)| {
                self.context.judge.tick();
                let attribute = |attribute: &Attribute| {
                    let term = Term::Leaf(Reading::of(Owner::Target, attribute));
                    cells[identity.iter().position(|other| *other == term)?].clone()
                };
                let scope = Scope { attribute, variables: &self.variables };
                Some(seen_at) < serial && policy.domain(plan.pattern.pieces[piece].place).holds(&scope, &policy.order)
            })
        })
    }

    pub fn violation(&self, tag: u64) -> Violation {
        let pattern = &self.context.plan.pattern;
        let (policy, secrecy) = (&pattern.policy, pattern.policy.secrecy());
        let masked = |value: &Value, is_secret| if is_secret { Value::from(MASK) } else { value.clone() };
        let id =
            |piece, end| Some(masked(self.read(piece, &Reading::id(end))?, secrecy.hides_attribute(&Attribute::Id)));
        let time = |time| masked(time, secrecy.hides_attribute(&Attribute::Time));

        let (mut events, mut states, mut ids) = (Vec::new(), Vec::new(), vec![None; policy.nodes.len()]);
        for (index, piece) in pattern.pieces.iter().enumerate() {
            let tag = match self.read(index, &Reading::Tag) {
                Some(Value::Number(tag)) => tag.as_i64().unwrap_or_default().cast_unsigned(),
                _ => 0,
            };
            piece.ends.iter().for_each(|&(end, node)| ids[node] = id(index, end));
            match piece.place {
                Place::Node(node) => states.push(MatchedState { node, tag }),
                Place::Edge(edge) => {
                    let (source, target) = (id(index, Owner::Source), id(index, Owner::Target));
                    events.push(MatchedEvent {
                        edge,
                        tag,
                        time: self.read(index, &Reading::Time).map(time),
                        source,
                        target,
                    });
                }
            }
        }
        let objects = policy.nodes.iter().zip(ids).filter_map(|(node, id)| node.name.clone().zip(id)).collect();
        let bindings = policy.variables.iter().zip(&self.variables).enumerate().filter_map(|(index, (name, value))| {
            Some((name.clone(), masked(value.as_ref()?, secrecy.hides_variable(index))))
        });
        let (time, bindings, failures) = (time(self.context.moment.time()), bindings.collect(), self.failures());
        Violation { policy: policy.clone(), tag, time, events, states, objects, bindings, failures }
    }

    fn failures(&self) -> Vec<Failure> {
        let pattern = &self.context.plan.pattern;
        let policy = &pattern.policy;
        let mut failures = Vec::new();
        for place in policy.places().filter(|&place| !policy.requirement(place).is_true()) {
            let reader = pattern.pieces.iter().enumerate().find_map(|(index, p)| Some((index, p.owner_of(place)?)));
            let attribute = |attribute: &Attribute| {
                reader.and_then(|(piece, owner)| self.read(piece, &Reading::of(owner, attribute)).cloned())
            };
            let scope = Scope { attribute, variables: &self.variables };
            for conjunct in policy.requirement(place).conjuncts().iter().filter(|c| !c.holds(&scope, &policy.order)) {
                let (requirement, with_values) = (policy.show(conjunct), policy.fill_in(conjunct, &scope));
                failures.push(Failure { place, requirement, with_values });
            }
        }
        failures
    }

    fn read(&self, piece: usize, reading: &Reading) -> Cell<'a> {
        self.frame[self.query.atoms[piece].column_of(reading)?]
    }
}

impl<F: Fn(&Attribute) -> Option<Value>> Environment for Scope<'_, F> {
    fn attribute(&self, attribute: &Attribute) -> Option<Value> {
        (self.attribute)(attribute)
    }

    fn variable(&self, variable: usize) -> Option<Value> {
        self.variables[variable].clone()
    }
}

impl Violation {
    /// An estimate of the memory that it holds.
    pub(crate) fn bytes(&self) -> usize {
        let named = self.objects.iter().chain(&self.bindings);
        let failures = self.failures.iter().map(|f| size_of_val(f) + f.requirement.len() + f.with_values.len());
        size_of_val(self)
            + size_of_val(&*self.events)
            + named.map(|pair| size_of_val(pair) + pair.0.len() + shared_bytes(&pair.1)).sum::<usize>()
            + failures.sum::<usize>()
    }
}

impl Notice {
    #[cold]
    pub(crate) fn new(pattern: &Pattern, origin: usize, (left, right): Clash, tag: u64) -> Self {
        let (policy, (place, position)) = (pattern.policy.clone(), pattern.origins[origin]);
        let conjunct = policy.show(&policy.domain(place).conjuncts()[position]);
        let kinds = right.map_or_else(|| left.to_string(), |right| format!("{left} and {right}"));
        let message = format!("`{conjunct}` cannot be worked out from {kinds}, so the domain does not match");
        Self { policy, place, tag, message }
    }
}
