//! Lambda expressions (JLS 15.27).

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use super::operands::{Context, Operand, Trial};
use super::records::Referent;
use super::statements::with_variable;
use super::{Attributor, Returns, Typed};
use crate::java::classes::Scope;
use crate::java::classes::from_source::{self, declared_type, name_of};
use crate::java::facts::Function;
use crate::java::infer::Inference;
use crate::java::syntax::{Field, Kind, Node};
use crate::java::types::{FunctionType, Type};

pub(super) struct Lambda<'a> {
    node: Node<'a>,
    body: Node<'a>,
    scope: Scope,
    names: Vec<&'a str>,
    /// The parameter types, if the lambda is explicitly typed.
    pub declared: Option<Vec<Type>>,
    /// Whether the body suits a function without a result, and one with a result.
    shape: OnceCell<(bool, bool)>,
    /// Set when the body is read, which happens once: parameter types are final before anything looks inside.
    results: OnceCell<Vec<Operand<'a>>>,
    /// The results have been held against a type that was still being inferred.
    has_inferred_result: Cell<bool>,
}

impl<'a> Lambda<'a> {
    pub fn results(&self) -> &[Operand<'a>] {
        self.results.get().map_or(&[], Vec::as_slice)
    }

    pub fn has_deferred_result(&self) -> bool {
        let is_deferred = |result: Node| {
            result.kind() == Kind::ParenthesizedExpression && result.children().any(Node::is_deferred_by_javac)
        };
        let mut is_found = is_deferred(self.body);
        visit_returns(self.body, &mut |statement| is_found |= statement.children().any(is_deferred));
        is_found
    }
}

/// Visits the `return` statements that belong to a lambda's block.
fn visit_returns(node: Node, visit: &mut impl FnMut(Node)) {
    match node.kind() {
        Kind::ReturnStatement => visit(node),
        Kind::LambdaExpression | Kind::LocalVariableDeclaration | Kind::ArgumentList | Kind::ClassBody => {}
        _ if from_source::is_class_declaration(node) => {}
        _ => node.children().for_each(|child| visit_returns(child, visit)),
    }
}

