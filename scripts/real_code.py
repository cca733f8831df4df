"""Real Java code for tests and benchmarks: where it comes from, and how javac compiles it.

Everything is kept in target/real, or in the folder that LASCO_REAL_CODE names. Run this file to fetch it all.
"""
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import dataclass
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parent.parent
STORE = Path(os.environ.get("LASCO_REAL_CODE", REPOSITORY / "target/real")).resolve()
RUNTIME = "lasco-runtime.jar"
QUICK_JVM = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"]

LANG = "org.apache.commons:commons-lang3:3.17.0"
IO = "commons-io:commons-io:2.16.1"
ERROR_PRONE = "com.google.errorprone:error_prone_annotations:2.36.0"
JSR305 = "com.google.code.findbugs:jsr305:3.0.2"
TESTING = (
    "org.junit.platform:junit-platform-console-standalone:1.12.2",
    "org.junit-pioneer:junit-pioneer:1.9.1",
    "org.openjdk.jmh:jmh-core:1.37",
    "org.objenesis:objenesis:3.4",
    "net.bytebuddy:byte-buddy:1.14.18",
)


class Failed(Exception):
    """A step went wrong. The message says which, and how."""


def run(*command, statuses=(0,), **options) -> subprocess.CompletedProcess:
    """Runs a command, captures its output, and requires one of these exit statuses."""
    words = [str(word) for word in command]
    done = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace", **options)
    if done.returncode not in statuses:
        errors = "\n".join(line for line in done.stderr.splitlines() if "compiler.warn." not in line)
        raise Failed(f"{' '.join(words)[:600]}\nexited with {done.returncode}:\n{done.stdout[:4000]}{errors[:6000]}")
    return done


def jdk(release: int) -> Path:
    """The home of the oldest installed JDK that compiles this release."""
    homes = [Path(home) for name, home in os.environ.items() if name.startswith("JAVA_HOME")]
    homes += [*Path("/usr/lib/jvm").glob("*"), *Path("/Library/Java/JavaVirtualMachines").glob("*/Contents/Home")]
    fitting = []
    for home in homes:
        if any(home.glob("bin/javac*")) and (home / "release").exists():
            version = int(re.search(r'JAVA_VERSION="(\d+)', (home / "release").read_text())[1])
            fitting += [(version, home.resolve())] if version >= release else []
    if not fitting:
        raise Failed(f"this needs JDK {release} or later: install it and set JAVA_HOME_{release}")
    return min(fitting)[1]


def maven(dependencies: str, configuration: str, *arguments) -> None:
    """Runs Maven's dependency plugin on a project that exists only for that."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "pom.xml").write_text(f"""<project><modelVersion>4.0.0</modelVersion>
            <groupId>lasco</groupId><artifactId>fetch</artifactId><version>0</version>
            <dependencies>{dependencies}</dependencies><build><plugins><plugin>
            <artifactId>maven-dependency-plugin</artifactId><version>3.8.1</version>
            <configuration>{configuration}</configuration></plugin></plugins></build></project>""")
        run(shutil.which("mvn") or "mvn", "--batch-mode", "--quiet", *arguments, cwd=folder)


def as_xml(element: str, coordinate: str) -> str:
    parts = zip(["groupId", "artifactId", "version", "classifier"], coordinate.split(":"))
    return f"<{element}>{''.join(f'<{name}>{value}</{name}>' for name, value in parts)}</{element}>"


def jars(*coordinates: str) -> list[Path]:
    """Fetches each GROUP:ARTIFACT:VERSION[:CLASSIFIER], without its dependencies."""
    folder = STORE / "jars"
    paths = {each: folder / ("-".join(each.split(":")[1:]) + ".jar") for each in coordinates}
    if missing := "".join(as_xml("artifactItem", each) for each, path in paths.items() if not path.exists()):
        maven("", f"<artifactItems>{missing}</artifactItems>", "dependency:copy", f"-DoutputDirectory={folder}")
    return list(paths.values())


def tool(coordinate: str) -> Path:
    """Fetches a program with all that it needs, and gives its class path."""
    folder = STORE / "-".join(coordinate.split(":")[1:])
    if not folder.exists():
        partial = STORE / f"{folder.name}.partial"
        maven(as_xml("dependency", coordinate), "", "dependency:copy-dependencies", f"-DoutputDirectory={partial}")
        partial.rename(folder)
    return folder / "*"


def search_path(paths) -> str:
    return os.pathsep.join(map(str, paths))


def unpack(archive: Path, folder: Path, wanted, prefix: str = "") -> Path:
    """Unpacks the files under `prefix` whose names are `wanted`, unless that was done before."""
    if not folder.exists():
        partial = folder.with_name(f"{folder.name}.partial")
        shutil.rmtree(partial, ignore_errors=True)
        with zipfile.ZipFile(archive) as content:
            content.extractall(partial, [name for name in content.namelist() if name.startswith(prefix) and wanted(name)])
        (partial / prefix).rename(folder)
        shutil.rmtree(partial, ignore_errors=True)
    return folder


@dataclass(frozen=True)
class Code:
    """A body of sources that one run of javac compiles."""

    name: str
    # A Maven coordinate of sources, or else the name of a module of the JDK.
    origin: str
    release: int
    dependencies: tuple[str, ...] = ()
    is_slow: bool = False
    # It compiles only with its module declaration, as for a sealed type whose subtypes are in other packages.
    needs_declaration: bool = False
    # A file that only JDK 8 compiles. Its classes come from the dependencies.
    left_out: str | None = None

    @property
    def is_module(self) -> bool:
        return ":" not in self.origin

    @property
    def jdk(self) -> Path:
        return jdk(max(self.release, 17))

    @property
    def jvm_flags(self) -> list[str]:
        """The JVM's optimising compiler pays for itself only when javac runs for minutes."""
        return ["-XX:+UseSerialGC", "-Xms3g", "-Xmn2g"] if self.is_slow else [*QUICK_JVM, "-Xms1g"]

    def sources(self) -> Path:
        def is_source(name):
            is_wanted = self.needs_declaration or not name.endswith("module-info.java")
            return name.endswith(".java") and is_wanted and name != self.left_out and not name.startswith("META-INF/")

        if self.is_module:
            return unpack(self.jdk / "lib/src.zip", STORE / self.name, is_source, f"{self.origin}/")
        return unpack(jars(self.origin, *self.dependencies)[0], STORE / self.name, is_source)

    def class_path(self) -> list[Path]:
        return jars(*self.dependencies)

    def javac_flags(self, sources: Path, runtime: Path | None = None) -> list:
        """The flags that compile these sources, or a wrapped copy with its `runtime` jar."""
        flags = ["-encoding", "UTF-8", "-proc:none"]
        if self.is_module:
            flags += ["--patch-module", f"{self.origin}={sources}"]
            flags += ["--add-reads", f"{self.origin}=ALL-UNNAMED"]
        else:
            flags += ["--release", self.release]
        class_path = [*self.class_path(), *filter(None, [runtime])]
        option = "--module-path" if self.needs_declaration else "-cp"
        return flags + ([option, search_path(class_path)] if class_path else [])

    def wrap_flags(self) -> list:
        class_path = self.class_path()
        return ["--release", self.release] + (["--classpath", search_path(class_path)] if class_path else [])

    def environment(self) -> dict:
        return {**os.environ, "JAVA_HOME": str(self.jdk)}

    def wrap(self, binary: Path, policy: Path, out: Path, *flags) -> str:
        command = [binary, "wrap", self.sources(), "--policy", policy, "--out", out, *self.wrap_flags(), *flags]
        return run(*command, env=self.environment()).stdout

    def compile(self, classes: Path, *flags, wrapped: Path | None = None) -> str:
        """Compiles the original, or else the output folder `wrapped`. Gives javac's messages."""
        sources, runtime = (wrapped / "src", wrapped / RUNTIME) if wrapped else (self.sources(), None)
        files = file_list(sources, classes.with_suffix(".files"))
        javac = [self.jdk / "bin/javac", *(f"-J{flag}" for flag in self.jvm_flags)]
        return run(*javac, *self.javac_flags(sources, runtime), *flags, "-d", classes, files).stderr


