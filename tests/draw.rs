//! `draw`, and the pictures and samples that the repository keeps.

mod common;

use std::{env, fs};

use common::{Project, repository};
use roxmltree::{Document, Node};

const TANGLE: &str = r#"@name tangle
@within 60
@secret password
a -> a      where name = "tick"
a -> a {3}  where name = "tock"  require size(items) < 4
a -> b      where name = "login"  require password != "hunter2"
a -> b      where name = "</text><script>&amp;\\N\u0007"
b -> a      where name = "reply"
no * -> b   where name = "confirm"
b           where class = "Session"
"#;

fn elements<'d>(svg: &'d Document, tag: &str) -> Vec<Node<'d, 'd>> {
    svg.descendants().filter(|it| it.has_tag_name(tag)).collect()
}

fn texts(svg: &Document, attribute: &str, value: Option<&str>) -> Vec<String> {
    let fitting = elements(svg, "text").into_iter().filter(|it| it.attribute(attribute) == value);
    fitting.map(|it| it.text().unwrap_or_default().to_owned()).collect()
}

#[test]
fn domains_are_bold_requirements_plain_and_text_stays_text() {
    let project = Project::new(17);
    let finished = project.write("p.lasco", TANGLE).lasco(&["draw", "--policy", "p.lasco"]);
    let svg = Document::parse(finished.succeeds()).unwrap();
    let (bold, plain) = (texts(&svg, "font-weight", Some("bold")), texts(&svg, "font-weight", None));
    assert_eq!(plain, ["size(items) < 4", "password != ***", "@within 60", "@secret password"]);
    for expected in [r#"name = "</text><script>&amp;\\N\u0007""#, r#"class = "Session""#, "3 times", "no event"] {
        assert!(bold.iter().any(|it| it == expected), "{expected} in {bold:?}");
    }
    assert_eq!(elements(&svg, "script").len(), 0);
    let dashed = elements(&svg, "path").iter().filter(|it| it.has_attribute("stroke-dasharray")).count();
    assert_eq!((elements(&svg, "path").len(), dashed), (6, 1));
    insta::assert_snapshot!(project.lasco(&["draw", "p.lasco", "--format", "dot"]).succeeds());
}

#[test]
fn no_text_covers_other_text_in_random_policies() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut policies = String::new();
    for _ in 0..60 {
        for _ in 0..random.usize(1..9) {
            let [source, target] = [(); 2].map(|()| random.choice(["a", "b", "c", "d", "*"]).unwrap());
            let [name, value] = [(); 2].map(|()| "x".repeat(random.usize(1..70)));
            policies += &format!("{source} -> {target} where name = \"{name}\" require arg1 = \"{value}\"\n");
        }
        policies.push('\n');
    }
    let project = Project::new(17);
    let finished = project.write("p.lasco", policies).lasco(&["draw", "p.lasco"]);
    let svg = Document::parse(finished.succeeds()).unwrap();
    assert_eq!(elements(&svg, "g").len(), 60);
    for graph in elements(&svg, "g") {
        let extent = |text: Node| {
            let [x, y] = ["x", "y"].map(|it| text.attribute(it).unwrap().parse::<f64>().unwrap());
            (x, x + 7.8 * text.text().unwrap().len() as f64, y)
        };
        let all: Vec<_> = graph.children().filter(|it| it.has_tag_name("text")).map(extent).collect();
        for (index, one) in all.iter().enumerate() {
            assert!(
                all[..index].iter().all(|it| it.1 < one.0 || one.1 < it.0 || (it.2 - one.2).abs() > 15.0),
                "{all:?}"
            );
        }
    }
}

