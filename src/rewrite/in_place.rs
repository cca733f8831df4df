//! Checks inside an expression, for calls that cannot be promoted.
//!
//! The check goes around the last operand that has an effect, and returns it. Earlier operands that it needs are handed
//! from one to the next: `keep` puts a value aside and `held`, which runs straight after, takes it onto the JVM's own
//! stack. So exceptions, recursion and threads cannot mix up the values of two calls.

use super::Rewriter;
use super::check::{Shape, Variable, argument_name};
use super::companion::Helper;
use super::context::Context;
use super::edits::{Code, code};
use super::operand::{Nature, Operand, Role};
use super::passage::{OBJECT, Passage, through_switch};
use crate::diagnostic::Diagnostic;
use crate::java::syntax::{Field, Kind, Node};
use crate::java::{Names, Primitive};
use crate::plan::CallSite;

/// A method has at most 255 parameter slots, and a `long` takes two.
pub const MAX_PASSED_OPERANDS: usize = 100;

/// Where a generated method goes around an operand, and how the value gets on from there to the call.
pub(super) struct Carrier<'a> {
    node: Node<'a>,
    pub passage: Passage,
    route: Route,
}

enum Route {
    /// The method returns it.
    Returned,
    /// The operand is read a second time.
    ReadAgain,
    /// It waits in a `var` inside a switch.
    Switch,
}

impl<'a> Rewriter<'a> {
    pub(super) fn check_in_place(&mut self, site: &CallSite<'a>) -> Result<(), Diagnostic> {
        let operands = self.operands(site.node);
        let mut natures: Vec<Nature> =
            operands.iter().map(|it| self.operand_nature(site.node, it, site.node)).collect();
        let needed = (0..operands.len()).filter(|&at| operands[at].variable(site).is_some());
        for at in needed.skip(MAX_PASSED_OPERANDS) {
            natures[at] = Nature::Effectful;
        }
        let last = natures.iter().rposition(Nature::has_effect).or_else(|| self.stable_host(site, &operands, &natures));

        let mut passed = Vec::new();
        let mut held: Vec<Option<Variable>> = Vec::new();
        for (at, (operand, nature)) in operands.iter().zip(&natures).enumerate().filter(|&(at, _)| Some(at) != last) {
            match (nature, operand.variable(site)) {
                (Nature::Stable(code), Some(variable)) => passed.push((variable, code.clone())),
                (_, variable) if nature.has_effect() && (variable.is_some() || !held.is_empty()) => {
                    let carrier = self.carrier(site, &operands[at], nature)?;
                    let passage = &carrier.passage;
                    let layer = match held.is_empty() {
                        true => code![self.helper(Helper::Keep(passage)), "("],
                        false => code![self.helper(Helper::Relay(passage)), "(", self.helper(Helper::Held), "(), "],
                    };
                    self.wrap_operand(site, operand, &carrier, code![layer, Code::inner(), ")"]);
                    held.push(variable);
                }
                _ => {}
            }
        }
        let Some(last) = last else { return self.check_before(site, passed) };
        let carrier = self.carrier(site, &operands[last], &natures[last])?;
        let operand = match operands[last].role {
            Role::Argument(index) => argument_name(index),
            Role::Receiver => operands[last].variable(site).map_or("qualifier".into(), |it| it.name),
            Role::Outer => "outer".into(),
        };
        let layer = self.declare_check(site, passed, Shape::Around { passage: carrier.passage.clone(), operand, held });
        self.wrap_operand(site, &operands[last], &carrier, layer);
        Ok(())
    }

