//! Static checks on policies that parsed.

mod edges;
mod kinds;
mod variables;

use std::collections::HashSet;

use crate::problem::nearest;
use crate::syntax::Draft;
use crate::{Attribute, Expr, ExprKind, Policy, Problem, Severity};

/// Checks every draft, and returns the policies that have no error.
pub(crate) fn keep_sound(drafts: Vec<Draft>, placeholder: Severity, problems: &mut Vec<Problem>) -> Vec<Policy> {
    unused_secrets(&drafts, problems);
    let mut names = HashSet::new();
    let mut policies = Vec::new();
    for Draft { policy, has_requirement, .. } in drafts {
        let before = problems.len();
        if !names.insert(policy.name.clone()) {
            let message = format!("there is already a policy called `{}`", policy.name);
            problems.push(Problem::error(policy.span.clone(), message, "give each policy a `@name` of its own"));
        }
        if !has_requirement {
            problems.push(Problem::warning(
                policy.span.clone(),
                "this policy has no requirement, so nothing can violate it",
                "add `require false` to forbid every match; if these lines belong to another policy, remove the blank line",
            ));
        }
        variables::check(&policy, problems);
        kinds::check(&policy, problems);
        edges::check(&policy, problems);
        node_requirements(&policy, problems);
        misspelt_nodes(&policy, problems);
        placeholders(&policy, placeholder, problems);
        if !problems[before..].iter().any(Problem::is_error) {
            policies.push(policy);
        }
    }
    policies
}

/// An object's attributes change, so a requirement can name them only when one event says at what time.
fn node_requirements(policy: &Policy, problems: &mut Vec<Problem>) {
    for (index, node) in policy.nodes.iter().enumerate() {
        let events: usize = policy.edges_of(index).map(|edge| policy.edges[edge].count).sum();
        let Some(attribute) = node.requirement.walk().find(|expr| matches!(expr.kind, ExprKind::Attribute(_))) else {
            continue;
        };
        if events != 1 {
            let (name, label) = (policy.show(attribute), node.label());
            let count = if events == 0 { "no event".to_owned() } else { format!("{events} events") };
            problems.push(Problem::error(
                attribute.span.clone(),
                format!("`{name}` is ambiguous: node `{label}` has {count}, and its attributes can change"),
                format!("bind it in the domain and test the variable: `{label} where {name} = $V require ...`"),
            ));
        }
    }
}

/// A misspelt node is an isolated one, which changes what the policy means.
fn misspelt_nodes(policy: &Policy, problems: &mut Vec<Problem>) {
    let (isolated, ends): (Vec<usize>, Vec<usize>) =
        (0..policy.nodes.len()).partition(|&node| policy.is_isolated(node));
    let undescribed =
        ends.iter().map(|&end| &policy.nodes[end]).filter(|end| end.domain.is_true() && end.requirement.is_true());
    for node in isolated.iter().map(|&node| &policy.nodes[node]) {
        let message = format!("node `{}` is on no edge, so it matches any object in any state", node.label());
        if let Some(similar) = nearest(node.label(), undescribed.clone().filter_map(|end| end.name.as_deref())) {
            problems.push(Problem::warning(node.span.clone(), message, format!("did you mean `{similar}`?")));
        } else if !ends.is_empty() && node.domain.is_true() && node.requirement.is_true() {
            problems.push(Problem::warning(node.span.clone(), message, "remove it, or give it a `where`"));
        }
    }
}

fn placeholders(policy: &Policy, severity: Severity, problems: &mut Vec<Problem>) {
    let in_predicates = policy.predicates().flat_map(Expr::walk).filter_map(|expr| match &expr.kind {
        ExprKind::Attribute(Attribute::Placeholder(name)) => Some((name.as_str(), &expr.span)),
        _ => None,
    });
    let in_blanks = policy.blanks.iter().filter_map(|blank| Some((blank.text.split(['<', '>']).nth(1)?, &blank.span)));
    for (name, span) in in_blanks.chain(in_predicates) {
        let message = format!("`<{name}>` is a placeholder, so this policy cannot be enforced");
        let problem = Problem::error(span.clone(), message, format!("replace it, or fill it in with --set {name}=..."));
        problems.push(Problem { severity, ..problem });
    }
}

/// A misspelt secret would be shown.
fn unused_secrets(drafts: &[Draft], problems: &mut Vec<Problem>) {
    fn names(draft: &Draft) -> impl Iterator<Item = String> {
        let attributes = draft.policy.predicates().flat_map(Expr::attributes);
        attributes.flat_map(|attribute| [attribute, attribute.root()]).flat_map(Attribute::secret_names)
    }
    let used: HashSet<_> = drafts.iter().flat_map(names).collect();
    for draft in drafts {
        let Some((secret, span)) = draft.secrets.iter().find(|(secret, _)| !used.contains(secret.as_str())) else {
            continue;
        };
        let own: Vec<_> = names(draft).collect();
        let remedy = match nearest(secret, own.iter().map(|name| &**name)) {
            Some(similar) => format!("did you mean `{similar}`?"),
            None => "name the attribute as the predicates do".to_owned(),
        };
        problems.push(Problem::warning(span.clone(), format!("no predicate here reads `{secret}`"), remedy));
    }
}
