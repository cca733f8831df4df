//! The list of classes that tells a build tool's plugin what to expect of the compiler.
//!
//! Its first line is the folder of the classes. Each further line is a top-level class, in words parted by spaces:
//!
//! 1. its name, as in class files;
//! 2. `named` if javac is given its source, `found` if javac finds it, or `left` if the source was left out;
//! 3. a checksum of all that it is compiled from;
//! 4. its source, below the output's `src`;
//! 5. the original of that source, or the source that it holds the checks of;
//! 6. and any further words: the generated classes that it refers to.

use std::path::{MAIN_SEPARATOR, Path};

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::sources::class_names;
use crate::java::source::SourceFile;
use crate::output::{OutputFile, checksum};
use crate::wrap::{Wrapped, WrappedSource};

const NAME: &str = ".lasco-index";
/// Java's `URLDecoder` reads a plus sign as a space.
const ESCAPED: &AsciiSet = &CONTROLS.add(b'%').add(b' ').add(b'+');

pub fn file(
    classes: &Path,
    wrapped: &Wrapped,
    is_named: impl Fn(&SourceFile) -> bool,
    left_out: &[SourceFile],
) -> OutputFile<'static> {
    let sources = &wrapped.sources;
    let mut units = Vec::from_iter(sources.iter().map(|_| Vec::new()));
    for (index, source) in sources.iter().enumerate() {
        units[source.companion_of.unwrap_or(index)].push(source);
    }
    let is_policies = |source: &&WrappedSource| source.original.is_none() && source.companion_of.is_none();
    let policies = Vec::from_iter(sources.iter().filter(is_policies).map(|it| (it, text_of(it, sources))));
    let policies = Vec::from_iter(policies.iter().flat_map(|(source, text)| class_names(&source.relative, text)));
    let settings = wrapped.lombok_files().iter().fold(0, |sum, file| sum ^ checksum(&file.bytes));

    let mut text = line([&*slashed(classes)]);
    for unit in units.iter().filter(|unit| !unit.is_empty()) {
        let role = if unit[0].original.is_none_or(&is_named) { "named" } else { "found" };
        let sum = format!("{:08x}", unit.iter().fold(settings, |sum, source| sum ^ checksum(&source.bytes)));
        let texts = Vec::from_iter(unit.iter().map(|source| text_of(source, sources)));
        let names = Vec::from_iter(unit.iter().zip(&texts).map(|(source, text)| class_names(&source.relative, text)));
        let companions = names[1..].concat();
        for (position, source) in unit.iter().enumerate() {
            for name in &names[position] {
                let is_own = |companion: &&String| owner(companion, &names[0]) == Some(name);
                let own = companions.iter().filter(is_own).chain(policies.iter().filter(|_| position > 0));
                let used = own.filter(|it| texts[position].contains(it.rsplit('/').next().unwrap_or(it)));
                let (relative, original) = (slashed(&source.relative), slashed(&unit[0].path));
                text += &line([name, role, &sum, &relative, &original].into_iter().chain(used.map(String::as_str)));
            }
        }
    }
    for source in left_out {
        for name in class_names(&source.path, &source.text) {
            text += &line([&*name, "left", "0", &slashed(&source.relative), &slashed(&source.path)]);
        }
    }
    OutputFile { path: NAME.into(), bytes: text.into_bytes().into() }
}

/// The name of a companion starts with that of its class.
fn owner<'a>(companion: &str, classes: &'a [String]) -> Option<&'a String> {
    let is_owner = |class: &&String| companion.strip_prefix(class.as_str()).is_some_and(|it| it.starts_with("_Lasco"));
    classes.iter().filter(is_owner).max_by_key(|class| class.len())
}

fn text_of(source: &WrappedSource, all: &[WrappedSource]) -> String {
    let model = all[source.companion_of.unwrap_or(0)].original;
    let encoding = source.original.or(model).map(SourceFile::encoding).unwrap_or_default();
    SourceFile::new(source.path.clone(), source.relative.clone(), source.bytes.to_vec(), encoding).text
}

fn slashed(path: &Path) -> String {
    path.to_string_lossy().replace(MAIN_SEPARATOR, "/")
}

fn line<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    Vec::from_iter(words.into_iter().map(|word| utf8_percent_encode(word, ESCAPED).to_string())).join(" ") + "\n"
}
