//! Builds the runtime jar: the Java classes of `runtime-java` and the JNI library of `runtime-java/native`.

#[path = "build/editor.rs"]
mod editor;

use std::error::Error;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

use walkdir::WalkDir;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, System, ZipWriter};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const JAVA_SOURCES: &str = "runtime-java/src/main/java";
const NATIVE_FOLDER: &str = "lasco/internal/native";
const INPUTS: [&str; 10] = [
    JAVA_SOURCES,
    "runtime-java/native/src",
    "runtime-java/native/Cargo.toml",
    "crates/engine/src",
    "crates/engine/Cargo.toml",
    "crates/policy/src",
    "crates/policy/Cargo.toml",
    "Cargo.toml",
    "Cargo.lock",
    "LICENSE",
];

fn main() -> ExitCode {
    for input in INPUTS {
        println!("cargo::rerun-if-changed={input}");
    }
    match build() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("cannot build the Java runtime: {error}");
            ExitCode::FAILURE
        }
    }
}

fn build() -> Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    editor::bundle(&out)?;
    let version = env::var("CARGO_PKG_VERSION")?;
    let manifest = format!("Manifest-Version: 1.0\r\nImplementation-Version: {version}\r\n\r\n");
    let mut entries = vec![("META-INF/MANIFEST.MF".to_owned(), manifest.into_bytes())];
    entries.push(("META-INF/LICENSE".to_owned(), fs::read("LICENSE")?));
    entries.extend(compile_java(&out, &version)?);

    let target = env::var("TARGET")?;
    let system = env::var("CARGO_CFG_TARGET_OS")?.replace("illumos", "solaris");
    let platform = format!("{system}-{}", env::var("CARGO_CFG_TARGET_ARCH")?);
    entries.push((format!("{NATIVE_FOLDER}/{platform}/library"), build_library(&out, &target)?));
    entries.push((format!("{NATIVE_FOLDER}/targets"), format!("{target}\n").into_bytes()));
    write_jar(&out.join("lasco-runtime.jar"), &entries)
}

/// The class files, by their names in the jar.
fn compile_java(out: &Path, version: &str) -> Result<Vec<(String, Vec<u8>)>> {
    let generated = out.join("Build.java");
    let constant = format!("static final String VERSION = \"{version}\";");
    fs::write(&generated, format!("package lasco.internal; final class Build {{ {constant} }}\n"))?;
    let (descriptor, mut sources): (Vec<_>, Vec<_>) =
        files(Path::new(JAVA_SOURCES))?.into_iter().partition(|path| path.ends_with("module-info.java"));
    sources.retain(|path| path.extension().is_some_and(|extension| extension == "java"));
    let frame = out.join("LargeFrame.java");
    fs::write(&frame, large_frame())?;
    sources.extend([generated, frame]);

    let classes = out.join("classes");
    if classes.exists() {
        fs::remove_dir_all(&classes)?;
    }
    fs::create_dir(&classes)?;
    run(javac("8", &classes).args(sources), "a JDK, 9 or later: set JAVA_HOME or put javac on the PATH")?;
    run(javac("9", &classes).args(descriptor), "a JDK")?;

    let mut entries = Vec::new();
    for path in files(&classes)? {
        let parts: Vec<_> = path.strip_prefix(&classes)?.iter().map(|part| part.to_string_lossy()).collect();
        entries.push((parts.join("/"), fs::read(&path)?));
    }
    Ok(entries)
}

/// A method whose frame takes 28 KiB of stack, with which the runtime asks for room. A recursion would take several
/// times less once it is compiled, whereas HotSpot compiles no method with more than 8,000 bytes of code.
fn large_frame() -> String {
    let locals: String = (0..1792).map(|index| format!("long v{index} = 2;\n")).collect();
    let method = format!("static void enter(boolean fills) {{ if (fills) {{\n{locals}}} }}");
    format!("package lasco.internal; final class LargeFrame {{ {method} }}\n")
}

