//! The operands of a call, and what may be done with each without changing the program.

use super::Rewriter;
use super::check::Variable;
use super::companion::VARARGS;
use super::edits::{Code, code};
use super::passage::first_function;
use crate::java::syntax::{Field, Kind, Node};
use crate::java::{Names, Primitive, Receiver, Sort, Type};
use crate::plan::{CallSite, End};

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Receiver,
    /// The `outer` of `outer.new Inner()` or `outer.super()`.
    Outer,
    Argument(usize),
}

#[derive(Clone)]
pub enum Nature<'a> {
    /// Evaluating it has no effect, and this code gives the same value before, or in the course of, the call.
    Stable(Code),
    /// A lambda or a method reference whose evaluation has no effect.
    Inert,
    /// It cannot be passed on or moved, and at most reads a variable or fails on null.
    Fixed,
    /// A function whose only effects are in this node: the qualifier of a reference, or the condition that chooses one.
    Bound(Node<'a>),
    Effectful,
}

#[derive(Clone)]
pub struct Operand<'a> {
    pub node: Node<'a>,
    pub role: Role,
}

impl Nature<'_> {
    pub fn has_effect(&self) -> bool {
        matches!(self, Self::Effectful | Self::Bound(_))
    }
}

impl Operand<'_> {
    /// The variable that the check knows this operand by, if it needs it.
    pub fn variable(&self, site: &CallSite) -> Option<Variable> {
        match self.role {
            Role::Receiver if site.target == End::Receiver => Some(Variable::target()),
            Role::Argument(index) if site.reads(index) => Some(Variable::argument(site, index)),
            _ => None,
        }
    }
}

impl<'a> Rewriter<'a> {
    /// In the order of evaluation.
    pub(super) fn operands(&self, call: Node<'a>) -> Vec<Operand<'a>> {
        let qualifier = call.call_qualifier().and_then(|node| match call.kind() {
            Kind::MethodInvocation => matches!(self.analysis.call(call).receiver, Receiver::Value | Receiver::Unclear)
                .then_some(Operand { node, role: Role::Receiver }),
            _ => Some(Operand { node, role: Role::Outer }),
        });
        let arguments = call.call_arguments().enumerate();
        qualifier.into_iter().chain(arguments.map(|(at, node)| Operand { node, role: Role::Argument(at) })).collect()
    }

    /// What `operand` of `call` is, while `span` is being evaluated.
    pub(super) fn operand_nature(&self, call: Node<'a>, operand: &Operand<'a>, span: Node<'a>) -> Nature<'a> {
        match operand.role {
            Role::Receiver if self.analysis.call(call).receiver == Receiver::Unclear => Nature::Fixed,
            Role::Argument(index) if self.is_unboxed(call, index, operand.node) => Nature::Effectful,
            _ => self.nature(operand.node, span),
        }
    }

    /// Unboxing fails on null, so it is an effect.
    fn is_unboxed(&self, call: Node, index: usize, argument: Node) -> bool {
        !self.temporaries.contains_key(&argument)
            && !matches!(self.sort_of(argument), Some(Sort::Primitive(_)))
            && self.formal(call, index).is_some_and(|ty| matches!(self.analysis.sort(ty), Sort::Primitive(_)))
    }

    /// The type that an argument must keep, because with its parameter's wider one it would fit another overload.
    pub(super) fn narrower_argument(&self, call: Node, operand: &Operand) -> Option<Primitive> {
        let Role::Argument(index) = operand.role else { return None };
        let Sort::Primitive(wanted) = self.analysis.sort(self.formal(call, index)?) else { return None };
        let own = match self.analysis.expression(operand.node).ty.as_ref()? {
            Type::Primitive(own) => *own,
            boxed => self.unboxed(boxed)?,
        };
        (self.analysis.call(call).has_rival && own != wanted).then_some(own)
    }

    /// Whether the value is a result of an argument that would fit another overload if it were no function.
    pub(super) fn must_stay_function(&self, value: Node) -> bool {
        let stops =
            |it: &Node| it.is_code_member() || matches!(it.kind(), Kind::LambdaExpression | Kind::CastExpression);
        let list = value.ancestors().take_while(|it| !stops(it)).find(|it| it.kind() == Kind::ArgumentList);
        list.and_then(Node::parent).is_some_and(|call| self.analysis.call(call).has_rival)
    }

    pub(super) fn formal(&self, call: Node, index: usize) -> Option<&'a Type> {
        self.analysis.call(call).decided()?.parameter_for(index)
    }

    pub(super) fn nature(&self, expression: Node<'a>, span: Node<'a>) -> Nature<'a> {
        if let Some(name) = self.temporaries.get(&expression) {
            return Nature::Stable(name.as_str().into());
        }
        let bare = expression.unparenthesized();
        let facts = self.analysis.expression(bare);
        let is_stable = match bare.kind() {
            Kind::LambdaExpression => return Nature::Inert,
            Kind::MethodReference => return self.reference_nature(bare, span),
            Kind::TernaryExpression
                if bare.is_function() && (self.must_stay_function(bare) || !self.has_written_type(bare)) =>
            {
                return self.choice_nature(bare, span);
            }
            Kind::This | Kind::NullLiteral => true,
            // A copy would earn the warning for a deprecated or internal class once more.
            Kind::ClassLiteral => {
                let named = facts.ty.iter().flat_map(|ty| self.analysis.type_arguments(ty));
                named
                    .filter_map(|ty| self.analysis.erasure(&ty))
                    .all(|it| self.analysis.spell_class(it, bare).is_some())
            }
            Kind::Identifier | Kind::TypeIdentifier if facts.names == Names::Local => !self.is_assigned(bare, span),
            Kind::FieldAccess if bare.parts().last().is_some_and(|last| last.kind() == Kind::This) => true,
            _ => facts.constant.is_some() && !self.holds_work(bare) && !bare.text().contains('\n'),
        };
        match is_stable {
            true if self.is_safe_varargs(bare) => {
                Nature::Stable(code![format!("{}.{VARARGS}(", self.companions[0].name), Code::copy(bare), ")"])
            }
            true => Nature::Stable(Code::copy(bare)),
            false => Nature::Effectful,
        }
    }

