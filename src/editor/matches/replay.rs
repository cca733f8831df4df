//! Plays logs to the engine as `monitor` does. This is all that the editor knows of `crate::logs`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use lasco_engine::{Listing, Violation};
use lasco_policy::{Attribute, Expr, Policy, Value};
use rayon::ThreadPool;

use crate::diagnostic::Diagnostic;
use crate::logs::checker::Checker;
use crate::logs::{
    CsvOptions, Departments, Logs, Next, Position, Source, Step, Stored, TimeOptions, Timeline, Vocabulary, Watch,
    advice,
};
use crate::policies::LoadedPolicy;

const SORT_MEMORY: usize = 256 << 20;
/// Reads what tells events and objects apart for people, whether the policies do or not.
const LABELS: &str = "a -> * where defined(name) && defined(service)\na where defined(class) && defined(id)";

type Result<T> = std::result::Result<T, Vec<Diagnostic>>;
pub type Attributes = Vec<(Attribute, Value)>;

pub struct Replayer {
    /// Lent to one replay at a time.
    csv: Mutex<CsvOptions>,
    times: TimeOptions,
    departments: Option<Departments>,
    workers: ThreadPool,
    watch: Watch,
}

#[derive(Default)]
pub struct Replay {
    /// For each policy, how many records complete a violation, and the first few of these.
    pub violations: Vec<(u64, Vec<Violation>)>,
    /// The records that those are made of, in the order in which they take effect.
    pub moments: Vec<Moment>,
    pub records: u64,
    pub warnings: Vec<Diagnostic>,
}

/// An event or a state, with the attributes that the policies read.
pub struct Moment {
    pub tag: u64,
    pub at: String,
    pub time: Value,
    /// None for a state.
    pub event: Option<Attributes>,
    /// The source and the target. A state has its object as both.
    pub ends: [Attributes; 2],
}

impl Replayer {
    /// From now on Ctrl-C is only noted, for [`Self::is_interrupted`].
    pub fn new(csv: CsvOptions, times: TimeOptions, departments: Option<&Path>) -> Result<Self> {
        let departments = departments.map(Departments::read).transpose()?;
        let watch = Watch::new().map_err(|cause| Diagnostic::error(format!("cannot listen for Ctrl-C: {cause}")))?;
        let workers = rayon::ThreadPoolBuilder::new().build();
        let workers = workers.map_err(|cause| Diagnostic::error(format!("cannot start worker threads: {cause}")))?;
        Ok(Self { csv: csv.into(), times, departments, workers, watch })
    }

    pub fn is_interrupted(&self) -> bool {
        self.watch.is_interrupted()
    }

    pub(super) fn replay(&self, files: Vec<PathBuf>, loaded: &[LoadedPolicy], most: usize) -> Result<Replay> {
        let mut csv = self.csv.lock().unwrap_or_else(PoisonError::into_inner);
        let has_secrets = loaded.iter().any(|it| !it.policy.secrets.is_empty());
        let labels = if has_secrets { Vec::new() } else { lasco_policy::parse(LABELS, "").0 };
        let readers = Vec::from_iter(loaded.iter().map(|it| &it.policy).chain(&labels));
        let read = readers.iter().flat_map(|it| it.predicates()).flat_map(Expr::attributes).chain([&Attribute::Id]);
        let read: HashSet<&Attribute> = read.collect();
        let logs = Logs::new(files, Vocabulary::of(readers.iter().copied()), std::mem::take(&mut *csv), false);
        let logs = logs.with_times(self.times.clone());
        self.departments.iter().for_each(|_| logs.vocabulary.meet_departments());
        let replay = self.workers.install(|| self.play_twice(&logs, loaded, &read, most));
        *csv = logs.csv;
        self.watch.hide();
        replay
    }

