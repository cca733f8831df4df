//! Logs that are still being written: each record waits only until no earlier one is likely to come.

use std::collections::{BTreeMap, VecDeque};
use std::io;
use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use hashbrown::HashSet;

use super::feed::{Account, Feed, PATIENCE};
use super::pace::Surroundings;
use super::runs::{Merger, Run};
use super::{Next, Source, sorting_failed};
use crate::diagnostic::{Diagnostic, Severity};
use crate::logs::formats::{Notes, Reader};
use crate::logs::input::{self, Block, Delivery, Stop};
use crate::logs::packed::{Batch, unpack};
use crate::logs::{Logs, Position, Record, Time, Watch, advice};

const POLL: Duration = Duration::from_millis(20);
/// After Ctrl-C, what the logs already hold is read for at most this long.
const LAST_READING: Duration = Duration::from_secs(5);
const BETWEEN_WARNINGS_OF_STRAYS: Duration = Duration::from_secs(60);

pub struct Live<'a> {
    logs: &'a Logs,
    watch: &'a Watch,
    lateness: Time,
    /// Those that have not ended.
    feeds: Vec<Feed<'a>>,
    /// By file.
    accounts: BTreeMap<usize, Account>,
    stop: Stop,
    stopped_at: Option<Instant>,
    waiting: Merger,
    /// Events from the future that no policy needs in order of time, each with the time after which it is given.
    early: VecDeque<(Time, Record)>,
    /// Records before this time are due.
    watermark: Option<Time>,
    /// The latest time that any log has shown, and for how long since then there was nothing to read.
    newest: Option<Time>,
    silence: Duration,
    /// The latest time at which a record was given.
    given: Option<Time>,
    late: Late,
    warned_of_stray: Option<Instant>,
    has_paused: bool,
    notes: Notes,
    /// Ends the source, once the records before it are given.
    failure: Option<Diagnostic>,
}

#[derive(Default)]
struct Late {
    /// Waiting records that are counted already.
    counted: HashSet<Position>,
    records: u64,
    longest: Option<Time>,
}

impl<'a> Live<'a> {
    pub fn open(logs: &'a Logs, lateness: Time, watch: &'a Watch) -> Result<Self, Diagnostic> {
        let stop = Stop::default();
        let feeds = logs.own_files().map(|file| {
            let (path, reader) = (&logs.files[file], Reader::new(logs, file, true));
            Ok(Feed::new(file, reader, input::follow(path, stop.clone())?, input::is_file(path), lateness))
        });
        Ok(Self {
            logs,
            watch,
            lateness,
            feeds: feeds.collect::<Result<_, Diagnostic>>()?,
            accounts: BTreeMap::new(),
            stop,
            stopped_at: None,
            waiting: Merger::default(),
            early: VecDeque::new(),
            watermark: None,
            newest: None,
            silence: Duration::ZERO,
            given: None,
            late: Late::default(),
            warned_of_stray: None,
            has_paused: false,
            notes: Notes::default(),
            failure: None,
        })
    }

    /// The latest time that any log has shown, leaving aside records that are far ahead of the others.
    pub fn newest(&self) -> Option<Time> {
        self.newest
    }

    /// At a pause, the time before which all records are given, but for late ones.
    pub fn watermark(&self) -> Option<Time> {
        self.watermark
    }

    /// How far the records that were given have got in time.
    pub fn given(&self) -> Option<Time> {
        self.given
    }

    /// Takes in the latest time of the logs at other sites. A quiet log keeps up with those as with any here.
    pub fn hear(&mut self, newest: Time) {
        self.given = self.given.max(self.watermark.min(Some(newest)));
        self.move_to(Some(newest));
    }

    fn move_to(&mut self, newest: Option<Time>) {
        if newest > self.newest {
            (self.newest, self.silence) = (newest, Duration::ZERO);
        }
    }

    fn take_due(&mut self) -> io::Result<Option<Record>> {
        let is_due = |time| self.feeds.is_empty() || Some(time) < self.watermark;
        let first = self.waiting.first_key().map(|key| key.time());
        if let Some(&(after, _)) = self.early.front()
            && is_due(after)
            && first.is_none_or(|first| first > after)
        {
            self.given = self.given.max(Some(after));
            return Ok(self.early.pop_front().map(|(_, event)| event));
        } else if !first.is_some_and(is_due) {
            return Ok(None);
        }
        let record = self.waiting.pop(unpack)?.flatten().ok_or(io::ErrorKind::InvalidData)?;
        let is_counted = !self.late.counted.is_empty() && self.late.counted.remove(&record.position);
        if let Some(given) = self.given.filter(|&given| record.time < given && !is_counted) {
            self.count_late(record.position, Time(given.minus(record.time).0 + self.lateness.0));
        }
        self.given = self.given.max(Some(record.time));
        Ok(Some(record))
    }

