//! The folders in which javac looks for sources that its command line does not name.

use std::fs;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::invocation::{Invocation, MODULE_SOURCE_PATH, PATCH_MODULE, SOURCE_PATH, entries};
use super::libraries;
use super::mirror::Mirror;
use crate::diagnostic::Diagnostic;
use crate::java::classpath::with_manifest_entries;
use crate::launch::join;

pub const MODULE_INFO: &str = "module-info.java";

/// A folder that packages start in.
pub struct Root {
    pub folder: PathBuf,
    /// Set if several modules are compiled together, each into a subfolder of its name.
    pub module: Option<String>,
}

pub struct Search {
    pub roots: Vec<Root>,
    /// False where the class path serves as the source path: javac takes no `module-info.java` from it.
    pub finds_modules: bool,
    /// The folders that `-sourcepath` stands for, if javac heeds that option.
    source_path: Option<Vec<PathBuf>>,
}

impl Search {
    pub fn new(invocation: &Invocation) -> Self {
        let mut roots = module_roots(invocation);
        let declares_module = invocation.files.iter().any(|file| file.ends_with(MODULE_INFO));
        let is_multiple = invocation.value(MODULE_SOURCE_PATH).is_some();
        let has_source_path = invocation.value(SOURCE_PATH).is_some();
        let source_path = if has_source_path {
            Some(invocation.path(SOURCE_PATH))
        } else if declares_module || is_multiple {
            None
        } else {
            Some(
                with_manifest_entries(libraries::class_path(invocation)).into_iter().filter(|it| it.is_dir()).collect(),
            )
        };
        for (module, folders) in invocation.values(PATCH_MODULE).filter_map(named_path) {
            let module = is_multiple.then(|| module.to_owned());
            roots.extend(folders.into_iter().map(|folder| Root { folder, module: module.clone() }));
        }
        roots.extend(source_path.iter().flatten().map(|folder| Root { folder: folder.clone(), module: None }));
        roots.retain(|root| root.folder.is_dir());
        Self { roots, finds_modules: has_source_path || is_multiple, source_path }
    }

    /// Makes javac search the mirror, so that it finds no source unwrapped.
    pub fn redirect(&self, invocation: &mut Invocation, mirror: &Mirror) -> Result<(), Diagnostic> {
        let mirrored = |folders: &[PathBuf]| Vec::from_iter(folders.iter().map(|it| mirror.path(it)));
        let joined = |folders: &[PathBuf]| join(folders).map(|it| it.to_string_lossy().into_owned());
        self.roots.iter().try_for_each(|root| mirror.add_folder(&root.folder))?;
        let original = invocation.clone();
        if let Some(folders) = &self.source_path {
            invocation.set_path(SOURCE_PATH, &mirrored(folders))?;
        }
        invocation.remove(MODULE_SOURCE_PATH);
        for value in original.values(MODULE_SOURCE_PATH) {
            let redirected = match named_path(value) {
                Some((module, folders)) => format!("{module}={}", joined(&mirrored(&folders))?),
                None => joined(&mirrored(&patterns(value)))?,
            };
            invocation.add(MODULE_SOURCE_PATH, redirected);
        }
        // A patch has classes too. Of two sources for a class, javac takes the first.
        invocation.remove(PATCH_MODULE);
        for value in original.values(PATCH_MODULE) {
            let Some((module, path)) = named_path(value) else {
                invocation.add(PATCH_MODULE, value);
                continue;
            };
            let folders = Vec::from_iter(path.iter().filter(|it| it.is_dir()).cloned());
            invocation.add(PATCH_MODULE, format!("{module}={}", joined(&[mirrored(&folders), path].concat())?));
        }
        Ok(())
    }

    pub fn warnings(&self) -> Vec<Diagnostic> {
        let archives = self.source_path.iter().flatten().filter(|entry| entry.is_file());
        let warn = |archive: &PathBuf| {
            Diagnostic::warning(format!("sources in {} cannot be wrapped, so it is left out", archive.display()))
                .remedy("unpack it, and put the folder on -sourcepath")
        };
        archives.map(warn).collect()
    }
}

