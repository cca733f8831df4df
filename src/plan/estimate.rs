//! Evaluates predicates on what is known at compile time. The result covers every value that a run could give.

use lasco_policy::operators::{self, Undefined};
use lasco_policy::{Attribute, BinaryOp, Expr, ExprKind, Function, Kind, Order, Value};

use super::object::ClassBound;

#[derive(Clone)]
pub enum Estimate<'p> {
    Undefined,
    Exactly(Value),
    /// Some value of this kind, or undefined.
    OfKind(Kind),
    /// The `class` of an object.
    ClassName(ClassBound<'p>),
    /// The `classes` of an object.
    ClassNames(ClassBound<'p>),
    /// That, or undefined.
    Nullable(Box<Estimate<'p>>),
    /// One of these truth values.
    Truth(Truths),
    Unknown,
}

impl Estimate<'_> {
    pub fn size(self) -> Self {
        self.applied(&Function::Size)
    }

    fn applied(self, function: &Function) -> Self {
        match self {
            Self::Exactly(value) if function.is_fixed_by(&value) => {
                function.apply(&value).map_or(Self::Unknown, Self::Exactly)
            }
            Self::Undefined => Self::Undefined,
            _ => Self::Unknown,
        }
    }
}

/// Which of true, false and undefined a predicate may come to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Truths {
    pub may_hold: bool,
    pub may_fail: bool,
    pub may_be_undefined: bool,
}

type Truth = Result<bool, Undefined>;

impl Truths {
    const ANY: Self = Self { may_hold: true, may_fail: true, may_be_undefined: true };

    /// True or false, and which if that is known.
    pub fn defined(known: Option<bool>) -> Self {
        Self { may_hold: known != Some(false), may_fail: known != Some(true), may_be_undefined: false }
    }

    fn of(truths: impl IntoIterator<Item = Truth>) -> Self {
        let none = Self { may_hold: false, may_fail: false, may_be_undefined: false };
        truths.into_iter().fold(none, |all, truth| match truth {
            Ok(true) => Self { may_hold: true, ..all },
            Ok(false) => Self { may_fail: true, ..all },
            Err(_) => Self { may_be_undefined: true, ..all },
        })
    }

    fn each(self) -> impl Iterator<Item = Truth> {
        [(self.may_hold, Ok(true)), (self.may_fail, Ok(false)), (self.may_be_undefined, Err(Undefined::Missing))]
            .into_iter()
            .filter_map(|(possible, truth)| possible.then_some(truth))
    }

    fn combine(self, other: Self, operator: fn(Truth, Truth) -> Truth) -> Self {
        Self::of(self.each().flat_map(|left| other.each().map(move |right| operator(left, right))))
    }

    fn not(self) -> Self {
        Self { may_hold: self.may_fail, may_fail: self.may_hold, ..self }
    }

    /// The one truth value, if the predicate is sure to have it.
    pub fn certain(self) -> Option<bool> {
        (!self.may_be_undefined && self.may_hold != self.may_fail).then_some(self.may_hold)
    }
}

impl From<Estimate<'_>> for Truths {
    fn from(estimate: Estimate) -> Self {
        match estimate {
            Estimate::Exactly(value) => Self::of([operators::truth(&value)]),
            Estimate::Truth(truths) => truths,
            Estimate::Nullable(inner) => Self { may_be_undefined: true, ..Self::from(*inner) },
            Estimate::OfKind(Kind::Bool) | Estimate::Unknown => Self::ANY,
            _ => Self::of([Err(Undefined::Missing)]),
        }
    }
}

pub struct Estimator<'e, 'p> {
    pub order: &'e Order,
    pub attribute: &'e dyn Fn(&Attribute) -> Estimate<'p>,
}

