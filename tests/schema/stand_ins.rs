//! Schema files in place of classes.

use crate::common::{Project, search_path};
use crate::schema;

const LIBRARY: &str = "package lib;
public class Vault<T> implements Runnable {
    public int level = 9;
    public void run() {}
    public void pay(int amount) {}
    public void send(Object payload) {}
    public void send(String text) {}
    public T get(T fallback) { return fallback; }
    public static class Key { public static void turn(int times) {} }
}";

const MAIN: &str = r#"import lib.Vault;
public class Main {
    public static void main(String[] arguments) {
        Vault<String> vault = new Vault<>();
        Vault.Key.turn(2);
        vault.pay(vault.get("four").length());
        vault.send("hello");
    }
}"#;

fn project(policy: &str) -> Project {
    let project = Project::new(17);
    project.write("lib/Vault.java", LIBRARY).write("src/Main.java", MAIN).write("p.lasco", policy);
    project
}

#[test]
fn a_schema_gives_parameter_names_and_the_wrapped_code_runs_with_the_real_class() {
    let project =
        project("* -> * where name = \"turn\" require times < 3\n\n* -> * where name = \"pay\" require amount < 4");
    assert!(project.lasco(&["wrap", "src", "--policy", "p.lasco"]).is_bad_input().contains("lib.Vault"));
    project.write("lib.schema", schema(&project, "lib"));
    project.lasco(&["wrap", "src", "--policy", "p.lasco", "--classpath", "lib.schema"]).succeeds();
    project.lasco(&["wrap", "src", "lib.schema", "--policy", "p.lasco", "--check"]).succeeds();

    project.javac("lib", "classes", &["-parameters"]).succeeds();
    let path = ["classes", "lasco-out/lasco-runtime.jar"];
    project.javac("lasco-out/src", "classes", &["-cp", &search_path(&path)]).succeeds();
    assert!(project.java(&path, &["Main"]).exits(1).stderr.contains("which here is 4 < 4"));
    let run =
        project.lasco(&["run", "src", "--policy", "p.lasco", "--classpath", &search_path(&["lib.schema", "classes"])]);
    assert!(run.exits(1).stderr.contains("which here is 4 < 4"));
}

#[test]
fn what_a_schema_leaves_out_prunes_nothing() {
    let partial = "package lib; public final class Vault<T> { public void send(Object payload); }";
    let wrap = |policy: &str| {
        let project = project(policy);
        project.write("lib.schema", partial).lasco(&["wrap", "src", "lib.schema", "--policy", "p.lasco", "--explain"])
    };
    for domain in [r#""java.lang.Runnable" in classes"#, "level > 3", r#"class = "lib.Subclass""#] {
        let finished = wrap(&format!("* -> v where name = \"send\" require false\nv where {domain}"));
        assert!(finished.succeeds().contains("checked send"), "{finished:?}");
    }
    let other_overload = wrap(r#"* -> * where name = "send" && text = "hello" require false"#);
    assert!(other_overload.is_bad_input().contains("it is not known which argument is `text`"));
}

#[test]
fn a_graph_or_a_malformed_schema_cannot_stand_in() {
    let project = project("* -> * where name = \"pay\" require false");
    project.write("lib.graph", "lib.Vault\tlevel:int\n").write("lib.schema", "class A {\n  int x = 1;\n}");
    let wrap = |entry| project.lasco(&["wrap", "src", "--policy", "p.lasco", "--classpath", entry]);
    assert!(wrap("lib.graph").is_bad_input().contains("declares no methods"));
    assert!(wrap("lib.schema").is_bad_input().contains("lib.schema:2"));
}

#[test]
fn a_circular_schema_ends() {
    let project = project("* -> * where name = \"pay\" require arg1 < 4");
    let text = "package lib; public class Vault<T extends T> extends Vault$Key<T, T> {} public class Vault$Key extends Vault {}";
    let finished =
        project.write("lib.schema", text).lasco(&["wrap", "src", "lib.schema", "--policy", "p.lasco", "--explain"]);
    assert!(finished.succeeds().contains("checked pay"));
}
