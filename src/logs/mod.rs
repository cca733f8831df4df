//! Event logs: reads them into records, plays those to the engine in order of time, and reports what it finds.

mod blocks;
pub mod checker;
mod json;
mod json_lines;
mod record;
pub mod report;
mod time;
pub mod timeline;
mod vocabulary;

use std::collections::{BTreeSet, HashSet};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use hashbrown::HashMap;
use lasco_policy::Value;
use rayon::prelude::*;

use self::blocks::{Block, Blocks};
pub use self::record::Position;
use self::record::{BadLine, Body, Record};
pub use self::vocabulary::Vocabulary;
use crate::diagnostic::Diagnostic;
use crate::text;

/// After this many bad lines, the rest of a file is not read.
const MOST_ERRORS_PER_FILE: usize = 100;

/// The records of several files, in the order in which they take effect.
pub struct Log {
    /// Sorted by name. A [`Position`] indexes them.
    files: Vec<PathBuf>,
    records: Vec<Record>,
}

impl Log {
    /// Reads the files, where `-` is standard input, and keeps only the attributes in `vocabulary`.
    pub fn read(paths: &[PathBuf], vocabulary: &Vocabulary, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut files = paths.to_vec();
        files.sort_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
        let mut seen = HashSet::new();
        files.retain(|file| seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone())));
        let mut records = Vec::new();
        for (index, path) in files.iter().enumerate() {
            let mut reader = FileReader { path, index, vocabulary, records: &mut records, errors: Vec::new() };
            let failure = reader.read().err();
            diagnostics.extend(reader.errors.into_iter().chain(failure));
        }
        records.par_sort_unstable_by(|a, b| a.order().cmp(&b.order()));
        let mut log = Self { files, records };
        diagnostics.extend(log.drop_repeated_events());
        log
    }

    /// How many there are, without repeats.
    pub fn records(&self) -> usize {
        self.records.len()
    }

    /// The working folders that recordings name, each once.
    pub fn working_folders(&self) -> BTreeSet<&Path> {
        self.records.iter().filter_map(|record| Some(record.working_folder.as_ref()?.as_path())).collect()
    }

    /// `FILE:LINE`
    pub fn locate(&self, position: Position) -> String {
        format!("{}:{}", self.files[position.file()].display(), position.line())
    }

    /// Keeps the first event of each `id`. Warns if another with that `id` says something else.
    fn drop_repeated_events(&mut self) -> Option<Diagnostic> {
        let mut first_with_id: HashMap<&Value, &Record> = HashMap::new();
        let mut conflict = None;
        let mut is_first = Vec::with_capacity(self.records.len());
        for record in &self.records {
            let first = match &record.body {
                Body::Event { id: Some(id), .. } => *first_with_id.entry(id).or_insert(record),
                _ => record,
            };
            let is_repeat = first.position != record.position;
            if is_repeat && !first.says_the_same(record) {
                conflict.get_or_insert((record.position, first.position));
            }
            is_first.push(!is_repeat);
        }
        drop(first_with_id);
        let mut is_first = is_first.into_iter();
        self.records.retain(|_| is_first.next().unwrap_or(true));
        let (repeat, first) = conflict.map(|(repeat, first)| (self.locate(repeat), self.locate(first)))?;
        let message =
            format!("the event at {repeat} differs from the one at {first}, but has its `id` and is left out");
        Some(Diagnostic::warning(message).remedy("give each event an `id` of its own, or none"))
    }
}

struct FileReader<'a> {
    path: &'a Path,
    index: usize,
    vocabulary: &'a Vocabulary,
    records: &'a mut Vec<Record>,
    errors: Vec<Diagnostic>,
}

impl FileReader<'_> {
    fn read(&mut self) -> Result<(), Diagnostic> {
        let input: Box<dyn Read> = match self.path.to_str() {
            Some("-") => Box::new(io::stdin().lock()),
            _ => Box::new(File::open(self.path).map_err(|cause| Diagnostic::io("read", self.path, cause))?),
        };
        let mut blocks = Blocks::new(self.path, text::utf8_stream(self.path, input)?);
        loop {
            let batch = blocks.by_ref().take(4 * rayon::current_num_threads()).collect::<Result<Vec<_>, _>>()?;
            match batch.first() {
                None => return Ok(()),
                Some(block) if block.first_line == 1 => self.recognise_format(block)?,
                Some(_) => {}
            }
            for (records, errors) in batch.par_iter().map(|block| self.parse(block)).collect::<Vec<_>>() {
                self.records.extend(records);
                self.errors.extend(errors);
            }
            if self.errors.len() > MOST_ERRORS_PER_FILE {
                self.errors.truncate(MOST_ERRORS_PER_FILE);
                let message = format!("{} has more than {MOST_ERRORS_PER_FILE} bad lines", self.path.display());
                return Err(Diagnostic::error(message).remedy("check that it is an event log in JSON Lines"));
            }
        }
    }

    /// One error for a file in another format says more than one for each of its lines.
    fn recognise_format(&self, block: &Block) -> Result<(), Diagnostic> {
        let Some((number, line)) = block.lines().next() else { return Ok(()) };
        let (message, remedy) = match line.trim_ascii() {
            zeek if zeek.starts_with(b"#separator") => (
                "Zeek logs are not supported in this version",
                "convert the log to JSON Lines with `time`, `src` and `dst`",
            ),
            [b'[', ..] => {
                ("this is a JSON array, not JSON Lines", "put each record on a line of its own: `jq -c '.[]'`")
            }
            b"{" => ("this record spans several lines", "put each record on a line of its own: `jq -c .`"),
            _ => return Ok(()),
        };
        Err(self.describe(number, line, BadLine::new(&line[..0], message, remedy)))
    }

    fn parse(&self, block: &Block) -> (Vec<Record>, Vec<Diagnostic>) {
        let (mut records, mut errors) = (Vec::new(), Vec::new());
        for (number, line) in block.lines() {
            let parsed = match str::from_utf8(line) {
                Ok(text) => json_lines::parse(text, Position::new(self.index, number), self.vocabulary),
                Err(cause) => {
                    let (message, remedy) = text::not_valid("UTF-8");
                    Err(BadLine::new(&line[cause.valid_up_to()..][..1], message, remedy))
                }
            };
            match parsed {
                Ok(record) => records.push(record),
                Err(_) if errors.len() > MOST_ERRORS_PER_FILE => break,
                Err(bad) => errors.push(self.describe(number, line, bad)),
            }
        }
        (records, errors)
    }

    fn describe(&self, number: usize, line: &[u8], bad: BadLine) -> Diagnostic {
        let start = bad.culprit.as_ptr().addr() - line.as_ptr().addr();
        let text = String::from_utf8_lossy(line);
        let excerpt = if self.vocabulary.mentions_secret(&text) { "" } else { &text };
        Diagnostic::error(bad.message)
            .on_line(self.path, number, excerpt, start..start + bad.culprit.len())
            .remedy(bad.remedy)
    }
}
