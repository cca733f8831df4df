//! Projections, which rid a type of captured variables (JLS 4.10.5).

use std::sync::Arc;

use super::{Type, Types, Wildcard};
use crate::java::limits::MAX_TYPE_PARTS;

struct Projection<'t> {
    types: &'t Types<'t>,
    /// The variables whose bounds are being projected.
    open: Vec<Type>,
    /// How many bounds have been projected. Variables that mention each other are visited in every order.
    steps: usize,
}

impl Types<'_> {
    /// The type of a `var` that is initialised with a value of this type.
    pub fn upward(&self, ty: &Type) -> Type {
        let mut projection = Projection { types: self, open: Vec::new(), steps: 0 };
        let projected = projection.up(ty);
        if projection.steps > MAX_TYPE_PARTS { Type::UNKNOWN } else { projected }
    }
}

fn above(bound: Type) -> Type {
    Type::Wildcard(Wildcard::Super(Arc::new(bound)))
}

impl Projection<'_> {
    fn within(&mut self, variable: &Type, project: impl FnOnce(&mut Self) -> Option<Type>) -> Option<Type> {
        self.steps += 1;
        if self.open.contains(variable) || self.steps > MAX_TYPE_PARTS {
            return None;
        }
        self.open.push(variable.clone());
        let projected = project(self);
        self.open.pop();
        projected
    }

    fn up(&mut self, ty: &Type) -> Type {
        let types = self.types;
        match ty {
            _ if !ty.has_captures() => ty.clone(),
            Type::Array(element) => self.up(element).array(),
            Type::Intersection(parts) => Type::Intersection(parts.iter().map(|part| self.up(part)).collect()),
            Type::Class(class, _) => {
                let arguments = ty.arguments().iter().zip(types.declared_bounds(*class));
                Type::parameterized(*class, arguments.map(|(it, declared)| self.up_argument(it, declared)).collect())
            }
            _ => self.within(ty, |this| Some(this.up(&types.upper(ty)?))).unwrap_or_else(|| types.classes.object()),
        }
    }

    fn up_argument(&mut self, argument: &Type, declared: &Type) -> Type {
        match argument {
            _ if !argument.has_captures() => argument.clone(),
            Type::Wildcard(Wildcard::Extends(bound)) => Type::extending(self.up(bound)),
            Type::Wildcard(Wildcard::Super(bound)) => self.down(bound).map_or(Type::ANY, above),
            _ => {
                let upper = self.up(argument);
                let is_recursive = declared.contains(&|part| matches!(part, Type::Variable(..)));
                if !self.types.classes.is_object(&upper) && (is_recursive || !self.types.is_subtype(declared, &upper)) {
                    Type::extending(upper)
                } else {
                    self.down(argument).map_or(Type::ANY, above)
                }
            }
        }
    }

    fn down(&mut self, ty: &Type) -> Option<Type> {
        let types = self.types;
        match ty {
            _ if !ty.has_captures() => Some(ty.clone()),
            Type::Array(element) => Some(self.down(element)?.array()),
            Type::Intersection(parts) => {
                parts.iter().map(|it| self.down(it)).collect::<Option<_>>().map(Type::Intersection)
            }
            Type::Class(class, _) => {
                let project = |argument: &Type| match argument {
                    _ if !argument.has_captures() => Some(argument.clone()),
                    Type::Wildcard(Wildcard::Extends(bound)) => self.down(bound).map(Type::extending),
                    Type::Wildcard(Wildcard::Super(bound)) => Some(above(self.up(bound))),
                    _ => None,
                };
                Some(Type::parameterized(*class, ty.arguments().iter().map(project).collect::<Option<_>>()?))
            }
            _ => self.within(ty, |this| this.down(&types.lower(ty)?)),
        }
    }
}
