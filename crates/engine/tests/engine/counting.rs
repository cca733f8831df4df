//! Exact counts of far more matches than could be listed.

use lasco_engine::{Count, Counts, Listing, Mode, Options};

use crate::experiments::{self, Experiment};
use crate::harness::{Happening, Rig, call, count, object, policy};
use crate::policies::{CHINESE_WALL, HTTP_THEN_NFS, NO_WRITE_AFTER_CLOSE};

fn check(experiments: impl IntoIterator<Item = Experiment>) {
    for Experiment { name, policy, history, matches } in experiments {
        let expected = Counts { matches: matches.into(), violations: matches.into() };
        assert_eq!(count(policy, &history), expected, "{name}, {} events", history.len());
    }
}

fn chains() -> impl Iterator<Item = (i64, u64)> {
    (2..=6).flat_map(|edges| [10, 20, 30, 40, 50].map(|n| (edges, n)))
}

fn falling(from: u64, count: u64) -> Count {
    (from - count + 1..=from).map(Count::from).product()
}

fn timed(history: impl Iterator<Item = Happening>) -> Vec<Happening> {
    history.zip(0..).map(|(happening, time)| happening.at(time)).collect()
}

#[test]
fn rounds_5_and_6() {
    check([50, 500].into_iter().flat_map(experiments::round_5));
    check([50, 500].into_iter().flat_map(experiments::round_6));
}

#[test]
fn figure_7_18() {
    check((2..=6).flat_map(|edges| [4, 8, 10, 12, 16, 20, 30, 40, 50].map(|n| experiments::round_7a(edges, n))));
}

#[test]
fn figures_7_21_and_7_22() {
    check(chains().flat_map(|(edges, n)| [2, 4].map(|buckets| experiments::round_7b_or_7c(buckets, edges, n))));
}

#[test]
fn round_7d() {
    check(chains().map(|(edges, n)| experiments::round_7d(edges, n)));
}

#[test]
fn listing_finds_as_many_as_the_dissertation() {
    let chains = [experiments::round_7a(3, 10), experiments::round_7b_or_7c(2, 4, 10), experiments::round_7d(6, 10)];
    for experiment in experiments::round_5(6).into_iter().chain(experiments::round_6(10)).chain(chains) {
        let rig = Rig::new(&[experiment.policy], &Options { listing: Listing::Every, ..Options::default() });
        let listed = experiment.history.iter().map(|event| rig.submit(event, 0, Mode::Log).unwrap().violations.len());
        assert_eq!(listed.sum::<usize>() as u64, experiment.matches, "{}", experiment.name);
    }
}

#[test]
fn counts_past_128_bits() {
    let history = vec![call(&object(1), "get", &object(2)); 1000];
    let counts = count(policy(&"a -> b require false\n".repeat(30)), &history);
    assert_eq!(counts.violations, falling(1000, 30));
    assert!(counts.violations.bits() > 128);
}

#[test]
fn counts_a_wide_fan() {
    let history: Vec<_> = (0..600).map(|index| call(&object(-1), "get", &object(index % 300))).collect();
    let fan: String = (0..12).map(|leaf| format!("hub -> n{leaf}\n")).collect();
    assert_eq!(count(policy(&fan), &history), Counts { matches: falling(300, 12) << 12, violations: Count::ZERO });
}

#[test]
fn counts_ordered_pairs_without_trying_each() {
    let n = 3_000u64;
    let pairs = Count::from(n * (n + 1) / 2);
    let (user, file) = (object(-1), object(-2));
    let history = timed((0..n).flat_map(|_| [call(&user, "close", &file), call(&user, "write", &file)]));
    assert_eq!(count(policy(NO_WRITE_AFTER_CLOSE), &history).violations, pairs);

    let hops =
        (0..n as i64).flat_map(|i| [call(&object(2 * i), "http", &user), call(&user, "nfs", &object(2 * i + 1))]);
    assert_eq!(count(policy(HTTP_THEN_NFS), &timed(hops)).violations, pairs);
}

#[test]
fn counts_conflicts_without_trying_each() {
    let file = |id| object(id).with("sector", "oil").with("owner", id % 2);
    let history: Vec<_> = (0..3_000).map(|id| call(&object(-1), "read", &file(id))).collect();
    let expected = Counts { matches: falling(3_000, 2), violations: (3_000u64 * 1_500).into() };
    assert_eq!(count(policy(CHINESE_WALL), &history), expected);
}

/// Neither policy has interchangeable edges, and both have too many differences to include and exclude.
#[test]
fn counts_many_edges_that_fit_the_same_events() {
    let text: String = (0..12).map(|edge| format!("* -> * where size > {edge} require size < 50\n")).collect();
    let history = [20, 60].map(|size| vec![call(&object(1), "put", &object(2)).with("size", size); 15]).concat();
    assert_eq!(
        count(policy(&text), &history),
        Counts { matches: falling(30, 12), violations: falling(30, 12) - falling(15, 12) }
    );

    let chain: String = (0..9).map(|edge| format!("n{edge} -> n{}\n", edge + 1)).collect();
    let ring =
        |size: i64| Vec::from_iter((0..2 * size).map(|i| call(&object(i % size), "pass", &object((i + 1) % size))));
    assert_eq!([9, 10].map(|size| count(policy(&chain), &ring(size)).matches), [0u32, 10 << 9].map(Count::from));
}

#[test]
fn a_large_count_is_multiplied_out() {
    let gets = |size: i64, count| vec![call(&object(1), "get", &object(2)).with("size", size); count];
    let history = timed([gets(1, 1100), gets(9, 100)].concat().into_iter());
    let (all, small) = (falling(1200, 1000), falling(1100, 1000));
    let counts = |text: &str| count(policy(text), &history);
    assert_eq!(counts("a -> b {1000} require false"), Counts { matches: all.clone(), violations: all.clone() });
    assert_eq!(counts("a -> b {1000} require size < 5"), Counts { violations: &all - &small, matches: all });
    assert_eq!(counts("a -> b {1000} where size = $S require false").violations, small);
    assert_eq!(counts("a -> b {1201} require false"), Counts::default());
    // Only runs of consecutive events fit the window, each in any order.
    assert_eq!(counts("@within 999\na -> b {1000} require false").violations, falling(1000, 1000) * 201u32);
    assert_eq!(counts("@within 998\na -> b {1000} require false"), Counts::default());
}
