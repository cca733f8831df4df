//! Picks a passage that is neutral: with it, javac infers the same types, picks the same overloads, and adds no cast
//! that can fail.
//!
//! A plain `<T> T check(T value)` is not always that. It joins the inference of the value and of the call around it,
//! where one more variable can change or break the solution, and it casts a generic value to its own type. So it serves
//! only where neither can happen. Elsewhere the type that javac found for the original is written out, which leaves
//! nothing to infer. A type that cannot be written passes through a method that is generic in the same way as the value.

use super::Rewriter;
use super::companion::Helper;
use super::context::Context;
use super::edits::{Code, code};
use super::passage::{OBJECT, Passage};
use crate::java::syntax::{Kind, Node};
use crate::java::{Callee, GenericSpelling, Sort, Type};

/// A value of a known reference type, where it stands.
struct Placed<'a> {
    node: Node<'a>,
    own: &'a Type,
    is_poly: bool,
    context: Context<'a>,
    /// A parameter of the value's own type would cost a cast that the original lacks.
    adds_cast: bool,
}

impl<'a> Rewriter<'a> {
    /// The passage for a value that stays where it is written.
    pub(super) fn passage_of(&self, value: Node<'a>) -> Passage {
        match self.sort_of(value) {
            Some(Sort::Primitive(primitive)) => Passage::Primitive(primitive),
            _ => self.neutral_passage(value).unwrap_or_else(|| self.mirroring_passage(value)),
        }
    }

    /// For a reference. None if no type can be written that is sure to keep everything as it is.
    pub(super) fn neutral_passage(&self, node: Node<'a>) -> Option<Passage> {
        let context = self.context(node);
        if self.is_safe_varargs(node) {
            return Some(Passage::INFERRED);
        } else if matches!(context, Context::Dropped) {
            return Some(Passage::Reference(Some(OBJECT.into())));
        }
        let facts = self.analysis.expression(node);
        let Some(own) = self.type_of_all_branches(node).or(facts.ty.as_ref()) else {
            return self.passage_of_unknown(node, context);
        };
        let value =
            Placed { node, own, is_poly: facts.is_poly, context, adds_cast: self.adds_cast(node, own, context) };
        if let Some(passage) = self.passage_of_box(&value) {
            return Some(passage);
        }
        let is_converted = matches!(context, Context::Target { ty, .. }
            if matches!(own, Type::Captured(_)) || self.converts_unchecked(own, ty));
        if !value.is_poly && !value.adds_cast && !context.is_inferred() && !is_converted {
            return Some(Passage::Reference(None));
        }
        match context {
            Context::Target { ty, .. } if self.converts_unchecked(own, ty) => {
                self.passage_of_raw(if value.adds_cast { ty } else { own })
            }
            Context::Target { ty, .. } => self.passage_to_target(&value, ty),
            Context::Exact => self.analysis.spell(own, node).map(|own| Passage::Reference(Some(own))),
            _ => self.passage_without_cast(&value),
        }
    }

    /// A helper gives a conditional one type, which may fit an overload that its branches do not all fit. So a copy of
    /// the conditional that never runs stands beside it, and rules out what it ruled out before.
    pub(super) fn keep_overload_of_choice(&mut self, value: Node<'a>, passage: &Passage) {
        let is_at_risk = *passage == Passage::INFERRED
            && value.is_choice()
            && self.type_of_all_branches(value).is_none()
            // The copy captures wildcards anew, so it would not fit a target that was inferred from the first capture.
            && matches!(self.context(value), Context::Target { ty, picks_overload: true, .. } if !ty.has_captures());
        let can_be_copied =
            |part: Node| !part.is_class_body() && (part.kind() != Kind::StringLiteral || !part.text().contains('\n'));
        if is_at_risk && value.descendants().all(can_be_copied) && self.copied_choices.insert(value) {
            self.edits.wrap_outermost(value, code!["true ? ", Code::inner(), " : ", Code::copy(value)]);
        }
    }

