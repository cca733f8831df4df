//! Event logs: reads them into records, plays those to the engine in order of time, and reports what it finds.
//!
//! `input` cuts files and pipes into blocks of lines, `formats` packs the lines into records, and `order` makes a
//! [`Source`] of them. None of these knows the engine. [`Timeline`] turns records into steps for the `checker`.

pub mod advice;
pub mod checker;
mod departments;
mod formats;
mod input;
mod json;
mod objects;
mod order;
mod packed;
mod player;
mod record;
mod repeats;
pub mod report;
mod scan;
mod sieve;
mod step;
mod time;
mod timeline;
mod vocabulary;
mod watch;

use std::collections::HashSet;
use std::path::PathBuf;

pub use self::departments::{Departments, lineage};
pub use self::formats::{CsvOptions, Notes, TimeOptions};
pub use self::order::{Live, Next, Source, Stored};
pub use self::player::{Mention, Player};
pub(crate) use self::record::{Body, Identity};
pub use self::record::{Position, Record};
pub use self::repeats::{Recall, Repeats};
pub use self::step::{OwnedStep, Step};
pub use self::time::Time;
pub use self::timeline::Timeline;
pub use self::vocabulary::Vocabulary;
pub use self::watch::Watch;

/// The files to check, and how to read them.
pub struct Logs {
    /// Sorted by name. A [`Position`] indexes them. `-` is standard input.
    files: Vec<PathBuf>,
    /// For each file, the process that reads it.
    readers: Vec<usize>,
    process: usize,
    pub vocabulary: Vocabulary,
    pub csv: CsvOptions,
    pub times: TimeOptions,
    pub skips_bad_lines: bool,
}

impl Logs {
    pub fn new(mut files: Vec<PathBuf>, vocabulary: Vocabulary, csv: CsvOptions, skips_bad_lines: bool) -> Self {
        files.sort_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
        let mut seen = HashSet::new();
        files.retain(|file| seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone())));
        let (readers, times) = (vec![0; files.len()], TimeOptions::default());
        Self { readers, process: 0, files, vocabulary, csv, times, skips_bad_lines }
    }

    pub fn with_times(self, times: TimeOptions) -> Self {
        Self { times, ..self }
    }

    /// Those of this process.
    pub fn names(&self) -> Vec<String> {
        self.own_files().map(|file| self.files[file].display().to_string()).collect()
    }

    /// Gives the files of the other processes of a cluster their places. Each comes with its number and its names.
    pub fn add_sites<'n>(&mut self, process: usize, others: impl Iterator<Item = (usize, &'n [String])>) {
        let others = others.flat_map(|(other, names)| names.iter().map(move |name| (PathBuf::from(name), other)));
        let mut files: Vec<_> = self.files.drain(..).map(|file| (file, process)).chain(others).collect();
        files.sort_by_cached_key(|(file, reader)| (file.display().to_string(), *reader));
        ((self.files, self.readers), self.process) = (files.into_iter().unzip(), process);
    }

    /// Whether this process has read the line.
    pub fn is_own(&self, position: Position) -> bool {
        self.readers[position.file()] == self.process
    }

    fn own_files(&self) -> impl Iterator<Item = usize> {
        (0..self.files.len()).filter(|&file| self.readers[file] == self.process)
    }

    /// `FILE:LINE`
    pub fn locate(&self, position: Position) -> String {
        let (file, line) = (position.file(), position.line());
        let name = self.files[file].display().to_string();
        match self.files[..file].last().is_some_and(|before| before.display().to_string() == name) {
            true => format!("{name} (process {}):{line}", self.readers[file]),
            false => format!("{name}:{line}"),
        }
    }
}
