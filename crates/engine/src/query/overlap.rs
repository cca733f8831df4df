//! Whether one event can fit two edges. Most pairs of edges ask for different names, and then it cannot.

use lasco_policy::{Attribute, BinaryOp, Edge, Environment, Expr, ExprKind, Number, Policy, Value};

/// Gives every attribute the same value.
struct Trial(Option<Value>);

impl Environment for Trial {
    fn attribute(&self, _: &Attribute) -> Option<Value> {
        self.0.clone()
    }

    fn variable(&self, _: usize) -> Option<Value> {
        None
    }
}

/// False only if that is sure.
pub(super) fn may_share_an_event(policy: &Policy, first: &Edge, second: &Edge) -> bool {
    let conjuncts = || [first, second].into_iter().flat_map(|edge| edge.domain.conjuncts());
    let can_fit_both = |attribute: &Attribute| {
        let tests: Vec<_> = conjuncts().filter(|conjunct| only_compares(conjunct, attribute)).collect();
        telling_values(policy, &tests).any(|trial| tests.iter().all(|test| test.holds(&trial, &policy.order)))
    };
    !policy.must_differ(first.source, second.source)
        && !policy.must_differ(first.target, second.target)
        && indexmap::IndexSet::<_>::from_iter(first.domain.attributes()).into_iter().all(can_fit_both)
}

/// Whether all that `test` does is compare `attribute` with constants.
fn only_compares(test: &Expr, attribute: &Attribute) -> bool {
    let is_it = |operand: &Expr| matches!(&operand.kind, ExprKind::Attribute(own) if own == attribute);
    let is_constant = |operand: &Expr| matches!(operand.kind, ExprKind::Literal(_));
    match &test.kind {
        ExprKind::And(_) | ExprKind::Or(_) | ExprKind::Not(_) | ExprKind::Defined(_) => {
            test.operands().all(|operand| only_compares(operand, attribute))
        }
        ExprKind::Binary(BinaryOp::In, member, set) => is_it(member) && is_constant(set),
        ExprKind::Binary(operator, left, right) => {
            (operator.is_ordering() || matches!(operator, BinaryOp::Equal | BinaryOp::NotEqual))
                && ((is_it(left) && is_constant(right)) || (is_constant(left) && is_it(right)))
        }
        _ => is_it(test),
    }
}

/// One value of each sort that such tests can tell apart.
fn telling_values(policy: &Policy, tests: &[&Expr]) -> impl Iterator<Item = Trial> + use<> {
    let mut values: Vec<Value> = vec![true.into(), false.into()];
    for expr in tests.iter().flat_map(|test| test.walk()) {
        if let ExprKind::Literal(value) = &expr.kind {
            values.push(value.clone());
            if let Value::Set(set) = value {
                values.extend_from_slice(set.members());
            }
        }
    }
    let number = |value: &Value| if let Value::Number(number) = value { Some(number.clone()) } else { None };
    let mut numbers: Vec<Number> = values.iter().filter_map(number).collect();
    numbers.sort();
    let between = numbers.windows(2).filter_map(|pair| pair[0].plus(&pair[1]).divided_by(&2.into()));
    // No constant is or holds NaN.
    let unnamed = [f64::NEG_INFINITY, f64::INFINITY, f64::NAN].map(Value::from);
    values.extend(between.map(Value::Number).chain(unnamed.clone()).chain([Value::from_iter(unnamed)]));
    values.extend(policy.order.chains().iter().flatten().cloned().map(Value::Text));
    values.into_iter().map(Some).chain([None]).map(Trial)
}
