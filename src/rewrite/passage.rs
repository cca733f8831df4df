//! How a value passes through a generated method and keeps its type.

use super::Rewriter;
use super::context::Context;
use super::edits::{Code, code};
use crate::diagnostic::Diagnostic;
use crate::java::syntax::{Kind, Node};
use crate::java::{GenericSpelling, Primitive, Sort, Type};

pub const OBJECT: &str = "java.lang.Object";

#[derive(Clone, Debug, PartialEq)]
pub enum Passage {
    Primitive(Primitive),
    /// Through `<T> T f(T)`, with `T` written out or left to javac.
    Reference(Option<String>),
    /// Through `<T> T f(Object)`, so that javac casts the value only where it did before. `T` is written out, or comes
    /// from the target alone.
    Retyped(Option<String>),
    /// As an `Object`, which is cast back to this type. That serves where `T` would be raw or not accessible.
    Cast(String),
    /// Through a method that is declared with this type, and is generic in its variables.
    Declared(GenericSpelling),
    /// Through a method that takes any object, and is declared to return this type, as the value's own method is.
    Twin(GenericSpelling),
    /// Through whichever overload javac picks: there is one for each primitive type and one for references.
    Unknown,
}

/// One method that a value passes through.
pub struct Overload {
    /// The type parameters, with a space after them.
    pub generics: String,
    pub ty: String,
    takes_any_object: bool,
}

impl Passage {
    pub const INFERRED: Self = Self::Reference(None);

    pub fn overloads(&self) -> Vec<Overload> {
        let primitive = |primitive: Primitive| Overload::of(&GenericSpelling::plain(primitive.keyword().into()));
        let reference = |takes_any_object| Overload { generics: "<T> ".into(), ty: "T".into(), takes_any_object };
        match self {
            Self::Primitive(one) => vec![primitive(*one)],
            Self::Reference(_) | Self::Cast(_) => vec![reference(false)],
            Self::Retyped(_) => vec![reference(true)],
            Self::Declared(ty) => vec![Overload::of(ty)],
            Self::Twin(ty) => vec![Overload { takes_any_object: true, ..Overload::of(ty) }],
            Self::Unknown => Primitive::all().into_iter().map(primitive).chain([reference(false)]).collect(),
        }
    }

    /// A call of the method that the value passes through, up to its opening bracket.
    pub fn through(&self, class: &str, method: &str) -> String {
        match self {
            Self::Reference(Some(ty)) | Self::Retyped(Some(ty)) => format!("{class}.<{ty}>{method}"),
            Self::Cast(ty) => format!("({ty}) {class}.<java.lang.Object>{method}"),
            _ => format!("{class}.{method}"),
        }
    }

    /// Ends the names of helper methods. Overloads would slow javac down.
    pub fn suffix(&self) -> String {
        match self {
            Self::Primitive(primitive) => super::text::capitalised(primitive.keyword()),
            Self::Reference(_) | Self::Cast(_) => String::new(),
            Self::Retyped(_) => "As".into(),
            Self::Declared(ty) => as_identifier(ty),
            Self::Twin(ty) => format!("As{}", as_identifier(ty)),
            Self::Unknown => "Any".into(),
        }
    }

    /// Whether its methods name a type of the user's, which may be deprecated or raw, or make an unchecked cast.
    pub fn may_warn(&self) -> bool {
        matches!(self, Self::Declared(_) | Self::Twin(_) | Self::Retyped(_))
    }
}

fn as_identifier(ty: &GenericSpelling) -> String {
    let text = format!("{} {}", ty.qualified_name, ty.type_parameters).replace("[]", " array").replace('?', "any");
    text.split([' ', '.', ',', '<', '>', '&']).filter(|word| !word.is_empty()).flat_map(|word| ["_", word]).collect()
}

