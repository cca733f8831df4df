//! The classes that a policy names, and those that its nodes can match.

use lasco_policy::{Attribute, BinaryOp, Expr, ExprKind, Place, Span};

use super::{Advisor, attribute_of, constants, nearest, sides};
use crate::diagnostic::Diagnostic;
use crate::java::ClassId;
use crate::plan::Piece;
use crate::plan::estimate::text_of;
use crate::plan::object::{self, Object};
use crate::plan::report::describe_node;

impl Advisor<'_> {
    /// A misspelt class may leave its checks in place and still never match.
    pub(super) fn unknown_classes(&self) -> Vec<Diagnostic> {
        let mut unknown = Vec::new();
        for (at, loaded) in self.policies.iter().enumerate() {
            let may_exist = |name: &str| {
                loaded.is_stock(name)
                    || name.starts_with('[')
                    || object::is_numbered(name)
                    || self.program.class_named(name).is_some()
                    || self.reports.iter().any(|(_, report)| report.described_classes.contains_key(name))
            };
            let compared = loaded.policy.predicates().flat_map(Expr::walk).flat_map(class_names);
            unknown.extend(compared.filter(|it| !may_exist(it.0)).map(|it| (at, it)));
        }
        if unknown.is_empty() {
            return Vec::new();
        }
        let mut classes = self.program.class_names();
        classes.extend(self.reports.iter().flat_map(|(_, report)| report.described_classes.keys()).cloned());
        let warn = |(at, (name, span)): (usize, (&str, Span))| {
            self.warn(at, &span, format!("no class is named \"{name}\""), self.class_meant(name, &classes))
        };
        unknown.into_iter().map(warn).collect()
    }

    fn class_meant(&self, name: &str, classes: &[String]) -> String {
        fn simple(name: &str) -> &str {
            name.rsplit(['.', '$']).next().unwrap_or(name)
        }
        let all = || classes.iter().map(String::as_str);
        let is_own = |it: &&str| self.program.class_named(it).is_none_or(|it| self.program.class(it).in_sources);
        let namesakes: Vec<&str> = all().filter(|it| simple(it) == simple(name)).collect();
        let namesake = namesakes.iter().copied().find(is_own).or(nearest(name, namesakes.iter().copied(), |it| it));
        let namesake = namesake.or(namesakes.iter().copied().min_by_key(|it| (!it.starts_with("java."), it.len())));
        if let Some(qualified) = namesake.filter(|_| simple(name) == name) {
            return format!("a simple name is not enough: write \"{qualified}\", as `Class.getName` gives it");
        }
        let nearest = namesake.or_else(|| match name.contains('.') {
            true => nearest(name, all(), |it| it),
            false => nearest(name, all(), |it| it.rsplit('.').next().unwrap_or(it)),
        });
        match nearest {
            Some(nearest) => format!("the nearest class is \"{nearest}\"; names are those of `Class.getName`"),
            None => "names are those of `Class.getName`; add other code with --classpath".to_owned(),
        }
    }

    pub(super) fn unfitted_node(&self, node: Piece) -> Option<Diagnostic> {
        let message = format!("{} fits no object", describe_node(&self.planner.policies, node));
        let remedy = "no wrapped class can match it; a class shows its own state only if it has a static initialiser, or when a field is assigned";
        let is_fitted = self.reports.iter().any(|(_, report)| report.nodes.contains(&node));
        let span = &self.policy(node.policy).nodes[node.index].span;
        (!is_fitted).then(|| self.warn(node.policy, span, message, remedy.to_owned()))
    }

    /// The classes of which a node's domain demands one. Empty if it demands none, or one that is not found.
    pub(super) fn named_classes(&self, policy: usize, node: usize) -> Vec<ClassId> {
        let names = demanded_classes(&self.policy(policy).nodes[node].domain).unwrap_or_default();
        names.into_iter().map(|name| self.program.class_named(name)).collect::<Option<_>>().unwrap_or_default()
    }

    /// The classes that a node names, or else the static types of the objects that it meets. Empty if one is unknown.
    pub(super) fn classes_of(&self, policy: usize, node: usize) -> Vec<ClassId> {
        if demanded_classes(&self.policy(policy).nodes[node].domain).is_some() {
            return self.named_classes(policy, node);
        }
        let classes = self.objects_of(policy, node).into_iter().flatten().map(|(object, _)| object.class());
        classes.collect::<Option<_>>().unwrap_or_default()
    }

    /// For each end of an edge that is this node, the objects there and whether they may fit.
    pub(super) fn objects_of(&self, at: usize, node: usize) -> Vec<Vec<(Object, bool)>> {
        let policy = self.policy(at);
        let mut ends: Vec<(Place, usize)> = Vec::from_iter(policy.is_isolated(node).then_some((Place::Node(node), 0)));
        for index in policy.edges_of(node) {
            let nodes = [policy.edges[index].source, policy.edges[index].target];
            ends.extend((0..2).filter(|&end| nodes[end] == node).map(|end| (Place::Edge(index), end)));
        }
        let objects = |(place, end): (Place, usize)| {
            let known = self.usage.get(&(at, place)).into_iter().flat_map(|usage| &usage.ends[end]);
            known.map(|(&object, &fits)| (object, fits)).collect()
        };
        ends.into_iter().map(objects).collect()
    }
}

pub fn demanded_classes(domain: &Expr) -> Option<Vec<&str>> {
    match &domain.kind {
        ExprKind::And(operands) => {
            operands.iter().filter_map(demanded_classes).reduce(|some, more| [some, more].concat())
        }
        ExprKind::Or(operands) => Some(operands.iter().map(demanded_classes).collect::<Option<Vec<_>>>()?.concat()),
        ExprKind::Binary(BinaryOp::Equal | BinaryOp::In | BinaryOp::Subset, ..) => {
            Some(Vec::from_iter(class_names(domain).into_iter().map(|it| it.0))).filter(|names| !names.is_empty())
        }
        _ => None,
    }
}

/// The names that a comparison takes for those of classes.
fn class_names(comparison: &Expr) -> Vec<(&str, Span)> {
    use BinaryOp::{EndsWith, StartsWith, Union};
    if matches!(comparison.kind, ExprKind::Binary(Union | StartsWith | EndsWith, ..)) {
        return Vec::new();
    }
    let is_class = |attribute: &Attribute| match attribute {
        Attribute::Member(_, path) => {
            matches!(Attribute::along(path).last(), Some(Attribute::Class | Attribute::Classes))
        }
        _ => matches!(attribute, Attribute::Class | Attribute::Classes),
    };
    let others = sides(comparison).filter(|(side, _)| attribute_of(side).is_some_and(is_class)).map(|it| it.1);
    others
        .flat_map(|other| constants(other).iter().filter_map(text_of).map(|name| (name, other.span.clone())))
        .collect()
}