    /// Only the first time tells which few of the records to keep.
    fn play_twice(
        &self,
        logs: &Logs,
        loaded: &[LoadedPolicy],
        read: &HashSet<&Attribute>,
        most: usize,
    ) -> Result<Replay> {
        let mut replay = self.find_violations(logs, loaded, most)?;
        let tags =
            |it: &Violation| Vec::from_iter(it.events.iter().map(|it| it.tag).chain(it.states.iter().map(|it| it.tag)));
        let wanted: HashSet<u64> = replay.violations.iter().flat_map(|it| &it.1).flat_map(tags).collect();
        if !wanted.is_empty() {
            self.play(logs, &mut Stored::read(logs, SORT_MEMORY, &self.watch)?, &mut |step| {
                replay.moments.extend(wanted.contains(&step.position.0).then(|| moment(logs, step, read)));
                Ok(())
            })?;
        }
        Ok(replay)
    }

    fn find_violations(&self, logs: &Logs, loaded: &[LoadedPolicy], most: usize) -> Result<Replay> {
        let mut source = Stored::read(logs, SORT_MEMORY, &self.watch)?;
        advice::require_records(source.notes())?;
        let mut warnings = [source.take_warnings(), advice::missing_input(loaded, logs, source.notes())].concat();
        let mut policies: Vec<Policy> = loaded.iter().map(|it| it.policy.clone()).collect();
        match Vec::from_iter(&source.notes().working_folders)[..] {
            [folder] => policies.iter_mut().for_each(|policy| policy.set_working_folder(folder)),
            [_, _, ..] if policies.iter().any(Policy::resolves_paths) => {
                let error = Diagnostic::error("the logs were recorded in different folders");
                return Err(error.remedy("a policy here resolves paths, so check them one by one").into());
            }
            _ => {}
        }
        let policies: Vec<Arc<Policy>> = policies.into_iter().map(Arc::new).collect();
        let checker = Checker::new(&policies, &logs.vocabulary, Listing::First, false);
        let mut checker = checker.map_err(|cause| Diagnostic::error(cause.to_string()))?;
        let mut violations = vec![(0, Vec::new()); policies.len()];
        let (records, conflict) = self.play(logs, &mut source, &mut |step| {
            let notices = checker.check(step, |violation| {
                if let Some(policy) = policies.iter().position(|it| it.name == violation.policy.name) {
                    let (count, listed) = &mut violations[policy];
                    *count += 1;
                    listed.extend((listed.len() < most).then_some(violation));
                }
            });
            let notices = notices.map_err(|cause| Diagnostic::error(cause.to_string()))?;
            warnings.extend(notices.iter().map(|notice| advice::wrong_kind(loaded, logs, notice)));
            Ok(())
        })?;
        warnings.extend(advice::afterwards(logs, source.notes()));
        warnings.extend(conflict.map(|positions| advice::disagreement(logs, positions)));
        Ok(Replay { violations, moments: Vec::new(), records: records + source.notes().dropped, warnings })
    }

    fn play(
        &self,
        logs: &Logs,
        source: &mut Stored,
        visit: &mut impl FnMut(&Step) -> Result<()>,
    ) -> Result<(u64, Option<[Position; 2]>)> {
        let mut timeline = Timeline::new(&logs.vocabulary, self.departments.as_ref(), false);
        loop {
            match source.next()? {
                Next::Record(record) => timeline.push(record, visit)?,
                Next::Pause => timeline.flush(visit)?,
                Next::End => return timeline.flush(visit).map(|()| (timeline.records(), timeline.conflict())),
            }
        }
    }
}

fn moment(logs: &Logs, step: &Step, read: &HashSet<&Attribute>) -> Moment {
    let values = |value: &dyn Fn(&Attribute) -> Option<Value>| {
        Attributes::from_iter(read.iter().filter_map(|&it| Some((it.clone(), value(it)?))))
    };
    let time = Value::Number(step.time.seconds());
    let event = step.event.as_ref().map(|event| {
        let own = values(&|it| event.attributes[logs.vocabulary.event_slot(it)?].clone());
        [own, vec![(Attribute::Time, time.clone())]].concat()
    });
    let objects = [step.event.as_ref().map_or(step.target, |it| it.source), step.target];
    let ends = objects.map(|object| values(&|it| object.get(logs.vocabulary.object_slot(it)?).cloned()));
    Moment { tag: step.position.0, at: logs.locate(step.position), time, event, ends }
}
