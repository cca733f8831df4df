//! The picture of a violation: the objects and events of its match, with the completing one in red.

use lasco_policy::{Edge, Expr, MASK, Policy};

use super::picture::{Arrow, Line, Picture, Shape, Style, Vertex};
use super::policy::{ABSENCE, predicate};
use super::report::{Event, Report};
use crate::diagnostic::Diagnostic;

struct Builder<'a> {
    report: &'a Report,
    policy: Option<&'a Policy>,
    picture: Picture,
    /// The node's label and the object of each vertex.
    keys: Vec<(&'a str, Option<&'a str>)>,
}

/// With the policy, the picture also has its predicates. Fails if the report cannot come from that policy.
pub fn violation_picture(report: &Report, policy: Option<&Policy>) -> Result<Picture, Diagnostic> {
    let misfit = || {
        Diagnostic::error(format!("the events of this violation do not fit the edges of `{}`", report.policy))
            .remedy("give the policy as it was when the violation was reported, or leave out --policy")
    };
    let edges = policy.map(|it| edges_of_events(it, &report.events).ok_or_else(misfit)).transpose()?;
    let mut builder = Builder { report, policy, picture: Picture::default(), keys: Vec::new() };
    let completes = |it: &Event| it.at == report.at && it.time.as_ref().is_none_or(|time| *time == report.time);
    let last = report.events.iter().rposition(completes);
    for (index, event) in report.events.iter().enumerate() {
        builder.add_event(event, edges.as_ref().map(|all| all[index]), last == Some(index));
    }
    for (node, at) in &report.states {
        let vertex = builder.vertex(node, None);
        builder.picture.vertices[vertex].lines.push(Line::new(Style::Note, at));
        builder.picture.vertices[vertex].is_marked = last.is_none() && *at == report.at;
    }
    let remarks: Vec<&String> = report.remarks.iter().filter(|it| builder.add_absence(it).is_none()).collect();

    let title = Line::new(Style::Name, &format!("{} is violated at {}", report.policy, report.at));
    let heading = [title].into_iter().chain(report.message.iter().map(|it| Line::new(Style::Note, it))).collect();
    let failures = report.failures.iter().map(|(requirement, values)| match requirement == values {
        // As written, it may hold the constant that a secret is compared with.
        _ if values.contains(MASK) => format!("the requirement here is {values}"),
        true => format!("requires {requirement}"),
        false => format!("requires {requirement}, which here is {values}"),
    });
    let footing = (failures.map(|it| Line::new(Style::Failure, &it)))
        .chain(report.bindings.iter().map(|(name, value)| Line::new(Style::Value, &format!("${name} = {value}"))))
        .chain(remarks.iter().map(|it| Line::new(Style::Note, it)));
    Ok(Picture { heading, footing: footing.collect(), ..builder.picture })
}

/// A report lists events in the order of the edges, and of a large count only the same few for each.
fn edges_of_events<'p>(policy: &'p Policy, events: &[Event]) -> Option<Vec<&'p Edge>> {
    (1..=events.len().max(1)).find_map(|most| {
        let present = policy.edges.iter().enumerate().filter(|(_, it)| !it.is_absent);
        let listed: Vec<usize> = present.flat_map(|(index, it)| vec![index; it.count.min(most)]).collect();
        let fits = listed.iter().map(|&it| policy.edge_label(it)).eq(events.iter().map(|it| it.edge.clone()));
        fits.then(|| listed.iter().map(|&it| &policy.edges[it]).collect())
    })
}

impl<'a> Builder<'a> {
    fn add_event(&mut self, event: &'a Event, edge: Option<&Edge>, is_marked: bool) {
        let (source, target) = event.edge.split_once(" -> ").unwrap_or_default();
        let (source, target) =
            (self.vertex(source, event.source.as_deref()), self.vertex(target, event.target.as_deref()));
        let when = event.time.as_ref().map_or(event.at.clone(), |time| format!("{}, time {time}", event.at));
        let (domain, requirement) = edge.map_or((None, None), |it| self.predicates(&it.domain, &it.requirement));
        let (above, below) =
            ([Line::new(Style::Value, &when)].into_iter().chain(domain).collect(), Vec::from_iter(requirement));
        self.picture.arrows.push(Arrow { above, below, is_marked, ..Arrow::new(source, target) });
    }

    /// None unless the remark is `no a -> b`, with or without a domain.
    fn add_absence(&mut self, remark: &'a str) -> Option<()> {
        let (edge, domain) = remark.split_once(" where ").map_or((remark, None), |(edge, domain)| (edge, Some(domain)));
        let (source, target) = edge.strip_prefix("no ")?.split_once(" -> ")?;
        let above = [Line::new(Style::Name, ABSENCE)].into_iter().chain(domain.map(|it| Line::new(Style::Domain, it)));
        let arrow = Arrow::new(self.vertex(source, None), self.vertex(target, None));
        self.picture.arrows.push(Arrow { above: above.collect(), is_dashed: true, ..arrow });
        Some(())
    }

    /// A named node has one vertex. So has each object that a `*` matched.
    fn vertex(&mut self, label: &'a str, object: Option<&'a str>) -> usize {
        let is_named = label != "*";
        let object = if is_named { self.report.objects.get(label).map(String::as_str) } else { object };
        // Masked objects may or may not be the same.
        let is_told = is_named || object.is_some_and(|it| it.trim_matches('"') != MASK);
        if let Some(known) = self.keys.iter().position(|it| is_told && *it == (label, object)) {
            return known;
        }
        let node = self.policy.and_then(|it| it.nodes.iter().find(|node| node.name.as_deref() == Some(label)));
        let (domain, requirement) = node.map_or((None, None), |it| self.predicates(&it.domain, &it.requirement));
        let lines =
            [Some(Line::new(Style::Name, label)), object.map(|it| Line::new(Style::Value, it)), domain, requirement];
        let shape = if is_named { Shape::Object } else { Shape::AnyObject };
        self.picture.vertices.push(Vertex { lines: lines.into_iter().flatten().collect(), shape, is_marked: false });
        self.keys.push((label, object));
        self.keys.len() - 1
    }

    fn predicates(&self, domain: &Expr, requirement: &Expr) -> (Option<Line>, Option<Line>) {
        let Some(policy) = self.policy else { return (None, None) };
        let is_reported = |it: &Expr| {
            let spellings = [policy.show(it), policy.fill_in_variables(it, &[])];
            self.report.failures.iter().any(|(written, _)| spellings.contains(written))
        };
        let has_failed = is_reported(requirement) || requirement.conjuncts().iter().any(is_reported);
        let style = if has_failed { Style::Failure } else { Style::Plain };
        (predicate(policy, domain, Style::Domain), predicate(policy, requirement, style))
    }
}
