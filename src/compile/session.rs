//! The steps of one compilation.
//!
//! Whenever one goes wrong, javac is asked about the original sources, since its own messages are the best ones.

use std::path::{Path, PathBuf};

use super::Compilation;
use super::invocation::{CLASS_OUTPUT, Invocation, SOURCE_OUTPUT};
use super::javac::{Finished, Javac};
use super::ledger::Ledger;
use super::libraries::{self, MODULE_DESCRIPTOR};
use super::mirror::Mirror;
use super::runtime::Delivery;
use super::search::{Search, files_in_packages};
use super::sources::{self, Source};
use super::staged::Staged;
use crate::diagnostic::{self, Diagnostic};
use crate::launch::OUR_FAULT;
use crate::wrap::{Inputs, Job, Settings, Wrapped, read_sources};

pub struct Session<'a> {
    compilation: &'a Compilation<'a>,
    javac: Javac,
    search: Search,
    sources: Vec<Source>,
    /// Sources that were not named and cannot be wrapped. They are set aside, since javac may never need them.
    unwrappable: Vec<(Source, Vec<Diagnostic>)>,
    policies_checksum: u32,
    delivery: Delivery,
    /// What compiles the original sources.
    plain: Invocation,
}

impl<'a> Session<'a> {
    pub fn new(compilation: &'a Compilation<'a>, javac: Javac) -> Result<Self, Vec<Diagnostic>> {
        let (given, policies_checksum) = (&compilation.invocation, compilation.checksum_of_policies()?);
        let (search, encoding) = (Search::new(given), given.encoding()?);
        diagnostic::report(&search.warnings());
        let sources = sources::find(&given.files, &search, encoding);
        let is_modular = sources.iter().any(Source::declares_module);
        let home = match (given.folder(CLASS_OUTPUT), sources.iter().find(|it| it.position == Some(0))) {
            (None, Some(first)) => first.root(encoding)?,
            (output, _) => output.unwrap_or(Path::new(".")),
        };
        if !is_modular && home.join(MODULE_DESCRIPTOR).is_file() {
            let error = Diagnostic::error("these sources belong to a module, whose declaration must be wrapped too");
            return Err(error.remedy("name module-info.java, or put its folder on -sourcepath").into());
        }
        let delivery = Delivery::choose(given, is_modular, home, &javac.jdk)?;
        let plain = delivery.add_to(given, &javac)?;
        Ok(Self { compilation, javac, search, sources, unwrappable: Vec::new(), policies_checksum, delivery, plain })
    }

    pub fn run(mut self) -> Result<i32, Vec<Diagnostic>> {
        let errors = match self.attempt(&[]) {
            Ok(status) => return Ok(status),
            Err(errors) => errors,
        };
        let folder = self.javac.scratch("original");
        let original = self.javac.rehearse(&self.plain, &folder)?;
        if original.status != 0 {
            return Ok(original.show(&self.plain)?);
        }
        if files_in_packages(&folder, "java").is_empty() {
            return Err(errors);
        }
        // A check may need a type that an annotation processor has written only now.
        self.sources.extend(self.unwrappable.drain(..).map(|(source, _)| source));
        self.attempt(&[folder])
    }

    /// Gives the exit status; or what to report if the original sources turn out to be sound.
    fn attempt(&mut self, generated: &[PathBuf]) -> Result<i32, Vec<Diagnostic>> {
        let settings = Settings { allows_control: self.compilation.allows_control, ..Settings::default() };
        loop {
            let job = self.job(generated)?;
            let diagnostics = match job.wrap(settings) {
                Ok(wrapped) => return self.compile(&wrapped),
                Err(diagnostics) => diagnostics,
            };
            let errors_in = |source: &Source| {
                Vec::from_iter(diagnostics.iter().filter(|it| it.is_error() && source.is_place_of(it)).cloned())
            };
            let faulty = self.sources.extract_if(.., |it| it.position.is_none() && !errors_in(it).is_empty());
            let faulty = Vec::from_iter(faulty.map(|source| (source.clone(), errors_in(&source))));
            if faulty.is_empty() {
                return Err(diagnostics);
            }
            self.unwrappable.extend(faulty);
        }
    }

