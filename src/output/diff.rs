//! Unified diffs of bytes, for `patch -p1` and `git apply`.

use std::ops::Range;
use std::path::{Component, Path};

use similar::{Algorithm, DiffOp, DiffTag};

const CONTEXT_LINES: usize = 3;

/// The diff of one file, which is new if there is no `original`. It is empty if nothing changed.
pub fn unified_diff(path: &Path, original: Option<&[u8]>, new: &[u8]) -> Vec<u8> {
    if original.unwrap_or_default() == new {
        return Vec::new();
    }
    let old_name = if original.is_some() { name("a", path) } else { "/dev/null".to_owned() };
    let mut diff = format!("--- {old_name}\n+++ {}\n", name("b", path)).into_bytes();
    let (old, new) = (lines(original.unwrap_or_default()), lines(new));
    for hunk in similar::group_diff_ops(operations(&old, &new), CONTEXT_LINES) {
        let (Some(first), Some(last)) = (hunk.first(), hunk.last()) else { continue };
        let old_span = span(first.old_range().start..last.old_range().end);
        let new_span = span(first.new_range().start..last.new_range().end);
        diff.extend(format!("@@ -{old_span} +{new_span} @@\n").bytes());
        for operation in hunk {
            if operation.tag() == DiffTag::Equal {
                push_lines(&mut diff, b' ', &old[operation.old_range()]);
            } else {
                push_lines(&mut diff, b'-', &old[operation.old_range()]);
                push_lines(&mut diff, b'+', &new[operation.new_range()]);
            }
        }
    }
    diff
}

/// To `patch`, only a line feed ends a line.
fn lines(bytes: &[u8]) -> Vec<&[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n').collect()
}

fn operations(old: &[&[u8]], new: &[&[u8]]) -> Vec<DiffOp> {
    if old.len() != new.len() {
        return similar::capture_diff_slices(Algorithm::Myers, old, new);
    }
    // Wrapping keeps each token on its line, so there is nothing to search for.
    let is_equal: Vec<bool> = old.iter().zip(new).map(|(old, new)| old == new).collect();
    let mut next = 0;
    let runs = is_equal.chunk_by(|one, other| one == other).map(|run| {
        let (old_index, new_index, len) = (next, next, run.len());
        next += len;
        if run[0] {
            DiffOp::Equal { old_index, new_index, len }
        } else {
            DiffOp::Replace { old_index, old_len: len, new_index, new_len: len }
        }
    });
    runs.collect()
}

fn span(lines: Range<usize>) -> String {
    match lines.len() {
        0 => format!("{},0", lines.start),
        1 => lines.end.to_string(),
        length => format!("{},{length}", lines.start + 1),
    }
}

fn push_lines(diff: &mut Vec<u8>, sign: u8, lines: &[&[u8]]) {
    for line in lines {
        diff.push(sign);
        diff.extend(*line);
        if !line.ends_with(b"\n") {
            diff.extend(b"\n\\ No newline at end of file\n");
        }
    }
}

/// The name in a header, quoted as git does it.
fn name(side: &str, path: &Path) -> String {
    let parts = path.components().filter(|part| matches!(part, Component::Normal(_) | Component::ParentDir));
    let name = parts.fold(side.to_owned(), |name, part| name + "/" + &part.as_os_str().to_string_lossy());
    if name.contains(|c: char| c.is_control() || c == '"' || c == '\\') {
        let escape = |byte: u8| match byte {
            b' '..=b'~' if byte != b'"' && byte != b'\\' => char::from(byte).to_string(),
            _ => format!("\\{byte:03o}"),
        };
        format!("\"{}\"", name.bytes().map(escape).collect::<String>())
    } else if name.contains(' ') {
        name + "\t"
    } else {
        name
    }
}
