//! Reads Zeek's own format: lines of separated fields, under header lines that say how to read them.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::RangeInclusive;

use lasco_policy::Value;

use super::Refusal;
use super::connection::{self, COMMON_KEYS, Connection, ESCAPED_RESULT, Subject};
use super::sink::Sink;
use super::zeek_logs;
use crate::logs::Vocabulary;
use crate::logs::packed::Cell;
use crate::logs::record::BadLine;
use crate::logs::scan::Fields;
use crate::logs::vocabulary::Uses;

const ROLES: [&str; 7] = ["ts", "id.orig_h", "id.resp_h", "id.orig_p", "id.resp_p", "proto", "service"];
/// Those that a row of names is tried with. `zeek-cut -F` can choose any.
const SEPARATORS: [&str; 5] = ["\t", ",", ";", "|", " "];

/// What the header lines so far have said. Joined logs have more of them further down.
#[derive(Clone)]
pub(super) struct Layout<'v> {
    /// What a header line starts with.
    prefix: String,
    separator: String,
    set_separator: String,
    empty: String,
    unset: String,
    lists_connections: Option<bool>,
    columns: Option<Columns<'v>>,
    /// Whether the log has no hosts at all, as x509.log has none.
    lacks_hosts: bool,
    /// Whether a row of names is its only header.
    is_bare: bool,
    /// Of the line in hand.
    fields: Fields,
}

#[derive(Clone)]
struct Columns<'v> {
    names: Vec<String>,
    /// How many fields a row may have. Where `zeek-cut` was asked for a last one that the log lacks, it is empty.
    counts: RangeInclusive<usize>,
    /// How many must be split off to reach all that are read.
    needed: usize,
    roles: [Option<usize>; ROLES.len()],
    wanted: Vec<Column<'v>>,
    is_activity: bool,
    /// Whether it has a `uid` or a source port.
    tells_connections_apart: bool,
}

#[derive(Clone)]
struct Column<'v> {
    index: usize,
    uses: Uses<'v>,
    kind: Kind,
    is_set: bool,
}

#[derive(Clone, Copy)]
enum Kind {
    Number,
    Bool,
    Text,
    /// The log has no `#types` line.
    Unknown,
}

impl<'v> Layout<'v> {
    /// If `line` is the start of a Zeek log, the layout with which to read it.
    pub fn recognise(line: &str) -> Option<Self> {
        let bare = SEPARATORS.into_iter().find(|separator| is_bare_header(line, separator));
        let prefix = match line.split_once("separator ") {
            Some((prefix, _)) if (1..=3).contains(&prefix.len()) => prefix,
            _ if line.starts_with("#fields\t") || line.starts_with("#path\t") || bare.is_some() => "#",
            _ => return None,
        };
        let is_bare = !line.starts_with(prefix);
        let separator = bare.filter(|_| is_bare).unwrap_or("\t");
        let [prefix, separator, set_separator, empty, unset] =
            [prefix, separator, ",", "(empty)", "-"].map(String::from);
        let (lists_connections, columns, lacks_hosts, fields) = Default::default();
        Some(Self {
            prefix,
            separator,
            set_separator,
            empty,
            unset,
            lists_connections,
            columns,
            lacks_hosts,
            is_bare,
            fields,
        })
    }

    /// Whether a CSV table could begin with the same line.
    pub fn is_like_csv(&self, first_line: &str) -> bool {
        self.is_bare && !first_line.starts_with("ts\t")
    }

    /// Whether the layout is known, and no line of `block` changes it.
    pub fn holds_throughout(&self, block: &[u8]) -> bool {
        let mut prefixes = memchr::memmem::find_iter(block, &self.prefix);
        self.columns.is_some()
            && !prefixes.any(|at| at == 0 || matches!(block[at - 1], b'\n' | b'\r' | 0xBF))
            && !(self.is_bare && memchr::memmem::find(block, b"orig_h").is_some())
    }