    fn job(&self, generated: &[PathBuf]) -> Result<Job, Vec<Diagnostic>> {
        let Compilation { invocation, policies, trusts, .. } = self.compilation;
        let encoding = invocation.encoding()?;
        let context = self.unwrappable.iter().map(|(source, _)| &source.path).chain(generated);
        let inputs = Inputs {
            sources: &[],
            policies,
            trusts,
            classpath: &libraries::all(invocation, self.sources.iter().any(Source::declares_module)),
            sourcepath: &Vec::from_iter(context.cloned()),
            release: invocation.release(),
            language_level: invocation.language_level(),
            encoding,
        };
        Job::new(&inputs, sources::read(&self.sources, encoding)?, read_sources(inputs.sourcepath, encoding))
    }

    fn compile(&mut self, wrapped: &Wrapped) -> Result<i32, Vec<Diagnostic>> {
        let given = &self.compilation.invocation;
        let staged = Staged::new(&self.sources, &wrapped.sources);
        let paths = self.sources.iter().map(|it| &*it.path).chain(self.search.roots.iter().map(|it| &*it.folder));
        let mirror = Mirror::new(self.javac.scratch("mirror"), paths);
        staged.write(&mirror, self.unwrappable.iter().map(|(source, _)| source))?;
        mirror.add_lombok_settings(wrapped)?;

        let output = given.folder(CLASS_OUTPUT);
        // Without `-d`, only the classes of generated sources are written outside the mirror.
        let watched = output.or(given.folder(SOURCE_OUTPUT)).unwrap_or(Path::new("."));
        let mut ledger = Ledger::read(watched, self.policies_checksum);
        self.plain.files = staged.originals_to_compile(output.map(|_| &ledger));
        let redirected = self.redirected(&staged, &mirror)?;
        let finished = self.javac.run(&redirected)?;
        if self.javac.was_interrupted() {
            return Ok(finished.status.max(1));
        }
        let mut restored = Finished { status: finished.status, messages: mirror.restore_paths(&finished.messages) };
        if finished.status != 0 {
            return Err(self.reasons_for(&restored));
        }

        let mut unchecked = ledger.update(&staged.checks());
        if output.is_some() {
            ledger.write()?;
        } else {
            unchecked.stale.clear();
            mirror.return_classes()?;
        }
        if staged.has_checks() {
            self.delivery.deliver(self.compilation.runtime)?;
        }
        if mirror.quotes_changed_line(&finished.messages) {
            let original = self.javac.rehearse(&self.plain, &self.javac.scratch("original"))?;
            restored = if original.status == 0 { original } else { restored };
        }
        diagnostic::report(&[wrapped.warnings.clone(), unchecked.warnings(watched)].concat());
        Ok(restored.show(given)?)
    }

    /// What compiles the mirror.
    fn redirected(&self, staged: &Staged, mirror: &Mirror) -> Result<Invocation, Diagnostic> {
        let mut invocation = self.plain.clone();
        let files = [self.plain.files.clone(), staged.generated_for(&self.plain.files)].concat();
        invocation.files = files.iter().map(|file| mirror.path(file)).collect();
        self.search.redirect(&mut invocation, mirror)?;
        if invocation.folder(CLASS_OUTPUT).is_none() || staged.has_rival_class() {
            // No record tells whether a class beside a source has the checks.
            invocation.add_flag("-Xprefer:source");
        }
        Ok(invocation)
    }

    /// Why javac failed on the mirror, unless the original sources are to blame.
    fn reasons_for(&self, failure: &Finished) -> Vec<Diagnostic> {
        let needed = self.unwrappable.iter().filter(|(source, _)| failure.mentions(&source.path));
        let reasons = Vec::from_iter(needed.flat_map(|(_, errors)| errors).cloned());
        if !reasons.is_empty() {
            return reasons;
        }
        let remedy = format!("{OUR_FAULT}. javac said:\n{}", String::from_utf8_lossy(&failure.messages));
        Diagnostic::error("the sources compile, but not once wrapped").remedy(remedy).into()
    }
}
