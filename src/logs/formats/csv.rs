//! Reads CSV with a header, as RFC 4180 has it and as spreadsheets save it.

use std::collections::HashSet;
use std::ops::Range;
use std::str::FromStr;

use super::Refusal;
use super::connection::{self, COMMON_KEYS, Connection, ESCAPED_RESULT, Subject};
use super::csv_cells::{self, Splitter};
use super::sink::Sink;
use crate::logs::packed::{Cell, Head};
use crate::logs::record::BadLine;
use crate::logs::vocabulary::{Slots, Uses};
use crate::logs::{Time, Vocabulary};

const ROLES: [&str; 9] = ["time", "object", "src", "dst", "id", "src_port", "dst_port", "proto", "service"];
/// Spreadsheets count days from 1900. These are the years 1995 to 2064.
const DAY_NUMBERS: Range<i128> = 35_000..60_000;

#[derive(clap::Args, Default)]
#[command(next_help_heading = "CSV")]
pub struct CsvOptions {
    /// Read the column HEADER as NAME: time, src, dst, object, id or an attribute. With NAME:text it holds no numbers
    #[arg(long = "column", value_name = "NAME=HEADER")]
    columns: Vec<ColumnMapping>,

    /// Numbers are written as 1,5 and not as 1.5
    #[arg(long)]
    decimal_comma: bool,
}

#[derive(Clone)]
struct ColumnMapping {
    name: String,
    header: String,
    is_text: bool,
}

/// What the header says.
#[derive(Clone)]
pub(super) struct Table<'v> {
    options: &'v CsvOptions,
    pub delimiter: u8,
    headers: Vec<String>,
    roles: [Option<usize>; ROLES.len()],
    wanted: Vec<Column<'v>>,
}

#[derive(Clone)]
struct Column<'v> {
    index: usize,
    of_events: Uses<'v>,
    of_objects: Uses<'v>,
    is_text: bool,
}

impl FromStr for ColumnMapping {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.split_once('=').filter(|(name, _)| !name.trim().is_empty());
        let (name, header) = parts.ok_or("write NAME=HEADER, such as time=Start")?;
        let plain = name.strip_suffix(":text");
        Ok(Self { name: plain.unwrap_or(name).trim().into(), header: header.trim().into(), is_text: plain.is_some() })
    }
}

impl<'v> Table<'v> {
    /// `None` unless `line` names a time, and an object or both ends of an event.
    pub fn recognise(line: &str, options: &'v CsvOptions, vocabulary: &'v Vocabulary) -> Option<Self> {
        b",;\t|".iter().find_map(|&delimiter| {
            let mut splitter = Splitter::new(delimiter);
            let headers = splitter.feed(line).ok()??.iter().map(|header| header.trim().to_owned()).collect();
            Self::new(headers, delimiter, options, vocabulary)
        })
    }

    fn new(headers: Vec<String>, delimiter: u8, options: &'v CsvOptions, vocabulary: &'v Vocabulary) -> Option<Self> {
        let find = |header: &str| {
            let loosely = || headers.iter().position(|other| loose(other) == loose(header));
            headers.iter().position(|other| other == header).or_else(loosely)
        };
        let mapped = options.columns.iter().filter_map(|it| Some((it.name.clone(), find(&it.header)?, it.is_text)));
        let mut names: Vec<(String, usize, bool)> = mapped.collect();
        let renamed: Vec<usize> = names.iter().map(|(_, index, _)| *index).collect();
        let mut taken: HashSet<String> = names.iter().map(|(name, ..)| name.clone()).collect();
        for spelling in [str::to_owned, loose] {
            for (index, header) in headers.iter().enumerate().filter(|(index, _)| !renamed.contains(index)) {
                let name = spelling(header);
                if taken.insert(name.clone()) {
                    names.push((name, index, false));
                }
            }
        }
        if let Some(&(_, index, is_text)) = names.iter().find(|(name, ..)| name == "result")
            && !taken.contains(ESCAPED_RESULT)
        {
            names.push((ESCAPED_RESULT.to_owned(), index, is_text));
        }
        let roles = ROLES.map(|role| names.iter().find(|(name, ..)| name == role).map(|(_, index, _)| *index));
        if !matches!(roles, [Some(_), Some(_), ..] | [Some(_), _, Some(_), Some(_), ..]) {
            return None;
        }
        let mut table = Self { options, delimiter, headers, roles, wanted: Vec::new() };
        for (name, index, is_text) in names.into_iter().filter(|(name, ..)| !ROLES[..5].contains(&name.as_str())) {
            let is_common = table.lists_connections() && COMMON_KEYS.contains(&name.as_str());
            let of_events = if is_common { &[] } else { vocabulary.events.uses(&name) };
            let of_objects = vocabulary.objects.uses(&name);
            if !of_events.is_empty() || !of_objects.is_empty() {
                table.wanted.push(Column { index, of_events, of_objects, is_text });
            }
        }
        Some(table)
    }

    /// A name that a policy reads, and that heads two columns.
    pub fn ambiguous_header(&self) -> Option<&str> {
        let read = self.roles.into_iter().flatten().chain(self.wanted.iter().map(|column| column.index));
        let mut headers = read.map(|index| &self.headers[index]);
        headers.find(|header| self.headers.iter().filter(|other| other == header).count() > 1).map(String::as_str)
    }

