//! Long chains of calls that are checked in place.
//!
//! Each such check goes around the receiver, so the checks of a chain nest, and javac runs out of stack on about a
//! hundred. A deep chain is therefore cut into links that stand side by side and hand their result to the next:
//! `resume(pass(a.f().g()) & pass(held().h().i())).j()`. The links keep their order, so no token changes lines.

use super::Rewriter;
use super::companion::Helper;
use super::edits::{Code, Layer, code};
use crate::diagnostic::Diagnostic;
use crate::java::syntax::{Field, Kind, Node};

/// How many checks nest before the chain is cut, at the next receiver whose type can be written.
const DEEPEST_NEST: usize = 16;
const WARN_OF_NEST: usize = 64;

/// The part of a chain up to some receiver.
#[derive(Default)]
pub struct Chain {
    /// The checks that nest since the last cut.
    depth: usize,
    last_cut: Option<Cut>,
}

struct Cut {
    /// Joins the links, until a later cut takes that over.
    layer: Layer,
    /// The calls of `pass`, up to this cut.
    links: Vec<Code>,
    ty: String,
}

impl<'a> Rewriter<'a> {
    /// To be called before a check goes around this receiver.
    pub(super) fn nest_receiver(&mut self, receiver: Node<'a>) {
        let mut chain = self.chain_below(receiver).unwrap_or_default();
        if let Some(ty) = (chain.depth >= DEEPEST_NEST).then(|| self.spell_type_of(receiver)).flatten() {
            chain = Chain { depth: 0, last_cut: Some(self.cut(receiver, ty, chain.last_cut)) };
        }
        chain.depth += 1;
        if chain.depth == WARN_OF_NEST {
            let warning = Diagnostic::warning("the checks in this chain of calls nest deeply");
            let remedy = "if javac runs out of stack, split the chain or give javac -J-Xss64m";
            self.diagnostics.push(
                self.source.locate(warning, receiver.field(Field::Name).unwrap_or(receiver).range()).remedy(remedy),
            );
        }
        self.chains.insert(receiver, chain);
    }

    /// Follows what the receiver evaluates first, down to the nearest receiver that has a check around it.
    fn chain_below(&mut self, receiver: Node<'a>) -> Option<Chain> {
        let first_part = |node: &Node<'a>| match node.kind() {
            Kind::MethodInvocation | Kind::FieldAccess => node.call_qualifier(),
            Kind::ParenthesizedExpression | Kind::ArrayAccess => node.children().next(),
            Kind::CastExpression => node.field(Field::Value),
            _ => None,
        };
        let parts = std::iter::successors(Some(receiver), first_part);
        parts.take_while(|part| !self.temporaries.contains_key(part)).find_map(|part| self.chains.remove(&part))
    }

    fn cut(&mut self, receiver: Node<'a>, ty: String, earlier: Option<Cut>) -> Cut {
        let mut links = Vec::new();
        if let Some(earlier) = earlier {
            let held = self.typed_helper(Helper::Held, &earlier.ty);
            self.edits.replace(earlier.layer, code![held, "()"]);
            links = earlier.links;
        }
        links.push(code![self.helper(Helper::Pass), "(", self.edits.so_far(receiver), ")"]);
        let resume = self.typed_helper(Helper::Resume, &ty);
        let layer = self.edits.add_layer(receiver, code![resume, "(", Code::joined(links.clone(), " & "), ")"]);
        Cut { layer, links, ty }
    }
}
