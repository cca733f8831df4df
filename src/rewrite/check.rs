//! The text of a check: the statements in the companion, and the ends that the site passes to them.

use super::Rewriter;
use super::companion::Helper;
use super::edits::{Code, code};
use super::passage::Passage;
use super::text::{quoted, string_literal};
use crate::java::Primitive;
use crate::plan::guard::{Condition, Test};
use crate::plan::{CallSite, ClassRef, End, FUNCTION_VALUE, Origin, Piece};

/// A variable in a check method.
#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub ty: VariableType,
}

#[derive(Clone, Copy)]
pub enum VariableType {
    Primitive(Primitive),
    Object,
    Class,
    Holder,
}

/// How a check method is called, which depends on where it stands.
pub enum Shape {
    /// As a statement before the call.
    Statement,
    /// As a condition before the call. It returns true.
    Condition,
    /// Around the last operand that has effects. The earlier ones that it needs come `held`, in source order.
    Around { passage: Passage, operand: String, held: Vec<Option<Variable>> },
}

impl Shape {
    pub fn around_result(passage: Passage) -> Self {
        Self::Around { passage, operand: Variable::result().name, held: Vec::new() }
    }
}

impl Variable {
    pub fn target() -> Self {
        Self { name: "target".into(), ty: VariableType::Object }
    }

    pub fn result() -> Self {
        Self { name: "result".into(), ty: VariableType::Object }
    }

    pub fn holder() -> Self {
        Self { name: "holder".into(), ty: VariableType::Holder }
    }

    /// Declares it with a value that was kept as an `Object`.
    fn unpacked_from(&self, value: &str) -> String {
        let cast = match self.ty {
            VariableType::Primitive(primitive) => format!("({}) ", primitive.box_name()),
            _ => String::new(),
        };
        format!("{} = {cast}{value};", self.declaration())
    }

    pub fn argument(site: &CallSite, index: usize) -> Self {
        let ty = site.arguments[index].primitive.map_or(VariableType::Object, VariableType::Primitive);
        Self { name: argument_name(index), ty }
    }

    pub fn declaration(&self) -> String {
        let ty = match self.ty {
            VariableType::Primitive(primitive) => primitive.keyword(),
            VariableType::Object => "Object",
            VariableType::Class => "Class<?>",
            VariableType::Holder => "Object[]",
        };
        format!("{ty} {}", self.name)
    }
}

pub fn argument_name(index: usize) -> String {
    format!("arg{}", index + 1)
}

impl<'a> Rewriter<'a> {
    /// The parameter and the argument for an end, unless the description names it or it is the receiver.
    pub(super) fn passed_end(&mut self, role: &str, end: &End<'a>) -> Option<(Variable, Code)> {
        let (ty, argument) = match end {
            End::Receiver | End::Class(ClassRef::Named(_) | ClassRef::Caller) => return None,
            End::Class(ClassRef::Literal(class) | ClassRef::Declaring(class)) => {
                (VariableType::Class, format!("{class}.class"))
            }
            End::This(text) => (VariableType::Object, text.clone()),
            End::WeakThis => (VariableType::Object, format!("{}(this)", self.helper(Helper::Weak))),
            End::Handle(anchor) => (VariableType::Object, self.handle_at(*anchor)),
            End::Enclosing(levels) => {
                let enclosing = self.helper(Helper::Enclosing);
                (VariableType::Object, (0..*levels).fold("this".into(), |inner, _| format!("{enclosing}({inner})")))
            }
        };
        Some((Variable { name: role.into(), ty }, argument.into()))
    }

    pub(super) fn passed_ends(&mut self, site: &CallSite<'a>) -> Vec<(Variable, Code)> {
        [self.passed_end("source", &site.source), self.passed_end("target", &site.target)]
            .into_iter()
            .flatten()
            .collect()
    }

    /// Declares the check of a call, and gives the call of it. With [`Shape::Around`], that is a layer for the operand.
    pub(super) fn declare_check(&mut self, site: &CallSite<'a>, operands: Vec<(Variable, Code)>, shape: Shape) -> Code {
        self.declare_with_holder(site, operands, &[], shape)
    }

