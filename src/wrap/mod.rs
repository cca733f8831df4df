//! The compiler from end to end: read, parse, resolve, plan and rewrite, with the files spread over all cores.

mod inputs;
mod modules;

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use rayon::prelude::*;

pub use self::inputs::read_sources;
use self::modules::Modules;
use crate::diagnostic::Diagnostic;
use crate::java::Program;
use crate::java::classpath::{ClassPath, Jdk};
use crate::java::encoding::Encoding;
use crate::java::source::SourceFile;
use crate::output::OutputFile;
use crate::plan::advice::Advisor;
use crate::plan::{self, FileReport, Planner, Subject, Trust};
use crate::policies::{LoadedPolicy, Selection};
use crate::rewrite::{self, GENERATED_MARK, Rewritten};
use crate::{runtime_jar, schema};

pub const RUNTIME_JAR: &str = "lasco-runtime.jar";
/// A run that ends sooner shows no progress.
const QUIET_START: Duration = Duration::from_secs(1);

pub struct Inputs<'a> {
    pub sources: &'a [PathBuf],
    pub policies: &'a Selection,
    pub trusts: &'a [Trust],
    pub classpath: &'a [PathBuf],
    pub sourcepath: &'a [PathBuf],
    pub release: Option<u32>,
    pub encoding: Encoding,
}

#[derive(Clone, Copy, Default)]
pub struct Settings {
    pub pretty: bool,
    pub explains: bool,
    pub checks_everything: bool,
    pub allows_control: bool,
}

/// The inputs, read.
pub struct Job {
    pub jdk: Jdk,
    pub program: Program,
    /// The symbolic links inside the source folders.
    pub links: Vec<PathBuf>,
    policies: Vec<LoadedPolicy>,
    trusts: Vec<Trust>,
    diagnostics: Vec<Diagnostic>,
}

pub struct Wrapped<'a> {
    /// Every source, and the generated ones.
    pub sources: Vec<WrappedSource<'a>>,
    pub counts: Counts,
    pub explanation: String,
    pub warnings: Vec<Diagnostic>,
}

pub struct WrappedSource<'a> {
    /// Below the output's `src`.
    pub relative: PathBuf,
    /// Where it stands, or would stand, among the user's sources.
    pub path: PathBuf,
    /// None for a generated source.
    pub original: Option<&'a SourceFile>,
    pub bytes: Cow<'a, [u8]>,
}

#[derive(Default)]
pub struct Counts {
    pub parsed_files: usize,
    pub unparsed_files: usize,
    pub calls: usize,
    pub checked: usize,
    pub state_checks: usize,
}

/// What became of a file that was parsed.
struct Outcome {
    report: FileReport,
    rewritten: Option<Rewritten>,
}

impl Job {
    /// Fails with all that is wrong, unless that can wait for the errors in the Java sources.
    pub fn read(inputs: &Inputs) -> Result<Self, Vec<Diagnostic>> {
        let (policies, mut diagnostics) = inputs.policies.load();
        if !diagnostics.iter().any(Diagnostic::is_error) {
            diagnostics.extend(inputs.trusts.iter().filter_map(|trust| trust.unknown_policy(&policies)));
        }
        let (schemas, roots): (Vec<_>, Vec<_>) =
            inputs.sources.iter().cloned().partition(|it| schema::is_schema_file(it));
        let sources = read_sources(&roots, inputs.encoding);
        let sourcepath = read_sources(inputs.sourcepath, inputs.encoding);
        if sources.files.is_empty() && sources.errors.is_empty() {
            let folders: Vec<_> = inputs.sources.iter().map(|it| it.display().to_string()).collect();
            diagnostics.push(Diagnostic::error(format!("there is no .java file in {}", folders.join(" or "))));
        }
        diagnostics.extend(sources.errors.into_iter().chain(sourcepath.errors));
        diagnostics.extend(sources.files.iter().find(|it| it.text.starts_with(GENERATED_MARK)).map(|generated| {
            let error = Diagnostic::error("these sources hold the output of an earlier wrap");
            generated
                .locate(error, 0..GENERATED_MARK.len())
                .remedy("wrap the original sources, with all policies at once")
        }));
        let platform = Jdk::find().map_err(Vec::from).and_then(|jdk| {
            let classes = ClassPath::open(&jdk, &[inputs.classpath, &schemas].concat(), inputs.release)?;
            Ok((jdk, classes))
        });
        match platform {
            Ok((jdk, classes)) => {
                let program = Program::new(sources.files, sourcepath.files, classes);
                Ok(Self { jdk, program, links: sources.links, policies, trusts: inputs.trusts.to_vec(), diagnostics })
            }
            Err(errors) => Err([diagnostics, errors].concat()),
        }
    }