    /// A fixed target suits any value. But as an argument, a raw value would no longer erase the result of its call.
    fn passage_of_unknown(&self, value: Node<'a>, context: Context) -> Option<Passage> {
        let Context::Target { ty, is_inferred: false, .. } = context else { return None };
        let is_argument = value.with_parentheses().parent().is_some_and(|it| it.kind() == Kind::ArgumentList);
        let is_safe = (!is_argument || matches!(ty, Type::Class(_, None))) && value.choice_of_result().is_none();
        self.analysis.spell(ty, value).filter(|_| is_safe).map(|ty| Passage::Reference(Some(ty)))
    }

    /// A type that is written out further up would cut this argument off from inference that its own type depends on.
    pub(super) fn pin_nested_calls(&mut self, member: Node<'a>) {
        let is_statement =
            |it: &Node| it.kind() == Kind::Block && it.parent().is_none_or(|it| it.kind() != Kind::LambdaExpression);
        for call in member.descendants().filter(|&it| self.analysis.depends_on_nesting(it)) {
            let is_at_risk = !self.returns.contains_key(&call)
                && call.ancestors().take_while(|it| !is_statement(it)).any(|it| self.any_check(it).is_some());
            if let Some(ty) = is_at_risk.then(|| self.spell_type_of(call)).flatten() {
                let then = self.helper(Helper::Then(&Passage::Reference(Some(ty))));
                self.edits.wrap(call, code![then, "(true, ", Code::inner(), ")"]);
            }
        }
    }

    fn adds_cast(&self, node: Node<'a>, own: &Type, context: Context) -> bool {
        let erased = self.analysis.erase(own);
        let is_generic =
            self.analysis.uncast_type(node).is_none_or(|uncast| !self.analysis.is_subtype(&uncast, &erased));
        let is_cast_anyway = match context {
            Context::Target { ty: Type::Unknown(_), .. } | Context::Exact => true,
            Context::Target { ty, .. } => self.analysis.erase(ty) == erased,
            Context::Uncast | Context::Dropped => false,
        };
        (is_generic && !is_cast_anyway) || self.passes_as_inaccessible(node, Some(own))
    }

