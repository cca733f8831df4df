//! Changes a folder wholly or not at all: files are written aside, then moved into place.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::OutputFile;

/// Inside the folder, so that moving a file never crosses file systems.
pub const STAGING: &str = ".lasco-staging";

/// Dropping it without [`Self::commit`] undoes its changes.
pub struct Transaction {
    folder: PathBuf,
    staging: PathBuf,
    /// The folders made on the way to `folder`, innermost first.
    created: Vec<PathBuf>,
    /// The renames so far: from where, to where.
    moves: Vec<(PathBuf, PathBuf)>,
    removed: Vec<PathBuf>,
    _lock: Option<File>,
}

impl Transaction {
    /// Creates the folder if need be, and waits for any other run that is writing to it.
    pub fn begin(folder: &Path) -> io::Result<Transaction> {
        let created = folder.ancestors().take_while(|part| !part.exists()).map(Path::to_owned).collect();
        fs::create_dir_all(folder)?;
        // Not every file system can lock a folder. A single run needs no lock.
        let _lock = File::open(folder).ok().filter(|handle| handle.lock().is_ok());
        let staging = folder.join(STAGING);
        Ok(Transaction { folder: folder.to_owned(), staging, created, moves: Vec::new(), removed: Vec::new(), _lock })
    }

    /// Writes files aside. This comes before any other change.
    pub fn stage<'a>(&self, files: impl ParallelIterator<Item = &'a OutputFile<'a>> + Clone) -> io::Result<()> {
        // A run that was killed has left its own.
        if fs::symlink_metadata(&self.staging).is_ok() {
            fs::remove_dir_all(&self.staging)?;
        }
        let new = self.staging.join("new");
        fs::create_dir_all(&new)?;
        let folders: BTreeSet<&Path> = files.clone().filter_map(|file| file.path.parent()).collect();
        folders.into_iter().try_for_each(|folder| fs::create_dir_all(new.join(folder)))?;
        files.try_for_each(|file| fs::write(new.join(&file.path), &file.bytes).map_err(naming(&file.path)))
    }

    /// Moves a staged file or folder into place.
    pub fn install(&mut self, path: &Path) -> io::Result<()> {
        let (staged, place) = (self.staging.join("new").join(path), self.folder.join(path));
        if place.is_file() {
            // With a second link to the old file, its name never goes missing, even if the process is killed.
            let aside = self.aside();
            if fs::hard_link(&place, &aside).is_ok() {
                self.moves.push((place.clone(), aside));
                return fs::rename(staged, place).map_err(naming(path));
            }
            self.rename(place.clone(), aside).map_err(naming(path))?;
        }
        self.rename(staged, place).map_err(naming(path))
    }

    pub fn replace(&mut self, path: &Path, text: &str) -> io::Result<()> {
        fs::write(self.staging.join("new").join(path), text)?;
        self.install(path)
    }

    pub fn remove(&mut self, path: &Path) -> io::Result<()> {
        self.removed.push(path.to_owned());
        self.rename(self.folder.join(path), self.aside()).map_err(naming(path))
    }

    /// Keeps the changes, and deletes the subfolders that they left empty.
    pub fn commit(mut self) {
        self.moves.clear();
        self.created.clear();
        for path in &self.removed {
            let mut folders = path.ancestors().skip(1).filter(|folder| !folder.as_os_str().is_empty());
            folders.all(|folder| fs::remove_dir(self.folder.join(folder)).is_ok());
        }
    }

    fn aside(&self) -> PathBuf {
        self.staging.join(self.moves.len().to_string())
    }

    fn rename(&mut self, from: PathBuf, to: PathBuf) -> io::Result<()> {
        fs::rename(&from, &to)?;
        self.moves.push((from, to));
        Ok(())
    }
}

impl Drop for Transaction {
    fn drop(&mut self) {
        // The error that led here is the one to report, so each step only does its best.
        for (from, to) in self.moves.iter().rev() {
            let _ = fs::rename(to, from);
        }
        let _ = fs::remove_dir_all(&self.staging);
        for folder in &self.created {
            let _ = fs::remove_dir(folder);
        }
    }
}

fn naming(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |cause| io::Error::new(cause.kind(), format!("{}: {cause}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_a_commit_each_change_is_undone() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["replaced", "removed"] {
            fs::write(folder.path().join(name), "old").unwrap();
        }
        let files = ["replaced", "added/file"].map(|path| OutputFile { path: path.into(), bytes: b"new".into() });
        let mut transaction = Transaction::begin(folder.path()).unwrap();
        transaction.stage(files.par_iter()).unwrap();
        transaction.remove(Path::new("removed")).unwrap();
        transaction.install(Path::new("replaced")).unwrap();
        transaction.replace(Path::new("replaced"), "newer").unwrap();
        transaction.install(Path::new("added")).unwrap();
        assert_eq!(fs::read(folder.path().join("added/file")).unwrap(), b"new");
        drop(transaction);
        let left = fs::read_dir(folder.path()).unwrap().map(|entry| fs::read(entry.unwrap().path()).unwrap());
        assert_eq!(left.collect::<Vec<_>>(), [b"old", b"old"]);
    }
}
