//! Records as bytes. Packing one allocates nothing, and the same bytes are sorted in memory and on disk.

use std::ops::Range;

use lasco_policy::{Number, Text, Value};

use super::record::{Attributes, Body, Identity, Position, Record};
use super::vocabulary::Use;
use super::{Time, json};

const EVENT: u64 = 1 << 63;

const HAPPENED: u8 = 1;
const SHOWN: u8 = 2;
const HAS_ID: u8 = 4;
const IS_CONNECTION: u8 = 8;
const IS_IDLE: u8 = 16;

const NULL: u8 = 0;
const BOOL: u8 = 1;
const INTEGER: u8 = 2;
const TEXT: u8 = 3;
const JSON: u8 = 4;

/// What entries are sorted by. For a record: its time, states before events, then its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key {
    pub major: i128,
    pub minor: u64,
}

/// A value as a line has it.
#[derive(Clone, Copy, Debug, PartialEq)]
// Whole words. A copy that straddles fields just written stalls the processor.
#[repr(u64)]
pub(super) enum Cell<'l> {
    Null,
    Bool(bool),
    Integer(i64),
    Text(&'l str),
    /// Any other value, or a number in decimal.
    Json(&'l str),
}

/// All of a record but its attributes.
pub(super) struct Head<'l> {
    pub time: Time,
    /// `None` for a state.
    pub source: Option<Cell<'l>>,
    pub target: Cell<'l>,
    pub id: Option<Cell<'l>>,
    pub connection: Option<u64>,
    pub happened: bool,
    pub shown: bool,
}

/// Entries in the order in which they were added.
#[derive(Default)]
pub(super) struct Batch {
    pub bytes: Vec<u8>,
    pub entries: Vec<(Key, Range<usize>)>,
}

impl Key {
    fn of_record(time: Time, is_event: bool, position: Position) -> Self {
        Self { major: time.0, minor: if is_event { EVENT } else { 0 } | position.0 << 1 | 1 }
    }

    pub fn time(self) -> Time {
        Time(self.major)
    }

    pub fn is_event(self) -> bool {
        self.minor & EVENT != 0
    }

    pub fn position(self) -> Position {
        Position((self.minor & !EVENT) >> 1)
    }

    /// Sorts just before this record, and is the key of no record.
    pub fn just_before(self) -> Self {
        Self { minor: self.minor - 1, ..self }
    }
}

impl<'l> Cell<'l> {
    /// `json` must be well formed.
    #[inline(always)]
    pub fn from_json(json: &'l str) -> Self {
        match json.as_bytes() {
            [b'n', ..] => Self::Null,
            [first @ (b't' | b'f'), ..] => Self::Bool(*first == b't'),
            [b'"', content @ .., b'"'] if !content.contains(&b'\\') => Self::Text(&json[1..json.len() - 1]),
            _ => json.parse().map_or(Self::Json(json), Self::Integer),
        }
    }

    /// `None` unless `text` is a number.
    pub fn from_decimal(text: &'l str) -> Option<Self> {
        text.parse().map(Self::Integer).ok().or_else(|| Number::parse(text).map(|_| Self::Json(text)))
    }

    /// Whether it is `null` or an empty set.
    #[inline]
    pub fn is_blank(self) -> bool {
        matches!(self, Self::Null | Self::Json("[]"))
    }

    #[inline]
    pub fn value(self) -> Option<Value> {
        match self {
            Self::Null => None,
            Self::Bool(value) => Some(value.into()),
            Self::Integer(value) => Some(value.into()),
            Self::Text(text) => Some(text.into()),
            Self::Json(json) => json::value(json).ok().flatten(),
        }
    }
}

impl Batch {
    pub fn add(&mut self, key: Key, content: &[u8]) {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(content);
        self.entries.push((key, start..self.bytes.len()));
    }

    /// `attributes` are those that [`put_attribute`] wrote. An event that fits no edge has `None`.
    #[inline]
    pub fn add_record(&mut self, head: &Head, position: Position, attributes: Option<&[u8]>) {
        let (start, bytes) = (self.bytes.len(), &mut self.bytes);
        let flag = |is_set, flag| if is_set { flag } else { 0 };
        let identity = flag(head.id.is_some(), HAS_ID) | flag(head.connection.is_some(), IS_CONNECTION);
        bytes.push(
            flag(head.happened, HAPPENED) | flag(head.shown, SHOWN) | flag(attributes.is_none(), IS_IDLE) | identity,
        );
        put_ends(bytes, head);
        if let Some(id) = head.id {
            put_cell(bytes, id);
        }
        if let Some(connection) = head.connection {
            bytes.extend_from_slice(&connection.to_le_bytes());
        }
        bytes.extend_from_slice(attributes.unwrap_or_default());
        self.entries.push((Key::of_record(head.time, head.source.is_some(), position), start..bytes.len()));
    }

    pub fn records_with_ids(&self) -> impl Iterator<Item = (Key, Record)> {
        let entries = self.entries.iter().filter(|(_, range)| self.bytes[range.start] & HAS_ID != 0);
        entries.filter_map(|(key, range)| Some((*key, unpack(*key, &self.bytes[range.clone()])?)))
    }
}

