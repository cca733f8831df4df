//! What all checks in one class loader share.

use std::sync::{Arc, Mutex};

use lasco_engine::{Budget, Changes, Options};

use crate::failure::Result;
use crate::policies::{Group, Registry};
use crate::recorder::Recorder;
use crate::reporter::Reporter;
use crate::settings::Settings;
use crate::steps::States;
use crate::violation::Origins;
use crate::{lock, lock_at_exit};

pub struct Runtime {
    /// False in log mode.
    pub enforces: bool,
    pub registry: Mutex<Registry>,
    pub changes: Arc<Changes>,
    pub states: Mutex<States>,
    pub origins: Origins,
    pub reporter: Reporter,
    pub recorder: Option<Mutex<Recorder>>,
}

impl Runtime {
    pub fn new(settings: &Settings) -> Result<Self> {
        let reporter = Reporter::new(settings.report.as_deref())?;
        let recorder = settings.record.as_deref().map(|path| Recorder::new(path, &reporter)).transpose()?;
        let options = Options { budget: Budget::new(settings.memory), ..Options::concurrent() };
        Ok(Self {
            enforces: settings.enforces,
            changes: options.changes.clone(),
            // Reports and recordings have the exact time of each event.
            registry: Mutex::new(Registry::new(options, recorder.is_none() && !reporter.has_file())),
            states: Mutex::default(),
            origins: Origins::default(),
            reporter,
            recorder: recorder.map(Mutex::new),
        })
    }

    /// Adds policies through `add`, and lets the recorder know of their secrets before any event can reach them.
    pub fn register(&self, add: impl FnOnce(&mut Registry) -> Result<Group>) -> Result<Group> {
        let mut registry = lock(&self.registry);
        let group = add(&mut registry)?;
        if let Some(recorder) = &self.recorder {
            lock(recorder).follow(&registry.all(), &self.reporter);
        }
        Ok(group)
    }

    /// Writes what the files are still owed.
    pub fn finish(&self) {
        self.reporter.finish();
        if let Some(mut recorder) = self.recorder.as_ref().and_then(lock_at_exit) {
            recorder.finish(&self.reporter);
        }
    }

    /// Frees what grows with use. No check may follow.
    pub fn shut_down(&self) {
        self.finish();
        lock(&self.registry).drop_all();
        *lock(&self.states) = States::default();
        self.origins.drop_all();
    }

    /// Drops the history that only these collected objects could have added to.
    pub fn forget(&self, ids: &[i64]) {
        let ids: Vec<_> = ids.iter().map(|&id| id.into()).collect();
        let policies = lock(&self.registry).all();
        for policy in policies.iter().filter(|policy| policy.monitor.forgets_objects()) {
            policy.monitor.collected(&ids);
        }
    }
}
