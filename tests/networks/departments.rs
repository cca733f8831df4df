//! `--departments`.

use super::*;
use crate::common::schemas::valid_lines;

const TREE: &str = "# The narrowest entry wins.
uni 10.0.0.0/8
uni/science/physics 10.1.1.0/24, 2001:db8::/32 *.phys.example.edu
uni/science/physics 10.2.0.7
uni/science/chem 10.1.2.0/24 lab.phys.example.edu
uni/sciences 10.2.0.0/16
";

fn with_tree(policy: &str, tree: &str, pairs: &[(&str, &str)]) -> Finished {
    let log: String = pairs.iter().zip(1..).map(|((source, target), time)| event(time, source, target, "x")).collect();
    monitor(policy, &[("log", &log), ("tree", &tree)], &["--departments", "tree"])
}

#[test]
fn a_report_names_the_lowest_department_that_holds_the_match() {
    let cases = [
        (("10.1.1.1", "2001:db8::5"), json!("uni/science/physics")),
        (("10.2.0.7", "A.B.Phys.example.edu."), json!("uni/science/physics")),
        (("10.1.1.1", "lab.phys.example.edu"), json!("uni/science")),
        (("10.1.1.1", "10.2.0.8"), json!("uni")),
        (("10.1.1.1", "192.0.2.1"), Value::Null),
        (("10.1.1.1", "notphys.example.edu"), Value::Null),
    ];
    let (pairs, expected): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
    let found = valid_lines("report", &with_tree(EVERY_EVENT, TREE, &pairs).exits(1).stdout);
    assert_eq!(Vec::from_iter(found.iter().map(|report| report["department"].clone())), expected);
}

#[test]
fn every_event_of_a_count_is_part_of_the_match() {
    let pairs =
        [("10.1.1.1", "10.1.2.1"), ("10.1.1.1", "10.1.1.2"), ("10.1.1.1", "10.1.1.3"), ("10.1.1.1", "10.1.1.4")];
    let found = reports(&with_tree("a -> * {4} require false", TREE, &pairs));
    assert_eq!(found[0]["department"], "uni/science", "{found:?}");
}

#[test]
fn hosts_have_their_departments_as_attributes() {
    let policy = "a -> b\na require \"uni/science\" in departments\nb where department = \"uni/science/chem\"";
    let pairs =
        [("10.1.1.1", "10.1.2.1"), ("10.2.0.1", "10.1.2.1"), ("192.0.2.1", "10.1.2.1"), ("10.2.0.1", "10.1.1.1")];
    let finished = with_tree(policy, TREE, &pairs);
    assert_eq!((places(&finished), &*finished.stderr), (vec!["log:2".to_owned(), "log:3".to_owned()], ""));
    assert!(monitor(policy, &[("log", &event(1, "a", "b", "x"))], &[]).stderr.contains("give --departments"));
}

#[test]
fn every_mistake_in_the_file_is_named() {
    let tree = "a 10.0.0.0/8\nb 10.1.2.3/8\nc 10.0.0.0/33\n10.0.0.0/8 d\ne//f x\ng 10.0.0.256\n";
    insta::assert_snapshot!(with_tree(EVERY_EVENT, tree, &[]).is_bad_input());
}
