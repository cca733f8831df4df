//! Method invocations, and what every kind of call does once its method is chosen (JLS 15.12).

use std::rc::Rc;

use super::lookup::Lookup;
use super::names::Qualifier;
use super::operands::{Operand, Trial};
use super::overloads::{Applicable, Resolution, formal};
use super::records::Referent;
use super::{Attributor, Typed};
use crate::java::classes::Scope;
use crate::java::classes::from_source::name_of;
use crate::java::facts::{Call, Receiver};
use crate::java::infer::Inference;
use crate::java::syntax::{Field, Kind, Node};
use crate::java::types::Type;

/// Inferring nested calls together takes time in the square of their depth. Deeper ones get unknown types.
const MAX_INFERRED_DEPTH: usize = 200;
/// Each call of a nest is inferred once more by itself, up to this depth.
const MAX_REINFERRED_DEPTH: usize = 10;

/// A call before its method is chosen.
pub(super) struct Site<'a> {
    pub node: Node<'a>,
    pub receiver: Receiver,
    pub lookup: Lookup,
    /// For a constructor, the type as written.
    pub constructed: Option<Type>,
}

/// A call whose method is chosen, but whose type arguments are not inferred yet.
pub(super) struct PendingCall<'a> {
    node: Node<'a>,
    scope: Scope,
    /// Each with the type of its parameter.
    arguments: Vec<(Operand<'a>, Type)>,
    variables: Vec<Type>,
    throws: Vec<Type>,
    erasure: Erasure,
    is_poly: bool,
    pub result: Type,
    pub trial: Trial<'a>,
    pub depth: usize,
}

/// Whether an unchecked conversion of an argument erases the result (JLS 15.12.2.6).
#[derive(Clone, Copy, PartialEq, Eq)]
enum Erasure {
    No,
    Yes,
    Perhaps,
}

impl PendingCall<'_> {
    pub fn is_part_of(&self, inference: &Inference) -> bool {
        self.variables.first().is_some_and(|variable| inference.has_variable(variable))
    }
}

fn has_variables(ty: &Type) -> bool {
    ty.contains(&|part| matches!(part, Type::Inference(_)))
}

