//! Method references (JLS 15.13).

use std::rc::Rc;

use super::lookup::{Candidate, Lookup};
use super::names::Qualifier;
use super::operands::{Context, Operand, Trial};
use super::overloads::{Applicable, Resolution};
use super::{Attributor, Typed};
use crate::java::classes::{Scope, Signature};
use crate::java::facts::{Call, Receiver};
use crate::java::infer::Inference;
use crate::java::syntax::{Kind, Node};
use crate::java::types::Type;

pub(super) struct Reference<'a> {
    node: Node<'a>,
    scope: Scope,
    name: &'a str,
    receiver: Receiver,
    /// The type that is named before `::`, if one is.
    named: Option<Type>,
    type_arguments: Vec<Type>,
    lookup: Lookup,
    /// As javac has it: the one method is not generic, not of variable arity, and not of a raw type.
    pub is_exact: bool,
}

impl Reference<'_> {
    /// The type whose instance methods may take their receiver from the first parameter.
    fn unbound_type(&self) -> Option<&Type> {
        self.named.as_ref().filter(|_| self.name != "new")
    }
}

impl<'a> Attributor<'a> {
    pub(super) fn reference(&mut self, node: Node<'a>, scope: &Scope) -> Operand<'a> {
        let (Some(first), Some(last)) = (node.parts().next(), node.parts().last()) else {
            return Operand::Typed(Type::UNKNOWN.into());
        };
        let name = last.text();
        let mut named = None;
        let (lookup, receiver) =
            if first.kind() == Kind::Super || first.parts().last().is_some_and(|it| it.text() == "super") {
                let (site, this) = self.super_type(first.children().next(), scope);
                (self.methods_of(&site, name, true, scope), Receiver::Super(this))
            } else {
                let qualifier = match self.qualifier(first, scope) {
                    unclear @ (Qualifier::Package(_) | Qualifier::Unclear(_)) if name == "new" => {
                        Qualifier::Type(Type::Unknown(self.missing_name(&unclear, scope)))
                    }
                    qualifier => qualifier,
                };
                named = if let Qualifier::Type(ty) = &qualifier { Some(ty.clone()) } else { None };
                match &named {
                    Some(Type::Array(_)) if name == "new" => (Lookup::default(), Receiver::ArrayConstructor),
                    Some(ty) if name == "new" => (self.referenced_constructors(ty, scope), Receiver::Type(ty.class())),
                    _ => self.qualified_methods(&qualifier, name, scope),
                }
            };
        let is_plain = |candidate: &Candidate| {
            let method = self.classes.method(candidate.id);
            !method.is_varargs()
                && method.type_parameters.is_empty()
                && !named.as_ref().is_some_and(|ty| self.classes.is_raw(ty))
        };
        let is_exact = receiver == Receiver::ArrayConstructor
            || (lookup.gap.is_none() && matches!(&lookup.candidates[..], [only] if is_plain(only)));
        let type_arguments = self.type_arguments(node, scope);
        Operand::Reference(Rc::new(Reference {
            node,
            scope: scope.clone(),
            name,
            receiver,
            named,
            type_arguments,
            lookup,
            is_exact,
        }))
    }

    /// A raw class has its type arguments inferred.
    fn referenced_constructors(&self, ty: &Type, scope: &Scope) -> Lookup {
        match ty.class().filter(|_| self.classes.is_raw(ty)) {
            Some(class) => {
                let site = self.classes.class_type(class, self.types.own_parameters(class), None, scope);
                Lookup { is_diamond: true, ..self.constructors_of(&site, false, scope) }
            }
            None => self.constructors_of(ty, false, scope),
        }
    }

    /// The signature of an exact reference, with the receiver of an unbound one as its first parameter.
    fn exact_signature(&self, reference: &Reference) -> Option<Signature> {
        let Some(only) = reference.lookup.candidates.first() else {
            let result = reference.named.clone()?;
            return Some(Signature { bounds: Vec::new(), parameters: vec![Type::INT], result, throws: Vec::new() });
        };
        let (mut signature, _) = self.open_signature(only, false, &[], &mut Inference::new(self.types))?;
        if let Some(receiver) = reference.unbound_type().filter(|_| !self.classes.method(only.id).is_static()) {
            signature.parameters.insert(0, receiver.clone());
        }
        Some(signature)
    }

    pub(super) fn exact_result(&self, reference: &Reference) -> Type {
        self.exact_signature(reference).map_or(Type::UNKNOWN, |signature| signature.result)
    }

    /// JLS 15.12.2.1.
    fn may_take(&self, reference: &Reference, count: usize) -> bool {
        let takes = |candidate: &Candidate| match self.classes.method(candidate.id) {
            method if reference.unbound_type().is_none() || method.is_static() => method.takes(count),
            method => count > 0 && method.takes(count - 1),
        };
        reference.lookup.candidates.iter().any(takes)
    }

    /// `target` is a functional interface.
    pub(super) fn constrain_reference(
        &mut self,
        reference: &Rc<Reference<'a>>,
        target: Type,
        trial: &mut Trial<'a>,
    ) -> bool {
        let Some(function) = self.types.function_type(&target, None).map(|function| function.signature) else {
            return false;
        };
        let inference = &mut trial.inference;
        let (result, thrown) = if let Some(own) = reference.is_exact.then(|| self.exact_signature(reference)).flatten()
        {
            let mut pairs = function.parameters.iter().zip(&own.parameters);
            let unchecked = std::mem::take(&mut inference.unchecked);
            let fits = function.parameters.len() == own.parameters.len()
                && pairs.all(|(given, taken)| {
                    self.constrain_typed(&given.clone().into(), taken, Context::Loose, inference)
                });
            if !fits {
                return false;
            }
            let is_erased = std::mem::replace(&mut inference.unchecked, unchecked) && reference.name != "new";
            (if is_erased { self.types.erase(&own.result) } else { own.result }, own.throws)
        } else if trial.is_choosing || !function.parameters.iter().all(|ty| inference.is_proper(ty)) {
            trial.deferred.push((Operand::Reference(reference.clone()), target));
            return self.may_take(reference, function.parameters.len())
                || reference.lookup.gap.clone().is_some_and(|missing| inference.assume(missing, &Type::Void));
        } else {
            let (mut resolution, _) = self.resolve_reference(reference, &function.parameters);
            match resolution.take_decided() {
                Some(chosen) => self.referenced_result(chosen, inference),
                None => (Type::Unknown(resolution.missing), vec![Type::UNKNOWN]),
            }
        };
        self.constrain_thrown(&thrown, &function.throws, inference);
        match result {
            _ if function.result == Type::Void => true,
            Type::Void => false,
            _ if inference.is_proper(&result) => inference.convertible(&self.types.capture(&result), &function.result),
            _ => inference.result_fits(&result, &function.result, false, true),
        }
    }

    /// The result and the exceptions of the chosen method, whose inference joins the one around it.
    fn referenced_result(&self, chosen: Applicable<'a>, inference: &mut Inference<'a>) -> (Type, Vec<Type>) {
        let Applicable {
            candidate,
            signature: Signature { result, throws, .. },
            trial: Trial { inference: mut own, .. },
            ..
        } = chosen;
        let is_erased =
            own.unchecked && !(self.classes.method(candidate.id).is_constructor() && own.is_proper(&result));
        if is_erased || own.is_proper(&result) {
            own.solve_all();
            let settled =
                |ty: &Type| if is_erased { self.types.erase(&own.instantiate(ty)) } else { own.instantiate(ty) };
            return (settled(&result), throws.iter().map(settled).collect());
        }
        inference.include(&own);
        (result, throws)
    }

    /// The compile-time declaration (JLS 15.13.1), and whether the first parameter is its receiver, if that is sure.
    fn resolve_reference(&mut self, reference: &Reference<'a>, parameters: &[Type]) -> (Resolution<'a>, Option<bool>) {
        let arguments: Vec<Operand> =
            parameters.iter().map(|ty| Operand::Typed(self.types.capture(ty).into())).collect();
        let mut first = self.resolve(&reference.lookup, &reference.type_arguments, &arguments);
        let (Some(named), Some(receiver)) = (reference.unbound_type(), parameters.first()) else {
            return (first, Some(false).filter(|_| reference.receiver != Receiver::Unclear || parameters.is_empty()));
        };
        if !Inference::new(self.types).subtype(receiver, &self.types.erase(named)) {
            return (first, Some(false));
        }
        let site = match named.class() {
            Some(class) if self.classes.is_raw(named) => self.types.owner_type(receiver, class),
            _ => named.clone(),
        };
        let lookup = self.methods_of(&site, reference.name, false, &reference.scope);
        let mut second = self.resolve(&lookup, &reference.type_arguments, &arguments[1..]);
        let is_static = |it: &Applicable| self.classes.method(it.candidate.id).is_static();
        first.possible.retain(is_static);
        second.possible.retain(|it| !is_static(it));
        let is_unbound = Some(first.possible.is_empty()).filter(|&it| it != second.possible.is_empty());
        let is_open = [&first, &second].iter().any(|it| it.is_open && !it.possible.is_empty());
        first.possible.append(&mut second.possible);
        first.near = if first.possible.is_empty() { reference.lookup.candidates.clone() } else { Vec::new() };
        first.is_open = is_open || first.possible.is_empty();
        first.missing = first
            .missing
            .or(second.missing)
            .or(receiver.missing_name())
            .filter(|_| first.is_open || first.possible.len() > 1);
        (first, is_unbound)
    }

    pub(super) fn finish_reference(&mut self, reference: &Reference<'a>, target: &Type) -> Typed {
        let function = self.types.function_type(target, None);
        let (call, is_unbound) = match &function {
            _ if reference.receiver == Receiver::ArrayConstructor => {
                (Call { receiver: reference.receiver, complete: true, ..Call::UNKNOWN }, Some(false))
            }
            Some(function) => {
                let (resolution, is_unbound) = self.resolve_reference(reference, &function.signature.parameters);
                (self.describe(&resolution, reference.receiver), is_unbound)
            }
            None => {
                let Lookup { candidates, gap, .. } = reference.lookup.clone();
                let is_open = gap.is_some() || candidates.is_empty();
                let missing = gap.flatten().or(target.missing_name()).filter(|_| is_open || candidates.len() > 1);
                let resolution = Resolution { possible: Vec::new(), near: candidates, is_open, missing };
                (self.describe(&resolution, reference.receiver), None)
            }
        };
        self.records.calls.insert(reference.node.index(), call);
        let function = function.filter(|_| is_unbound.is_some());
        self.record_function(reference.node, target, function.as_ref(), reference.is_exact, is_unbound == Some(true))
    }
}
