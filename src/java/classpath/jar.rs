//! The classes of one jar, or of one release in the JDK's `ct.sym`.

use std::path::{self, Component, Path, PathBuf};
use std::{fs, io};

use hashbrown::{HashMap, HashSet};

use super::archive::{Archive, Entry};
use super::module::{self, Export, Module};
use super::{MODULE_INFO, package_of};

pub struct Jar {
    archive: Archive,
    classes: HashMap<Box<str>, Entry>,
    /// Each package, and for `ct.sym` its module.
    packages: HashMap<String, Option<Box<str>>>,
    /// The main section, with continued lines joined.
    manifest: String,
}

impl Jar {
    /// Opens a jar as javac sees it when it compiles for `release`.
    pub fn open(path: &Path, release: u32) -> io::Result<Jar> {
        let (mut classes, mut versioned, mut manifest) = (HashMap::new(), Vec::new(), None);
        let archive = Archive::open(path, |name, entry| {
            let Some(class) = name.strip_suffix(".class") else {
                manifest = manifest.or(name.eq_ignore_ascii_case("META-INF/MANIFEST.MF").then_some(entry));
                return;
            };
            match class.strip_prefix("META-INF/versions/").and_then(|rest| rest.split_once('/')) {
                Some((version, class)) => {
                    let version = version.parse().ok().filter(|version| (9..=release).contains(version));
                    versioned.extend(version.map(|version| (version, Box::from(class), entry)));
                }
                None => drop(classes.insert(class.into(), entry)),
            }
        })?;
        let manifest = main_section(&manifest.map(|entry| archive.read(entry)).transpose()?.unwrap_or_default());
        let mut jar = Jar { archive, classes, packages: HashMap::new(), manifest };
        if jar.attribute("Multi-Release").is_some_and(|value| value.eq_ignore_ascii_case("true")) {
            versioned.sort_by_key(|(version, ..)| *version);
            jar.classes.extend(versioned.into_iter().map(|(_, class, entry)| (class, entry)));
        }
        for class in jar.classes.keys().filter(|class| &***class != MODULE_INFO) {
            jar.packages.entry_ref(package_of(class)).or_insert(None);
        }
        Ok(jar)
    }

    /// Opens `ct.sym`, whose files are called `RELEASES/MODULE/CLASS.sig`, with one digit in base 36 for each release.
    /// Up to JDK 11 only module descriptors have the middle part. They are found here as `MODULE/module-info`.
    pub fn open_signatures(path: &Path, release: u32) -> io::Result<Jar> {
        let (mut classes, mut packages) = (HashMap::new(), HashMap::new());
        let digit = char::from_digit(release, 36).map(|digit| digit.to_ascii_uppercase());
        let archive = Archive::open(path, |name, entry| {
            let Some((releases, rest)) = name.strip_suffix(".sig").and_then(|name| name.split_once('/')) else {
                return;
            };
            if !digit.is_some_and(|digit| releases.contains(digit)) {
                return;
            }
            let (module, class) = match rest.split_once('/') {
                Some((module, class)) if module.contains('.') => (Some(module), class),
                _ => (None, rest),
            };
            if class == MODULE_INFO {
                classes.insert(rest.into(), entry);
            } else {
                classes.insert(class.into(), entry);
                packages.entry_ref(package_of(class)).or_insert_with(|| module.map(Box::from));
            }
        })?;
        Ok(Jar { archive, classes, packages, manifest: String::new() })
    }

    pub fn path(&self) -> &Path {
        self.archive.path()
    }

    pub fn class(&self, name: &str) -> io::Result<Option<Vec<u8>>> {
        self.classes.get(name).map(|&entry| self.archive.read(entry)).transpose()
    }

    pub fn class_names(&self) -> impl Iterator<Item = String> {
        self.classes.keys().map(ToString::to_string)
    }