    /// The type of a conditional is its target, which says less than the type that all its branches have.
    fn type_of_all_branches(&self, value: Node<'a>) -> Option<&'a Type> {
        let types = value.results().into_iter().map(|it| self.analysis.expression(it).ty.as_ref());
        let mut types = types.filter(|ty| !matches!(ty, Some(Type::Null)));
        let first = types.next()??;
        (!matches!(first, Type::Primitive(_)) && types.all(|other| other == Some(first))).then_some(first)
    }

    /// Coming from a generic method, a box would not make a conditional numeric (JLS 15.25), nor fit a primitive
    /// parameter as it did.
    fn passage_of_box(&self, value: &Placed<'a>) -> Option<Passage> {
        let is_declared =
            !value.is_poly && !self.method_of(value.node).is_some_and(|it| self.analysis.returns_variable(it));
        let is_branch = value.node.with_parentheses().choice_of_result().is_some();
        let needs_box = !value.adds_cast || (is_branch && !matches!(value.context, Context::Target { .. }));
        let primitive =
            self.unboxed(value.own).filter(|_| is_declared && needs_box && matches!(value.own, Type::Class(..)))?;
        Some(Passage::Declared(GenericSpelling::plain(format!("java.lang.{}", primitive.box_name()))))
    }

    /// Whether a raw value goes where type arguments are wanted. That erases the result of the call that takes it.
    pub(super) fn converts_unchecked(&self, own: &Type, wanted: &Type) -> bool {
        match (own, wanted) {
            (Type::Array(own), Type::Array(wanted)) => self.converts_unchecked(own, wanted),
            (Type::Captured(_), Type::Array(_)) => self.converts_unchecked(&self.analysis.upward(own), wanted),
            (_, Type::Class(class, Some(_))) => {
                matches!(self.analysis.as_super(own, *class), Some(Type::Class(_, None)))
            }
            _ => false,
        }
    }

    fn passage_of_raw(&self, own: &Type) -> Option<Passage> {
        self.analysis.spell_raw(own).map(|raw| Passage::Declared(GenericSpelling::plain(raw)))
    }

    fn passage_to_target(&self, value: &Placed<'a>, target: &Type) -> Option<Passage> {
        let spell = |ty: &Type| self.analysis.spell(ty, value.node);
        let is_inferred = value.context.is_inferred();
        let as_own = || spell(value.own).filter(|_| !value.adds_cast);
        // A conditional has the type of its target, which may hold wildcards that none of its branches has.
        let has_own = !value.node.is_choice() || value.own != target;
        // A wildcard would be captured, and the inference around the value would take up the captured variable.
        let as_target = || spell(target).filter(|_| !is_inferred || !target.has_wildcards());
        let as_class_of_target = || spell(&self.analysis.between(value.own, target, value.node)?);
        let written = match is_inferred {
            true if !has_own => as_target(),
            true => as_own().or_else(as_target).or_else(as_class_of_target),
            false => as_target().or_else(as_own).or_else(as_class_of_target),
        };
        written.map(|ty| Passage::Reference(Some(ty))).or_else(|| match spell(value.own) {
            // Only what fits the lower bound of a captured variable fits that variable.
            _ if self.analysis.needs_target(value.node) => {
                spell(&self.analysis.lower_bound(target)?).map(|ty| Passage::Reference(Some(ty)))
            }
            Some(own) => Some(Passage::Retyped(Some(own))),
            None if is_inferred || value.context.picks_overload() => None,
            None => Some(Passage::Retyped(None)),
        })
    }

    fn passage_without_cast(&self, value: &Placed<'a>) -> Option<Passage> {
        let written = self.analysis.spell(&self.analysis.upward(value.own), value.node);
        let takes_any_object = value.adds_cast && value.node.with_parentheses().choice_of_result().is_none();
        let as_object = || takes_any_object.then(|| Passage::Reference(Some(OBJECT.into())));
        written.map(|own| Passage::Retyped(Some(own))).or_else(as_object)
    }

    /// A twin takes the place of the value's method in the inference around it. Failing that, a method that is generic
    /// as the value's class is adds only equations between its variables and the value's.
    fn mirroring_passage(&self, value: Node<'a>) -> Passage {
        let facts = self.analysis.expression(value);
        let twin = || self.analysis.spell_free_result(self.method_of(value).filter(|_| facts.is_poly)?);
        let like_class = || {
            let (own, context) = (facts.ty.as_ref()?, self.context(value));
            // The class of the target spares the value a cast to its own.
            let shape = match context {
                Context::Target { ty, .. } if self.adds_cast(value, own, context) && !self.analysis.is_raw(own) => ty,
                _ => own,
            };
            match shape {
                _ if self.analysis.is_raw(shape) => self.passage_of_raw(shape),
                Type::Class(class, _) if own.is_known() && !value.is_choice() => {
                    // With a bound on both sides of an equation, javac may give each side a new variable of its own.
                    let needs_class = !facts.is_poly && shape != own;
                    let is_safe = |it: &GenericSpelling| needs_class || !it.type_parameters.contains(" extends ");
                    self.analysis.spell_generic(*class).filter(is_safe).map(Passage::Declared)
                }
                _ => None,
            }
        };
        twin().map(Passage::Twin).or_else(like_class).unwrap_or(Passage::INFERRED)
    }

    fn method_of(&self, value: Node<'a>) -> Option<&'a Callee> {
        let call = Some(value.unparenthesized()).filter(|it| it.kind() == Kind::MethodInvocation)?;
        self.analysis.call(call).decided()
    }
}
