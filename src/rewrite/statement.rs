//! The statements before which checks can go.

use super::Rewriter;
use crate::java::Sort;
use crate::java::syntax::{Field, Kind, Node};

pub struct Statement<'a> {
    /// What the promoted statements go before: the statement with its labels, or a lambda's body.
    pub anchor: Node<'a>,
    /// The expression that the statement evaluates first, and once.
    pub expression: Node<'a>,
    pub ending: Ending,
    /// More statements can stand beside it without braces.
    pub is_in_list: bool,
    /// It may bring variables into scope, which braces would hide.
    pub declares: bool,
    pub allows_temporaries: bool,
}

/// What follows the expression.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    FallsThrough,
    Leaves,
    /// A body, which may run for long and which no temporary should keep an object alive through.
    Body,
}

impl<'a> Rewriter<'a> {
    pub(super) fn statement(&self, node: Node<'a>) -> Option<Statement<'a>> {
        let parent = node.parent()?;
        let first = || node.children().next();
        let (expression, ending) = match node.kind() {
            _ if parent.kind() == Kind::LambdaExpression => (self.void_body(parent, node)?, Ending::Leaves),
            Kind::ExpressionStatement => {
                (first().filter(|it| it.is_discarded() && it.kind() != Kind::SwitchExpression)?, Ending::FallsThrough)
            }
            Kind::LocalVariableDeclaration if !matches!(parent.kind(), Kind::ForStatement | Kind::Program) => {
                (node.field(Field::Declarator)?.field(Field::Value)?, Ending::FallsThrough)
            }
            Kind::ReturnStatement | Kind::ThrowStatement | Kind::YieldStatement => (first()?, Ending::Leaves),
            // Braces would turn a chain of `else if` into a nest.
            Kind::IfStatement if node.role() != Field::Alternative => (first()?, Ending::Body),
            Kind::SwitchExpression if node.is_switch_statement() && parent.kind() != Kind::ExpressionStatement => {
                (first()?, Ending::Body)
            }
            Kind::SynchronizedStatement => (first()?, Ending::Body),
            Kind::EnhancedForStatement => (node.field(Field::Value)?, Ending::Body),
            _ => return None,
        };
        let anchor = node.ancestors().take_while(|it| it.kind() == Kind::LabeledStatement).last().unwrap_or(node);
        let list_kinds = [Kind::Block, Kind::ConstructorBody, Kind::SwitchBlockStatementGroup];
        let is_declaration = node.kind() == Kind::LocalVariableDeclaration;
        if is_declaration && mentions_own_name(node, expression) {
            return None;
        }
        Some(Statement {
            anchor,
            expression,
            ending,
            is_in_list: anchor.parent().is_some_and(|it| list_kinds.contains(&it.kind())),
            declares: is_declaration || node.kind() == Kind::IfStatement,
            // Moved code would leave the reach of `@SuppressWarnings`.
            allows_temporaries: !node.child_of_kind(Kind::Modifiers).is_some_and(|it| it.text().contains('@')),
        })
    }

    /// An expression body whose value nothing uses, so that it can become a block.
    fn void_body(&self, lambda: Node<'a>, part: Node<'a>) -> Option<Node<'a>> {
        let is_void = match self.analysis.function(lambda) {
            Some(function) => function.returns_void,
            None => {
                let call = (part.kind() == Kind::MethodInvocation).then(|| self.analysis.call(part));
                let all_void = call.is_some_and(|it| it.complete && it.callees.iter().all(|it| it.returns_void));
                all_void || self.sort_of(part) == Some(Sort::Void)
            }
        };
        // As a statement, `invokeExact` would ask for a handle that returns nothing.
        let can_be_statement = is_void && !self.is_signature_polymorphic(part);
        (part.role() == Field::Body && part.kind() != Kind::Block && can_be_statement).then_some(part)
    }
}

/// A variable is in scope in its own initialiser, and not before the statement.
fn mentions_own_name(declaration: Node, initialiser: Node) -> bool {
    let name = declaration.field(Field::Declarator).and_then(|it| it.field(Field::Name)).map(Node::text);
    initialiser.descendants().any(|it| {
        matches!(it.kind(), Kind::Identifier | Kind::TypeIdentifier)
            && !matches!(it.role(), Field::Name | Field::Field)
            && Some(it.text()) == name
    })
}
