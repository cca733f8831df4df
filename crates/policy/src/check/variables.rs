//! Every variable must get one value from the domains.

use crate::problem::nearest;
use crate::{Expr, Policy, Problem};

pub(super) fn check(policy: &Policy, problems: &mut Vec<Problem>) {
    let mut unbound = vec![true; policy.variables.len()];
    for binding in policy.bindings() {
        unbound[binding.variable] = false;
    }
    if !unbound.contains(&true) {
        return;
    }
    let domains = || policy.binding_places().map(|place| policy.domain(place));
    let absences = || policy.edges.iter().filter(|edge| edge.is_absent).flat_map(|edge| edge.domain.walk());
    let conjuncts = || domains().flat_map(Expr::conjuncts);
    for variable in (0..unbound.len()).filter(|&variable| unbound[variable]) {
        let name = &policy.variables[variable];
        let equates = |expr: &&Expr| expr.equations().any(|(candidate, _)| candidate == variable);
        let problem = if let Some(equation) = conjuncts().find(equates) {
            let message = format!("`${name}` is defined only in terms of itself or of other unbound variables");
            Problem::error(equation.span.clone(), message, format!("bind it to an attribute: `where attr = ${name}`"))
        } else if let Some(equation) = domains().flat_map(Expr::walk).find(equates) {
            let message =
                format!("`${name}` is not bound: an equation under `||`, `!` or another operator binds nothing");
            Problem::error(equation.span.clone(), message, format!("write `where attr = ${name} && (...)`"))
        } else if let Some(equation) = absences().find(equates) {
            let message = format!("`${name}` is not bound: a `no` edge has no event, so it binds nothing");
            Problem::error(equation.span.clone(), message, "bind it on another line, or leave the test out")
        } else {
            let mentions = policy.predicates().flat_map(Expr::walk).filter(|expr| expr.as_variable() == Some(variable));
            let span = mentions.map(|expr| expr.span.clone()).min_by_key(|span| span.start).unwrap_or_default();
            let bound = policy.variables.iter().zip(&unbound).filter(|(_, unbound)| !**unbound);
            let remedy = match nearest(name, bound.map(|(name, _)| name.as_str())) {
                Some(similar) => format!("did you mean `${similar}`?"),
                None => format!("bind it in a domain of this policy: `where attr = ${name}`"),
            };
            Problem::error(span, format!("`${name}` is never bound"), remedy)
        };
        problems.push(problem);
    }
}
