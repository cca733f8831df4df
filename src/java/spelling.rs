//! Writes types as source text.

use super::classes::declaration::Flags;
use super::classes::{Classes, ImportKind, Scope};
use super::facts::{ErasedMethod, GenericSpelling};
use super::types::{ClassId, Generic, MethodId, Type, Types, Wildcard};

pub struct Speller<'a> {
    types: &'a Types<'a>,
    classes: &'a Classes,
    scope: Scope,
    /// The text is for a generated file of the same package, which has no imports and suppresses warnings.
    is_beside: bool,
}

pub fn own_arguments<'t>(classes: &Classes, ty: &'t Type) -> &'t [Type] {
    let own = ty.class().map_or(0, |class| classes[class].declaration.type_parameters.len());
    ty.arguments().get(..own).unwrap_or_default()
}

fn angled(parts: &[String], separator: &str) -> String {
    if parts.is_empty() { String::new() } else { format!("<{}>", parts.join(separator)) }
}

pub fn describe(classes: &Classes, ty: &Type) -> String {
    let all = |types: &[Type]| types.iter().map(|ty| describe(classes, ty)).collect::<Vec<_>>();
    match ty {
        Type::Unknown(_) | Type::Inference(_) => "<unknown>".to_owned(),
        Type::Void => "void".to_owned(),
        Type::Null => "null".to_owned(),
        Type::Captured(_) => "capture".to_owned(),
        Type::Primitive(primitive) => primitive.keyword().to_owned(),
        Type::Array(element) => describe(classes, element) + "[]",
        Type::Variable(..) => classes.simple_name(ty).map(|name| name.to_string()).unwrap_or_default(),
        Type::Intersection(parts) => all(parts).join("&"),
        Type::Wildcard(Wildcard::Any) => "?".to_owned(),
        Type::Wildcard(Wildcard::Extends(bound)) => format!("? extends {}", describe(classes, bound)),
        Type::Wildcard(Wildcard::Super(bound)) => format!("? super {}", describe(classes, bound)),
        Type::Class(id, _) => {
            let class = &classes[*id];
            let name = match (&class.internal_name, class.outer, &*class.declaration.name) {
                (Some(name), ..) => name.replace('/', "."),
                (_, Some(outer), name) => format!("{}${name}", describe(classes, &Type::raw(outer))),
                (.., "") => "<anonymous>".to_owned(),
                (.., name) => name.to_owned(),
            };
            name + &angled(&all(own_arguments(classes, ty)), ",")
        }
    }
}

impl<'a> Speller<'a> {
    pub fn at(types: &'a Types<'a>, scope: Scope) -> Self {
        Self { types, classes: types.classes, scope, is_beside: false }
    }

    pub fn beside(types: &'a Types<'a>, file: usize) -> Self {
        Self { is_beside: true, ..Self::at(types, Scope::of_file(file)) }
    }

    pub fn ty(&self, ty: &Type) -> Option<String> {
        Some(match ty {
            Type::Primitive(primitive) => primitive.keyword().to_owned(),
            Type::Array(element) => self.ty(element)? + "[]",
            Type::Wildcard(Wildcard::Any) => "?".to_owned(),
            Type::Wildcard(Wildcard::Extends(bound)) => format!("? extends {}", self.ty(bound)?),
            Type::Wildcard(Wildcard::Super(bound)) => format!("? super {}", self.ty(bound)?),
            Type::Variable(..) => {
                let name = self.classes.simple_name(ty)?;
                (self.is_beside || self.classes.find_type(&self.scope, name).as_ref() == Some(ty))
                    .then(|| name.to_string())?
            }
            Type::Class(class, None) if self.is_beside || !self.classes.is_raw(ty) => self.class(*class)?,
            Type::Class(class, Some(_)) => self.parameterized(*class, ty)?,
            _ => return None,
        })
    }

    fn all(&self, types: &[Type]) -> Option<Vec<String>> {
        types.iter().map(|ty| self.ty(ty)).collect()
    }