    pub(super) fn wrap_operand(
        &mut self,
        site: &CallSite<'a>,
        operand: &Operand<'a>,
        carrier: &Carrier<'a>,
        layer: Code,
    ) {
        if operand.role == Role::Receiver {
            self.nest_receiver(carrier.node);
        }
        self.keep_overload_of_choice(carrier.node, &carrier.passage);
        // Widening the value again gives the same number, even where the first widening rounded it.
        let cast =
            self.narrower_argument(site.node, operand).map(|it| format!("({}) ", it.keyword())).unwrap_or_default();
        let layer = match carrier.route {
            Route::Returned => code![cast, layer],
            Route::ReadAgain => code![cast, layer, " == null ? null : ", Code::copy(carrier.node)],
            Route::Switch => {
                let value = self.new_local("t");
                through_switch("", &value, layer.around(value.as_str().into()))
            }
        };
        self.edits.wrap(carrier.node, layer);
    }

    /// An operand to put the check around when none has an effect.
    fn stable_host(&self, site: &CallSite<'a>, operands: &[Operand<'a>], natures: &[Nature<'a>]) -> Option<usize> {
        // javac would give the constructor's frame the line of that operand.
        if site.node.kind() == Kind::ObjectCreationExpression && site.node.text().contains('\n') {
            return None;
        }
        (0..operands.len()).rev().find(|&at| {
            matches!(natures[at], Nature::Stable(_))
                && operands[at].node.unparenthesized().kind() != Kind::NullLiteral
                && !self.is_safe_varargs(operands[at].node)
                && self.carrier(site, &operands[at], &natures[at]).is_ok()
        })
    }

