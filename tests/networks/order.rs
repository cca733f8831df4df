//! The result does not depend on the order of lines, on how they are split into files, or on the memory to sort them.

use super::*;

/// Each report, without the places of its records.
fn findings(finished: &Finished) -> Vec<Value> {
    reports(finished).iter().map(|report| json!([report["time"], report["objects"], report["bindings"]])).collect()
}

#[test]
fn shuffled_split_and_repeated_lines_give_the_same_reports() {
    let mut random = fastrand::Rng::with_seed(7);
    let (mut rows, mut visited, mut expected) = (Vec::new(), Vec::new(), 0);
    for time in 0..12_000 {
        let [source, target] = [(); 2].map(|()| format!("10.0.{}.{}", random.u8(..8), random.u8(..)));
        let service = ["http", "nfs", "dns", "-"][random.usize(..16).min(3)];
        let is_chain = |(visitor, server): &(String, String)| *server == source && *visitor != target;
        expected += usize::from(service == "nfs" && source != target && visited.iter().any(is_chain));
        rows.push(zeek_row(format!("{time}.5"), &source, &target, service));
        visited.extend((service == "http" && source != target).then_some((source, target)));
    }
    let log = |rows: &[String]| zeek_header("conn") + &rows.concat();
    let in_order = findings(&monitor(HTTP_THEN_NFS, &[("log", &log(&rows))], &[]));
    assert!(in_order.len() == expected && expected > 50, "{} of {expected}", in_order.len());

    rows.extend_from_within(..3000);
    random.shuffle(&mut rows);
    let (first, second) = (log(&rows[..11_000]), gzip(&log(&rows[11_000..])));
    for flags in [&[][..], &["--sort-memory=0"], &["--follow", "--lateness=4h"]] {
        let project = Project::new(8);
        project.write("p.lasco", HTTP_THEN_NFS).write("second", &second);
        let files: &[&str] = if flags.contains(&"--follow") { &["-"] } else { &["-", "second"] };
        let input = if files.len() == 1 { log(&rows) } else { first.clone() };
        let arguments = [&["monitor", "--policy=p.lasco", "--format=json"], files, flags].concat();
        let finished = common::run(&mut project.lasco_command(&arguments), input.as_bytes());
        assert_eq!((findings(&finished), &*finished.stderr), (in_order.clone(), ""), "{flags:?}");
    }
}

#[test]
fn of_the_events_with_one_id_the_earliest_counts_also_on_disk() {
    let numbered = |time: u32| event(time, "a", "b", "x").replacen('{', &format!("{{\"id\": {}, ", time % 3), 1);
    let log: String = (0..10_000).rev().map(numbered).collect();
    for memory in ["--sort-memory=0", "--sort-memory=9"] {
        assert_eq!(places(&monitor(EVERY_EVENT, &[("log", &log)], &[memory])), ["log:10000", "log:9999", "log:9998"]);
    }
}

#[cfg(unix)]
#[test]
fn a_temporary_folder_that_cannot_be_used_is_named() {
    let project = Project::new(8);
    project.write("p.lasco", EVERY_EVENT).write("log", event(1, "a", "b", "x"));
    let mut command = project.lasco_command(&["monitor", "log", "--policy=p.lasco", "--sort-memory=0"]);
    assert!(common::run(command.env("TMPDIR", "missing"), b"").is_bad_input().contains("sort the records in missing"));
}
