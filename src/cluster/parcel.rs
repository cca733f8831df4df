//! What workers send each other, and in which order it takes effect.

use std::collections::BTreeMap;

use lasco_engine::{Errand, Path};
use serde::{Deserialize, Serialize};

use super::Homes;
use crate::logs::{Mention, OwnedStep, Position, Record, Time};

/// The stages, in order. Those of history come in between, as many as the policies need.
pub const REPEATS: usize = 0;
pub const TARGETS: usize = 1;
pub const SOURCES: usize = 2;
pub const FIRST_HISTORY: usize = 3;

/// The place of a step in the order of the whole cluster.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Stamp {
    pub instant: Instant,
    pub turn: Turn,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Instant {
    /// The dataflow's time, in nanoseconds. It is the record's own, unless the record is late or from the future.
    pub due: i128,
    /// The record's own time, less `due`.
    offset: i128,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Turn {
    State(Position),
    Event(Position, Part),
}

/// An event that first mentions an object is several steps.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Part {
    Source,
    Target,
    Itself,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Parcel {
    pub stamp: Stamp,
    pub policy: usize,
    pub path: Path,
    pub load: Load,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Load {
    Record(Box<Record>),
    Mention(Mention),
    Contingent(Box<Contingent>),
    /// For a policy that one worker checks, or that is counted.
    Step(Box<OwnedStep>),
    /// With the time that a late record was given.
    Errand(Errand, Option<Box<Time>>),
    Report(String),
    /// A place of the policy by its position, and a message.
    Notice(usize, String),
}

/// An event that fits some edge only if the states of its ends do.
#[derive(Clone, Serialize, Deserialize)]
pub struct Contingent {
    pub step: OwnedStep,
    pub is_connection: bool,
    pub has_crossed: bool,
}

/// Parcels for one stage of one worker.
#[derive(Clone, Serialize, Deserialize)]
pub struct Envelope {
    pub stage: usize,
    pub worker: usize,
    #[serde(with = "compactly")]
    pub parcels: Vec<Parcel>,
}

/// What has gone to other processes.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Traffic {
    /// Those that left the process that read them, whole or in part.
    pub records: u64,
    pub partial_matches: u64,
}

/// Gathers parcels until they are sent.
pub struct Outbox {
    homes: &'static Homes,
    pub here: usize,
    /// By stage and worker.
    parcels: BTreeMap<(usize, usize), Vec<Parcel>>,
    /// Whether the record in hand is already counted as traffic.
    pub has_crossed: bool,
    pub traffic: Traffic,
}

impl std::ops::AddAssign for Traffic {
    fn add_assign(&mut self, other: Self) {
        self.records += other.records;
        self.partial_matches += other.partial_matches;
    }
}

impl Instant {
    pub fn new(time: Time, due: i128) -> Self {
        Self { due, offset: time.0 - due }
    }

    pub fn time(self) -> Time {
        Time(self.due + self.offset)
    }
}

impl Stamp {
    pub fn position(self) -> Position {
        let (Turn::State(position) | Turn::Event(position, _)) = self.turn;
        position
    }
}

impl Parcel {
    /// One that all policies share.
    pub fn new(stamp: Stamp, load: Load) -> Self {
        Self { stamp, policy: 0, path: Path::new(), load }
    }

    pub fn order(&self) -> (&Stamp, usize, &[u32]) {
        (&self.stamp, self.policy, &self.path)
    }
}

impl Outbox {
    pub fn new(homes: &'static Homes, here: usize) -> Self {
        Self { homes, here, parcels: BTreeMap::new(), has_crossed: false, traffic: Traffic::default() }
    }

    pub fn is_abroad(&self, worker: usize) -> bool {
        self.homes.process_of(worker) != self.homes.process_of(self.here)
    }

    /// For the record in hand, or a part of it.
    pub fn send_record(&mut self, stage: usize, worker: usize, parcel: Parcel) {
        if !self.has_crossed && self.is_abroad(worker) {
            self.has_crossed = true;
            self.traffic.records += 1;
        }
        self.send(stage, worker, parcel);
    }

    pub fn send_partial_match(&mut self, stage: usize, worker: usize, parcel: Parcel) {
        self.traffic.partial_matches += u64::from(self.is_abroad(worker));
        self.send(stage, worker, parcel);
    }

    pub fn send(&mut self, stage: usize, worker: usize, parcel: Parcel) {
        self.parcels.entry((stage, worker)).or_default().push(parcel);
    }

    pub fn seal(&mut self) -> Vec<Envelope> {
        let seal = |((stage, worker), mut parcels): (_, Vec<Parcel>)| {
            parcels.sort_by(|a, b| a.order().cmp(&b.order()));
            Envelope { stage, worker, parcels }
        };
        std::mem::take(&mut self.parcels).into_iter().map(seal).collect()
    }
}

/// timely's own encoding gives every number eight bytes.
mod compactly {
    use serde::{Deserializer, Serializer, de, ser};

    use super::Parcel;

    pub fn serialize<S: Serializer>(parcels: &[Parcel], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&postcard::to_stdvec(parcels).map_err(ser::Error::custom)?)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Parcel>, D::Error> {
        postcard::from_bytes(&serde_bytes::deserialize::<Vec<u8>, _>(deserializer)?).map_err(de::Error::custom)
    }
}
