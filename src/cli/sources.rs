//! The arguments of every subcommand that compiles policies into Java sources.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;

use crate::compile::PluginCompilation;
use crate::diagnostic::Diagnostic;
use crate::java::classpath::feature_release;
use crate::java::encoding::Encoding;
use crate::plan::Trust;
use crate::policies::Selection;
use crate::wrap::{Inputs, Job};

#[derive(clap::Args)]
pub struct SourceArgs {
    /// Folders of Java sources, or .java files
    #[arg(value_name = "SRC", required = true)]
    pub sources: Vec<PathBuf>,
    #[command(flatten)]
    pub rules: RuleArgs,
    /// The jars and class folders that the sources use, as for javac, or schema files in their place
    #[arg(long, visible_alias = "class-path", value_name = "PATH")]
    pub classpath: Vec<OsString>,
    /// Folders of other sources that they use, which are read and not wrapped
    #[arg(long, visible_alias = "source-path", value_name = "PATH")]
    pub sourcepath: Vec<OsString>,
    /// The Java release whose API they are compiled against [default: the JDK's own]
    #[arg(long, value_name = "N")]
    pub release: Option<u32>,
    /// The level of their language, where javac has -source in place of --release
    #[arg(long, value_name = "N", conflicts_with = "release", value_parser = parse_level)]
    pub source: Option<u32>,
    /// The encoding of the sources [default: UTF-8]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<Encoding>,
}

#[derive(clap::Args)]
pub struct RuleArgs {
    #[command(flatten)]
    pub policies: Selection,
    /// Exempt the calls in a class, or in PACKAGE.*, from all policies or from one; may be repeated
    #[arg(long, value_name = "[POLICY=]CLASS")]
    pub trust: Vec<Trust>,
}

#[derive(clap::Args)]
pub struct ControlArgs {
    /// Let the program delete, clear and feed these policies through lasco.JavaLaSCO
    #[arg(long)]
    pub allow_control: bool,
}

/// How the Maven plugin, which is always of this version, says what javac will be told.
#[derive(clap::Args)]
pub struct PluginArgs {
    /// An argument file of javac's, in place of --classpath, --release and their kin
    #[arg(long, value_name = "FILE", hide = true)]
    javac_arguments: Option<PathBuf>,
    /// The folder that javac will run in
    #[arg(long, value_name = "DIR", hide = true, requires = "javac_arguments")]
    javac_folder: Option<PathBuf>,
}

impl PluginArgs {
    pub fn read(&self) -> Result<Option<PluginCompilation>, Diagnostic> {
        let folder = self.javac_folder.clone().unwrap_or_default();
        self.javac_arguments.as_ref().map(|file| PluginCompilation::read(file, &folder)).transpose()
    }
}

impl SourceArgs {
    pub fn read_for(&self, compilation: &mut PluginCompilation) -> Result<Job, Vec<Diagnostic>> {
        compilation.job(&self.sources, &entries(&self.sourcepath), &self.rules.policies, &self.rules.trust)
    }

    pub fn read(&self) -> Result<Job, Vec<Diagnostic>> {
        self.read_with(&self.sources, &[])
    }

    /// With `sources` in place of all that were given, and `schemas` to stand in for classes.
    pub fn read_with(&self, sources: &[PathBuf], schemas: &[PathBuf]) -> Result<Job, Vec<Diagnostic>> {
        Job::read(&Inputs {
            sources,
            policies: &self.rules.policies,
            trusts: &self.rules.trust,
            classpath: &[&entries(&self.classpath), schemas].concat(),
            sourcepath: &entries(&self.sourcepath),
            release: self.release,
            language_level: self.source,
            encoding: self.encoding.unwrap_or_default(),
        })
    }
}

fn parse_level(text: &str) -> Result<u32, &'static str> {
    feature_release(text).ok_or("give a number, such as 8 or 17")
}

/// The entries of search paths.
pub fn entries(paths: &[OsString]) -> Vec<PathBuf> {
    paths.iter().flat_map(env::split_paths).filter(|entry| !entry.as_os_str().is_empty()).collect()
}
