//! Matches that are missed only because two nodes would be one object.

use hashbrown::HashSet;
use lasco_policy::{Attribute, BinaryOp, Expr, ExprKind, Place, Policy};

use super::{Advisor, attribute_of, expressions, sides};
use crate::diagnostic::Diagnostic;
use crate::plan::object::Object;
use crate::plan::usage::class_name;

impl Advisor<'_> {
    /// Two ends of one edge are left to the warning about calls of an object to itself.
    pub(super) fn nodes_of_one_object(&self, at: usize) -> Vec<Diagnostic> {
        let policy = self.policy(at);
        let is_edge =
            |a, b| policy.edges.iter().any(|it| !it.is_absent && [(a, b), (b, a)].contains(&(it.source, it.target)));
        let pairs = (0..policy.nodes.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        let apart =
            pairs.filter(|&(a, b)| policy.must_differ(a, b) && !is_edge(a, b) && !self.policies[at].is_built_in());
        let warnings = apart.filter_map(|(a, b)| {
            let [one, other] = [a, b].map(|node| policy.nodes[node].label());
            let why = self
                .shared_class(at, a, b)
                .map(|class| format!("both can be the class {class}, which is the caller in its static code"));
            let why = why.or_else(|| {
                let attribute = told_apart_by(policy, a, b).or(told_apart_by(policy, b, a))?;
                self.may_coincide(at, a, b)
                    .then(|| format!("one object as both would have the same `{attribute}`, and still be no violation"))
            })?;
            let message =
                format!("{} skips the matches in which `{one}` and `{other}` would be one object", policy.name);
            let remedy = format!("{why}\nto cover that, add `@may-equal {one} {other}`");
            Some(self.warn(at, &policy.nodes[b].span, message, remedy))
        });
        warnings.collect()
    }

    /// A class that, as an object, may fit every edge of both nodes.
    fn shared_class(&self, at: usize, a: usize, b: usize) -> Option<String> {
        let ends = self.objects_of(at, a).into_iter().chain(self.objects_of(at, b));
        let classes = ends.map(|end| end.into_iter().filter(|it| it.1 && it.0.is_unique()).map(|it| it.0));
        let shared = classes.map(HashSet::<Object>::from_iter).reduce(|some, others| &some & &others)?;
        shared.into_iter().filter_map(|it| Some(class_name(self.program, it.class()?))).min()
    }

    fn may_coincide(&self, at: usize, a: usize, b: usize) -> bool {
        let fitting =
            |node| Vec::from_iter(self.objects_of(at, node).into_iter().flatten().filter(|it| it.1).map(|it| it.0));
        let [one, other] = [a, b].map(|node| self.named_classes(at, node));
        let are_related = |one: &[Object], other: &[Object]| {
            one.iter().any(|one| other.iter().any(|&other| one.may_be(other, self.program)))
        };
        let instances = |classes: Vec<_>| Vec::from_iter(classes.into_iter().map(|it| Object::Instance(Some(it))));
        let is_open = one.is_empty() || other.is_empty();
        (is_open || are_related(&instances(one), &instances(other))) && are_related(&fitting(a), &fitting(b))
    }
}

/// An attribute that a requirement wants to differ between two nodes. One object as both would violate it.
fn told_apart_by(policy: &Policy, a: usize, b: usize) -> Option<&Attribute> {
    let bound = |node: usize| {
        let equations = policy.nodes[node].domain.conjuncts().iter().flat_map(Expr::equations);
        equations.filter_map(|(variable, value)| Some((variable, attribute_of(value)?)))
    };
    let is_read_at_b = |expr: &Expr, attribute: &Attribute| match expr.as_variable() {
        Some(variable) => bound(b).any(|it| it == (variable, attribute)),
        None => {
            attribute_of(expr) == Some(attribute)
                && expressions(policy, Place::Node(b)).any(|it| std::ptr::eq(it, expr))
        }
    };
    let required = policy.places().flat_map(|place| policy.requirement(place).conjuncts());
    let mut unequal = required.filter(|it| matches!(it.kind, ExprKind::Binary(BinaryOp::NotEqual, ..))).flat_map(sides);
    unequal.find_map(|(one, other)| {
        bound(a).find(|&(variable, it)| one.as_variable() == Some(variable) && is_read_at_b(other, it)).map(|it| it.1)
    })
}
