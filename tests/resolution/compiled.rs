//! Class files as a source of types and of parameter names.

use std::fs;

use lasco_javac::java::{Constant, Program, bytecode};

use crate::common::Project;
use crate::{ask, check_callees, class_calling, program, program_with};

const LIBRARY: &str = r#"package lib;
    public class Box<T> {
        public static final String ODD = "\ud800\0😀";
        public static final char LETTER = 'a';
        public void put(long count, T item) { }
        public class Lid<U> { public Lid(double size, U label) { } public T content() { return null; } }
        public class Plain { public Plain(int size) { } }
        public record Tag<V>(V value) { }
        public Lid<Integer> lid() { return null; }
    }"#;

fn library(flags: &[&str]) -> Project {
    let project = Project::new(17);
    project.write("src/Box.java", LIBRARY).javac("src", "classes", flags).succeeds();
    project
}

fn names(program: &Program, call: &str) -> (bool, Vec<String>) {
    let names = ask(program, call, |analysis, call| program.parameter_names(analysis.call(call).decided().unwrap()));
    (names.own_known, names.lists.iter().map(|list| list.join(" ")).collect())
}

const CALLS: [(&str, &str); 5] = [
    ("box.put(1, \"\")", "lib.Box.put(long,Object)"),
    ("box.new Lid<>(1, 2)", "lib.Box$Lid.<init>(double,Object)"),
    ("box.new Plain(1)", "lib.Box$Plain.<init>(int)"),
    ("box.lid().content().trim()", "String.trim()"),
    ("value.trim()", "String.trim()"),
];

fn client() -> String {
    let members = "lib.Box<String> box; Object odd = lib.Box.ODD, letter = lib.Box.LETTER;
        void f(lib.Box.Tag<String> tag) { if (tag instanceof lib.Box.Tag(var value)) value.trim(); }";
    class_calling("class A", members, &CALLS[..4])
}

#[test]
fn a_class_with_a_pattern_switch_on_enum_constants_is_read() {
    let project = Project::new(25);
    let source = "package lib; public class Signs {
        public sealed interface Sign { } public enum Plain implements Sign { PLUS }
        public static int of(Sign sign) { return switch (sign) { case Plain.PLUS -> 1; }; } }";
    project.write("src/Signs.java", source).javac("src", "classes", &[]).succeeds();
    let calls = [("lib.Signs.of(null)", "lib.Signs.of(lib.Signs$Sign)")];
    let program = program_with(&[("A.java", &class_calling("class A", "", &calls))], &[project.path("classes")]);
    check_callees(&program, &calls);
}

#[test]
fn a_switch_that_claims_more_cases_than_the_code_holds_is_an_error() {
    let project = Project::new(17);
    let source = "class Cases { int f(int n) {
        switch (n) { case 0x7001: n += 1000; case 0x7002: n++; case 0x7003: n--; }
        switch (n) { case 0x7101: n++; case 0x7f0001: n = Math.abs(n); } return n; } }";
    project.write("src/Cases.java", source).javac("src", "classes", &[]).succeeds();
    let class = fs::read(project.path("classes/Cases.class")).unwrap();
    assert_eq!(bytecode::read_calls(&class).unwrap().unwrap().calls[1][0].name, "abs");
    let start_of = |key: u32| class.windows(4).position(|it| it == key.to_be_bytes()).unwrap();
    // The lowest and the highest key of the table, and the number of pairs to look up.
    for (at, number) in [(start_of(0x7001), i32::MIN), (start_of(0x7003), i32::MAX), (start_of(0x7101) - 4, i32::MAX)] {
        let damaged = [&class[..at], &number.to_be_bytes(), &class[at + 4..]].concat();
        assert_eq!(bytecode::read_calls(&damaged).err().unwrap(), "an instruction of the method f runs past its code");
    }
}

#[test]
fn class_files_give_types_constants_and_what_names_they_have() {
    for (flags, has_names) in [(&[][..], false), (&["-g"], true), (&["-parameters"], true)] {
        let project = library(flags);
        let program = program_with(&[("A.java", &client())], &[project.path("classes")]);
        check_callees(&program, &CALLS);
        for ((call, _), expected) in CALLS.into_iter().zip(["count item", "size label", "size"]) {
            assert_eq!(names(&program, call), (has_names, Vec::from_iter(has_names.then(|| expected.to_owned()))));
        }
        let constant = |name| ask(&program, name, |analysis, name| analysis.expression(name).constant.clone());
        assert_eq!(constant("lib.Box.ODD"), Some(Constant::String(vec![0xd800, 0, 0xd83d, 0xde00])));
        assert_eq!(constant("lib.Box.LETTER"), Some(Constant::Char(97)));
    }
}

#[test]
fn names_come_from_the_jdk_and_from_methods_above_and_below() {
    let text = "import java.util.*; class A {
        void f(Middle m, Map.Entry<String, String> e) { m.compare(1, 2); new java.io.File(\"\", \"\"); e.setValue(\"\"); } }";
    let others =
        "class Middle implements java.util.Comparator<Integer> { public int compare(Integer left, Integer right) {} }
        class Low extends Middle { public int compare(Integer x, Integer y) {} int compare(Long no, Long never) {} }";
    let program = program(&[("A.java", text), ("Middle.java", others)]);
    assert_eq!(names(&program, "m.compare(1, 2)").1, ["left right", "o1 o2", "x y"]);
    assert_eq!(names(&program, "new java.io.File(\"\", \"\")"), (true, vec!["parent child".to_owned()]));
    assert_eq!(names(&program, "e.setValue(\"\")").1, ["value"]);
}

#[test]
fn a_damaged_class_file_is_reported_or_harmless() {
    let project = library(&["-g"]);
    let path = project.path("classes/lib/Box.class");
    let bytes = fs::read(&path).unwrap();
    let open = || program_with(&[("A.java", &client())], &[project.path("classes")]);
    fs::write(&path, &bytes[..bytes.len() / 2]).unwrap();
    let program = open();
    check_callees(&program, &[(CALLS[0].0, "... ?lib.Box")]);
    assert!(matches!(&program.take_errors()[..], [error] if error.message.contains("lib.Box is damaged")));

    let mut random = fastrand::Rng::with_seed(1);
    let rounds = std::env::var("LASCO_GARBLED_ROUNDS").map_or(60, |rounds| rounds.parse().unwrap());
    for _ in 0..rounds {
        let mut damaged = bytes.clone();
        damaged[random.usize(..bytes.len())] = random.u8(..128);
        fs::write(&path, damaged).unwrap();
        assert!(ask(&open(), CALLS[3].0, |analysis, call| analysis.call(call).callees.len()) <= 1);
    }
}