fn javac(release: &str, classes: &Path) -> Command {
    let in_home = env::var_os("JAVA_HOME")
        .filter(|home| !home.is_empty())
        .map(|home| Path::new(&home).join("bin").join(format!("javac{}", env::consts::EXE_SUFFIX)));
    let mut command = Command::new(in_home.filter(|path| path.is_file()).unwrap_or_else(|| "javac".into()));
    command.args(["-J-XX:TieredStopAtLevel=1", "-proc:none", "-encoding", "UTF-8", "-Xlint:-options"]);
    command.args(["--release", release, "-d"]).arg(classes).env_remove("CLASSPATH");
    command
}

/// Stable Cargo has no artifact dependencies, so a second Cargo builds the library.
fn build_library(out: &Path, target: &str) -> Result<Vec<u8>> {
    // The fuzzer starts no JVM.
    if env::var_os("CARGO_CFG_FUZZING").is_some() {
        return Ok(Vec::new());
    }
    let profile = if env::var("PROFILE")? == "release" { "jni" } else { "jni-dev" };
    let folder = shared_folder(out, "lasco-jni");

    let mut cargo = Command::new(env::var_os("CARGO").ok_or("CARGO is not set")?);
    cargo.args(["build", "--locked", "--package", "lasco-jni", "--profile", profile, "--target", target]);
    cargo.arg("--target-dir").arg(&folder).env("CARGO_BUILD_BUILD_DIR", &folder);
    cargo.env_remove("RUSTC_WORKSPACE_WRAPPER").env_remove("CLIPPY_ARGS");
    if env::var("CARGO_CFG_TARGET_ENV")? == "musl" {
        // musl targets link statically by default, which rules out a shared library.
        let flags = env::var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default();
        let flags = format!("{flags}\x1f-Ctarget-feature=-crt-static");
        cargo.env("CARGO_ENCODED_RUSTFLAGS", flags.trim_start_matches('\x1f'));
    }
    run(&mut cargo, "Cargo")?;

    let name = match (env::var("CARGO_CFG_TARGET_OS")?.as_str(), env::var("CARGO_CFG_TARGET_VENDOR")?.as_str()) {
        ("windows", _) => "lasco_jni.dll",
        (_, "apple") => "liblasco_jni.dylib",
        _ => "liblasco_jni.so",
    };
    Ok(fs::read(folder.join(target).join(profile).join(name))?)
}

/// Build, test and clippy each have their own OUT_DIR. Beside their `build` folder they can share the work.
fn shared_folder(out: &Path, name: &str) -> PathBuf {
    let build_folder = out.ancestors().nth(2).filter(|folder| folder.ends_with("build"));
    build_folder.and_then(Path::parent).unwrap_or(out).join(name)
}

/// Entries are stored, not compressed, because every program reads them at start-up.
fn write_jar(path: &Path, entries: &[(String, Vec<u8>)]) -> Result<()> {
    let options = SimpleFileOptions::default()
        .compression_method(CompressionMethod::Stored)
        .last_modified_time(DateTime::default())
        .system(System::Unix);
    let mut jar = ZipWriter::new(fs::File::create(path)?);
    for (name, content) in entries {
        jar.start_file(name.as_str(), options)?;
        jar.write_all(content)?;
    }
    jar.finish()?;
    Ok(())
}

fn files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in WalkDir::new(folder).sort_by_file_name() {
        let entry = entry?;
        if entry.file_type().is_file() {
            files.push(entry.into_path());
        }
    }
    Ok(files)
}

fn run(command: &mut Command, needed: &str) -> Result<()> {
    let program = Path::new(command.get_program()).display().to_string();
    let status = command.status().map_err(|error| format!("{program} does not run ({error}). It needs {needed}"))?;
    if status.success() { Ok(()) } else { Err(format!("{program} failed ({status}). It needs {needed}").into()) }
}
