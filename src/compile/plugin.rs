//! A run of javac that a build tool's plugin describes to `wrap` or `check`, and then has the tool make.

use std::path::{Path, PathBuf};

use hashbrown::HashSet;

use super::invocation::{CLASS_OUTPUT, Invocation, PATCH_MODULE, SOURCE_PATH};
use super::search::{identity, named_path};
use super::{index, libraries, reach};
use crate::diagnostic::Diagnostic;
use crate::java::source::SourceFile;
use crate::launch::argument_file;
use crate::output::OutputFile;
use crate::plan::Trust;
use crate::policies::Selection;
use crate::wrap::{Inputs, Job, Wrapped, read_selected_sources, read_sources};

pub struct PluginCompilation {
    invocation: Invocation,
    /// The real paths of the files that javac is given.
    named: HashSet<PathBuf>,
    /// The sources that javac neither is given nor needs.
    left_out: Vec<SourceFile>,
}

impl PluginCompilation {
    /// `arguments` is an argument file of javac's, whose relative paths start at `folder`.
    pub fn read(arguments: &Path, folder: &Path) -> Result<Self, Diagnostic> {
        // The user's own arguments in it may name further files.
        let words = argument_file::expand([format!("@{}", arguments.display())])?;
        let rebased = words.into_iter().map(|word| match word.strip_prefix('@').filter(|it| !it.starts_with('@')) {
            Some(file) => format!("@{}", folder.join(file).display()),
            None => word,
        });
        let invocation = Invocation::parse(argument_file::expand(rebased)?).started_in(folder)?;
        let named = invocation.files.iter().map(|file| identity(file)).collect();
        Ok(Self { invocation, named, left_out: Vec::new() })
    }

    /// Reads the sources below `roots` that javac is given, and those that it will find for them.
    pub fn job(
        &mut self,
        roots: &[PathBuf],
        sourcepath: &[PathBuf],
        policies: &Selection,
        trusts: &[Trust],
    ) -> Result<Job, Vec<Diagnostic>> {
        let Self { invocation, named, .. } = &*self;
        let (release, encoding) = (invocation.release(), invocation.encoding()?);
        let language_level = invocation.language_level().filter(|_| release.is_none());
        let patches = invocation.values(PATCH_MODULE).filter_map(named_path).flat_map(|(_, path)| path);
        let searched = invocation.path(SOURCE_PATH).into_iter().chain(patches).filter(|entry| entry.is_dir());
        let all_roots = Vec::from_iter(roots.iter().cloned().chain(searched));
        let has_modules = release.or(language_level).is_none_or(|level| level > 8);
        let mut unread = named.clone();
        let (sources, left_out) = read_selected_sources(&all_roots, encoding, |files| {
            let is_named = Vec::from_iter(files.iter().map(|file| unread.remove(&identity(&file.path))));
            reach::compiled(files, is_named, has_modules)
        });
        if let Some(file) = unread.iter().min().filter(|_| sources.errors.is_empty()) {
            let error = Diagnostic::error(format!("javac is given {}, which is in no source folder", file.display()));
            return Err(error.remedy("add its folder to the source folders, so that it can be wrapped").into());
        }
        let classpath = &libraries::all(invocation, false);
        let inputs =
            Inputs { sources: roots, policies, trusts, classpath, sourcepath, release, language_level, encoding };
        self.left_out = left_out;
        Job::new(&inputs, sources, read_sources(sourcepath, encoding))
    }

    /// Whether other runs of a compiler may write to the same folder. Their classes may have checks, if ours have none.
    pub fn shares_output(&self) -> bool {
        let output = self.invocation.folder(CLASS_OUTPUT);
        !self.left_out.is_empty()
            || self.invocation.class_path().iter().any(|entry| output.is_some_and(|it| it.starts_with(entry)))
    }

    pub fn index<'a>(&self, wrapped: &Wrapped) -> OutputFile<'a> {
        let classes = self.invocation.folder(CLASS_OUTPUT).unwrap_or(Path::new("."));
        index::file(classes, wrapped, |source| self.named.contains(&identity(&source.path)), &self.left_out)
    }
}
