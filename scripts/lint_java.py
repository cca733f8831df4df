#!/usr/bin/env python3
"""Runs Checkstyle and `javac -Xlint:all` on the Java that is not test data."""
import tempfile
from pathlib import Path

from real_code import QUICK_JVM, REPOSITORY, jdk, main, run, tool

CHECKSTYLE = "com.puppycrawl.tools:checkstyle:12.3.1"
RUNTIME = REPOSITORY / "runtime-java/src/main/java"
ORACLE = REPOSITORY / "tests/oracle/Oracle.java"


def sources(folder: Path) -> list[Path]:
    found = (path for path in folder.rglob("*.java") if "target" not in path.relative_to(folder).parts)
    # Checkstyle cannot parse a module declaration.
    return sorted(path for path in found if path.name != "module-info.java")


def lint() -> None:
    # The newest javac has the most warnings.
    home = jdk(25)
    files = [*sources(RUNTIME), *sources(REPOSITORY / "examples"), *sources(REPOSITORY / "benches"), ORACLE]
    run(home / "bin/java", *QUICK_JVM, "-cp", tool(CHECKSTYLE), "com.puppycrawl.tools.checkstyle.Main",
        "-c", REPOSITORY / "runtime-java/checkstyle.xml", *files)
    with tempfile.TemporaryDirectory() as folder:
        javac = [home / "bin/javac", *(f"-J{flag}" for flag in QUICK_JVM), "-Xlint:all,-options", "-Werror"]
        javac += ["-encoding", "UTF-8", "-cp", folder, "-d", folder]
        # The build script generates this class.
        Path(folder, "Build.java").write_text('package lasco.internal; class Build { static final String VERSION = ""; }')
        run(*javac, "--release", "8", Path(folder, "Build.java"), *sources(RUNTIME))
        run(*javac, f"@{ORACLE.with_name('javac.flags')}", ORACLE)
        for example in (REPOSITORY / "examples").glob("*/src"):
            run(*javac, *sources(example))
    print(f"{len(files)} Java files are clean")


if __name__ == "__main__":
    main(lint)
