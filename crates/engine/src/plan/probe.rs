//! Builds the probes of one query, and the views that they read.

use indexmap::IndexSet;

use super::shape::{Demands, Pending, Timing};
use super::tree::{self, Unit};
use super::{Join, Lookup, Origin, Probe, Shape, Side, Step, Use, View};
use crate::Clock;
use crate::bits::{self, Pieces};
use crate::query::{Column, Condition, Query, Slope};

pub(super) struct ProbeBuilder<'a> {
    pub query: &'a Query,
    pub query_index: usize,
    /// The columns that reports need of each piece.
    pub witnesses: &'a [Vec<Column>],
    pub clock: Clock,
    pub views: &'a mut Vec<View>,
}

/// What a probe starts from.
pub(super) struct Trigger {
    pub pieces: Pieces,
    /// The columns that the new record gives, each with its cell.
    pub cells: Vec<(Column, usize)>,
    pub first_fits: Pieces,
    pub pinned: Vec<Column>,
    pub lists_all: bool,
}

impl<'a> ProbeBuilder<'a> {
    pub fn probe(&mut self, trigger: Trigger) -> Probe {
        let query = self.query;
        let asked = query.conditions.iter().filter(|condition| condition.unless_new & trigger.pieces == 0);
        let has_last_questions = asked.clone().any(|condition| condition.is_asked_last);
        let pending = asked.map(|condition| self.pending(condition, trigger.pieces));
        // Leaving these out spares the clock.
        let pending = pending.filter(|pending| pending.timing != Timing::Holds).collect();
        let demands =
            Demands { pending, current: query.precedence.not_before(trigger.pieces), pinned: &trigger.pinned };
        let mut units = match trigger.lists_all {
            true => tree::singles(query, trigger.pieces),
            false => tree::joined(query, trigger.pieces, &demands),
        };
        units.sort_by_key(|unit| unit.pieces);
        let uses = units.iter().map(|unit| self.view(unit, demands.clone(), 0, trigger.lists_all)).collect();

        let mut open: Vec<&Condition> = demands.pending.iter().map(|pending| pending.condition).collect();
        open.retain(|condition| !units.iter().any(|unit| query.decides(unit.pieces, condition)));
        let mut take_decided = |pieces| {
            open.extract_if(.., |condition| query.decides(pieces, condition)).map(|c| c.test.clone()).collect()
        };
        let tests = take_decided(trigger.pieces);
        let (mut steps, mut bound) = (Vec::new(), trigger.pieces);
        for source in self.search_order(uses, trigger.pieces) {
            let lookup = self.lookup(&source, bound, demands.current);
            let cell_of = |column: &Column| trigger.cells.iter().find(|given| given.0 == *column).map(|given| given.1);
            let direct = lookup.by.iter().map(cell_of).collect::<Option<_>>().filter(|_| lookup.index.is_none());
            bound |= source.pieces;
            steps.push(Step { source, lookup, direct, tests: take_decided(bound), twins_after: 0 });
        }
        for index in (1..steps.len()).rev() {
            let (step, next) = (&steps[index - 1], &steps[index]);
            if step.source.view == next.source.view && step.direct.is_some() && next.direct.is_some() {
                steps[index - 1].twins_after = next.twins_after + 1;
            }
        }

        let tested = demands.pending.iter().flat_map(|pending| &pending.condition.slopes).map(|(column, _)| column);
        let read: IndexSet<_> =
            tested.chain(steps.iter().filter(|step| step.direct.is_none()).flat_map(|step| &step.lookup.by)).collect();
        let (given, reported) = trigger.cells.iter().partition(|(column, _)| read.contains(column));
        let Trigger { pieces, first_fits, pinned, .. } = trigger;
        Probe { pieces, given, reported, tests, steps, first_fits, pinned, has_last_questions }
    }

