//! `check` and `fmt` on policy files, and the messages that mistakes get.

mod common;

use std::fs;

use common::{Project, repository};

const UNTIDY: &str = "# café\na->b\tx==1\tfalse # why\n";
const TIDY: &str = "# café\na -> b  where x = 1  require false  # why\n";

/// Checks each file of tests/mistakes, which holds many mistakes of one kind: one run must report them all.
#[test]
fn mistakes_are_explained() {
    for path in common::files_under(&repository("tests/mistakes"), "lasco") {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let finished = Project::new(8).copy(&path, "p.lasco").lasco(&["check", "--policy", "p.lasco"]);
        insta::assert_snapshot!(name, finished.exits(if name == "warnings" { 0 } else { 2 }).stderr);
    }
}

#[test]
fn bad_files_are_all_named_in_one_run() {
    let project = Project::new(8);
    project.write("empty.lasco", "# nothing\n").write("legacy.lasco", b"# ok\n# caf\xE9\n").write("none/notes.txt", "");
    project.write("one/p.lasco", "a -> b require x").write("two/p.lasco", "a -> b require y");
    project.write("huge.lasco", "#".repeat(5 << 20)).write("word.lasco", b"PK\x03\x04");
    let paths =
        ["missing", "std:no-exot", "none", "empty.lasco", "legacy.lasco", "huge.lasco", "word.lasco", "one", "two"];
    let arguments: Vec<&str> =
        ["check"].into_iter().chain(paths.into_iter().flat_map(|path| ["--policy", path])).collect();
    insta::assert_snapshot!(project.lasco(&arguments).is_bad_input());
}

#[test]
fn check_tells_what_each_policy_remembers() {
    let check = |policy: &str| Project::new(8).write("p.lasco", policy).lasco(&["check", "--policy", "p.lasco"]);
    assert_eq!(check("* -> * require amount <= 500").succeeds(), "p: ok, and remembers nothing\n");

    let once_per_door = check("* -> door\n* -> door require false");
    assert!(once_per_door.succeeds().contains("for each live object `door`"), "{once_per_door:?}");
    assert_eq!(once_per_door.stderr, "");

    let once_per_nonce = check("* -> * where nonce = $N\n* -> * where nonce = $N require false");
    assert!(once_per_nonce.succeeds().contains("for each value of `$N`"), "{once_per_nonce:?}");
    assert!(once_per_nonce.stderr.contains("has no bound"), "{once_per_nonce:?}");
}

#[test]
fn the_policies_in_the_manual_are_sound_and_tidy() {
    let manual = fs::read_to_string(repository("docs/policies.md")).unwrap();
    let samples: Vec<&str> = manual.split("```").filter_map(|part| part.strip_prefix("lasco\n")).collect();
    assert!(!samples.is_empty());
    for sample in samples {
        assert_eq!(lasco_policy::parse(sample, "p").1, []);
        assert_eq!(lasco_policy::format(sample).unwrap(), sample);
    }
}

#[test]
fn folders_are_searched_and_a_policy_counts_once() {
    let project = Project::new(8);
    project.write("rules/b.lasco", TIDY).write("rules/a/c.LASCO", TIDY).write("copy/b.lasco", UNTIDY);
    project.write("rules/._b.lasco", b"\0\x05\x16\x07").write("rules/README.md", "# Rules");
    let finished = project.lasco(&["check", "--policy", "rules", "--policy", "./rules/b.lasco", "--policy", "copy"]);
    let names: Vec<&str> = finished.succeeds().lines().filter_map(|line| Some(line.split_once(": ok")?.0)).collect();
    assert_eq!(names, ["c", "b"]);
}

#[test]
fn fmt_rewrites_in_place_and_check_only_tells() {
    let project = Project::new(8);
    project.write("a.lasco", UNTIDY).write("b.lasco", TIDY);
    assert_eq!(project.lasco(&["fmt", "--check", "a.lasco", "b.lasco"]).exits(1).stdout, "would format a.lasco\n");
    assert_eq!(project.read("a.lasco"), UNTIDY);
    assert_eq!(project.lasco(&["fmt", "a.lasco", "b.lasco"]).succeeds(), "formatted a.lasco\n");
    assert_eq!(project.read("a.lasco"), TIDY);
    assert_eq!(project.lasco(&["fmt", "--check", "--policy", "."]).succeeds(), "");
}

#[test]
fn fmt_keeps_encoding_and_line_ends() {
    let saved = |text: &str| -> Vec<u8> {
        format!("\u{FEFF}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let project = Project::new(8);
    project.write("p.lasco", saved(UNTIDY)).lasco(&["fmt", "p.lasco"]).succeeds();
    assert_eq!(fs::read(project.path("p.lasco")).unwrap(), saved(TIDY));
}

#[test]
fn fmt_changes_nothing_if_any_file_is_broken() {
    let project = Project::new(8);
    project.write("a.lasco", UNTIDY).write("b.lasco", "a -> b where (");
    assert!(project.lasco(&["fmt", "."]).is_bad_input().contains("b.lasco:1"));
    assert_eq!(project.read("a.lasco"), UNTIDY);
}

#[cfg(unix)]
#[test]
fn fmt_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let project = Project::new(8);
    project.write("real.lasco", UNTIDY);
    fs::set_permissions(project.path("real.lasco"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.lasco", project.path("link.lasco")).unwrap();
    project.lasco(&["fmt", "link.lasco"]).succeeds();
    assert_eq!(project.read("real.lasco"), TIDY);
    assert_eq!(fs::metadata(project.path("link.lasco")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn what_would_fail_when_the_program_starts_fails_in_every_command() {
    let project = Project::new(8);
    project.write("src/A.java", "class A { public static void main(String[] args) {} }");
    let nodes = Vec::from_iter((0..11).map(|node| format!("n{node}")));
    let equal = format!("@may-equal {}\n{} require false\n", nodes.join(" "), nodes.join("\n"));
    project
        .write("p.lasco", format!("* -> * require true\n\n* -> gate {{100}} require false\nno * -> gate\n\n{equal}"));
    for command in ["wrap src", "run src", "check src", "check", "compile -d classes src/A.java"] {
        let finished = project.lasco(&Vec::from_iter(command.split(' ').chain(["--policy", "p.lasco"])));
        for expected in ["p.lasco:3:", "a count must be spelled out", "p.lasco:6:", "more than ten of its isolated"] {
            assert!(finished.is_bad_input().contains(expected), "{command}: {}", finished.stderr);
        }
    }

    // Each file keeps to the limit on size, which holds for all that one program has.
    for name in ["a", "b"] {
        project
            .write(format!("large/{name}.lasco"), format!("@message {}\n* -> * require false", "x".repeat(2_100_000)));
    }
    for command in [&["check"][..], &["check", "src"]] {
        let finished = project.lasco(&[command, &["--policy", "large"]].concat());
        let errors = finished.is_bad_input();
        assert!(errors.contains("cannot be compiled in together") && errors.contains("b.lasco:1:"), "{errors}");
    }
}
