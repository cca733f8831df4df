//! Predicates and their parts.

use crate::{Attribute, BinaryOp, Function, Span, Value};

/// Equality ignores spans. Print one with [`crate::Policy::show`].
#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    /// A constant, which may be a negative number or a set of constants.
    Literal(Value),
    Attribute(Attribute),
    /// An index into [`crate::Policy::variables`].
    Variable(usize),
    /// A set literal with a member that is not constant.
    Set(Vec<Expr>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Defined(Box<Expr>),
    Apply(Function, Box<Expr>),
    /// Two or more operands, none of them an `And`.
    And(Vec<Expr>),
    /// Two or more operands, none of them an `Or`.
    Or(Vec<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

impl Expr {
    /// Whether this is the literal `true`, which also stands for a missing predicate.
    pub fn is_true(&self) -> bool {
        matches!(self.kind, ExprKind::Literal(Value::Bool(true)))
    }

    /// The parts that must all be true for this predicate to hold: none for `true`.
    pub fn conjuncts(&self) -> &[Expr] {
        match &self.kind {
            ExprKind::And(operands) => operands,
            _ if self.is_true() => &[],
            _ => std::slice::from_ref(self),
        }
    }

    /// The direct operands, from left to right.
    pub fn operands(&self) -> impl DoubleEndedIterator<Item = &Expr> {
        let (first, last): (&[Expr], Option<&Expr>) = match &self.kind {
            ExprKind::Literal(_) | ExprKind::Attribute(_) | ExprKind::Variable(_) => (&[], None),
            ExprKind::Set(operands) | ExprKind::And(operands) | ExprKind::Or(operands) => (operands, None),
            ExprKind::Not(operand)
            | ExprKind::Negate(operand)
            | ExprKind::Defined(operand)
            | ExprKind::Apply(_, operand) => (&[], Some(operand)),
            ExprKind::Binary(_, left, right) => (std::slice::from_ref(left), Some(right)),
        };
        first.iter().chain(last)
    }

    /// This expression and everything in it, in the order of the text.
    pub fn walk(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let expr = pending.pop()?;
            pending.extend(expr.operands().rev());
            Some(expr)
        })
    }

    /// Each mention of an attribute, repeats included.
    pub fn attributes(&self) -> impl Iterator<Item = &Attribute> {
        self.walk().filter_map(|expr| match &expr.kind {
            ExprKind::Attribute(attribute) => Some(attribute),
            _ => None,
        })
    }

    /// Each mention of a variable, repeats included.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.walk().filter_map(Expr::as_variable)
    }

    pub fn as_variable(&self) -> Option<usize> {
        match self.kind {
            ExprKind::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    /// The readings of this conjunct as `$variable = value`: two for `$a = $b`.
    pub fn equations(&self) -> impl Iterator<Item = (usize, &Expr)> {
        let sides = match &self.kind {
            ExprKind::Binary(BinaryOp::Equal, left, right) => Some([(&**left, &**right), (&**right, &**left)]),
            _ => None,
        };
        sides.into_iter().flatten().filter_map(|(side, value)| Some((side.as_variable()?, value)))
    }

    pub(crate) fn always(span: Span) -> Self {
        Self { kind: ExprKind::Literal(Value::Bool(true)), span }
    }

    /// Calls `edit` on this expression and on everything in it.
    pub(crate) fn edit_all(&mut self, edit: &mut impl FnMut(&mut Self)) {
        edit(self);
        match &mut self.kind {
            ExprKind::Literal(_) | ExprKind::Attribute(_) | ExprKind::Variable(_) => {}
            ExprKind::Set(operands) | ExprKind::And(operands) | ExprKind::Or(operands) => {
                operands.iter_mut().for_each(|operand| operand.edit_all(edit));
            }
            ExprKind::Not(operand)
            | ExprKind::Negate(operand)
            | ExprKind::Defined(operand)
            | ExprKind::Apply(_, operand) => {
                operand.edit_all(edit);
            }
            ExprKind::Binary(_, left, right) => {
                left.edit_all(edit);
                right.edit_all(edit);
            }
        }
    }

    /// Joins `more` to this predicate with `&&`.
    pub fn conjoin(&mut self, more: Self) {
        if self.is_true() {
            *self = more;
        } else if let ExprKind::And(operands) = &mut self.kind {
            operands.extend_from_slice(more.conjuncts());
        } else if !more.is_true() {
            self.kind = ExprKind::And([self.conjuncts(), more.conjuncts()].concat());
        }
    }
}
