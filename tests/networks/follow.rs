//! `--follow` and Ctrl-C. Each step waits for the output that it causes, and never for a length of time.

use std::fs::{self, OpenOptions};
use std::io::Write;
use std::time::Duration;

use super::running::{HUNG, Running};
use super::*;

pub fn append(project: &Project, name: &str, text: &str) {
    OpenOptions::new().append(true).open(project.path(name)).unwrap().write_all(text.as_bytes()).unwrap();
}

/// More than a pipe and the reader's queue hold, so that writing it returns only once its start has been taken.
pub fn padding() -> String {
    (" ".repeat(1023) + "\n").repeat(4096)
}

#[test]
fn a_file_is_followed_as_it_grows_is_renamed_and_is_emptied() {
    let (project, row) = (Project::new(8), |time| zeek_row(time, "a", "b", "dns"));
    let second = row(2);
    project.write("log", zeek_header("conn") + &row(1) + &second[..7]);
    let running = Running::start(&project, EVERY_EVENT, &["log", "--follow", "--lateness=0"]);
    running.reports("log:4", 1);
    append(&project, "log", &second[7..]);
    running.reports("log:5", 2);

    fs::rename(project.path("log"), project.path("log.1")).unwrap();
    append(&project, "log.1", &row(3));
    project.write("log", zeek_header("conn") + &row(4) + &row(4));
    running.reports("log:6", 3);
    running.reports("log:4", 4);

    project.write("log", (5..12).map(row).collect::<String>());
    (5..12).for_each(|time| running.reports(&format!("log:{}", time - 4), time));
    running.interrupt();
    assert!(running.exits(1).starts_with("warning: log was emptied"));
}

#[test]
fn a_late_record_is_checked_at_its_own_time_and_counted() {
    let project = Project::new(8);
    let policies = format!("{HTTP_THEN_NFS}\n* -> * where service = \"sync\" require false");
    let mut running = Running::start(&project, &policies, &["-", "--follow", "--lateness=0.1"]);
    running.send(&(event(20, "web", "disks", "nfs") + &event(21, "b", "app", "http") + &event(30, "x", "y", "sync")));
    running.reports("-:3", 30);
    running.send(&(event(10, "app", "disks", "nfs") + &event(11, "a", "web", "http")));
    running.reports("-:5", 11);
    drop(running.child.stdin.take());
    let errors = running.exits(1);
    assert!(errors.contains("2 records came late") && errors.contains("--lateness 20"), "{errors}");
}

#[test]
fn a_window_takes_a_late_record_to_be_of_the_present() {
    let project = Project::new(8);
    let mut running = Running::start(&project, "@within 5\n* -> * require false", &["-", "--follow", "--lateness=0"]);
    for (line, time) in [(1, 100), (2, 7)] {
        running.send(&event(time, "a", "b", "x"));
        running.reports(&format!("-:{line}"), 100);
    }
    running.interrupt();
    assert!(running.exits(1).contains("1 record came late"));
}

#[test]
fn a_late_state_does_not_undo_a_newer_one() {
    let (project, state) = (Project::new(8), |time, ok| format!("{time},a,,,{ok}\n"));
    let mut running = Running::start(&project, "a -> *\na require ok", &["-", "--follow", "--lateness=0"]);
    running.send(&format!("time,object,src,dst,ok\n{}6,,a,b,\n", state(5, false)));
    running.reports("-:3", 6);
    running.send(&(state(1, true) + "7,,a,b,\n"));
    running.reports("-:5", 7);
}

#[test]
fn a_log_with_a_backlog_is_waited_for() {
    let project = Project::new(8);
    project.write("long", padding() + &event(1, "a", "web", "http")).write("short", event(500, "web", "disks", "nfs"));
    let running = Running::start(&project, HTTP_THEN_NFS, &["long", "short", "--follow", "--lateness=0"]);
    running.reports("short:1", 500);
    running.interrupt();
    assert_eq!(running.exits(1), "");
}

#[test]
fn lines_without_records_do_not_hold_back_a_report() {
    let project = Project::new(8);
    let mut running = Running::start(&project, EVERY_EVENT, &["-", "--follow", "--lateness=0.1"]);
    running.send(&event(1, "a", "b", "x"));
    let has_reported = (0..HUNG.as_millis() / 5).any(|_| {
        running.send("{\"event_type\": \"stats\"}\n");
        running.reports.recv_timeout(Duration::from_millis(5)).is_ok()
    });
    assert!(has_reported);
}

#[test]
fn ctrl_c_checks_what_was_read() {
    for flags in [&["-"][..], &["-", "--follow", "--lateness=1h"]] {
        let project = Project::new(8);
        let mut running = Running::start(&project, EVERY_EVENT, flags);
        running.send(&(event(1, "a", "b", "x") + &padding()));
        running.interrupt();
        running.reports("-:1", 1);
        running.exits(1);
    }
}

#[test]
fn an_interrupted_check_is_no_clean_verdict() {
    let project = Project::new(8);
    let mut running = Running::start(&project, HTTP_THEN_NFS, &["-"]);
    running.send(&(event(1, "a", "b", "x") + &padding()));
    running.interrupt();
    assert!(running.exits(130).contains("interrupted"));
}

#[test]
fn ctrl_c_before_any_record_gives_no_verdict() {
    for (log, status) in [("", 130), ("Start,From,To\n", 2)] {
        let project = Project::new(8);
        let mut running = Running::start(&project, EVERY_EVENT, &["-", "--count"]);
        running.send(&(log.to_owned() + &padding()));
        running.interrupt();
        running.exits(status);
    }
}

#[test]
fn a_bad_line_ends_a_stream_after_the_records_before_it_unless_it_is_skipped() {
    let (project, log) = (Project::new(8), event(1, "a", "b", "x") + "{\"time\n" + &event(2, "a", "b", "x"));
    let mut running = Running::start(&project, EVERY_EVENT, &["-", "--follow"]);
    running.send(&log);
    running.reports("-:1", 1);
    assert!(running.exits(2).contains("-:2"));

    let mut running = Running::start(&project, EVERY_EVENT, &["-", "--follow", "--skip-bad-lines"]);
    running.send(&log);
    drop(running.child.stdin.take());
    running.reports("-:1", 1);
    running.reports("-:3", 2);
    assert!(running.exits(1).contains("skipped 1 bad line"));
}
