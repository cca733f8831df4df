//! Bad input to `wrap` and `run` gets a clear error and exit status 2, and nothing is lost or half written.

mod common;

use std::process::Command;

use common::{Project, run};

const MAIN: &str =
    "class Main { static void pay(int amount) { } public static void main(String[] a) { pay(a.length); } }";
const USUAL: [&str; 2] = ["src", "--policy=p.lasco"];

/// A project that was wrapped once, and whose source has changed since.
fn project() -> Project {
    let project = Project::new(17);
    project.write("p.lasco", "* -> * where name = \"pay\" require amount <= 500\n").write("src/Main.java", MAIN);
    project.lasco(&["wrap", "src", "--policy=p.lasco"]).succeeds();
    project.write("src/Main.java", format!("{MAIN} // Changed.\n"));
    project
}

#[track_caller]
fn assert_refused(project: &Project, command: &mut Command, parts: &[&str]) {
    let before = project.snapshot();
    let finished = run(command, b"");
    for part in parts {
        assert!(finished.is_bad_input().contains(part), "no {part:?} in {}:\n{}", finished.command, finished.stderr);
    }
    assert!(project.snapshot() == before, "{} changed files", finished.command);
}

#[track_caller]
fn assert_both_refuse(project: &Project, arguments: &[&str], parts: &[&str]) {
    for subcommand in ["wrap", "run"] {
        assert_refused(project, project.lasco_command(&[subcommand]).args(arguments), parts);
    }
}

#[test]
fn a_policy_that_does_not_parse() {
    let project = project();
    project.write("p.lasco", "# A comment\n* -> * where name = = \"pay\" require false\n");
    assert_both_refuse(&project, &USUAL, &["p.lasco:2", "where name = = \"pay\""]);
}

#[test]
fn each_source_that_does_not_parse() {
    let project = project();
    project
        .write("src/A.java", "class A {\n void a() { Main.pay(1; }\n}")
        .write("src/B.java", "class B { int b = pay(,); }");
    assert_both_refuse(&project, &USUAL, &["src/A.java:2", "Main.pay(1;", "src/B.java:1"]);
}

#[test]
fn a_source_in_another_encoding() {
    let project = project();
    project.write("src/A.java", b"class A { void a() { Main.pay('\xe9'); } }");
    assert_both_refuse(&project, &USUAL, &["src/A.java:1", "--encoding"]);
    assert_both_refuse(&project, &["src", "--policy=p.lasco", "--encoding=klingon"], &["klingon", "UTF-8"]);
}

#[test]
fn each_missing_path() {
    let project = project();
    let arguments = ["src", "absent", "--policy=absent.lasco", "--classpath=absent.jar", "--sourcepath=nowhere"];
    assert_both_refuse(&project, &arguments, &["absent:", "absent.lasco", "absent.jar", "nowhere"]);
}

#[test]
fn no_java_among_the_inputs() {
    let project = project();
    project.write("empty/notes.txt", "");
    assert_both_refuse(&project, &["empty", "--policy=p.lasco"], &["empty"]);
    assert_both_refuse(&project, &["p.lasco", "--policy=p.lasco"], &["p.lasco"]);
    assert_both_refuse(&project, &["src"], &["--policy"]);
}

#[test]
fn a_class_path_or_release_that_cannot_be_used() {
    let project = project();
    assert_both_refuse(&project, &["src", "--policy=p.lasco", "--classpath=p.lasco"], &["p.lasco: not a jar"]);
    assert_both_refuse(&project, &["src", "--policy=p.lasco", "--release=99"], &["release 99", "JAVA_HOME"]);
}

#[test]
fn no_jdk() {
    let project = project();
    project.write("jre/bin/java", "").write("jre/bin/java.exe", "");
    for subcommand in ["wrap", "run"] {
        let mut command = project.lasco_command(&[subcommand, USUAL[0], USUAL[1]]);
        assert_refused(&project, command.env("JAVA_HOME", "gone"), &["JAVA_HOME is gone, which is not a folder"]);
        assert_refused(&project, command.env("JAVA_HOME", "src"), &["JAVA_HOME is src, which holds no JDK"]);
        assert_refused(&project, command.env("JAVA_HOME", "jre"), &["without a compiler"]);
        assert_refused(
            &project,
            command.env_remove("JAVA_HOME").env("PATH", "src"),
            &["no JDK found", "install a JDK"],
        );
    }
}

#[test]
fn an_output_folder_that_is_not_for_us() {
    let project = project();
    project.write("docs/notes.txt", "mine");
    let wrap = |arguments: &[&str]| project.lasco_command(&[&["wrap", "--policy=p.lasco"], arguments].concat());
    assert_refused(&project, &mut wrap(&["src", "--out=src/out"]), &["src/out is inside the input src"]);
    assert_refused(&project, &mut wrap(&["."]), &["lasco-out is inside the input .", "--out ../lasco-out"]);
    assert_refused(&project, &mut wrap(&["src", "--out=."]), &["src is inside the output folder"]);
    assert_refused(&project, &mut wrap(&["src", "--out=docs"]), &["files that wrap did not write, such as notes.txt"]);
    assert_refused(&project, &mut wrap(&["src", "--out=p.lasco"]), &["p.lasco is a file"]);
}

#[test]
fn no_temporary_folder() {
    let project = project();
    let mut command = project.lasco_command(&["run", USUAL[0], USUAL[1]]);
    assert_refused(&project, command.env("TMPDIR", "gone").env("TMP", "gone"), &["gone", "set TMPDIR"]);
}
