//! Cuts a stream into blocks of whole lines, which can be parsed side by side.

use std::io::Read;
use std::path::Path;

use crate::diagnostic::Diagnostic;

const BLOCK_BYTES: u64 = 256 << 10;
const MAX_LINE_BYTES: usize = 64 << 20;

pub(super) struct Block {
    pub first_line: usize,
    bytes: Vec<u8>,
}

pub(super) struct Blocks<'a, R> {
    path: &'a Path,
    input: R,
    /// The start of a line whose end is not read yet.
    rest: Vec<u8>,
    next_line: usize,
    finished: bool,
}

impl Block {
    /// The lines that are not blank, with their numbers. A line ends in LF, CRLF or CR.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &[u8])> {
        let mut start = 0;
        let lines = line_breaks(&self.bytes).chain([self.bytes.len()]).map(move |end| {
            let line = &self.bytes[std::mem::replace(&mut start, end + 1)..end];
            // Joined files keep their byte-order marks, and DOS ends a file with Ctrl-Z.
            let line = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(line);
            line.strip_suffix(b"\x1A").unwrap_or(line).trim_ascii_end()
        });
        (self.first_line..).zip(lines).filter(|(_, line)| !line.is_empty())
    }
}

/// The offset of the last byte of each line end.
fn line_breaks(bytes: &[u8]) -> impl DoubleEndedIterator<Item = usize> {
    memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"))
}

impl<'a, R: Read> Blocks<'a, R> {
    pub fn new(path: &'a Path, input: R) -> Self {
        Self { path, input, rest: Vec::new(), next_line: 1, finished: false }
    }

    fn read_block(&mut self) -> Result<Block, Diagnostic> {
        let mut bytes = std::mem::take(&mut self.rest);
        loop {
            let searched = bytes.len().saturating_sub(1);
            bytes.reserve(BLOCK_BYTES as usize);
            let read = (&mut self.input).take(BLOCK_BYTES).read_to_end(&mut bytes);
            self.finished = read.map_err(|cause| Diagnostic::io("read", self.path, cause))? < BLOCK_BYTES as usize;
            if self.finished {
                break;
            }
            // A final CR may be the first half of a CRLF.
            let last_break = line_breaks(&bytes[searched..]).rfind(|at| searched + at + 1 < bytes.len());
            if let Some(last) = last_break {
                self.rest = bytes.split_off(searched + last + 1);
                break;
            }
            if bytes.len() > MAX_LINE_BYTES {
                let error =
                    Diagnostic::error(format!("this line is longer than the limit of {} MiB", MAX_LINE_BYTES >> 20));
                return Err(error
                    .on_line(self.path, self.next_line, "", 0..0)
                    .remedy("put each record on a line of its own"));
            }
        }
        let first_line = self.next_line;
        self.next_line += line_breaks(&bytes).count();
        Ok(Block { first_line, bytes })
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
            for length in BLOCK_BYTES as usize - 3..BLOCK_BYTES as usize + 2 {
                let text = ["x".repeat(length).as_str(), "", "y", &"z".repeat(length)].join(line_end);
                let blocks: Vec<Block> = Blocks::new(Path::new("log"), text.as_bytes()).map(Result::unwrap).collect();
                let lines: Vec<_> =
                    blocks.iter().flat_map(Block::lines).map(|(number, line)| (number, line.len())).collect();
                assert_eq!(lines, [(1, length), (3, 1), (4, length)]);
            }
        }
    }

    #[test]
    fn an_endless_line_is_refused() {
        let error = Blocks::new(Path::new("log"), std::io::repeat(b'x')).next().unwrap().err().unwrap();
        assert!(error.message.contains("longer than the limit"));
    }
}
