//! What every log format is read into.

use lasco_policy::Value;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::Time;

const LINE_BITS: u32 = 40;
/// A rotated log uses its line numbers again. These bits count the rotations, and wrap around.
const ROTATION_BITS: u32 = 3;

/// A line of one of the log's files. Positions are ordered by file name, then rotation, then line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Position(pub u64);

/// By slot in the [`super::Vocabulary`]. `None` removes the attribute. Of two values for a slot, the later wins.
pub(crate) type Attributes = SmallVec<[(usize, Option<Value>); 3]>;

#[derive(Clone, Serialize, Deserialize)]
pub struct Record {
    pub(crate) time: Time,
    pub(crate) position: Position,
    pub(crate) body: Body,
    pub(crate) attributes: Attributes,
    /// False for what a recorded program was refused: it is checked, but did not happen.
    pub(crate) happened: bool,
    /// Whether isolated nodes see the state, or the objects that the event first mentions.
    pub(crate) shown: bool,
    /// Whether it is an event that fits no edge. Only its `id` counts, and that it mentions its objects.
    pub(crate) is_idle: bool,
}

#[derive(Clone, Hash, Serialize, Deserialize)]
pub(crate) enum Body {
    State { object: Value },
    Event { source: Value, target: Value, identity: Identity },
}

/// What tells a second report of an event from another event.
#[derive(Clone, Hash, Serialize, Deserialize)]
pub(crate) enum Identity {
    None,
    Id(Value),
    /// Sets apart the connections between two hosts that start at one time.
    Connection(u64),
}

/// Why a line is no record.
pub(super) struct BadLine<'l> {
    /// A part of the line.
    pub culprit: &'l [u8],
    pub message: String,
    pub remedy: String,
}

impl Record {
    #[inline]
    pub fn is_connection(&self) -> bool {
        matches!(self.body, Body::Event { identity: Identity::Connection(_), .. })
    }
}

impl Position {
    pub(super) fn new(file: usize, line: usize) -> Self {
        Self((file as u64) << (ROTATION_BITS + LINE_BITS) | line as u64)
    }

    pub(super) fn lines_on(self, lines: usize) -> Self {
        Self(self.0 + lines as u64)
    }

    /// Line 0 of the same log, once it is rotated.
    pub(super) fn after_rotation(self) -> Self {
        let rotations = ((self.0 >> LINE_BITS) + 1) % (1 << ROTATION_BITS);
        Self(Self::new(self.file(), 0).0 | rotations << LINE_BITS)
    }

    pub(super) fn file(self) -> usize {
        (self.0 >> (ROTATION_BITS + LINE_BITS)) as usize
    }

    pub(super) fn line(self) -> u64 {
        self.0 & ((1 << LINE_BITS) - 1)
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
