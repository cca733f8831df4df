//! Random Java does the same wrapped as unwrapped, and each forbidden call in it is refused.
//!
//! `LASCO_SEEDS=100..200` tries those seeds, each under every policy. A failure shows the smallest cases that fail.

#[path = "../common/mod.rs"]
mod common;
mod grammar;

use std::collections::{BTreeMap, BTreeSet};
use std::{env, fs};

use common::{Finished, Project, repository};
use grammar::Grammar;

const CASES: usize = 150;
const MOST_REJECTED: usize = 4;
const SHOWN_FAILURES: usize = 3;

/// A policy to add to `forbidden.lasco`, and whether to wrap with `--pretty`.
type Variant = (Option<&'static str>, bool);

const VARIANTS: [Variant; 5] = [
    (Some("every-call"), false),
    (None, false),
    (Some("every-value"), false),
    (Some("state"), false),
    (Some("every-call"), true),
];

#[test]
fn java_8() {
    try_release(8, &VARIANTS[..2]);
}

#[test]
fn java_17() {
    try_release(17, &VARIANTS[3..]);
}

#[test]
fn java_25() {
    try_release(25, &VARIANTS[2..3]);
}

fn try_release(release: u32, usual_variants: &[Variant]) {
    let (seeds, variants) = match env::var("LASCO_SEEDS") {
        Ok(range) => {
            let (first, end) = range.split_once("..").expect("LASCO_SEEDS is FIRST..END");
            (first.parse().unwrap()..end.parse().unwrap(), &VARIANTS[..])
        }
        Err(_) => (0..1, usual_variants),
    };
    let mut failed = 0;
    for seed in seeds {
        let program = Program::generate(release, seed);
        for &variant in variants {
            let failures = program.failures(variant);
            if !failures.is_empty() {
                failed += 1;
                println!("==== release {release}, seed {seed}, {variant:?}: {} cases fail", failures.len());
                program.show(failures);
            }
        }
    }
    assert_eq!(failed, 0, "runs failed");
}

struct Program {
    project: Project,
    release: String,
    warnings: BTreeSet<Message>,
    trace: String,
}

/// What javac says: the file's name, the line, and the kind of message.
type Message = (String, String, String);

impl Program {
    fn generate(release: u32, seed: u64) -> Program {
        let project = Project::new(release);
        project.copy(&repository("tests/generator/java"), "").copy(&repository("tests/generator/policies"), "");
        let grammar = Grammar::load();
        let mut random = fastrand::Rng::with_seed(seed << 8 | u64::from(release));
        for number in 0..CASES {
            let case = grammar.case(&format!("Case{number}"), release, 4 + number / 2, &mut random);
            project.write(format!("wrapped/cases/Case{number}.java"), case);
        }
        project.javac("plain", "trace", &["--release", "8"]).succeeds();
        let mut program =
            Program { project, release: release.to_string(), warnings: BTreeSet::new(), trace: String::new() };
        let mut rejected = BTreeMap::new();
        let compiled = loop {
            let compiled = program.compile("wrapped", "original", "trace");
            if compiled.status == Some(0) {
                break compiled;
            }
            // javac has faults of its own, mostly with local classes in lambdas and constructor calls.
            let errors = errors(&compiled);
            let is_stuck = errors.keys().any(|file| rejected.contains_key(file));
            if is_stuck || rejected.len() + errors.len() > MOST_REJECTED {
                program.show(errors);
                panic!("the grammar gave too much Java {release} that does not compile, with seed {seed}");
            }
            for file in errors.keys() {
                let empty =
                    format!("package cases; class {} {{ static void start() {{ }} }}", file.replace(".java", ""));
                program.project.write(format!("wrapped/cases/{file}"), empty);
            }
            rejected.extend(errors);
        };
        if !rejected.is_empty() {
            println!("release {release}, seed {seed}: left out what javac cannot compile: {rejected:?}");
        }
        program.warnings = messages(&compiled, "warn").collect();
        let run = program.project.java(&["trace", "original"], &["-ea", "trace.Trace", &CASES.to_string()]);
        program.trace = run.succeeds().to_owned();
        let count = |line| program.trace.matches(line).count();
        assert!(count("refusal") > CASES / 5 && count("done") > CASES, "the cases test too little:\n{}", program.trace);
        program
    }

    fn compile(&self, sources: &str, classes: &str, class_path: &str) -> Finished {
        let reporting = ["-Xlint:all,-options", "-XDrawDiagnostics", "-Xmaxwarns", "100000", "-verbose"];
        self.project.javac(
            sources,
            classes,
            &[&["--release", &self.release, "-cp", class_path], &reporting[..]].concat(),
        )
    }

    /// What goes wrong, by the name of the file.
    fn failures(&self, (policy, is_pretty): Variant) -> BTreeMap<String, String> {
        let policy = policy.map(|name| format!("--policy={name}.lasco"));
        let mut wrap = vec!["wrap", "wrapped", "--policy=forbidden.lasco", "--classpath=trace", "--out=out"];
        wrap.extend(
            ["--release", &self.release].into_iter().chain(policy.as_deref()).chain(is_pretty.then_some("--pretty")),
        );
        self.project.lasco(&wrap).succeeds();
        let _ = fs::remove_dir_all(self.project.path("classes"));
        let compiled = self.compile("out/src", "classes", &common::search_path(&["trace", "out/lasco-runtime.jar"]));
        if compiled.status != Some(0) {
            return errors(&compiled);
        }
        let is_known = |(file, line, kind): &Message| {
            self.warnings.iter().any(|old| (&old.0, &old.2) == (file, kind) && (is_pretty || old.1 == *line))
        };
        let new_warnings = messages(&compiled, "warn").filter(|message| !is_known(message));
        let mut failures: BTreeMap<_, _> =
            new_warnings.map(|(file, line, kind)| (file, format!("line {line}: new {kind}"))).collect();

        let arguments = ["-ea", "-Dwrapped=true", "trace.Trace", &CASES.to_string()];
        let run = self.project.java(&["trace", "classes", "out/lasco-runtime.jar"], &arguments);
        let (expected, actual) = (by_case(&self.trace, is_pretty), by_case(run.succeeds(), is_pretty));
        assert_eq!((expected.len(), actual.len()), (CASES, CASES));
        for (number, (expected, actual)) in
            expected.iter().zip(&actual).enumerate().filter(|(_, (one, other))| one != other)
        {
            if expected.iter().any(|step| step.contains("VerifyError")) {
                println!("left out Case{number}, for which javac wrote invalid code");
                continue;
            }
            let step = expected.iter().zip(actual).take_while(|(one, other)| one == other).count();
            let around = |trace: &[&str]| trace[step.saturating_sub(1)..trace.len().min(step + 2)].join(" | ");
            failures.insert(
                format!("Case{number}.java"),
                format!("original: {}\nwrapped:  {}", around(expected), around(actual)),
            );
        }
        failures
    }

    fn show(&self, failures: BTreeMap<String, String>) {
        let read =
            |folder: &str, file: &str| fs::read_to_string(self.project.path(folder).join(file)).unwrap_or_default();
        let mut failures: Vec<_> = failures.into_iter().collect();
        failures.sort_by_key(|(file, _)| read("wrapped/cases", file).len());
        for (file, failure) in failures.iter().take(SHOWN_FAILURES) {
            println!("---- {file}\n{failure}");
            let (original, wrapped) = (read("wrapped/cases", file), read("out/src/cases", file));
            for text in [original, wrapped] {
                text.lines().enumerate().skip(1).for_each(|(index, line)| println!("{:3} {line}", index + 1));
            }
        }
    }
}

fn messages<'a>(compiled: &'a Finished, severity: &'a str) -> impl Iterator<Item = Message> + 'a {
    compiled.stderr.lines().filter_map(move |line| match line.split(':').collect::<Vec<_>>()[..] {
        [file, line, _, kind, ..] if kind.starts_with(&format!(" compiler.{severity}.")) => {
            Some((file.into(), line.into(), kind.trim().into()))
        }
        _ => None,
    })
}

fn errors(compiled: &Finished) -> BTreeMap<String, String> {
    let lines = compiled.stderr.lines().rev().filter(|line| line.contains(" compiler.err."));
    let mut errors: BTreeMap<_, _> = lines.map(|line| (line.split(':').next().unwrap().into(), line.into())).collect();
    if errors.is_empty() {
        // javac takes one class through all its phases before it checks the next.
        let last_checked = compiled.stderr.lines().rev().find_map(|line| line.split_once("[checking cases."));
        let (_, class) = last_checked.unwrap_or_else(|| panic!("javac failed:\n{}", compiled.stderr));
        let place = compiled.stderr.lines().find(|line| line.contains("at jdk.compiler") && !line.contains(".Assert."));
        errors.insert(class.replace(']', ".java"), format!("javac crashes {}", place.unwrap_or_default().trim()));
    }
    errors
}

fn by_case(trace: &str, without_lines: bool) -> Vec<Vec<&str>> {
    let steps = |case| {
        str::lines(case).map(|step| step.rsplit_once(" @").filter(|_| without_lines).map_or(step, |(rest, _)| rest))
    };
    trace.split("\ncase ").map(|case| steps(case).collect()).collect()
}
