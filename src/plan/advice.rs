//! Warnings about policies that would not fire where their author expects.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashSet;
use lasco_policy::{Attribute, BinaryOp, Expr, ExprKind, Span, Value};
use rayon::prelude::*;

use super::estimate::text_of;
use super::report::{FileReport, Note, NoteKind, describe_edge, describe_node};
use super::{Piece, Planner, names, object};
use crate::diagnostic::Diagnostic;
use crate::java::source::SourceFile;
use crate::java::syntax::{Field, Kind, Node, Tree};
use crate::java::{Primitive, Program};
use crate::policies::LoadedPolicy;

/// How alike a name must be to be suggested, from 0 to 1.
const LEAST_LIKENESS: f64 = 0.5;

pub struct Advisor<'a> {
    pub planner: &'a Planner<'a>,
    pub policies: &'a [LoadedPolicy],
    pub program: &'a Program,
    /// Of the files that were parsed.
    pub reports: &'a [(&'a SourceFile, &'a FileReport)],
}

impl Advisor<'_> {
    pub fn advise(&self) -> Vec<Diagnostic> {
        let mut advice = self.unknown_classes();
        for (edge, names) in &self.planner.edges {
            advice.extend(self.unfitted_edge(*edge, names.as_ref()));
            let own = names.iter().flatten().filter(|name| !self.policies[edge.policy].is_stock(name));
            advice.extend(own.filter_map(|name| self.unseen_call(*edge, name)));
        }
        advice.extend(self.planner.isolated.iter().filter_map(|node| self.unfitted_node(node.piece)));
        advice.extend(self.notes());
        advice.extend(self.program.sources().iter().find_map(generated_code));
        advice
    }

    fn at_edge(&self, edge: Piece, diagnostic: Diagnostic) -> Diagnostic {
        let loaded = &self.policies[edge.policy];
        loaded.locate(diagnostic, loaded.policy.edges[edge.index].span.clone())
    }

    fn unfitted_edge(&self, edge: Piece, names: Option<&BTreeSet<String>>) -> Option<Diagnostic> {
        let loaded = &self.policies[edge.policy];
        let is_stock = loaded.is_built_in() && names.into_iter().flatten().all(|name| loaded.is_stock(name));
        if is_stock || self.reports.iter().any(|(_, report)| report.edges.contains(&edge)) {
            return None;
        }
        let warning = Diagnostic::warning(format!("{} fits no call", describe_edge(&self.planner.policies, edge)));
        if names.is_none() || self.reports.iter().any(|(_, report)| report.named_edges.contains(&edge)) {
            return Some(self.at_edge(edge, warning.remedy("--explain says why each call was pruned")));
        }
        let words = self.program.sources().par_iter().map(|it| names::called_words(&it.text).collect::<HashSet<_>>());
        let words = words.reduce(HashSet::new, |some, others| some.into_iter().chain(others).collect());
        let remedies = names.into_iter().flatten().map(|name| {
            let bare = name.trim_end_matches("()").rsplit('.').next().unwrap_or(name);
            match nearest(bare, words.iter().copied().filter(|word| word != name), |word| word) {
                Some(nearest) => format!("no call is named \"{name}\"; the nearest name is \"{nearest}\""),
                None => format!("no call is named \"{name}\""),
            }
        });
        Some(self.at_edge(edge, warning.remedy(remedies.take(5).collect::<Vec<_>>().join("\n"))))
    }

    fn unfitted_node(&self, node: Piece) -> Option<Diagnostic> {
        let loaded = &self.policies[node.policy];
        let warning = Diagnostic::warning(format!("{} fits no object", describe_node(&self.planner.policies, node)));
        let remedy = "no wrapped class can match it; a class shows its own state only if it has a static initialiser, or when a field is assigned";
        let is_fitted = self.reports.iter().any(|(_, report)| report.nodes.contains(&node));
        (!is_fitted).then(|| loaded.locate(warning.remedy(remedy), loaded.policy.nodes[node.index].span.clone()))
    }

    /// A misspelt class may leave its checks in place and still never match.
    fn unknown_classes(&self) -> Vec<Diagnostic> {
        let mut unknown = Vec::new();
        for loaded in self.policies {
            let compared = loaded.policy.nodes.iter().flat_map(|it| it.domain.walk().chain(it.requirement.walk()));
            let may_exist = |name: &str| {
                loaded.is_stock(name)
                    || name.starts_with('[')
                    || object::is_numbered(name)
                    || self.program.class_named(name).is_some()
            };
            unknown.extend(compared.flat_map(class_names).filter(|it| !may_exist(it.0)).map(|it| (loaded, it)));
        }
        let classes = if unknown.is_empty() { Vec::new() } else { self.program.class_names() };
        let warnings = unknown.into_iter().map(|(loaded, (name, span))| {
            let simple = |name: &'_ str| name.rsplit(['.', '$']).next().unwrap_or_default().to_owned();
            let own = |it: &&str| self.program.class_named(it).is_some_and(|it| self.program.class(it).in_sources);
            let namesakes: Vec<&str> =
                classes.iter().map(String::as_str).filter(|it| simple(it) == simple(name)).collect();
            let namesake = namesakes.iter().copied().find(own).or(nearest(name, namesakes.iter().copied(), |it| it));
            let all = || classes.iter().map(String::as_str);
            let nearest = namesake.or(namesakes.first().copied()).or_else(|| match name.contains('.') {
                true => nearest(name, all(), |it| it),
                false => nearest(name, all(), |it| it.rsplit('.').next().unwrap_or(it)),
            });
            let remedy = match nearest {
                Some(nearest) => format!("the nearest class is \"{nearest}\"; names are those of `Class.getName`"),
                None => "names are those of `Class.getName`; add other code with --classpath".to_owned(),
            };
            loaded.locate(Diagnostic::warning(format!("no class is named \"{name}\"")).remedy(remedy), span)
        });
        warnings.collect()
    }

    fn unseen_call(&self, edge: Piece, name: &str) -> Option<Diagnostic> {
        let unboxes = Primitive::all().iter().any(|it| name.strip_suffix("Value") == Some(it.keyword()));
        let what = match name {
            "iterator" | "hasNext" | "next" => "a for-each loop",
            "toString" => "string concatenation",
            "valueOf" => "boxing",
            _ if unboxes => "unboxing",
            _ => self.reports.iter().flat_map(|(_, report)| &report.unseen).find(|it| it.1 == name)?.0,
        };
        let warning = Diagnostic::warning(format!("the calls of `{name}` that javac adds for {what} are not checked"));
        let remedy = match what {
            BARE_SUPER => "to cover subclasses, test the `classes` of the target instead of the name",
            _ => "only calls that are written in the source are events",
        };
        Some(self.at_edge(edge, warning.remedy(remedy)))
    }

    fn notes(&self) -> Vec<Diagnostic> {
        let mut groups: BTreeMap<(Piece, &NoteKind), Vec<(&SourceFile, &Note)>> = BTreeMap::new();
        for (source, report) in self.reports {
            let is_intended = |note: &&Note| matches!(&note.kind, NoteKind::Missing(it) if self.policies[note.edge.policy].is_stock(&it.to_string()));
            report
                .notes
                .iter()
                .filter(|note| !is_intended(note))
                .for_each(|note| groups.entry((note.edge, &note.kind)).or_default().push((source, note)));
        }
        let diagnostics = groups.into_iter().map(|((edge, kind), sites)| {
            let (source, first) = sites[0];
            let described = describe_edge(&self.planner.policies, edge);
            let calls = if sites.len() == 1 { "this call".to_owned() } else { format!("this call and {} more", sites.len() - 1) };
            let diagnostic = match kind {
                NoteKind::Missing(attribute) => {
                    Diagnostic::warning(format!("{described} skips {calls}, only because there is no `{attribute}`"))
                        .remedy(format!("it calls {}; --explain lists every such call", first.callee))
                }
                NoteKind::Nameless(attribute) => {
                    let message = format!("{described} needs `{attribute}`, but parameter names are not known for {calls}");
                    // An edge that names the method is about this very call. Another would meet all of the JDK.
                    let is_aimed = self.planner.prunes && self.planner.edges.iter().any(|it| it.0 == edge && it.1.is_some());
                    let remedy = format!(
                        "name the argument of {} by its position, as `arg1`, or supply sources or a class compiled with -g or -parameters",
                        first.callee
                    );
                    if is_aimed { Diagnostic::error(message) } else { Diagnostic::warning(message) }.remedy(remedy)
                }
            };
            source.locate(diagnostic, first.span.clone())
        });
        diagnostics.collect()
    }
}

