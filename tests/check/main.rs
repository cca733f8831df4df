//! `check` with sources or schemas.

#[path = "../common/mod.rs"]
mod common;
mod described;
mod formats;
mod mistakes;
mod runs;
mod verdicts;

use common::schemas::valid_lines;
use common::{Finished, Project, repository};
use serde_json::Value;

/// A project with the fixture `Shop.java` and this policy.
fn shop(policy: &str) -> Project {
    let project = Project::new(8);
    project.copy(&repository("tests/check/fixtures/Shop.java"), "src/shop/Shop.java").write("p.lasco", policy);
    project
}

fn lasco(project: &Project, line: &str) -> Finished {
    project.lasco(&Vec::from_iter(line.split_whitespace()))
}

/// The JSON report, which must satisfy its schema and agree with the exit status.
#[track_caller]
fn report(project: &Project, arguments: &str) -> Value {
    let finished = lasco(project, &format!("check {arguments} --format json"));
    assert!(!finished.stdout.is_empty(), "{}", finished.stderr);
    let report = valid_lines("check", &finished.stdout).remove(0);
    finished.exits(items(&report["policies"]).any(|it| it["verdict"] == "certain").into());
    report
}

fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().into_iter().flatten()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn sites(policy: &Value) -> impl Iterator<Item = &Value> {
    items(&policy["parts"]).flat_map(|part| items(&part["sites"]))
}

#[track_caller]
fn policy<'r>(report: &'r Value, name: &str) -> &'r Value {
    items(&report["policies"]).find(|it| it["policy"] == name).unwrap()
}
