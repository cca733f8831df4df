//! What every log format is read into.

use std::path::PathBuf;

use lasco_policy::{Number, Value};

const LINE_BITS: u32 = 40;

/// A line of one of the log's files. Positions are ordered by file name, then line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position(pub u64);

/// By slot in the [`super::Vocabulary`]. `None` removes the attribute.
pub(super) type Attributes = Box<[(usize, Option<Value>)]>;

pub(super) struct Record {
    pub time: Number,
    pub position: Position,
    pub body: Body,
    pub attributes: Attributes,
    /// False for what a recorded program was refused: it is checked, but did not happen.
    pub happened: bool,
    /// Whether isolated nodes see the state, or the objects that the event first mentions.
    pub shown: bool,
    /// Of the recorded program. Few records have one, so it takes a single word.
    #[allow(clippy::box_collection)]
    pub working_folder: Option<Box<PathBuf>>,
}

#[derive(PartialEq)]
pub(super) enum Body {
    State { object: Value },
    Event { source: Value, target: Value, id: Option<Value> },
}

/// Why a line is no record.
pub(super) struct BadLine<'l> {
    /// A part of the line.
    pub culprit: &'l [u8],
    pub message: String,
    pub remedy: String,
}

impl Position {
    pub(super) fn new(file: usize, line: usize) -> Self {
        Self((file as u64) << LINE_BITS | line as u64)
    }

    pub(super) fn file(self) -> usize {
        (self.0 >> LINE_BITS) as usize
    }

    pub(super) fn line(self) -> u64 {
        self.0 & ((1 << LINE_BITS) - 1)
    }
}

impl Record {
    /// Records take effect by time; at equal times states come first.
    pub fn order(&self) -> (&Number, bool, Position) {
        (&self.time, matches!(self.body, Body::Event { .. }), self.position)
    }

    /// Whether the two agree in all that a policy can see, time aside.
    pub fn says_the_same(&self, other: &Self) -> bool {
        self.body == other.body
            && self.attributes.len() == other.attributes.len()
            && self.attributes.iter().all(|attribute| other.attributes.contains(attribute))
    }
}

impl<'l> BadLine<'l> {
    pub fn new(
        culprit: &'l (impl AsRef<[u8]> + ?Sized),
        message: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Self {
        Self { culprit: culprit.as_ref(), message: message.into(), remedy: remedy.into() }
    }
}
