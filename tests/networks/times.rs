//! The units of times, and times from a wrong clock.

use super::*;

/// One record in each format.
fn logs(time: &str) -> [String; 5] {
    [
        event(time, "a", "b", "x"),
        format!("time,src,dst\n{time},a,b\n"),
        zeek_header("conn") + &zeek_row(time, "a", "b", "x"),
        format!(r#"{{"ts":{time},"id.orig_h":"a","id.resp_h":"b"}}"#),
        format!(r#"{{"event_type":"flow","src_ip":"a","dest_ip":"b","flow":{{"start":{time}}}}}"#),
    ]
}

/// The time as the report writes it, since a `double` would round it, and standard error.
#[track_caller]
fn read(log: &str, flags: &[&str]) -> (String, String) {
    let finished = monitor(EVERY_EVENT, &[("log", &log)], flags);
    let time = finished.exits(1).stdout.split(r#""time":"#).nth(1).unwrap().split(',').next().unwrap();
    (time.to_owned(), finished.stderr.clone())
}

#[test]
fn every_format_takes_every_unit_exactly() {
    for (unit, time, seconds) in [
        ("ms", "1740992400250.000001", "1740992400.250000001"),
        ("ms", "1500", "1.5"),
        ("microseconds", "1.740992400250001e15", "1740992400.250001"),
        ("ns", "1740992400250000001", "1740992400.250000001"),
        ("auto", "1740992400250001", "1740992400.250001"),
        ("s", "1740992400250", "1740992400250"),
    ] {
        for log in logs(time) {
            assert_eq!(read(&log, &["--time-unit", unit]), (seconds.to_owned(), String::new()), "{log}");
        }
    }
}

#[test]
fn a_time_that_seems_to_be_in_another_unit_gets_a_warning() {
    for (zeros, unit) in [(3, "milliseconds"), (6, "microseconds"), (9, "nanoseconds")] {
        let [own, table, sensors @ ..] = logs(&format!("1740992400{}", "0".repeat(zeros)));
        assert!(read(&own, &[]).1.contains(&format!("log:1 looks like {unit} since 1970")));
        assert!(read(&table, &["--workers=2"]).1.contains(&format!("log:2 looks like {unit} since 1970")));
        sensors.iter().for_each(|log| assert_eq!(read(log, &[]), ("1740992400".to_owned(), String::new())));
    }
    let [own, _, zeek, ..] = logs("1740992400.5");
    assert!(read(&own, &["--time-unit=ms"]).1.contains("looks like seconds since 1970, but is read as milliseconds"));
    assert_eq!(read(&zeek, &["--time-unit=ms"]), ("1740992400.5".to_owned(), String::new()));
    assert_eq!(read(&logs("\"9000-01-01\"")[0], &[]).1, "");
}

#[cfg(unix)]
mod streams {
    use super::running::Running;
    use super::*;

    const FUTURE: u64 = 100_000_000_000 - 1;

    #[test]
    fn one_time_from_the_future_neither_spoils_a_window_nor_is_lost() {
        let policies = "@within 60\n* -> s {2} where service = \"x\" require false\n\n\
                        * -> * where service = \"sync\" require false";
        for (workers, stray) in [("--workers=1", FUTURE), ("--workers=2", FUTURE), ("--workers=2", 1_000_000)] {
            let project = Project::new(8);
            let mut running = Running::start(&project, policies, &["-", "--follow", "--lateness=0", workers]);
            running.send(&(event(1, "a", "b", "sync") + &event(stray, "a", "b", "sync")));
            running.reports("-:1", 1);
            running.send(&[600, 1200, 1201].map(|time| event(time, "a", "b", "x")).concat());
            running.reports("-:5", 1201);
            running.interrupt();
            let (_, reports, errors) = running.end();
            assert!(reports.len() == 1 && reports[0].contains(&format!(r#""at":"-:2","time":{stray}"#)), "{reports:?}");
            assert!(errors.contains("-:2 is far in the future") && !errors.contains("late"), "{errors}");
        }
    }

    #[test]
    fn without_a_window_an_event_from_the_future_is_checked_at_once_and_a_state_waits() {
        for workers in ["--workers=1", "--workers=2"] {
            let project = Project::new(8);
            let mut running =
                Running::start(&project, "a -> *\na require ok", &["-", "--follow", "--lateness=0", workers]);
            running.send(&format!("time,object,src,dst,ok\n1,a,,,true\n{FUTURE},a,,,false\n4000000000,,c,b,\n"));
            running.reports("-:4", 4_000_000_000);
            running.send("2,,a,b,\n3,,c,b,\n");
            running.reports("-:6", 3);
            running.interrupt();
            assert!(!running.exits(1).contains("late"));
        }
    }
}
