//! Drops the buckets about collected objects that no future record can reach.
//!
//! A collected object has no more records, but old ones may still link objects that live. So each probe is followed
//! down its joins, asking of each bucket whether a row can still arrive to meet it, and whether anything could come
//! of that.

use std::cell::{Cell as Counter, OnceCell};

use hashbrown::HashMap;
use lasco_policy::Value;
use smallvec::SmallVec;

use super::table::{Stored, Table};
use super::{Collected, Context, History, fold};
use crate::bits::Pieces;
use crate::plan::{Join, Origin, Plan, Probe, Roll, Shape, Use};
use crate::query::{Column, Query};

/// A bucket that takes more steps than this to judge is kept. Later sweeps find it with fewer neighbours.
const STEPS_PER_BUCKET: usize = 256;

/// The columns of a partial match that hold collected objects.
type Dead<'a> = SmallVec<[(Column, &'a Value); 4]>;

type Buckets = SmallVec<[usize; 2]>;

/// The buckets of one table that are kept under a collected object.
struct Suspects {
    all: Vec<usize>,
    /// By cell and object. Few plans need it.
    by_object: OnceCell<HashMap<(usize, Value), Buckets>>,
}

struct Marker<'a> {
    plan: &'a Plan,
    query: &'a Query,
    probe: &'a Probe,
    tables: &'a [Table],
    suspects: &'a [Suspects],
    collected: &'a Collected,
    /// For each column, the pieces that give it as an `id`.
    identifiers: Vec<Pieces>,
    steps_left: Counter<usize>,
}

/// The way from a step of the probe down to one view: each join, and the side taken.
type Path<'a> = [(&'a Join, usize)];

impl History {
    /// Adds to `mentioned` the collected objects that buckets are still kept under.
    pub fn sweep(&mut self, collected: &Collected, mentioned: &mut Collected, context: &Context) {
        let plan = context.plan;
        let suspects: Vec<_> = (0..self.tables.len()).map(|view| self.suspects(view, collected, plan)).collect();
        let mut keep: Vec<Vec<bool>> = self.tables.iter().map(|table| vec![true; table.len()]).collect();
        for (view, suspects) in suspects.iter().enumerate() {
            // Listing asks which was the first state to fit, long after the object has gone.
            let is_asked_later = matches!(plan.views[view].origin, Origin::Sight { .. })
                && plan.lists_all()
                && !plan.views[view].indexes.is_empty();
            suspects.all.iter().for_each(|&bucket| keep[view][bucket] = is_asked_later);
        }
        for (query, probe) in plan.probes() {
            let identifiers = (0..query.columns.len()).map(|column| query.identified_by(column)).collect();
            let (tables, steps_left) = (&self.tables, Counter::new(0));
            let marker = Marker { plan, query, probe, tables, suspects: &suspects, collected, identifiers, steps_left };
            let mut needed = Vec::new();
            for (step, source) in probe.steps.iter().map(|step| &step.source).enumerate() {
                marker.mark(step, &mut Vec::new(), source, &mut needed);
            }
            fold::drop_copies(&mut needed, query, probe, &self.tables, collected, context);
            needed.into_iter().for_each(|(source, bucket)| keep[source.view][bucket] = true);
        }
        self.keep_tallied(&suspects, collected, plan, &mut keep);
        for (view, suspects) in suspects.iter().enumerate() {
            let kept = suspects.all.iter().filter(|&&bucket| keep[view][bucket]);
            let ids = kept.flat_map(|&bucket| objects(&plan.views[view].shape, self.tables[view].bucket(bucket)));
            ids.filter(|(_, id)| collected.contains(id)).for_each(|(_, id)| mentioned.add(id));
        }

        for ((table, view), keep) in self.tables.iter_mut().zip(&plan.views).zip(keep) {
            if keep.contains(&false) {
                table.retain(view, &keep);
            }
        }
        self.account.settle(self.bytes());
    }

