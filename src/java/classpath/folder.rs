//! A folder of class files.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::{fs, io};

use hashbrown::{HashMap, HashSet};
use walkdir::WalkDir;

use super::{package_of, read_within_limit};

pub struct Folder {
    path: PathBuf,
    /// The classes of each package asked for so far. A listing, unlike opening a file, minds case on every system.
    listings: Mutex<HashMap<String, Arc<HashSet<String>>>>,
}

impl Folder {
    pub fn new(path: &Path) -> Folder {
        Folder { path: path.to_owned(), listings: Mutex::default() }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn class(&self, name: &str) -> io::Result<Option<Vec<u8>>> {
        if !self.listing(package_of(name))?.contains(name.rsplit('/').next().unwrap_or(name)) {
            return Ok(None);
        }
        let file = fs::File::open(self.path.join(format!("{name}.class")))?;
        read_within_limit(&file, file.metadata()?.len()).map(Some)
    }

    pub fn has_package(&self, package: &str) -> bool {
        self.listing(package).is_ok_and(|classes| !classes.is_empty())
    }

    pub fn class_names(&self) -> impl Iterator<Item = String> {
        WalkDir::new(&self.path).follow_links(true).into_iter().flatten().filter_map(|entry| {
            let parts = entry.path().strip_prefix(&self.path).ok()?.iter().map(OsStr::to_str);
            Some(parts.collect::<Option<Vec<_>>>()?.join("/").strip_suffix(".class")?.to_owned())
        })
    }

    fn listing(&self, package: &str) -> io::Result<Arc<HashSet<String>>> {
        let mut listings = self.listings.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(classes) = listings.get(package) {
            return Ok(classes.clone());
        }
        let mut classes = HashSet::new();
        let folder = self.path.join(package);
        if folder.is_dir() {
            for entry in fs::read_dir(folder)? {
                classes
                    .extend(entry?.file_name().to_str().and_then(|name| name.strip_suffix(".class")).map(String::from));
            }
        }
        Ok(listings.entry_ref(package).or_insert(Arc::new(classes)).clone())
    }
}
