//! Keeps records as counts of those that no query can tell apart.

use foldhash::fast::RandomState;
use hashbrown::HashSet;
use indexmap::{IndexMap, IndexSet};
use lasco_policy::{Order, Value};

use crate::bits;
use crate::history::{Cell, Moment};
use crate::query::{Column, Pattern, Query};
use crate::record::{Input, Reading, Record};
use crate::term::{Judge, Term, Test};

/// A value, as its place in [`Classes::values`] counted from 1.
pub(super) type Code = usize;
pub(super) const UNDEFINED: Code = 0;

/// An input's position; `None` is the time.
type Slot = Option<usize>;

pub(super) struct Classes {
    values: IndexSet<Value, RandomState>,
    /// By query, then by piece.
    readers: Vec<Vec<Reader>>,
    /// The events, then the states of each isolated node.
    groups: Vec<Group>,
}

/// How one piece of one query reads a class.
struct Reader {
    group: usize,
    /// The cell that is 1 if the class fits.
    fit: usize,
    cells: Vec<(Column, usize)>,
}

#[derive(Default)]
struct Group {
    /// A class has a cell for each of these, then one for each of `fits`.
    terms: IndexSet<Term<Slot>>,
    /// The filters of a piece, and the terms that are needed if they hold.
    fits: Vec<(Vec<Test<Slot>>, Vec<usize>)>,
    counts: IndexMap<Box<[Code]>, u64, RandomState>,
    /// For states, what tells one match from another, and those seen.
    identity: Vec<Term<Slot>>,
    seen: HashSet<Box<[Code]>>,
    scratch: Vec<Code>,
}

/// The classes, as one query sees them.
pub(super) struct QueryClasses<'a> {
    classes: &'a Classes,
    readers: &'a [Reader],
}

impl Classes {
    pub fn new(pattern: &Pattern, queries: &[Query], event_inputs: &[Input], state_inputs: &[Input]) -> Self {
        let edges = pattern.edges().count_ones() as usize;
        let slotted = |term: &Term<Reading>, piece: usize| {
            let inputs = if piece < edges { event_inputs } else { state_inputs };
            term.map(|reading| inputs.iter().position(|input| matches!(reading, Reading::Input(i) if i == input)))
        };
        let mut groups = vec![Group::default()];
        for piece in bits::each(pattern.states()) {
            let identity = pattern.state_identity(piece).iter().map(|term| slotted(term, piece)).collect();
            groups.push(Group { identity, ..Group::default() });
        }
        let mut read = |query: &Query, piece: usize| {
            let (atom, index) = (&query.atoms[piece], (piece + 1).saturating_sub(edges));
            let group = &mut groups[index];
            let provided = atom.provides.iter().filter(|(_, term)| *term != Term::Leaf(Reading::Serial));
            let cells: Vec<_> =
                provided.map(|(c, term)| (*c, group.terms.insert_full(slotted(term, piece)).0)).collect();
            let filters = atom.filters.iter().map(|filter| filter.with(slotted(&filter.term, piece))).collect();
            group.fits.push((filters, cells.iter().map(|(_, cell)| *cell).collect()));
            Reader { group: index, fit: group.fits.len() - 1, cells }
        };
        let mut readers: Vec<Vec<_>> =
            queries.iter().map(|query| (0..query.atoms.len()).map(|piece| read(query, piece)).collect()).collect();
        readers.iter_mut().flatten().for_each(|reader| reader.fit += groups[reader.group].terms.len());
        Self { values: IndexSet::default(), readers, groups }
    }

    pub fn add_event(&mut self, record: &Record, order: &Order) {
        self.groups[0].add(record, &mut self.values, order);
    }

    pub fn add_state(&mut self, record: &Record, order: &Order) {
        self.groups[1..].iter_mut().for_each(|group| group.add(record, &mut self.values, order));
    }

    pub fn of_query(&self, query: usize) -> QueryClasses<'_> {
        QueryClasses { classes: self, readers: &self.readers[query] }
    }
}

impl Group {
    fn add(&mut self, record: &Record, values: &mut IndexSet<Value, RandomState>, order: &Order) {
        let (moment, judge) = (Moment::new(record.time), Judge::new(order));
        let read = |slot: &Slot| slot.map_or_else(|| Some(moment.time()), |input| record.values[input]);
        let mut encode = |term: &Term<Slot>| match term.value(&read, &judge) {
            Some(value) => 1 + values.get_index_of(&*value).unwrap_or_else(|| values.insert_full(value.into_owned()).0),
            None => UNDEFINED,
        };
        let class = &mut self.scratch;
        class.clear();
        class.resize(self.terms.len() + self.fits.len(), 0);
        for (fit, (filters, cells)) in self.fits.iter().enumerate() {
            if filters.iter().all(|filter| filter.holds(&read, &judge)) {
                class[self.terms.len() + fit] = 1;
                for &cell in cells {
                    if class[cell] == UNDEFINED {
                        class[cell] = encode(&self.terms[cell]);
                    }
                }
            }
        }
        let fits = class[self.terms.len()..].contains(&1);
        if fits && (self.identity.is_empty() || self.seen.insert(self.identity.iter().map(encode).collect())) {
            match self.counts.get_mut(class.as_slice()) {
                Some(count) => *count += 1,
                None => drop(self.counts.insert(class.as_slice().into(), 1)),
            }
        }
    }
}

impl<'a> QueryClasses<'a> {
    pub fn value(&self, code: Code) -> Cell<'a> {
        self.classes.values.get_index(code.checked_sub(1)?)
    }

    /// Which cell of a class holds each column that `piece` gives, but for its serial number.
    pub fn cells(&self, piece: usize) -> &'a [(Column, usize)] {
        &self.readers[piece].cells
    }

    /// The classes whose records fit all of `pieces`, with their sizes.
    pub fn fitting(&self, pieces: bits::Pieces) -> impl Iterator<Item = (&'a [Code], u64)> + use<'a> {
        let readers = self.readers;
        let counts = self.classes.groups[readers[bits::first(pieces)].group].counts.iter();
        let fits = move |class: &[Code]| bits::each(pieces).all(|piece| class[readers[piece].fit] == 1);
        counts.filter(move |(class, _)| fits(class)).map(|(class, count)| (&**class, *count))
    }
}