    pub fn parse<'l>(&mut self, line: &'l str, sink: &mut Sink<'v>) -> Result<(), Refusal<'l>> {
        if line.as_bytes().first() == self.prefix.as_bytes().first()
            && let Some(directive) = line.strip_prefix(&self.prefix)
            && !self.is_row_with_prefix(line, directive)
        {
            return self.direct(directive, sink.vocabulary).map_err(Refusal::File);
        }
        let Some(columns) = &self.columns else { return self.without_columns(line, sink) };
        let count = self.fields.split(line, &self.separator, columns.needed);
        let outcome = if self.is_bare && self.separator != "\t" && self.has_quoted_field(line) {
            let remedy = "read it as CSV: --column time=ts --column src=id.orig_h --column dst=id.resp_h";
            Err(BadLine::new(line, "Zeek puts no quotes around a field", remedy))
        } else if columns.counts.contains(&count) {
            self.row(line, columns, sink)
        } else {
            let message = format!("this line has {count} fields, but the header names {}", columns.counts.end());
            Err(BadLine::new(line, message, "check that it is whole, and that its tabs are still tabs"))
        };
        outcome.or_else(|bad| self.no_row(line, bad, sink.vocabulary))
    }

    /// Zeek escapes a prefix at the start of a row, but `zeek-cut` can bring any field there, such as a channel of IRC.
    #[cold]
    fn is_row_with_prefix(&self, line: &str, directive: &str) -> bool {
        let Some(columns) = self.columns.as_ref().filter(|it| self.is_bare || it.roles[0] != Some(0)) else {
            return false;
        };
        let name = directive.split(&self.separator).next();
        !matches!(name, Some("fields" | "types")) && columns.counts.contains(&line.split(&self.separator).count())
    }

    fn has_quoted_field(&self, line: &str) -> bool {
        line.contains('"') && line.split(&self.separator).any(|field| field.starts_with('"'))
    }

    #[cold]
    fn without_columns<'l>(&mut self, line: &'l str, sink: &mut Sink<'v>) -> Result<(), Refusal<'l>> {
        if is_bare_header(line, &self.separator) {
            self.name_columns(line, sink.vocabulary).map_err(Refusal::File)
        } else if self.lacks_hosts {
            sink.notes.left_out += 1;
            Ok(())
        } else {
            let message = "no `#fields` line comes before this one";
            Err(Refusal::File(BadLine::new(line, message, "keep the header lines of a Zeek log")))
        }
    }

