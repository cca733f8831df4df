//! Where compiled classes come from: the JDK and the class path. This module finds bytes; it does not read classes.
//!
//! Classes and packages are named as in class files: `java/util/Map$Entry`, `java/util`.

mod archive;
mod folder;
mod image;
mod jar;
mod jdk;
mod module;
mod root;
mod shared_strings;

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use hashbrown::HashMap;

use self::archive::{Archive, Entry};
pub use self::jar::{is_archive, normalise, with_manifest_entries};
pub use self::jdk::{Jdk, feature_release};
pub use self::module::{Export, Module};
use self::root::Root;
pub use self::root::expand;
use crate::diagnostic::Diagnostic;
use crate::java::schema_files;
use crate::schema::Graph;

/// The most bytes that one class, one source file of the JDK, or the index of a module image may have.
const LARGEST_FILE: u64 = 128 << 20;
const MODULE_INFO: &str = "module-info";

pub struct ClassPath {
    platform: Vec<Root>,
    user: Vec<Root>,
    /// The classes of schema files, for those that no root has.
    stand_ins: Graph,
    release: u32,
    jdk: Jdk,
    modules: Mutex<HashMap<String, Option<Arc<Module>>>>,
    jdk_sources: OnceLock<Option<JdkSources>>,
    errors: Mutex<Vec<Diagnostic>>,
}

pub struct ClassBytes {
    pub bytes: Vec<u8>,
    /// The module, for a class of the JDK.
    pub module: Option<String>,
    /// The class describes an earlier release. It lacks private members and parameter names.
    pub is_stub: bool,
}

struct JdkSources {
    archive: Archive,
    files: HashMap<Box<str>, Entry>,
}

impl ClassPath {
    /// The classes that `javac --class-path ... --release ...` of this JDK would see, then those of the schema
    /// files in `classpath`.
    pub fn open(jdk: &Jdk, classpath: &[PathBuf], release: Option<u32>) -> Result<ClassPath, Vec<Diagnostic>> {
        let release = release.unwrap_or(jdk.version);
        let (schemas, classpath): (Vec<_>, Vec<_>) =
            classpath.iter().cloned().partition(|it| schema_files::is_schema_file(it));
        let (platform, user) = rayon::join(|| Root::platform(jdk, release), || Root::class_path(&classpath, release));
        match (platform, user, schema_files::load_stand_ins(&schemas)) {
            (Ok(platform), Ok(user), Ok(stand_ins)) => Ok(ClassPath {
                platform,
                user,
                stand_ins,
                release,
                jdk: jdk.clone(),
                modules: Mutex::default(),
                jdk_sources: OnceLock::new(),
                errors: Mutex::default(),
            }),
            (platform, user, stand_ins) => {
                Err([platform.err(), user.err(), stand_ins.err()].into_iter().flatten().flatten().collect())
            }
        }
    }

    pub fn release(&self) -> u32 {
        self.release
    }

    pub fn jdk_version(&self) -> u32 {
        self.jdk.version
    }

    pub fn stand_ins(&self) -> &Graph {
        &self.stand_ins
    }

    /// A class that exists but cannot be read gives `None`, and an error in [`Self::take_errors`].
    pub fn find(&self, name: &str) -> Option<ClassBytes> {
        let package = package_of(name);
        let jdk_is_first = self.user.is_empty() || self.is_exported(package);
        let (first, second) = if jdk_is_first { (&self.platform, &self.user) } else { (&self.user, &self.platform) };
        let (root, read) = first.iter().chain(second).find_map(|root| Some((root, root.class(name).transpose()?)))?;
        let bytes = self.or_record(read, name, root.path())?;
        let module = root.module_of(package).map(str::to_owned);
        Some(ClassBytes { bytes, module, is_stub: matches!(root, Root::Signatures(_)) })
    }

    /// Whether the package itself, and not only a package under it, has classes.
    pub fn has_package(&self, package: &str) -> bool {
        self.roots().any(|root| root.has_package(package))
    }

    /// False for a package that a module of the JDK keeps to itself or its friends.
    pub fn is_exported(&self, package: &str) -> bool {
        let module = self.platform.iter().find_map(|root| root.module_of(package)).filter(|_| self.release > 8);
        let module = module.and_then(|name| self.module(name));
        module.is_none_or(|module| module.packages_exported_to_all().any(|exported| exported == package))
    }

