//! One place that holds classes, whatever its format.

use std::path::{Path, PathBuf};
use std::{fs, io};

use hashbrown::HashSet;
use rayon::prelude::*;

use super::folder::Folder;
use super::image::Image;
use super::jar::Jar;
use super::module::Module;
use super::{Jdk, MODULE_INFO, package_of};
use crate::diagnostic::Diagnostic;

pub enum Root {
    Image(Image),
    /// One release in `ct.sym`.
    Signatures(Jar),
    Jar(Jar),
    Folder(Folder),
}

impl Root {
    /// The classes of the JDK, as `javac --release` sees them.
    pub fn platform(jdk: &Jdk, release: u32) -> Result<Vec<Root>, Vec<Diagnostic>> {
        let unsupported = || {
            Diagnostic::error(format!("JDK {} in {} cannot compile release {release}", jdk.version, jdk.home.display()))
                .remedy("set JAVA_HOME to a JDK that can, or change --release")
        };
        let unreadable = |path: &Path, cause| {
            Diagnostic::io("read", path, cause).remedy("install the JDK again, or set JAVA_HOME to another")
        };
        if release > jdk.version {
            Err(unsupported().into())
        } else if jdk.version == 8 {
            Self::class_path(&[jdk.home.join("jre/lib/*"), jdk.home.join("jre/lib/ext/*")], release)
        } else if release == jdk.version {
            let path = jdk.home.join("lib/modules");
            Ok(vec![Root::Image(Image::open(&path).map_err(|cause| unreadable(&path, cause))?)])
        } else {
            let path = jdk.home.join("lib/ct.sym");
            let jar = Jar::open_signatures(&path, release).map_err(|cause| unreadable(&path, cause))?;
            if jar.has_package("java/lang") { Ok(vec![Root::Signatures(jar)]) } else { Err(unsupported().into()) }
        }
    }

    /// The roots of a class path in the order of searching: each jar is followed by what its manifest adds.
    pub fn class_path(entries: &[PathBuf], release: u32) -> Result<Vec<Root>, Vec<Diagnostic>> {
        let mut errors = Vec::new();
        let mut paths = Vec::new();
        for entry in entries {
            match expand(entry) {
                Ok(expanded) => paths.extend(expanded),
                Err(cause) => errors.push(bad_entry(entry, cause)),
            }
        }
        let mut pending: Vec<_> = paths.par_iter().rev().map(|path| Self::open(path, release)).collect();
        let (mut roots, mut seen) = (Vec::new(), HashSet::new());
        while let Some(opened) = pending.pop() {
            match opened {
                Ok(root) if seen.insert(fs::canonicalize(root.path()).unwrap_or_else(|_| root.path().to_owned())) => {
                    if let Root::Jar(jar) = &root {
                        // Manifests often name jars that are not shipped, and javac passes over them.
                        let added = jar.class_path().into_iter().rev().filter(|path| path.exists());
                        pending.extend(added.map(|path| Self::open(&path, release)));
                    }
                    roots.push(root);
                }
                Ok(_) => {}
                Err(error) => errors.push(error),
            }
        }
        if errors.is_empty() { Ok(roots) } else { Err(errors) }
    }

    fn open(path: &Path, release: u32) -> Result<Root, Diagnostic> {
        if path.is_dir() {
            Ok(Root::Folder(Folder::new(path)))
        } else {
            Jar::open(path, release).map(Root::Jar).map_err(|cause| bad_entry(path, cause))
        }
    }

    pub fn path(&self) -> &Path {
        match self {
            Root::Image(image) => image.path(),
            Root::Signatures(jar) | Root::Jar(jar) => jar.path(),
            Root::Folder(folder) => folder.path(),
        }
    }

    pub fn class(&self, name: &str) -> io::Result<Option<Vec<u8>>> {
        match self {
            Root::Image(image) => {
                image.module_of(package_of(name)).map_or(Ok(None), |module| image.class(module, name))
            }
            Root::Signatures(jar) | Root::Jar(jar) => jar.class(name),
            Root::Folder(folder) => folder.class(name),
        }
    }

    pub fn class_names(&self) -> Vec<String> {
        match self {
            Root::Image(image) => image.class_names().collect(),
            Root::Signatures(jar) | Root::Jar(jar) => jar.class_names().collect(),
            Root::Folder(folder) => folder.class_names().collect(),
        }
    }

    pub fn has_package(&self, package: &str) -> bool {
        match self {
            Root::Image(image) => image.module_of(package).is_some(),
            Root::Signatures(jar) | Root::Jar(jar) => jar.has_package(package),
            Root::Folder(folder) => folder.has_package(package),
        }
    }

    /// The module of the JDK that holds this package.
    pub fn module_of(&self, package: &str) -> Option<&str> {
        match self {
            Root::Image(image) => image.module_of(package),
            Root::Signatures(jar) => jar.module_of(package),
            Root::Jar(_) | Root::Folder(_) => None,
        }
    }

    pub fn module(&self, name: &str) -> io::Result<Option<Module>> {
        let descriptor = match self {
            Root::Image(image) => image.class(name, MODULE_INFO)?,
            Root::Signatures(jar) => jar.class(&format!("{name}/{MODULE_INFO}"))?,
            Root::Jar(_) | Root::Folder(_) => self.class(MODULE_INFO)?,
        };
        let module = match (descriptor, self) {
            (Some(descriptor), _) => Some(Module::parse(&descriptor)?),
            (None, Root::Jar(jar)) => Some(jar.automatic_module()),
            (None, _) => None,
        };
        Ok(module.filter(|module| module.name == name))
    }
}

/// What an entry of a class path stands for: `*` is each jar of a folder, and nothing is the working folder.
pub fn expand(entry: &Path) -> io::Result<Vec<PathBuf>> {
    if entry.as_os_str().is_empty() {
        return Ok(vec![".".into()]);
    }
    if entry.file_name().is_none_or(|name| name != "*") {
        return Ok(vec![entry.to_owned()]);
    }
    let files = fs::read_dir(entry.with_file_name("."))?.map(|file| Ok(entry.with_file_name(file?.file_name())));
    let mut jars = files.collect::<io::Result<Vec<_>>>()?;
    jars.retain(|path| path.extension().is_some_and(|extension| extension == "jar" || extension == "JAR"));
    jars.sort();
    Ok(jars)
}

fn bad_entry(path: &Path, cause: io::Error) -> Diagnostic {
    Diagnostic::io("read", path, cause)
        .remedy("each part of --classpath must be a jar, a folder of classes, a schema file, or FOLDER/*")
}
