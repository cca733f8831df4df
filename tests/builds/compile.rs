//! `compile` takes javac's arguments, and gives its messages and exit status.

use crate::common::{Project, run, search_path};
use crate::{CLERK, MAIN, SOURCES, assert_limit, compile, quick_javac_flags, shop};

/// Requires the status and the very output of javac on the original sources.
#[track_caller]
fn assert_like_javac(project: &Project, arguments: &str, status: i32) -> String {
    let ours = compile(project, &arguments.replace("OUT", "out"));
    let mut javac = project.command(project.jdk.javac());
    let theirs = run(javac.args(quick_javac_flags()).args(arguments.replace("OUT", "plain").split_whitespace()), b"");
    assert_eq!((&ours.exits(status).stdout, &ours.stderr), (&theirs.exits(status).stdout, &theirs.stderr));
    ours.stdout + &ours.stderr
}

#[test]
fn the_classes_run_as_they_are_and_enforce_the_policy() {
    for release in [17, 25] {
        let project = shop(release);
        let finished = compile(&project, &format!("-Xlint:all -Werror -d out {}", SOURCES.join(" ")));
        assert_eq!((finished.succeeds(), &*finished.stderr), ("", ""));
        assert_limit(&project, &["out"], 500);
    }
}

#[test]
fn sources_that_javac_finds_itself_are_wrapped() {
    for (flags, variable) in [("-sourcepath src", "none"), ("-cp src", "none"), ("", "src/../src")] {
        let project = shop(17);
        let mut command = project.lasco_command(&["compile", "--policy=p.lasco", "-d", "out", SOURCES[0]]);
        run(command.args(quick_javac_flags()).args(flags.split_whitespace()).env("CLASSPATH", variable), b"")
            .succeeds();
        assert_limit(&project, &["out"], 500);
    }
}

#[test]
fn the_class_path_of_a_manifest_leads_where_it_does_for_javac() {
    let project = shop(17);
    let jar = |name: &str, class_path: &str, content: &[&str]| {
        project.write("manifest", format!("Class-Path: {class_path}\n"));
        let mut command = project.command(project.jdk.home.join("bin/jar"));
        run(command.args(quick_javac_flags()).args(["cfm", name, "manifest"]).args(content), b"").succeeds();
    };
    project.write("till/Till.java", crate::TILL).javac("till", "till", &["-parameters"]).succeeds();
    std::fs::remove_file(project.path(SOURCES[2])).unwrap();
    project.write("lib/notes.txt", "PK is how a zip file starts").write("my src/shop/Clerk.java", CLERK);
    // A later entry must not win, and a URL of another scheme is no file.
    project.write(SOURCES[1], "package shop; class Clerk { }").write("lib/jrt:y/shop/Clerk.java", "package shop;");
    jar("lib/till.data", "all.jar gone/../../my%20src", &["-C", "till", "shop"]);
    jar("lib/all.jar", "notes.txt missing.jar jrt:y/ till.data ../src/", &[]);

    let finished = compile(&project, "-cp lib/*:lib/notes.txt -d out src/app/Main.java");
    assert_eq!(finished.exits(0).stderr, "");
    assert_limit(&project, &["out", "lib/till.data"], 500);
    let wrapped = project.lasco(&["wrap", "my src", "--policy", "p.lasco", "--classpath", "lib/all.jar"]);
    assert!(wrapped.exits(0).stderr.contains("1 checked"), "{wrapped:?}");
}

#[test]
fn a_source_that_cannot_be_wrapped_matters_only_if_javac_needs_it() {
    let project = shop(17);
    project.write("src/old/Draft.java", "package old; class Draft { void pay( { pay(1); }");
    project.write("src/shop/Odd.java", b"package shop; public class Odd { { Till.pay(1); } } // caf\xe9");
    assert_eq!(compile(&project, "-d out -sourcepath src src/app/Main.java").exits(0).stderr, "");
    assert!(!project.path("out/shop/Odd.class").exists());

    project.write("src/Uses.java", "class Uses { shop.Odd odd; }");
    let finished = compile(&project, "-d out -sourcepath src -J-Dfile.encoding=ISO-8859-1 src/Uses.java");
    assert!(finished.is_bad_input().contains("src/shop/Odd.java:1"), "{finished:?}");
    assert!(!project.path("out/shop/Odd.class").exists());
}

