//! `monitor`: checks event logs against policies.

use std::collections::HashSet;
use std::convert::Infallible;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use lasco_engine::{Listing, Notice, TooComplex};
use lasco_policy::{Expr, ExprKind, Policy};
use rayon::prelude::*;

use super::{FINDING, Outcome, print};
use crate::diagnostic::{self, Diagnostic};
use crate::logs::checker::{Checker, Tally};
use crate::logs::{Log, Position, Vocabulary, report};
use crate::policies::{LoadedPolicy, Selection};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  lasco-javac monitor events.jsonl --policy rules.lasco --format json")]
pub struct Args {
    /// Event logs in JSON Lines; - is standard input
    #[arg(value_name = "LOG", required = true)]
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
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

struct Job {
    loaded: Vec<LoadedPolicy>,
    policies: Vec<Arc<Policy>>,
    vocabulary: Vocabulary,
    log: Log,
    format: Format,
}

pub fn run(args: Args) -> Outcome {
    let (mut loaded, mut diagnostics) = args.policies.load();
    let vocabulary = Vocabulary::of(loaded.iter().map(|each| &each.policy));
    // A policy that did not load may have named a secret, and standard input may never end.
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics);
    }
    let log = Log::read(&args.logs, &vocabulary, &mut diagnostics);
    diagnostics.extend(enter_working_folder(&mut loaded, &log).err());
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics);
    }
    let policies = loaded.iter().map(|each| Arc::new(each.policy.clone())).collect();
    let job = Job { loaded, policies, vocabulary, log, format: args.format };
    diagnostics.extend(job.missing_input());
    diagnostic::report(&diagnostics);
    let violated =
        if args.count { job.count()? } else { job.list(if args.all { Listing::Every } else { Listing::First })? };
    Ok(if violated { ExitCode::from(FINDING) } else { ExitCode::SUCCESS })
}

/// Makes `path` resolve names as the recorded program did.
fn enter_working_folder(loaded: &mut [LoadedPolicy], log: &Log) -> Result<(), Diagnostic> {
    let folders = Vec::from_iter(log.working_folders());
    for each in loaded.iter_mut().filter(|each| each.policy.resolves_paths()) {
        if let [first, second, ..] = folders[..] {
            let message = format!("the logs were recorded in {} and in {}", first.display(), second.display());
            let error = Diagnostic::error(message).remedy("this policy resolves paths, so check them one by one");
            return Err(each.locate(error, each.policy.span.clone()));
        }
        folders.iter().for_each(|folder| each.policy.set_working_folder(folder));
    }
    Ok(())
}

impl Job {
    /// Prints the reports, and tells whether there was one.
    fn list(&self, listing: Listing) -> Result<bool, Diagnostic> {
        let mut checker =
            Checker::new(&self.policies, &self.vocabulary, listing).map_err(|error| self.too_complex(&error))?;
        let describe = if self.format == Format::Json { report::violation_as_json } else { report::violation_as_text };
        let mut output = BufWriter::new(io::stdout().lock());
        let mut reports = 0u64;
        let played = self.log.play(&self.vocabulary, |step| {
            let mut written = Ok(());
            let notices = checker.check(step, |violation| {
                reports += 1;
                if written.is_ok() {
                    written = output.write_all(describe(&violation, &self.log).as_bytes());
                }
            });
            for notice in notices.map_err(io::Error::other)? {
                diagnostic::report(&[self.wrong_kind(&notice)]);
            }
            written
        });
        match played.and_then(|()| output.flush()) {
            Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => {}
            Err(cause) => return Err(Diagnostic::error(format!("cannot finish the reports: {cause}"))),
            // With standard error closed there is nobody left to tell.
            Ok(()) if self.format == Format::Text => {
                drop(writeln!(io::stderr(), "{}", report::summary(&self.log, reports)))
            }
            Ok(()) => {}
        }
        Ok(reports > 0)
    }

    /// Prints the counts, and tells whether there is a violation.
    fn count(&self) -> Result<bool, Diagnostic> {
        let tallies = self.policies.iter().map(|policy| Tally::new(policy.clone(), &self.vocabulary));
        let mut tallies: Vec<Tally> = tallies.collect::<Result<_, _>>().map_err(|error| self.too_complex(&error))?;
        let mut left_out = None;
        let Ok(()) = self.log.play(&self.vocabulary, |step| {
            if step.happened {
                tallies.iter_mut().for_each(|tally| tally.add(step));
            } else {
                left_out.get_or_insert(step.position);
            }
            Ok::<_, Infallible>(())
        });
        if let Some(first) = left_out {
            let message = format!(
                "records that were refused or not remembered, such as {}, are not counted",
                self.log.locate(first)
            );
            diagnostic::report(&[Diagnostic::warning(message).remedy("leave out --count to see their violations")]);
        }
        let counts: Vec<_> = tallies.into_par_iter().map(Tally::counts).collect();
        let describe = if self.format == Format::Json { report::counts_as_json } else { report::counts_as_text };
        print(self.policies.iter().zip(&counts).map(|(policy, counts)| describe(policy, counts)).collect::<String>())?;
        Ok(counts.iter().any(|counts| counts.violations.bits() > 0))
    }

    /// A clean verdict is worth little if the log lacks what the policies ask about.
    fn missing_input(&self) -> Vec<Diagnostic> {
        if self.log.records() == 0 {
            return vec![Diagnostic::warning("the log has no records")];
        }
        let mut seen = HashSet::new();
        let mut warnings = Vec::new();
        for each in &self.loaded {
            for expr in each.policy.predicates().flat_map(Expr::walk) {
                if let ExprKind::Attribute(attribute) = &expr.kind
                    && self.vocabulary.is_absent(attribute)
                    && seen.insert(attribute.root())
                {
                    let warning = Diagnostic::warning(format!("no record has the attribute `{attribute}`")).remedy(
                        "check its spelling, and that it is in the \"attrs\" of events for an edge, or of states for a node",
                    );
                    warnings.push(each.locate(warning, expr.span.clone()));
                }
            }
        }
        warnings
    }

    fn wrong_kind(&self, notice: &Notice) -> Diagnostic {
        let warning = Diagnostic::warning(format!("{}: {}", self.log.locate(Position(notice.tag)), notice.message));
        let warning = warning.remedy("write numbers without quotes, and list ordered strings in an `@order`");
        match self.named(&notice.policy.name) {
            Some(each) => each.locate(warning, each.policy.domain(notice.place).span.clone()),
            None => warning,
        }
    }

    fn too_complex(&self, error: &TooComplex) -> Diagnostic {
        let diagnostic = Diagnostic::error(error.to_string());
        match self.named(&error.policy) {
            Some(each) => each.locate(diagnostic, each.policy.span.clone()),
            None => diagnostic,
        }
    }

    fn named(&self, name: &str) -> Option<&LoadedPolicy> {
        self.loaded.iter().find(|each| each.policy.name == name)
    }
}
