//! Files of JSON Lines that hold only whole lines, even after the disk was full.

use std::fs::{File, OpenOptions, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::thread;
use std::time::Duration;

/// How long a writer waits for its turn. One that has been stopped must not stop the others.
const TURN_ATTEMPTS: usize = 200;
const PAUSE: Duration = Duration::from_millis(1);

/// A file that several processes append to.
pub struct SharedFile {
    file: File,
    /// `None` for a pipe, a terminal, or a file that this user may only write.
    reader: Option<File>,
}

impl SharedFile {
    pub fn open(path: &Path) -> io::Result<Self> {
        let file = open_private(path, true)?;
        let reader = if file.metadata()?.is_file() { File::open(path).ok() } else { None };
        Ok(Self { file, reader })
    }

    /// Adds a line. It stands by itself even if another writer has left half of one.
    pub fn append(&self, line: &str) -> io::Result<()> {
        let has_turn = self.reader.is_some() && self.take_turn();
        let lead = if self.ends_within_a_line() { "\n" } else { "" };
        let written = write_whole(&self.file, format!("{lead}{line}\n").as_bytes());
        if has_turn { written.and(self.file.unlock()) } else { written }
    }

    fn take_turn(&self) -> bool {
        for _ in 0..TURN_ATTEMPTS {
            match self.file.try_lock() {
                Err(TryLockError::WouldBlock) => thread::sleep(PAUSE),
                // Some file systems have no locks.
                locked => return locked.is_ok(),
            }
        }
        false
    }

    fn ends_within_a_line(&self) -> bool {
        let mut last = [0];
        self.reader.as_ref().is_some_and(|mut reader| {
            reader.seek(SeekFrom::End(-1)).and_then(|_| reader.read_exact(&mut last)).is_ok() && last != *b"\n"
        })
    }
}

/// Opens a file for writing. It will hold the program's data, so a new one is for its owner alone.
pub fn open_private(path: &Path, append: bool) -> io::Result<File> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).append(append).create(true).truncate(false).open(path)
}

/// Writes all of `bytes` or, as far as the file allows, none.
pub fn write_whole(mut file: &File, bytes: &[u8]) -> io::Result<()> {
    let mut written = 0;
    while written < bytes.len() {
        match file.write(&bytes[written..]) {
            Ok(count @ 1..) => written += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            failed => {
                // The failure to write is the one to tell of. A pipe cannot take anything back.
                let _ = take_back(file, written as u64);
                return Err(failed.err().unwrap_or_else(|| io::ErrorKind::WriteZero.into()));
            }
        }
    }
    Ok(())
}

/// Cuts off the bytes just written, unless someone has written after them.
fn take_back(mut file: &File, count: u64) -> io::Result<()> {
    let end = file.stream_position()?;
    if count > 0 && file.metadata()?.len() == end {
        let start = file.seek(SeekFrom::Start(end.saturating_sub(count)))?;
        file.set_len(start)?;
    }
    Ok(())
}
