//! Warnings about policies that would not fire where their author expects.

mod attributes;
mod classes;
mod comparisons;
mod hidden;
mod identity;
mod methods;
mod skipped;
mod unseen;

use std::cell::OnceCell;

use hashbrown::{HashMap, HashSet};
use lasco_policy::{Attribute, Expr, ExprKind, Place, Policy, Span, Value};

use super::report::FileReport;
use super::usage::Usage;
use super::{Piece, Planner};
use crate::diagnostic::Diagnostic;
use crate::java::Program;
use crate::java::source::SourceFile;
use crate::policies::LoadedPolicy;

/// How alike a name must be to be suggested, from 0 to 1.
const LEAST_LIKENESS: f64 = 0.5;

pub struct Advisor<'a> {
    planner: &'a Planner<'a>,
    policies: &'a [LoadedPolicy],
    program: &'a Program,
    /// Of the files that were parsed.
    reports: &'a [(&'a SourceFile, &'a FileReport)],
    usage: HashMap<(usize, Place), Usage>,
    /// What looks like the name of a call or a method, in any source.
    words: OnceCell<HashSet<&'a str>>,
}

impl<'a> Advisor<'a> {
    pub fn new(
        planner: &'a Planner<'a>,
        policies: &'a [LoadedPolicy],
        reports: &'a [(&'a SourceFile, &'a FileReport)],
    ) -> Self {
        let mut usage: HashMap<_, Usage> = HashMap::new();
        for (&place, more) in reports.iter().flat_map(|(_, report)| &report.usage) {
            usage.entry(place).or_default().merge(more);
        }
        Self { planner, policies, program: planner.program, reports, usage, words: OnceCell::new() }
    }

    pub fn advise(&self) -> Vec<Diagnostic> {
        let mut advice = self.unknown_classes();
        let mut unknown = HashSet::new();
        for (at, loaded) in self.policies.iter().enumerate() {
            for place in loaded.policy.places() {
                for (attribute, warning) in self.unknown_attributes(at, place) {
                    unknown.insert((at, attribute));
                    advice.push(warning);
                }
                advice.extend(self.hidden_names(at, place));
                advice.extend(self.impossible_comparisons(at, place));
            }
            advice.extend(self.nodes_of_one_object(at));
        }
        for (edge, names) in &self.planner.edges {
            advice.extend(self.unknown_methods(*edge, names.as_ref()));
            let own = names.iter().flatten().filter(|name| !self.policies[edge.policy].is_stock(name));
            advice.extend(own.filter_map(|name| self.unseen_call(*edge, name)));
        }
        advice.extend(self.planner.isolated.iter().filter_map(|node| self.unfitted_node(node.piece)));
        advice.extend(self.skipped_calls(&unknown));
        advice.extend(self.program.sources().iter().find_map(unseen::generated_code));
        advice
    }

    fn policy(&self, at: usize) -> &'a Policy {
        &self.policies[at].policy
    }

    fn at_edge(&self, edge: Piece, diagnostic: Diagnostic) -> Diagnostic {
        self.policies[edge.policy].locate(diagnostic, self.policy(edge.policy).edges[edge.index].span.clone())
    }

    fn warn(&self, policy: usize, span: &Span, message: String, remedy: String) -> Diagnostic {
        self.policies[policy].locate(Diagnostic::warning(message).remedy(remedy), span.clone())
    }

    /// Whether the library wrote this attribute, and so meant it for programs that may lack it.
    fn is_stock(&self, policy: usize, attribute: &Attribute) -> bool {
        self.policies[policy].is_stock(&measured(attribute).to_string())
    }
}

/// The domain and the requirement of a place, and everything in them.
fn expressions(policy: &Policy, place: Place) -> impl Iterator<Item = &Expr> {
    policy.domain(place).walk().chain(policy.requirement(place).walk())
}

fn attribute_of(expr: &Expr) -> Option<&Attribute> {
    if let ExprKind::Attribute(attribute) = &expr.kind { Some(attribute) } else { None }
}

/// `x` of `size(x)`, and any other attribute as it is.
fn measured(attribute: &Attribute) -> &Attribute {
    if let Attribute::Size(whole) = attribute { whole } else { attribute }
}

/// A constant, or the members of a constant set.
fn constants(expr: &Expr) -> &[Value] {
    match &expr.kind {
        ExprKind::Literal(Value::Set(set)) => set.members(),
        ExprKind::Literal(value) => std::slice::from_ref(value),
        _ => &[],
    }
}

/// The two sides of a binary operation, in both orders.
fn sides(expr: &Expr) -> impl Iterator<Item = (&Expr, &Expr)> {
    let pair = if let ExprKind::Binary(_, left, right) = &expr.kind { Some((&**left, &**right)) } else { None };
    pair.into_iter().flat_map(|(left, right)| [(left, right), (right, left)])
}

fn nearest<'n>(name: &str, names: impl Iterator<Item = &'n str>, part: fn(&str) -> &str) -> Option<&'n str> {
    let name = name.to_lowercase();
    let likeness = |other: &str| strsim::normalized_damerau_levenshtein(&name, &part(other).to_lowercase());
    let similar_length = names.filter(|other| part(other).len().abs_diff(name.len()) <= 2 + name.len() / 2);
    let scored = similar_length.map(|other| (likeness(other), other)).filter(|it| it.0 >= LEAST_LIKENESS);
    scored.max_by(|one, other| one.0.total_cmp(&other.0).then(other.1.cmp(one.1))).map(|it| it.1)
}

/// Whether `name` is so near to a real one that it is hardly meant as it is.
fn is_slip(name: &str, real: &str) -> bool {
    (1..=(name.len() / 4).min(2)).contains(&strsim::damerau_levenshtein(name, real))
}

/// Such as "a, b and 3 more", in order and each once.
fn some_of(names: impl IntoIterator<Item = String>) -> String {
    const SHOWN: usize = 6;
    let names = Vec::from_iter(std::collections::BTreeSet::from_iter(names));
    match names.split_at_checked(SHOWN) {
        Some((shown, rest)) if !rest.is_empty() => format!("{} and {} more", shown.join(", "), rest.len()),
        _ => names.join(", "),
    }
}
