//! Programs with missing, duplicate or circular parts get no wrong answer.

use lasco_javac::java::classpath::ClassPath;
use lasco_javac::java::syntax::{Kind, Tree};
use lasco_javac::java::{Names, Program, Receiver};

use crate::{ask, check_callees, class_calling, common, program, sources};

#[test]
fn a_missing_type_leaves_open_only_what_it_could_decide() {
    let cases = [
        ("gone.run()", "... ?lib.Gone"),
        ("Gone.make().run()", "... ?lib.Gone"),
        ("new Gone()", "... ?lib.Gone"),
        ("Nowhere.run()", "... ?Nowhere"),
        ("one(gone)", "A.one(Object)"),
        ("one(gone).trim()", "String.trim()"),
        ("two(gone.get())", "A.two(int) A.two(String) ?lib.Gone"),
        ("two(gone.get()).trim()", "String.trim()"),
        ("two(\"\" + gone)", "A.two(String)"),
        ("takes(\"a\")", "A.takes(Object)"),
        ("takes(gone)", "A.takes(<unknown>) A.takes(Object) ?lib.Gone"),
        ("list.size()", "java.util.List.size()"),
        ("list.get(0).toString()", "... ?lib.Gone"),
        ("java.util.List.of(gone, \"a\").get(0).length()", "... ?lib.Gone"),
        ("list.stream().map(it -> it.name()).findAny().get().hashCode()", "... ?lib.Gone"),
        ("list.stream().map(it -> \"a\").findAny().get().trim()", "String.trim()"),
        ("(true ? gone : \"a\").toString()", "... ?lib.Gone"),
    ];
    let members = "Gone gone; java.util.List<Gone> list; String one(Object o) {} String two(int i) {}
        String two(String s) {} void takes(Gone g) {} void takes(Object o) {}";
    check_callees(&program(&[("A.java", &class_calling("import lib.Gone; class A", members, &cases))]), &cases);
}

#[test]
fn a_missing_supertype_may_have_any_member() {
    let cases = [
        ("own(\"a\")", "Outer$A.own(Object) ... ?Gone"),
        ("own(new Object())", "Outer$A.own(Object)"),
        ("outer()", "Outer.outer() ... ?Gone"),
        ("text.trim()", "... ?Gone"),
        ("inherited.trim()", "... ?Gone"),
        ("toString()", "Object.toString() ... ?Gone"),
        ("getClass()", "Object.getClass()"),
        ("super.own(1)", "... ?Gone"),
        ("new A()", "Outer$A.<init>()"),
        ("Outer.this.task(this)", "Outer.task(Runnable) Outer.task(Object) ?Gone"),
        ("String.valueOf(this).trim()", "String.trim()"),
    ];
    let outer = "class Outer { String text; void outer() {} void task(Runnable r) {} void task(Object o) {}";
    let text = class_calling(&format!("{outer} class A extends Gone"), "void own(Object o) {}", &cases) + "}";
    let program = program(&[("Outer.java", &text)]);
    check_callees(&program, &cases);
    assert_eq!(ask(&program, "outer()", |analysis, call| analysis.call(call).receiver), Receiver::Implicit(None));
    let class = program.class_named("Outer$A").unwrap();
    assert!(!program.class(class).supertypes_complete);
    assert_eq!(program.has_field(class, "any"), None);
}

#[test]
fn a_name_that_is_not_found_may_be_a_variable_or_a_type() {
    let text = "import static lib.Gone.LOG; import static lib.Gone.*; import static java.lang.Math.*;
        class A { void f() { LOG.info(); a.b.c(); abs(1); abs((short) 1); Object o = (Gone) String::trim; } }";
    let program = program(&[("A.java", text)]);
    for call in ["LOG.info()", "a.b.c()"] {
        assert_eq!(ask(&program, call, |analysis, call| analysis.call(call).receiver), Receiver::Unclear);
    }
    assert_eq!(ask(&program, "a.b", |analysis, name| analysis.expression(name).names.clone()), Names::Unknown);
    check_callees(&program, &[("abs((short) 1)", "Math.abs(int) ... ?lib.Gone"), ("String::trim", "String.trim()")]);
    assert!(ask(&program, "String::trim", |analysis, reference| analysis.function(reference).is_none()));
}

#[test]
fn lombok_may_add_members() {
    let cases = [
        ("getName()", "..."),
        ("setName(1)", "A.setName(int)"),
        ("setName('c')", "A.setName(int) ..."),
        ("new A(\"a\")", "A.<init>(Object) ..."),
        ("toString()", "Object.toString() ..."),
        ("plain(\"a\")", "A.plain(Object)"),
        ("log.info()", "... ?log"),
    ];
    let members = "String name; A(Object o) {} void setName(int i) {} void plain(Object o) {}";
    check_callees(
        &program(&[("A.java", &class_calling("import lombok.Data; @Data class A", members, &cases))]),
        &cases,
    );
}

