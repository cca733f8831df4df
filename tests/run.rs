//! `lasco-javac run`, as a user calls it.

mod common;

use std::fs;

use common::{Project, run};

const POLICY: &str = "@name small\n* -> * where name = \"pay\" require amount <= 500\n";
const TILL: &str =
    "package shop; public class Till { public static void pay(int amount) { System.out.println(amount); } }";
const PAYS: &str = "public static void main(String[] args) { shop.Till.pay(Integer.parseInt(args[0])); }";

fn project(release: u32) -> Project {
    let project = Project::new(release);
    project.write("p.lasco", POLICY).write("src/shop/Till.java", TILL);
    project
}

#[test]
fn a_forbidden_call_is_refused_and_nothing_else_is_printed() {
    for release in [17, 25] {
        let project = project(release);
        project.write("src/app/Main.java", format!("package app; public class Main {{\n{PAYS} }}"));
        let allowed = project.lasco(&["run", "src", "--policy", "p.lasco", "--", "500"]);
        assert_eq!((allowed.succeeds(), allowed.stderr.as_str()), ("500\n", ""));
        let refused = project.lasco(&["run", "src", "--policy", "p.lasco", "--", "501"]);
        assert_eq!(refused.exits(1).stdout, "");
        assert!(refused.stderr.contains("PolicyViolationException") && refused.stderr.contains("Main.java:2"));
        assert!(!project.path("lasco-out").exists());
    }
}

#[test]
fn the_program_gets_its_input_and_gives_its_status() {
    let project = project(17);
    let main = r#"public class Main { public static void main(String[] args) {
        System.out.println(new java.util.Scanner(System.in).nextLine() + java.util.Arrays.toString(args));
        System.out.println(System.getProperty("a.b") + Main.class.desiredAssertionStatus());
        System.out.println(new java.util.Scanner(Main.class.getResourceAsStream("/data.txt")).next());
        shop.Till.pay(900);
        System.exit(42);
    } }"#;
    project.write("src/Main.java", main).write("src/data.txt", "resource").write("my \"tmp\"/other", "");
    let options = ["run", "src", "--policy=p.lasco", "-Da.b=c=d", "-D", "lasco.mode=log", "-J-ea"];
    let mut command = project.lasco_command(&[&options[..], &["--", "--main", "two words", "@p.lasco", "*"]].concat());
    let finished = run(command.env("TMPDIR", project.path("my \"tmp\"")), b"typed\n");
    assert_eq!(finished.exits(42).stdout, "typed[--main, two words, @p.lasco, *]\nc=dtrue\nresource\n900\n");
    assert!(finished.stderr.contains("small"));
    assert_eq!(fs::read_dir(project.path("my \"tmp\"")).unwrap().count(), 1);
}

#[test]
fn the_main_class_is_found_or_asked_for() {
    let project = project(17);
    let start = |arguments: &[&str]| project.lasco(&[&["run", "--policy=p.lasco"], arguments].concat());
    assert!(start(&["src"]).is_bad_input().contains("no class in the sources has a main method"));

    let main = |text| format!("public static void main(String[] a) {{ System.out.print({text}); }}");
    project.write(
        "src/a/One.java",
        format!("package a; public class One {{ {} static class Inner {{ {} }} }}", main(1), main(3)),
    );
    project.write("Two.java", format!("class Two {{ {} }} class Heir extends Two {{ }}", main(2)));
    assert!(start(&["src", "Two.java"]).is_bad_input().contains("choose with --main: Two, a.One, a.One$Inner"));
    assert_eq!(start(&["Two.java", "src"]).succeeds(), "2");
    assert_eq!(start(&["src", "Two.java", "--main=One.Inner"]).succeeds(), "3");
    assert_eq!(start(&["src", "Two.java", "--main=Heir"]).succeeds(), "2");
    assert!(start(&["src", "--main=a.Won"]).is_bad_input().contains("the program has no class a.Won"));
    assert!(start(&["src", "--main=Till"]).is_bad_input().contains("Till has no main method"));
}

