//! Whether a statement can complete normally (JLS 14.22), which scopes pattern bindings and shapes lambdas.

use std::cell::OnceCell;

use hashbrown::{HashMap, HashSet};

use super::Attributor;
use crate::java::classes::Scope;
use crate::java::constants::{Formula, Value};
use crate::java::syntax::{Field, Kind, Node};

pub(super) struct Flow<'a> {
    root: Node<'a>,
    /// The target of each `break` and `continue`, with the kind of the jump.
    jumps: OnceCell<HashSet<(Kind, usize)>>,
    completes: HashMap<usize, bool>,
}

fn is_loop(node: Node) -> bool {
    matches!(node.kind(), Kind::WhileStatement | Kind::DoStatement | Kind::ForStatement | Kind::EnhancedForStatement)
}

fn jump_target(jump: Node) -> Option<Node> {
    let is_break = jump.kind() == Kind::BreakStatement;
    let Some(label) = jump.children().next() else {
        return jump.ancestors().find(|&it| is_loop(it) || (is_break && it.kind() == Kind::SwitchExpression));
    };
    let has_label = |it: &Node| {
        it.kind() == Kind::LabeledStatement && it.children().next().is_some_and(|own| own.text() == label.text())
    };
    let labeled = jump.ancestors().find(has_label);
    if is_break { labeled } else { std::iter::successors(labeled, |it| it.parts().last()).find(|&it| is_loop(it)) }
}

impl<'a> Flow<'a> {
    pub fn new(root: Node<'a>) -> Self {
        Self { root, jumps: OnceCell::new(), completes: HashMap::new() }
    }

    fn is_target(&self, kind: Kind, node: Node) -> bool {
        let jumps = self.jumps.get_or_init(|| {
            let jumps = self
                .root
                .descendants()
                .filter(|it| matches!(it.kind(), Kind::BreakStatement | Kind::ContinueStatement));
            jumps.filter_map(|jump| Some((jump.kind(), jump_target(jump)?.index()))).collect()
        });
        jumps.contains(&(kind, node.index()))
    }

    pub fn is_left_by_break(&self, node: Node) -> bool {
        self.is_target(Kind::BreakStatement, node)
    }
}

impl<'a> Attributor<'a> {
    /// `scope` gives the constants for a statement that has not been attributed yet.
    pub(super) fn completes(&mut self, node: Node<'a>, scope: &Scope) -> bool {
        if let Some(&known) = self.flow.completes.get(&node.index()) {
            return known;
        }
        let mut part = |part: Option<Node<'a>>| part.is_none_or(|part| self.completes(part, scope));
        let completes = match node.kind() {
            Kind::ReturnStatement | Kind::ThrowStatement | Kind::YieldStatement => false,
            Kind::BreakStatement | Kind::ContinueStatement => false,
            Kind::Block | Kind::SynchronizedStatement | Kind::FinallyClause | Kind::CatchClause => {
                part(node.children().last())
            }
            Kind::LabeledStatement => part(node.parts().last()) || self.flow.is_left_by_break(node),
            Kind::IfStatement => part(node.field(Field::Consequence)) || part(node.field(Field::Alternative)),
            Kind::TryStatement | Kind::TryWithResourcesStatement => {
                let catches = node.children().filter(|clause| clause.kind() == Kind::CatchClause);
                node.field(Field::Body).into_iter().chain(catches).any(|it| part(Some(it)))
                    && part(node.child_of_kind(Kind::FinallyClause))
            }
            Kind::DoStatement | Kind::WhileStatement | Kind::ForStatement => {
                let is_tested = node.kind() != Kind::DoStatement
                    || part(node.field(Field::Body))
                    || self.flow.is_target(Kind::ContinueStatement, node);
                let is_endless = node.field(Field::Condition).is_none_or(|it| self.is_constantly_true(it, scope));
                (is_tested && !is_endless) || self.flow.is_left_by_break(node)
            }
            Kind::SwitchExpression => self.switch_completes(node, scope),
            Kind::ExpressionStatement => part(node.child_of_kind(Kind::SwitchExpression)),
            _ => true,
        };
        self.flow.completes.insert(node.index(), completes);
        completes
    }

    fn is_constantly_true(&self, condition: Node, scope: &Scope) -> bool {
        let value = match self.records.get(condition) {
            Some(record) => record.value.clone(),
            None => Formula::of(condition).and_then(|formula| formula.evaluate(self.classes, scope)),
        };
        matches!(value, Some(Value::Boolean(true)))
    }

    fn switch_completes(&mut self, node: Node<'a>, scope: &Scope) -> bool {
        let cases = node.field(Field::Body).into_iter().flat_map(Node::children);
        let mut labels = cases.clone().flat_map(Node::children).filter(|part| part.kind() == Kind::SwitchLabel);
        let exhausts =
            |part: Node| part.text() == "default" || matches!(part.kind(), Kind::Pattern | Kind::NullLiteral);
        let selector = node.field(Field::Condition).and_then(|it| self.records.get(it)).and_then(|it| it.ty.class());
        let is_exhaustive = labels.any(|label| label.parts().any(exhausts))
            || selector.is_some_and(|class| self.classes[class].is_interface());
        let ends = cases.clone().filter(|case| case.kind() == Kind::SwitchRule).chain(cases.last());
        !is_exhaustive
            || self.flow.is_left_by_break(node)
            || ends.filter_map(|case| case.children().last()).any(|last| self.completes(last, scope))
    }
}
