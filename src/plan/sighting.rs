//! What is known at each place that may fit a policy, kept for `check` after the file's tree is gone.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use lasco_policy::{Attribute, Place, Value};

use super::calls::Facts;
use super::estimate::Estimate;
use super::object::Object;
use super::usage::class_name;
use super::{Candidate, FilePlanner, Piece};
use crate::java::syntax::{Kind, Node};
use crate::java::{Program, Receiver};

/// A call that may fit an edge, or a state that may fit an isolated node.
pub struct Sighting {
    pub policy: usize,
    pub place: Place,
    pub span: Range<usize>,
    /// The method that is called, or what shows the state.
    pub what: String,
    pub known: Known,
    /// Under `--trust` it completes no violation, though it can be an earlier part of one.
    pub is_trusted: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Known {
    /// The source and the target. A state has its object as both.
    pub ends: [Object; 2],
    /// The name that a schema gives to the class of an end, where the resolver has no such class.
    pub unresolved: [Option<Arc<str>>; 2],
    /// Whether the ends are one object, if that is sure.
    pub is_one_object: Option<bool>,
    /// The event attributes that the edge reads. Nothing is known of one that is not here.
    pub values: Vec<(Attribute, Estimate)>,
}

impl Known {
    pub fn of_event(&self, attribute: &Attribute) -> Estimate {
        self.values.iter().find(|it| it.0 == *attribute).map_or(Estimate::Unknown, |it| it.1.clone())
    }

    pub fn of_end(&self, end: usize, program: &Program, attribute: &Attribute) -> Estimate {
        match (&self.unresolved[end], self.ends[end], attribute) {
            (Some(name), Object::Class(_), Attribute::Class) => Estimate::Exactly(Value::from(&**name)),
            (Some(name), _, Attribute::Classes) => Estimate::Including(Value::from(&**name)),
            (_, object, _) => object.known(program, attribute),
        }
    }

    /// The class of an end, or its static type.
    pub fn class_name(&self, end: usize, program: &Program) -> Option<String> {
        let resolved = self.ends[end].class().map(|class| class_name(program, class));
        resolved.or_else(|| self.unresolved[end].as_deref().map(str::to_owned))
    }
}

impl<'a> FilePlanner<'a> {
    pub(super) fn sight_call(&mut self, candidate: &Candidate<'a>, facts: &Facts<'a>, edge: Piece, is_trusted: bool) {
        if !self.planner.sights || self.analysis.call(facts.node).receiver == Receiver::ArrayConstructor {
            return;
        }
        let source = self.source_of(facts.node);
        let receiver = facts.node.call_qualifier().map(Node::unparenthesized);
        let creation = receiver.filter(|it| it.kind() == Kind::ObjectCreationExpression);
        let target = match (facts.target.object, creation) {
            (Object::Instance(Some(class)), Some(it)) if it.child_of_kind(Kind::ClassBody).is_none() => {
                Object::Exactly(class)
            }
            (Object::Instance(Some(class)), _) => Object::instance_of(self.program, class),
            (object, _) => object,
        };
        let is_fresh = creation.is_some() && !matches!(target, Object::Class(_) | Object::Unknown);
        let is_apart = is_fresh || !source.object.may_be(target, self.program);
        let is_one_object = Self::are_same(facts.node, &source, &facts.target).or(is_apart.then_some(false));
        let attributes: BTreeSet<_> = self.planner.policies[edge.policy].edges[edge.index].attributes().collect();
        let values = attributes.into_iter().map(|it| (it.clone(), facts.event.known(it))).collect();
        self.report.sightings.push(Sighting {
            policy: edge.policy,
            place: Place::Edge(edge.index),
            span: candidate.token.range(),
            what: constructor_as_new(self.callee_of(candidate)),
            known: Known { ends: [source.object, target], unresolved: [None, None], is_one_object, values },
            is_trusted,
        });
    }

    pub(super) fn sight_state(&mut self, at: Node<'a>, object: Object, what: &str, nodes: &[Piece]) {
        for node in nodes {
            let (policy, place) = (node.policy, Place::Node(node.index));
            self.report.usage.entry((policy, place)).or_default().add_ends([object; 2], true);
            self.report.sightings.extend(self.planner.sights.then(|| Sighting {
                policy,
                place,
                span: at.range(),
                what: what.to_owned(),
                known: Known {
                    ends: [object; 2],
                    unresolved: [None, None],
                    is_one_object: Some(true),
                    values: Vec::new(),
                },
                is_trusted: false,
            }));
        }
    }
}

fn constructor_as_new(callee: String) -> String {
    callee.split_once(".<init>").map_or(callee.clone(), |(class, parameters)| format!("new {class}{parameters}"))
}
