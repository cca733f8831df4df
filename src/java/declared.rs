//! The names and types that classes declare, for finding a policy's mistakes.

use super::classes::declaration::{FieldDeclaration, Flags};
use super::facts::ParameterNames;
use super::program::Program;
use super::types::{ClassId, MethodId, Type};

impl Program {
    /// Of the class and its supertypes, private ones too.
    pub fn field_names(&self, class: ClassId) -> Vec<&str> {
        let supertypes = self.classes.ancestry(class).classes.clone();
        supertypes.into_iter().flat_map(|it| &self.classes[it].declaration.fields).map(|it| &*it.name).collect()
    }

    /// Of the class and its supertypes, without constructors.
    pub fn method_names(&self, class: ClassId) -> Vec<&str> {
        let supertypes = self.classes.ancestry(class).classes.clone();
        let methods = supertypes.into_iter().flat_map(|it| &self.classes[it].declaration.methods);
        methods.filter(|it| !it.is_constructor()).map(|it| &*it.name).collect()
    }

    /// The erased type of a field of the class or of a supertype.
    pub fn type_of_field(&self, class: ClassId, name: &str) -> Option<Type> {
        let field =
            self.classes.ancestry(class).classes.iter().find_map(|&it| self.classes.declared_field(it, name))?;
        Some(self.classes.erase(self.classes.field_type(field)))
    }

    /// The constants of an enum, among any other static final fields of its own type.
    pub fn enum_constants(&self, class: ClassId) -> Vec<&str> {
        let is_constant = |field: &&FieldDeclaration| {
            field.is_static()
                && field.flags.has(Flags::FINAL)
                && self.type_of_field(class, &field.name).and_then(|ty| ty.class()) == Some(class)
        };
        self.classes[class].declaration.fields.iter().filter(is_constant).map(|it| &*it.name).collect()
    }

    /// The positions among [`Self::sources`] of the files that hold this text.
    pub fn sources_mentioning(&self, text: &str) -> impl Iterator<Item = usize> {
        self.classes.units.wrapped_files_mentioning(text)
    }

    /// The classes that those files declare outside of code.
    pub fn classes_mentioning(&self, text: &str) -> Vec<ClassId> {
        self.classes.declared_classes(self.sources_mentioning(text))
    }

    /// The methods of this name that the sources declare outside of code.
    pub fn source_methods(&self, name: &str) -> Vec<MethodId> {
        self.classes_mentioning(name).into_iter().flat_map(|it| self.classes.declared_methods(it, name)).collect()
    }

    pub fn parameter_names_of(&self, method: MethodId) -> ParameterNames {
        self.classes.parameter_names(method, None)
    }
}
