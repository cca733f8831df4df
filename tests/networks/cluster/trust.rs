//! Events that are trusted for some policies, in every way of running `monitor`.

use super::*;

const POLICIES: &str = "@name once\n* -> d {2} where name = \"open\" require false\n\n\
                        @name never\n* -> * where name = \"open\" require false";

/// The output for `log`, which must be the same from one thread, from workers, and from a cluster.
#[track_caller]
fn output(cluster: &Cluster, flags: &[&str]) -> Vec<Value> {
    let run = |more| Running::start(&cluster.project, POLICIES, &[&["log", more], flags].concat()).end().1;
    let alone = run("--workers=1");
    assert_eq!(run("--workers=3"), alone);
    assert_eq!(cluster.run(&[vec![], vec!["log"]], flags).1, alone);
    alone.iter().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn project(reports: &[Value], keys: &[&str]) -> Value {
    reports.iter().map(|report| Value::from_iter(keys.iter().map(|&key| report[key].clone()))).collect()
}

#[test]
fn a_trusted_event_is_remembered_and_completes_no_violation() {
    let trusted = [json!(["once", "never"]), json!(["once", "unknown"]), json!(true), json!(["once", "never"])];
    let open = |(trusted, time)| {
        json!({"time": time, "src": "a", "dst": "b", "attrs": {"name": "open"}, "trusted": trusted}).to_string() + "\n"
    };
    let cluster = Cluster::new(2, POLICIES);
    cluster.project.write("log", String::from_iter(trusted.iter().zip(1..).map(open)));
    let found = |flags| project(&output(&cluster, flags), &["policy", "time"]);
    assert_eq!(found(&[]), json!([["never", 2], ["once", 3], ["never", 3]]));
    // Each of the two earlier events makes a match with it in either order.
    let once = json!(["once", 3]);
    assert_eq!(found(&["--all"]), json!([["never", 2], once, once, once, once, ["never", 3]]));
    let counts = project(&output(&cluster, &["--count"]), &["policy", "matches", "violations"]);
    assert_eq!(counts, json!([["once", 12, 4], ["never", 4, 2]]));
}

#[test]
fn the_replay_of_a_run_with_trusted_code_gives_its_verdicts() {
    let source = "class Door { void open() {} }\n\
                  class Porter {\n\
                      static void arrive(Door door) { door.open();\n door.open(); }\n\
                      static void leave(Door door) { door.open(); }\n\
                  }\n\
                  class Main { public static void main(String[] arguments) {\n\
                      Door door = new Door();\n\
                      Porter.arrive(door);\n\
                      door.open();\n\
                      Porter.leave(door);\n\
                  } }";
    let cluster = Cluster::new(2, POLICIES);
    let files = cluster.project.write("src/Main.java", source);
    files.lasco(&["wrap", "src", "--policy=p.lasco", "--trust=once=Porter", "--out=out"]).succeeds();
    files.javac_wrapped("out", &[]).succeeds();
    files.java_wrapped("out", &["-Dlasco.mode=log", "-Dlasco.report=live", "-Dlasco.record=log", "Main"]).succeeds();
    common::schemas::valid_lines("event-log", &files.read("log"));
    let live = common::schemas::valid_lines("runtime-report", &files.read("live"));
    assert_eq!(project(&live, &["policy"]), json!([["never"], ["never"], ["once"], ["never"], ["never"]]));
    assert_eq!(project(&output(&cluster, &[]), &["policy", "time"]), project(&live, &["policy", "time"]));
    assert_eq!(project(&output(&cluster, &["--count"]), &["violations"]), json!([[4], [4]]));
}
