//! `schema`: extracting, merging, filtering and reading back.

#[path = "../common/mod.rs"]
mod common;
mod files;
mod stand_ins;

use std::collections::BTreeSet;

use common::{Project, repository, schemas};
use serde_json::{Value, json};

fn shop() -> Project {
    let project = Project::new(17);
    project.copy(&repository("tests/schema/shop"), "src");
    project
}

#[track_caller]
fn schema(project: &Project, arguments: &str) -> String {
    let finished = project.lasco(&Vec::from_iter(["schema"].into_iter().chain(arguments.split(' '))));
    assert_eq!(finished.stderr, "");
    finished.succeeds().to_owned()
}

fn valid_json(text: &str) -> Value {
    schemas::valid_lines("program", &text.replace('\n', "")).remove(0)
}

#[test]
fn sources_give_both_text_forms_which_read_back_unchanged() {
    let project = shop();
    let (text, graph) = (schema(&project, "src"), schema(&project, "src --format graph"));
    insta::with_settings!({snapshot_path => "../snapshots"}, {
        insta::assert_snapshot!("shop_schema", text);
        insta::assert_snapshot!("shop_graph", graph);
    });
    project.write("shop.schema", &text).write("shop.graph", &graph).write("one.txt", &text).write("two.txt", &graph);
    for inputs in ["shop.schema", "one.txt", "shop.schema shop.schema", "shop.graph shop.schema src --format schema"] {
        assert_eq!(schema(&project, inputs), text, "{inputs}");
    }
    for inputs in ["shop.graph", "two.txt", "shop.schema --format graph", "src shop.graph"] {
        assert_eq!(schema(&project, inputs), graph, "{inputs}");
    }
    assert!(project.lasco(&["schema", "shop.graph", "--format", "schema"]).is_bad_input().contains("--format graph"));
}

#[test]
fn the_parts_merge_into_the_whole_in_any_order() {
    let project = shop();
    for form in ["schema", "graph"] {
        let whole = schema(&project, &format!("src --format {form}"));
        for choice in ["src/{} --sourcepath src", "src --package {}"] {
            for part in ["shop", "store"] {
                let text = schema(&project, &format!("{} --format {form}", choice.replace("{}", part)));
                assert_ne!(text, whole);
                project.write(format!("{part}.{form}"), text);
            }
            assert_eq!(schema(&project, &format!("shop.{form} store.{form}")), whole);
            assert_eq!(schema(&project, &format!("store.{form} shop.{form}")), whole);
        }
    }
}

#[test]
fn compiled_classes_have_the_calls_of_their_sources() {
    let project = shop();
    project.javac("src", "classes", &["-parameters"]).succeeds();
    let mut jar = project.command(project.jdk.home.join("bin/jar"));
    common::run(jar.args(["cf", "shop.jar", "-C", "classes", "."]), b"").succeeds();
    let [sources, compiled] = ["src", "shop.jar"].map(|it| schema(&project, &format!("{it} --format graph")));
    assert_eq!(schema(&project, "classes --format graph"), compiled);
    let lost: Vec<&str> = sources.lines().filter(|line| !compiled.lines().any(|it| it == *line)).collect();
    // Bytecode names the class that is really constructed, and gives a local class hidden parameters.
    assert_eq!(lost, ["shop.Till->shop.Till$1Clerk\tClerk", "shop.Till->store.Priced\tPriced"]);

    let text = schema(&project, "shop.jar");
    assert_eq!(schema(project.write("jar.schema", &text), "jar.schema"), text);
    assert_eq!(schema(&project, "src shop.jar --format graph"), sources);
    let calls = valid_json(&schema(&project, "shop.jar --format json"))["calls"].take();
    let in_lambda = calls.as_array().unwrap().iter().find(|it| it["name"] == "take").unwrap();
    assert_eq!([&in_lambda["caller"], &in_lambda["at"]], ["sell(java.lang.String)", "shop/Till.java:17"]);
}

#[test]
fn the_accessors_of_java_8_stand_for_the_private_members_behind_them() {
    let project = Project::new(17);
    let code =
        "class A { static class B { private B() {} private void hide(int x) {} } void f() { new B().hide(1); } }";
    project.write("src/A.java", code).javac("src", "classes", &["--release", "8", "-parameters"]).succeeds();
    assert_eq!(schema(&project, "classes"), schema(&project, "src"));
}

#[test]
fn json_has_each_call_site() {
    let project = shop();
    let program = valid_json(&schema(&project, "src --format json"));
    let at = |line: usize| {
        let calls = program["calls"].as_array().unwrap().iter();
        calls.into_iter().find(|it| it["at"] == format!("src/shop/Till.java:{line}")).unwrap()
    };
    let expected = json!({
        "source": "shop.Till", "source_type": "instance", "caller": "sell(java.lang.String)",
        "target": "store.Shelf", "target_type": "instance", "name": "put", "constructor": false,
        "parameters": [{"name": "item", "type": "java.lang.Comparable"}, {"name": "count", "type": "long"}],
        "arguments": ["tea", 2], "at": "src/shop/Till.java:15",
    });
    assert_eq!(*at(15), expected);
    assert_eq!(at(16)["arguments"], json!([null, 3]));
    assert_eq!([&at(8)["caller"], &at(8)["source_type"], &at(8)["target_type"]], ["<static>", "class", "class"]);
    assert_eq!(program["classes"][0], json!({"name": "java.util.ArrayList", "declared": false}));
    project.write("shop.graph", schema(&project, "src --format graph"));
    assert_eq!(valid_json(&schema(&project, "shop.graph --format json"))["calls"][0].get("caller"), None);
}

#[test]
fn filters_keep_the_calls_from_and_to_what_they_name() {
    let project = shop();
    let pairs = |filter: &str| {
        let graph = schema(&project, &format!("src --format graph {filter}"));
        let pairs = graph.lines().filter_map(|it| it.split('\t').next()).filter(|it| it.contains("->"));
        Vec::from_iter(pairs.map(str::to_owned).collect::<BTreeSet<_>>())
    };
    assert_eq!(pairs("--class Shelf.Slot"), ["shop.Till->store.Shelf$Slot", "store.Shelf$Slot->store.Shelf"]);
    assert_eq!(pairs("--package java"), ["store.Shelf->java.util.ArrayList"]);
    assert_eq!(pairs("--class store.Priced --exclude shop --exclude Priced$Price"), ["store.Priced->store.Priced"]);
    let errors = project.lasco(&["schema", "src", "--class", "Shelve", "--package", "stor"]);
    assert!(["`Shelf`", "`store`"].iter().all(|it| errors.is_bad_input().contains(it)), "{errors:?}");
}

#[test]
fn a_missing_class_is_named_and_its_calls_are_kept() {
    let project = Project::new(17);
    let code = "package p; import lib.Gone; class A { void f(Gone g) { g.a(1).b(); Gone.c(); new Gone(); } }";
    let finished = project.write("A.java", code).lasco(&["schema", "A.java", "--format", "graph"]);
    let expected = [
        "p.A->java.lang.Object\tb",
        "p.A->lib.Gone\tGone",
        "p.A->lib.Gone\ta\targ1:java.lang.Object",
        "p.A->lib.Gone\tc",
    ];
    assert_eq!(Vec::from_iter(finished.succeeds().lines().skip(2)), expected);
    assert!(finished.stderr.contains("4 calls") && finished.stderr.contains("add lib.Gone"), "{finished:?}");
    let text = project.lasco(&["schema", "A.java"]).succeeds().to_owned();
    assert_eq!(schema(project.write("a.schema", &text), "a.schema"), text);
}
