//! Finds and reads the policies that `--policy` names.

mod start_up;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lasco_policy::limits::MAX_TEXT_BYTES;
use lasco_policy::{Attribute, Expr, Lookalike, Policy, Problem, Span, Text, instantiate, placeholders};
use walkdir::WalkDir;

pub use self::start_up::{monitor_of, program_text, start_up_errors};
use crate::diagnostic::Diagnostic;
use crate::library;
use crate::text::TextFile;

/// A file with more problems than this is probably no policy file.
const MOST_PROBLEMS_PER_FILE: usize = 100;

/// The policies that a command is to use.
#[derive(clap::Args)]
pub struct Selection {
    /// A policy file, a folder of .lasco files, or std:NAME from the library; may be repeated
    #[arg(long = "policy", value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Fill in the placeholder <NAME>; may be repeated
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = parse_setting)]
    settings: Vec<(String, String)>,
    /// What an editor holds for the one path, which is then not read.
    #[arg(skip)]
    unsaved: Option<String>,
}

pub struct LoadedPolicy {
    pub policy: Policy,
    pub path: PathBuf,
    /// The whole file with its placeholders filled in, which the policy's spans index.
    pub text: Arc<str>,
    /// The library's text, if it comes from there.
    built_in: Option<&'static str>,
}

impl LoadedPolicy {
    /// Points `diagnostic` at a span of this policy.
    pub fn locate(&self, diagnostic: Diagnostic, span: Span) -> Diagnostic {
        diagnostic.at(&self.path, &self.text, span)
    }

    /// Whether the library wrote this word, so that it is no slip of the user's if a program lacks it.
    pub fn is_stock(&self, word: &str) -> bool {
        let is_part = |c: char| c.is_alphanumeric() || "_$.".contains(c);
        let code = self.built_in.iter().flat_map(|text| text.lines()).filter(|line| !line.starts_with(['#', '@']));
        code.flat_map(|line| line.split(|c| !is_part(c))).any(|it| it == word)
    }

    pub fn is_built_in(&self) -> bool {
        self.built_in.is_some()
    }
}

type Parse = fn(&str, &str) -> (Vec<Policy>, Vec<Problem>);

/// The text of a policy file.
struct Source {
    path: PathBuf,
    text: String,
    built_in: Option<&'static str>,
}

impl Selection {
    pub fn add(&mut self, path: PathBuf) {
        self.paths.push(path);
    }

    pub fn is_empty(&self) -> bool {
        self.paths.is_empty()
    }

    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    /// Only `text`, as if it were saved at `path`, with the settings that it has placeholders for.
    pub fn with_only(&self, path: &Path, text: &str) -> Self {
        let known = placeholders(text);
        let settings = self.settings.iter().filter(|(name, _)| known.iter().any(|it| it.name == *name));
        Self { paths: vec![path.into()], settings: settings.cloned().collect(), unsaved: Some(text.to_owned()) }
    }

    /// Reads the policies for enforcement. The diagnostics hold every error and warning.
    pub fn load(&self) -> (Vec<LoadedPolicy>, Vec<Diagnostic>) {
        self.load_with(lasco_policy::parse)
    }

    /// Like [`Self::load`], with an error for all that would fail when a program starts with these policies.
    pub fn load_for_program(&self) -> (Vec<LoadedPolicy>, Vec<Diagnostic>) {
        let (loaded, mut diagnostics) = self.load();
        diagnostics.extend(start_up_errors(&loaded));
        (loaded, diagnostics)
    }

    /// Like [`Self::load`], but a placeholder is only a warning.
    pub fn load_generic(&self) -> (Vec<LoadedPolicy>, Vec<Diagnostic>) {
        self.load_with(lasco_policy::parse_generic)
    }

    fn load_with(&self, parse: Parse) -> (Vec<LoadedPolicy>, Vec<Diagnostic>) {
        let (sources, mut diagnostics) = self.read();
        if diagnostics.is_empty() {
            diagnostics = self.misfit_settings(&sources);
            diagnostics.extend(self.settings.iter().filter_map(|(name, value)| unseen_character(name, value)));
        }
        let setting = |name: &str| self.settings.iter().find(|it| it.0 == name).map(|it| it.1.as_str());
        let mut loaded = Vec::new();
        for Source { path, text, built_in } in sources {
            let text: Arc<str> = if self.settings.is_empty() { text } else { instantiate(&text, setting) }.into();
            let (policies, problems) = parse(&text, &path.file_stem().unwrap_or_default().to_string_lossy());
            diagnostics.extend(describe(&path, &text, problems));
            let load = |policy| LoadedPolicy { policy, path: path.clone(), text: text.clone(), built_in };
            loaded.extend(policies.into_iter().map(load));
        }
        drop_repeats(&mut loaded, &mut diagnostics);
        share_secrets(&mut loaded);
        (loaded, diagnostics)
    }

