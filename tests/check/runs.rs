//! Holds the verdicts against real runs in log mode, where no call is stopped.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::Value;

use crate::common::schemas::valid_lines;
use crate::common::{Project, files_under, repository};
use crate::{items, lasco, policy, report, sites, text};

/// Runs each command, a class and its arguments, with the project's `src` and `policies`. Every violation must have
/// been foreseen at each of its sites, and every certain call that the run makes must be a violation.
///
/// Gives the names of the violated policies, and how many certain calls were made.
fn compare(project: &Project, commands: &[String], options: &str) -> (BTreeSet<String>, usize) {
    let report = report(project, &format!("src --policy policies {options}"));
    let all_sites = items(&report["policies"]).flat_map(|policy| sites(policy).map(move |site| (policy, site)));
    let certain: Vec<_> = all_sites.filter(|(_, site)| site["standing"] == "certain").collect();
    let names: BTreeSet<&str> = certain.iter().map(|(_, site)| event_name(site)).collect();
    let witnesses =
        names.iter().map(|name| format!("@name made-{name}\n* -> *  where name = \"{name}\"  require false\n\n"));
    project
        .write("policies/made.lasco", String::from_iter(witnesses) + "@name made-none\n* -> *  where name = \"none\"");

    let calls = commands.iter().map(|command| {
        let (class, arguments) = command.split_once(' ').unwrap_or((command, ""));
        format!("start({class:?}{});", String::from_iter(arguments.split_whitespace().map(|it| format!(", {it:?}"))))
    });
    let start = "static void start(String name, String... arguments) throws Exception {
        var main = Class.forName(name).getDeclaredMethod(\"main\", String[].class);
        main.setAccessible(true);
        main.invoke(null, (Object) arguments);
    }";
    lasco(project, &format!("wrap src --policy policies --out out {options}")).succeeds();
    let main = format!("public static void main(String[] none) throws Exception {{ {} }}", String::from_iter(calls));
    project.write("out/src/Driver.java", format!("class Driver {{ {start} {main} }}"));
    project.javac_wrapped("out", &[]).succeeds();
    project.java_wrapped("out", &["-Dlasco.mode=log", "-Dlasco.report=report.jsonl", "Driver"]).succeeds();

    let violations = valid_lines("runtime-report", &project.read("report.jsonl"));
    let real = violations.iter().filter(|it| !text(&it["policy"]).starts_with("made-"));
    for violation in real.clone() {
        let foreseen = policy(&report, text(&violation["policy"]));
        assert_ne!(foreseen["verdict"], "holds", "{violation}");
        let risky = sites(foreseen).filter(|it| it["standing"] == "possible" || it["standing"] == "certain");
        let lines: BTreeSet<String> = risky.map(line_of).collect();
        assert!(items(&violation["events"]).all(|it| lines.contains(text(&it["at"]))), "{violation}\n{lines:?}");
    }
    let happened = |name: &str, site| violations.iter().any(|it| it["policy"] == name && it["at"] == line_of(site));
    let made = certain.iter().filter(|(_, site)| happened(&format!("made-{}", event_name(site)), site));
    let made = made.inspect(|(policy, site)| assert!(happened(text(&policy["policy"]), site), "{site}"));
    (real.map(|it| text(&it["policy"]).to_owned()).collect(), made.count())
}

/// As a running program reports it.
fn line_of(site: &Value) -> String {
    format!("{}:{}", text(&site["at"]["file"]).trim_start_matches("src/"), site["at"]["line"])
}

fn event_name(site: &Value) -> &str {
    let callee = text(&site["what"]).split('(').next().unwrap();
    callee.rsplit(['.', '$', ' ']).next().unwrap()
}

#[test]
fn the_traps() {
    let project = Project::new(17);
    project.copy(&repository("tests/check/fixtures/Traps.java"), "src/Traps.java");
    project.copy(&repository("tests/check/fixtures/Traps.lasco"), "policies/Traps.lasco");
    let (violated, made) = compare(&project, &["Traps".into()], "--trust Traps.Admin");
    // These are "possible", and this run shows why they are not certain.
    assert!(["login-first", "twice", "no-result"].iter().all(|it| !violated.contains(*it)), "{violated:?}");
    assert_eq!((violated.len(), made), (12, 13), "{violated:?}");
}

/// All at once, so that each policy also meets the programs that it was not written for.
#[test]
fn the_hard_cases() {
    let project = Project::new(17);
    let with_policies = ["Fields", "Members", "Model", "Operands", "Resources", "Returns", "Sources", "States"];
    let cases = [&with_policies[..], &["Handles", "Lambdas", "Positions", "References", "Statements"]].concat();
    for name in cases.iter().chain(&["T"]) {
        project.copy(&repository(&format!("tests/java/cases/{name}.java")), &format!("src/{name}.java"));
    }
    for name in with_policies.iter().chain(&["deny-only"]) {
        project.copy(&repository(&format!("tests/java/cases/{name}.lasco")), &format!("policies/{name}.lasco"));
    }
    let (violated, made) = compare(&project, &Vec::from_iter(cases.iter().map(|it| it.to_string())), "");
    assert!(violated.len() >= 30 && made >= 50, "{made} {violated:?}");
}

#[test]
fn the_examples() {
    let readme = std::fs::read_to_string(repository("examples/README.md")).unwrap();
    let rows = readme.lines().map(|row| Vec::from_iter(row.split('|').map(|cell| cell.trim().trim_matches('`'))));
    // Examples share a project unless they have a file in common.
    let mut batches: Vec<(Project, Vec<String>, usize)> = Vec::new();
    for row in rows.filter(|row| row.len() == 7 && row[1].starts_with('[')) {
        let name = row[1][1..].split(']').next().unwrap();
        let folder = repository("examples").join(name);
        if !folder.join("src").exists() {
            continue;
        }
        let files = files_under(&folder.join("src"), "java");
        let below = |file: &Path| file.strip_prefix(&folder).unwrap().to_owned();
        let is_free = |project: &Project| files.iter().all(|file| !project.path(below(file)).exists());
        let at = batches.iter().position(|it| is_free(&it.0)).unwrap_or(batches.len());
        batches.extend((at == batches.len()).then(|| (Project::new(17), Vec::new(), 0)));
        let (project, commands, examples) = &mut batches[at];
        project
            .copy(&folder.join("src"), "src")
            .copy(&folder.join(format!("{name}.lasco")), &format!("policies/{name}.lasco"));
        let main = files.iter().find(|file| project.read(file).contains("void main(")).unwrap();
        let main = below(main).with_extension("").to_str().unwrap().trim_start_matches("src/").replace('/', ".");
        commands.extend([row[4], row[5]].map(|arguments| format!("{main} {arguments}")));
        *examples += 1;
    }
    assert!(batches.iter().map(|it| it.2).sum::<usize>() >= 13);
    for (project, commands, examples) in &batches {
        assert!(compare(project, commands, "").0.len() >= *examples);
    }
}
