//! What the code around a value does with it. That decides how javac infers the value's type, and what it casts it to.

use super::Rewriter;
use crate::java::syntax::{Field, Kind, Node};
use crate::java::{Sort, Target, Type};

#[derive(Clone, Copy)]
pub enum Context<'a> {
    /// It is passed, assigned or returned as a reference type, and cast to that.
    Target {
        ty: &'a Type,
        /// That type is inferred together with the value's own.
        is_inferred: bool,
        /// The value may help to choose between overloads.
        picks_overload: bool,
    },
    /// It has no target and is cast to its own type, as a receiver or a box that is opened is.
    Exact,
    /// It has no target and is not cast, but its type counts, as for an operand of `==`, `instanceof` or a cast.
    Uncast,
    /// Nothing uses it.
    Dropped,
}

static UNKNOWN: Type = Type::Unknown(None);

impl Context<'_> {
    pub fn is_inferred(self) -> bool {
        matches!(self, Self::Target { is_inferred: true, .. })
    }

    pub fn picks_overload(self) -> bool {
        matches!(self, Self::Target { picks_overload: true, .. })
    }
}

impl<'a> Rewriter<'a> {
    pub(super) fn context(&self, value: Node<'a>) -> Context<'a> {
        let whole = value.with_parentheses();
        let Some(parent) = whole.parent() else { return Context::Exact };
        if let Some(choice) = whole.choice_of_result() {
            return self.context_of_branch(value, choice);
        }
        let call = parent.parent().filter(|_| parent.kind() == Kind::ArgumentList);
        match (self.analysis.target(whole), parent.kind()) {
            _ if whole.is_discarded() => Context::Dropped,
            // The argument's own type goes into the descriptor of the call. A conditional has that of the parameter.
            _ if call.is_some_and(|call| self.is_signature_polymorphic(call)) && !whole.is_choice() => Context::Exact,
            (Some(_), Kind::AssignmentExpression) if self.goes_into_generic_field(whole, parent) => Context::Uncast,
            (Some(Target { ty, is_inferred }), _) => match self.analysis.sort(ty) {
                Sort::Void => Context::Dropped,
                Sort::Primitive(_) => Context::Exact,
                _ => Context::Target { ty, is_inferred: *is_inferred, picks_overload: self.picks_overload(whole) },
            },
            (_, Kind::BinaryExpression | Kind::AssignmentExpression) if self.is_string(parent) => Context::Uncast,
            (_, Kind::BinaryExpression) if parent.children().all(|it| !self.is_primitive(it)) => {
                let is_identity = parent.field(Field::Operator).is_some_and(|it| matches!(it.text(), "==" | "!="));
                if is_identity { Context::Uncast } else { Context::Exact }
            }
            (_, Kind::InstanceofExpression | Kind::CastExpression) => Context::Uncast,
            _ => Context::Exact,
        }
    }

    /// javac casts such a value only to the field's declared type. Its own type serves it in place of the target.
    fn goes_into_generic_field(&self, value: Node<'a>, assignment: Node<'a>) -> bool {
        let own = self.analysis.expression(assignment).ty.as_ref().map(|ty| self.analysis.erase(ty));
        self.analysis.uncast_type(assignment) != own
            && !self.analysis.needs_target(value)
            && !self.is_primitive(value)
            && self.spell_type_of(value).is_some()
    }

    fn context_of_branch(&self, branch: Node<'a>, choice: Node<'a>) -> Context<'a> {
        let (own, common) = (self.analysis.expression(branch).ty.as_ref(), self.analysis.expression(choice));
        let erased = |ty: Option<&Type>| ty.map(|ty| self.analysis.erase(ty));
        match self.context(choice) {
            _ if self.is_primitive(choice) => Context::Exact,
            outer @ Context::Target { .. } if common.is_poly => outer,
            _ if common.ty.is_none() => Context::Target { ty: &UNKNOWN, is_inferred: true, picks_overload: true },
            _ if erased(own) == erased(common.ty.as_ref()) => Context::Exact,
            _ => Context::Uncast,
        }
    }

    /// Whether the value is an argument of an overloaded method, or the result of a lambda that is one.
    fn picks_overload(&self, value: Node<'a>) -> bool {
        let Some(parent) = value.parent() else { return false };
        let owner = match parent.kind() {
            Kind::ArgumentList => return parent.parent().is_some_and(|call| self.analysis.call(call).is_overloaded),
            Kind::LambdaExpression => Some(parent),
            Kind::ReturnStatement => {
                parent.ancestors().find(|it| it.is_code_member() || it.kind() == Kind::LambdaExpression)
            }
            _ => None,
        };
        owner.is_some_and(|it| it.kind() == Kind::LambdaExpression && self.context(it).picks_overload())
    }

    pub(super) fn is_primitive(&self, value: Node) -> bool {
        matches!(self.sort_of(value), Some(Sort::Primitive(_)))
    }
}
