//! Watches the name of a followed log, so that no file that takes it is missed while an older one is still being read.

use std::fs::{File, Metadata};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, SystemTime};
use std::{io, thread};

use super::{POLL, Stop};
use crate::diagnostic::Diagnostic;

/// A new log may get its owner a moment after it is made.
const TRIES_TO_OPEN: usize = 20;
/// File systems tell the time in coarse steps.
const TICK: Duration = Duration::from_millis(20);
const COMPRESSED: [&str; 7] = ["gz", "bz2", "xz", "zst", "lz4", "zip", "Z"];

/// What the files that have had one name share.
pub(super) struct Log {
    pub path: PathBuf,
    pub stop: Stop,
    open: Mutex<Vec<Weak<File>>>,
    replacements: AtomicUsize,
}

pub(super) enum Change {
    Replaced(Arc<File>),
    Trouble(Diagnostic),
}

impl Log {
    pub fn new(path: &Path, stop: Stop) -> Self {
        Self { path: path.into(), stop, open: Mutex::default(), replacements: AtomicUsize::new(0) }
    }

    /// The file that has the name now.
    pub fn open(&self) -> io::Result<Arc<File>> {
        let (file, mut open) =
            (Arc::new(File::open(&self.path)?), self.open.lock().unwrap_or_else(PoisonError::into_inner));
        open.retain(|file| file.strong_count() > 0);
        open.push(Arc::downgrade(&file));
        Ok(file)
    }

    pub fn has_open(&self, other: &Metadata) -> bool {
        let open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
        open.iter().filter_map(|file| file.upgrade()?.metadata().ok()).any(|file| is_same_file(&file, other))
    }

    /// How often another file has taken the name.
    pub fn replacements(&self) -> usize {
        self.replacements.load(Ordering::Relaxed)
    }

    /// Returns after the first look that follows the request to stop.
    pub fn watch(&self, changes: &Sender<Change>) {
        let (mut last_seen, mut failures, mut is_last) = (SystemTime::now(), 0, false);
        // If nobody listens, the request to stop is near.
        let tell = |change| drop(changes.send(change));
        while !is_last {
            thread::sleep(POLL);
            is_last = self.stop.is_asked();
            let now = SystemTime::now();
            let Some(named) = self.path.metadata().ok().filter(Metadata::is_file) else { continue };
            if !self.has_open(&named) {
                match self.open() {
                    Ok(file) => {
                        self.missed_since(last_seen).into_iter().map(Change::Trouble).for_each(tell);
                        self.replacements.fetch_add(1, Ordering::Relaxed);
                        tell(Change::Replaced(file));
                    }
                    Err(cause) if named.len() > 0 && (is_last || failures >= TRIES_TO_OPEN) => {
                        return tell(Change::Trouble(Diagnostic::io("read", &self.path, cause)));
                    }
                    Err(_) => {
                        failures += 1;
                        continue;
                    }
                }
            }
            (last_seen, failures) = (now, 0);
        }
    }

    /// A file can get the name and lose it again between two looks.
    fn missed_since(&self, last_seen: SystemTime) -> Vec<Diagnostic> {
        let is_new = |found: &Metadata| found.modified().is_ok_and(|time| time + TICK >= last_seen);
        let missed = siblings(&self.path).into_iter().filter(|(_, found)| is_new(found) && !self.has_open(found));
        let warn = |(path, _): (PathBuf, _)| {
            let (path, log) = (path.display(), self.path.display());
            Diagnostic::warning(format!("{path} was written while {log} was rotated, and is not read"))
                .remedy("if it has lines of its own, check it separately")
        };
        missed.map(warn).collect()
    }
}

/// The files with content that may be earlier parts of a log: for `app.log`, such as `app.log.1` and `app-20240102.log`.
pub(super) fn siblings(log: &Path) -> Vec<(PathBuf, Metadata)> {
    let find = || {
        let log = log.canonicalize().ok()?;
        let (name, stem) = (log.file_name()?.as_encoded_bytes(), log.file_stem()?.as_encoded_bytes());
        let is_rotated = |other: &[u8]| {
            matches!(other.strip_prefix(name), Some([b'.' | b'-' | b'_' | b'~', ..]))
                || matches!(other.strip_prefix(stem), Some([b'.' | b'-' | b'_', b'0'..=b'9', ..]))
        };
        let entries = log.parent()?.read_dir().ok()?.flatten();
        let paths = entries.filter(|entry| is_rotated(entry.file_name().as_encoded_bytes())).map(|entry| entry.path());
        let plain = paths.filter(|path| !path.extension().is_some_and(|end| COMPRESSED.iter().any(|it| end == *it)));
        let found = plain.filter_map(|path| path.metadata().ok().map(|found| (path, found)));
        Some(found.filter(|(_, found)| found.is_file() && found.len() > 0).collect())
    };
    find().unwrap_or_default()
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

#[cfg(unix)]
pub(super) fn is_deleted(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) == 0
}

#[cfg(not(unix))]
pub(super) fn is_deleted(_: &Metadata) -> bool {
    false
}
