//! Decides, for one call, which edges it may fit and what its check needs.

use std::collections::BTreeSet;

use lasco_policy::{Attribute, Edge, Expr, ExprKind, Policy};

use super::ends::Party;
use super::estimate::{Estimate, Estimator};
use super::event::{Event, Lookup};
use super::guard::{Condition, GuardBuilder};
use super::object::Object;
use super::report::{Note, NoteKind, Pruned};
use super::site::{CallSite, End, EventValue, Origin, Piece};
use super::{Candidate, FilePlanner, cannot_check};
use crate::diagnostic::Diagnostic;
use crate::java::Receiver;
use crate::java::syntax::Node;

/// A call, with all that is known of its event.
pub(super) struct Facts<'a> {
    pub node: Node<'a>,
    pub event: Event<'a>,
    pub source: Party<'a>,
    pub target: Party<'a>,
}

impl<'a> FilePlanner<'a> {
    /// The checks of the call and of its return, or why each of the candidate's edges cannot fit.
    pub(super) fn plan_call(&mut self, candidate: &Candidate<'a>) -> Result<Vec<CallSite<'a>>, Vec<(Piece, Pruned)>> {
        let node = candidate.node;
        let policies = &self.planner.policies;
        let is_named = |edges: &[Piece], end: fn(&lasco_policy::Edge) -> usize| {
            edges.iter().any(|it| policies[it.policy].nodes[end(&policies[it.policy].edges[it.index])].name.is_some())
        };
        let named = [is_named(&candidate.edges, |edge| edge.source), is_named(&candidate.edges, |edge| edge.target)];
        let source = if named[0] { self.source_of(node) } else { Party::unknown("") };
        let event = Event::new(self.program, self.analysis, node, candidate.name);
        let facts = Facts { node, event, source, target: self.target_of(node) };

        let (mut edges, mut pruned) = (Vec::new(), Vec::new());
        let trusted = self.trusting_policies(node, &candidate.edges);
        for &edge in candidate.edges.iter() {
            let (reason, is_trusted) = (self.reason_to_prune(&facts, edge), trusted.contains(&edge.policy));
            self.record_usage(&facts, edge, reason.as_ref());
            if reason.is_none() {
                self.sight_call(candidate, &facts, edge, is_trusted);
            }
            match reason {
                _ if is_trusted && self.planner.forgetful_edges.contains(&edge) => {
                    self.report.edges.insert(edge);
                    pruned.push((edge, Pruned::Trusted));
                }
                Some(reason) if self.planner.prunes => pruned.push((edge, reason)),
                _ => edges.push(edge),
            }
        }
        for (edge, reason) in &pruned {
            match reason {
                Pruned::Missing(attribute) => self.note(candidate, *edge, NoteKind::Missing(attribute.clone())),
                Pruned::SameObject if self.misfit_of_domains(&facts, *edge, &|it| it).is_none() => {
                    self.note(candidate, *edge, NoteKind::SelfCall);
                }
                _ => {}
            }
        }
        if edges.is_empty() || self.analysis.call(node).receiver == Receiver::ArrayConstructor {
            return Err(pruned);
        }
        let phase = |it: &Piece| policies[it.policy].edges[it.index].sees_returns();
        let phases: BTreeSet<bool> = edges.iter().map(phase).collect();
        let doubtful =
            pruned.iter().filter(|(edge, reason)| *reason != Pruned::Trusted && phases.contains(&phase(edge)));
        edges.extend(doubtful.map(|it| it.0).filter(|it| may_fit_for_lack_of_values(policies[it.policy], it.index)));
        edges.sort();
        let needs = [is_named(&edges, |edge| edge.source), is_named(&edges, |edge| edge.target)];
        let ends = [&facts.source, &facts.target];
        let [source, target] = [0, 1].map(|at| self.end(ends[at], named[at], needs[at], node));
        let mut sites = Vec::new();
        for is_return in [false, true] {
            let edges: Vec<Piece> = edges.iter().copied().filter(|it| phase(it) == is_return).collect();
            if !edges.is_empty() {
                sites.push(CallSite {
                    node,
                    name: candidate.name.to_owned(),
                    line: self.source.line(candidate.token.start()),
                    is_return,
                    source: source.clone(),
                    target: target.clone(),
                    arguments: facts.event.arguments.clone().unwrap_or_default(),
                    values: self.event_values(candidate, &facts, &edges),
                    guard: if self.planner.prunes { self.guard(&facts, &edges) } else { Condition::NEVER },
                    filters: [self.filters(&facts.source, &edges, true), self.filters(&facts.target, &edges, false)],
                    edges,
                    trusted: trusted.clone(),
                });
            }
        }
        Ok(sites)
    }

    /// An end that only a pruned edge names is passed too: in a replay, its stand-in could fit that edge.
    fn end(&mut self, party: &Party<'a>, is_named: bool, is_needed: bool, call: Node<'a>) -> End<'a> {
        match party.end.clone() {
            // A receiver is always passed, because a null one makes no event.
            Ok(end) if is_named || matches!(end, End::Receiver | End::Class(_)) => end,
            Err(reason) if is_needed => {
                self.report.diagnostics.push(cannot_check(self.source, self.analysis, call, reason));
                self.stand_in(call)
            }
            _ => self.stand_in(call),
        }
    }

