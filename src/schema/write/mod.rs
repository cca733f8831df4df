//! Writes a merged graph in each of its forms.

mod json;
mod picture;
mod schema;

pub use self::json::as_json;
pub use self::picture::as_picture;
pub use self::schema::as_schema;
use super::Graph;

/// A schema graph file: a line for each class, then one for each edge.
pub fn as_graph(graph: &Graph) -> String {
    let mut text = String::from("# Schema graph: classes with their fields, then calls with their parameters.\n");
    for class in graph.classes.values() {
        text += &class.name;
        text.extend(class.fields.iter().map(|it| format!("\t{}:{}", it.name, it.ty.raw())));
        text.push('\n');
    }
    for call in graph.edges().filter_map(<[_]>::first) {
        text += &format!("{}->{}\t{}", call.source, call.target, call.name);
        let parameters = call.parameters.iter().flatten().enumerate();
        text.extend(parameters.map(|(index, it)| format!("\t{}:{}", it.shown_name(index), it.ty)));
        text.push('\n');
    }
    text
}
