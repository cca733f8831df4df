//! Method references, which are checked each time they are invoked.
//!
//! The reference stays as it is written, so that javac resolves it and binds its receiver as before. A generated method
//! takes it and returns a function that checks and then calls it. Where the companion cannot declare that method, see
//! [`super::reference_lambda`].

use super::Rewriter;
use super::check::{Shape, Variable, argument_name, check_statements};
use super::companion::Helper;
use super::edits::{Code, code};
use super::operand::Nature;
use super::passage::{Overload, Passage};
use crate::diagnostic::Diagnostic;
use crate::java::syntax::{Field, Kind, Node};
use crate::java::{Function, GenericSpelling, Sort, Type};
use crate::plan::{Argument, CallSite, End};

impl<'a> Rewriter<'a> {
    pub(super) fn check_reference(&mut self, reference: Node<'a>) -> Result<(), Diagnostic> {
        let Some(site) = self.any_check(reference) else { return Ok(()) };
        let unknown = || self.cannot_check(site.node, "the interface that it implements is not known");
        let function = self.analysis.function(site.node).ok_or_else(unknown)?;
        if function.is_serializable {
            let warning =
                Diagnostic::warning("this serializable method reference becomes a lambda that checks the call");
            let remedy = "a library that reads the method's name from it, or a stream saved earlier, will not find it";
            self.diagnostics.push(self.source.locate(warning, site.node.range()).remedy(remedy));
        }
        // A cast gives the reference its type, so the two stay together.
        let cast = site.node.ancestors().find(|it| it.kind() != Kind::ParenthesizedExpression);
        let cast = cast.filter(|it| it.kind() == Kind::CastExpression);
        let recast = match cast.filter(|_| !function.markers.is_empty()) {
            Some(cast) => code!["(", Code::joined(cast.fields(Field::Type).map(Code::copy), " & "), ") "],
            None => code![],
        };
        let markers: Option<Vec<_>> = function.markers.iter().map(|&it| self.analysis.spell_generic(it)).collect();
        let interface = self.analysis.spell_generic(function.interface);
        let is_lambda =
            self.needs_own_typing(site, function, interface.is_some()) && self.can_become_lambda(site, function);
        let layer = match (interface, markers) {
            _ if is_lambda => return self.replace_with_lambda(site, function),
            (Some(interface), Some(markers))
                if !self.defeats_inference(site, function) && !self.drops_result(site, function) =>
            {
                self.wrap_in_companion(site, function, &interface, &markers)?
            }
            _ => self.wrap_at_site(site, function, &recast)?,
        };
        let rebound = self.must_stay_function(site.node).then(|| format!("::{}", function.method));
        self.edits.wrap(cast.unwrap_or(site.node), code![recast, layer, rebound.unwrap_or_default()]);
        Ok(())
    }

    /// Whether the function has a type that cannot be written, and that javac may not find through a generic helper.
    fn needs_own_typing(&self, site: &CallSite<'a>, function: &Function, is_interface_named: bool) -> bool {
        let list = site.node.parent().filter(|it| it.kind() == Kind::ArgumentList);
        let is_generic_call = |it: Node| !it.is_function() && self.analysis.expression(it).is_poly;
        let is_at_risk = list.is_some_and(|it| it.children().any(is_generic_call))
            || self.defeats_inference(site, function)
            || self.drops_result(site, function);
        self.spell_type_of(site.node).is_none()
            && (!is_interface_named || (is_at_risk && self.context(site.node).is_inferred()))
    }

    /// What gives the target at the site, unless the target is named or comes with each invocation.
    pub(super) fn bound_target(&mut self, site: &CallSite<'a>, function: &Function) -> Option<(Variable, Code)> {
        let qualifier = site.node.call_qualifier().filter(|_| site.target == End::Receiver && !function.is_unbound);
        let Some(qualifier) = qualifier else { return self.passed_end("target", &site.target) };
        if let Nature::Stable(code) = self.nature(qualifier, site.node) {
            return Some((Variable::target(), code));
        }
        // Outermost, since a call that this reference is an argument of may hand over values here too.
        let keep = self.helper(Helper::Keep(&self.passage_of(qualifier)));
        self.edits.wrap_outermost(qualifier, code![keep, "(", Code::inner(), ")"]);
        Some((Variable::target(), code![self.helper(Helper::Held), "()"]))
    }