CODE = {code.name: code for code in [
    Code("lang", f"{LANG}:sources", 8),
    Code("io", f"{IO}:sources", 8),
    Code("gson", "com.google.code.gson:gson:2.11.0:sources", 8, (ERROR_PRONE,)),
    Code("guava", "com.google.guava:guava:33.4.0-jre:sources", 11, (
        ERROR_PRONE, JSR305, "com.google.guava:failureaccess:1.0.2", "org.checkerframework:checker-qual:3.43.0",
        "com.google.j2objc:j2objc-annotations:3.0.0")),
    Code("jdk.compiler", "jdk.compiler", 25),
    Code("lang-tests", f"{LANG}:test-sources", 8, (
        LANG, *TESTING, JSR305, "org.hamcrest:hamcrest:3.0", "org.easymock:easymock:5.4.0", "org.ow2.asm:asm:9.7",
        "org.apache.commons:commons-text:1.12.0")),
    Code("io-tests", f"{IO}:test-sources", 8, (
        IO, *TESTING, "org.apache.commons:commons-lang3:3.14.0", "commons-codec:commons-codec:1.16.1",
        "org.mockito:mockito-core:4.11.0", "org.mockito:mockito-inline:4.11.0", "net.bytebuddy:byte-buddy-agent:1.14.18",
        "com.google.jimfs:jimfs:1.3.0", "com.google.guava:guava:33.4.0-jre", "com.google.guava:failureaccess:1.0.2")),
]}


def release_binary() -> Path:
    """Builds lasco-javac with optimisation, unless LASCO_JAVAC names a binary to use."""
    if "LASCO_JAVAC" in os.environ:
        return Path(os.environ["LASCO_JAVAC"]).resolve()
    built = run("cargo", "build", "--release", "--locked", "--bin=lasco-javac", "--message-format=json", cwd=REPOSITORY)
    return next(Path(path) for line in built.stdout.splitlines() if (path := json.loads(line).get("executable")))


def file_list(sources: Path, listing: Path) -> str:
    """Lists the Java files of a folder in `listing`, and gives the argument that makes a compiler read it."""
    listing.parent.mkdir(parents=True, exist_ok=True)
    listing.write_text("".join(f'"{path.as_posix()}"\n' for path in sorted(sources.rglob("*.java"))))
    return f"@{listing}"


def main(job) -> None:
    """Runs a script's job, and shows a failed step without a traceback."""
    try:
        sys.exit(job())
    except Failed as failure:
        sys.exit(str(failure))


if __name__ == "__main__":
    main(lambda: print(*(code.sources() for code in CODE.values()), sep="\n"))
