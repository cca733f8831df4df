//! Compares the engine with the specification on random policies and histories.
//!
//! `LASCO_SEEDS=100000` tries that many seeds in each test, and `LASCO_SEED=7` only that one.

use std::collections::BTreeMap;
use std::sync::Arc;

use fastrand::Rng;
use lasco_engine::{
    Changes, Clock, Counter, Counts, Input, Known, Listing, Mode, Options, Outcome, Owner, Record, Repeat, Site,
    Violation,
};
use lasco_policy::{Attribute, Policy, Value};

use crate::generate::{self, Flavour, World};
use crate::harness::{Happening, Rig, count, count_with, edges_of};
use crate::specification::{Match, Specification};

/// One random run: two engines and the specification, given the same records.
struct Trial<'p> {
    summarising: Rig,
    listing: Rig,
    specifications: Vec<Specification<'p>>,
    /// Whether the summarising engine reads the real clock, so that the times it binds are not the specification's.
    stamps: bool,
    changes: Arc<Changes>,
    /// The records since the last collection, with what the engine promised about repeats of each.
    recent: Vec<(Happening, Option<Repeat>)>,
    description: String,
}

pub fn seeds(quick: u64) -> std::ops::Range<u64> {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().expect("a whole number"));
    setting("LASCO_SEED").map_or_else(|| 0..setting("LASCO_SEEDS").unwrap_or(quick), |seed| seed..seed + 1)
}

#[test]
fn any_shape_and_predicate() {
    compare(Flavour::Wild, 300);
}

#[test]
fn trees_in_time_order() {
    compare(Flavour::Sequences, 60);
}

#[test]
fn interchangeable_edges() {
    compare(Flavour::Twins, 80);
}

#[test]
fn isolated_nodes() {
    compare(Flavour::States, 200);
}

#[test]
fn counts_windows_and_absences() {
    compare(Flavour::Tallies, 45);
}

#[test]
fn results_arguments_and_functions() {
    compare(Flavour::Calls, 200);
}

fn compare(flavour: Flavour, quick: u64) {
    let violated = seeds(quick).filter(|&seed| run(flavour, seed)).count();
    let runs = seeds(quick).count();
    assert!(
        runs < quick as usize || (runs / 4..runs * 19 / 20).contains(&violated),
        "{violated} of {runs} had violations"
    );
}

/// Whether there was a violation.
fn run(flavour: Flavour, seed: u64) -> bool {
    let rng = &mut Rng::with_seed(seed);
    let names = if rng.u8(..5) == 0 { &["first", "second"][..] } else { &["first"] };
    let policies: Vec<_> = names.iter().map(|name| generate::policy(rng, flavour, name)).collect();
    let clock = [Clock::Engine, Clock::Engine, Clock::Ordered, Clock::Ordered, Clock::Unordered][rng.usize(..5)];
    // Counting a window or an absence needs the records in order.
    let is_counted = flavour != Flavour::Tallies || clock != Clock::Unordered;
    let options = Options { clock, shards: [1, 4][rng.usize(..2)], ..Options::default() };
    let mut trial = Trial {
        summarising: Rig::new(&policies, &options),
        listing: Rig::new(&policies, &Options { listing: Listing::Every, changes: Changes::new(), ..options.clone() }),
        specifications: policies.iter().map(|policy| Specification::new(policy)).collect(),
        stamps: flavour == Flavour::Sequences && clock == Clock::Engine && rng.bool(),
        changes: options.changes,
        recent: Vec::new(),
        description: format!(
            "seed {seed}, {clock:?}\n{}",
            Vec::from_iter(policies.iter().map(|p| p.to_string())).join("\n")
        ),
    };
    let modes: &[Mode] = [&[Mode::Enforce][..], &[Mode::Log], &[Mode::Enforce, Mode::Log, Mode::Check]][rng.usize(..3)];
    let has_states = policies.iter().any(|policy| (0..policy.nodes.len()).any(|node| policy.is_isolated(node)));
    let (mut world, lifetime, mut violated) = (World::new(rng, clock, flavour), rng.u8(3..30), false);
    let has_trust = seed % 3 == 1;
    for tag in 0..rng.u64(10..36) {
        let (mut happening, mut promise) = (world.happening(rng, has_states), None);
        if has_trust && happening.event.is_some() {
            happening.trusted = names.iter().filter(|_| rng.u8(..3) == 0).map(|&name| name.into()).collect();
        }
        if let Some((earlier, repeat)) = rng.choice(&trial.recent).filter(|_| rng.u8(..4) == 0) {
            (happening, promise) = (Happening { time: happening.time, ..earlier.clone() }, *repeat);
        }
        violated |= trial.step((tag, happening), promise, modes[rng.usize(..modes.len())], rng);
        if rng.u8(..lifetime) == 0 {
            let id = world.collect(rng);
            trial.recent.clear();
            trial.description += &format!("\n{id} is collected");
            [&trial.summarising, &trial.listing].into_iter().for_each(|rig| collect_now(rig, id.clone()));
        }
        if trial.specifications.iter().any(|specification| specification.matches.len() > 500) {
            break;
        }
    }
    if is_counted {
        trial.compare_counts(&policies);
    }
    violated
}

