//! Parses class files, without their code.

use cafebabe::{ClassFile, ParseError, ParseOptions};

/// The attribute's name as the constant pool holds it: the tag of a string, its length and its text.
const BOOTSTRAP_METHODS: &[u8] = b"\x01\x00\x10BootstrapMethods";

/// The parser rejects a dynamic constant among the arguments of a bootstrap method, which javac writes for a pattern
/// switch with enum constants. Nothing here needs that attribute, so a second try renames it in `spare`.
pub fn parse<'a>(bytes: &'a [u8], spare: &'a mut Vec<u8>) -> Result<ClassFile<'a>, ParseError> {
    let parse = |bytes| cafebabe::parse_class_with_options(bytes, ParseOptions::default().parse_bytecode(false));
    parse(bytes).or_else(|error| {
        let Some(name) = memchr::memmem::find(bytes, BOOTSTRAP_METHODS) else { return Err(error) };
        spare.extend_from_slice(bytes);
        spare[name + BOOTSTRAP_METHODS.len() - 1] = b'_';
        parse(spare)
    })
}
