//! Calls of constructors (JLS 15.9, 8.8.7.1, 8.9.1).

use super::Attributor;
use super::calls::Site;
use super::lookup::Lookup;
use super::operands::Operand;
use crate::java::classes::Scope;
use crate::java::classes::declaration::Written;
use crate::java::facts::Receiver;
use crate::java::syntax::{Field, Kind, Node};
use crate::java::types::{ClassId, Type};

impl<'a> Attributor<'a> {
    pub(super) fn creation(&mut self, node: Node<'a>, scope: &Scope) -> Operand<'a> {
        let outer =
            node.parts().next().filter(|first| first.kind() != Kind::Token).map(|it| self.standalone(it, scope).ty);
        let named = node.field(Field::Type);
        let is_diamond =
            named.and_then(|it| it.child_of_kind(Kind::TypeArguments)).is_some_and(|it| it.children().next().is_none());
        let ty = named.map_or(Type::UNKNOWN, |named| self.created_type(named, outer.as_ref(), is_diamond, scope));
        let is_anonymous = node.child_of_kind(Kind::ClassBody).is_some();
        let lookup = Lookup { is_diamond, ..self.constructors_of(&ty, is_anonymous, scope) };
        self.call(Site { node, receiver: Receiver::Type(ty.class()), lookup, constructed: Some(ty) }, scope)
    }

    /// A diamond has the class's own type parameters for arguments.
    fn created_type(&self, named: Node, outer: Option<&Type>, is_diamond: bool, scope: &Scope) -> Type {
        let written = Written::from_node(named);
        let (Written::Named(segments), true) = (&written, outer.is_some() || is_diamond) else {
            return self.classes.resolve(&written, scope);
        };
        let Some((last, before)) = segments.split_last() else { return Type::UNKNOWN };
        let (class, qualifier) = match outer {
            Some(outer) => {
                let outer = self.types.capture(&self.types.concrete_bounds(outer)[0]);
                let member = outer.class().and_then(|class| self.classes.member_type(class, &last.name));
                (member.unwrap_or(Type::Unknown(outer.missing_name())), Some(outer))
            }
            None => {
                let qualifier =
                    (!before.is_empty()).then(|| self.classes.resolve(&Written::Named(before.into()), scope));
                (self.classes.resolve(&written, scope), qualifier)
            }
        };
        let Some(id) = class.class() else { return class };
        let arguments =
            if is_diamond { self.types.own_parameters(id) } else { self.classes.resolve_all(&last.arguments, scope) };
        self.classes.class_type(id, arguments, qualifier.as_ref(), scope)
    }

    /// `this(..)` or `super(..)`.
    pub(super) fn constructor_invocation(&mut self, node: Node<'a>, scope: &Scope) {
        self.part(node, Field::Object, scope);
        let is_super = node.field(Field::Constructor).is_some_and(|keyword| keyword.kind() == Kind::Super);
        let ty = if is_super { self.super_type(None, scope).0 } else { self.this_type(scope) };
        let lookup = self.constructors_of(&ty, true, scope);
        self.call(Site { node, receiver: Receiver::Type(ty.class()), lookup, constructed: Some(ty) }, scope);
    }

    pub(super) fn enum_constant(&mut self, node: Node<'a>, class: ClassId, scope: &Scope) {
        let ty = Type::raw(class);
        let lookup = self.constructors_of(&ty, true, scope);
        self.call(Site { node, receiver: Receiver::Type(Some(class)), lookup, constructed: Some(ty) }, scope);
    }
}
