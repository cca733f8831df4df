//! Which sources javac compiles although it is not given them, because it finds them on its source path.

use hashbrown::HashSet;

use super::search::MODULE_INFO;
use crate::java::outline;
use crate::java::source::SourceFile;
use crate::java::syntax::Tree;

/// A source that javac can find: it lies in the folder of its package.
struct Candidate<'a> {
    index: usize,
    package: String,
    name: &'a str,
}

/// For each file, whether it is named, or a compiled one spells its class. That may be a few too many.
pub fn compiled(files: &[&SourceFile], mut is_compiled: Vec<bool>, has_modules: bool) -> Vec<bool> {
    if is_compiled.iter().all(|it| *it) {
        return is_compiled;
    }
    let named = || files.iter().zip(&is_compiled).filter(|it| *it.1).map(|it| *it.0);
    let named_packages: HashSet<String> = named().map(|file| outline::package(&file.text)).collect();
    // Of two sources for one class, javac only ever finds the first.
    let mut paths: HashSet<_> = named().map(|file| &file.relative).collect();
    let mut candidates = Vec::new();
    for (index, file) in files.iter().enumerate() {
        let (package, name) = (outline::package(&file.text), file.relative.file_stem().and_then(|it| it.to_str()));
        let is_in_place = file.relative.parent().is_some_and(|folder| folder.iter().eq(package.split_terminator('/')));
        if is_compiled[index] || !is_in_place || !paths.insert(&file.relative) {
            continue;
        }
        is_compiled[index] = has_modules && file.relative.ends_with(MODULE_INFO);
        candidates.extend(name.map(|name| Candidate { index, package, name }));
    }
    let mut pending = Vec::from_iter((0..files.len()).filter(|&index| is_compiled[index]));
    while let Some(file) = pending.pop().map(|index| files[index]) {
        let (is_module, own_package) = (file.relative.ends_with(MODULE_INFO), outline::package(&file.text));
        let is_used = |it: &Candidate, has: &dyn Fn(&str) -> bool| {
            let sees_package = it.package == own_package || (!it.package.is_empty() && it.package.split('/').all(has));
            // A package that a module exports must have a source, and javac reads the annotations of any package.
            let is_implied = (is_module && !named_packages.contains(&it.package)) || it.name == "package-info";
            sees_package && (has(it.name) || is_implied)
        };
        if !candidates.iter().any(|it| !is_compiled[it.index] && is_used(it, &|word| file.text.contains(word))) {
            continue;
        }
        // A name in a comment or a string does not count. A file that does not parse is reported later.
        let Ok(tree) = Tree::parse(file) else { continue };
        let words: HashSet<&str> = tree.root().tokens().map(|token| token.text()).collect();
        for candidate in &candidates {
            if !is_compiled[candidate.index] && is_used(candidate, &|word| words.contains(word)) {
                is_compiled[candidate.index] = true;
                pending.push(candidate.index);
            }
        }
    }
    is_compiled
}