    /// `splitter` holds the start of a record whose quotes span lines.
    pub fn parse<'l>(&self, line: &'l str, splitter: &'l mut Splitter, sink: &mut Sink) -> Result<(), Refusal<'l>> {
        let Some(mut cells) = splitter.feed(line).map_err(Refusal::File)? else { return Ok(()) };
        cells.iter_mut().for_each(|cell| *cell = cell.trim());
        if cells.iter().all(|cell| cell.is_empty()) || cells.iter().eq(&self.headers) {
            return Ok(());
        }
        // Spreadsheets add and drop empty cells at the end of a header.
        let named = self.headers.iter().rposition(|header| !header.is_empty()).unwrap_or(0) + 1;
        let outcome = if cells.len() < named || cells[named..].iter().any(|cell| !cell.is_empty()) {
            let message = format!("this row has {} cells, but the header has {named}", cells.len());
            let remedy = "give every column a cell, and put quotes around one that holds the separator";
            Err(BadLine::new(line, message, remedy))
        } else {
            self.row(line, &cells, sink)
        };
        outcome.map_err(|bad| self.refusal(line, bad, sink.vocabulary))
    }

    /// To skip another header as a bad line would be to misread the rows below it.
    #[cold]
    fn refusal<'l>(&self, line: &'l str, bad: BadLine<'l>, vocabulary: &Vocabulary) -> Refusal<'l> {
        let names = |table: &Table| Vec::from_iter(table.headers.iter().map(|header| loose(header)));
        match Table::recognise(line, self.options, vocabulary) {
            Some(other) if names(&other) != names(self) => Refusal::File(BadLine::new(
                line,
                "this header differs from the first",
                "give each table as a file of its own",
            )),
            _ => bad.into(),
        }
    }

    fn row<'l>(&self, line: &'l str, cells: &[&'l str], sink: &mut Sink) -> Result<(), BadLine<'l>> {
        let [time, object, source, target, id, source_port, target_port, proto, service] =
            self.roles.map(|index| cells.get(index?).copied().filter(|cell| !cell.is_empty()));
        let shapes = "an event has `time`, `src` and `dst`; a state has `time` and `object`";
        let time = self.time(time.ok_or_else(|| BadLine::new(line, "this row has no time", shapes))?, sink)?;
        sink.notes.day_numbers +=
            u64::from(sink.times.time_unit.is_none() && DAY_NUMBERS.contains(&(time.0 / Time::SECOND.0)));
        let head = |source: Option<&'l str>, target, id: Option<&'l str>| {
            let (source, target, id) = (source.map(csv_cells::name), csv_cells::name(target), id.map(csv_cells::name));
            Head { time, source, target, id, connection: None, happened: true, shown: true }
        };
        let fill = |sink: &mut Sink, slots: &Slots| self.add_attributes(cells, object.is_some(), sink, slots);
        match (object, source, target) {
            (Some(object), None, None) => sink.record(&head(None, object, None), fill),
            (None, Some(source), Some(target)) if self.lists_connections() => {
                let ports =
                    [source_port.map(connection::port).transpose()?, target_port.map(connection::port).transpose()?];
                let hosts = [source, target];
                Connection { start: time, hosts, ports, proto, service, subject: Subject::Connection }
                    .add_to(sink, fill)
            }
            (None, Some(source), Some(target)) => sink.record(&head(Some(source), target, id), fill),
            _ => Err(BadLine::new(line, "this row is not either an event or a state", shapes)),
        }
    }

    fn add_attributes<'l>(
        &self,
        cells: &[&'l str],
        is_state: bool,
        sink: &mut Sink,
        slots: &Slots,
    ) -> Result<(), BadLine<'l>> {
        for column in &self.wanted {
            let uses = if is_state { column.of_objects } else { column.of_events };
            let Some(&text) = cells.get(column.index).filter(|text| !text.is_empty() && !uses.is_empty()) else {
                continue;
            };
            let decimal = self.options.decimal_comma.then(|| csv_cells::with_decimal_point(text)).flatten();
            let cell = match &decimal {
                _ if column.is_text => Cell::Text(text),
                Some(decimal) => Cell::Json(decimal),
                None => csv_cells::typed(text, self.options.decimal_comma)?,
            };
            sink.attribute(slots, uses, cell).map_err(|bad| BadLine::new(text, bad.message, bad.remedy))?;
        }
        Ok(())
    }

    fn lists_connections(&self) -> bool {
        matches!(self.roles, [.., Some(_), Some(_), Some(_), _])
    }

    fn time<'l>(&self, text: &'l str, sink: &mut Sink) -> Result<Time, BadLine<'l>> {
        if let Some(format) = &sink.times.time_format {
            let message = || format!("this time does not have the format {format}");
            return Time::from_formatted(format, text)
                .ok_or_else(|| BadLine::new(text, message(), "mend --time-format"));
        }
        let decimal = self.options.decimal_comma.then(|| csv_cells::with_decimal_point(text)).flatten();
        sink.time(decimal.as_deref().unwrap_or(text)).or_else(|| Time::from_date(text)).ok_or_else(|| {
            let remedy = "name its format, as in --time-format \"%d/%m/%Y %H:%M\", or give --decimal-comma";
            BadLine::new(text, "this is not a time in seconds or an ISO 8601 date", remedy)
        })
    }
}

/// `Source Port` is also `source_port`.
fn loose(header: &str) -> String {
    let is_gap = |c: char| c.is_whitespace() || matches!(c, '-' | '–');
    header.to_lowercase().replace(['\u{AD}', '\u{200B}', '\u{FEFF}'], "").replace(is_gap, "_")
}