    /// Likewise, where the operands include a holder whose slots have these variables.
    pub(super) fn declare_with_holder(
        &mut self,
        site: &CallSite<'a>,
        operands: Vec<(Variable, Code)>,
        slots: &[Option<Variable>],
        shape: Shape,
    ) -> Code {
        let (variables, mut arguments): (Vec<_>, Vec<_>) = self.passed_ends(site).into_iter().chain(operands).unzip();
        if let Shape::Around { held, .. } = &shape {
            if !held.is_empty() {
                // First, so that nothing runs between the hand-over and this.
                arguments.insert(0, format!("{}()", self.companion_with_room().helper(Helper::Held)).into());
            }
            arguments.push(Code::inner());
        }
        code![self.declare_method(site, &variables, slots, shape), "(", Code::joined(arguments, ", "), ")"]
    }

    /// Declares a check method, and gives its qualified name.
    pub(super) fn declare_method(
        &mut self,
        site: &CallSite<'a>,
        variables: &[Variable],
        slots: &[Option<Variable>],
        shape: Shape,
    ) -> String {
        let mut parameters: Vec<String> = variables.iter().map(Variable::declaration).collect();
        let companion = self.companion_with_room();
        let (index, name) = companion.new_site(if site.is_return { "returned" } else { "check" }, &site.name);
        let filled = slots.iter().zip(1..).filter_map(|(variable, slot)| Some((variable.as_ref()?, slot)));
        let mut body: Vec<_> =
            filled.map(|(variable, slot)| variable.unpacked_from(&format!("holder[{slot}]"))).collect();
        let passage = if let Shape::Around { passage, .. } = &shape { Some(passage) } else { None };
        body.extend(check_statements(site, index, passage));
        match shape {
            Shape::Statement => companion.add_method(&format!("void {name}({})", parameters.join(", ")), &body),
            Shape::Condition => {
                body.push("return true;".into());
                companion.add_method(&format!("boolean {name}({})", parameters.join(", ")), &body);
            }
            Shape::Around { passage, operand, held } => {
                if !held.is_empty() {
                    parameters.insert(0, "Object held".into());
                    body.splice(0..0, unpack(&held));
                }
                let before: String = parameters.iter().flat_map(|it| [it, ", "]).collect();
                companion.add_passage(&passage, &name, &before, &operand, &body);
                return passage.through(&companion.name, &name);
            }
        }
        format!("{}.{name}", companion.name)
    }
}

/// The first value is held as it is, and each later one in a pair with those before.
fn unpack(held: &[Option<Variable>]) -> Vec<String> {
    let mut statements = Vec::new();
    for (position, variable) in held.iter().enumerate().rev() {
        if let Some(variable) = variable {
            let value = if position == 0 { "held" } else { "((Object[]) held)[1]" };
            statements.push(variable.unpacked_from(value));
        }
        if position > 0 {
            statements.push("held = ((Object[]) held)[0];".into());
        }
    }
    statements
}

/// The statements that guard a call and ask the engine, in terms of `source`, `target`, `argN` and `result`.
pub fn check_statements(site: &CallSite, index: usize, result: Option<&Passage>) -> Vec<String> {
    let mut description = format!("line:{} name:{} edges:{}", site.line, site.name, pieces(&site.edges));
    if !site.trusted.is_empty() {
        description += &format!(" trusted:{}", Vec::from_iter(site.trusted.iter().map(usize::to_string)).join(","));
    }
    let mut steps = String::new();
    let mut conditions = Vec::new();
    if site.target == End::Receiver {
        conditions.push("target != null".to_owned());
    }
    if site.guard != Condition::NEVER {
        conditions.push(negated(&site.guard, true));
    }
    for (role, end, filters) in [("source", &site.source, site.filters[0]), ("target", &site.target, site.filters[1])] {
        describe_end(role, end, &mut description, &mut steps);
        if filters && matches!(end, End::Receiver | End::This(_) | End::Enclosing(_)) {
            conditions.push(format!("!sites().ignores{}({index}, {role})", super::text::capitalised(role)));
        }
    }
    let value = |index: usize| match site.arguments[index].is_function {
        true => quoted(FUNCTION_VALUE),
        false => argument_name(index),
    };
    for (position, event_value) in site.values.iter().enumerate() {
        description += if position == 0 { " values:" } else { "," };
        description += &event_value.names.join("=");
        steps += &match &event_value.origin {
            Origin::Argument(index) => format!(".value({})", value(*index)),
            Origin::Result => ".value(result)".to_owned(),
            Origin::Trailing(range) => {
                format!(".value(new Object[] {{{}}})", range.clone().map(value).collect::<Vec<_>>().join(", "))
            }
        };
    }
    if site.is_return {
        description += if site.values.is_empty() { " values:returned" } else { ",returned" };
    }
    conditions.extend(repeat_test(site, index, result));
    guarded(&conditions, format!("sites().call({index}, {}){steps}.check();", quoted(&description)))
}

