//! Compares the bytecode of an original with that of its wrapped copy, with the program in `tests/judge`.

use std::process::Command;
use std::sync::LazyLock;
use std::{fs, path::Path};

use super::{Project, QUICK_JVM, files_under, jdk, repository, run, search_path};

/// The first difference in each method, as `FILE:LINE: what`.
pub fn differences(project: &Project, original: &str, wrapped: &str, libraries: &[&str]) -> Vec<String> {
    let mut command = project.command(jdk(25).java());
    command.args(QUICK_JVM).args(["-Xss64m", "-cp", &CLASSES, "Judge", original, wrapped]);
    let judged = run(command.args((!libraries.is_empty()).then(|| search_path(libraries))), b"");
    let mut lines: Vec<String> = judged.stdout.lines().map(str::to_owned).collect();
    let summary = lines.pop().unwrap_or_default();
    assert!(summary.ends_with(&format!("compared, {} differences", lines.len())), "{judged:?}");
    _ = judged.exits(i32::from(!lines.is_empty()));
    lines
}

/// Each test binary compiles the judge once, into a folder of its own.
static CLASSES: LazyLock<String> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("judge").join(env!("CARGO_CRATE_NAME"));
    fs::create_dir_all(&folder).unwrap();
    let mut javac = Command::new(jdk(25).javac());
    javac.args(QUICK_JVM.map(|flag| format!("-J{flag}"))).arg("-d").arg(&folder);
    run(javac.args(files_under(&repository("tests/judge"), "java")), b"").succeeds();
    folder.into_os_string().into_string().unwrap()
});
