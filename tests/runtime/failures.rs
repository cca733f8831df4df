//! A full stack, heap or disk, a missing class and a clock that is set let no call through, and break nothing for good.

use std::fs;
use std::io::{Cursor, Read};
use std::sync::LazyLock;

use zip::ZipArchive;

use crate::common::{Project, jdks, repository};
use crate::{Built, passes};

/// A project for each JDK.
fn projects() -> impl Iterator<Item = Project> {
    static BUILT: LazyLock<Built> = LazyLock::new(|| {
        let project = Project::new(8);
        project.copy(&repository("tests/runtime/failures"), "src");
        project.copy(&repository("tests/runtime/programs/Expect.java"), "src/Expect.java");
        Built::new(&project)
    });
    jdks().iter().map(|jdk| BUILT.project(jdk.version))
}

#[test]
fn an_error_while_a_value_is_read_fails_the_check() {
    for project in projects() {
        fs::remove_file(project.path("out/classes/Reading$Missing.class")).unwrap();
        assert_eq!(
            passes(&project, &["Reading"]),
            ["the toString of a Reading$1 threw Reading$Circular, so its value is undefined"]
        );
    }
}

#[test]
fn a_first_check_without_room_fails_only_that_call() {
    for project in projects() {
        let stack = ["-Xss300k", "-XX:MaxJavaStackTraceDepth=20", "FirstChecks", "stack"];
        passes(&project, &[&["-Xint"][..], &stack].concat());
        // Frames are smallest once the optimising compiler has been at them.
        let optimised = ["-XX:TieredStopAtLevel=4", "-XX:-TieredCompilation", "-XX:CompileThreshold=500", "-Xbatch"];
        passes(&project, &[&optimised[..], &stack].concat());
        passes(&project, &["-Xmx6m", "FirstChecks", "heap"]);
    }
}

#[test]
fn the_smallest_stack_has_room_for_a_first_check() {
    for project in projects() {
        passes(&project, &["FirstChecks", "small"]);
    }
}

#[test]
fn each_static_initialiser_of_the_runtime_is_run_where_there_is_room() {
    let mut jar = ZipArchive::new(Cursor::new(lasco_javac::runtime_jar::bytes())).unwrap();
    let classes = Vec::from_iter((0..jar.len()).filter_map(|index| {
        let (mut entry, mut content) = (jar.by_index(index).unwrap(), Vec::new());
        entry.read_to_end(&mut content).unwrap();
        Some((entry.name().unwrap().strip_suffix(".class")?.to_owned(), content))
    }));
    let has_constant = |content: &[u8], text: &str| {
        memchr::memmem::find(content, &[&[1, 0, text.len() as u8], text.as_bytes()].concat()).is_some()
    };
    let startup = &classes.iter().find(|(name, _)| name == "lasco/internal/Startup").unwrap().1;
    let initialised = Vec::from_iter(classes.iter().filter(|(_, content)| has_constant(content, "<clinit>")));
    assert!(initialised.len() > 10);
    for (name, _) in initialised {
        assert!(name != "lasco/internal/Startup" && has_constant(startup, name), "Startup must initialise {name}");
    }
}

#[test]
fn an_engine_that_could_not_start_is_tried_again() {
    let project = projects().next().unwrap();
    passes(&project, &["-Dlasco.report=later/report", "Surroundings", "folder"]);
    assert_eq!(project.read("later/report").lines().count(), 1);
}

#[cfg(target_os = "linux")]
mod linux {
    use super::*;
    use crate::common::schemas::valid_lines;
    use crate::common::{QUICK_JVM, run, search_path};
    use crate::{CLASSES, JAR};

    #[test]
    fn setting_the_clock_neither_stops_nor_empties_a_window() {
        let project = projects().next().unwrap();
        let source = repository("tests/runtime/failures/clock.c");
        run(project.command("cc").args(["-shared", "-fPIC", "-o", "clock.so"]).arg(source), b"").succeeds();
        let mut java = project.command(project.jdk.java());
        java.env("LD_PRELOAD", project.path("clock.so")).args(QUICK_JVM).args(["-cp", &search_path(&[CLASSES, JAR])]);
        let unix_time = || std::time::UNIX_EPOCH.elapsed().unwrap().as_secs_f64();
        let start = unix_time();
        assert_eq!(run(java.args(["-Dlasco.report=report", "Surroundings", "clock"]), b"").succeeds(), "done\n");
        let reports = valid_lines("runtime-report", &project.read("report"));
        assert_eq!(reports.len(), 2);
        assert!(reports.iter().all(|report| (start..unix_time()).contains(&report["time"].as_f64().unwrap())));
    }

    #[test]
    fn after_a_full_disk_reports_are_whole_lines_and_the_recording_lacks_nothing() {
        let project = projects().next().unwrap();
        // Standard error is a file too, and must stay below the limit.
        project.write("report", format!("{}{{\"policy\": \"left by a crash", "\n".repeat(4000)));
        let warnings = passes(&project, &["-Dlasco.report=report", "-Dlasco.record=events", "Surroundings", "disk"]);
        assert!(warnings.iter().any(|it| it.starts_with("cannot write to the file of -Dlasco.report")), "{warnings:?}");

        let report = project.read("report");
        let reports = valid_lines("runtime-report", report.split_once("crash\n").unwrap().1);
        let failed = Vec::from_iter(reports.iter().map(|report| report["failures"][0]["values"].as_str().unwrap()));
        assert_eq!(failed, ["601 <= 500", "604 <= 500"]);
        let events = valid_lines("event-log", &project.read("events"));
        assert_eq!(Vec::from_iter(events.iter().filter_map(|it| it["attrs"]["amount"].as_u64())), [601, 602, 603, 604]);
    }
}
