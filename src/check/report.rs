//! What the static check found, as data.

use lasco_policy::Number;

use crate::diagnostic::{Diagnostic, Place};
use crate::plan::Known;

pub struct Report {
    pub policies: Vec<PolicyReport>,
    /// Likely mistakes in the policies. `wrap` gives the same.
    pub warnings: Vec<Diagnostic>,
}

pub struct PolicyReport {
    pub name: String,
    pub message: Option<String>,
    pub verdict: Verdict,
    /// Each edge, then each isolated node. Lines that are alike count as one.
    pub parts: Vec<Part>,
    /// For each named node, the classes or static types of the objects that it can match.
    pub classes: Vec<(String, Vec<String>)>,
    /// Only if a match needs several parts.
    pub combinations: Option<Combinations>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// No run of the checked code can violate it.
    Holds,
    Possible,
    /// Some call violates it whenever it is made.
    Certain,
}

/// An edge or an isolated node.
pub struct Part {
    pub subject: lasco_policy::Place,
    /// Such as `a -> b`.
    pub label: String,
    /// Its line in the policy's file.
    pub line: usize,
    /// Whether a violation is reported at its sites: a requirement is on it or on one of its ends, or it may complete
    /// a match in which a trusted call fails one.
    pub is_reported: bool,
    pub sites: Vec<Site>,
}

/// A call, or a place where an object shows its state.
pub struct Site {
    pub place: Place,
    /// The method that is called, or what shows the state.
    pub what: String,
    /// The classes or static types of the source and the target, where they are known.
    pub ends: [Option<String>; 2],
    pub known: Known,
    pub standing: Standing,
    /// A requirement of its own part that may fail here.
    pub failure: Option<Failure>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// Under `--trust` it is never refused, though it may be an earlier part of a violation.
    Trusted,
    /// It fits its part, and no sites of the other parts go with it.
    Unpaired,
    /// It can match, but not in a violation.
    Safe,
    Possible,
    Certain,
}

/// Secrets are masked.
pub struct Failure {
    pub requirement: String,
    /// The requirement with its values filled in, if they are all known.
    pub values: Option<String>,
}

/// A combination gives one site to each part but the `no` edges.
pub struct Combinations {
    pub matching: Number,
    pub violating: Number,
    /// False if there were too many kinds of site to try them all. The counts are then upper bounds.
    pub is_exact: bool,
    /// Some of the violating ones, as positions of a part and of one of its sites.
    pub listed: Vec<Vec<(usize, usize)>>,
    /// Likewise, some of those that match and cannot violate.
    pub listed_safe: Vec<Vec<(usize, usize)>>,
}

impl Report {
    pub fn count(&self, verdict: Verdict) -> usize {
        self.policies.iter().filter(|it| it.verdict == verdict).count()
    }
}

impl PolicyReport {
    /// The sites at which a violation is to be reported, each once and with the position of its part.
    pub fn findings(&self) -> Vec<(usize, &Site)> {
        let mut seen = hashbrown::HashSet::new();
        let parts = self.parts.iter().enumerate().filter(|(_, part)| part.is_reported);
        let sites = parts.flat_map(|(at, part)| part.sites.iter().map(move |site| (at, site)));
        let is_new = |(_, site): &(usize, &Site)| seen.insert((site.place.to_string(), site.what.clone()));
        sites.filter(|(_, site)| site.standing >= Standing::Possible).filter(is_new).collect()
    }
}

impl Verdict {
    pub fn word(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Possible => "possible",
            Self::Certain => "certain",
        }
    }
}

impl Standing {
    pub fn word(self) -> &'static str {
        match self {
            Self::Trusted => "trusted",
            Self::Unpaired => "unpaired",
            Self::Safe => "safe",
            Self::Possible => "possible",
            Self::Certain => "certain",
        }
    }
}

impl Site {
    /// One sentence on a certain or a possible violation of `policy` here.
    pub fn headline(&self, policy: &PolicyReport) -> String {
        let verb = if self.standing == Standing::Certain { "violates" } else { "may violate" };
        let message = policy.message.as_ref().map(|it| format!(": {it}")).unwrap_or_default();
        format!("{} {verb} {}{message}", self.what, policy.name)
    }
}

impl Failure {
    /// None for a plain ban, which needs no more words.
    pub fn explanation(&self) -> Option<String> {
        let values = self.values.iter().filter(|it| **it != self.requirement).map(|it| format!(", which here is {it}"));
        (self.requirement != "false").then(|| format!("requires {}{}", self.requirement, String::from_iter(values)))
    }
}
