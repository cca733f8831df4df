"""Runs the test suites that Commons Lang and Commons IO publish, against any build of their classes."""
import shutil
import tempfile
import xml.etree.ElementTree as ElementTree
from pathlib import Path

from real_code import CODE, STORE, Failed, jars, run, search_path, unpack

# What the libraries' own builds give their tests.
JVM_FLAGS = ["-ea", "-Xmx2g", *(f"--add-opens=java.base/java.{name}=ALL-UNNAMED" for name in ("lang", "lang.reflect", "util"))]
NEEDS_INTERNET = ".*#(testConstructorURLInput|testConstructorURLConnectionInput|testCloseURLConnection)"


def run_suite(library: str, class_path: list[Path], classes: str = ".*", *jvm_flags: str) -> dict[tuple[str, str], str]:
    """Runs the test classes whose names match. Gives "passed", "failed" or "skipped" by class and test."""
    tests = CODE[f"{library}-tests"]
    published = jars(tests.origin.replace(":test-sources", ":tests"))[0]
    test_classes = unpack(published, STORE / f"{library}-test-classes", lambda name: True)
    # The first dependency of the tests is the library itself.
    class_path = [test_classes, *class_path, *tests.class_path()[1:]]
    with tempfile.TemporaryDirectory() as folder:
        # The tests look for their data where Maven's layout has it.
        shutil.copytree(test_classes, Path(folder, "src/test/resources"), ignore=shutil.ignore_patterns("*.class"))
        shutil.copytree(CODE[library].sources(), Path(folder, "src/main/java"))
        shutil.copytree(tests.sources(), Path(folder, "src/test/java"))
        for name in ("pom.xml", "LICENSE.txt", "NOTICE.txt", "README.md"):
            shutil.copy(next(test_classes.glob(f"META-INF/**/{name}"), test_classes / "META-INF/NOTICE.txt"), Path(folder, name))
        for name in ("target", "tmp"):
            Path(folder, name).mkdir()
        run(tests.jdk / "bin/java", *JVM_FLAGS, f"-Djava.io.tmpdir={folder}/tmp", *jvm_flags,
            "-cp", search_path(class_path), "org.junit.platform.console.ConsoleLauncher", "execute",
            "--scan-classpath", test_classes, "--include-engine=junit-jupiter", "--details=none",
            f"--include-classname=(?=.*Test$)(?:{classes})", f"--exclude-methodname={NEEDS_INTERNET}",
            "--reports-dir=reports", cwd=folder, statuses=(0, 1))
        report = Path(folder, "reports/TEST-junit-jupiter.xml")
        if not report.exists():
            raise Failed(f"the tests of {library} left no report")
        # Tests print characters that XML does not allow.
        text = report.read_text("utf-8", "replace").translate(dict.fromkeys([*range(9), 11, 12, *range(14, 32), 0xFFFE, 0xFFFF]))
    cases = ElementTree.fromstring(text).iter("testcase")
    return {(case.get("classname"), case.get("name")): outcome(case) for case in cases}


def outcome(case: ElementTree.Element) -> str:
    parts = {part.tag for part in case}
    return "skipped" if "skipped" in parts else "failed" if parts & {"failure", "error"} else "passed"
