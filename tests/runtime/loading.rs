//! How the jar finds, copies and loads its native library.

use std::io::{Cursor, Read, Write};
use std::{fs, thread};

use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::common::{Finished, Project, jdks, repository, run, search_path};
use crate::{CLASSES, JAR, java, one_project, projects};

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[track_caller]
fn assert_enforced(finished: &Finished) {
    assert_eq!(finished.succeeds().matches("policy cash-limit is violated").count(), 2, "{}", finished.stdout);
}

/// Requires that both calls failed, and gives the reason.
#[track_caller]
fn failure(finished: &Finished) -> &str {
    assert_eq!(finished.succeeds().matches("java.lang.SecurityException: ").count(), 2, "{}", finished.stdout);
    assert!(!finished.stdout.contains("dispensed"));
    &finished.stdout
}

/// Flags that make `first` the temporary folder and `second` the next one to be tried.
fn folders(project: &Project, first: &str, second: &str) -> [String; 2] {
    fs::create_dir_all(project.path(second)).unwrap();
    [format!("-Djava.io.tmpdir={first}"), format!("-Duser.home={second}")]
}

/// The folder from which the library was loaded, as the JVM logs it.
fn loaded_from(project: &Project, flags: &[String]) -> String {
    let mut command = project.command(project.jdk.java());
    command.env_remove("XDG_RUNTIME_DIR").args(flags).args(["-XX:-UsePerfData", "-Xlog:library:stderr"]);
    #[cfg(unix)]
    permissions::as_ordinary_user(project, &mut command);
    let finished = run(command.args(["-cp", &search_path(&[CLASSES, JAR]), "Bank", "twice"]), b"");
    assert_enforced(&finished);
    let line = finished.stderr.lines().find(|line| line.contains("Loaded library") && line.contains("lasco-"));
    let path = line.unwrap().replace('\\', "/");
    let folder = path.rsplit('/').nth(2).unwrap().to_owned();
    assert_eq!(fs::read_dir(project.path(&folder)).unwrap().count(), 0, "something was left behind");
    folder
}

/// Rewrites the project's jar.
fn alter_jar(project: &Project, alter: impl Fn(&mut String, &mut Vec<u8>)) {
    let mut original = ZipArchive::new(Cursor::new(lasco_javac::runtime_jar::bytes())).unwrap();
    let mut altered = ZipWriter::new(fs::File::create(project.path(JAR)).unwrap());
    for index in 0..original.len() {
        let mut entry = original.by_index(index).unwrap();
        let (mut name, mut content) = (entry.name().unwrap().to_string(), Vec::new());
        entry.read_to_end(&mut content).unwrap();
        alter(&mut name, &mut content);
        altered.start_file(name, SimpleFileOptions::default()).unwrap();
        altered.write_all(&content).unwrap();
    }
    altered.finish().unwrap();
}

/// Puts a version of the same length in place of ours, and returns it.
fn change_version(content: &mut [u8]) -> String {
    let other = VERSION.replace(|c: char| c.is_ascii_digit(), "9");
    while let Some(at) = memchr::memmem::find(content, VERSION.as_bytes()) {
        content[at..at + other.len()].copy_from_slice(other.as_bytes());
    }
    other
}

#[test]
fn a_missing_temporary_folder_gives_way_and_a_property_names_one() {
    let project = one_project();
    assert_eq!(loaded_from(&project, &folders(&project, "missing", "home")), "home");
    let [temporary, home] = folders(&project, "home", "spare");
    assert_eq!(loaded_from(&project, &[temporary.clone(), home.clone()]), "home");
    fs::create_dir(project.path("named")).unwrap();
    assert_eq!(loaded_from(&project, &[temporary, home, "-Dlasco.tmpdir=named".into()]), "named");
}

#[cfg(unix)]
mod permissions {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    use std::os::unix::process::CommandExt;
    use std::process::Command;

    use super::*;

    const NOBODY: u32 = 65534;

    /// Root may write to any folder.
    pub fn as_ordinary_user(project: &Project, command: &mut Command) {
        if [0, NOBODY].contains(&fs::metadata(project.path("")).unwrap().uid()) {
            for entry in walkdir::WalkDir::new(project.path("")) {
                chown(entry.unwrap().path(), Some(NOBODY), None).unwrap();
            }
            command.uid(NOBODY);
        }
    }

    #[test]
    fn a_folder_gives_way_if_it_is_read_only_or_others_could_swap_the_library() {
        let project = one_project();
        fs::create_dir(project.path("temporary")).unwrap();
        for (mode, expected) in [(0o555, "home"), (0o777, "home"), (0o1777, "temporary")] {
            fs::set_permissions(project.path("temporary"), fs::Permissions::from_mode(mode)).unwrap();
            assert_eq!(loaded_from(&project, &folders(&project, "temporary", "home")), expected, "{mode:o}");
        }
    }
}