    /// In the order given, each once.
    fn read(&self) -> (Vec<Source>, Vec<Diagnostic>) {
        let (mut sources, mut errors) = (Vec::new(), Vec::new());
        for path in &self.paths {
            if let Some(text) = self.unsaved.clone() {
                sources.push(Source { path: path.clone(), text, built_in: None });
                continue;
            }
            if let Some(name) = path.to_str().filter(|it| it.starts_with(library::PREFIX)) {
                let entries = library::find(name).map_err(|error| errors.push(error)).unwrap_or_default();
                sources.extend(entries.iter().map(|entry| {
                    let path = format!("{}{}", library::PREFIX, entry.name).into();
                    Source { path, text: entry.text.to_owned(), built_in: Some(entry.text) }
                }));
                continue;
            }
            let (files, unreadable) = find_files(std::slice::from_ref(path));
            errors.extend(unreadable);
            for path in files {
                match TextFile::read(&path, MAX_TEXT_BYTES) {
                    Ok(file) => sources.push(Source { path, text: file.text, built_in: None }),
                    Err(error) => errors.push(error),
                }
            }
        }
        let mut seen = HashSet::new();
        sources.retain(|it| seen.insert(it.path.canonicalize().unwrap_or_else(|_| it.path.clone())));
        errors.dedup();
        (sources, errors)
    }

    fn misfit_settings(&self, sources: &[Source]) -> Vec<Diagnostic> {
        let generic = sources.iter().filter(|_| !self.settings.is_empty());
        let known: BTreeSet<String> = generic.flat_map(|it| placeholders(&it.text)).map(|it| it.name).collect();
        let misfits = self.settings.iter().enumerate().filter_map(|(at, (name, value))| {
            if self.settings[..at].iter().any(|earlier| earlier.0 == *name && earlier.1 != *value) {
                let error = Diagnostic::error(format!("--set gives `{name}` two values"));
                return Some(error.remedy("give one; for a set or an order, put commas between the items"));
            }
            let error = Diagnostic::error(format!("--set names `{name}`, but no policy has that placeholder"));
            (!known.contains(name)).then(|| match Vec::from_iter(known.iter().map(String::as_str)).join(", ") {
                names if names.is_empty() => error.remedy("these policies have none, so leave it out"),
                names => error.remedy(format!("the placeholders are {names}")),
            })
        });
        misfits.collect()
    }
}

/// Such a character is filled in as an escape, which the policy's own warnings take for intended.
fn unseen_character(name: &str, value: &str) -> Option<Diagnostic> {
    let found = Lookalike::find(value).filter(|_| Lookalike::find(&Text::from(value).to_string()).is_none())?;
    Some(Diagnostic::warning(format!("the value of --set {name} has {}", found.description)).remedy(found.remedy))
}

fn parse_setting(setting: &str) -> Result<(String, String), &'static str> {
    let (name, value) = setting.split_once('=').ok_or("write a placeholder's name, `=` and its value")?;
    if value.trim().is_empty() {
        return Err("the value is missing; an empty string is written \"\"");
    }
    Ok((name.trim().trim_start_matches('<').trim_end_matches('>').to_owned(), value.trim().to_owned()))
}

/// The given files, and the `.lasco` files under the given folders in order of name. Each comes once.
pub fn find_files(paths: &[PathBuf]) -> (Vec<PathBuf>, Vec<Diagnostic>) {
    let (mut files, mut errors) = (Vec::new(), Vec::new());
    for path in paths {
        match path.metadata() {
            Ok(metadata) if metadata.is_dir() => files.extend(files_in_folder(path, &mut errors)),
            Ok(_) => files.push(path.clone()),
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
        let names = policy.predicates().flat_map(Expr::attributes).flat_map(Attribute::secret_names);
        let own: BTreeSet<String> =
            names.filter(|name| secrets.contains(name)).chain(policy.secrets.iter().cloned()).collect();
        policy.secrets = own.into_iter().collect();
    }
}
