//! Reports and counts, as text for people and as the JSON that schemas/ describes.

use lasco_engine::{Counts, Violation};
use lasco_policy::{Policy, Text, Value};

use super::formats::Notes;
use super::{Departments, Logs, Position};
use crate::diagnostic::printable;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum, serde::Serialize, serde::Deserialize)]
pub enum Format {
    Text,
    Json,
}

impl Format {
    pub fn violation(self, violation: &Violation, logs: &Logs, departments: Option<&Departments>) -> String {
        (if self == Self::Json { violation_as_json } else { violation_as_text })(violation, logs, departments)
    }

    pub fn counts(self, policy: &Policy, counts: &Counts) -> String {
        (if self == Self::Json { counts_as_json } else { counts_as_text })(policy, counts)
    }
}

pub fn violation_as_text(violation: &Violation, logs: &Logs, departments: Option<&Departments>) -> String {
    let policy = &violation.policy;
    let at = |tag| logs.locate(Position(tag));
    let message = policy.message.as_ref().map_or_else(String::new, |message| format!(": {message}"));
    let mut lines = vec![format!("{}: policy {} is violated{message}", at(violation.tag), policy.name)];
    for failure in &violation.failures {
        lines.push(if failure.requirement == failure.with_values {
            format!("  requires {}", failure.requirement)
        } else {
            format!("  requires {}, which here is {}", failure.requirement, failure.with_values)
        });
    }
    for event in &violation.events {
        let [time, source, target] = [&event.time, &event.source, &event.target]
            .map(|value| value.as_ref().map_or("?".into(), Value::to_string));
        lines.push(format!(
            "  {}: {source} -> {target} at {}, time {time}",
            policy.edge_label(event.edge),
            at(event.tag)
        ));
    }
    lines.extend(violation.remarks().iter().map(|remark| format!("  {remark}")));
    for state in &violation.states {
        let node = policy.nodes[state.node].label();
        let objects = violation.objects.iter().filter(|(name, _)| name == node);
        lines.extend(objects.map(|(_, id)| format!("  {node}: state of {id} at {}", at(state.tag))));
    }
    if !violation.bindings.is_empty() {
        let bindings: Vec<String> =
            violation.bindings.iter().map(|(name, value)| format!("${name} = {value}")).collect();
        lines.push(format!("  with {}", bindings.join(", ")));
    }
    lines.extend(departments.map(|departments| match departments.lowest_holding(violation) {
        Some(department) => format!("  in department {department}"),
        None => "  in no one department".to_owned(),
    }));
    lines.iter().map(|line| printable(line) + "\n").collect()
}

pub fn violation_as_json(violation: &Violation, logs: &Logs, departments: Option<&Departments>) -> String {
    let policy = &violation.policy;
    let at = |tag| ("at", string(&logs.locate(Position(tag))));
    let named = |values: &[(String, Value)]| object(values.iter().map(|(name, value)| (&**name, Some(value.json()))));
    let events = violation.events.iter().map(|event| {
        let values = [("time", &event.time), ("src", &event.source), ("dst", &event.target)];
        let values = values.map(|(key, value)| (key, value.as_ref().map(Value::json)));
        object([("edge", string(&policy.edge_label(event.edge))), at(event.tag)].into_iter().chain(values))
    });
    let states = violation
        .states
        .iter()
        .map(|state| object([("node", string(policy.nodes[state.node].label())), at(state.tag)]));
    let remarks = violation.remarks();
    let failures = violation.failures.iter();
    let failures = failures
        .map(|each| object([("requirement", string(&each.requirement)), ("values", string(&each.with_values))]));
    object([
        ("policy", string(&policy.name)),
        ("message", policy.message.as_deref().and_then(string)),
        at(violation.tag),
        ("time", Some(violation.time.json())),
        ("department", departments.and_then(|departments| string(departments.lowest_holding(violation)?))),
        ("objects", Some(named(&violation.objects))),
        ("events", Some(array(events))),
        ("states", (!violation.states.is_empty()).then(|| array(states))),
        ("remarks", (!remarks.is_empty()).then(|| array(remarks.iter().filter_map(|remark| string(remark))))),
        ("bindings", Some(named(&violation.bindings))),
        ("failures", Some(array(failures))),
    ]) + "\n"
}

pub fn summary(reports: u64, records: u64, notes: &Notes) -> String {
    let summary = format!("{} in {}", quantity(reports, "violation", "s"), quantity(records, "record", "s"));
    match notes.left_out {
        0 => summary,
        others => format!("{summary}, leaving out {} other than connections", quantity(others, "record", "s")),
    }
}

fn counts_as_text(policy: &Policy, Counts { matches, violations }: &Counts) -> String {
    let (matches, violations) = (quantity(matches, "match", "es"), quantity(violations, "violation", "s"));
    format!("{}: {matches}, {violations}\n", printable(&policy.name))
}

fn counts_as_json(policy: &Policy, Counts { matches, violations }: &Counts) -> String {
    format!("{{\"policy\":{},\"matches\":{matches},\"violations\":{violations}}}\n", Text::from(&*policy.name))
}

pub fn quantity(number: impl ToString, noun: &str, plural_ending: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { plural_ending })
}

/// Members without a value are left out. The values are JSON text, since `serde_json::Value` would round numbers.
fn object<'k>(members: impl IntoIterator<Item = (&'k str, Option<String>)>) -> String {
    let members = members.into_iter().filter_map(|(key, value)| Some(format!("{}:{}", Text::from(key), value?)));
    format!("{{{}}}", members.collect::<Vec<_>>().join(","))
}

fn array(elements: impl Iterator<Item = String>) -> String {
    format!("[{}]", elements.collect::<Vec<_>>().join(","))
}

fn string(text: &str) -> Option<String> {
    Some(Text::from(text).to_string())
}
