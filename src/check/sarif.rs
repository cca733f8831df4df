//! The report as a SARIF 2.1.0 log, for code review.

use std::path::MAIN_SEPARATOR;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::json::without_nulls;
use super::report::{PolicyReport, Report, Site, Standing};
use crate::diagnostic::{Diagnostic, Place};
use crate::java::classpath::normalise;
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
    let mistakes = report.warnings.iter().filter_map(|it| Some(mistake(report.policies.len(), it, place_in_file(it)?)));
    // Code scanning rejects a whole log for one result without a file, so such a warning is about the run instead.
    let notifications = report.warnings.iter().filter(|it| place_in_file(it).is_none());
    let notifications = Vec::from_iter(notifications.map(|it| notification(report.policies.len(), it)));
    let invocations = (!notifications.is_empty())
        .then(|| json!([{ "executionSuccessful": true, "toolConfigurationNotifications": notifications }]));
    let driver = json!({ "name": "lasco-javac", "version": env!("CARGO_PKG_VERSION"), "rules": Vec::from_iter(rules) });
    json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [without_nulls(json!({
            "tool": { "driver": driver },
            "invocations": invocations,
            "columnKind": "unicodeCodePoints",
            "results": Vec::from_iter(violations.chain(mistakes)),
        }))],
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

/// A built-in policy is in no file that a reviewer could open, and neither is an option.
fn place_in_file(warning: &Diagnostic) -> Option<&Place> {
    warning.place.as_deref().filter(|it| !it.path.starts_with(library::PREFIX))
}

fn mistake(rule: usize, warning: &Diagnostic, place: &Place) -> Value {
    json!({
        "ruleId": MISTAKE,
        "ruleIndex": rule,
        "level": "warning",
        "message": message(&warning.message, warning.remedy.as_deref()),
        "locations": [{ "physicalLocation": location(place) }],
    })
}

fn notification(rule: usize, warning: &Diagnostic) -> Value {
    let text = warning.place.as_ref().map_or(warning.message.clone(), |it| format!("{}: {}", it.path, warning.message));
    json!({
        "associatedRule": { "id": MISTAKE, "index": rule },
        "level": "warning",
        "message": message(&text, warning.remedy.as_deref()),
    })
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
    let here = std::env::current_dir().unwrap_or_default();
    let absolute = normalise(&here.join(path));
    // The working folder is known by its real path, and the user may have spelled it through a link.
    let spelled = absolute.ancestors().find(|it| *it == here || dunce::canonicalize(it).is_ok_and(|real| real == here));
    let path = spelled.and_then(|folder| absolute.strip_prefix(folder).ok()).unwrap_or(&absolute);
    let text = path.to_string_lossy().replace(MAIN_SEPARATOR, "/");
    let encoded = utf8_percent_encode(&text, ENCODED_IN_PATH).to_string();
    if path.is_absolute() { format!("file:///{}", encoded.trim_start_matches('/')) } else { encoded }
}
