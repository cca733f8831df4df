//! Reads the logs of this process, and cuts their records into lots for the dataflow.

use std::sync::mpsc::SyncSender;
use std::thread::Thread;
use std::time::{Duration, Instant as WallTime};

use lasco_policy::Value;

use super::parcel::{Envelope, Instant, Load, Outbox, Parcel, Part, REPEATS, Stamp, TARGETS, Turn};
use super::{Bulletin, Hub, News, Status};
use crate::diagnostic::Diagnostic;
use crate::logs::{Body, Identity, Live, Next, Recall, Record, Source, Stored, Time, advice};

const RECORDS_PER_LOT: usize = 4096;
/// How often, and in what steps, a stream moves the dataflow's time on. Each move costs messages between all workers,
/// so all sites choose the same times.
const PACE: Duration = Duration::from_millis(250);

/// How the logs are read.
#[derive(Clone, Copy)]
pub enum Reading {
    Stored { memory: usize },
    Live { lateness: Time },
}

pub(super) struct Lot {
    pub envelopes: Vec<Envelope>,
    /// No later record of this process is due before it. `None` after the last.
    pub frontier: Option<i128>,
}

pub(super) struct Feeder {
    hub: &'static Hub,
    lots: SyncSender<Lot>,
    /// The worker that takes the lots.
    taker: Thread,
    outbox: Outbox,
    unsent: usize,
    frontier: i128,
    status: Status,
    published: Option<Status>,
    /// Streams keep even these, to tell the time.
    idle: u64,
}

impl Feeder {
    pub fn new(hub: &'static Hub, lots: SyncSender<Lot>, taker: Thread) -> Self {
        let outbox = Outbox::new(&hub.setup.homes, hub.setup.process * hub.setup.homes.workers_each);
        Self {
            hub,
            lots,
            taker,
            outbox,
            unsent: 0,
            frontier: i128::MIN,
            status: Status::default(),
            published: None,
            idle: 0,
        }
    }

    /// Unless it gets to the end, the dataflow waits for ever, so that no verdict rests on a part of the records.
    pub fn run(mut self, reading: Reading) {
        let outcome = match reading {
            Reading::Stored { memory } => self.feed_stored(memory),
            Reading::Live { lateness } => self.feed_live(lateness),
        };
        if let Err(errors) = outcome {
            self.hub.tell(News::Failed(errors));
        }
    }

    fn feed_stored(&mut self, memory: usize) -> Result<(), Vec<Diagnostic>> {
        let mut source = Stored::read(&self.hub.setup.logs, memory, self.hub.watch)?;
        if self.hub.watch.is_interrupted() {
            return Ok(());
        }
        self.status.has_caught_up = true;
        self.publish(&mut source);
        while let Next::Record(record) = source.next()? {
            let due = record.time;
            self.add(record, due, &mut source);
        }
        self.finish(&mut source);
        Ok(())
    }

    fn feed_live(&mut self, lateness: Time) -> Result<(), Vec<Diagnostic>> {
        let mut source = Live::open(&self.hub.setup.logs, lateness, &self.hub.stream_watch)?;
        self.publish(&mut source);
        let mut last_sent = WallTime::now();
        loop {
            match source.next() {
                Ok(Next::Record(record)) => {
                    self.status.clock.newest = source.newest();
                    // A record from the future can be given before its time.
                    let due = source.given().map_or(record.time, |given| given.min(record.time));
                    self.add(record, due, &mut source);
                }
                Ok(Next::Pause) if last_sent.elapsed() >= PACE => {
                    self.keep_time(&mut source);
                    last_sent = WallTime::now();
                }
                Ok(Next::Pause) => {}
                Ok(Next::End) => break,
                Err(error) => {
                    self.status.has_failed = true;
                    self.hub.tell(News::Spoilt(error));
                    break;
                }
            }
        }
        self.finish(&mut source);
        Ok(())
    }

    fn keep_time(&mut self, source: &mut Live) {
        let others = self.hub.clock();
        self.status.clock.newest = source.newest();
        self.status.has_caught_up |= source.watermark().is_some() || source.notes().records == 0;
        // Past the last record, time would run on for nothing, and only make the next one late.
        let clock = self.status.clock.later(others);
        let enough = clock.newest.max(clock.last_due).map(|last| last.0 + 1);
        let frontier = source.watermark().map(|time| time.0 - time.0.rem_euclid(PACE.as_nanos() as i128)).min(enough);
        self.send(frontier.max(Some(self.frontier)), source);
        others.newest.into_iter().for_each(|newest| source.hear(newest));
    }

