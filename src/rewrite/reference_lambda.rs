//! Checks of method references that are written at the site, as a lambda. That serves for an interface that only the
//! site can name, such as a private one, or that only the target can tell.

use super::Rewriter;
use super::check::{Shape, Variable};
use super::companion::Helper;
use super::edits::{Code, code};
use super::passage::Passage;
use super::reference::conversion;
use crate::diagnostic::Diagnostic;
use crate::java::syntax::Kind;
use crate::java::{Function, Receiver, Type};
use crate::plan::{CallSite, End};

/// The names that the lambda's body knows things by.
struct Names {
    parameters: Vec<String>,
    /// The original reference, unless the body makes the call itself.
    reference: Option<String>,
    /// An end that was evaluated when the reference was.
    source: Option<String>,
    target: Option<String>,
}

impl<'a> Rewriter<'a> {
    /// Passes the reference, and the ends as they are now, to a function that makes the lambda.
    pub(super) fn wrap_at_site(
        &mut self,
        site: &CallSite<'a>,
        function: &Function,
        recast: &Code,
    ) -> Result<Code, Diagnostic> {
        if function.method_is_generic {
            return Err(self.cannot_check(site.node, "its generic method cannot be written out"));
        }
        let [source, reference, target] = ["s", "f", "t"].map(|stem| self.new_local(stem));
        let parameters: Vec<String> = function.erased_parameter_sorts.iter().map(|_| self.new_local("a")).collect();

        // Classes are named inside the lambda. Objects are evaluated now, and come in through its parameters.
        let is_object = |end: &End| !matches!(end, End::Class(_));
        let source_now = is_object(&site.source).then(|| self.passed_end("source", &site.source)).flatten();
        let target_now = is_object(&site.target).then(|| self.bound_target(site, function)).flatten();
        let names = Names {
            parameters,
            reference: (!self.drops_result(site, function)).then(|| reference.clone()),
            source: source_now.as_ref().map(|_| source.clone()),
            target: target_now.as_ref().map(|_| target.clone()),
        };
        let body = self.lambda_body(site, function, &names)?;

        let ty = function.target.as_ref().and_then(|ty| self.analysis.spell(ty, site.node));
        let adapt = match &ty {
            Some(ty) => self.typed_helper(Helper::Adapt, ty),
            None => self.helper(Helper::Adapt),
        };
        // Without its type, the call fits any parameter. A copy of the reference that never runs picks the overload.
        let (opening, closing) = match ty.is_none() && self.context(site.node).picks_overload() {
            true => ("true ? ", code![" : ", Code::copy(site.node)]),
            false => ("", code![]),
        };
        let or_null = |end: Option<(Variable, Code)>| end.map_or("null".into(), |it| it.1);
        Ok(code![
            code![opening, adapt, "(", or_null(source_now), ", ", Code::inner(), ", ", or_null(target_now)],
            code![format!(", ({source}, {reference}, {target}) -> "), recast.clone()],
            code![format!("({}) -> ", names.parameters.join(", ")), body, ")", closing],
        ])
    }

    /// Whether a lambda that makes the call would get the same type, and call the same method of the same object.
    pub(super) fn can_become_lambda(&self, site: &CallSite<'a>, function: &Function) -> bool {
        let (call, context) = (self.analysis.call(site.node), self.context(site.node));
        let is_at_hand = |end: &End| matches!(end, End::Class(_) | End::This(_) | End::Receiver);
        let finds_same_method = match call.receiver {
            Receiver::Type(named) if function.is_unbound => {
                named.is_some() && function.parameters[0].as_ref().and_then(|ty| self.analysis.erasure(ty)) == named
            }
            Receiver::Type(_) | Receiver::Super(_) => true,
            _ => site.node.call_qualifier().is_some_and(|it| it.kind() == Kind::This),
        };
        let needs_types = function.is_exact && (context.is_inferred() || context.picks_overload());
        call.decided().is_some_and(|callee| !callee.is_signature_polymorphic)
            && finds_same_method
            && is_at_hand(&site.source)
            && is_at_hand(&site.target)
            && !function.method_is_generic
            && site.node.child_of_kind(Kind::TypeArguments).is_none()
            && !site.node.text().contains('\n')
            && (!needs_types || self.parameter_types(site, function).is_some())
    }

