//! Keeps checks from earning javac's `this-escape` warning (JDK 21 and later).
//!
//! A check may be handed `this` while a subclass's constructor has yet to run, and javac cannot see that it only reads.

use super::Rewriter;
use super::edits::{Code, code};
use crate::java::syntax::{Field, Kind, Node};
use crate::plan::End;

const KEY: &str = "\"this-escape\"";

impl<'a> Rewriter<'a> {
    pub(super) fn allow_this_escape(&mut self, top_level: Node<'a>) -> Option<()> {
        let is_extendable = |it: &Node| {
            it.kind() == Kind::ClassDeclaration
                && !it.has_modifier("final")
                && (it.has_modifier("public")
                    || it.has_modifier("protected")
                    || it.parent().is_some_and(is_interface_body))
        };
        if !top_level.has_modifier("public") || !top_level.descendants().any(|it| is_extendable(&it)) {
            return None;
        }
        let members = top_level.descendants().filter(|it| it.is_code_member() && !it.is_static_member());
        let mut early = members.filter(|it| it.kind() != Kind::MethodDeclaration).flat_map(Node::descendants);
        let mut calls_methods = false;
        let escapes_directly = early.any(|node| {
            calls_methods |=
                matches!(node.kind(), Kind::MethodInvocation | Kind::MethodReference | Kind::ObjectCreationExpression)
                    && node.call_qualifier().is_none_or(|it| it.kind() == Kind::This);
            self.passes_this(node)
        });
        let is_constructed = || self.constructions.keys().any(|&body| top_level.contains(body));
        if !(escapes_directly
            || is_constructed()
            || (calls_methods && top_level.descendants().any(|it| self.passes_this(it))))
        {
            return None;
        }
        let modifiers = top_level.child_of_kind(Kind::Modifiers)?;
        let names_it = |it: &Node| it.field(Field::Name).is_some_and(|name| name.text().ends_with("SuppressWarnings"));
        let Some(existing) = modifiers.children().find(names_it) else {
            self.edits.before(modifiers, format!("@java.lang.SuppressWarnings({KEY}) "));
            return Some(());
        };
        let value = existing.field(Field::Arguments)?.children().next()?;
        let value = value.field(Field::Value).filter(|_| value.kind() == Kind::ElementValuePair).unwrap_or(value);
        match value.token("{") {
            Some(brace) => self.edits.after(brace, format!("{KEY}, ")),
            None => self.edits.wrap(value, code![format!("{{{KEY}, "), Code::inner(), "}"]),
        }
        Some(())
    }

    fn passes_this(&self, node: Node<'a>) -> bool {
        let is_this = |end: &End| !matches!(end, End::Class(_) | End::Receiver);
        let mut operands = node.call_qualifier().into_iter().chain(node.call_arguments());
        self.holds_work(node)
            && (self.assignments.contains_key(&node)
                || self.calls.get(&node).is_some_and(|site| {
                    is_this(&site.source)
                        || is_this(&site.target)
                        || operands.any(|it| it.tokens().any(|it| it.kind() == Kind::This))
                }))
    }
}

fn is_interface_body(node: Node) -> bool {
    node.kind() == Kind::InterfaceBody
}
