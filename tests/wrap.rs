//! What `wrap` prints, prunes and warns of.

mod common;

use std::fs;

use common::{Finished, Project, files_under, jdks, run};

const BANK: &str = r#"package bank;

import java.util.*;

public class Bank {
    interface Cash { void dispense(int notes); }
    static class Dispenser implements Cash { public void dispense(int amount) { System.out.println(amount); } }
    static final class Soap { void dispense(int amount) {} }
    static class Water { void dispense(double litres) {} }
    static class Spare extends Dispenser { void test() { dispense(1); } }
    enum Note { TEN }

    public static void main(String[] args) {
        Cash cash = new Dispenser();
        cash.dispense(20);
        new Soap().dispense(900);
        new Water().dispense(900);
        for (String amount : args) cash.dispense(Integer.parseInt(amount));
    }
}
"#;

const LIMIT: &str = "@name atm-limit
* -> d  where name = \"dispense\"  require amount <= 500
d       where \"bank.Bank$Dispenser\" in classes
";

fn bank(release: u32, policy: &str) -> Project {
    let project = Project::new(release);
    project
        .write("src/bank/Bank.java", BANK)
        .write("src/bank/Other.java", "package bank;\nclass Other { int a = \"\".length(); }\n");
    project.write("p.lasco", policy);
    project
}

fn wrap(project: &Project, flags: &[&str]) -> Finished {
    project.lasco(&[&["wrap", "src", "--policy", "p.lasco"], flags].concat())
}

fn warnings(policy: &str) -> String {
    wrap(&bank(8, policy), &[]).exits(0).stderr.clone()
}

#[test]
fn a_forbidden_call_is_refused_on_each_jdk() {
    for release in [17, 25] {
        let project = bank(release, LIMIT);
        wrap(&project, &[]).succeeds();
        project.javac_wrapped("lasco-out", &["-Xlint:all", "-Werror"]).succeeds();
        let run = project.java_wrapped("lasco-out", &["bank.Bank", "500", "501"]);
        assert_eq!(run.exits(1).stdout, "20\n500\n");
        assert!(run.stderr.contains("501 <= 500") && run.stderr.contains("Bank.java:18"), "{}", run.stderr);
    }
}

#[test]
fn explain_gives_a_reason_for_each_call() {
    let policy = format!(
        "{LIMIT}\n@name large\n* -> *  where name = \"dispense\" && arg1 > 100  require false\n\n\
         @name others\na -> b  where name = \"dispense\"  require false\na  where type = \"instance\""
    );
    let explained = wrap(&bank(8, &policy), &["--explain"]);
    insta::assert_snapshot!(format!("{}{}", explained.succeeds(), explained.stderr));
}

#[test]
fn the_same_input_gives_the_same_bytes_and_check_sees_a_change() {
    let project = bank(8, LIMIT);
    wrap(&project, &["--check"]).exits(1);
    wrap(&project, &[]).succeeds();
    wrap(&project, &["--check"]).succeeds();
    assert!(wrap(&project, &[]).exits(0).stderr.contains("0 files written, 5 unchanged"));
    assert_eq!(project.read("lasco-out/src/bank/Other.java"), project.read("src/bank/Other.java"));

    project.write("src/bank/Bank.java", BANK.replace("dispense(20)", "dispense(30)"));
    assert!(wrap(&project, &["--check"]).exits(1).stdout.contains("Bank.java"));
    assert!(project.read("lasco-out/src/bank/Bank.java").contains("dispense(20)"));
}

#[test]
fn the_diff_turns_the_sources_into_the_output() {
    let project = bank(8, LIMIT);
    let diff = wrap(&project, &["--diff"]);
    assert!(!project.path("lasco-out").exists());
    wrap(&project, &[]).succeeds();
    run(project.command("git").arg("apply"), diff.succeeds().as_bytes()).succeeds();
    let contents =
        |folder| Vec::from_iter(files_under(&project.path(folder), "java").iter().map(|it| fs::read(it).unwrap()));
    assert_eq!(contents("src"), contents("lasco-out/src"));
    assert!(wrap(&project, &[]).is_bad_input().contains("the output of an earlier wrap"));
}

#[test]
fn a_misspelt_method_gets_the_nearest_name() {
    insta::assert_snapshot!(warnings("* -> *  where name = \"dispence\"  require false"));
}

#[test]
fn a_misspelt_or_simple_class_name_gets_the_nearest_class() {
    insta::assert_snapshot!(warnings(
        "* -> d  where name = \"dispense\"  require false\n\
         d  where \"Dispenser\" in classes || class in {\"bank.Bank$Waiter\", \"java.util.ArayList\"}"
    ));
}

#[test]
fn calls_dropped_for_a_missing_attribute_are_reported() {
    insta::assert_snapshot!(warnings("* -> *  where name = \"dispense\" && amount > 500  require false"));
}

