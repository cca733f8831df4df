//! Operations on types that may hold captured variables.

use std::cell::{Cell, RefCell};

use super::{ClassId, Generic, MethodId, Primitive, Type, Wildcard};
use crate::java::classes::{Classes, FieldId, Signature};
use crate::java::facts::Sort;
use crate::java::infer::Inference;
use crate::java::limits::{MAX_BOUND_DEPTH, MAX_CAPTURE_DEPTH};

/// The class table, and the fresh variables of one analysis.
pub struct Types<'p> {
    pub classes: &'p Classes,
    captures: RefCell<Vec<Capture>>,
    inference_variables: Cell<u32>,
    bound_depth: Cell<u32>,
    capture_depth: Cell<u32>,
}

/// Takes one more step of a recursion, unless `depth` has reached `limit`.
fn deeper<T>(depth: &Cell<u32>, limit: u32, step: impl FnOnce() -> T) -> Option<T> {
    (depth.get() < limit).then(|| {
        depth.set(depth.get() + 1);
        let result = step();
        depth.set(depth.get() - 1);
        result
    })
}

#[derive(Clone)]
struct Capture {
    upper: Type,
    lower: Option<Type>,
}

impl<'p> Types<'p> {
    pub fn new(classes: &'p Classes) -> Self {
        let [inference_variables, bound_depth, capture_depth] = Default::default();
        Self { classes, captures: RefCell::default(), inference_variables, bound_depth, capture_depth }
    }

    /// Takes a step from a type to its bounds, which may lead back to it. None when there have been too many in a row.
    pub(super) fn through_bounds<T>(&self, step: impl FnOnce() -> T) -> Option<T> {
        deeper(&self.bound_depth, MAX_BOUND_DEPTH, step)
    }

    /// No two inferences share a number, so that one can take in another.
    pub fn next_inference_variable(&self) -> u32 {
        self.inference_variables.replace(self.inference_variables.get() + 1)
    }

    /// A type variable bounded by `Object`, until [`Self::set_bounds`] says otherwise.
    pub fn fresh(&self) -> Type {
        let upper = self.classes.object();
        let mut captures = self.captures.borrow_mut();
        captures.push(Capture { upper, lower: None });
        Type::Captured(captures.len() as u32 - 1)
    }

    pub fn set_bounds(&self, fresh: &Type, upper: Type, lower: Option<Type>) {
        let upper = if self.is_bounded_by(&upper, fresh) { Type::UNKNOWN } else { upper };
        if let Type::Captured(index) = fresh {
            self.captures.borrow_mut()[*index as usize] = Capture { upper, lower };
        }
    }

    /// Whether following upper bounds from `ty` leads to `variable`.
    pub fn is_bounded_by(&self, ty: &Type, variable: &Type) -> bool {
        let is_above = |upper: Type| self.through_bounds(|| self.is_bounded_by(&upper, variable)) == Some(true);
        let leads = |part: &Type| part == variable || self.upper(part).is_some_and(is_above);
        ty.components().iter().any(leads)
    }

    /// The upper bound of a type variable.
    pub fn upper(&self, ty: &Type) -> Option<Type> {
        match ty {
            Type::Variable(..) => Some(self.classes.bound(ty).clone()),
            Type::Captured(index) => {
                Some(self.captures.borrow().get(*index as usize).map_or(Type::UNKNOWN, |it| it.upper.clone()))
            }
            _ => None,
        }
    }

    pub fn lower(&self, ty: &Type) -> Option<Type> {
        if let Type::Captured(index) = ty { self.captures.borrow().get(*index as usize)?.lower.clone() } else { None }
    }

    /// The first bound that is not a captured variable.
    pub fn above_captures(&self, ty: &Type) -> Type {
        match (ty, self.upper(ty)) {
            (Type::Captured(_), Some(upper)) => {
                self.through_bounds(|| self.above_captures(&upper)).unwrap_or(Type::UNKNOWN)
            }
            _ => ty.clone(),
        }
    }

