//! An expression that may be constant, kept so that it can be evaluated when its syntax tree is gone.

use super::{Value, literal};
use crate::java::classes::declaration::{Flags, Segment, Written};
use crate::java::classes::{Classes, Scope, Variable};
use crate::java::syntax::{Field, Kind, Node};
use crate::java::types::Name;

/// The steps of a stack machine.
pub struct Formula(Box<[Step]>);

enum Step {
    Literal(Value),
    Variable(Name),
    Field(Written, Name),
    Unary(Name),
    Binary(Name),
    Conditional,
    Cast(Written),
}

impl Formula {
    pub fn literal(value: Value) -> Self {
        Self([Step::Literal(value)].into())
    }

    /// None if the expression has a form that no constant has.
    pub fn of(expression: Node) -> Option<Self> {
        let mut steps = Vec::new();
        push_steps(expression, &mut steps).map(|()| Self(steps.into()))
    }

    pub fn evaluate(&self, classes: &Classes, scope: &Scope) -> Option<Value> {
        let mut stack: Vec<Value> = Vec::new();
        for step in &self.0 {
            let value = match step {
                Step::Literal(value) => value.clone(),
                Step::Variable(name) => match classes.find_variable(scope, name)? {
                    Variable::Local(local) => local.value.clone()?,
                    Variable::Field(field, _) => classes.field_value(field)?,
                    Variable::Unknown(_) | Variable::Imported(_) => return None,
                },
                Step::Field(owner, name) => static_field(classes, scope, owner, name)?,
                Step::Unary(operator) => stack.pop()?.unary(operator)?,
                Step::Binary(operator) => {
                    let right = stack.pop()?;
                    stack.pop()?.binary(operator, &right)?
                }
                Step::Conditional => {
                    let (second, first) = (stack.pop()?, stack.pop()?);
                    stack.pop()?.choose(&first, &second)?
                }
                Step::Cast(target) => classes.assigned_constant(stack.pop()?, &classes.resolve(target, scope))?,
            };
            stack.push(value);
        }
        stack.pop()
    }
}

fn static_field(classes: &Classes, scope: &Scope, owner: &Written, name: &str) -> Option<Value> {
    if let Written::Named(segments) = owner
        && classes.find_variable(scope, &segments.first()?.name).is_some()
    {
        return None;
    }
    let field = classes.find_field(classes.resolve(owner, scope).class()?, name)?;
    classes.field_value(field).filter(|_| classes.field(field).flags.has(Flags::STATIC))
}

fn push_steps(node: Node, steps: &mut Vec<Step>) -> Option<()> {
    let operator = || node.field(Field::Operator).map(|operator| Name::from(operator.text()));
    let (operands, step): (&[Field], Step) = match node.kind() {
        Kind::ParenthesizedExpression => return push_steps(node.children().next()?, steps),
        Kind::Identifier => (&[], Step::Variable(node.text().into())),
        Kind::FieldAccess => {
            let is_name = |part: Node| matches!(part.kind(), Kind::FieldAccess | Kind::Identifier | Kind::Token);
            node.descendants().all(is_name).then_some(())?;
            let names = node.descendants().filter(|part| part.kind() == Kind::Identifier);
            let segment = |name: Node| Segment { name: name.text().into(), arguments: Box::default() };
            let mut segments: Vec<Segment> = names.map(segment).collect();
            let name = segments.pop()?.name;
            (&[], Step::Field(Written::Named(segments.into()), name))
        }
        Kind::UnaryExpression => (&[Field::Operand], Step::Unary(operator()?)),
        Kind::BinaryExpression => (&[Field::Left, Field::Right], Step::Binary(operator()?)),
        Kind::TernaryExpression => (&[Field::Condition, Field::Consequence, Field::Alternative], Step::Conditional),
        Kind::CastExpression => (&[Field::Value], Step::Cast(Written::from_node(node.field(Field::Type)?))),
        _ => (&[], Step::Literal(literal(node)?)),
    };
    operands.iter().try_for_each(|&role| push_steps(node.field(role)?, steps))?;
    steps.push(step);
    Some(())
}