    /// `condition`, to be tested just as a record arrives for one of `newest`.
    fn pending(&self, condition: &'a Condition, newest: Pieces) -> Pending<'a> {
        let sequence = condition.sequence.filter(|sequence| sequence.is_all && newest & !sequence.later_pieces == 0);
        let timing = match (sequence, self.clock) {
            (None, _) | (_, Clock::Unordered) => Timing::Open,
            (Some(sequence), Clock::Ordered) if sequence.is_strict => Timing::HoldsUnlessTied,
            _ => Timing::Holds,
        };
        Pending { condition, timing }
    }

    /// Whole keys first, then the keys of which most is known. Twins stay together.
    fn search_order(&self, mut uses: Vec<Use>, mut bound: Pieces) -> Vec<Use> {
        let mut ordered: Vec<Use> = Vec::new();
        while let Some(next) = (0..uses.len()).min_by_key(|&index| {
            let source = &uses[index];
            let key = &source.columns[..self.views[source.view].shape.key];
            let known = key.iter().filter(|&&column| self.query.columns[column] & bound != 0).count();
            (ordered.last().is_none_or(|last| last.view != source.view), known < key.len(), std::cmp::Reverse(known))
        }) {
            bound |= uses[next].pieces;
            ordered.push(uses.remove(next));
        }
        ordered
    }

    /// `current_here` are pieces that must have the present time when this unit, but not its parts, is read.
    fn view(&mut self, unit: &Unit, demands: Demands<'_>, current_here: Pieces, keeps_all: bool) -> Use {
        let mut demands = demands.on(self.query, unit.pieces);
        if unit.parts.is_none() {
            demands.current |= current_here;
        }
        let (shape, columns) = demands.shape(self.query, unit.pieces, self.witnesses, keeps_all);
        let origin = match &unit.parts {
            Some(parts) => Origin::Join(Box::new(self.join(parts, demands, columns.clone()))),
            None => {
                let atom = &self.query.atoms[bits::first(unit.pieces)];
                let cells = columns.iter().filter_map(|column| atom.provides.iter().position(|(c, _)| c == column));
                Origin::Piece { query: self.query_index, piece: bits::first(atom.twins), cells: cells.collect() }
            }
        };
        Use { view: self.share(origin, shape), pieces: unit.pieces, columns }
    }

    fn join<'d>(&mut self, parts: &[Unit; 2], mut demands: Demands<'d>, columns: Vec<Column>) -> Join
    where
        'a: 'd,
    {
        let query = self.query;
        let pieces = parts[0].pieces | parts[1].pieces;
        let newest = query.precedence.newest(pieces);
        let is_tested_here = |condition: &&Condition| {
            query.decides(pieces, condition) && !parts.iter().any(|part| query.decides(part.pieces, condition))
        };
        let here = query.conditions.iter().filter(is_tested_here);
        let tests = here.clone().map(|condition| condition.test.clone()).collect();
        demands.pending.extend(here.map(|condition| self.pending(condition, newest)));

        let mut sides = [0, 1].map(|side| {
            let arriving = parts[1 - side].pieces & newest;
            let current = if arriving == 0 { 0 } else { query.precedence.not_before(arriving) };
            let source = self.view(&parts[side], demands.clone(), current, false);
            let lookup =
                (arriving != 0).then(|| self.lookup(&source, parts[1 - side].pieces, demands.current | current));
            Side { source, lookup, catch_up: Vec::new() }
        });
        for side in 0..2 {
            let (own, other) = (&sides[side].source, &sides[1 - side]);
            let fans_out = other.lookup.as_ref().is_some_and(|lookup| lookup.index.is_some());
            let shape = &self.views[own.view].shape;
            if fans_out && shape.key == shape.shared {
                // Stored, it lets only the rows that make a difference fan out.
                let catch_up = self.catch_up(own, other.source.pieces, &demands);
                self.views[own.view].is_stored = true;
                self.views[other.source.view].is_stamped |= !catch_up.is_empty();
                sides[side].catch_up = catch_up;
            }
        }
        Join { query: self.query_index, sides, tests, columns, newest }
    }

    fn catch_up(&self, own: &Use, other: Pieces, demands: &Demands) -> Vec<usize> {
        let shape = &self.views[own.view].shape;
        let only_follows_other = |column: Column| {
            if self.query.timed_by(column) & demands.current != 0 {
                return false;
            }
            let conditions = demands.pending.iter().map(|pending| pending.condition);
            let mut open = conditions
                .filter(|c| c.slopes.contains(&(column, Slope::Raising)) && !self.query.decides(own.pieces, c));
            open.all(|c| c.sequence.is_some_and(|s| s.is_all && s.later == column && s.earlier_pieces & other != 0))
        };
        let highest = shape.ranks.iter().filter(|(_, rank)| rank.prefers_high()).map(|(cell, _)| *cell);
        highest
            .filter(|cell| self.clock != Clock::Unordered && only_follows_other(own.columns[shape.key + cell]))
            .collect()
    }

    /// How to find the buckets of `source` that agree with the records of `bound`.
    fn lookup(&mut self, source: &Use, bound: Pieces, current: Pieces) -> Lookup {
        let view = &mut self.views[source.view];
        let is_known = |&cell: &usize| self.query.columns[source.columns[cell]] & bound != 0;
        let cells: Vec<usize> = (0..view.shape.key).filter(is_known).collect();
        let by = cells.iter().map(|&cell| source.columns[cell]).collect();
        let index = (cells.len() < view.shape.key).then(|| {
            view.indexes.iter().position(|index| *index == cells).unwrap_or_else(|| {
                view.indexes.push(cells);
                view.indexes.len() - 1
            })
        });
        let is_fresh = index.is_some() && source.pieces & current != 0;
        view.is_stored = true;
        view.is_stamped |= is_fresh;
        Lookup { index, by, is_fresh }
    }

    fn share(&mut self, origin: Origin, shape: Shape) -> usize {
        if let Some(same) = self.views.iter().position(|view| view.origin == origin && view.shape == shape) {
            return same;
        }
        let view = self.views.len();
        if let Origin::Join(join) = &origin {
            for (index, side) in join.sides.iter().enumerate().filter(|(_, s)| s.source.pieces & join.newest != 0) {
                self.views[side.source.view].consumers.push((view, index));
            }
        }
        let (indexes, consumers) = (Vec::new(), Vec::new());
        self.views.push(View { origin, shape, is_stored: false, is_stamped: false, indexes, consumers });
        view
    }
}
