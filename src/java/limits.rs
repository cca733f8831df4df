//! Limits on Java code. Without them a small file could take any amount of stack, memory or time.

use super::kind::Kind;
use super::parser::Entry;
use super::source::SourceFile;
use crate::diagnostic::Diagnostic;

/// Levels of a syntax tree, over which passes recurse.
pub const MAX_DEPTH: usize = 20_000;
/// Classes within classes. A name is looked up in each of them.
pub const MAX_CLASS_DEPTH: usize = 200;
/// As in the JVM (JVMS 4.3.2).
pub const MAX_DIMENSIONS: usize = 255;
/// Direct and indirect supertypes of one class.
pub const MAX_SUPERTYPES: usize = 1000;
/// Classes, variables and wildcards in one computed type, which each generic call or subclass can double.
pub const MAX_TYPE_PARTS: usize = 1000;
/// Bounds that are each found through the next, as for a variable whose bound is a variable. Past it a type is unknown.
pub const MAX_BOUND_DEPTH: u32 = 1000;
/// Captures within captures. Comparing the bounds of one may capture the same type again, for ever, and more than once.
pub const MAX_CAPTURE_DEPTH: u32 = 3;
/// Constants or supertypes that are each defined through the next. Those past it count as unknown.
pub const MAX_DEFINITION_DEPTH: usize = 5000;

pub(super) fn too_deep(source: &SourceFile, at: usize) -> Diagnostic {
    let error = Diagnostic::error(format!("this code is nested more than {MAX_DEPTH} levels deep"));
    source.locate(error, at..at + 1).remedy("split the expression or statement into smaller ones")
}

/// Blanks out empty brackets past the first that is too many. The grammar takes time in the square of their number.
pub(super) fn shorten_dimensions(text: &mut [u8]) {
    let (mut count, mut end_of_previous) = (0, 0);
    while let Some(open) = memchr::memchr(b'[', &text[end_of_previous..]).map(|at| end_of_previous + at) {
        let after = text.len() - text[open + 1..].trim_ascii_start().len();
        let is_empty = text.get(after) == Some(&b']');
        let follows_another = text[end_of_previous..open].trim_ascii_start().is_empty();
        count = if is_empty && follows_another { count + 1 } else { usize::from(is_empty) };
        if count > MAX_DIMENSIONS + 1 {
            (text[open], text[after]) = (b' ', b' ');
        }
        end_of_previous = after + usize::from(is_empty);
    }
}

/// Refuses classes and arrays that nest too deeply.
pub(super) fn check_nesting(source: &SourceFile, entries: &[Entry]) -> Result<(), Diagnostic> {
    let refuse = |entry: &Entry, message: String, remedy: &str| {
        Err(source.locate(Diagnostic::error(message), entry.start as usize..entry.end as usize).remedy(remedy))
    };
    let mut ends_of_open_classes: Vec<u32> = Vec::new();
    let (mut dimensions, mut end_of_brackets) = (0, 0);
    for (index, entry) in entries.iter().enumerate() {
        match entry.kind {
            Kind::ClassBody | Kind::InterfaceBody | Kind::EnumBody | Kind::AnnotationTypeBody => {
                while ends_of_open_classes.pop_if(|end| *end <= entry.start).is_some() {}
                ends_of_open_classes.push(entry.end);
                if ends_of_open_classes.len() > MAX_CLASS_DEPTH {
                    let message = format!("classes nest deeper than the limit of {MAX_CLASS_DEPTH} levels");
                    return refuse(entry, message, "move the inner ones to the top level");
                }
            }
            Kind::Dimensions => {
                // The grammar may split the brackets of one type among several nodes.
                let earlier = if index == end_of_brackets { dimensions } else { 0 };
                end_of_brackets = entry.next as usize;
                let parts = entries[index + 1..end_of_brackets].iter();
                dimensions = earlier + parts.filter(|it| source.text.as_bytes()[it.start as usize] == b'[').count();
                if dimensions > MAX_DIMENSIONS {
                    let message = format!("this array has more than the limit of {MAX_DIMENSIONS} dimensions");
                    return refuse(entry, message, "use fewer; the JVM has the same limit");
                }
            }
            _ => {}
        }
    }
    Ok(())
}
