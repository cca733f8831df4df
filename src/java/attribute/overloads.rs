//! Picks a method by its arguments, in three phases (JLS 15.12.2).

use super::Attributor;
use super::lookup::{Candidate, Lookup};
use super::operands::{Context, Operand, Trial};
use crate::java::classes::Signature;
use crate::java::classes::declaration::Flags;
use crate::java::facts::{Call, Callee, Receiver};
use crate::java::infer::Inference;
use crate::java::types::{Generic, Name, Type};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Strict,
    Loose,
    VariableArity,
}

pub(super) struct Applicable<'a> {
    pub candidate: Candidate,
    /// In terms of `variables`. A constructor's result is its class.
    pub signature: Signature,
    pub variables: Vec<Type>,
    pub trial: Trial<'a>,
    /// None when a missing type leaves it open.
    pub spreads: Option<bool>,
}

#[derive(Default)]
pub(super) struct Resolution<'a> {
    /// The methods that javac might pick.
    pub possible: Vec<Applicable<'a>>,
    /// When none is applicable, the methods that take so many arguments.
    pub near: Vec<Candidate>,
    /// The callee may be none of these.
    pub is_open: bool,
    pub missing: Option<Name>,
}

impl<'a> Resolution<'a> {
    pub fn take_decided(&mut self) -> Option<Applicable<'a>> {
        if self.possible.len() == 1 && !self.is_open { self.possible.pop() } else { None }
    }
}

/// The type of the parameter that takes the argument at `index`.
pub(super) fn formal(parameters: &[Type], index: usize, spreads: bool) -> Type {
    match parameters.last() {
        Some(Type::Array(element)) if spreads && index + 1 >= parameters.len() => (**element).clone(),
        _ => parameters.get(index).cloned().unwrap_or(Type::UNKNOWN),
    }
}

impl<'a> Attributor<'a> {
    pub(super) fn resolve(
        &mut self,
        lookup: &Lookup,
        type_arguments: &[Type],
        arguments: &[Operand<'a>],
    ) -> Resolution<'a> {
        let classes = self.classes;
        let near = || lookup.candidates.iter().filter(|it| classes.method(it.id).takes(arguments.len()));
        let mut possible: Vec<Applicable> = Vec::new();
        let mut doubt = None;
        for phase in [Phase::Strict, Phase::Loose, Phase::VariableArity] {
            let found =
                near().filter_map(|it| self.applicable(it, lookup.is_diamond, type_arguments, arguments, phase));
            let found: Vec<Applicable> = found.collect();
            let is_last = found.iter().any(|it| it.trial.inference.doubt.is_none());
            for applicable in self.most_specific(found, lookup.is_diamond, arguments) {
                doubt = doubt.or(applicable.trial.inference.doubt.clone().flatten());
                match possible.iter_mut().find(|known| known.candidate.id == applicable.candidate.id) {
                    Some(known) if known.spreads != applicable.spreads => known.spreads = None,
                    Some(_) => {}
                    None => possible.push(applicable),
                }
            }
            if is_last {
                break;
            }
        }
        let is_exact = matches!(&possible[..], [only] if only.candidate.is_foremost && only.is_exact_for(arguments));
        let is_open = possible.is_empty() || (lookup.gap.is_some() && !is_exact);
        let missing = lookup.gap.clone().flatten().or(doubt).filter(|_| is_open || possible.len() > 1);
        Resolution {
            near: if possible.is_empty() { near().cloned().collect() } else { Vec::new() },
            possible,
            is_open,
            missing,
        }
    }

