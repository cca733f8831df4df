//! The output folder is kept up to date without harm to anyone else's files, and diffs apply.

mod common;

use std::fs;
use std::path::Path;
use std::time::SystemTime;

use common::{Project, run};
use lasco_javac::diagnostic::Diagnostic;
use lasco_javac::output::{Output, OutputFile, Reason, Written, unified_diff};

fn files<'a>(files: &[(&str, &'a str)]) -> Vec<OutputFile<'a>> {
    files.iter().map(|(path, text)| OutputFile { path: path.into(), bytes: text.as_bytes().into() }).collect()
}

fn write(project: &Project, wanted: &[(&str, &str)]) -> Result<Written, Vec<Diagnostic>> {
    Output::new(&project.path("out"), &[])?.write(&files(wanted))
}

#[track_caller]
fn assert_refused(project: &Project, wanted: &[(&str, &str)], message: &str) {
    let before = project.snapshot();
    let errors = write(project, wanted).unwrap_err();
    assert!(errors[0].message.contains(message), "{}", errors[0]);
    assert_eq!(project.snapshot(), before);
}

#[test]
fn a_second_run_changes_only_what_differs() {
    let project = Project::new(8);
    write(&project, &[("src/A.java", "a"), ("src/B.java", "b"), ("src/p/q/Ü 1%.java", "c")]).unwrap();
    project.write("out/classes/A.class", "theirs");
    let kept = project.path("out/src/A.java");
    fs::File::options().write(true).open(&kept).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();

    let wanted = [("src/A.java", "a"), ("src/B.java", "B"), ("src/r/D.java", "d")];
    let output = Output::new(&project.path("out"), &[]).unwrap();
    let reasons = || output.stale(&files(&wanted)).unwrap().iter().map(|stale| stale.reason).collect::<Vec<_>>();
    assert_eq!(reasons(), [Reason::Changed, Reason::LeftOver, Reason::Missing]);
    assert_eq!(write(&project, &wanted).unwrap(), Written { written: 2, unchanged: 1, removed: 1, warnings: vec![] });
    assert_eq!(reasons(), []);
    assert_eq!(fs::metadata(kept).unwrap().modified().unwrap(), SystemTime::UNIX_EPOCH);
    assert_eq!([project.read("out/src/B.java"), project.read("out/classes/A.class")], ["B", "theirs"]);
    assert!(!project.path("out/src/p").exists() && !project.path("out/.lasco-staging").exists());
}

#[test]
fn files_of_others_are_neither_replaced_nor_deleted() {
    let project = Project::new(8);
    project.write("out/deep/notes.txt", "mine");
    assert_refused(&project, &[("src/A.java", "a")], "holds files that wrap did not write, such as deep");

    fs::remove_file(project.path("out/deep/notes.txt")).unwrap();
    project.write("out/.gitkeep", "");
    write(&project, &[("src/A.java", "a"), ("src/Edited.java", "e")]).unwrap();
    project.write("out/src/B.java", "mine").write("out/src/p", "mine").write("out/src/Edited.java", "mine");
    assert_refused(&project, &[("src/A.java", "A"), ("src/B.java", "b")], "B.java is in the way");
    assert_refused(&project, &[("src/A.java", "A"), ("src/p/C.java", "c")], "p is in the way");

    let written = write(&project, &[("src/A.java", "A")]).unwrap();
    assert_eq!((written.removed, written.warnings.len()), (0, 2));
    assert_eq!(project.read("out/src/Edited.java"), "mine");
}

#[test]
fn a_failed_write_leaves_nothing() {
    let project = Project::new(8);
    let too_long = format!("src/p/{}.java", "x".repeat(5000));
    assert_refused(&project, &[("src/A.java", "a"), (&too_long, "")], "cannot write to");
    write(&project, &[("src/A.java", "a"), ("src/B.java", "b")]).unwrap();
    assert_refused(&project, &[("src/A.java", "A"), (&too_long, "")], "cannot write to");
}

#[test]
fn a_manifest_cannot_point_outside() {
    let project = Project::new(8);
    project.write("empty", "").write("out/.lasco-manifest", "00000000 ../empty\n");
    assert_refused(&project, &[], "is damaged");
}