    /// The classes, arrays or unknown types whose members a value of this type has.
    pub fn concrete_bounds(&self, ty: &Type) -> Vec<Type> {
        let of = |part: &Type| match (self.upper(part), part) {
            (Some(upper), _) => {
                self.through_bounds(|| self.concrete_bounds(&upper)).unwrap_or_else(|| vec![Type::UNKNOWN])
            }
            (_, Type::Wildcard(Wildcard::Extends(bound))) => self.concrete_bounds(bound),
            (_, Type::Wildcard(_)) => vec![self.classes.object()],
            _ => vec![part.clone()],
        };
        if let Type::Intersection(parts) = ty { parts.iter().flat_map(of).collect() } else { of(ty) }
    }

    pub fn erase(&self, ty: &Type) -> Type {
        match ty {
            Type::Array(element) => self.erase(element).array(),
            Type::Class(class, _) => Type::raw(*class),
            Type::Variable(..) | Type::Captured(_) | Type::Intersection(_) | Type::Wildcard(_) => {
                self.through_bounds(|| self.erase(&self.concrete_bounds(ty)[0])).unwrap_or(Type::UNKNOWN)
            }
            _ => ty.clone(),
        }
    }

    /// A type variable has the sort of its erasure.
    pub fn sort(&self, ty: &Type) -> Sort {
        match self.concrete_bounds(ty)[0] {
            Type::Void => Sort::Void,
            Type::Null => Sort::Null,
            Type::Primitive(primitive) => Sort::Primitive(primitive),
            Type::Array(_) => Sort::Array,
            _ => Sort::Reference,
        }
    }

    pub fn as_super(&self, ty: &Type, target: ClassId) -> Option<Type> {
        match ty {
            Type::Class(..) => self.classes.as_super(ty, target),
            Type::Array(_) => self.array_supertypes().into_iter().find(|it| it.class() == Some(target)),
            Type::Variable(..) | Type::Captured(_) | Type::Intersection(_) => {
                self.concrete_bounds(ty).iter().find_map(|bound| self.as_super(bound, target))
            }
            _ => None,
        }
    }

    pub fn array_supertypes(&self) -> [Type; 3] {
        [self.classes.object(), self.classes.named("java/io/Serializable"), self.classes.named("java/lang/Cloneable")]
    }

    /// The component type of an array, or of a variable bounded by one.
    pub fn element(&self, ty: &Type) -> Type {
        match &self.concrete_bounds(ty)[0] {
            Type::Array(element) => (**element).clone(),
            other => Type::Unknown(other.missing_name()),
        }
    }

    pub fn boxed(&self, ty: &Type) -> Type {
        if let Type::Primitive(primitive) = ty { self.classes.boxed(*primitive) } else { ty.clone() }
    }

    /// The primitive type that this is, or unboxes to.
    pub fn primitive(&self, ty: &Type) -> Option<Primitive> {
        match ty {
            Type::Primitive(primitive) => Some(*primitive),
            Type::Class(class, _) => self.classes[*class].unboxed,
            _ => self.concrete_bounds(ty).iter().find_map(|bound| self.classes[bound.class()?].unboxed),
        }
    }

    /// Whether this is sure; false when a missing type leaves it open.
    pub fn is_subtype(&self, sub: &Type, of: &Type) -> bool {
        let mut inference = Inference::new(self);
        inference.subtype(sub, of) && inference.doubt.is_none()
    }

    /// Whether this is sure, by subtyping or unchecked conversion.
    pub fn is_assignable(&self, from: &Type, to: &Type) -> bool {
        let mut inference = Inference::new(self);
        inference.subtype_unchecked(from, to) && inference.doubt.is_none()
    }

    /// The declared bound of each of a class's type arguments, in terms of its type parameters.
    pub fn declared_bounds(&self, class: ClassId) -> impl Iterator<Item = &'p Type> + use<'p> {
        let classes = self.classes;
        classes[class].this_type.arguments().iter().map(move |parameter| classes.bound(parameter))
    }

