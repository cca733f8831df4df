//! Asks javac, through `Oracle.java`, about a folder of sources.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use lasco_javac::java::Program;
use lasco_javac::java::classpath::{ClassPath, Jdk};
use lasco_javac::java::encoding::Encoding;
use lasco_javac::java::source::SourceFile;

/// What javac compiles, and how.
#[derive(clap::Args, Default)]
pub struct Compilation {
    /// A folder of sources in UTF-8
    pub sources: PathBuf,
    #[arg(long)]
    pub classpath: Option<String>,
    #[arg(long)]
    pub release: Option<u32>,
    /// The module of the JDK that the sources belong to
    #[arg(long)]
    pub patch_module: Option<String>,
}

/// One line of the oracle's output.
pub struct Answer<'a> {
    pub kind: &'a str,
    pub start: usize,
    pub end: usize,
    pub fields: Vec<&'a str>,
}

/// The oracle's lines about one file.
pub struct FileAnswers<'a> {
    pub path: &'a Path,
    pub answers: Vec<Answer<'a>>,
}

impl Compilation {
    pub fn ask(&self, jdk: &Jdk) -> String {
        let here = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/oracle");
        let mut java = Command::new(jdk.java());
        java.args(["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xss64m"]);
        java.arg(format!("@{}", here.join("javac.flags").display())).arg(here.join("Oracle.java")).arg(&self.sources);
        java.args(["-cp", self.classpath.as_deref().unwrap_or("none")]);
        if let Some(module) = &self.patch_module {
            java.arg(format!("--patch-module={module}={}", self.sources.display()));
        } else if let Some(release) = self.release {
            java.arg(format!("--release={release}"));
        }
        let output = java.output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// Our own view of the same files, in the same order.
    pub fn program(&self, jdk: &Jdk, files: &[FileAnswers]) -> Program {
        let read = |file: &FileAnswers| {
            let path = self.sources.join(file.path);
            SourceFile::new(path.clone(), file.path.to_owned(), fs::read(path).unwrap(), Encoding::default())
        };
        let classpath: Vec<PathBuf> = self.classpath.iter().flat_map(env::split_paths).collect();
        let classes = ClassPath::open(jdk, &classpath, self.release).unwrap();
        Program::new(files.iter().map(read).collect(), Vec::new(), classes)
    }
}

pub fn parse(output: &str) -> Vec<FileAnswers<'_>> {
    let mut files = Vec::new();
    for line in output.lines() {
        match line.split('\t').collect::<Vec<_>>()[..] {
            ["file", path] => files.push(FileAnswers { path: Path::new(path), answers: Vec::new() }),
            [kind, start, end, ref fields @ ..] => {
                let (start, end) = (start.parse().unwrap(), end.parse().unwrap());
                files.last_mut().unwrap().answers.push(Answer { kind, start, end, fields: fields.to_vec() });
            }
            _ => panic!("the oracle printed {line:?}"),
        }
    }
    files
}
