//! `draw`: draws policies, or a reported violation.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use lasco_policy::Policy;

use super::{Outcome, print};
use crate::diagnostic::{self, Diagnostic};
use crate::draw::{self, Picture, Report};
use crate::library;
use crate::policies::Selection;

#[derive(clap::Args)]
#[command(mut_arg("paths", |it| it.required(false).required_unless_present("input")))]
#[command(after_help = "Examples:
  lasco-javac draw --policy atm.lasco > atm.svg
  lasco-javac monitor log.jsonl --policy p.lasco --format json | lasco-javac draw - --policy p.lasco > violation.svg")]
pub struct Args {
    /// Violations as JSON, from `monitor --format json` or -Dlasco.report (`-` is standard input); or a policy
    #[arg(value_name = "INPUT")]
    input: Option<PathBuf>,
    #[command(flatten)]
    policies: Selection,
    /// Draw only the policy with this name, or a violation of it
    #[arg(long, value_name = "NAME")]
    name: Option<String>,
    /// Which of the violations to draw [default: 1]
    #[arg(long, value_name = "N", requires = "input", value_parser = clap::value_parser!(u32).range(1..))]
    nth: Option<u32>,
    #[arg(long, value_enum, default_value = "svg")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Svg,
    Dot,
}

pub fn run(mut args: Args) -> Outcome {
    if let Some(policy) = args.input.take_if(|it| names_a_policy(it)) {
        args.policies.add(policy);
    }
    let (loaded, diagnostics) = args.policies.load_generic();
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics);
    }
    let policies: Vec<&Policy> = loaded.iter().map(|it| &it.policy).collect();
    let pictures: Vec<Picture> = match (&args.input, &args.name) {
        (Some(path), name) => {
            let report = Report::read(path, name.as_deref(), args.nth.unwrap_or(1) as usize)?;
            let policy = (!policies.is_empty()).then(|| named(&policies, &report.policy)).transpose()?;
            vec![draw::violation_picture(&report, policy)?]
        }
        (None, Some(name)) => vec![draw::policy_picture(named(&policies, name)?)],
        (None, None) => policies.iter().map(|it| draw::policy_picture(it)).collect(),
    };
    let text = match args.format {
        Format::Svg => draw::as_svg(&pictures).map_err(|error| error.remedy("use --format dot"))?,
        Format::Dot => draw::as_dot(&pictures),
    };
    diagnostic::report(&diagnostics);
    print(text)?;
    Ok(ExitCode::SUCCESS)
}

fn names_a_policy(path: &Path) -> bool {
    path.is_dir()
        || path.extension().is_some_and(|it| it.eq_ignore_ascii_case("lasco"))
        || path.to_str().is_some_and(|it| it.starts_with(library::PREFIX))
}

fn named<'p>(policies: &[&'p Policy], name: &str) -> Result<&'p Policy, Diagnostic> {
    policies.iter().copied().find(|it| it.name == name).ok_or_else(|| {
        let names: Vec<&str> = policies.iter().map(|it| it.name.as_str()).collect();
        Diagnostic::error(format!("no policy is named `{name}`"))
            .remedy(format!("the policies are {}", names.join(", ")))
    })
}