    /// An exact reference says as much to javac as a lambda with typed parameters, and any other as one without.
    pub(super) fn replace_with_lambda(&mut self, site: &CallSite<'a>, function: &Function) -> Result<(), Diagnostic> {
        let parameters: Vec<String> = function.erased_parameter_sorts.iter().map(|_| self.new_local("a")).collect();
        let declared = match self.parameter_types(site, function).filter(|_| function.is_exact) {
            Some(types) => types.iter().zip(&parameters).map(|(ty, name)| format!("{ty} {name}")).collect(),
            None => parameters.clone(),
        };
        let body =
            self.lambda_body(site, function, &Names { parameters, reference: None, source: None, target: None })?;
        self.edits.wrap(site.node, code![format!("({}) -> ", declared.join(", ")), body]);
        Ok(())
    }

    fn parameter_types(&self, site: &CallSite<'a>, function: &Function) -> Option<Vec<String>> {
        function.parameters.iter().map(|ty| self.analysis.spell(ty.as_ref()?, site.node)).collect()
    }

    /// A block that checks, calls, and checks the return.
    fn lambda_body(&mut self, site: &CallSite<'a>, function: &Function, names: &Names) -> Result<Code, Diagnostic> {
        let unbound = names.parameters.first().filter(|_| function.is_unbound);
        let receiver = unbound.or(names.target.as_ref()).map_or("this", String::as_str);
        let arguments = &names.parameters[function.is_unbound.into()..];
        let declare = |this: &mut Self, site: &CallSite<'a>, shape| {
            let mut inner = site.clone();
            let mut operands = Vec::new();
            if let Some(source) = &names.source {
                inner.source = End::This(source.clone());
                inner.filters[0] = false;
            }
            if site.target == End::Receiver {
                operands.push((Variable::target(), receiver.into()));
            } else if let Some(target) = &names.target {
                inner.target = End::This(target.clone());
            }
            let read = arguments.iter().enumerate().filter(|&(at, _)| site.reads(at));
            operands.extend(read.map(|(at, name)| {
                (Variable::argument(site, at), code![conversion(site, function, at), name.as_str()])
            }));
            if site.reads_result() && matches!(shape, Shape::Statement) {
                operands.push((Variable::result(), "null".into()));
            }
            this.declare_check(&inner, operands, shape)
        };
        let mut call = match &names.reference {
            None => code![self.direct_callee(site, function, receiver)?, format!("({})", arguments.join(", "))],
            Some(reference) => {
                // The lambda's parameter has the bound of a captured type, and the function wants that very type.
                let passed =
                    names.parameters.iter().zip(&function.parameters).map(|(name, parameter)| match parameter {
                        Some(Type::Captured(_)) => format!("{}({name})", self.helper(Helper::Retype)),
                        _ => name.clone(),
                    });
                format!("{reference}.{}({})", function.method, passed.collect::<Vec<_>>().join(", ")).into()
            }
        };
        let has_result = match names.reference {
            Some(_) => !function.returns_void,
            None => self.analysis.call(site.node).returns_void() == Some(false),
        };
        match self.returns.get(&site.node).copied() {
            Some(after) if has_result => {
                call = declare(self, after, Shape::around_result(Passage::Unknown)).around(call)
            }
            Some(after) => call.push(code!["; ", declare(self, after, Shape::Statement)]),
            None => {}
        }
        let check = if site.is_return { code![] } else { code![declare(self, site, Shape::Statement), "; "] };
        Ok(code!["{ ", check, if function.returns_void { "" } else { "return " }, call, "; }"])
    }

    /// What the reference stands for, as a call up to its arguments.
    fn direct_callee(&mut self, site: &CallSite<'a>, function: &Function, receiver: &str) -> Result<Code, Diagnostic> {
        let unknown = || self.cannot_check(site.node, "its result is dropped, and the call cannot be written out");
        let callee = self.analysis.call(site.node).decided().ok_or_else(unknown)?;
        let qualifier = site.node.call_qualifier().ok_or_else(unknown)?;
        let has_arguments = qualifier.kind() == Kind::GenericType;
        Ok(match self.analysis.call(site.node).receiver {
            _ if callee.is_constructor => {
                let is_generic =
                    self.analysis.spell_generic(callee.owner).is_some_and(|it| !it.type_arguments.is_empty());
                code!["new ", Code::copy(qualifier), if is_generic && !has_arguments { "<>" } else { "" }]
            }
            _ if function.is_unbound => format!("{receiver}.{}", site.name).into(),
            Receiver::Value if self.can_be_captured(qualifier) => {
                code![Code::copy(qualifier), format!(".{}", site.name)]
            }
            Receiver::Value => {
                let ty = self.spell_type_of(qualifier).ok_or_else(unknown)?;
                format!("{}({receiver}).{}", self.typed_helper(Helper::Retype, &ty), site.name).into()
            }
            _ => code![Code::original(site.node.start()..qualifier.end()), format!(".{}", site.name)],
        })
    }
}
