//! The picture of a policy: domains are bold, and requirements plain.

use lasco_policy::{BlankPlace, Expr, Policy};

use super::picture::{Arrow, Line, Picture, Shape, Style, Vertex};

pub fn policy_picture(policy: &Policy) -> Picture {
    let vertices = policy.nodes.iter().map(|node| Vertex {
        lines: [Line::new(Style::Name, node.label())]
            .into_iter()
            .chain(predicate(policy, &node.domain, Style::Domain))
            .chain(predicate(policy, &node.requirement, Style::Plain))
            .collect(),
        shape: if node.name.is_some() { Shape::Object } else { Shape::AnyObject },
        is_marked: false,
    });
    let arrows = policy.edges.iter().enumerate().map(|(index, edge)| {
        let blank = policy.blanks.iter().find(|it| it.place == BlankPlace::Count(index)).map(|it| it.text.clone());
        let count = blank.or((edge.count > 1).then(|| edge.count.to_string())).map(|it| format!("{it} times"));
        let remark = count.or(edge.is_absent.then(|| ABSENCE.to_owned())).map(|it| Line::new(Style::Name, &it));
        Arrow {
            above: remark.into_iter().chain(predicate(policy, &edge.domain, Style::Domain)).collect(),
            below: predicate(policy, &edge.requirement, Style::Plain).into_iter().collect(),
            is_dashed: edge.is_absent,
            ..Arrow::new(edge.source, edge.target)
        }
    });
    let message = policy.message.iter().map(|it| Line::new(Style::Note, it));
    Picture {
        heading: [Line::new(Style::Name, &policy.name)].into_iter().chain(message).collect(),
        vertices: vertices.collect(),
        arrows: arrows.collect(),
        footing: directives(policy),
    }
}

/// What stands on the arrow of a `no` edge.
pub(super) const ABSENCE: &str = "no event";

/// None if it is just true. Constants that would give a secret away are masked.
pub(super) fn predicate(policy: &Policy, expr: &Expr, style: Style) -> Option<Line> {
    (!expr.is_true()).then(|| Line::new(style, &policy.fill_in_variables(expr, &[])))
}

fn directives(policy: &Policy) -> Vec<Line> {
    let is_in_heading = |line: &str| line.starts_with("@name ") || line.starts_with("@message ");
    let text = policy.to_string();
    text.lines().filter(|it| it.starts_with('@') && !is_in_heading(it)).map(|it| Line::new(Style::Note, it)).collect()
}
