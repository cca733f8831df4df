//! The compiler from end to end: read, parse, resolve, plan and rewrite, with the files spread over all cores.

mod inputs;
mod lombok;
mod modules;
mod planning;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

pub use self::inputs::{Sources, read_file, read_selected_sources, read_sources};
use self::lombok::LombokSettings;
use self::modules::Modules;
use crate::diagnostic::Diagnostic;
use crate::java::Program;
use crate::java::classpath::{ClassPath, Jdk};
use crate::java::encoding::Encoding;
use crate::java::schema_files;
use crate::java::source::SourceFile;
use crate::output::OutputFile;
use crate::plan::{self, FileReport, Trust};
use crate::policies::{LoadedPolicy, Selection};
use crate::rewrite::{self, GENERATED_MARK, Rewritten};
use crate::runtime_jar::{self, RuntimeJar};

pub struct Inputs<'a> {
    pub sources: &'a [PathBuf],
    pub policies: &'a Selection,
    pub trusts: &'a [Trust],
    pub classpath: &'a [PathBuf],
    pub sourcepath: &'a [PathBuf],
    pub release: Option<u32>,
    pub language_level: Option<u32>,
    pub encoding: Encoding,
}

#[derive(Clone, Copy, Default)]
pub struct Settings {
    pub pretty: bool,
    pub explains: bool,
    pub checks_everything: bool,
    pub allows_control: bool,
    /// A module requires the runtime even if these sources have no check, since it has other classes too.
    pub has_other_classes: bool,
}

/// The inputs, read.
pub struct Job {
    pub jdk: Jdk,
    pub program: Program,
    /// The symbolic links inside the source folders.
    pub links: Vec<PathBuf>,
    pub policies: Vec<LoadedPolicy>,
    lombok: LombokSettings,
    trusts: Vec<Trust>,
    diagnostics: Vec<Diagnostic>,
}

pub struct Wrapped<'a> {
    /// Every source, and the generated ones.
    pub sources: Vec<WrappedSource<'a>>,
    pub lombok: &'a LombokSettings,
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
    /// For a companion, the index of the source whose checks it holds.
    pub companion_of: Option<usize>,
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

impl Job {
    /// Fails with all that is wrong, unless that can wait for the errors in the Java sources.
    pub fn read(inputs: &Inputs) -> Result<Self, Vec<Diagnostic>> {
        let roots = Vec::from_iter(inputs.sources.iter().filter(|it| !schema_files::is_schema_file(it)).cloned());
        Self::new(inputs, read_sources(&roots, inputs.encoding), read_sources(inputs.sourcepath, inputs.encoding))
    }

    /// Like [`Self::read`], for Java files that have been read already.
    pub fn new(inputs: &Inputs, mut sources: Sources, sourcepath: Sources) -> Result<Self, Vec<Diagnostic>> {
        let (policies, mut diagnostics) = inputs.policies.load_for_program();
        if !diagnostics.iter().any(Diagnostic::is_error) {
            diagnostics.extend(inputs.trusts.iter().filter_map(|trust| trust.unknown_policy(&policies)));
        }
        let schemas = Vec::from_iter(inputs.sources.iter().filter(|it| schema_files::is_schema_file(it)).cloned());
        if sources.files.is_empty() && sources.errors.is_empty() && !inputs.sources.is_empty() {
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
                let lombok = LombokSettings::read(&sources.files, &classes, &mut diagnostics);
                lombok.keep_apart(&mut sources.files);
                let program =
                    Program::new(sources.files, sourcepath.files, classes).with_language_level(inputs.language_level);
                Ok(Self {
                    jdk,
                    program,
                    links: sources.links,
                    policies,
                    lombok,
                    trusts: inputs.trusts.to_vec(),
                    diagnostics,
                })
            }
            Err(errors) => Err([diagnostics, errors].concat()),
        }
    }

    pub fn wrap(&self, settings: Settings) -> Result<Wrapped<'_>, Vec<Diagnostic>> {
        let policies: Vec<_> = self.policies.iter().map(|it| &it.policy).collect();
        let sources = self.program.sources();
        let modules = Modules::find(&self.program, &policies, settings.allows_control);
        let modules = modules.map_err(|error| [self.diagnostics.as_slice(), &[error]].concat())?;
        let planner = self.planner(!settings.checks_everything, settings.explains);
        let suffix = companion_suffix(sources).map_err(|error| [self.diagnostics.as_slice(), &[error]].concat())?;
        let planned = self.plan_files(&planner, "wrapping", |subject, plan, report| {
            let policies_class = &modules.all[modules.of(&subject.source.relative)].policies.qualified_name;
            let options = rewrite::Options { pretty: settings.pretty, policies_class, companion_suffix: &suffix };
            let has_work = report.checked + report.state_checks > 0 || plan::uses_runtime_api(&subject.source.text);
            let rewritten =
                (has_work && report.diagnostics.is_empty()).then(|| rewrite::rewrite(subject, plan, &options));
            report.diagnostics.extend(rewritten.iter().flat_map(|it| &it.diagnostics).cloned());
            rewritten
        });
        let warnings = self.diagnose(&planner, &planned, &[])?;
        Ok(assemble(self, planned.into_iter().map(|it| it.unwrap_or(None)), modules, settings, warnings))
    }
}

