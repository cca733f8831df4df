//! Decides whether a row adds anything to a bucket.
//!
//! Rows cover another if, in every match that it could be part of, one of them could be instead.

use std::cmp::Ordering;

use lasco_policy::{Order, Value};
use smallvec::SmallVec;

use super::Context;
use super::table::{Cell, Stored};
use crate::plan::{Rank, Rivals, Shape};
use crate::term::same;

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
    !peers.is_empty() && !can_rule_out(shape, &peers, row, None)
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
    shape.rivals.iter().all(|rivals| rivals.cells.iter().all(|&cell| same(other[cell].as_ref(), row[cell])))
}

pub(super) fn is_as_good(rank: Rank, better: Cell, worse: Cell, context: &Context) -> bool {
    match (compare(better, worse, context.judge.order), rank) {
        (None, _) => false,
        (Some(Ordering::Equal), _) => true,
        (Some(ordering), Rank::Lowest) => ordering.is_lt(),
        (Some(ordering), Rank::Highest) => ordering.is_gt(),
        (Some(ordering), Rank::Past) => ordering.is_lt() || better < Some(context.moment.time()),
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

/// A value that the rest of a match has taken, after those `before`.
struct Taken<'a> {
    rivals: &'a Rivals,
    value: Cell<'a>,
    before: Option<&'a Taken<'a>>,
}

/// Whether the rest of a match can take values that clash with every one of `peers`, but not with `row`.
fn can_rule_out(shape: &Shape, peers: &[&[Stored]], row: &[Cell], latest: Option<&Taken>) -> bool {
    let taken = || std::iter::successors(latest, |taken| taken.before);
    let survives = |peer: &&[Stored]| !taken().any(|t| t.rivals.cells.iter().any(|&c| same(peer[c].as_ref(), t.value)));
    let Some(survivor) = peers.iter().position(survives) else {
        return true;
    };
    let is_free = |rivals: &&Rivals| taken().filter(|taken| std::ptr::eq(taken.rivals, *rivals)).count() < rivals.count;
    shape.rivals.iter().filter(is_free).any(|rivals| {
        rivals.cells.iter().map(|&cell| peers[survivor][cell].as_ref()).any(|value| {
            !rivals.cells.iter().any(|&cell| same(row[cell], value))
                && can_rule_out(shape, &peers[survivor + 1..], row, Some(&Taken { rivals, value, before: latest }))
        })
    })
}
