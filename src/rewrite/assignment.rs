//! Assignments to fields. Each becomes `field = check(new value)`, so the value that is checked is the one stored.

use super::Rewriter;
use super::check::{Variable, describe_end, guarded, pieces};
use super::companion::Helper;
use super::context::Context;
use super::edits::{Code, code};
use super::operand::Nature;
use super::passage::Passage;
use super::text::quoted;
use crate::diagnostic::Diagnostic;
use crate::java::syntax::{Field, Kind, Node};
use crate::java::{Names, Primitive, Sort, Type};
use crate::plan::{Assignment, End};

/// How the rewritten assignment reaches the object and the field's old value.
struct Access {
    target: Option<(Variable, Code)>,
    old_value: Code,
}

impl<'a> Rewriter<'a> {
    pub(super) fn check_assignment(&mut self, site: &Assignment<'a>) -> Result<(), Diagnostic> {
        let node = site.node;
        let unknown = || self.cannot_check(node, "the type of the field is not known");
        let ty = self.analysis.expression(site.variable).ty.as_ref().filter(|ty| !matches!(ty, Type::Unknown(_)));
        let ty = ty.ok_or_else(unknown)?;
        let operator = node.parts().find(|part| part.kind() == Kind::Token).ok_or_else(unknown)?;
        let Access { target, old_value } = self.access(site, operator.text() != "=")?;
        let primitive = match self.analysis.sort(ty) {
            Sort::Primitive(primitive) => Some(primitive),
            _ => self.unboxed(ty),
        };
        let is_boxed = !matches!(ty, Type::Primitive(_));
        match (node.field(Field::Right), operator.text()) {
            (Some(value), "=") => {
                // A constant narrows in an assignment, and not in a call.
                let is_narrow = |it: &Primitive| matches!(it, Primitive::Byte | Primitive::Short | Primitive::Char);
                let is_int = self.sort_of(value) == Some(Sort::Primitive(Primitive::Int));
                let passage = match primitive {
                    Some(primitive) if !is_boxed || (is_narrow(&primitive) && is_int) => Passage::Primitive(primitive),
                    _ if matches!(self.context(value), Context::Uncast) => Passage::Retyped(self.spell_type_of(value)),
                    _ => Passage::Reference(self.analysis.spell(ty, node)),
                };
                let passage =
                    if passage == Passage::Reference(None) { self.passage(value, Some(ty))? } else { passage };
                let check = self.declare_assignment(site, target, &passage, primitive.is_some_and(|it| is_narrow(&it)));
                self.edits.wrap(value, code![check, Code::inner(), ")"]);
            }
            (Some(value), compound) => {
                let passage = primitive.map_or(Passage::Reference(None), Passage::Primitive);
                let check = self.declare_assignment(site, target, &passage, true);
                let operation = format!(" {} (", compound.trim_end_matches('='));
                self.edits.wrap(operator, "=");
                self.edits.wrap(value, code![check, old_value, operation, Code::inner(), "))"]);
            }
            (None, step) => {
                let passage = primitive.map_or(Passage::Unknown, Passage::Primitive);
                let check = self.declare_assignment(site, target, &passage, true);
                let old = if is_boxed { Passage::Reference(None) } else { passage };
                let gives_old = operator.start() > node.start() && !node.is_discarded();
                let (opening, old_value) = match gives_old {
                    true => (
                        self.helper_around(Helper::Previous(&old), node),
                        code![self.helper(Helper::Keep(&old)), "(", old_value, ")"],
                    ),
                    false => (String::new(), old_value),
                };
                self.edits.wrap(operator, "");
                self.edits.after(node, code![" = ", check, old_value, format!(" {} 1)", &step[1..])]);
                let stands_alone = node.is_discarded() || node.is_result() || node.is_result_in_parentheses();
                if gives_old || !stands_alone {
                    self.edits.wrap(node, code![opening, "(", Code::inner(), ")"]);
                }
            }
        }
        Ok(())
    }

