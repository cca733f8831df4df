//! The guard: a test in plain Java that lets an event pass without the engine.
//!
//! It holds only when the event surely fits no domain, or surely satisfies a one-edge policy. Doubt makes it false.

use lasco_policy::{Attribute, BinaryOp, Expr, ExprKind, Policy, Value};

use super::estimate::Estimator;
use crate::java::Primitive;

/// Past this many tests, a guard would be too large for the JIT compiler to inline.
const MAX_TESTS: usize = 24;

#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Test(Test),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Test {
    NotRecording,
    Flag {
        argument: usize,
        is: bool,
    },
    Number {
        argument: usize,
        comparison: &'static str,
        bound: i64,
    },
    IsString {
        argument: usize,
    },
    Text {
        argument: usize,
        text: Vec<u16>,
        is: bool,
    },
    /// The argument is a string, and its `startsWith` or `endsWith` gives `is`.
    Affix {
        argument: usize,
        method: &'static str,
        text: Vec<u16>,
        is: bool,
    },
    /// The argument is a string whose length compares so.
    Length {
        argument: usize,
        comparison: &'static str,
        bound: i64,
    },
}

impl Condition {
    pub const ALWAYS: Self = Self::All(Vec::new());
    pub const NEVER: Self = Self::Any(Vec::new());

    fn known(holds: bool) -> Self {
        if holds { Self::ALWAYS } else { Self::NEVER }
    }

    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(parts, true)
    }

    fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(parts, false)
    }

    fn join(parts: impl IntoIterator<Item = Self>, needs_all: bool) -> Self {
        let mut kept = Vec::new();
        for part in parts {
            match (part, needs_all) {
                (Self::All(inner), true) | (Self::Any(inner), false) => kept.extend(inner),
                (part, _) if part == Self::known(!needs_all) => return part,
                (part, _) if !kept.contains(&part) => kept.push(part),
                _ => {}
            }
        }
        match kept.len() {
            1 => kept.remove(0),
            _ if kept.iter().map(Self::size).sum::<usize>() > MAX_TESTS => Self::NEVER,
            _ if needs_all => Self::All(kept),
            _ => Self::Any(kept),
        }
    }

    fn size(&self) -> usize {
        match self {
            Self::All(parts) | Self::Any(parts) => parts.iter().map(Self::size).sum(),
            Self::Test(_) => 1,
        }
    }
}

/// When a predicate is sure to be true, sure to be false, and sure to be false or undefined.
struct Sure {
    holds: Condition,
    fails: Condition,
    misses: Condition,
}

impl Sure {
    const UNKNOWN: Self = Self { holds: Condition::NEVER, fails: Condition::NEVER, misses: Condition::NEVER };

    fn new(holds: Condition, fails: Condition) -> Self {
        Self { holds, misses: fails.clone(), fails }
    }

    fn not(self) -> Self {
        Self::new(self.fails, self.holds)
    }

    fn is_defined(&self) -> Condition {
        Condition::any([self.holds.clone(), self.fails.clone()])
    }

    fn and(self, other: Self) -> Self {
        let fails = Condition::any([self.fails.clone(), other.fails.clone()]);
        Self {
            fails: Condition::all([self.is_defined(), other.is_defined(), fails]),
            holds: Condition::all([self.holds, other.holds]),
            misses: Condition::any([self.misses, other.misses]),
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            holds: Condition::any([self.holds, other.holds]),
            fails: Condition::all([self.fails, other.fails]),
            misses: Condition::all([self.misses, other.misses]),
        }
    }
}

/// Gives the position and the primitive type of the argument that an event attribute is.
type ArgumentFinder<'g> = &'g dyn Fn(&Attribute) -> Option<(usize, Option<Primitive>)>;

pub struct GuardBuilder<'g, 'p> {
    pub policy: &'g Policy,
    pub edge: usize,
    pub event: &'g Estimator<'g, 'p>,
    pub argument: ArgumentFinder<'g>,
}

impl GuardBuilder<'_, '_> {
    /// When this edge has no need of the event.
    pub fn build(&self) -> Condition {
        let policy = self.policy;
        let edge = &policy.edges[self.edge];
        let misses = self.sure(&edge.domain).misses;
        let stands_alone =
            policy.edges.len() == 1 && edge.count == 1 && !(0..policy.nodes.len()).any(|node| policy.is_isolated(node));
        if !stands_alone {
            return misses;
        }
        let of_nodes = policy.nodes.iter().map(|node| &node.requirement);
        let of_nodes =
            of_nodes.map(|it| if it.attributes().next().is_some() { Condition::NEVER } else { self.sure(it).holds });
        let satisfies = Condition::all(of_nodes.chain([self.sure(&edge.requirement).holds]));
        Condition::any([misses, Condition::all([Condition::Test(Test::NotRecording), satisfies])])
    }

