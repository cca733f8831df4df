//! The arguments of every subcommand that compiles policies into Java sources.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;

use crate::diagnostic::Diagnostic;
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
    pub policies: Selection,
    /// Exempt the calls in a class, or in PACKAGE.*, from all policies or from one; may be repeated
    #[arg(long, value_name = "[POLICY=]CLASS")]
    pub trust: Vec<Trust>,
    /// The jars and class folders that the sources use, as for javac, or schema files in their place
    #[arg(long, visible_alias = "class-path", value_name = "PATH")]
    pub classpath: Vec<OsString>,
    /// Folders of other sources that they use, which are read and not wrapped
    #[arg(long, visible_alias = "source-path", value_name = "PATH")]
    pub sourcepath: Vec<OsString>,
    /// The Java release whose API they are compiled against [default: the JDK's own]
    #[arg(long, value_name = "N")]
    pub release: Option<u32>,
    /// The encoding of the sources [default: UTF-8]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<Encoding>,
    /// Let the program delete, clear and feed these policies through lasco.JavaLaSCO
    #[arg(long)]
    pub allow_control: bool,
}

impl SourceArgs {
    pub fn read(&self) -> Result<Job, Vec<Diagnostic>> {
        Job::read(&Inputs {
            sources: &self.sources,
            policies: &self.policies,
            trusts: &self.trust,
            classpath: &entries(&self.classpath),
            sourcepath: &entries(&self.sourcepath),
            release: self.release,
            encoding: self.encoding.unwrap_or_default(),
        })
    }
}

/// The entries of search paths.
pub fn entries(paths: &[OsString]) -> Vec<PathBuf> {
    paths.iter().flat_map(env::split_paths).filter(|entry| !entry.as_os_str().is_empty()).collect()
}