    /// A module of the JDK, or one that an entry of the class path would make on a module path.
    pub fn module(&self, name: &str) -> Option<Arc<Module>> {
        let mut modules = self.modules.lock().unwrap_or_else(PoisonError::into_inner);
        let read = || self.roots().find_map(|root| self.or_record(root.module(name), MODULE_INFO, root.path())?);
        modules.entry_ref(name).or_insert_with(|| read().map(Arc::new)).clone()
    }

    /// The packages that `import module` brings in (JLS 7.5.5), or `None` if a module that it involves is unknown.
    pub fn packages_of_module_import(&self, name: &str) -> Option<Vec<String>> {
        let mut modules = vec![self.module(name)?];
        let mut packages = Vec::new();
        let mut next = 0;
        while let Some(module) = modules.get(next).cloned() {
            next += 1;
            packages.extend(module.packages_exported_to_all().map(str::to_owned));
            for other in &module.requires_transitive {
                if modules.iter().all(|known| known.name != *other) {
                    modules.push(self.module(other)?);
                }
            }
        }
        packages.sort();
        Some(packages)
    }

    /// Every class, sorted. This reads whole folders.
    pub fn class_names(&self) -> Vec<String> {
        let stand_ins = self.stand_ins.classes.keys().map(|it| it.replace('.', "/"));
        sorted_classes(self.roots().flat_map(Root::class_names).chain(stand_ins))
    }

    /// The classes of one entry of the class path, sorted.
    pub fn class_names_in(&self, entry: &Path) -> Vec<String> {
        let is_entry = |root: &&Root| root.path().canonicalize().ok() == entry.canonicalize().ok();
        sorted_classes(self.user.iter().filter(is_entry).flat_map(Root::class_names))
    }

    /// The source of a top-level class of the JDK, if the JDK came with its `src.zip`.
    pub fn jdk_source(&self, name: &str) -> Option<String> {
        let sources = self.jdk_sources.get_or_init(|| self.open_jdk_sources()).as_ref()?;
        let bytes = self.or_record(sources.archive.read(*sources.files.get(name)?), name, sources.archive.path())?;
        Some(String::from_utf8_lossy(&bytes).into_owned())
    }

    /// What could not be read since the last call. Answers given in that time may lack those classes.
    pub fn take_errors(&self) -> Vec<Diagnostic> {
        let mut errors = std::mem::take(&mut *self.errors.lock().unwrap_or_else(PoisonError::into_inner));
        errors.sort_by(|one, other| one.message.cmp(&other.message));
        errors.dedup();
        errors
    }

    fn roots(&self) -> impl Iterator<Item = &Root> {
        self.platform.iter().chain(&self.user)
    }

    fn open_jdk_sources(&self) -> Option<JdkSources> {
        let path =
            ["lib/src.zip", "src.zip"].map(|name| self.jdk.home.join(name)).into_iter().find(|zip| zip.exists())?;
        let mut files = HashMap::new();
        let archive = Archive::open(&path, |name, entry| {
            let in_module = name.split_once('/').filter(|(module, _)| module.contains('.'));
            let class = in_module.map_or(name, |(_, rest)| rest).strip_suffix(".java");
            files.extend(class.map(|class| (class.into(), entry)));
        });
        Some(JdkSources { archive: self.or_record(archive, "the JDK's sources", &path)?, files })
    }

    fn or_record<T>(&self, result: io::Result<T>, what: &str, place: &Path) -> Option<T> {
        let record = |cause| {
            let error = Diagnostic::error(format!("cannot read {what} in {}: {cause}", place.display()));
            self.errors.lock().unwrap_or_else(PoisonError::into_inner).push(error.remedy("build or install it again"));
        };
        result.map_err(record).ok()
    }
}

fn sorted_classes(names: impl Iterator<Item = String>) -> Vec<String> {
    let mut names: Vec<String> =
        names.filter(|it| !it.ends_with(MODULE_INFO) && !it.ends_with("package-info")).collect();
    names.sort_unstable();
    names.dedup();
    names
}

fn package_of(class: &str) -> &str {
    class.rsplit_once('/').map_or("", |(package, _)| package)
}

/// Reads to the end, without trusting `stated_size` or the data to be of a sane length.
fn read_within_limit(reader: impl Read, stated_size: u64) -> io::Result<Vec<u8>> {
    let too_large = || io::Error::other(format!("it is larger than the limit of {} MiB", LARGEST_FILE >> 20));
    if stated_size > LARGEST_FILE {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(stated_size as usize);
    reader.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > LARGEST_FILE { Err(too_large()) } else { Ok(bytes) }
}
