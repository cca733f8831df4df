//! Reads a file as it grows.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::thread;
use std::time::Duration;

const POLL: Duration = Duration::from_millis(50);
const CHECKED_BYTES: usize = 256;

/// Waits at the end of the file for more. It ends only when the file is rotated: renamed, or emptied in place.
pub(super) struct Tail<'a, F> {
    path: &'a Path,
    file: File,
    /// The end of what was read. A file that was emptied and has grown again no longer has it there.
    last_bytes: Vec<u8>,
    is_rotated: bool,
    on_caught_up: F,
}

impl<'a, F: FnMut()> Tail<'a, F> {
    pub fn new(path: &'a Path, file: File, on_caught_up: F) -> Self {
        Self { path, file, last_bytes: Vec::new(), is_rotated: false, on_caught_up }
    }

    /// Asked after `read` more bytes are read, so that none from the middle of a new log is passed on.
    fn was_emptied(&mut self, read: usize) -> io::Result<bool> {
        let (end, mut found) = (self.file.stream_position()?, Vec::with_capacity(CHECKED_BYTES));
        self.file.seek(SeekFrom::Start(end.saturating_sub((self.last_bytes.len() + read) as u64)))?;
        (&self.file).take(self.last_bytes.len() as u64).read_to_end(&mut found)?;
        self.file.seek(SeekFrom::Start(end))?;
        Ok(found != self.last_bytes)
    }

    /// A writer keeps to the old file until it is told of the new one, so an empty new one does not count.
    fn was_replaced(&self) -> io::Result<bool> {
        let open = self.file.metadata()?;
        Ok(self.path.metadata().is_ok_and(|named| named.len() > 0 && !is_same_file(&named, &open)))
    }

    fn remember(&mut self, read: &[u8]) {
        self.last_bytes.extend(&read[read.len().saturating_sub(CHECKED_BYTES)..]);
        self.last_bytes.drain(..self.last_bytes.len().saturating_sub(CHECKED_BYTES));
    }
}

impl<F: FnMut()> Read for Tail<'_, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut has_waited = false;
        while !self.is_rotated && !buffer.is_empty() {
            // Asked before reading, so that no last line of the old file is missed.
            let was_replaced = self.was_replaced()?;
            match self.file.read(buffer)? {
                read if self.was_emptied(read)? => self.is_rotated = true,
                0 if was_replaced => self.is_rotated = true,
                0 => {
                    if !std::mem::replace(&mut has_waited, true) {
                        (self.on_caught_up)();
                    }
                    thread::sleep(POLL);
                }
                read => {
                    self.remember(&buffer[..read]);
                    return Ok(read);
                }
            }
        }
        Ok(0)
    }
}

#[cfg(unix)]
fn is_same_file(a: &Metadata, b: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;

    (a.dev(), a.ino()) == (b.dev(), b.ino())
}

#[cfg(not(unix))]
fn is_same_file(a: &Metadata, b: &Metadata) -> bool {
    a.created().ok() == b.created().ok()
}
