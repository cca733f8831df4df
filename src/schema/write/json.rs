//! The JSON that schemas/program.schema.json describes.

use rayon::prelude::*;
use serde_json::{Value, json};

use crate::schema::model::*;

/// One document, with a line for each class and each call.
pub fn as_json(graph: &Graph) -> String {
    let describe =
        |name: &str| graph.classes.get(name).map_or_else(|| json!({ "name": name, "declared": false }), class);
    let classes: Vec<String> = graph.class_names().into_par_iter().map(|it| describe(it).to_string()).collect();
    let calls: Vec<String> = graph.calls.par_iter().map(|it| call(it).to_string()).collect();
    format!("{{\"classes\": [\n{}\n], \"calls\": [\n{}\n]}}\n", classes.join(",\n"), calls.join(",\n"))
}

fn class(class: &Class) -> Value {
    let field = |it: &Field| json!({ "name": it.name, "type": it.ty.to_string(), "modifiers": it.modifiers });
    let is_known = class.kind.is_some();
    without_nulls(json!({
        "name": class.name,
        "declared": true,
        "kind": class.kind.map(ClassKind::keyword),
        "modifiers": is_known.then_some(&class.modifiers),
        "type_parameters": texts(&class.type_parameters),
        "supertypes": is_known.then(|| class.supertypes().collect::<Vec<_>>()),
        "fields": class.fields.iter().map(field).collect::<Value>(),
        "methods": is_known.then(|| class.methods.iter().map(method).collect::<Value>()),
        "at": class.at.as_ref().map(ToString::to_string),
    }))
}

fn method(method: &Method) -> Value {
    without_nulls(json!({
        "name": method.name,
        "signature": method.signature(),
        "modifiers": method.modifiers,
        "parameters": parameters(&method.parameters),
        "result": method.result.as_ref().map(ToString::to_string),
        "throws": texts(&method.throws),
    }))
}

fn call(call: &Call) -> Value {
    let object_type = |is_static: bool| if is_static { "class" } else { "instance" };
    let caller = call.caller.as_ref().map(|it| match it {
        Caller::StaticInitializer => "<static>",
        Caller::InstanceInitializer => "<instance>",
        Caller::Method(signature) => signature,
    });
    without_nulls(json!({
        "source": call.source,
        "source_type": call.source_is_static.map(object_type),
        "caller": caller,
        "target": call.target,
        "target_type": call.target_is_static.map(object_type),
        "name": call.name,
        "constructor": call.is_constructor,
        "parameters": call.parameters.as_deref().map(parameters),
        "arguments": call.arguments.as_ref().map(|all| all.iter().map(|it| it.as_ref().map(literal)).collect::<Value>()),
        "at": call.at.as_ref().map(ToString::to_string),
    }))
}

fn parameters(all: &[Parameter]) -> Value {
    let describe = |it: &Parameter| json!({ "name": it.name, "type": it.ty.to_string(), "varargs": it.is_varargs.then_some(true) });
    all.iter().map(|it| without_nulls(describe(it))).collect()
}

fn literal(literal: &Literal) -> Value {
    match literal {
        Literal::Boolean(value) => json!(value),
        Literal::Integer(value) => json!(value),
        Literal::Float(value) => json!(value),
        Literal::Text(value) => json!(value),
    }
}

fn texts(items: &[impl ToString]) -> Option<Vec<String>> {
    (!items.is_empty()).then(|| items.iter().map(ToString::to_string).collect())
}

fn without_nulls(mut object: Value) -> Value {
    if let Value::Object(members) = &mut object {
        members.retain(|_, value| !value.is_null());
    }
    object
}
