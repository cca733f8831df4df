//! `monitor`: checks event logs against policies.

mod alone;
mod output;
mod statistics;
mod supervisor;
mod together;

use std::collections::BTreeSet;
use std::path::PathBuf;

use lasco_engine::{Listing, TooComplex};

use self::together::Team;
use super::Outcome;
use crate::cluster::{Reading, Task};
use crate::diagnostic::Diagnostic;
use crate::logs::report::Format;
use crate::logs::{CsvOptions, Departments, Logs, Time, TimeOptions, Vocabulary, Watch};
use crate::policies::{LoadedPolicy, Selection};

/// A stream that has shown this many records without an attribute probably has none with it.
const RECORDS_TO_JUDGE_A_STREAM: u64 = 1000;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  lasco-javac monitor events.jsonl --policy rules.lasco --format json
  lasco-javac monitor conn.log alerts.jsonl --policy rules.lasco --follow --lateness 300
  lasco-javac monitor flows.csv --policy rules.lasco --column time=Start --column src=From --column dst=To
  lasco-javac monitor conn.log --policy rules.lasco --cluster sites.txt --process 2")]
pub struct Args {
    /// JSON Lines, Zeek logs, Suricata EVE or CSV, plain or in gzip; - is standard input
    #[arg(value_name = "LOG", required_unless_present = "cluster")]
    logs: Vec<PathBuf>,

    #[command(flatten)]
    policies: Selection,

    /// How to print reports and counts
    #[arg(long, value_enum, default_value = "text")]
    format: Format,

    /// Report every violating match, not just one for each record that completes some
    #[arg(long, conflicts_with = "count")]
    all: bool,

    /// Only count each policy's matches and violations
    #[arg(long)]
    count: bool,

    /// Report as the logs grow, and go on when one is rotated, until Ctrl-C or the end of all pipes
    #[arg(long)]
    follow: bool,

    /// With --follow, how long a record waits for earlier ones: seconds, or such as 5m [default: 1]
    #[arg(long, value_name = "SECONDS", requires = "follow", value_parser = parse_lateness)]
    lateness: Option<Time>,

    /// Count bad lines and check the others, instead of stopping
    #[arg(long)]
    skip_bad_lines: bool,

    /// A tree of departments with their subnets and host names
    #[arg(long, value_name = "FILE")]
    departments: Option<PathBuf>,

    /// How much memory to sort records in; the rest go to temporary files
    #[arg(long, value_name = "MIB", default_value = "256", conflicts_with = "follow")]
    sort_memory: u32,

    #[command(flatten)]
    times: TimeOptions,

    #[command(flatten)]
    csv: CsvOptions,

    #[command(flatten)]
    team: Team,
}

struct Job {
    policies: Vec<LoadedPolicy>,
    logs: Logs,
    departments: Option<Departments>,
    task: Task,
    reading: Reading,
    format: Format,
}

pub fn run(args: Args) -> Outcome {
    let (policies, mut diagnostics) = args.policies.load();
    let departments = args.departments.as_deref().map(Departments::read).transpose();
    let departments = departments.map_err(|errors| diagnostics.extend(errors)).unwrap_or_default();
    // A policy that did not load may have named a secret, and standard input may never end.
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics);
    }
    crate::diagnostic::report(&diagnostics);
    let vocabulary = Vocabulary::of(policies.iter().map(|each| &each.policy));
    departments.iter().for_each(|_| vocabulary.meet_departments());
    let logs = Logs::new(args.logs, vocabulary, args.csv, args.skip_bad_lines).with_times(args.times);
    let watch = Watch::new().map_err(|cause| Diagnostic::error(format!("cannot listen for Ctrl-C: {cause}")))?;
    let listing = (!args.count).then_some(if args.all { Listing::Every } else { Listing::First });
    let reading = match args.follow {
        true => Reading::Live { lateness: args.lateness.unwrap_or(Time::SECOND) },
        false => Reading::Stored { memory: (args.sort_memory as usize).saturating_mul(1 << 20) },
    };
    let task = Task { listing, is_stream: args.follow };
    let job = Job { policies, logs, departments, task, reading, format: args.format };
    args.team.check(job, watch)
}

fn parse_lateness(text: &str) -> Result<Time, &'static str> {
    Time::from_duration(text).ok_or("write seconds, such as 30 or 0.5, or a duration such as 5m or 1h")
}

fn locate_too_complex(policies: &[LoadedPolicy], error: &TooComplex) -> Diagnostic {
    let diagnostic = Diagnostic::error(error.to_string());
    match policies.iter().find(|each| each.policy.name == error.policy) {
        Some(each) => each.locate(diagnostic, each.policy.span.clone()),
        None => diagnostic,
    }
}

/// Makes `path` resolve names as the recorded program did. Tells whether a policy has changed.
fn enter_working_folder(
    policies: &mut [LoadedPolicy],
    folders: &BTreeSet<PathBuf>,
    has_begun: bool,
) -> Result<bool, Diagnostic> {
    let mut has_changed = false;
    for each in policies.iter_mut().filter(|each| each.policy.resolves_paths()) {
        let message = match Vec::from_iter(folders)[..] {
            [first, second, ..] => {
                format!("the logs were recorded in {} and in {}", first.display(), second.display())
            }
            [only] if has_begun => format!("a recording from {} begins after other records", only.display()),
            _ => {
                folders.iter().for_each(|folder| each.policy.set_working_folder(folder));
                has_changed = true;
                continue;
            }
        };
        let error = Diagnostic::error(message).remedy("this policy resolves paths, so check them one by one");
        return Err(each.locate(error, each.policy.span.clone()));
    }
    Ok(has_changed)
}
