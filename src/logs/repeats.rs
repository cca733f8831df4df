//! Makes one event of one that is reported twice.

use std::hash::{BuildHasher, Hash, RandomState};

use hashbrown::{HashMap, HashSet};

use super::record::{Body, Identity, Position, Record};
use super::sieve::is_blank;

/// A stream's repeat is noticed if it comes within this many events of the first report.
const RECENT_EVENTS: usize = 200_000;

/// Stand in for values. Their keys are random, so no log can be written to make two long ones collide.
#[derive(Clone, Default)]
pub(super) struct Fingerprints([RandomState; 2]);

/// Holds back the connections of one instant, until it is clear that none of them is reported again.
pub struct Repeats {
    instant: Vec<Record>,
    seen: Seen,
    /// The first repeat of a connection that contradicts an earlier report, and that report.
    pub conflict: Option<[Position; 2]>,
}

/// How far back a repeat is noticed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Recall {
    /// For sorted logs, of which no two events have one `id`.
    Instant,
    /// For logs that were sorted apart.
    AllIds,
    /// For a stream, whose repeats can come at any time.
    Recent,
}

struct Seen {
    recall: Recall,
    fingerprints: Fingerprints,
    newer: HashSet<u128>,
    older: HashSet<u128>,
    /// With the fingerprint of what the first event says, and its place.
    ids: HashMap<u128, (u64, Position)>,
    id_conflict: Option<[Position; 2]>,
}

impl Fingerprints {
    pub fn short(&self, value: &impl Hash) -> u64 {
        self.0[0].hash_one(value)
    }

    pub fn long(&self, value: &impl Hash) -> u128 {
        u128::from(self.0[1].hash_one(value)) << 64 | u128::from(self.short(value))
    }

    /// The same in whatever order the attributes come.
    pub fn content(&self, record: &Record) -> u64 {
        record
            .attributes
            .iter()
            .map(|attribute| self.short(attribute))
            .fold(self.short(&record.body), u64::wrapping_add)
    }
}

impl Repeats {
    pub fn new(recall: Recall) -> Self {
        let (fingerprints, newer, older, ids) = Default::default();
        let seen = Seen { recall, fingerprints, newer, older, ids, id_conflict: None };
        Self { instant: Vec::new(), seen, conflict: None }
    }

    /// Under [`Recall::AllIds`], the first event that has the `id` of a different one, and that one.
    pub fn id_conflict(&self) -> Option<[Position; 2]> {
        self.seen.id_conflict
    }

    #[inline(always)]
    pub fn push<E>(&mut self, record: Record, pass: &mut impl FnMut(&Record) -> Result<(), E>) -> Result<(), E> {
        if self.instant.last().is_some_and(|last| last.time != record.time) {
            self.flush(pass)?;
        }
        if self.instant.is_empty() && !record.is_connection() {
            return if self.seen.has(&record) { Ok(()) } else { pass(&record) };
        }
        self.instant.push(record);
        Ok(())
    }

    #[inline]
    pub fn flush<E>(&mut self, pass: &mut impl FnMut(&Record) -> Result<(), E>) -> Result<(), E> {
        if self.instant.len() > 1 {
            self.join_reports();
        }
        for record in &self.instant {
            if !self.seen.has(record) {
                pass(record)?;
            }
        }
        self.instant.clear();
        Ok(())
    }

    /// The first report of a connection gains what only the others have: one sensor may know its service, another not.
    fn join_reports(&mut self) {
        let mut firsts = HashMap::with_capacity(self.instant.len());
        let first_of = self.instant.iter().enumerate().map(|(index, record)| match &record.body {
            Body::Event { source, target, identity: Identity::Connection(ports) } if !record.is_idle => {
                *firsts.entry((source, target, ports)).or_insert(index)
            }
            _ => index,
        });
        let first_of: Vec<usize> = first_of.collect();
        drop(firsts);
        for (index, &first) in first_of.iter().enumerate().filter(|(index, first)| index != *first) {
            let Ok([first, repeat]) = self.instant.get_disjoint_mut([first, index]) else { continue };
            for (slot, value) in repeat.attributes.drain(..).filter(|(_, value)| value.is_some()) {
                match first.attributes.iter().rfind(|(other, value)| *other == slot && value.is_some()) {
                    None => first.attributes.push((slot, value)),
                    Some((_, known)) if *known == value || is_blank(value.as_ref()) => {}
                    Some((_, known)) if is_blank(known.as_ref()) => first.attributes.push((slot, value)),
                    Some(_) => _ = self.conflict.get_or_insert([repeat.position, first.position]),
                }
            }
        }
        let mut is_first = first_of.iter().enumerate().map(|(index, &first)| index == first);
        self.instant.retain(|_| is_first.next().unwrap_or(true));
    }
}

impl Seen {
    #[inline]
    fn has(&mut self, record: &Record) -> bool {
        match self.recall {
            Recall::Instant => false,
            Recall::AllIds => self.has_id(record),
            Recall::Recent => self.has_recently(record),
        }
    }

    fn has_id(&mut self, record: &Record) -> bool {
        let Body::Event { identity: Identity::Id(id), .. } = &record.body else { return false };
        let own = (self.fingerprints.content(record), record.position);
        let (content, first) = *self.ids.entry(self.fingerprints.long(id)).or_insert(own);
        if content != own.0 {
            self.id_conflict.get_or_insert([record.position, first]);
        }
        first != record.position
    }

    fn has_recently(&mut self, record: &Record) -> bool {
        let fingerprint = match &record.body {
            Body::Event { identity: Identity::Id(id), .. } => self.fingerprints.long(id),
            Body::Event { identity: Identity::Connection(_), .. } if !record.is_idle => {
                self.fingerprints.long(&(record.time, &record.body))
            }
            _ => return false,
        };
        if self.newer.len() == RECENT_EVENTS {
            std::mem::swap(&mut self.newer, &mut self.older);
            self.newer.clear();
        }
        !self.newer.insert(fingerprint) || self.older.contains(&fingerprint)
    }
}
