//! Every source that javac could compile: those that it is given, and those that it may find.

use std::path::{Path, PathBuf};

use hashbrown::{HashMap, HashSet};
use rayon::prelude::*;

use super::search::{MODULE_INFO, Search, files_in_packages, identity};
use crate::diagnostic::{Diagnostic, printable};
use crate::java::encoding::Encoding;
use crate::java::outline;
use crate::java::source::SourceFile;
use crate::rewrite::GENERATED_MARK;
use crate::wrap::{Sources, read_file};

#[derive(Clone)]
pub struct Source {
    pub path: PathBuf,
    /// Its place on the command line, if it is there.
    pub position: Option<usize>,
    /// Set if several modules are compiled together.
    pub module: Option<String>,
}

/// In an order that does not depend on which files are named, so that each build wraps them alike.
pub fn find(named: &[PathBuf], search: &Search, encoding: Encoding) -> Vec<Source> {
    let mut sources: HashMap<PathBuf, Source> = HashMap::new();
    // Of two sources for one class, javac only ever finds the first.
    let mut classes = HashSet::new();
    for root in &search.roots {
        for path in
            findable(&root.folder, encoding).into_iter().filter(|it| search.finds_modules || !it.ends_with(MODULE_INFO))
        {
            if classes.insert((&root.module, path.strip_prefix(&root.folder).unwrap_or(&path).to_owned())) {
                sources.entry(identity(&path)).or_insert(Source { path, position: None, module: root.module.clone() });
            }
        }
    }
    let module_roots =
        Vec::from_iter(search.roots.iter().filter_map(|it| Some((identity(&it.folder), it.module.as_ref()?))));
    for (position, path) in named.iter().enumerate() {
        let real = identity(path);
        let module = module_roots.iter().find(|(folder, _)| real.starts_with(folder)).map(|it| it.1.clone());
        let source = sources.entry(real).or_insert(Source { path: path.clone(), position: None, module });
        source.position.get_or_insert(position);
    }
    let mut sorted = Vec::from_iter(sources);
    sorted.sort_by(|one, other| one.0.cmp(&other.0));
    sorted.into_iter().map(|(_, source)| source).collect()
}

/// The files that lie in the folder of their package.
fn findable(root: &Path, encoding: Encoding) -> Vec<PathBuf> {
    let is_in_place = |path: &PathBuf| {
        read_file(path, PathBuf::new(), encoding).is_ok_and(|file| {
            path.parent() == Some(&root.join(package_folder(&file))) && !file.text.starts_with(GENERATED_MARK)
        })
    };
    files_in_packages(root, "java").into_par_iter().filter(is_in_place).collect()
}

/// The files of `sources`, in their order.
pub fn read(sources: &[Source], encoding: Encoding) -> Result<Sources, Diagnostic> {
    let files = sources.par_iter().map(|source| source.read(encoding)).collect::<Result<_, _>>()?;
    Ok(Sources { files, ..Sources::default() })
}

/// The top-level classes of the source at `path`, named as in class files.
pub fn class_names(path: &Path, text: &str) -> Vec<String> {
    // The file's own name covers a module, a package's annotations and a compact source file.
    let (package, stem) = (outline::package(text), path.file_stem().and_then(|it| it.to_str()));
    let names = outline::top_level_classes(text).into_iter().filter(|name| Some(*name) != stem).chain(stem);
    names.map(|name| if package.is_empty() { name.to_owned() } else { format!("{package}/{name}") }).collect()
}

fn package_folder(file: &SourceFile) -> PathBuf {
    outline::package(&file.text).split('/').collect()
}

impl Source {
    fn read(&self, encoding: Encoding) -> Result<SourceFile, Diagnostic> {
        let mut file = read_file(&self.path, PathBuf::new(), encoding)?;
        // A file that is named need not lie in the folder of its package.
        let folder = Some(package_folder(&file)).filter(|it| self.path.parent().is_some_and(|own| own.ends_with(it)));
        file.relative =
            self.output_folder().join(folder.unwrap_or_default()).join(self.path.file_name().unwrap_or_default());
        Ok(file)
    }

    /// The folder that its packages start in.
    pub fn root(&self, encoding: Encoding) -> Result<&Path, Diagnostic> {
        let depth = self.read(encoding)?.relative.components().count();
        Ok(self.path.ancestors().nth(depth).filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new(".")))
    }

    /// Where its packages start below the folder of `-d`.
    pub fn output_folder(&self) -> &Path {
        Path::new(self.module.as_deref().unwrap_or_default())
    }

    /// The files of its top-level classes, below the folder of `-d`.
    pub fn class_files(&self, file: &SourceFile) -> Vec<PathBuf> {
        let names = class_names(&self.path, &file.text);
        names.iter().map(|name| self.output_folder().join(format!("{name}.class"))).collect()
    }

    pub fn declares_module(&self) -> bool {
        self.path.ends_with(MODULE_INFO)
    }

    pub fn is_place_of(&self, diagnostic: &Diagnostic) -> bool {
        diagnostic.place.as_ref().is_some_and(|place| place.path == printable(&self.path.display().to_string()))
    }
}
