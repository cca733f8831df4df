//! Finds a file's package, its top-level classes and the text of its declarations without parsing it.

use memchr::{memchr, memmem};

/// In a doc comment, this deprecates a class.
pub const DEPRECATED: &str = "@deprecated";

/// The words, literals and signs of a text, without its comments.
struct Tokens<'a> {
    text: &'a str,
    at: usize,
}

/// With slashes, and empty for the unnamed package.
pub fn package(text: &str) -> String {
    let mut tokens = Tokens { text, at: 0 };
    while let Some(token) = tokens.next() {
        match token {
            "package" => return tokens.take_while(|&token| token != ";").collect::<String>().replace('.', "/"),
            "(" => tokens.skip_group(b'(', b')'),
            "import" | "{" => break,
            _ => {}
        }
    }
    String::new()
}

pub fn top_level_classes(text: &str) -> Vec<&str> {
    let mut tokens = Tokens { text, at: 0 };
    let (mut names, mut previous) = (Vec::new(), ["", ""]);
    while let Some(token) = tokens.next() {
        names.extend(declared_name(previous, token));
        match token {
            "(" => tokens.skip_group(b'(', b')'),
            "{" => tokens.skip_group(b'{', b'}'),
            _ => {}
        }
        previous = [previous[1], token];
    }
    names
}

/// Whether the header of some class has both words.
pub fn extends_and_implements(text: &str) -> bool {
    let mut has_extends = false;
    let mut ends_such_a_header = |token| {
        has_extends = token == "extends" || (has_extends && token != ";");
        has_extends && token == "implements"
    };
    memmem::find(text.as_bytes(), b"implements").is_some() && Tokens { text, at: 0 }.any(&mut ends_such_a_header)
}

/// The text without comments and with every block of code emptied, which parses several times faster.
pub fn without_code(text: &str) -> String {
    let mut tokens = Tokens { text, at: 0 };
    let mut kept = String::with_capacity(text.len() / 8);
    let (mut previous, mut end) = (["", ""], 0);
    let (mut parentheses, mut awaits_class_body) = (0_usize, false);
    while let Some(token) = tokens.next() {
        let gap = &text[end..tokens.at - token.len()];
        if !gap.is_empty() {
            kept.push_str(if gap.len() > DEPRECATED.len() && gap.contains(DEPRECATED) {
                "/*@deprecated*/"
            } else {
                " "
            });
        }
        kept.push_str(token);
        awaits_class_body |= declared_name(previous, token).is_some();
        match token {
            "(" => parentheses += 1,
            ")" => parentheses = parentheses.saturating_sub(1),
            "{" if parentheses > 0 || !std::mem::take(&mut awaits_class_body) => {
                tokens.skip_group(b'{', b'}');
                kept.push('}');
            }
            _ => {}
        }
        (previous, end) = ([previous[1], token], tokens.at);
    }
    kept
}

/// The name of the class whose declaration these three tokens start.
fn declared_name<'a>(previous: [&'a str; 2], token: &'a str) -> Option<&'a str> {
    match (previous, token) {
        ([before, "class" | "interface" | "enum"], _) if before != "." => Some(token),
        (["record", name], "(" | "<") if name.bytes().all(is_in_word) => Some(name),
        _ => None,
    }
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..)
}

/// The end of the comment or literal that starts at `at`, if one does.
fn end_of_opaque(bytes: &[u8], at: usize) -> Option<usize> {
    let quoted = |quote: &[u8]| {
        let mut end = at + quote.len();
        while end < bytes.len() && !bytes[end..].starts_with(quote) && (quote.len() > 1 || bytes[end] != b'\n') {
            end += if bytes[end] == b'\\' { 2 } else { 1 };
        }
        (end + quote.len()).min(bytes.len())
    };
    match &bytes[at..] {
        [b'/', b'/', rest @ ..] => Some(memchr(b'\n', rest).map_or(bytes.len(), |length| at + 2 + length)),
        [b'/', b'*', rest @ ..] => Some(memmem::find(rest, b"*/").map_or(bytes.len(), |length| at + 4 + length)),
        [b'"', b'"', b'"', ..] => Some(quoted(b"\"\"\"")),
        [quote @ (b'"' | b'\''), ..] => Some(quoted(&[*quote])),
        _ => None,
    }
}

impl Tokens<'_> {
    /// Moves past the bracket that closes the one just read.
    fn skip_group(&mut self, open: u8, close: u8) {
        let (bytes, mut depth) = (self.text.as_bytes(), 1_usize);
        let matters = |&byte: &u8| byte == open || byte == close || matches!(byte, b'/' | b'"' | b'\'');
        while depth > 0 {
            let Some(distance) = bytes[self.at..].iter().position(matters) else { return self.at = bytes.len() };
            let at = self.at + distance;
            depth = depth + usize::from(bytes[at] == open) - usize::from(bytes[at] == close);
            self.at = end_of_opaque(bytes, at).unwrap_or(at + 1);
        }
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let bytes = self.text.as_bytes();
        loop {
            let start = self.at + bytes[self.at..].iter().position(|byte| !byte.is_ascii_whitespace())?;
            let opaque = end_of_opaque(bytes, start);
            self.at = opaque
                .unwrap_or_else(|| start + bytes[start..].iter().take_while(|&&it| is_in_word(it)).count().max(1));
            if opaque.is_none() || bytes[start] != b'/' {
                return self.text.get(start..self.at);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_literals_and_bodies_hide_their_words() {
        let text = r#"/* package no; */ @A("package") package a . /* */ record;
            import record.X; // class No
            @B(No.class) class One { char c = '}'; String s = "\"}", t = """
                \""" } class No {"""; class Inner {} }
            record Two<T>(int record) {} enum Three {} @interface Four {} interface É {}"#;
        assert_eq!(package(text), "a/record");
        assert_eq!(top_level_classes(text), ["One", "Two", "Three", "Four", "É"]);
        assert_eq!(package("class A { } package late;"), "");
    }

    #[test]
    fn declarations_and_constants_are_kept_and_code_is_not() {
        let text = r#"/** Old. @deprecated */ record R(@A({1}) int a) { // {
            static final String S = "{" /* } */ + '}'; Object o = R.class, p = new R() { int gone; };
            enum E { A { void gone() {} }; static { } } void f() { class Gone {} } }"#;
        let expected = r#"/*@deprecated*/record R(@A({}) int a) { static final String S = "{" + '}'; "#.to_owned()
            + "Object o = R.class, p = new R() {}; enum E { A {}; static {} } void f() {} }";
        assert_eq!(without_code(text), expected);
    }

    #[test]
    fn a_text_that_breaks_off_still_gives_its_classes() {
        for end in ["", "\"é\\", "/*", "'", "\"\"\"", "(("] {
            assert_eq!(top_level_classes(&format!("class A {{ {end}")), ["A"]);
        }
    }
}
