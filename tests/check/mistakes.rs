//! Warnings about policies, which `check` and `wrap` share.

use crate::common::{Project, repository};
use crate::{items, lasco, report, shop, text};

fn warnings(policy: &str) -> String {
    let project = shop(policy);
    let warnings = lasco(&project, "check src --policy p.lasco").stderr;
    let wrapped = lasco(&project, "wrap src --policy p.lasco --diff");
    assert!(wrapped.exits(0).stderr.starts_with(&warnings), "{}", wrapped.stderr);
    warnings
}

#[test]
fn names_that_the_program_does_not_have() {
    insta::assert_snapshot!(warnings(
        r#"* -> o  where name in {"ship", "aprove"}
o       where "shop.Shop$Order" in classes  require totl < 100

* -> *  where name = "refund" && arg4 > 0  require amont <= 500 && order.stag != "OPEN"

* -> *  where name = "refund"  require "Gift" in order.classes
"#
    ));
}

#[test]
fn names_that_a_built_in_attribute_hides() {
    insta::assert_snapshot!(warnings(
        r#"* -> o  where name = "ship"
o       where id = $Id  require $Id > 0

* -> *  where name = "refund"  require order.type != "gift"

* -> *  where name = "rename"  require name != "root"

* -> *  where name = "delay"  require time <= 60
"#
    ));
}

#[test]
fn comparisons_that_the_types_rule_out() {
    insta::assert_snapshot!(warnings(
        r#"* -> *  where name = "refund"  require amount != "500" && reasons startswith "late"

* -> o  where name = "ship"
o       where total = $Total  require stage != "SHIPED" && "x" in $Total && type != "gift"
"#
    ));
}

#[test]
fn calls_missed_because_two_nodes_would_be_one_object() {
    insta::assert_snapshot!(warnings(
        r#"@name shipping
caller -> order  where name = "ship"  require false

@name static-code
a -> order  where name = "request"
b -> order  where name = "approve"  require false

@name four-eyes
a -> order  where name = "request"
b -> order  where name = "approve"
a           where person = $Person
b           where type = "instance"  require person != $Person
"#
    ));
}

#[test]
fn what_is_meant_gets_no_warning() {
    let policy = r#"* -> o  where name in {"ship", "request"}  require name = "ship"
o       require defined(greeting) && field.id > 0 && field.type = "gift" && stage = "OPEN"

* -> o  where name = "ship"
* -> *  where name = "refund" && order.id = $Order  require "late" in reasons
o       where id = $Order && type = "instance"

* -> *  where name = "delay" && time = $First
* -> *  where name = "rename"  require time > $First && param.name != "root"

@may-equal a b
a -> b  where name = "ship"  require false
"#;
    assert_eq!(warnings(policy), "");
}

#[test]
fn the_cookbook_gets_no_warning_on_the_program_that_it_has_in_mind() {
    let page = std::fs::read_to_string(repository("docs/cookbook.md")).unwrap();
    let recipes = page.split("```lasco\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let project = Project::new(8);
    project.write("p.lasco", Vec::from_iter(recipes).join("\n"));
    project.copy(&repository("tests/check/fixtures/Account.java"), "src/shop/Account.java");
    let report = report(&project, "src --policy p.lasco");
    assert_eq!(Vec::from_iter(items(&report["warnings"]).map(|it| text(&it["message"]))), [""; 0]);
}
