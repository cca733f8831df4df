//! What a module offers to the code that reads it.

use std::io;

use cafebabe::attributes::{AttributeData, ModuleRequiresFlags};

#[derive(Debug, PartialEq, Eq)]
pub struct Module {
    pub name: String,
    pub exports: Vec<Export>,
    pub requires_transitive: Vec<String>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Export {
    pub package: String,
    /// The modules that may use the package. Empty means all.
    pub to: Vec<String>,
}

impl Module {
    /// Reads a `module-info.class`.
    pub(super) fn parse(bytes: &[u8]) -> io::Result<Module> {
        let mut spare = Vec::new();
        let class = crate::java::class_file::parse(bytes, &mut spare);
        let class = class.map_err(|cause| io::Error::other(cause.to_string()))?;
        let module = class.attributes.iter().find_map(|attribute| match &attribute.data {
            AttributeData::Module(module) => Some(module),
            _ => None,
        });
        let module = module.ok_or_else(|| io::Error::other("it declares no module"))?;
        let exports = module.exports.iter().map(|export| Export {
            package: export.package_name.to_string(),
            to: export.exports_to.iter().map(ToString::to_string).collect(),
        });
        let transitive = module.requires.iter().filter(|other| other.flags.contains(ModuleRequiresFlags::TRANSITIVE));
        Ok(Module {
            name: module.name.to_string(),
            exports: exports.collect(),
            requires_transitive: transitive.map(|other| other.name.to_string()).collect(),
        })
    }

    pub(super) fn packages_exported_to_all(&self) -> impl Iterator<Item = &str> {
        self.exports.iter().filter(|export| export.to.is_empty()).map(|export| export.package.as_str())
    }
}

/// The name that `java.lang.module.ModuleFinder` gives a jar with no descriptor and no name in its manifest.
pub(super) fn automatic_name(file_stem: &str) -> String {
    let starts_version = |rest: &str| {
        let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        after.len() < rest.len() && (after.is_empty() || after.starts_with('.'))
    };
    let version = file_stem.match_indices('-').map(|(at, _)| at).find(|at| starts_version(&file_stem[at + 1..]));
    let words = file_stem[..version.unwrap_or(file_stem.len())].split(|c: char| !c.is_ascii_alphanumeric());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(".")
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_jar_is_named_without_its_version() {
        let names = ["foo-bar", "foo-bar-1.2.3-SNAPSHOT", "log4j-2", "a-3d_-x"].map(super::automatic_name);
        assert_eq!(names, ["foo.bar", "foo.bar", "log4j", "a.3d.x"]);
    }
}
