//! Simple and qualified names, and field accesses (JLS 6.5, 15.11).

use super::records::Referent;
use super::{Attributor, Typed};
use crate::java::classes::{FieldId, Scope, Variable};
use crate::java::syntax::{Field, Kind, Node};
use crate::java::types::{ClassId, Name, Type};

/// What stands before a dot.
pub(super) enum Qualifier {
    Value(Typed),
    Type(Type),
    /// With slashes. A name that is nothing else is taken for a package until it is used as something else.
    Package(String),
    /// A member of an unknown type, so a field or a class.
    Unclear(Option<Name>),
}

fn is_name(node: Node) -> bool {
    match node.kind() {
        Kind::Identifier | Kind::FieldAccess | Kind::TypeIdentifier => true,
        Kind::ScopedTypeIdentifier => node.children().next().is_some_and(is_name),
        _ => false,
    }
}

impl<'a> Attributor<'a> {
    /// A name that must be a variable.
    pub(super) fn variable_access(&mut self, node: Node<'a>, scope: &Scope) -> Typed {
        match self.name(node, false, scope) {
            Qualifier::Value(typed) => typed,
            other => Type::Unknown(self.missing_name(&other, scope)).into(),
        }
    }

    /// What to tell the user was not found, for a qualifier that is neither a value nor a known type.
    pub(super) fn missing_name(&self, qualifier: &Qualifier, scope: &Scope) -> Option<Name> {
        match qualifier {
            Qualifier::Package(path) if path.starts_with(char::is_lowercase) && !path.contains('/') => {
                let inherited = scope.classes().find_map(|class| self.classes.ancestry(class).gap.clone().flatten());
                inherited.or_else(|| Some(path.as_str().into()))
            }
            Qualifier::Package(path) => Some(path.replace('/', ".").into()),
            Qualifier::Unclear(name) => name.clone(),
            Qualifier::Type(ty) | Qualifier::Value(Typed { ty, .. }) => ty.missing_name(),
        }
    }

    /// The grammar reads the qualifier of a method reference as a type or as an expression, as it pleases.
    pub(super) fn qualifier(&mut self, node: Node<'a>, scope: &Scope) -> Qualifier {
        match node.kind() {
            _ if is_name(node) => self.name(node, true, scope),
            Kind::GenericType | Kind::ArrayType | Kind::AnnotatedType | Kind::ScopedTypeIdentifier => {
                self.named_type(node, self.written_type(Some(node), scope))
            }
            _ => Qualifier::Value(self.standalone(node, scope)),
        }
    }

    fn name(&mut self, node: Node<'a>, may_be_type: bool, scope: &Scope) -> Qualifier {
        self.records.set_scope(node, scope);
        let (Some(first), Some(last)) = (node.children().next(), node.children().last()) else {
            return self.simple_name(node, may_be_type, scope);
        };
        if let Some((site, _)) = self.through_super(node, scope) {
            return Qualifier::Value(self.instance_field(node, &site, last.text()));
        }
        let name = last.text();
        match self.qualifier(first, scope) {
            Qualifier::Type(ty) if name == "this" => {
                let ty = ty.class().map_or(ty, |class| self.classes[class].this_type.clone());
                Qualifier::Value(self.typed(node, ty, None, Referent::Nothing))
            }
            Qualifier::Value(typed) => Qualifier::Value(self.instance_field(node, &typed.ty, name)),
            Qualifier::Type(ty @ Type::Class(class, _)) => {
                if let Some(field) = self.classes.find_field(class, name) {
                    return Qualifier::Value(self.field(node, field, &ty, None, true));
                }
                match self.classes.member_type(class, name) {
                    Some(member) => self.named_type(node, member),
                    None => Qualifier::Unclear(self.classes.ancestry(class).gap.clone().flatten()),
                }
            }
            Qualifier::Package(path) => match self.classes.top_level(&path, name) {
                Some(ty) => {
                    for part in std::iter::successors(Some(first), |part| part.children().next()) {
                        self.records.set(part, Type::UNKNOWN, false, None, Referent::Package);
                    }
                    self.named_type(node, ty)
                }
                None => Qualifier::Package(format!("{path}/{name}")),
            },
            other => Qualifier::Unclear(self.missing_name(&other, scope)),
        }
    }

