//! Splits lines of JSON into their members. The lines of a log repeat their keys, mostly in one order, so each key is
//! looked up once and is then expected where it came last.

use hashbrown::HashMap;

use super::json_field::Field;
use super::json_members::{Line, Meaning, Member, Members};
use crate::logs::record::BadLine;
use crate::logs::scan::{Prefix, Scanner, Span};
use crate::logs::{Vocabulary, json};

/// Some logs make keys of their data, and never run out of new ones.
const MOST_KEYS: usize = 4096;

/// These three stand for no key: for the want of a guess, and for the starts of a line and of its `attrs`.
const UNKNOWN: usize = 0;
const LINE: usize = 1;
const ATTRS: usize = 2;

/// Those that a log has shown.
pub(super) struct Keys<'v> {
    pub vocabulary: &'v Vocabulary,
    known: Vec<Key<'v>>,
    by_lead: HashMap<Box<[u8]>, usize>,
    /// For the scanner.
    room: Vec<u8>,
}

#[derive(Default)]
struct Key<'v> {
    /// As in [`Scanner::lead`]. So the first key of an object is never taken for a later one.
    lead: Option<Prefix>,
    meaning: Meaning<'v>,
    is_read: bool,
    next: usize,
}

impl<'v> Keys<'v> {
    pub fn new(vocabulary: &'v Vocabulary) -> Self {
        let known = [UNKNOWN, LINE, ATTRS].map(|_| Key::default()).into();
        Self { vocabulary, known, by_lead: HashMap::new(), room: Vec::new() }
    }

    #[inline]
    pub fn split<'l>(&mut self, text: &'l str, line: &mut Line<'l, 'v>) -> Result<(), BadLine<'l>> {
        if self.known.len() >= MOST_KEYS {
            *self = Self::new(self.vocabulary);
        }
        let mut room = std::mem::take(&mut self.room);
        let is_plain = self.split_plain(text, Scanner::new(text, &mut room), line).is_some();
        self.room = room;
        if is_plain { Ok(()) } else { self.split_any(text, line) }
    }

    #[inline(never)]
    fn split_any<'l>(&mut self, text: &'l str, line: &mut Line<'l, 'v>) -> Result<(), BadLine<'l>> {
        *line = Line::default();
        for (key, json) in json::any_members(text)? {
            let (lead, meaning) = (key.as_bytes(), self.meaning(key));
            line.members.extend(meaning.is_read().then_some(Member { lead, json, meaning, is_plain: false }));
        }
        Ok(())
    }

    #[inline]
    fn split_plain<'l>(&mut self, text: &'l str, mut scanner: Scanner, line: &mut Line<'l, 'v>) -> Option<()> {
        let mut last = LINE;
        while let Some((attrs, lead)) = self.read_members(text, &mut scanner, last, true, &mut line.members)? {
            let start = scanner.mark();
            self.read_members(text, &mut scanner, ATTRS, false, &mut line.attrs)?;
            line.members.push(self.known[attrs].member(text, lead, scanner.since(start))?);
            (last, line.has_split_attrs) = (attrs, true);
        }
        scanner.end()
    }

    /// Those after the `last` key, to the end of the object. With `stops_at_attrs`, it may instead stop before an
    /// object that is the value of `attrs`, and give that key and its lead.
    #[inline(never)]
    fn read_members<'l>(
        &mut self,
        text: &'l str,
        place: &mut Scanner,
        mut last: usize,
        stops_at_attrs: bool,
        members: &mut Members<'l, 'v>,
    ) -> Option<Option<(usize, Span)>> {
        let mut scanner = *place;
        let stop = loop {
            let (before, mut index) = (scanner, self.known[last].next);
            if self.known[index].lead.as_ref().and_then(|lead| scanner.prefix(lead)).is_none() {
                if last > ATTRS && scanner.take(b'}').is_some() {
                    break None;
                }
                let found;
                (found, scanner) = self.unexpected_key(text, before, last)?;
                let Some(found) = found else { break None };
                index = found;
            }
            let (lead, start, key) = (scanner.since(before.mark()), scanner.skip_spaces(), &self.known[index]);
            if scanner.is_at(b'{') && stops_at_attrs && key.meaning.field == Some(Field::Attrs) {
                break Some((index, lead));
            }
            scanner.value()?;
            if key.is_read {
                members.push(key.member(text, lead, scanner.since(start))?);
            }
            last = index;
        };
        *place = scanner;
        Some(stop)
    }

    /// Like [`Scanner::lead`], but gives the key's index, and expects it after the `last` from now on.
    #[cold]
    fn unexpected_key<'r>(
        &mut self,
        text: &str,
        mut scanner: Scanner<'r>,
        last: usize,
    ) -> Option<(Option<usize>, Scanner<'r>)> {
        let start = scanner.mark();
        let Some(key) = scanner.lead(last <= ATTRS)? else { return Some((None, scanner)) };
        let lead = scanner.since(start).bytes_of(text)?;
        self.known[last].next = self.by_lead.get(lead).copied().or_else(|| self.add(key.of(text)?, lead))?;
        Some((Some(self.known[last].next), scanner))
    }

    /// `None` if there is no room for another.
    fn add(&mut self, quoted: &str, lead: &[u8]) -> Option<usize> {
        let (index, meaning) = (Some(self.known.len()).filter(|&index| index < MOST_KEYS)?, self.meaning(quoted));
        self.known.push(Key { lead: Prefix::new(lead), meaning, is_read: meaning.is_read(), next: UNKNOWN });
        self.by_lead.insert(lead.into(), index);
        Some(index)
    }

    fn meaning(&self, quoted: &str) -> Meaning<'v> {
        json::string(quoted).map(|key| Meaning::of(&key, self.vocabulary)).unwrap_or_default()
    }
}

impl<'v> Key<'v> {
    #[inline(always)]
    fn member<'l>(&self, text: &'l str, lead: Span, value: Span) -> Option<Member<'l, 'v>> {
        Some(Member { lead: lead.bytes_of(text)?, json: value.of(text)?, meaning: self.meaning, is_plain: true })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_reads_alike_whatever_came_before() {
        let sample = r#"{"src":1, "attrs":{"src":"a","id" :[2]},"other":{"dst":3},"dst":"long enough to be scanned"}"#;
        let pieces = ["", " ", "\\", "\"", ",", ":", "{", "}", "0", "é", r#""id":4,"#];
        let (vocabulary, mut random) = (Vocabulary::default(), fastrand::Rng::with_seed(1));
        let mut keys = Keys::new(&vocabulary);
        for number in 0..3 * MOST_KEYS {
            let mut parts: Vec<String> = sample.chars().map(String::from).collect();
            let at = random.usize(..parts.len());
            parts[at] = pieces[random.usize(..pieces.len())].to_owned();
            let text = parts.concat().replace("other", &number.to_string());
            let (mut line, mut expected) = (Line::default(), Line::default());
            let is_good = keys.split(&text, &mut line).is_ok();
            assert_eq!(is_good, keys.split_any(&text, &mut expected).is_ok(), "{text}");
            let [found, expected] =
                [line, expected].map(|line| Vec::from_iter(line.members.iter().map(|it| (it.key(), it.json))));
            assert_eq!(found, expected, "{text}");
            assert!(keys.known.len() <= MOST_KEYS);
        }
    }
}
