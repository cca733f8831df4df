//! Checks of a call's normal return.
//!
//! The check goes around a call that has a value, and after any other. The operands that it needs and cannot evaluate
//! again are stored in a holder on their way into the call.

use super::Rewriter;
use super::check::{Shape, Variable};
use super::companion::Helper;
use super::edits::{Code, code};
use super::in_place::MAX_PASSED_OPERANDS;
use super::operand::{Nature, Operand};
use super::passage::through_switch;
use crate::diagnostic::Diagnostic;
use crate::java::Type;
use crate::java::syntax::{Kind, Node};
use crate::plan::CallSite;

type Passed = Vec<(Variable, Code)>;

/// Where a holder stays while the call runs. A number tells it from the others of its file.
enum Home {
    /// On the JVM's operand stack, as an argument of the check around the call.
    Stack(usize),
    Variable(String),
    /// With the thread.
    Parked(usize),
}

/// What the check of a return gets of the call's operands.
struct Kept<'a> {
    passed: Passed,
    /// Up to the last that is needed, each operand that has effects.
    stored: Vec<(Operand<'a>, Nature<'a>)>,
}

impl<'a> Rewriter<'a> {
    pub(super) fn check_return(&mut self, site: &CallSite<'a>) -> Result<(), Diagnostic> {
        let call = site.node;
        let kept = self.kept_operands(site);
        let stands_alone = call.is_discarded() || call.kind() == Kind::ExplicitConstructorInvocation;
        let is_statement =
            call.is_discarded() && call.parent().is_some_and(|it| it.kind() == Kind::ExpressionStatement);
        let is_lambda_body = call.parent().is_some_and(|it| it.kind() == Kind::LambdaExpression);
        let returns_void = match call.kind() {
            Kind::MethodInvocation => self.analysis.call(call).returns_void(),
            kind => Some(kind == Kind::ExplicitConstructorInvocation),
        };
        let has_value = match returns_void {
            // As a statement, `invokeExact` asks for a handle that returns nothing.
            _ if call.is_discarded() && self.has_polymorphic_result(call) => false,
            _ if is_statement && !site.reads_result() => false,
            Some(returns_void) => !returns_void,
            None if stands_alone && !site.reads_result() => false,
            None => match call.parent().filter(|_| is_lambda_body).map(|it| self.analysis.function(it)) {
                None if !stands_alone => true,
                Some(Some(function)) if !function.returns_void || !site.reads_result() => !function.returns_void,
                _ => return Err(self.cannot_check(call, "it is not known whether it returns a value")),
            },
        };
        if has_value { self.check_around(site, kept) } else { self.check_after(site, kept) }
    }

    /// Whether temporaries would spare the check a holder.
    pub(super) fn needs_holder(&self, site: &CallSite<'a>) -> bool {
        !self.kept_operands(site).stored.is_empty()
    }