    fn access(&mut self, site: &Assignment<'a>, reads_old_value: bool) -> Result<Access, Diagnostic> {
        let object = site.variable.field(Field::Object).filter(|&object| self.is_value(site.variable, object));
        let Some(object) = object else {
            return Ok(Access {
                target: self.passed_end("target", &site.target),
                old_value: Code::copy(site.variable),
            });
        };
        let by_object = |code: Code| (site.target == End::Receiver).then(|| (Variable::target(), code));
        let by_class = self.passed_end("target", &site.target);
        if let Nature::Stable(code) = self.nature(object, site.node) {
            return Ok(Access { target: by_class.or(by_object(code)), old_value: Code::copy(site.variable) });
        }
        let needs_object = site.target == End::Receiver;
        if needs_object || reads_old_value {
            let keep = self.helper(Helper::Keep(&self.passage_of(object)));
            self.edits.wrap(object, code![keep, "(", Code::inner(), ")"]);
        }
        let held = self.helper(Helper::Held);
        if !reads_old_value {
            return Ok(Access { target: by_class.or(by_object(code![held, "()"])), old_value: code![] });
        }
        let erased = || {
            let class = self.analysis.erasure(self.analysis.expression(object).ty.as_ref()?)?;
            let declaring = match self.analysis.expression(site.variable).names {
                Names::Field { owner, .. } => owner,
                _ => class,
            };
            let class = [class, declaring].into_iter().find_map(|it| self.analysis.spell_class(it, object))?;
            Some(format!("(({class}) {held}())"))
        };
        let erased = erased();
        let again = self.spell_type_of(object).map(|ty| self.typed_helper(Helper::Held, &ty) + "()").or(erased);
        let again = again.ok_or_else(|| self.cannot_check(object, "the type of this object cannot be written out"))?;
        let target = if needs_object { by_object(code![self.helper(Helper::Peek), "()"]) } else { by_class };
        Ok(Access { target, old_value: format!("{again}.{}", site.field).into() })
    }

    /// Declares the check, and gives its call up to the new value. With `narrows`, it takes a wider number too.
    fn declare_assignment(
        &mut self,
        site: &Assignment,
        target: Option<(Variable, Code)>,
        passage: &Passage,
        narrows: bool,
    ) -> Code {
        let line = self.source.line(site.node.start());
        let mut description = format!("line:{line} nodes:{} field:{}", pieces(&site.nodes), site.field);
        description.extend(site.owner.iter().map(|owner| format!(" owner:{owner}")));
        let mut steps = String::new();
        describe_end("target", &site.target, &mut description, &mut steps);
        description.extend(site.awaits_initialisation.then_some(" awaits"));

        let companion = self.companion_with_room();
        let (index, name) = companion.new_site("set", &site.field);
        let check = format!("sites().assignment({index}, {}){steps}.value(value).check();", quoted(&description));
        let conditions = Vec::from_iter((site.target == End::Receiver).then(|| "target != null".to_owned()));
        let first = target.as_ref().map(|it| it.0.declaration() + ", ").unwrap_or_default();
        companion.add_passage(passage, &name, &first, "value", &guarded(&conditions, check));
        if let (true, Passage::Primitive(primitive)) = (narrows, passage) {
            let wider: &[&str] = match primitive {
                Primitive::Boolean | Primitive::Double => &[],
                Primitive::Long | Primitive::Float => &["double"],
                _ => &["long", "double"],
            };
            let (ty, passed) = (primitive.keyword(), if target.is_some() { "target, " } else { "" });
            for wide in wider {
                let body = [format!("return {name}({passed}({ty}) value);")];
                companion.add_method(&format!("{ty} {name}({first}{wide} value)"), &body);
            }
        }
        let target = target.map(|it| code![it.1, ", "]).unwrap_or_default();
        code![passage.through(&companion.name, &name), "(", target]
    }

    /// Whether the qualifier of a field access is evaluated.
    fn is_value(&self, access: Node, qualifier: Node) -> bool {
        access.child_of_kind(Kind::Super).is_none()
            && !matches!(self.analysis.expression(qualifier).names, Names::Type | Names::Package)
    }
}
