//! The names that a file gets from its package and its imports (JLS 7.5).

use std::sync::PoisonError;

use super::declaration::Flags;
use super::units::{Import, ImportKind, Unit};
use super::{Classes, Variable, lazy};
use crate::java::types::{ClassId, Name, Type};

impl Classes {
    pub(super) fn type_in_file(&self, file: usize, name: &str) -> Option<Type> {
        let unit = self.units.unit(file)?;
        if let Some(known) = unit.type_names.read().unwrap_or_else(PoisonError::into_inner).get(name) {
            return known.clone();
        }
        let package = self.units.package_of(file);
        let found = (self.named_in_file(file, unit, name))
            .or_else(|| self.imported_on_demand(unit, package, name).next())
            .or_else(|| self.imported_with_module(unit, package, name).next());
        if lazy::is_settled() {
            unit.type_names.write().unwrap_or_else(PoisonError::into_inner).insert(name.into(), found.clone());
        }
        found
    }

    /// A class of the file or of its package, or one that is imported by name.
    fn named_in_file(&self, file: usize, unit: &Unit, name: &str) -> Option<Type> {
        let package = self.units.package_of(file);
        (self.class_in_file(file, name))
            .or_else(|| self.singly_imported(unit, package, name))
            .or_else(|| self.top_level(package, name))
    }

    /// The classes that a name means with equal right, if it comes from imports on demand or of modules.
    pub(super) fn imported_namesakes(&self, file: usize, name: &str) -> Vec<Type> {
        let unit = self.units.unit(file).filter(|unit| self.named_in_file(file, unit, name).is_none());
        let Some(unit) = unit else { return Vec::new() };
        let package = self.units.package_of(file);
        let on_demand: Vec<Type> = self.imported_on_demand(unit, package, name).collect();
        if on_demand.is_empty() { self.imported_with_module(unit, package, name).collect() } else { on_demand }
    }

    /// The class with this fully qualified name.
    fn qualified(&self, path: &[Name]) -> Option<Type> {
        let top_level = |at: usize| Some((at, self.top_level(&path[..at].join("/"), &path[at])?));
        let (at, outermost) = (1..path.len()).find_map(top_level)?;
        path[at + 1..].iter().try_fold(outermost, |ty, name| match ty.class() {
            Some(class) => self.member_type(class, name),
            None => Some(ty),
        })
    }

    fn owner(&self, import: &Import) -> Option<Type> {
        import.owner.get(|| None, || self.qualified(import.source())).into_owned()
    }

    fn is_importable(&self, ty: &Type, package: &str) -> bool {
        ty.class().is_none_or(|class| self.is_open_to(self[class].declaration.flags, class, package))
    }

    fn is_open_to(&self, flags: Flags, owner: ClassId, package: &str) -> bool {
        flags.has(Flags::PUBLIC) || (!flags.has(Flags::PRIVATE) && *self[owner].package == *package)
    }

    fn static_member_type(&self, owner: &Type, package: &str, name: &str) -> Option<Type> {
        let is_static = |ty: &Type| ty.class().is_none_or(|class| self[class].has(Flags::STATIC));
        self.member_type(owner.class()?, name).filter(|ty| is_static(ty) && self.is_importable(ty, package))
    }

    fn singly_imported(&self, unit: &Unit, package: &str, name: &str) -> Option<Type> {
        let import = unit.imports(ImportKind::Single).find(|import| import.ends_with(name));
        import
            .map(|import| self.qualified(&import.path).unwrap_or_else(|| Type::missing(&import.path.join("."))))
            .or_else(|| {
                self.static_owners(unit, ImportKind::Static, name)
                    .find_map(|it| self.static_member_type(&it, package, name))
            })
    }

    fn in_package(&self, imported: &str, package: &str, name: &str) -> Option<Type> {
        self.top_level(imported, name).filter(|ty| self.is_importable(ty, package))
    }

    fn imported_on_demand<'a>(&'a self, unit: &'a Unit, package: &'a str, name: &'a str) -> impl Iterator<Item = Type> {
        let from = move |import: &Import| {
            self.in_package(&import.path.join("/"), package, name).or_else(|| {
                // Unlike a static import, this one brings in no inherited member.
                let owner = self.owner(import)?.class()?;
                let is_declared = self.declared_member_type(owner, name).is_some();
                is_declared.then(|| self.member_type(owner, name))?.filter(|ty| self.is_importable(ty, package))
            })
        };
        let owners = self.static_owners(unit, ImportKind::StaticOnDemand, name);
        (self.in_package("java/lang", package, name).into_iter())
            .chain(unit.imports(ImportKind::OnDemand).filter_map(from))
            .chain(owners.filter_map(move |owner| self.static_member_type(&owner, package, name)))
    }

    fn imported_with_module<'a>(
        &'a self,
        unit: &'a Unit,
        package: &'a str,
        name: &'a str,
    ) -> impl Iterator<Item = Type> {
        let is_compact = unit.classes.iter().any(|(class, _)| class.flags.has(Flags::IMPLICIT));
        let named = unit.imports(ImportKind::Module).map(|import| import.path.join("."));
        let modules = named.chain(is_compact.then(|| "java.base".to_owned()));
        let packages = modules.flat_map(|module| self.packages_of_module_import(&module));
        packages.filter_map(move |imported| self.in_package(&imported, package, name))
    }

    /// The types whose static members of this name the file imports in the given way.
    fn static_owners<'a>(&'a self, unit: &'a Unit, kind: ImportKind, name: &'a str) -> impl Iterator<Item = Type> + 'a {
        let imports = unit.imports(kind).filter(move |import| kind != ImportKind::Static || import.ends_with(name));
        imports.map(|import| self.owner(import).unwrap_or_else(|| Type::missing(&import.source().join("."))))
    }

    /// The types to search for a method of this name: those imported by name, then those imported on demand.
    pub fn static_imports(&self, file: usize, name: &str) -> [Vec<Type>; 2] {
        let owners =
            |kind| self.units.unit(file).into_iter().flat_map(move |unit| self.static_owners(unit, kind, name));
        [ImportKind::Static, ImportKind::StaticOnDemand].map(|kind| owners(kind).collect())
    }

    pub(super) fn imported_field<'s>(&self, file: usize, name: &str) -> Option<Variable<'s>> {
        let (unit, package) = (self.units.unit(file)?, self.units.package_of(file));
        let field_of = |owner: Type| {
            let field = self.find_field(owner.class()?, name)?;
            let flags = self.field(field).flags;
            (flags.has(Flags::STATIC) && self.is_open_to(flags, field.class, package))
                .then_some(Variable::Field(field, None))
        };
        let missing = |owner: Type| owner.is_unknown().then(|| Variable::Imported(owner.missing_name()));
        (self.static_owners(unit, ImportKind::Static, name).find_map(field_of))
            .or_else(|| self.static_owners(unit, ImportKind::Static, name).find_map(missing))
            .or_else(|| self.static_owners(unit, ImportKind::StaticOnDemand, name).find_map(field_of))
    }

    fn packages_of_module_import(&self, module: &str) -> Vec<String> {
        let (mut packages, mut modules, mut next) = (Vec::new(), vec![module.to_owned()], 0);
        while let Some(module) = modules.get(next).cloned() {
            let (exports, requires) = self
                .units
                .declared_module(&module)
                .unwrap_or_else(|| (self.path.packages_of_module_import(&module).unwrap_or_default(), Vec::new()));
            packages.extend(exports);
            modules.extend(requires.into_iter().filter(|it| !modules.contains(it)).collect::<Vec<_>>());
            next += 1;
        }
        packages
    }
}
