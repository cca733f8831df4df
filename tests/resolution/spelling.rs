//! A type is spelled only in a way that javac accepts without a warning.

use lasco_javac::java::{GenericSpelling, Program};

use crate::{ask, program};

const LIBRARY: &str = "package lib; import java.util.*;
    public class Lib {
        public static Open open; public static List<Hidden> hidden; public static Shy shy; public static Old old;
        public static Dated dated; public static Lib.Outer<String>.Inner inner; public static List raw;
        public static List<? extends Number>[] wild; public static sun.nio.ch.Interruptible internal;
        public static class Open {} static class Hidden {} protected static class Shy {}
        @Deprecated public static class Old {} /** @deprecated */ public static class Dated {}
        public static class Outer<T> { public class Inner {} }
        public interface Bounded<T extends Number & Comparable<T>, U> {} public interface Closed<T extends Hidden> {}
    }";

#[track_caller]
fn check(program: &Program, cases: &[(&str, Option<&str>)]) {
    for &(expression, expected) in cases {
        let spelled = ask(program, expression, |analysis, node| {
            analysis.spell(analysis.expression(node).ty.as_ref().unwrap(), node)
        });
        assert_eq!(spelled.as_deref(), expected, "{expression}");
    }
}

fn using(header: &str, body: &str, cases: &[(&str, Option<&str>)]) -> String {
    let uses: String = cases.iter().map(|(expression, _)| format!("o = {expression};\n")).collect();
    format!("{header} {{ Object o; {body} {uses} }} }}")
}

#[test]
fn a_type_is_spelled_only_where_it_can_be_named() {
    let cases = [
        ("Lib.open", Some("Lib.Open")),
        ("Lib.inner", Some("Lib.Outer<String>.Inner")),
        ("Lib.wild", Some("java.util.List<? extends Number>[]")),
        ("Lib.wild[0].get(0)", None),
        ("Lib.hidden", None),
        ("Lib.shy", None),
        ("Lib.old", None),
        ("Lib.dated", None),
        ("Lib.raw", None),
        ("Lib.internal", None),
        ("Helper.auxiliary", None),
        ("java.util.List.of(1, \"\")", None),
        ("new Object() {}", None),
        ("null", None),
        ("new Local()", Some("Local")),
        ("new Member()", Some("Member")),
        ("field", None),
        ("parameter", Some("T")),
        ("1L", Some("long")),
    ];
    let text = using(
        "import lib.Lib; class A<T>",
        "T field; class Member {} <T> void f(T parameter) { class Local {}",
        &cases,
    );
    let helper = "class Helper { static Auxiliary auxiliary; } class Auxiliary {}";
    check(&program(&[("A.java", &text), ("Lib.java", LIBRARY), ("Helper.java", helper)]), &cases);
}

#[test]
fn a_shadowed_name_is_qualified_unless_its_package_is_shadowed_too() {
    let qualified = [("\"\"", Some("java.lang.String")), ("shy", Some("Shy"))];
    let text = using("class A extends lib.Lib", "class String {} void f() {", &qualified);
    check(&program(&[("A.java", &text), ("Lib.java", LIBRARY)]), &qualified);
    let hidden = [("\"\"", None)];
    check(&program(&[("A.java", &using("class A<java>", "class String {} void f() {", &hidden))]), &hidden);
}

#[test]
fn in_a_module_only_packages_that_are_surely_read_are_named() {
    let cases = [
        ("row.getDate(1)", Some("java.sql.Date")),
        ("driver.getParentLogger()", None),
        ("row.getURL(1)", Some("java.net.URL")),
    ];
    let text = using(
        "package p; import java.sql.ResultSet; class A",
        "void f(ResultSet row, java.sql.Driver driver) {",
        &cases,
    );
    check(&program(&[("A.java", &text), ("module-info.java", "module m { requires java.sql; }")]), &cases);
}

#[test]
fn type_parameters_are_spelled_with_their_bounds() {
    let program = program(&[("A.java", "class A { int i = 1; }"), ("Lib.java", LIBRARY)]);
    let spell = |name| ask(&program, "1", |analysis, _| analysis.spell_generic(program.class_named(name).unwrap()));
    let expected = GenericSpelling {
        type_parameters: "<T extends java.lang.Number & java.lang.Comparable<T>, U>".into(),
        qualified_name: "lib.Lib.Bounded".into(),
        type_arguments: "<T, U>".into(),
    };
    assert_eq!(spell("lib.Lib$Bounded"), Some(expected));
    assert_eq!(spell("lib.Lib$Closed"), None);
}

#[test]
fn a_simple_name_that_is_ambiguous_is_qualified() {
    let cases = [
        ("One.heard", Some("One.Listener")),
        ("Collections.<String>emptyList()", Some("java.util.List<String>")),
        ("Collections.<String>emptySet()", Some("Set<String>")),
    ];
    let header = "import java.util.*; import java.awt.*; class A implements One, Other";
    let others =
        "interface One { interface Listener {} Listener heard = null; } interface Other { interface Listener {} }";
    check(&program(&[("A.java", &(using(header, "void f() {", &cases) + others))]), &cases);
}
