//! Cuts a stream into blocks of whole lines, which can be parsed side by side.

use std::io::{ErrorKind, Read};
use std::path::Path;

use crate::diagnostic::Diagnostic;

pub(super) const BLOCK_BYTES: usize = 256 << 10;
const MAX_LINE_BYTES: usize = 64 << 20;

pub struct Block {
    first_line: usize,
    pub bytes: Vec<u8>,
}

/// Gives a block as soon as a line is whole, so that a slow pipe is not waited for.
pub(super) struct Blocks<'a, R> {
    path: &'a Path,
    input: R,
    /// Begins with the `filled` bytes of a line whose end is not read yet.
    buffer: Vec<u8>,
    filled: usize,
    /// Whether the last block ended in a CR, which may be the first half of a CRLF.
    is_after_cr: bool,
    next_line: usize,
    finished: bool,
}

impl Block {
    /// The lines with their numbers. A line ends in LF, CRLF or CR.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &[u8])> {
        let mut rest = &self.bytes[..];
        let lines = std::iter::from_fn(move || {
            let end = memchr::memchr2(b'\n', b'\r', rest).or((!rest.is_empty()).then_some(rest.len()))?;
            let (line, after) = rest.split_at(end);
            rest = after.strip_prefix(b"\r\n").or(after.get(1..)).unwrap_or_default();
            // Joined files keep their byte-order marks, and DOS ends a file with Ctrl-Z.
            let line = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(line);
            Some(line.strip_suffix(b"\x1A").unwrap_or(line))
        });
        (self.first_line..).zip(lines)
    }

    fn line_ends(&self) -> usize {
        let lone_crs = memchr::memchr_iter(b'\r', &self.bytes).filter(|at| self.bytes.get(at + 1) != Some(&b'\n'));
        memchr::memchr_iter(b'\n', &self.bytes).count() + lone_crs.count()
    }
}

impl<'a, R: Read> Blocks<'a, R> {
    pub fn new(path: &'a Path, input: R) -> Self {
        Self { path, input, buffer: vec![0; BLOCK_BYTES], filled: 0, is_after_cr: false, next_line: 1, finished: false }
    }

    fn read_block(&mut self) -> Result<Block, Diagnostic> {
        let end = loop {
            let searched = self.filled;
            self.read_more()?;
            if self.finished {
                break self.filled;
            } else if let Some(last) = memchr::memrchr2(b'\n', b'\r', &self.buffer[searched..self.filled]) {
                break searched + last + 1;
            }
        };
        let lines = &self.buffer[..end];
        let bytes = lines.strip_prefix(b"\n").filter(|_| self.is_after_cr).unwrap_or(lines).to_vec();
        self.is_after_cr = lines.ends_with(b"\r");
        self.buffer.copy_within(end..self.filled, 0);
        self.filled -= end;
        let block = Block { first_line: self.next_line, bytes };
        self.next_line += block.line_ends();
        Ok(block)
    }

    fn read_more(&mut self) -> Result<(), Diagnostic> {
        if self.filled > MAX_LINE_BYTES {
            let message = format!("this line is longer than the limit of {} MiB", MAX_LINE_BYTES >> 20);
            let error = Diagnostic::error(message).on_line(self.path, self.next_line, "", 0..0);
            return Err(error.remedy("put each record on a line of its own"));
        } else if self.filled == self.buffer.len() {
            self.buffer.resize(self.filled + BLOCK_BYTES, 0);
        }
        match self.input.read(&mut self.buffer[self.filled..]) {
            Ok(0) => self.finished = true,
            Ok(read) => self.filled += read,
            Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
            Err(cause) => return Err(Diagnostic::io("read", self.path, cause)),
        }
        Ok(())
    }
}

impl<R: Read> Iterator for Blocks<'_, R> {
    type Item = Result<Block, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        (!self.finished).then(|| self.read_block())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_end_at_the_edge_of_a_block_counts_once() {
        for line_end in ["\n", "\r\n", "\r"] {
            for length in BLOCK_BYTES - 3..BLOCK_BYTES + 2 {
                let text = ["x".repeat(length).as_str(), "", "y", &"z".repeat(length)].join(line_end);
                let blocks: Vec<Block> = Blocks::new(Path::new("log"), text.as_bytes()).map(Result::unwrap).collect();
                let lines: Vec<_> =
                    blocks.iter().flat_map(Block::lines).map(|(number, line)| (number, line.len())).collect();
                assert_eq!(lines, [(1, length), (2, 0), (3, 1), (4, length)]);
            }
        }
    }

    #[test]
    fn an_endless_line_is_refused() {
        let error = Blocks::new(Path::new("log"), std::io::repeat(b'x')).next().unwrap().err().unwrap();
        assert!(error.message.contains("longer than the limit"));
    }
}
