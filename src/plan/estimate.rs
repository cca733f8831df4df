//! Evaluates predicates on what is known at compile time. The result covers every value that a run could give.

use lasco_policy::operators::{self, Undefined};
use lasco_policy::{Attribute, BinaryOp, Expr, ExprKind, Function, Kind, Order, Policy, Value};

use super::object::ClassBound;
use crate::java::Program;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Estimate {
    Undefined,
    Exactly(Value),
    /// Some value of this kind, or undefined.
    OfKind(Kind),
    /// Surely some value, and of which kind if that is known.
    Defined(Option<Kind>),
    /// The `class` of an object.
    ClassName(ClassBound),
    /// The `classes` of an object.
    ClassNames(ClassBound),
    /// A set that has this member, and may have others.
    Including(Value),
    /// That, or undefined.
    Nullable(Box<Estimate>),
    /// One of these truth values.
    Truth(Truths),
    Unknown,
}

impl Estimate {
    pub fn size(self) -> Self {
        self.applied(&Function::Size)
    }

    pub fn is_defined(&self) -> Option<bool> {
        match self {
            Self::Undefined => Some(false),
            Self::Exactly(_) | Self::Defined(_) | Self::ClassName(_) | Self::ClassNames(_) | Self::Including(_) => {
                Some(true)
            }
            _ => None,
        }
    }

    /// What is left of it once it is known to have a value.
    pub fn as_defined(self) -> Self {
        match self {
            Self::Exactly(_) | Self::Defined(_) | Self::ClassName(_) | Self::ClassNames(_) | Self::Including(_) => self,
            Self::OfKind(kind) => Self::Defined(Some(kind)),
            Self::Nullable(inner) => inner.as_defined(),
            Self::Truth(truths) if truths.may_hold != truths.may_fail => Self::Exactly(truths.may_hold.into()),
            Self::Truth(_) => Self::Defined(Some(Kind::Bool)),
            Self::Undefined | Self::Unknown => Self::Defined(None),
        }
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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

impl From<Estimate> for Truths {
    fn from(estimate: Estimate) -> Self {
        match estimate {
            Estimate::Exactly(value) => Self::of([operators::truth(&value)]),
            Estimate::Truth(truths) => truths,
            Estimate::Nullable(inner) => Self { may_be_undefined: true, ..Self::from(*inner) },
            Estimate::Defined(Some(Kind::Bool)) => Self::defined(None),
            Estimate::OfKind(Kind::Bool) | Estimate::Defined(None) | Estimate::Unknown => Self::ANY,
            _ => Self::of([Err(Undefined::Missing)]),
        }
    }
}

pub struct Estimator<'e> {
    program: &'e Program,
    order: &'e Order,
    attribute: &'e dyn Fn(&Attribute) -> Estimate,
    /// By index. Nothing is known of one that is not here.
    variables: &'e [Estimate],
}

impl<'e> Estimator<'e> {
    pub fn new(program: &'e Program, policy: &'e Policy, attribute: &'e dyn Fn(&Attribute) -> Estimate) -> Self {
        Self { program, order: &policy.order, attribute, variables: &[] }
    }

    pub fn with_variables(self, variables: &'e [Estimate]) -> Self {
        Self { variables, ..self }
    }

    pub fn may_hold(&self, predicate: &Expr) -> bool {
        self.truths(predicate).may_hold
    }

    pub fn truths(&self, predicate: &Expr) -> Truths {
        Truths::from(self.estimate(predicate))
    }

