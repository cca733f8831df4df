//! Writes the event log of `lasco.record`.

use std::collections::{BTreeSet, VecDeque};
use std::fs::{File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use lasco_engine::{Input, Owner};
use lasco_policy::{Attribute, Disguise, Expr, Value};

use crate::failure::{Failure, Result};
use crate::json::{self, Object};
use crate::lines::{open_private, write_whole};
use crate::policies::Group;
use crate::reporter::Reporter;
use crate::violation::Origin;

/// The most bytes of records that wait for room on the disk.
const MOST_WAITING: usize = 64 << 20;

pub struct Recorder {
    /// Each record is written at once, so a program that is killed leaves all of them.
    file: File,
    path: PathBuf,
    /// The lines of each check that the file has not taken yet, and their length in all.
    waiting: (VecDeque<String>, usize),
    /// Once a record is lost no other is written, since a replay with a gap would give wrong verdicts.
    has_ended: bool,
    /// Goes into the first record.
    working_folder: Option<String>,
    disguise: Disguise,
    /// What the policies read. Other attributes of objects would only make the log longer.
    mentioned: BTreeSet<Attribute>,
}

/// One attribute of a record.
pub struct Entry<'a> {
    pub input: &'a Input,
    pub value: Option<&'a Value>,
}

#[derive(Clone, Copy)]
pub enum Fate {
    Remembered,
    Refused,
    Unremembered,
}

impl Recorder {
    /// If another JVM or class loader is recording to `path`, this one takes `path.2`, and so on: their ids would clash.
    pub fn new(path: &Path, reporter: &Reporter) -> Result<Self> {
        let mut chosen = path.to_owned();
        let mut number = 1;
        let file = loop {
            match claim(&chosen) {
                Ok(Some(file)) => break file,
                Ok(None) => number += 1,
                Err(error) => {
                    return Err(Failure::Refusal(format!("cannot write -Dlasco.record={}: {error}", chosen.display())));
                }
            }
            chosen = format!("{}.{number}", path.display()).into();
        };
        if number > 1 {
            reporter.warn(&format!("{} is in use, so this recording goes to {}", path.display(), chosen.display()));
        }
        let working_folder = std::env::current_dir().ok().map(|folder| folder.to_string_lossy().into_owned());
        let (waiting, disguise, mentioned) = Default::default();
        Ok(Self { file, path: chosen, waiting, has_ended: false, working_folder, disguise, mentioned })
    }

    /// Learns which attributes the policies in force read, and which they keep secret.
    pub fn follow(&mut self, policies: &Group, reporter: &Reporter) {
        let policies = policies.iter().map(|enforced| enforced.policy());
        self.mentioned = policies.clone().flat_map(|p| p.predicates()).flat_map(Expr::attributes).cloned().collect();
        self.disguise = Disguise::new(policies);
        for secret in self.disguise.exposed() {
            reporter.warn(&format!("the recording holds the secret {secret} in the clear: a policy computes with it"));
        }
    }

    pub fn write(
        &mut self,
        origin: &Origin,
        time: &Value,
        entries: &[Entry],
        fate: Fate,
        trusted: &[String],
        reporter: &Reporter,
    ) {
        let id = |owner| {
            let is_id = |entry: &&Entry| entry.input.owner == owner && entry.input.attribute == Attribute::Id;
            entries.iter().find(is_id).and_then(|entry| entry.value)
        };
        let start = || Object::default().with("time", time);
        let state = |owner| start().with_optional("object", id(owner));
        let mut records = Vec::new();
        let last = if origin.name.is_some() {
            for owner in [Owner::Source, Owner::Target] {
                let attributes = self.attributes(entries, owner);
                if !attributes.is_empty() {
                    records.push(state(owner).with("observed", true).with("attrs", attributes));
                }
            }
            let event = start().with_optional("src", id(Owner::Source)).with_optional("dst", id(Owner::Target));
            event.with("attrs", self.attributes(entries, Owner::Event))
        } else {
            state(Owner::Target).with("attrs", self.attributes(entries, Owner::Target))
        };
        let trusted = (!trusted.is_empty()).then(|| json::array(trusted.iter().map(|name| json::string(name))));
        let last = last.with("site", json::string(&origin.at)).with_optional("trusted", trusted);
        records.push(match fate {
            Fate::Remembered => last,
            Fate::Refused => last.with("refused", true),
            Fate::Unremembered => last.with("remembered", false),
        });

        let mut folder = self.working_folder.take().map(|folder| json::string(&folder));
        let line = |record: Object| format!("{}\n", record.with_optional("cwd", folder.take()));
        self.append(records.into_iter().map(line).collect(), reporter);
    }

    /// Makes a last try to write the records that wait.
    pub fn finish(&mut self, reporter: &Reporter) {
        if let Err(error) = self.flush() {
            self.end(&error, reporter);
        }
    }

    fn append(&mut self, lines: String, reporter: &Reporter) {
        if self.has_ended {
            return;
        }
        self.waiting.1 += lines.len();
        self.waiting.0.push_back(lines);
        match self.flush() {
            Ok(()) => {}
            Err(error) if self.waiting.1 > MOST_WAITING => self.end(&error, reporter),
            Err(error) => {
                let path = self.path.display();
                reporter.warn(&format!("cannot write the recording {path}, so its records wait in memory: {error}"));
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        while let Some(lines) = self.waiting.0.front() {
            write_whole(&self.file, lines.as_bytes())?;
            self.waiting.1 -= lines.len();
            self.waiting.0.pop_front();
        }
        Ok(())
    }

    fn end(&mut self, error: &io::Error, reporter: &Reporter) {
        (self.waiting, self.has_ended) = (Default::default(), true);
        reporter.warn(&format!("the recording {} is incomplete, as it ends early: {error}", self.path.display()));
    }

    fn attributes(&self, entries: &[Entry], owner: Owner) -> Object {
        // An object's attribute keeps its last value in a log, so an undefined one is written as null.
        let is_wanted = |entry: &&Entry| match &entry.input.attribute {
            _ if entry.input.owner != owner => false,
            _ if owner == Owner::Event => entry.value.is_some(),
            attribute => *attribute != Attribute::Id && self.mentioned.contains(attribute),
        };
        entries.iter().filter(is_wanted).map(|entry| (entry.input.attribute.to_string(), self.json(entry))).collect()
    }

    fn json(&self, entry: &Entry) -> String {
        let Some(value) = entry.value else { return "null".to_owned() };
        let json = self.disguise.apply(&entry.input.attribute, value).json();
        match value {
            Value::Set(set) if set.length() != set.members().len() => {
                Object::default().with("$set", json).with("$size", set.length()).to_string()
            }
            _ => json,
        }
    }
}

/// The emptied file, or `None` if another recorder has it.
fn claim(path: &Path) -> io::Result<Option<File>> {
    let file = open_private(path, false)?;
    // A pipe or a terminal can be neither locked nor emptied, and some file systems have no locks.
    if file.metadata()?.is_file() {
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Ok(None);
        }
        file.set_len(0)?;
    }
    Ok(Some(file))
}
