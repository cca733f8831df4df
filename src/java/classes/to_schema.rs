//! Describes classes and methods in the terms of a schema.

use hashbrown::HashMap;

use super::declaration::{CONSTRUCTOR, Flags, TypeParameter};
use super::{Classes, FieldId};
use crate::java::types::{ClassId, Generic, MethodId, Type, Wildcard};
use crate::schema::{self, ClassKind, MODIFIERS, Modifiers, OBJECT};

pub struct Describer<'p> {
    classes: &'p Classes,
    /// Where a missing class with a simple name is taken to be.
    package: String,
    /// The classes that have no binary name before javac gives them one.
    pub local_names: HashMap<ClassId, String>,
}

impl<'p> Describer<'p> {
    pub(in crate::java) fn new(classes: &'p Classes, package: &str) -> Self {
        Self { classes, package: package.to_owned(), local_names: HashMap::new() }
    }

    pub fn class_name(&self, id: ClassId) -> String {
        let binary_name = self.classes[id].internal_name.as_ref().map(|it| it.replace('/', "."));
        binary_name.or_else(|| self.local_names.get(&id).cloned()).unwrap_or_else(|| OBJECT.to_owned())
    }

    pub fn missing_class_name(&self, written: &str) -> String {
        let is_qualified = written.contains('.') && !written.starts_with(char::is_uppercase);
        if is_qualified || self.package.is_empty() { written.to_owned() } else { format!("{}.{written}", self.package) }
    }

    /// Its methods come in the order of the source or the class file, then the implicit ones.
    pub fn class(&self, id: ClassId) -> schema::Class {
        let (classes, class) = (self.classes, &self.classes[id]);
        let declaration = &class.declaration;
        let is_enum = class.has(Flags::ENUM) && declaration.supertypes.iter().any(|it| it.is_class("java/lang/Enum"));
        let (kind, shown) = match is_enum {
            true => (ClassKind::Enum, Flags::ACCESS),
            false if class.is_interface() => (ClassKind::Interface, Flags::ACCESS),
            false => (ClassKind::Class, Flags::ACCESS | Flags::ABSTRACT | Flags::FINAL),
        };
        let supertypes = classes.resolve_all(&declaration.supertypes, &classes.header_scope(id));
        let mut supertypes = supertypes.iter().map(|it| self.ty(it));
        let field = |index: usize| {
            let id = FieldId { class: id, index: index as u32 };
            let (field, ty) = (classes.field(id), self.ty(classes.field_type(id)));
            schema::Field { name: field.name.to_string(), ty, modifiers: modifiers(field.flags, false) }
        };
        let is_nested_class = kind == ClassKind::Class && class.outer.is_some();
        schema::Class {
            name: self.class_name(id),
            kind: Some(kind),
            modifiers: modifiers(declaration.flags.only(shown | Flags::STATIC.when(is_nested_class)), false),
            type_parameters: self.type_parameters(&declaration.type_parameters, Generic::Class(id)),
            superclass: supertypes.next().filter(|it| kind == ClassKind::Class && it.name != OBJECT),
            interfaces: supertypes.filter(|it| it.name != OBJECT).collect(),
            fields: (0..declaration.fields.len()).map(field).collect(),
            methods: (0..declaration.methods.len() as u32)
                .map(|index| self.method(MethodId { class: id, index }))
                .collect(),
            at: None,
        }
    }

    fn method(&self, id: MethodId) -> schema::Method {
        let (method, signature) = (self.classes.method(id), self.classes.signature(id));
        let is_default = self.classes[id.class].is_interface()
            && !method.flags.has(Flags::ABSTRACT | Flags::STATIC | Flags::PRIVATE);
        schema::Method {
            name: match method.is_constructor() {
                true => schema::simple_name(&self.class_name(id.class)).to_owned(),
                false => method.name.to_string(),
            },
            modifiers: modifiers(method.flags, is_default),
            type_parameters: self.type_parameters(&method.type_parameters, Generic::Method(id)),
            parameters: self.parameters(id, Type::clone),
            result: (!method.is_constructor()).then(|| self.ty(&signature.result)),
            throws: signature.throws.iter().map(|it| self.ty(it)).collect(),
        }
    }