    fn reason_to_prune(&self, facts: &Facts<'a>, edge: Piece) -> Option<Pruned> {
        let reason = self.first_misfit(facts, edge, &|estimate| estimate)?;
        let as_unknown = |estimate| if matches!(estimate, Estimate::Undefined) { Estimate::Unknown } else { estimate };
        if self.first_misfit(facts, edge, &as_unknown).is_some() {
            return Some(reason);
        }
        // A `null` or an absent `argN` is plain to see. A name that is not there may be a slip.
        let policy = self.planner.policies[edge.policy];
        let edge = &policy.edges[edge.index];
        let is_missing =
            |it: &&Attribute| matches!(it.root(), Attribute::Param(_)) && facts.event.lookup(it) == Lookup::Missing;
        let missing_field = |party: &Party, node: usize| {
            let is_missing = |it: &&Attribute| matches!(party.object.attribute(self.program, it), Estimate::Undefined);
            policy.nodes[node].domain.attributes().find(is_missing)
        };
        let missing = edge.domain.attributes().find(is_missing);
        let missing = missing.or_else(|| missing_field(&facts.source, edge.source));
        let missing = missing.or_else(|| missing_field(&facts.target, edge.target));
        Some(missing.map_or(reason, |attribute| Pruned::Missing(attribute.root().clone())))
    }

    fn first_misfit(&self, facts: &Facts<'a>, edge: Piece, adjust: &dyn Fn(Estimate) -> Estimate) -> Option<Pruned> {
        let policy = self.planner.policies[edge.policy];
        let Edge { source, target, .. } = policy.edges[edge.index];
        match Self::are_same(facts.node, &facts.source, &facts.target) {
            Some(true) if policy.must_differ(source, target) => Some(Pruned::SameObject),
            Some(false) if source == target => Some(Pruned::OtherObject),
            _ => self.misfit_of_domains(facts, edge, adjust),
        }
    }

    fn misfit_of_domains(
        &self,
        facts: &Facts<'a>,
        edge: Piece,
        adjust: &dyn Fn(Estimate) -> Estimate,
    ) -> Option<Pruned> {
        let policy = self.planner.policies[edge.policy];
        let edge = &policy.edges[edge.index];
        let fits = |object: Object, node: usize| {
            let attribute = |it: &Attribute| adjust(object.attribute(self.program, it));
            edge.is_absent || Estimator::new(self.program, policy, &attribute).may_hold(&policy.nodes[node].domain)
        };
        if !fits(facts.target.object, edge.target) {
            Some(Pruned::Target)
        } else if !fits(facts.source.object, edge.source) {
            Some(Pruned::Source)
        } else {
            let fits =
                Estimator::new(self.program, policy, &|it| adjust(facts.event.attribute(it))).may_hold(&edge.domain);
            (!fits).then_some(Pruned::Arguments)
        }
    }

    fn event_values(&mut self, candidate: &Candidate<'a>, facts: &Facts<'a>, edges: &[Piece]) -> Vec<EventValue> {
        let mut values: Vec<EventValue> = Vec::new();
        for &piece in edges {
            let edge = &self.planner.policies[piece.policy].edges[piece.index];
            for attribute in edge.attributes().map(Attribute::root).collect::<BTreeSet<_>>() {
                match facts.event.lookup(attribute) {
                    _ if matches!(attribute, Attribute::Name | Attribute::Time | Attribute::Returned) => {}
                    Lookup::Found(origin) => add_value(&mut values, origin, attribute.to_string()),
                    Lookup::Missing => {}
                    Lookup::Nameless => self.note(candidate, piece, NoteKind::Nameless(attribute.clone())),
                    Lookup::Undecided => {
                        let error = self.undecided_parameter(facts.node, attribute);
                        self.report.diagnostics.push(error);
                    }
                }
            }
        }
        values
    }

