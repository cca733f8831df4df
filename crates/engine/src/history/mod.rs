//! The history of one policy, or of one shard of it: how rows are added, searched and dropped.

mod collected;
mod cover;
mod expire;
mod fold;
mod remember;
mod search;
mod sweep;
mod table;
mod tally;

use std::cell::OnceCell;

use lasco_policy::{Number, Value};
use smallvec::SmallVec;

pub(crate) use collected::{Collected, as_integer};
pub(crate) use table::{Cell, Stored, hash, shared_bytes};
pub(crate) use tally::Crowd;

use crate::budget::Account;
use crate::changes::Revision;
use crate::plan::{Plan, Shape};
use crate::term::Judge;
use expire::Expiry;
use table::Table;

/// More than the columns of most policies.
const INLINE_CELLS: usize = 24;

/// The values of a partial match, by column or by cell.
pub(crate) type Frame<'a> = SmallVec<[Cell<'a>; INLINE_CELLS]>;

pub(crate) struct History {
    /// One for each view.
    tables: Vec<Table>,
    /// Rows that joins have made and their views have not yet seen, end to end, and the view of each.
    queue: (Vec<Stored>, Vec<usize>),
    /// The row taken from the queue. Both are kept for their capacity.
    dequeued: Vec<Stored>,
    account: Account,
    expiry: Expiry,
    pub revision: Revision,
    /// Whether the record in hand has changed a table.
    pub is_changed: bool,
    /// Counts the records that got here.
    pub serial: i64,
    /// Counts the rows looked at.
    pub work: u64,
}

/// The time of the record in hand. The clock is read only if someone asks.
pub(crate) struct Moment<'a> {
    given: Option<&'a Value>,
    stamped: OnceCell<Value>,
    was_asked: std::cell::Cell<bool>,
}

pub(crate) struct Context<'a> {
    pub plan: &'a Plan,
    pub moment: &'a Moment<'a>,
    pub judge: Judge<'a>,
    window_start: OnceCell<Number>,
}

impl History {
    pub fn new(plan: &Plan, account: Account, revision: Revision) -> Self {
        let tables = plan.views.iter().map(|_| Table::default()).collect();
        Self {
            tables,
            queue: Default::default(),
            dequeued: Vec::new(),
            account,
            expiry: Expiry::default(),
            revision,
            is_changed: false,
            serial: 0,
            work: 0,
        }
    }

    pub fn clear(&mut self) {
        self.tables.fill_with(Table::default);
        self.expiry = Expiry::default();
        self.account.settle(0);
        self.revision.advance();
    }

    /// The rows of a view whose key is one value, end to end.
    pub fn rows_under(&self, view: usize, key: &Value) -> &[Stored] {
        let table = &self.tables[view];
        table.find([Some(key)].into_iter()).map_or(&[], |bucket| &table.bucket(bucket)[1..])
    }

    pub fn bytes(&self) -> usize {
        self.tables.iter().map(|table| table.bytes).sum()
    }

    pub fn buckets(&self) -> usize {
        self.tables.iter().map(Table::len).sum()
    }

    pub fn rows(&self, plan: &Plan) -> usize {
        self.tables.iter().zip(&plan.views).map(|(table, view)| table.rows(view)).sum()
    }
}

impl<'a> Moment<'a> {
    #[inline]
    pub fn new(given: Option<&'a Value>) -> Self {
        Self { given, stamped: OnceCell::new(), was_asked: false.into() }
    }

    pub fn time(&self) -> &Value {
        self.was_asked.set(true);
        self.given.unwrap_or_else(|| self.stamped.get_or_init(crate::now))
    }

    /// If not, all that was done would go the same way at any later time.
    pub fn has_mattered(&self) -> bool {
        self.was_asked.get()
    }
}

impl<'a> Context<'a> {
    #[inline]
    pub fn new(plan: &'a Plan, moment: &'a Moment<'a>) -> Self {
        Self { plan, moment, judge: Judge::new(&plan.pattern.policy.order), window_start: OnceCell::new() }
    }
}

#[inline]
pub(crate) fn blank_frame<'a>(length: usize) -> Frame<'a> {
    if length <= INLINE_CELLS {
        Frame::from_buf_and_len([None; INLINE_CELLS], length)
    } else {
        Frame::from_elem(None, length)
    }
}

/// The rows of a bucket, from the oldest. This spares the division that `chunks_exact` makes.
#[inline(always)]
fn rows<'a>(shape: &Shape, bucket: &'a [Stored]) -> impl Iterator<Item = &'a [Stored]> + Clone + use<'a> {
    let (mut rest, width) = (&bucket[shape.key..], shape.width);
    std::iter::from_fn(move || rest.split_off(..width))
}

#[inline(always)]
fn bind<'a>(frame: &mut [Cell<'a>], columns: &[usize], cells: &'a [Stored]) {
    for (&column, cell) in columns.iter().zip(cells) {
        frame[column] = cell.as_ref();
    }
}
