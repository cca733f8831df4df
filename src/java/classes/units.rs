//! The source files: which classes each has, and its imports and declarations once they are needed.

use std::sync::{Arc, OnceLock, RwLock};

use hashbrown::HashMap;
use rayon::prelude::*;

use super::declaration::{Declaration, Flags};
use super::from_source::{Reader, is_class_declaration, is_compact_file};
use super::lazy::Lazy;
use super::outline;
use crate::diagnostic::Diagnostic;
use crate::java::source::SourceFile;
use crate::java::syntax::{Field, Kind, Node, Tree};
use crate::java::types::{ClassId, Name, Type};

pub struct Units {
    /// The files being wrapped, then those of the source path.
    pub files: Vec<SourceFile>,
    pub wrapped: usize,
    /// How many of the files being wrapped declare a module.
    pub modules: usize,
    states: Vec<State>,
    packages: HashMap<Name, Package>,
}

struct State {
    package: Name,
    unit: OnceLock<Option<Unit>>,
}

#[derive(Default)]
struct Package {
    files: Vec<usize>,
    /// The file of each top-level class, or None if there are several.
    classes: OnceLock<HashMap<Name, Option<usize>>>,
}

pub struct Unit {
    pub imports: Vec<Import>,
    pub uses_lombok: bool,
    pub classes: Vec<(Arc<Declaration>, OnceLock<ClassId>)>,
    /// What simple type names have been found to mean at the top level.
    pub type_names: RwLock<HashMap<Name, Option<Type>>>,
}

pub struct Import {
    pub kind: ImportKind,
    /// Without the asterisk.
    pub path: Vec<Name>,
    /// The class whose members are imported.
    pub(super) owner: Lazy<Option<Type>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ImportKind {
    Single,
    OnDemand,
    Static,
    StaticOnDemand,
    Module,
}

impl Units {
    pub fn new(mut files: Vec<SourceFile>, sourcepath: Vec<SourceFile>) -> Self {
        let wrapped = files.len();
        let modules = files.iter().filter(|file| stem(file) == "module-info").count();
        files.extend(sourcepath);
        let state = |file: &SourceFile| State { package: outline::package(&file.text).into(), unit: OnceLock::new() };
        let states: Vec<State> = files.par_iter().map(state).collect();
        let mut packages = HashMap::<Name, Package>::new();
        for (file, state) in states.iter().enumerate() {
            packages.entry(state.package.clone()).or_default().files.push(file);
        }
        Self { files, wrapped, modules, states, packages }
    }

    pub fn package_of(&self, file: usize) -> &Name {
        &self.states[file].package
    }

    /// The packages that a module of the sources exports to all, and the modules that it requires transitively.
    pub fn declared_module(&self, name: &str) -> Option<(Vec<String>, Vec<String>)> {
        let dotted = |node: Node| {
            let names = node.descendants().filter(|part| part.kind() == Kind::Identifier);
            names.map(Node::text).collect::<Vec<_>>().join(".")
        };
        self.files.iter().filter(|file| stem(file) == "module-info").find_map(|file| {
            let tree = Tree::parse(file).ok()?;
            let module = tree.root().child_of_kind(Kind::ModuleDeclaration)?;
            module.field(Field::Name).filter(|&declared| dotted(declared) == name)?;
            let directives = module.field(Field::Body)?.children();
            let exports = directives.clone().filter(|it| it.token("exports").is_some() && it.token("to").is_none());
            let requires = directives.filter(|it| it.fields(Field::Modifiers).any(|word| word.text() == "transitive"));
            Some((exports.map(|it| dotted(it).replace('.', "/")).collect(), requires.map(dotted).collect()))
        })
    }

