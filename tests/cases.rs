//! The hard cases in `tests/java/cases`: wrapped, each means the same, and refuses the calls that it marks as forbidden.

mod common;

use common::cases::Programs;
use common::{Project, files_under, repository};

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

const JAVA_8: [&str; 12] = [
    "Bounds",
    "Escapes",
    "Generics",
    "Handles",
    "Hygiene",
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
