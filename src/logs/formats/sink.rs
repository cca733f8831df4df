//! Takes the records of one block from the reader of any format.

use std::collections::BTreeSet;
use std::path::PathBuf;

use crate::diagnostic::Diagnostic;
use crate::logs::json::{self, Members};
use crate::logs::packed::{self, Batch, Cell, Head};
use crate::logs::record::BadLine;
use crate::logs::sieve::Sifter;
use crate::logs::vocabulary::{Slots, Use, Uses};
use crate::logs::{Logs, Position, Time, Vocabulary};

use super::connection::CommonUses;
use super::json_members::Member;
use super::notation::{TimeOptions, TimeUnit};

/// After this many bad lines, the rest of a file is not read.
pub const MOST_BAD_LINES: usize = 100;

pub(super) struct Sink<'v> {
    pub vocabulary: &'v Vocabulary,
    pub common: CommonUses<'v>,
    pub times: &'v TimeOptions,
    pub now: Time,
    /// Of the record in hand.
    pub position: Position,
    pub batch: Batch,
    pub notes: Notes,
    /// Those of the record in hand, packed.
    attributes: Vec<u8>,
    sifter: Sifter,
    /// Whether an event that fits no edge is still needed, to tell the time or to mention its objects.
    keeps_idle_events: bool,
}

/// What was learnt from some lines, besides their records.
#[derive(Default)]
pub struct Notes {
    pub records: u64,
    /// Those of them that no policy can use, and that are gone.
    pub dropped: u64,
    pub bad_lines: u64,
    /// The first of them, and one more than is ever shown.
    pub errors: Vec<(Position, Diagnostic)>,
    pub warnings: Vec<Diagnostic>,
    /// The records of sensors that are no connections.
    pub left_out: u64,
    /// Rows of CSV whose time could be a spreadsheet's date.
    pub day_numbers: u64,
    /// The first time that seems to be in another unit than it is read in, and that unit.
    pub odd_time: Option<(Position, TimeUnit)>,
    /// The first connection whose `service` is a list.
    pub several_services: Option<Position>,
    /// Those that recordings name.
    pub working_folders: BTreeSet<PathBuf>,
}

impl Notes {
    pub fn absorb(&mut self, other: Self) {
        self.records += other.records;
        self.dropped += other.dropped;
        self.bad_lines += other.bad_lines;
        self.errors.extend(other.errors);
        self.errors.sort_by_key(|(position, _)| *position);
        self.errors.truncate(MOST_BAD_LINES + 1);
        self.warnings.extend(other.warnings);
        self.left_out += other.left_out;
        self.day_numbers += other.day_numbers;
        self.odd_time = self.odd_time.into_iter().chain(other.odd_time).min();
        self.several_services = self.several_services.into_iter().chain(other.several_services).min();
        self.working_folders.extend(other.working_folders);
    }
}

impl<'v> Sink<'v> {
    pub fn new(logs: &'v Logs, is_stream: bool) -> Self {
        let (vocabulary, times, now) = (&logs.vocabulary, &logs.times, Time::now());
        let (batch, notes, attributes, sifter) = Default::default();
        let (common, keeps_idle_events) = (CommonUses::new(vocabulary), is_stream || vocabulary.has_isolated_nodes);
        Self {
            vocabulary,
            common,
            times,
            now,
            position: Position(0),
            batch,
            notes,
            attributes,
            sifter,
            keeps_idle_events,
        }
    }