    fn parameterized(&self, id: ClassId, ty: &Type) -> Option<String> {
        let (class, own) = (&self.classes[id], own_arguments(self.classes, ty));
        let (arguments, inherited) = (angled(&self.all(own)?, ", "), &ty.arguments()[own.len()..]);
        self.is_within_bounds(id, ty).then_some(())?;
        let Some(outer) = class.outer.filter(|_| !inherited.is_empty()) else {
            return Some(self.class(id)? + &arguments);
        };
        self.may_name(id).then_some(())?;
        let name = &class.declaration.name;
        // Elsewhere, the simple name may be found beyond a static class, which javac refuses.
        let is_in_outer = self.scope.class() == Some(outer) && self.is_in_scope(id);
        if is_in_outer && self.classes.class_type(id, own.to_vec(), None, &self.scope) == *ty {
            return Some(format!("{name}{arguments}"));
        }
        Some(format!("{}.{name}{arguments}", self.ty(&Type::parameterized(outer, inherited.to_vec()))?))
    }

    /// Inference with raw types can give arguments that javac would refuse in a declaration.
    fn is_within_bounds(&self, class: ClassId, ty: &Type) -> bool {
        let parameters = self.classes[class].this_type.arguments();
        ty.arguments().iter().zip(self.types.declared_bounds(class)).all(|(argument, bound)| {
            let bound = bound.substitute(parameters, ty.arguments());
            match argument {
                _ if self.classes.is_object(&bound) => true,
                Type::Wildcard(_) => true,
                _ if ty.has_wildcards() => self.types.is_subtype(argument, &self.types.erase(&bound)),
                _ => self.types.is_subtype(argument, &bound),
            }
        })
    }

    fn is_in_scope(&self, id: ClassId) -> bool {
        !self.is_beside
            && self.classes.find_type(&self.scope, &self.classes[id].declaration.name) == Some(Type::raw(id))
            && !self.classes.has_namesake(&self.scope, id)
    }

    pub fn class(&self, id: ClassId) -> Option<String> {
        let class = &self.classes[id];
        let name = &class.declaration.name;
        self.may_name(id).then_some(())?;
        if self.is_in_scope(id) {
            return Some(name.to_string());
        } else if let Some(outer) = class.outer {
            return Some(format!("{}.{name}", self.class(outer)?));
        }
        let qualified = class.internal_name.as_ref()?.replace('/', ".");
        let first = qualified.split('.').next()?;
        let hider = match self.is_beside {
            true => {
                self.classes.top_level(self.classes.package_at(&self.scope), first).filter(|it| it.class() != Some(id))
            }
            false => self.classes.find_type(&self.scope, first),
        };
        let is_reachable =
            !class.package.is_empty() || (self.is_beside && self.classes.package_at(&self.scope).is_empty());
        (hider.is_none() && is_reachable).then_some(qualified)
    }

    fn may_name(&self, id: ClassId) -> bool {
        let class = &self.classes[id];
        let is_at_home = self.scope.class().is_some_and(|here| self.classes[here].outermost == class.outermost);
        let is_proprietary = class.module.is_some() && class.package.starts_with("sun/");
        let earns_warning = is_proprietary
            || (class.has(Flags::DISCOURAGED) && !is_at_home && !self.is_beside)
            || (class.has(Flags::AUXILIARY) && (self.is_beside || class.scope.file() != self.scope.file()));
        !class.declaration.name.is_empty()
            && !class.has(Flags::IMPLICIT)
            && !earns_warning
            && self.classes.is_accessible(id, &self.scope)
            && self.is_readable(id)
    }

    /// By the modifiers of its erasure. Modules are not considered.
    pub fn is_accessible(&self, ty: &Type) -> bool {
        match ty {
            Type::Array(element) => self.is_accessible(element),
            Type::Class(class, _) => self.classes.is_accessible(*class, &self.scope),
            _ => !ty.is_unknown(),
        }
    }

