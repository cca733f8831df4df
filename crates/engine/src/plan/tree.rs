//! Chooses which pieces to join ahead of time, so that a new record finds the rest of its match by direct lookups.

use super::shape::{Demands, Role};
use crate::bits::{self, Pieces};
use crate::query::{Column, Query};

/// One piece, or the join of two units.
pub(super) struct Unit {
    pub pieces: Pieces,
    pub parts: Option<Box<[Unit; 2]>>,
    /// The columns shared with other pieces.
    key: Vec<Column>,
}

struct Forest<'a> {
    query: &'a Query,
    trigger: Pieces,
    /// The demands of the whole match, but for differences, which never decide a choice.
    demands: Demands<'a>,
    units: Vec<Unit>,
}

/// Every piece but those of `trigger`, each on its own.
pub(super) fn singles(query: &Query, trigger: Pieces) -> Vec<Unit> {
    let pieces = (0..query.atoms.len()).map(bits::only).filter(|&piece| piece & trigger == 0);
    pieces.map(|pieces| Unit { pieces, parts: None, key: query.boundary(pieces) }).collect()
}

/// Every piece but those of `trigger`, joined where that takes no more room than the pieces themselves.
pub(super) fn joined(query: &Query, trigger: Pieces, demands: &Demands) -> Vec<Unit> {
    let mut demands = demands.clone();
    demands.pending.retain(|pending| pending.condition.difference().is_none());
    let mut forest = Forest { query, trigger, demands, units: singles(query, trigger) };
    let follows_time = forest.units.iter().any(|unit| forest.is_between_others(unit));
    while let Some((a, b)) = follows_time.then(|| forest.next_in_time()).flatten().or_else(|| forest.next_branch()) {
        let parts = [forest.units.remove(a.max(b)), forest.units.remove(a.min(b))];
        let pieces = parts[0].pieces | parts[1].pieces;
        forest.units.push(Unit { pieces, parts: Some(Box::new(parts)), key: query.boundary(pieces) });
    }
    forest.units
}

impl Forest<'_> {
    /// Such a piece has no best time, so on its own it would have to keep every event.
    fn is_between_others(&self, unit: &Unit) -> bool {
        let roles = self.demands.roles(self.query, unit.pieces);
        roles.iter().any(|(&column, role)| role.is_low && role.is_high && self.query.timed_by(column) != 0)
    }

    /// The earliest two units that are ordered in time, of which one fits into the other.
    fn next_in_time(&self) -> Option<(usize, usize)> {
        let unit_of = |pieces: Pieces| self.units.iter().position(|unit| unit.pieces & pieces != 0);
        let sequences = self.query.conditions.iter().filter_map(|condition| condition.sequence);
        let pairs = sequences.filter_map(|sequence| {
            let (a, b) = (unit_of(sequence.earlier_pieces)?, unit_of(sequence.later_pieces)?);
            let rank = self.query.precedence.rank(bits::first(sequence.later_pieces));
            (self.fits_into(a, b) || self.fits_into(b, a)).then_some((rank, (a, b)))
        });
        pairs.min().map(|(_, pair)| pair)
    }

    /// A unit that the new record cannot look up, and the neighbour to fold it into.
    fn next_branch(&self) -> Option<(usize, usize)> {
        let is_reached = |unit: &Unit| unit.key.iter().all(|&column| self.query.columns[column] & self.trigger != 0);
        let branches = (0..self.units.len()).filter(|&a| !is_reached(&self.units[a]));
        let pairs = branches.flat_map(|a| (0..self.units.len()).map(move |b| (a, b)));
        pairs.filter(|&(a, b)| self.fits_into(a, b)).min_by_key(|&(a, b)| {
            let (branch, host) = (&self.units[a], &self.units[b]);
            let pieces = branch.pieces | host.pieces;
            let is_closed = |&column: &Column| self.query.columns[column] & !pieces == 0;
            let is_tidy = branch.key == host.key || branch.key.iter().any(is_closed);
            let decides_a_condition = self.demands.pending.iter().any(|pending| {
                let decides = |pieces| self.query.decides(pieces, pending.condition);
                decides(pieces) && !decides(branch.pieces) && !decides(host.pieces)
            });
            (!is_tidy, !decides_a_condition, host.key.len())
        })
    }

    /// Whether the join has at most a few rows for each of the host's.
    fn fits_into(&self, branch: usize, host: usize) -> bool {
        let (guest, host) = (&self.units[branch], &self.units[host]);
        if guest.pieces == host.pieces || !guest.key.iter().all(|column| host.key.contains(column)) {
            return false;
        }
        let multiplies = |(&column, role): (&Column, &Role)| {
            self.query.columns[column] & host.pieces == 0 && role.needs_each_value() && self.query.timed_by(column) == 0
        };
        !self.demands.roles(self.query, guest.pieces | host.pieces).iter().any(multiplies)
    }
}