    pub fn wrap(&self, settings: Settings) -> Result<Wrapped<'_>, Vec<Diagnostic>> {
        let policies: Vec<_> = self.policies.iter().map(|it| &it.policy).collect();
        let sources = self.program.sources();
        let mut diagnostics = self.diagnostics.clone();
        let modules = Modules::find(&self.program, &policies, settings.allows_control);
        let modules = modules.map_err(|error| [diagnostics.as_slice(), &[error]].concat())?;
        let planner = Planner::new(policies, &self.trusts, !settings.checks_everything, settings.explains);
        let suffix = companion_suffix(sources);
        let progress = Progress::new(sources.len());
        let outcomes = sources.par_iter().enumerate().with_max_len(1).map(|(file, source)| {
            let policies_class = &modules.all[modules.of(&source.relative)].policies.qualified_name;
            let options = rewrite::Options { pretty: settings.pretty, policies_class, companion_suffix: &suffix };
            let outcome = self.wrap_file(file, &planner, &options);
            progress.advance();
            outcome
        });
        let outcomes: Vec<_> = outcomes.collect();
        drop(progress);

        let mut reports = Vec::new();
        for (source, outcome) in sources.iter().zip(&outcomes) {
            match outcome {
                Ok(Some(Outcome { report, rewritten })) => {
                    diagnostics.extend(
                        report.diagnostics.iter().chain(rewritten.iter().flat_map(|it| &it.diagnostics)).cloned(),
                    );
                    reports.push((source, report));
                }
                Ok(None) => {}
                Err(error) => diagnostics.push(error.clone()),
            }
        }
        // Advice that rests on half of the program would mislead.
        if !diagnostics.iter().any(Diagnostic::is_error) {
            let advisor =
                Advisor { planner: &planner, policies: &self.policies, program: &self.program, reports: &reports };
            diagnostics.extend(advisor.advise());
            diagnostics.extend(self.trusts.iter().filter_map(|trust| trust.unknown_code(&self.program)));
        }
        diagnostics.extend(self.program.take_errors());
        diagnostics.dedup();
        if diagnostics.iter().any(Diagnostic::is_error) {
            return Err(diagnostics);
        }
        Ok(assemble(sources, outcomes.into_iter().map(|it| it.unwrap_or(None)), modules, settings, diagnostics))
    }

    /// None if the file's text shows that it needs no check.
    fn wrap_file(
        &self,
        file: usize,
        planner: &Planner,
        options: &rewrite::Options,
    ) -> Result<Option<Outcome>, Diagnostic> {
        let source = &self.program.sources()[file];
        if let Some(error) = source.encoding_error() {
            return Err(error);
        }
        if !planner.may_matter(source) {
            return Ok(None);
        }
        let tree = self.program.tree(file)?;
        let survey = planner.survey(&tree);
        let analysis = self.program.analyse(file, &tree, &survey.wanted());
        let subject = Subject { program: &self.program, source, tree: &tree, analysis: &analysis };
        let (plan, report) = planner.plan(subject, &survey);
        let has_work = report.checked + report.state_checks > 0 || plan::uses_runtime_api(&source.text);
        let rewritten = (has_work && report.diagnostics.is_empty()).then(|| rewrite::rewrite(subject, &plan, options));
        Ok(Some(Outcome { report, rewritten }))
    }
}

