//! The report as a SARIF 2.1.0 log, for code review.

use std::path::{MAIN_SEPARATOR, Path};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::json::without_nulls;
use super::report::{PolicyReport, Report, Site, Standing};
use crate::diagnostic::{Diagnostic, Place};
use crate::library;

const SCHEMA: &str = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
/// The rule of the warnings about policies. It comes after the rules that are policies.
const MISTAKE: &str = "lasco/policy-mistake";
const ENCODED_IN_PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

pub fn document(report: &Report) -> Value {
    let rules = report.policies.iter().map(|it| (it.name.as_str(), it.message.as_deref().unwrap_or(&it.name)));
    let rules = rules.chain([(MISTAKE, "A policy may not apply where its author expects")]);
    let rules = rules.map(|(id, description)| json!({ "id": id, "shortDescription": message(description, None) }));
    let violations = report.policies.iter().enumerate().flat_map(|(rule, policy)| {
        policy.findings().into_iter().map(move |(part, site)| violation(rule, policy, part, site))
    });
    let mistakes = report.warnings.iter().map(|it| mistake(report.policies.len(), it));
    let driver = json!({ "name": "lasco-javac", "version": env!("CARGO_PKG_VERSION"), "rules": Vec::from_iter(rules) });
    json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": driver },
            "columnKind": "unicodeCodePoints",
            "results": Vec::from_iter(violations.chain(mistakes)),
        }],
    })
}

fn violation(rule: usize, policy: &PolicyReport, part: usize, site: &Site) -> Value {
    let site_at = |&(part, site): &(usize, usize)| &policy.parts[part].sites[site];
    let mut listed = policy.combinations.iter().flat_map(|it| &it.listed);
    let combination = listed.find(|it| it.iter().any(|position| std::ptr::eq(site_at(position), site)));
    let others = combination.into_iter().flatten().filter(|position| position.0 != part).enumerate();
    let related = others.map(|(id, position)| {
        let text = format!("{} fits `{}`", site_at(position).what, policy.parts[position.0].label);
        json!({ "id": id, "physicalLocation": location(&site_at(position).place), "message": message(&text, None) })
    });
    let explanation = site.failure.as_ref().and_then(|it| it.explanation());
    without_nulls(json!({
        "ruleId": policy.name,
        "ruleIndex": rule,
        "level": if site.standing == Standing::Certain { "error" } else { "warning" },
        "message": message(&site.headline(policy), explanation.as_deref()),
        "locations": [{ "physicalLocation": location(&site.place) }],
        "relatedLocations": combination.map(|_| Vec::from_iter(related)),
    }))
}

fn mistake(rule: usize, warning: &Diagnostic) -> Value {
    // A built-in policy is in no file that a reviewer could open.
    let place = warning.place.as_deref().filter(|it| !it.path.starts_with(library::PREFIX));
    without_nulls(json!({
        "ruleId": MISTAKE,
        "ruleIndex": rule,
        "level": "warning",
        "message": message(&warning.message, warning.remedy.as_deref()),
        "locations": place.map(|it| json!([{ "physicalLocation": location(it) }])),
    }))
}

/// In a message, braces mark placeholders (3.11.5) and square brackets mark links (3.11.6).
fn message(text: &str, more: Option<&str>) -> Value {
    let text = more.map_or(text.to_owned(), |more| format!("{text}\n{more}"));
    json!({ "text": text.replace('{', "{{").replace('}', "}}").replace("](", "] (") })
}

fn location(place: &Place) -> Value {
    json!({
        "artifactLocation": { "uri": uri(&place.path) },
        "region": { "startLine": place.line, "startColumn": place.columns.start, "endColumn": place.columns.end },
    })
}

/// Relative to the working folder where it can be, which is how a review tool finds the file in a checkout.
fn uri(path: &str) -> String {
    let (path, here) = (Path::new(path), std::env::current_dir().unwrap_or_default());
    let path = path.strip_prefix(here).or_else(|_| path.strip_prefix(".")).unwrap_or(path);
    let text = path.to_string_lossy().replace(MAIN_SEPARATOR, "/");
    let encoded = utf8_percent_encode(&text, ENCODED_IN_PATH).to_string();
    if path.is_absolute() { format!("file:///{}", encoded.trim_start_matches('/')) } else { encoded }
}
