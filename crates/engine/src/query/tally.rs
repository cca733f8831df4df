//! Edges whose events are counted instead of joined.
//!
//! A `no` edge asks that no event fit it besides those of the match. An edge with a count is one or two ordinary
//! pieces, and asks for enough more events like theirs. Both are asked last, of a match that is otherwise whole.

use indexmap::IndexSet;
use lasco_policy::{BinaryOp, Edge, Policy, Value};

use super::condition::slopes_of;
use super::overlap::may_share_an_event;
use super::pattern::{Field, Piece, lower, pieces_of};
use super::{Column, Condition, Query, Slope};
use crate::Clock;
use crate::bits::{self, Pieces};
use crate::record::Reading;
use crate::term::{Term, Test};

/// How many copies of an edge with a count become pieces.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Copies {
    /// Enough to find a violation: one for the new record, and one for an earlier that fails its requirement.
    Few,
    /// To list every match.
    All,
    /// To count matches.
    One,
}

/// A counted edge, in terms of a match's records.
pub(crate) struct Tally {
    pub piece: Piece,
    /// How many more events a match needs; `None` for a `no` edge.
    pub wanted: Option<usize>,
    pub tests: Vec<Test<Operand>>,
    /// The pieces that are copies of the same edge.
    pub copies: Pieces,
    /// The other pieces whose event may fit it too.
    pub overlaps: Pieces,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operand {
    /// Of the event that is counted.
    Own(Reading),
    Match(Field),
}

/// A counted edge, in terms of one query's columns.
#[derive(Default)]
pub(crate) struct Census {
    /// What events are kept under. The first of these must equal `by`, and the others are read by tests.
    pub key: IndexSet<Term<Reading>>,
    /// With the position of the term in `key`.
    pub by: Vec<(usize, Column)>,
    /// They read no time of the event's.
    pub timeless: Vec<Test<Spot>>,
    /// If an event passes these, so does a later one.
    pub rising: Vec<Test<Spot>>,
    /// If an event passes these, so does an earlier one.
    pub falling: Vec<Test<Spot>>,
    /// They have to be tried on each event.
    pub erratic: Vec<Test<Spot>>,
    /// Whether all that `falling` asks is that the event be earlier than the present.
    pub is_only_past: bool,
    /// For each piece that overlaps, when its event is among those counted.
    pub members: Vec<(usize, Vec<Test<Column>>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Spot {
    Key(usize),
    Time,
    Column(Column),
}

impl Copies {
    pub(super) fn of(self, policy: &Policy, index: usize) -> usize {
        let edge = &policy.edges[index];
        // Two tallies could count the same event, so the smaller is spelled out.
        let competes = |(at, other): (usize, &Edge)| {
            (other.is_absent || (other.count, at) > (edge.count, index)) && may_share_an_event(policy, edge, other)
        };
        match self {
            _ if edge.is_absent => 0,
            _ if edge.count == 1 || self == Self::All || policy.edges.iter().enumerate().any(competes) => edge.count,
            Self::Few if edge.requirement.attributes().next().is_some() => 2,
            _ => 1,
        }
    }
}

impl Tally {
    /// The tests that an event alone decides.
    pub fn filters(&self) -> Vec<Test<Reading>> {
        self.tests.iter().filter_map(|test| Some(test.with(own(&test.term)?))).collect()
    }
}

impl Query {
    pub(super) fn add_census(&mut self, tally: &Tally, clock: Clock) {
        let mut census = Census::default();
        let mut others = Vec::new();
        for test in tally.tests.iter().filter(|test| own(&test.term).is_none()) {
            match equated_sides(test) {
                Some((own, piece, term)) if !census.key.contains(&own) => {
                    census.by.push((census.key.insert_full(own).0, self.provide_term(piece, term)));
                }
                _ => others.push(test),
            }
        }
        let mut slopes: Vec<_> = census.by.iter().map(|&(_, column)| (column, Slope::Neither)).collect();
        census.is_only_past = true;
        for test in others {
            let test = test.with(self.spots(&test.term, &mut census.key));
            let past = self.asks_for_the_past(&test).filter(|_| clock != Clock::Unordered);
            if past.is_some_and(|is_strict| clock == Clock::Engine || !is_strict) {
                continue;
            }
            let mut time = None;
            for (spot, slope) in slopes_of(&test) {
                match spot {
                    Spot::Column(column) => {
                        slopes.push((column, if tally.wanted.is_some() { slope } else { slope.flipped() }))
                    }
                    Spot::Time => time = Some(slope),
                    Spot::Key(_) => {}
                }
            }
            census.is_only_past &= time != Some(Slope::Lowering) || past.is_some();
            match time {
                None => census.timeless.push(test),
                Some(Slope::Raising) if clock != Clock::Unordered => census.rising.push(test),
                Some(Slope::Lowering) if clock != Clock::Unordered => census.falling.push(test),
                Some(_) => census.erratic.push(test),
            }
        }
        self.conditions.push(Condition::of_tally(slopes, 0));
        census.members =
            bits::each(tally.overlaps).filter_map(|piece| Some((piece, self.member(tally, piece)?))).collect();
        self.censuses.push(census);
    }

    /// When the event of `piece` fits the tally; `None` if it never does.
    fn member(&mut self, tally: &Tally, piece: usize) -> Option<Vec<Test<Column>>> {
        let of_piece = |operand: &Operand| match operand {
            Operand::Own(reading) => (piece, reading.clone()),
            Operand::Match(field) => field.clone(),
        };
        let tests: Vec<_> = tally.tests.iter().map(|test| test.with(test.term.map(of_piece))).collect();
        let is_absurd = |test: &Test<Field>| matches!(&test.term, Term::Binary(BinaryOp::Less | BinaryOp::Greater, a, b) if a == b && test.wanted);
        if tests.iter().any(is_absurd) {
            return None;
        }
        let mut in_columns = |term: &Term<Field>| term.rewrite(&mut |part| self.column_for(part).map(Term::Leaf));
        let tests: Vec<_> = tests.iter().map(|test| test.with(in_columns(&test.term))).collect();
        // The match's own event is of no use to a count, and no obstacle to a `no` edge.
        let helps =
            |(column, slope): (Column, Slope)| (column, if tally.wanted.is_some() { slope.flipped() } else { slope });
        self.conditions
            .push(Condition::of_tally(tests.iter().flat_map(slopes_of).map(helps).collect(), bits::only(piece)));
        Some(tests)
    }

    fn spots(&mut self, term: &Term<Operand>, key: &mut IndexSet<Term<Reading>>) -> Term<Spot> {
        term.rewrite(&mut |part| {
            part.leaves().next()?;
            Some(Term::Leaf(match own(part) {
                Some(Term::Leaf(Reading::Time)) => Spot::Time,
                Some(own) if own.leaves().any(|reading| *reading == Reading::Time) => return None,
                Some(own) => Spot::Key(key.insert_full(own).0),
                None => Spot::Column(self.column_for(&of_match(part)?)?),
            }))
        })
    }

    /// A column for a term that reads one record. Sums with a time get none, so that order can be seen in them.
    fn column_for(&mut self, term: &Term<Field>) -> Option<Column> {
        let piece = bits::sole(pieces_of(term)).filter(|_| !super::columns::shifts_time(term))?;
        Some(self.provide_term(piece, lower(term)))
    }

    /// If the test only asks that the event be before the record that completes the match, whether strictly so.
    fn asks_for_the_past(&self, test: &Test<Spot>) -> Option<bool> {
        let (operator, low, high) = match &test.term {
            Term::Binary(operator @ (BinaryOp::Less | BinaryOp::LessOrEqual), low, high)
            | Term::Binary(operator @ (BinaryOp::Greater | BinaryOp::GreaterOrEqual), high, low) => {
                (operator, low, high)
            }
            _ => return None,
        };
        let (Spot::Time, &Spot::Column(later)) = (low.as_leaf()?, high.as_leaf()?) else { return None };
        let newest = self.precedence.newest(bits::gather(0..self.atoms.len()));
        (test.wanted && newest & !self.timed_by(later) == 0)
            .then_some(matches!(operator, BinaryOp::Less | BinaryOp::Greater))
    }
}

impl Condition {
    /// Stands for what a tally reads of a match, so that history keeps it. No two edges can swap such values.
    fn of_tally(mut slopes: Vec<(Column, Slope)>, unless_new: Pieces) -> Self {
        slopes.sort_by_key(|(column, _)| *column);
        slopes.dedup_by(|next, kept| {
            if next.0 == kept.0 && next.1 != kept.1 {
                kept.1 = Slope::Neither;
            }
            next.0 == kept.0
        });
        let read = slopes.iter().map(|&(column, _)| Term::Leaf(column)).chain([Term::Literal(Value::Bool(false))]);
        Self::asked_last(Term::Set(read.collect()), slopes, unless_new)
    }
}

/// The term, if it reads nothing of the match.
fn own(term: &Term<Operand>) -> Option<Term<Reading>> {
    term.try_map(|operand| if let Operand::Own(reading) = operand { Some(reading.clone()) } else { None })
}

/// The term, if it reads nothing of the counted event.
fn of_match(term: &Term<Operand>) -> Option<Term<Field>> {
    term.try_map(|operand| if let Operand::Match(field) = operand { Some(field.clone()) } else { None })
}

/// A term of the counted event, and the piece and term of the match that it must equal.
fn equated_sides(test: &Test<Operand>) -> Option<(Term<Reading>, usize, Term<Reading>)> {
    let Term::Binary(BinaryOp::Equal, left, right) = &test.term else { return None };
    [(left, right), (right, left)].into_iter().filter(|_| test.wanted).find_map(|(ours, theirs)| {
        let theirs = of_match(theirs)?;
        Some((own(ours)?, bits::sole(pieces_of(&theirs))?, lower(&theirs)))
    })
}
