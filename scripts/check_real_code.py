#!/usr/bin/env python3
"""Wraps real code with every call checked, then every return, and holds the result against javac and the original."""
import argparse
import filecmp
import re
import sys
import tempfile
import time
from collections import Counter
from functools import cache, cached_property
from pathlib import Path

from popular_libraries import LIBRARIES
from published_tests import run_suite
from real_code import (CODE, QUICK_JVM, REPOSITORY, RUNTIME, Code, Failed, file_list, jdk, release_binary,
                       run, search_path)

DATA = REPOSITORY / "tests/real_code"
LINT = ["-Xlint:all,-options", "-XDrawDiagnostics", "-Xmaxwarns", "100000"]
QUICK_TEST_CLASSES = r".*\.(builder\.[A-Z].*|function\..*|stream\..*|StringUtils.*|ArrayUtils.*)"
# Some published tests depend on timing or on chance, so a difference must show this many times.
ATTEMPTS = 3


def require(condition, message: str, details=()) -> None:
    if not condition:
        raise Failed("\n".join([message, *map(str, list(details)[:20])]))


class Trial:
    """One body of code, its wrapped copy, and the checks on them. Each check gives a line about what it saw."""

    def __init__(self, code: Code, binary: Path, work: Path, policy: str):
        self.code, self.binary, self.work, self.policy = code, binary, work, DATA / f"{policy}.lasco"
        self.out, self.original, self.wrapped = work / policy / "out", work / "original", work / policy / "wrapped"

    @cached_property
    def explanation(self) -> str:
        return self.code.wrap(self.binary, self.policy, self.out, "--explain")

    @cached_property
    def original_warnings(self) -> Counter:
        return compile_original(self.code, self.original)

    @cached_property
    def wrapped_warnings(self) -> Counter:
        require(self.explanation, "wrap explained nothing")
        return warnings(self.code.compile(self.wrapped, *LINT, wrapped=self.out))

    def new_warnings(self) -> Counter:
        """Compiles the original and the wrapped copy, once."""
        return self.wrapped_warnings - self.original_warnings

    def compiles(self) -> str:
        new = self.new_warnings()
        require(not new, f"{new.total()} new warnings", new)
        return f"no warning beyond the original's {self.original_warnings.total()}"

    def keeps_the_bytecode(self) -> str:
        self.new_warnings()
        class_path = [search_path(self.code.class_path())] if self.code.dependencies else []
        judged = run(jdk(25) / "bin/java", *QUICK_JVM, "-Xss64m", "-cp", judge(self.work.parent), "Judge", self.original,
                     self.wrapped, *class_path, statuses=(0, 1))
        require(judged.returncode == 0, "the bytecode differs", (judged.stdout + judged.stderr).splitlines())
        return judged.stdout.strip()

    def resolves(self) -> str:
        flags = ["--patch-module", self.code.origin] if self.code.is_module else self.code.wrap_flags()
        oracle = ["cargo", "run", "--quiet", "--locked", "--example=oracle", "--", self.code.sources(), *flags]
        built = run(*oracle, "--answers", self.work / "answers", cwd=REPOSITORY, env=self.code.environment(), statuses=(0, 1))
        require(built.returncode == 0, "the resolver and javac disagree", built.stdout.splitlines())
        return " ".join(re.search(r"^callee .*", built.stdout, re.MULTILINE)[0].split())

    def misses_no_call(self) -> str:
        if not (self.work / "answers").exists():
            self.resolves()
        calls = javac_calls((self.work / "answers").read_text("utf-8"))
        prefix = re.escape(f"{self.code.sources()}/")
        checked = Counter(re.findall(rf"^{prefix}(.*\.java):\d+:\d+: checked (\S+)", self.explanation, re.MULTILINE))
        require(calls, "javac saw no call")
        require(not calls - checked, "calls without a check", (calls - checked).items())
        require(not checked - calls, "checks without a call", (checked - calls).items())
        return f"{calls.total()} calls, each checked"

    def passes_its_tests(self, classes: str = ".*") -> str:
        self.new_warnings()
        loaded = self.work / "loaded"
        passed = None
        for _ in range(ATTEMPTS):
            before = run_suite(self.code.name, [self.original], classes)
            after = run_suite(self.code.name, [self.wrapped, self.out / RUNTIME], classes, class_log(loaded))
            require_checks_ran(loaded)
            passed = passed or Counter(before.values())
            differing = sorted(test for test in before.keys() | after.keys() if before.get(test) != after.get(test))
            if not differing:
                require(passed["passed"] > 10 * passed["failed"], f"too few tests pass unwrapped: {passed}")
                return f"as unwrapped, {passed['passed']} pass, {passed['failed']} fail, {passed['skipped']} are skipped"
            classes = "|".join({re.escape(name.split("$")[0]) for name, _ in differing})
        raise Failed("\n".join(f"{test}: {before.get(test)}, but wrapped {after.get(test)}" for test in differing[:20]))

    def passes_some_of_its_tests(self) -> str:
        return self.passes_its_tests(QUICK_TEST_CLASSES)

    def writes_the_same_classes(self) -> str:
        """The wrapped javac and the JDK's own each compile javac."""
        self.new_warnings()
        sources, module, loaded = self.code.sources(), self.code.origin, self.work / "loaded"
        run(self.code.jdk / "bin/java", "-Xss16m", f"--patch-module={module}={self.wrapped}", "-cp", self.out / RUNTIME,
            f"--add-reads={module}=ALL-UNNAMED", "--enable-native-access=ALL-UNNAMED", class_log(loaded),
            "--module", f"{module}/com.sun.tools.javac.Main", *self.code.javac_flags(sources), "-d", self.work / "again",
            file_list(sources, self.work / "again.files"))
        require_checks_ran(loaded)
        names = {path.relative_to(root) for root in (self.original, self.work / "again") for path in root.rglob("*.class")}
        same, different, missing = filecmp.cmpfiles(self.original, self.work / "again", names, shallow=False)
        require(same and not different + missing, "class files differ", different + missing)
        return f"{len(same)} class files are the same"

    def enforces_policies(self) -> str:
        """Only the library is wrapped, so each refusal is of a call that it makes."""
        self.new_warnings()
        example, out, programs = DATA / "commons-lang", self.work / "example", self.work / "programs"
        self.code.wrap(self.binary, example / "policies.lasco", out)
        self.code.compile(out / "classes", wrapped=out)
        run(self.code.jdk / "bin/javac", "-cp", self.original, "-d", programs, *example.glob("*.java"))

        def start(program: str, *library: Path):
            java = [self.code.jdk / "bin/java", *QUICK_JVM, "-cp", search_path([programs, *library])]
            return run(*java, program, statuses=(0, 1))

        before, after = start("Right", self.original), start("Right", out / "classes", out / RUNTIME)
        require(before.stdout and (after.returncode, after.stdout) == (0, before.stdout), "Right changed", [after])
        for program, policy in [("PadsTooMuch", "short-padding"), ("AppendsTooLate", "finished-is-finished")]:
            require(start(program, self.original).returncode == 0, f"{program} fails unwrapped")
            after = start(program, out / "classes", out / RUNTIME)
            is_refused = "PolicyViolationException" in after.stderr and policy in after.stderr
            require(is_refused and after.stdout.split() == ["allowed"], f"{program} was not refused by {policy}", [after])
        return "a right program is unchanged, and two wrong ones are refused"