    /// JLS 5.1.10.
    pub fn capture(&self, ty: &Type) -> Type {
        let (Some(class), true) = (ty.class(), ty.has_wildcards()) else { return ty.clone() };
        let replace = |argument: &Type| match argument {
            Type::Wildcard(Wildcard::Super(bound)) if self.classes.is_object(bound) => (**bound).clone(),
            Type::Wildcard(_) => self.fresh(),
            _ => argument.clone(),
        };
        let captured: Vec<Type> = ty.arguments().iter().map(replace).collect();
        let wildcards = || {
            ty.arguments().iter().zip(&captured).zip(self.declared_bounds(class)).filter(|((old, new), _)| old != new)
        };
        // Comparing bounds may look at any of the new variables, so each first gets the bound of its wildcard.
        for ((wildcard, fresh), _) in wildcards() {
            match wildcard {
                Type::Wildcard(Wildcard::Extends(bound)) => self.set_bounds(fresh, (**bound).clone(), None),
                Type::Wildcard(Wildcard::Super(bound)) => {
                    self.set_bounds(fresh, self.classes.object(), Some((**bound).clone()))
                }
                _ => {}
            }
        }
        for ((wildcard, fresh), declared) in wildcards().filter(|(_, declared)| !self.classes.is_object(declared)) {
            let declared = declared.substitute(self.classes[class].this_type.arguments(), &captured);
            let upper = match wildcard.extends_bound() {
                Some(bound) => deeper(&self.capture_depth, MAX_CAPTURE_DEPTH, || self.glb(&[bound.clone(), declared]))
                    .unwrap_or(Type::UNKNOWN),
                None => declared,
            };
            self.set_bounds(fresh, upper, self.lower(fresh));
        }
        let settle = |(old, new): (&Type, &Type)| {
            self.lower(new).filter(|it| old != new && self.upper(new).as_ref() == Some(it))
        };
        Type::parameterized(
            class,
            ty.arguments().iter().zip(&captured).map(|pair| settle(pair).unwrap_or(pair.1.clone())).collect(),
        )
    }

    /// The parameterization of `owner` that a receiver of type `site` inherits from.
    pub fn owner_type(&self, site: &Type, owner: ClassId) -> Type {
        let unknown =
            || Type::parameterized(owner, vec![Type::UNKNOWN; self.classes[owner].this_type.arguments().len()]);
        self.as_super(site, owner).unwrap_or_else(unknown)
    }

    pub fn field_type(&self, field: FieldId, site: &Type) -> Type {
        let (declared, parameters) = (self.classes.field_type(field), self.classes[field.class].this_type.arguments());
        if parameters.is_empty() || self.classes.field(field).is_static() {
            return declared.clone();
        }
        match self.owner_type(site, field.class).arguments() {
            [] => self.erase(declared),
            arguments => declared.substitute(parameters, arguments),
        }
    }

    /// A method's signature as a member of `site`, with `arguments`, if any, for its type parameters.
    pub fn signature(&self, method: MethodId, site: &Type, arguments: &[Type]) -> Signature {
        self.classes.member_signature(method, &self.owner_type(site, method.class), arguments)
    }

    /// How many type parameters a method has as a member of `site`. One of a raw type has none.
    pub fn type_parameter_count(&self, method: MethodId, site: &Type) -> usize {
        let declaration = self.classes.method(method);
        let is_erased = || !declaration.is_static() && self.classes.is_raw(&self.owner_type(site, method.class));
        if declaration.type_parameters.is_empty() || is_erased() { 0 } else { declaration.type_parameters.len() }
    }

    pub fn own_parameters(&self, class: ClassId) -> Vec<Type> {
        Type::variables(Generic::Class(class), self.classes[class].declaration.type_parameters.len()).collect()
    }
}
