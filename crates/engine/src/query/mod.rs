//! Turns a policy into queries: joins of one record per piece, with no `||` between records where it can be avoided.

mod cases;
mod columns;
mod condition;
mod overlap;
mod pattern;
mod precedence;
mod tally;
mod twins;

use indexmap::IndexSet;
use lasco_policy::{BinaryOp, Place};

pub(crate) use cases::{Case, Splitter};
pub(crate) use condition::{Condition, Slope};
pub(crate) use pattern::Pattern;
pub use pattern::TooComplex;
pub(crate) use precedence::Precedence;
pub(crate) use tally::{Census, Copies, Spot, Tally};

use crate::Clock;
use crate::bits::{self, Pieces};
use crate::record::Reading;
use crate::term::{Term, Test};

/// A value of a match, as an index into [`Query::columns`]. Values that must be equal share one column.
pub(crate) type Column = usize;

pub(crate) struct Query {
    /// One for each piece.
    pub atoms: Vec<Atom>,
    /// For each column, the pieces whose records give its value.
    pub columns: Vec<Pieces>,
    /// The tests that no single record can decide.
    pub conditions: Vec<Condition>,
    pub precedence: Precedence,
    /// The times that must lie in the window, each with its piece. The others then do too.
    pub windowed: Vec<(usize, Column)>,
    /// One for each tally.
    pub censuses: Vec<Census>,
}

/// What a query asks of the record for one piece.
#[derive(Clone, Default)]
pub(crate) struct Atom {
    pub filters: IndexSet<Test<Reading>>,
    pub provides: Vec<(Column, Term<Reading>)>,
    /// The pieces that can swap records with this one in any match, itself included. Their `provides` line up.
    pub twins: Pieces,
}

impl Query {
    /// `None` if nothing can match.
    pub fn new(pattern: &Pattern, case: &Case, clock: Clock) -> Option<Self> {
        let (atoms, columns, tests) = columns::assign(pattern, case)?;
        let (conditions, precedence, windowed, censuses) = Default::default();
        let mut query = Self { atoms, columns, conditions, precedence, windowed, censuses };
        let conditions = tests.into_iter().map(|test| Condition::new(test, &query));
        query.conditions =
            conditions.map(|c| if clock == Clock::Engine { c.without_ties(&query) } else { c }).collect();
        query.precedence = Precedence::new(&query, clock)?;
        query.keep_events_apart(pattern);
        if pattern.policy.window.is_some() {
            query.add_window(pattern.edges());
        }
        pattern.tallies.iter().for_each(|tally| query.add_census(tally, clock));
        Some(query)
    }

    /// The column that holds `reading` of a piece's record, which is added if there is none.
    pub fn provide(&mut self, piece: usize, reading: Reading) -> Column {
        self.provide_term(piece, Term::Leaf(reading))
    }

    fn provide_term(&mut self, piece: usize, term: Term<Reading>) -> Column {
        let known = self.atoms[piece].provides.iter().find(|(_, other)| *other == term);
        known.map(|(column, _)| *column).unwrap_or_else(|| {
            self.atoms[piece].provides.push((self.columns.len(), term));
            self.columns.push(bits::only(piece));
            self.columns.len() - 1
        })
    }

    /// The pieces whose time `column` is.
    pub fn timed_by(&self, column: Column) -> Pieces {
        let providers = bits::each(self.columns[column]);
        bits::gather(providers.filter(|&piece| self.atoms[piece].column_of(&Reading::Time) == Some(column)))
    }

    /// The pieces that give `column` as the `id` of one of their objects.
    pub fn identified_by(&self, column: Column) -> Pieces {
        let term = |piece: usize| self.atoms[piece].term_of(column).and_then(Term::as_leaf);
        bits::gather(bits::each(self.columns[column]).filter(|&piece| term(piece).is_some_and(Reading::names_object)))
    }

    /// The columns that the records of `pieces` share with the other records.
    pub fn boundary(&self, pieces: Pieces) -> Vec<Column> {
        let crosses = |providers: Pieces| providers & pieces != 0 && providers & !pieces != 0;
        (0..self.columns.len()).filter(|&column| crosses(self.columns[column])).collect()
    }

    /// Whether the records of `pieces` give all that `condition` reads.
    pub fn decides(&self, pieces: Pieces, condition: &Condition) -> bool {
        !condition.is_asked_last && condition.slopes.iter().all(|&(column, _)| self.columns[column] & pieces != 0)
    }

    fn add_window(&mut self, events: Pieces) {
        for piece in bits::each(self.precedence.oldest(events)) {
            let time = self.provide(piece, Reading::Time);
            self.windowed.push((piece, time));
            self.conditions.push(Condition::asked_last(
                Term::Leaf(time),
                vec![(time, Slope::Raising)],
                bits::only(piece),
            ));
        }
    }

    fn keep_events_apart(&mut self, pattern: &Pattern) {
        let policy = &pattern.policy;
        let edge = |place| if let Place::Edge(edge) = place { policy.edges.get(edge) } else { None };
        let edges: Vec<_> = pattern.pieces.iter().filter_map(|piece| edge(piece.place)).collect();
        for (a, first) in edges.iter().enumerate() {
            for (b, second) in edges[..a].iter().enumerate() {
                let is_implied = policy.must_differ(first.source, second.source)
                    || policy.must_differ(first.target, second.target)
                    || self.precedence.separates(a, b)
                    || self.atoms[a].excludes(&self.atoms[b]);
                if !is_implied {
                    let [a, b] = [a, b].map(|piece| Term::Leaf(self.provide(piece, Reading::Serial)));
                    self.conditions.push(Condition::new(Test::equal(a, b, false), self));
                }
            }
        }
    }
}

impl Atom {
    pub fn column_of(&self, reading: &Reading) -> Option<Column> {
        self.provides.iter().find(|(_, term)| term.as_leaf() == Some(reading)).map(|(column, _)| *column)
    }

    pub fn term_of(&self, column: Column) -> Option<&Term<Reading>> {
        self.provides.iter().find(|(provided, _)| *provided == column).map(|(_, term)| term)
    }

    /// Whether no record fits both, because they ask for different constants.
    fn excludes(&self, other: &Self) -> bool {
        let constants: hashbrown::HashMap<_, _> = self.constants().collect();
        other.constants().any(|(term, value)| constants.get(term).is_some_and(|own| *own != value))
    }

    fn constants(&self) -> impl Iterator<Item = (&Term<Reading>, &Term<Reading>)> {
        self.filters.iter().filter(|filter| filter.wanted).filter_map(|filter| match &filter.term {
            Term::Binary(BinaryOp::Equal, left, right) => match (&**left, &**right) {
                (term, value @ Term::Literal(_)) | (value @ Term::Literal(_), term) => Some((term, value)),
                _ => None,
            },
            _ => None,
        })
    }
}
