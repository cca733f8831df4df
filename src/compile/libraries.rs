//! The compiled classes that javac is given.

use std::fs;
use std::path::{Path, PathBuf};

use super::invocation::{
    BOOT_APPEND, BOOT_CLASS_PATH, BOOT_PREPEND, CLASS_OUTPUT, ENDORSED_FOLDERS, EXTENSION_FOLDERS, Invocation,
    MODULE_PATH, PATCH_MODULE, UPGRADE_MODULE_PATH, entries,
};
use super::search::named_path;
use crate::java::classpath::{self, is_archive};

pub const MODULE_DESCRIPTOR: &str = "module-info.class";

/// The jars and folders in which javac finds classes. Like javac, this passes over what is neither.
pub fn all(invocation: &Invocation, is_modular: bool) -> Vec<PathBuf> {
    let patches = invocation.values(PATCH_MODULE).filter_map(named_path).flat_map(|(_, path)| path);
    // A module's own classes are found where they were written.
    let output = invocation.folder(CLASS_OUTPUT).filter(|_| is_modular).map(Path::to_owned);
    let module_path = [UPGRADE_MODULE_PATH, MODULE_PATH].into_iter().flat_map(|name| invocation.path(name));
    let modules = output.into_iter().chain(module_path).flat_map(modules_in);
    let classes = boot_class_path(invocation).into_iter().chain(class_path(invocation));
    patches.chain(modules).chain(classes).filter(|entry| entry.is_dir() || is_archive(entry)).collect()
}

fn boot_class_path(invocation: &Invocation) -> Vec<PathBuf> {
    let added = |name| Vec::from_iter(invocation.values(name).flat_map(entries));
    let jars_in = |name| {
        let folders = invocation.path(name).into_iter();
        Vec::from_iter(folders.flat_map(|folder| classpath::expand(&folder.join("*")).unwrap_or_default()))
    };
    let (before, after) =
        ([added(BOOT_PREPEND), jars_in(ENDORSED_FOLDERS)], [added(BOOT_APPEND), jars_in(EXTENSION_FOLDERS)]);
    [before.concat(), invocation.path(BOOT_CLASS_PATH), after.concat()].concat()
}

/// With each `*` expanded, which javac's launcher would not do in an argument file.
pub fn class_path(invocation: &Invocation) -> Vec<PathBuf> {
    invocation.class_path().into_iter().flat_map(|entry| classpath::expand(&entry).unwrap_or(vec![entry])).collect()
}

/// An entry of a module path is a module, or a folder of them.
pub fn modules_in(entry: PathBuf) -> Vec<PathBuf> {
    let is_module = |path: &Path| path.join(MODULE_DESCRIPTOR).is_file() || is_archive(path);
    if is_module(&entry) {
        return vec![entry];
    }
    let mut modules = Vec::from_iter(fs::read_dir(entry).into_iter().flatten().flatten().map(|it| it.path()));
    modules.retain(|path| is_module(path));
    modules.sort();
    modules
}
