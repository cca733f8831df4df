//! String literals, which have the escapes of Java (JLS 3.3 and 3.10.7).

use crate::{Problem, Text};

/// The value of `literal`, which includes its quotes and begins at the byte `start` of the text.
pub(super) fn unquote(literal: &str, start: usize) -> Result<Text, Problem> {
    let mut rest = &literal[1..literal.len() - 1];
    let mut units = Vec::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let Some((unit, length)) = escaped_unit(escape) else {
            let after_backslash = start + literal.len() - 1 - escape.len();
            let letter = escape.chars().next().unwrap_or_default();
            let message = match letter {
                'u' => "`\\u` needs four hexadecimal digits".to_owned(),
                _ => format!("`\\{letter}` is not an escape"),
            };
            let span = after_backslash - 1..after_backslash + letter.len_utf8();
            return Err(Problem::error(span, message, "write a backslash as `\\\\`"));
        };
        units.push(unit);
        rest = &escape[length..];
    }
    units.extend(rest.encode_utf16());
    Ok(Text::from_utf16(&units))
}

/// The code unit that the text after a backslash stands for, and how many bytes that takes.
fn escaped_unit(escape: &str) -> Option<(u16, usize)> {
    let simple = match *escape.as_bytes().first()? {
        b'b' => 8,
        b't' => b'\t',
        b'n' => b'\n',
        b'f' => 12,
        b'r' => b'\r',
        b's' => b' ',
        same @ (b'"' | b'\'' | b'\\') => same,
        first @ b'0'..=b'7' => {
            let longest = if first <= b'3' { 3 } else { 2 };
            let length = escape.bytes().take(longest).take_while(|byte| matches!(byte, b'0'..=b'7')).count();
            return Some((u16::from_str_radix(&escape[..length], 8).ok()?, length));
        }
        b'u' => {
            let after = escape.trim_start_matches('u');
            let digits = after.get(..4).filter(|digits| !digits.starts_with('+'))?;
            return Some((u16::from_str_radix(digits, 16).ok()?, escape.len() - after.len() + 4));
        }
        _ => return None,
    };
    Some((simple.into(), 1))
}