    /// A line that cannot be read may be the row of names of a joined log.
    #[cold]
    fn no_row<'l>(&mut self, line: &'l str, bad: BadLine<'l>, vocabulary: &'v Vocabulary) -> Result<(), Refusal<'l>> {
        if !is_bare_header(line, &self.separator) {
            Err(bad.into())
        } else if self.columns.as_ref().is_some_and(|columns| columns.names == self.names(line)) {
            Ok(())
        } else if self.is_bare {
            self.name_columns(line, vocabulary).map_err(Refusal::File)
        } else {
            let remedy = "give each log as a file of its own";
            Err(Refusal::File(BadLine::new(line, "these names differ from those of `#fields`", remedy)))
        }
    }

    /// Without the empty ones at the end.
    fn names<'l>(&self, list: &'l str) -> Vec<&'l str> {
        let mut names: Vec<&str> = list.split(&self.separator).map(str::trim).collect();
        while names.pop_if(|name| name.is_empty()).is_some() {}
        names
    }

    fn direct<'l>(&mut self, directive: &'l str, vocabulary: &'v Vocabulary) -> Result<(), BadLine<'l>> {
        let not_empty = |text: &'l str| match unescape(text) {
            separator if separator.is_empty() => {
                Err(BadLine::new(directive, "this separator is empty", "keep the header as Zeek wrote it"))
            }
            separator => Ok(separator.into_owned()),
        };
        if let Some(separator) = directive.strip_prefix("separator ") {
            // An editor may have left spaces after an escape.
            self.separator = not_empty(if separator.starts_with('\\') { separator.trim_end() } else { separator })?;
            (self.lists_connections, self.columns, self.lacks_hosts) = (None, None, false);
            return Ok(());
        }
        // `zeek-cut -F` changes the separator from this line on, and leaves `#separator` as it was.
        if let Some(list) = directive.strip_prefix("fields").filter(|list| !list.starts_with(&self.separator))
            && let Some(separator) = list.chars().next().filter(|first| !first.is_alphanumeric())
        {
            self.separator = separator.into();
        }
        let Some((name, whole)) = directive.split_once(&self.separator) else { return Ok(()) };
        let value = if whole.trim().is_empty() { whole } else { whole.trim_end() };
        match name {
            "set_separator" => self.set_separator = not_empty(value)?,
            "empty_field" => self.empty = unescape(value).into_owned(),
            "unset_field" => self.unset = unescape(value).into_owned(),
            "path" => self.lists_connections = Some(zeek_logs::lists_connections(value)),
            "fields" => self.name_columns(whole, vocabulary)?,
            "types" if !self.lacks_hosts => self.type_columns(value)?,
            _ => {}
        }
        Ok(())
    }

    fn name_columns<'l>(&mut self, list: &'l str, vocabulary: &'v Vocabulary) -> Result<(), BadLine<'l>> {
        let names = self.names(list);
        let roles = ROLES.map(|role| names.iter().position(|name| is_spelt(role, name)));
        self.lacks_hosts = self.lists_connections == Some(false) && roles[1].is_none() && roles[2].is_none();
        if self.lacks_hosts {
            self.columns = None;
            return Ok(());
        }
        if let Some((missing, _)) = ROLES.iter().zip(roles).take(3).find(|(_, column)| column.is_none()) {
            let remedy = "give a Zeek log about connections, such as conn.log";
            return Err(BadLine::new(list, format!("this log has no field `{missing}`"), remedy));
        }
        let escaped = names.iter().position(|name| *name == "result").map(|index| (index, ESCAPED_RESULT));
        let keys = names.iter().copied().enumerate().chain(escaped);
        keys.clone().for_each(|(_, key)| vocabulary.events.meet_key(key));
        vocabulary.meet_hosts();
        let own = keys.filter(|(_, key)| !COMMON_KEYS.contains(key));
        let column =
            |(index, key)| Column { index, uses: vocabulary.events.uses(key), kind: Kind::Unknown, is_set: false };
        let wanted: Vec<_> = own.map(column).filter(|column| !column.uses.is_empty()).collect();
        let last = roles.into_iter().flatten().chain(wanted.iter().map(|column| column.index)).max();
        self.columns = Some(Columns {
            counts: names.len()..=list.split(&self.separator).count(),
            needed: last.unwrap_or(0) + 1,
            roles,
            wanted,
            is_activity: !self
                .lists_connections
                .unwrap_or_else(|| zeek_logs::are_of_connections(names.iter().copied())),
            tells_connections_apart: roles[3].is_some() || names.contains(&"uid"),
            names: names.into_iter().map(str::to_owned).collect(),
        });
        Ok(())
    }

    fn type_columns<'l>(&mut self, list: &'l str) -> Result<(), BadLine<'l>> {
        let types = self.names(list);
        let Some(columns) = self.columns.as_mut().filter(|columns| columns.names.len() == types.len()) else {
            return Err(BadLine::new(list, "these types do not match a `#fields` line", "give one for each field"));
        };
        for column in &mut columns.wanted {
            let element = types[column.index].split_once('[').map(|(_, element)| element.trim_end_matches(']'));
            column.is_set = element.is_some();
            column.kind = match element.unwrap_or(types[column.index]) {
                "count" | "int" | "double" | "time" | "interval" | "port" => Kind::Number,
                "bool" => Kind::Bool,
                _ => Kind::Text,
            };
        }
        Ok(())
    }

    fn row<'l>(&self, line: &'l str, columns: &Columns, sink: &mut Sink) -> Result<(), BadLine<'l>> {
        let has_escapes = memchr::memchr(b'\\', line.as_bytes()).is_some();
        let unescape = |field: &'l str| if has_escapes { unescape(field) } else { field.into() };
        let mut given = [None; ROLES.len()];
        for (given, column) in given.iter_mut().zip(&columns.roles) {
            *given = column.and_then(|column| self.given(line, column));
        }
        let field = |role: usize| given[role];
        if field(1).is_none() && field(2).is_none() && columns.is_activity {
            sink.notes.left_out += 1;
            return Ok(());
        }
        let unset = |role: usize| BadLine::new(line, format!("`{}` is not set", ROLES[role]), "leave this line out");
        let (time, service) = (field(0).ok_or_else(|| unset(0))?, field(6).map(unescape));
        let not_a_time = || BadLine::new(time, "this is not a time", "write seconds since 1970, or ISO 8601");
        let connection = Connection {
            start: sink.sensor_time(time).or_else(|| sink.times.date(time)).ok_or_else(not_a_time)?,
            hosts: [&unescape(field(1).ok_or_else(|| unset(1))?), &unescape(field(2).ok_or_else(|| unset(2))?)],
            ports: [field(3).map(connection::port).transpose()?, field(4).map(connection::port).transpose()?],
            proto: field(5),
            service: service.as_deref(),
            subject: match columns.tells_connections_apart {
                false => Subject::Unknown,
                true if columns.is_activity || field(3).is_none() => Subject::Activity(line),
                true => Subject::Connection,
            },
        };
        connection.add_to(sink, |sink, slots| {
            let fields = columns.wanted.iter().map(|column| (column, self.fields.get(line, column.index)));
            for (column, field) in fields.filter(|(_, field)| *field != self.unset) {
                let content =
                    if column.is_set { self.set(field, column.kind)?.json().into() } else { self.text(field) };
                let cell = if column.is_set { Cell::Json(&content) } else { column.kind.read(&content, field)? };
                sink.attribute(slots, column.uses, cell).map_err(|bad| BadLine::new(field, bad.message, bad.remedy))?;
            }
            Ok(())
        })
    }

    /// The field in a column, unless it is unset or empty.
    #[inline(always)]
    fn given<'l>(&self, line: &'l str, column: usize) -> Option<&'l str> {
        let field = self.fields.get(line, column);
        // The first byte mostly spares a call to compare the others.
        let first = field.as_bytes().first()?;
        let is = |marker: &str| marker.as_bytes().first() == Some(first) && marker == field;
        (!is(&self.unset) && !is(&self.empty)).then_some(field)
    }

    fn text<'l>(&self, field: &'l str) -> Cow<'l, str> {
        if field == self.empty { "".into() } else { unescape(field) }
    }

    fn set<'l>(&self, field: &'l str, kind: Kind) -> Result<Value, BadLine<'l>> {
        let elements = field.split(&self.set_separator).filter(|&element| field != self.empty && element != self.unset);
        elements.filter_map(|element| kind.read(&self.text(element), element).map(Cell::value).transpose()).collect()
    }
}

