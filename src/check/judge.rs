//! The verdict on one policy, from the sites that may fit it.

use std::collections::BTreeSet;

use lasco_policy::{Edge, Place, Policy};
use rayon::prelude::*;

use super::combinations::{Choice, Choices, combine};
use super::report::{Part, PolicyReport, Site, Standing, Verdict};
use super::trial::{Trial, ends_agree, has_variables, scopes};
use crate::diagnostic::Diagnostic;
use crate::java::Program;
use crate::java::source::SourceFile;
use crate::plan::Sighting;
use crate::policies::{LoadedPolicy, monitor_of};

pub struct Judge<'a> {
    pub program: &'a Program,
    pub loaded: &'a LoadedPolicy,
    pub shows_source: bool,
    /// The most combinations to list.
    pub limit: usize,
}

impl Judge<'_> {
    pub fn judge(&self, sightings: &[(&SourceFile, &Sighting)]) -> PolicyReport {
        let policy = &self.loaded.policy;
        let places = parts_of(policy);
        let (mut parts, mut needed) = (Vec::new(), Vec::new());
        // Which part may come last matters only once the calls of another are trusted.
        let monitor = sightings.iter().any(|it| it.1.is_trusted).then(|| monitor_of(policy).ok()).flatten();
        let may_complete = |place| {
            monitor.as_ref().is_none_or(|monitor| alike(policy, place).any(|place| monitor.may_complete(place)))
        };
        for &place in &places {
            let mut part = self.empty_part(place);
            let mut choices = Choices { part: place, sites: Vec::new() };
            let own = sightings.par_iter().filter(|it| it.1.place == place);
            let fitting = own.filter_map(|&(source, sighting)| {
                let trial = Trial::new(self.program, policy, scopes(policy, place, &sighting.known));
                let fits = ends_agree(policy, place, &sighting.known) != Some(false) && trial.may_match(|_| true);
                let site = fits.then(|| self.site(source, sighting, &trial))??;
                Some((sighting, site, trial.may_fail(|it| !has_variables(it))))
            });
            for (sighting, site, may_fail_alone) in fitting.collect::<Vec<_>>() {
                choices.sites.push(Choice {
                    position: (parts.len(), part.sites.len()),
                    known: &sighting.known,
                    may_fail: site.failure.is_some(),
                    may_fail_alone,
                    may_complete: !sighting.is_trusted && may_complete(place),
                    standing: site.standing,
                });
                part.sites.push(site);
            }
            if has_copies(policy, place) {
                blame_copies(&mut choices.sites);
            }
            parts.push(part);
            // A `no` edge can only take matches away, and which ones depends on the order of a run.
            needed.extend((!is_absent(policy, place)).then_some(choices));
        }
        let combinations = (needed.len() > 1).then(|| combine(self.program, policy, &mut needed, self.limit));
        let mut has_trusted_failure = false;
        for choice in needed.iter().flat_map(|it| &it.sites) {
            let part = &mut parts[choice.position.0];
            let site = &mut part.sites[choice.position.1];
            if site.standing == Standing::Trusted {
                has_trusted_failure |= part.is_reported && choice.standing >= Standing::Possible;
            } else {
                site.standing = choice.standing;
            }
            site.failure.take_if(|_| site.standing < Standing::Possible);
        }
        // Where a trusted call fails a requirement, the call that is refused is a later one.
        parts.iter_mut().for_each(|part| part.is_reported |= has_trusted_failure && may_complete(part.subject));
        let verdict = match parts.iter().flat_map(|it| &it.sites).map(|it| it.standing).max() {
            Some(Standing::Certain) => Verdict::Certain,
            Some(Standing::Possible) => Verdict::Possible,
            _ => Verdict::Holds,
        };
        let classes = classes_of_nodes(policy, &places, &parts);
        PolicyReport {
            name: policy.name.clone(),
            message: policy.message.clone(),
            verdict,
            parts,
            classes,
            combinations,
        }
    }

    fn empty_part(&self, place: Place) -> Part {
        let policy = &self.loaded.policy;
        let (label, span) = match place {
            Place::Edge(edge) => {
                let count = Some(policy.edges[edge].count).filter(|&it| it > 1).map(|it| format!(" {{{it}}}"));
                (policy.edge_label(edge) + &count.unwrap_or_default(), &policy.edges[edge].span)
            }
            Place::Node(node) => (policy.nodes[node].label().to_owned(), &policy.nodes[node].span),
        };
        let mut places = nodes_of(policy, place).into_iter().map(|it| Place::Node(it.0)).chain([place]);
        Part {
            subject: place,
            label,
            line: 1 + self.loaded.text.bytes().take(span.start).filter(|&it| it == b'\n').count(),
            is_reported: places.any(|it| !policy.requirement(it).is_true()),
            sites: Vec::new(),
        }
    }

    /// With the standing that it has when its part is taken alone.
    fn site(&self, source: &SourceFile, sighting: &Sighting, trial: &Trial) -> Option<Site> {
        let policy = &self.loaded.policy;
        let failure = trial.failure();
        let is_sure = || ends_agree(policy, sighting.place, &sighting.known) == Some(true) && trial.surely_violates();
        let standing = match failure {
            _ if sighting.is_trusted && !is_absent(policy, sighting.place) => Standing::Trusted,
            None => Standing::Safe,
            Some(_) if needs_one_call(policy) && is_sure() => Standing::Certain,
            Some(_) => Standing::Possible,
        };
        let located = source.locate(Diagnostic::warning(""), sighting.span.clone());
        let place = *if self.shows_source { located } else { located.without_excerpt() }.place?;
        let ends = [0, 1].map(|end| sighting.known.class_name(end, self.program));
        Some(Site { place, what: sighting.what.clone(), ends, known: sighting.known.clone(), standing, failure })
    }
}

