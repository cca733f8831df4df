//! `library`: lists and prints the built-in policies.

use std::process::ExitCode;

use super::{Outcome, print};
use crate::library::{self, PREFIX};

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lasco-javac library\n  lasco-javac library no-exit")]
pub struct Args {
    /// Print this one, and not the list
    #[arg(value_name = "NAME")]
    name: Option<String>,
}

pub fn run(args: Args) -> Outcome {
    match args.name {
        Some(name) => print(library::find(&name)?.iter().map(|entry| entry.text).collect::<Vec<_>>().join("\n"))?,
        None => print(list()?)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn list() -> Result<String, crate::diagnostic::Diagnostic> {
    let width = library::index().map(|(name, _)| name.len()).max().unwrap_or(0);
    let mut list = String::new();
    for (name, purpose) in library::index() {
        list += &format!("{PREFIX}{name:width$}  {purpose}\n");
        let needed: Vec<String> = library::find(name)?.iter().flat_map(|entry| entry.placeholders()).collect();
        if !needed.is_empty() {
            list += &format!("{:1$}  needs --set for {2}\n", "", PREFIX.len() + width, needed.join(", "));
        }
    }
    Ok(list)
}
