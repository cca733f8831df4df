//! Splits CSV into cells, and tells what value a cell holds.

use csv_core::{ReadRecordResult, Reader, ReaderBuilder};
use smallvec::SmallVec;

use crate::logs::packed::Cell;
use crate::logs::record::BadLine;

/// A stray quote would otherwise swallow the rest of a file.
const MAX_SPANNING_BYTES: usize = 1 << 20;
const GROUP_MARKS: [char; 6] = [',', '\'', '’', ' ', '\u{A0}', '\u{202F}'];

pub(super) struct Splitter {
    reader: Reader,
    /// The cells of the record in hand, end to end.
    content: Vec<u8>,
    ends: Vec<usize>,
    /// How much of each of the two a record that is not whole yet has filled.
    filled: Option<(usize, usize)>,
}

impl Splitter {
    pub fn new(delimiter: u8) -> Self {
        Self { reader: ReaderBuilder::new().delimiter(delimiter).build(), content: vec![], ends: vec![], filled: None }
    }

    pub fn is_within_quotes(&self) -> bool {
        self.filled.is_some()
    }

    /// The cells of the record that `line` ends, or `None` if a quote is still open.
    pub fn feed<'l>(&'l mut self, line: &'l str) -> Result<Option<SmallVec<[&'l str; 24]>>, BadLine<'l>> {
        let (mut bytes, mut cells) = self.filled.take().unwrap_or_default();
        if bytes > MAX_SPANNING_BYTES {
            let message = format!("a quote opens here and does not close within {} MiB", MAX_SPANNING_BYTES >> 20);
            return Err(BadLine::new(&line[..0], message, "close it, and write a quote within quotes twice"));
        }
        self.content.resize(self.content.len().max(bytes + line.len() + 2), 0);
        let mut result = ReadRecordResult::InputEmpty;
        for mut input in [line.as_bytes(), b"\n"] {
            while !input.is_empty() {
                if cells == self.ends.len() {
                    self.ends.resize(2 * cells + 32, 0);
                }
                let step = self.reader.read_record(input, &mut self.content[bytes..], &mut self.ends[cells..]);
                (result, input, bytes, cells) = (step.0, &input[step.1..], bytes + step.2, cells + step.3);
            }
        }
        if result != ReadRecordResult::Record {
            self.filled = Some((bytes, cells));
            return Ok(None);
        }
        let (content, mut start) = (str::from_utf8(&self.content[..bytes]).unwrap_or_default(), 0);
        let cell = |&end: &usize| content.get(std::mem::replace(&mut start, end)..end).unwrap_or_default();
        Ok(Some(self.ends[..cells].iter().map(cell).collect()))
    }
}

/// An object's name is a number only if it is a plain integer, so that `1.10` and `1.1` stay apart.
pub(super) fn name(text: &str) -> Cell<'_> {
    let integer = text.parse().ok().filter(|_| !text.starts_with('+') && !has_leading_zero(text));
    integer.map_or(Cell::Text(text), Cell::Integer)
}

/// What looks like a number in another notation is refused: as a string it would silently match nothing.
pub(super) fn typed(text: &str, has_decimal_comma: bool) -> Result<Cell<'_>, BadLine<'_>> {
    if text.eq_ignore_ascii_case("true") || text.eq_ignore_ascii_case("false") {
        return Ok(Cell::Bool(text.eq_ignore_ascii_case("true")));
    }
    let is_plain = text.ends_with(|last: char| last.is_ascii_digit()) && !has_leading_zero(text);
    match Cell::from_decimal(text) {
        Some(_) if !is_plain => Ok(Cell::Text(text)),
        Some(number) if !(has_decimal_comma && text.contains('.')) => Ok(number),
        None if !is_decorated_number(text) => Ok(Cell::Text(text)),
        _ => {
            let message = "this may be a number with a decimal comma, a thousands separator, a currency or other signs";
            let remedy = "write it as -1234.5, or give --decimal-comma; if it is text, give --column NAME:text=HEADER";
            Err(BadLine::new(text, message, remedy))
        }
    }
}

/// `1,5` as `1.5`.
pub(super) fn with_decimal_point(text: &str) -> Option<String> {
    let decimal = text.contains(',').then(|| text.replace(',', "."))?;
    Cell::from_decimal(&decimal).is_some().then_some(decimal)
}

fn has_leading_zero(text: &str) -> bool {
    matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..])
}

/// Such as `1,234.50`, `1 234`, `$12`, `(12)` or `12-`, but not `10.0.0.1` or `2024-01-02`.
fn is_decorated_number(text: &str) -> bool {
    let core = text.trim_matches(|c| "$€£¥%()+-−".contains(c) || GROUP_MARKS[1..].contains(&c));
    let is_digit = |c: char| matches!(c, '0'..='9' | '０'..='９');
    let is_numeric = core.chars().all(|c| is_digit(c) || c == '.' || c == '．' || GROUP_MARKS.contains(&c));
    let is_dotted = core.matches('.').count() > 1 && !core.contains(',');
    is_numeric && !is_dotted && core.starts_with(is_digit) && core.ends_with(is_digit)
}
