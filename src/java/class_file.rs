//! Parses class files.

use cafebabe::{ClassFile, ParseError, ParseOptions};

const POOL_START: usize = 10;
const INTEGER: u8 = 3;
const DYNAMIC: u8 = 17;

/// Leaves the code of methods unread.
pub fn parse<'a>(bytes: &'a [u8], spare: &'a mut Vec<u8>) -> Result<ClassFile<'a>, ParseError> {
    parse_class(bytes, spare, false)
}

pub fn parse_with_code<'a>(bytes: &'a [u8], spare: &'a mut Vec<u8>) -> Result<ClassFile<'a>, ParseError> {
    parse_class(bytes, spare, true)
}

/// The parser rejects a dynamic constant among the arguments of a bootstrap method, which javac writes for a pattern
/// switch with enum constants. A second try does without those constants, on a copy in `spare`.
fn parse_class<'a>(bytes: &'a [u8], spare: &'a mut Vec<u8>, with_code: bool) -> Result<ClassFile<'a>, ParseError> {
    let parse = |bytes| cafebabe::parse_class_with_options(bytes, ParseOptions::default().parse_bytecode(with_code));
    parse(bytes).or_else(|error| {
        spare.extend_from_slice(bytes);
        if hide_dynamic_constants(spare).is_some() { parse(spare) } else { Err(error) }
    })
}

/// Makes each an integer, which is as long. None if the constant pool is damaged. The tags are those of JVMS 4.4.
fn hide_dynamic_constants(class: &mut [u8]) -> Option<()> {
    let number = |class: &[u8], at: usize| Some(usize::from(u16::from_be_bytes(*class.get(at..)?.first_chunk()?)));
    let (mut at, mut left) = (POOL_START, number(class, POOL_START - 2)?);
    while left > 1 {
        let (length, slots) = match *class.get(at)? {
            1 => (2 + number(class, at + 1)?, 1),
            7 | 8 | 16 | 19 | 20 => (2, 1),
            15 => (3, 1),
            3 | 4 | 9..=12 | DYNAMIC | 18 => (4, 1),
            5 | 6 => (8, 2),
            _ => return None,
        };
        if class[at] == DYNAMIC {
            class[at] = INTEGER;
        }
        (at, left) = (at + 1 + length, left - slots);
    }
    Some(())
}
