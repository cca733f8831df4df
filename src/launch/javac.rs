//! Calls javac on sources that are held in memory.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::process::Supervisor;
use super::{Launch, RUNTIME_MODULE, argument_file, join};
use crate::diagnostic::{Diagnostic, printable};
use crate::java::source::SourceFile;
use crate::java::syntax::{Field, Kind, Tree};
use crate::output::{OutputFile, write_file};
use crate::wrap::WrappedSource;

/// A JVM that starts quickly, with a stack for deeply nested expressions.
const JVM_FLAGS: [&str; 2] = ["-J-XX:TieredStopAtLevel=1", "-J-Xss256m"];

pub struct Javac<'a> {
    pub launch: &'a Launch<'a>,
    pub libraries: &'a [PathBuf],
    /// The files that go with the sources, for annotation processors.
    pub settings: &'a [OutputFile<'a>],
    pub folder: &'a Path,
}

pub enum Compiled {
    /// Several modules each have a subfolder.
    Classes {
        folder: PathBuf,
        modules: Vec<String>,
    },
    /// What javac said, with the paths of the original files.
    Errors(String),
    Interrupted(i32),
}

impl Javac<'_> {
    /// Compiles `sources`, each with the bytes to use for it, in the subfolder `name`.
    pub fn compile(
        &self,
        name: &str,
        sources: &[(&WrappedSource, &[u8])],
        supervisor: &mut Supervisor,
    ) -> Result<Compiled, Diagnostic> {
        let folder = self.folder.join(name);
        let (root, classes, log) = (folder.join("src"), folder.join("classes"), folder.join("messages"));
        let unwritable = |cause| Diagnostic::io("write to", &folder, cause);
        fs::create_dir_all(&classes).map_err(unwritable)?;
        let (mut list, mut modules) = (String::new(), Vec::new());
        for &(source, bytes) in sources {
            let path = root.join(&source.relative);
            let parent = path.parent().unwrap_or(&root);
            fs::create_dir_all(parent).and_then(|()| fs::write(&path, self.without_mark(bytes))).map_err(unwritable)?;
            list += &argument_file::line(&path.to_string_lossy());
            if source.relative.ends_with("module-info.java") {
                modules.extend(self.module_name(bytes).map(|name| (name, parent.to_owned())));
            }
        }
        self.settings.iter().try_for_each(|file| write_file(&root.join(&file.path), &file.bytes))?;
        fs::write(folder.join("files"), list).map_err(unwritable)?;

        let mut javac = self.command(&modules)?;
        let messages = File::create(&log).map_err(unwritable)?;
        javac.arg("-d").arg(&classes).arg(format!("@{}", folder.join("files").display()));
        javac.stdin(Stdio::null()).stdout(messages.try_clone().map_err(unwritable)?).stderr(messages);
        let status =
            supervisor.run(&mut javac).map_err(|cause| Diagnostic::io("run", &self.launch.jdk.javac(), cause))?;
        Ok(if supervisor.was_signalled {
            Compiled::Interrupted(status.max(1))
        } else if status == 0 {
            Compiled::Classes { folder: classes, modules: modules.into_iter().map(|(name, _)| name).collect() }
        } else {
            let messages = String::from_utf8_lossy(&fs::read(log).unwrap_or_default()).into_owned();
            Compiled::Errors(sources.iter().fold(messages, |messages, (file, _)| {
                messages.replace(&*root.join(&file.relative).to_string_lossy(), &file.path.to_string_lossy())
            }))
        })
    }

    fn command(&self, modules: &[(String, PathBuf)]) -> Result<Command, Diagnostic> {
        let launch = self.launch;
        let mut javac = Command::new(launch.jdk.javac());
        javac.args(JVM_FLAGS).args(["-nowarn", "-encoding", launch.encoding.name()]);
        if let Some(release) = launch.release.filter(|_| launch.jdk.version > 8) {
            javac.arg(format!("--release={release}"));
        }
        if let Some(level) = launch.language_level {
            javac.arg("-source").arg(level.to_string());
        }
        if modules.is_empty() {
            javac.arg("-cp").arg(join(self.libraries)?);
        } else {
            javac.arg("--module-path").arg(join(self.libraries)?).arg(format!("--add-modules={RUNTIME_MODULE}"));
        }
        if modules.len() > 1 {
            for (name, folder) in modules {
                javac.arg(format!("--module-source-path={name}={}", folder.display()));
            }
        } else if !launch.sourcepath.is_empty() {
            // javac wants a module's own files on its source path.
            let own = modules.iter().map(|(_, folder)| folder);
            javac.arg("-sourcepath").arg(join(&own.chain(launch.sourcepath).cloned().collect::<Vec<_>>())?);
        }
        Ok(javac)
    }

    /// javac rejects a byte-order mark, and reads all files in one encoding.
    fn without_mark<'a>(&self, bytes: &'a [u8]) -> Cow<'a, [u8]> {
        let Some((marked, _)) = encoding_rs::Encoding::for_bom(bytes) else { return bytes.into() };
        let mut plain = Vec::new();
        self.launch.encoding.encode_java(&marked.decode_with_bom_removal(bytes).0, &mut plain);
        plain.into()
    }

    fn module_name(&self, bytes: &[u8]) -> Option<String> {
        let tree =
            Tree::parse(&SourceFile::new(PathBuf::new(), PathBuf::new(), bytes.to_vec(), self.launch.encoding)).ok()?;
        let name = tree.root().child_of_kind(Kind::ModuleDeclaration)?.field(Field::Name)?;
        let parts = name.descendants().filter(|part| part.kind() == Kind::Identifier);
        Some(parts.map(|part| part.text()).collect::<Vec<_>>().join("."))
    }
}

/// Shows javac's messages as they are, and gives the error that sums them up.
pub fn failure(messages: &str, summary: &str) -> Diagnostic {
    for line in messages.lines().chain([""]) {
        // With standard error closed there is nobody left to tell.
        let _ = writeln!(io::stderr(), "{}", printable(line));
    }
    Diagnostic::error(summary)
}
