//! Expressions that wait for a target type: trying them against one, and finishing them with one (JLS 18.2.1, 18.5.2).

use std::rc::Rc;

use super::calls::PendingCall;
use super::lambdas::Lambda;
use super::records::Referent;
use super::references::Reference;
use super::{Attributor, Typed};
use crate::java::constants::Value;
use crate::java::infer::Inference;
use crate::java::syntax::{Kind, Node};
use crate::java::types::Type;

#[derive(Clone)]
pub(super) enum Operand<'a> {
    Typed(Typed),
    /// A generic method or a diamond, whose result depends on what is inferred.
    Call(Rc<PendingCall<'a>>),
    Choice(Rc<Choice<'a>>),
    Lambda(Rc<Lambda<'a>>),
    Reference(Rc<Reference<'a>>),
}

/// Parentheses, a conditional or a switch expression, which hand their target on.
pub(super) struct Choice<'a> {
    pub node: Node<'a>,
    pub branches: Vec<Operand<'a>>,
    pub condition: Option<Value>,
}

/// An inference, and the functions that wait for it to give them parameter types.
#[derive(Clone)]
pub(super) struct Trial<'a> {
    pub inference: Inference<'a>,
    pub deferred: Vec<(Operand<'a>, Type)>,
    /// An overload is being chosen, in which implicit lambdas and inexact method references have no say.
    pub is_choosing: bool,
    /// The call has variables of its own, beside those of its arguments.
    pub is_generic: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Context {
    Strict,
    Loose,
    /// The result of a lambda.
    Assignment,
}

impl Operand<'_> {
    /// How deeply calls that are inferred together are nested.
    pub fn depth(&self) -> usize {
        match self {
            Self::Call(call) => call.depth,
            Self::Choice(choice) => choice.branches.iter().map(Self::depth).max().unwrap_or(0),
            _ => 0,
        }
    }

    pub fn has_function(&self) -> bool {
        match self {
            Self::Choice(choice) => choice.branches.iter().any(Self::has_function),
            _ => matches!(self, Self::Lambda(_) | Self::Reference(_)),
        }
    }
}

impl<'a> Attributor<'a> {
    /// Whether the operand is compatible with `target`. What that asks of inference variables is added to `trial`.
    pub(super) fn constrain(
        &mut self,
        operand: &Operand<'a>,
        target: &Type,
        context: Context,
        trial: &mut Trial<'a>,
    ) -> bool {
        let target = trial.inference.instantiate(target);
        match operand {
            Operand::Typed(typed) => self.constrain_typed(typed, &target, context, &mut trial.inference),
            Operand::Choice(choice) => {
                choice.branches.iter().all(|branch| self.constrain(branch, &target, context, trial))
            }
            Operand::Call(call) => {
                trial.inference.include(&call.trial.inference);
                if trial.is_generic {
                    trial.inference.merge_equivalent(&call.result);
                }
                trial.deferred.extend(call.trial.deferred.iter().cloned());
                trial.inference.result_fits(&call.result, &target, context == Context::Strict, true)
            }
            _ if matches!(target, Type::Inference(_)) => {
                trial.deferred.push((operand.clone(), target));
                true
            }
            _ if self.types.functional_part(&target).is_none() => {
                let gap = |part: &Type| match part {
                    Type::Class(class, _) if self.classes[*class].is_interface() => {
                        self.classes.ancestry(*class).gap.clone()
                    }
                    _ => part.is_unknown().then(|| part.missing_name()),
                };
                target.components().iter().find_map(gap).is_some_and(|missing| trial.inference.assume(missing, &target))
            }
            Operand::Lambda(lambda) => self.constrain_lambda(lambda, target, trial),
            Operand::Reference(reference) => self.constrain_reference(reference, target, trial),
        }
    }

    pub(super) fn constrain_typed(
        &self,
        typed: &Typed,
        target: &Type,
        context: Context,
        inference: &mut Inference,
    ) -> bool {
        let narrows =
            || typed.value.as_ref().zip(self.types.primitive(target)).is_some_and(|(value, to)| value.narrows_to(to));
        // javac passes an argument whose type is a captured variable as that variable's bound.
        let is_raised = matches!(typed.ty, Type::Captured(_))
            && context != Context::Assignment
            && !(inference.is_proper(target) && self.types.is_subtype(&typed.ty, target));
        let raised = is_raised.then(|| self.types.capture(&self.types.above_captures(&typed.ty)));
        match (raised.as_ref().unwrap_or(&typed.ty), context) {
            (Type::Void, _) => false,
            (ty, Context::Strict) => inference.subtype_unchecked(ty, target),
            (ty, _) => (context == Context::Assignment && narrows()) || inference.convertible(ty, target),
        }
    }

    /// The variables that must be solved before a deferred function can be checked, and those that it may bound.
    fn inputs_and_outputs(&self, (operand, target): &(Operand, Type), inference: &Inference) -> [Vec<u32>; 2] {
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        let target = inference.instantiate(target);
        let needs_parameters = match operand {
            Operand::Lambda(lambda) => lambda.declared.is_none(),
            Operand::Reference(reference) => !reference.is_exact,
            _ => false,
        };
        if matches!(target, Type::Inference(_)) {
            inference.unsolved_in(&target, &mut inputs);
        } else if let Some(function) = self.types.function_type(&target, None).filter(|_| needs_parameters) {
            let signature = &function.signature;
            signature.parameters.iter().for_each(|ty| inference.unsolved_in(ty, &mut inputs));
            signature.throws.iter().chain([&signature.result]).for_each(|ty| inference.unsolved_in(ty, &mut outputs));
        }
        [inputs, outputs]
    }

    /// Checks the deferred functions that wait for no variable.
    pub(super) fn check_ready(&mut self, trial: &mut Trial<'a>) {
        trial.is_choosing = false;
        let mut has_progressed = true;
        while std::mem::take(&mut has_progressed) {
            for waiting in std::mem::take(&mut trial.deferred) {
                if trial.inference.failed {
                    return;
                } else if self.inputs_and_outputs(&waiting, &trial.inference)[0].is_empty() {
                    has_progressed = true;
                    trial.inference.failed |= !self.constrain(&waiting.0, &waiting.1, Context::Loose, trial);
                } else {
                    trial.deferred.push(waiting);
                }
            }
        }
    }

    /// Checks every deferred function, and solves every variable (JLS 18.5.2.2).
    pub(super) fn complete(&mut self, trial: &mut Trial<'a>) {
        self.check_ready(trial);
        while !trial.deferred.is_empty() && !trial.inference.failed {
            let ends: Vec<_> = trial.deferred.iter().map(|it| self.inputs_and_outputs(it, &trial.inference)).collect();
            let next = independent(0, &ends, &trial.inference, &mut vec![false; ends.len()]).unwrap_or(0);
            trial.inference.solve(&ends[next][0]);
            self.check_ready(trial);
        }
        trial.inference.solve_all();
    }

    /// Settles the type of an operand and of all inside it. `solved` may already hold the solution of a call.
    pub(super) fn finish(
        &mut self,
        operand: &Operand<'a>,
        target: Option<&Type>,
        solved: Option<&Inference<'a>>,
    ) -> Typed {
        let unknown = Type::UNKNOWN;
        match operand {
            Operand::Typed(typed) => typed.clone(),
            Operand::Choice(choice) => self.finish_choice(choice, target, solved),
            Operand::Lambda(lambda) => self.finish_lambda(lambda, target.unwrap_or(&unknown), solved),
            Operand::Reference(reference) => self.finish_reference(reference, target.unwrap_or(&unknown)),
            Operand::Call(call) => match solved.filter(|solved| call.is_part_of(solved)) {
                Some(solved) => self.finish_call(call, solved),
                None => {
                    let mut trial = call.trial.clone();
                    if let Some(target) = target {
                        trial.inference.failed |= !trial.inference.result_fits(&call.result, target, false, false);
                    }
                    self.complete(&mut trial);
                    self.finish_call(call, &trial.inference)
                }
            },
        }
    }

    fn finish_choice(&mut self, choice: &Choice<'a>, target: Option<&Type>, solved: Option<&Inference<'a>>) -> Typed {
        let mut branches: Vec<Typed> = choice.branches.iter().map(|it| self.finish(it, target, solved)).collect();
        if choice.node.kind() == Kind::ParenthesizedExpression {
            let inner = branches.remove(0);
            self.record_parentheses(choice.node, &inner);
            return inner;
        }
        let ty = target.cloned().unwrap_or_else(|| self.common_type(&branches));
        let value = match (&choice.condition, &branches[..]) {
            (Some(condition), [Typed { value: Some(first), .. }, Typed { value: Some(second), .. }]) => {
                condition.choose(first, second).and_then(|value| self.classes.assigned_constant(value, &ty))
            }
            _ => None,
        };
        self.records.set(
            choice.node,
            ty.clone(),
            target.is_some() || ty.is_unknown(),
            value.clone(),
            Referent::Nothing,
        );
        Typed { ty: self.types.capture(&ty), value }
    }
}

/// The first function, from `at` on through those that may bound its inputs, whose own inputs no other may bound.
fn independent(at: usize, ends: &[[Vec<u32>; 2]], inference: &Inference, visited: &mut [bool]) -> Option<usize> {
    visited[at] = true;
    let needed = inference.closure(&ends[at][0]);
    let influences = |&other: &usize| other != at && ends[other][1].iter().any(|output| needed.contains(output));
    let others: Vec<usize> = (0..ends.len()).filter(influences).collect();
    if others.is_empty() {
        return Some(at);
    }
    others
        .into_iter()
        .find_map(|other| if visited[other] { None } else { independent(other, ends, inference, visited) })
}
