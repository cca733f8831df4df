//! What a call of a function, or a `matches`, stands for.

use crate::function::{PatternBudget, PatternError};
use crate::problem::nearest;
use crate::{Attribute, BinaryOp, Expr, ExprKind, Function, Problem, Span, Value};

/// Each function, with an example of its use.
pub const FUNCTIONS: [(&str, &str); 7] = [
    ("defined", "defined(x)"),
    ("size", "size(x)"),
    ("path", "path(x)"),
    ("host", "host(x)"),
    ("file", "file(x)"),
    ("inside", "inside(x, \"/srv/data\")"),
    ("subnet", "subnet(x, \"10.0.0.0/8\")"),
];

pub(super) fn function(name: &str, name_span: Span, operands: Vec<Expr>, span: Span) -> Result<ExprKind, Problem> {
    let Some((_, example)) = FUNCTIONS.iter().find(|(known, _)| *known == name) else {
        return Err(unknown_function(name, name_span));
    };
    let mut operands = operands.into_iter().map(Box::new);
    Ok(match (name, operands.next(), operands.next(), operands.next()) {
        ("defined", Some(operand), None, _) => ExprKind::Defined(operand),
        ("size", Some(operand), None, _) => size(*operand),
        ("path", Some(operand), None, _) => ExprKind::Apply(Function::Path(None), operand),
        ("host", Some(operand), None, _) => ExprKind::Apply(Function::Host, operand),
        ("file", Some(operand), None, _) => ExprKind::Apply(Function::File, operand),
        ("inside", Some(file), Some(folder), None) => {
            ExprKind::Binary(BinaryOp::Inside, as_path(file), as_path(folder))
        }
        ("subnet", Some(address), Some(network), None) => ExprKind::Binary(BinaryOp::Subnet, address, network),
        _ => {
            let count = if example.contains(',') { "two operands" } else { "one operand" };
            return Err(Problem::error(span, format!("`{name}` takes {count}"), format!("write `{example}`")));
        }
    })
}

pub(super) fn matches(subject: Expr, pattern: Expr, budget: &PatternBudget) -> Result<ExprKind, Problem> {
    match &pattern.kind {
        ExprKind::Literal(Value::Text(text)) => {
            let compiled = budget.compile(text).map_err(|error| match error {
                PatternError::Malformed(reason) => {
                    let remedy = "a backslash is written `\\\\`; there is no look-around and no back-reference";
                    Problem::error(pattern.span.clone(), format!("this is no regular expression: {reason}"), remedy)
                }
                PatternError::PastLimit(message) => {
                    let remedy = "use `in` for a list of strings, `size(x)` for a length, and `[a-z]` for `\\\\w`";
                    Problem::error(pattern.span.clone(), message, remedy)
                }
            })?;
            Ok(ExprKind::Apply(Function::Matches(compiled), Box::new(subject)))
        }
        ExprKind::Attribute(Attribute::Placeholder(_)) => {
            Ok(ExprKind::Binary(BinaryOp::Matches, Box::new(subject), Box::new(pattern)))
        }
        _ => Err(Problem::error(pattern.span, "a pattern must be written out", "write `x matches \"[a-z]+\"`")),
    }
}

fn size(operand: Expr) -> ExprKind {
    use Attribute::{Arg, Field, Member, Param, Result};
    match operand.kind {
        ExprKind::Attribute(whole @ (Arg(_) | Result | Param(_) | Member(..) | Field(_))) => {
            ExprKind::Attribute(Attribute::Size(Box::new(whole)))
        }
        _ => ExprKind::Apply(Function::Size, Box::new(operand)),
    }
}

/// Without this, `..` would lead out of any folder.
fn as_path(operand: Box<Expr>) -> Box<Expr> {
    match operand.kind {
        ExprKind::Apply(Function::Path(_), _) => operand,
        _ => Box::new(Expr { span: operand.span.clone(), kind: ExprKind::Apply(Function::Path(None), operand) }),
    }
}

fn unknown_function(name: &str, span: Span) -> Problem {
    let names = FUNCTIONS.map(|(name, _)| name);
    match name {
        "not" | "NOT" => Problem::error(span, "`not` is not an operator", "write `!(...)`"),
        _ if name.contains('.') => Problem::error(
            span,
            "a predicate cannot call methods",
            "use `=`, `in`, `startswith`, `endswith`, `matches` or `size(x)`",
        ),
        _ => {
            let similar = nearest(name, names).or(matches!(name, "len" | "length").then_some("size"));
            let remedy = match similar {
                Some(similar) => format!("did you mean `{similar}`?"),
                None => format!("the functions are {}", names.join(", ")),
            };
            Problem::error(span, format!("there is no function `{name}`"), remedy)
        }
    }
}
