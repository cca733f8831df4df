//! A temporary copy of the user's source folders, in which javac finds wrapped files in place of the originals.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Component, MAIN_SEPARATOR_STR, Path, PathBuf};
use std::time::SystemTime;

use memchr::memmem;
use walkdir::WalkDir;

use crate::diagnostic::Diagnostic;
use crate::output::write_file;
use crate::wrap::Wrapped;

/// Stands for `..`, which would lead out of the mirror.
const UP: &str = "lasco-up";
const LINE_END: u8 = b'\n';

/// A path keeps its spelling below the mirror's folder, so that javac's messages only have to lose a prefix.
pub struct Mirror {
    folder: PathBuf,
    /// The start of each kind of path, such as `/` or `C:\`, with relative paths first.
    starts: Vec<PathBuf>,
}

impl Mirror {
    /// For these paths, and those beside or below them.
    pub fn new<'a>(folder: PathBuf, paths: impl Iterator<Item = &'a Path>) -> Self {
        let mut starts = Vec::from_iter(paths.map(start_of).chain([PathBuf::new(), MAIN_SEPARATOR_STR.into()]));
        starts.sort();
        starts.dedup();
        Self { folder, starts }
    }

    pub fn path(&self, original: &Path) -> PathBuf {
        let start = self.starts.binary_search(&start_of(original)).unwrap_or(self.starts.len());
        let mut path = self.folder.join(start.to_string());
        path.extend(original.components().filter_map(|part| match part {
            Component::Normal(name) => Some(name),
            Component::ParentDir => Some(OsStr::new(UP)),
            _ => None,
        }));
        path
    }

    pub fn add_folder(&self, original: &Path) -> Result<(), Diagnostic> {
        fs::create_dir_all(self.path(original)).map_err(|cause| Diagnostic::io("write to", &self.folder, cause))
    }

    /// javac compares the time of a source with that of its class.
    pub fn add_file(&self, original: &Path, bytes: &[u8], modified: SystemTime) -> Result<(), Diagnostic> {
        let path = self.path(original);
        let write = || -> io::Result<()> {
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            let mut file = File::create(&path)?;
            file.write_all(bytes)?;
            file.set_modified(modified)
        };
        write().map_err(|cause| Diagnostic::io("write", &path, cause))
    }

    /// Gives the copies of these sources the `lombok.config` of their originals.
    pub fn add_lombok_settings(&self, wrapped: &Wrapped) -> Result<(), Diagnostic> {
        let originals = Vec::from_iter(wrapped.sources.iter().map(|source| source.path.as_path()));
        let copies = Vec::from_iter(originals.iter().map(|original| self.path(original)));
        wrapped.lombok.require_apart(&copies, &originals)?;
        let files = wrapped.lombok.files(copies.iter().map(|copy| copy.strip_prefix(&self.folder).unwrap_or(copy)));
        files.iter().try_for_each(|file| write_file(&self.folder.join(&file.path), &file.bytes))
    }

    /// Without `-d`, javac writes each class beside its source. This copies them to where the originals are.
    pub fn return_classes(&self) -> Result<(), Diagnostic> {
        for (index, start) in self.starts.iter().enumerate() {
            let folder = self.folder.join(index.to_string());
            let files = WalkDir::new(&folder).into_iter().flatten().map(walkdir::DirEntry::into_path);
            for file in files.filter(|file| file.extension().is_some_and(|it| it == "class")) {
                let parts = file.strip_prefix(&folder).unwrap_or(&file).iter();
                let below: PathBuf = parts.map(|part| if part == UP { OsStr::new("..") } else { part }).collect();
                let (original, bytes) = (start.join(below), fs::read(&file));
                write_file(&original, &bytes.map_err(|cause| Diagnostic::io("read", &file, cause))?)?;
            }
        }
        Ok(())
    }

    /// javac's messages with the original paths. They are bytes, in whatever encoding javac chose.
    pub fn restore_paths(&self, messages: &[u8]) -> Vec<u8> {
        let mut restored = replace(messages, &format!("{UP}{MAIN_SEPARATOR_STR}"), &format!("..{MAIN_SEPARATOR_STR}"));
        for (index, start) in self.starts.iter().enumerate() {
            let prefix = format!("{}{MAIN_SEPARATOR_STR}", self.folder.join(index.to_string()).display());
            restored = replace(&restored, &prefix, &start.to_string_lossy());
        }
        restored
    }

    /// Whether the messages quote a line of the mirror that the user's files do not have.
    pub fn quotes_changed_line(&self, messages: &[u8]) -> bool {
        let folder = self.folder.to_string_lossy();
        messages.split(|&byte| byte == LINE_END).filter(|line| line.starts_with(folder.as_bytes())).any(|header| {
            let quoted = quoted_line(header);
            quoted.is_none() || quoted != quoted_line(&self.restore_paths(header))
        })
    }
}

/// The line that a message `FILE:LINE: ...` is about.
fn quoted_line(header: &[u8]) -> Option<Vec<u8>> {
    let header = String::from_utf8_lossy(header);
    let (stem, rest) = header.split_once(".java:")?;
    let number: usize = rest.split(':').next()?.parse().ok()?;
    let bytes = fs::read(format!("{stem}.java")).ok()?;
    bytes.split(|&byte| byte == LINE_END).nth(number.checked_sub(1)?).map(<[u8]>::to_vec)
}

fn start_of(path: &Path) -> PathBuf {
    path.components().take_while(|part| matches!(part, Component::Prefix(_) | Component::RootDir)).collect()
}

fn replace(text: &[u8], old: &str, new: &str) -> Vec<u8> {
    let (mut replaced, mut copied) = (Vec::with_capacity(text.len()), 0);
    for at in memmem::find_iter(text, old) {
        replaced.extend([&text[copied..at], new.as_bytes()].concat());
        copied = at + old.len();
    }
    replaced.extend(&text[copied..]);
    replaced
}