    /// Reads on in the log that is furthest behind, so that one with a backlog does not make the others late.
    fn receive(&mut self) -> Result<(), Diagnostic> {
        let mut has_news = false;
        for index in (0..self.feeds.len()).rev() {
            if self.feeds[index].has_caught_up() {
                has_news |= self.poll(index, Duration::ZERO)?;
            }
        }
        match self.furthest_behind() {
            Some(index) => _ = self.poll(index, POLL)?,
            None if has_news => {}
            None => {
                std::thread::sleep(POLL);
                self.silence += POLL;
            }
        }
        let is_quiet = self.furthest_behind().is_none();
        for index in 0..self.feeds.len() {
            if self.feeds[index].has_caught_up() {
                self.settle(index, is_quiet);
            }
        }
        let present = match self.furthest_behind() {
            Some(index) => self.feeds[index].pace.newest,
            None => self.newest.map(|newest| newest.plus(self.silence)),
        };
        self.watermark = present.map(|present| present.minus(self.lateness));
        Ok(())
    }

    fn furthest_behind(&self) -> Option<usize> {
        (0..self.feeds.len()).filter(|&at| !self.feeds[at].has_caught_up()).min_by_key(|&at| self.feeds[at].pace.newest)
    }

    /// Tells whether anything came.
    fn poll(&mut self, index: usize, timeout: Duration) -> Result<bool, Diagnostic> {
        let (feed, start) = (&mut self.feeds[index], Instant::now());
        let (delivery, account) = (feed.deliveries.recv_timeout(timeout), self.accounts.entry(feed.file).or_default());
        if !feed.is_file {
            feed.patience = feed.patience.saturating_sub(start.elapsed());
        }
        match delivery {
            Ok(Delivery::Block(block)) => {
                let parsed = feed.reader.parse(&block)?;
                self.add(index, parsed)?;
            }
            Ok(Delivery::Unfinished(block)) => self.add_unfinished(index, &block)?,
            Ok(Delivery::CaughtUp) => feed.patience = Duration::ZERO,
            Ok(Delivery::Emptied) => {
                account.enter_rotation();
                feed.start_over()?;
            }
            Ok(Delivery::Replaced(deliveries)) => {
                account.enter_rotation();
                let successor = Feed::new(feed.file, feed.reader.successor(), deliveries, true, self.lateness);
                self.feeds.push(successor);
            }
            Ok(Delivery::Warning(warning)) => self.notes.warnings.push(warning),
            // To stop is to cut off a compressed stream.
            Ok(Delivery::Failed(error)) if self.stopped_at.is_some() && account.has_records() => {
                self.notes.warnings.push(Diagnostic { severity: Severity::Warning, ..error });
            }
            Ok(Delivery::Failed(error)) => return Err(error),
            Err(RecvTimeoutError::Timeout) => return Ok(false),
            Err(RecvTimeoutError::Disconnected) => {
                feed.reader.finish()?;
                self.settle(index, false);
                self.feeds.remove(index);
            }
        }
        Ok(true)
    }

    fn add(&mut self, index: usize, (mut batch, mut notes): (Batch, Notes)) -> Result<(), Diagnostic> {
        let (around, feed) = (self.surroundings(false), &mut self.feeds[index]);
        let refusal = notes.errors.first().filter(|_| !self.logs.skips_bad_lines).cloned();
        if let Some((bad, _)) = &refusal {
            batch.entries.retain(|(key, _)| key.position() < *bad);
        }
        self.accounts.entry(feed.file).or_default().enter(self.logs, &mut notes);
        self.notes.absorb(notes);
        let before = feed.pace.newest;
        feed.pace.advance(batch.entries.iter().map(|(key, _)| *key), around);
        if feed.is_file || feed.pace.newest > before {
            feed.patience = PATIENCE;
        }
        if let Some(after) = feed.pace.newest.max(self.newest).filter(|_| !self.logs.vocabulary.needs_order) {
            let early = batch.entries.extract_if(.., |(key, _)| key.is_event() && feed.pace.is_future(key.time()));
            self.early.extend(early.filter_map(|(key, range)| Some((after, unpack(key, &batch.bytes[range])?))));
        }
        self.waiting.add(Run::sorted(batch));
        self.keep_pace(index);
        refusal.map_or(Ok(()), |(_, error)| Err(error))
    }

