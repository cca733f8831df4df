//! Text, JSON and SARIF.

use serde_json::{Value, json};

use crate::{items, lasco, shop, text};

const POLICIES: &str = r#"@name refund-limit
@message Ask a manager {first}
* -> *  where name = "refund"  require amount <= 500

@name short-delay
* -> *  where name = "delay"  require arg1 < 60

@name approve-first
* -> order  where name = "ship" && time = $Shipped
* -> order  where name = "approve"  require time < $Shipped

@name no-cancel
* -> *  where name = "cancel"  require false
"#;

#[test]
fn text_has_excerpts_and_capped_lists() {
    let finished = lasco(&shop(POLICIES), "check src --policy p.lasco --limit 2");
    insta::assert_snapshot!(finished.exits(1).stdout);
}

#[test]
fn sarif_has_a_result_for_each_finding_and_each_warning() {
    let project = shop(POLICIES);
    std::fs::rename(project.path("src"), project.path("my src#é")).unwrap();
    let folder = project.path("my src#é").canonicalize().unwrap();
    let finished = project.lasco(&["check", folder.to_str().unwrap(), "--policy", "./p.lasco", "--format", "sarif"]);
    let mut log: Value = serde_json::from_str(&finished.exits(1).stdout).unwrap();
    let run = &mut log["runs"][0];
    assert_eq!(run["tool"]["driver"]["version"].take(), json!(env!("CARGO_PKG_VERSION")));
    for result in items(&run["results"]) {
        let rule = &run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
        assert_eq!(rule["id"], result["ruleId"]);
        let uri = text(&result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"]);
        assert!(["my%20src%23%C3%A9/shop/Shop.java", "p.lasco"].contains(&uri), "{uri}");
    }
    insta::assert_snapshot!(format!("{log:#}"));
}

#[test]
fn a_secret_is_in_no_output() {
    let project = shop(
        "@secret password\n* -> *  where name = \"login\"  require password != \"hunter2\" && pasword != \"hunter3\"\n\n\
         * -> *  where name = \"login\"  require false",
    );
    for format in ["text", "json", "sarif"] {
        let finished = lasco(&project, &format!("check src --policy p.lasco --format {format}"));
        let all = finished.exits(1).stdout.clone() + &finished.stderr;
        assert!(all.contains("*** != ***") && all.contains("pasword") && !all.contains("hunter"), "{all}");
    }
}

#[test]
fn control_characters_stay_text() {
    let project = shop(
        "@name \"a\\u001b[2J\\u009b\\u202e\"\n@message \"\\u0007\"\n* -> *  where name = \"refund\"  require false",
    );
    for format in ["text", "json", "sarif"] {
        let finished = lasco(&project, &format!("check src --policy p.lasco --format {format}"));
        let output = &finished.exits(1).stdout;
        assert!(output.contains("[2J") && output.chars().all(|c| c == '\n' || (' '..='~').contains(&c)), "{output}");
    }
}
