//! The pass over all files that `wrap` and `check` share: parse, resolve, plan and advise.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use rayon::prelude::*;

use super::Job;
use crate::diagnostic::Diagnostic;
use crate::java::source::SourceFile;
use crate::plan::advice::Advisor;
use crate::plan::{FilePlan, FileReport, Planner, Subject};

/// A run that ends sooner shows no progress.
const QUIET_START: Duration = Duration::from_secs(1);

/// What became of one source. None if its text shows that it needs no check.
pub type Planned<T> = Result<Option<(FileReport, T)>, Diagnostic>;

impl Job {
    pub fn planner(&self, prunes: bool, explains: bool) -> Planner<'_> {
        Planner::new(&self.program, self.policies.iter().map(|it| &it.policy).collect(), &self.trusts, prunes, explains)
    }

    /// Plans each source, and hands the plan to `finish` while the file's tree is at hand.
    pub fn plan_files<T: Send>(
        &self,
        planner: &Planner,
        verb: &str,
        finish: impl for<'a> Fn(Subject<'a>, &FilePlan<'a>, &mut FileReport) -> T + Sync,
    ) -> Vec<Planned<T>> {
        let sources = self.program.sources();
        let plan_file = |file: usize| {
            let source = &sources[file];
            if let Some(error) = source.encoding_error() {
                return Err(error);
            }
            if !planner.may_matter(source) {
                return Ok(None);
            }
            let tree = self.program.tree(file)?;
            let survey = planner.survey(&tree);
            let analysis = self.program.analyse(file, &tree, &survey.wanted());
            let subject = Subject { program: &self.program, source, tree: &tree, analysis: &analysis };
            let (plan, mut report) = planner.plan(subject, &survey);
            let finished = finish(subject, &plan, &mut report);
            Ok(Some((report, finished)))
        };
        let progress = Progress::new(verb, sources.len());
        (0..sources.len()).into_par_iter().with_max_len(1).map(plan_file).inspect(|_| progress.advance()).collect()
    }

    /// The warnings of the whole job. If there is an error, it fails with the errors and the warnings.
    ///
    /// `described` is what was planned for calls that have no source.
    pub fn diagnose<T>(
        &self,
        planner: &Planner,
        planned: &[Planned<T>],
        described: &[(&SourceFile, &FileReport)],
    ) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
        let mut diagnostics = self.diagnostics.clone();
        let mut reports = Vec::new();
        for (source, planned) in self.program.sources().iter().zip(planned) {
            match planned {
                Ok(Some((report, _))) => {
                    diagnostics.extend(report.diagnostics.iter().cloned());
                    reports.push((source, report));
                }
                Ok(None) => {}
                Err(error) => diagnostics.push(error.clone()),
            }
        }
        reports.extend(described);
        // Advice that rests on half of the program would mislead.
        if !diagnostics.iter().any(Diagnostic::is_error) {
            diagnostics.extend(Advisor::new(planner, &self.policies, &reports).advise());
            let classes = || described.iter().flat_map(|(_, report)| report.described_classes.keys());
            diagnostics.extend(self.trusts.iter().filter_map(|trust| trust.unknown_code(&self.program, classes())));
        }
        diagnostics.extend(self.program.take_errors());
        diagnostics.dedup();
        if self.has_secrets() {
            diagnostics = diagnostics.into_iter().map(Diagnostic::without_excerpt).collect();
        }
        if diagnostics.iter().any(Diagnostic::is_error) { Err(diagnostics) } else { Ok(diagnostics) }
    }

    /// Whether a line of a source or of a policy may spell out a value that must be masked.
    pub fn has_secrets(&self) -> bool {
        self.policies.iter().any(|it| !it.policy.secrets.is_empty())
    }
}

/// A bar on a terminal, once the run has proved long.
struct Progress {
    bar: ProgressBar,
    start: Instant,
    shown: std::sync::Once,
}

impl Progress {
    fn new(verb: &str, files: usize) -> Self {
        let style = ProgressStyle::with_template(&format!("{verb} {{wide_bar}} {{pos}}/{{len}} files"));
        let bar = ProgressBar::with_draw_target(Some(files as u64), ProgressDrawTarget::hidden());
        let bar = bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Self { bar, start: Instant::now(), shown: std::sync::Once::new() }
    }

    fn advance(&self) {
        if self.start.elapsed() > QUIET_START {
            self.shown.call_once(|| self.bar.set_draw_target(ProgressDrawTarget::stderr()));
        }
        self.bar.inc(1);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