    /// Whether the module system surely lets this file see the class's package. An import proves that it does.
    fn is_readable(&self, id: ClassId) -> bool {
        let (class, units) = (&self.classes[id], &self.classes.units);
        let is_wrapped = class.scope.file().is_some_and(|file| file < units.wrapped);
        let is_open = match class.module.as_deref() {
            Some(module) => {
                (units.modules == 0 || module == "java.base") && self.classes.path.is_exported(&class.package)
            }
            None => units.modules == 0 || (is_wrapped && units.modules == 1) || class.package.starts_with("java/lang"),
        };
        let is_imported = || {
            let imports =
                self.scope.file().and_then(|file| units.unit(file)).into_iter().flat_map(|unit| &unit.imports);
            imports.filter(|import| import.kind != ImportKind::Module).any(|import| {
                let mut path = import.path.iter();
                class.package.split('/').all(|part| path.next().is_some_and(|it| **it == *part))
                    && path.next().is_none_or(|next| self.classes.top_level(&class.package, next).is_some())
            })
        };
        is_open || *class.package == *self.classes.package_at(&self.scope) || is_imported()
    }

    /// None for a class that also has the type arguments of a class around it.
    pub fn generic(&self, class: ClassId) -> Option<GenericSpelling> {
        let (variables, this_type) = (self.types.own_parameters(class), &self.classes[class].this_type);
        (variables.len() == this_type.arguments().len()).then_some(())?;
        Some(GenericSpelling {
            type_parameters: self.type_parameters(&variables, this_type)?,
            qualified_name: self.class(class)?,
            type_arguments: angled(&self.all(&variables)?, ", "),
        })
    }

    /// A method's result type, if only its own type variables are in it, and nothing else in its signature has those.
    pub fn free_result(&self, method: MethodId) -> Option<GenericSpelling> {
        fn gather(classes: &Classes, ty: &Type, found: &mut Vec<Type>) {
            if matches!(ty, Type::Variable(..)) && !found.contains(ty) {
                found.push(ty.clone());
                gather(classes, classes.bound(ty), found);
            }
            ty.parts().iter().for_each(|part| gather(classes, part, found));
        }
        let signature = self.classes.signature(method);
        let (mut variables, mut others) = (Vec::new(), Vec::new());
        gather(self.classes, &signature.result, &mut variables);
        signature.parameters.iter().chain(&signature.throws).for_each(|ty| gather(self.classes, ty, &mut others));
        let is_free = |it: &Type| matches!(it, Type::Variable(Generic::Method(_), _)) && !others.contains(it);
        (!variables.is_empty() && variables.iter().all(is_free)).then_some(())?;
        let type_parameters = self.type_parameters(&variables, &signature.result)?;
        Some(GenericSpelling { type_parameters, ..GenericSpelling::plain(self.ty(&signature.result)?) })
    }

    /// Declares these variables for a method that mentions `ty`.
    fn type_parameters(&self, variables: &[Type], ty: &Type) -> Option<String> {
        let names = self.all(variables)?;
        let bounds = || variables.iter().map(|variable| self.classes.bound(variable));
        let declare = |(name, bound): (&String, &Type)| match self.classes.is_object(bound) {
            true => Some(name.clone()),
            false => Some(format!("{name} extends {}", self.all(bound.components())?.join(" & "))),
        };
        let declared = names.iter().zip(bounds()).map(declare).collect::<Option<Vec<_>>>()?;
        // In the unnamed package, a type parameter could hide a class of the same name.
        let is_hidden = |ty: &Type| {
            ty.class().is_some_and(|it| {
                self.classes[it].package.is_empty()
                    && names.iter().any(|name| **name == *self.classes[self.classes[it].outermost].declaration.name)
            })
        };
        let has_twins = names.iter().enumerate().any(|(at, name)| names[..at].contains(name));
        (!has_twins && !bounds().chain([ty]).any(|ty| ty.contains(&is_hidden))).then(|| angled(&declared, ", "))
    }

    pub fn erased_method(&self, interface: ClassId) -> Option<ErasedMethod> {
        let signature = self.types.signature(self.classes.function_method(interface)?, &Type::raw(interface), &[]);
        let signature = signature.map(|ty| self.types.erase(ty));
        let returns = if signature.result == Type::Void { "void".to_owned() } else { self.ty(&signature.result)? };
        Some(ErasedMethod {
            returns,
            parameters: self.all(&signature.parameters)?,
            throws: self.all(&signature.throws)?,
        })
    }
}
