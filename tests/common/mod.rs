//! What the integration tests share: scratch folders, the installed JDKs, and running the binary and Java.

// Each test binary uses its own part of this module.
#![allow(dead_code)]

pub mod cases;
pub mod judge;
pub mod schemas;
pub mod shell;

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use lasco_javac::java::classpath::Jdk;
use tempfile::TempDir;
use walkdir::WalkDir;

/// Flags that make a short run of a JVM cheap.
pub const QUICK_JVM: [&str; 4] = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData", "-Xshare:auto"];

/// A process that runs longer than this counts as hung.
const PATIENCE: Duration = Duration::from_secs(600);

/// A path in the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The installed JDKs, oldest first: those of `JAVA_HOME`, the path, `JAVA_HOME_*` and the usual folders.
pub fn jdks() -> &'static [Jdk] {
    static JDKS: LazyLock<Vec<Jdk>> = LazyLock::new(|| {
        let named = env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("JAVA_HOME_"));
        let folders = ["/usr/lib/jvm", "/Library/Java/JavaVirtualMachines"].into_iter().flat_map(fs::read_dir);
        let listed = folders.flatten().flatten().flat_map(|entry| [entry.path(), entry.path().join("Contents/Home")]);
        let others = named.map(|(_, home)| PathBuf::from(home)).chain(listed).flat_map(|home| Jdk::at(&home));
        let mut jdks: Vec<Jdk> = Jdk::find().into_iter().chain(others).collect();
        jdks.sort_by_key(|jdk| jdk.version);
        jdks.dedup_by_key(|jdk| jdk.version);
        jdks
    });
    &JDKS
}

/// The oldest installed JDK that compiles `release`. A test that needs a missing one fails.
#[track_caller]
pub fn jdk(release: u32) -> &'static Jdk {
    let found = jdks().iter().find(|jdk| jdk.version >= release);
    found.unwrap_or_else(|| panic!("this test needs JDK {release} or later: install it and set JAVA_HOME_{release}"))
}

/// The files under `folder` that have this extension, sorted.
pub fn files_under(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = WalkDir::new(folder).sort_by_file_name().into_iter().map(|entry| entry.unwrap().into_path());
    paths.filter(|path| path.extension().is_some_and(|found| found == extension)).collect()
}

/// Joins a class path or a module path.
pub fn search_path(parts: &[impl AsRef<OsStr>]) -> String {
    env::join_paths(parts).unwrap().into_string().unwrap()
}

/// A temporary folder. Commands run in it, so their arguments and messages have short, stable paths.
pub struct Project {
    folder: TempDir,
    pub jdk: &'static Jdk,
}

impl Project {
    /// An empty project on the oldest JDK that compiles `release`.
    #[track_caller]
    pub fn new(release: u32) -> Project {
        Project { folder: tempfile::tempdir().unwrap(), jdk: jdk(release) }
    }

    pub fn path(&self, path: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(path)
    }

    pub fn write(&self, path: impl AsRef<Path>, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    /// Copies a file to `to`, or the files of a folder into `to`.
    pub fn copy(&self, from: &Path, to: &str) -> &Self {
        for entry in WalkDir::new(from).into_iter().map(Result::unwrap).filter(|entry| entry.file_type().is_file()) {
            let below = entry.path().strip_prefix(from).unwrap();
            self.write(Path::new(to).iter().chain(below).collect::<PathBuf>(), fs::read(entry.path()).unwrap());
        }
        self
    }

    #[track_caller]
    pub fn read(&self, path: impl AsRef<Path>) -> String {
        fs::read_to_string(self.path(&path)).unwrap_or_else(|cause| panic!("{}: {cause}", path.as_ref().display()))
    }

    /// Each path in the project with its content. A folder has none.
    pub fn snapshot(&self) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
        let paths = WalkDir::new(self.folder.path()).into_iter().map(|entry| entry.unwrap().into_path());
        paths.map(|path| (path.clone(), fs::read(path).ok())).collect()
    }