/// Whether one call can be a violation whatever came before. A return cannot be sure, since the call may throw.
fn needs_one_call(policy: &Policy) -> bool {
    matches!(&policy.edges[..], [edge] if edge.count == 1 && !edge.is_absent && !edge.sees_returns())
        && !(0..policy.nodes.len()).any(|node| policy.is_isolated(node))
}

fn is_absent(policy: &Policy, place: Place) -> bool {
    matches!(place, Place::Edge(edge) if policy.edges[edge].is_absent)
}

/// The edges and the isolated nodes. A line that repeats another is left out, as the copies of a count are: whichever
/// of their events fails the requirement can stand for them all.
fn parts_of(policy: &Policy) -> Vec<Place> {
    let is_part = |place: &Place| match *place {
        Place::Edge(_) => alike(policy, *place).next() == Some(*place),
        Place::Node(node) => policy.is_isolated(node),
    };
    policy.places().filter(is_part).collect()
}

/// A place, and the lines that repeat it, in order.
fn alike(policy: &Policy, place: Place) -> impl Iterator<Item = Place> {
    let line = |edge: usize| {
        let Edge { source, target, is_absent, domain, requirement, .. } = &policy.edges[edge];
        ([source, target].map(|&node| &policy.nodes[node].name), is_absent, domain, requirement)
    };
    policy.places().filter(move |&other| match (place, other) {
        (Place::Edge(edge), Place::Edge(other)) => line(edge) == line(other),
        _ => place == other,
    })
}

/// Whether a match has several events for this one part.
fn has_copies(policy: &Policy, part: Place) -> bool {
    matches!(part, Place::Edge(edge) if policy.edges[edge].count > 1) || alike(policy, part).count() > 1
}

/// A trusted copy that fails its requirement makes a violation of the match that another copy completes.
fn blame_copies(sites: &mut [Choice]) {
    if sites.iter().any(|it| it.standing == Standing::Trusted && it.may_fail) {
        for site in sites.iter_mut().filter(|it| it.may_complete) {
            (site.may_fail, site.may_fail_alone, site.standing) = (true, true, Standing::Possible);
        }
    }
}

/// The nodes whose predicates apply at a part's sites, and which end each is.
fn nodes_of(policy: &Policy, part: Place) -> Vec<(usize, usize)> {
    match part {
        Place::Node(node) => vec![(node, 0)],
        Place::Edge(_) if is_absent(policy, part) => Vec::new(),
        Place::Edge(edge) => vec![(policy.edges[edge].source, 0), (policy.edges[edge].target, 1)],
    }
}

fn classes_of_nodes(policy: &Policy, places: &[Place], parts: &[Part]) -> Vec<(String, Vec<String>)> {
    let mut classes = vec![BTreeSet::new(); policy.nodes.len()];
    for (&place, part) in places.iter().zip(parts) {
        for (node, end) in nodes_of(policy, place) {
            let matching = part.sites.iter().filter(|it| it.standing >= Standing::Safe);
            classes[node].extend(matching.filter_map(|it| it.ends[end].as_ref()));
        }
    }
    let named = policy.nodes.iter().zip(classes).filter_map(|(node, classes)| Some((node.name.clone()?, classes)));
    named.map(|(name, classes)| (name, classes.into_iter().cloned().collect())).collect()
}