#[test]
fn calls_that_javac_adds_are_reported() {
    let project = bank(8, "* -> *  where name in {\"iterator\", \"Note\", \"Dispenser\"}  require false");
    project.write("src/bank/Data.java", "package bank;\nimport lombok.Getter;\nclass Data {}\n");
    insta::assert_snapshot!(wrap(&project, &[]).exits(0).stderr);
}

#[test]
fn a_missing_type_keeps_its_check_or_names_the_class_path() {
    let project = Project::new(8);
    project.write(
        "lib/lib/Gate.java",
        "package lib;\npublic class Gate { public void pass(int count) {} public static void shut() {} }",
    );
    project.write("lib/lib/Door.java", "package lib;\npublic class Door extends Gate {}");
    project.write(
        "src/A.java",
        "import lib.*;\nimport lib.Door;\nclass A {\n  public static void main(String[] args) {\n    \
         Gate gate = new Gate();\n    if (args.length > 0) Door.shut(); else while (true) gate.pass(args.length + 3);\n  }\n}\n",
    );
    project.javac("lib", "plain", &["-g:none"]).succeeds();
    project.javac("lib", "debug", &["-g"]).succeeds();

    project.write(
        "p.lasco",
        "* -> g  where name in {\"pass\", \"shut\"}  require arg1 < 3\ng  where class = \"lib.Gate\"",
    );
    wrap(&project, &[]).succeeds();
    let jar = "lasco-out/lasco-runtime.jar";
    project.javac("lasco-out/src", "classes", &["-cp", &common::search_path(&["plain", jar])]).succeeds();
    for arguments in [&["A"][..], &["A", "static"]] {
        assert!(
            project.java(&["classes", "plain", jar], arguments).exits(1).stderr.contains("PolicyViolationException")
        );
    }

    project.write("p.lasco", "* -> *  where name = \"pass\"  require count < 3");
    let errors = [wrap(&project, &[]), wrap(&project, &["--classpath", "plain"])];
    insta::assert_snapshot!(errors.iter().map(Finished::is_bad_input).collect::<String>());
    for found in [["--classpath", "debug"], ["--sourcepath", "lib"]] {
        wrap(&project, &found).succeeds();
        assert!(project.read("lasco-out/src/A_Lasco.java").contains("arg1 < 3"));
    }
}

#[test]
fn parameter_names_come_from_the_sources_of_the_jdk() {
    assert!(jdks().iter().any(|jdk| jdk.version >= 25 && jdk.home.join("lib/src.zip").exists()));
    let project = Project::new(25);
    project
        .write("src/A.java", "class A { boolean f(java.util.List<String> l, int i) { return l.get(i).isEmpty(); } }");
    project.write("p.lasco", "* -> *  where name = \"get\"  require index < 3");
    wrap(&project, &[]).succeeds();
    assert!(project.read("lasco-out/src/A_Lasco.java").contains("arg1 < 3"));
}

#[test]
fn separately_wrapped_parts_share_one_history() {
    let project = Project::new(8);
    project.write("p.lasco", "* -> f  where name = \"fire\"\n* -> f  where name = \"fire\"  require false");
    project.write(
        "one/a/Flare.java",
        "package a;\npublic class Flare { public void fire() {} public static void use(Flare f) { f.fire(); } }",
    );
    project.write(
        "two/b/Main.java",
        "package b;\nclass Main { public static void main(String[] x) { a.Flare f = new a.Flare(); a.Flare.use(f); f.fire(); } }",
    );
    project.lasco(&["wrap", "one", "--policy", "p.lasco", "--out", "out/one"]).succeeds();
    project
        .lasco(&["wrap", "two/b/Main.java", "--sourcepath", "one", "--policy", "p.lasco", "--out", "out/two"])
        .succeeds();
    assert!(project.path("out/two/src/b/Main.java").exists());
    project.javac("out", "classes", &["-cp", "out/one/lasco-runtime.jar"]).succeeds();
    let run = project.java(&["classes", "out/one/lasco-runtime.jar"], &["b.Main"]);
    assert!(run.exits(1).stderr.contains("Flare.java:2") && run.stderr.contains("Main.java:2"), "{}", run.stderr);
}

#[test]
fn policy_text_stays_text_in_generated_java() {
    let project = bank(
        8,
        "@name */ \\u0022 é\n@message \"\\u000a\" */\n* -> *  where name = \"parseInt\"  require arg1 != \"\\\"\\\\u0022\\n😀\"",
    );
    wrap(&project, &[]).succeeds();
    project.javac_wrapped("lasco-out", &["-encoding", "US-ASCII"]).succeeds();
    assert_eq!(project.java_wrapped("lasco-out", &["bank.Bank", "1"]).succeeds(), "20\n1\n");
}
