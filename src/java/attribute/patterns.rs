//! Patterns, and the bindings that a condition introduces when true or false (JLS 6.3.1).

use super::records::Referent;
use super::{Attributor, Typed};
use crate::java::classes::declaration::Flags;
use crate::java::classes::{FieldId, Local, Scope};
use crate::java::constants::Value;
use crate::java::infer::Inference;
use crate::java::syntax::{Field, Kind, Node};
use crate::java::types::{ClassId, Type};

#[derive(Default)]
pub(super) struct Condition {
    pub value: Option<Value>,
    pub when_true: Vec<Local>,
    pub when_false: Vec<Local>,
}

pub(super) fn is_logical(node: Node) -> bool {
    let operator = || node.field(Field::Operator).map_or("", Node::text);
    match node.kind() {
        Kind::InstanceofExpression => true,
        Kind::UnaryExpression | Kind::BinaryExpression => matches!(operator(), "!" | "&&" | "||"),
        _ => false,
    }
}

impl<'a> Attributor<'a> {
    pub(super) fn condition(&mut self, node: Node<'a>, scope: &Scope) -> Condition {
        if !is_logical(node.unparenthesized()) {
            let Typed { value, .. } = self.standalone(node, scope);
            return Condition { value, ..Condition::default() };
        }
        let mut node = node;
        let mut parentheses = Vec::new();
        while let (Kind::ParenthesizedExpression, Some(inner)) = (node.kind(), node.children().next()) {
            parentheses.push(std::mem::replace(&mut node, inner));
        }
        let condition = self.logical(node, scope).unwrap_or_default();
        for node in parentheses.into_iter().chain([node]) {
            self.records.set_scope(node, scope);
            self.records.set(node, Type::BOOLEAN, false, condition.value.clone(), Referent::Nothing);
        }
        condition
    }

    fn logical(&mut self, node: Node<'a>, scope: &Scope) -> Option<Condition> {
        if node.kind() == Kind::InstanceofExpression {
            return Some(Condition { when_true: self.instance_test(node, scope), ..Condition::default() });
        } else if let Some(operand) = node.field(Field::Operand) {
            let Condition { value, when_true, when_false } = self.condition(operand, scope);
            return Some(Condition {
                value: value.and_then(|it| it.unary("!")),
                when_true: when_false,
                when_false: when_true,
            });
        }
        let operator = node.field(Field::Operator)?.text();
        let passed_on = |it: Condition| (it.value, if operator == "&&" { it.when_true } else { it.when_false });
        let (left, mut bindings) = passed_on(self.condition(node.field(Field::Left)?, scope));
        let (right, more) = passed_on(self.condition(node.field(Field::Right)?, &scope.with_locals(&bindings)));
        bindings.extend(more);
        let value = left.zip(right).and_then(|(left, right)| left.binary(operator, &right));
        let (when_true, when_false) = if operator == "&&" { (bindings, Vec::new()) } else { (Vec::new(), bindings) };
        Some(Condition { value, when_true, when_false })
    }

    fn instance_test(&mut self, node: Node<'a>, scope: &Scope) -> Vec<Local> {
        let tested = self.part(node, Field::Left, scope).ty;
        let mut bindings = Vec::new();
        if let Some(pattern) = node.field(Field::Pattern) {
            self.pattern(pattern, &tested, scope, &mut bindings);
        } else if let Some(name) = node.field(Field::Name) {
            let ty = self.written_type(node.field(Field::Right), scope);
            bindings.push(Local { name: name.text().into(), ty, value: None });
        }
        bindings
    }

    fn pattern(&self, node: Node, matched: &Type, scope: &Scope, bindings: &mut Vec<Local>) {
        let mut parts = node.children().filter(|part| part.kind() != Kind::Modifiers);
        match (node.kind(), parts.next(), parts.next()) {
            (Kind::Pattern, Some(inner), _) => self.pattern(inner, matched, scope, bindings),
            (Kind::RecordPattern, ty, Some(body)) => {
                let written = self.written_type(ty, scope);
                let record = match written.class() {
                    Some(class) if self.classes.is_raw(&written) => self.record_type(class, matched),
                    _ => written,
                };
                let record = self.types.capture(&record);
                for (component, index) in body.children().zip(0..) {
                    let class =
                        record.class().filter(|&class| (index as usize) < self.classes[class].declaration.components);
                    let ty =
                        class.map(|class| self.types.upward(&self.types.field_type(FieldId { class, index }, &record)));
                    self.pattern(component, &ty.unwrap_or(Type::Unknown(record.missing_name())), scope, bindings);
                }
            }
            (_, ty, Some(name)) => {
                let ty = if self.is_var(ty, scope) { matched.clone() } else { self.written_type(ty, scope) };
                bindings.push(Local { name: name.text().into(), ty, value: None });
            }
            _ => {}
        }
    }

    /// Infers the type arguments of a record pattern (JLS 18.5.5).
    fn record_type(&self, record: ClassId, matched: &Type) -> Type {
        let mut inference = Inference::new(self.types);
        let variables = inference.declare(self.classes[record].this_type.arguments().len(), record);
        let general = Type::parameterized(record, variables.clone());
        let mut holds = true;
        for bound in self.types.concrete_bounds(matched) {
            let seen = bound.class().and_then(|class| self.types.as_super(&general, class));
            let bound = self.types.capture(&bound);
            for (ours, theirs) in seen.iter().flat_map(Type::arguments).zip(bound.arguments()) {
                holds &= inference.same(ours, theirs);
            }
            holds &= !bound.is_unknown();
        }
        let pick = |variable| if holds { inference.equal_bound(variable).unwrap_or(Type::ANY) } else { Type::UNKNOWN };
        self.types.upward(&Type::parameterized(record, variables.iter().map(pick).collect()))
    }

    /// Returns the scope of the statements that the label leads to.
    pub(super) fn switch_label(&mut self, label: Node<'a>, selector: &Type, scope: &Scope) -> Scope {
        let mut scope = scope.clone();
        let selected = self.types.erase(selector);
        let enumeration = selected.class().filter(|&class| self.classes[class].has(Flags::ENUM));
        for part in label.children() {
            let mut bindings = Vec::new();
            match part.kind() {
                Kind::Pattern => self.pattern(part, selector, &scope, &mut bindings),
                Kind::Guard => part.children().for_each(|guard| bindings = self.condition(guard, &scope).when_true),
                Kind::Identifier if enumeration.is_some() || selected.is_unknown() => {
                    let constant = enumeration.and_then(|class| self.classes.declared_field(class, part.text()));
                    let referent = constant.map_or(Referent::Unknown, |field| Referent::Field(field, None));
                    self.records.set(part, selected.clone(), false, None, referent);
                }
                _ => _ = self.standalone(part, &scope),
            }
            scope = scope.with_locals(&bindings);
        }
        scope
    }
}
