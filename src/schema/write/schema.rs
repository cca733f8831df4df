//! The form that looks like Java.

use std::collections::{BTreeMap, BTreeSet};

use crate::diagnostic::Diagnostic;
use crate::schema::model::*;

/// The statements of each member of each class.
type Bodies<'g> = BTreeMap<(&'g str, Caller), BTreeSet<String>>;

/// Fails if a part of the graph comes only from a schema graph file.
pub fn as_schema(graph: &Graph) -> Result<String, Diagnostic> {
    let too_little = |what: String, at: &Option<Location>| {
        let file = at.as_ref().map_or("a schema graph".to_owned(), ToString::to_string);
        Diagnostic::error(format!("{file} tells too little of {what} for a schema"))
            .remedy("use --format graph, or add the sources or the schema of that class")
    };
    let mut bodies = Bodies::new();
    for call in &graph.calls {
        let caller = call.caller.clone().ok_or_else(|| too_little(format!("a call in {}", call.source), &call.at))?;
        bodies.entry((&call.source, caller)).or_default().insert(statement(call));
    }
    let mut classes: Vec<&Class> = graph.classes.values().collect();
    classes.sort_by_key(|it| package_of(&it.name));
    let mut text = String::from("// Java schema: classes, and in each method the calls that it makes.\n");
    let mut package = "";
    for class in classes {
        if package != package_of(&class.name) {
            package = package_of(&class.name);
            text += &format!("\npackage {package};\n");
        }
        let kind = class.kind.ok_or_else(|| too_little(class.name.clone(), &class.at))?;
        text += &format!("\n{} {{\n{}}}\n", header(class, kind), members(class, kind, &bodies));
    }
    Ok(text)
}

fn header(class: &Class, kind: ClassKind) -> String {
    let name = without_package(&class.name);
    let mut text = format!("{}{} {name}{}", words(&class.modifiers), kind.keyword(), angled(&class.type_parameters));
    text.extend(class.superclass.iter().filter(|_| kind == ClassKind::Class).map(|it| format!(" extends {it}")));
    if !class.interfaces.is_empty() {
        let verb = if kind == ClassKind::Interface { "extends" } else { "implements" };
        text += &format!(" {verb} {}", joined(&class.interfaces, ", "));
    }
    text
}

fn members(class: &Class, kind: ClassKind, bodies: &Bodies) -> String {
    let mut text = String::new();
    let is_constant = |it: &&Field| it.ty == Type::named(&class.name) && it.modifiers == ["public", "static", "final"];
    let constants = class.fields.iter().take_while(|it| kind == ClassKind::Enum && is_constant(it)).count();
    if kind == ClassKind::Enum {
        text += &format!("    {};\n", joined(class.fields[..constants].iter().map(|it| &it.name), ", "));
    }
    text.extend(
        class.fields[constants..].iter().map(|it| format!("    {}{} {};\n", words(&it.modifiers), it.ty, it.name)),
    );
    let body = |caller| {
        let statements = bodies.get(&(class.name.as_str(), caller))?;
        Some(format!("{{\n{}    }}", statements.iter().map(|it| format!("        {it}\n")).collect::<String>()))
    };
    let head =
        if kind == ClassKind::Interface { format!("static void {INTERFACE_INITIALIZER}()") } else { "static".into() };
    text.extend(body(Caller::StaticInitializer).map(|body| format!("    {head} {body}\n")));
    text.extend(body(Caller::InstanceInitializer).map(|body| format!("    {body}\n")));
    for method in &class.methods {
        let name =
            method.result.as_ref().map_or(without_package(&class.name).into(), |it| format!("{it} {}", method.name));
        let generic = angled(&method.type_parameters) + if method.type_parameters.is_empty() { "" } else { " " };
        let throws =
            if method.throws.is_empty() { String::new() } else { format!(" throws {}", joined(&method.throws, ", ")) };
        let empty = if method.result.is_some() { ";" } else { " {}" };
        let body = body(Caller::Method(method.signature())).map_or(empty.to_owned(), |it| format!(" {it}"));
        text +=
            &format!("    {}{generic}{name}{}{throws}{body}\n", words(&method.modifiers), listed(&method.parameters));
    }
    text
}

/// A call lists no arguments, so a comment tells which method it means.
fn statement(call: &Call) -> String {
    let (start, word) = match call.target_is_static {
        _ if call.is_constructor => (format!("new {}", call.target), "constructor"),
        None => (format!("{}.{}", call.target, call.name), "unknown"),
        Some(is_static) => (format!("{}.{}", call.target, call.name), if is_static { "static" } else { "instance" }),
    };
    match &call.parameters {
        Some(parameters) => format!("{start}(); // {word} {}", listed(parameters)),
        None if matches!(word, "static" | "instance") => format!("{start}(); // {word}"),
        None => format!("{start}();"),
    }
}

fn listed(parameters: &[Parameter]) -> String {
    let declare = |(index, it): (usize, &Parameter)| {
        let ty = it.ty.to_string();
        let element = ty.strip_suffix("[]").filter(|_| it.is_varargs);
        format!("{} {}", element.map_or(ty.clone(), |it| format!("{it}...")), it.shown_name(index))
    };
    format!("({})", joined(parameters.iter().enumerate().map(declare), ", "))
}

fn words(modifiers: &Modifiers) -> String {
    modifiers.iter().map(|it| format!("{it} ")).collect()
}