impl Kind {
    /// `content` is `field` without its escapes.
    fn read<'c, 'l>(self, content: &'c str, field: &'l str) -> Result<Cell<'c>, BadLine<'l>> {
        let not_a = |kind: &str| BadLine::new(field, format!("this is not a {kind}"), "make it agree with `#types`");
        match (self, content) {
            (Self::Bool | Self::Unknown, "T" | "F") => Ok(Cell::Bool(content == "T")),
            (Self::Bool, _) => Err(not_a("boolean, `T` or `F`")),
            (Self::Number, "inf") => Ok(Cell::Json("Infinity")),
            (Self::Number, "-inf") => Ok(Cell::Json("-Infinity")),
            (Self::Number, "nan" | "-nan") => Ok(Cell::Json("NaN")),
            (Self::Number, _) => Cell::from_decimal(content.trim_end()).ok_or_else(|| not_a("number")),
            (Self::Unknown, _) => Ok(Cell::from_decimal(content).unwrap_or(Cell::Text(content))),
            (Self::Text, _) => Ok(Cell::Text(content)),
        }
    }
}

/// Zeek can be set to write the names of the fields as its only header, and so does `zeek-cut -m`.
fn is_bare_header(line: &str, separator: &str) -> bool {
    ROLES[..2].iter().all(|role| line.split(separator).any(|name| is_spelt(role, name.trim())))
}

/// Zeek can be set to write `_` for the dot in a name.
fn is_spelt(role: &str, name: &str) -> bool {
    name == role || name == role.replace('.', "_")
}

/// Undoes `\\` and `\xNN`. Bytes that make no character keep their escapes, as they do in Zeek's JSON.
#[inline]
fn unescape(field: &str) -> Cow<'_, str> {
    if !field.bytes().any(|byte| byte == b'\\') {
        return field.into();
    }
    let digit = |byte: u8| char::from(byte).to_digit(16).unwrap_or_default() as u8;
    let (mut bytes, mut rest) = (Vec::new(), field.as_bytes());
    while let Some(&first) = rest.first() {
        let (byte, length) = match *rest {
            [b'\\', b'\\', ..] => (b'\\', 2),
            [b'\\', b'x', a, b, ..] if a.is_ascii_hexdigit() && b.is_ascii_hexdigit() => (digit(a) << 4 | digit(b), 4),
            _ => (first, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        chunk.invalid().iter().for_each(|byte| _ = write!(text, "\\x{byte:02x}"));
    }
    text.into()
}
