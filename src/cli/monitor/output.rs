//! Hands each step to the engine, and prints what that finds.

use std::io::{self, BufWriter, Stdout, Write};
use std::sync::Arc;

use lasco_engine::TooComplex;
use lasco_policy::Policy;
use rayon::prelude::*;

use super::Job;
use crate::cli::print;
use crate::diagnostic::{self, Diagnostic};
use crate::logs::checker::{Checker, Tally};
use crate::logs::{Departments, Logs, Notes, Position, Step, Watch, advice, report};
use crate::policies::LoadedPolicy;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
}

/// Why checking ends before the logs do.
pub enum Stop {
    Failed(Diagnostic),
    Interrupted,
    /// Whoever read the reports, such as `head`, has gone.
    Unread,
}

pub struct Output<'a> {
    logs: &'a Logs,
    departments: Option<&'a Departments>,
    watch: &'a Watch,
    format: Format,
    policies: Vec<Arc<Policy>>,
    /// `None` to count.
    checker: Option<Checker>,
    tallies: Vec<Tally>,
    /// The first record that did not happen, and so is not counted.
    uncounted: Option<Position>,
    reports: u64,
    writer: BufWriter<Stdout>,
}

impl From<Diagnostic> for Stop {
    fn from(error: Diagnostic) -> Self {
        Self::Failed(error)
    }
}

impl From<io::Error> for Stop {
    fn from(cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Self::Unread,
            _ => Self::Failed(Diagnostic::error(format!("cannot finish the reports: {cause}"))),
        }
    }
}

impl<'a> Output<'a> {
    pub(super) fn new(job: &Job<'a>) -> Result<Self, Diagnostic> {
        let too_complex = |error: TooComplex| {
            let diagnostic = Diagnostic::error(error.to_string());
            match job.policies.iter().find(|each| each.policy.name == error.policy) {
                Some(each) => each.locate(diagnostic, each.policy.span.clone()),
                None => diagnostic,
            }
        };
        let policies: Vec<_> = job.policies.iter().map(|each| Arc::new(each.policy.clone())).collect();
        let vocabulary = &job.logs.vocabulary;
        let checker = job.listing.map(|listing| Checker::new(&policies, vocabulary, listing, job.is_stream));
        let counted = policies.iter().filter(|_| job.listing.is_none());
        let tallies: Result<_, _> = counted.map(|policy| Tally::new(policy.clone(), vocabulary)).collect();
        Ok(Self {
            logs: job.logs,
            departments: job.departments,
            watch: job.watch,
            format: job.format,
            policies,
            checker: checker.transpose().map_err(too_complex)?,
            tallies: tallies.map_err(too_complex)?,
            uncounted: None,
            reports: 0,
            writer: BufWriter::with_capacity(64 << 10, io::stdout()),
        })
    }

    #[inline]
    pub fn take(&mut self, step: &Step, policies: &[LoadedPolicy]) -> Result<(), Stop> {
        let Some(checker) = &mut self.checker else {
            match step.happened {
                true => self.tallies.iter_mut().for_each(|tally| tally.add(step)),
                false => _ = self.uncounted.get_or_insert(step.position),
            }
            return Ok(());
        };
        let describe = if self.format == Format::Json { report::violation_as_json } else { report::violation_as_text };
        let mut written = Ok(());
        let notices = checker.check(step, |violation| {
            self.reports += 1;
            if written.is_ok() {
                self.watch.hide();
                written = self.writer.write_all(describe(&violation, self.logs, self.departments).as_bytes());
            }
        });
        for notice in notices.map_err(io::Error::other)? {
            self.warn(&[advice::wrong_kind(policies, self.logs, &notice)]);
        }
        Ok(written?)
    }

    pub fn flush(&mut self) -> Result<(), Stop> {
        Ok(self.writer.flush()?)
    }

    pub fn show_progress(&mut self, describe: impl FnOnce() -> String) -> Result<(), Stop> {
        // On a terminal, reports that came later would overwrite the line.
        if self.watch.is_terminal() {
            self.flush()?;
        }
        self.watch.show(|| match self.checker {
            Some(_) => format!("{}, {}", describe(), report::quantity(self.reports, "violation", "s")),
            None => describe(),
        });
        Ok(())
    }

    pub fn warn(&mut self, warnings: &[Diagnostic]) {
        if !warnings.is_empty() {
            self.watch.hide();
            // If this fails, so does the next write, and that is reported.
            let _ = self.writer.flush();
            diagnostic::report(warnings);
        }
    }

    /// Prints the summary or the counts, and tells whether there is a violation.
    pub fn finish(mut self, records: u64, notes: &Notes) -> Result<bool, Diagnostic> {
        self.watch.hide();
        if self.checker.is_some() {
            if self.format == Format::Text {
                // With standard error closed there is nobody left to tell.
                let _ = writeln!(io::stderr(), "{}", report::summary(self.reports, records, notes));
            }
            return Ok(self.reports > 0);
        }
        if let Some(first) = self.uncounted.map(|first| self.logs.locate(first)) {
            let message = format!("records that were refused or not remembered, such as {first}, are not counted");
            self.warn(&[Diagnostic::warning(message).remedy("leave out --count to see their violations")]);
        }
        let counts: Vec<_> = self.tallies.into_par_iter().map(Tally::counts).collect();
        let describe = if self.format == Format::Json { report::counts_as_json } else { report::counts_as_text };
        print(self.policies.iter().zip(&counts).map(|(policy, counts)| describe(policy, counts)).collect::<String>())?;
        Ok(counts.iter().any(|counts| counts.violations.bits() > 0))
    }
}
