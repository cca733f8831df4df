//! Reads a file as it grows, and goes on when it is emptied or renamed.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, TryRecvError};
use std::thread;
use std::time::{Duration, Instant, SystemTime};

use super::rotation::{self, Change, Log};
use super::{Delivery, POLL, deliver, past_hole, spawn};
use crate::diagnostic::Diagnostic;

const CHECKED_BYTES: usize = 256;
/// A file that has lost its name is closed once it has been quiet for this long, and is deleted or has this many newer
/// ones after it.
const QUIET: Duration = Duration::from_secs(60);
const MOST_OLD_FILES: usize = 8;
/// After this long, its last line is taken to be whole.
const QUIET_LINE: Duration = Duration::from_secs(2);

/// Waits at the end of the file for more. It ends when the file is emptied, or is of no more use.
struct Tail<'a> {
    log: &'a Arc<Log>,
    sender: &'a SyncSender<Delivery>,
    file: Arc<File>,
    /// How many had the log's name before it.
    rank: usize,
    /// Until another file has the name.
    changes: Option<Receiver<Change>>,
    seen: Seen,
    end: Option<End>,
}

/// How far a file was read.
#[derive(Default)]
struct Seen {
    length: u64,
    /// A file that was emptied and has grown again no longer has these at the end of that length.
    last_bytes: Vec<u8>,
    modified: Option<SystemTime>,
    lacks_line_end: bool,
}

enum End {
    /// With the lines that were not read by then, if a copy has them.
    Emptied(Option<File>),
    Closed,
}

pub(super) fn follow(
    log: &Arc<Log>,
    (file, rank): (Arc<File>, usize),
    changes: Receiver<Change>,
    sender: &SyncSender<Delivery>,
) -> Result<(), Diagnostic> {
    let mut tail = Tail { log, sender, file, rank, changes: Some(changes), seen: Seen::default(), end: None };
    loop {
        let content = past_hole(&mut tail).map_err(|cause| Diagnostic::io("read", &log.path, cause))?;
        deliver(&log.path, content, &log.stop, sender)?;
        if !matches!(tail.end.take(), Some(End::Emptied(_))) || sender.send(Delivery::Emptied).is_err() {
            return Ok(());
        }
        tail.seen = Seen::default();
        (&*tail.file).rewind().map_err(|cause| Diagnostic::io("read", &log.path, cause))?;
    }
}

impl Tail<'_> {
    fn read_on(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut quiet_since = None;
        loop {
            // Asked before reading, so that no last line is missed.
            let (is_last, modified) = (self.log.stop.is_asked(), self.file.metadata()?.modified().ok());
            let read = (&*self.file).read(buffer)?;
            // Asked after reading, so that nothing from the middle of a new log is passed on.
            if !self.seen.is_start_of(&self.file)? {
                self.end = Some(End::Emptied(self.find_copy()));
                return self.read(buffer);
            } else if read > 0 {
                (&*self.file).seek(SeekFrom::Current(read as i64))?;
                self.seen.add(&buffer[..read], modified);
                return Ok(read);
            }
            self.pass_on_changes(is_last);
            let quiet = quiet_since.get_or_insert_with(|| {
                self.tell(Delivery::CaughtUp);
                Instant::now()
            });
            if is_last || (quiet.elapsed() >= QUIET && self.is_abandoned()?) {
                self.end = Some(End::Closed);
                return Ok(0);
            } else if self.changes.is_none() && self.seen.lacks_line_end && quiet.elapsed() >= QUIET_LINE {
                (buffer[0], self.seen.lacks_line_end) = (b'\n', false);
                return Ok(1);
            }
            thread::sleep(POLL);
        }
    }

    /// Tools that empty a log make a copy first, which is the only place left for its last lines.
    fn find_copy(&self) -> Option<File> {
        let mut siblings = rotation::siblings(&self.log.path);
        siblings.retain(|(_, found)| found.modified().ok() >= self.seen.modified && !self.log.has_open(found));
        siblings.sort_by_key(|(_, found)| found.modified().ok());
        let mut copies = siblings.iter().rev().filter_map(|(path, _)| File::open(path).ok());
        let copy = copies.find(|file| self.seen.is_start_of(file).unwrap_or(false));
        if copy.is_none() {
            self.tell(Delivery::Warning(emptied(&self.log.path)));
        }
        copy
    }

    /// Starts to read the file that has taken the name, if one has.
    fn pass_on_changes(&mut self, is_last: bool) {
        while let Some(changes) = self.changes.take() {
            // The name gets a last look before the changes end.
            match if is_last { changes.recv().map_err(TryRecvError::from) } else { changes.try_recv() } {
                Ok(Change::Replaced(file)) => {
                    let (log, next) = (self.log.clone(), (file, self.rank + 1));
                    let deliveries = spawn(&self.log.path, move |sender| follow(&log, next, changes, sender));
                    return self.tell(deliveries.map_or_else(Delivery::Failed, Delivery::Replaced));
                }
                Ok(Change::Trouble(error)) if error.is_error() => self.tell(Delivery::Failed(error)),
                Ok(Change::Trouble(warning)) => self.tell(Delivery::Warning(warning)),
                Err(TryRecvError::Empty) => return self.changes = Some(changes),
                Err(TryRecvError::Disconnected) => return,
            }
            self.changes = Some(changes);
        }
    }

    /// The writers of a renamed log move to the new file one by one, and some never do.
    fn is_abandoned(&self) -> io::Result<bool> {
        let newer = self.log.replacements().saturating_sub(self.rank);
        Ok(self.changes.is_none() && (newer >= MOST_OLD_FILES || rotation::is_deleted(&self.file.metadata()?)))
    }

    fn tell(&self, delivery: Delivery) {
        // The reader may have stopped listening.
        let _ = self.sender.send(delivery);
    }
}

impl Read for Tail<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.end {
            None if !buffer.is_empty() => self.read_on(buffer),
            Some(End::Emptied(Some(copy))) => copy.read(buffer),
            _ => Ok(0),
        }
    }
}

impl Seen {
    fn add(&mut self, read: &[u8], modified: Option<SystemTime>) {
        self.last_bytes.extend(&read[read.len().saturating_sub(CHECKED_BYTES)..]);
        self.last_bytes.drain(..self.last_bytes.len().saturating_sub(CHECKED_BYTES));
        (self.length, self.modified) = (self.length + read.len() as u64, modified);
        // In UTF-16, which has NUL bytes, one byte would be no line end.
        self.lacks_line_end = !matches!(read.last(), Some(b'\n' | b'\r')) && !self.last_bytes.contains(&0);
    }

    /// If so, `file` is left at the end of what was seen.
    fn is_start_of(&self, mut file: &File) -> io::Result<bool> {
        let (length, mut found) = (self.last_bytes.len() as u64, Vec::with_capacity(CHECKED_BYTES));
        file.seek(SeekFrom::Start(self.length - length))?;
        file.take(length).read_to_end(&mut found)?;
        Ok(found == self.last_bytes)
    }
}

fn emptied(path: &Path) -> Diagnostic {
    Diagnostic::warning(format!("{} was emptied, and any line written just before that is not checked", path.display()))
        .remedy("rotate it by renaming, or leave an uncompressed copy beside it, as logrotate's delaycompress does")
}
