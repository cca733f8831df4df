//! Compatibility, subtyping, containment and equality of types (JLS 18.2.2 to 18.2.4).

use super::{Bound, Inference};
use crate::java::classes::declaration::Flags;
use crate::java::types::{ClassId, Type, Wildcard};

/// Subtyping in Java is undecidable. Past these limits the answer is in doubt.
const MAX_DEPTH: u32 = 1_000;
const MAX_STEPS: u32 = 2_000_000;

impl Inference<'_> {
    /// Compatibility in a loose invocation context (JLS 5.3).
    pub fn convertible(&mut self, from: &Type, to: &Type) -> bool {
        let (from, to) = (self.shallow(from), self.shallow(to));
        match (&from, &to) {
            (Type::Primitive(_), Type::Primitive(_)) | (Type::Unknown(_), _) => self.subtype(&from, &to),
            (Type::Primitive(_), _) => self.subtype(&self.types.boxed(&from), &to),
            (Type::Inference(_), Type::Primitive(_)) => self.subtype(&from, &self.types.boxed(&to)),
            (_, Type::Primitive(target)) => match self.types.primitive(&from) {
                Some(primitive) => primitive.widens_to(*target),
                None => self.types.concrete_bounds(&from).iter().any(|it| it.is_unknown() && self.subtype(it, &to)),
            },
            _ => self.subtype_unchecked(&from, &to),
        }
    }

    /// Subtyping, or an unchecked conversion from a raw type (JLS 5.1.9).
    pub fn subtype_unchecked(&mut self, sub: &Type, of: &Type) -> bool {
        let (sub, of) = (self.shallow(sub), self.shallow(of));
        match (&sub, &of) {
            (Type::Array(sub), Type::Array(of)) if !sub.is_primitive() && !of.is_primitive() => {
                self.subtype_unchecked(sub, of)
            }
            (Type::Captured(_), Type::Array(_)) => self.subtype_unchecked(&self.types.above_captures(&sub), &of),
            (_, Type::Class(class, Some(arguments)))
                if matches!(self.types.as_super(&sub, *class), Some(Type::Class(_, None))) =>
            {
                self.unchecked |= arguments.iter().any(|argument| *argument != Type::ANY);
                true
            }
            _ => self.subtype(&sub, &of),
        }
    }

    pub fn subtype(&mut self, sub: &Type, of: &Type) -> bool {
        self.limited(sub, of, |this, sub, of| this.subtype_step(sub, of, true))
    }

    pub fn subtype_uncaptured(&mut self, sub: &Type, of: &Type) -> bool {
        self.limited(sub, of, |this, sub, of| this.subtype_step(sub, of, false))
    }

    pub fn same(&mut self, one: &Type, other: &Type) -> bool {
        self.limited(one, other, Self::same_step)
    }

    fn limited(&mut self, one: &Type, other: &Type, relation: impl FnOnce(&mut Self, &Type, &Type) -> bool) -> bool {
        let (one, other) = (self.shallow(one), self.shallow(other));
        if one == other && !one.contains(&Type::is_unknown) {
            return true;
        } else if self.depth == MAX_DEPTH || self.steps == MAX_STEPS {
            self.doubt.get_or_insert(None);
            self.steps = MAX_STEPS;
            self.failed = true;
            return true;
        }
        (self.depth, self.steps) = (self.depth + 1, self.steps + 1);
        let holds = relation(self, &one, &other);
        self.depth -= 1;
        holds
    }

    fn subtype_step(&mut self, sub: &Type, of: &Type, captures: bool) -> bool {
        let again = |this: &mut Self, sub: &Type, of: &Type| {
            this.limited(sub, of, |this, a, b| this.subtype_step(a, b, captures))
        };
        match (sub, of, self.open(sub), self.open(of)) {
            (Type::Primitive(sub), Type::Primitive(of), ..) => sub.widens_to(*of),
            (Type::Unknown(name), _, _, Some(id)) => {
                self.assume(name.clone(), sub) && self.add_bound(id, Bound::Lower, sub.clone())
            }
            (_, Type::Unknown(name), Some(id), _) => {
                self.assume(name.clone(), of) && self.add_bound(id, Bound::Upper, of.clone())
            }
            (Type::Unknown(name), other, ..) | (other, Type::Unknown(name), ..) => self.assume(name.clone(), other),
            (Type::Primitive(_) | Type::Void, ..) | (_, Type::Primitive(_) | Type::Void | Type::Null, ..) => false,
            (Type::Null, ..) => true,
            (_, _, Some(lower), Some(upper)) => {
                self.add_bound(upper, Bound::Lower, sub.clone()) && self.add_bound(lower, Bound::Upper, of.clone())
            }
            (_, _, _, Some(id)) => self.add_bound(id, Bound::Lower, sub.clone()),
            (_, Type::Intersection(parts), ..) => parts.iter().all(|part| again(self, sub, part)),
            (_, _, Some(id), _) => self.add_bound(id, Bound::Upper, of.clone()),
            _ if self.types.classes.is_object(of) => true,
            (_, Type::Wildcard(Wildcard::Super(lower)), ..) => self.subtype_uncaptured(sub, lower),
            (_, Type::Variable(..) | Type::Captured(_), ..) if self.types.is_bounded_by(sub, of) => true,
            (_, Type::Captured(_), ..) if self.types.lower(of).is_some() => {
                self.types.lower(of).is_some_and(|lower| again(self, sub, &lower))
            }
            (_, Type::Inference(id), ..) if !self.variables[id].of(Bound::Lower).is_empty() => {
                again(self, sub, &self.variables[id].of(Bound::Lower)[0].clone())
            }
            (Type::Inference(id), ..) => {
                let uppers = self.variables[id].of(Bound::Upper).to_vec();
                let fitting =
                    uppers.iter().find(|it| of.class().is_some_and(|class| self.types.as_super(it, class).is_some()));
                fitting.or(uppers.first()).is_some_and(|upper| again(self, upper, of))
            }
            (Type::Wildcard(Wildcard::Extends(upper)), ..) => again(self, upper, of),
            (Type::Array(sub), Type::Array(of), ..) if sub.is_primitive() || of.is_primitive() => self.same(sub, of),
            (Type::Array(sub), Type::Array(of), ..) => self.subtype_uncaptured(sub, of),
            (_, Type::Class(class, _), ..) => self.subclass(sub, *class, of, captures),
            (Type::Class(..) | Type::Array(_), ..) => false,
            _ => self
                .types
                .concrete_bounds(sub)
                .iter()
                .any(|it| matches!(it, Type::Array(_) | Type::Unknown(_)) && again(self, it, of)),
        }
    }

    fn subclass(&mut self, sub: &Type, class: ClassId, of: &Type, captures: bool) -> bool {
        let (types, classes) = (self.types, self.types.classes);
        let Some(uncaptured) = types.as_super(sub, class) else {
            let gap = |bound: &Type| match bound {
                Type::Unknown(name) => Some(name.clone()),
                Type::Class(sub, _) if !classes[class].has(Flags::FINAL) => {
                    let ancestry = classes.ancestry(*sub);
                    ancestry.gap.clone().filter(|_| ancestry.lacks_superclass || classes[class].is_interface())
                }
                _ => None,
            };
            return types.concrete_bounds(sub).iter().find_map(gap).is_some_and(|missing| self.assume(missing, of));
        };
        if of.arguments().iter().all(|argument| *argument == Type::ANY) {
            return of.arguments().is_empty() || !uncaptured.arguments().is_empty();
        }
        let mut bounds = if captures { types.concrete_bounds(sub) } else { Vec::new() }.into_iter();
        let wild = bounds.find(|bound| bound.has_wildcards() && types.as_super(bound, class).is_some());
        let found = wild.and_then(|wild| types.as_super(&self.capture(&wild), class)).unwrap_or(uncaptured);
        let mut pairs = of.arguments().iter().zip(found.arguments()).zip(types.declared_bounds(class));
        !found.arguments().is_empty()
            && pairs.all(|((outer, inner), declared)| self.contains(outer, inner, Some(declared)))
    }

    /// JLS 4.5.1. `declared` is the bound of the type parameter.
    pub fn contains(&mut self, outer: &Type, inner: &Type, declared: Option<&Type>) -> bool {
        let Type::Wildcard(wildcard) = outer else { return self.same(outer, inner) };
        match (wildcard, inner) {
            (Wildcard::Any, _) => true,
            (Wildcard::Extends(bound), Type::Wildcard(Wildcard::Extends(inner))) => {
                self.subtype_uncaptured(inner, bound)
            }
            (Wildcard::Extends(bound), Type::Wildcard(_)) => {
                self.subtype_uncaptured(declared.unwrap_or(&self.types.classes.object()), bound)
            }
            (Wildcard::Extends(bound), _) => self.subtype_uncaptured(inner, bound),
            (Wildcard::Super(bound), Type::Wildcard(Wildcard::Super(inner))) => self.subtype_uncaptured(bound, inner),
            (Wildcard::Super(_), Type::Wildcard(_)) => false,
            (Wildcard::Super(bound), _) => self.subtype_uncaptured(bound, inner),
        }
    }

    fn same_step(&mut self, one: &Type, other: &Type) -> bool {
        match (one, other) {
            (Type::Unknown(name), rest) | (rest, Type::Unknown(name)) => self.assume(name.clone(), rest),
            (Type::Wildcard(Wildcard::Extends(one)), Type::Wildcard(Wildcard::Extends(other)))
            | (Type::Wildcard(Wildcard::Super(one)), Type::Wildcard(Wildcard::Super(other)))
            | (Type::Array(one), Type::Array(other)) => self.same(one, other),
            (Type::Wildcard(Wildcard::Any), Type::Wildcard(Wildcard::Extends(bound)))
            | (Type::Wildcard(Wildcard::Extends(bound)), Type::Wildcard(Wildcard::Any)) => {
                self.same(bound, &self.types.classes.object())
            }
            (Type::Wildcard(_) | Type::Primitive(_), _) | (_, Type::Wildcard(_) | Type::Primitive(_)) => false,
            (Type::Class(a, _), Type::Class(b, _)) => {
                let (ones, others) = (one.arguments(), other.arguments());
                a == b && ones.len() == others.len() && ones.iter().zip(others).all(|(a, b)| self.same(a, b))
            }
            (Type::Intersection(ones), Type::Intersection(others)) => {
                let partner = |part: &Type| others.iter().find(|it| it.class() == part.class());
                ones.len() == others.len()
                    && ones.iter().all(|part| partner(part).is_some_and(|it| self.same(part, it)))
            }
            _ => match (self.open(one), self.open(other)) {
                (Some(one), Some(other)) => self.unify(one, other),
                (Some(id), None) => self.add_bound(id, Bound::Equal, other.clone()),
                (None, Some(id)) => self.add_bound(id, Bound::Equal, one.clone()),
                (None, None) => false,
            },
        }
    }
}
