//! Decides what the rest of a match can see of a partial match, and so which rows are interchangeable.

use indexmap::{IndexMap, IndexSet};

use crate::bits::{self, Pieces};
use crate::query::{Column, Condition, Query, Slope};

/// The layout of a view's buckets: a key, then rows. Positions in a row do not count the key.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Shape {
    /// The leading cells of the key, which other records must equal. The rest are values that matter exactly.
    pub shared: usize,
    /// Those of them that some record gives as the `id` of an object.
    pub objects: Vec<usize>,
    pub key: usize,
    /// The leading cells of a row, which `ranks` and `rivals` name. The rest decide nothing.
    pub compared: usize,
    pub width: usize,
    pub ranks: Vec<(usize, Rank)>,
    pub rivals: Vec<Rivals>,
    /// The cells, counting the key, that are the times of its events.
    pub times: Vec<usize>,
    /// Whether every row is kept, to be listed.
    pub keeps_all: bool,
}

/// Which values of a cell serve in every match that the others serve in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rank {
    Lowest,
    Highest,
    /// A time that only has to be less than that of a record yet to come. All times before the present are as good.
    Past,
    /// The highest time, where it must also be less than that of a record yet to come.
    HighestPast,
}

/// Values in the rest of a match that must differ from certain cells.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rivals {
    pub cells: Vec<usize>,
    pub count: usize,
}

/// A condition that is still to be tested.
#[derive(Clone, Copy)]
pub(super) struct Pending<'q> {
    pub condition: &'q Condition,
    pub timing: Timing,
}

/// What is known of a sequence when its later record is the one that has just arrived.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Timing {
    Open,
    Holds,
    HoldsUnlessTied,
}

/// What the rest of a match will ask.
#[derive(Clone)]
pub(super) struct Demands<'q> {
    pub pending: Vec<Pending<'q>>,
    /// The pieces whose record must have the present time.
    pub current: Pieces,
    pub pinned: &'q [Column],
}

#[derive(Clone, Default)]
pub(super) struct Role {
    pub is_exact: bool,
    pub is_low: bool,
    pub is_high: bool,
    is_past: bool,
    differs_from: Vec<Column>,
}

impl Rank {
    pub fn prefers_high(self) -> bool {
        matches!(self, Self::Highest | Self::HighestPast)
    }

    /// Whether a value can become as good as another just because time passes.
    pub fn ripens(self) -> bool {
        matches!(self, Self::Past | Self::HighestPast)
    }
}

impl Role {
    pub fn needs_each_value(&self) -> bool {
        self.is_exact || (self.is_low && self.is_high)
    }

    fn rank(&self) -> Option<Rank> {
        match (self.is_high, self.is_past) {
            (true, true) => Some(Rank::HighestPast),
            (true, false) => Some(Rank::Highest),
            (false, _) if self.is_low => Some(Rank::Lowest),
            (false, is_past) => is_past.then_some(Rank::Past),
        }
    }
}

impl<'q> Demands<'q> {
    /// Leaves out the conditions that read nothing of `pieces` but what they share.
    pub fn on(mut self, query: &Query, pieces: Pieces) -> Self {
        let reads_inside = |condition: &Condition| condition.slopes.iter().any(|s| query.columns[s.0] & !pieces == 0);
        self.pending.retain(|pending| reads_inside(pending.condition) && !query.decides(pieces, pending.condition));
        self
    }

    /// The role of each column that only `pieces` give and that is still needed.
    pub fn roles(&self, query: &Query, pieces: Pieces) -> IndexMap<Column, Role> {
        let is_inside = |column: Column| query.columns[column] & !pieces == 0;
        let mut roles = IndexMap::<_, Role>::new();
        for &Pending { condition, timing } in self.pending.iter().filter(|p| !query.decides(pieces, p.condition)) {
            for &(column, slope) in condition.slopes.iter().filter(|(column, _)| is_inside(*column)) {
                let role = roles.entry(column).or_default();
                match (condition.difference(), slope, timing) {
                    (Some((left, right)), ..) => role.differs_from.push(if left == column { right } else { left }),
                    (_, Slope::Neither, _) => role.is_exact = true,
                    (_, Slope::Raising, _) => role.is_high = true,
                    (_, Slope::Lowering, Timing::Open) => role.is_low = true,
                    (_, Slope::Lowering, Timing::HoldsUnlessTied) => role.is_past = true,
                    (_, Slope::Lowering, Timing::Holds) => {}
                }
            }
        }
        for (&column, role) in &mut roles {
            if query.timed_by(column) & self.current != 0 {
                *role = Role { is_high: true, ..Role::default() };
            }
        }
        for &column in self.pinned.iter().filter(|&&column| is_inside(column)) {
            roles.entry(column).or_default().is_exact = true;
        }
        roles
    }

    /// The shape of the view of `pieces`, and its columns. `witnesses` are the columns that reports need of each piece.
    pub fn shape(
        &self,
        query: &Query,
        pieces: Pieces,
        witnesses: &[Vec<Column>],
        keeps_all: bool,
    ) -> (Shape, Vec<Column>) {
        let roles = self.roles(query, pieces);
        // In the order of `provides`, so that twins get equal shapes.
        let provided: IndexSet<Column> =
            bits::each(pieces).flat_map(|piece| &query.atoms[piece].provides).map(|(column, _)| *column).collect();
        let role = |column: Column| roles.get(&column).filter(|_| !keeps_all);
        let mut columns = IndexSet::new();
        let mut append = |belongs: &dyn Fn(Column) -> bool| {
            columns.extend(provided.iter().copied().filter(|&column| belongs(column)));
            columns.len()
        };
        let shared = append(&|column| query.columns[column] & !pieces != 0);
        let key = append(&|column| role(column).is_some_and(Role::needs_each_value));
        let compared = append(&|column| role(column).is_some_and(|r| r.rank().is_some() || !r.differs_from.is_empty()));
        let is_witness = |column| bits::each(pieces).any(|piece| witnesses[piece].contains(&column));
        let width = append(&|column| roles.contains_key(&column) || is_witness(column));

        let objects = (0..shared).filter(|&cell| query.identified_by(columns[cell]) != 0).collect();
        let times = (0..width).filter(|&cell| query.timed_by(columns[cell]) & pieces != 0).collect();
        let compared_roles = || columns[key..compared].iter().map(|column| &roles[column]).enumerate();
        let ranks = compared_roles().filter_map(|(cell, role)| Some((cell, role.rank()?))).collect();
        let mut cells_by_rival = IndexMap::<Column, Vec<usize>>::new();
        for (cell, role) in compared_roles() {
            role.differs_from.iter().for_each(|&rival| cells_by_rival.entry(rival).or_default().push(cell));
        }
        let mut cell_sets: Vec<_> = cells_by_rival.into_values().collect();
        cell_sets.sort();
        let rivals = cell_sets.chunk_by(|a, b| a == b).map(|same| Rivals { cells: same[0].clone(), count: same.len() });
        let (compared, width, rivals) = (compared - key, width - key, rivals.collect());
        (
            Shape { shared, objects, key, compared, width, ranks, rivals, times, keeps_all },
            columns.into_iter().collect(),
        )
    }
}
