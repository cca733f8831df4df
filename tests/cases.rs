//! The hard cases in `tests/java/cases`: wrapped, each means the same, and refuses the calls that it marks as forbidden.

mod common;

use common::cases::Programs;
use common::{Project, files_under, judge, repository};

const GENERAL_POLICIES: [&str; 4] = ["every-call.lasco", "every-value.lasco", "every-return.lasco", "deny-only.lasco"];

fn programs(jdk: u32, release: u32, names: &[&str]) -> Programs {
    let project = Project::new(jdk);
    for name in names.iter().chain(&["T"]) {
        project.copy(&repository(&format!("tests/java/cases/{name}.java")), &format!("src/{name}.java"));
    }
    for policy in files_under(&repository("tests/java/cases"), "lasco") {
        project.copy(&policy, policy.file_name().unwrap().to_str().unwrap());
    }
    Programs::new(project, release, names)
}

fn under_general_policies(jdk: u32, release: u32, names: &[&str]) -> Programs {
    let programs = programs(jdk, release, names);
    for policy in GENERAL_POLICIES {
        programs.assert_same_when_wrapped(policy, &policy.replace(".lasco", ""), &[]);
    }
    programs
}

/// Pruning and guards must change no verdict, so the case is also run without them.
fn under_own_policy(release: u32, name: &str) {
    let programs = programs(release, release, &[name]);
    programs.assert_same_when_wrapped(&format!("{name}.lasco"), "pruned", &[]);
    programs.assert_same_when_wrapped(&format!("{name}.lasco"), "unpruned", &["--no-prune"]);
}

const JAVA_8: [&str; 14] = [
    "Bounds",
    "Casts",
    "Escapes",
    "Generics",
    "Handles",
    "Hygiene",
    "Inference",
    "Lambdas",
    "Order",
    "Overloads",
    "Positions",
    "References",
    "Statements",
    "Types",
];

#[test]
fn java_8() {
    under_general_policies(8, 8, &JAVA_8).assert_same_when_wrapped("every-value.lasco", "pretty", &["--pretty"]);
}

#[test]
fn java_8_on_the_newest_javac() {
    programs(25, 8, &JAVA_8).assert_same_when_wrapped("every-value.lasco", "out", &[]);
}

#[test]
fn java_17() {
    under_general_policies(17, 17, &["Flow"]);
}

#[test]
fn java_25() {
    under_general_policies(25, 25, &["Compact", "Modern"]);
}

#[test]
fn sources_targets_and_attributes() {
    under_own_policy(8, "Model");
}

#[test]
fn values_of_operands() {
    under_own_policy(8, "Operands");
}

#[test]
fn sources_in_lambdas_and_inner_classes() {
    under_own_policy(8, "Sources");
}

#[test]
fn returns() {
    under_own_policy(8, "Returns");
}

#[test]
fn functions_members_counts_and_absence() {
    under_own_policy(8, "Members");
}

#[test]
fn parameter_names_of_inherited_implementations() {
    under_own_policy(8, "Inherited");
}

#[test]
fn resources() {
    under_own_policy(9, "Resources");
}

#[test]
fn field_assignments() {
    under_own_policy(8, "Fields");
}

#[test]
fn states() {
    under_own_policy(17, "States");
}

#[test]
fn overloads_that_hang_on_an_assignment() {
    under_own_policy(8, "Overloads");
}

#[test]
fn the_judge_of_bytecode_tells_each_kind_of_change() {
    // The original body, the changed one, and what the judge says of it.
    let cases = [
        ("return one.get(0);", "String text = one.get(0); return text;", "found a cast to java/lang/String"),
        ("String text = one.get(0); return text;", "return one.get(0);", "expected a cast to java/lang/String"),
        ("return one.remove(0);", "return one.remove((Object) 0);", "found .remove(Ljava/lang/Object;)Z"),
        ("one.size(); return one.isEmpty();", "boolean is = one.isEmpty(); one.size(); return is;", "expected .size"),
        ("return one.size();", "one.clear(); return one.size();", "found .clear"),
        ("return Arrays.asList(\"\");", "return Arrays.<Object>asList(\"\");", "expected 1 of new java/lang/String[]"),
        (
            "one.forEach(it -> {}); return 1;",
            "one.forEach((Object it) -> {}); return 1;",
            "accept(Ljava/lang/Object;)V",
        ),
        ("return (Runnable) () -> one.size();", "return (Runnable) () -> {};", "expected .size"),
        ("return (Runnable) one::size;", "return (Runnable) one::clear;", ".clear"),
        ("return one.size();", "return (long) one.size();", "expected 1 of java/lang/Integer.valueOf"),
        ("return \"\" + (char) one.size();", "return \"\" + one.size();", "expected 1 of concatenation of char"),
        ("return one.toString().trim();", "return ((String) Case_Lasco.keep(one.toString())).trim();", ""),
        ("return one.get(0);", "return Case_Lasco.keep(one.get(0));", "found a cast to java/lang/String"),
    ];
    let project = Project::new(17);
    for (folder, helper) in [("before", ""), ("after", "class Case_Lasco { static <T> T keep(T it) { return it; } }")] {
        let method = |(at, case): (usize, &(&str, &str, &str))| {
            format!(
                "static Object case{at}(List<String> one) {{ {} }}\n",
                if helper.is_empty() { case.0 } else { case.1 }
            )
        };
        let methods: String = cases.iter().enumerate().map(method).collect();
        project
            .write(format!("{folder}/Case.java"), format!("import java.util.*; class Case {{ {methods} }} {helper}"));
        project.javac(folder, &format!("{folder}/classes"), &[]).succeeds();
    }
    let differences = judge::differences(&project, "before/classes", "after/classes", &[]);
    for (at, (original, _, expected)) in cases.iter().enumerate() {
        let found = differences.iter().find(|it| it.starts_with(&format!("Case.java:{}: ", at + 1)));
        assert!(
            found.map_or(expected.is_empty(), |it| !expected.is_empty() && it.contains(expected)),
            "{original} {found:?}"
        );
    }
}
