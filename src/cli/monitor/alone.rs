//! Checks the logs on one thread, which spares the cost of a dataflow.

use std::io;
use std::sync::Arc;

use rayon::prelude::*;

use super::output::{Output, Stop, exit_code};
use super::{Job, RECORDS_TO_JUDGE_A_STREAM, enter_working_folder, locate_too_complex};
use crate::cli::Outcome;
use crate::cluster::Reading;
use crate::diagnostic::Diagnostic;
use crate::logs::checker::{Checker, Tally};
use crate::logs::{Live, Next, Notes, Position, Source, Step, Stored, Timeline, Watch, advice, report};
use crate::policies::LoadedPolicy;

const RECORDS_BETWEEN_LOOKS: u64 = 1024;

struct Run<'a> {
    job: &'a Job,
    policies: Vec<LoadedPolicy>,
    watch: &'a Watch,
    output: Output<'a>,
    /// `None` to count.
    checker: Option<Checker>,
    tallies: Vec<Tally>,
    /// The first record that did not happen, and so is not counted.
    uncounted: Option<Position>,
}

pub fn check(mut job: Job, watch: &Watch) -> Outcome {
    let (policies, output) =
        (std::mem::take(&mut job.policies), Output::new(watch, job.format, job.task.listing.is_none()));
    let mut run = Run { job: &job, policies, watch, output, checker: None, tallies: Vec::new(), uncounted: None };
    run.plan()?;
    match job.reading {
        Reading::Live { lateness } => run.check(Live::open(&job.logs, lateness, watch)?),
        Reading::Stored { memory } => run.check(Stored::read(&job.logs, memory, watch)?),
    }
}

impl Run<'_> {
    fn plan(&mut self) -> Result<(), Diagnostic> {
        let (task, vocabulary) = (self.job.task, &self.job.logs.vocabulary);
        let policies: Vec<_> = self.policies.iter().map(|each| Arc::new(each.policy.clone())).collect();
        let planned = match task.listing {
            Some(listing) => {
                Checker::new(&policies, vocabulary, listing, task.is_stream).map(|it| self.checker = Some(it))
            }
            None => {
                Result::from_iter(policies.into_iter().map(|it| Tally::new(it, vocabulary))).map(|it| self.tallies = it)
            }
        };
        planned.map_err(|error| locate_too_complex(&self.policies, &error))
    }

    fn check(mut self, mut source: impl Source) -> Outcome {
        let Job { logs, departments, task, .. } = self.job;
        let mut timeline = Timeline::new(&logs.vocabulary, departments.as_ref(), task.is_stream);
        let is_partial = !task.is_stream && self.watch.take_interrupt();
        if is_partial {
            let warning = Diagnostic::warning("interrupted: checking only the lines that were read so far");
            self.output.warn(&[warning.remedy("press Ctrl-C again to stop that too")]);
        }
        let stop = self.play(&mut source, &mut timeline).err();
        let is_partial = is_partial || stop.is_some();
        self.output.warn(&source.take_warnings());
        if let Some(outcome) = stop.and_then(|stop| self.output.stop(stop)) {
            return outcome;
        }
        advice::require_records(source.notes())?;
        let mut warnings = advice::afterwards(logs, source.notes());
        warnings.extend(timeline.conflict().map(|positions| advice::disagreement(logs, positions)));
        warnings.extend(self.uncounted.map(|first| advice::uncounted(logs, first)));
        self.output.warn(&warnings);
        let counts: Vec<_> = self.tallies.into_par_iter().map(Tally::counts).collect();
        let code = exit_code(self.output.reports, &counts, is_partial);
        let records = timeline.records() + source.notes().dropped;
        // Ctrl-C before the first record leaves nothing to sum up.
        if records > 0 || !is_partial {
            self.output.finish(records, source.notes(), &self.policies, &counts)?;
        }
        Ok(code)
    }

    fn play(&mut self, source: &mut impl Source, timeline: &mut Timeline) -> Result<(), Stop> {
        let (mut taken, mut folders, mut is_judged, is_stream) = (0, 0, false, self.job.task.is_stream);
        loop {
            let next = source.next()?;
            let (notes, is_end) = (source.notes(), matches!(next, Next::End));
            if notes.working_folders.len() > folders {
                folders = notes.working_folders.len();
                if enter_working_folder(&mut self.policies, &notes.working_folders, taken > 0)? {
                    self.plan()?;
                }
            }
            if !is_judged && (!is_stream || is_end || notes.records >= RECORDS_TO_JUDGE_A_STREAM) {
                is_judged = true;
                let missing = advice::missing_input(&self.policies, &self.job.logs, notes);
                self.output.warn(&[source.take_warnings(), missing].concat());
            }
            if let Next::Record(record) = next {
                // How best to count depends on what the logs have shown by now.
                if taken == 0 && self.checker.is_none() {
                    self.plan()?;
                }
                timeline.push(record, &mut |step| self.take(step))?;
                taken += 1;
                if !is_stream && self.watch.is_interrupted() {
                    return Err(Stop::Interrupted);
                } else if !is_stream && taken % RECORDS_BETWEEN_LOOKS == 0 {
                    let Notes { records, dropped, .. } = source.notes();
                    self.output.show_progress(|| format!("checked {} of {records} records", taken + dropped))?;
                }
                continue;
            }
            timeline.flush(&mut |step| self.take(step))?;
            self.output.flush()?;
            if is_end {
                return Ok(());
            }
            self.output.warn(&source.take_warnings());
            // A stream runs for months, and must not fill a log of its own.
            if self.watch.is_terminal() {
                self.output
                    .show_progress(|| format!("following: checked {}", report::quantity(taken, "record", "s")))?;
            }
        }
    }

    #[inline]
    fn take(&mut self, step: &Step) -> Result<(), Stop> {
        let Some(checker) = &mut self.checker else {
            match step.happened {
                true => self.tallies.iter_mut().for_each(|tally| tally.add(step)),
                false => _ = self.uncounted.get_or_insert(step.position),
            }
            return Ok(());
        };
        let (Job { logs, departments, format, .. }, mut written) = (self.job, Ok(()));
        let notices = checker.check(step, |violation| {
            if written.is_ok() {
                written = self.output.report(&format.violation(&violation, logs, departments.as_ref()));
            }
        });
        for notice in notices.map_err(io::Error::other)? {
            self.output.warn(&[advice::wrong_kind(&self.policies, logs, &notice)]);
        }
        Ok(written?)
    }
}
