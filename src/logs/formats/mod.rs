//! Recognises the format of a log by its content, and packs its lines into records.

mod connection;
mod csv;
mod csv_cells;
mod eve;
mod json_field;
mod json_keys;
mod json_lines;
mod json_members;
mod notation;
mod services;
mod sink;
mod zeek_json;
mod zeek_logs;
mod zeek_tsv;

pub use self::csv::CsvOptions;
use self::csv::Table;
use self::csv_cells::Splitter;
use self::eve::Requests;
use self::json_keys::Keys;
pub use self::notation::{TimeOptions, TimeUnit};
use self::sink::Sink;
pub use self::sink::{MOST_BAD_LINES, Notes};
use self::zeek_tsv::Layout;
use super::input::{Block, as_text};
use super::packed::Batch;
use super::record::BadLine;
use super::{Logs, Position};
use crate::diagnostic::Diagnostic;
use crate::text;

/// How many lines, such as a title, may come before the one that shows the format.
const MOST_OPENING_LINES: usize = 20;

/// Reads the blocks of one file.
pub(super) struct Reader<'a> {
    logs: &'a Logs,
    /// Line 0 of the file.
    start: Position,
    is_stream: bool,
    syntax: Syntax<'a>,
    /// That of the log before it was rotated. A writer that does not know of that gives no new header.
    former: Option<Syntax<'a>>,
}

