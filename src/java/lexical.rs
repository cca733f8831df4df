//! What javac does to characters before it forms tokens, and tree-sitter does not.

use super::encoding::Located;

pub(super) fn needs_translation(text: &str) -> bool {
    let bytes = text.as_bytes();
    let has_odd_ascii = bytes.iter().fold(false, |found, &b| found | matches!(b, 0..=8 | 0x0d..=0x1b | 0x7f));
    has_odd_ascii
        || memchr::memmem::find(bytes, b"\\u").is_some()
        || (!text.is_ascii() && text.chars().any(is_ignorable))
}

pub(super) fn translate(characters: Vec<Located>) -> Vec<Located> {
    let mut characters = translate_escapes(&characters);
    characters.dedup_by(|second, first| {
        let joined = first.c == '\r' && second.c == '\n';
        if joined {
            first.c = '\n';
        }
        joined
    });
    characters.iter_mut().filter(|it| it.c == '\r').for_each(|it| it.c = '\n');
    if characters.iter().any(|it| is_ignorable(it.c)) { drop_ignorable(&characters) } else { characters }
}

/// JLS 3.3. A backslash that an odd number of others precede starts no escape, unless the last came from one.
fn translate_escapes(input: &[Located]) -> Vec<Located> {
    let mut output = Vec::with_capacity(input.len());
    let (mut at, mut after_backslash, mut after_escape) = (0, false, false);
    while let Some(&current) = input.get(at) {
        let eligible = !after_backslash || after_escape;
        let escape = if eligible { escaped_character(&input[at..]) } else { None };
        let (c, length) = escape.unwrap_or((current.c, 1));
        output.push(Located { c, ..current });
        after_backslash = c == '\\' && !after_backslash;
        after_escape = escape.is_some();
        at += length;
    }
    output
}

fn escaped_character(input: &[Located]) -> Option<(char, usize)> {
    let (unit, length) = escaped_unit(input)?;
    if let Some(c) = char::from_u32(unit.into()) {
        return (c != '\0').then_some((c, length));
    }
    let (low, more) = escaped_unit(&input[length..])?;
    Some((char::decode_utf16([unit, low]).next()?.ok()?, length + more))
}

fn escaped_unit(input: &[Located]) -> Option<(u16, usize)> {
    if input.first()?.c != '\\' || input.get(1)?.c != 'u' {
        return None;
    }
    let digits = 1 + input[1..].iter().take_while(|it| it.c == 'u').count();
    let unit = input.get(digits..digits + 4)?.iter().try_fold(0, |unit, it| Some(unit * 16 + it.c.to_digit(16)?))?;
    Some((unit as u16, digits + 4))
}

/// `Character.isIdentifierIgnorable`: a name with such a character in it is the name without (JLS 3.8).
fn is_ignorable(c: char) -> bool {
    matches!(u32::from(c),
        0..=8 | 0x0e..=0x1b | 0x7f..=0x9f | 0xad | 0x600..=0x605 | 0x61c | 0x6dd | 0x70f | 0x890..=0x891 | 0x8e2
        | 0x180e | 0x200b..=0x200f | 0x202a..=0x202e | 0x2060..=0x2064 | 0x2066..=0x206f | 0xfeff | 0xfff9..=0xfffb
        | 0x110bd | 0x110cd | 0x13430..=0x1343f | 0x1bca0..=0x1bca3 | 0x1d173..=0x1d17a | 0xe0001 | 0xe0020..=0xe007f)
}

/// Leaves literals and comments as they are. A final Ctrl-Z goes too, being one of these characters.
fn drop_ignorable(input: &[Located]) -> Vec<Located> {
    const DELIMITERS: [(&str, &str, bool); 5] =
        [("//", "\n", false), ("/*", "*/", false), ("\"\"\"", "\"\"\"", true), ("\"", "\"", true), ("'", "'", true)];
    let starts = |at: usize, text: &str| input[at..].iter().map(|it| it.c).take(text.len()).eq(text.chars());
    let mut output = Vec::with_capacity(input.len());
    let mut at = 0;
    while at < input.len() {
        let mut end = at + 1;
        if let Some(&(open, close, has_escapes)) = DELIMITERS.iter().find(|(open, ..)| starts(at, open)) {
            end = at + open.len();
            while end < input.len() && !starts(end, close) {
                end += if has_escapes && input[end].c == '\\' { 2 } else { 1 };
            }
            end = (end + close.len()).min(input.len());
        }
        if !is_ignorable(input[at].c) {
            output.extend_from_slice(&input[at..end]);
        }
        at = end;
    }
    output
}