#[test]
fn a_compact_source_file_runs() {
    let project = project(25);
    project.write("src/Hello.java", "void main() { shop.Till.pay(5); shop.Till.pay(501); }");
    assert_eq!(project.lasco(&["run", "src", "--policy=p.lasco"]).exits(1).stdout, "5\n");
}

#[test]
fn a_library_may_hold_the_main_class() {
    let project = project(17);
    project.write(
        "lib/Runner.java",
        "public class Runner { public static void main(String[] a) throws Exception { Class.forName(a[0]); } }",
    );
    project.javac("lib", "classes", &[]).succeeds();
    project.write("src/Job.java", "class Job { static { shop.Till.pay(7); } Runner runner; }");
    let finished =
        project.lasco(&["run", "src", "--policy=p.lasco", "--classpath=classes", "--main=Runner", "--", "Job"]);
    assert_eq!(finished.succeeds(), "7\n");
}

#[test]
fn a_module_runs_on_the_module_path() {
    let project = project(25);
    project.write("src/module-info.java", "module my /* own */ .shop { }");
    let main = "package app; public class Main { static { System.out.println(Main.class.getModule()); }";
    project.write("src/app/Main.java", format!("{main} {PAYS} }}"));
    let finished = project.lasco(&["run", "src", "--policy=p.lasco", "--", "501"]);
    assert_eq!(finished.exits(1).stdout, "module my.shop\n");
    assert!(
        finished.stderr.contains("PolicyViolationException") && !finished.stderr.contains("WARNING"),
        "{finished:?}"
    );
}

#[test]
fn several_modules_run_together() {
    let project = Project::new(17);
    project.write("p.lasco", POLICY).write("src/shop/shop/Till.java", TILL);
    project.write("src/shop/module-info.java", "module shop { exports shop; }");
    project.write("src/web/module-info.java", "module web { requires shop; }");
    project.write("src/web/web/Main.java", format!("package web; public class Main {{ {PAYS} }}"));
    let finished = project.lasco(&["run", "src", "--policy=p.lasco", "--", "501"]);
    assert!(finished.exits(1).stderr.contains("PolicyViolationException"), "{finished:?}");
}

#[test]
fn files_with_a_byte_order_mark_run() {
    let project = project(17);
    let main = "\u{feff}public class Main { public static void main(String[] a) { shop.Till.pay('é' + Wide.VALUE); } }";
    let wide = "\u{feff}class Wide { static int VALUE = 'Ā'; }".encode_utf16().flat_map(u16::to_le_bytes);
    project.write("src/Main.java", main).write("src/Wide.java", wide.collect::<Vec<u8>>());
    assert_eq!(project.lasco(&["run", "src", "--policy=p.lasco"]).succeeds(), format!("{}\n", 0xE9 + 0x100));
}

#[test]
fn a_compile_error_shows_the_original_line() {
    let project = project(17);
    let line = "    void go(int sum) { shop.Till.pay(sum + 1); String text = sum; }";
    project.write("src/Main.java", format!("class Main {{\n{line}\n}}\n"));
    let finished = project.lasco(&["run", "src", "--policy=p.lasco"]);
    let expected = format!("src/Main.java:2: error: incompatible types: int cannot be converted to String\n{line}\n");
    assert!(finished.is_bad_input().starts_with(&expected), "{finished:?}");
}

#[cfg(unix)]
#[test]
fn a_signal_reaches_the_program_and_the_folder_is_removed() {
    use std::io::{BufRead, BufReader};
    use std::process::Stdio;

    use rustix::process::{Pid, Signal, kill_process};

    let project = project(17);
    let main = r#"public class Main { public static void main(String[] args) throws Exception {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> shop.Till.pay(2)));
        shop.Till.pay(1);
        Thread.sleep(60_000);
    } }"#;
    project.write("src/Main.java", main).write("tmp/other", "");
    let mut command = project.lasco_command(&["run", "src", "--policy=p.lasco"]);
    let mut child = command.env("TMPDIR", project.path("tmp")).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), "1");
    kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
    assert_eq!(lines.collect::<Vec<_>>(), ["2"]);
    assert_eq!(child.wait().unwrap().code(), Some(143));
    assert_eq!(fs::read_dir(project.path("tmp")).unwrap().count(), 1);
}