    fn kept_operands(&self, site: &CallSite<'a>) -> Kept<'a> {
        let mut kept = Kept { passed: Vec::new(), stored: Vec::new() };
        for operand in self.operands(site.node) {
            match (self.operand_nature(site.node, &operand, site.node), operand.variable(site)) {
                (Nature::Stable(code), Some(variable)) if kept.passed.len() < MAX_PASSED_OPERANDS => {
                    kept.passed.push((variable, code));
                }
                (nature @ (Nature::Effectful | Nature::Bound(_)), _) | (nature @ Nature::Stable(_), Some(_)) => {
                    kept.stored.push((operand, nature));
                }
                _ => {}
            }
        }
        let needed = kept.stored.iter().rposition(|(operand, _)| operand.variable(site).is_some());
        kept.stored.truncate(needed.map_or(0, |last| last + 1));
        kept
    }

    fn check_around(&mut self, site: &CallSite<'a>, kept: Kept<'a>) -> Result<(), Diagnostic> {
        let cast = site.node.with_parentheses().parent().filter(|it| it.kind() == Kind::CastExpression);
        let value = cast.filter(|&cast| self.stays_in_cast(site.node, cast)).unwrap_or(site.node);
        let Some(passage) = self.result_passage(value) else { return self.check_in_switch(site, kept) };
        self.holders += 1;
        let (passed, slots) = self.store(site, kept, &Home::Stack(self.holders))?;
        let check = self.declare_with_holder(site, passed, &slots, Shape::around_result(passage.clone()));
        self.edits.wrap(value, check);
        if self.must_not_be_deferred(value) {
            let then = self.helper_around(Helper::Then(&passage), value);
            self.edits.wrap(value, code![then, "(true, ", Code::inner(), ")"]);
        }
        Ok(())
    }

    fn check_in_switch(&mut self, site: &CallSite<'a>, mut kept: Kept<'a>) -> Result<(), Diagnostic> {
        if !self.has_switch_expressions() {
            let error = Diagnostic::error("cannot check this return: the type of the result is not accessible here");
            let remedy = "cast the result to an accessible type, or compile for Java 14 or later";
            return Err(self.source.locate(error, site.node.range()).remedy(remedy));
        }
        let result = self.new_local("r");
        kept.passed.push((Variable::result(), result.as_str().into()));
        let (home, declaration) = self.local_home(&kept);
        let (passed, slots) = self.store(site, kept, &home)?;
        let check = self.declare_with_holder(site, passed, &slots, Shape::Statement);
        self.edits.wrap(site.node, code!["(", through_switch(&declaration, &result, check), ")"]);
        Ok(())
    }

    /// A variable, with its declaration if the holder is needed at all.
    fn local_home(&mut self, kept: &Kept) -> (Home, String) {
        if kept.stored.is_empty() {
            return (Home::Variable(String::new()), String::new());
        }
        let name = self.new_local("h");
        let declaration = format!("java.lang.Object[] {name} = new java.lang.Object[{}]; ", kept.stored.len() + 1);
        (Home::Variable(name), declaration)
    }

    fn check_after(&mut self, site: &CallSite<'a>, mut kept: Kept<'a>) -> Result<(), Diagnostic> {
        let call = site.node;
        let is_constructor_call = call.kind() == Kind::ExplicitConstructorInvocation;
        let statement = call.parent().filter(|it| it.kind() == Kind::ExpressionStatement);
        let is_in_header = call.is_discarded() && statement.is_none();
        if site.reads_result() {
            kept.passed.push((Variable::result(), if is_constructor_call { "this" } else { "null" }.into()));
        }
        let (home, declaration) = if is_constructor_call || is_in_header {
            self.holders += 1;
            (Home::Parked(self.holders), String::new())
        } else {
            self.local_home(&kept)
        };
        let (passed, slots) = self.store(site, kept, &home)?;
        let check = self.declare_with_holder(site, passed, &slots, Shape::Statement);
        match statement {
            _ if is_constructor_call => self.edits.after(call, code![" ", check, ";"]),
            _ if is_in_header => self.edits.after(call, code![", ", check]),
            Some(statement) => self.edits.wrap(statement, code!["{ ", declaration, Code::inner(), " ", check, "; }"]),
            None => {
                self.edits.wrap(call, code!["{ ", declaration, Code::inner(), "; ", check, "; }"]);
                self.lambda_blocks.insert(call);
            }
        }
        Ok(())
    }

    /// Gives what the check is passed, the holder included, and the variable that each slot fills.
    fn store(
        &mut self,
        site: &CallSite<'a>,
        Kept { mut passed, stored }: Kept<'a>,
        home: &Home,
    ) -> Result<(Passed, Vec<Option<Variable>>), Diagnostic> {
        let count = stored.len();
        for (at, (operand, nature)) in stored.iter().enumerate() {
            let holder = match home {
                Home::Stack(tag) => format!("{}({tag})", self.helper(Helper::Current)),
                Home::Variable(name) => name.clone(),
                Home::Parked(tag) if at == 0 => format!("{}({tag}, {count})", self.helper(Helper::Park)),
                Home::Parked(tag) => format!("{}({tag}, false)", self.helper(Helper::Parked)),
            };
            let carrier = self.carrier(site, operand, nature)?;
            let layer = code![
                self.helper(Helper::Store(&carrier.passage)),
                format!("({holder}, {}, ", at + 1),
                Code::inner(),
                ")"
            ];
            self.wrap_operand(site, operand, &carrier, layer);
        }
        if count > 0 {
            let holder = match home {
                Home::Stack(tag) => format!("{}({tag}, {count})", self.helper(Helper::Open)),
                Home::Variable(name) => name.clone(),
                Home::Parked(tag) => format!("{}({tag}, true)", self.helper(Helper::Parked)),
            };
            // Last, so that nothing runs between opening it and the call's first operand.
            passed.push((Variable::holder(), holder.into()));
        }
        Ok((passed, stored.iter().map(|(operand, _)| operand.variable(site)).collect()))
    }

    /// A cast gives a signature-polymorphic call its type. And a value of a captured type comes out of any method with
    /// the type of its bound, so javac would call a cast to that bound redundant.
    fn stays_in_cast(&self, call: Node, cast: Node) -> bool {
        let [own, wanted] = [call, cast].map(|it| self.analysis.expression(it).ty.as_ref());
        let captured = own.filter(|ty| matches!(ty, Type::Captured(_)));
        self.has_polymorphic_result(call) || captured.is_some_and(|ty| Some(&self.analysis.upward(ty)) == wanted)
    }

    fn has_polymorphic_result(&self, call: Node) -> bool {
        self.is_signature_polymorphic(call) && self.analysis.expression(call).is_poly
    }
}
