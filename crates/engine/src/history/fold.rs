//! Folds collected objects that link the same live ones in the same way, such as the requests between a server and
//! its database. A match can tell only a few of them apart.

use hashbrown::HashSet;
use indexmap::{IndexMap, IndexSet};
use lasco_policy::Value;

use super::table::{Cell, Table};
use super::{Collected, Context, cover, rows};
use crate::bits;
use crate::plan::{Probe, Rank, Use};
use crate::query::{Column, Query};
use crate::record::Reading;

/// All that the rest of a match can see of an object's buckets, except their ranked cells.
type Outline<'a> = Vec<Mark<'a>>;

#[derive(PartialEq, Eq, Hash)]
enum Mark<'a> {
    /// Starts a bucket of the view that has these pieces.
    Bucket(bits::Pieces),
    Row,
    Cell(Cell<'a>),
    /// One of the object's own events, numbered in order of mention.
    Event(usize),
    /// The time of one of its own events, by its place among those.
    Time(usize),
}

struct Profile<'a> {
    object: &'a Value,
    ranked: Vec<(Rank, Cell<'a>)>,
}

/// Takes out of `needed`, the buckets with collected objects that `probe` can reach, those of spare copies.
pub(super) fn drop_copies<'a>(
    needed: &mut Vec<(&'a Use, usize)>,
    query: &Query,
    probe: &Probe,
    tables: &'a [Table],
    collected: &Collected,
    context: &Context,
) {
    if context.plan.lists_all() || needed.is_empty() {
        return;
    }
    // Each event of a match has two objects, so among this many there is one that the match does not touch.
    let enough = 2 * query.atoms.len();
    for column in (0..query.columns.len()).filter(|&column| is_anonymous(query, probe, column)) {
        let object_in = |&(source, bucket): &(&Use, usize)| {
            let shared = &source.columns[..context.plan.views[source.view].shape.shared];
            tables[source.view].bucket(bucket)[shared.iter().position(|&other| other == column)?].as_ref()
        };
        let mut buckets_of = IndexMap::<&Value, Vec<_>>::new();
        for entry in needed.iter() {
            if let Some(object) = object_in(entry).filter(|object| collected.contains(object)) {
                buckets_of.entry(object).or_default().push(*entry);
            }
        }
        let mut alike = IndexMap::<Outline, Vec<Profile>>::new();
        for (object, buckets) in buckets_of {
            if let Some((outline, ranked)) = outline(buckets, column, query, tables, collected, context) {
                alike.entry(outline).or_default().push(Profile { object, ranked });
            }
        }
        let spare: HashSet<_> = alike.into_values().flat_map(|group| spare_objects(group, enough, context)).collect();
        needed.retain(|entry| object_in(entry).is_none_or(|object| !spare.contains(object)));
    }
}

/// Whether `column` is an object of old records only, of which a match asks just that it differ from others.
fn is_anonymous(query: &Query, probe: &Probe, column: Column) -> bool {
    let providers = query.columns[column];
    let mut conditions = query.conditions.iter().filter(|condition| condition.slopes.iter().any(|s| s.0 == column));
    providers.count_ones() > 1
        && providers & probe.pieces == 0
        && providers == query.identified_by(column)
        && !probe.pinned.contains(&column)
        && conditions.all(|condition| condition.difference().is_some())
}

/// `None` if the buckets are also kept under another collected object, whose own folding could take them away.
fn outline<'a>(
    mut buckets: Vec<(&Use, usize)>,
    column: Column,
    query: &Query,
    tables: &'a [Table],
    collected: &Collected,
    context: &Context,
) -> Option<(Outline<'a>, Vec<(Rank, Cell<'a>)>)> {
    let shape_of = |source: &Use| &context.plan.views[source.view].shape;
    buckets
        .sort_by_key(|&(source, bucket)| (source.pieces, &tables[source.view].bucket(bucket)[..shape_of(source).key]));
    let own_events: Vec<_> =
        bits::each(query.columns[column]).filter_map(|piece| query.atoms[piece].column_of(&Reading::Serial)).collect();
    let is_own_time = |time: Column| query.timed_by(time) & query.columns[column] != 0;
    let is_compared_only_within = |time: Column| {
        let mut conditions = query.conditions.iter().filter(|condition| condition.slopes.iter().any(|s| s.0 == time));
        conditions.all(|c| c.sequence.is_some_and(|s| s.is_all && is_own_time(s.earlier) && is_own_time(s.later)))
    };
    let (mut outline, mut ranked, mut events, mut own_times) = (Vec::new(), Vec::new(), IndexSet::new(), Vec::new());
    for (source, bucket) in buckets {
        let (shape, cells) = (shape_of(source), tables[source.view].bucket(bucket));
        outline.push(Mark::Bucket(source.pieces));
        for (_, cell) in source.columns.iter().zip(&cells[..shape.key]).filter(|(other, _)| **other != column) {
            cell.as_ref().is_none_or(|value| !collected.contains(value)).then_some(())?;
            outline.push(Mark::Cell(cell.as_ref()));
        }
        for row in rows(shape, cells) {
            outline.push(Mark::Row);
            for &(cell, rank) in &shape.ranks {
                let ranked_column = source.columns[shape.key + cell];
                if is_own_time(ranked_column) {
                    own_times.push(row[cell].as_ref());
                }
                if !is_compared_only_within(ranked_column) {
                    ranked.push((rank, row[cell].as_ref()));
                }
            }
            for &cell in shape.rivals.iter().flat_map(|rivals| &rivals.cells) {
                outline.push(match own_events.contains(&source.columns[shape.key + cell]) {
                    true => Mark::Event(events.insert_full(row[cell].as_ref()).0),
                    false => Mark::Cell(row[cell].as_ref()),
                });
            }
        }
    }
    let mut in_order = own_times.clone();
    in_order.sort_unstable();
    outline.extend(own_times.iter().map(|time| Mark::Time(in_order.partition_point(|other| other < time))));
    Some((outline, ranked))
}

/// The objects for which `enough` others that stay rank as well. Each is compared only with its near neighbours.
fn spare_objects<'a>(mut group: Vec<Profile<'a>>, enough: usize, context: &Context) -> Vec<&'a Value> {
    group.sort_by(|a, b| {
        let orderings = a.ranked.iter().zip(&b.ranked).map(|(&(rank, a), &(_, b))| match rank {
            Rank::Lowest | Rank::Past => a.cmp(&b),
            Rank::Highest | Rank::HighestPast => b.cmp(&a),
        });
        orderings.fold(std::cmp::Ordering::Equal, std::cmp::Ordering::then)
    });
    let (mut kept, mut spare) = (Vec::<Profile>::new(), Vec::new());
    for profile in group {
        let ranks_as_well = |other: &&Profile| {
            let mut pairs = other.ranked.iter().zip(&profile.ranked);
            pairs.all(|(&(rank, better), &(_, worse))| cover::is_as_good(rank, better, worse, context))
        };
        if kept.iter().rev().take(4 * enough).filter(ranks_as_well).count() >= enough {
            spare.push(profile.object);
        } else {
            kept.push(profile);
        }
    }
    spare
}
