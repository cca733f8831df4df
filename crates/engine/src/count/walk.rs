//! Counts by trying every assignment of classes to pieces. This is the way for queries with too many differences
//! to include and exclude; it still multiplies out the records of each class.

use hashbrown::HashMap;
use lasco_policy::Order;

use super::Count;
use super::classes::{Code, QueryClasses, UNDEFINED};
use crate::bits::{self, Pieces};
use crate::query::{Column, Condition, Query};
use crate::term::Judge;

/// One piece's turn to take a class.
struct Turn<'a> {
    cells: &'a [(Column, usize)],
    is_event: bool,
    /// The columns that earlier turns have set.
    known: Vec<Column>,
    /// The classes that fit, with their sizes, by their values in those columns.
    choices: HashMap<Vec<Code>, Vec<(&'a [Code], u64)>>,
    conditions: Vec<&'a Condition>,
}

struct Walk<'a> {
    classes: &'a QueryClasses<'a>,
    judge: Judge<'a>,
    frame: Vec<Code>,
    /// The class of each event so far.
    taken: Vec<&'a [Code]>,
}

pub(super) fn count(query: &Query, classes: &QueryClasses, edges: Pieces, order: &Order) -> Count {
    let (mut turns, mut done) = (Vec::new(), 0);
    let known = |piece, done: Pieces| classes.cells(piece).iter().filter(move |cell| query.columns[cell.0] & done != 0);
    while let Some(piece) =
        (0..query.atoms.len()).filter(|&p| !bits::has(done, p)).max_by_key(|&p| known(p, done).count())
    {
        let mut choices = HashMap::<_, Vec<_>>::new();
        for choice @ (class, _) in classes.fitting(bits::only(piece)) {
            choices.entry(known(piece, done).map(|cell| class[cell.1]).collect()).or_default().push(choice);
        }
        let is_due = |c: &&Condition| query.decides(done | bits::only(piece), c) && !query.decides(done, c);
        let (conditions, known) =
            (query.conditions.iter().filter(is_due).collect(), known(piece, done).map(|cell| cell.0));
        let (cells, is_event) = (classes.cells(piece), bits::has(edges, piece));
        turns.push(Turn { cells, is_event, known: known.collect(), choices, conditions });
        done |= bits::only(piece);
    }
    // Serial numbers stay undefined, and so pass as different. `taken` keeps the events apart instead.
    Walk { classes, judge: Judge::new(order), frame: vec![UNDEFINED; query.columns.len()], taken: Vec::new() }
        .ways(&turns)
}

impl<'a> Walk<'a> {
    fn ways(&mut self, turns: &'a [Turn<'a>]) -> Count {
        let Some((turn, rest)) = turns.split_first() else {
            return 1u8.into();
        };
        let mut ways = Count::ZERO;
        let key: Vec<_> = turn.known.iter().map(|&column| self.frame[column]).collect();
        for &(class, size) in turn.choices.get(&key).into_iter().flatten() {
            turn.cells.iter().for_each(|&(column, cell)| self.frame[column] = class[cell]);
            let left = size - self.taken.iter().filter(|other| std::ptr::eq(**other, class)).count() as u64;
            let read = |&column: &Column| self.classes.value(self.frame[column]);
            if left > 0 && turn.conditions.iter().all(|condition| condition.test.holds(&read, &self.judge)) {
                let before = self.taken.len();
                self.taken.extend(turn.is_event.then_some(class));
                ways += self.ways(rest) * left;
                self.taken.truncate(before);
            }
        }
        ways
    }
}
