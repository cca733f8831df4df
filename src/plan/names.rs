//! The first and cheapest pruning: by the name of a call, and by the names in a file's text.

use std::collections::BTreeSet;

use aho_corasick::AhoCorasick;
use lasco_policy::{Attribute, BinaryOp, Expr, ExprKind, Value};

use super::estimate::text_of;
use crate::java::syntax::{Field, Kind, Node};

/// The only values of `name` for which a domain can hold, if it allows only some.
pub fn allowed_names(domain: &Expr) -> Option<BTreeSet<String>> {
    let is_name = |expr: &Expr| expr.kind == ExprKind::Attribute(Attribute::Name);
    let texts = |values: &[Value]| values.iter().filter_map(text_of).map(str::to_owned).collect();
    match &domain.kind {
        ExprKind::And(operands) => operands.iter().filter_map(allowed_names).reduce(|some, others| &some & &others),
        ExprKind::Or(operands) => operands.iter().try_fold(BTreeSet::new(), |all, it| Some(&all | &allowed_names(it)?)),
        ExprKind::Binary(operator, left, right) => match (operator, &left.kind, &right.kind) {
            (BinaryOp::Equal, _, ExprKind::Literal(value)) if is_name(left) => Some(texts(std::slice::from_ref(value))),
            (BinaryOp::Equal, ExprKind::Literal(value), _) if is_name(right) => {
                Some(texts(std::slice::from_ref(value)))
            }
            (BinaryOp::In, _, ExprKind::Literal(Value::Set(set))) if is_name(left) => Some(texts(set.members())),
            _ => None,
        },
        _ => None,
    }
}

/// Finds the words that a file must hold for a call in it to have one of some names.
pub struct WordFilter(Option<AhoCorasick>);

impl WordFilter {
    pub const ANY: Self = Self(None);

    pub fn new(names: &BTreeSet<String>) -> Self {
        // A resource is closed without a word of it.
        let words = names.iter().map(String::as_str).chain(names.contains("close").then_some("try"));
        Self(AhoCorasick::new(words.filter(|word| !word.is_empty())).ok())
    }

    pub fn may_match(&self, text: &str) -> bool {
        let Some(words) = &self.0 else { return true };
        // A digit may end a number before the word, so only letters join it on that side.
        words.find_overlapping_iter(text).any(|found| {
            !text[..found.start()].ends_with(|c: char| c.is_ascii_alphabetic())
                && !text[found.end()..].starts_with(|c: char| c.is_ascii_alphanumeric())
        })
    }
}

/// The `name` of the event that this node causes, and the token to point at, if it is a call.
pub fn event_name(node: Node<'_>) -> Option<(&str, Node<'_>)> {
    match node.kind() {
        Kind::MethodInvocation => node.field(Field::Name).map(|name| (name.text(), name)),
        Kind::ObjectCreationExpression => Some((class_named_by(node)?.simple_type_name()?.text(), node.token("new")?)),
        Kind::ExplicitConstructorInvocation => {
            node.call_arguments().next()?;
            let name = class_named_by(node).and_then(Node::simple_type_name).map_or("Object", Node::text);
            Some((name, node.field(Field::Constructor)?))
        }
        Kind::MethodReference => {
            let last = node.parts().last()?;
            let name = if last.text() == "new" { class_named_by(node)?.simple_type_name()? } else { last };
            Some((name.text(), last))
        }
        Kind::Resource => Some(("close", node.field(Field::Name).unwrap_or(node))),
        _ => None,
    }
}

/// The type, or the class's name, that a constructor call or a static call is written with.
pub fn class_named_by(call: Node<'_>) -> Option<Node<'_>> {
    match call.kind() {
        Kind::ObjectCreationExpression => call.field(Field::Type),
        Kind::ExplicitConstructorInvocation => {
            let class = call.ancestors().find(|it| it.is_class_body())?.parent()?;
            match call.field(Field::Constructor)?.kind() {
                Kind::This => class.field(Field::Name),
                _ => class.field(Field::Superclass)?.children().last(),
            }
        }
        _ => call.call_qualifier(),
    }
}

/// The words in a text that look like the names of calls, for finding the one nearest to a misspelt name.
pub fn called_words(text: &str) -> impl Iterator<Item = &str> {
    let is_letter = |c: char| c.is_alphanumeric() || c == '_' || c == '$';
    let before_brackets = text.match_indices(['(', '<']).map(move |(at, _)| {
        let before = text[..at].trim_end();
        &before[before.trim_end_matches(is_letter).len()..]
    });
    let after_colons = text.match_indices("::").map(move |(at, _)| {
        let after = &text[at + 2..];
        &after[..after.len() - after.trim_start_matches(is_letter).len()]
    });
    before_brackets.chain(after_colons).filter(|word| !word.is_empty())
}
