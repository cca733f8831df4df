//! Chooses the most specific of the applicable methods (JLS 15.12.2.5).

use super::Attributor;
use super::lookup::Candidate;
use super::operands::Operand;
use super::overloads::{Applicable, formal};
use crate::java::classes::Signature;
use crate::java::classes::declaration::Flags;
use crate::java::infer::Inference;
use crate::java::types::Type;

/// Whether the first candidate has something in its favour against the second.
type Preference<'t> = &'t dyn Fn(&Candidate, &Candidate) -> bool;

impl<'a> Attributor<'a> {
    /// Drops each method that another, which is surely applicable, surely beats.
    pub(super) fn most_specific(
        &self,
        all: Vec<Applicable<'a>>,
        is_diamond: bool,
        arguments: &[Operand<'a>],
    ) -> Vec<Applicable<'a>> {
        let beats = |one: &Applicable, other: &Applicable, is_earlier: bool| {
            let compare = |a: &Applicable, b: &Applicable| {
                self.is_more_specific(&a.candidate, &b.candidate, is_diamond, a.spreads == Some(true), arguments)
            };
            one.trial.inference.doubt.is_none()
                && compare(one, other) == Some(true)
                && compare(other, one)
                    .is_some_and(|is_mutual| !is_mutual || self.wins_tie(&one.candidate, &other.candidate, is_earlier))
        };
        let mut kept: Vec<Applicable> = Vec::new();
        for next in all {
            if !kept.iter().any(|known| beats(known, &next, true)) {
                kept.retain(|known| !beats(&next, known, false));
                kept.push(next);
            }
        }
        kept
    }

    /// Of two methods with one signature, the one that overrides, has a body, or has the narrower result.
    fn wins_tie(&self, one: &Candidate, other: &Candidate, is_earlier: bool) -> bool {
        let (classes, types) = (self.classes, self.types);
        let overrides =
            |a: &Candidate, b: &Candidate| a.id.class != b.id.class && classes.is_subclass(a.id.class, b.id.class);
        let is_abstract = |it: &Candidate| classes.method(it.id).flags.has(Flags::ABSTRACT);
        let result = |it: &Candidate| types.signature(it.id, &it.site, &[]).result;
        let is_narrower = |a: &Candidate, b: &Candidate| types.is_subtype(&result(a), &result(b));
        let is_narrower_erased =
            |a: &Candidate, b: &Candidate| types.is_subtype(&types.erase(&result(a)), &types.erase(&result(b)));
        let tests: [Preference; 4] = [&overrides, &|a, _| !is_abstract(a), &is_narrower, &is_narrower_erased];
        let mut verdicts = tests.into_iter().map(|test| (test(one, other), test(other, one)));
        // Two overloads of one class that tie are an error, or hang on something that is not known.
        one.id.class != other.id.class && verdicts.find(|(a, b)| a != b).map_or(!is_earlier, |(wins, _)| wins)
    }

    /// None if a missing type leaves it open.
    fn is_more_specific(
        &self,
        one: &Candidate,
        other: &Candidate,
        is_diamond: bool,
        spreads: bool,
        arguments: &[Operand<'a>],
    ) -> Option<bool> {
        let mut inference = Inference::new(self.types);
        let (theirs, _) = self.open_signature(other, is_diamond, &[], &mut inference)?;
        let ours = self.rigid_signature(one);
        let count = ours.parameters.len().max(theirs.parameters.len()).max(arguments.len());
        let holds = (0..count).all(|index| {
            let (ours, theirs) = (formal(&ours.parameters, index, spreads), formal(&theirs.parameters, index, spreads));
            let ours = if matches!(ours, Type::Captured(_)) { self.types.lower(&ours).unwrap_or(ours) } else { ours };
            match arguments
                .get(index)
                .filter(|it| is_explicit_function(it) && self.are_unrelated_functions(&ours, &theirs))
            {
                Some(function) => self.is_better_function(&ours, &theirs, function, &mut inference),
                None => inference.subtype_uncaptured(&ours, &theirs),
            }
        });
        (!holds || inference.doubt.is_none()).then_some(holds && !inference.unchecked)
    }

    /// A signature whose type parameters stand for themselves, with their bounds as the receiver sees them.
    fn rigid_signature(&self, Candidate { id, site, .. }: &Candidate) -> Signature {
        let variables: Vec<Type> =
            (0..self.types.type_parameter_count(*id, site)).map(|_| self.types.fresh()).collect();
        let signature = self.types.signature(*id, site, &variables);
        variables.iter().zip(&signature.bounds).for_each(|(it, bound)| self.types.set_bounds(it, bound.clone(), None));
        signature
    }

    fn are_unrelated_functions(&self, one: &Type, other: &Type) -> bool {
        match (self.types.functional_part(one), self.types.functional_part(other)) {
            (Some((_, a, _)), Some((_, b, _))) => !self.classes.is_subclass(a, b) && !self.classes.is_subclass(b, a),
            _ => false,
        }
    }

    fn is_better_function(&self, ours: &Type, theirs: &Type, function: &Operand, inference: &mut Inference) -> bool {
        let signature = |ty: &Type| self.types.function_type(ty, None).map(|function| function.signature);
        let (Some(captured), Some(ours), Some(theirs)) =
            (signature(&self.types.capture(ours)), signature(ours), signature(theirs))
        else {
            return false;
        };
        ours.parameters.len() == theirs.parameters.len()
            && ours.parameters.iter().zip(&theirs.parameters).all(|(ours, theirs)| inference.same(ours, theirs))
            && self.is_better_result(&captured.result, &theirs.result, function, inference)
    }

    fn is_better_result(&self, ours: &Type, theirs: &Type, function: &Operand, inference: &mut Inference) -> bool {
        let is_primitive_apart = ours.is_primitive() != theirs.is_primitive();
        match function {
            Operand::Choice(choice) => {
                choice.branches.iter().all(|it| self.is_better_result(ours, theirs, it, inference))
            }
            _ if *theirs == Type::Void || *ours == Type::Void => *theirs == Type::Void,
            Operand::Reference(reference) if is_primitive_apart => {
                self.exact_result(reference).is_primitive() == ours.is_primitive()
            }
            Operand::Lambda(lambda) => match lambda.results() {
                [] => inference.subtype_uncaptured(ours, theirs),
                results if self.are_unrelated_functions(ours, theirs) => {
                    results.iter().all(|result| self.is_better_function(ours, theirs, result, inference))
                }
                _ if is_primitive_apart && lambda.has_deferred_result() => !ours.is_primitive(),
                results if is_primitive_apart => results.iter().all(|result| match result {
                    Operand::Typed(typed) if typed.ty.is_unknown() => {
                        inference.assume(typed.ty.missing_name(), &typed.ty)
                    }
                    Operand::Typed(typed) => typed.ty.is_primitive() == ours.is_primitive(),
                    _ => !ours.is_primitive(),
                }),
                _ => inference.subtype_uncaptured(ours, theirs),
            },
            _ => inference.subtype_uncaptured(ours, theirs),
        }
    }
}

fn is_explicit_function(operand: &Operand) -> bool {
    match operand {
        Operand::Lambda(lambda) => lambda.declared.is_some(),
        Operand::Reference(reference) => reference.is_exact,
        Operand::Choice(choice) => choice.branches.iter().all(is_explicit_function),
        _ => false,
    }
}
