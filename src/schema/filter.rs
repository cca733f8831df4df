//! Narrows a graph to some packages and classes.

use std::collections::BTreeSet;

use super::model::*;
use crate::diagnostic::Diagnostic;

#[derive(clap::Args, Default)]
pub struct Filter {
    /// Keep the classes of this package and those below it, with the calls from and to them; may be repeated
    #[arg(long = "package", value_name = "NAME")]
    pub packages: Vec<String>,
    /// Keep this class and those inside it, with the calls from and to them; may be repeated
    #[arg(long = "class", value_name = "NAME")]
    pub classes: Vec<String>,
    /// Leave out this package or class, and the calls from and to it; may be repeated
    #[arg(long = "exclude", value_name = "NAME")]
    pub excluded: Vec<String>,
}

impl Filter {
    /// A class that is kept only for calling a chosen one keeps only the methods that do. Fails if a name that is to
    /// be kept fits nothing.
    pub fn apply(&self, mut graph: Graph) -> Result<Graph, Vec<Diagnostic>> {
        let keeps_all = self.packages.is_empty() && self.classes.is_empty();
        if keeps_all && self.excluded.is_empty() {
            return Ok(graph);
        }
        let names = graph.class_names();
        let errors = self.unknown_names(&names);
        if !errors.is_empty() {
            return Err(errors);
        }
        let select = |test: &dyn Fn(&str) -> bool| -> BTreeSet<String> {
            names.iter().filter(|it| test(it)).map(|it| it.to_string()).collect()
        };
        let excluded =
            select(&|class| self.excluded.iter().any(|it| is_in_package(class, it) || is_in_class(class, it)));
        let chosen = select(&|class| {
            keeps_all
                || self.packages.iter().any(|it| is_in_package(class, it))
                || self.classes.iter().any(|it| is_in_class(class, it))
        });
        let has_end_in = |call: &Call, set: &BTreeSet<String>| set.contains(&call.source) || set.contains(&call.target);
        graph.calls.retain(|it| has_end_in(it, &chosen) && !has_end_in(it, &excluded));
        let callers: BTreeSet<(&str, Option<Caller>)> =
            graph.calls.iter().map(|it| (&*it.source, it.caller.clone())).collect();
        let sources: BTreeSet<&str> = callers.iter().map(|it| it.0).collect();
        graph.classes.retain(|name, class| {
            if !chosen.contains(name) {
                class.fields.clear();
                class.methods.retain(|it| callers.contains(&(name, Some(Caller::Method(it.signature())))));
            }
            !excluded.contains(name) && (chosen.contains(name) || sources.contains(name.as_str()))
        });
        Ok(graph)
    }

    fn unknown_names(&self, classes: &BTreeSet<&str>) -> Vec<Diagnostic> {
        let unknown = |what: &str, name: &str, known: &mut dyn Iterator<Item = &str>| {
            let error = Diagnostic::error(format!("the inputs have no {what} `{name}`"));
            match known.filter(|it| !it.is_empty()).min_by_key(|it| strsim::damerau_levenshtein(it, name)) {
                Some(nearest) => error.remedy(format!("the nearest is `{nearest}`")),
                None => error,
            }
        };
        let packages = self.packages.iter().filter(|name| !classes.iter().any(|it| is_in_package(it, name)));
        let packages = packages.map(|name| unknown("package", name, &mut classes.iter().map(|it| package_of(it))));
        let named = self.classes.iter().filter(|name| !classes.iter().any(|it| is_in_class(it, name)));
        let named =
            named.map(|name| unknown("class", name, &mut classes.iter().flat_map(|it| [it, without_package(it)])));
        packages.chain(named).collect()
    }
}

fn is_in_package(class: &str, package: &str) -> bool {
    starts_with_part(package_of(class), package.trim_end_matches(".*"))
}

/// `name` may leave out the package, and may have a dot for a `$`.
fn is_in_class(class: &str, name: &str) -> bool {
    let name = name.replace('$', ".");
    [class, without_package(class)].iter().any(|it| starts_with_part(&it.replace('$', "."), &name))
        && !starts_with_part(package_of(class), &name)
}

fn starts_with_part(dotted: &str, start: &str) -> bool {
    dotted.strip_prefix(start).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}