    /// A tally is asked about a collected object only for a match that has an old record of it.
    fn keep_tallied(&self, suspects: &[Suspects], collected: &Collected, plan: &Plan, keep: &mut [Vec<bool>]) {
        let mut recorded = None;
        for entry in &plan.entries {
            let (query, Some(probe)) = (&plan.queries[entry.query], &entry.probe) else { continue };
            for (census, &Roll { view, .. }) in query.censuses.iter().zip(&plan.rolls[entry.query]) {
                for &bucket in &suspects[view].all {
                    let key = objects(&plan.views[view].shape, self.tables[view].bucket(bucket));
                    let mut dead = key.filter(|(_, id)| collected.contains(id));
                    let is_needed = dead.all(|(cell, id)| {
                        query.identified_by(census.by[cell].1) & probe.pieces == 0
                            && recorded.get_or_insert_with(|| self.recorded(collected, plan, keep)).contains(id)
                    });
                    keep[view][bucket] |= is_needed;
                }
            }
        }
    }

    /// The collected objects that the partial matches which stay have anywhere.
    fn recorded(&self, collected: &Collected, plan: &Plan, keep: &[Vec<bool>]) -> Collected {
        let mut recorded = Collected::default();
        for view in (0..keep.len()).filter(|&view| !matches!(plan.views[view].origin, Origin::Tally { .. })) {
            let kept = (0..keep[view].len()).filter(|&bucket| keep[view][bucket]);
            let cells = kept.flat_map(|bucket| self.tables[view].bucket(bucket)).flatten();
            cells.filter(|value| collected.contains(value)).for_each(|id| recorded.add(id));
        }
        recorded
    }

    fn suspects(&self, view: usize, collected: &Collected, plan: &Plan) -> Suspects {
        let (table, shape) = (&self.tables[view], &plan.views[view].shape);
        let is_suspect = |&bucket: &usize| objects(shape, table.bucket(bucket)).any(|(_, id)| collected.contains(id));
        Suspects { all: (0..table.len()).filter(is_suspect).collect(), by_object: OnceCell::new() }
    }
}

/// The cells of a bucket's key that hold objects, with their ids.
fn objects<'a>(shape: &'a Shape, bucket: &'a [Stored]) -> impl Iterator<Item = (usize, &'a Value)> {
    shape.objects.iter().filter_map(|&cell| Some((cell, bucket[cell].as_ref()?)))
}

