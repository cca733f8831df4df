//! Function types (JLS 9.9).

use super::{ClassId, MethodId, Type, Types, Wildcard};
use crate::java::classes::Signature;
use crate::java::infer::Inference;

pub struct FunctionType {
    /// The functional interface, without wildcards.
    pub ground: Type,
    pub method: MethodId,
    pub signature: Signature,
}

impl Types<'_> {
    /// The functional interface that `target` is, or has as a part.
    pub fn functional_part<'a>(&self, target: &'a Type) -> Option<(&'a Type, ClassId, MethodId)> {
        target
            .components()
            .iter()
            .find_map(|part| Some((part, part.class()?, self.classes.function_method(part.class()?)?)))
    }

    /// `declared` holds the parameter types of an explicitly typed lambda, which decide the wildcards (JLS 18.5.3).
    pub fn function_type(&self, target: &Type, declared: Option<&[Type]>) -> Option<FunctionType> {
        let (interface, class, method) = self.functional_part(target)?;
        let ground = match declared {
            _ if !interface.has_wildcards() => interface.clone(),
            Some(declared) => self.without_wildcards(&self.fitted_to(interface, class, method, declared), class),
            None => self.without_wildcards(interface, class),
        };
        Some(FunctionType { signature: self.signature(method, &ground, &[]), ground, method })
    }

    fn without_wildcards(&self, interface: &Type, class: ClassId) -> Type {
        let parameters = self.classes[class].this_type.arguments();
        let ground = |(argument, declared): (&Type, &Type)| {
            let is_plain = !declared.contains(&|part| parameters.contains(part));
            match argument {
                Type::Wildcard(Wildcard::Any) if is_plain => declared.clone(),
                Type::Wildcard(Wildcard::Any) => self.classes.object(),
                Type::Wildcard(Wildcard::Extends(bound))
                    if is_plain
                        && !self.classes.is_object(declared)
                        && !bound.contains(&|it| matches!(it, Type::Inference(_))) =>
                {
                    self.glb(&[declared.clone(), (**bound).clone()])
                }
                Type::Wildcard(Wildcard::Extends(bound) | Wildcard::Super(bound)) => (**bound).clone(),
                _ => argument.clone(),
            }
        };
        Type::parameterized(class, interface.arguments().iter().zip(self.declared_bounds(class)).map(ground).collect())
    }

    fn fitted_to(&self, interface: &Type, class: ClassId, method: MethodId, declared: &[Type]) -> Type {
        let mut inference = Inference::new(self);
        let variables = inference.declare(interface.arguments().len(), class);
        let general = self.signature(method, &Type::parameterized(class, variables.clone()), &[]);
        for (parameter, declared) in general.parameters.iter().zip(declared) {
            inference.same(parameter, declared);
        }
        let pick =
            |(variable, argument): (&Type, &Type)| inference.equal_bound(variable).unwrap_or_else(|| argument.clone());
        Type::parameterized(class, variables.iter().zip(interface.arguments()).map(pick).collect())
    }
}
