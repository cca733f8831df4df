//! Finds and reads the Java files that the command line names.

use std::fs;
use std::path::{Path, PathBuf};

use hashbrown::HashSet;
use rayon::prelude::*;
use walkdir::WalkDir;

use crate::diagnostic::Diagnostic;
use crate::java::encoding::Encoding;
use crate::java::source::SourceFile;
use crate::java::syntax::Tree;

#[derive(Default)]
pub struct Sources {
    pub files: Vec<SourceFile>,
    /// The symbolic links that the search followed.
    pub links: Vec<PathBuf>,
    pub errors: Vec<Diagnostic>,
}

struct Found {
    path: PathBuf,
    /// Which argument it was found under.
    root: usize,
    /// None for a file that is an argument itself.
    relative: Option<PathBuf>,
}

/// Reads the `.java` files under each root, in a fixed order. A file that two roots share is read once.
pub fn read_sources(roots: &[PathBuf], encoding: Encoding) -> Sources {
    read_selected_sources(roots, encoding, |files| vec![true; files.len()]).0
}

/// Like [`read_sources`], for the files that `select` wants. The others are given apart.
pub fn read_selected_sources(
    roots: &[PathBuf],
    encoding: Encoding,
    select: impl FnOnce(&[&SourceFile]) -> Vec<bool>,
) -> (Sources, Vec<SourceFile>) {
    let mut sources = Sources::default();
    let mut found = Vec::new();
    for (root, path) in roots.iter().enumerate() {
        find(root, path, &mut found, &mut sources);
    }
    if roots.len() > 1 || !sources.links.is_empty() {
        let mut seen = HashSet::new();
        found.retain(|it| seen.insert(fs::canonicalize(&it.path).unwrap_or_else(|_| it.path.clone())));
    }
    let read: Vec<_> = found.par_iter().map(|it| Ok((it.root, read(it, encoding)?))).collect();
    let mut files = Vec::new();
    for result in read {
        match result {
            Ok(file) => files.push(file),
            Err(error) => sources.errors.push(error),
        }
    }
    let mut is_wanted = select(&Vec::from_iter(files.iter().map(|(_, file)| file))).into_iter();
    let others = files.extract_if(.., |_| is_wanted.next() == Some(false)).map(|(_, file)| file).collect();
    // Roots may hold the same path, as modules do `module-info.java`. Each then gets a folder of its own.
    let mut relatives = HashSet::new();
    if !files.iter().all(|(_, file)| relatives.insert(file.relative.clone())) {
        for (root, file) in &mut files {
            file.relative = root_folder(roots, *root).join(&file.relative);
        }
    }
    sources.files = files.into_iter().map(|(_, file)| file).collect();
    (sources, others)
}

fn find(root: usize, path: &Path, found: &mut Vec<Found>, sources: &mut Sources) {
    let is_java = |path: &Path| path.extension().is_some_and(|it| it == "java") && !is_sidecar(path);
    match fs::metadata(path) {
        Err(cause) => {
            let remedy = "name a folder of Java sources, or a .java file";
            return sources.errors.push(Diagnostic::io("read", path, cause).remedy(remedy));
        }
        Ok(metadata) if metadata.is_dir() => {}
        Ok(_) if is_java(path) => return found.push(Found { path: path.into(), root, relative: None }),
        Ok(_) => {
            let error = Diagnostic::error(format!("{} is neither a folder nor a .java file", path.display()));
            return sources.errors.push(error.remedy("policies go after --policy, and jars after --classpath"));
        }
    }
    for entry in WalkDir::new(path).follow_links(true).sort_by_file_name() {
        match entry {
            Ok(entry) => {
                sources.links.extend((entry.depth() > 0 && entry.path_is_symlink()).then(|| entry.path().to_owned()));
                if entry.file_type().is_file() && is_java(entry.path()) {
                    let relative = entry.path().strip_prefix(path).ok().map(Path::to_owned);
                    found.push(Found { path: entry.into_path(), root, relative });
                }
            }
            // A loop leads to files that are found anyway, and a dangling link hides nothing.
            Err(error) if error.loop_ancestor().is_some() => {}
            Err(error) if error.path().is_some_and(|it| it.is_symlink() && !it.exists() && !is_java(it)) => {}
            Err(error) => {
                let cause = error.io_error().map_or(error.to_string(), ToString::to_string);
                sources.errors.push(Diagnostic::io("read", error.path().unwrap_or(path), cause));
            }
        }
    }
}

/// macOS keeps a file's metadata in `._NAME` on foreign disks, and Emacs marks an open file with `.#NAME`.
fn is_sidecar(path: &Path) -> bool {
    path.file_name().is_some_and(|name| matches!(name.as_encoded_bytes(), [b'.', b'_' | b'#', ..]))
}

pub fn read_file(path: &Path, relative: PathBuf, encoding: Encoding) -> Result<SourceFile, Diagnostic> {
    let failed = |cause| Diagnostic::io("read", path, cause);
    if fs::metadata(path).map_err(failed)?.len() > SourceFile::MAX_BYTES {
        let limit = format!("it is larger than the limit of {} MiB", SourceFile::MAX_BYTES >> 20);
        return Err(Diagnostic::io("read", path, limit));
    }
    Ok(SourceFile::new(path.to_owned(), relative, fs::read(path).map_err(failed)?, encoding))
}

fn read(found: &Found, encoding: Encoding) -> Result<SourceFile, Diagnostic> {
    let relative = found.relative.clone().unwrap_or_else(|| found.path.file_name().unwrap_or_default().into());
    let mut file = read_file(&found.path, relative, encoding)?;
    if found.relative.is_none()
        && let Ok(tree) = Tree::parse(&file)
    {
        file.relative = tree.root().package_name().split('.').collect::<PathBuf>().join(&file.relative);
    }
    Ok(file)
}

/// The root's own name if no other root has it, and its position otherwise.
fn root_folder(roots: &[PathBuf], root: usize) -> PathBuf {
    let names: HashSet<_> = roots.iter().filter_map(|it| it.file_name()).collect();
    let name = roots[root].file_name().filter(|_| names.len() == roots.len());
    name.map_or((root + 1).to_string().into(), PathBuf::from)
}