    /// Adds a record, as far as it is of use. `fill` gives it its attributes, in the slots that it is handed.
    #[inline(always)]
    pub fn record<'l>(
        &mut self,
        head: &Head,
        fill: impl FnOnce(&mut Self, &'v Slots) -> Result<(), BadLine<'l>>,
    ) -> Result<(), BadLine<'l>> {
        self.attributes.clear();
        self.sifter.start_record();
        fill(self, if head.source.is_some() { &self.vocabulary.events } else { &self.vocabulary.objects })?;
        self.sift(head);
        Ok(())
    }

    fn sift(&mut self, head: &Head) {
        self.notes.records += 1;
        let is_of_use = self.sifter.is_of_use(&self.vocabulary.sieve, &self.vocabulary.events, head);
        if is_of_use || self.keeps_idle_events {
            self.batch.add_record(head, self.position, is_of_use.then_some(&self.attributes));
        } else if head.id.is_some() {
            // It still makes repeats of the later events with its `id`.
            let nobody = Cell::Bool(false);
            self.batch.add_record(&Head { source: Some(nobody), target: nobody, ..*head }, self.position, None);
        } else {
            self.notes.dropped += 1;
        }
    }

    /// Gives the record in hand a value, for each use that policies have of its key.
    #[inline(always)]
    pub fn attribute<'l>(&mut self, slots: &Slots, uses: Uses, cell: Cell<'l>) -> Result<(), BadLine<'l>> {
        match (uses, cell) {
            (&[(slot, Use::Value)], Cell::Text(_) | Cell::Integer(_)) => {
                self.fill(slots, slot, Use::Value, &cell);
                Ok(())
            }
            _ => self.any_attribute(slots, uses, cell),
        }
    }

    fn any_attribute<'l>(&mut self, slots: &Slots, uses: Uses, cell: Cell<'l>) -> Result<(), BadLine<'l>> {
        for &(slot, how) in uses {
            let compound =
                if let Cell::Json(json) = cell { json.starts_with(['{', '[']).then_some(json) } else { None };
            let cell = match (how, compound) {
                (Use::Parent, _) if cell == Cell::Null => cell,
                (Use::NoCall, _) if cell == Cell::Bool(true) => Cell::Bool(false),
                (Use::Return, _) => Cell::Bool(true),
                (Use::Name | Use::Value, None) => cell,
                (Use::Value, Some(json)) => json::value(json).map(|_| cell)?,
                (Use::Size, _) => {
                    let size = compound.map_or_else(|| Ok(cell.value().and_then(|value| value.size())), json::size)?;
                    size.map_or(Cell::Null, |size| Cell::Integer(size as i64))
                }
                (Use::Parent | Use::NoCall | Use::Name, _) => continue,
            };
            self.fill(slots, slot, how, &cell);
        }
        Ok(())
    }

    fn fill(&mut self, slots: &Slots, slot: usize, how: Use, cell: &Cell) {
        slots.meet(slot);
        let start = self.attributes.len();
        packed::put_attribute(&mut self.attributes, slot, how, *cell);
        self.sifter.see(&self.vocabulary.sieve, slot, &self.attributes[start..], cell.is_blank());
    }

    /// Like [`Self::attribute`], for a member that is not nested.
    #[inline(always)]
    pub fn json_member<'l>(&mut self, slots: &Slots, uses: Uses, member: &Member<'l, '_>) -> Result<(), BadLine<'l>> {
        if uses.is_empty() {
            return Ok(());
        }
        self.attribute(slots, uses, member.cell())?;
        if matches!(member.json.as_bytes(), [b'{', ..])
            && let Some(key) = json::string(member.key()).filter(|key| slots.is_parent(key))
        {
            return self.json_object(slots, &key, member.json);
        }
        Ok(())
    }

    /// The keys of a nested object count as `parent.key`. Only the nesting that a policy spells out is followed.
    pub fn json_object<'l>(&mut self, slots: &Slots, parent: &str, object: &'l str) -> Result<(), BadLine<'l>> {
        let mut members = Members::new();
        json::read_members(object, &mut members)?;
        for &(key, json) in &members {
            let Some(key) = json::string(key) else { continue };
            let key = if parent.is_empty() { key } else { format!("{parent}.{key}").into() };
            if let uses @ [_, ..] = slots.uses(&key) {
                self.attribute(slots, uses, Cell::from_json(json))?;
                if json.starts_with('{') && slots.is_parent(&key) {
                    self.json_object(slots, &key, json)?;
                }
            }
        }
        Ok(())
    }
}
