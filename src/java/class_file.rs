//! Parses class files.

use cafebabe::attributes::AttributeData;
use cafebabe::{ClassFile, ParseError, ParseOptions};

const POOL_START: usize = 10;
const UTF8: u8 = 1;
const INTEGER: u8 = 3;
const DYNAMIC: u8 = 17;
const INCREMENT: u8 = 0x84;
const TABLE_SWITCH: u8 = 0xaa;
const LOOKUP_SWITCH: u8 = 0xab;
const WIDE: u8 = 0xc4;
const UNUSED_ATTRIBUTES: [&str; 7] = [
    "LocalVariableTypeTable",
    "RuntimeInvisibleParameterAnnotations",
    "RuntimeInvisibleTypeAnnotations",
    "RuntimeVisibleParameterAnnotations",
    "RuntimeVisibleTypeAnnotations",
    "SourceDebugExtension",
    "StackMapTable",
];

/// Leaves the code of methods unread.
pub fn parse<'a>(bytes: &'a [u8], spare: &'a mut Vec<u8>) -> Result<ClassFile<'a>, ParseError> {
    parse_class(bytes, spare, false)
}

pub fn parse_with_code<'a>(bytes: &'a [u8], spare: &'a mut Vec<u8>) -> Result<ClassFile<'a>, String> {
    // The parser trusts the size that a switch states: it overflows on some, and sets aside gigabytes for others.
    let mut first_spare = Vec::new();
    for method in parse(bytes, &mut first_spare).map_err(|error| error.to_string())?.methods {
        let overruns = |data: &AttributeData| matches!(data, AttributeData::Code(it) if walk_code(it.code).is_none());
        if method.attributes.iter().any(|attribute| overruns(&attribute.data)) {
            return Err(format!("an instruction of the method {} runs past its code", method.name.escape_debug()));
        }
    }
    parse_class(bytes, spare, true).map_err(|error| error.to_string())
}

/// None unless the last instruction ends where the code does. The lengths are those of JVMS 6.5.
fn walk_code(code: &[u8]) -> Option<()> {
    let number = |at: usize| Some(i64::from(i32::from_be_bytes(*code.get(at..)?.first_chunk()?)));
    let mut at = 0;
    while let Some(&opcode) = code.get(at) {
        let table = (at + 4) & !3;
        at = match opcode {
            TABLE_SWITCH => {
                (table + 12).checked_add((4 * (number(table + 8)? - number(table + 4)? + 1)).try_into().ok()?)?
            }
            LOOKUP_SWITCH => (table + 8).checked_add((8 * number(table + 4)?).try_into().ok()?)?,
            WIDE if code.get(at + 1) == Some(&INCREMENT) => at + 6,
            0xb9 | 0xba | 0xc8 | 0xc9 => at + 5,
            WIDE | 0xc5 => at + 4,
            0x11 | 0x13 | 0x14 | INCREMENT | 0x99..=0xa8 | 0xb2..=0xb8 | 0xbb | 0xbd | 0xc0 | 0xc1 | 0xc6 | 0xc7 => {
                at + 3
            }
            0x10 | 0x12 | 0x15..=0x19 | 0x36..=0x3a | 0xa9 | 0xbc => at + 2,
            _ => at + 1,
        };
    }
    (at == code.len()).then_some(())
}

/// The parser is stricter than javac and the JVM, so a class that it rejects is tried again, on a copy in `spare`
/// without the parts that it may have tripped over. The names of parameters are given up last.
fn parse_class<'a>(bytes: &'a [u8], spare: &'a mut Vec<u8>, with_code: bool) -> Result<ClassFile<'a>, ParseError> {
    let mut options = ParseOptions::default();
    options.parse_bytecode(with_code);
    cafebabe::parse_class_with_options(bytes, &options).or_else(|error| {
        spare.extend_from_slice(bytes);
        if hide_parts(spare, &UNUSED_ATTRIBUTES).is_none() {
            return Err(error);
        } else if cafebabe::parse_class_with_options(spare, &options).is_err() {
            // JDK 25's `ct.sym` has this attribute with flags that do not exist.
            hide_parts(spare, &["MethodParameters"]);
        }
        cafebabe::parse_class_with_options(spare, &options)
    })
}

/// Renames these attributes, so that they are skipped, and makes each dynamic constant an integer, which is as long.
/// The parser rejects one among the arguments of a bootstrap method, which javac writes for a pattern switch on an enum.
///
/// None if the constant pool is damaged. The tags are those of JVMS 4.4.
fn hide_parts(class: &mut [u8], attributes: &[&str]) -> Option<()> {
    let number = |class: &[u8], at: usize| Some(usize::from(u16::from_be_bytes(*class.get(at..)?.first_chunk()?)));
    let (mut at, mut left) = (POOL_START, number(class, POOL_START - 2)?);
    while left > 1 {
        let (length, slots) = match *class.get(at)? {
            UTF8 => (2 + number(class, at + 1)?, 1),
            7 | 8 | 16 | 19 | 20 => (2, 1),
            15 => (3, 1),
            3 | 4 | 9..=12 | DYNAMIC | 18 => (4, 1),
            5 | 6 => (8, 2),
            _ => return None,
        };
        let text = class.get(at + 3..at + 1 + length)?;
        match class[at] {
            DYNAMIC => class[at] = INTEGER,
            UTF8 if attributes.iter().any(|name| name.as_bytes() == text) => class[at + 3] = b'_',
            _ => {}
        }
        (at, left) = (at + 1 + length, left.saturating_sub(slots));
    }
    Some(())
}
