//! What release 0.1.0 read and wrote still opens, and means the same.

use serde_json::Value;

use crate::common::{Finished, Project, repository};
use crate::{JAR, java};

fn released() -> Project {
    let project = Project::new(8);
    project.copy(&repository("tests/released/v1"), ".");
    project
}

fn lasco(project: &Project, line: &str) -> Finished {
    project.lasco(&Vec::from_iter(line.split(' ')))
}

/// JSON allows a lone surrogate, but serde_json does not.
fn json_lines(text: &str) -> Value {
    let text = text.replace("\\\\", "\\u005c").replace("\\ud800", "(d800)");
    text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()).collect()
}

/// An object may have gained keys.
fn keeps(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(_), Value::Object(old)) => old.iter().all(|(key, old)| keeps(&new[key], old)),
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| keeps(new, old))
        }
        _ => new == old,
    }
}

fn policies_of(reports: &Value) -> String {
    Vec::from_iter(reports.as_array().unwrap().iter().map(|it| it["policy"].as_str().unwrap())).join(" ")
}

#[test]
fn policies_logs_and_recordings_give_the_reports_that_they_gave() {
    let project = released();
    let commands = project.read("monitor.txt");
    assert_eq!(commands.lines().count(), 8);
    for (name, arguments) in commands.lines().map(|line| line.split_once(' ').unwrap()) {
        let finished = lasco(&project, &format!("monitor {arguments} --format json"));
        let (new, old) =
            (json_lines(&finished.exits(1).stdout), json_lines(&project.read(format!("reports/{name}.jsonl"))));
        assert!(keeps(&new, &old), "{name}: {new:#} was {old:#}");
        if let Some(mode) = name.strip_prefix("replay-") {
            let live = json_lines(&project.read(format!("reports/runtime-{mode}.jsonl")));
            assert_eq!(policies_of(&new), policies_of(&live));
        }
    }
}

#[test]
fn each_report_is_drawn_with_its_place_and_values() {
    let project = released();
    for (arguments, expected) in [
        ("runtime-enforce.jsonl --policy program --nth 6", ["open-once is violated at Shop.java:60", "Shop.java:59"]),
        ("runtime-log.jsonl --policy program --name no-overdraft", ["at Shop.java:64", "-9223372036854775807 &gt;= 0"]),
        ("replay-log.jsonl --policy program --nth 2", ["at recordings/log.jsonl:17", "NaN &lt;= 500"]),
        ("constructs.jsonl --policy policies/constructs.lasco --name levels", ["jsonl:17", r#""high" &lt;= "mid""#]),
    ] {
        let finished = lasco(&project, &format!("draw reports/{arguments} --format dot"));
        assert!(expected.iter().all(|text| finished.succeeds().contains(text)), "{arguments}: {}", finished.stdout);
    }
}

#[test]
fn a_schema_and_a_schema_graph_are_read_whole() {
    let project = released();
    for file in ["schemas/shop.schema", "schemas/shop.graph"] {
        assert_eq!(lasco(&project, &format!("schema {file}")).succeeds(), project.read(file));
        let report = json_lines(lasco(&project, &format!("check {file} --policy program --format json")).succeeds());
        let verdicts = report[0]["policies"].as_array().unwrap().iter().map(|it| it["verdict"].as_str().unwrap());
        assert_eq!(Vec::from_iter(verdicts), [&["possible"; 9][..], &["holds"]].concat(), "{file}");
    }
}

#[test]
fn a_program_against_the_api_runs_and_code_that_was_wrapped_then_names_both_versions() {
    let project = released();
    lasco(&project, "wrap api --policy api --out out --allow-control").succeeds();
    project.copy(&project.path("wrapped"), "out/src");
    project.javac("out/src", "out/classes", &["-cp", JAR, "-Xlint:deprecation", "-Werror"]).succeeds();
    assert_eq!(java(&project, &["Api"]).succeeds().replace("\r\n", "\n"), project.read("api/output.txt"));

    let reason =
        format!("wrapped by lasco-javac 0.1.0, but the runtime jar is of version {}", env!("CARGO_PKG_VERSION"));
    let finished = java(&project, &["Old"]);
    assert_eq!(Vec::from_iter(finished.succeeds().lines().map(|line| line.contains(&reason))), [true; 2]);
}