fn assemble<'a>(
    job: &'a Job,
    outcomes: impl Iterator<Item = Option<(FileReport, Option<Rewritten>)>>,
    modules: Modules,
    settings: Settings,
    warnings: Vec<Diagnostic>,
) -> Wrapped<'a> {
    let (sources, lombok) = (job.program.sources(), &job.lombok);
    let mut wrapped =
        Wrapped { sources: Vec::new(), lombok, counts: Counts::default(), explanation: String::new(), warnings };
    let mut generated = Vec::new();
    // For each module, a source with checks in it.
    let mut users: Vec<Option<&SourceFile>> = vec![None; modules.all.len()];
    for (index, (source, outcome)) in sources.iter().zip(outcomes).enumerate() {
        let mut bytes = Cow::Borrowed(source.bytes());
        let counts = &mut wrapped.counts;
        match outcome {
            None if settings.explains => {
                counts.unparsed_files += 1;
                let path = crate::diagnostic::printable(&source.path.display().to_string());
                wrapped.explanation += &format!("{path}: copied unparsed (it holds no name that an edge allows)\n");
            }
            None => counts.unparsed_files += 1,
            Some((report, rewritten)) => {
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
                        companion_of: Some(index),
                        bytes: bytes.into(),
                    }));
                }
            }
        }
        let (relative, path) = (source.relative.clone(), source.path.clone());
        wrapped.sources.push(WrappedSource { relative, path, original: Some(source), companion_of: None, bytes });
    }
    for (mut module, user) in modules.all.into_iter().zip(users) {
        if let Some((file, bytes)) = module.declaration.take().filter(|_| user.is_some() || settings.has_other_classes)
        {
            wrapped.sources[file].bytes = bytes.into();
        }
        let Some(user) = user else { continue };
        let relative = module.policies_path();
        let below_root = relative.strip_prefix(&module.root).unwrap_or(&relative);
        let depth = lombok::original_depth(user) - module.root.components().count();
        let path = user.path.ancestors().nth(depth).unwrap_or(Path::new("")).join(below_root);
        let bytes = user.encode_like(&module.policies.text).into();
        generated.push(WrappedSource { relative, path, original: None, companion_of: None, bytes });
    }
    wrapped.sources.extend(generated);
    wrapped
}

impl Wrapped<'_> {
    /// All that goes into the output folder.
    pub fn output_files<'a>(&'a self, runtime: &'a RuntimeJar) -> Vec<OutputFile<'a>> {
        let sources =
            self.sources.iter().map(|it| OutputFile { path: it.relative.clone(), bytes: it.bytes.as_ref().into() });
        let lombok = self.lombok.may_matter.then(|| self.lombok_files()).into_iter().flatten();
        let files =
            sources.chain(lombok).map(|it| OutputFile { path: Path::new("src").join(it.path), bytes: it.bytes });
        files.chain([OutputFile { path: runtime_jar::FILE_NAME.into(), bytes: runtime.bytes().into() }]).collect()
    }

    /// What keeps Lombok's settings in force where the sources lie at their relative paths.
    pub fn lombok_files<'a>(&self) -> Vec<OutputFile<'a>> {
        self.lombok.files(self.sources.iter().map(|it| it.relative.as_path()))
    }
}

/// `_Lasco`, or the first variant of it that no source holds. The runtime looks for a companion under each of them.
fn companion_suffix(sources: &[SourceFile]) -> Result<String, Diagnostic> {
    let is_free = |suffix: &String| !sources.par_iter().any(|it| it.text.contains(suffix));
    let numbered = (1..=9).map(|number| format!("_Lasco{number}"));
    ["_Lasco".to_owned()].into_iter().chain(numbered).find(is_free).ok_or_else(|| {
        Diagnostic::error(
            "the sources hold each of `_Lasco` and `_Lasco1` to `_Lasco9`, so generated classes have no name",
        )
        .remedy("remove one of these from the sources")
    })
}
