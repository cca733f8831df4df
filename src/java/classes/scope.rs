//! What simple names mean at a place in a source (JLS 6.4, 6.5).

use std::sync::Arc;

use super::declaration::{Flags, TypeParameter};
use super::{Classes, FieldId};
use crate::java::constants::Value;
use crate::java::types::{ClassId, Generic, MethodId, Name, Type};

/// A list of frames, innermost first, that shares its tail with the scopes around it.
#[derive(Clone, Default)]
pub struct Scope(Option<Arc<Link>>);

struct Link {
    frame: Frame,
    around: Scope,
    file: Option<usize>,
    class: Option<ClassId>,
}

pub enum Frame {
    File,
    /// The `extends` and `implements` clauses and the bounds of a class, which see only its type parameters.
    Header(ClassId),
    Body(ClassId),
    Method(MethodId),
    LocalClass(ClassId),
    Local(Local),
}

#[derive(Clone)]
pub struct Local {
    pub name: Name,
    pub ty: Type,
    pub value: Option<Value>,
}

pub enum Variable<'s> {
    Local(&'s Local),
    /// With the enclosing class in which it was found, unless it is imported.
    Field(FieldId, Option<ClassId>),
    /// There is such a variable, but it may be a field of a type that is missing.
    Unknown(Option<Name>),
    /// A static import from a missing type has this name, so it may be a field, a class or a method.
    Imported(Option<Name>),
}

impl Scope {
    pub fn of_file(file: usize) -> Self {
        Self(Some(Arc::new(Link { frame: Frame::File, around: Self::default(), file: Some(file), class: None })))
    }

    pub fn with(&self, frame: Frame) -> Self {
        let class = if let Frame::Header(class) | Frame::Body(class) = frame { Some(class) } else { self.class() };
        Self(Some(Arc::new(Link { frame, around: self.clone(), file: self.file(), class })))
    }

    pub fn with_locals<'l>(&self, locals: impl IntoIterator<Item = &'l Local>) -> Self {
        locals.into_iter().fold(self.clone(), |scope, local| scope.with(Frame::Local(local.clone())))
    }

    /// None in a class file.
    pub fn file(&self) -> Option<usize> {
        self.0.as_ref()?.file
    }

    /// The innermost class.
    pub fn class(&self) -> Option<ClassId> {
        self.0.as_ref()?.class
    }

    fn frames(&self) -> impl Iterator<Item = &Frame> {
        std::iter::successors(self.0.as_deref(), |link| link.around.0.as_deref()).map(|link| &link.frame)
    }

    /// The classes in whose bodies this is, innermost first.
    pub fn classes(&self) -> impl Iterator<Item = ClassId> {
        self.frames().filter_map(|frame| if let Frame::Body(class) = frame { Some(*class) } else { None })
    }
}

/// Unlinks in a loop, as a method may have more locals than the stack has room for frames.
impl Drop for Link {
    fn drop(&mut self) {
        let mut next = self.around.0.take();
        while let Some(mut link) = next.and_then(Arc::into_inner) {
            next = link.around.0.take();
        }
    }
}

fn type_variable(parameters: &[TypeParameter], owner: Generic, name: &str) -> Option<Type> {
    parameters.iter().position(|parameter| *parameter.name == *name).map(|index| Type::Variable(owner, index as u32))
}

impl Classes {
    pub fn header_scope(&self, class: ClassId) -> Scope {
        self[class].scope.with(Frame::Header(class))
    }

    pub fn body_scope(&self, class: ClassId) -> Scope {
        self[class].scope.with(Frame::Body(class))
    }

    pub fn package_at(&self, scope: &Scope) -> &str {
        scope.file().map_or("", |file| self.units.package_of(file))
    }

