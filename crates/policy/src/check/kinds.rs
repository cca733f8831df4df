//! Finds operands whose kind is known to be wrong. Most attributes can have any kind, and pass.

use crate::function::address;
use crate::problem::nearest;
use crate::{Attribute, BinaryOp, Expr, ExprKind, Function, Kind, Policy, Problem, Value};

pub(super) fn check(policy: &Policy, problems: &mut Vec<Problem>) {
    let mut checker = Checker { policy, variables: vec![None; policy.variables.len()], problems };
    for binding in policy.bindings() {
        checker.variables[binding.variable] = checker.kind_of(binding.value);
    }
    for predicate in policy.predicates() {
        checker.expect(predicate, Kind::Bool, "a predicate must be", "compare it with something");
        predicate.walk().for_each(|expr| checker.operation(expr));
    }
}

struct Checker<'a> {
    policy: &'a Policy,
    variables: Vec<Option<Kind>>,
    problems: &'a mut Vec<Problem>,
}

impl Checker<'_> {
    fn kind_of(&self, expr: &Expr) -> Option<Kind> {
        use BinaryOp::{Add, Divide, Intersect, Multiply, Remainder, Subtract, Union};
        Some(match &expr.kind {
            ExprKind::Literal(value) => value.kind(),
            ExprKind::Variable(variable) => return self.variables[*variable],
            ExprKind::Attribute(Attribute::Name | Attribute::Class | Attribute::Type) => Kind::Text,
            ExprKind::Attribute(Attribute::Time | Attribute::Size(_)) | ExprKind::Apply(Function::Size, _) => {
                Kind::Number
            }
            ExprKind::Attribute(Attribute::Returned) | ExprKind::Apply(Function::Matches(_), _) => Kind::Bool,
            ExprKind::Apply(Function::Path(_) | Function::Host | Function::File, _) => Kind::Text,
            ExprKind::Attribute(Attribute::Classes) => Kind::Set,
            ExprKind::Attribute(_) => return None,
            ExprKind::Set(_) | ExprKind::Binary(Union | Intersect, ..) => Kind::Set,
            ExprKind::Negate(_) | ExprKind::Binary(Add | Subtract | Multiply | Divide | Remainder, ..) => Kind::Number,
            ExprKind::Not(_) | ExprKind::Defined(_) | ExprKind::And(_) | ExprKind::Or(_) | ExprKind::Binary(..) => {
                Kind::Bool
            }
        })
    }

    fn expect(&mut self, operand: &Expr, wanted: Kind, demand: &str, remedy: &str) {
        if let Some(found) = self.kind_of(operand).filter(|&found| found != wanted) {
            let message = format!("{demand} {wanted}, but this is {found}");
            self.problems.push(Problem::error(operand.span.clone(), message, remedy));
        }
    }

    fn operation(&mut self, expr: &Expr) {
        let (symbol, wanted, remedy) = match &expr.kind {
            ExprKind::Not(_) => ("!", Kind::Bool, "`!` binds tightly: write `!(a = b)`"),
            ExprKind::Negate(_) => ("-", Kind::Number, "remove the `-`"),
            ExprKind::And(_) => ("&&", Kind::Bool, "compare it with something"),
            ExprKind::Or(_) => ("||", Kind::Bool, "repeat the comparison, or list the choices: `x in {\"a\", \"b\"}`"),
            ExprKind::Apply(Function::Size, operand) if self.kind_of(operand) == Some(Kind::Set) => return,
            ExprKind::Apply(Function::Size, _) => ("size", Kind::Text, "it takes a string or a set"),
            ExprKind::Apply(function, _) => (function.name(), Kind::Text, "put a constant in quotes"),
            ExprKind::Binary(operator, left, right) => return self.binary(expr, *operator, left, right),
            _ => return,
        };
        expr.operands().for_each(|operand| self.expect(operand, wanted, &format!("`{symbol}` needs"), remedy));
    }

    fn binary(&mut self, expr: &Expr, operator: BinaryOp, left: &Expr, right: &Expr) {
        let demand = format!("`{}` needs", operator.symbol());
        let (wanted, remedy) = match operator {
            BinaryOp::Equal | BinaryOp::NotEqual => return self.equality(expr, left, right),
            BinaryOp::In => return self.expect(right, Kind::Set, &demand, "write `x in {\"a\", \"b\"}`, or use `=`"),
            BinaryOp::Union | BinaryOp::Intersect => {
                (Kind::Set, "give it two sets; it binds loosely, so write `x in (a union b)`")
            }
            BinaryOp::Subset | BinaryOp::ProperSubset => (Kind::Set, "to test one member, write `x in set`"),
            BinaryOp::StartsWith | BinaryOp::EndsWith | BinaryOp::Matches | BinaryOp::Inside | BinaryOp::Subnet => {
                (Kind::Text, "put a constant in quotes")
            }
            _ if operator.is_ordering() => return self.ordering(expr, &demand, left, right),
            _ => (Kind::Number, "arithmetic works on numbers only"),
        };
        self.expect(left, wanted, &demand, remedy);
        self.expect(right, wanted, &demand, remedy);
        if let (BinaryOp::Subnet, ExprKind::Literal(Value::Text(network))) = (operator, &right.kind)
            && address::parse_network(network).is_none()
        {
            let remedy = "write an address and the length of its prefix, as in \"10.0.0.0/8\" or \"fd00::/8\"";
            self.problems.push(Problem::error(right.span.clone(), "this is no network", remedy));
        }
        if matches!(operator, BinaryOp::Divide | BinaryOp::Remainder) && right.kind == ExprKind::Literal(0.into()) {
            let remedy = "an undefined domain never matches, and an undefined requirement is violated";
            self.problems.push(Problem::warning(expr.span.clone(), "division by zero is undefined", remedy));
        }
    }

    fn equality(&mut self, expr: &Expr, left: &Expr, right: &Expr) {
        if let (Some(left), Some(right)) = (self.kind_of(left), self.kind_of(right))
            && left != right
        {
            let remedy = if left == Kind::Set || right == Kind::Set {
                "to test one member, write `x in set`"
            } else {
                "compare values of one kind"
            };
            self.problems.push(Problem::warning(expr.span.clone(), format!("{left} never equals {right}"), remedy));
        }
        for (side, other) in [(left, right), (right, left)] {
            if let ExprKind::Attribute(Attribute::Name | Attribute::Class | Attribute::Type) = side.kind
                && let ExprKind::Attribute(attribute @ (Attribute::Param(_) | Attribute::Field(_))) = &other.kind
            {
                let message = format!("`{attribute}` is read as an attribute");
                let remedy = format!("for the string, write `\"{attribute}\"`");
                self.problems.push(Problem::warning(other.span.clone(), message, remedy));
            }
        }
    }

    fn ordering(&mut self, expr: &Expr, demand: &str, left: &Expr, right: &Expr) {
        let kinds = [left, right].map(|side| self.kind_of(side));
        if kinds.contains(&Some(Kind::Text)) && !kinds.contains(&Some(Kind::Number)) {
            return self.string_ordering(expr, demand, left, right);
        }
        for (side, kind) in [left, right].into_iter().zip(kinds) {
            let remedy = match kind {
                Some(Kind::Bool) => "write `a < b && b < c` in place of `a < b < c`",
                Some(Kind::Set) => "compare sets with `cont` and `pcont`",
                _ => "compare two numbers, or two strings that an `@order` lists",
            };
            self.expect(side, Kind::Number, demand, remedy);
        }
    }

    fn string_ordering(&mut self, expr: &Expr, demand: &str, left: &Expr, right: &Expr) {
        let order = &self.policy.order;
        if order.chains().is_empty() {
            let remedy = "list them, as in `@order \"low\" < \"high\"`; write a number without quotes";
            return self.problems.push(Problem::error(expr.span.clone(), "strings have no order of their own", remedy));
        }
        for side in [left, right] {
            self.expect(side, Kind::Text, demand, "compare two strings that an `@order` lists");
            if let ExprKind::Literal(Value::Text(text)) = &side.kind
                && order.rank(text).is_none()
            {
                let listed = order.chains().iter().flatten().filter_map(|listed| listed.as_str());
                let remedy = match nearest(&text.to_string_lossy(), listed) {
                    Some(similar) => format!("did you mean {}?", Value::from(similar)),
                    None => "add it to the `@order` line".to_owned(),
                };
                self.problems.push(Problem::error(side.span.clone(), "this string is in no `@order`", remedy));
            }
        }
    }
}