    /// A command that runs in this folder with this JDK. Start it with [`run`].
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.folder.path()).env("JAVA_HOME", &self.jdk.home).env("NO_COLOR", "1");
        for name in ["CLASSPATH", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"] {
            command.env_remove(name);
        }
        command
    }

    pub fn lasco_command(&self, arguments: &[&str]) -> Command {
        let mut command = self.command(env!("CARGO_BIN_EXE_lasco-javac"));
        command.args(arguments);
        command
    }

    /// Runs `lasco-javac`.
    pub fn lasco(&self, arguments: &[&str]) -> Finished {
        run(&mut self.lasco_command(arguments), b"")
    }

    /// Compiles each Java file under `sources` into `classes`.
    pub fn javac(&self, sources: &str, classes: &str, flags: &[&str]) -> Finished {
        let files = files_under(&self.path(sources), "java");
        let files = files.iter().map(|file| file.strip_prefix(self.folder.path()).unwrap_or(file));
        let mut command = self.command(self.jdk.javac());
        command.args(QUICK_JVM.map(|flag| format!("-J{flag}"))).args(["-proc:none", "-d", classes]);
        if !flags.contains(&"-encoding") {
            command.args(["-encoding", "UTF-8"]);
        }
        run(command.args(flags).args(files), b"")
    }

    /// Runs `java`. `arguments` are its flags, the main class and the program's arguments.
    pub fn java(&self, class_path: &[&str], arguments: &[&str]) -> Finished {
        let mut command = self.command(self.jdk.java());
        command.args(QUICK_JVM).args(["-Dfile.encoding=UTF-8", "-Dstdout.encoding=UTF-8", "-Dstderr.encoding=UTF-8"]);
        if self.jdk.version >= 22 {
            command.arg("--enable-native-access=ALL-UNNAMED");
        }
        run(command.args(["-cp", &search_path(class_path)]).args(arguments), b"")
    }

    /// Compiles what `wrap` wrote to `out`, into `out/classes`.
    pub fn javac_wrapped(&self, out: &str, flags: &[&str]) -> Finished {
        let jar = format!("{out}/lasco-runtime.jar");
        self.javac(&format!("{out}/src"), &format!("{out}/classes"), &[&["-cp", &jar], flags].concat())
    }

    /// Runs what [`Self::javac_wrapped`] compiled.
    pub fn java_wrapped(&self, out: &str, arguments: &[&str]) -> Finished {
        self.java(&[&format!("{out}/classes"), &format!("{out}/lasco-runtime.jar")], arguments)
    }
}

/// What a process left behind.
#[derive(Debug)]
#[must_use = "check how the process ended"]
pub struct Finished {
    pub command: String,
    /// `None` if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    /// Requires exit status 0, and gives standard output.
    #[track_caller]
    pub fn succeeds(&self) -> &str {
        &self.exits(0).stdout
    }

    /// Requires exit status 2 and no results, and gives standard error.
    #[track_caller]
    pub fn is_bad_input(&self) -> &str {
        assert_eq!(self.exits(2).stdout, "");
        &self.stderr
    }

    #[track_caller]
    pub fn exits(&self, status: i32) -> &Self {
        let Finished { command, stdout, stderr, .. } = self;
        assert_eq!(self.status, Some(status), "{command}\n--- stdout\n{stdout}\n--- stderr\n{stderr}");
        self
    }
}

/// Runs a command to its end with this standard input. A process that hangs is killed and fails the test.
pub fn run(command: &mut Command, input: &[u8]) -> Finished {
    let [mut stdin, stdout, stderr] = [(); 3].map(|()| tempfile::tempfile().unwrap());
    stdin.write_all(input).and_then(|()| stdin.rewind()).unwrap();
    let shared = |file: &fs::File| Stdio::from(file.try_clone().unwrap());
    let spawned = command.stdin(stdin).stdout(shared(&stdout)).stderr(shared(&stderr)).spawn();
    let mut child = spawned.unwrap_or_else(|cause| panic!("cannot start {command:?}: {cause}"));
    let start = Instant::now();
    let status = loop {
        if let Some(status) = child.try_wait().unwrap() {
            break status;
        }
        if start.elapsed() > PATIENCE {
            child.kill().and_then(|()| child.wait()).unwrap();
            panic!("{command:?} hung");
        }
        thread::sleep(Duration::from_millis(5));
    };
    let [stdout, stderr] = [stdout, stderr].map(|mut file| {
        let mut bytes = Vec::new();
        file.rewind().and_then(|()| file.read_to_end(&mut bytes)).unwrap();
        String::from_utf8_lossy(&bytes).into_owned()
    });
    Finished { command: format!("{command:?}").chars().take(1000).collect(), status: status.code(), stdout, stderr }
}