    /// The file that declares a top-level class: `Some(None)` if several do. The source path gives way.
    pub fn file_of(&self, package: &str, name: &str) -> Option<Option<usize>> {
        let package = self.packages.get(package)?;
        let index = || {
            let mut classes = HashMap::<Name, Option<usize>>::new();
            for &file in &package.files {
                for name in outline::top_level_classes(&self.files[file].text) {
                    let known = classes.entry(name.into()).or_insert(Some(file));
                    if *known != Some(file) && file < self.wrapped {
                        *known = None;
                    }
                }
            }
            classes
        };
        package.classes.get_or_init(index).get(name).copied()
    }

    pub fn wrapped_files_mentioning(&self, name: &str) -> impl Iterator<Item = usize> {
        let finder = memchr::memmem::Finder::new(name).into_owned();
        (0..self.wrapped).filter(move |&file| finder.find(self.files[file].text.as_bytes()).is_some())
    }

    /// None if the file's declarations do not parse.
    pub fn unit(&self, file: usize) -> Option<&Unit> {
        self.states[file].unit.get_or_init(|| Unit::parse(&self.files[file])).as_ref()
    }

    pub fn tree(&self, file: usize) -> Result<Tree, Diagnostic> {
        let source = &self.files[file];
        let tree = Tree::parse(source)?;
        self.states[file].unit.get_or_init(|| Some(Unit::read(source, &source.text, tree.root())));
        Ok(tree)
    }
}

fn stem(file: &SourceFile) -> &str {
    file.path.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default()
}

impl Unit {
    /// Gives the same declarations as the tree of the whole file would.
    pub fn parse(source: &SourceFile) -> Option<Self> {
        let read = |parsed: &SourceFile| Some(Self::read(source, &parsed.text, Tree::parse(parsed).ok()?.root()));
        read(&SourceFile::from_text("", &outline::without_code(&source.text))).or_else(|| read(source))
    }

    /// `root` is the tree of `text`, which may be the source without its code.
    fn read(source: &SourceFile, text: &str, root: Node) -> Self {
        let imports = root.children().filter(|node| node.kind() == Kind::ImportDeclaration).map(Import::read).collect();
        let uses_lombok = memchr::memmem::find_iter(source.text.as_bytes(), "lombok.")
            .any(|at| ["import ", "@"].iter().any(|it| source.text[..at].ends_with(it)));
        let reader = Reader { text, uses_lombok };
        let read = |node| {
            let class = reader.class(node, Flags::NONE);
            Declaration { flags: class.flags | Flags::AUXILIARY.when(*class.name != *stem(source)), ..class }
        };
        let classes = match is_compact_file(root) {
            true => vec![reader.compact_class(root, stem(source).into())],
            false => root.children().filter(|&node| is_class_declaration(node)).map(read).collect(),
        };
        let classes = classes.into_iter().map(|class| (Arc::new(class), OnceLock::new())).collect();
        Self { imports, uses_lombok, classes, type_names: RwLock::default() }
    }

    pub fn imports(&self, kind: ImportKind) -> impl Iterator<Item = &Import> {
        self.imports.iter().filter(move |import| import.kind == kind)
    }
}

impl Import {
    pub fn ends_with(&self, name: &str) -> bool {
        self.path.last().is_some_and(|last| **last == *name)
    }

    /// The package or the class that the import takes members from.
    pub fn source(&self) -> &[Name] {
        &self.path[..self.path.len().saturating_sub(usize::from(self.kind == ImportKind::Static))]
    }

    fn read(node: Node) -> Self {
        let kind = match (node.token("static").is_some(), node.child_of_kind(Kind::Asterisk).is_some()) {
            _ if node.token("module").is_some() => ImportKind::Module,
            (false, false) => ImportKind::Single,
            (false, true) => ImportKind::OnDemand,
            (true, false) => ImportKind::Static,
            (true, true) => ImportKind::StaticOnDemand,
        };
        let names = node.descendants().filter(|part| part.kind() == Kind::Identifier);
        Self { kind, path: names.map(|name| name.text().into()).collect(), owner: Lazy::default() }
    }
}
