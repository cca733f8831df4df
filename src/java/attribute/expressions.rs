//! Expressions other than names, calls and functions.

use std::rc::Rc;

use super::operands::{Choice, Operand};
use super::patterns::is_logical;
use super::records::Referent;
use super::{Attributor, Typed};
use crate::java::classes::Scope;
use crate::java::classes::declaration::dimensions;
use crate::java::constants::{Value, literal};
use crate::java::facts::Call;
use crate::java::syntax::{Field, Kind, Node};
use crate::java::types::{Generic, Primitive, Type};

impl<'a> Attributor<'a> {
    /// Reads an expression as far as can be done without its target type.
    pub(super) fn operand(&mut self, node: Node<'a>, scope: &Scope) -> Operand<'a> {
        self.records.set_scope(node, scope);
        let typed = match node.kind() {
            Kind::MethodInvocation => return self.method_invocation(node, scope),
            Kind::ObjectCreationExpression => return self.creation(node, scope),
            Kind::LambdaExpression => return self.lambda(node, scope),
            Kind::MethodReference => return self.reference(node, scope),
            Kind::ParenthesizedExpression => return self.parenthesized(node, scope),
            Kind::TernaryExpression => return self.conditional(node, scope),
            Kind::SwitchExpression => {
                return Operand::Choice(Rc::new(Choice {
                    node,
                    branches: self.switch_results(node, scope),
                    condition: None,
                }));
            }
            Kind::Identifier | Kind::FieldAccess => self.variable_access(node, scope),
            _ if is_logical(node) => Typed { ty: Type::BOOLEAN, value: self.condition(node, scope).value },
            _ => {
                let Typed { ty, value } = self.plain(node, scope);
                self.typed(node, ty, value, Referent::Nothing)
            }
        };
        Operand::Typed(typed)
    }

    /// An expression that has no target type.
    pub(super) fn standalone(&mut self, node: Node<'a>, scope: &Scope) -> Typed {
        let operand = self.operand(node, scope);
        self.finish(&operand, None, None)
    }

    pub(super) fn part(&mut self, node: Node<'a>, role: Field, scope: &Scope) -> Typed {
        node.field(role).map_or(Type::UNKNOWN.into(), |part| self.standalone(part, scope))
    }

    /// An expression or an array initialiser that is assigned to a variable of type `target`.
    pub(super) fn assigned(&mut self, node: Node<'a>, target: &Type, scope: &Scope) -> Typed {
        if node.kind() == Kind::ArrayInitializer {
            let element = self.types.element(target);
            for child in node.children() {
                self.assigned(child, &element, scope);
            }
            return self.typed(node, target.clone(), None, Referent::Nothing);
        }
        self.records.set_target(node, target.clone(), false);
        let operand = self.operand(node, scope);
        self.finish(&operand, Some(target), None)
    }

    /// Records an expression that needs no target.
    pub(super) fn typed(&mut self, node: Node, ty: Type, value: Option<Value>, referent: Referent) -> Typed {
        let captured = self.types.capture(&ty);
        self.records.set(node, ty, false, value.clone(), referent);
        Typed { ty: captured, value }
    }

    pub(super) fn recorded_type(&self, node: Option<Node>) -> Type {
        node.and_then(|node| self.records.get(node)).map_or(Type::UNKNOWN, |record| record.ty.clone())
    }

    /// The type, before capture, of an expression that is never a poly expression.
    fn plain(&mut self, node: Node<'a>, scope: &Scope) -> Typed {
        let ty = match node.kind() {
            Kind::BinaryExpression => return self.binary(node, scope),
            Kind::UnaryExpression => {
                let Typed { ty, value } = self.part(node, Field::Operand, scope);
                let operator = node.field(Field::Operator).map_or("", Node::text);
                return Typed { ty: self.promoted(&ty, &Type::INT), value: value.and_then(|it| it.unary(operator)) };
            }
            Kind::CastExpression => return self.cast(node, scope),
            Kind::AssignmentExpression => self.assignment(node, scope),
            Kind::UpdateExpression => node.children().next().map_or(Type::UNKNOWN, |it| self.standalone(it, scope).ty),
            Kind::ArrayAccess => {
                let array = self.part(node, Field::Array, scope).ty;
                self.part(node, Field::Index, scope);
                self.types.element(&array)
            }
            Kind::ArrayCreationExpression => self.array_creation(node, scope),
            Kind::ClassLiteral => {
                let named = match self.written_type(node.children().next(), scope) {
                    Type::Void => self.classes.named("java/lang/Void"),
                    named => self.types.boxed(&self.types.erase(&named)),
                };
                self.class_object(named)
            }
            Kind::This => self.this_type(scope),
            Kind::NullLiteral => Type::Null,
            _ => {
                let value = literal(node);
                let ty = match value.as_ref().and_then(Value::primitive) {
                    None if node.kind() == Kind::StringLiteral => self.classes.string(),
                    primitive => primitive.map_or(Type::UNKNOWN, Type::Primitive),
                };
                return Typed { ty, value };
            }
        };
        ty.into()
    }

    /// `Class<argument>`.
    pub(super) fn class_object(&self, argument: Type) -> Type {
        let class = self.classes.named("java/lang/Class");
        class
            .class()
            .filter(|_| self.classes.is_raw(&class))
            .map_or(class, |id| Type::parameterized(id, vec![argument]))
    }

    fn promoted(&self, left: &Type, right: &Type) -> Type {
        match (self.types.primitive(left), self.types.primitive(right)) {
            (Some(left), Some(right)) => Type::Primitive(left.promoted_with(right)),
            _ => Type::Unknown(left.missing_name().or(right.missing_name())),
        }
    }

    fn binary(&mut self, node: Node<'a>, scope: &Scope) -> Typed {
        let (left, right) = (self.part(node, Field::Left, scope), self.part(node, Field::Right, scope));
        let operator = node.field(Field::Operator).map_or("", Node::text);
        let either = |test: &dyn Fn(&Type) -> bool| test(&left.ty) || test(&right.ty);
        let ty = match operator {
            "==" | "!=" | "<" | "<=" | ">" | ">=" => Type::BOOLEAN,
            "<<" | ">>" | ">>>" => self.promoted(&left.ty, &Type::INT),
            "+" if either(&|ty| !ty.is_primitive() && self.types.erase(ty) == self.classes.string()) => {
                self.classes.string()
            }
            "&" | "|" | "^" if either(&|ty| self.types.primitive(ty) == Some(Primitive::Boolean)) => Type::BOOLEAN,
            _ => self.promoted(&left.ty, &right.ty),
        };
        Typed { ty, value: left.value.zip(right.value).and_then(|(left, right)| left.binary(operator, &right)) }
    }

    fn cast(&mut self, node: Node<'a>, scope: &Scope) -> Typed {
        let mut parts: Vec<Type> = node.fields(Field::Type).map(|part| self.written_type(Some(part), scope)).collect();
        let ty = if parts.len() > 1 { Type::Intersection(parts.into()) } else { parts.pop().unwrap_or(Type::UNKNOWN) };
        let is_function =
            |it: &Node| matches!(it.unparenthesized().kind(), Kind::LambdaExpression | Kind::MethodReference);
        let operand = match node.field(Field::Value).filter(is_function) {
            Some(function) => self.assigned(function, &ty, scope),
            None => self.part(node, Field::Value, scope),
        };
        Typed { value: operand.value.and_then(|value| self.classes.assigned_constant(value, &ty)), ty }
    }

    fn assignment(&mut self, node: Node<'a>, scope: &Scope) -> Type {
        self.part(node, Field::Left, scope);
        let target = self.recorded_type(node.field(Field::Left));
        match node.field(Field::Right).filter(|_| node.token("=").is_some()) {
            Some(value) => self.assigned(value, &target, scope),
            None => self.part(node, Field::Right, scope),
        };
        target
    }

    fn array_creation(&mut self, node: Node<'a>, scope: &Scope) -> Type {
        let element = self.written_type(node.field(Field::Type), scope);
        let ty = (0..dimensions(node)).fold(element, |element, _| element.array());
        let lengths = node.children().filter(|part| part.kind() == Kind::DimensionsExpr);
        for length in lengths.filter_map(|brackets| brackets.children().last()) {
            self.standalone(length, scope);
        }
        if let Some(elements) = node.field(Field::Value) {
            self.assigned(elements, &ty, scope);
        }
        ty
    }

    fn parenthesized(&mut self, node: Node<'a>, scope: &Scope) -> Operand<'a> {
        let Some(inner) = node.children().next() else { return Operand::Typed(Type::UNKNOWN.into()) };
        let operand = self.operand(inner, scope);
        let Operand::Typed(typed) = &operand else {
            return Operand::Choice(Rc::new(Choice { node, branches: vec![operand], condition: None }));
        };
        self.record_parentheses(node, typed);
        operand
    }

    pub(super) fn record_parentheses(&mut self, node: Node, typed: &Typed) {
        let inner = node.children().next().and_then(|inner| self.records.get(inner));
        let (ty, is_poly) = inner.map_or((Type::UNKNOWN, true), |inner| (inner.ty.clone(), inner.is_poly));
        self.records.set(node, ty, is_poly, typed.value.clone(), Referent::Nothing);
    }

    /// JLS 15.25. javac counts `null` among the operands that make a conditional numeric or boolean.
    fn conditional(&mut self, node: Node<'a>, scope: &Scope) -> Operand<'a> {
        let condition = node.field(Field::Condition).map(|it| self.condition(it, scope)).unwrap_or_default();
        let roles = [(Field::Consequence, &condition.when_true), (Field::Alternative, &condition.when_false)];
        let mut read =
            |(role, bindings): (Field, &Vec<_>)| Some(self.operand(node.field(role)?, &scope.with_locals(bindings)));
        let choice =
            Choice { node, branches: roles.into_iter().filter_map(&mut read).collect(), condition: condition.value };
        let may_be_plain = |branch: &Operand| match branch {
            Operand::Typed(Typed { ty: Type::Class(class, _), .. }) => self.classes[*class].unboxed.is_some(),
            Operand::Typed(typed) => matches!(typed.ty, Type::Primitive(_) | Type::Null | Type::Unknown(_)),
            _ => false,
        };
        let is_plain =
            choice.branches.iter().all(may_be_plain) && !node.children().skip(1).any(|it| self.returns_variable(it));
        let operand = Operand::Choice(Rc::new(choice));
        if is_plain { Operand::Typed(self.finish(&operand, None, None)) } else { operand }
    }

    /// Such a call is no numeric operand, even with its type argument written out.
    fn returns_variable(&self, value: Node) -> bool {
        let callee = self.records.calls.get(&value.unparenthesized().index()).and_then(Call::decided);
        callee.is_some_and(|it| matches!(self.classes.signature(it.id).result, Type::Variable(Generic::Method(_), _)))
    }

    /// The type of a conditional or a switch expression that has no target.
    pub(super) fn common_type(&self, branches: &[Typed]) -> Type {
        let types = self.types;
        if let Some(unknown) = branches.iter().find(|branch| branch.ty.is_unknown()) {
            return unknown.ty.clone();
        } else if branches.iter().all(|branch| branch.ty == branches[0].ty) {
            return branches.first().map_or(Type::UNKNOWN, |first| first.ty.clone());
        }
        if let Some(primitives) = branches.iter().map(|branch| types.primitive(&branch.ty)).collect::<Option<Vec<_>>>()
        {
            let takes_constants = |&narrow: &Primitive| {
                let fits = |branch: &Typed| {
                    branch.ty == Type::INT && branch.value.as_ref().is_some_and(|it| it.narrows_to(narrow))
                };
                primitives.contains(&narrow)
                    && branches.iter().zip(&primitives).all(|(it, &own)| own == narrow || fits(it))
            };
            let takes_all = |&wide: &Primitive| primitives.iter().all(|own| own.widens_to(wide));
            let common = Primitive::all()
                .into_iter()
                .find(takes_constants)
                .or_else(|| Primitive::all().into_iter().find(takes_all));
            if let Some(common) = common {
                return Type::Primitive(common);
            }
        }
        let boxed: Vec<Type> = branches.iter().map(|branch| types.boxed(&branch.ty)).collect();
        let takes_all = |&target: &&Type| boxed.iter().all(|ty| types.is_assignable(ty, target));
        boxed.iter().find(takes_all).cloned().unwrap_or_else(|| types.lub(&boxed))
    }
}