/// Skips a call that the engine has already answered. The runtime can tell for at most one boolean, integer or reference.
fn repeat_test(site: &CallSite, index: usize, result: Option<&Passage>) -> Option<String> {
    use Primitive::{Boolean, Byte, Int, Long, Short};
    let end = |role, end: &End| if matches!(end, End::Class(_)) { "null" } else { role };
    let value = match site.values.iter().map(|value| &value.origin).collect::<Vec<_>>()[..] {
        [] => String::new(),
        [&Origin::Argument(argument)]
            if !site.arguments[argument].is_function
                && matches!(site.arguments[argument].primitive, None | Some(Boolean | Byte | Short | Int | Long)) =>
        {
            format!(", {}", argument_name(argument))
        }
        [Origin::Result] if matches!(result, Some(Passage::Primitive(Boolean | Byte | Short | Int | Long))) => {
            ", result".into()
        }
        _ => return None,
    };
    Some(format!("!sites().repeats({index}, {}, {}{value})", end("source", &site.source), end("target", &site.target)))
}

pub fn guarded(conditions: &[String], statement: String) -> Vec<String> {
    if conditions.is_empty() {
        return vec![statement];
    }
    vec![format!("if ({}) {{", conditions.join(" && ")), format!("    {statement}"), "}".into()]
}

/// Names an end in the site's description, or adds the step that passes it.
pub fn describe_end(role: &str, end: &End, description: &mut String, steps: &mut String) {
    match end {
        End::Class(ClassRef::Named(name)) => *description += &format!(" {role}:{name}"),
        End::Class(ClassRef::Caller) => *description += &format!(" {role}:?"),
        End::Class(ClassRef::Literal(_)) => *steps += &format!(".{role}Class({role})"),
        End::Class(ClassRef::Declaring(_)) => *steps += &format!(".{role}Declaring({role})"),
        _ => *steps += &format!(".{role}({role})"),
    }
}

pub fn pieces(pieces: &[Piece]) -> String {
    pieces.iter().map(|piece| format!("{}.{}", piece.policy, piece.index)).collect::<Vec<_>>().join(",")
}

/// The opposite of a guard, which says when the engine is needed. `in_conjunction` tells whether `&&` is around it.
fn negated(condition: &Condition, in_conjunction: bool) -> String {
    let joined = |parts: &[Condition], is_conjunction: bool| {
        let parts: Vec<String> = parts.iter().map(|part| negated(part, is_conjunction)).collect();
        let text = parts.join(if is_conjunction { " && " } else { " || " });
        match parts.len() {
            0 => is_conjunction.to_string(),
            _ if is_conjunction == in_conjunction => text,
            _ => format!("({text})"),
        }
    };
    let unless = |is: bool| if is { "!" } else { "" };
    let literal = |bound: i64| format!("{bound}{}", if i32::try_from(bound).is_ok() { "" } else { "L" });
    let no_string_with = |argument: usize, not: &str, test: &str| {
        format!("!(String.class.isInstance({0}) && {not}String.class.cast({0}).{test})", argument_name(argument))
    };
    match condition {
        Condition::All(parts) => joined(parts, false),
        Condition::Any(parts) => joined(parts, true),
        Condition::Test(Test::NotRecording) => "Sites.RECORDING".into(),
        Condition::Test(Test::Flag { argument, is }) => format!("{}{}", unless(*is), argument_name(*argument)),
        // Not the opposite comparison, which NaN would fail too.
        Condition::Test(Test::Number { argument, comparison, bound }) => {
            format!("!({} {comparison} {})", argument_name(*argument), literal(*bound))
        }
        Condition::Test(Test::Affix { argument, method, text, is }) => {
            no_string_with(*argument, unless(!is), &format!("{method}({})", string_literal(text.iter().copied())))
        }
        Condition::Test(Test::Length { argument, comparison, bound }) => {
            no_string_with(*argument, "", &format!("length() {comparison} {}", literal(*bound)))
        }
        Condition::Test(Test::IsString { argument }) => {
            format!("!String.class.isInstance({})", argument_name(*argument))
        }
        Condition::Test(Test::Text { argument, text, is }) => {
            format!("{}{}.equals({})", unless(*is), string_literal(text.iter().copied()), argument_name(*argument))
        }
    }
}
