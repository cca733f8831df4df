//! Runs Java programs beside their wrapped selves.

use std::collections::{BTreeMap, BTreeSet};

use super::{Project, files_under, judge};

/// What a program printed, and javac's warnings by file, line and kind.
pub struct Behaviour {
    outputs: Vec<String>,
    warnings: BTreeSet<String>,
}

/// The programs in a project's `src`, each of which has a `main`.
pub struct Programs {
    pub project: Project,
    release: String,
    mains: Vec<String>,
    original: Behaviour,
}

impl Programs {
    /// Compiles and runs the originals.
    pub fn new(project: Project, release: u32, mains: &[&str]) -> Self {
        let original = Behaviour { outputs: Vec::new(), warnings: BTreeSet::new() };
        let mains = mains.iter().map(|&it| it.into()).collect();
        let mut programs = Self { project, release: release.to_string(), mains, original };
        programs.original = programs.behaviour("src", "plain", ".");
        programs
    }

    fn behaviour(&self, sources: &str, classes: &str, jar: &str) -> Behaviour {
        let flags = ["--release", &self.release, "-cp", jar, "-Xlint:all", "-XDrawDiagnostics", "-Xmaxwarns", "9999"];
        let compiled = self.project.javac(sources, classes, &flags);
        let mut counts: BTreeMap<String, usize> = BTreeMap::new();
        let warnings = compiled.exits(0).stderr.lines().filter(|line| line.contains(".java:")).map(|line| {
            let parts: Vec<&str> = line.split(':').collect();
            let warning = format!("{}:{}:{}", parts[0], parts[1], parts[3]);
            let count = counts.entry(warning.clone()).and_modify(|count| *count += 1).or_insert(1);
            format!("{warning} #{count}")
        });
        let run = |main: &String| self.project.java(&[classes, jar], &["-Xcheck:jni", main]).succeeds().to_owned();
        Behaviour { warnings: warnings.collect(), outputs: self.mains.iter().map(run).collect() }
    }

    /// Wraps into `out`. The result must print the same, with each "RAN" turned into "refused", earn no new warning,
    /// and keep the original's bytecode.
    #[track_caller]
    pub fn assert_same_when_wrapped(&self, policy: &str, out: &str, flags: &[&str]) {
        let arguments = ["wrap", "src", "--policy", policy, "--out", out, "--release", &self.release];
        self.project.lasco(&[&arguments, flags].concat()).succeeds();
        let wrapped =
            self.behaviour(&format!("{out}/src"), &format!("{out}/classes"), &format!("{out}/lasco-runtime.jar"));
        let keeps_lines = !flags.contains(&"--pretty");
        for ((main, original), wrapped) in self.mains.iter().zip(&self.original.outputs).zip(&wrapped.outputs) {
            let comparable = |output: &str| -> Vec<String> {
                output.lines().filter(|line| keeps_lines || !line.contains(" line ")).map(str::to_owned).collect()
            };
            assert!(!original.is_empty() && !original.contains("not reached"), "{main} is a faulty case:\n{original}");
            let expected = comparable(&original.replace(": RAN\n", ": refused\n"));
            assert_eq!(comparable(wrapped).join("\n"), expected.join("\n"), "{main} under {policy} {flags:?}");
        }
        let differences = judge::differences(&self.project, "plain", &format!("{out}/classes"), &[]);
        assert!(differences.is_empty(), "under {policy}:\n{}", differences.join("\n"));
        if keeps_lines {
            assert_eq!(&wrapped.warnings - &self.original.warnings, BTreeSet::new(), "new warnings under {policy}");
            self.assert_words_keep_their_lines(out);
        }
    }

    #[track_caller]
    fn assert_words_keep_their_lines(&self, out: &str) {
        let words = |line: &str| -> BTreeSet<String> {
            line.split(|c: char| !c.is_alphanumeric() && c != '$').map(str::to_owned).collect()
        };
        for path in files_under(&self.project.path("src"), "java") {
            let relative = path.strip_prefix(self.project.path("")).unwrap();
            let (original, wrapped) =
                (self.project.read(&path), self.project.read(self.project.path(out).join(relative)));
            assert_eq!(original.lines().count(), wrapped.lines().count(), "{relative:?}");
            for (original, wrapped) in original.lines().zip(wrapped.lines()) {
                // A constructor's `return` becomes a `break`, and a resource's `try` may move along its line or go.
                let mut lost = &words(original) - &words(wrapped);
                lost.retain(|word| !["", "return", "try"].contains(&word.as_str()));
                assert_eq!(lost, BTreeSet::new(), "{original}\n{wrapped}");
            }
        }
    }
}
