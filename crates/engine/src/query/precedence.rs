//! What a query's comparisons of time say about the order in which its records arrive.

use super::Query;
use crate::Clock;
use crate::bits::{self, Pieces};

#[derive(Default)]
pub(crate) struct Precedence {
    /// For each piece, those whose time is greater.
    later: Vec<Pieces>,
    /// For each piece, the others whose time is no less.
    not_earlier: Vec<Pieces>,
}

impl Precedence {
    /// `None` if no times can satisfy the query.
    pub fn new(query: &Query, clock: Clock) -> Option<Self> {
        let count = query.atoms.len();
        let mut this = Self { later: vec![0; count], not_earlier: vec![0; count] };
        if clock == Clock::Unordered {
            return Some(this);
        }
        if clock == Clock::Engine && (0..query.columns.len()).any(|column| query.timed_by(column).count_ones() > 1) {
            return None;
        }
        for sequence in query.conditions.iter().filter_map(|condition| condition.sequence) {
            for piece in bits::each(sequence.earlier_pieces) {
                this.not_earlier[piece] |= sequence.later_pieces;
                if sequence.is_strict {
                    this.later[piece] |= sequence.later_pieces;
                }
            }
        }
        for middle in 0..count {
            for piece in 0..count {
                if bits::has(this.not_earlier[piece], middle) {
                    let is_strict = bits::has(this.later[piece], middle);
                    this.later[piece] |= if is_strict { this.not_earlier[middle] } else { this.later[middle] };
                    this.not_earlier[piece] |= this.not_earlier[middle];
                }
            }
        }
        (0..count).all(|piece| !bits::has(this.later[piece], piece)).then_some(this)
    }

    /// Those of `pieces` whose record can be the last of them to arrive.
    pub fn newest(&self, pieces: Pieces) -> Pieces {
        bits::gather(bits::each(pieces).filter(|&piece| self.later[piece] & pieces == 0))
    }

    /// Those of `pieces` that none of the others must be earlier than.
    pub fn oldest(&self, pieces: Pieces) -> Pieces {
        bits::each(pieces).fold(pieces, |oldest, piece| oldest & !self.later[piece])
    }

    /// Whether the two pieces need different times.
    pub fn separates(&self, a: usize, b: usize) -> bool {
        bits::has(self.later[a], b) || bits::has(self.later[b], a)
    }

    /// The pieces whose time is no less than that of each of `pieces`.
    pub fn not_before(&self, pieces: Pieces) -> Pieces {
        bits::each(pieces).fold(Pieces::MAX, |all, piece| all & self.not_earlier[piece])
    }

    /// How many pieces must be earlier than this one. Sorting by it respects the order.
    pub fn rank(&self, piece: usize) -> usize {
        self.later.iter().chain(&self.not_earlier).filter(|after| bits::has(**after, piece)).count()
    }
}