#[test]
fn many_jvms_start_at_once() {
    let project = one_project();
    fs::create_dir(project.path("temporary")).unwrap();
    let arguments = ["-Djava.io.tmpdir=temporary", "-Dlasco.report=report", "Bank", "twice"];
    thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| assert_enforced(&java(&project, &arguments)));
        }
    });
    assert_eq!(fs::read_dir(project.path("temporary")).unwrap().count(), 0);
    assert_eq!(project.read("report").lines().count(), 16);
}

/// A folder mounted `noexec` and a library for another C library both end this way: the system refuses to load it.
#[test]
fn a_library_that_does_not_load_is_tried_in_each_folder_and_both_sides_are_named() {
    let project = one_project();
    alter_jar(&project, |name, content| match name.rsplit('/').next() {
        Some("library") => content.truncate(16),
        Some("targets") => *content = b"some-other-target\n".to_vec(),
        _ => {}
    });
    fs::create_dir(project.path("temporary")).unwrap();
    let [temporary, home] = folders(&project, "temporary", "home");
    let finished = java(&project, &[&temporary, &home, "Bank", "twice"]);
    let host = format!("built for some-other-target and this JVM runs on {}", std::env::consts::OS);
    for expected in [&host, "\n  temporary: ", "\n  home: ", "-Dlasco.tmpdir"] {
        assert!(failure(&finished).contains(expected), "{}", finished.stdout);
    }
    assert_eq!(["temporary", "home"].map(|folder| fs::read_dir(project.path(folder)).unwrap().count()), [0, 0]);
}

#[test]
fn a_jar_for_another_system_names_both() {
    let project = one_project();
    alter_jar(&project, |name, content| match name.rsplit('/').next() {
        Some("library") => *name = "lasco/internal/native/haiku-m68k/library".into(),
        Some("targets") => *content = b"m68k-unknown-haiku\n".to_vec(),
        _ => {}
    });
    let (os, arch) = (std::env::consts::OS, std::env::consts::ARCH);
    let expected = format!("built for m68k-unknown-haiku and this JVM runs on {os}-{arch}");
    assert!(failure(&java(&project, &["Bank", "twice"])).contains(&expected));
}

#[test]
fn a_jar_or_a_library_of_another_version_names_both() {
    let project = one_project();
    let other = change_version(&mut []);
    for (changed, expected) in [
        (".class", format!("wrapped by lasco-javac {VERSION}, but the runtime jar is of version {other}")),
        ("/library", format!("of version {VERSION}, but its native library is of version {other}")),
    ] {
        alter_jar(&project, |name, content| {
            if name.ends_with(changed) {
                change_version(content);
            }
        });
        let finished = java(&project, &["Bank", "twice"]);
        assert!(failure(&finished).contains(&expected), "{}", finished.stdout);
    }
}

#[test]
fn the_runtime_also_works_unpacked() {
    let project = one_project();
    let mut jar = ZipArchive::new(Cursor::new(lasco_javac::runtime_jar::bytes())).unwrap();
    jar.extract(project.path("unpacked")).unwrap();
    assert_enforced(&project.java(&[CLASSES, "unpacked"], &["Bank", "twice"]));
}

#[test]
fn each_class_loader_has_its_own_runtime_and_can_be_collected() {
    for project in projects() {
        let host = repository("tests/runtime/host/Loaders.java");
        let arguments = ["-Xcheck:jni", "-Dlasco.record=events", host.to_str().unwrap(), CLASSES, JAR];
        let finished = project.java(&["nothing"], &arguments);
        let refused = "PolicyViolationException";
        assert_eq!(
            finished.succeeds(),
            format!("allowed\nallowed {refused}\nunloaded\nallowed {refused}\n{refused}\n")
        );
        assert!(finished.stderr.contains("events is in use, so this recording goes to events.2"));
    }
}

#[test]
fn a_module_runs_on_the_module_path_and_one_flag_silences_the_warning() {
    let mut project = Project::new(17);
    project.copy(&repository("tests/runtime/module"), "src");
    project.lasco(&["wrap", "src", "--policy", "src", "--out", "out"]).succeeds();
    project.javac("out/src", CLASSES, &["--module-path", JAR, "-Xlint:all", "-Werror"]).succeeds();
    for jdk in jdks().iter().filter(|jdk| jdk.version >= 17) {
        project.jdk = jdk;
        let mut command = project.command(jdk.java());
        command.args(["-Xcheck:jni", "--enable-native-access=lasco.runtime", "-Dlasco.report=report"]);
        let finished = run(command.args(["-p", &search_path(&[CLASSES, JAR]), "-m", "shop/shop.Till"]), b"");
        assert_eq!((finished.succeeds(), &*finished.stderr), ("opened\nrefused\n", ""));
    }
}
