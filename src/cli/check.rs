//! `check`: finds mistakes in policies.

use std::path::PathBuf;
use std::process::ExitCode;

use super::{Outcome, print};
use crate::diagnostic::{self, Diagnostic, printable};
use crate::policies;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  lasco-javac check --policy atm.lasco")]
pub struct Args {
    /// A policy file, or a folder of .lasco files; may be repeated
    #[arg(long, value_name = "PATH", required = true)]
    policy: Vec<PathBuf>,
}

pub fn run(args: Args) -> Outcome {
    let (loaded, diagnostics) = policies::load_generic(&args.policy);
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics);
    }
    diagnostic::report(&diagnostics);
    for each in &loaded {
        print(format!("{}: ok\n", printable(&each.policy.name)))?;
    }
    Ok(ExitCode::SUCCESS)
}
