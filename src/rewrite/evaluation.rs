//! The order in which an expression evaluates its parts (JLS 15.7), and which of them a temporary can hold.

use super::Rewriter;
use super::operand::{Nature, Operand, Role};
use super::passage::{Passage, first_function};
use crate::java::syntax::{Field, Kind, Node};
use crate::java::{Names, Receiver, Sort, Type};

/// Something that is evaluated, and then waits while later parts of the expression are.
pub enum Pending<'a> {
    /// An operand of this call.
    Operand(Node<'a>, Operand<'a>),
    /// A value that is used as it is, or after a conversion that cannot fail.
    Value(Node<'a>),
    /// The left side of a `+` on strings.
    Text(Node<'a>),
    /// The old value of a variable in a compound assignment.
    Variable(Node<'a>),
    /// The class initialisation that this `new` causes before its arguments are evaluated.
    Initialisation(Node<'a>),
    /// Anything else. The node, if any, is evaluated first.
    Opaque(Option<Node<'a>>),
}

/// The declaration of a temporary.
pub struct Slot {
    pub ty: String,
    pub is_reference: bool,
}

impl<'a> Pending<'a> {
    pub fn node(&self) -> Option<Node<'a>> {
        match self {
            Self::Operand(_, Operand { node, .. }) | Self::Value(node) | Self::Text(node) => Some(*node),
            Self::Opaque(node) => *node,
            Self::Variable(_) | Self::Initialisation(_) => None,
        }
    }

    pub fn call(&self) -> Option<Node<'a>> {
        match self {
            Self::Operand(call, _) | Self::Initialisation(call) => Some(*call),
            _ => None,
        }
    }
}

impl<'a> Rewriter<'a> {
    /// The parts of an expression that are sure to be evaluated, in order, as far as promotion follows them.
    pub(super) fn evaluation_steps(&self, expression: Node<'a>) -> Vec<Pending<'a>> {
        let only = |part: Option<Node<'a>>| vec![Pending::Opaque(part)];
        let first = expression.children().next();
        if self.assignments.contains_key(&expression) {
            return Vec::new();
        }
        match expression.kind() {
            Kind::MethodInvocation | Kind::ObjectCreationExpression => {
                let initialisation = self.may_initialise(expression).then_some(Pending::Initialisation(expression));
                let operands = self.operands(expression).into_iter().map(|it| Pending::Operand(expression, it));
                initialisation.into_iter().chain(operands).collect()
            }
            Kind::ParenthesizedExpression
            | Kind::UnaryExpression
            | Kind::UpdateExpression
            | Kind::InstanceofExpression
            | Kind::FieldAccess
            | Kind::TernaryExpression
            | Kind::SwitchExpression => only(first),
            Kind::CastExpression => only(expression.field(Field::Value)),
            Kind::ArrayAccess => expression.children().map(|part| self.converted(part)).collect(),
            Kind::BinaryExpression => self.binary_steps(expression).unwrap_or_default(),
            Kind::AssignmentExpression => self.assignment_steps(expression).unwrap_or_default(),
            _ => Vec::new(),
        }
    }

    /// Nothing can observe when the JDK's own classes are initialised, and the running class has been.
    fn may_initialise(&self, call: Node) -> bool {
        if call.kind() != Kind::ObjectCreationExpression {
            return false;
        }
        let Receiver::Type(Some(class)) = self.analysis.call(call).receiver else { return true };
        let is_harmless = self.program.class(class).package.starts_with("java.") || Some(class) == self.class;
        !is_harmless || call.child_of_kind(Kind::ClassBody).is_some()
    }

    /// An operand that may be unboxed waits as a primitive, which a temporary of its own type is not.
    fn converted(&self, operand: Node<'a>) -> Pending<'a> {
        match self.sort_of(operand) {
            Some(Sort::Primitive(_) | Sort::Array) => Pending::Value(operand),
            _ => Pending::Opaque(Some(operand)),
        }
    }

    fn binary_steps(&self, binary: Node<'a>) -> Option<Vec<Pending<'a>>> {
        let (left, right) = (binary.field(Field::Left)?, binary.field(Field::Right)?);
        let is_object = |operand| matches!(self.sort_of(operand), Some(Sort::Reference | Sort::Array | Sort::Null));
        let first = match binary.field(Field::Operator)?.text() {
            "&&" | "||" => return Some(vec![Pending::Opaque(Some(left))]),
            "==" | "!=" if is_object(left) && is_object(right) => Pending::Value(left),
            "+" if self.is_string(binary) => Pending::Text(left),
            _ => self.converted(left),
        };
        Some(vec![first, Pending::Opaque(Some(right))])
    }

    fn assignment_steps(&self, assignment: Node<'a>) -> Option<Vec<Pending<'a>>> {
        let variable = assignment.assigned_variable()?;
        let mut steps = match variable.kind() {
            Kind::ArrayAccess => self.evaluation_steps(variable),
            Kind::FieldAccess => {
                let object = variable.field(Field::Object)?;
                match self.analysis.expression(object).names {
                    _ if variable.child_of_kind(Kind::Super).is_some() => Vec::new(),
                    Names::Type | Names::Package => Vec::new(),
                    _ => vec![Pending::Value(object)],
                }
            }
            _ => Vec::new(),
        };
        if assignment.field(Field::Operator)?.text() != "=" {
            steps.push(Pending::Variable(variable));
        }
        steps.push(Pending::Opaque(assignment.field(Field::Right)));
        Some(steps)
    }

    /// None if no later check may go before it.
    pub(super) fn pending_nature(&self, pending: &Pending<'a>, span: Node<'a>) -> Option<Nature<'a>> {
        match pending {
            Pending::Operand(call, operand) if self.is_cast_to_other_bound(*call, operand) => None,
            Pending::Operand(call, operand) => {
                let nature = self.operand_nature(*call, operand, span);
                let is_understood = match operand.role {
                    Role::Argument(_) => self.analysis.call(*call).decided().is_some(),
                    Role::Receiver => true,
                    Role::Outer => false,
                };
                match nature {
                    // It may be unboxed or tested for null.
                    Nature::Stable(_) if !is_understood => operand.role.ne(&Role::Outer).then_some(nature),
                    Nature::Effectful if !is_understood => None,
                    _ => Some(nature),
                }
            }
            Pending::Value(value) => Some(self.nature(*value, span)),
            Pending::Text(text) => self.is_plain_text(*text).then(|| self.nature(*text, span)),
            Pending::Variable(variable) => Some(self.nature(*variable, span))
                .filter(|it| matches!(it, Nature::Stable(_)) && self.is_plain(*variable)),
            Pending::Initialisation(_) => Some(Nature::Fixed),
            Pending::Opaque(_) => None,
        }
    }

    /// A value with several bounds has the class of the first, and is cast where it is used as another.
    fn is_cast_to_other_bound(&self, call: Node<'a>, operand: &Operand<'a>) -> bool {
        let own = self.analysis.expression(operand.node).ty.as_ref();
        let Some(own @ (Type::Variable(..) | Type::Captured(_) | Type::Intersection(_))) = own else { return false };
        let wanted = match operand.role {
            Role::Argument(_) => self.analysis.target(operand.node).and_then(|it| self.analysis.erasure(&it.ty)),
            _ => self.analysis.call(call).decided().map(|callee| callee.owner),
        };
        self.analysis
            .erasure(own)
            .zip(wanted)
            .is_some_and(|(own, wanted)| !self.program.class(own).supertypes.contains(&wanted))
    }

    pub(super) fn is_string(&self, expression: Node) -> bool {
        let ty = self.analysis.expression(expression).ty.as_ref();
        matches!(ty, Some(Type::Class(class, _)) if Some(*class) == self.program.class_named("java.lang.String"))
    }

    fn is_plain(&self, expression: Node) -> bool {
        matches!(self.sort_of(expression), Some(Sort::Primitive(_))) || self.is_string(expression)
    }

    /// Whether no `toString` is due: javac's versions differ in when a concatenation calls it.
    fn is_plain_text(&self, text: Node) -> bool {
        let bare = text.unparenthesized();
        if self.temporaries.contains_key(&text) || bare.kind() != Kind::BinaryExpression || !self.is_string(bare) {
            return self.is_plain(text);
        }
        let mut sides = [Field::Right, Field::Left].into_iter().filter_map(|side| bare.field(side));
        sides.all(|side| self.is_plain_text(side))
    }

    /// The type of a temporary that can stand in for the value, if one can be written.
    pub(super) fn slot(&self, pending: &Pending<'a>) -> Option<Slot> {
        let value = pending.node()?;
        let primitive = |sort| match sort {
            Sort::Primitive(primitive) => Some(Slot { ty: primitive.keyword().into(), is_reference: false }),
            _ => None,
        };
        let formal = match pending {
            Pending::Operand(call, Operand { role: Role::Argument(index), .. }) => self.formal(*call, *index),
            _ => None,
        };
        if let Pending::Operand(call, operand) = pending {
            if let Some(own) = self.narrower_argument(*call, operand) {
                return primitive(Sort::Primitive(own));
            } else if first_function(value).is_some() && self.must_stay_function(value) {
                return None;
            }
        }
        let as_primitive = formal.and_then(|ty| primitive(self.analysis.sort(ty)));
        as_primitive.or_else(|| primitive(self.sort_of(value)?)).or_else(|| {
            // The parameter's type comes first: the value's own could call for a cast that the original lacks.
            let own = || match self.neutral_passage(value).filter(|_| first_function(value).is_none())? {
                Passage::Reference(Some(ty)) => Some(ty),
                Passage::Reference(None) | Passage::Declared(_) => self.spell_type_of(value),
                _ => None,
            };
            // A check in place could not pass this value on, so `var` is worth the newer Java that it needs.
            let inferred = || {
                let has_var = self.program.language_level() >= 10;
                let is_standalone = !self.analysis.expression(value).is_poly;
                (has_var && is_standalone && self.passes_as_inaccessible(value, formal)).then(|| "var".to_owned())
            };
            Some(Slot { ty: self.spell_plain(formal, value).or_else(own).or_else(inferred)?, is_reference: true })
        })
    }
}
