//! One file or pipe of a stream: its lines as records, and what is wrong with them.

use std::sync::mpsc::Receiver;
use std::time::Duration;

use super::pace::Pace;
use crate::diagnostic::{Diagnostic, Severity};
use crate::logs::formats::{Notes, Reader};
use crate::logs::input::{Block, Delivery};
use crate::logs::packed::{Batch, Key};
use crate::logs::{Logs, Time, advice};

/// A pipe that shows no later time while it is waited for this long has caught up. Its writer gets longer to start.
pub(super) const PATIENCE: Duration = Duration::from_millis(200);
const PATIENCE_AT_START: Duration = Duration::from_secs(1);

pub(super) struct Feed<'a> {
    pub file: usize,
    pub reader: Reader<'a>,
    pub deliveries: Receiver<Delivery>,
    pub pace: Pace,
    /// A file says when it has caught up. Of a pipe, only waiting tells.
    pub is_file: bool,
    /// While above zero it has more lines in store, and the other logs wait for it.
    pub patience: Duration,
    /// The last record that it was warned of as ahead of the others.
    pub stray: Option<Key>,
    has_shown_doubt: bool,
}

/// What all files that have had one name have shown.
#[derive(Default)]
pub(super) struct Account {
    /// Only the counts, and the first odd time.
    notes: Notes,
    /// Since the last rotation.
    bad_lines: u64,
}

impl<'a> Feed<'a> {
    pub fn new(file: usize, reader: Reader<'a>, deliveries: Receiver<Delivery>, is_file: bool, lateness: Time) -> Self {
        let (pace, patience) = (Pace::new(lateness), PATIENCE_AT_START);
        Self { file, reader, deliveries, pace, is_file, patience, stray: None, has_shown_doubt: false }
    }

    pub fn has_caught_up(&self) -> bool {
        self.patience.is_zero()
    }

    pub fn start_over(&mut self) -> Result<(), Diagnostic> {
        self.reader.finish()?;
        (self.reader, self.has_shown_doubt) = (self.reader.successor(), false);
        Ok(())
    }

    /// A header may still come, but a run that lasts for months must not wait for its end to say that none has.
    pub fn new_doubt(&mut self) -> Option<Diagnostic> {
        let doubt = if self.has_shown_doubt { None } else { self.reader.doubt() }?;
        self.has_shown_doubt = true;
        Some(Diagnostic { severity: Severity::Warning, ..doubt })
    }

    /// The record of a line that had no end when the run was stopped, if it is surely whole.
    pub fn parse_unfinished(&mut self, block: &Block) -> Result<Option<(Batch, Notes)>, Diagnostic> {
        let parsed = self.reader.needs_no_line_end(block).then(|| self.reader.parse(block)).transpose()?;
        Ok(parsed.filter(|(_, notes)| notes.bad_lines == 0))
    }
}

impl Account {
    /// Adds to `notes` the warnings that they call for.
    pub fn enter(&mut self, logs: &Logs, notes: &mut Notes) {
        if logs.skips_bad_lines {
            notes.warnings.extend(advice::skipped_lines(&notes.errors, self.bad_lines));
        }
        notes
            .warnings
            .extend(notes.odd_time.filter(|_| self.notes.odd_time.is_none()).map(|it| advice::odd_time(logs, it)));
        let Notes { records, left_out, bad_lines, odd_time, .. } = *notes;
        self.notes.absorb(Notes { records, left_out, bad_lines, odd_time, ..Notes::default() });
        self.bad_lines += bad_lines;
    }

    pub fn enter_rotation(&mut self) {
        self.bad_lines = 0;
    }

    pub fn enter_unread_line(&mut self) {
        self.notes.bad_lines += 1;
    }

    pub fn has_records(&self) -> bool {
        self.notes.records > 0
    }

    /// At the end of the run. It gives a warning or an error if the log has had no record of use.
    pub fn close(&self, logs: &Logs, file: usize) -> Option<Diagnostic> {
        advice::only_bad_lines(logs, file, &self.notes).or_else(|| advice::all_left_out(logs, file, &self.notes))
    }
}
