//! Runs each example with the arguments that examples/README.md lists, or on its logs.

mod common;

use common::{Finished, Project, repository};
use serde_json::{Value, json};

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

/// Requires that the allowed log passes, and that the refused one gets these reports: a policy and a line each.
#[track_caller]
fn check_logs(name: &str, expected: &[(&str, usize)]) {
    let readme = std::fs::read_to_string(repository("examples/README.md")).unwrap();
    assert!(readme.contains(&format!("| [{name}]({name}) |")));
    let project = Project::new(8);
    project.copy(&repository("examples").join(name), ".");
    let monitor = |log| project.lasco(&["monitor", log, "--policy", ".", "--format", "json"]);
    let allowed = monitor("allowed.jsonl");
    assert!(allowed.succeeds().is_empty() && !allowed.stderr.contains("warning"), "{allowed:?}");

    let refused = monitor("refused.jsonl");
    let reports = refused.exits(1).stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    assert_eq!(
        Vec::from_iter(reports.map(|report| json!([report["policy"], report["at"]]))),
        Vec::from_iter(expected.iter().map(|(policy, line)| json!([policy, format!("refused.jsonl:{line}")])))
    );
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
fn solution_posting() {
    Example::build("solution-posting", "school.Term")
        .allows("Posted the solutions for logic\n")
        .refuses("own-exams", "");
}

#[test]
fn publication() {
    Example::build("publication", "journal.Office")
        .allows("Approved\nReviewed\nSubmitted\n")
        .refuses("review-first", "Reviewed\nSubmitted\n")
        .refuses_with("approve submit review", "review-first", "Approved\nSubmitted\n");
}

#[test]
fn image_retrieval() {
    let round = "Retrieved logo\nRetrieved portrait\n";
    Example::build("image-retrieval", "gallery.Gallery")
        .allows(&round.repeat(4))
        .refuses("three-retrievals", &(round.repeat(3) + "Retrieved logo\n"));
}

/// The two logs hold every cell of the matrix between them.
#[test]
fn access_matrix() {
    let policies = ["file1", "file2", "file1", "file2", "file3", "file3", "file2"];
    check_logs("access-matrix", &Vec::from_iter(policies.into_iter().zip(1..)));
}

#[test]
fn attribute_acl() {
    check_logs("attribute-acl", &[("sam-only-reads", 5)]);
}

#[test]
fn mail_gateway() {
    check_logs("mail-gateway", &[("mail-gateway", 2)]);
}

#[test]
fn http_then_nfs() {
    check_logs("http-then-nfs", &[("http-then-nfs", 2)]);
}

#[test]
fn compromised_host() {
    check_logs("compromised-host", &[("compromised-host", 4)]);
}

#[test]
fn worm() {
    check_logs("worm", &[("worm", 3)]);
}

#[test]
fn the_commands_for_the_logs_of_sensors_each_find_one_violation() {
    let project = Project::new(8);
    let readme = std::fs::read_to_string(repository("examples/README.md")).unwrap();
    let commands = readme.lines().skip_while(|line| *line != "cd examples").skip(1).take_while(|line| *line != "```");
    let found = commands.map(|command| {
        let arguments = Vec::from_iter(command.split(' ').skip(1));
        let finished = common::run(project.lasco_command(&arguments).current_dir(repository("examples")), b"");
        assert!(finished.exits(1).stderr.starts_with("1 violation in"), "{finished:?}");
        finished.stdout.split(": ").next().unwrap().to_owned()
    });
    assert_eq!(
        Vec::from_iter(found),
        ["mail-gateway/conn.log:12", "http-then-nfs/conn.log:10", "compromised-host/conn.log:12", "worm/eve.json:4"]
    );
}

#[test]
fn adage() {
    check_logs("adage", &[("project-pages", 5), ("project-pages", 6)]);
}

#[test]
fn every_policy_is_formatted() {
    let examples = repository("examples");
    assert_eq!(Project::new(8).lasco(&["fmt", "--check", examples.to_str().unwrap()]).succeeds(), "");
}