    fn undecided_parameter(&self, call: Node, attribute: &Attribute) -> Diagnostic {
        let error =
            cannot_check(self.source, self.analysis, call, &format!("it is not known which argument is `{attribute}`"));
        let remedy = error.remedy.clone().unwrap_or_default();
        error.remedy(format!("{remedy}, or name the argument by its position, as `arg1`"))
    }

    fn guard(&self, facts: &Facts<'a>, edges: &[Piece]) -> Condition {
        let argument = |attribute: &Attribute| {
            let Lookup::Found(Origin::Argument(index)) = facts.event.lookup(attribute) else { return None };
            let index = (attribute.root() == attribute).then_some(index)?;
            let argument = &facts.event.arguments.as_ref()?[index];
            (!argument.is_function).then_some((index, argument.primitive))
        };
        Condition::all(edges.iter().map(|edge| {
            let policy: &Policy = self.planner.policies[edge.policy];
            let attribute = |it: &Attribute| facts.event.attribute(it);
            let event = Estimator::new(self.program, policy, &attribute);
            GuardBuilder { policy, edge: edge.index, event: &event, argument: &argument }.build()
        }))
    }

    /// Whether each edge may turn an object away at this end for its class alone.
    fn filters(&self, party: &Party, edges: &[Piece], is_source: bool) -> bool {
        self.planner.prunes
            && edges.iter().all(|piece| {
                let policy = self.planner.policies[piece.policy];
                let edge = &policy.edges[piece.index];
                let attribute = |it: &Attribute| party.object.attribute(self.program, it);
                let estimator = Estimator::new(self.program, policy, &attribute);
                let domain = &policy.nodes[if is_source { edge.source } else { edge.target }].domain;
                let is_open = |it: &Expr| estimator.truths(it).certain().is_none();
                let tests_class =
                    |it: &Expr| it.attributes().any(|it| matches!(it, Attribute::Class | Attribute::Classes));
                let may_lack_field = |it: &Expr| {
                    it.attributes().any(|attribute| match (attribute.root(), party.object) {
                        (Attribute::Field(name), Object::Instance(class)) => {
                            class.is_none_or(|class| self.program.has_field(class, name) != Some(true))
                        }
                        _ => false,
                    })
                };
                !edge.is_absent
                    && domain.conjuncts().iter().any(|it| is_open(it) && (tests_class(it) || may_lack_field(it)))
            })
    }

    fn note(&mut self, candidate: &Candidate<'a>, edge: Piece, kind: NoteKind) {
        self.report.notes.push(Note { edge, kind, callee: self.callee_of(candidate), span: candidate.token.range() });
    }

    pub(super) fn callee_of(&self, candidate: &Candidate<'a>) -> String {
        let callee = self.analysis.call(candidate.node).callees.first();
        callee.map_or(candidate.name.to_owned(), |it| self.analysis.describe_callee(it))
    }
}

/// A recording has only the values that the checked edges read. In a replay, such an edge could fit without its own.
fn may_fit_for_lack_of_values(policy: &Policy, edge: usize) -> bool {
    let may_turn = |it: &Expr| matches!(it.kind, ExprKind::Defined(_) | ExprKind::Or(_));
    let edge = &policy.edges[edge];
    [&edge.domain, &policy.nodes[edge.source].domain, &policy.nodes[edge.target].domain]
        .into_iter()
        .flat_map(Expr::walk)
        .any(|it| matches!(it.kind, ExprKind::Not(_) | ExprKind::Binary(..)) && it.walk().any(may_turn))
}

fn add_value(values: &mut Vec<EventValue>, origin: Origin, name: String) {
    match values.iter_mut().find(|value| value.origin == origin) {
        Some(value) if value.names.contains(&name) => {}
        Some(value) => value.names.push(name),
        None => values.push(EventValue { names: vec![name], origin }),
    }
}
