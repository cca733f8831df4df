//! The Java runtime under real JVMs. The programs in `programs/` check themselves and print `done`.

#[path = "../common/mod.rs"]
mod common;
mod failures;
mod loading;
mod released;
mod reports;
mod trust;

use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

use common::{Finished, Project, files_under, jdks, repository};

const JAR: &str = "out/lasco-runtime.jar";
const CLASSES: &str = "out/classes";

/// Wraps the sources in `src` under the policies there, and compiles them.
fn build(project: &Project, flags: &[&str]) {
    project.lasco(&[&["wrap", "src", "--policy", "src", "--out", "out", "--release", "8"], flags].concat()).succeeds();
    project.javac_wrapped("out", &["--release", "8", "-nowarn"]).succeeds();
}

/// The classes and the jar of a project, for many tests to share.
struct Built(Vec<(PathBuf, Vec<u8>)>);

impl Built {
    fn new(project: &Project) -> Self {
        build(project, &[]);
        let files = ["class", "jar"].into_iter().flat_map(|extension| files_under(&project.path("out"), extension));
        Self(
            files.map(|file| (file.strip_prefix(project.path("")).unwrap().into(), fs::read(&file).unwrap())).collect(),
        )
    }

    fn project(&self, release: u32) -> Project {
        let project = Project::new(release);
        for (path, content) in &self.0 {
            project.write(path, content);
        }
        project
    }
}

/// A project for each JDK, with all the programs wrapped and compiled.
fn projects() -> impl Iterator<Item = Project> {
    static BUILT: LazyLock<Built> =
        LazyLock::new(|| Built::new(Project::new(8).copy(&repository("tests/runtime/programs"), "src")));
    // The tests of virtual threads and of native access need this one.
    common::jdk(25);
    jdks().iter().map(|jdk| BUILT.project(jdk.version))
}

fn one_project() -> Project {
    projects().next().unwrap()
}

/// The JVM prints what `-Xcheck:jni` finds on standard output, which every test compares.
fn java(project: &Project, arguments: &[&str]) -> Finished {
    project.java_wrapped("out", &[&["-Xcheck:jni"], arguments].concat())
}

/// Runs a program that checks itself, and gives the warnings of the runtime.
#[track_caller]
fn passes(project: &Project, arguments: &[&str]) -> Vec<String> {
    let finished = java(project, arguments);
    assert_eq!(finished.succeeds(), "done\n", "{}", finished.stderr);
    finished.stderr.lines().filter_map(|line| line.strip_prefix("lasco: warning: ")).map(str::to_owned).collect()
}

#[test]
fn java_values_become_policy_values() {
    for project in projects() {
        insta::assert_snapshot!("value_warnings", passes(&project, &["Values"]).join("\n"));
    }
}

#[test]
fn the_flag_that_a_warning_names_opens_the_field() {
    let finished = java(&one_project(), &["--add-opens", "java.base/java.util=ALL-UNNAMED", "Values"]);
    assert!(finished.exits(1).stderr.contains("policy closed-field is violated"), "{}", finished.stderr);
}

#[test]
fn a_hostile_to_string_causes_no_loop_deadlock_or_history() {
    for project in projects() {
        assert_eq!(
            passes(&project, &["-Xss512k", "Hostile"]),
            ["the toString of a Hostile$1 threw java.lang.IllegalStateException, so its value is undefined"]
        );
    }
}

#[test]
fn exactly_one_thread_wins_a_once_only_action() {
    for project in projects() {
        let arguments = if project.jdk.version >= 21 { &["Threads", "virtual"][..] } else { &["Threads"] };
        assert_eq!(passes(&project, arguments), [""; 0]);
    }
}

#[test]
fn memory_follows_the_live_objects_and_its_limit_is_a_refusal() {
    for project in projects() {
        assert_eq!(passes(&project, &["-Xmx12m", "-Dlasco.memory=2m", "Lifetimes"]), [""; 0]);
    }
}

#[test]
fn a_repeated_call_is_refused_as_soon_as_its_verdict_changes() {
    for project in projects() {
        assert_eq!(passes(&project, &["Repeats"]), [""; 0]);
    }
}

/// While it records, the runtime reuses no answer and rehearses nothing.
#[test]
fn shortcuts_change_no_verdict() {
    let project = one_project();
    let (quick, thorough) = (java(&project, &["Shuffle"]), java(&project, &["-Dlasco.record=log.jsonl", "Shuffle"]));
    assert_eq!(quick.succeeds(), thorough.succeeds());
    for policy in "cfmos".chars() {
        assert!(quick.stdout.matches(policy).count() > 10, "{policy} is seldom violated in\n{}", quick.stdout);
    }
}

#[test]
fn objects_show_their_state_once_they_are_constructed() {
    for project in projects() {
        assert_eq!(passes(&project, &["States"]), [""; 0]);
    }
}

#[test]
fn a_program_controls_only_the_policies_that_it_adds() {
    for project in projects() {
        let warning = "a violation listener threw java.lang.IllegalStateException, which is ignored";
        assert_eq!(passes(&project, &["Api"]), [warning]);
    }
}

#[test]
fn allow_control_lets_a_program_change_its_compiled_policies() {
    let project = Project::new(8);
    for file in ["Api.java", "Api.lasco", "Expect.java"] {
        project.copy(&repository("tests/runtime/programs").join(file), &format!("src/{file}"));
    }
    build(&project, &["--allow-control"]);
    passes(&project, &["Api", "controlled"]);
}

/// With a report file, every event goes to the engine.
#[test]
fn following_states_in_java_changes_no_verdict_or_witness() {
    let project = Project::new(8);
    project.copy(&repository("tests/runtime/steps"), "src");
    project.lasco(&["wrap", "src", "--policy", "src", "--out", "out"]).succeeds();
    project.javac_wrapped("out", &[]).succeeds();
    let [quick, exact] = ["-Dunused", "-Dlasco.report=report"].map(|flag| java(&project, &[flag, "Turns"]));
    let differing = quick.succeeds().lines().zip(exact.succeeds().lines()).find(|(quick, exact)| quick != exact);
    assert_eq!(differing, None);
    assert!(quick.stdout.ends_with("passed 1000\n"));
    for policy in ["ask-first", "ask-again", "not-after-shut", "no-knock-after-passing", "three-labels"] {
        assert!(quick.stdout.contains(&format!("policy {policy} is violated")), "{policy}");
    }
}

/// JaCoCo leaves out a class that has an annotation named `Generated`.
#[test]
fn each_generated_class_is_marked_as_such_and_has_no_static_initialiser() {
    let project = Project::new(8);
    project.copy(&repository("tests/runtime/generated"), "src");
    build(project.copy(&repository("tests/runtime/programs/Expect.java"), "src/Expect.java"), &[]);
    passes(&project, &["Functions"]);
    let mut generated = files_under(&project.path(CLASSES), "class");
    generated.retain(|path| ["_Lasco", "Policies_"].iter().any(|part| path.to_string_lossy().contains(part)));
    assert!(generated.len() >= 4, "{generated:?}");
    for path in generated {
        let content = String::from_utf8_lossy(&fs::read(&path).unwrap()).into_owned();
        assert!(content.contains("Llasco/internal/Generated;") && !content.contains("<clinit>"), "{}", path.display());
    }
}