    pub fn erased_parameters(&self, id: MethodId) -> Vec<schema::Parameter> {
        self.parameters(id, |ty| self.classes.erase(ty))
    }

    fn parameters(&self, id: MethodId, adjust: impl Fn(&Type) -> Type) -> Vec<schema::Parameter> {
        let types = &self.classes.signature(id).parameters;
        let names = if types.is_empty() { None } else { self.classes.names_of(id) }.unwrap_or_default();
        let describe = |(index, ty): (usize, &Type)| {
            let ty = self.ty(&adjust(ty));
            let is_varargs = index + 1 == types.len() && self.classes.method(id).is_varargs() && ty.dimensions > 0;
            schema::Parameter { is_varargs, ..schema::Parameter::new(index, names.get(index).map(String::as_str), ty) }
        };
        types.iter().enumerate().map(describe).collect()
    }

    /// The method that compiled code means by a name and by erased types, and the class that declares it.
    pub fn compiled_callee(&self, class: ClassId, name: &str, types: &[schema::Type]) -> Option<(ClassId, MethodId)> {
        let fits = |id: &MethodId| {
            let declared = self.classes.signature(*id).parameters.iter().map(|it| self.ty(&self.classes.erase(it)));
            let declared: Vec<schema::Type> = declared.collect();
            // The constructors of inner classes and enums take hidden parameters first.
            let owner = &self.classes[class];
            let hidden = match name {
                CONSTRUCTOR if owner.has(Flags::ENUM) => 2,
                CONSTRUCTOR => usize::from(owner.outer.is_some() && !owner.has(Flags::STATIC)),
                _ => 0,
            };
            declared == types || types.get(hidden..) == Some(&declared)
        };
        let ancestry = self.classes.ancestry(class);
        let owners = ancestry.classes.iter().take(if name == CONSTRUCTOR { 1 } else { usize::MAX });
        owners.flat_map(|&owner| self.classes.declared_methods(owner, name)).find(fits).map(|id| (id.class, id))
    }

    fn type_parameters(&self, declared: &[TypeParameter], owner: Generic) -> Vec<schema::TypeParameter> {
        let describe = |(parameter, bound): (&TypeParameter, &Type)| schema::TypeParameter {
            name: parameter.name.to_string(),
            bounds: bound.components().iter().filter(|it| !self.classes.is_object(it)).map(|it| self.ty(it)).collect(),
        };
        declared.iter().zip(self.classes.bounds(owner)).map(describe).collect()
    }

    fn ty(&self, ty: &Type) -> schema::Type {
        let applied = |name: &str, arguments: &[Type]| schema::Type {
            arguments: arguments.iter().map(|it| self.ty(it)).collect(),
            ..schema::Type::named(name)
        };
        match ty {
            Type::Void => schema::Type::named("void"),
            Type::Primitive(primitive) => schema::Type::named(primitive.keyword()),
            Type::Class(class, _) => applied(&self.class_name(*class), ty.arguments()),
            Type::Array(element) => {
                let element = self.ty(element);
                schema::Type { dimensions: element.dimensions + 1, ..element }
            }
            Type::Variable(..) => schema::Type::named(self.classes.simple_name(ty).map_or(OBJECT, |it| it)),
            Type::Wildcard(Wildcard::Any) => schema::Type::named("?"),
            Type::Wildcard(Wildcard::Extends(bound)) => applied("? extends", std::slice::from_ref(bound)),
            Type::Wildcard(Wildcard::Super(bound)) => applied("? super", std::slice::from_ref(bound)),
            Type::Unknown(Some(name)) => schema::Type::named(self.missing_class_name(name)),
            _ => schema::Type::named(OBJECT),
        }
    }
}

fn modifiers(flags: Flags, is_default: bool) -> Modifiers {
    let is_set = |word: &str| Flags::KEYWORDS.iter().any(|(keyword, flag)| *keyword == word && flags.has(*flag));
    MODIFIERS.into_iter().filter(|&word| is_set(word) || (word == "default" && is_default)).collect()
}
