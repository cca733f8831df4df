//! The workflow of docs/ci.md.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::Value;

use crate::common::run;
use crate::common::shell::{documented, shell};
use crate::{BINARY, CLERK, SOURCES, limit, shop};

/// The script of a step.
fn step(name: &str) -> String {
    let workflow = documented("ci.md", "GitHub Actions", "yaml");
    let script = workflow.split_once(&format!("- name: {name}")).unwrap().1.split_once("run: |\n").unwrap().1;
    script.lines().take_while(|line| !line.trim().starts_with("- ")).collect::<Vec<_>>().join("\n")
}

#[test]
fn each_result_in_sarif_has_a_file_of_the_checkout() {
    let project = shop(17);
    project.write("p.lasco", limit(500) + "\n* -> * where name = \"sel\" require false");
    let built_in = "--policy std:rate-limit --set limited_class=shop.Till --set limited_methods=pya --set limit=3";
    let line = format!("check src/../src --format sarif --trust Missing --policy p.lasco {built_in} --set seconds=9");
    let sarif: Value = serde_json::from_str(project.lasco(&Vec::from_iter(line.split(' '))).succeeds()).unwrap();
    let results = sarif["runs"][0]["results"].as_array().unwrap().iter();
    let files = results.map(|it| it["locations"][0]["physicalLocation"]["artifactLocation"]["uri"].as_str());
    assert_eq!(files.collect::<BTreeSet<_>>(), [Some("p.lasco"), Some(SOURCES[1])].into());
    let notifications = sarif["runs"][0]["invocations"][0]["toolConfigurationNotifications"].to_string();
    assert!(["std:rate-limit", "pya", "Missing"].iter().all(|it| notifications.contains(it)), "{notifications}");
}

#[test]
fn the_workflow_fails_on_drift_until_it_is_reviewed_and_leaves_sarif() {
    let project = shop(17);
    let sh = |script: &str| run(&mut shell(&project, Path::new(BINARY), script), b"");
    let review = format!("{}git commit -qam review", documented("ci.md", "The snapshot", "sh"));
    project.write("policies/p.lasco", limit(500));
    sh("git init -q && git add . && git commit -qm start").succeeds();
    assert!(sh(&step("Compare")).exits(1).stdout.contains("new file"));
    sh(&review).succeeds();
    assert_eq!(sh(&step("Compare")).succeeds(), "");
    sh(&step("Check")).succeeds();

    project.write("policies/p.lasco", limit(400));
    assert!(sh(&step("Compare")).exits(1).stdout.contains("amount <= 400"));
    sh(&review).succeeds();
    project.write(SOURCES[1], CLERK.replace("Till.pay(price);", "Till.pay(price);\nTill.pay(900);"));
    assert!(sh(&step("Compare")).exits(1).stdout.contains("Till.pay(900)"));

    assert_eq!(sh(&step("Check")).exits(1).stdout, "");
    let sarif: Value = serde_json::from_str(&project.read("lasco.sarif")).unwrap();
    let error = sarif["runs"][0]["results"].as_array().unwrap().iter().find(|it| it["level"] == "error").unwrap();
    assert_eq!(error["locations"][0]["physicalLocation"]["artifactLocation"]["uri"], SOURCES[1]);
}
