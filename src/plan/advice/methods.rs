//! Edges that fit no call, and names of methods that the program does not have.

use std::collections::BTreeSet;

use hashbrown::HashSet;
use lasco_policy::Place;
use rayon::prelude::*;

use super::{Advisor, is_slip, nearest};
use crate::diagnostic::Diagnostic;
use crate::plan::report::describe_edge;
use crate::plan::{Piece, names};

impl<'a> Advisor<'a> {
    /// `names` are the only ones that the edge allows.
    pub(super) fn unknown_methods(&self, edge: Piece, names: Option<&BTreeSet<String>>) -> Vec<Diagnostic> {
        let loaded = &self.policies[edge.policy];
        let own = names.into_iter().flatten().filter(|name| !loaded.is_stock(name));
        if loaded.is_built_in() && own.clone().next().is_none() {
            return Vec::new();
        }
        if !self.reports.iter().any(|(_, report)| report.edges.contains(&edge)) {
            return vec![self.unfitted_edge(edge, names)];
        }
        own.filter(|name| !self.is_called(name)).filter_map(|name| self.stray_name(edge, name)).collect()
    }

    fn is_called(&self, name: &str) -> bool {
        self.reports.iter().any(|(_, report)| report.called_names.contains(name))
    }

    fn unfitted_edge(&self, edge: Piece, names: Option<&BTreeSet<String>>) -> Diagnostic {
        let warning = Diagnostic::warning(format!("{} fits no call", describe_edge(&self.planner.policies, edge)));
        let uncalled = names.into_iter().flatten().filter(|name| !self.is_called(name));
        let methods = self.methods_of_target(edge);
        let remedies = uncalled.map(|name| match self.nearest_method(name, &methods) {
            _ if methods.contains(&name.as_str()) => format!("no call is named \"{name}\", though the method exists"),
            Some(nearest) => format!("no call is named \"{name}\"; the nearest name is \"{nearest}\""),
            None => format!("no call is named \"{name}\""),
        });
        let mut remedies: Vec<String> = remedies.take(5).collect();
        if names.is_some_and(BTreeSet::is_empty) {
            remedies.push("no name passes all of its tests of `name`".to_owned());
        } else if names.is_none_or(|names| names.iter().any(|name| self.is_called(name))) {
            remedies.push("`wrap --explain` says why each call was pruned".to_owned());
        }
        self.at_edge(edge, warning.remedy(remedies.join("\n")))
    }

    /// One name of several. A ban may well list methods of a library that the program never calls.
    fn stray_name(&self, edge: Piece, name: &str) -> Option<Diagnostic> {
        let methods = self.methods_of_target(edge);
        let is_class =
            || self.program.classes_mentioning(name).into_iter().any(|it| self.program.class(it).simple_name == name);
        if methods.contains(&name) || self.words().contains(name) || is_class() {
            return None;
        }
        let nearest = self.nearest_method(name, &methods);

        let targets = self.named_classes(edge.policy, self.policy(edge.policy).edges[edge.index].target);
        let is_own = !targets.is_empty() && targets.iter().all(|&it| self.program.class(it).in_sources);
        let remedy = match nearest {
            Some(nearest) => format!("the nearest name is \"{nearest}\""),
            None => "the sources neither declare nor call it".to_owned(),
        };
        let warning = Diagnostic::warning(format!("no method is named \"{name}\"")).remedy(remedy);
        (nearest.is_some_and(|it| is_slip(name, it)) || is_own).then(|| self.at_edge(edge, warning))
    }

    /// The names of the methods and constructors of the classes that the edge's target names or meets.
    fn methods_of_target(&self, edge: Piece) -> Vec<&'a str> {
        let named = self.named_classes(edge.policy, self.policy(edge.policy).edges[edge.index].target);
        let usage = self.usage.get(&(edge.policy, Place::Edge(edge.index)));
        let met = usage.into_iter().flat_map(|it| it.ends[1].keys()).filter_map(|object| object.class());
        named.into_iter().chain(met).flat_map(|class| self.program.method_names(class)).collect()
    }

    fn nearest_method(&self, name: &str, methods: &[&'a str]) -> Option<&'a str> {
        let bare = name.trim_end_matches("()").rsplit('.').next().unwrap_or(name);
        nearest(bare, self.words().iter().chain(methods).copied().filter(|word| *word != name), |word| word)
    }

    fn words(&self) -> &HashSet<&'a str> {
        self.words.get_or_init(|| {
            let files = self.program.sources().par_iter();
            let words = files.map(|it| names::called_words(&it.text).collect::<HashSet<_>>());
            let mut words = words.reduce(HashSet::new, |some, others| some.into_iter().chain(others).collect());
            words.extend(self.reports.iter().flat_map(|(_, report)| &report.called_names).map(String::as_str));
            words
        })
    }
}
