//! Random Java does the same wrapped as unwrapped, keeps its bytecode, and each forbidden call in it is refused.
//!
//! `LASCO_SEEDS=100..200` tries those seeds, each under every policy.

#[path = "../common/mod.rs"]
mod common;
mod grammar;
mod messages;

use std::collections::BTreeMap;
use std::{env, fs};

use common::{Finished, Project, judge, repository, search_path};
use grammar::Grammar;
use messages::Finding;

const CASES: usize = 150;
const MOST_REJECTED_BY_JAVAC: usize = 5;

#[derive(Clone, Copy, Debug)]
struct Variant {
    /// A policy to add to `forbidden.lasco`.
    policy: Option<&'static str>,
    is_pretty: bool,
}

const VARIANTS: [Variant; 6] = [
    Variant { policy: Some("every-call"), is_pretty: false },
    Variant { policy: None, is_pretty: false },
    Variant { policy: Some("state"), is_pretty: false },
    Variant { policy: Some("every-call"), is_pretty: true },
    Variant { policy: Some("every-value"), is_pretty: false },
    Variant { policy: Some("every-return"), is_pretty: false },
];

#[test]
fn java_8() {
    try_release(8, &VARIANTS[..2]);
}

#[test]
fn java_17() {
    try_release(17, &VARIANTS[2..4]);
}

#[test]
fn java_25() {
    try_release(25, &VARIANTS[4..]);
}

fn try_release(release: u32, usual_variants: &[Variant]) {
    let (seeds, variants) = match env::var("LASCO_SEEDS") {
        Ok(range) => {
            let (first, end) = range.split_once("..").expect("LASCO_SEEDS is FIRST..END");
            (first.parse().unwrap()..end.parse().unwrap(), &VARIANTS[..])
        }
        Err(_) => (0..1, usual_variants),
    };
    // Each kind of failure, with the descriptions of its cases.
    let mut failures: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for seed in seeds {
        let program = Program::generate(release, seed);
        for &variant in variants {
            program.try_wrapped(variant, |finding, listing| {
                let description = format!("seed {seed}, {variant:?}\n{}: {}\n{listing}", finding.file, finding.detail);
                failures.entry(finding.kind).or_default().push(description);
            });
        }
    }
    for (kind, cases) in &failures {
        let smallest = cases.iter().min_by_key(|description| description.len()).unwrap();
        println!("==== {kind} ({} times). The smallest: release {release}, {smallest}", cases.len());
    }
    assert!(failures.is_empty(), "{} kinds of failure", failures.len());
}

struct Program {
    project: Project,
    release: String,
    warnings: Vec<Finding>,
    trace: String,
}

impl Program {
    fn generate(release: u32, seed: u64) -> Program {
        let project = Project::new(release);
        project.copy(&repository("tests/generator/java"), "").copy(&repository("tests/generator/policies"), "");
        let grammar = Grammar::load();
        let mut random = fastrand::Rng::with_seed(seed << 8 | u64::from(release));
        for number in 0..CASES {
            let case = grammar.case(&format!("Case{number}"), release, 4 + number / 2, &mut random);
            project.write(format!("program/cases/Case{number}.java"), case);
        }
        project.javac("plain", "trace", &["--release", "8"]).succeeds();
        let mut program = Program { project, release: release.to_string(), warnings: Vec::new(), trace: String::new() };

        let mut rejected = 0;
        program.warnings = loop {
            let compiled = program.compile("program", "original", &["trace"]);
            if compiled.status == Some(0) {
                break messages::of_javac(&compiled, "warn");
            }
            // javac has faults of its own, mostly with local classes in lambdas and constructor calls.
            for error in messages::javac_errors(&compiled) {
                println!("release {release}, seed {seed}: left out {}: {}", error.file, error.detail);
                rejected += 1;
                assert!(rejected <= MOST_REJECTED_BY_JAVAC, "the grammar gives too much that does not compile");
                program.blank("program", &error.file);
            }
        };
        let run = program.project.java(&["trace", "original"], &["-ea", "trace.Trace", &CASES.to_string()]);
        program.trace = run.succeeds().to_owned();
        let count = |step| program.trace.matches(step).count();
        assert!(count("refusal") > CASES / 5 && count("done") > CASES, "the cases test too little:\n{}", program.trace);
        program
    }