    /// javac warns when that parameter is converted to another type.
    pub(super) fn is_safe_varargs(&self, value: Node) -> bool {
        let holds_objects = |ty: &Type| matches!(ty, Type::Array(element) if !matches!(**element, Type::Primitive(_)));
        self.safe_varargs == Some(value.unparenthesized().text())
            && self.analysis.expression(value).ty.as_ref().is_some_and(holds_objects)
    }

    fn reference_nature(&self, reference: Node<'a>, span: Node<'a>) -> Nature<'a> {
        match (self.analysis.call(reference).receiver, reference.call_qualifier()) {
            (Receiver::Value, Some(qualifier)) if qualifier.kind() != Kind::This => {
                match self.nature(qualifier, span) {
                    Nature::Stable(_) => Nature::Fixed,
                    _ => Nature::Bound(qualifier),
                }
            }
            (Receiver::Unclear, _) => Nature::Fixed,
            _ => Nature::Inert,
        }
    }

    fn has_written_type(&self, choice: Node<'a>) -> bool {
        first_function(choice).is_some_and(|function| self.spell_type_of(function).is_some())
    }

    fn choice_nature(&self, choice: Node<'a>, span: Node<'a>) -> Nature<'a> {
        let is_quiet = |branch: Node<'a>| match self.nature(branch, span) {
            Nature::Inert | Nature::Fixed => true,
            Nature::Bound(condition) => branch.is_choice() && self.only_reads(condition),
            _ => false,
        };
        let binds = |condition: &Node| condition.descendants().any(|it| it.kind() == Kind::InstanceofExpression);
        let condition = choice.children().next().filter(|it| !binds(it) && choice.children().skip(1).all(is_quiet));
        condition.map_or(Nature::Effectful, Nature::Bound)
    }

    /// Whether an expression only compares variables and literals, so that a check may run before it.
    fn only_reads(&self, expression: Node<'a>) -> bool {
        expression.descendants().all(|part| match part.kind() {
            Kind::BinaryExpression => {
                part.field(Field::Operator).is_some_and(|it| !matches!(it.text(), "+" | "/" | "%"))
            }
            Kind::FieldAccess | Kind::ParenthesizedExpression | Kind::UnaryExpression => true,
            _ => part.children().next().is_none() || self.analysis.expression(part).constant.is_some(),
        })
    }

    /// Whether a lambda may name it: `this`, or a variable that surely is effectively final.
    pub(super) fn can_be_captured(&self, value: Node) -> bool {
        let is_local = self.analysis.expression(value).names == Names::Local;
        value.kind() == Kind::This || (is_local && !self.assignments_to.contains_key(value.text()))
    }

    /// Whether something below `span` assigns a variable of this name. `span` itself would do so last of all.
    fn is_assigned(&self, variable: Node, span: Node) -> bool {
        self.assignments_to.get(variable.text()).is_some_and(|assignments| {
            let first_below = assignments.partition_point(|it| it.index() <= span.index());
            assignments.get(first_below).is_some_and(|&assignment| span.contains(assignment))
        })
    }
}

/// The name of the last parameter of a `@SafeVarargs` method.
pub fn safe_varargs(member: Node<'_>) -> Option<&str> {
    let last = member.field(Field::Parameters)?.children().last().filter(|it| it.kind() == Kind::SpreadParameter)?;
    member.child_of_kind(Kind::Modifiers).filter(|it| it.text().contains("SafeVarargs"))?;
    last.tokens().last().map(Node::text)
}
