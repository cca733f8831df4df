//! The arguments of one run of javac, sorted into what must be read or changed and what is passed on.

use std::env;
use std::path::{Path, PathBuf};

use crate::diagnostic::Diagnostic;
use crate::java::classpath::feature_release;
use crate::java::encoding::Encoding;
use crate::launch::join;

pub const CLASS_PATH: &str = "-classpath";
pub const BOOT_CLASS_PATH: &str = "-bootclasspath";
pub const SOURCE_PATH: &str = "-sourcepath";
pub const MODULE_PATH: &str = "--module-path";
pub const MODULE_SOURCE_PATH: &str = "--module-source-path";
pub const PATCH_MODULE: &str = "--patch-module";
pub const CLASS_OUTPUT: &str = "-d";
pub const SOURCE_OUTPUT: &str = "-s";
pub const HEADER_OUTPUT: &str = "-h";
pub const MESSAGE_OUTPUT: &str = "-Xstdout";
pub const MODULE: &str = "--module";
pub const UPGRADE_MODULE_PATH: &str = "--upgrade-module-path";
pub const ENDORSED_FOLDERS: &str = "-endorseddirs";
pub const EXTENSION_FOLDERS: &str = "-extdirs";
/// These have their path joined to them, and add it to the boot class path.
pub const BOOT_PREPEND: &str = "-Xbootclasspath/p:";
pub const BOOT_APPEND: &str = "-Xbootclasspath/a:";

/// The starts of words that mean an option and its value.
const JOINED: [(&str, &str); 5] = [
    ("-Xbootclasspath:", BOOT_CLASS_PATH),
    ("-Djava.endorsed.dirs=", ENDORSED_FOLDERS),
    ("-Djava.ext.dirs=", EXTENSION_FOLDERS),
    (BOOT_PREPEND, BOOT_PREPEND),
    (BOOT_APPEND, BOOT_APPEND),
];

/// The options whose value is a search path, or a folder.
const WITH_PATH: [&str; 10] = [
    CLASS_PATH,
    SOURCE_PATH,
    MODULE_PATH,
    UPGRADE_MODULE_PATH,
    BOOT_CLASS_PATH,
    BOOT_PREPEND,
    BOOT_APPEND,
    ENDORSED_FOLDERS,
    EXTENSION_FOLDERS,
    CLASS_OUTPUT,
];

/// The options whose value is the next word, each with all its spellings. The first is one that every javac knows.
const WITH_VALUE: [&[&str]; 33] = [
    &[CLASS_PATH, "-cp", "--class-path"],
    &[SOURCE_PATH, "--source-path"],
    &[MODULE_PATH, "-p"],
    &[MODULE_SOURCE_PATH],
    &[PATCH_MODULE],
    &[CLASS_OUTPUT],
    &[SOURCE_OUTPUT],
    &[HEADER_OUTPUT],
    &[MESSAGE_OUTPUT],
    &[MODULE, "-m"],
    &[BOOT_CLASS_PATH, "--boot-class-path"],
    &["-encoding"],
    &[ENDORSED_FOLDERS],
    &[EXTENSION_FOLDERS],
    &["-processor"],
    &["-processorpath", "--processor-path"],
    &["-profile"],
    &["-source", "--source"],
    &["-target", "--target"],
    &["-Xmaxerrs"],
    &["-Xmaxwarns"],
    &["--add-exports"],
    &["--add-modules"],
    &["--add-opens"],
    &["--add-reads"],
    &["--default-module-for-created-files"],
    &["--limit-modules"],
    &["--module-version"],
    &["--multi-release"],
    &["--processor-module-path"],
    &["--release"],
    &["--system"],
    &[UPGRADE_MODULE_PATH],
];

#[derive(Clone, Default)]
pub struct Invocation {
    pub files: Vec<PathBuf>,
    /// With their `-J`. Only the launcher reads them, so they cannot go into an argument file.
    pub jvm_flags: Vec<String>,
    options: Vec<(&'static str, String)>,
    /// All other words, whether or not javac knows them.
    flags: Vec<String>,
    /// An option at the very end that lacks its value.
    unfinished: Option<String>,
}

impl Invocation {
    /// `words` are the arguments after argument files have been expanded.
    pub fn parse(words: Vec<String>) -> Self {
        let (mut invocation, mut words) = (Self::default(), words.into_iter());
        while let Some(word) = words.next() {
            let joined = word.split_once('=').filter(|_| word.starts_with("--"));
            let spelling = joined.map_or(word.as_str(), |(name, _)| name);
            if let Some(spellings) = WITH_VALUE.iter().find(|it| it.contains(&spelling)) {
                match joined.map(|(_, value)| value.to_owned()).or_else(|| words.next()) {
                    Some(value) => invocation.add(spellings[0], value),
                    None => invocation.unfinished = Some(word),
                }
            } else if let Some((start, name)) = JOINED.iter().find(|it| word.starts_with(it.0)) {
                invocation.add(name, &word[start.len()..]);
            } else if word.starts_with("-J") {
                invocation.jvm_flags.push(word);
            } else if word.ends_with(".java") && !word.starts_with('-') {
                invocation.files.push(word.into());
            } else {
                invocation.flags.push(word);
            }
        }
        invocation
    }

