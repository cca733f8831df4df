//! Calls that a policy names and no check can see, because they are not written in the sources.

use super::Advisor;
use crate::diagnostic::Diagnostic;
use crate::java::Primitive;
use crate::java::source::SourceFile;
use crate::java::syntax::{Field, Kind, Node, Tree};
use crate::plan::{Piece, Planner};

impl Advisor<'_> {
    pub(super) fn unseen_call(&self, edge: Piece, name: &str) -> Option<Diagnostic> {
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
}

const BARE_SUPER: &str = "a subclass's bare `super()`";

impl Planner<'_> {
    /// The constructors that an edge names, and that this file calls without writing the call.
    pub(in crate::plan) fn unseen_constructors(&self, tree: &Tree) -> Vec<(&'static str, String)> {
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

pub fn generated_code(source: &SourceFile) -> Option<Diagnostic> {
    let start = source.text.find("import lombok.").or_else(|| source.text.find("@lombok."))?;
    let warning = Diagnostic::warning("Lombok generates code that `wrap` cannot see, and calls in it are not checked");
    let remedy = "run delombok first, and wrap its output";
    Some(source.locate(warning, start..start + source.text[start..].find('\n').unwrap_or(1)).remedy(remedy))
}
