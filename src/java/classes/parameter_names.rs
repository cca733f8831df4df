//! The names of a method's parameters, and of the methods that it overrides or that override it.

use std::sync::{Arc, PoisonError};

use super::Classes;
use super::declaration::{CONSTRUCTOR, Declaration, Flags, MethodDeclaration, Written};
use super::units::Unit;
use crate::java::facts::ParameterNames;
use crate::java::source::SourceFile;

use crate::java::types::{ClassId, Generic, MethodId, Name, Type};

impl Classes {
    pub fn parameter_names(&self, id: MethodId) -> ParameterNames {
        let (method, own) = (self.method(id), self.names_of(id));
        let own_known = own.is_some() && !self[id.class].has(Flags::SCHEMA);
        let mut names = ParameterNames { own_known, lists: own.into_iter().collect() };
        if method.parameters.is_empty() || !is_virtual(method) {
            return names;
        }
        let ancestry = self.ancestry(id.class);
        let above = ancestry.classes[1..].iter().flat_map(|&class| self.declared_methods(class, &method.name));
        let below = self.wrapped_methods(&method.name);
        let related = above
            .filter(|&it| self.overrides(id, it))
            .chain(below.iter().copied().filter(|&it| self.overrides(it, id)));
        for list in related.filter_map(|other| self.names_of(other)) {
            if !names.lists.contains(&list) {
                names.lists.push(list);
            }
        }
        names
    }

    fn overrides(&self, method: MethodId, other: MethodId) -> bool {
        let (own, theirs) = (self.method(method), self.method(other));
        method.class != other.class
            && own.parameters.len() == theirs.parameters.len()
            && is_virtual(own)
            && is_virtual(theirs)
            && (theirs.flags.has(Flags::ACCESS) || self[method.class].package == self[other.class].package)
            && self.is_subclass(method.class, other.class)
            && self.is_subsignature(method, other, method.class)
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
