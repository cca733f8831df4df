"""Real Java code for tests and benchmarks: where it comes from, and how javac compiles it.

Everything is kept in target/real, or in the folder that LASCO_REAL_CODE names. Run this file to fetch it all.
"""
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
QUICK_JVM = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"]

LANG = "org.apache.commons:commons-lang3:3.17.0"
IO = "commons-io:commons-io:2.16.1"
ERROR_PRONE = "com.google.errorprone:error_prone_annotations:2.36.0"
JSR305 = "com.google.code.findbugs:jsr305:3.0.2"
TESTING = (
    "org.junit.platform:junit-platform-console-standalone:1.11.0",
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
        raise Failed(f"{' '.join(words)[:600]}\nexited with {done.returncode}:\n{(done.stderr or done.stdout)[:6000]}")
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


def jars(*coordinates: str) -> list[Path]:
    """Fetches each GROUP:ARTIFACT:VERSION[:CLASSIFIER] through Maven, without its dependencies."""
    parts = [(coordinate.split(":") + [""])[:4] for coordinate in coordinates]
    paths = [STORE / "jars" / ("-".join(filter(None, part[1:])) + ".jar") for part in parts]
    item = ("<artifactItem><groupId>{}</groupId><artifactId>{}</artifactId><version>{}</version>"
            "<classifier>{}</classifier></artifactItem>")
    missing = "".join(item.format(*part) for part, path in zip(parts, paths) if not path.exists())
    if missing:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "pom.xml").write_text(f"""<project><modelVersion>4.0.0</modelVersion>
                <groupId>lasco</groupId><artifactId>fetch</artifactId><version>0</version><build><plugins><plugin>
                <artifactId>maven-dependency-plugin</artifactId><version>3.8.1</version>
                <configuration><artifactItems>{missing}</artifactItems></configuration>
                </plugin></plugins></build></project>""")
            maven = shutil.which("mvn") or "mvn"
            run(maven, "--batch-mode", "--quiet", "dependency:copy", f"-DoutputDirectory={STORE / 'jars'}", cwd=folder)
    return paths


def search_path(paths) -> str:
    return os.pathsep.join(map(str, paths))


def unpack(archive: Path, folder: Path, wanted, prefix: str = "") -> Path:
    """Unpacks the files under `prefix` whose names are `wanted`, unless that was done before."""
    if not folder.exists():
        partial = folder.with_suffix(".partial")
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

    @property
    def is_module(self) -> bool:
        return ":" not in self.origin

    @property
    def jdk(self) -> Path:
        return jdk(max(self.release, 17))

    def sources(self) -> Path:
        def is_source(name):
            return name.endswith(".java") and not name.endswith("module-info.java")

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
        return flags + (["-cp", search_path(class_path)] if class_path else [])

    def wrap_flags(self) -> list:
        class_path = self.class_path()
        return ["--release", self.release] + (["--classpath", search_path(class_path)] if class_path else [])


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


def file_list(sources: Path, listing: Path) -> str:
    """Lists the Java files of a folder in `listing`, and gives the argument that makes a compiler read it."""
    listing.parent.mkdir(parents=True, exist_ok=True)
    listing.write_text("".join(f'"{path.as_posix()}"\n' for path in sorted(sources.rglob("*.java"))))
    return f"@{listing}"


if __name__ == "__main__":
    try:
        for each in CODE.values():
            print(each.sources())
    except Failed as failure:
        sys.exit(str(failure))