    pub fn has_package(&self, package: &str) -> bool {
        self.packages.contains_key(package)
    }

    pub fn module_of(&self, package: &str) -> Option<&str> {
        self.packages.get(package)?.as_deref()
    }

    /// The module that this jar makes on a module path if it has no descriptor.
    pub fn automatic_module(&self) -> Module {
        let from_file_name = || module::automatic_name(&self.path().file_stem().unwrap_or_default().to_string_lossy());
        Module {
            name: self.attribute("Automatic-Module-Name").map_or_else(from_file_name, str::to_owned),
            exports: self.packages.keys().map(|package| Export { package: package.to_string(), to: vec![] }).collect(),
            requires_transitive: Vec::new(),
        }
    }

    /// The files and folders that the manifest adds to the class path. Like javac, this passes over all else it names.
    pub fn class_path(&self) -> Vec<PathBuf> {
        let own = path::absolute(self.path()).unwrap_or_else(|_| self.path().to_owned());
        let urls = self.attribute("Class-Path").unwrap_or_default().split_ascii_whitespace();
        let paths = urls.filter_map(path_of_url).map(|path| normalise(&own.parent().unwrap_or(&own).join(path)));
        paths.filter(|path| path.is_dir() || is_archive(path)).collect()
    }

    fn attribute(&self, name: &str) -> Option<&str> {
        let mut attributes = self.manifest.lines().filter_map(|line| line.split_once(':'));
        attributes.rfind(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value.trim())
    }
}

/// Whether javac takes this file for a jar: by its name, even if it is damaged, or else by its content.
pub fn is_archive(path: &Path) -> bool {
    let has_name = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("jar") || it.eq_ignore_ascii_case("zip"));
    path.is_file() && (has_name || Archive::open(path, |_, _| {}).is_ok())
}

/// A class path in the order of searching: each jar is followed by what its manifest adds.
pub fn with_manifest_entries(mut pending: Vec<PathBuf>) -> Vec<PathBuf> {
    let (mut entries, mut seen) = (Vec::new(), HashSet::new());
    pending.reverse();
    while let Some(entry) = pending.pop() {
        if fs::canonicalize(&entry).is_ok_and(|real| seen.insert(real)) {
            // A damaged jar is reported when its classes are read.
            let jar = entry.is_file().then(|| Jar::open(&entry, 0).ok()).flatten();
            pending.extend(jar.iter().flat_map(Jar::class_path).rev());
            entries.push(entry);
        }
    }
    entries
}

/// Resolves `.` and `..` as a URL does, without regard to links.
pub fn normalise(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() || normal.has_root() => _ = normal.pop(),
            _ => normal.push(part),
        }
    }
    normal
}

fn main_section(manifest: &[u8]) -> String {
    let mut section = Vec::new();
    let lines = manifest.split(|&byte| byte == b'\n').map(|line| line.strip_suffix(b"\r").unwrap_or(line));
    // Lines are joined before decoding, since one can end inside a character.
    for line in lines.flat_map(|line| line.split(|&byte| byte == b'\r')).take_while(|line| !line.is_empty()) {
        match line.strip_prefix(b" ") {
            Some(continued) => section.extend(continued),
            None => section.extend(b"\n".iter().chain(line)),
        }
    }
    String::from_utf8_lossy(&section).into_owned()
}

/// None if the URL has a scheme other than `file`.
fn path_of_url(url: &str) -> Option<String> {
    let path = match url.split_once(':').filter(|(scheme, _)| !scheme.contains('/')) {
        Some((scheme, rest)) => scheme.eq_ignore_ascii_case("file").then(|| rest.strip_prefix("//").unwrap_or(rest))?,
        None => url,
    };
    let has_drive = cfg!(windows) && path.starts_with('/') && path.get(2..3) == Some(":");
    Some(percent_encoding::percent_decode_str(&path[usize::from(has_drive)..]).decode_utf8_lossy().into_owned())
}