    /// A type variable or a raw class. A missing supertype is taken to have no member type that hides one found here.
    pub fn find_type(&self, scope: &Scope, name: &str) -> Option<Type> {
        let in_source = scope.file().is_some();
        let in_header = |id: ClassId| {
            let class = &self[id];
            let is_itself = class.outer.is_none() && class.internal_name.is_none() && *class.declaration.name == *name;
            let variable = type_variable(&class.declaration.type_parameters, Generic::Class(id), name);
            (variable, is_itself.then(|| Type::raw(id)))
        };
        scope.frames().find_map(|frame| match *frame {
            Frame::Local(_) => None,
            Frame::Method(method) => type_variable(&self.method(method).type_parameters, Generic::Method(method), name),
            Frame::LocalClass(class) => (*self[class].declaration.name == *name).then(|| Type::raw(class)),
            Frame::Body(class) if in_source => {
                let (variable, itself) = in_header(class);
                let declared = self.declared_member_type(class, name).map(|index| self.member(class, index));
                declared.or(variable).or_else(|| self.member_type(class, name)).or(itself)
            }
            Frame::Header(class) | Frame::Body(class) => {
                let (variable, itself) = in_header(class);
                variable.or(itself)
            }
            Frame::File => self.type_in_file(scope.file()?, name),
        })
    }

    /// Whether javac could find another class beside this one by its simple name, and call that name ambiguous.
    pub fn has_namesake(&self, scope: &Scope, id: ClassId) -> bool {
        let name = &self[id].declaration.name;
        let is_other = |ty: Type| ty.class() != Some(id);
        let declares_other = |&owner: &ClassId| {
            self.declared_member_type(owner, name).is_some_and(|index| is_other(self.member(owner, index)))
        };
        let is_ambiguous = scope.frames().find_map(|frame| match *frame {
            Frame::LocalClass(class) if class == id => Some(false),
            Frame::Body(class) if self[id].outer == Some(class) => Some(false),
            Frame::Body(class) => {
                self.member_type(class, name).map(|_| self.ancestry(class).classes.iter().any(declares_other))
            }
            Frame::File => Some(self.imported_namesakes(scope.file()?, name).into_iter().any(is_other)),
            _ => None,
        });
        is_ambiguous == Some(true)
    }

    pub(super) fn declared_member_type(&self, class: ClassId, name: &str) -> Option<usize> {
        let members = &self[class].declaration.members;
        self[class]
            .member_indices
            .get_or_init(|| members.iter().map(|it| it.name.clone()).zip(0..).collect())
            .get(name)
            .copied()
    }

    /// A member class, declared or inherited.
    pub fn member_type(&self, class: ClassId, name: &str) -> Option<Type> {
        let declared = |owner| {
            let index = self.declared_member_type(owner, name)?;
            Some(((owner, index), self[owner].declaration.members[index].flags))
        };
        self.find_member(class, declared).map(|(owner, index)| self.member(owner, index))
    }

    /// The first field or member class that `class` declares or inherits. One that is not inherited still hides.
    pub(super) fn find_member<T>(&self, class: ClassId, declared: impl Fn(ClassId) -> Option<(T, Flags)>) -> Option<T> {
        if let Some((own, _)) = declared(class) {
            return Some(own);
        }
        let mut hider = None;
        self.ancestry(class).classes[1..].iter().find_map(|&owner| {
            let (member, flags) = declared(owner)?;
            if hider.is_some_and(|hider| self.is_subclass(hider, owner) && !self[owner].is_interface()) {
                return None;
            }
            hider = Some(owner);
            self.is_inherited(flags, owner, class).then_some(member)
        })
    }

    pub fn find_variable<'s>(&self, scope: &'s Scope, name: &str) -> Option<Variable<'s>> {
        let mut gap = None;
        let found = scope.frames().find_map(|frame| match frame {
            Frame::Local(local) => (*local.name == *name).then_some(Variable::Local(local)),
            Frame::Body(class) => {
                let field = self.find_field(*class, name);
                if field.is_none() && gap.is_none() {
                    gap = self.ancestry(*class).gap.clone();
                }
                field.map(|field| Variable::Field(field, Some(*class)))
            }
            Frame::File => self.imported_field(scope.file()?, name),
            _ => None,
        })?;
        Some(gap.filter(|_| !matches!(found, Variable::Imported(_))).map_or(found, Variable::Unknown))
    }
}
