//! Counts and windows that cannot mean what they were meant to.

use crate::{Attribute, Expr, Policy, Problem};

pub(super) fn check(policy: &Policy, problems: &mut Vec<Problem>) {
    for edge in policy.edges.iter().filter(|edge| edge.count > 1) {
        let binds_time =
            |conjunct: &&Expr| conjunct.equations().any(|(_, value)| value.attributes().eq([&Attribute::Time]));
        if let Some(equation) = edge.domain.conjuncts().iter().find(binds_time) {
            problems.push(Problem::warning(
                equation.span.clone(),
                format!("all {} events of this edge share its variables, so they must have the same time", edge.count),
                "bind the time on another edge, or limit the span of the match with `@within`",
            ));
        }
    }
    let events: usize = policy.edges.iter().map(|edge| edge.count).sum();
    let has_states = (0..policy.nodes.len()).any(|node| policy.is_isolated(node));
    if policy.window.is_some() && !policy.is_generic() && events < if has_states { 1 } else { 2 } {
        problems.push(Problem::warning(
            policy.span.clone(),
            "`@within` has no effect, since a match of this policy has no two events",
            "for a rate limit, give the edge a count: `a -> b {101}`",
        ));
    }
}