    fn add_unfinished(&mut self, index: usize, block: &Block) -> Result<(), Diagnostic> {
        let feed = &mut self.feeds[index];
        if let Some(parsed) = feed.parse_unfinished(block)? {
            return self.add(index, parsed);
        }
        self.accounts.entry(feed.file).or_default().enter_unread_line();
        self.notes.warnings.push(advice::unfinished(self.logs, Position::new(feed.file, block.first_line)));
        Ok(())
    }

    /// For a log that has no more lines for now.
    fn settle(&mut self, index: usize, is_quiet: bool) {
        let (around, feed) = (self.surroundings(is_quiet), &mut self.feeds[index]);
        feed.pace.settle(around, self.logs.vocabulary.needs_order);
        self.notes.warnings.extend(feed.new_doubt());
        self.keep_pace(index);
    }

    /// Takes in what the times of a log have shown.
    fn keep_pace(&mut self, index: usize) {
        // Counted on arrival, so that the count does not depend on which lines came in one block.
        for (key, delay) in std::mem::take(&mut self.feeds[index].pace.late) {
            self.late.counted.insert(key.position());
            self.count_late(key.position(), delay);
        }
        self.move_to(self.feeds[index].pace.newest);
        let feed = &mut self.feeds[index];
        if let Some(stray) = feed.pace.stray().filter(|&stray| Some(stray) != feed.stray)
            && self.warned_of_stray.is_none_or(|then| then.elapsed() >= BETWEEN_WARNINGS_OF_STRAYS)
        {
            (feed.stray, self.warned_of_stray) = (Some(stray), Some(Instant::now()));
            self.notes.warnings.push(advice::stray(self.logs, stray.position()));
        }
    }

    fn surroundings(&self, is_quiet: bool) -> Surroundings {
        Surroundings { now: Time::now(), newest: self.newest, is_quiet }
    }

    fn count_late(&mut self, position: Position, delay: Time) {
        if self.late.records == 0 {
            self.notes.warnings.push(advice::first_late(self.logs, position));
        }
        self.late.records += 1;
        self.late.longest = self.late.longest.max(Some(delay));
    }

    /// Reads on, unless Ctrl-C came too long ago.
    fn step(&mut self) -> Result<(), Diagnostic> {
        if self.stopped_at.is_none() && self.watch.is_interrupted() {
            self.stopped_at = Some(Instant::now());
            self.stop.ask();
        }
        if self.stopped_at.is_none_or(|then| then.elapsed() < LAST_READING) {
            return self.receive();
        }
        for feed in std::mem::take(&mut self.feeds) {
            feed.reader.doubt().map_or(Ok(()), Err)?;
            self.notes.warnings.push(advice::backlog(self.logs, feed.file));
        }
        Ok(())
    }

    fn end(&mut self) -> Result<Next, Diagnostic> {
        self.notes.warnings.extend(self.late.longest.take().map(|longest| advice::late(self.late.records, longest)));
        for (file, account) in std::mem::take(&mut self.accounts) {
            match account.close(self.logs, file) {
                Some(error) if error.is_error() => _ = self.failure.get_or_insert(error),
                warning => self.notes.warnings.extend(warning),
            }
        }
        self.failure.take().map_or(Ok(Next::End), Err)
    }
}

impl Source for Live<'_> {
    fn next(&mut self) -> Result<Next, Diagnostic> {
        loop {
            if let Some(record) = self.take_due().map_err(sorting_failed)? {
                return Ok(Next::Record(record));
            } else if !std::mem::replace(&mut self.has_paused, true) {
                return Ok(Next::Pause);
            } else if self.feeds.is_empty() {
                return self.end();
            }
            self.has_paused = false;
            if let Err(error) = self.step() {
                self.failure = Some(error);
                self.feeds.clear();
                self.stop.ask();
            }
        }
    }

    fn notes(&self) -> &Notes {
        &self.notes
    }

    fn take_warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.notes.warnings)
    }
}
