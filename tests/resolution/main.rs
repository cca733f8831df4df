//! What the resolver says where javac cannot be asked: of faulty programs, and of what javac does not report.

#[path = "../common/mod.rs"]
mod common;
mod compiled;
mod faulty;
mod large;
mod lombok;
mod spelling;

use std::path::PathBuf;

use lasco_javac::java::classpath::ClassPath;
use lasco_javac::java::source::SourceFile;
use lasco_javac::java::syntax::{Kind, Node, STACK_BYTES};
use lasco_javac::java::{Analysis, Program};

fn sources(files: &[(&str, &str)]) -> Vec<SourceFile> {
    files.iter().map(|(name, text)| SourceFile::from_text(name, text)).collect()
}

fn program_with(files: &[(&str, &str)], classpath: &[PathBuf]) -> Program {
    Program::new(sources(files), Vec::new(), ClassPath::open(common::jdk(25), classpath, None).unwrap())
}

fn program(files: &[(&str, &str)]) -> Program {
    program_with(files, &[])
}

/// Analyses the first file, and asks about the last expression in it that has this text.
fn ask<T: Send>(program: &Program, text: &str, question: impl FnOnce(&Analysis, Node) -> T + Send) -> T {
    let answer = || {
        let tree = program.tree(0).unwrap();
        let is_it = |node: &Node| node.text() == text && node.kind() != Kind::ArgumentList;
        let node = tree.root().descendants().rfind(is_it).unwrap_or_else(|| panic!("no `{text}`"));
        question(&program.analyse(0, &tree, &[node]), node)
    };
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, answer).unwrap().join().unwrap()
    })
}

/// Checks the possible callees of each call. `...` stands for callees that may be missing, and `?` gives the cause.
#[track_caller]
fn check_callees(program: &Program, cases: &[(&str, &str)]) {
    let describe = |analysis: &Analysis, node: Node| {
        let call = analysis.call(node);
        let callees = call.callees.iter().map(|callee| analysis.describe_callee(callee).replace("java.lang.", ""));
        let rest = (!call.complete).then(|| "...".to_owned()).into_iter();
        callees.chain(rest).chain(call.missing.iter().map(|name| format!("?{name}"))).collect::<Vec<_>>().join(" ")
    };
    let found: Vec<(&str, String)> = cases.iter().map(|&(call, _)| (call, ask(program, call, describe))).collect();
    let wrong: Vec<_> = found.iter().zip(cases).filter(|(found, (_, expected))| found.1 != *expected).collect();
    assert!(wrong.is_empty(), "(found, expected): {wrong:#?}");
}

/// A class `A` with these members, and a method that makes each of the calls.
fn class_calling(header: &str, members: &str, cases: &[(&str, &str)]) -> String {
    let calls: String = cases.iter().map(|(call, _)| format!("{call};\n")).collect();
    format!("{header} {{ {members}\nvoid calls() {{\n{calls}}} }}")
}
