//! Reports violations and warnings without flooding.
//!
//! It writes to the process's standard error and not to `System.err`, which may be user code and takes locks.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::path::Path;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::failure::{Failure, Result};
use crate::lines::SharedFile;
use crate::violation::{Described, printable};
use crate::{lock, lock_at_exit};

/// How many different violations of one policy at one place are reported in full.
const MOST_IN_FULL: usize = 10;
const TIME_BETWEEN_COUNTS: Duration = Duration::from_secs(60);
const MOST_WARNINGS: usize = 1000;

pub struct Reporter {
    file: Option<SharedFile>,
    warnings: Mutex<BTreeSet<String>>,
    /// By headline, which names the policy and the place.
    tallies: Mutex<BTreeMap<String, Tally>>,
}

struct Tally {
    reported: Vec<String>,
    total: u64,
    /// The latest of the repeats that no line has counted yet, and how many they are.
    uncounted: Option<(Described, u64)>,
    /// When the next repeat has the count written.
    due: Instant,
}

impl Reporter {
    pub fn new(path: Option<&Path>) -> Result<Self> {
        let open = |path: &Path| {
            SharedFile::open(path)
                .map_err(|error| Failure::Refusal(format!("cannot write -Dlasco.report={}: {error}", path.display())))
        };
        Ok(Self { file: path.map(open).transpose()?, warnings: Mutex::default(), tallies: Mutex::default() })
    }

    pub fn has_file(&self) -> bool {
        self.file.is_some()
    }

    /// Says each thing once.
    pub fn warn(&self, text: &str) {
        let mut warnings = lock(&self.warnings);
        if warnings.len() < MOST_WARNINGS && warnings.insert(text.to_owned()) {
            say(&format!("warning: {}", printable(text)));
            if warnings.len() == MOST_WARNINGS {
                say("warning: no more warnings will be shown");
            }
        }
    }

    pub fn report(&self, violation: &Described) {
        let mut tallies = lock(&self.tallies);
        let now = Instant::now();
        let new = || Tally { reported: Vec::new(), total: 0, uncounted: None, due: now + TIME_BETWEEN_COUNTS };
        let tally = tallies.entry(violation.headline().to_owned()).or_insert_with(new);
        tally.total += 1;
        if tally.reported.len() < MOST_IN_FULL && !tally.reported.contains(&violation.text) {
            tally.reported.push(violation.text.clone());
            // The exception of a refused call has the details.
            let text = if violation.refused { &format!("refused: {}", violation.headline()) } else { &violation.text };
            return self.write(&violation.json.to_string(), text);
        }
        let earlier = tally.uncounted.as_ref().map_or(0, |(_, count)| *count);
        tally.uncounted = Some((violation.clone(), earlier + 1));
        if now >= tally.due {
            tally.due = now + TIME_BETWEEN_COUNTS;
            self.count(tally);
        }
    }

    /// Writes the counts that are still owed.
    pub fn finish(&self) {
        if let Some(mut tallies) = lock_at_exit(&self.tallies) {
            tallies.values_mut().for_each(|tally| self.count(tally));
        }
    }

    fn count(&self, tally: &mut Tally) {
        if let Some((latest, repeats)) = tally.uncounted.take() {
            let text = format!("{} ({repeats} more, {} in all)", latest.headline(), tally.total);
            self.write(&latest.json.with("repeats", repeats).to_string(), &text);
        }
    }

    fn write(&self, json: &str, text: &str) {
        match self.file.as_ref().map(|file| file.append(json)) {
            Some(Ok(())) => {}
            Some(Err(error)) => {
                self.warn(&format!("cannot write to the file of -Dlasco.report: {error}"));
                say(text);
            }
            None => say(text),
        }
    }
}

fn say(text: &str) {
    // A closed standard error must not change a verdict.
    let _ = io::stderr().write_all(format!("lasco: {text}\n").as_bytes());
}
