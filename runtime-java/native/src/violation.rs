//! Describes a violation, for people and as JSON. The engine has masked the secrets.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use lasco_engine::Violation;
use lasco_policy::{MASK, Value};

use crate::json::{self, Object};
use crate::lock;

/// In characters. A report file has the whole value.
const LONGEST_VALUE: usize = 80;

/// Where a record comes from. The engine keeps only its tag.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Origin {
    /// `FILE:LINE`.
    pub at: String,
    /// `None` for a state.
    pub name: Option<String>,
    /// The classes of the source and the target, where they matter.
    pub ends: [Option<String>; 2],
    /// False if the ids of its objects mean nothing outside the record.
    pub lasting_ids: bool,
}

/// History can outlive the code that made it, so origins are kept for good, each once.
#[derive(Default)]
pub struct Origins(Mutex<OriginTable>);

#[derive(Default)]
struct OriginTable {
    by_tag: Vec<Arc<Origin>>,
    tags: BTreeMap<Arc<Origin>, u64>,
}

#[derive(Clone)]
pub struct Described {
    pub text: String,
    pub json: Object,
    pub refused: bool,
}

impl Origins {
    pub fn tag(&self, origin: Origin) -> u64 {
        let OriginTable { by_tag, tags } = &mut *lock(&self.0);
        *tags.entry(Arc::new(origin)).or_insert_with_key(|origin| {
            by_tag.push(origin.clone());
            by_tag.len() as u64 - 1
        })
    }

    pub fn get(&self, tag: u64) -> Arc<Origin> {
        lock(&self.0).by_tag[tag as usize].clone()
    }

    pub fn drop_all(&self) {
        *lock(&self.0) = OriginTable::default();
    }
}

impl Described {
    pub fn new(violation: &Violation, origins: &Origins, refused: bool) -> Self {
        Self { text: text(violation, origins), json: as_json(violation, origins).with("refused", refused), refused }
    }

    /// Names the policy, the place and the policy's message.
    pub fn headline(&self) -> &str {
        self.text.lines().next().unwrap_or_default()
    }
}

/// Keeps names from a program from moving the cursor or starting a line.
pub fn printable(text: &str) -> String {
    let quoted = json::string(text).to_string();
    // The literal escapes just the right characters, except for quotes and backslashes.
    quoted[1..quoted.len() - 1].split("\\\\").map(|part| part.replace("\\\"", "\"")).collect::<Vec<_>>().join("\\")
}

fn text(violation: &Violation, origins: &Origins) -> String {
    let policy = &*violation.policy;
    let message = policy.message.as_ref().map_or_else(String::new, |message| format!(": {message}"));
    let mut lines = vec![format!("policy {} is violated at {}{message}", policy.name, origins.get(violation.tag).at)];
    for failure in &violation.failures {
        lines.push(if failure.requirement == failure.with_values {
            format!("  requires {}", failure.requirement)
        } else {
            format!("  requires {}, which here is {}", failure.requirement, failure.with_values)
        });
    }
    if !violation.bindings.is_empty() {
        let bindings = violation.bindings.iter().map(|(name, value)| format!("${name} = {}", brief(value)));
        lines.push(format!("  with {}", bindings.collect::<Vec<_>>().join(", ")));
    }
    let events = violation.events.iter().map(|event| {
        let origin = origins.get(event.tag);
        let name = origin.name.as_deref().unwrap_or_default();
        let (source, target) = (object(&origin, 0, ", from", &event.source), object(&origin, 1, ", on", &event.target));
        (event.edge, format!("  {}: {name} at {}{source}{target}", policy.edge_label(event.edge), origin.at))
    });
    for alike in events.collect::<Vec<_>>().chunk_by(|one, other| one == other) {
        lines.push(if let [(_, only)] = alike {
            only.clone()
        } else {
            format!("{} ({} times)", alike[0].1, alike.len())
        });
    }
    lines.extend(violation.remarks().iter().map(|remark| format!("  {remark}")));
    for state in &violation.states {
        let origin = origins.get(state.tag);
        let node = policy.nodes[state.node].label();
        let id = violation.objects.iter().find(|(name, _)| name == node).map(|(_, id)| id.clone());
        lines.push(format!("  {node}: state at {}{}", origin.at, object(&origin, 1, ", of", &id)));
    }
    lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
}

fn brief(value: &Value) -> String {
    let text = value.to_string();
    match text.char_indices().nth(LONGEST_VALUE) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None if *value == MASK.into() => MASK.to_owned(),
        None => text,
    }
}

fn object(origin: &Origin, end: usize, lead: &str, id: &Option<Value>) -> String {
    match (&origin.ends[end], id) {
        (Some(class), Some(id)) if origin.lasting_ids => format!("{lead} {class} #{id}"),
        (Some(class), _) => format!("{lead} {class}"),
        (None, _) => String::new(),
    }
}

fn as_json(violation: &Violation, origins: &Origins) -> Object {
    let policy = &*violation.policy;
    let at = |tag| json::string(&origins.get(tag).at);
    let events = violation.events.iter().map(|event| {
        (Object::default().with("edge", json::string(&policy.edge_label(event.edge))).with("at", at(event.tag)))
            .with_optional("time", event.time.as_ref())
            .with_optional("src", event.source.as_ref())
            .with_optional("dst", event.target.as_ref())
    });
    let states = violation.states.iter().map(|state| {
        Object::default().with("node", json::string(policy.nodes[state.node].label())).with("at", at(state.tag))
    });
    let failures = violation.failures.iter().map(|failure| {
        Object::from_iter(
            [("requirement", &failure.requirement), ("values", &failure.with_values)]
                .map(|(key, text)| (key, json::string(text))),
        )
    });
    let remarks = violation.remarks();
    let named =
        |values: &[(String, Value)]| values.iter().map(|(name, value)| (name, value.json())).collect::<Object>();
    (Object::default().with("policy", json::string(&policy.name)))
        .with_optional("message", policy.message.as_deref().map(json::string))
        .with("at", at(violation.tag))
        .with("time", &violation.time)
        .with("objects", named(&violation.objects))
        .with("events", json::array(events))
        .with_optional("states", (!violation.states.is_empty()).then(|| json::array(states)))
        .with_optional("remarks", (!remarks.is_empty()).then(|| json::array(remarks.iter().map(|it| json::string(it)))))
        .with("bindings", named(&violation.bindings))
        .with("failures", json::array(failures))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_unprintable_characters_are_escaped() {
        assert_eq!(printable("a\u{1b}[2J\n\u{202e}"), r"a\u001b[2J\n\u202e");
        for plain in [r#""quoted\"" \\" C:\dir é"#, ""] {
            assert_eq!(printable(plain), plain);
        }
    }
}
