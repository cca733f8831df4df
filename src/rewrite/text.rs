//! Users' text, written as Java.

use std::fmt::Write;

/// A string literal of these UTF-16 code units, in ASCII.
pub fn string_literal(units: impl IntoIterator<Item = u16>) -> String {
    let mut literal = String::from('"');
    for unit in units {
        // javac translates Unicode escapes first, so one of a line end or a quote would end the literal.
        let _ = match u8::try_from(unit) {
            Ok(b'\n') => write!(literal, "\\n"),
            Ok(byte @ (b'"' | b'\\')) => write!(literal, "\\{}", char::from(byte)),
            Ok(byte @ b' '..=b'~') => write!(literal, "{}", char::from(byte)),
            Ok(byte @ 0..=0x7f) => write!(literal, "\\{byte:03o}"),
            _ => write!(literal, "\\u{unit:04x}"),
        };
    }
    literal + "\""
}

pub fn quoted(text: &str) -> String {
    string_literal(text.encode_utf16())
}

pub fn capitalised(name: &str) -> String {
    let mut letters = name.chars();
    letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_in_a_text_can_end_its_literal() {
        assert_eq!(quoted("a\"\\u0022\r\n\0é😀"), r#""a\"\\u0022\015\n\000\u00e9\ud83d\ude00""#);
    }
}
