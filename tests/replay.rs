//! A recording, given to `monitor`, must give the violations of the run that made it.

mod common;

use common::schemas::valid_lines;
use common::{Project, repository};
use serde_json::Value;

/// A report without the keys that only one of the two sides has.
fn verdict(report: &Value) -> Value {
    ["policy", "time", "bindings", "remarks", "failures"].into_iter().map(|key| (key, report[key].clone())).collect()
}

/// JSON allows a lone surrogate, but serde_json does not.
fn without_lone_surrogates(text: &str) -> String {
    text.replace("\\\\", "\\u005c").replace("\\ud800", "(d800)")
}

#[test]
fn replay_gives_the_live_violations_in_both_modes() {
    let project = Project::new(8);
    project.copy(&repository("tests/replay"), "src");
    project.lasco(&["wrap", "src", "--policy", "src", "--out", "out"]).succeeds();
    project.javac_wrapped("out", &[]).succeeds();
    for mode in ["log", "enforce"] {
        let (report, record) = (format!("{mode}-report.jsonl"), format!("{mode}-record.jsonl"));
        let flags =
            [format!("-Dlasco.mode={mode}"), format!("-Dlasco.report={report}"), format!("-Dlasco.record={record}")];
        let finished = project.java_wrapped("out", &["-Xcheck:jni", &flags[0], &flags[1], &flags[2], "Shop"]);
        assert_eq!(finished.succeeds().lines().count(), if mode == "log" { 0 } else { 9 });

        let live = valid_lines("runtime-report", &without_lone_surrogates(&project.read(&report)));
        let policies: Vec<&str> = live.iter().map(|report| report["policy"].as_str().unwrap()).collect();
        assert_eq!(policies.join(" "), "limit limit limit tags plain-owner open-once fresh-pin no-overdraft audited");

        let recording = project.read(&record);
        assert!(!recording.contains("s3cret"), "{recording}");
        let records = valid_lines("event-log", &without_lone_surrogates(&recording));
        let replay = project.lasco(&["monitor", &record, "--policy", "src", "--format", "json"]);
        let replayed = valid_lines("report", &without_lone_surrogates(&replay.exits(1).stdout));
        assert_eq!(replayed.iter().map(verdict).collect::<Vec<_>>(), live.iter().map(verdict).collect::<Vec<_>>());
        for (replayed, live) in replayed.iter().zip(&live) {
            let line: usize = replayed["at"].as_str().unwrap().rsplit(':').next().unwrap().parse().unwrap();
            assert_eq!(records[line - 1]["site"], live["at"]);
        }
    }
}

#[test]
fn replay_agrees_on_returns_members_counts_and_absence() {
    for name in ["Members", "Returns"] {
        let project = Project::new(8);
        for file in ["T.java".to_owned(), format!("{name}.java"), format!("{name}.lasco")] {
            project.copy(&repository("tests/java/cases").join(&file), &format!("src/{file}"));
        }
        project.lasco(&["wrap", "src", "--policy", "src", "--out", "out"]).succeeds();
        project.javac_wrapped("out", &[]).succeeds();
        let flags = ["-Xcheck:jni", "-Dlasco.report=report.jsonl", "-Dlasco.record=record.jsonl", name];
        let refusals = project.java_wrapped("out", &flags).succeeds().matches(": refused").count();
        let live = valid_lines("runtime-report", &project.read("report.jsonl"));
        valid_lines("event-log", &project.read("record.jsonl"));

        // Relative paths must start from the recorded folder.
        let elsewhere = Project::new(8);
        elsewhere.copy(&project.path("src"), "src").copy(&project.path("record.jsonl"), "record.jsonl");
        let replay = elsewhere.lasco(&["monitor", "record.jsonl", "--policy", "src", "--format", "json"]);
        let replayed = valid_lines("report", &replay.exits(1).stdout);
        assert_eq!(replayed.iter().map(verdict).collect::<Vec<_>>(), live.iter().map(verdict).collect::<Vec<_>>());
        assert_eq!(replayed.len(), refusals, "{name}");
    }
}
