//! The names of a method's parameters, and of the methods that it overrides or that override it.

use std::sync::{Arc, PoisonError};

use super::declaration::{CONSTRUCTOR, Declaration, Flags, MethodDeclaration, Written};
use super::units::Unit;
use super::{Classes, outline};
use crate::java::facts::ParameterNames;
use crate::java::source::SourceFile;

use crate::java::types::{ClassId, Generic, MethodId, Name, Type};

impl Classes {
    /// `site` is the class in which a call finds the method.
    pub fn parameter_names(&self, id: MethodId, site: Option<ClassId>) -> ParameterNames {
        let (method, own) = (self.method(id), self.names_of(id));
        let own_known = own.is_some() && !self[id.class].has(Flags::SCHEMA);
        let mut names = ParameterNames { own_known, lists: own.into_iter().collect() };
        if method.parameters.is_empty() || !is_virtual(method) {
            return names;
        }
        let below = self.wrapped_methods(&method.name);
        let below = below.iter().copied().filter(|it| self.is_subclass(it.class, id.class));
        // A class can inherit a method from one supertype that implements the method of another (JLS 8.4.8.1).
        let heirs = site.into_iter().chain(self.wrapped_heirs().iter().copied());
        let heirs = heirs.filter(|&it| it != id.class && self.is_subclass(it, id.class));
        let joined = heirs.flat_map(|heir| self.inherited_twins(id, heir));
        let related =
            self.inherited_twins(id, id.class).into_iter().chain(below.filter(|&it| self.overrides(it, id, it.class)));
        for list in related.chain(joined).filter_map(|other| self.names_of(other)) {
            if !names.lists.contains(&list) {
                names.lists.push(list);
            }
        }
        names
    }

    /// The methods of the supertypes of `heir` that are one method with `id` there, the nearest first.
    fn inherited_twins(&self, id: MethodId, heir: ClassId) -> Vec<MethodId> {
        let (ancestry, name) = (self.ancestry(heir), &self.method(id).name);
        let inherited = ancestry.classes[1..].iter().flat_map(|&class| self.declared_methods(class, name));
        inherited.filter(|&it| self.overrides(id, it, heir) || self.overrides(it, id, heir)).collect()
    }

    /// Whether `method` takes the place of `other` in the class `site`, which has both as members or supermethods.
    fn overrides(&self, method: MethodId, other: MethodId, site: ClassId) -> bool {
        let (own, theirs) = (self.method(method), self.method(other));
        method.class != other.class
            && own.parameters.len() == theirs.parameters.len()
            && is_virtual(own)
            && is_virtual(theirs)
            && (theirs.flags.has(Flags::ACCESS) || self[method.class].package == self[other.class].package)
            && !self.is_subclass(other.class, method.class)
            && self.is_subsignature(method, other, site)
    }

    /// The classes in the files being wrapped, outside of code, that both extend a class and implement interfaces.
    fn wrapped_heirs(&self) -> &[ClassId] {
        if let Some(known) = self.wrapped_heirs.get() {
            return known;
        }
        let files =
            (0..self.units.wrapped).filter(|&file| outline::extends_and_implements(&self.units.files[file].text));
        let mut heirs = self.declared_classes(files);
        heirs.retain(|&it| self[it].declaration.supertypes.len() > 1 && !self[it].is_interface());
        self.wrapped_heirs.get_or_init(|| heirs)
    }

    /// The methods of this name in the files being wrapped, outside of code.
    fn wrapped_methods(&self, name: &Name) -> Arc<[MethodId]> {
        if let Some(known) = self.wrapped_methods.lock().unwrap_or_else(PoisonError::into_inner).get(name) {
            return known.clone();
        }
        let classes = self.declared_classes(self.units.wrapped_files_mentioning(name));
        let methods: Arc<[MethodId]> =
            classes.into_iter().flat_map(|class| self.declared_methods(class, name)).collect();
        self.wrapped_methods.lock().unwrap_or_else(PoisonError::into_inner).insert(name.clone(), methods.clone());
        methods
    }

    pub(super) fn names_of(&self, id: MethodId) -> Option<Vec<String>> {
        let owned = |method: &MethodDeclaration| {
            Some(method.parameter_names.as_ref()?.iter().map(|it| it.to_string()).collect())
        };
        let method = self.method(id);
        owned(method).or_else(|| {
            let source = self.jdk_declaration(id.class)?;
            let types = &self.signature(id).parameters;
            let fits = |other: &&MethodDeclaration| {
                other.name == method.name
                    && other.parameters.len() == types.len()
                    && other.parameters.iter().zip(types).all(|(written, ty)| self.is_written_as(ty, written))
            };
            let mut lists = source.methods.iter().filter(fits).map(owned);
            let first: Option<Vec<String>> = lists.next()?;
            // Types are compared by simple name, so two overloads may fit. A record's implicit member gives way.
            (source.components > 0 || lists.all(|other| other == first)).then_some(first)?
        })
    }

    fn is_written_as(&self, ty: &Type, written: &Written) -> bool {
        match (ty, written) {
            (Type::Array(element), Written::Array(inner)) => self.is_written_as(element, inner),
            (_, Written::Resolved(other)) => ty == other,
            (Type::Class(class, _), Written::Binary(name, _)) => self[*class].is_named(name),
            (_, Written::Named(segments)) => segments.last().map(|last| &last.name) == self.simple_name(ty),
            _ => false,
        }
    }

    /// The name of a class or of a type parameter.
    pub fn simple_name(&self, ty: &Type) -> Option<&Name> {
        let (parameters, index) = match *ty {
            Type::Class(class, _) => return Some(&self[class].declaration.name),
            Type::Variable(Generic::Class(class), index) => (&self[class].declaration.type_parameters, index),
            Type::Variable(Generic::Method(method), index) => (&self.method(method).type_parameters, index),
            _ => return None,
        };
        Some(&parameters[index as usize].name)
    }

    /// A class of the JDK as its `src.zip` declares it.
    fn jdk_declaration(&self, id: ClassId) -> Option<Arc<Declaration>> {
        let class = &self[id];
        if let Some(outer) = class.outer {
            let outer = self.jdk_declaration(outer)?;
            return outer.members.iter().find(|member| member.name == class.declaration.name)?.source.clone();
        }
        let read = || {
            let text = self.path.jdk_source(class.internal_name.as_ref()?)?;
            let unit = Unit::parse(&SourceFile::from_text("", &text))?;
            unit.classes.into_iter().map(|(declared, _)| declared).find(|it| it.name == class.declaration.name)
        };
        class.jdk_source.get_or_init(read).clone()
    }
}

fn is_virtual(method: &MethodDeclaration) -> bool {
    !method.flags.has(Flags::STATIC | Flags::PRIVATE) && *method.name != *CONSTRUCTOR
}