enum Syntax<'a> {
    /// With the lines that have shown nothing yet.
    Unknown(Vec<(usize, Vec<u8>)>),
    Json(Keys<'a>, Box<Requests>),
    Zeek(Box<Layout<'a>>),
    /// With the line on which the record in hand began.
    Csv(Box<(Table<'a>, Splitter)>, usize),
}

enum Refusal<'l> {
    Line(BadLine<'l>),
    /// The rest of the file cannot be read either.
    File(BadLine<'l>),
}

impl<'l> From<BadLine<'l>> for Refusal<'l> {
    fn from(bad: BadLine<'l>) -> Self {
        Self::Line(bad)
    }
}

impl<'a> Reader<'a> {
    pub fn new(logs: &'a Logs, file: usize, is_stream: bool) -> Self {
        Self { logs, start: Position::new(file, 0), is_stream, syntax: Syntax::Unknown(Vec::new()), former: None }
    }

    /// One for what the file holds after it was emptied, or for the file that has taken its name.
    pub fn successor(&self) -> Self {
        let former = self.syntax.known().or_else(|| self.former.as_ref()?.known());
        Self { start: self.start.after_rotation(), syntax: Syntax::Unknown(Vec::new()), former, ..*self }
    }

    /// Whether the line in `block` would be refused if it were cut short. A row of a table might not be.
    pub fn needs_no_line_end(&self, block: &Block) -> bool {
        match self.syntax {
            Syntax::Json(..) => true,
            Syntax::Unknown(_) => self.former.is_none() || block.bytes.starts_with(b"{"),
            Syntax::Zeek(_) | Syntax::Csv(..) => false,
        }
    }

    /// The error for the lines so far, if they have shown no format.
    pub fn doubt(&self) -> Option<Diagnostic> {
        let Syntax::Unknown(opening) = &self.syntax else { return None };
        (!opening.is_empty()).then(|| self.unrecognised(opening))
    }

    /// A second reader for `block`, if nothing in it bears on how later blocks are read.
    pub fn fork(&self, block: &Block) -> Option<Self> {
        let bytes = &block.bytes;
        let syntax = match &self.syntax {
            Syntax::Json(..) if memchr::memmem::find(bytes, eve::NETFLOW.as_bytes()).is_none() => {
                Syntax::Json(Keys::new(&self.logs.vocabulary), Box::default())
            }
            Syntax::Zeek(layout) if layout.holds_throughout(bytes) => Syntax::Zeek(layout.clone()),
            Syntax::Csv(csv, _) if !csv.1.is_within_quotes() && memchr::memchr(b'"', bytes).is_none() => {
                Syntax::csv(csv.0.clone())
            }
            _ => return None,
        };
        Some(Self { syntax, former: None, ..*self })
    }

    pub fn parse(&mut self, block: &Block) -> Result<(Batch, Notes), Diagnostic> {
        let mut sink = Sink::new(self.logs, self.is_stream);
        sink.batch.bytes.reserve(block.bytes.len() / 2);
        for (number, line) in block.lines() {
            self.read_line(number, line, &mut sink)?;
        }
        Ok((sink.batch, sink.notes))
    }

    /// At the end of the file.
    pub fn finish(&self) -> Result<(), Diagnostic> {
        match &self.syntax {
            Syntax::Csv(csv, start) if csv.1.is_within_quotes() => {
                let bad = BadLine::new("", "a quote opens here and never closes", "write a quote within quotes twice");
                Err(self.describe(*start, b"", bad))
            }
            _ => self.doubt().map_or(Ok(()), Err),
        }
    }

    #[inline]
    fn read_line(
        &mut self,
        mut number: usize,
        text: Result<&str, &[u8]>,
        sink: &mut Sink<'a>,
    ) -> Result<(), Diagnostic> {
        let line = text.map_or_else(|bytes| bytes, str::as_bytes);
        match &mut self.syntax {
            Syntax::Csv(csv, start) if csv.1.is_within_quotes() => number = *start,
            _ if line.trim_ascii_start().is_empty() => return Ok(()),
            Syntax::Csv(_, start) => *start = number,
            Syntax::Unknown(_) => return self.recognise(number, line, sink),
            Syntax::Json(..) | Syntax::Zeek(_) => {}
        }
        let (logs, is_json) = (self.logs, matches!(self.syntax, Syntax::Json(..)));
        sink.position = self.start.lines_on(number);
        let outcome = match (text, &mut self.syntax) {
            (Ok(text), Syntax::Zeek(layout)) => layout.parse(text, sink),
            (Ok(text), Syntax::Csv(csv, _)) => csv.0.parse(text, &mut csv.1, sink),
            (Ok(text), Syntax::Json(keys, requests)) => {
                json_lines::parse(text.trim_ascii_end(), keys, requests, sink).map_err(Refusal::Line)
            }
            _ => Err(not_utf8(line).into()),
        };
        match outcome {
            Ok(()) => {}
            Err(Refusal::File(bad)) => return Err(describe(logs, sink.position, line, is_json, bad)),
            Err(Refusal::Line(bad)) => {
                sink.notes.bad_lines += 1;
                if sink.notes.errors.len() <= MOST_BAD_LINES {
                    sink.notes.errors.push((sink.position, describe(logs, sink.position, line, is_json, bad)));
                }
            }
        }
        Ok(())
    }

    #[cold]
    fn recognise(&mut self, number: usize, line: &[u8], sink: &mut Sink<'a>) -> Result<(), Diagnostic> {
        let Syntax::Unknown(opening) = &mut self.syntax else { return Ok(()) };
        let (mut opening, text) = (std::mem::take(opening), String::from_utf8_lossy(line));
        let refuse =
            |message: &str, remedy| Err(self.describe(number, line, BadLine::new(&line[..0], message, remedy)));
        let (layout, table) = (Layout::recognise(&text), Table::recognise(&text, &self.logs.csv, sink.vocabulary));
        let layout = layout.filter(|layout| table.is_none() || !layout.is_like_csv(&text));
        // One error for a whole file says more than one for each of its lines.
        self.syntax = match (text.trim().as_bytes(), layout, table) {
            ([b'['] | [b'[', b'{' | b']' | b' ', ..], ..) if opening.is_empty() => {
                return refuse(
                    "this is a JSON array, not JSON Lines",
                    "put each record on a line of its own: `jq -c '.[]'`",
                );
            }
            (b"{", ..) => {
                return refuse("this record spans several lines", "put each record on a line of its own: `jq -c .`");
            }
            ([b'{', ..], ..) => match self.former.take() {
                Some(json @ Syntax::Json(..)) => json,
                _ => Syntax::Json(Keys::new(sink.vocabulary), Box::default()),
            },
            (_, Some(layout), _) => Syntax::Zeek(layout.into()),
            (.., Some(table)) => {
                if let Some(header) = table.ambiguous_header() {
                    return refuse(&format!("two columns are called `{header}`"), "rename one of them");
                }
                if opening.iter().any(|(_, line)| !line.starts_with(b"sep=")) {
                    let at = self.logs.locate(self.start.lines_on(number));
                    sink.notes
                        .warnings
                        .push(Diagnostic::warning(format!("the lines above the header at {at} are not read")));
                }
                self.syntax = Syntax::csv(table);
                return Ok(());
            }
            _ => match self.former_for(line) {
                Some(former) => former,
                None => {
                    opening.push((number, line.to_vec()));
                    if opening.len() > MOST_OPENING_LINES {
                        return Err(self.unrecognised(&opening));
                    }
                    self.syntax = Syntax::Unknown(opening);
                    return Ok(());
                }
            },
        };
        opening.push((number, line.to_vec()));
        opening.iter().try_for_each(|(number, line)| self.read_line(*number, as_text(line), sink))
    }

    /// The syntax from before a rotation, if `line` is good in it.
    fn former_for(&mut self, line: &[u8]) -> Option<Syntax<'a>> {
        let table = self.former.as_ref().filter(|former| !matches!(former, Syntax::Json(..)));
        let mut trial = Self { syntax: table?.known()?, former: None, ..*self };
        let mut sink = Sink::new(self.logs, self.is_stream);
        if trial.read_line(0, as_text(line), &mut sink).is_ok() && sink.notes.bad_lines == 0 {
            return self.former.take();
        }
        // A line with no digit is a title or a header, so the rows below it may have other columns.
        self.former.take_if(|_| !line.iter().any(u8::is_ascii_digit));
        None
    }

    fn unrecognised(&self, opening: &[(usize, Vec<u8>)]) -> Diagnostic {
        let (number, line) = &opening[0];
        let message = "this is not JSON Lines, the header of a Zeek log, or a CSV header with the columns needed";
        let remedy = match line.contains(&b'\t') && line.iter().any(u8::is_ascii_digit) {
            true => "keep the header of the log, as `zeek-cut -c` does",
            false => "CSV needs the columns time, src and dst, or time and object; name them as in --column time=Start",
        };
        self.describe(*number, line, BadLine::new(line, message, remedy))
    }

    fn describe(&self, number: usize, line: &[u8], bad: BadLine) -> Diagnostic {
        describe(self.logs, self.start.lines_on(number), line, false, bad)
    }
}

impl<'a> Syntax<'a> {
    /// A copy that is between two records, unless the syntax is unknown.
    fn known(&self) -> Option<Self> {
        match self {
            Self::Unknown(_) => None,
            Self::Json(keys, requests) => Some(Self::Json(Keys::new(keys.vocabulary), requests.clone())),
            Self::Zeek(layout) => Some(Self::Zeek(layout.clone())),
            Self::Csv(csv, _) => Some(Self::csv(csv.0.clone())),
        }
    }

    fn csv(table: Table<'a>) -> Self {
        let splitter = Splitter::new(table.delimiter);
        Self::Csv(Box::new((table, splitter)), 0)
    }
}

fn not_utf8(line: &[u8]) -> BadLine<'_> {
    let (message, remedy) = text::not_utf8(line);
    let valid = line.utf8_chunks().next().map_or(0, |chunk| chunk.valid().len());
    BadLine::new(line.get(valid..=valid).unwrap_or_default(), message, remedy)
}

/// Only JSON names its attributes on each line, so any other line may hold a secret.
fn describe(logs: &Logs, position: Position, line: &[u8], is_json: bool, bad: BadLine) -> Diagnostic {
    let offset = bad.culprit.as_ptr().addr().checked_sub(line.as_ptr().addr()).filter(|&at| at <= line.len());
    let start = offset.or_else(|| memchr::memmem::find(line, bad.culprit)).unwrap_or(0);
    let text = String::from_utf8_lossy(line.trim_ascii_end());
    let is_secret = if is_json { logs.vocabulary.mentions_secret(&text) } else { logs.vocabulary.has_secrets() };
    let (path, excerpt) = (&logs.files[position.file()], if is_secret { "" } else { &text });
    Diagnostic::error(bad.message)
        .on_line(path, position.line() as usize, excerpt, start..start + bad.culprit.len())
        .remedy(bad.remedy)
}
