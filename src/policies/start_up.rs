//! Loads policies as a wrapped program does when it starts, so that whatever would fail there fails here.

use std::sync::Arc;

use lasco_engine::{Monitor, Options, TooComplex};
use lasco_policy::Policy;
use lasco_policy::limits::MAX_TEXT_BYTES;

use super::LoadedPolicy;
use crate::diagnostic::Diagnostic;

/// The one text in which a program has all its policies.
pub fn program_text(policies: &[&Policy]) -> String {
    Vec::from_iter(policies.iter().map(|policy| paragraph(policy))).join("\n")
}

fn paragraph(policy: &Policy) -> String {
    policy.to_string().trim_end().to_owned() + "\n"
}

/// The monitor that a program makes of a policy.
pub fn monitor_of(policy: &Policy) -> Result<Arc<Monitor>, TooComplex> {
    Monitor::new(Arc::new(policy.clone()), Options::concurrent())
}

/// Each error is at the policy that causes it. Policies with placeholders never reach a program, and are left out.
pub fn start_up_errors(loaded: &[LoadedPolicy]) -> Vec<Diagnostic> {
    let loaded = Vec::from_iter(loaded.iter().filter(|it| !it.policy.is_generic()));
    let Some(last) = loaded.last() else { return Vec::new() };
    let error =
        |culprit: &LoadedPolicy, message| culprit.locate(Diagnostic::error(message), culprit.policy.span.clone());
    let text = program_text(&Vec::from_iter(loaded.iter().map(|it| &it.policy)));
    let (policies, problems) = lasco_policy::parse(&text, "policy");
    if let Some(problem) = problems.iter().find(|it| it.is_error()) {
        // The limits of one file hold for all the policies together.
        let mut end = 0;
        let culprit = loaded.iter().find(|it| {
            end += paragraph(&it.policy).len() + 1;
            end > problem.span.start && (!problem.span.is_empty() || end > MAX_TEXT_BYTES)
        });
        let message = format!("these policies cannot be compiled in together: {}", problem.message);
        return vec![error(culprit.unwrap_or(last), message).remedy("use fewer or smaller ones")];
    }
    let refusal = |(policy, own): (&Policy, &&LoadedPolicy)| Some(error(own, monitor_of(policy).err()?.to_string()));
    policies.iter().zip(&loaded).filter_map(refusal).collect()
}
