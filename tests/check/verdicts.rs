//! Certain, possible or holding, and the counts of combinations.

use std::collections::BTreeSet;

use serde_json::json;

use crate::common::{Project, repository};
use crate::{items, lasco, policy, report, shop, sites, text};

#[test]
fn each_trap_has_the_standing_that_its_line_states() {
    let project = Project::new(8);
    project.copy(&repository("tests/check/fixtures"), ".");
    let report = report(&project, "Traps.java --policy Traps.lasco --trust Traps.Admin");
    let found: BTreeSet<String> = items(&report["policies"])
        .flat_map(|policy| {
            sites(policy)
                .map(|it| format!("{} {}={}", it["at"]["line"], text(&policy["policy"]), text(&it["standing"])))
        })
        .collect();
    let source = project.read("Traps.java");
    let marked = source.lines().zip(1..).filter_map(|(line, number)| Some((line.split_once(" //: ")?.1, number)));
    let expected = marked.flat_map(|(marks, number)| marks.split(' ').map(move |it| format!("{number} {it}")));
    assert_eq!(found, expected.collect());
    let holding = items(&report["policies"]).filter(|it| it["verdict"] == "holds").map(|it| text(&it["policy"]));
    assert_eq!(Vec::from_iter(holding), ["no-wipe", "growing"]);
}

#[test]
fn the_sandbox_is_a_lint() {
    let project = Project::new(8);
    project.write("src/Quiet.java", "class Quiet { void exit() {} void f(Thread t) { exit(); t.start(); } }");
    let clean = lasco(&project, "check src --policy std:sandbox");
    assert!(clean.stdout.contains("no-exit/*, no-exec/*,"), "{}", clean.stdout);
    assert!(clean.succeeds().contains(" 0 certainly violated, 0 possibly violated") && clean.stderr.is_empty());

    project.write(
        "src/Loud.java",
        "class Loud { void f(Runtime runtime) throws Exception {\nSystem.exit(1);\nruntime.exec(\"ls\");\n\
         new java.io.FileWriter(\"log\");\njava.util.function.IntConsumer stop = System::exit;\n} }",
    );
    for release in ["", "--release 8"] {
        let report = report(&project, &format!("src --policy std:sandbox {release}"));
        let certain = items(&report["policies"]).flat_map(sites).filter(|it| it["standing"] == "certain");
        assert_eq!(BTreeSet::from_iter(certain.map(|it| it["at"]["line"].as_u64().unwrap())), [2, 3, 4, 5].into());
    }
    lasco(&project, "check src --policy std:sandbox --trust Loud").succeeds();
}

#[test]
fn sites_combine_only_where_their_objects_can_be_the_same_or_differ() {
    let project = Project::new(8);
    project.write(
        "src/A.java",
        "class A { static class File { void open() {} void shut() {} } static class Pipe { void open() {} void shut() {} }\n\
         static void one(File f, Pipe p) { f.open(); p.open(); f.shut(); }\n\
         void two(File f) { f.shut(); } }",
    );
    project.write(
        "p.lasco",
        "@name shared\n* -> x  where name = \"open\"\n* -> x  where name = \"shut\"  require false\n\n\
         @name apart\na -> x  where name = \"open\"\nb -> x  where name = \"shut\"  require false\n\n\
         @name never\n* -> x  where name = \"open\"\n* -> x  where name = \"shut\"  require false\nx  where class = \"A$Pipe\"",
    );
    let report = report(&project, "src --policy p.lasco");
    for (name, count) in [("shared", 2), ("apart", 1), ("never", 0)] {
        let found = &policy(&report, name)["combinations"];
        assert_eq!(
            json!([found["matching"], found["violating"], found["exact"]]),
            json!([count, count, true]),
            "{name}"
        );
        assert_eq!(items(&found["listed"]).count(), count);
    }
    assert_eq!(policy(&report, "never")["verdict"], "holds");
    assert_eq!(policy(&report, "shared")["classes"], json!({"x": ["A$File"]}));
}

