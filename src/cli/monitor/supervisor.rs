//! The main thread of a process with workers: it prints what they find, and decides how the run ends.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::mpsc::Receiver;
use std::time::Duration;

use lasco_engine::Counts;

use super::output::{Output, Stop, exit_code};
use super::{RECORDS_TO_JUDGE_A_STREAM, enter_working_folder, locate_too_complex, statistics};
use crate::cli::Outcome;
use crate::cluster::{Bulletin, Division, Hub, News, Roster, Status, Summary};
use crate::diagnostic::Diagnostic;
use crate::logs::{Notes, Watch, advice, report};
use crate::policies::LoadedPolicy;

const BETWEEN_LOOKS: Duration = Duration::from_millis(50);
const RERUN: &str = "the check is not complete; run all processes again";

pub struct Supervisor {
    hub: &'static Hub,
    policies: Vec<LoadedPolicy>,
    roster: Option<Roster>,
    /// That of process 0, which counts unless a recording names one.
    working_folder: PathBuf,
    watch: &'static Watch,
    output: Output<'static>,
    /// By process, once it has one.
    statuses: Vec<Option<Status>>,
    summaries: Vec<(usize, Summary)>,
    /// Those that recordings named when the workers began.
    folders: Option<BTreeSet<PathBuf>>,
    is_judged: bool,
    is_interrupted: bool,
    /// Why streams ended early.
    spoilt: Option<Diagnostic>,
    stopped_by: Option<Diagnostic>,
}

impl Supervisor {
    pub fn new(
        hub: &'static Hub,
        policies: Vec<LoadedPolicy>,
        roster: Option<Roster>,
        working_folder: PathBuf,
        watch: &'static Watch,
    ) -> Self {
        Self {
            hub,
            policies,
            roster,
            working_folder,
            watch,
            output: Output::new(watch, hub.setup.format, hub.setup.task.listing.is_none() || hub.setup.process > 0),
            statuses: vec![None; hub.setup.homes.processes],
            summaries: Vec::new(),
            folders: None,
            is_judged: hub.setup.process > 0,
            is_interrupted: false,
            spoilt: None,
            stopped_by: None,
        }
    }

    pub fn run(mut self, news: &Receiver<News>, shows_statistics: bool) -> Outcome {
        if let Err(stop) = self.listen(news) {
            self.hub.peers.abort(match &stop {
                Stop::Failed(errors) => errors.first().map_or("it has failed", |error| brief(error)),
                Stop::Interrupted => "it was interrupted",
                Stop::Unread => "nobody reads its reports",
            });
            return self.output.stop(stop).unwrap_or(Ok(exit_code(self.output.reports, &[], true)));
        }
        let failed = self.statuses.iter().position(|status| status.as_ref().is_some_and(|it| it.has_failed));
        let failed = failed.map(|process| self.blame(process, "has stopped: its input has a mistake"));
        let stopped = self.stopped_by.take().filter(|_| !self.is_interrupted);
        if let Some(error) = self.spoilt.take().or(stopped).or(failed).or(advice::require_records(&self.notes()).err())
        {
            self.watch.hide();
            return Err(error.into());
        }
        self.judge_input();
        let (setup, notes, summaries) = (self.hub.setup, self.notes(), || self.summaries.iter().map(|(_, it)| it));
        let mut counts = vec![Counts::default(); if setup.task.listing.is_none() { self.policies.len() } else { 0 }];
        for (policy, part) in summaries().flat_map(|summary| &summary.counts) {
            counts[*policy].matches += &part.matches;
            counts[*policy].violations += &part.violations;
        }
        let code = exit_code(summaries().map(|summary| summary.reports).sum(), &counts, false);
        if setup.process == 0 {
            let uncounted = summaries().filter_map(|summary| summary.uncounted).min().filter(|_| !counts.is_empty());
            self.output.warn(uncounted.map(|first| advice::uncounted(&setup.logs, first)).as_slice());
            let records = notes.dropped + summaries().map(|summary| summary.records).sum::<u64>();
            self.output.finish(records, &notes, &self.policies, &counts)?;
        }
        self.watch.hide();
        if shows_statistics {
            let statuses = Vec::from_iter(self.statuses.into_iter().flatten());
            // With standard error closed there is nobody left to tell.
            let _ = io::stderr().write_all(statistics::describe(&statuses, &self.summaries, setup.format).as_bytes());
        }
        Ok(code)
    }

