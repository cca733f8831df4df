//! `fmt`: tidies policy files in place.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use lasco_policy::limits::MAX_TEXT_BYTES;
use tempfile::NamedTempFile;

use super::{FINDING, Outcome, print};
use crate::diagnostic::{Diagnostic, printable};
use crate::policies;
use crate::text::TextFile;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  lasco-javac fmt policies/")]
pub struct Args {
    /// Policy files, or folders of .lasco files
    #[arg(value_name = "PATH", required_unless_present = "policy")]
    paths: Vec<PathBuf>,

    /// The same as PATH, as the other commands spell it
    #[arg(long, value_name = "PATH")]
    policy: Vec<PathBuf>,

    /// Write nothing; list the files that would change, and exit with 1 if there is one
    #[arg(long)]
    check: bool,
}

pub fn run(args: Args) -> Outcome {
    let (files, mut errors) = policies::find_files(&[args.paths, args.policy].concat());
    let mut changes = Vec::new();
    for path in files {
        match tidy(&path) {
            Ok(bytes) => changes.extend(bytes.map(|bytes| (path, bytes))),
            Err(more) => errors.extend(more),
        }
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    if !args.check {
        write_all(&changes)?;
    }
    for (path, _) in &changes {
        let verb = if args.check { "would format" } else { "formatted" };
        print(format!("{verb} {}\n", printable(&path.display().to_string())))?;
    }
    Ok(if args.check && !changes.is_empty() { ExitCode::from(FINDING) } else { ExitCode::SUCCESS })
}

/// The new content of the file, or `None` if it is tidy.
fn tidy(path: &Path) -> Result<Option<Vec<u8>>, Vec<Diagnostic>> {
    let file = TextFile::read(path, MAX_TEXT_BYTES)?;
    let tidy = lasco_policy::format(&file.text).map_err(|problems| policies::describe(path, &file.text, problems))?;
    Ok((tidy != file.text).then(|| file.encode(&tidy)))
}

/// Writes every new file beside its old one before replacing any, so that a full disk changes nothing.
fn write_all(changes: &[(PathBuf, Vec<u8>)]) -> Result<(), Diagnostic> {
    let staged =
        changes.iter().map(|(path, bytes)| stage(path, bytes).map_err(|cause| Diagnostic::io("write", path, cause)));
    for (temporary, path) in staged.collect::<Result<Vec<_>, _>>()? {
        temporary.persist(&path).map_err(|failure| Diagnostic::io("write", &path, failure.error))?;
    }
    Ok(())
}

/// Gives the temporary file and the file that it is to replace: for a link, the link's target.
fn stage(path: &Path, bytes: &[u8]) -> io::Result<(tempfile::TempPath, PathBuf)> {
    let path = path.canonicalize()?;
    let metadata = fs::metadata(&path)?;
    if !metadata.is_file() || metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only, or not a regular file"));
    }
    let mut temporary = NamedTempFile::new_in(path.parent().unwrap_or(Path::new(".")))?;
    temporary.write_all(bytes)?;
    temporary.as_file().set_permissions(metadata.permissions())?;
    temporary.as_file().sync_all()?;
    Ok((temporary.into_temp_path(), path))
}