#[test]
fn combinations_are_counted_without_being_listed() {
    let calls: String = (0..1000).map(|at| format!("put({at});\n")).collect();
    let project = Project::new(8);
    project.write("src/A.java", format!("class A {{ void put(int n) {{}} void f() {{\n{calls}}} }}"));
    let edges = |test: &dyn Fn(usize) -> String| {
        String::from_iter((1..=4).map(|at| format!("* -> x  where name = \"put\" && {}\n", test(at))))
    };
    let (plain, bound) =
        (edges(&|at| format!("n > -{at}  require n > 0")), edges(&|at| format!("n = $N{at}  require $N1 > 0")));
    project.write("p.lasco", format!("@name plain\n{plain}\n@name bound\n{bound}"));
    let report = report(&project, "src --policy p.lasco --limit 3");

    let plain = &policy(&report, "plain")["combinations"];
    let all = 1000_u64.pow(4);
    assert_eq!(
        json!([plain["matching"], plain["violating"], plain["exact"]]),
        json!([all, all - 999_u64.pow(4), true])
    );
    assert_eq!(items(&plain["listed"]).count(), 3);
    // Every site binds another value, so there is nothing to group.
    let bound = &policy(&report, "bound")["combinations"];
    assert!(bound["exact"] == false && bound["violating"].as_u64() >= Some(1000_u64.pow(3)), "{bound}");
}

#[test]
fn bad_input_gives_no_verdict() {
    let project = shop("* -> *  where name = \"refund\"  require false");
    assert!(lasco(&project, "check --policy p.lasco --format json").is_bad_input().contains("SRC"));
    assert!(lasco(&project, "check nowhere --policy p.lasco").is_bad_input().contains("nowhere"));
    assert!(lasco(&project, "check src --policy std:rate-limit").is_bad_input().contains("placeholder"));
    project.write("src/Broken.java", "class Broken { void f() { refund( } }");
    assert!(lasco(&project, "check src --policy p.lasco").is_bad_input().contains("Broken.java:1"));
}

#[test]
fn a_trusted_call_completes_no_violation_but_can_be_an_earlier_part_of_one() {
    let project = Project::new(8);
    project.write(
        "src/A.java",
        "final class A { void open(int level) {} void pay(int amount) {} void shut() {} void use() {} void wipe() {}\n\
         static class Office { static void f(A a) { a.open(9); a.pay(9); a.use(); a.wipe(); } }\n\
         static void g(A a) { a.pay(1); a.shut(); } }",
    );
    let policies = [
        ("later-edge", "* -> a where name = \"open\" require level < 5\n* -> a where name = \"shut\"", "possible"),
        ("later-copy", "* -> a {2} where name = \"pay\" require amount < 5", "possible"),
        ("later-line", &"* -> a where name = \"pay\" require amount < 5\n".repeat(2), "possible"),
        ("only-copies", "* -> a {2} where name = \"wipe\" require false", "holds"),
        ("all-trusted", "* -> a where name = \"open\"\n* -> a where name = \"wipe\" require false", "holds"),
        (
            "trusted-last",
            "* -> a where name = \"shut\" && time = $T\n* -> a where name = \"use\" && time > $T require false",
            "holds",
        ),
    ];
    project.write("p.lasco", String::from_iter(policies.map(|(name, lines, _)| format!("@name {name}\n{lines}\n\n"))));
    let report = report(&project, "src --policy p.lasco --trust A.Office");
    for (name, _, verdict) in policies {
        assert_eq!(policy(&report, name)["verdict"], verdict, "{name}");
        assert!(
            sites(policy(&report, name)).all(|it| (it["at"]["line"] == 2) == (it["standing"] == "trusted")),
            "{name}"
        );
    }
    assert_eq!(policy(&report, "all-trusted")["combinations"]["violating"], 0);
    let findings = lasco(&project, "check src --policy p.lasco --trust A.Office");
    assert!(findings.succeeds().contains("A.shut() may violate later-edge"), "{}", findings.stdout);
}