#[test]
fn argument_files_and_the_variable_may_hold_everything() {
    let project = Project::new(17);
    project.write("my rules/p.lasco", crate::limit(500)).write("my src/app/Main.java", MAIN);
    project.write("my src/shop/Clerk.java", CLERK).write("Till.java", crate::TILL);
    project.javac(".", "library", &[]).succeeds();
    let jar = project.jdk.home.join("bin/jar");
    run(project.command(jar).args(["cf", "till.jar", "-C", "library", "shop/Till.class"]), b"").succeeds();
    // Too long for a command line, so that javac gets an argument file too.
    let class_path = search_path(&[vec!["missing"; 1500], vec!["./*"]].concat());
    let files = "\"my src/app/\\\r\n    Main.java\" 'my src'/shop/Clerk.java";
    project.write("arguments", format!("# comment\r\n-cp '{class_path}' {files} --policy \"my rules/p.lasco\"\r\n"));
    project.write("my rules/p.lasco", crate::limit(500).replace("amount", "arg1"));
    run(project.lasco_command(&["@arguments"]).env("JDK_JAVAC_OPTIONS", "-d 'my out'"), b"").succeeds();
    assert_limit(&project, &["my out", "till.jar"], 500);
}

#[test]
fn errors_and_warnings_are_those_of_the_original_text() {
    let project = shop(17);
    let flags = "-d OUT -sourcepath src -Xlint:all src/app/Main.java";
    let clerk = |body: &str| project.write(SOURCES[1], CLERK.replace("Till.pay(price);", body));
    clerk("Till.pay(price + 1); String text = price;");
    assert!(assert_like_javac(&project, flags, 1).starts_with("src/shop/Clerk.java:1: error: incompatible types"));
    clerk("Till.pay(price + );");
    assert!(assert_like_javac(&project, flags, 1).contains("illegal start of expression"));
    clerk("Till.pay((int) price + 1);");
    assert!(assert_like_javac(&project, flags, 0).contains("redundant cast"));
    clerk("Till.pay(price + 1);\n price = (int) price;");
    assert!(assert_like_javac(&project, flags, 0).starts_with("src/shop/Clerk.java:2: warning"));
    assert_like_javac(&project, &format!("-Werror {flags} src/shop/Clerk.java"), 1);

    compile(&project, "-d out -Xlint -Xstdout log -sourcepath src src/../src/shop/Clerk.java").succeeds();
    assert!(project.read("log").starts_with("src/shop/Clerk.java:2: warning"));
}

#[test]
fn bad_arguments_and_questions_get_javacs_answers() {
    let project = shop(17);
    assert!(assert_like_javac(&project, "-version", 0).starts_with("javac "));
    assert_like_javac(&project, "-d OUT Missing.java", 2);
    assert_like_javac(&project, "-d OUT -frobnicate src/shop/Till.java", 2);
    assert_like_javac(&project, "-d OUT --release 99 src/shop/Till.java", 2);
    assert!(compile(&project, "@missing").exits(3).stderr.contains("cannot read missing"));
    assert!(project.lasco(&["-version"]).succeeds().starts_with("javac "));
    assert!(project.lasco(&["compile", "-h"]).succeeds().contains("--policy"));
}

#[test]
fn without_a_sound_policy_nothing_is_compiled() {
    let project = shop(17);
    assert!(project.lasco(&["-d", "out", SOURCES[2]]).is_bad_input().contains("no policy is given"));
    project.write("p.lasco", "* -> * where name =");
    assert!(compile(&project, "-d out src/shop/Till.java").is_bad_input().contains("p.lasco:1"));
    assert!(!project.path("out").exists());
}

#[test]
fn the_encoding_and_the_language_level_are_javacs() {
    let project = shop(17);
    // The argument has a type that cannot be named, for which newer Java would get a `var`.
    let till = "package shop; public class Till { static class Coin { }
        public static Coin coin() { return new Coin(); }
        public static void pay(Coin coin, int amount) { System.out.println(amount); } }";
    let main = b"package app; public class Main { public static void main(String[] a) { // caf\xe9
        shop.Till.pay(shop.Till.coin(), Integer.parseInt(a[0]) + '\xe9' - 0xE9); } }";
    project.write(SOURCES[2], till).write(SOURCES[0], main);
    compile(&project, "-d out -encoding ISO-8859-1 -source 8 -target 8 src/app/Main.java src/shop/Till.java")
        .succeeds();
    assert_limit(&project, &["out"], 500);
}
