//! Reads what javac, `wrap` and the judge of bytecode say about the generated files.

use crate::common::Finished;

pub const JAVAC_FLAGS: [&str; 5] = ["-Xlint:all,-options", "-XDrawDiagnostics", "-verbose", "-Xmaxwarns", "100000"];

pub struct Finding {
    /// Without its folder.
    pub file: String,
    pub line: String,
    /// The same for findings that are likely to have one cause.
    pub kind: String,
    pub detail: String,
}

/// The messages of one severity: "err" or "warn".
pub fn of_javac(compiled: &Finished, severity: &str) -> Vec<Finding> {
    let finding = |message: &str| match message.split(':').collect::<Vec<_>>()[..] {
        [file, line, _, kind, ..] if kind.starts_with(&format!(" compiler.{severity}.")) => {
            Some(Finding { file: file.into(), line: line.into(), kind: kind.trim().into(), detail: message.into() })
        }
        _ => None,
    };
    compiled.stderr.lines().filter_map(finding).collect()
}

pub fn of_judge(difference: &str) -> Finding {
    let [file, line, what] = difference.splitn(3, ':').collect::<Vec<_>>()[..] else { panic!("{difference}") };
    Finding {
        file: file.into(),
        line: line.into(),
        kind: format!("the bytecode differs:{what}"),
        detail: format!("line {line}"),
    }
}

/// Why javac failed: the first error in each case, or the case on which it crashed.
pub fn javac_errors(compiled: &Finished) -> Vec<Finding> {
    let errors = first_of_each_case(of_javac(compiled, "err"));
    if !errors.is_empty() {
        return errors;
    }
    // javac takes one class through all its phases before it checks the next.
    let last_checked = compiled.stderr.lines().rev().find_map(|line| line.split_once("[checking cases."));
    let (_, class) = last_checked.unwrap_or_else(|| panic!("javac failed:\n{}", compiled.stderr));
    let place = compiled.stderr.lines().find(|line| line.contains("at jdk.compiler") && !line.contains(".Assert."));
    let kind = format!("javac crashes {}", place.unwrap_or_default().trim());
    vec![Finding { file: class.replace(']', ".java"), line: String::new(), detail: kind.clone(), kind }]
}

pub fn wrap_errors(wrapped: &Finished) -> Vec<Finding> {
    let finding = |message: &str| {
        let mut lines = message.strip_prefix("error: ")?.lines();
        let kind = lines.next()?.to_owned();
        let mut place = lines.next()?.rsplit(['/', '\\']).next()?.split(':');
        Some(Finding { file: place.next()?.into(), line: place.next()?.into(), kind, detail: message.into() })
    };
    let errors = first_of_each_case(wrapped.is_bad_input().split("\n\n").filter_map(finding).collect());
    assert!(!errors.is_empty(), "wrap failed:\n{}", wrapped.stderr);
    errors
}

/// An error in the generated companion of a case counts for the case.
fn first_of_each_case(mut errors: Vec<Finding>) -> Vec<Finding> {
    for error in &mut errors {
        error.file = error.file.replace("_Lasco", "");
    }
    errors.sort_by(|one, other| one.file.cmp(&other.file));
    errors.dedup_by(|one, other| one.file == other.file);
    errors
}