    fn wrap_in_companion(
        &mut self,
        site: &CallSite<'a>,
        function: &Function,
        interface: &GenericSpelling,
        markers: &[GenericSpelling],
    ) -> Result<Code, Diagnostic> {
        let Overload { generics, ty, .. } = Overload::of(interface);
        let (source, target) = (self.passed_end("source", &site.source), self.bound_target(site, function));
        let declared = |end: &Option<(Variable, Code)>| end.as_ref().map(|it| it.0.declaration());
        let parameters = [declared(&source), Some(format!("{ty} reference")), declared(&target)];
        let parameters = parameters.into_iter().flatten().collect::<Vec<_>>().join(", ");
        let names: Vec<String> = (0..function.erased_parameter_sorts.len())
            .map(|at| at.checked_sub(function.is_unbound.into()).map_or("target".into(), argument_name))
            .collect();
        let (opening, closing, reference) = match function.method_is_generic {
            true => (self.local_class(site.node, function, interface, &names)?, "}} return new Checked$();", "raw"),
            false => {
                let markers: String = markers.iter().map(|it| format!(" & {}", it.qualified_name)).collect();
                let cast = if markers.is_empty() { markers } else { format!("({ty}{markers}) ") };
                (vec![format!("return {cast}({}) -> {{", names.join(", "))], "};", "reference")
            }
        };
        let witness = self.reference_witness(site, function).unwrap_or_default();

        let ends = Vec::from_iter([&source, &target].into_iter().flatten().map(|it| (it.0.clone(), it.0.name.clone())));
        let mut call = format!("{reference}.{}({})", function.method, names.join(", "));
        let mut after = None;
        if let Some(site) = self.returns.get(&site.node).copied() {
            let (mut variables, mut values): (Vec<_>, Vec<_>) =
                ends.iter().cloned().chain(self.converted_operands(site, function)).unzip();
            if function.returns_void {
                if site.reads_result() {
                    variables.push(Variable::result());
                    values.push("null".into());
                }
                let check = self.declare_method(site, &variables, &[], Shape::Statement);
                after = Some(format!("{check}({});", values.join(", ")));
            } else {
                values.push(call);
                call = format!(
                    "{}({})",
                    self.declare_method(site, &variables, &[], Shape::around_result(Passage::Unknown)),
                    values.join(", ")
                );
            }
        }
        let converted = self.converts(site, function).then(|| self.converted_operands(site, function));
        let companion = self.companion_with_room();
        let (index, name) = companion.new_site("checking", &site.name);
        let check = match converted {
            _ if site.is_return => Vec::new(),
            None => check_statements(site, index, None),
            Some(converted) => {
                let (variables, values): (Vec<_>, Vec<_>) = ends.into_iter().chain(converted).unzip();
                let declared: Vec<String> = variables.iter().map(Variable::declaration).collect();
                companion.add_method(
                    &format!("void {name}_({})", declared.join(", ")),
                    &check_statements(site, index, None),
                );
                vec![format!("{name}_({});", values.join(", "))]
            }
        };
        let call = format!("{}{call};", if function.returns_void { "" } else { "return " });
        let body = check.into_iter().chain([call]).chain(after).map(|line| format!("    {line}"));
        let body: Vec<String> = opening.into_iter().chain(body).chain([closing.into()]).collect();
        companion.add_method(&format!("{generics}{ty} {name}({parameters})"), &body);
        companion.names_user_types = true;

        let arguments = [source.map(|it| it.1), Some(Code::inner()), target.map(|it| it.1)].into_iter().flatten();
        Ok(code![format!("{}.{witness}{name}(", companion.name), Code::joined(arguments, ", "), ")"])
    }

    /// The start of a function whose method is generic, which a lambda cannot be. An anonymous class could not be
    /// marked as generated.
    fn local_class(
        &self,
        reference: Node,
        function: &Function,
        interface: &GenericSpelling,
        names: &[String],
    ) -> Result<Vec<String>, Diagnostic> {
        let erased = self.analysis.spell_erased_method(function).filter(|_| function.markers.is_empty());
        let erased = erased.ok_or_else(|| self.cannot_check(reference, "its generic method cannot be written out"))?;
        let parameters: Vec<_> = erased.parameters.iter().zip(names).map(|(ty, name)| format!("{ty} {name}")).collect();
        let throws =
            if erased.throws.is_empty() { String::new() } else { format!(" throws {}", erased.throws.join(", ")) };
        let (class, returns) = (&interface.qualified_name, &erased.returns);
        Ok(vec![
            format!("{class} raw = reference;"),
            format!(
                "@Generated class Checked$ implements {class} {{ public {returns} {}({}){throws} {{",
                function.method,
                parameters.join(", ")
            ),
        ])
    }