    fn sure(&self, predicate: &Expr) -> Sure {
        let truths = self.event.truths(predicate);
        if let Some(truth) = truths.certain() {
            return Sure::new(Condition::known(truth), Condition::known(!truth));
        }
        if !truths.may_hold {
            return Sure { misses: Condition::ALWAYS, ..Sure::UNKNOWN };
        }
        let each = |operands: &[Expr]| operands.iter().map(|operand| self.sure(operand)).collect::<Vec<_>>();
        let sure = match &predicate.kind {
            ExprKind::Not(operand) => Some(self.sure(operand).not()),
            ExprKind::And(operands) => each(operands).into_iter().reduce(Sure::and),
            ExprKind::Or(operands) => each(operands).into_iter().reduce(Sure::or),
            ExprKind::Binary(operator, left, right) => match (&left.kind, &right.kind) {
                (_, ExprKind::Literal(value)) => self.compare(left, *operator, value),
                (ExprKind::Literal(value), _) => mirrored(*operator).and_then(|it| self.compare(right, it, value)),
                _ => None,
            },
            _ => self.compare(predicate, BinaryOp::Equal, &Value::Bool(true)),
        };
        sure.unwrap_or(Sure::UNKNOWN)
    }

    fn compare(&self, operand: &Expr, operator: BinaryOp, value: &Value) -> Option<Sure> {
        let attribute = self.attribute_of(operand)?;
        let test = Condition::Test;
        if let (Attribute::Size(whole), Value::Number(number)) = (attribute, value) {
            let ((argument, None), bound) = ((self.argument)(whole)?, number.as_i64()?) else { return None };
            let [holds, fails] =
                java_comparisons(operator)?.map(|comparison| test(Test::Length { argument, comparison, bound }));
            return Some(Sure::new(holds, fails));
        }
        let (argument, primitive) = (self.argument)(attribute)?;
        match (operator, value, primitive) {
            (BinaryOp::StartsWith | BinaryOp::EndsWith, Value::Text(text), None) => {
                let method = if operator == BinaryOp::StartsWith { "startsWith" } else { "endsWith" };
                let has = |is| test(Test::Affix { argument, method, text: text.to_utf16(), is });
                Some(Sure::new(has(true), has(false)))
            }
            (BinaryOp::NotEqual, ..) => self.compare(operand, BinaryOp::Equal, value).map(Sure::not),
            (BinaryOp::In, Value::Set(set), _) => {
                let each = set.members().iter().map(|member| self.compare(operand, BinaryOp::Equal, member));
                each.collect::<Option<Vec<_>>>()?.into_iter().reduce(Sure::or)
            }
            (BinaryOp::Equal, &Value::Bool(is), Some(Primitive::Boolean)) => {
                Some(Sure::new(test(Test::Flag { argument, is }), test(Test::Flag { argument, is: !is })))
            }
            (BinaryOp::Equal, Value::Text(text), None) => {
                let equals = |is| test(Test::Text { argument, text: text.to_utf16(), is });
                Some(Sure::new(equals(true), Condition::all([test(Test::IsString { argument }), equals(false)])))
            }
            (_, Value::Number(number), Some(primitive)) => {
                // Java converts the bound to the argument's type, which must not round it.
                let bound = number.as_i64().filter(|bound| match primitive {
                    Primitive::Boolean | Primitive::Char => false,
                    Primitive::Float => bound.unsigned_abs() < 1 << 24,
                    Primitive::Double => bound.unsigned_abs() < 1 << 53,
                    _ => true,
                })?;
                let [holds, fails] =
                    java_comparisons(operator)?.map(|comparison| test(Test::Number { argument, comparison, bound }));
                Some(Sure::new(holds, fails))
            }
            _ => None,
        }
    }

    /// The event attribute that an operand is, or that this edge's domain equates it with.
    fn attribute_of<'e>(&'e self, operand: &'e Expr) -> Option<&'e Attribute> {
        let attribute = |expr: &'e Expr| if let ExprKind::Attribute(it) = &expr.kind { Some(it) } else { None };
        attribute(operand).or_else(|| {
            let variable = operand.as_variable()?;
            let equations = self.policy.edges[self.edge].domain.conjuncts().iter().flat_map(Expr::equations);
            equations.filter(|it| it.0 == variable).find_map(|it| attribute(it.1))
        })
    }
}

fn mirrored(operator: BinaryOp) -> Option<BinaryOp> {
    Some(match operator {
        BinaryOp::Equal | BinaryOp::NotEqual => operator,
        BinaryOp::Less => BinaryOp::Greater,
        BinaryOp::LessOrEqual => BinaryOp::GreaterOrEqual,
        BinaryOp::Greater => BinaryOp::Less,
        BinaryOp::GreaterOrEqual => BinaryOp::LessOrEqual,
        _ => return None,
    })
}

/// The operator in Java, and its opposite.
fn java_comparisons(operator: BinaryOp) -> Option<[&'static str; 2]> {
    Some(match operator {
        BinaryOp::Equal => ["==", "!="],
        BinaryOp::Less => ["<", ">="],
        BinaryOp::LessOrEqual => ["<=", ">"],
        BinaryOp::Greater => [">", "<="],
        BinaryOp::GreaterOrEqual => [">=", "<"],
        _ => return None,
    })
}