#[test]
fn a_violation_shows_its_objects_and_events_and_no_secret() {
    let policy = "@name pin\n@secret pin\n* -> card {2} where name = \"try\" && pin = $P && pin != \"0000\" require pin = \"9876\"\n\
                  no * -> card where name = \"reset\"\n";
    let attempt = |time| {
        format!(r#"{{"time": {time}, "src": "<u{time}>", "dst": "c1", "attrs": {{"name": "try", "pin": "1234"}}}}"#)
    };
    let project = Project::new(17);
    project.write("p.lasco", policy).write("log.jsonl", [1, 2, 3].map(attempt).join("\n"));
    let reports = project.lasco(&["monitor", "log.jsonl", "--policy", "p.lasco", "--format", "json"]);
    project.write("reports.jsonl", &reports.exits(1).stdout);
    for flags in [&[][..], &["--policy", "p.lasco"]] {
        let finished = project.lasco(&[&["draw", "reports.jsonl"], flags].concat());
        let svg = Document::parse(finished.succeeds()).unwrap();
        let all = elements(&svg, "text").iter().filter_map(Node::text).collect::<Vec<_>>().join("\n");
        for expected in
            ["pin is violated at log.jsonl:2", "\"<u1>\"", "\"c1\"", "log.jsonl:1, time 1", "no event", "$P = \"***\""]
        {
            assert!(all.contains(expected), "{expected} in {all}");
        }
        assert!(["1234", "0000", "9876"].iter().all(|it| !all.contains(it)), "{all}");
        assert_eq!(all.contains("name = \"try\""), !flags.is_empty());
        assert_eq!(elements(&svg, "path").iter().filter(|it| it.attribute("stroke") == Some("#c0262d")).count(), 1);
    }
    assert!(project.lasco(&["draw", "reports.jsonl", "--nth", "2"]).succeeds().contains("violated at log.jsonl:3"));
    assert!(project.lasco(&["draw", "reports.jsonl", "--nth", "3"]).is_bad_input().contains("ends with violation 2"));
    assert!(project.lasco(&["draw", "log.jsonl"]).is_bad_input().contains("log.jsonl:1"));
    let changed =
        project.write("p.lasco", "@name pin\na -> b").lasco(&["draw", "reports.jsonl", "--policy", "p.lasco"]);
    assert!(changed.is_bad_input().contains("do not fit"));
}

#[test]
fn a_running_program_s_report_is_drawn() {
    let project = Project::new(17);
    project.copy(&repository("examples/atm"), ".");
    project.lasco(&["run", "src", "--policy", "atm.lasco", "-Dlasco.report=r.jsonl", "--", "600"]).exits(1);
    let picture = project.lasco(&["draw", "r.jsonl", "--policy", "atm.lasco", "--format", "dot"]);
    assert!(picture.succeeds().contains("which here is 600 &lt;= 500"), "{picture:?}");
}

/// `UPDATE_PICTURES=1 cargo test --test draw` writes them anew.
#[test]
fn the_pictures_and_samples_are_up_to_date() {
    let project = Project::new(17);
    project.copy(&repository("examples"), "examples").copy(&repository("examples/purchase-log"), ".");
    for page in ["README.md", "docs/cookbook.md"] {
        let text = fs::read_to_string(repository(page)).unwrap();
        let policies: Vec<&str> = text.split("```").filter_map(|it| it.strip_prefix("lasco\n")).collect();
        project.write(page.replace(".md", ".lasco"), policies.join("\n"));
    }
    let report = project.lasco(&["monitor", "purchases.jsonl", "--policy", "purchase-log.lasco", "--format", "json"]);
    project.write("report.jsonl", &report.exits(1).stdout);
    let files = [
        ("docs/pictures/chinese-wall.svg", "draw README.lasco --name chinese-wall"),
        ("docs/pictures/own-documents.svg", "draw docs/cookbook.lasco --name own-documents"),
        ("docs/pictures/not-after-logout.svg", "draw docs/cookbook.lasco --name not-after-logout"),
        ("docs/pictures/search-rate.svg", "draw docs/cookbook.lasco --name search-rate"),
        ("docs/pictures/exam.svg", "draw --policy examples/exam"),
        ("docs/pictures/violation.svg", "draw report.jsonl --policy purchase-log.lasco"),
        ("docs/pictures/atm-schema.svg", "schema examples/atm/src --exclude java --format svg"),
        ("schemas/atm.schema", "schema examples/atm/src --exclude java"),
        ("schemas/atm.graph", "schema examples/atm/src --exclude java --format graph"),
        ("schemas/atm.program.json", "schema examples/atm/src --exclude java --format json"),
    ];
    for (path, command) in files {
        let made = project.lasco(&Vec::from_iter(command.split(' ')));
        if env::var_os("UPDATE_PICTURES").is_some() {
            fs::write(repository(path), made.succeeds()).unwrap();
        }
        let kept = fs::read_to_string(repository(path)).unwrap();
        assert!(kept == made.succeeds(), "{path} is stale: run this test with UPDATE_PICTURES=1");
    }
}