impl<'p> Estimator<'_, 'p> {
    pub fn may_hold(&self, predicate: &Expr) -> bool {
        self.truths(predicate).may_hold
    }

    pub fn truths(&self, predicate: &Expr) -> Truths {
        Truths::from(self.estimate(predicate))
    }

    fn estimate(&self, expr: &Expr) -> Estimate<'p> {
        let fold = |operands: &[Expr], operator| {
            let truths = operands.iter().map(|operand| self.truths(operand));
            Estimate::Truth(truths.reduce(|left, right| left.combine(right, operator)).unwrap_or(Truths::ANY))
        };
        match &expr.kind {
            ExprKind::Literal(value) => Estimate::Exactly(value.clone()),
            ExprKind::Attribute(attribute) => (self.attribute)(attribute),
            ExprKind::Variable(_) | ExprKind::Set(_) => Estimate::Unknown,
            ExprKind::Not(operand) => Estimate::Truth(self.truths(operand).not()),
            ExprKind::And(operands) => fold(operands, operators::and),
            ExprKind::Or(operands) => fold(operands, operators::or),
            ExprKind::Negate(operand) => match self.estimate(operand) {
                Estimate::Exactly(value) => operators::negate(&value).map_or(Estimate::Unknown, Estimate::Exactly),
                Estimate::Undefined => Estimate::Undefined,
                _ => Estimate::Unknown,
            },
            ExprKind::Defined(operand) => Estimate::Truth(Truths::defined(match self.estimate(operand) {
                Estimate::Undefined => Some(false),
                Estimate::Exactly(_) | Estimate::ClassName(_) | Estimate::ClassNames(_) => Some(true),
                _ => None,
            })),
            ExprKind::Apply(function, operand) => self.estimate(operand).applied(function),
            ExprKind::Binary(operator, left, right) => {
                self.binary(*operator, self.estimate(left), self.estimate(right))
            }
        }
    }

    fn binary(&self, operator: BinaryOp, left: Estimate<'p>, right: Estimate<'p>) -> Estimate<'p> {
        use Estimate::{ClassNames, Exactly, Nullable, Truth, Unknown};
        let any_of = |parts: &mut dyn Iterator<Item = Truths>, operator, empty| {
            Truth(parts.reduce(|left, right| left.combine(right, operator)).unwrap_or(Truths::defined(Some(empty))))
        };
        let has = |bound: &ClassBound, name: &Value| Truths::defined(text_of(name).and_then(|it| bound.extends(it)));
        match (operator, &left, &right) {
            (_, Estimate::Undefined, _) | (_, _, Estimate::Undefined) => Estimate::Undefined,
            (_, Nullable(left), _) => Nullable(Box::new(self.binary(operator, (**left).clone(), right))),
            (_, _, Nullable(right)) => Nullable(Box::new(self.binary(operator, left, (**right).clone()))),
            // An operand of the wrong kind keeps its check, so that the runtime reports it.
            (_, Exactly(left), Exactly(right)) => operator.apply(left, right, self.order).map_or(Unknown, Exactly),
            (BinaryOp::Equal, known, Exactly(value)) | (BinaryOp::Equal, Exactly(value), known) => {
                Truth(equals(known, value))
            }
            (BinaryOp::NotEqual, known, Exactly(value)) | (BinaryOp::NotEqual, Exactly(value), known) => {
                Truth(equals(known, value).not())
            }
            (BinaryOp::In, Exactly(name), ClassNames(bound)) => Truth(has(bound, name)),
            (BinaryOp::In, known, Exactly(Value::Set(set))) if !set.members().is_empty() => {
                any_of(&mut set.members().iter().map(|member| equals(known, member)), operators::or, false)
            }
            (BinaryOp::Subset, Exactly(Value::Set(names)), ClassNames(bound)) => {
                any_of(&mut names.members().iter().map(|name| has(bound, name)), operators::and, true)
            }
            _ => Unknown,
        }
    }
}

fn equals(known: &Estimate, value: &Value) -> Truths {
    match known {
        Estimate::OfKind(kind) if *kind != value.kind() => Truths { may_hold: false, ..Truths::ANY },
        Estimate::ClassName(bound) => Truths::defined(text_of(value).and_then(|name| bound.is(name))),
        _ => Truths::ANY,
    }
}

pub fn text_of(value: &Value) -> Option<&str> {
    if let Value::Text(text) = value { text.as_str() } else { None }
}