impl Overload {
    pub fn of(ty: &GenericSpelling) -> Self {
        let space = if ty.type_parameters.is_empty() { "" } else { " " };
        Self {
            generics: format!("{}{space}", ty.type_parameters),
            ty: format!("{}{}", ty.qualified_name, ty.type_arguments),
            takes_any_object: false,
        }
    }

    /// The header and the body of a method that runs `statements` and returns its last parameter, which is `value`.
    /// Each of the parameters `before` it is followed by a comma.
    pub fn method(&self, name: &str, before: &str, value: &str, statements: &[String]) -> (String, Vec<String>) {
        let Self { generics, ty, takes_any_object } = self;
        let (parameter, cast) =
            if *takes_any_object { ("Object", format!("({ty}) ")) } else { (ty.as_str(), String::new()) };
        let body = [statements, &[format!("return {cast}{value};")]].concat();
        (format!("{generics}{ty} {name}({before}{parameter} {value})"), body)
    }
}

impl<'a> Rewriter<'a> {
    pub(super) fn sort_of(&self, expression: Node) -> Option<Sort> {
        let ty = self.analysis.expression(expression).ty.as_ref();
        ty.filter(|ty| !matches!(ty, Type::Unknown(_))).map(|ty| self.analysis.sort(ty))
    }

    pub(super) fn spell_type_of(&self, expression: Node) -> Option<String> {
        self.analysis.spell(self.analysis.expression(expression).ty.as_ref()?, expression)
    }

    /// The spelling of a type that has no type arguments, and so takes no part in inference.
    pub(super) fn spell_plain(&self, ty: Option<&Type>, at: Node) -> Option<String> {
        ty.filter(|ty| matches!(ty, Type::Class(_, None))).and_then(|ty| self.analysis.spell(ty, at))
    }

    /// javac casts the result of a generic method to the type that is wanted, or inferred, and must have access to that.
    pub(super) fn passes_as_inaccessible(&self, value: Node, wanted: Option<&Type>) -> bool {
        let ty = match wanted {
            Some(Type::Variable(..)) => self.analysis.expression(value).ty.as_ref(),
            _ => wanted,
        };
        ty.is_some_and(|ty| matches!(ty, Type::Class(..) | Type::Array(_)) && !self.analysis.is_accessible(ty, value))
    }

    /// The spelling of a raw type, as a cast may have it.
    fn spell_raw_here(&self, ty: &Type, at: Node) -> Option<String> {
        match ty {
            Type::Array(element) => Some(self.spell_raw_here(element, at)? + "[]"),
            Type::Class(class, None) if self.analysis.is_raw(ty) => self.analysis.spell_class(*class, at),
            _ => None,
        }
    }

    fn accessible_passage(&self, value: Node<'a>, wanted: Option<&Type>) -> Option<Passage> {
        let spell_erased = |ty: &Type| self.analysis.spell_class(self.analysis.erasure(ty)?, value);
        match wanted? {
            Type::Class(_, None) => spell_erased(self.analysis.expression(value).ty.as_ref()?).map(Passage::Cast),
            // Another type is inferred, which is harmless if it does not reach the call's result.
            variable @ Type::Variable(..) => {
                let call = value.parent()?.parent()?;
                let is_harmless = call.is_discarded()
                    || matches!(self.sort_of(call), Some(Sort::Void | Sort::Primitive(_)))
                    || self.is_string(call);
                spell_erased(variable).filter(|_| is_harmless).map(|ty| Passage::Reference(Some(ty)))
            }
            _ => None,
        }
    }

    /// The passage for the result of a call, wherever it goes. None if javac could not infer or be told its type.
    pub(super) fn result_passage(&self, value: Node<'a>) -> Option<Passage> {
        let own = self.analysis.expression(value).ty.as_ref();
        match self.sort_of(value) {
            None if value.kind() == Kind::MethodInvocation => self.neutral_passage(value).or(Some(Passage::Unknown)),
            _ if self.passes_as_inaccessible(value, own) => {
                let neutral = self.neutral_passage(value).filter(|_| !self.has_inaccessible_target(value));
                neutral.or_else(|| self.accessible_passage(value, self.formal_for(value)))
            }
            _ => Some(self.passage_of(value)),
        }
    }

