//! A policy that is spread over workers reports exactly what one monitor does.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;

use fastrand::Rng;
use lasco_engine::{
    Cause, Clock, Errand, Indivisible, Listing, Mode, Monitor, Notice, Options, Path, Post, Record, Spread, Start,
    Violation,
};
use lasco_policy::{Policy, Value};

use crate::generate::{self, Flavour, World};
use crate::harness::{Happening, Rig, call, object, policy};
use crate::properties::seeds;

struct Mail {
    workers: usize,
    here: usize,
    record: usize,
    /// By stage, record, path and worker.
    errands: BTreeMap<(usize, usize, Path, usize), Errand>,
    violations: BTreeMap<(usize, Path), Violation>,
}

impl Post for Mail {
    fn home(&self, key: Option<&Value>) -> usize {
        BuildHasherDefault::<DefaultHasher>::new().hash_one(key) as usize % self.workers
    }

    fn here(&self) -> usize {
        self.here
    }

    fn send(&mut self, stage: usize, worker: usize, path: Path, errand: Errand) {
        assert!(self.errands.insert((stage, self.record, path, worker), errand).is_none());
    }

    fn report(&mut self, path: Path, violation: Violation) {
        assert!(self.violations.insert((self.record, path), violation).is_none());
    }

    fn notice(&mut self, _: Notice) {}
}

/// Each stage runs only when those before it are done. Gives the violations, and the rows that each worker holds.
fn spread(
    policy: &Arc<Policy>,
    options: &Options,
    history: &[(Happening, bool)],
    workers: usize,
) -> Result<(Vec<Violation>, Vec<usize>), Indivisible> {
    let spread = Spread::new(Monitor::new(policy.clone(), options.clone()).unwrap())?;
    let mut mail = Mail { workers, here: 0, record: 0, errands: BTreeMap::new(), violations: BTreeMap::new() };
    let mut origin = spread.new_part();
    for (index, (happening, happened)) in history.iter().enumerate() {
        let is_event = happening.event.is_some();
        let values = happening.values(if is_event { spread.event_inputs() } else { spread.state_inputs() });
        let record = Record { values: &values, time: happening.time.as_ref(), tag: index as u64 };
        mail.record = index;
        let start = Start { is_event, happened: *happened, serial: index as i64 };
        spread.start_trusted(&mut origin, &record, start, &happening.trusted, &mut mail);
    }
    let mut parts = BTreeMap::new();
    while let Some(((stage, record, path, worker), errand)) = mail.errands.pop_first() {
        (mail.here, mail.record) = (worker, record);
        let part = parts.entry((worker, stage)).or_insert_with(|| spread.new_part());
        let cause = Cause { time: history[record].0.time.as_ref().unwrap(), tag: record as u64 };
        spread.run(part, stage, cause, &path, &errand, &mut mail);
        assert!(mail.errands.range((stage, 0, Path::new(), 0)..(stage, record, path, 0)).next().is_none());
    }
    let mut violations = Vec::from_iter(mail.violations.into_values());
    if options.listing == Listing::First {
        violations.dedup_by_key(|violation| violation.tag);
    }
    let rows = |worker| parts.iter().filter(|(key, _)| key.0 == worker).map(|(_, part)| spread.rows(part)).sum();
    Ok((violations, (0..workers).map(rows).collect()))
}

fn alone(policy: &Arc<Policy>, options: &Options, history: &[(Happening, bool)]) -> Vec<Violation> {
    let rig = Rig::new(std::slice::from_ref(policy), options);
    let outcomes = history.iter().zip(0..).map(|((happening, happened), tag)| {
        rig.submit(happening, tag, if *happened { Mode::Log } else { Mode::Check }).unwrap()
    });
    outcomes.flat_map(|outcome| outcome.violations).collect()
}

#[test]
fn random_policies_give_the_same_violations_with_the_same_witnesses() {
    use Flavour::*;
    let (mut runs, mut violated) = (0, 0);
    for seed in seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        let flavour = [Wild, Sequences, Twins, States, Tallies, Tallies, Calls][seed as usize % 7];
        let mut policy = if rng.u8(..6) == 0 { generate::path(rng) } else { generate::policy(rng, flavour, "p") };
        let listing = if rng.u8(..4) == 0 { Listing::Every } else { Listing::First };
        // Rows leave a window at other moments in each history, but only once there are many.
        let is_long = listing == Listing::First && !policy.edges.is_empty() && rng.u8(..3) == 0;
        if is_long {
            Arc::make_mut(&mut policy).window.get_or_insert(rng.i64(1..8).into());
        }
        let clock = if is_long || rng.u8(..4) != 0 { Clock::Ordered } else { Clock::Unordered };
        let (options, mut world) = (Options { clock, listing, ..Options::default() }, World::new(rng, clock, flavour));
        let history = Vec::from_iter((0..if is_long { 300 } else { 16 }).map(|_| {
            if is_long && rng.u8(..8) == 0 {
                world.collect(rng);
            }
            let mut happening = world.happening(rng, flavour != Sequences);
            if seed % 3 == 1 && happening.event.is_some() && rng.u8(..3) == 0 {
                happening.trusted.push(policy.name.clone());
            }
            (happening, rng.u8(..10) != 0)
        }));
        let Ok((found, _)) = spread(&policy, &options, &history, rng.usize(1..=4)) else { continue };
        let expected = alone(&policy, &options, &history);
        let first_difference = found.iter().zip(&expected).find(|(found, expected)| found != expected);
        let told = first_difference.map(|(found, expected)| [&found.events, &expected.events]);
        assert!(found == expected, "seed {seed}, {options:?}\n{policy}\n{told:#?}");
        (runs, violated) = (runs + 1, violated + usize::from(!found.is_empty()));
    }
    assert!(seeds(400).count() < 400 || (runs > seeds(400).count() / 2 && violated > runs / 4), "{violated} of {runs}");
}

#[test]
fn chains_cycles_and_counts_share_out_their_history() {
    let rng = &mut Rng::with_seed(1);
    let event = |time| (call(&object(rng.i64(0..300)), "p", &object(rng.i64(0..300))).at(time), true);
    let history: Vec<_> = (0..1500).map(event).collect();
    for text in [
        "a -> b where time = $T\nb -> c where time > $T require false",
        "a -> b where time = $S\nb -> c where time = $T && $T > $S\nc -> d where time > $T require false",
        "a -> b\nb -> c\nc -> d require false",
        "a -> b\nb -> c\nc -> a require false",
        "a -> * {20} require false",
        "a -> b require false\nno b -> a",
    ] {
        let options = Options { clock: Clock::Ordered, ..Options::default() };
        let (_, rows) = spread(&policy(text), &options, &history, 3).unwrap();
        let all: usize = rows.iter().sum();
        assert!(rows.iter().all(|held| (all / 4..all / 2).contains(held)), "{text}: {rows:?}");
    }
}

#[test]
fn what_cannot_be_spread_says_why() {
    for (text, reason) in [
        ("a -> b\nc -> d require false", Indivisible::Unconnected),
        ("* -> * {5} require false", Indivisible::Tallies),
        ("* -> * where x = $X require false\nn where k < $X", Indivisible::Borrower),
    ] {
        let options = Options { clock: Clock::Ordered, ..Options::default() };
        assert_eq!(spread(&policy(text), &options, &[], 2).err(), Some(reason), "{text}");
    }
}
