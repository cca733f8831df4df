//! Operations that the declared types of their operands rule out.

use lasco_policy::{Attribute, BinaryOp, Expr, ExprKind, Kind, Place, Value};

use super::{Advisor, attribute_of, constants, expressions, nearest, sides, some_of};
use crate::diagnostic::Diagnostic;
use crate::plan::estimate::text_of;
use crate::plan::usage::Declared;

/// An operand whose every declaration is known.
struct Typed {
    label: String,
    types: Vec<Declared>,
    kinds: Vec<Kind>,
}

/// A message and a remedy.
type Complaint = (String, String);

impl Advisor<'_> {
    pub(super) fn impossible_comparisons(&self, at: usize, place: Place) -> Vec<Diagnostic> {
        let policy = self.policy(at);
        let wholes = [policy.domain(place), policy.requirement(place)];
        let of_wholes = wholes.map(|it| (it, self.misfit(at, place, it, &[Kind::Bool], "a predicate")));
        let of_parts = expressions(policy, place).map(|it| (it, self.impossible(at, place, it)));
        let complaints = of_wholes.into_iter().chain(of_parts).filter_map(|(expr, complaint)| Some((expr, complaint?)));
        complaints.map(|(expr, (message, remedy))| self.warn(at, &expr.span, message, remedy)).collect()
    }

    fn impossible(&self, at: usize, place: Place, expr: &Expr) -> Option<Complaint> {
        use BinaryOp::*;
        let all = |wanted: &[Kind], symbol: &str| {
            expr.operands().find_map(|it| self.misfit(at, place, it, wanted, &format!("`{symbol}`")))
        };
        match &expr.kind {
            ExprKind::Attribute(Attribute::Size(whole)) => {
                self.complain(&self.typed_attribute(at, place, whole)?, &[Kind::Text, Kind::Set], "`size`")
            }
            ExprKind::Not(_) => all(&[Kind::Bool], "!"),
            ExprKind::And(_) => all(&[Kind::Bool], "&&"),
            ExprKind::Or(_) => all(&[Kind::Bool], "||"),
            ExprKind::Negate(_) => all(&[Kind::Number], "-"),
            ExprKind::Apply(lasco_policy::Function::Size, _) => all(&[Kind::Text, Kind::Set], "size"),
            ExprKind::Apply(function, _) => all(&[Kind::Text], function.name()),
            ExprKind::Binary(operator, left, right) => match operator {
                Equal | NotEqual => sides(expr).find_map(|(one, other)| self.never_equal(at, place, one, other, false)),
                In => (self.misfit(at, place, right, &[Kind::Set], "`in`"))
                    .or_else(|| self.never_equal(at, place, left, right, true)),
                Union | Intersect | Subset | ProperSubset => all(&[Kind::Set], operator.symbol()),
                StartsWith | EndsWith | Matches | Inside | Subnet => all(&[Kind::Text], operator.symbol()),
                Add | Subtract | Multiply | Divide | Remainder => all(&[Kind::Number], operator.symbol()),
                Less | LessOrEqual | Greater | GreaterOrEqual => {
                    let kinds = expr.operands().flat_map(constants).map(Value::kind).collect::<Vec<_>>();
                    let is_ordered = !self.policy(at).order.chains().is_empty();
                    let either: &[Kind] = if is_ordered { &[Kind::Number, Kind::Text] } else { &[Kind::Number] };
                    all(if kinds.is_empty() { either } else { &kinds }, operator.symbol())
                }
            },
            _ => None,
        }
    }

    fn misfit(&self, at: usize, place: Place, operand: &Expr, wanted: &[Kind], user: &str) -> Option<Complaint> {
        self.complain(&self.typed(at, place, operand)?, wanted, user)
    }

    fn complain(&self, operand: &Typed, wanted: &[Kind], user: &str) -> Option<Complaint> {
        let message = format!("{user} needs {}, but {} is {}", either(wanted), operand.label, either(&operand.kinds));
        let is_possible = operand.kinds.iter().any(|kind| wanted.contains(kind));
        (!is_possible).then(|| (message, format!("{}, so this is always undefined", self.declaration(operand))))
    }

    /// With `is_member`, `other` is a set of the values that `one` is compared with.
    fn never_equal(&self, at: usize, place: Place, one: &Expr, other: &Expr, is_member: bool) -> Option<Complaint> {
        let values = match &other.kind {
            ExprKind::Literal(value) if !is_member => std::slice::from_ref(value),
            _ => constants(other),
        };
        if attribute_of(one) == Some(&Attribute::Type) {
            let is_possible = |value: &Value| text_of(value).is_some_and(|it| ["class", "instance"].contains(&it));
            let message = "in Java, `type` is either \"class\" or \"instance\"".to_owned();
            let remedy = "test `class` or `classes` for the class, or `field.type` for a field".to_owned();
            let Place::Node(node) = place else { return None };
            // A field that it hides has a warning of its own.
            let hides_field =
                || self.classes_of(at, node).iter().any(|&it| self.program.has_field(it, "type") == Some(true));
            return (!values.iter().all(is_possible) && !hides_field()).then_some((message, remedy));
        }
        let typed = self.typed(at, place, one)?;
        let kinds = match values {
            [] if is_member => return None,
            [] => self.typed(at, place, other)?.kinds,
            _ => values.iter().map(Value::kind).collect(),
        };
        if !kinds.iter().any(|kind| typed.kinds.contains(kind)) {
            let message = format!("{} is {}, which never equals {}", typed.label, either(&typed.kinds), either(&kinds));
            return Some((message, self.declaration(&typed)));
        }
        values.iter().filter_map(text_of).find_map(|text| self.no_constant(at, &typed, text))
    }

    fn no_constant(&self, at: usize, operand: &Typed, text: &str) -> Option<Complaint> {
        let constants = operand.types.iter().map(|it| match it {
            Declared::Class(class) if self.program.class(*class).is_enum => Some(self.program.enum_constants(*class)),
            _ => None,
        });
        let constants = constants.collect::<Option<Vec<_>>>()?.concat();
        let declaration = self.declaration(operand);
        match nearest(text, constants.iter().copied(), |it| it) {
            _ if constants.is_empty() || constants.contains(&text) => None,
            _ if !self.policy(at).secrets.is_empty() => {
                Some((format!("{} never has this value", operand.label), declaration))
            }
            nearest => {
                let hint = nearest.map_or_else(
                    || format!("the constants are {}", some_of(constants.iter().map(|&it| it.to_owned()))),
                    |nearest| format!("the nearest constant is \"{nearest}\""),
                );
                Some((format!("{} is never \"{text}\"", operand.label), format!("{declaration}; {hint}")))
            }
        }
    }

    /// An attribute, or a variable that is bound to one.
    fn typed(&self, at: usize, place: Place, operand: &Expr) -> Option<Typed> {
        let policy = self.policy(at);
        let Some(variable) = operand.as_variable() else {
            return self.typed_attribute(at, place, attribute_of(operand)?);
        };
        let binding = policy.bindings().into_iter().find(|it| it.variable == variable)?;
        let typed = self.typed_attribute(at, binding.place, attribute_of(binding.value)?)?;
        Some(Typed { label: format!("`${}`", policy.variables[variable]), ..typed })
    }

    fn typed_attribute(&self, at: usize, place: Place, attribute: &Attribute) -> Option<Typed> {
        if self.is_stock(at, attribute) {
            return None;
        }
        let types = self.types_of(at, place, attribute);
        let kinds = types.iter().map(|it| it.kind(self.program)).collect::<Option<Vec<_>>>()?;
        (!kinds.is_empty()).then(|| Typed { label: format!("`{attribute}`"), types, kinds })
    }

    fn declaration(&self, operand: &Typed) -> String {
        format!("it is declared as {}", some_of(operand.types.iter().map(|it| it.name(self.program))))
    }
}

fn either(kinds: &[Kind]) -> String {
    let names = std::collections::BTreeSet::from_iter(kinds.iter().map(Kind::to_string));
    Vec::from_iter(names).join(" or ")
}
