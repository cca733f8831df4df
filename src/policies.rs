//! Finds and reads the policies that `--policy` names.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lasco_policy::limits::MAX_TEXT_BYTES;
use lasco_policy::{Expr, Policy, Problem, Span};
use walkdir::WalkDir;

use crate::diagnostic::Diagnostic;
use crate::text::TextFile;

/// A file with more problems than this is probably no policy file.
const MOST_PROBLEMS_PER_FILE: usize = 100;

pub struct LoadedPolicy {
    pub policy: Policy,
    pub path: PathBuf,
    /// The whole file, which the policy's spans index.
    pub text: Arc<str>,
}

impl LoadedPolicy {
    /// Points `diagnostic` at a span of this policy.
    pub fn locate(&self, diagnostic: Diagnostic, span: Span) -> Diagnostic {
        diagnostic.at(&self.path, &self.text, span)
    }
}

/// Reads policies for enforcement from files and folders. The diagnostics hold every error and warning.
pub fn load(paths: &[PathBuf]) -> (Vec<LoadedPolicy>, Vec<Diagnostic>) {
    load_with(paths, lasco_policy::parse)
}

/// Like [`load`], but a placeholder is only a warning.
pub fn load_generic(paths: &[PathBuf]) -> (Vec<LoadedPolicy>, Vec<Diagnostic>) {
    load_with(paths, lasco_policy::parse_generic)
}

type Parse = fn(&str, &str) -> (Vec<Policy>, Vec<Problem>);

fn load_with(paths: &[PathBuf], parse: Parse) -> (Vec<LoadedPolicy>, Vec<Diagnostic>) {
    let (files, mut diagnostics) = find_files(paths);
    let mut loaded = Vec::new();
    for path in files {
        match TextFile::read(&path, MAX_TEXT_BYTES) {
            Ok(file) => {
                let text: Arc<str> = file.text.into();
                let (policies, problems) = parse(&text, &path.file_stem().unwrap_or_default().to_string_lossy());
                diagnostics.extend(describe(&path, &text, problems));
                loaded.extend(policies.into_iter().map(|policy| LoadedPolicy {
                    policy,
                    path: path.clone(),
                    text: text.clone(),
                }));
            }
            Err(error) => diagnostics.push(error),
        }
    }
    drop_repeats(&mut loaded, &mut diagnostics);
    share_secrets(&mut loaded);
    (loaded, diagnostics)
}

/// The given files, and the `.lasco` files under the given folders in order of name. Each comes once.
pub fn find_files(paths: &[PathBuf]) -> (Vec<PathBuf>, Vec<Diagnostic>) {
    let (mut files, mut errors) = (Vec::new(), Vec::new());
    for path in paths {
        match path.metadata() {
            Ok(metadata) if metadata.is_dir() => files.extend(files_in_folder(path, &mut errors)),
            Ok(_) => files.push(path.clone()),
            Err(_) if path.to_string_lossy().starts_with("std:") => {
                let message = format!("cannot load {}: this version has no built-in policies", path.display());
                errors.push(Diagnostic::error(message).remedy("name a policy file or a folder"));
            }
            Err(cause) => errors.push(Diagnostic::io("read", path, cause).remedy("name a policy file or a folder")),
        }
    }
    let mut seen = HashSet::new();
    files.retain(|file| seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone())));
    (files, errors)
}

fn files_in_folder(folder: &Path, errors: &mut Vec<Diagnostic>) -> Vec<PathBuf> {
    let errors_before = errors.len();
    let mut files = Vec::new();
    let is_hidden =
        |path: &Path| path != folder && path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    for entry in
        WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter().filter_entry(|e| !is_hidden(e.path()))
    {
        match entry {
            Ok(entry) => {
                let is_policy =
                    entry.path().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("lasco"));
                files.extend((is_policy && !entry.file_type().is_dir()).then(|| entry.into_path()));
            }
            // Editors mark an open file with a hidden link that leads nowhere.
            Err(cause) if cause.path().is_some_and(is_hidden) => {}
            Err(cause) => errors.push(Diagnostic::io("read", folder, cause)),
        }
    }
    if files.is_empty() && errors.len() == errors_before {
        let message = format!("there is no policy file in {}", folder.display());
        errors.push(Diagnostic::error(message).remedy("in a folder, only names that end in .lasco are read"));
    }
    files
}

/// The problems of the file at `path` as diagnostics.
pub fn describe(path: &Path, text: &str, mut problems: Vec<Problem>) -> Vec<Diagnostic> {
    let mut rest = None;
    if problems.len() > MOST_PROBLEMS_PER_FILE {
        rest = Some(format!("{} has {} more problems", path.display(), problems.len() - MOST_PROBLEMS_PER_FILE));
        problems.sort_by_key(|problem| !problem.is_error());
        problems.truncate(MOST_PROBLEMS_PER_FILE);
    }
    let shown = problems.into_iter().map(|problem| {
        let diagnostic = if problem.is_error() { Diagnostic::error } else { Diagnostic::warning };
        diagnostic(problem.message).at(path, text, problem.span).remedy(problem.remedy)
    });
    shown.chain(rest.map(Diagnostic::warning)).collect()
}

/// A copy of a policy counts once. Two different policies cannot share a name, since reports tell them by it.
fn drop_repeats(loaded: &mut Vec<LoadedPolicy>, diagnostics: &mut Vec<Diagnostic>) {
    let mut by_name: HashMap<String, usize> = HashMap::new();
    for candidate in std::mem::take(loaded) {
        let first = *by_name.entry(candidate.policy.name.clone()).or_insert(loaded.len());
        match loaded.get(first) {
            None => loaded.push(candidate),
            Some(first) if first.policy == candidate.policy => {}
            Some(first) => {
                let message = format!("{} already has a policy called `{}`", first.path.display(), first.policy.name);
                let error = Diagnostic::error(message).remedy("give each policy a `@name` of its own");
                diagnostics.push(candidate.locate(error, candidate.policy.span.clone()));
            }
        }
    }
}

/// What one policy calls secret, no other may show.
fn share_secrets(loaded: &mut [LoadedPolicy]) {
    let secrets: HashSet<String> = loaded.iter().flat_map(|each| each.policy.secrets.iter().cloned()).collect();
    for LoadedPolicy { policy, .. } in loaded {
        let names = policy.predicates().flat_map(Expr::attributes).map(|attribute| attribute.bare_name().into_owned());
        let own: BTreeSet<String> =
            names.filter(|name| secrets.contains(name)).chain(policy.secrets.iter().cloned()).collect();
        policy.secrets = own.into_iter().collect();
    }
}