impl<'a> Attributor<'a> {
    pub(super) fn method_invocation(&mut self, node: Node<'a>, scope: &Scope) -> Operand<'a> {
        let name = name_of(node);
        let (lookup, receiver) = if let Some((site, this)) = self.through_super(node, scope) {
            (self.methods_of(&site, name, true, scope), Receiver::Super(this))
        } else if let Some(object) = node.field(Field::Object) {
            let qualifier = self.qualifier(object, scope);
            self.qualified_methods(&qualifier, name, scope)
        } else {
            let (lookup, class) = self.methods_in_scope(name, scope);
            (lookup, Receiver::Implicit(class))
        };
        self.call(Site { node, receiver, lookup, constructed: None }, scope)
    }

    pub(super) fn qualified_methods(&self, qualifier: &Qualifier, name: &str, scope: &Scope) -> (Lookup, Receiver) {
        match qualifier {
            Qualifier::Value(typed) => (self.methods_of(&typed.ty, name, false, scope), Receiver::Value),
            Qualifier::Type(ty) => {
                (self.methods_of(ty, name, false, scope), Receiver::Type(self.types.erase(ty).class()))
            }
            _ => (Lookup::missing(self.missing_name(qualifier, scope)), Receiver::Unclear),
        }
    }

    pub(super) fn close(&mut self, resource: Node<'a>, ty: &Type, scope: &Scope) {
        let lookup = self.methods_of(ty, "close", false, scope);
        self.call(Site { node: resource, receiver: Receiver::Value, lookup, constructed: None }, scope);
    }

    pub(super) fn call(&mut self, site: Site<'a>, scope: &Scope) -> Operand<'a> {
        let node = site.node;
        let written = node.field(Field::Arguments).into_iter().flat_map(Node::children);
        let arguments: Vec<Operand> = written.map(|argument| self.operand(argument, scope)).collect();
        let type_arguments = self.type_arguments(node, scope);
        let mut resolution = self.resolve(&site.lookup, &type_arguments, &arguments);
        let has_rival = self.has_rival(&site.lookup, &type_arguments, &arguments, &resolution);
        let fitting = site.lookup.candidates.iter().filter(|it| self.classes.method(it.id).takes(arguments.len()));
        let is_overloaded = fitting.count() > 1 || site.lookup.gap.is_some();
        let described = Call { has_rival, is_overloaded, ..self.describe(&resolution, site.receiver) };
        self.records.calls.insert(node.index(), described);
        let mut call = match resolution.take_decided() {
            Some(chosen) => self.decided_call(node, chosen, arguments, scope),
            None => self.undecided_call(site, &resolution, arguments, scope),
        };
        self.check_ready(&mut call.trial);
        call.trial.inference.failed |= call.depth > MAX_INFERRED_DEPTH;
        if call.erasure == Erasure::No && !call.trial.inference.failed && has_variables(&call.result) {
            let thrown = call.throws.iter().map(|ty| if has_variables(ty) { Type::UNKNOWN } else { ty.clone() });
            self.record_thrown(node, thrown.collect());
            return Operand::Call(Rc::new(call));
        }
        if call.erasure == Erasure::Perhaps {
            call.trial.inference.assume(None, &call.result);
        }
        self.complete(&mut call.trial);
        Operand::Typed(self.finish_call(&call, &call.trial.inference))
    }

    fn decided_call(
        &self,
        node: Node<'a>,
        chosen: Applicable<'a>,
        arguments: Vec<Operand<'a>>,
        scope: &Scope,
    ) -> PendingCall<'a> {
        let Applicable { candidate, signature, variables, mut trial, spreads } = chosen;
        let depth = 1 + arguments.iter().map(Operand::depth).max().unwrap_or(0);
        let parameter = |index| match spreads {
            None if index + 1 >= signature.parameters.len() => Type::UNKNOWN,
            _ => formal(&signature.parameters, index, spreads == Some(true)),
        };
        let arguments: Vec<_> = arguments.into_iter().enumerate().map(|(index, it)| (it, parameter(index))).collect();
        let may_be_raw = |(argument, parameter): &(Operand, Type)| {
            !parameter.arguments().is_empty() && matches!(argument, Operand::Typed(typed) if typed.ty.is_unknown())
        };
        let is_constructor = self.classes.method(candidate.id).is_constructor();
        let erasure = match () {
            _ if is_constructor && !has_variables(&signature.result) => Erasure::No,
            _ if trial.inference.unchecked => Erasure::Yes,
            _ if arguments.iter().any(may_be_raw) => Erasure::Perhaps,
            _ => Erasure::No,
        };
        trial.inference.failed |= spreads.is_none();
        let is_polymorphic = self.is_signature_polymorphic(&candidate) && self.classes.is_object(&signature.result);
        let result = if is_polymorphic { self.polymorphic_result(node, scope) } else { signature.result };
        let is_poly = is_polymorphic || has_variables(&result);
        PendingCall {
            node,
            scope: scope.clone(),
            arguments,
            variables,
            throws: signature.throws,
            erasure,
            is_poly,
            result,
            trial,
            depth,
        }
    }

    /// JLS 15.12.3.
    fn polymorphic_result(&self, call: Node, scope: &Scope) -> Type {
        match call.ancestors().find(|around| around.kind() != Kind::ParenthesizedExpression) {
            Some(cast) if cast.kind() == Kind::CastExpression => {
                self.types.erase(&self.written_type(cast.field(Field::Type), scope))
            }
            Some(statement) if statement.kind() == Kind::ExpressionStatement => Type::Void,
            _ => self.classes.object(),
        }
    }

    /// Keeps the parameter and result types on which all possible callees agree.
    fn undecided_call(
        &self,
        site: Site<'a>,
        resolution: &Resolution,
        arguments: Vec<Operand<'a>>,
        scope: &Scope,
    ) -> PendingCall<'a> {
        let unknown = Type::Unknown(resolution.missing.clone());
        let agreed = |of: &dyn Fn(&Applicable) -> Option<Type>| {
            let first = resolution.possible.first().and_then(of).filter(|ty| !resolution.is_open && !has_variables(ty));
            first.filter(|first| resolution.possible.iter().all(|it| of(it).as_ref() == Some(first)))
        };
        let parameter =
            |index| agreed(&|it| Some(formal(&it.signature.parameters, index, it.spreads?))).unwrap_or(unknown.clone());
        let (result, is_poly) = match site.constructed {
            Some(Type::Class(class, Some(arguments))) if site.lookup.is_diamond => {
                (Type::parameterized(class, vec![unknown.clone(); arguments.len()]), true)
            }
            Some(constructed) => (constructed, site.lookup.is_diamond),
            None => agreed(&|it| Some(it.signature.result.clone()))
                .map_or((unknown.clone(), true), |result| (result, false)),
        };
        PendingCall {
            node: site.node,
            scope: scope.clone(),
            arguments: arguments.into_iter().enumerate().map(|(index, it)| (it, parameter(index))).collect(),
            variables: Vec::new(),
            throws: vec![unknown.clone()],
            erasure: if matches!(site.node.kind(), Kind::MethodInvocation) { Erasure::Perhaps } else { Erasure::No },
            is_poly,
            result,
            trial: Trial {
                inference: Inference::new(self.types),
                deferred: Vec::new(),
                is_choosing: false,
                is_generic: false,
            },
            depth: 0,
        }
    }