    fn listen(&mut self, news: &Receiver<News>) -> Result<(), Stop> {
        let is_stream = self.hub.setup.task.is_stream;
        loop {
            if !is_stream && self.watch.is_interrupted() {
                return Err(Stop::Interrupted);
            } else if is_stream && !self.is_interrupted && self.watch.is_interrupted() {
                self.is_interrupted = true;
                self.hub.post(Bulletin::Stop("it was interrupted".to_owned()));
            }
            match news.recv_timeout(BETWEEN_LOOKS) {
                Ok(News::Bulletin(process, bulletin)) => self.read(process, bulletin)?,
                Ok(News::Reports(reports)) => {
                    reports.iter().try_for_each(|report| self.output.report(report))?;
                    self.output.flush()?;
                }
                Ok(News::Notice(notice)) => {
                    self.output.warn(&[advice::wrong_kind(&self.policies, &self.hub.setup.logs, &notice)]);
                }
                Ok(News::Warnings(warnings)) => self.output.warn(&warnings),
                Ok(News::Spoilt(error)) => {
                    self.hub.post(Bulletin::Stop(brief(&error).to_owned()));
                    self.spoilt = Some(error);
                }
                Ok(News::Failed(errors)) => return Err(Stop::Failed(errors)),
                Ok(News::Lost(process, how)) => return Err(self.blame(process, &how).into()),
                Ok(News::Ended) => return Ok(()),
                Err(_) => {}
            }
            self.show_progress()?;
        }
    }

    fn read(&mut self, process: usize, bulletin: Bulletin) -> Result<(), Diagnostic> {
        match bulletin {
            Bulletin::Status(status) => {
                if process != self.hub.setup.process {
                    self.hub.hear(&status);
                }
                self.statuses[process] = Some(status);
                if self.statuses.iter().all(Option::is_some) {
                    self.keep_up()?;
                }
            }
            Bulletin::Stop(reason) => {
                self.hub.end_streams();
                self.stopped_by =
                    self.stopped_by.take().or(Some(self.blame(process, &format!("has stopped: {reason}"))));
            }
            Bulletin::Summary(summary) => self.summaries.push((process, summary)),
        }
        Ok(())
    }

    /// Every process has a status.
    fn keep_up(&mut self) -> Result<(), Diagnostic> {
        let (setup, notes) = (self.hub.setup, self.notes());
        let has_caught_up = self.statuses.iter().flatten().all(|status| status.has_caught_up);
        if !setup.task.is_stream || (has_caught_up && notes.records >= RECORDS_TO_JUDGE_A_STREAM) {
            self.judge_input();
        }
        let known = self.folders.replace(notes.working_folders.clone());
        if known.is_none() {
            self.policies.iter_mut().for_each(|each| each.policy.set_working_folder(&self.working_folder));
            enter_working_folder(&mut self.policies, &notes.working_folders, false)?;
            let policies: Vec<_> = self.policies.iter().map(|each| each.policy.clone()).collect();
            let division = Division::new(&policies, setup.task, &setup.logs.vocabulary, &setup.homes);
            self.hub.begin(division.map_err(|error| locate_too_complex(&self.policies, &error))?);
        } else if known != self.folders && notes.working_folders.iter().any(|folder| *folder != self.working_folder) {
            enter_working_folder(&mut self.policies, &notes.working_folders, true)?;
        }
        Ok(())
    }

    fn judge_input(&mut self) {
        if !std::mem::replace(&mut self.is_judged, true) {
            self.output.warn(&advice::missing_input(&self.policies, &self.hub.setup.logs, &self.notes()));
        }
    }

    /// Those of all processes.
    fn notes(&self) -> Notes {
        let mut notes = Notes::default();
        for Status { read, dropped, left_out, working_folders, .. } in self.statuses.iter().flatten() {
            let working_folders = working_folders.clone();
            notes.absorb(Notes {
                records: *read,
                dropped: *dropped,
                left_out: *left_out,
                working_folders,
                ..Notes::default()
            });
        }
        notes
    }

    fn show_progress(&mut self) -> Result<(), Stop> {
        let statuses = || self.statuses.iter().flatten();
        let (done, read) =
            (|| statuses().map(|it| it.fed + it.dropped).sum::<u64>(), || statuses().map(|it| it.read).sum::<u64>());
        match self.hub.setup.task.is_stream {
            false if self.folders.is_some() => {
                self.output.show_progress(|| format!("checked {} of {} records", done(), read()))
            }
            // A stream runs for months, and must not fill a log of its own.
            true if self.watch.is_terminal() => {
                self.output.show_progress(|| format!("following: checked {}", report::quantity(done(), "record", "s")))
            }
            _ => Ok(()),
        }
    }

    fn blame(&self, process: usize, how: &str) -> Diagnostic {
        let name = self.roster.as_ref().map_or_else(|| "this process".to_owned(), |roster| roster.name(process));
        Diagnostic::error(format!("{name} {how}")).remedy(RERUN)
    }
}

/// What the other processes are told of an error. The lines of a log stay at their site.
fn brief(error: &Diagnostic) -> &str {
    if error.place.is_some() { "its input has a mistake" } else { &error.message }
}
