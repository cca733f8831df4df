//! Cuts a stream into blocks of whole lines, which can be parsed side by side.

use std::io::{ErrorKind, Read};
use std::path::Path;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use crate::diagnostic::Diagnostic;

pub(super) const BLOCK_BYTES: usize = 256 << 10;
const SPARE_BUFFERS: usize = 8;
const MAX_LINE_BYTES: usize = 64 << 20;
const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

pub struct Block {
    pub first_line: usize,
    pub bytes: Vec<u8>,
    /// Takes the bytes back as a buffer, which then need not be cleared first.
    home: Option<SyncSender<Vec<u8>>>,
}

/// Gives a block as soon as a line is whole, so that a slow pipe is not waited for.
pub(super) struct Blocks<'a, R> {
    path: &'a Path,
    input: R,
    /// Begins with the `filled` bytes of a line whose end is not read yet.
    buffer: Vec<u8>,
    filled: usize,
    spares: (SyncSender<Vec<u8>>, Receiver<Vec<u8>>),
    /// Whether the last block ended in a CR, which may be the first half of a CRLF.
    is_after_cr: bool,
    next_line: usize,
    finished: bool,
}

impl Block {
    /// The lines with their numbers. A line ends in LF, CRLF or CR. One that is not UTF-8 is an `Err`.
    #[inline]
    pub fn lines(&self) -> impl Iterator<Item = (usize, Result<&str, &[u8]>)> {
        let (bytes, text, mut start) = (&self.bytes[..], simdutf8::basic::from_utf8(&self.bytes).ok(), 0);
        let lines = std::iter::from_fn(move || {
            let rest = bytes.get(start..).filter(|rest| !rest.is_empty())?;
            let mut line = start..start + memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
            start = line.end + if bytes[line.end..].starts_with(b"\r\n") { 2 } else { 1 };
            // Joined files keep their byte-order marks, and DOS ends a file with Ctrl-Z.
            if rest.starts_with(BYTE_ORDER_MARK) {
                line.start += BYTE_ORDER_MARK.len();
            }
            if bytes[line.clone()].ends_with(b"\x1A") {
                line.end -= 1;
            }
            Some(text.and_then(|text| text.get(line.clone())).map_or_else(|| as_text(&bytes[line]), Ok))
        });
        (self.first_line..).zip(lines)
    }

    /// Whether it is the start of a line whose end has not come.
    pub(super) fn is_unfinished(&self) -> bool {
        !matches!(self.bytes.last(), Some(b'\n' | b'\r'))
            && self.lines().any(|(_, line)| !line.is_ok_and(|it| it.trim().is_empty()))
    }

    fn line_ends(&self) -> usize {
        let lone_crs = memchr::memchr_iter(b'\r', &self.bytes).filter(|at| self.bytes.get(at + 1) != Some(&b'\n'));
        memchr::memchr_iter(b'\n', &self.bytes).count() + lone_crs.count()
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        if let Some(home) = &self.home {
            // There may be enough spares, or no more use for any.
            let _ = home.try_send(std::mem::take(&mut self.bytes));
        }
    }
}

pub fn as_text(line: &[u8]) -> Result<&str, &[u8]> {
    str::from_utf8(line).map_err(|_| line)
}

impl<'a, R: Read> Blocks<'a, R> {
    pub fn new(path: &'a Path, input: R) -> Self {
        let (buffer, spares) = (vec![0; BLOCK_BYTES], sync_channel(SPARE_BUFFERS));
        Self { path, input, buffer, filled: 0, spares, is_after_cr: false, next_line: 1, finished: false }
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
        let mut bytes = self.take(end);
        if std::mem::replace(&mut self.is_after_cr, bytes.ends_with(b"\r")) && bytes.starts_with(b"\n") {
            bytes.remove(0);
        }
        let block = Block {
            first_line: self.next_line,
            home: (bytes.capacity() == BLOCK_BYTES).then(|| self.spares.0.clone()),
            bytes,
        };
        self.next_line += block.line_ends();
        Ok(block)
    }

    /// Cuts off the start of the buffer. Most of it is cheaper to give away than to copy.
    fn take(&mut self, end: usize) -> Vec<u8> {
        let rest = end..self.filled;
        self.filled -= end;
        if end < self.buffer.len() / 2 {
            let taken = self.buffer[..end].to_vec();
            self.buffer.copy_within(rest, 0);
            return taken;
        }
        let mut taken = std::mem::replace(&mut self.buffer, self.spares.1.try_recv().unwrap_or_default());
        self.buffer.resize(BLOCK_BYTES.max(self.filled), 0);
        self.buffer[..self.filled].copy_from_slice(&taken[rest]);
        taken.truncate(end);
        taken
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
                    blocks.iter().flat_map(Block::lines).map(|(number, line)| (number, line.unwrap().len())).collect();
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
