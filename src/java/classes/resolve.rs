//! Turns written types into types.

use std::sync::Arc;

use super::declaration::{Flags, Segment, Written};
use super::{Classes, Scope, qualify};
use crate::java::types::{ClassId, Type, Wildcard};

impl Classes {
    pub fn resolve(&self, written: &Written, scope: &Scope) -> Type {
        match written {
            Written::Resolved(ty) => ty.clone(),
            Written::This => scope.class().map_or(Type::UNKNOWN, |class| self[class].this_type.clone()),
            Written::Array(element) => self.resolve(element, scope).array(),
            Written::Extends(bound) => Type::Wildcard(Wildcard::Extends(Arc::new(self.resolve(bound, scope)))),
            Written::Super(bound) => Type::Wildcard(Wildcard::Super(Arc::new(self.resolve(bound, scope)))),
            Written::Binary(name, arguments) => match self.named(name) {
                Type::Class(class, _) if !arguments.is_empty() => {
                    self.applied(class, self.resolve_all(arguments, scope))
                }
                other => other,
            },
            Written::Named(segments) => self.follow(segments, scope, |class, segment, qualifier| {
                self.class_type(class, self.resolve_all(&segment.arguments, scope), qualifier, scope)
            }),
        }
    }

    pub fn resolve_all(&self, written: &[Written], scope: &Scope) -> Vec<Type> {
        written.iter().map(|written| self.resolve(written, scope)).collect()
    }

    /// Resolves no type argument, as those may name classes that need this one's ancestry.
    pub(super) fn resolve_class(&self, written: &Written, scope: &Scope) -> Type {
        match written {
            Written::Binary(name, _) => self.named(name),
            Written::Named(segments) => self.follow(segments, scope, |class, _, _| Type::raw(class)),
            _ => self.resolve(written, scope),
        }
    }

    /// Follows a dotted name through packages and classes, calling `apply` on each class with the type before it.
    fn follow(
        &self,
        segments: &[Segment],
        scope: &Scope,
        apply: impl Fn(ClassId, &Segment, Option<&Type>) -> Type,
    ) -> Type {
        let (mut package, mut current) = (String::new(), None::<Type>);
        for segment in segments {
            let found = match &current {
                None if package.is_empty() => self.find_type(scope, &segment.name),
                None => self.top_level(&package, &segment.name),
                Some(Type::Class(class, _)) => self.member_type(*class, &segment.name),
                Some(other) => return Type::Unknown(other.missing_name()),
            };
            current = match found {
                Some(Type::Class(class, _)) => Some(apply(class, segment, current.as_ref())),
                None if current.is_none() => {
                    package = qualify(&package, &segment.name);
                    continue;
                }
                other => other,
            };
            if current.is_none() {
                break;
            }
        }
        current.unwrap_or_else(|| Type::missing(&segments.iter().map(|it| &*it.name).collect::<Vec<_>>().join(".")))
    }

    /// A class with its own arguments. Those of its enclosing instance come from `qualifier`, or else from the scope.
    pub fn class_type(&self, id: ClassId, mut arguments: Vec<Type>, qualifier: Option<&Type>, scope: &Scope) -> Type {
        let class = &self[id];
        let own = class.declaration.type_parameters.len();
        if arguments.is_empty() && own > 0 {
            return Type::raw(id);
        }
        if let Some(outer) =
            class.outer.filter(|_| !class.has(Flags::STATIC) && class.this_type.arguments().len() > own)
        {
            let enclosing = match qualifier {
                Some(qualifier) => self.as_super(qualifier, outer),
                None => scope.classes().find_map(|around| self.as_super(&self[around].this_type, outer)),
            };
            match enclosing {
                Some(Type::Class(_, Some(more))) => arguments.extend(more.iter().cloned()),
                _ if own == 0 => return Type::raw(id),
                _ => {}
            }
        }
        self.applied(id, arguments)
    }

    /// Arguments that are lacking, as they are only in faulty code, are unknown.
    fn applied(&self, class: ClassId, mut arguments: Vec<Type>) -> Type {
        arguments.resize(self[class].this_type.arguments().len(), Type::UNKNOWN);
        Type::parameterized(class, arguments)
    }
}