    /// Tells `report` of each failure, with the source of its case before and after wrapping.
    fn try_wrapped(&self, variant: Variant, mut report: impl FnMut(Finding, String)) {
        self.project.copy(&self.project.path("program"), "input");
        // A case that stops wrap or javac is taken out, so that it hides no other failure.
        let mut taken_out = Vec::new();
        let compiled = loop {
            let wrapped = self.wrap(variant);
            let errors = if wrapped.status == Some(0) {
                let compiled = self.compile("out/src", "out/classes", &["trace", "out/lasco-runtime.jar"]);
                if compiled.status == Some(0) {
                    break compiled;
                }
                messages::javac_errors(&compiled)
            } else {
                messages::wrap_errors(&wrapped)
            };
            for error in errors {
                let (file, listing) = (error.file.clone(), self.listing(&error));
                assert!(file.starts_with("Case") && !taken_out.contains(&file), "{file}: {}", error.detail);
                report(error, listing);
                self.blank("input", &file);
                taken_out.push(file);
            }
        };
        let is_new = |new: &Finding| {
            let is_same = |old: &Finding| old.file == new.file && old.kind == new.kind;
            !self.warnings.iter().any(|old| is_same(old) && (variant.is_pretty || old.line == new.line))
        };
        let new_warnings = messages::of_javac(&compiled, "warn").into_iter().filter(is_new);
        let bytecode = judge::differences(&self.project, "original", "out/classes", &["trace"]);
        let findings =
            new_warnings.chain(self.differences(variant)).chain(bytecode.iter().map(|it| messages::of_judge(it)));
        for finding in findings.filter(|finding| !taken_out.contains(&finding.file)) {
            let listing = self.listing(&finding);
            report(finding, listing);
        }
    }

    fn wrap(&self, variant: Variant) -> Finished {
        let _ = fs::remove_dir_all(self.project.path("out"));
        let policy = variant.policy.map(|name| format!("--policy={name}.lasco"));
        let usual =
            ["wrap", "input", "--policy=forbidden.lasco", "--classpath=trace", "--out=out", "--release", &self.release];
        let optional = policy.as_deref().into_iter().chain(variant.is_pretty.then_some("--pretty"));
        self.project.lasco(&usual.into_iter().chain(optional).collect::<Vec<_>>())
    }

    fn compile(&self, sources: &str, classes: &str, class_path: &[&str]) -> Finished {
        let class_path = search_path(class_path);
        let flags = [&["--release", &self.release, "-cp", &class_path], &messages::JAVAC_FLAGS[..]].concat();
        self.project.javac(sources, classes, &flags)
    }

    fn differences(&self, variant: Variant) -> Vec<Finding> {
        let arguments = ["-ea", "-Dwrapped=true", "trace.Trace", &CASES.to_string()];
        let run = self.project.java(&["trace", "out/classes", "out/lasco-runtime.jar"], &arguments);
        let [expected, actual] = [&self.trace, run.succeeds()].map(|trace| trace.split("\ncase ").collect::<Vec<_>>());
        assert_eq!((expected.len(), actual.len()), (CASES, CASES));
        let cases = expected.into_iter().zip(actual).enumerate();
        cases.filter_map(|(number, (expected, actual))| difference(number, expected, actual, variant)).collect()
    }

    fn blank(&self, folder: &str, file: &str) {
        let class = file.replace(".java", "");
        self.project.write(
            format!("{folder}/cases/{file}"),
            format!("package cases; class {class} {{ static void start() {{ }} }}"),
        );
    }

    fn listing(&self, finding: &Finding) -> String {
        let read = |folder| fs::read_to_string(self.project.path(folder).join(&finding.file)).unwrap_or_default();
        let numbered = |text: String| {
            text.lines()
                .enumerate()
                .skip(1)
                .map(|(index, line)| format!("{:3} {line}\n", index + 1))
                .collect::<String>()
        };
        ["program/cases", "out/src/cases"].map(read).map(numbered).concat()
    }
}

fn difference(number: usize, expected: &str, actual: &str, variant: Variant) -> Option<Finding> {
    if expected.contains("VerifyError") {
        println!("left out Case{number}, for which javac wrote invalid code");
        return None;
    }
    let [expected, actual] = [expected, actual].map(|trace| trace.lines().collect::<Vec<_>>());
    let first_difference = |with_lines: bool| {
        let shown = |trace: &[&'_ str], step: usize| {
            let text: &str = trace.get(step)?;
            Some(text.rsplit_once(" @").filter(|_| !with_lines).map_or(text, |(rest, _)| rest).to_owned())
        };
        (0..=expected.len()).find(|&step| shown(&expected, step) != shown(&actual, step))
    };
    let (step, kind) = match first_difference(false) {
        Some(step) if actual.get(step) == Some(&"RAN") => (step, "a forbidden call ran".to_owned()),
        Some(step) => {
            let word = |trace: &[&str]| trace.get(step).and_then(|text| text.split(' ').next()).map(str::to_owned);
            let how = if word(&expected) == word(&actual) { "with other values" } else { "another way" };
            (step, format!("the run goes on {how}"))
        }
        None => (first_difference(!variant.is_pretty)?, "a call moved to another line".to_owned()),
    };
    let around = |trace: &[&str]| trace[step.saturating_sub(1)..trace.len().min(step + 2)].join(" | ");
    let detail = format!("\noriginal: {}\nwrapped:  {}", around(&expected), around(&actual));
    Some(Finding { file: format!("Case{number}.java"), line: String::new(), kind, detail })
}
