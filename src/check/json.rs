//! The report as one JSON document, which `schemas/check.schema.json` describes.

use lasco_policy::Number;
use serde_json::{Map, Value, json};

use super::report::{Combinations, Part, PolicyReport, Report, Site};
use crate::diagnostic::{Diagnostic, Place};

pub fn document(report: &Report) -> Value {
    json!({
        "policies": Vec::from_iter(report.policies.iter().map(policy)),
        "warnings": Vec::from_iter(report.warnings.iter().map(warning)),
    })
}

/// One line. What a terminal would obey is escaped, even where JSON allows it as it is.
pub fn to_line(document: &Value) -> String {
    let mut line = String::new();
    for c in document.to_string().chars() {
        if crate::diagnostic::is_obeyed(c) {
            line += &format!("\\u{:04x}", u32::from(c));
        } else {
            line.push(c);
        }
    }
    line + "\n"
}

fn policy(policy: &PolicyReport) -> Value {
    let classes: Map<String, Value> =
        policy.classes.iter().map(|(node, classes)| (node.clone(), json!(classes))).collect();
    without_nulls(json!({
        "policy": policy.name,
        "message": policy.message,
        "verdict": policy.verdict.word(),
        "parts": Vec::from_iter(policy.parts.iter().map(part)),
        "classes": classes,
        "combinations": policy.combinations.as_ref().map(combinations),
    }))
}

fn part(part: &Part) -> Value {
    json!({ "part": part.label, "line": part.line, "sites": Vec::from_iter(part.sites.iter().map(site)) })
}

fn site(site: &Site) -> Value {
    without_nulls(json!({
        "at": place(&site.place),
        "what": site.what,
        "source": site.ends[0],
        "target": site.ends[1],
        "standing": site.standing.word(),
        "requirement": site.failure.as_ref().map(|it| &it.requirement),
        "values": site.failure.as_ref().map(|it| &it.values),
    }))
}

fn combinations(combinations: &Combinations) -> Value {
    let listed = combinations.listed.iter();
    let listed = listed.map(|it| Vec::from_iter(it.iter().map(|(part, site)| json!({ "part": part, "site": site }))));
    json!({
        "matching": count(&combinations.matching),
        "violating": count(&combinations.violating),
        "exact": combinations.is_exact,
        "listed": Vec::from_iter(listed),
    })
}

fn count(count: &Number) -> Value {
    count.as_i64().map_or_else(|| count.to_f64().min(f64::MAX).into(), Value::from)
}

fn warning(warning: &Diagnostic) -> Value {
    without_nulls(
        json!({ "message": warning.message, "remedy": warning.remedy, "at": warning.place.as_deref().map(place) }),
    )
}

fn place(place: &Place) -> Value {
    json!({ "file": place.path, "line": place.line, "column": place.columns.start, "end_column": place.columns.end })
}

pub(super) fn without_nulls(mut object: Value) -> Value {
    if let Value::Object(members) = &mut object {
        members.retain(|_, member| !member.is_null());
    }
    object
}
