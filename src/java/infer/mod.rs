//! Subtyping and type inference (JLS 4.10, 18), as javac does them.
//!
//! A relation between types that mention inference variables adds bounds to them. One that involves an unknown type
//! holds, but leaves a doubt, and makes the variables that it touches unknown.

mod relations;
mod solve;

use std::collections::BTreeMap;

use super::types::{ClassId, Name, Type, Types, Wildcard};

#[derive(Clone)]
pub struct Inference<'t> {
    types: &'t Types<'t>,
    variables: BTreeMap<u32, Variable>,
    /// Something was assumed of an unknown type; this has its name, if there is one to give.
    pub doubt: Option<Option<Name>>,
    /// A raw type was converted to a parameterized one.
    pub unchecked: bool,
    /// No solution was found, so every variable is unknown.
    pub failed: bool,
    depth: u32,
    steps: u32,
}

#[derive(Clone, Default)]
struct Variable {
    /// Indexed by [`Bound`].
    bounds: [Vec<Type>; 3],
    /// A proper type, or a variable that was found to be equal and has taken over the bounds.
    solution: Option<Type>,
    is_thrown: bool,
    /// The capture of a wildcard that mentions variables. It takes no more bounds.
    is_capture: bool,
    /// It stands for a type parameter that a source declares, not a class file.
    is_from_source: bool,
    /// It was made equal to a variable of the call around it by [`Inference::merge_equivalent`].
    is_merged: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Bound {
    Lower,
    Equal,
    Upper,
}

const BOUNDS: [Bound; 3] = [Bound::Lower, Bound::Equal, Bound::Upper];

impl Variable {
    fn of(&self, kind: Bound) -> &[Type] {
        &self.bounds[kind as usize]
    }
}

impl<'t> Inference<'t> {
    pub fn new(types: &'t Types<'t>) -> Self {
        Self { types, variables: BTreeMap::new(), doubt: None, unchecked: false, failed: false, depth: 0, steps: 0 }
    }

    /// Variables for the type parameters of a class, or of one of its methods.
    pub fn declare(&mut self, count: usize, class: ClassId) -> Vec<Type> {
        let is_from_source = self.types.classes[class].scope.file().is_some();
        (0..count).map(|_| self.add_variable(Variable { is_from_source, ..Variable::default() })).collect()
    }

    fn add_variable(&mut self, variable: Variable) -> Type {
        let id = self.types.next_inference_variable();
        self.variables.insert(id, variable);
        Type::Inference(id)
    }

    /// Takes in the variables of a call that is an argument.
    pub fn include(&mut self, inner: &Self) {
        self.variables.extend(inner.variables.iter().map(|(id, variable)| (*id, variable.clone())));
    }

    pub fn is_merged(&self, ty: &Type) -> bool {
        matches!(ty, Type::Inference(id) if self.variables.get(id).is_some_and(|it| it.is_merged))
    }

    pub fn has_variable(&self, ty: &Type) -> bool {
        matches!(ty, Type::Inference(id) if self.variables.contains_key(id))
    }

    /// The solution of a variable, as far as there is one.
    pub fn shallow(&self, ty: &Type) -> Type {
        let mut ty = ty;
        while let Type::Inference(id) = ty {
            match self.variables.get(id).filter(|_| !self.failed) {
                Some(Variable { solution: Some(solution), .. }) => ty = solution,
                Some(_) => break,
                None => return Type::UNKNOWN,
            }
        }
        ty.clone()
    }

    /// Puts in the solutions found so far.
    pub fn instantiate(&self, ty: &Type) -> Type {
        ty.replace(&|part| matches!(part, Type::Inference(_)).then(|| self.shallow(part)).filter(|it| it != part))
    }

    pub fn is_proper(&self, ty: &Type) -> bool {
        !ty.contains(&|part| matches!(part, Type::Inference(_)) && matches!(self.shallow(part), Type::Inference(_)))
    }

    /// Appends the unsolved variables that a type mentions.
    pub fn unsolved_in(&self, ty: &Type, found: &mut Vec<u32>) {
        match ty {
            Type::Inference(_) => {
                found.extend(if let Type::Inference(id) = self.shallow(ty) { Some(id) } else { None })
            }
            _ => ty.parts().iter().for_each(|part| self.unsolved_in(part, found)),
        }
    }

    /// The number of a variable that takes bounds. The type has been through [`Self::shallow`].
    fn open(&self, ty: &Type) -> Option<u32> {
        if let Type::Inference(id) = ty { (!self.variables[id].is_capture).then_some(*id) } else { None }
    }

    fn proper_bounds(&self, id: u32, kind: Bound) -> Vec<Type> {
        let proper = self.variables[&id].of(kind).iter().filter(|bound| self.is_proper(bound));
        proper.map(|bound| self.instantiate(bound)).collect()
    }

    pub fn equal_bound(&self, variable: &Type) -> Option<Type> {
        self.proper_bounds(self.open(&self.shallow(variable))?, Bound::Equal).into_iter().next()
    }

    pub fn mark_thrown(&mut self, ty: &Type) {
        if let Some(variable) = self.open(&self.shallow(ty)).and_then(|id| self.variables.get_mut(&id)) {
            variable.is_thrown = true;
        }
    }

    /// Assumes a relation between an unknown type and `other`.
    pub fn assume(&mut self, missing: Option<Name>, other: &Type) -> bool {
        let doubt = self.doubt.get_or_insert(None);
        *doubt = doubt.take().or_else(|| missing.clone());
        let mut touched = Vec::new();
        self.unsolved_in(other, &mut touched);
        for id in touched {
            self.add_bound(id, Bound::Equal, Type::Unknown(missing.clone()));
        }
        true
    }

