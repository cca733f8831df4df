//! Messages, log mode, reports, recordings and the properties that ask for them.

use serde_json::Value;

use crate::common::{Project, repository};
use crate::{java, one_project, projects};

fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap_or_else(|error| panic!("{error}: {line}"))).collect()
}

/// An id depends on the thread's number, and so on the JDK.
fn without_ids(text: &str) -> String {
    let mut parts = text.split(" #");
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |text, part| text + " #ID" + part.trim_start_matches(|c: char| c.is_ascii_digit()))
}

fn replay(project: &Project) -> Vec<Value> {
    let policy = repository("tests/runtime/programs/Bank.lasco");
    let finished = project.lasco(&["monitor", "events", "--policy", policy.to_str().unwrap(), "--format", "json"]);
    json_lines(&finished.exits(1).stdout)
}

#[test]
fn a_refusal_says_what_failed_and_where() {
    for project in projects() {
        let finished = java(&project, &["Bank", "day"]);
        insta::assert_snapshot!("refusals", without_ids(&format!("{}\n{}", finished.succeeds(), finished.stderr)));
    }
}

#[test]
fn log_mode_reports_and_goes_on() {
    let finished = java(&one_project(), &["-Dlasco.mode=log", "Bank", "day"]);
    assert_eq!(finished.succeeds(), "dispensed 500\ndispensed 501\n");
    insta::assert_snapshot!("log_mode", without_ids(&finished.stderr));
}

#[test]
fn repeats_are_counted() {
    let project = one_project();
    let finished = java(&project, &["-Dlasco.mode=log", "Bank", "flood"]);
    assert_eq!(finished.succeeds().lines().count(), 2000);
    assert_eq!(finished.stderr.matches("600 <= 500").count(), 1);
    assert_eq!(finished.stderr.matches("lasco: ").count(), 11);
    assert!(finished.stderr.ends_with("(1990 more, 2000 in all)\n"), "{}", finished.stderr);

    assert_eq!(java(&project, &["-Dlasco.mode=log", "-Dlasco.report=report", "Bank", "flood"]).exits(0).stderr, "");
    let counts: Vec<_> = json_lines(&project.read("report")).iter().map(|line| line["repeats"].as_u64()).collect();
    assert_eq!(counts, [&[None; 10][..], &[Some(1990)]].concat());
}

#[test]
fn a_replay_gives_the_violations_of_the_live_run_and_no_file_holds_a_secret() {
    for (mode, violations) in [("log", 5), ("enforce", 4)] {
        let project = one_project();
        project.write("events", "what an earlier run left\n".repeat(1000));
        let mode_flag = format!("-Dlasco.mode={mode}");
        let finished = java(&project, &[&mode_flag, "-Dlasco.report=report", "-Dlasco.record=events", "Bank", "day"]);
        assert_eq!(finished.exits(0).stderr, "");
        let (live, replayed) = (json_lines(&project.read("report")), replay(&project));
        assert_eq!([live.len(), replayed.len()], [violations; 2]);
        for (live, replayed) in live.iter().zip(&replayed) {
            assert_eq!(live["refused"], mode == "enforce");
            for key in ["policy", "time", "objects", "bindings", "failures"] {
                assert_eq!(live[key], replayed[key], "{key}");
            }
        }
        let events = project.read("events");
        assert!(events.contains(r#""amount":500"#), "a call that satisfies its policy is recorded too:\n{events}");
        for text in [events, project.read("report"), finished.stdout] {
            assert!(!text.contains("pin-1234") && !text.contains("pin-9999"), "{text}");
        }
    }
}

#[test]
fn a_bad_property_fails_every_checked_call() {
    let project = one_project();
    for (flag, reason) in [
        ("-Dlasco.mode=lgo", "-Dlasco.mode=\"lgo\" is not valid; use enforce or log"),
        ("-Dlasco.report=missing/report", "cannot write -Dlasco.report=missing/report"),
        ("-Dlasco.record=out", "cannot write -Dlasco.record=out"),
    ] {
        let finished = java(&project, &[flag, "Bank", "twice"]);
        assert_eq!(finished.succeeds().matches(reason).count(), 2, "{}", finished.stdout);
        assert!(!finished.stdout.contains("dispensed"));
    }
}
