//! Times the engine alone: `cargo bench -p lasco-engine`, or with `-- WORD` only the parts whose title has that word.

#[path = "../../crates/engine/tests/engine/experiments.rs"]
mod experiments;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../crates/engine/tests/engine/harness.rs"]
mod harness;
#[path = "../../crates/engine/tests/engine/policies.rs"]
mod policies;
mod workloads;

use std::time::Instant;

use lasco_engine::{Mode, Options};

use workloads::{Caller, WORKLOADS, Workload};

/// Each figure is the best of this many batches, since noise only ever adds time.
const BATCHES: u64 = 20;
const BATCH: u64 = 20_000;

fn main() {
    let word = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let parts: [(&str, fn()); 4] = [
        ("Cost of an event as history grows", growth),
        ("Two threads on unrelated objects", threads),
        ("100 policies loaded, of which one fits", crowd),
        ("The experiments of chapter 7", chapter_7),
    ];
    for (title, run) in parts.into_iter().filter(|(title, _)| title.contains(&word)) {
        println!("\n{title}");
        run();
    }
}

/// Nanoseconds for one event.
fn cost(caller: &mut Caller) -> f64 {
    let batch = |_| {
        let start = Instant::now();
        caller.send(BATCH);
        start.elapsed().as_secs_f64() * 1e9 / BATCH as f64
    };
    (0..BATCHES).map(batch).fold(f64::INFINITY, f64::min)
}

fn growth() {
    println!("{:34} {:>14} {:>14} {:>6} {:>12}", "", "ns after 100k", "ns after 10M", "ratio", "KB after 10M");
    for workload in WORKLOADS {
        let monitors = workload.monitors(1);
        let mut caller = Caller::new(workload, &monitors, 0);
        caller.send(100_000);
        let early = cost(&mut caller);
        caller.send(10_000_000 - caller.sent);
        let (late, kilobytes) = (cost(&mut caller), monitors[0].footprint().bytes / 1000);
        println!("{:34} {early:14.1} {late:14.1} {:6.2} {kilobytes:12}", workload.name, late / early);
    }
}

fn threads() {
    println!("{:34} {:>14} {:>14} {:>6}", "million events a second", "one thread", "two threads", "ratio");
    let rate = |workload: &Workload, threads: i64| {
        let (monitors, events, start) = (workload.monitors(1), 2_000_000, Instant::now());
        std::thread::scope(|scope| {
            for mut caller in (0..threads).map(|thread| Caller::new(workload, &monitors, thread)) {
                scope.spawn(move || caller.send(events));
            }
        });
        events as f64 * threads as f64 / start.elapsed().as_secs_f64() / 1e6
    };
    for workload in WORKLOADS {
        let [one, two] = [1, 2].map(|threads| rate(workload, threads));
        println!("{:34} {one:14.1} {two:14.1} {:6.2}", workload.name, two / one);
    }
}

fn crowd() {
    println!("{:34} {:>14} {:>14} {:>6}", "", "ns alone", "ns among 100", "ratio");
    for workload in WORKLOADS {
        let [alone, among] = [1, 100].map(|count| cost(&mut Caller::new(workload, &workload.monitors(count), 0)));
        println!("{:34} {alone:14.1} {among:14.1} {:6.2}", workload.name, among / alone);
    }
}

fn chapter_7() {
    println!("{:22} {:>8} {:>14} {:>12} {:>12}", "round and policy", "events", "matches", "ms to count", "ms to check");
    let chains = (2..=6).flat_map(|edges| {
        let buckets = [2, 4].map(|buckets| experiments::round_7b_or_7c(buckets, edges, 50));
        [experiments::round_7a(edges, 50)].into_iter().chain(buckets).chain([experiments::round_7d(edges, 50)])
    });
    for experiment in experiments::round_5(500).into_iter().chain(experiments::round_6(500)).chain(chains) {
        let start = Instant::now();
        let matches = harness::count(experiment.policy.clone(), &experiment.history).matches;
        let counting = start.elapsed().as_secs_f64() * 1e3;
        assert_eq!(matches, experiment.matches.into(), "{}", experiment.name);

        // Every match is a violation here, so this includes a report for nearly every event.
        let start = Instant::now();
        let rig = harness::Rig::new(&[experiment.policy], &Options::default());
        experiment.history.iter().for_each(|event| drop(rig.submit(event, 0, Mode::Log)));
        let (checking, events) = (start.elapsed().as_secs_f64() * 1e3, experiment.history.len());
        println!("{:22} {events:8} {:>14} {counting:12.2} {checking:12.2}", experiment.name, experiment.matches);
    }
}
