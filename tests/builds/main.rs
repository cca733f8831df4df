//! lasco-javac in the builds of its users, and installed away from the checkout.

mod ant;
mod ci;
#[path = "../common/mod.rs"]
mod common;
mod compile;
mod compile_modules;
mod compile_output;
mod help;
mod install;
mod local_repository;
mod lombok;
mod maven;
mod maven_compilers;
mod native_lib;

use common::{Finished, Project, QUICK_JVM};

const BINARY: &str = env!("CARGO_BIN_EXE_lasco-javac");
const VERSION: &str = env!("CARGO_PKG_VERSION");
const TILL: &str =
    "package shop; public class Till { public static void pay(int amount) { System.out.println(amount); } }";
const CLERK: &str = "package shop; public class Clerk { public static void sell(int price) { Till.pay(price); } }";
const MAIN: &str = "package app; public class Main {
    public static void main(String[] a) { shop.Clerk.sell(Integer.parseInt(a[0])); } }";
const SOURCES: [&str; 3] = ["src/app/Main.java", "src/shop/Clerk.java", "src/shop/Till.java"];

fn limit(amount: u32) -> String {
    format!("@name small\n* -> * where name = \"pay\" require amount <= {amount}\n")
}

/// A program whose one checked call is in a class that `Main` only uses, and a policy that allows up to 500.
fn shop(release: u32) -> Project {
    let project = Project::new(release);
    project.write("p.lasco", limit(500)).write(SOURCES[0], MAIN).write(SOURCES[1], CLERK).write(SOURCES[2], TILL);
    project
}

fn quick_javac_flags() -> Vec<String> {
    QUICK_JVM.iter().map(|flag| format!("-J{flag}")).collect()
}

/// Runs `lasco-javac compile` with the policy and these arguments, which are parted by spaces.
fn compile(project: &Project, arguments: &str) -> Finished {
    let mut command = project.lasco_command(&["compile", "--policy", "p.lasco"]);
    common::run(command.args(quick_javac_flags()).args(arguments.split_whitespace()), b"")
}

#[track_caller]
fn assert_refused(finished: &Finished) {
    assert!(finished.exits(1).stderr.contains("lasco.PolicyViolationException"), "{finished:?}");
}

/// Requires that the shop refuses to pay more than `amount`, and no less.
#[track_caller]
fn assert_limit(project: &Project, class_path: &[&str], amount: u32) {
    assert_eq!(project.java(class_path, &["app.Main", &amount.to_string()]).succeeds().trim(), amount.to_string());
    assert_refused(&project.java(class_path, &["app.Main", &(amount + 1).to_string()]));
}