    fn simple_name(&mut self, node: Node<'a>, may_be_type: bool, scope: &Scope) -> Qualifier {
        let name = node.text();
        Qualifier::Value(match self.classes.find_variable(scope, name) {
            Some(Variable::Local(local)) => self.typed(node, local.ty.clone(), local.value.clone(), Referent::Local),
            Some(Variable::Field(field, around)) => {
                let classes = self.classes;
                self.field(node, field, &classes[around.unwrap_or(field.class)].this_type, around, true)
            }
            Some(Variable::Imported(missing)) => return Qualifier::Unclear(missing),
            Some(Variable::Unknown(missing)) => self.typed(node, Type::Unknown(missing), None, Referent::Unknown),
            None => {
                return match may_be_type.then(|| self.classes.find_type(scope, name)).flatten() {
                    Some(Type::Class(class, _)) => {
                        self.named_type(node, self.classes.class_type(class, Vec::new(), None, scope))
                    }
                    Some(ty) => self.named_type(node, ty),
                    None => Qualifier::Package(name.to_owned()),
                };
            }
        })
    }

    fn named_type(&mut self, node: Node, ty: Type) -> Qualifier {
        self.records.set(node, ty.clone(), false, None, Referent::Type);
        Qualifier::Type(ty)
    }

    /// Only a field that is named alone or through its class makes a constant expression.
    fn field(
        &mut self,
        node: Node,
        field: FieldId,
        site: &Type,
        around: Option<ClassId>,
        may_be_constant: bool,
    ) -> Typed {
        let value = may_be_constant.then(|| self.classes.field_value(field)).flatten();
        self.typed(node, self.types.field_type(field, site), value, Referent::Field(field, around))
    }

    fn instance_field(&mut self, node: Node, site: &Type, name: &str) -> Typed {
        let mut missing = None;
        for bound in self.types.concrete_bounds(site) {
            match bound {
                Type::Array(_) if name == "length" => return self.typed(node, Type::INT, None, Referent::Nothing),
                Type::Class(class, _) => match self.classes.find_field(class, name) {
                    Some(field) => return self.field(node, field, &self.types.capture(&bound), None, false),
                    None => missing = missing.or_else(|| self.classes.ancestry(class).gap.clone().flatten()),
                },
                _ => missing = missing.or(bound.missing_name()),
            }
        }
        self.typed(node, Type::Unknown(missing), None, Referent::Unknown)
    }

    /// The type that `super` or `Name.super` stands for, and the class whose `this` it is.
    pub(super) fn super_type(&mut self, name: Option<Node<'a>>, scope: &Scope) -> (Type, Option<ClassId>) {
        let named = name.map(|name| match self.qualifier(name, scope) {
            Qualifier::Type(ty) => ty,
            other => Type::Unknown(self.missing_name(&other, scope)),
        });
        match named.unwrap_or_else(|| self.this_type(scope)) {
            Type::Class(class, _) if self.classes[class].is_interface() && name.is_some() => {
                (self.types.owner_type(&self.this_type(scope), class), scope.class())
            }
            Type::Class(class, _) => (self.classes.superclass(class), Some(class)),
            // The classes around are known, so a missing one is an interface.
            missing => (missing, scope.class()),
        }
    }

    /// The receiver type and the class of `this`, if a call or a field access goes through `super`.
    pub(super) fn through_super(&mut self, node: Node<'a>, scope: &Scope) -> Option<(Type, Option<ClassId>)> {
        node.child_of_kind(Kind::Super)?;
        Some(self.super_type(node.field(Field::Object).filter(|it| it.kind() != Kind::Super), scope))
    }
}