#[inline]
pub(super) fn put_ends(bytes: &mut Vec<u8>, head: &Head) {
    put_cell(bytes, head.target);
    if let Some(source) = head.source {
        put_cell(bytes, source);
    }
}

#[inline]
pub(super) fn put_attribute(bytes: &mut Vec<u8>, slot: usize, how: Use, cell: Cell) {
    put_length(bytes, slot << 3 | how as usize);
    put_cell(bytes, cell);
}

#[inline(always)]
fn put_cell(bytes: &mut Vec<u8>, cell: Cell) {
    match cell {
        Cell::Null => bytes.push(NULL),
        Cell::Bool(value) => bytes.extend_from_slice(&[BOOL, value.into()]),
        Cell::Integer(value) => {
            bytes.push(INTEGER);
            bytes.extend_from_slice(&value.to_le_bytes());
        }
        Cell::Text(text) | Cell::Json(text) => {
            bytes.push(if matches!(cell, Cell::Text(_)) { TEXT } else { JSON });
            put_length(bytes, text.len());
            bytes.extend_from_slice(text.as_bytes());
        }
    }
}

/// `None` if the bytes are not what [`Batch`] wrote.
pub(super) fn unpack(key: Key, mut bytes: &[u8]) -> Option<Record> {
    let mut record = take_head(key, &mut bytes)?;
    unpack_attributes(bytes, &mut record.attributes).map(|()| record)
}

/// Like [`unpack`], but spares moving the attributes.
#[inline(always)]
pub(super) fn unpack_onto(records: &mut Vec<Record>, key: Key, mut bytes: &[u8]) -> Option<()> {
    records.push(take_head(key, &mut bytes)?);
    unpack_attributes(bytes, &mut records.last_mut()?.attributes)
}

/// A record that has no attributes yet.
#[inline(always)]
fn take_head(key: Key, bytes: &mut &[u8]) -> Option<Record> {
    let [flags] = take(bytes)?;
    let target = take_value(bytes)??;
    let body = if key.minor & EVENT == 0 {
        Body::State { object: target }
    } else {
        let source = take_value(bytes)??;
        let identity = match flags & (HAS_ID | IS_CONNECTION) {
            0 => Identity::None,
            HAS_ID => Identity::Id(take_value(bytes)??),
            _ => Identity::Connection(u64::from_le_bytes(take(bytes)?)),
        };
        Body::Event { source, target, identity }
    };
    let [happened, shown, is_idle] = [HAPPENED, SHOWN, IS_IDLE].map(|flag| flags & flag != 0);
    let (time, position, attributes) = (key.time(), key.position(), Attributes::new());
    Some(Record { time, position, body, attributes, happened, shown, is_idle })
}

/// In the order of their uses.
#[inline(always)]
pub(super) fn unpack_attributes(mut bytes: &[u8], attributes: &mut Attributes) -> Option<()> {
    // Most are values, which come last. Only the others have their uses listed.
    let mut ranks = Vec::new();
    while !bytes.is_empty() {
        let slot_and_use = take_length(&mut bytes)?;
        let (rank, attribute) = (slot_and_use & 7, (slot_and_use >> 3, take_value(&mut bytes)?));
        if rank == Use::Value as usize {
            attributes.push(attribute);
        } else {
            let at = ranks.partition_point(|&other| other <= rank);
            ranks.insert(at, rank);
            attributes.insert(at, attribute);
        }
    }
    Some(())
}

/// Seven bits to a byte, the lowest first.
#[inline]
pub(super) fn put_length(bytes: &mut Vec<u8>, mut length: usize) {
    while length >= 0x80 {
        bytes.push(length as u8 | 0x80);
        length >>= 7;
    }
    bytes.push(length as u8);
}

#[inline(always)]
pub(super) fn take_length(bytes: &mut &[u8]) -> Option<usize> {
    let (mut length, mut shift) = (0, 0);
    loop {
        let [byte] = take(bytes)?;
        length |= usize::from(byte & 0x7F).checked_shl(shift)?;
        if byte < 0x80 {
            return Some(length);
        }
        shift += 7;
    }
}

#[inline]
pub(super) fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    let (first, rest) = bytes.split_first_chunk()?;
    *bytes = rest;
    Some(*first)
}

/// That of a cell.
#[inline(always)]
fn take_value(bytes: &mut &[u8]) -> Option<Option<Value>> {
    Some(match take(bytes)? {
        [NULL] => None,
        [BOOL] => Some((take(bytes)? != [0]).into()),
        [INTEGER] => Some(i64::from_le_bytes(take(bytes)?).into()),
        [kind] => {
            let length = take_length(bytes)?;
            let text = bytes.split_off(..length)?;
            match kind {
                TEXT => Some(Value::Text(Text::from_utf8(text)?)),
                _ => Cell::Json(str::from_utf8(text).ok()?).value(),
            }
        }
    })
}