    pub(super) fn finish_call(&mut self, call: &PendingCall<'a>, solved: &Inference<'a>) -> Typed {
        for ((argument, parameter), node) in call.arguments.iter().zip(call.node.call_arguments()) {
            let target = solved.instantiate(parameter);
            self.finish(argument, Some(&target), Some(solved));
            self.records.set_target(node, target, has_variables(parameter) || parameter.is_unknown());
        }
        let types = self.types;
        let settled = |ty: &Type| match (call.erasure, solved.instantiate(ty)) {
            (Erasure::Yes, ty) => types.erase(&ty),
            (Erasure::Perhaps, Type::Class(class, Some(all))) => {
                Type::parameterized(class, vec![Type::UNKNOWN; all.len()])
            }
            (Erasure::Perhaps, ty) if types.erase(&ty) != ty => Type::UNKNOWN,
            (_, ty) => ty,
        };
        self.record_thrown(call.node, call.throws.iter().map(settled).collect());
        let mut ty = settled(&call.result);
        if let Some(body) = call.node.child_of_kind(Kind::ClassBody) {
            ty = self.anonymous_class(body, ty, &call.scope);
        }
        let is_variable = matches!(call.result, Type::Inference(_));
        let is_merged = call.variables.iter().any(|it| solved.is_merged(it));
        if (is_variable || is_merged) && self.is_inferred_alike_alone(call, solved) {
            self.records.independent.insert(call.node.index());
        } else if is_merged {
            self.records.merged.insert(call.node.index());
        }
        self.records.set(call.node, ty.clone(), call.is_poly, None, Referent::Nothing);
        types.capture(&ty).into()
    }

    /// The bodies of the call's lambdas have been read by now, so this changes nothing in them.
    fn is_inferred_alike_alone(&mut self, call: &PendingCall<'a>, solved: &Inference<'a>) -> bool {
        if solved.failed || call.depth > MAX_REINFERRED_DEPTH {
            return false;
        }
        let mut alone = call.trial.clone();
        self.complete(&mut alone);
        let agrees = |variable| solved.instantiate(variable) == alone.inference.instantiate(variable);
        !alone.inference.failed && call.variables.iter().all(agrees)
    }

    fn record_thrown(&mut self, node: Node, thrown: Vec<Type>) {
        if !thrown.is_empty() {
            self.records.thrown.insert(node.index(), thrown);
        }
    }
}