fn assemble<'a>(
    sources: &'a [SourceFile],
    outcomes: impl Iterator<Item = Option<Outcome>>,
    modules: Modules,
    settings: Settings,
    warnings: Vec<Diagnostic>,
) -> Wrapped<'a> {
    let mut wrapped = Wrapped { sources: Vec::new(), counts: Counts::default(), explanation: String::new(), warnings };
    let mut generated = Vec::new();
    // For each module, a source with checks in it.
    let mut users: Vec<Option<&SourceFile>> = vec![None; modules.all.len()];
    for (source, outcome) in sources.iter().zip(outcomes) {
        let mut bytes = Cow::Borrowed(source.bytes());
        let counts = &mut wrapped.counts;
        match outcome {
            None if settings.explains => {
                counts.unparsed_files += 1;
                let path = crate::diagnostic::printable(&source.path.display().to_string());
                wrapped.explanation += &format!("{path}: copied unparsed (it holds no name that an edge allows)\n");
            }
            None => counts.unparsed_files += 1,
            Some(Outcome { report, rewritten }) => {
                counts.parsed_files += 1;
                counts.calls += report.calls;
                counts.checked += report.checked;
                counts.state_checks += report.state_checks;
                wrapped.explanation += &report.explanation;
                if let Some(rewritten) = rewritten {
                    bytes = rewritten.bytes.into();
                    users[modules.of(&source.relative)].get_or_insert(source);
                    generated.extend(rewritten.companions.into_iter().map(|(name, bytes)| WrappedSource {
                        relative: source.relative.with_file_name(&name),
                        path: source.path.with_file_name(&name),
                        original: None,
                        bytes: bytes.into(),
                    }));
                }
            }
        }
        let (relative, path) = (source.relative.clone(), source.path.clone());
        wrapped.sources.push(WrappedSource { relative, path, original: Some(source), bytes });
    }
    for (module, user) in modules.all.into_iter().zip(users).filter_map(|(module, user)| Some((module, user?))) {
        let relative = module.policies_path();
        let below_root = relative.strip_prefix(&module.root).unwrap_or(&relative);
        let depth = user.relative.components().count() - module.root.components().count();
        let path = user.path.ancestors().nth(depth).unwrap_or(Path::new("")).join(below_root);
        let bytes = user.encode_like(&module.policies.text).into();
        generated.push(WrappedSource { relative, path, original: None, bytes });
        if let Some((file, bytes)) = module.declaration {
            wrapped.sources[file].bytes = bytes.into();
        }
    }
    wrapped.sources.extend(generated);
    wrapped
}

impl Wrapped<'_> {
    /// All that goes into the output folder.
    pub fn output_files(&self) -> Vec<OutputFile<'_>> {
        let sources = self.sources.iter();
        let sources =
            sources.map(|it| OutputFile { path: Path::new("src").join(&it.relative), bytes: it.bytes.as_ref().into() });
        sources.chain([OutputFile { path: RUNTIME_JAR.into(), bytes: runtime_jar::bytes().into() }]).collect()
    }
}

/// `_Lasco`, or the first variant of it that no source holds.
fn companion_suffix(sources: &[SourceFile]) -> String {
    let is_free = |suffix: &String| !sources.par_iter().any(|it| it.text.contains(suffix));
    let numbered = (1..).map(|number| format!("_Lasco{number}"));
    ["_Lasco".to_owned()].into_iter().chain(numbered).find(is_free).unwrap_or_default()
}

/// A bar on a terminal, once the run has proved long.
struct Progress {
    bar: ProgressBar,
    start: Instant,
    shown: std::sync::Once,
}

impl Progress {
    fn new(files: usize) -> Self {
        let style = ProgressStyle::with_template("wrapping {wide_bar} {pos}/{len} files");
        let bar = ProgressBar::with_draw_target(Some(files as u64), ProgressDrawTarget::hidden());
        let bar = bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Self { bar, start: Instant::now(), shown: std::sync::Once::new() }
    }

    fn advance(&self) {
        if self.start.elapsed() > QUIET_START {
            self.shown.call_once(|| self.bar.set_draw_target(ProgressDrawTarget::stderr()));
        }
        self.bar.inc(1);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
