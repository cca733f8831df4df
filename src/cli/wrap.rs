//! `wrap`: writes Java sources that enforce policies.

use std::env;
use std::path::{Component, Path, PathBuf};
use std::process::ExitCode;

use rayon::prelude::*;

use super::runtime::LibraryArgs;
use super::sources::{ControlArgs, PluginArgs, SourceArgs};
use super::{FINDING, Outcome, both, print};
use crate::compile::PluginCompilation;
use crate::diagnostic::{self, printable, tell};
use crate::output::{Output, unified_diff};
use crate::wrap::{Counts, Settings, WrappedSource};

#[derive(clap::Args)]
#[command(after_help = "Example:
  lasco-javac wrap src --policy atm.lasco
  javac -cp lasco-out/lasco-runtime.jar -d classes $(find lasco-out/src -name '*.java')
  java -cp classes:lasco-out/lasco-runtime.jar bank.Main")]
pub struct Args {
    #[command(flatten)]
    inputs: SourceArgs,
    #[command(flatten)]
    plugin: PluginArgs,
    #[command(flatten)]
    control: ControlArgs,
    #[command(flatten)]
    libraries: LibraryArgs,
    /// The folder for src/ and lasco-runtime.jar
    #[arg(long, value_name = "DIR", default_value = "lasco-out")]
    out: PathBuf,
    /// Print the changes as a unified diff, and write nothing
    #[arg(long, conflicts_with = "check")]
    diff: bool,
    /// Write nothing, and exit with status 1 if the output folder is stale
    #[arg(long)]
    check: bool,
    /// Say why each call is checked or pruned
    #[arg(long)]
    explain: bool,
    /// Put each promoted statement on a line of its own, which changes line numbers
    #[arg(long)]
    pretty: bool,
    /// Check every call against every edge. Slower, with the same verdicts
    #[arg(long)]
    no_prune: bool,
}

pub fn run(args: Args) -> Outcome {
    let mut compilation = args.plugin.read()?;
    let job = compilation.as_mut().map_or_else(|| args.inputs.read(), |it| args.inputs.read_for(it));
    let settings = Settings {
        pretty: args.pretty,
        explains: args.explain,
        checks_everything: args.no_prune,
        allows_control: args.control.allow_control,
        has_other_classes: compilation.as_ref().is_some_and(PluginCompilation::shares_output),
    };
    let (job, runtime) = both(job, args.libraries.jar())?;
    let read = [args.inputs.sources.as_slice(), &job.links].concat();
    // A misplaced output folder would explain other errors, so it is reported alone.
    let output = (!args.diff).then(|| Output::new(&args.out, &read)).transpose()?;
    let wrapped = job.wrap(settings)?;
    diagnostic::report(&wrapped.warnings);

    let files = || {
        let index = compilation.iter().map(|it| it.index(&wrapped));
        Vec::from_iter(wrapped.output_files(&runtime).into_iter().chain(index))
    };
    let mut status = ExitCode::SUCCESS;
    let outcome = match output {
        None => {
            tell(wrapped.explanation.trim_end());
            print(wrapped.sources.par_iter().map(diff).collect::<Vec<_>>().concat())?;
            String::new()
        }
        Some(output) if args.check => {
            let stale = output.stale(&files())?;
            print(&wrapped.explanation)?;
            print(stale.iter().map(|it| printable(&it.to_string()) + "\n").collect::<String>())?;
            if !stale.is_empty() {
                status = ExitCode::from(FINDING);
            }
            let state = if stale.is_empty() { "up to date" } else { "stale: run wrap without --check" };
            format!("\n{} is {state}", printable(&args.out.display().to_string()))
        }
        Some(output) => {
            let written = output.write(&files())?;
            print(&wrapped.explanation)?;
            diagnostic::report(&written.warnings);
            let unchanged =
                if written.unchanged > 0 { format!(", {} unchanged", written.unchanged) } else { String::new() };
            format!(
                "\n{}: {} written{unchanged}",
                printable(&args.out.display().to_string()),
                counted(written.written, "file")
            )
        }
    };
    tell(&(summary(&wrapped.counts) + &outcome));
    // Freeing every tree and class would only delay the exit.
    std::mem::forget(wrapped);
    std::mem::forget(job);
    Ok(status)
}

fn diff(source: &WrappedSource) -> Vec<u8> {
    // `patch` and `git apply` take only paths below the working folder.
    let here = env::current_dir().unwrap_or_default();
    let path = source.path.strip_prefix(here).unwrap_or(&source.path);
    let path: PathBuf = path.components().filter(|it| *it != Component::CurDir).collect();
    let is_below = path.components().all(|it| matches!(it, Component::Normal(_)));
    let path: &Path = if is_below { &path } else { &source.relative };
    unified_diff(path, source.original.map(|it| it.bytes()), &source.bytes)
}

fn summary(counts: &Counts) -> String {
    let Counts { parsed_files, unparsed_files, calls, checked, state_checks } = *counts;
    let (seen, files) = (counted(calls, "call"), counted(parsed_files, "file"));
    let mut summary = format!("{seen} in {files}: {} pruned, {checked} checked", calls - checked);
    if state_checks > 0 {
        summary += &format!("; {}", counted(state_checks, "state check"));
    }
    if unparsed_files > 0 {
        summary += &format!("; {} copied unparsed", counted(unparsed_files, "more file"));
    }
    summary
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
