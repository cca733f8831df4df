//! Least upper and greatest lower bounds (JLS 4.10.4, 5.1.10).

use super::{ClassId, Type, Types};
use crate::java::infer::Inference;
use crate::java::limits::MAX_BOUND_DEPTH;

/// Merging type arguments goes on for ever on some expansive declarations.
const MAX_MERGE_DEPTH: usize = 12;

impl Types<'_> {
    /// The types are references, or the null type.
    pub fn lub(&self, types: &[Type]) -> Type {
        self.lub_within(types, &mut Vec::new())
    }

    fn lub_within(&self, all: &[Type], merging: &mut Vec<(Type, Type)>) -> Type {
        let mut types: Vec<Type> = Vec::new();
        for ty in all.iter().filter(|&ty| *ty != Type::Null) {
            if !types.contains(ty) {
                types.push(ty.clone());
            }
        }
        if types.len() < 2 {
            return types.pop().unwrap_or(Type::Null);
        }
        let variables =
            std::iter::successors(Some(types[0].clone()), |ty| self.upper(ty)).take(MAX_BOUND_DEPTH as usize);
        let mut variables = variables.filter(|ty| matches!(ty, Type::Variable(..) | Type::Captured(_)));
        if let Some(common) = variables.find(|variable| types.iter().all(|ty| self.is_bounded_by(ty, variable))) {
            return common;
        }
        let bounds: Vec<Vec<Type>> = types.iter().map(|ty| self.concrete_bounds(ty)).collect();
        if bounds.iter().all(|bounds| matches!(bounds[0], Type::Array(_))) {
            let elements: Vec<Type> = types.iter().map(|ty| self.element(ty)).collect();
            return match elements.iter().any(Type::is_primitive) {
                true if elements.iter().all(|element| *element == elements[0]) => elements[0].clone().array(),
                true => Type::Intersection(self.array_supertypes()[1..].into()),
                false => self.through_bounds(|| self.lub_within(&elements, merging).array()).unwrap_or(Type::UNKNOWN),
            };
        }
        let mut common: Option<Vec<ClassId>> = None;
        for bounds in &bounds {
            let own = match self.erased_supertypes(bounds) {
                Ok(own) => own,
                Err(unknown) => return unknown,
            };
            common.get_or_insert_with(|| own.clone()).retain(|class| own.contains(class));
        }
        let common = common.unwrap_or_default();
        let is_minimal =
            |&class: &ClassId| common.iter().all(|&it| it == class || !self.classes.is_subclass(it, class));
        let mut minimal: Vec<ClassId> = common.iter().copied().filter(is_minimal).collect();
        minimal.sort_by_cached_key(|&class| self.classes.precedence(class));
        minimal.dedup();
        let mut parameterize = |class: ClassId| {
            let each = types.iter().filter_map(|ty| self.as_super(ty, class));
            each.reduce(|one, other| self.merge(class, &one, &other, merging)).unwrap_or(Type::UNKNOWN)
        };
        intersection(minimal.into_iter().map(&mut parameterize).collect())
    }

    fn erased_supertypes(&self, bounds: &[Type]) -> Result<Vec<ClassId>, Type> {
        let mut all = Vec::new();
        for bound in bounds {
            match bound {
                Type::Class(class, _) => {
                    let ancestry = self.classes.ancestry(*class);
                    ancestry.gap.clone().map_or(Ok(()), |name| Err(Type::Unknown(name)))?;
                    all.extend(&ancestry.classes);
                }
                Type::Array(_) => all.extend(self.array_supertypes().iter().filter_map(Type::class)),
                other => return Err(Type::Unknown(other.missing_name())),
            }
        }
        Ok(all)
    }

    /// The least parameterization of a class that contains two others.
    fn merge(&self, class: ClassId, one: &Type, other: &Type, merging: &mut Vec<(Type, Type)>) -> Type {
        if one == other {
            return one.clone();
        }
        let contains = |outer: &Type, inner: &Type| Inference::new(self).contains(outer, inner, None);
        let upper = |argument: &Type, declared: &Type| match argument {
            Type::Wildcard(_) => argument.extends_bound().cloned().unwrap_or_else(|| self.erase(declared)),
            _ => argument.clone(),
        };
        let pair = (one.clone(), other.clone());
        let mut merge_arguments = |((a, b), declared): ((&Type, &Type), &Type)| {
            if a.contains(&Type::is_unknown) || b.contains(&Type::is_unknown) {
                Type::UNKNOWN
            } else if contains(b, a) {
                b.clone()
            } else if contains(a, b) {
                a.clone()
            } else if merging.contains(&pair) {
                Type::ANY
            } else if merging.len() == MAX_MERGE_DEPTH {
                Type::UNKNOWN
            } else {
                merging.push(pair.clone());
                let bound = self.lub_within(&[upper(a, declared), upper(b, declared)], merging);
                merging.pop();
                Type::extending(bound)
            }
        };
        let pairs = one.arguments().iter().zip(other.arguments()).zip(self.declared_bounds(class));
        Type::parameterized(class, pairs.map(&mut merge_arguments).collect())
    }

    /// Unknown if there is none.
    pub fn glb(&self, types: &[Type]) -> Type {
        let mut parts: Vec<Type> = Vec::new();
        for part in types.iter().flat_map(Type::components) {
            if part.is_unknown() {
                return part.clone();
            } else if !parts.iter().any(|known| self.is_subtype(known, part)) {
                parts.retain(|known| !self.is_subtype(part, known));
                parts.push(part.clone());
            }
        }
        let is_implied = |at: usize, part: &Type| {
            let is_below = |(index, other): (usize, &Type)| match (other.class(), part.class()) {
                (Some(sub), Some(class)) => {
                    if sub == class {
                        index < at
                    } else {
                        self.classes.is_subclass(sub, class)
                    }
                }
                _ => false,
            };
            parts.iter().enumerate().any(is_below)
        };
        let mut parts: Vec<Type> =
            parts.iter().enumerate().filter(|(at, it)| !is_implied(*at, it)).map(|it| it.1.clone()).collect();
        parts.sort_by_cached_key(|part| part.class().map(|class| self.classes.precedence(class)));
        if parts.iter().filter(|part| part.class().is_none_or(|class| !self.classes[class].is_interface())).count() < 2
        {
            return if parts.is_empty() { self.classes.object() } else { intersection(parts) };
        }
        let lowered: Vec<Type> = parts.iter().map(|part| self.lower(part).unwrap_or_else(|| part.clone())).collect();
        (lowered != parts).then(|| self.through_bounds(|| self.glb(&lowered))).flatten().unwrap_or(Type::UNKNOWN)
    }
}

fn intersection(mut parts: Vec<Type>) -> Type {
    if parts.len() > 1 { Type::Intersection(parts.into()) } else { parts.pop().unwrap_or(Type::UNKNOWN) }
}