@cache
def compile_original(code: Code, classes: Path) -> Counter:
    return warnings(code.compile(classes, *LINT))


@cache
def judge(folder: Path) -> Path:
    """Compiles the judge of bytecode, and gives its class path."""
    run(jdk(25) / "bin/javac", "-d", folder / "judge", *(REPOSITORY / "tests/judge").glob("*.java"))
    return folder / "judge"


def warnings(messages: str) -> Counter:
    """How many lines of each file have each kind. A check around a chain of calls moves its warning to the first line."""
    found = set(re.findall(r"^(\S+\.java):(\d+):\d+: (compiler\.warn\.[\w.]+)", messages, re.MULTILINE))
    return Counter((file, kind) for file, _, kind in found)


def javac_calls(answers: str) -> Counter:
    """How often each file calls each name, from the output of tests/oracle/Oracle.java."""
    calls, file = Counter(), None
    for kind, *fields in (line.split("\t") for line in answers.splitlines()):
        if kind == "file":
            file = fields[0]
        elif kind in ("call", "close"):
            calls[file, fields[-1] if kind == "call" else "close"] += 1
    return calls


def class_log(file: Path) -> str:
    return f"-Xlog:class+load:file={file}::filecount=0"


def require_checks_ran(log: Path) -> None:
    require("_Lasco" in log.read_text(errors="replace"), "no check ran: the wrapped classes were not used")


BODIES = {**CODE, **LIBRARIES}
COMPILED = [Trial.compiles, Trial.keeps_the_bytecode]
STATIC = [*COMPILED, Trial.resolves, Trial.misses_no_call]
ALL = {name: list(STATIC if name in CODE else COMPILED) for name in BODIES}
ALL["lang"] += [Trial.enforces_policies, Trial.passes_its_tests]
ALL["io"] += [Trial.passes_its_tests]
ALL["jdk.compiler"] += [Trial.writes_the_same_classes]
QUICK = {"gson": STATIC, "lang": [Trial.enforces_policies, Trial.passes_some_of_its_tests]}


def rounds(checks: list, arguments: argparse.Namespace) -> list[tuple[str, list]]:
    """Each policy to wrap with, and the checks to make on the result."""
    if arguments.returns:
        return [("every-return", checks)]
    return [("every-call", checks), ("every-return", [check for check in checks if check in COMPILED])]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(BODIES)}; all if none is given")
    parser.add_argument("--quick", action="store_true", help="only the part that CI runs")
    parser.add_argument("--only", action="append", choices=sorted({check.__name__ for each in ALL.values() for check in each}))
    parser.add_argument("--returns", action="store_true", help="make every check with returns checked too, and none without")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="work in this folder and leave it")
    arguments = parser.parse_args()
    plan = QUICK if arguments.quick else ALL
    if unknown := set(arguments.names) - set(plan):
        parser.error(f"unknown: {', '.join(unknown)}")
    binary, results = release_binary(), Counter()
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.names or plan:
            work = (arguments.keep or Path(scratch)).resolve() / name
            work.mkdir(parents=True, exist_ok=True)
            for policy, checks in rounds(plan[name], arguments):
                trial = Trial(BODIES[name], binary, work, policy)
                for check in (check for check in checks if not arguments.only or check.__name__ in arguments.only):
                    start = time.monotonic()
                    try:
                        result, report = "passed", check(trial)
                    except Failed as failure:
                        result, report = "failed", f"FAILED: {failure}"
                    results[result] += 1
                    print(f"{name} {policy} {check.__name__} ({time.monotonic() - start:.0f} s): {report}", flush=True)
    print(f"{results['passed']} passed, {results['failed']} failed")
    return 0 if results["passed"] and not results["failed"] else 1


if __name__ == "__main__":
    sys.exit(main())
