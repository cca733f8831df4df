//! The values of literals (JLS 3.10).

use super::Value;
use crate::java::syntax::{Kind, Node};
use crate::java::types::Primitive;

/// None for `null`, for a malformed literal and for any other node.
pub fn literal(node: Node) -> Option<Value> {
    let text = node.text();
    match node.kind() {
        Kind::True | Kind::False => Some(Value::Boolean(node.kind() == Kind::True)),
        Kind::DecimalIntegerLiteral => integer(text, 10),
        Kind::OctalIntegerLiteral => integer(text, 8),
        Kind::HexIntegerLiteral => integer(text.get(2..)?, 16),
        Kind::BinaryIntegerLiteral => integer(text.get(2..)?, 2),
        Kind::DecimalFloatingPointLiteral | Kind::HexFloatingPointLiteral => floating(&text.to_ascii_lowercase()),
        Kind::CharacterLiteral => match unescape(text.get(1..text.len() - 1)?)?[..] {
            [unit] => Some(Value::Integral(Primitive::Char, unit.into())),
            _ => None,
        },
        Kind::StringLiteral => match text.strip_prefix("\"\"\"") {
            Some(block) => unescape(&strip_indent(block.strip_suffix("\"\"\"")?.split_once('\n')?.1)).map(Value::text),
            None => unescape(text.get(1..text.len() - 1)?).map(Value::text),
        },
        _ => None,
    }
}

fn integer(text: &str, radix: u32) -> Option<Value> {
    let primitive = if text.ends_with(['l', 'L']) { Primitive::Long } else { Primitive::Int };
    let mut digits = text.chars().filter_map(|c| c.to_digit(radix));
    let value = digits.try_fold(0_u64, |value, digit| value.checked_mul(radix.into())?.checked_add(digit.into()))?;
    Some(Value::wrapped(primitive, value as i64))
}

fn floating(text: &str) -> Option<Value> {
    let primitive = if text.ends_with('f') { Primitive::Float } else { Primitive::Double };
    let number = text.trim_end_matches(['f', 'd']).replace('_', "");
    let value = match number.strip_prefix("0x") {
        Some(hexadecimal) => hexadecimal_floating(hexadecimal, primitive)?,
        None if primitive == Primitive::Float => number.parse::<f32>().ok()?.into(),
        None => number.parse().ok()?,
    };
    Some(Value::Floating(primitive, value))
}

fn hexadecimal_floating(text: &str, primitive: Primitive) -> Option<f64> {
    let (digits, exponent) = text.split_once('p')?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mantissa = u128::from_str_radix(&[whole, fraction].concat(), 16).ok().filter(|&it| it < 1 << 126)?;
    let exponent = i64::from(exponent.parse::<i32>().ok()?) - 4 * fraction.len() as i64;
    let (precision, least) = if primitive == Primitive::Float { (24, -149) } else { (53, -1074) };
    // Round once, to even, at the last place that the type has at this magnitude.
    let dropped = (i64::from(128 - mantissa.leading_zeros()) - precision).max(least - exponent).clamp(0, 127);
    let (kept, rest, half) = (mantissa >> dropped, mantissa & ((1 << dropped) - 1), (1_u128 << dropped) >> 1);
    let rounded = kept + u128::from(dropped > 0 && (rest > half || (rest == half && kept & 1 == 1)));
    let scale = (exponent + dropped).clamp(-1074, 2046);
    let power_of_two = |exponent: i64| f64::from_bits(((exponent + 1023) as u64) << 52);
    Some(rounded as f64 * power_of_two(scale / 2) * power_of_two(scale - scale / 2))
}

/// `Character.isWhitespace`.
fn is_white(c: char) -> bool {
    matches!(c, '\u{1c}'..='\u{1f}')
        || (c.is_whitespace() && !matches!(c, '\u{85}' | '\u{a0}' | '\u{2007}' | '\u{202f}'))
}

/// `String.stripIndent` (JLS 3.10.6).
fn strip_indent(block: &str) -> String {
    let lines: Vec<&str> = block.split('\n').collect();
    let counted = lines.iter().filter(|line| !line.chars().all(is_white)).chain(lines.last());
    let indent = counted.map(|line| line.chars().take_while(|&c| is_white(c)).count()).min().unwrap_or(0);
    let stripped = lines.iter().map(|line| line.trim_end_matches(is_white).chars().skip(indent).collect::<String>());
    stripped.collect::<Vec<_>>().join("\n")
}

/// JLS 3.10.7, and the Unicode escapes that a source's text keeps because Rust's strings cannot hold them.
fn unescape(text: &str) -> Option<Vec<u16>> {
    let mut units = Vec::with_capacity(text.len());
    let mut rest = text;
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let first = escape.bytes().next().filter(u8::is_ascii)?;
        rest = &escape[1..];
        let unit = match first {
            b'\n' => continue,
            b'b' => 8,
            b't' => 9,
            b'n' => 10,
            b'f' => 12,
            b'r' => 13,
            b's' => 32,
            b'"' | b'\'' | b'\\' => first.into(),
            b'0'..=b'7' => {
                let longest = if first <= b'3' { 3 } else { 2 };
                let digits;
                (digits, rest) =
                    escape.split_at(escape.bytes().take(longest).take_while(|b| matches!(b, b'0'..=b'7')).count());
                u16::from_str_radix(digits, 8).ok()?
            }
            b'u' => {
                let digits;
                (digits, rest) = rest.trim_start_matches('u').split_at_checked(4)?;
                u16::from_str_radix(digits, 16).ok()?
            }
            _ => return None,
        };
        units.push(unit);
    }
    units.extend(rest.encode_utf16());
    Some(units)
}
