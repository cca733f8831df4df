//! What the program declares at the places that an edge or an isolated node is about. Advice rests on it.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};
use lasco_policy::{Attribute, Kind, Place};

use super::calls::Facts;
use super::object::Object;
use super::report::Pruned;
use super::{FilePlanner, Piece};
use crate::java::{ClassId, MethodId, Primitive, Program, Type};

#[derive(Default)]
pub struct Usage {
    /// The sources and the targets, and whether each is at a place that may fit.
    pub ends: [HashMap<Object, bool>; 2],
    pub callees: HashSet<MethodId>,
    /// Of the callees that only a schema tells of.
    pub parameters: HashSet<String>,
    /// The types of the arguments and results that the edge reads.
    pub values: HashMap<Attribute, HashSet<Declared>>,
}

/// The static type of an argument, a result or a field.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Declared {
    /// There is no such value.
    Absent,
    Primitive(Primitive),
    Array,
    Class(ClassId),
    Unknown,
}

impl Usage {
    pub fn add_ends(&mut self, ends: [Object; 2], fits: bool) {
        for (known, end) in self.ends.iter_mut().zip(ends) {
            *known.entry(end).or_default() |= fits;
        }
    }

    /// The names of the callees' parameters. Finding them may take parsing other files.
    pub fn parameter_names(&self, program: &Program) -> BTreeSet<String> {
        let lists = self.callees.iter().flat_map(|&it| program.parameter_names_of(it).lists);
        lists.flatten().chain(self.parameters.iter().cloned()).collect()
    }

    pub fn merge(&mut self, other: &Self) {
        for (known, more) in self.ends.iter_mut().zip(&other.ends) {
            more.iter().for_each(|(&end, fits)| *known.entry(end).or_default() |= fits);
        }
        self.callees.extend(&other.callees);
        self.parameters.extend(other.parameters.iter().cloned());
        for (attribute, types) in &other.values {
            self.values.entry(attribute.clone()).or_default().extend(types);
        }
    }
}

impl Declared {
    pub fn of(erased: &Type) -> Self {
        match erased {
            Type::Primitive(primitive) => Self::Primitive(*primitive),
            Type::Array(_) => Self::Array,
            Type::Class(class, _) => Self::Class(*class),
            _ => Self::Unknown,
        }
    }

    /// The kind of its values in a policy, unless that depends on the class of the value.
    pub fn kind(self, program: &Program) -> Option<Kind> {
        let class = match self {
            Self::Primitive(Primitive::Boolean) => return Some(Kind::Bool),
            Self::Primitive(Primitive::Char) => return Some(Kind::Text),
            Self::Primitive(_) => return Some(Kind::Number),
            Self::Array => return Some(Kind::Set),
            Self::Absent | Self::Unknown => return None,
            Self::Class(class) => program.class(class),
        };
        let extends = |name| program.class_named(name).is_some_and(|it| class.supertypes.contains(&it));
        match class.binary_name.as_deref().unwrap_or_default() {
            "java.lang.Boolean" => Some(Kind::Bool),
            "java.lang.Object" | "java.lang.Number" => None,
            name if extends("java.lang.Number") => name.starts_with("java.").then_some(Kind::Number),
            _ if extends("java.util.Collection") => Some(Kind::Set),
            _ => (!class.is_interface && class.supertypes_complete).then_some(Kind::Text),
        }
    }

    pub fn name(self, program: &Program) -> String {
        match self {
            Self::Primitive(primitive) => primitive.keyword().to_owned(),
            Self::Array => "an array".to_owned(),
            Self::Class(class) => class_name(program, class),
            Self::Absent | Self::Unknown => "an unknown type".to_owned(),
        }
    }
}

/// The binary name, or else the best that a local or anonymous class has.
pub fn class_name(program: &Program, class: ClassId) -> String {
    let facts = program.class(class);
    let simple = Some(facts.simple_name).filter(|it| !it.is_empty());
    facts.binary_name.or(simple).unwrap_or_else(|| "<anonymous>".to_owned())
}

impl<'a> FilePlanner<'a> {
    /// A call counts if it has the edge's name and ends, even if a mistake about its arguments rules it out.
    pub(super) fn record_usage(&mut self, facts: &Facts<'a>, edge: Piece, pruned: Option<&Pruned>) {
        if !matches!(pruned, None | Some(Pruned::Arguments | Pruned::Missing(_))) {
            return;
        }
        let usage = self.report.usage.entry((edge.policy, Place::Edge(edge.index))).or_default();
        usage.add_ends([facts.source.object, facts.target.object], pruned.is_none());
        usage.callees.extend(self.analysis.call(facts.node).callees.iter().map(|it| it.id));
        for attribute in self.planner.policies[edge.policy].edges[edge.index].attributes().map(Attribute::root) {
            if matches!(attribute, Attribute::Arg(_) | Attribute::Param(_) | Attribute::Result) {
                let types = usage.values.raw_entry_mut().from_key(attribute);
                types.or_insert_with(|| (attribute.clone(), HashSet::new())).1.insert(facts.event.declared(attribute));
            }
        }
    }
}