    pub(super) fn carrier(
        &self,
        site: &CallSite<'a>,
        operand: &Operand<'a>,
        nature: &Nature<'a>,
    ) -> Result<Carrier<'a>, Diagnostic> {
        let as_object =
            |route| Ok(Carrier { node: operand.node, passage: Passage::Reference(Some(OBJECT.into())), route });
        let (node, passage) = match (nature, operand.role) {
            (Nature::Bound(qualifier), _) => (*qualifier, self.passage_of(*qualifier)),
            _ if self.is_read_again(site, operand) => return as_object(Route::ReadAgain),
            _ if self.goes_in_switch(site, operand) => return as_object(Route::Switch),
            (_, Role::Argument(index)) => match site.arguments[index].primitive {
                Some(primitive) => (operand.node, Passage::Primitive(primitive)),
                None => (operand.node, self.passage(operand.node, site.arguments[index].formal.as_ref())?),
            },
            _ => (operand.node, self.passage_of(operand.node)),
        };
        Ok(Carrier { node, passage, route: Route::Returned })
    }

    /// An argument that can pass through no method keeps its type by being read a second time, if that gives the same.
    fn is_read_again(&self, site: &CallSite<'a>, operand: &Operand<'a>) -> bool {
        let Role::Argument(index) = operand.role else { return false };
        let names = |node: Node| &self.analysis.expression(node).names;
        let own = self.analysis.expression(operand.node).ty.as_ref();
        let infers_hidden_type = |it| it == Passage::Reference(None) && self.passes_as_inaccessible(operand.node, own);
        let mut chain = std::iter::successors(Some(operand.node), |it| it.field(Field::Object));
        matches!(names(operand.node), Names::Field { .. })
            && !self.temporaries.contains_key(&operand.node)
            && chain.all(|it| {
                it.kind() == Kind::This
                    || matches!(
                        names(it),
                        Names::Field { is_final: true, .. } | Names::Local | Names::Type | Names::Package
                    )
            })
            && self.passage(operand.node, site.arguments[index].formal.as_ref()).ok().is_none_or(infers_hidden_type)
    }

    /// Otherwise it can wait in a `var` inside a switch, if no other operand is handed over meanwhile.
    fn goes_in_switch(&self, site: &CallSite<'a>, operand: &Operand<'a>) -> bool {
        let Role::Argument(index) = operand.role else { return false };
        let (value, formal) = (operand.node, site.arguments[index].formal.as_ref());
        let is_quiet =
            |other: &Operand<'a>| other.node == value || !self.operand_nature(site.node, other, site.node).has_effect();
        self.passes_as_inaccessible(value, formal)
            && self.has_switch_expressions()
            && !self.analysis.expression(value).is_poly
            && matches!(self.nature(value, site.node), Nature::Effectful)
            && self.passage(value, formal).is_err()
            && self.operands(site.node).iter().all(is_quiet)
    }

    /// No operand has an effect, so the check can run before the whole call.
    fn check_before(&mut self, site: &CallSite<'a>, passed: Vec<(Variable, Code)>) -> Result<(), Diagnostic> {
        let call = site.node;
        let parent = call.parent().map(Node::kind);
        if call.is_discarded() {
            let check = self.declare_check(site, passed, Shape::Statement);
            match call.parent().filter(|it| it.kind() == Kind::ExpressionStatement) {
                Some(statement) => self.edits.wrap(statement, code!["{ ", check, "; ", Code::inner(), " }"]),
                None => self.edits.before(call, code![check, ", "]),
            }
            return Ok(());
        }
        let lambda = call.parent().filter(|_| parent == Some(Kind::LambdaExpression));
        let may_be_void = lambda.is_some_and(|it| self.analysis.function(it).is_none());
        let sort = self.sort_of(call);
        let facts = self.analysis.call(call);
        if may_be_void && sort.is_none() && !(facts.complete && facts.callees.iter().all(|it| !it.returns_void)) {
            return Err(self.cannot_check(call, "it is not known whether it returns a value"));
        }
        let check = self.declare_check(site, passed, Shape::Condition);
        // Parentheses around a lambda's result could change the overload that takes the lambda.
        let (open, close) = if call.is_result() { ("", "") } else { ("(", ")") };
        let conditional = |otherwise: &str| code![open, check.clone(), " ? ", Code::inner(), " : ", otherwise, close];
        if call.kind() == Kind::ExplicitConstructorInvocation {
            let last = call.call_arguments().last().unwrap_or(call);
            self.edits.wrap(last, conditional("null"));
            return Ok(());
        }
        let passage = match sort {
            None if call.kind() == Kind::MethodInvocation => Passage::Unknown,
            _ => self.passage_of(call),
        };
        // A conditional casts its branches to its own type.
        let must_stay_uncast = matches!(self.context(call), Context::Uncast) && passage != Passage::INFERRED;
        let stays_call = may_be_void || self.must_not_be_deferred(call);
        let layer = match passage {
            Passage::Primitive(Primitive::Boolean) if !stays_call => conditional("false"),
            Passage::Primitive(_) if !stays_call => conditional("0"),
            Passage::Reference(_) | Passage::Retyped(_) | Passage::Declared(_) | Passage::Twin(_)
                if !stays_call && !must_stay_uncast && !self.may_be_unboxed(call) && !has_pattern_in_field(call) =>
            {
                conditional("null")
            }
            // Only a call fits a lambda of either shape, and `null` does not fit a primitive target.
            _ => code![self.helper_around(Helper::Then(&passage), call), "(", check, ", ", Code::inner(), ")"],
        };
        self.edits.wrap(call, layer);
        Ok(())
    }

    pub(super) fn is_signature_polymorphic(&self, call: Node) -> bool {
        call.kind() == Kind::MethodInvocation
            && self.analysis.call(call).callees.iter().any(|it| it.is_signature_polymorphic)
    }

    fn may_be_unboxed(&self, call: Node) -> bool {
        self.analysis.expression(call).ty.as_ref().is_some_and(|ty| self.unboxed(ty).is_some())
    }
}

/// javac would declare its binding outside the anonymous class, at a conditional around the `new`, and then crash.
fn has_pattern_in_field(creation: Node) -> bool {
    let members = creation.child_of_kind(Kind::ClassBody).into_iter().flat_map(Node::children);
    let mut code = members.filter(|it| it.kind() == Kind::FieldDeclaration).flat_map(Node::descendants);
    code.any(|it| matches!(it.kind(), Kind::InstanceofExpression | Kind::SwitchExpression))
}
