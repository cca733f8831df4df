//! Writes pictures in the language of Graphviz.

use super::picture::*;

/// One graph. Each of several pictures is a cluster in it.
pub fn as_dot(pictures: &[Picture]) -> String {
    let mut text = String::from("digraph {\n  rankdir=LR\n  labeljust=l\n  labelloc=t\n");
    text.extend(["graph", "node", "edge"].map(|it| format!("  {it} [fontname=monospace, fontsize=11]\n")));
    for (number, picture) in pictures.iter().enumerate() {
        match pictures.len() {
            1 => text.extend(statements(picture, number).map(|it| format!("  {it}\n"))),
            _ => {
                let body: String = statements(picture, number).map(|it| format!("    {it}\n")).collect();
                text += &format!("  subgraph cluster{number} {{\n{body}  }}\n");
            }
        }
    }
    text + "}\n"
}

fn statements(picture: &Picture, number: usize) -> impl Iterator<Item = String> {
    let caption = label(&[&picture.heading[..], &picture.footing].concat(), CAPTION_COLUMNS);
    let vertices = picture.vertices.iter().enumerate().map(move |(index, vertex)| {
        let style = match vertex.shape {
            Shape::Object | Shape::AnyObject => "filled,rounded",
            Shape::Class => "filled",
            Shape::ForeignClass => "filled,dashed",
        };
        let (colour, fill, label) = (vertex.colour(), vertex.fill(), label(&vertex.lines, LABEL_COLUMNS));
        format!(
            r#"n{number}_{index} [shape=box, style="{style}", color="{colour}", fillcolor="{fill}", label={label}]"#
        )
    });
    let arrows = picture.arrows.iter().enumerate().map(move |(index, arrow)| {
        let Arrow { source, target, above, below, .. } = arrow;
        let (colour, label) = (arrow.colour(), label(&[&above[..], below].concat(), LABEL_COLUMNS));
        let style = if arrow.is_dashed { "dashed" } else { "solid" };
        // Loops on one side of a node cover each other's text.
        let loops = picture.arrows[..index]
            .iter()
            .filter(|it| source == target && (it.source, it.target) == (*source, *target));
        let port = if source == target && loops.count() % 2 == 1 { ":s" } else { "" };
        format!(
            r#"n{number}_{source}{port} -> n{number}_{target}{port} [style={style}, color="{colour}", label={label}]"#
        )
    });
    [format!("label={caption}")].into_iter().chain(vertices).chain(arrows)
}

fn label(lines: &[Line], columns: usize) -> String {
    let markup = |line: &Line| {
        // Graphviz puts names in place of `\N` and its kin.
        let text = line.escaped().replace('\\', "\\\\");
        let text = if line.style.is_bold() { format!("<b>{text}</b>") } else { text };
        let text = if line.style.colour() == INK {
            text
        } else {
            format!(r#"<font color="{}">{text}</font>"#, line.style.colour())
        };
        format!(r#"{text}<br align="left"/>"#)
    };
    let text: String = wrapped(lines, columns).iter().filter(|it| it.columns() > 0).map(markup).collect();
    if text.is_empty() { r#""""#.to_owned() } else { format!("<{text}>") }
}
