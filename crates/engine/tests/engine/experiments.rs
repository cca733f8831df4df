//! The programs and policies of the dissertation's chapter 7, with the number of matches that it gives for each.
//! The benchmark uses these too.

use std::sync::Arc;

use lasco_policy::Policy;

use crate::harness::{Happening, Thing, call, object, policy};

pub struct Experiment {
    pub name: String,
    pub policy: Arc<Policy>,
    pub history: Vec<Happening>,
    pub matches: u64,
}

/// Figures 7-21 and 7-22: for chains of 2 to 6 edges, the matches after 10, 20, 30, 40 and 50 iterations.
const TWO_BUCKETS: [[u64; 5]; 5] = [
    [58, 202, 468, 808, 1282],
    [268, 2248, 7140, 16656, 32500],
    [1380, 20408, 107148, 348064, 824488],
    [14792, 259360, 1652664, 6758144, 21151000],
    [40040, 2256876, 25526000, 154780480, 546383312],
];
const FOUR_BUCKETS: [[u64; 5]; 5] = [
    [30, 102, 236, 406, 654],
    [75, 730, 2005, 4897, 9648],
    [226, 3078, 15987, 50688, 114522],
    [1968, 29272, 161052, 594420, 1782768],
    [2738, 124513, 1248415, 5775560, 18271876],
];

/// Figure 7-12, which misprints the count of `aav`.
pub fn round_5(n: u64) -> Vec<Experiment> {
    let calls = (0..n).flat_map(|_| (1..=5).map(|d| call(&class(1), "a", &class(2)).with("arg2", d)));
    let history: Vec<_> = calls.collect();
    let cases = [
        ("aa", "true", "true", 5 * n * (5 * n - 1)),
        ("aa1", "true", "arg2 = 1", n * (5 * n - 1)),
        ("aav", "arg2 = $V", "arg2 = $V", 5 * n * (n - 1)),
        ("a1a1", "arg2 = 1", "arg2 = 1", n * (n - 1)),
    ];
    let experiments = cases.map(|(name, first, second, matches)| {
        let text = format!("s -> d where name = \"a\" && {first}\ns -> d where name = \"a\" && {second} require false");
        Experiment { name: format!("5 {name}"), policy: policy(&text), history: history.clone(), matches }
    });
    experiments.into()
}

/// Figures 7-13 and 7-15. Each iteration has the call from `Ana` to `Ana2`, and one more.
pub fn round_6(n: u64) -> Vec<Experiment> {
    let cases = [
        ("chain", 2, "c", 3, n * n),
        ("in", 4, "a", 2, n * n),
        ("out", 1, "c", 3, n * n),
        ("wide", 1, "a", 2, 2 * n * (2 * n - 1)),
        ("parallel", 4, "c", 3, n * n),
    ];
    let experiments = cases.map(|(name, source, method, target, matches)| {
        let text = format!(
            "n1 -> n2 where name = \"a\" && arg2 = \"Ana\"\n\
             n{source} -> n{target} where name = \"{method}\" && arg2 = \"{}\" require false",
            class_name(source)
        );
        let iteration = [(1, "a", 2), (source, method, target)].map(|(source, method, target)| {
            call(&class(source), method, &class(target)).with("arg2", &*class_name(source))
        });
        let history = (0..n).flat_map(|_| iteration.clone()).collect();
        Experiment { name: format!("6 {name}"), policy: policy(&text), history, matches }
    });
    experiments.into()
}

/// Figure 7-18: every iteration calls down the same chain of classes.
pub fn round_7a(edges: i64, n: u64) -> Experiment {
    chain("7a", edges, n, n.pow(edges as u32), |_| 0)
}

/// Figures 7-21 and 7-22: each call goes to one of 2 or 4 objects. `n` is 10, 20, 30, 40 or 50.
pub fn round_7b_or_7c(buckets: i64, edges: i64, n: u64) -> Experiment {
    let (round, counts) = if buckets == 2 { ("7b", TWO_BUCKETS) } else { ("7c", FOUR_BUCKETS) };
    // This is `(int) Math.floor(new java.util.Random(0).nextFloat() * buckets)`.
    let mut seed: i64 = 0x5_DEEC_E66D;
    chain(round, edges, n, counts[edges as usize - 2][n as usize / 10 - 1], |_| {
        seed = seed.wrapping_mul(0x5_DEEC_E66D).wrapping_add(0xB) & ((1 << 48) - 1);
        ((seed >> 24) * buckets) >> 24
    })
}

/// Figure 7-23: each call goes to a new object.
pub fn round_7d(edges: i64, n: u64) -> Experiment {
    chain("7d", edges, n, n, |iteration| iteration)
}

fn chain(round: &str, edges: i64, n: u64, matches: u64, mut instance: impl FnMut(i64) -> i64) -> Experiment {
    let lines = (2..=edges + 1).map(|to| {
        format!("n{} -> n{to} where name = \"r\"\nn{to} where class = \"{}\" require false\n", to - 1, class_name(to))
    });
    let mut history = Vec::new();
    for iteration in 0..n as i64 {
        let mut caller = class(1);
        for depth in 2..=edges + 1 {
            let callee = class(depth).with("id", 10 * instance(iteration) + depth);
            history.push(call(&caller, "r", &callee));
            caller = callee;
        }
    }
    let name = format!("{round} {}", vec!["r"; edges as usize].join("-"));
    Experiment { name, policy: policy(&lines.collect::<String>()), history, matches }
}

fn class(number: i64) -> Thing {
    object(number).with("class", &*class_name(number))
}

fn class_name(number: i64) -> String {
    if number == 1 { "Ana".into() } else { format!("Ana{number}") }
}