    /// Adds a bound and checks it against the others (JLS 18.3.1).
    fn add_bound(&mut self, id: u32, kind: Bound, bound: Type) -> bool {
        let this = self.shallow(&Type::Inference(id));
        let Some(variable) = self.open(&this).filter(|&open| open == id).and_then(|id| self.variables.get_mut(&id))
        else {
            return matches!(this, Type::Inference(same) if same == id)
                || self.relate(&this, Bound::Equal, &bound, kind);
        };
        let is_redundant = kind == Bound::Upper && self.types.classes.is_object(&bound);
        if is_redundant || variable.of(kind).iter().any(|it| *it == bound || (it.is_unknown() && bound.is_unknown())) {
            return true;
        }
        let checked = BOUNDS
            .map(|other| if other == kind && kind == Bound::Lower { Vec::new() } else { variable.of(other).to_vec() });
        variable.bounds[kind as usize].push(bound.clone());
        BOUNDS
            .into_iter()
            .zip(checked)
            .all(|(other, bounds)| bounds.iter().all(|it| self.relate(it, other, &bound, kind)))
    }

    /// Checks two bounds of one variable against each other.
    fn relate(&mut self, one: &Type, one_kind: Bound, other: &Type, other_kind: Bound) -> bool {
        let is_variable = |ty| self.open(&self.shallow(ty)).is_some();
        match (one_kind, other_kind) {
            (Bound::Equal, Bound::Equal) => self.same(one, other),
            (Bound::Upper, Bound::Upper) => self.share_arguments(one, other),
            // Other bounds pass along a chain of variables, so its ends need no link, and its length no square.
            _ if is_variable(one) && is_variable(other) && one_kind != Bound::Equal => true,
            (Bound::Lower, _) | (_, Bound::Upper) => self.subtype_unchecked(one, other),
            _ => self.subtype_unchecked(other, one),
        }
    }

    /// Two upper bounds must agree on the arguments of the generic supertypes that they share.
    fn share_arguments(&mut self, one: &Type, other: &Type) -> bool {
        let (classes, one, other) = (self.types.classes, self.shallow(one), self.shallow(other));
        if self.is_proper(&one) && self.is_proper(&other) {
            return true;
        } else if let Some(unknown) = [&one, &other].into_iter().find(|it| it.is_unknown()) {
            return [&one, &other]
                .into_iter()
                .all(|it| it.class().is_none() || self.assume(unknown.missing_name(), it));
        }
        let bounds = self.types.concrete_bounds(&one);
        let mut shared =
            bounds.iter().filter_map(Type::class).flat_map(|class| classes.ancestry(class).classes.clone());
        shared.all(|class| {
            let (Some(a), Some(b)) = (self.types.as_super(&one, class), self.types.as_super(&other, class)) else {
                return true;
            };
            let mut pairs = a.arguments().iter().zip(b.arguments());
            pairs.all(|(a, b)| matches!(a, Type::Wildcard(_)) || matches!(b, Type::Wildcard(_)) || self.same(a, b))
        })
    }

    /// Makes two variables one.
    fn unify(&mut self, one: u32, other: u32) -> bool {
        let weight = |id: &u32| self.variables[id].bounds.iter().map(Vec::len).sum::<usize>();
        let (kept, merged) = if weight(&one) >= weight(&other) { (one, other) } else { (other, one) };
        let is_merged = self.variables[&merged].is_merged;
        let alias = Variable { solution: Some(Type::Inference(kept)), is_merged, ..Variable::default() };
        let merged = self.variables.insert(merged, alias).unwrap_or_default();
        if merged.is_thrown {
            self.mark_thrown(&Type::Inference(kept));
        }
        BOUNDS.into_iter().zip(merged.bounds).all(|(kind, bounds)| {
            bounds.iter().all(|bound| match kind {
                Bound::Lower => self.subtype(bound, &Type::Inference(kept)),
                Bound::Equal => self.same(bound, &Type::Inference(kept)),
                Bound::Upper => self.subtype(&Type::Inference(kept), bound),
            })
        })
    }

    /// Captures a type whose wildcards may mention variables.
    pub fn capture(&mut self, ty: &Type) -> Type {
        let (Some(class), true) = (ty.class(), ty.has_wildcards()) else { return ty.clone() };
        if self.is_proper(ty) {
            return self.types.capture(&self.instantiate(ty));
        }
        let replace = |argument: &Type| match argument {
            Type::Wildcard(_) => self.add_variable(Variable { is_capture: true, ..Variable::default() }),
            _ => argument.clone(),
        };
        let captured: Vec<Type> = ty.arguments().iter().map(replace).collect();
        let classes = self.types.classes;
        for ((argument, fresh), declared) in ty.arguments().iter().zip(&captured).zip(self.types.declared_bounds(class))
        {
            let (Type::Wildcard(wildcard), Type::Inference(id)) = (argument, fresh) else { continue };
            let bounds = &mut self.variables.entry(*id).or_default().bounds;
            match wildcard {
                Wildcard::Extends(bound) => bounds[Bound::Upper as usize].push((**bound).clone()),
                Wildcard::Super(bound) => bounds[Bound::Lower as usize].push((**bound).clone()),
                Wildcard::Any => {}
            }
            if !classes.is_object(declared) {
                bounds[Bound::Upper as usize]
                    .push(declared.substitute(classes[class].this_type.arguments(), &captured));
            }
        }
        Type::parameterized(class, captured)
    }
}
