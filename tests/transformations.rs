//! Snapshots of what `wrap` writes. Each fixture is also compiled and run beside its original.

mod common;

use common::cases::Programs;
use common::{Project, repository};

fn transform(name: &str, flags: &[&str]) -> String {
    let project = Project::new(8);
    project.copy(&repository("tests/java/cases/T.java"), "src/T.java");
    project.copy(&repository(&format!("tests/java/transformations/{name}.java")), &format!("src/{name}.java"));
    project.copy(&repository(&format!("tests/java/transformations/{name}.lasco")), "p.lasco");
    let programs = Programs::new(project, 8, &[name]);
    programs.assert_same_when_wrapped("p.lasco", "out", flags);
    let [source, companion] =
        ["", "_Lasco"].map(|suffix| programs.project.read(format!("out/src/{name}{suffix}.java")));
    // The name of the policies' class changes with each version.
    let hash = companion.split("Policies_").nth(1).unwrap().split(';').next().unwrap();
    // What follows is the same in each companion that has no package.
    let companion = companion.split("\n    private static volatile byte[] reserve;").next().unwrap();
    format!("{source}\n{}", companion.replace(hash, "HASH"))
}

#[test]
fn promotion() {
    insta::assert_snapshot!(transform("Promotion", &[]));
}

#[test]
fn promotion_made_pretty() {
    insta::assert_snapshot!(transform("Promotion", &["--pretty"]));
}

#[test]
fn chain_over_several_lines() {
    insta::assert_snapshot!(transform("Chain", &[]));
}

#[test]
fn checks_in_place() {
    insta::assert_snapshot!(transform("InPlace", &[]));
}

#[test]
fn lambda_and_reference_with_a_weak_source() {
    insta::assert_snapshot!(transform("Functions", &[]));
}

#[test]
fn resource() {
    insta::assert_snapshot!(transform("Closing", &[]));
}

#[test]
fn object_state() {
    insta::assert_snapshot!(transform("State", &[]));
}

#[test]
fn returns() {
    insta::assert_snapshot!(transform("Results", &[]));
}