    /// See [`Call::has_rival`].
    pub(super) fn has_rival(
        &mut self,
        lookup: &Lookup,
        type_arguments: &[Type],
        arguments: &[Operand<'a>],
        resolution: &Resolution,
    ) -> bool {
        let ([chosen], [_, _, ..]) = (&resolution.possible[..], &lookup.candidates[..]) else { return false };
        let parameter = |index: usize| {
            let parameter = formal(&chosen.signature.parameters, index, chosen.spreads?);
            let is_converted = match &arguments[index] {
                Operand::Typed(typed) => parameter.is_primitive() && typed.ty != parameter,
                argument => parameter.is_primitive() || (argument.has_function() && parameter.class().is_some()),
            };
            is_converted.then_some(parameter)
        };
        let parameters: Vec<Option<Type>> = (0..arguments.len()).map(parameter).collect();
        // The type arguments are not inferred yet. Both stand-ins for them fit more methods than they will.
        let types = self.types;
        let erased = |ty: &Type| types.erase(ty);
        let unknown = |ty: &Type| {
            let ground = types.function_type(ty, None).map_or(ty.clone(), |function| function.ground);
            ground.replace(&|part| matches!(part, Type::Inference(_)).then_some(Type::UNKNOWN))
        };
        let mut finds_another = |stand_in: &dyn Fn(&Type) -> Type| {
            let passed = parameters.iter().zip(arguments).map(|(parameter, argument)| match parameter {
                Some(ty) => Operand::Typed(stand_in(ty).into()),
                None => argument.clone(),
            });
            let again = self.resolve(lookup, type_arguments, &passed.collect::<Vec<_>>());
            again.possible.iter().any(|it| it.candidate.id != chosen.candidate.id)
        };
        parameters.iter().any(Option::is_some) && finds_another(&erased) && finds_another(&unknown)
    }

    fn applicable(
        &mut self,
        candidate: &Candidate,
        is_diamond: bool,
        type_arguments: &[Type],
        arguments: &[Operand<'a>],
        phase: Phase,
    ) -> Option<Applicable<'a>> {
        let (method, spreads) = (self.classes.method(candidate.id), phase == Phase::VariableArity);
        if if spreads { !method.is_varargs() } else { method.parameters.len() != arguments.len() } {
            return None;
        }
        let declared = &self.classes.signature(candidate.id).parameters;
        if arguments
            .iter()
            .enumerate()
            .any(|(index, it)| self.cannot_be_missing_class(it, &formal(declared, index, spreads)))
        {
            return None;
        }
        let mut inference = Inference::new(self.types);
        let (signature, variables) = self.open_signature(candidate, is_diamond, type_arguments, &mut inference)?;
        let mut trial = Trial { inference, deferred: Vec::new(), is_choosing: true, is_generic: !variables.is_empty() };
        let context = if phase == Phase::Strict { Context::Strict } else { Context::Loose };
        for (index, argument) in arguments.iter().enumerate() {
            self.constrain(argument, &formal(&signature.parameters, index, spreads), context, &mut trial)
                .then_some(())?;
        }
        Some(Applicable { candidate: candidate.clone(), signature, variables, trial, spreads: Some(spreads) })
    }

    /// A value whose supertypes are all known is no instance of a class that is missing.
    fn cannot_be_missing_class(&self, argument: &Operand, declared: &Type) -> bool {
        match (argument, declared) {
            (Operand::Typed(typed), Type::Unknown(Some(_))) => match typed.ty {
                Type::Class(class, _) => self.classes.ancestry(class).gap.is_none(),
                _ => matches!(typed.ty, Type::Primitive(_) | Type::Array(_)),
            },
            _ => false,
        }
    }

    /// A candidate's signature, with an inference variable for each type argument that is not given.
    pub(super) fn open_signature(
        &self,
        Candidate { id, site, .. }: &Candidate,
        is_diamond: bool,
        type_arguments: &[Type],
        inference: &mut Inference,
    ) -> Option<(Signature, Vec<Type>)> {
        let (mut site, mut variables) = (site.clone(), Vec::new());
        if let Some(class) = site.class().filter(|_| is_diamond) {
            let bounds = self.classes.bounds(Generic::Class(class));
            variables = inference.declare(bounds.len(), class);
            site = Type::parameterized(
                class,
                variables.iter().chain(site.arguments().iter().skip(bounds.len())).cloned().collect(),
            );
            for (variable, bound) in variables.iter().zip(bounds) {
                inference
                    .subtype(variable, &bound.substitute(self.classes[class].this_type.arguments(), site.arguments()));
            }
        }
        let count = self.types.type_parameter_count(*id, &site);
        let is_inferred = type_arguments.is_empty() || count == 0;
        let arguments = if is_inferred { inference.declare(count, id.class) } else { type_arguments.to_vec() };
        let mut signature = self.types.signature(*id, &site, &arguments);
        let is_within_bounds =
            arguments.iter().zip(&signature.bounds).all(|(it, bound)| inference.subtype_unchecked(it, bound));
        (arguments.len() == count && is_within_bounds).then_some(())?;
        signature.throws.iter().for_each(|thrown| inference.mark_thrown(thrown));
        variables.extend(arguments.into_iter().filter(|_| is_inferred));
        let method = self.classes.method(*id);
        match (&*method.name, &site) {
            _ if method.is_constructor() => signature.result = site,
            ("clone", Type::Array(_)) => (signature.result, signature.throws) = (site, Vec::new()),
            ("getClass", _) if method.parameters.is_empty() => {
                signature.result = self.class_object(Type::extending(self.types.erase(&site)));
            }
            _ => {}
        }
        Some((signature, variables))
    }

    pub(super) fn is_signature_polymorphic(&self, candidate: &Candidate) -> bool {
        let (method, owner) = (self.classes.method(candidate.id), &self.classes[candidate.id.class]);
        method.flags.has(Flags::NATIVE)
            && method.is_varargs()
            && (owner.is_named("java/lang/invoke/MethodHandle") || owner.is_named("java/lang/invoke/VarHandle"))
    }

    pub(super) fn describe(&self, resolution: &Resolution, receiver: Receiver) -> Call {
        let possible = resolution.possible.iter().map(|applicable| (&applicable.candidate, applicable.spreads));
        let near =
            resolution.near.iter().map(|it| (it, Some(false).filter(|_| !self.classes.method(it.id).is_varargs())));
        let callees = possible.chain(near).map(|(candidate, spreads)| self.callee(candidate, spreads)).collect();
        Call {
            receiver,
            callees,
            complete: !resolution.is_open,
            missing: resolution.missing.as_deref().map(str::to_owned),
            has_rival: false,
            is_overloaded: false,
        }
    }

    fn callee(&self, candidate: &Candidate, spreads_varargs: Option<bool>) -> Callee {
        let (id, method) = (candidate.id, self.classes.method(candidate.id));
        let owner = candidate.site.class().filter(|_| method.is_constructor()).unwrap_or(id.class);
        let signature = self.types.signature(id, &candidate.site, &[]);
        Callee {
            id,
            owner,
            site: candidate.site.clone(),
            twins: candidate.twins.clone(),
            name: String::from(if method.is_constructor() {
                &*self.classes[owner].declaration.name
            } else {
                &*method.name
            }),
            is_static: method.is_static(),
            is_constructor: method.is_constructor(),
            is_generic: !method.type_parameters.is_empty(),
            is_signature_polymorphic: self.is_signature_polymorphic(candidate),
            is_varargs: method.is_varargs(),
            spreads_varargs,
            returns_void: signature.result == Type::Void && !method.is_constructor(),
            parameters: signature.parameters,
        }
    }
}

impl Applicable<'_> {
    fn is_exact_for(&self, arguments: &[Operand]) -> bool {
        let is_exact =
            |(argument, parameter): (&Operand, &Type)| matches!(argument, Operand::Typed(it) if it.ty == *parameter);
        self.spreads == Some(false)
            && self.trial.inference.doubt.is_none()
            && arguments.iter().zip(&self.signature.parameters).all(is_exact)
    }
}
