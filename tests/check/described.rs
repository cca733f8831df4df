//! Schema files and schema graph files in place of sources.

use crate::common::Project;
use crate::{items, lasco, policy, report, sites, text};

const POLICIES: &str = r#"@name limit
* -> d  where name = "dispense"  require amount <= 500
d       where "bank.Dispenser" in classes

@name no-reset
* -> d  where name = "reset"  require false
d       where "bank.Dispenser" in classes

@name stocked
d  where "bank.Dispenser" in classes && notes = $Notes  require $Notes >= 0
"#;

/// A project with a program, and its schema in both forms.
fn bank() -> Project {
    let project = Project::new(8);
    project.write("p.lasco", POLICIES).write(
        "src/bank/Atm.java",
        "package bank;\nclass Dispenser { int notes; void dispense(int amount) {} void reset() {} }\n\
         final class Soap { void reset() {} }\n\
         class Atm { void serve(Dispenser d, Soap s) { d.dispense(20); d.reset(); s.reset(); System.exit(0); } }",
    );
    for form in ["schema", "graph"] {
        project.write(format!("bank.{form}"), lasco(&project, &format!("schema src --format {form}")).succeeds());
    }
    project
}

#[test]
fn a_schema_gives_the_verdicts_of_its_sources_where_no_argument_matters() {
    let project = bank();
    for (input, limit, resets) in [("src", "holds", 1), ("bank.schema", "possible", 2), ("bank.graph", "possible", 2)] {
        let report = report(&project, &format!("{input} --policy p.lasco --policy std:no-exit"));
        let verdicts = ["limit", "no-reset", "stocked", "no-exit/exit"].map(|it| text(&policy(&report, it)["verdict"]));
        assert_eq!(verdicts, [limit, "certain", "possible", "certain"], "{input}");
        assert_eq!(items(&report["warnings"]).count(), 0, "{report}");
        // A schema may be partial, so it does not prove that Soap is no Dispenser.
        assert_eq!(sites(policy(&report, "no-reset")).count(), resets, "{input}");
        let at = &sites(policy(&report, "no-exit/exit")).next().unwrap()["at"];
        let line = at["line"].as_u64().unwrap() as usize;
        assert!(project.read(text(&at["file"])).lines().nth(line - 1).unwrap().contains("exit"), "{at}");
    }
}

#[test]
fn sources_outrank_their_schema_and_trust_covers_both() {
    let project = bank();
    let both = report(&project, "src bank.schema bank.graph --policy p.lasco");
    assert_eq!(both["policies"], report(&project, "src --policy p.lasco")["policies"]);
    let trusted = lasco(&project, "check bank.graph --policy std:no-exit --trust bank.*");
    assert!(trusted.succeeds().contains("trusted") && trusted.stderr.is_empty(), "{trusted:?}");
}

#[test]
fn mistakes_are_found_in_a_policy_and_in_a_schema() {
    let project = bank();
    project.write("p.lasco", POLICIES.replace("amount", "amont").replace("bank.Dispenser", "Dispenser"));
    let warnings = lasco(&project, "check bank.graph --policy p.lasco").stderr;
    assert!(
        warnings.contains("nearest parameter is `amount`") && warnings.contains("write \"bank.Dispenser\""),
        "{warnings}"
    );
    project.write("p.lasco", POLICIES.replace("notes", "notse"));
    for input in ["bank.schema", "bank.graph"] {
        assert!(
            lasco(&project, &format!("check {input} --policy p.lasco")).stderr.contains("nearest field is `notes`")
        );
    }
    project.write("bad.schema", "class A {\n  void f( {\n}");
    assert!(lasco(&project, "check bad.schema --policy p.lasco").is_bad_input().contains("bad.schema:2"));
}
