//! Puts records in order of time.

mod feed;
mod ids;
mod live;
mod pace;
mod ranking;
mod runs;
mod sorter;
mod stored;
mod unpacker;

use std::io;

pub use self::live::Live;
pub use self::stored::Stored;
use super::Record;
use super::formats::Notes;
use crate::diagnostic::Diagnostic;

/// Records in the order in which they take effect. Only a [`Live`] one has exceptions, which are its late records.
pub trait Source {
    fn next(&mut self) -> Result<Next, Diagnostic>;

    /// What the lines that were read so far have shown.
    fn notes(&self) -> &Notes;

    /// The warnings that are new since the last call.
    fn take_warnings(&mut self) -> Vec<Diagnostic>;
}

#[expect(clippy::large_enum_variant, reason = "nearly all are records, and a box would cost an allocation each")]
pub enum Next {
    Record(Record),
    /// The records so far are all there are for their times, and the next may take a while.
    Pause,
    End,
}

fn sorting_failed(cause: io::Error) -> Diagnostic {
    Diagnostic::io("sort the records in", &std::env::temp_dir(), cause)
        .remedy("set TMPDIR to a folder with more room, or raise --sort-memory")
}
