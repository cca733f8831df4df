//! `--follow` on logs that are rotated, and the end of such a run.

use std::fs::{self, File};
use std::io::Write;

use rustix::process::Signal;

use super::follow::append;
use super::running::Running;
use super::*;

const FOLLOW: [&str; 3] = ["log", "--follow", "--lateness=0"];

fn line(time: u32) -> String {
    event(time, "a", "b", "x")
}

/// It has reported the record at time 1, which is the last of `content`.
fn following(project: &Project, content: &str) -> Running {
    let running = Running::start(project.write("log", content), EVERY_EVENT, &FOLLOW);
    running.reports(&format!("log:{}", content.lines().count()), 1);
    running
}

/// Does `change` so fast that `running` sees none of its steps.
fn unseen(running: &Running, change: impl FnOnce()) {
    running.signal(Signal::STOP);
    let pid = rustix::process::Pid::from_child(&running.child);
    rustix::process::waitpid(Some(pid), rustix::process::WaitOptions::UNTRACED).unwrap();
    change();
    running.signal(Signal::CONT);
}

#[test]
fn old_files_are_read_beside_the_new_one_and_each_with_its_own_header() {
    let project = Project::new(8);
    let running = following(&project, "time,src,dst\n1,a,b\n");
    for (old, content, at, time) in [("log.1", "dst,src,time\nb,a,2\n", "log:2", 2), ("log.2", "b,a,3\n", "log:1", 3)] {
        fs::rename(project.path("log"), project.path(old)).unwrap();
        project.write("log", content);
        running.reports(at, time);
    }
    append(&project, "log.1", "4,a,b\n");
    running.reports("log:3", 4);
    append(&project, "log.2", "b,a,5");
    running.reports("log:3", 5);
    running.interrupt();
    assert_eq!(running.exits(1), "");
}

#[test]
fn an_emptied_table_keeps_its_header_until_it_gets_another() {
    let project = Project::new(8);
    let running = following(&project, "time,src,dst\n1,a,b\n");
    for (content, at, time) in [("2,a,b\n", "log:1", 2), ("Title\nsrc,dst,time\na,b,3\n", "log:3", 3)] {
        project.write("log", content);
        running.reports(at, time);
    }
    project.write("log", "Start,To,From\n4,b,a\n");
    running.interrupt();
    let errors = running.exits(2);
    assert!(errors.contains("log was emptied") && errors.contains("--column time=Start"), "{errors}");
}

#[test]
fn what_was_unread_when_a_log_was_emptied_comes_from_its_copy() {
    let project = Project::new(8);
    let running = following(&project, &line(1));
    unseen(&running, || _ = project.write("log.1", line(1) + &line(2)).write("log", line(3)));
    running.reports("log:2", 2);
    running.reports("log:1", 3);
    running.interrupt();
    assert_eq!(running.exits(1), "");
}

#[test]
fn records_of_one_time_and_line_number_are_told_apart() {
    let project = Project::new(8);
    let running = following(&project, &line(1));
    project.write("log", event(1, "c", "d", "x"));
    running.reports("log:1", 1);
}

#[test]
fn a_file_that_had_the_name_only_between_two_looks_is_named() {
    let project = Project::new(8);
    let running = following(&project, &line(1));
    unseen(&running, || {
        fs::rename(project.path("log"), project.path("log.2")).unwrap();
        project.write("log.1", line(2)).write("log", line(3));
    });
    running.reports("log:1", 3);
    running.interrupt();
    assert!(running.exits(1).contains("log.1 was written while log was rotated"));
}

#[test]
fn the_hole_before_a_writer_that_keeps_its_place_is_passed_over() {
    let project = Project::new(8);
    let mut writer = File::create(project.path("log")).unwrap();
    writer.write_all(line(1).as_bytes()).unwrap();
    let running = following(&project, &line(1));
    writer.set_len(0).and_then(|()| writer.write_all(line(2).as_bytes())).unwrap();
    running.reports("log:1", 2);

    let hole = "\0".repeat(200_000);
    assert_eq!(places(&monitor(EVERY_EVENT, &[("log", &(hole.clone() + &line(2)))], &[])), ["log:1"]);
    monitor(EVERY_EVENT, &[("log", &hole)], &[]).is_bad_input();
}

#[test]
fn what_was_written_before_the_end_is_checked_or_named() {
    let project = Project::new(8);
    let running = following(&project, &line(1));
    append(&project, "log", (line(2) + &line(3)).trim_end());
    running.interrupt();
    (2..4).for_each(|time| running.reports(&format!("log:{time}"), time));
    assert_eq!(running.exits(1), "");

    let mut running = Running::start(&project, EVERY_EVENT, &["-", "--follow", "--lateness=0"]);
    running.send("time,src,dst\n1,a,b\n2,a,b");
    running.reports("-:2", 1);
    running.interrupt();
    assert!(running.exits(1).contains("the line at -:3 has no end yet"));
}

#[test]
fn a_stream_of_which_nothing_was_understood_is_bad_input() {
    for (log, cause) in [
        ("Start,From,To\n1,a,b\n", "--column time=Start"),
        ("[{\"time\": 1}]", "JSON array"),
        ("{\"at\": 1}\n", "only bad lines"),
        ("time,src,dst\n1,a,b", "only bad lines"),
        ("{\"event_type\": \"stats\"}\n", "nothing was checked"),
    ] {
        for flags in [&["--workers=1"][..], &["--workers=2", "--count"]] {
            let project = Project::new(8);
            let arguments = [&["-", "--skip-bad-lines"], &FOLLOW[..], flags].concat();
            let mut running = Running::start(project.write("log", log), EVERY_EVENT, &arguments);
            running.send(&follow::padding());
            running.signal(Signal::TERM);
            let errors = running.exits(2);
            assert!(errors.contains(cause), "{log}: {errors}");
        }
    }
}
