//! Parses class files.

use cafebabe::{ClassFile, ParseError, ParseOptions};

/// The attribute's name as the constant pool holds it: the tag of a string, its length and its text.
const BOOTSTRAP_METHODS: &[u8] = b"\x01\x00\x10BootstrapMethods";

/// Leaves the code of methods unread.
pub fn parse<'a>(bytes: &'a [u8], spare: &'a mut Vec<u8>) -> Result<ClassFile<'a>, ParseError> {
    parse_class(bytes, spare, false)
}

pub fn parse_with_code<'a>(bytes: &'a [u8], spare: &'a mut Vec<u8>) -> Result<ClassFile<'a>, ParseError> {
    parse_class(bytes, spare, true)
}

/// The parser rejects a dynamic constant among the arguments of a bootstrap method, which javac writes for a pattern
/// switch with enum constants. A second try does without that attribute, by renaming it in `spare`.
fn parse_class<'a>(bytes: &'a [u8], spare: &'a mut Vec<u8>, with_code: bool) -> Result<ClassFile<'a>, ParseError> {
    let parse = |bytes| cafebabe::parse_class_with_options(bytes, ParseOptions::default().parse_bytecode(with_code));
    parse(bytes).or_else(|error| {
        let Some(name) = memchr::memmem::find(bytes, BOOTSTRAP_METHODS) else { return Err(error) };
        spare.extend_from_slice(bytes);
        spare[name + BOOTSTRAP_METHODS.len() - 1] = b'_';
        parse(spare)
    })
}