    fn has_inaccessible_target(&self, value: Node<'a>) -> bool {
        matches!(self.context(value), Context::Target { ty, .. } if !self.analysis.is_accessible(ty, value))
    }

    /// Whether [`through_switch`] compiles.
    pub(super) fn has_switch_expressions(&self) -> bool {
        self.program.language_level() >= 14
    }

    fn formal_for(&self, argument: Node<'a>) -> Option<&'a Type> {
        let list = argument.parent().filter(|it| it.kind() == Kind::ArgumentList)?;
        self.formal(list.parent()?, list.children().position(|it| it == argument)?)
    }

    /// The passage for `value` on its way into a parameter or a field of type `wanted`.
    pub(super) fn passage(&self, value: Node<'a>, wanted: Option<&Type>) -> Result<Passage, Diagnostic> {
        if let Some(function) = first_function(value) {
            let needs_if = |reason: &str| {
                let error = Diagnostic::error(format!("cannot check this call: {reason}"));
                self.source.locate(error, value.range()).remedy("choose between the functions with an `if`")
            };
            if self.must_stay_function(value) {
                return Err(needs_if("with a check here, javac picks another overload"));
            }
            let function = self.analysis.function(function);
            let target = function.and_then(|it| self.analysis.spell(it.target.as_ref()?, value));
            let interface = || function.and_then(|it| self.analysis.spell_generic(it.interface)).map(Passage::Declared);
            // With one method to pass it to, javac takes the function's type from there.
            let context = self.context(value);
            let from_target = || {
                function.filter(|_| !context.is_inferred() && !context.picks_overload()).and(Some(Passage::INFERRED))
            };
            let passage = target.map(|ty| Passage::Reference(Some(ty))).or_else(interface).or_else(from_target);
            return passage.ok_or_else(|| match function {
                Some(_) => needs_if("the type of these functions cannot be written here"),
                None => self.cannot_check(value, "the type of this function is not known"),
            });
        }
        let own = self.analysis.expression(value).ty.as_ref();
        if self.passes_as_inaccessible(value, wanted) {
            return self.accessible_passage(value, wanted).ok_or_else(|| {
                let error =
                    Diagnostic::error("cannot check this call: the type of this argument is not accessible here");
                let remedy = "from Java 10, put the argument in a `var` first; or make its type accessible";
                self.source.locate(error, value.range()).remedy(remedy)
            });
        }
        // javac judges a raw type that is passed for a generic one otherwise if it has to infer it.
        let raw = own.zip(wanted).filter(|(own, wanted)| self.converts_unchecked(own, wanted));
        let cast = || raw.and_then(|(own, _)| self.spell_raw_here(own, value)).map(Passage::Cast);
        Ok(match self.sort_of(value).map(|_| self.passage_of(value)) {
            Some(Passage::Reference(None)) => cast().unwrap_or(Passage::INFERRED),
            passage => passage.or_else(|| self.neutral_passage(value)).unwrap_or(Passage::Unknown),
        })
    }
}

/// A layer that checks a value whose type is not accessible. Only `var` can hold it, and only a switch has statements in
/// an expression.
pub fn through_switch(preamble: &str, variable: &str, check: Code) -> Code {
    let opening = format!("switch (0) {{ default -> {{ {preamble}var {variable} = ");
    code![opening, Code::inner(), "; ", check, format!("; yield {variable}; }} }}")]
}

/// A lambda or a method reference that is a possible result of the expression.
pub fn first_function(expression: Node<'_>) -> Option<Node<'_>> {
    expression.results().into_iter().find(|it| matches!(it.kind(), Kind::LambdaExpression | Kind::MethodReference))
}
