#!/usr/bin/env python3
"""Runs Checkstyle and `javac -Xlint:all` on the Java that is not test data."""
import tempfile
from pathlib import Path

from real_code import QUICK_JVM, REPOSITORY, TESTING, jars, jdk, main, run, search_path, tool

CHECKSTYLE = "com.puppycrawl.tools:checkstyle:12.3.1"
RUNTIME = REPOSITORY / "runtime-java/src/main/java"
PLUGIN = REPOSITORY / "runtime-java/maven-plugin/src/main/java"
MAVEN_API = "org.apache.maven:maven-core:3.6.3"
MOJO_ANNOTATIONS = "org.apache.maven.plugin-tools:maven-plugin-annotations:3.15.1"
AUTO_VALUE = ("com.google.auto.value:auto-value:1.11.0", "com.google.auto.value:auto-value-annotations:1.11.0")
JUDGE = REPOSITORY / "tests/judge"
ORACLE = REPOSITORY / "tests/oracle/Oracle.java"


def sources(folder: Path) -> list[Path]:
    found = (path for path in folder.rglob("*.java") if "target" not in path.relative_to(folder).parts)
    # Checkstyle cannot parse a module declaration.
    return sorted(path for path in found if path.name != "module-info.java")


def lint() -> None:
    # The newest javac has the most warnings.
    home = jdk(25)
    folders = [RUNTIME, PLUGIN, REPOSITORY / "examples", REPOSITORY / "benches", JUDGE]
    files = [*(file for folder in folders for file in sources(folder)), ORACLE]
    run(home / "bin/java", *QUICK_JVM, "-cp", tool(CHECKSTYLE), "com.puppycrawl.tools.checkstyle.Main",
        "-c", REPOSITORY / "runtime-java/checkstyle.xml", *files)
    with tempfile.TemporaryDirectory() as folder:
        javac = [home / "bin/javac", *(f"-J{flag}" for flag in QUICK_JVM), "-Xlint:all,-options", "-Werror"]
        javac += ["-encoding", "UTF-8", "-cp", folder, "-d", folder]
        # The build script generates these classes.
        build = Path(folder, "Build.java")
        build.write_text('package lasco.internal; class Build { static final String VERSION = ""; }')
        frame = Path(folder, "LargeFrame.java")
        frame.write_text("package lasco.internal; class LargeFrame { static void enter(boolean fills) {} }")
        run(*javac, "--release", "8", build, frame, *sources(RUNTIME))
        run(*javac, f"@{ORACLE.with_name('javac.flags')}", ORACLE)
        run(*javac, *sources(JUDGE))
        for example in (REPOSITORY / "examples").glob("*/src"):
            run(*javac, *sources(example))
        libraries = search_path([folder, tool(MAVEN_API), *jars(MOJO_ANNOTATIONS, *AUTO_VALUE, TESTING[0])])
        run(*javac, "-cp", libraries, "--release", "8", *sources(PLUGIN))
        run(*javac, "-cp", libraries, "-proc:full", "-Xlint:-processing", *sources(REPOSITORY / "examples/maven"))
    print(f"{len(files)} Java files are clean")


if __name__ == "__main__":
    main(lint)