    pub fn estimate(&self, expr: &Expr) -> Estimate {
        let fold = |operands: &[Expr], operator| {
            let truths = operands.iter().map(|operand| self.truths(operand));
            Estimate::Truth(truths.reduce(|left, right| left.combine(right, operator)).unwrap_or(Truths::ANY))
        };
        match &expr.kind {
            ExprKind::Literal(value) => Estimate::Exactly(value.clone()),
            ExprKind::Attribute(attribute) => (self.attribute)(attribute),
            ExprKind::Variable(index) => self.variables.get(*index).cloned().unwrap_or(Estimate::Unknown),
            ExprKind::Set(_) => Estimate::Unknown,
            ExprKind::Not(operand) => Estimate::Truth(self.truths(operand).not()),
            ExprKind::And(operands) => fold(operands, operators::and),
            ExprKind::Or(operands) => fold(operands, operators::or),
            ExprKind::Negate(operand) => match self.estimate(operand) {
                Estimate::Exactly(value) => operators::negate(&value).map_or(Estimate::Unknown, Estimate::Exactly),
                Estimate::Undefined => Estimate::Undefined,
                _ => Estimate::Unknown,
            },
            ExprKind::Defined(operand) => Estimate::Truth(Truths::defined(self.estimate(operand).is_defined())),
            ExprKind::Apply(function, operand) => self.estimate(operand).applied(function),
            ExprKind::Binary(operator, left, right) => {
                self.binary(*operator, self.estimate(left), self.estimate(right))
            }
        }
    }

    fn binary(&self, operator: BinaryOp, left: Estimate, right: Estimate) -> Estimate {
        use Estimate::{ClassNames, Exactly, Nullable, Truth, Unknown};
        let any_of = |parts: &mut dyn Iterator<Item = Truths>, operator, empty| {
            Truth(parts.reduce(|left, right| left.combine(right, operator)).unwrap_or(Truths::defined(Some(empty))))
        };
        let has = |bound: &ClassBound, name: &Value| {
            Truths::defined(text_of(name).and_then(|it| bound.extends(self.program, it)))
        };
        match (operator, &left, &right) {
            (_, Estimate::Undefined, _) | (_, _, Estimate::Undefined) => Estimate::Undefined,
            (_, Nullable(left), _) => Nullable(Box::new(self.binary(operator, (**left).clone(), right))),
            (_, _, Nullable(right)) => Nullable(Box::new(self.binary(operator, left, (**right).clone()))),
            // An operand of the wrong kind keeps its check, so that the runtime reports it.
            (_, Exactly(left), Exactly(right)) => operator.apply(left, right, self.order).map_or(Unknown, Exactly),
            (BinaryOp::Equal, known, Exactly(value)) | (BinaryOp::Equal, Exactly(value), known) => {
                Truth(self.equals(known, value))
            }
            (BinaryOp::NotEqual, known, Exactly(value)) | (BinaryOp::NotEqual, Exactly(value), known) => {
                Truth(self.equals(known, value).not())
            }
            (BinaryOp::In, Exactly(name), ClassNames(bound)) => Truth(has(bound, name)),
            (BinaryOp::In, Exactly(value), Estimate::Including(member)) => {
                Truth(Truths::defined((value == member).then_some(true)))
            }
            (BinaryOp::In, known, Exactly(Value::Set(set))) if !set.members().is_empty() => {
                any_of(&mut set.members().iter().map(|member| self.equals(known, member)), operators::or, false)
            }
            (BinaryOp::Subset, Exactly(Value::Set(names)), ClassNames(bound)) => {
                any_of(&mut names.members().iter().map(|name| has(bound, name)), operators::and, true)
            }
            _ => Unknown,
        }
    }

    fn equals(&self, known: &Estimate, value: &Value) -> Truths {
        match known {
            Estimate::OfKind(kind) if *kind != value.kind() => Truths { may_hold: false, ..Truths::ANY },
            Estimate::Defined(kind) => Truths::defined(kind.filter(|it| *it != value.kind()).map(|_| false)),
            Estimate::ClassName(bound) => Truths::defined(text_of(value).and_then(|name| bound.is(self.program, name))),
            _ => Truths::ANY,
        }
    }
}

pub fn text_of(value: &Value) -> Option<&str> {
    if let Value::Text(text) = value { text.as_str() } else { None }
}
