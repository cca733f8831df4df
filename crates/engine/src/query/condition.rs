//! Tests between records, and how their outcome depends on each value.

use std::cmp::Ordering;

use lasco_policy::{BinaryOp, Number, Value};

use super::{Column, Query};
use crate::bits::Pieces;
use crate::term::{Term, Test};

pub(crate) struct Condition {
    pub test: Test<Column>,
    /// Each column that it reads, once.
    pub slopes: Vec<(Column, Slope)>,
    pub sequence: Option<Sequence>,
    /// Its outcome can change until the match is completed, so no join may test it and `test` is only a label.
    pub is_asked_last: bool,
    /// It is not asked when the new record is that of one of these.
    pub unless_new: Pieces,
}

/// Which change to a finite number or an ordered string cannot make a condition fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slope {
    Raising,
    Lowering,
    Neither,
}

/// The order of two records' times that a condition implies.
#[derive(Clone, Copy)]
pub(crate) struct Sequence {
    pub earlier: Column,
    pub later: Column,
    pub earlier_pieces: Pieces,
    pub later_pieces: Pieces,
    pub is_strict: bool,
    /// Whether the condition asks for no more than this.
    pub is_all: bool,
}

impl Condition {
    pub fn new(test: Test<Column>, query: &Query) -> Self {
        let (slopes, sequence) = (slopes_of(&test), sequence(&test, query));
        Self { test, slopes, sequence, is_asked_last: false, unless_new: 0 }
    }

    pub(super) fn asked_last(label: Term<Column>, slopes: Vec<(Column, Slope)>, unless_new: Pieces) -> Self {
        Self { test: Test::new(label, true, None), slopes, sequence: None, is_asked_last: true, unless_new }
    }

    /// Where different events have different times, "no later" means "earlier".
    pub fn without_ties(self, query: &Query) -> Self {
        match self.sequence {
            Some(Sequence { earlier, later, is_all: true, .. }) => {
                let term = Term::binary(BinaryOp::Less, Term::Leaf(earlier), Term::Leaf(later));
                Self::new(Test::new(term, true, None), query)
            }
            _ => self,
        }
    }

    pub fn difference(&self) -> Option<(Column, Column)> {
        self.test.as_difference().map(|(left, right)| (*left, *right))
    }
}

impl Slope {
    pub(super) fn flipped(self) -> Self {
        match self {
            Self::Raising => Self::Lowering,
            Self::Lowering => Self::Raising,
            Self::Neither => Self::Neither,
        }
    }
}

/// Each leaf that the test reads, once.
pub(super) fn slopes_of<L: Copy + PartialEq>(test: &Test<L>) -> Vec<(L, Slope)> {
    let mut slopes = Vec::new();
    predicate_slopes(&test.term, if test.wanted { Slope::Raising } else { Slope::Lowering }, &mut slopes);
    slopes
}

/// `slope` is `Raising` where a true term helps the condition.
fn predicate_slopes<L: Copy + PartialEq>(term: &Term<L>, slope: Slope, slopes: &mut Vec<(L, Slope)>) {
    match term {
        Term::And(operands) | Term::Or(operands) => operands.iter().for_each(|o| predicate_slopes(o, slope, slopes)),
        Term::Not(operand) => predicate_slopes(operand, slope.flipped(), slopes),
        Term::Binary(BinaryOp::Less | BinaryOp::LessOrEqual, low, high)
        | Term::Binary(BinaryOp::Greater | BinaryOp::GreaterOrEqual, high, low) => {
            operand_slopes(low, slope.flipped(), slopes);
            operand_slopes(high, slope, slopes);
        }
        _ => operand_slopes(term, Slope::Neither, slopes),
    }
}

fn operand_slopes<L: Copy + PartialEq>(term: &Term<L>, slope: Slope, slopes: &mut Vec<(L, Slope)>) {
    let scaled = |factor| if sign(factor) == Some(Ordering::Less) { slope.flipped() } else { slope };
    match term {
        Term::Leaf(column) => match slopes.iter_mut().find(|(known, _)| known == column) {
            Some((_, known)) if *known != slope => *known = Slope::Neither,
            Some(_) => {}
            None => slopes.push((*column, slope)),
        },
        Term::Negate(operand) => operand_slopes(operand, slope.flipped(), slopes),
        Term::Binary(operator @ (BinaryOp::Add | BinaryOp::Subtract), left, right) => {
            operand_slopes(left, slope, slopes);
            operand_slopes(right, if *operator == BinaryOp::Add { slope } else { slope.flipped() }, slopes);
        }
        Term::Binary(BinaryOp::Multiply | BinaryOp::Divide, operand, factor) if sign(factor).is_some() => {
            operand_slopes(operand, scaled(factor), slopes);
        }
        Term::Binary(BinaryOp::Multiply, factor, operand) if sign(factor).is_some() => {
            operand_slopes(operand, scaled(factor), slopes);
        }
        _ => term.operands().for_each(|operand| operand_slopes(operand, Slope::Neither, slopes)),
    }
}

/// The sign of a finite number that is written out.
fn sign<L>(term: &Term<L>) -> Option<Ordering> {
    match term {
        Term::Literal(Value::Number(number)) if number.is_finite() => Some(number.cmp(&0.into())),
        Term::Negate(operand) => sign(operand).map(Ordering::reverse),
        _ => None,
    }
}

/// Reads a comparison as `later - earlier + offset > 0`, or `>= 0`.
fn sequence(test: &Test<Column>, query: &Query) -> Option<Sequence> {
    let (operator, low, high) = match &test.term {
        Term::Binary(operator @ (BinaryOp::Less | BinaryOp::LessOrEqual), low, high)
        | Term::Binary(operator @ (BinaryOp::Greater | BinaryOp::GreaterOrEqual), high, low) => (operator, low, high),
        _ => return None,
    };
    let mut sum = Sum { added: Vec::new(), subtracted: Vec::new(), offset: 0.into() };
    sum.add(high, test.wanted)?;
    sum.add(low, !test.wanted)?;
    let (&[later], &[earlier]) = (sum.added.as_slice(), sum.subtracted.as_slice()) else {
        return None;
    };
    let (earlier_pieces, later_pieces) = (query.timed_by(earlier), query.timed_by(later));
    let sign = sum.offset.cmp(&0.into());
    let is_strict = matches!(operator, BinaryOp::Less | BinaryOp::Greater) == test.wanted || sign == Ordering::Less;
    let sequence = Sequence { earlier, later, earlier_pieces, later_pieces, is_strict, is_all: sign.is_eq() };
    (earlier_pieces != 0 && later_pieces != 0 && sign.is_le()).then_some(sequence)
}

struct Sum {
    added: Vec<Column>,
    subtracted: Vec<Column>,
    offset: Number,
}

impl Sum {
    fn add(&mut self, term: &Term<Column>, positive: bool) -> Option<()> {
        match term {
            Term::Leaf(column) if positive => self.added.push(*column),
            Term::Leaf(column) => self.subtracted.push(*column),
            Term::Literal(Value::Number(number)) if number.is_finite() => {
                self.offset = if positive { self.offset.plus(number) } else { self.offset.minus(number) };
            }
            Term::Negate(operand) => self.add(operand, !positive)?,
            Term::Binary(operator @ (BinaryOp::Add | BinaryOp::Subtract), left, right) => {
                self.add(left, positive)?;
                self.add(right, positive == (*operator == BinaryOp::Add))?;
            }
            _ => return None,
        }
        Some(())
    }
}