/// The files with this extension, in those folders below `root` that could be a package or a module.
pub fn files_in_packages(root: &Path, extension: &str) -> Vec<PathBuf> {
    let is_letter = |c: char| !c.is_ascii() || c.is_ascii_alphanumeric() || "_$".contains(c);
    let is_name = |name: &str| name.split('.').all(|part| !part.is_empty() && part.chars().all(is_letter));
    let is_wanted =
        |it: &DirEntry| it.depth() == 0 || it.file_type().is_file() || it.file_name().to_str().is_some_and(is_name);
    let entries = WalkDir::new(root).follow_links(true).into_iter().filter_entry(is_wanted).flatten();
    let files = entries.filter(|it| it.file_type().is_file()).map(DirEntry::into_path);
    files.filter(|path| path.extension().is_some_and(|it| it == extension)).collect()
}

/// What two spellings of a path have in common.
pub fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// The parts of `MODULE=PATH`.
pub fn named_path(value: &str) -> Option<(&str, Vec<PathBuf>)> {
    let is_name = |name: &str| name.chars().all(|c| c.is_alphanumeric() || "$_.".contains(c));
    value.split_once('=').filter(|(name, _)| is_name(name)).map(|(name, path)| (name, entries(path)))
}

fn module_roots(invocation: &Invocation) -> Vec<Root> {
    let named = Vec::from_iter(invocation.values(MODULE_SOURCE_PATH).filter_map(named_path));
    let general = invocation.values(MODULE_SOURCE_PATH).filter(|value| named_path(value).is_none());
    let mut found: Vec<(String, PathBuf)> = general.flat_map(patterns).flat_map(|it| modules_in(&it)).collect();
    found.retain(|(module, _)| named.iter().all(|(name, _)| name != module));
    for (module, folders) in named {
        found.extend(folders.into_iter().map(|folder| (module.to_owned(), folder)));
    }
    found.into_iter().map(|(module, folder)| Root { folder, module: Some(module) }).collect()
}

/// Each subfolder in the place of `*`, or else at the end, is a module of that name.
fn modules_in(pattern: &Path) -> Vec<(String, PathBuf)> {
    let mut parts = pattern.iter();
    let before: PathBuf = parts.by_ref().take_while(|part| *part != "*").collect();
    let listed = fs::read_dir(&before).into_iter().flatten().flatten();
    let mut names = Vec::from_iter(listed.filter_map(|entry| entry.file_name().into_string().ok()));
    names.sort();
    names.into_iter().map(|name| (name.clone(), before.join(name).join(parts.as_path()))).collect()
}

fn patterns(value: &str) -> Vec<PathBuf> {
    entries(value).iter().flat_map(|entry| without_braces(&entry.to_string_lossy())).map(PathBuf::from).collect()
}

/// `a/{b,c}` stands for `a/b` and `a/c`.
fn without_braces(pattern: &str) -> Vec<String> {
    let mut expanded: Vec<String> = Vec::new();
    let mut pending = vec![pattern.to_owned()];
    while let Some(pattern) = pending.pop() {
        let innermost = pattern.split_once('}').and_then(|(start, after)| Some((start.rsplit_once('{')?, after)));
        match innermost {
            Some(((before, choices), after)) => {
                pending.extend(choices.rsplit(',').map(|choice| format!("{before}{choice}{after}")));
            }
            None if expanded.contains(&pattern) => {}
            None => expanded.push(pattern),
        }
    }
    expanded
}

#[cfg(test)]
mod tests {
    #[test]
    fn braces_may_nest_and_repeat() {
        assert_eq!(super::without_braces("{a,b{1,2}}/*/{x,y}").join(" "), "a/*/x a/*/y b1/*/x b1/*/y b2/*/x b2/*/y");
    }
}
