//! `check`: finds mistakes in policies, and tells what each must remember.

use std::process::ExitCode;

use super::{Outcome, print};
use crate::diagnostic::{self, Diagnostic, printable};
use crate::policies::{LoadedPolicy, Selection};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  lasco-javac check --policy atm.lasco")]
pub struct Args {
    #[command(flatten)]
    policies: Selection,
}

pub fn run(args: Args) -> Outcome {
    let (loaded, mut diagnostics) = args.policies.load_generic();
    let report: String = loaded.iter().map(|each| describe(each, &mut diagnostics)).collect();
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics);
    }
    diagnostic::report(&diagnostics);
    print(report)?;
    Ok(ExitCode::SUCCESS)
}

/// What enforcing the policy takes. A cost that can grow without bound is a warning.
fn describe(loaded: &LoadedPolicy, diagnostics: &mut Vec<Diagnostic>) -> String {
    let policy = &loaded.policy;
    let name = printable(&policy.name);
    if policy.is_generic() {
        return format!("{name}: ok, but it has placeholders\n");
    }
    let locate = |diagnostic| loaded.locate(diagnostic, policy.span.clone());
    let retention = match lasco_engine::retention(policy) {
        Ok(retention) => retention,
        Err(error) => {
            diagnostics.push(locate(Diagnostic::error(error.to_string())));
            return String::new();
        }
    };
    for reason in &retention.unbounded {
        let warning = Diagnostic::warning(format!("the memory that this policy needs has no bound: {reason}"));
        diagnostics.push(locate(warning).remedy("let the edges share a node, whose history ends with its object"));
    }
    for reason in &retention.slow {
        let warning = Diagnostic::warning(format!("checks can get slower as history grows: {reason}"));
        diagnostics.push(locate(warning).remedy("relate the edges by a shared node, by `=` or by order in time"));
    }
    if retention.remembers.is_empty() {
        return format!("{name}: ok, and remembers nothing\n");
    }
    let items: String = retention.remembers.iter().map(|item| format!("  - {}\n", printable(item))).collect();
    format!("{name}: ok, and remembers\n{items}")
}
