//! Decides whether a row adds anything to a bucket.
//!
//! Rows cover another if, in every match that it could be part of, one of them could be instead.

use std::cmp::Ordering;

use lasco_policy::{Order, Value};
use smallvec::SmallVec;

use super::Context;
use super::table::{Cell, Stored};
use crate::plan::{Rank, Shape};

/// Times that only have to be later than `since`.
#[derive(Clone, Copy)]
pub(super) struct CatchUp<'a> {
    pub cells: &'a [usize],
    pub since: &'a Value,
}

#[inline]
pub(super) fn is_covered<'r>(
    shape: &Shape,
    rows: impl Iterator<Item = &'r [Stored]>,
    row: &[Cell],
    catch_up: Option<CatchUp>,
    context: &Context,
) -> bool {
    if shape.keeps_all {
        return false;
    }
    let mut peers: SmallVec<[&[Stored]; 8]> = SmallVec::new();
    for other in rows {
        context.judge.tick();
        if ranks_as_well(shape, |cell| other[cell].as_ref(), |cell| row[cell], catch_up, context) {
            if has_same_rivals(shape, other, row) {
                return true;
            }
            peers.push(other);
        }
    }
    !peers.is_empty() && !can_rule_out(shape, &peers, row, &mut SmallVec::new())
}

/// Whether each ranked cell of the `better` row is at least as good as that of the `worse`.
#[inline(always)]
pub(super) fn ranks_as_well<'a, 'b>(
    shape: &Shape,
    better: impl Fn(usize) -> Cell<'a>,
    worse: impl Fn(usize) -> Cell<'b>,
    catch_up: Option<CatchUp>,
    context: &Context,
) -> bool {
    shape.ranks.iter().all(|&(cell, rank)| match catch_up {
        Some(CatchUp { cells, since }) if cells.contains(&cell) => {
            let is_early_enough = || better(cell) <= worse(cell) || better(cell) < Some(context.moment.time());
            better(cell) > Some(since) && (rank == Rank::Highest || is_early_enough())
        }
        _ => is_as_good(rank, better(cell), worse(cell), context),
    })
}

#[inline(always)]
pub(super) fn has_same_rivals(shape: &Shape, other: &[Stored], row: &[Cell]) -> bool {
    shape.rivals.iter().all(|rivals| rivals.cells.iter().all(|&cell| other[cell].as_ref() == row[cell]))
}

pub(super) fn is_as_good(rank: Rank, better: Cell, worse: Cell, context: &Context) -> bool {
    match (compare(better, worse, context.judge.order), rank) {
        (None, _) => false,
        (Some(Ordering::Equal), _) => true,
        (Some(ordering), Rank::Lowest) => ordering.is_lt(),
        (Some(ordering), Rank::Highest) => ordering.is_gt(),
        (Some(ordering), Rank::HighestPast) => ordering.is_gt() && better < Some(context.moment.time()),
    }
}

/// Infinities and NaN compare only with themselves, since sums with them keep no order. Values that no comparison
/// or sum can take are all alike.
fn compare(left: Cell, right: Cell, order: &Order) -> Option<Ordering> {
    if let (Some(Value::Number(left)), Some(Value::Number(right))) = (left, right) {
        return ((left.is_finite() && right.is_finite()) || left == right).then(|| left.cmp(right));
    }
    let ordered = |cell| Option::filter(cell, |value: &&Value| order.compare(value, value).is_ok());
    match (ordered(left), ordered(right)) {
        (Some(left), Some(right)) => order.compare(left, right).ok().flatten(),
        (None, None) => Some(Ordering::Equal),
        _ => None,
    }
}

/// Whether the rest of a match can take values that clash with every one of `peers`, but not with `row`.
/// `taken` holds the values chosen so far, each with its group of rivals.
fn can_rule_out<'a>(
    shape: &Shape,
    peers: &[&'a [Stored]],
    row: &[Cell],
    taken: &mut SmallVec<[(usize, Cell<'a>); 8]>,
) -> bool {
    let survives = |peer: &&[Stored]| {
        !taken.iter().any(|&(group, value)| shape.rivals[group].cells.iter().any(|&c| peer[c].as_ref() == value))
    };
    let Some(survivor) = peers.iter().position(survives) else {
        return true;
    };
    for (group, rivals) in shape.rivals.iter().enumerate() {
        if taken.iter().filter(|(used, _)| *used == group).count() == rivals.count {
            continue;
        }
        for value in rivals.cells.iter().map(|&cell| peers[survivor][cell].as_ref()) {
            if rivals.cells.iter().all(|&cell| row[cell] != value) {
                taken.push((group, value));
                if can_rule_out(shape, &peers[survivor + 1..], row, taken) {
                    return true;
                }
                taken.pop();
            }
        }
    }
    false
}