/// Adds so many objects that the engine never saw that it sweeps at once.
pub fn collect_now(rig: &Rig, id: Value) {
    for monitor in &rig.monitors {
        let strangers = (0..monitor.footprint().rows as i64).map(|index| Value::from(-1000 - index));
        monitor.collected(&strangers.chain([id.clone()]).collect::<Vec<_>>());
    }
}

impl Trial<'_> {
    fn step(&mut self, record: (u64, Happening), promise: Option<Repeat>, mode: Mode, rng: &mut Rng) -> bool {
        let (tag, happening) = &record;
        self.description += &format!("\n{tag} {mode:?} {happening}");
        let completed: Vec<_> = self.specifications.iter().map(|spec| spec.completed_by(&record)).collect();
        let stands = |repeat: &Repeat| {
            repeat.counters.iter().map(|&c| self.changes.counters()[usize::from(c)].get()).sum::<u64>() == repeat.sum
        };
        // The listing engine and the specification still get a repeat, so skipping it must change nothing later either.
        let Outcome { violations: first, repeat, .. } = match promise.filter(stands) {
            Some(repeat) => Outcome { repeat: Some(repeat), ..Outcome::default() },
            None => self.submit_as_a_program_would(happening, *tag, mode, rng),
        };
        self.recent.push((happening.clone(), repeat));
        let every = self.listing.submit(happening, *tag, mode).unwrap().violations;
        for (completed, monitor) in completed.iter().zip(&self.listing.monitors) {
            let mut expected = completed.matches.clone();
            expected.retain(|_, failures| *failures > 0);
            let reported = |violations: &[Violation]| -> Vec<(Match, usize)> {
                let own = violations.iter().filter(|violation| violation.policy.name == monitor.policy().name);
                own.inspect(|violation| assert_eq!(violation.tag, *tag)).map(as_match).collect()
            };
            let mut listed = reported(&every);
            listed.sort();
            assert_eq!(listed, Vec::from_iter(expected.clone()), "{}", self.description);
            self.check_one_of(&reported(&first), &expected, monitor.policy());
        }
        if mode == Mode::Log || (mode == Mode::Enforce && every.is_empty()) {
            for (specification, completed) in self.specifications.iter_mut().zip(completed) {
                specification.remember(record.clone(), completed);
            }
        }
        !every.is_empty()
    }

    fn check_one_of(&self, reported: &[(Match, usize)], expected: &BTreeMap<Match, usize>, policy: &Policy) {
        // Of an edge with a count, only the requirement on one or two events is looked at.
        let may_fail_more = policy.edges.iter().any(|edge| edge.count > 1);
        assert_eq!(reported.len(), expected.len().min(1), "{reported:?} for {expected:?}\n{}", self.description);
        for (found, failures) in reported {
            let is_it = |(other, count): (&Match, &usize)| {
                (other == found || (self.stamps && other.events == found.events))
                    && (count == failures || (may_fail_more && (1..*count).contains(failures)))
            };
            assert!(expected.iter().any(is_it), "{found:?} is not in {expected:?}\n{}", self.description);
        }
    }

    /// Through a site that knows some attributes beforehand, and is given others only if it asks for them.
    /// What a rehearsal finds idle may never be submitted, and the site lacks the edges where it can have no effect.
    fn submit_as_a_program_would(&self, happening: &Happening, tag: u64, mode: Mode, rng: &mut Rng) -> Outcome {
        let (rig, time) = (&self.summarising, happening.time.as_ref().filter(|_| !self.stamps));
        let constants = [Attribute::Name, Attribute::Param("x".into()), Attribute::Field("k".into())];
        let constants = &constants[..rng.usize(..=3)];
        let special = happening.event.as_ref().map(|_| {
            let mut edges = edges_of(&rig.monitors);
            edges.retain(|(monitor, edge)| match happening.trusted.contains(&monitor.policy().name) {
                true => monitor.may_remember(*edge),
                false => monitor.may_remember(*edge) || monitor.may_complete(*edge),
            });
            Site::new(&edges, &|input| match constants.contains(&input.attribute) {
                true => happening.get(input.owner, &input.attribute).cloned().map_or(Known::Missing, Known::Value),
                false => Known::Unknown,
            })
        });
        let site = special.as_ref().unwrap_or(&rig.states);
        let (inputs, actual) = (site.inputs(), happening.values(site.inputs()));
        let is_costly =
            |&input: &usize| inputs[input].attribute != Attribute::Id && inputs[input].owner != Owner::Source;
        let mut pending: Vec<usize> = (0..inputs.len()).filter(is_costly).filter(|_| rng.bool()).collect();
        let mut values = actual.clone();
        pending.iter().for_each(|&input| values[input] = None);
        while let Some(needed) = site.next_needed(&Record { values: &values, time, tag }, &pending) {
            values[needed] = actual[needed];
            pending.retain(|&input| input != needed);
        }
        let mut nameless = values.clone();
        for (value, Input { owner, attribute }) in nameless.iter_mut().zip(inputs) {
            *value = value.filter(|_| *attribute != Attribute::Id || !site.can_rehearse_without(*owner));
        }
        let site = site.trusting(&happening.trusted);
        let rehearsal = site.submit(&Record { values: &nameless, time, tag }, Mode::Rehearse).unwrap();
        if rehearsal.is_idle && rng.bool() {
            return rehearsal;
        }
        site.submit(&Record { values: &values, time, tag }, mode).unwrap()
    }

    fn compare_counts(&self, policies: &[Arc<Policy>]) {
        for (policy, Specification { history, matches, .. }) in policies.iter().zip(&self.specifications) {
            let history: Vec<_> = history.iter().map(|(_, happening)| happening.clone()).collect();
            let violations = matches.values().filter(|failures| **failures > 0).count();
            let expected = Counts { matches: matches.len().into(), violations: violations.into() };
            assert_eq!(count(policy.clone(), &history), expected, "{}", self.description);
            if history.iter().any(|happening| !happening.trusted.is_empty()) {
                let counter = Counter::for_trusted_events(policy.clone()).unwrap();
                assert_eq!(count_with(counter, policy, &history), expected, "{}", self.description);
            }
        }
    }
}

fn as_match(violation: &Violation) -> (Match, usize) {
    let values = |named: &[(String, Value)]| named.iter().map(|(_, value)| value.clone()).collect();
    let events = violation.events.iter().map(|event| event.tag).collect();
    (
        Match { events, objects: values(&violation.objects), bindings: values(&violation.bindings) },
        violation.failures.len(),
    )
}
