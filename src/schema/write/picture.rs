//! A graph for people: a box for each class, and one arrow for all calls from one class to another.

use crate::draw::{Arrow, Line, Picture, Shape, Style, Vertex};
use crate::schema::model::*;

/// The most fields in a box, and the most methods on an arrow.
const LONGEST_LIST: usize = 12;

pub fn as_picture(graph: &Graph) -> Picture {
    let names = Vec::from_iter(graph.class_names());
    let index = |name: &str| names.binary_search(&name).unwrap_or_default();
    let vertex = |name: &&str| {
        let class = graph.classes.get(*name);
        let package = Some(package_of(name)).filter(|it| !it.is_empty()).map(|it| Line::new(Style::Note, it));
        let fields = class.iter().flat_map(|it| &it.fields).map(|it| format!("{}: {}", it.name, short(&it.ty)));
        let lines = package.into_iter().chain([Line::new(Style::Name, without_package(name))]).chain(list(fields));
        Vertex {
            lines: lines.collect(),
            shape: if class.is_some() { Shape::Class } else { Shape::ForeignClass },
            is_marked: false,
        }
    };
    let edges: Vec<&Call> = graph.edges().filter_map(<[_]>::first).collect();
    let arrows =
        edges.chunk_by(|one, other| (&one.source, &one.target) == (&other.source, &other.target)).map(|calls| {
            let above = list(calls.iter().map(|it| callee(it)));
            Arrow { above, ..Arrow::new(index(&calls[0].source), index(&calls[0].target)) }
        });
    Picture { vertices: names.iter().map(vertex).collect(), arrows: arrows.collect(), ..Picture::default() }
}

fn callee(call: &Call) -> String {
    let describe =
        |it: &Parameter| it.name.as_ref().map_or_else(|| short(&it.ty), |name| format!("{name}: {}", short(&it.ty)));
    let parameters = call.parameters.as_ref().map_or("...".to_owned(), |all| joined(all.iter().map(describe), ", "));
    format!("{}{}({parameters})", if call.is_constructor { "new " } else { "" }, call.name)
}

fn short(ty: &Type) -> String {
    without_package(&ty.raw().to_string()).to_owned()
}

fn list(items: impl Iterator<Item = String>) -> Vec<Line> {
    let mut lines: Vec<Line> = items.map(|it| Line::new(Style::Plain, &it)).collect();
    if lines.len() > LONGEST_LIST {
        let more = lines.split_off(LONGEST_LIST - 1).len();
        lines.push(Line::new(Style::Note, &format!("and {more} more")));
    }
    lines
}
