//! A trusted call is remembered, and never refused or reported.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::common::{Project, repository};
use crate::{build, passes};

#[test]
fn a_trusted_call_is_remembered_and_never_refused_live_or_in_a_replay() {
    let project = Project::new(8);
    project.copy(&repository("tests/runtime/trust"), "src");
    project.copy(&repository("tests/runtime/programs/Expect.java"), "src/Expect.java");
    build(&project, &["--trust", "Trusted.Office", "--trust", "small-pair=Trusted.Clerk"]);
    passes(&project, &["Trusted", "30"]);
    passes(&project, &["-Dlasco.mode=log", "Trusted", "30"]);

    passes(&project, &["-Dlasco.report=report", "-Dlasco.record=events", "Trusted", "2"]);
    let lines = |text: &str| Vec::from_iter(text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()));
    let events = lines(&project.read("events"));
    let payments = events.iter().filter(|event| event["attrs"]["name"] == "pay");
    let marks = payments.map(|event| format!("{} {}", event["attrs"]["amount"], event["trusted"]));
    let expected =
        ["1 null", r#"9 ["small-pair"]"#, r#"999 ["small-pair"]"#, r#"999 ["small-pair","no-large-payment"]"#];
    assert_eq!(BTreeSet::from_iter(marks), expected.map(String::from).into());

    let verdicts =
        |reports: &str| BTreeSet::from_iter(lines(reports).iter().map(|it| format!("{} {}", it["policy"], it["time"])));
    let live = verdicts(&project.read("report"));
    assert_eq!(live.len(), 16);
    for workers in ["1", "2"] {
        let replay = project.lasco(&["monitor", "events", "--policy", "src", "--format", "json", "--workers", workers]);
        assert_eq!(verdicts(&replay.exits(1).stdout), live);
    }
}