impl<'a> Marker<'a> {
    fn mark(
        &self,
        step: usize,
        path: &mut Vec<(&'a Join, usize)>,
        source: &'a Use,
        needed: &mut Vec<(&'a Use, usize)>,
    ) {
        // The usual case needs no second look: the new record itself would have to have the collected object.
        let is_given = |&cell: &usize| self.identifiers[source.columns[cell]] & self.probe.pieces != 0;
        let is_final = path.is_empty() && self.plan.views[source.view].shape.objects.iter().all(is_given);
        for &bucket in self.suspects[source.view].all.iter().filter(|_| !is_final) {
            self.steps_left.set(STEPS_PER_BUCKET);
            let dead = self.with_key(&Dead::new(), source, bucket);
            let is_needed = match path.split_last() {
                None => self.can_complete(step, &dead),

                Some((&(join, side), above)) => {
                    join.sides[side].lookup.is_some()
                        && self.can_grow(&join.sides[1 - side].source, &dead)
                        && self.is_wanted(step, above, &dead)
                }
            };
            if is_needed {
                needed.push((source, bucket));
            }
        }
        if let Some(join) = self.plan.join(source.view) {
            for (index, side) in join.sides.iter().enumerate() {
                path.push((join, index));
                self.mark(step, path, &side.source, needed);
                path.pop();
            }
        }
    }

    /// Whether `source` may still get a new row that agrees with `dead`.
    fn can_grow(&self, source: &Use, dead: &Dead<'a>) -> bool {
        let Some(join) = self.plan.join(source.view) else {
            return self.can_arrive(source.pieces, dead);
        };
        if dead.iter().all(|&(column, _)| self.query.columns[column] & source.pieces == 0) || self.is_tired() {
            return true;
        }
        (0..2).any(|side| {
            let (own, other) = (&join.sides[side].source, &join.sides[1 - side]);
            other.lookup.is_some()
                && self.can_grow(own, dead)
                && (self.can_grow(&other.source, dead)
                    || self.holds(&other.source, dead, |dead| self.can_grow(own, dead)))
        })
    }

    /// Whether a new row that agrees with `dead`, in the view at the end of `path`, could lead to a violation.
    fn is_wanted(&self, step: usize, path: &Path, dead: &Dead<'a>) -> bool {
        let Some((&(join, side), above)) = path.split_last() else {
            return self.can_complete(step, dead);
        };
        let other = &join.sides[1 - side];
        self.is_tired()
            || (self.can_grow(&other.source, dead) && self.is_wanted(step, above, dead))
            || (other.lookup.is_some() && self.holds(&other.source, dead, |dead| self.is_wanted(step, above, dead)))
    }

    fn can_complete(&self, step: usize, dead: &Dead<'a>) -> bool {
        let can_trigger = |dead: &Dead| self.can_arrive(self.probe.pieces, dead);
        let mut others = self.probe.steps.iter().enumerate().filter(|(index, _)| *index != step);
        can_trigger(dead)
            && others.all(|(_, s)| self.can_grow(&s.source, dead) || self.holds(&s.source, dead, can_trigger))
    }

    /// Whether one new record for `pieces` can agree with `dead`.
    fn can_arrive(&self, pieces: Pieces, dead: &Dead) -> bool {
        dead.iter().all(|&(column, _)| self.identifiers[column] & pieces == 0)
    }

    /// Whether `source` may have a bucket that agrees with `dead`, and whose key, added to it, passes `accept`.
    fn holds(&self, source: &Use, dead: &Dead<'a>, accept: impl Fn(&Dead<'a>) -> bool) -> bool {
        let (table, shape) = (&self.tables[source.view], &self.plan.views[source.view].shape);
        let cell_of = |column| source.columns[..shape.shared].iter().position(|&other| other == column);
        let mut wanted = dead.iter().filter_map(|&(column, object)| Some((cell_of(column)?, object)));
        let agrees = {
            let wanted = wanted.clone();
            move |bucket| wanted.clone().all(|(cell, object)| table.bucket(bucket)[cell].as_ref() == Some(object))
        };
        match wanted.next() {
            None => accept(dead),
            Some((_, object)) if shape.key == 1 => table.find([Some(object)].into_iter()).is_some() && accept(dead),
            Some((cell, object)) => self
                .buckets_with(source.view, cell, object)
                .iter()
                .any(|&bucket| self.is_tired() || (agrees(bucket) && accept(&self.with_key(dead, source, bucket)))),
        }
    }

    fn buckets_with(&self, view: usize, cell: usize, object: &Value) -> &[usize] {
        let by_object = self.suspects[view].by_object.get_or_init(|| {
            let mut by_object = HashMap::<_, Buckets>::new();
            for &bucket in &self.suspects[view].all {
                let key = objects(&self.plan.views[view].shape, self.tables[view].bucket(bucket));
                for (cell, object) in key.filter(|(_, value)| self.collected.contains(value)) {
                    by_object.entry((cell, object.clone())).or_default().push(bucket);
                }
            }
            by_object
        });
        by_object.get(&(cell, object.clone())).map_or(&[], SmallVec::as_slice)
    }

    fn with_key(&self, dead: &Dead<'a>, source: &Use, bucket: usize) -> Dead<'a> {
        let key = objects(&self.plan.views[source.view].shape, self.tables[source.view].bucket(bucket));
        let mut more = dead.clone();
        for (column, value) in key.map(|(cell, id)| (source.columns[cell], id)) {
            if self.collected.contains(value) && !dead.contains(&(column, value)) {
                more.push((column, value));
            }
        }
        more
    }

    fn is_tired(&self) -> bool {
        self.steps_left.replace(self.steps_left.get().saturating_sub(1)) == 0
    }
}