    /// Type arguments for the generated method, or None if they cannot be written. Without them, javac would infer from
    /// an exact reference alone, before it looks at the target, and may take a captured wildcard for a result.
    fn reference_witness(&self, site: &CallSite<'a>, function: &Function) -> Option<String> {
        let is_needed = function.is_exact
            || takes_wildcards(function)
            || self.must_stay_function(site.node)
            || self.context(site.node).is_inferred();
        let arguments = function.target.iter().filter(|_| is_needed).flat_map(|ty| self.analysis.type_arguments(ty));
        let spelled: Vec<String> = arguments.map(|ty| self.analysis.spell(&ty, site.node)).collect::<Option<_>>()?;
        Some(if spelled.is_empty() { String::new() } else { format!("<{}>", spelled.join(", ")) })
    }

    /// That inference fails on wildcards, and takes a parameter `long` as proof of `Long` though an `Integer` fits too.
    fn defeats_inference(&self, site: &CallSite<'a>, function: &Function) -> bool {
        let is_primitive = |it: &Argument| matches!(it.formal, Some(Type::Primitive(_)));
        let takes_objects = function.erased_parameter_sorts.iter().any(|it| !matches!(it, Sort::Primitive(_)));
        let is_hard = takes_wildcards(function) || (takes_objects && site.arguments.iter().any(is_primitive));
        function.is_exact && is_hard && !function.method_is_generic && self.reference_witness(site, function).is_none()
    }

    /// Whether a check reads a result that the function does not pass on.
    pub(super) fn drops_result(&self, site: &CallSite, function: &Function) -> bool {
        // For such a function, a signature-polymorphic method has no result: `invokeExact` asks for a void handle.
        let is_polymorphic = self.analysis.call(site.node).callees.iter().any(|it| it.is_signature_polymorphic);
        function.returns_void && !is_polymorphic && self.returns.get(&site.node).is_some_and(|it| it.reads_result())
    }

    /// Whether the callee gets some argument that the check reads as another type than the function.
    fn converts(&self, site: &CallSite, function: &Function) -> bool {
        (0..site.arguments.len()).any(|at| site.reads(at) && differs(site, function, at))
    }

    /// The variables of the check that come with each invocation, and their values.
    fn converted_operands(&self, site: &CallSite, function: &Function) -> Vec<(Variable, String)> {
        let first = usize::from(function.is_unbound);
        let read = || (0..site.arguments.len()).filter(|&at| site.reads(at));
        let value = |at: usize| {
            let boxed = function.parameters[first + at]
                .as_ref()
                .filter(|_| differs(site, function, at))
                .and_then(|ty| self.unboxed(ty));
            let opened = boxed.map(|it| format!("({}) (Object) ", it.box_name())).unwrap_or_default();
            format!("{}{opened}{}", conversion(site, function, at), argument_name(at))
        };
        let is_received = function.is_unbound && site.target == End::Receiver;
        let receiver = is_received.then(|| (Variable::target(), "target".into()));
        let arguments = read().map(|at| (Variable::argument(site, at), value(at)));
        receiver.into_iter().chain(arguments).collect()
    }
}

fn differs(site: &CallSite, function: &Function, argument: usize) -> bool {
    let sort = function.erased_parameter_sorts[usize::from(function.is_unbound) + argument];
    site.arguments[argument].primitive.is_some_and(|it| sort != Sort::Primitive(it))
}

/// A cast that unboxes or widens. Left to javac, that would make the overloads of a check ambiguous.
pub fn conversion(site: &CallSite, function: &Function, argument: usize) -> String {
    let primitive = site.arguments[argument].primitive.filter(|_| differs(site, function, argument));
    primitive.map(|it| format!("({}) ", it.keyword())).unwrap_or_default()
}

fn takes_wildcards(function: &Function) -> bool {
    function.parameters.iter().flatten().any(Type::has_wildcards)
}