#[test]
fn cycles_end() {
    let cases = [
        ("b.run()", "B.run()"),
        ("b.absent()", "..."),
        ("t.run()", "..."),
        ("d.run()", "... ?D.Inner"),
        ("i.run()", "..."),
        ("two(X)", "A.two(int)"),
        ("grows(new Grows<String>())", "A.grows(Sink)"),
    ];
    let members =
        "B b; T t; D d; I i; static final int X = A.Y + 1, Y = A.X + 1; void two(int i) {} void two(long l) {}
        void grows(Sink<? super Grows<String>> sink) {}";
    let others = "class B extends C { void run() {} } class C extends B {} class D extends D.Inner {}
        interface I extends I, J {} interface J extends I {}
        interface Sink<T> {} class Grows<T> implements Sink<Sink<? super Grows<Grows<T>>>> {}";
    let text = class_calling("class A<T extends U, U extends T>", members, &cases);
    let program = program(&[("A.java", &text), ("Others.java", others)]);
    check_callees(&program, &cases);
    assert_eq!(ask(&program, "X", |analysis, name| analysis.expression(name).constant.clone()), None);
}

#[test]
fn classes_are_found_by_their_package_and_not_by_their_file() {
    let cases = [
        ("new q.Second().run()", "q.Second.run()"),
        ("new q.Twice()", "..."),
        ("new q.Broken()", "... ?q.Broken"),
        ("new q.Library().run()", "q.Library.run()"),
        ("new q.First()", "q.First.<init>()"),
    ];
    let files = [
        ("A.java", &*class_calling("package q; class A", "", &cases)),
        ("elsewhere/First.java", "package q; class First {} class Second { void run() {} }"),
        ("one/Twice.java", "package q; class Twice {}"),
        ("two/Twice.java", "package q; class Twice {}"),
        ("Broken.java", "package q; class Broken { void f( }"),
    ];
    let library = [("Library.java", "package q; class Library { void run() {} } class First { First(int i) {} }")];
    let program =
        Program::new(sources(&files), sources(&library), ClassPath::open(common::jdk(17), &[], None).unwrap());
    check_callees(&program, &cases);
    let in_sources = |name| program.class(program.class_named(name).unwrap()).in_sources;
    assert_eq!(["q.Second", "q.Library", "java.lang.String"].map(in_sources), [true, false, false]);
    assert!(program.tree(4).is_err());
}

/// Swapping names at random makes cycles, clashes and type errors of every kind, in code that still parses.
#[test]
fn garbled_programs_cause_no_panic() {
    let fixtures = common::files_under(&common::repository("tests/oracle/fixtures"), "java");
    let texts: Vec<String> = fixtures
        .iter()
        .map(|path| std::fs::read_to_string(common::repository("tests/oracle/fixtures").join(path)).unwrap())
        .collect();
    let rounds = std::env::var("LASCO_GARBLED_ROUNDS").map_or(4, |rounds| rounds.parse().unwrap());
    let mut calls = 0;
    for seed in 0..rounds {
        let mut random = fastrand::Rng::with_seed(seed);
        let garbled: Vec<String> = texts.iter().map(|text| garble(text, &mut random)).collect();
        let program = program(&garbled.iter().map(|text| ("A.java", text.as_str())).collect::<Vec<_>>());
        calls += ask(&program, "import", |_, _| {
            (0..garbled.len()).map(|file| ask_everything(&program, file)).sum::<usize>()
        });
    }
    assert!(calls > 1000);
}

fn garble(text: &str, random: &mut fastrand::Rng) -> String {
    let source = sources(&[("A.java", text)]).remove(0);
    let tree = Tree::parse(&source).unwrap();
    let names: Vec<_> =
        tree.root().descendants().filter(|it| matches!(it.kind(), Kind::Identifier | Kind::TypeIdentifier)).collect();
    let (mut garbled, rarity) = (source.text, random.usize(5..60));
    for name in names.iter().rev() {
        let other = names[random.usize(..names.len())];
        if random.usize(..rarity) == 0
            && other.kind() == name.kind()
            && ![name.text(), other.text()].iter().any(|it| ["_", "super", "default"].contains(it))
        {
            garbled.replace_range(name.range(), other.text());
        }
    }
    garbled
}

/// Returns how many callees there were.
fn ask_everything(program: &Program, file: usize) -> usize {
    let tree = program.tree(file).unwrap();
    let nodes: Vec<_> = tree.root().descendants().collect();
    let analysis = program.analyse(file, &tree, &nodes);
    for &node in &nodes {
        if let Some(ty) = &analysis.expression(node).ty {
            analysis.spell(ty, node);
            analysis.erasure(ty).map(|class| analysis.spell_generic(class));
        }
    }
    nodes
        .iter()
        .flat_map(|&node| &analysis.call(node).callees)
        .filter(|callee| !analysis.describe_callee(callee).is_empty())
        .count()
}
