//! The sources and class files of one compilation.

use super::analysis::Analysis;
use super::classes::declaration::Flags;
use super::classes::{Classes, Describer, Units};
use super::classpath::ClassPath;
use super::facts::{Callee, ClassFacts, ParameterNames};
use super::source::SourceFile;
use super::syntax::{Node, Tree};
use super::types::ClassId;
use crate::diagnostic::Diagnostic;

/// Reads a file only when something needs it. Threads may share it, and need [`super::syntax::STACK_BYTES`] of stack.
pub struct Program {
    pub(super) classes: Classes,
    language_level: u32,
}

impl Program {
    pub fn new(sources: Vec<SourceFile>, sourcepath: Vec<SourceFile>, classes: ClassPath) -> Self {
        Self { language_level: classes.release(), classes: Classes::new(Units::new(sources, sourcepath), classes) }
    }

    /// As with javac's `-source`, which keeps the API of the class path's release.
    pub fn with_language_level(self, level: Option<u32>) -> Self {
        Self { language_level: level.unwrap_or(self.language_level), ..self }
    }

    /// The newest Java whose syntax the sources may use.
    pub fn language_level(&self) -> u32 {
        self.language_level
    }

    /// The files being wrapped.
    pub fn sources(&self) -> &[SourceFile] {
        &self.classes.units.files[..self.classes.units.wrapped]
    }

    pub fn class_path(&self) -> &ClassPath {
        &self.classes.path
    }

    /// The class files that could not be read so far. Their classes count as missing.
    pub fn take_errors(&self) -> Vec<Diagnostic> {
        self.classes.take_errors()
    }

    pub fn tree(&self, file: usize) -> Result<Tree, Diagnostic> {
        self.classes.units.tree(file)
    }

    /// Attributes the members that contain a wanted node.
    pub fn analyse<'a>(&'a self, file: usize, tree: &'a Tree, wanted: &[Node<'a>]) -> Analysis<'a> {
        Analysis::new(&self.classes, file, tree, wanted)
    }

    /// For describing the code of this package in a schema.
    pub fn describer(&self, package: &str) -> Describer<'_> {
        Describer::new(&self.classes, package)
    }

    pub fn class_named(&self, binary_name: &str) -> Option<ClassId> {
        let is_plain = |part: &str| !part.is_empty() && !part.contains(['/', '\\', '\0']);
        binary_name.split('.').all(is_plain).then(|| self.classes.named(&binary_name.replace('.', "/")).class())?
    }

    pub fn class(&self, id: ClassId) -> ClassFacts {
        let (class, ancestry) = (&self.classes[id], self.classes.ancestry(id));
        ClassFacts {
            binary_name: class.internal_name.as_ref().map(|name| name.replace('/', ".")),
            simple_name: class.declaration.name.to_string(),
            package: class.package.replace('/', "."),
            is_interface: class.is_interface(),
            is_enum: class.has(Flags::ENUM),
            is_final: class.has(Flags::FINAL),
            in_sources: self.is_wrapped(id),
            supertypes: ancestry.classes.clone(),
            supertypes_complete: ancestry.gap.is_none(),
        }
    }

    /// The file among [`Self::sources`] that declares a class that is not local, and the index of its node.
    pub fn declaration(&self, id: ClassId) -> Option<(usize, usize)> {
        let class = &self.classes[id];
        Some((class.scope.file().filter(|_| self.is_wrapped(id))?, self.classes.declaration_node(id)?))
    }

    /// Whether it comes from the sources or the source path.
    pub fn is_from_source(&self, id: ClassId) -> bool {
        self.classes[id].scope.file().is_some()
    }

    fn is_wrapped(&self, id: ClassId) -> bool {
        self.classes[id].scope.file().is_some_and(|file| file < self.classes.units.wrapped)
    }

    /// Whether the class or a supertype declares such a field, even a private one. None if that cannot be told.
    pub fn has_field(&self, id: ClassId, name: &str) -> Option<bool> {
        let ancestry = self.classes.ancestry(id);
        let is_found = ancestry.classes.iter().any(|&class| self.classes.declared_field(class, name).is_some());
        let may_hide = |&class: &ClassId| {
            let class = &self.classes[class];
            class.has(Flags::LOMBOK) || (class.has(Flags::STUB) && !class.is_object && !class.is_interface())
        };
        (is_found || (ancestry.gap.is_none() && !ancestry.classes.iter().any(may_hide))).then_some(is_found)
    }

    /// The binary names of all classes, sorted. This parses every source.
    pub fn class_names(&self) -> Vec<String> {
        self.classes.binary_names()
    }

    pub fn parameter_names(&self, callee: &Callee) -> ParameterNames {
        let mut names = self.classes.parameter_names(callee.id, callee.site.class());
        names.lists.extend(callee.twins.iter().flat_map(|&twin| self.classes.parameter_names(twin, None).lists));
        names
    }
}
