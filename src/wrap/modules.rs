//! Divides the sources into modules, each of which gets its own copy of the policies.

use std::path::{Path, PathBuf};

use lasco_policy::Policy;

use crate::diagnostic::Diagnostic;
use crate::java::Program;
use crate::rewrite::policies::{PoliciesClass, policies_class, require_runtime};

pub struct Module {
    /// The folder that its packages start in, below the output's `src`.
    pub root: PathBuf,
    pub policies: PoliciesClass,
    /// The index of its `module-info.java`, and that file with the runtime required.
    pub declaration: Option<(usize, Vec<u8>)>,
}

pub struct Modules {
    /// The sources outside any named module come last.
    pub all: Vec<Module>,
}

impl Modules {
    pub fn find(program: &Program, policies: &[&Policy], allows_control: bool) -> Result<Self, Diagnostic> {
        let mut all = Vec::new();
        for (file, source) in
            program.sources().iter().enumerate().filter(|it| it.1.relative.ends_with("module-info.java"))
        {
            if let Some((name, bytes)) = require_runtime(source, &program.tree(file)?) {
                let root = source.relative.parent().unwrap_or(Path::new("")).to_owned();
                let policies = policies_class(policies, allows_control, &name, true);
                all.push(Module { root, policies, declaration: Some((file, bytes)) });
            }
        }
        all.sort_by_key(|module| std::cmp::Reverse(module.root.components().count()));
        let package = match program.sources().is_empty() {
            true => String::new(),
            false => program.tree(0).map(|tree| tree.root().package_name()).unwrap_or_default(),
        };
        // javac may not be able to write a folder with other letters in its name.
        let package = if package.is_ascii() { package } else { String::new() };
        let policies = policies_class(policies, allows_control, &package, false);
        all.push(Module { root: PathBuf::new(), policies, declaration: None });
        Ok(Self { all })
    }

    /// The index of the module that a source belongs to.
    pub fn of(&self, relative: &Path) -> usize {
        self.all.iter().position(|module| relative.starts_with(&module.root)).unwrap_or(self.all.len() - 1)
    }
}

impl Module {
    pub fn policies_path(&self) -> PathBuf {
        self.root.join(self.policies.qualified_name.split('.').collect::<PathBuf>()).with_extension("java")
    }
}
