//! Logs that have an end: all is read and sorted before the first record is given.

use std::io;
use std::sync::mpsc::RecvTimeoutError;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use rayon::prelude::*;

use super::runs::Run;
use super::sorter::Sorter;
use super::unpacker::Unpacker;
use super::{Next, Source, ids, sorting_failed};
use crate::diagnostic::Diagnostic;
use crate::logs::formats::{MOST_BAD_LINES, Notes, Reader};
use crate::logs::input::{self, Block, Delivery};
use crate::logs::packed::Batch;
use crate::logs::repeats::Fingerprints;
use crate::logs::{Logs, Watch, advice};

/// How long a silent pipe is waited for between looks at Ctrl-C.
const PATIENCE: Duration = Duration::from_millis(100);

pub struct Stored {
    records: Unpacker,
    notes: Notes,
}

struct Loader<'a> {
    logs: &'a Logs,
    watch: &'a Watch,
    fingerprints: Fingerprints,
    records: Sorter,
    claims: Sorter,
    loaded: Mutex<Loaded>,
}

#[derive(Default)]
struct Loaded {
    bytes: usize,
    /// These two are about the file in hand.
    notes: Notes,
    failure: Option<Diagnostic>,
}

enum Task<'a> {
    Parse(Reader<'a>, Block),
    Parsed(Result<(Batch, Notes), Diagnostic>),
}

impl Stored {
    /// Holds about `memory` bytes of records, and the rest in temporary files. Ctrl-C ends the reading early.
    pub fn read(logs: &Logs, memory: usize, watch: &Watch) -> Result<Self, Vec<Diagnostic>> {
        let (records, claims) = (Sorter::new(memory), Sorter::new(memory / 4));
        let (fingerprints, loaded) = Default::default();
        let loader = Loader { logs, watch, fingerprints, records, claims, loaded };
        let (mut notes, mut errors) = (Notes::default(), Vec::new());
        for file in logs.own_files().take_while(|_| !watch.is_interrupted()) {
            let failure = loader.load(file).err();
            let of_file = std::mem::take(&mut loader.lock().notes);
            errors.extend(refusals(logs, file, &of_file).into_iter().chain(failure));
            notes.warnings.extend(advice::all_left_out(logs, file, &of_file));
            notes.warnings.extend(of_file.odd_time.map(|odd| advice::odd_time(logs, odd)));
            notes.absorb(of_file);
        }
        if !errors.is_empty() {
            return Err(errors);
        }
        let Loader { records, claims, .. } = loader;
        let conflict = ids::mark_repeats(claims.finish(), &records).map_err(sorting_failed)?;
        notes.warnings.extend(conflict.map(|positions| advice::shared_id(logs, positions)));
        notes.warnings.extend(advice::skipped_lines(&notes.errors, 0));
        Ok(Self { records: Unpacker::start(records.finish()).map_err(sorting_failed)?, notes })
    }
}

impl Source for Stored {
    #[inline(always)]
    fn next(&mut self) -> Result<Next, Diagnostic> {
        Ok(self.records.lot().map_err(sorting_failed)?.next().map_or(Next::End, Next::Record))
    }

    fn notes(&self) -> &Notes {
        &self.notes
    }

    fn take_warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.notes.warnings)
    }
}

impl Loader<'_> {
    fn load(&self, file: usize) -> Result<(), Diagnostic> {
        let deliveries = input::read(&self.logs.files[file])?;
        let (mut reader, mut has_stopped) = (Reader::new(self.logs, file, false), false);
        let tasks = std::iter::from_fn(move || {
            while !has_stopped && self.may_go_on() {
                let task = match deliveries.recv_timeout(PATIENCE) {
                    _ if self.watch.is_interrupted() => Err(reader.doubt()?),
                    Ok(Delivery::Block(block)) => {
                        self.count(&block);
                        match reader.fork(&block) {
                            Some(fork) => return Some(Task::Parse(fork, block)),
                            None => reader.parse(&block),
                        }
                    }
                    Ok(Delivery::Failed(error)) => Err(error),
                    Ok(_) | Err(RecvTimeoutError::Timeout) => continue,
                    Err(RecvTimeoutError::Disconnected) => Err(reader.finish().err()?),
                };
                has_stopped = task.is_err();
                return Some(Task::Parsed(task));
            }
            None
        });
        tasks.par_bridge().for_each(|task| {
            let parsed = match task {
                Task::Parse(mut reader, block) => reader.parse(&block),
                Task::Parsed(parsed) => parsed,
            };
            if let Err(error) = parsed.and_then(|(batch, notes)| self.store(batch, notes).map_err(sorting_failed)) {
                self.lock().failure.get_or_insert(error);
            }
        });
        self.lock().failure.take().map_or(Ok(()), Err)
    }

    fn store(&self, batch: Batch, notes: Notes) -> io::Result<()> {
        self.lock().notes.absorb(notes);
        self.claims.add(ids::claims(&batch, &self.fingerprints))?;
        self.records.add(Run::sorted(batch))
    }

    fn may_go_on(&self) -> bool {
        let loaded = self.lock();
        loaded.failure.is_none() && (self.logs.skips_bad_lines || loaded.notes.errors.len() <= MOST_BAD_LINES)
    }

    fn count(&self, block: &Block) {
        let mut loaded = self.lock();
        loaded.bytes += block.bytes.len();
        self.watch.show(|| format!("read {} MiB", loaded.bytes >> 20));
    }

    fn lock(&self) -> MutexGuard<'_, Loaded> {
        self.loaded.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The errors for the bad lines of one file.
fn refusals(logs: &Logs, file: usize, notes: &Notes) -> Vec<Diagnostic> {
    let mut errors: Vec<_> = notes.errors.iter().take(MOST_BAD_LINES).map(|(_, error)| error.clone()).collect();
    let path = logs.files[file].display();
    if logs.skips_bad_lines {
        let verdict = advice::only_bad_lines(logs, file, notes);
        errors.truncate(usize::from(verdict.is_some()));
        errors.extend(verdict);
    } else if notes.errors.len() > MOST_BAD_LINES {
        let error = Diagnostic::error(format!("{path} has more than {MOST_BAD_LINES} bad lines"));
        errors.push(error.remedy("check that it is an event log, or give --skip-bad-lines"));
    }
    errors
}
