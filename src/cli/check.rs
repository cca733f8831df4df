//! `check`: finds mistakes in policies, and tells what they would do to a program.

use std::path::PathBuf;
use std::process::ExitCode;

use super::sources::{PluginArgs, SourceArgs};
use super::{FINDING, Outcome, print};
use crate::check::{self, Description, Verdict, json, sarif, text};
use crate::diagnostic::{self, Diagnostic, printable};
use crate::java::schema_files::{self, Form};
use crate::policies::{LoadedPolicy, Selection, start_up_errors};

#[derive(clap::Args)]
#[command(mut_args(with_optional_sources))]
#[command(after_help = "Examples:
  lasco-javac check --policy atm.lasco
  lasco-javac check src --policy std:sandbox --format sarif > lasco.sarif")]
pub struct Args {
    #[command(flatten)]
    inputs: SourceArgs,
    #[command(flatten)]
    plugin: PluginArgs,
    /// The form of the report
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// The most combinations of sites that a policy lists, and in text the length of every list
    #[arg(long, value_name = "N", default_value = "20")]
    limit: u16,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Sarif,
}

fn with_optional_sources(arg: clap::Arg) -> clap::Arg {
    match arg.get_id().as_str() {
        "sources" => arg.required(false).help(
            "Folders of Java sources, .java files, schema files or schema graph files. \
             Without any, tell what each policy must remember",
        ),
        "paths" | "settings" => arg,
        _ => arg.requires("sources"),
    }
}

pub fn run(args: Args) -> Outcome {
    if args.inputs.sources.is_empty() { check_policies(&args.inputs.rules.policies) } else { check_program(&args) }
}

fn check_program(args: &Args) -> Outcome {
    let (described, sources): (Vec<PathBuf>, _) =
        args.inputs.sources.iter().cloned().partition(|it| schema_files::is_schema_file(it));
    // A schema with a mistake would be reported again as a stand-in.
    let description = Description::read(&described);
    let stand_ins =
        described.iter().filter(|it| description.is_ok() && schema_files::form_of(it) == Some(Form::Schema));
    let job = match args.plugin.read()? {
        Some(mut compilation) => args.inputs.read_for(&mut compilation),
        None => args.inputs.read_with(&sources, &Vec::from_iter(stand_ins.cloned())),
    };
    let (description, mut errors) =
        description.map_or_else(|errors| (Description::default(), errors), |it| (it, Vec::new()));
    let job = job.map_err(|more| [errors.clone(), more].concat())?;
    let checked = check::check(&job, &description, args.limit.into());
    if !errors.is_empty() {
        // Warnings would rest on half of the program.
        errors.extend(checked.err().into_iter().flatten().filter(Diagnostic::is_error));
        return Err(errors);
    }
    let report = checked?;
    diagnostic::report(&report.warnings);
    print(match args.format {
        Format::Text => text::render(&report, args.limit.into()),
        Format::Json => json::to_line(&json::document(&report)),
        Format::Sarif => json::to_line(&sarif::document(&report)),
    })?;
    // Freeing every tree and class would only delay the exit.
    std::mem::forget(job);
    Ok(if report.count(Verdict::Certain) > 0 { ExitCode::from(FINDING) } else { ExitCode::SUCCESS })
}

fn check_policies(policies: &Selection) -> Outcome {
    let (loaded, mut diagnostics) = policies.load_generic();
    diagnostics.extend(start_up_errors(&loaded));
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
    // A policy that the engine refuses is among the errors of start-up.
    let Ok(retention) = lasco_engine::retention(policy) else { return String::new() };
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