    /// With the paths of its sources and libraries as javac would read them in that working folder.
    pub fn started_in(mut self, folder: &Path) -> Result<Self, Diagnostic> {
        let rebased = |path: &str| join(&Vec::from_iter(entries(path).iter().map(|entry| folder.join(entry))));
        for (name, value) in &mut self.options {
            if WITH_PATH.contains(name) {
                *value = rebased(value)?.to_string_lossy().into_owned();
            } else if let Some((module, path)) = value.split_once('=').filter(|_| *name == PATCH_MODULE) {
                *value = format!("{module}={}", rebased(path)?.display());
            }
        }
        self.files.iter_mut().for_each(|file| *file = folder.join(&file));
        Ok(self)
    }

    /// The words for javac, without the flags of its JVM.
    pub fn words(&self) -> Vec<String> {
        let options = self.options.iter().flat_map(|(name, value)| match name.ends_with(':') {
            true => vec![format!("{name}{value}")],
            false => vec![(*name).to_owned(), value.clone()],
        });
        let files = self.files.iter().map(|file| file.to_string_lossy().into_owned());
        options.chain(self.flags.iter().cloned()).chain(files).chain(self.unfinished.clone()).collect()
    }

    /// Whether javac would write a class, as opposed to printing something or rejecting its arguments.
    pub fn writes_classes(&self) -> bool {
        let processing = self.flags.iter().rfind(|flag| flag.starts_with("-proc:"));
        (!self.files.is_empty() || self.value(MODULE).is_some())
            && self.files.iter().all(|file| file.is_file())
            && self.unfinished.is_none()
            && processing.is_none_or(|flag| flag != "-proc:only")
    }

    /// Of a repeated option, javac takes the last value.
    pub fn value(&self, name: &str) -> Option<&str> {
        self.values(name).last()
    }

    pub fn values<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a str> {
        self.options.iter().filter(move |option| option.0 == name).map(|option| option.1.as_str())
    }

    pub fn folder(&self, name: &str) -> Option<&Path> {
        self.value(name).map(Path::new)
    }

    pub fn path(&self, name: &str) -> Vec<PathBuf> {
        self.value(name).map(entries).unwrap_or_default()
    }

    /// An empty entry is the working folder, and so is a class path that nothing sets.
    pub fn class_path(&self) -> Vec<PathBuf> {
        let path = self.value(CLASS_PATH).map(Into::into).or_else(|| env::var_os("CLASSPATH")).unwrap_or_default();
        env::split_paths(&path).map(|entry| if entry.as_os_str().is_empty() { ".".into() } else { entry }).collect()
    }

    pub fn release(&self) -> Option<u32> {
        self.value("--release").and_then(feature_release)
    }

    pub fn language_level(&self) -> Option<u32> {
        self.value("-source").and_then(feature_release)
    }

    pub fn encoding(&self) -> Result<Encoding, Diagnostic> {
        let parse =
            |name: &str| name.parse().map_err(|cause| Diagnostic::error(format!("-encoding {name} is {cause}")));
        self.value("-encoding").map_or(Ok(Encoding::default()), parse)
    }

    pub fn add(&mut self, name: &'static str, value: impl Into<String>) {
        self.options.push((name, value.into()));
    }

    pub fn add_flag(&mut self, flag: &str) {
        self.flags.push(flag.to_owned());
    }

    pub fn remove(&mut self, name: &str) {
        self.options.retain(|option| option.0 != name);
    }

    pub fn set_path(&mut self, name: &'static str, entries: &[PathBuf]) -> Result<(), Diagnostic> {
        self.remove(name);
        self.add(name, join(entries)?.to_string_lossy());
        Ok(())
    }

    pub fn set_folder(&mut self, name: &'static str, folder: &Path) {
        self.remove(name);
        self.add(name, folder.to_string_lossy());
    }
}

/// The entries of a search path other than the class path.
pub fn entries(path: &str) -> Vec<PathBuf> {
    env::split_paths(path).filter(|entry| !entry.as_os_str().is_empty()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> Invocation {
        Invocation::parse(line.split(' ').map(str::to_owned).collect())
    }

    #[test]
    fn a_value_is_no_source_file_and_the_last_one_counts() {
        let invocation = parse("-cp a --class-path=b -d out.java -Akey=x.java -J-Xmx1g A.java --source 1.8");
        assert_eq!(invocation.files, [Path::new("A.java")]);
        assert_eq!(invocation.class_path(), [Path::new("b")]);
        assert_eq!((invocation.jvm_flags.join(" "), invocation.language_level()), ("-J-Xmx1g".into(), Some(8)));
    }

    #[test]
    fn an_option_without_its_value_stays_last() {
        assert_eq!(parse("-g A.java -cp").words(), ["-g", "A.java", "-cp"]);
    }
}
