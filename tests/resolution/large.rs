//! Shapes that would take exponential time, or more stack than there is, if they were handled naively.

use crate::{ask, check_callees, program};

const MEMBERS: &str = "import java.util.*; import java.util.function.*; class A {
    static <T> T id(T t) { return t; } static <T> T apply(Function<String, T> f) { return null; }
    static int over(IntSupplier s) { return 0; } static String over(Supplier<String> s) { return null; }
    static void probe(int i) {} static void probe(String s) {} static void probe(Object o) {}";

#[track_caller]
fn check_probe(argument: &str, expected: &str) {
    let call = format!("probe({argument})");
    check_callees(
        &program(&[("A.java", &format!("{MEMBERS} void f(Object o) {{ {call}; }} }}"))]),
        &[(&call, expected)],
    );
}

fn nested(before: &str, core: &str, after: &str, depth: usize) -> String {
    [before.repeat(depth), core.to_owned(), after.repeat(depth)].concat()
}

#[test]
fn nested_lambdas_and_generic_calls_are_each_read_once() {
    check_probe(&nested("apply(s -> ", "s.trim()", ")", 100), "A.probe(String)");
    check_probe(&nested("over(() -> ", "1", ")", 100), "A.probe(int)");
    check_probe(&nested("id(", "\"\"", ")", 150), "A.probe(String)");
    check_probe(&(nested("List.of(", "\"\"", ")", 60) + &".get(0)".repeat(60)), "A.probe(String)");
    check_probe(&nested("new Object() { int f() { return ", "1", "; } }.f()", 100), "A.probe(int)");
}

#[test]
fn past_the_limit_of_inference_a_call_is_undecided() {
    check_probe(&nested("id(", "\"\"", ")", 2000), "A.probe(String) A.probe(Object)");
}

#[test]
fn long_expressions_are_decided() {
    check_probe(&nested("", "1", " + \"ab\"", 5000), "A.probe(String)");
    check_probe(
        &nested("", "Optional.of(1)", ".map(it -> it + 1)", 2000).replace("of(1)", "of(1L)"),
        "A.probe(Object)",
    );
    check_probe(
        &nested("o instanceof String s ? s : ", "\"\"", "", 2000).replace("s ? s", "_ ? \"\""),
        "A.probe(String)",
    );
    check_probe(
        &format!("Map.ofEntries({}).get(1).get(0)", vec!["Map.entry(1, List.of(\"\"))"; 500].join(", ")),
        "A.probe(String)",
    );
}

#[test]
fn a_binding_flows_out_of_a_long_chain_of_branches() {
    let branches = nested("if (o instanceof Long n) { return; } else ", "{ return; }", "", 2000);
    let text = format!("{MEMBERS} void f(Object o) {{ if (!(o instanceof String s)) {{ {branches} }} probe(s); }} }}");
    check_callees(&program(&[("A.java", &text)]), &[("probe(s)", "A.probe(String)")]);
}

#[test]
fn bounds_that_lead_back_to_themselves_are_followed_only_so_far() {
    let types = "interface Pen<P extends Pen<P>> { P write(); }
        interface Two<X extends Two<X, Y>, Y extends Two<Y, X>> { X left(); Y right(); }
        interface Grow<G> extends Comparable<Grow<? super Grow<G>>> { Grow<? extends Grow<G>> next(); }
        interface Sub<U, V extends U> { V get(); }
        static <T, U extends T> U tied(Sub<T, U> sub, List<U[]> arrays, List<T> all) { return null; }";
    for (parameters, value) in [
        ("<P extends Pen<? extends P>> void f(P p)", "p.write().write()"),
        ("<P extends Pen<? super P>> void f(P p)", "id(p.write())"),
        ("<P extends Pen<? extends Q>, Q extends Pen<? extends P>> void f(P p, Q q)", "List.of(p.write(), q.write())"),
        (
            "<X extends Two<? extends X, ? extends Y>, Y extends Two<? extends Y, ? extends X>> void f(X x)",
            "x.right().left()",
        ),
        ("void f(Two<? extends Two<?, ?>, ? extends Two<?, ?>> x)", "List.of(x.left(), x.right()).get(0).left()"),
        ("void f(Grow<?> g)", "Collections.max(List.of(g, g.next()))"),
        ("<E> void f(List<E> same)", "tied(null, id(null), id(null))"),
    ] {
        let source = format!("{MEMBERS} {types} {parameters} {{ var it = {value}; it.hashCode(); }} }}");
        let program = program(&[("A.java", &source)]);
        let callees = ask(&program, "it.hashCode()", |analysis, call| {
            let call = analysis.call(call);
            (call.complete, Vec::from_iter(call.callees.iter().map(|it| analysis.describe_callee(it))))
        });
        assert!(
            !callees.0 || matches!(&callees.1[..], [only] if only.ends_with(".hashCode()")),
            "{value}: {callees:?}"
        );
    }
}
