//! Adds up the matches of a monitor that counts. One that it finds stands for all the ways to fill its counted edges.

use std::collections::BTreeMap;

use super::Count;

/// How an edge with a count can be filled, besides the one event that was found for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Choice {
    pub wanted: usize,
    /// The new record is on this edge, as any of its copies.
    pub is_new: bool,
    pub spare: usize,
}

#[derive(Default)]
pub(crate) struct Ways(BTreeMap<Vec<Choice>, u64>);

/// The ways to take `wanted` of `spare` events in turn.
struct Arrangements {
    choice: Choice,
    count: Count,
}

impl Ways {
    pub fn add(&mut self, choices: Vec<Choice>) {
        *self.0.entry(choices).or_default() += 1;
    }

    pub fn total(&self) -> Count {
        let mut latest: BTreeMap<usize, Arrangements> = BTreeMap::new();
        let mut ways = |(edge, &choice): (usize, &Choice)| {
            let arrangements = Arrangements::new(choice, latest.remove(&edge));
            &latest.entry(edge).or_insert(arrangements).count * if choice.is_new { choice.wanted + 1 } else { 1 }
        };
        self.0
            .iter()
            .map(|(choices, &found)| choices.iter().enumerate().map(&mut ways).product::<Count>() * found)
            .sum()
    }
}

impl Arrangements {
    /// For a large count it is far quicker to step up from the answer for slightly fewer events.
    fn new(choice: Choice, earlier: Option<Self>) -> Self {
        let Choice { wanted, spare, .. } = choice;
        let count = match earlier.filter(|it| (it.choice.spare..it.choice.spare + wanted).contains(&spare)) {
            Some(earlier) => {
                (earlier.choice.spare + 1..=spare).fold(earlier.count, |count, n| count * n / (n - wanted))
            }
            None => (spare + 1 - wanted..=spare).map(Count::from).product(),
        };
        Self { choice, count }
    }
}
