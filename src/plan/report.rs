//! What planning found, for the summary, for `--explain` and for warnings.

use std::ops::Range;

use hashbrown::{HashMap, HashSet};
use lasco_policy::{Attribute, Place, Policy};

use super::sighting::Sighting;
use super::site::Piece;
use super::usage::Usage;
use crate::diagnostic::{Diagnostic, printable};
use crate::java::source::SourceFile;

#[derive(Default)]
pub struct FileReport {
    pub calls: usize,
    pub checked: usize,
    /// Assignments, constructions and initialisations that are checked.
    pub state_checks: usize,
    /// The edges that some call may fit.
    pub edges: HashSet<Piece>,
    /// The isolated nodes that some object may match.
    pub nodes: HashSet<Piece>,
    /// The names of the calls that some edge allows.
    pub called_names: HashSet<String>,
    /// The classes that a schema or a schema graph mentions, with their fields. The resolver may not have them.
    pub described_classes: HashMap<String, Vec<String>>,
    pub notes: Vec<Note>,
    /// What the program declares at the places of each edge and isolated node, by policy.
    pub usage: HashMap<(usize, Place), Usage>,
    /// Empty unless the planner is for `check`.
    pub sightings: Vec<Sighting>,
    /// Names that an edge allows, of calls that javac adds and that therefore make no event.
    pub unseen: Vec<(&'static str, String)>,
    pub explanation: String,
    pub diagnostics: Vec<Diagnostic>,
}

/// Why an edge cannot fit a call that has the right name.
#[derive(Clone, PartialEq)]
pub enum Pruned {
    Arguments,
    Source,
    Target,
    SameObject,
    OtherObject,
    Trusted,
    Missing(Attribute),
}

/// Something about a site that the user may have to act on. Sites with the same note are reported together.
pub struct Note {
    pub edge: Piece,
    pub kind: NoteKind,
    pub callee: String,
    pub span: Range<usize>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum NoteKind {
    /// The site is dropped only because it lacks this attribute.
    Missing(Attribute),
    /// The names of the callee's parameters are not to be had.
    Nameless(Attribute),
    /// The site is dropped only because its source is its target.
    SelfCall,
}

impl Pruned {
    pub fn describe(&self) -> String {
        match self {
            Self::Arguments => "the arguments cannot fit".into(),
            Self::Source => "the source cannot fit".into(),
            Self::Target => "the target cannot fit".into(),
            Self::SameObject => "the object calls itself".into(),
            Self::OtherObject => "the source is not the target".into(),
            Self::Trusted => "the code is trusted".into(),
            Self::Missing(attribute) => format!("there is no `{attribute}` here"),
        }
    }
}

impl FileReport {
    pub(super) fn explain(&mut self, source: &SourceFile, offset: usize, text: &str) {
        let column = source.text[source.line_start(offset)..offset].chars().count() + 1;
        let line = format!("{}:{}:{column}: {text}", source.path.display(), source.line(offset));
        self.explanation += &printable(&line);
        self.explanation.push('\n');
    }
}

/// Such as "`* -> d` of atm-limit".
pub fn describe_edge(policies: &[&Policy], edge: Piece) -> String {
    let policy = policies[edge.policy];
    format!("`{}` of {}", policy.edge_label(edge.index), policy.name)
}

pub fn describe_node(policies: &[&Policy], node: Piece) -> String {
    format!("`{}` of {}", policies[node.policy].nodes[node.index].label(), policies[node.policy].name)
}