    fn add(&mut self, mut record: Record, due: Time, source: &mut impl Source) {
        let (setup, instant) = (self.hub.setup, Instant::new(record.time, due.0.max(self.frontier)));
        if self.unsent >= RECORDS_PER_LOT {
            self.send(Some(instant.due), source);
        }
        self.status.clock.last_due = self.status.clock.last_due.max(Some(Time(instant.due)));
        self.unsent += 1;
        self.outbox.has_crossed = false;
        let needs_ends = !record.is_idle || setup.logs.vocabulary.has_isolated_nodes();
        let nearby = self.outbox.here + self.unsent % setup.homes.workers_each;
        let worker = match &mut record.body {
            Body::State { object } => {
                let home = setup.homes.of(Some(object));
                return self.add_state(record, instant, home);
            }
            Body::Event { identity: Identity::Id(id), source, target } if setup.recall() != Recall::Instant => {
                if !needs_ends {
                    [*source, *target] = [false, false].map(Value::from);
                }
                setup.homes.of(Some(id))
            }
            Body::Event { .. } if !needs_ends => return self.idle += 1,
            Body::Event { identity: Identity::Connection(_), target, .. } if !record.is_idle => {
                setup.homes.of(Some(target))
            }
            Body::Event { .. } => nearby,
        };
        self.status.fed += 1;
        let stamp = Stamp { instant, turn: Turn::Event(record.position, Part::Itself) };
        self.outbox.send_record(REPEATS, worker, Parcel::new(stamp, Load::Record(record.into())));
    }

    fn add_state(&mut self, state: Record, instant: Instant, home: usize) {
        let (setup, stamp) = (self.hub.setup, Stamp { instant, turn: Turn::State(state.position) });
        if state.attributes.is_empty() && !setup.logs.vocabulary.has_isolated_nodes() {
            return self.idle += 1;
        }
        self.status.fed += 1;
        // Any event may name the object, and so read these.
        let linked = |(slot, _): &(usize, _)| setup.logs.vocabulary.is_linked(*slot);
        for worker in (0..setup.homes.workers()).take_while(|_| state.attributes.iter().any(linked)) {
            let part = Record {
                attributes: state.attributes.iter().filter(|it| linked(it)).cloned().collect(),
                ..state.clone()
            };
            self.outbox.send_record(REPEATS, worker, Parcel::new(stamp, Load::Record(part.into())));
        }
        self.outbox.send_record(TARGETS, home, Parcel::new(stamp, Load::Record(state.into())));
    }

    fn finish(&mut self, source: &mut impl Source) {
        self.hub.tell(News::Warnings(
            [source.take_warnings(), advice::afterwards(&self.hub.setup.logs, source.notes())].concat(),
        ));
        self.status.has_caught_up = true;
        self.send(None, source);
    }

    /// Waits while the dataflow is too far behind.
    fn send(&mut self, frontier: Option<i128>, source: &mut impl Source) {
        // First, since a quiet site may need it to let the dataflow go on.
        self.publish(source);
        (self.unsent, self.frontier) = (0, frontier.unwrap_or(i128::MAX));
        // If nobody takes it, the process is ending.
        let _ = self.lots.send(Lot { envelopes: self.outbox.seal(), frontier });
        self.taker.unpark();
    }

    fn publish(&mut self, source: &mut impl Source) {
        let warnings = source.take_warnings();
        if !warnings.is_empty() {
            self.hub.tell(News::Warnings(warnings));
        }
        let (notes, status) = (source.notes(), &mut self.status);
        (status.read, status.dropped, status.left_out) = (notes.records, notes.dropped + self.idle, notes.left_out);
        (status.traffic, status.met) = (self.outbox.traffic, self.hub.setup.logs.vocabulary.met());
        status.working_folders.clone_from(&notes.working_folders);
        if self.published.replace(status.clone()).as_ref() != Some(status) {
            self.hub.post(Bulletin::Status(status.clone()));
            self.taker.unpark();
        }
    }
}
