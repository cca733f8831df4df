//! Schema files as people write and save them.

use std::fs;

use crate::common::{Project, repository};
use crate::{schema, valid_json};

fn sample(name: &str) -> String {
    fs::read_to_string(repository("schemas").join(name)).unwrap()
}

#[test]
fn simple_names_are_resolved_and_calls_find_their_methods() {
    let project = Project::new(17);
    let graph = schema(project.write("ledger.schema", sample("ledger.schema")), "ledger.schema --format graph");
    let expected = [
        "books.Audit",
        "books.Ledger\tentries:java.util.List",
        "books.Ledger$Entry\tamount:int",
        "books.Ledger->books.Audit\tnote\ttext:java.lang.String",
        "books.Ledger->books.Ledger\tLedger\towner:java.lang.String",
        "books.Ledger->books.Ledger$Entry\tEntry\tamount:int",
    ];
    assert_eq!(Vec::from_iter(graph.lines().skip(1)), expected);
    valid_json(&sample("atm.program.json"));
}

#[test]
fn every_way_of_saving_reads_alike() {
    let project = Project::new(17);
    for name in ["atm.schema", "atm.graph"] {
        let text = sample(name);
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let retyped = text.replace('\t', "    ").replace("->", " -> ").replace('\n', " \n\n");
        for saved in [windows.into_bytes(), utf16, text.replace('\n', "\r").into_bytes(), retyped.into_bytes()] {
            assert_eq!(schema(project.write(name, &saved), name), text);
            assert_eq!(schema(project.write("saved", &saved), "saved"), text);
        }
    }
}

#[test]
fn malformed_files_are_errors_with_their_lines() {
    let project = Project::new(17);
    project.write("a.graph", "a.A\tx:int\na.A\tx\na.A->\na.A->b.B\n# fine\na.A->b.B\tm\tx:int[\n");
    project.write(
        "b.schema",
        "class A {\n  int x = 1;\n  void f() {\n    B.g(1);\n    return;\n  }\n  g() {}\n}\nint y;\n",
    );
    project.write("c.schema", "class A {\n  void f() { B.g() }\n}\n").write("d.schema", b"class A {}\nclass \xe9 {}\n");
    let finished = project.lasco(&["schema", "a.graph", "b.schema", "c.schema", "d.schema"]);
    let places = finished.is_bad_input().lines().filter_map(|it| it.trim().strip_prefix("--> ")?.rsplit_once(':'));
    let mut places: Vec<&str> = places.map(|it| it.0).collect();
    places.sort_unstable();
    let expected = "a.graph:2 a.graph:3 a.graph:4 a.graph:6 b.schema:2 b.schema:4 b.schema:5 b.schema:7 b.schema:9 \
                    c.schema:2 d.schema:2";
    assert_eq!(places.join(" "), expected);
}

#[test]
fn other_inputs_are_refused_by_name() {
    let project = Project::new(17);
    project.write("notes.txt", "hello").write("bad.jar", "no zip").write("empty/readme", "").write("c/A.class", "x");
    project.write("blank.graph", "\n");
    for input in ["blank.graph", "notes.txt", "bad.jar", "empty", "absent", "absent.schema"] {
        assert!(project.lasco(&["schema", input]).is_bad_input().contains(input), "{input}");
    }
    assert!(project.lasco(&["schema", "c"]).is_bad_input().contains("damaged"));
}