#[test]
fn what_a_killed_run_left_is_cleared() {
    let project = Project::new(8);
    project.write("out/.lasco-staging/new/src/Half.java", "cla");
    write(&project, &[("src/A.java", "a")]).unwrap();
    assert_eq!(common::files_under(&project.path("out"), "java"), [project.path("out/src/A.java")]);
}

#[cfg(unix)]
#[test]
fn runs_at_the_same_time_take_turns() {
    let project = Project::new(8);
    std::thread::scope(|scope| {
        for name in ["src/A.java", "src/B.java", "src/C.java", "src/D.java"] {
            scope.spawn(|| write(&project, &[(name, "x"), ("src/Shared.java", name)]).unwrap());
        }
    });
    let winner = project.read("out/src/Shared.java");
    let expected = [project.path("out").join(winner), project.path("out/src/Shared.java")];
    assert_eq!(common::files_under(&project.path("out"), "java"), expected);
}

#[cfg(unix)]
#[test]
fn inputs_and_output_lie_apart_also_through_links() {
    let project = Project::new(8);
    project.write("app/src/A.java", "a");
    std::os::unix::fs::symlink("app/src", project.path("link")).unwrap();
    let error =
        |out, input| Output::new(&project.path(out), &[project.path(input)]).err().map(|errors| errors[0].to_string());
    for (out, input) in
        [("app/src/out", "app/src"), ("link/a/b", "app"), ("new/../link/out", "link"), ("link/../o", "app")]
    {
        assert!(error(out, input).unwrap().contains("--out ../lasco-out"), "{out} in {input}");
    }
    for (out, input) in [("app", "link"), ("link", "app/src"), ("app", "app/src/A.java")] {
        assert!(error(out, input).unwrap().contains("is inside the output folder"), "{input} in {out}");
    }
    assert!(error("app/src/A.java/out", "other").unwrap().contains("is a file"));
    assert_eq!(error("app/src-wrapped", "app/src"), None);

    write(&project, &[("src/A.java", "a")]).unwrap();
    fs::remove_dir_all(project.path("out/src")).unwrap();
    std::os::unix::fs::symlink("../app/src", project.path("out/src")).unwrap();
    assert_refused(&project, &[("src/A.java", "wrapped")], "src is in the way");
    assert_eq!(write(&project, &[]).unwrap().removed, 0);
}

/// A path, the original bytes and the new ones.
type Change<'a> = (&'a str, Option<&'a [u8]>, &'a [u8]);

#[test]
fn patch_and_git_apply_the_diff() {
    let numbered = |count, line: fn(usize) -> String| (0..count).map(line).collect::<String>().into_bytes();
    let long = numbered(30_000, |n| format!("call({n});\n}}\n"));
    let cases: [Change; 9] = [
        ("./p/New.java", None, b"class New {}\n"),
        ("Same.java", Some(b"a\n"), b"a\n"),
        ("my app/Crlf é.java", Some(b"a\r\nb\r\nc\r\n"), b"a\r\nB\r\nc\r\n"),
        ("LoneCr.java", Some(b"a\rb\rc"), b"a\rB\rc"),
        ("Latin1.java", Some(b"\xe9\nb"), b"\xe9\nb\nc\n"),
        ("Empty.java", Some(b""), b"a\n"),
        ("odd\t\"name.java", Some(b"1\n2\n3\n4\n5\n6\n7\n8\n9\n"), b"x\n2\n3\n4\n5\n6\n7\n8\nx\n"),
        ("InPlace.java", Some(&long), &numbered(30_000, |n| format!("check(); call({n});\n}}\n"))),
        ("Pretty.java", Some(&long), &numbered(30_000, |n| format!("{{\ncheck();\ncall(t{n});\n}}\n}}\n"))),
    ];
    let diff: Vec<u8> = cases.iter().flat_map(|(path, old, new)| unified_diff(Path::new(path), *old, new)).collect();
    for tool in [["patch", "-p1"], ["git", "apply"]] {
        let project = Project::new(8);
        for (path, old) in cases.iter().filter_map(|(path, old, _)| Some((path, (*old)?))) {
            project.write(path, old);
        }
        run(project.command(tool[0]).arg(tool[1]), &diff).succeeds();
        for (path, _, new) in cases {
            assert!(fs::read(project.path(path)).unwrap() == new, "{path} after {tool:?}");
        }
    }
}
