//! Compiles wrapped sources in a temporary folder and runs them.

pub mod argument_file;
mod javac;
mod locale;
mod main_class;
pub mod process;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use tempfile::TempDir;

use self::javac::{Compiled, Javac};
use self::main_class::Classes;
use self::process::Supervisor;
use crate::diagnostic::Diagnostic;
use crate::java::classpath::{self, ClassPath, Jdk};
use crate::java::encoding::Encoding;
use crate::java::schema_files;
use crate::runtime_jar::{self, MODULE as RUNTIME_MODULE};
use crate::wrap::Wrapped;

/// The remedy when only the wrapped sources fail to compile.
pub const OUR_FAULT: &str = "please report this as a fault of lasco-javac; `wrap --diff` shows what it changed";
/// The first JDK whose `--enable-native-access` covers JNI.
const NATIVE_ACCESS: u32 = 24;

/// How a program is compiled and started.
pub struct Launch<'a> {
    pub jdk: &'a Jdk,
    /// The files and folders that the user named.
    pub inputs: &'a [PathBuf],
    pub classpath: &'a [PathBuf],
    pub sourcepath: &'a [PathBuf],
    pub release: Option<u32>,
    pub language_level: Option<u32>,
    pub encoding: Encoding,
    pub main: Option<&'a str>,
    pub jvm_flags: &'a [OsString],
    pub arguments: &'a [OsString],
}

impl Launch<'_> {
    /// Gives the program's exit status.
    pub fn run(&self, wrapped: &Wrapped) -> Result<i32, Diagnostic> {
        let (sources, settings) = (&wrapped.sources, &wrapped.lombok_files());
        let mut supervisor = Supervisor::new()?;
        let folder = temporary_folder("lasco-run-")?;
        let runtime = folder.path().join(runtime_jar::FILE_NAME);
        fs::write(&runtime, runtime_jar::bytes()).map_err(|cause| Diagnostic::io("write", &runtime, cause))?;
        let mut libraries = vec![runtime];
        for entry in self.classpath.iter().filter(|it| !schema_files::is_schema_file(it)) {
            libraries.extend(classpath::expand(entry).map_err(|cause| Diagnostic::io("read", entry, cause))?);
        }

        locale::check_names(sources.iter().map(|it| &it.relative).chain(&libraries).chain(self.sourcepath))?;
        let javac = Javac { launch: self, libraries: &libraries, settings, folder: folder.path() };
        let wrapped: Vec<_> = sources.iter().map(|source| (source, &*source.bytes)).collect();
        let (classes, modules) = match javac.compile("wrapped", &wrapped, &mut supervisor)? {
            Compiled::Classes { folder, modules } => (folder, modules),
            Compiled::Interrupted(status) => return Ok(status),
            Compiled::Errors(messages) => {
                // The user's mistakes are best told about the user's own text.
                let originals: Vec<_> =
                    sources.iter().filter_map(|source| Some((source, source.original?.bytes()))).collect();
                return match javac.compile("original", &originals, &mut supervisor)? {
                    Compiled::Interrupted(status) => Ok(status),
                    Compiled::Errors(messages) => Err(javac::failure(&messages, "javac cannot compile the sources")),
                    Compiled::Classes { .. } => {
                        Err(javac::failure(&messages, "the sources compile, but not once wrapped").remedy(OUR_FAULT))
                    }
                };
            }
        };
        let mut java = self.java(&classes, &modules, &libraries)?;
        supervisor.run(&mut java).map_err(|cause| Diagnostic::io("run", &self.jdk.java(), cause))
    }

    fn java(&self, classes: &Path, modules: &[String], libraries: &[PathBuf]) -> Result<Command, Diagnostic> {
        let main = self.main_class(&Classes::read(classes, self.jdk.version))?;
        let mut java = Command::new(self.jdk.java());
        if self.jdk.version >= NATIVE_ACCESS {
            java.arg(format!(
                "--enable-native-access={}",
                if modules.is_empty() { "ALL-UNNAMED" } else { RUNTIME_MODULE }
            ));
        }
        java.args(self.jvm_flags);
        let mut path = [&[classes.to_owned()], libraries].concat();
        if let Some(first) = modules.first() {
            let file = format!("{}.class", main.replace('.', "/"));
            let module = modules.iter().find(|module| classes.join(module).join(&file).exists()).unwrap_or(first);
            java.arg("--module-path")
                .arg(join(&path)?)
                .arg(format!("--add-modules={RUNTIME_MODULE},{}", modules.join(",")));
            java.arg("--module").arg(format!("{module}/{main}"));
        } else {
            // The resources that lie among the sources.
            path.extend(self.inputs.iter().filter(|input| input.is_dir()).cloned());
            java.arg("-cp").arg(join(&path)?).arg(main);
        }
        java.args(self.arguments);
        Ok(java)
    }

    fn main_class(&self, classes: &Classes) -> Result<String, Diagnostic> {
        let Some(name) = self.main else {
            let first_file = self.inputs.first().and_then(|input| input.file_name()?.to_str());
            return classes.only_main(first_file).map(str::to_owned);
        };
        classes.named(name).map(str::to_owned).or_else(|error| {
            // Such as a test runner.
            let libraries = ClassPath::open(self.jdk, self.classpath, None);
            libraries
                .ok()
                .and_then(|libraries| libraries.find(&name.replace('.', "/")))
                .map(|_| name.to_owned())
                .ok_or(error)
        })
    }
}

pub fn temporary_folder(prefix: &str) -> Result<TempDir, Diagnostic> {
    tempfile::Builder::new().prefix(prefix).tempdir().map_err(|cause| {
        Diagnostic::io("make a folder in", &env::temp_dir(), cause.kind())
            .remedy("set TMPDIR to a folder that you can write to")
    })
}

pub fn join(paths: &[PathBuf]) -> Result<OsString, Diagnostic> {
    env::join_paths(paths).map_err(|cause| {
        Diagnostic::error(format!("cannot pass a path to Java: {cause}"))
            .remedy("rename the folder, or name it by a relative path")
    })
}
