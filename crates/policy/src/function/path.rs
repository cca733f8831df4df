//! File names. Only the text counts: links are not followed, and no file has to exist.

use std::path::{Component, Path, PathBuf};
use std::sync::LazyLock;

use crate::Text;

/// A JVM cannot change its own.
static WORKING_FOLDER: LazyLock<PathBuf> = LazyLock::new(|| std::env::current_dir().unwrap_or_default());

pub(crate) fn absolute(name: &Text, folder: Option<&Path>) -> Text {
    let mut resolved = PathBuf::new();
    for component in folder.unwrap_or_else(|| &WORKING_FOLDER).join(&*name.to_string_lossy()).components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => drop(resolved.pop()),
            _ => resolved.push(component),
        }
    }
    Text::from(&*resolved.to_string_lossy())
}

/// Whether an absolute path is the folder or lies below it.
pub(crate) fn is_inside(path: &Text, folder: &Text) -> bool {
    Path::new(&*path.to_string_lossy()).starts_with(&*folder.to_string_lossy())
}