impl<'a> Attributor<'a> {
    pub(super) fn lambda(&mut self, node: Node<'a>, scope: &Scope) -> Operand<'a> {
        let (Some(list), Some(body)) = (node.field(Field::Parameters), node.field(Field::Body)) else {
            return Operand::Typed(Type::UNKNOWN.into());
        };
        let parameters = || from_source::parameters(list);
        let names = match list.kind() {
            Kind::FormalParameters => parameters().map(|(_, declarator)| name_of(declarator)).collect(),
            Kind::InferredParameters => list.children().map(Node::text).collect(),
            _ => vec![list.text()],
        };
        let is_explicit = list.kind() == Kind::FormalParameters
            && !parameters().any(|(it, _)| self.is_var(it.field(Field::Type), scope));
        let resolve = |(parameter, declarator)| self.classes.resolve(&declared_type(parameter, declarator), scope);
        let declared = is_explicit.then(|| parameters().map(resolve).collect());
        let (shape, results, has_inferred_result) = Default::default();
        Operand::Lambda(Rc::new(Lambda {
            node,
            body,
            scope: scope.clone(),
            names,
            declared,
            shape,
            results,
            has_inferred_result,
        }))
    }

    /// JLS 15.27.2.
    fn shape(&mut self, lambda: &Lambda<'a>) -> (bool, bool) {
        *lambda.shape.get_or_init(|| match lambda.body.kind() {
            Kind::Block => {
                let (mut returns_value, mut returns_nothing) = (false, false);
                visit_returns(lambda.body, &mut |it| match it.children().next() {
                    Some(_) => returns_value = true,
                    None => returns_nothing = true,
                });
                (!returns_value, returns_value || (!returns_nothing && !self.completes(lambda.body, &lambda.scope)))
            }
            Kind::MethodInvocation
            | Kind::ObjectCreationExpression
            | Kind::AssignmentExpression
            | Kind::UpdateExpression => (true, true),
            _ => (false, true),
        })
    }

    fn read_body(&mut self, lambda: &Lambda<'a>, inferred: &[Type]) {
        lambda.results.get_or_init(|| {
            let types = lambda.declared.as_deref().unwrap_or(inferred).iter().cloned();
            let parameters = lambda.names.iter().zip(types.chain(std::iter::repeat(Type::UNKNOWN)));
            let scope = parameters.fold(lambda.scope.clone(), |scope, (name, ty)| with_variable(&scope, name, ty));
            if lambda.body.kind() != Kind::Block {
                return vec![self.operand(lambda.body, &scope)];
            }
            let around = std::mem::replace(&mut self.returns, Returns::Lambda(Vec::new()));
            self.block(lambda.body, &scope);
            match std::mem::replace(&mut self.returns, around) {
                Returns::Lambda(results) => results,
                Returns::Method(_) => Vec::new(),
            }
        });
    }

    /// `target` is a functional interface.
    pub(super) fn constrain_lambda(&mut self, lambda: &Rc<Lambda<'a>>, target: Type, trial: &mut Trial<'a>) -> bool {
        let Some(FunctionType { ground, signature, .. }) =
            self.types.function_type(&target, lambda.declared.as_deref())
        else {
            return false;
        };
        let (suits_void, suits_value) = self.shape(lambda);
        let is_void = signature.result == Type::Void;
        if signature.parameters.len() != lambda.names.len()
            || !signature.bounds.is_empty()
            || !if is_void { suits_void } else { suits_value }
        {
            return false;
        }
        let inference = &mut trial.inference;
        if let Some(declared) = &lambda.declared {
            let fits =
                declared.iter().zip(&signature.parameters).all(|(declared, given)| inference.same(declared, given));
            if !fits || (target.has_wildcards() && !inference.subtype(&ground, &target)) {
                return false;
            }
        } else if trial.is_choosing || !signature.parameters.iter().all(|ty| inference.is_proper(ty)) {
            trial.deferred.push((Operand::Lambda(lambda.clone()), target));
            return true;
        }
        self.read_body(lambda, &signature.parameters);
        lambda.has_inferred_result.update(|it| it || !inference.is_proper(&signature.result));
        if !signature.throws.iter().all(|thrown| inference.is_proper(thrown)) {
            self.constrain_thrown(&self.thrown_by(lambda.body), &signature.throws, inference);
        }
        is_void
            || lambda
                .results()
                .iter()
                .all(|result| self.constrain(result, &signature.result, Context::Assignment, trial))
    }

    pub(super) fn finish_lambda(
        &mut self,
        lambda: &Lambda<'a>,
        target: &Type,
        solved: Option<&Inference<'a>>,
    ) -> Typed {
        let function = self.types.function_type(target, lambda.declared.as_deref());
        let unknown = Type::Unknown(target.missing_name());
        match &function {
            Some(function) => self.read_body(lambda, &function.signature.parameters),
            None => self.read_body(lambda, &vec![unknown.clone(); lambda.names.len()]),
        }
        let expected = function.as_ref().map_or(&unknown, |function| &function.signature.result);
        for result in lambda.results() {
            self.finish(result, Some(expected).filter(|&ty| *ty != Type::Void), solved);
        }
        let is_inferred = lambda.has_inferred_result.get() || expected.is_unknown();
        let mut record = |value: Node| self.records.set_target(value, expected.clone(), is_inferred);
        match lambda.body.kind() {
            Kind::Block => visit_returns(lambda.body, &mut |statement| statement.children().for_each(&mut record)),
            _ => record(lambda.body),
        }
        self.record_function(lambda.node, target, function.as_ref(), false, false)
    }

    pub(super) fn record_function(
        &mut self,
        node: Node,
        target: &Type,
        function: Option<&FunctionType>,
        is_exact: bool,
        is_unbound: bool,
    ) -> Typed {
        let ty = match function {
            Some(_) if target.components().len() > 1 => target.clone(),
            Some(function) => function.ground.clone(),
            None => Type::Unknown(target.missing_name()),
        };
        self.records.set(node, ty.clone(), true, None, Referent::Nothing);
        let parts: Option<Vec<_>> = target.components().iter().map(Type::class).collect();
        let (Some(function), Some(parts)) = (function, parts) else { return ty.into() };
        let Some(interface) = function.ground.class() else { return ty.into() };
        let (classes, method) = (self.classes, self.classes.method(function.method));
        let known = |ty: &Type| Some(ty.clone()).filter(|ty| !ty.is_unknown());
        let raw = self.types.signature(function.method, &Type::raw(interface), &[]);
        let serializable = classes.named("java/io/Serializable").class();
        let described = Function {
            interface,
            target: Some(function.ground.clone()),
            method: method.name.to_string(),
            method_is_generic: !function.signature.bounds.is_empty(),
            parameters: function.signature.parameters.iter().map(known).collect(),
            erased_parameter_sorts: raw.parameters.iter().map(|ty| self.types.sort(ty)).collect(),
            returns_void: function.signature.result == Type::Void,
            is_serializable: parts.iter().any(|&part| serializable.is_some_and(|it| classes.is_subclass(part, it))),
            markers: parts.into_iter().filter(|&part| part != interface && !classes[part].is_object).collect(),
            is_exact,
            is_unbound,
        };
        self.records.functions.insert(node.index(), described);
        ty.into()
    }
}