const BARE_SUPER: &str = "a subclass's bare `super()`";

impl Planner<'_> {
    /// The constructors that an edge names, and that this file calls without writing the call.
    pub(super) fn unseen_constructors(&self, tree: &Tree) -> Vec<(&'static str, String)> {
        let has_bare_super = |class: Node| {
            let members = class.field(Field::Body).into_iter().flat_map(Node::children);
            let mut constructors = members.filter(|it| it.kind() == Kind::ConstructorDeclaration).peekable();
            constructors.peek().is_none()
                || constructors
                    .any(|it| it.constructor_call().is_none_or(|call| call.call_arguments().next().is_none()))
        };
        let unseen = tree.root().descendants().filter_map(|node| match node.kind() {
            Kind::EnumDeclaration => Some(("an enum's constants", node.field(Field::Name)?)),
            Kind::Superclass if has_bare_super(node.parent()?) => Some((BARE_SUPER, node.simple_type_name()?)),
            _ => None,
        });
        let is_named = |name: &str| self.edges.iter().any(|it| it.1.as_ref().is_some_and(|names| names.contains(name)));
        unseen.filter(|it| is_named(it.1.text())).map(|(what, name)| (what, name.text().to_owned())).collect()
    }
}

/// The names that a comparison takes for those of classes.
fn class_names(comparison: &Expr) -> Vec<(&str, Span)> {
    let ExprKind::Binary(operator, left, right) = &comparison.kind else { return Vec::new() };
    let is_class = |it: &Expr| matches!(it.kind, ExprKind::Attribute(Attribute::Class | Attribute::Classes));
    let takes_whole_names = !matches!(operator, BinaryOp::Union | BinaryOp::StartsWith | BinaryOp::EndsWith);
    let other = if is_class(left) { right } else { left };
    let values = match &other.kind {
        _ if !(is_class(left) || is_class(right)) || !takes_whole_names => &[],
        ExprKind::Literal(Value::Set(set)) => set.members(),
        ExprKind::Literal(value) => std::slice::from_ref(value),
        _ => &[],
    };
    values.iter().filter_map(text_of).map(|name| (name, other.span.clone())).collect()
}

fn nearest<'n>(name: &str, names: impl Iterator<Item = &'n str>, part: fn(&str) -> &str) -> Option<&'n str> {
    let name = name.to_lowercase();
    let likeness = |other: &str| strsim::normalized_damerau_levenshtein(&name, &part(other).to_lowercase());
    let similar_length = names.filter(|other| part(other).len().abs_diff(name.len()) <= 2 + name.len() / 2);
    let scored = similar_length.map(|other| (likeness(other), other)).filter(|it| it.0 >= LEAST_LIKENESS);
    scored.max_by(|one, other| one.0.total_cmp(&other.0).then(other.1.cmp(one.1))).map(|it| it.1)
}

fn generated_code(source: &SourceFile) -> Option<Diagnostic> {
    let start = source.text.find("import lombok.").or_else(|| source.text.find("@lombok."))?;
    let warning = Diagnostic::warning("Lombok generates code that `wrap` cannot see, and calls in it are not checked");
    let remedy = "run delombok first, and wrap its output";
    Some(source.locate(warning, start..start + source.text[start..].find('\n').unwrap_or(1)).remedy(remedy))
}
