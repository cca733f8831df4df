//! Runs each example with the arguments that examples/README.md lists.

mod common;

use common::{Finished, Project, repository};

/// An example, wrapped and compiled.
struct Example {
    project: Project,
    main: &'static str,
    allowed: String,
    refused: String,
}

impl Example {
    #[track_caller]
    fn build(name: &str, main: &'static str) -> Self {
        let readme = std::fs::read_to_string(repository("examples/README.md")).unwrap();
        let row = readme.lines().find(|line| line.starts_with(&format!("| [{name}]"))).unwrap();
        let cells: Vec<&str> = row.split('|').map(|cell| cell.trim().trim_matches('`')).collect();
        let project = Project::new(8);
        project.copy(&repository("examples").join(name), ".");
        let wrapped = project.lasco(&["wrap", "src", "--policy", &format!("{name}.lasco"), "--out", "out"]);
        assert!(!wrapped.exits(0).stderr.contains("warning"), "{}", wrapped.stderr);
        project.javac_wrapped("out", &["-Xlint:all", "-Werror"]).succeeds();
        Self { project, main, allowed: cells[4].to_owned(), refused: cells[5].to_owned() }
    }

    fn run(&self, arguments: &str) -> Finished {
        self.project.java_wrapped("out", &[self.main].into_iter().chain(arguments.split(' ')).collect::<Vec<_>>())
    }

    #[track_caller]
    fn allows(&self, printed: &str) -> &Self {
        let finished = self.run(&self.allowed);
        assert_eq!((finished.succeeds(), &*finished.stderr), (printed, ""));
        self
    }

    #[track_caller]
    fn refuses(&self, policy: &str, printed_before: &str) -> &Self {
        self.refuses_with(&self.refused, policy, printed_before)
    }

    #[track_caller]
    fn refuses_with(&self, arguments: &str, policy: &str, printed_before: &str) -> &Self {
        let finished = self.run(arguments);
        let exception = finished.exits(1).stderr.lines().find(|line| line.contains("lasco.PolicyViolationException"));
        assert!(exception.is_some_and(|line| line.contains(policy)), "{}", finished.stderr);
        assert_eq!(finished.stdout, printed_before);
        self
    }
}

#[test]
fn atm() {
    Example::build("atm", "bank.Atm").allows("Dispensed 500\n").refuses("atm-limit", "");
}

#[test]
fn roles() {
    Example::build("roles", "payroll.Payroll")
        .allows("Issued a memo\nIssued a paycheck\n")
        .refuses("paymaster", "Issued a memo\n");
}

#[test]
fn bell_lapadula() {
    Example::build("bell-lapadula", "archive.Archive")
        .allows("Wrote UNCLASSIFIED text to a TOP_SECRET document\n")
        .refuses("no-read-up", "")
        .refuses_with("SECRET UNCLASSIFIED", "no-write-down", "");
}

#[test]
fn no_output() {
    let example = Example::build("no-output", "magic.Operate");
    example.allows("").refuses("no-output", "");
    assert_eq!(example.project.read("magic.log"), "1999-12-31\n");
    assert!(!example.project.path("leak.txt").exists());
}

#[test]
fn fulfill() {
    Example::build("fulfill", "magic.Pipeline")
        .allows("Fulfilled 100\nFulfilled 101\n")
        .refuses("fulfill", "Fulfilled 100\n");
}

#[test]
fn chinese_wall() {
    Example::build("chinese-wall", "consulting.Firm")
        .allows("Studied Acme (oil)\nStudied Bolt (bank)\nStudied Acme (oil)\n")
        .refuses("chinese-wall", "Studied Acme (oil)\n");
}

#[test]
fn separation_of_duty_with_one_object_or_two() {
    Example::build("separation-of-duty", "purchasing.Purchasing")
        .allows("Requested by ann\nApproved by bob\n")
        .refuses("separation-of-duty", "Requested by ann\n")
        .refuses_with("ann ann", "separation-of-duty", "Requested by ann\n");
}

#[test]
fn exam() {
    let before = "ann submitted\nKey posted\n";
    Example::build("exam", "school.Course").allows(before).refuses("submit-before-key", before);
}

#[test]
fn password_file() {
    Example::build("password-file", "files.Chmod")
        .allows("/tmp/notes is world-writable\n")
        .refuses("password-file", "");
}

#[test]
fn enrollment() {
    Example::build("enrollment", "university.Registrar")
        .allows("Added physics in round 1\n")
        .refuses("majors-first", "");
}

#[test]
fn every_policy_is_formatted() {
    let examples = repository("examples");
    assert_eq!(Project::new(8).lasco(&["fmt", "--check", examples.to_str().unwrap()]).succeeds(), "");
}
