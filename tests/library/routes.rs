//! Holds the bans against every public method of JDK 17 and 25 that reaches a sink.
//!
//! The program in `routes/src` finds those routes in the JDK's class files, and writes a call of each. `check` then
//! says which policies would judge that call. All other routes must stand in `routes/open.txt`, with their reason.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use serde_json::Value;

use crate::common::{Project, jdk, repository};
use crate::{options, words};

const RELEASES: [u32; 2] = [17, 25];

/// Each kind of sink, and the entries that must guard it.
const GUARDS: [(&str, &[&str]); 9] = [
    ("exit", &["no-exit"]),
    ("process", &["no-exec"]),
    ("network", &["no-network", "allowed-hosts"]),
    ("write", &["no-file-write", "files-under"]),
    ("read", &["files-under"]),
    ("define", &["no-class-loading"]),
    ("native", &["no-native"]),
    ("reflect", &["no-reflection"]),
    ("deserialize", &["no-deserialization"]),
];

/// What these ban can have any effect, so every entry assumes them.
const ASSUMED: [&str; 5] = ["no-exec", "no-class-loading", "no-native", "no-reflection", "no-deserialization"];

/// Routes that no rule of the search names. Each fails the test if a cut hides it, or if no policy judges it.
const KNOWN: [(&str, &str); 12] = [
    ("no-file-write", "javax.xml.transform.stream.StreamResult.setSystemId(String)"),
    ("no-file-write", "org.w3c.dom.ls.LSSerializer.writeToURI(Node,String)"),
    ("no-file-write", "java.util.spi.ToolProvider.run(PrintStream,PrintStream,String[])"),
    ("no-file-write", "java.util.Formatter.new(String)"),
    ("no-network", "org.w3c.dom.ls.LSParser.parseURI(String)"),
    ("no-network", "javax.swing.ImageIcon.new(URL)"),
    ("no-reflection", "java.util.logging.LogManager.readConfiguration(InputStream)"),
    ("no-class-loading", "javax.tools.Tool.run(InputStream,OutputStream,OutputStream,String[])"),
    ("files-under", "java.nio.file.SecureDirectoryStream.deleteFile(Object)"),
    ("files-under", "javax.swing.ImageIcon.new(String)"),
    ("allowed-hosts", "java.net.InetAddress.isReachable(int)"),
    ("no-exec", "java.lang.Runtime.exec(String)"),
];

/// An entry of the library, and a method that reaches one of the sinks that it guards.
type Route = (String, String);

#[derive(Default)]
struct Findings {
    judged: BTreeSet<Route>,
    /// With a way to the sink.
    open: BTreeMap<Route, String>,
}

#[test]
fn each_route_through_the_jdk_is_judged_or_listed_as_open() {
    let search = search();
    let mut findings = Findings::default();
    RELEASES.into_iter().for_each(|release| findings.add(&search, release));

    for (entry, method) in KNOWN {
        let route = (entry.to_owned(), method.to_owned());
        assert!(findings.judged.contains(&route) && !findings.open.contains_key(&route), "{entry} {method}");
    }
    let listed = listed_as_open();
    let unlisted = findings.open.iter().filter(|(route, _)| !listed.contains(route));
    let unlisted = unlisted.map(|((entry, method), way)| format!("{entry} misses {method}\n    {way}\n"));
    let stale = listed.iter().filter(|route| !findings.open.contains_key(route));
    let stale = stale.map(|(entry, method)| format!("{method} is listed, but is no open route for {entry}\n"));
    let faults = String::from_iter(unlisted.chain(stale));
    assert!(faults.is_empty(), "the policies and routes/open.txt disagree with the JDKs:\n{faults}");
}

/// Leaves the results for each JDK in a folder that is named after its release.
fn search() -> Project {
    let project = Project::new(25);
    project.copy(&repository("tests/library/routes"), "routes");
    project.javac("routes/src", "classes", &["-Xlint:all", "-Werror"]).succeeds();
    let mut arguments = ["-Xms1g", "-Xmx2g", "Routes", "routes"].map(String::from).to_vec();
    for release in RELEASES {
        assert_eq!(jdk(release).version, release, "this test needs that very JDK: set JAVA_HOME_{release}");
        arguments.extend([jdk(release).home.display().to_string(), release.to_string()]);
    }
    let finished = project.java(&["classes"], &Vec::from_iter(arguments.iter().map(String::as_str)));
    assert_eq!(finished.succeeds(), "", "these rules of the search fit nothing");
    project
}

impl Findings {
    fn add(&mut self, search: &Project, release: u32) {
        let judges = judges(release, &search.read(format!("{release}/Probes.java")));
        for row in search.read(format!("{release}/routes.tsv")).lines() {
            let [line, kind, method, way] = Vec::from_iter(row.split('\t'))[..] else { panic!("{row}") };
            let judges = judges.get(line).map_or(&[][..], Vec::as_slice);
            let is_banned = judges.iter().any(|(entry, is_certain)| *is_certain && ASSUMED.contains(&entry.as_str()));
            for &entry in GUARDS.iter().find(|it| it.0 == kind).unwrap().1 {
                let route = (entry.to_owned(), method.to_owned());
                if is_banned || judges.iter().any(|it| it.0 == entry) {
                    self.judged.insert(route);
                } else {
                    self.open.insert(route, way.to_owned());
                }
            }
        }
    }
}

/// By line, the entries that may refuse the call there, and whether they always do.
fn judges(release: u32, probes: &str) -> BTreeMap<String, Vec<(String, bool)>> {
    let project = Project::new(release);
    project.write("Probes.java", probes);
    let entries = BTreeSet::from_iter(GUARDS.iter().flat_map(|it| it.1).map(|entry| options(entry)));
    let checked =
        project.lasco(&words(&format!("check Probes.java --format json {}", Vec::from_iter(entries).join(" "))));
    let report: Value = serde_json::from_str(&checked.exits(1).stdout).unwrap();
    let mut judges: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for policy in items(&report["policies"]) {
        let entry = policy["policy"].as_str().unwrap().split('/').next().unwrap();
        let sites = items(&policy["parts"]).flat_map(|part| items(&part["sites"]));
        for site in sites.filter(|it| it["requirement"].is_string()) {
            let judge = (entry.to_owned(), site["standing"] == "certain");
            judges.entry(site["at"]["line"].to_string()).or_default().push(judge);
        }
    }
    judges
}

fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().unwrap().iter()
}

/// The first lines of the file tell its form.
fn listed_as_open() -> BTreeSet<Route> {
    let text = fs::read_to_string(repository("tests/library/routes/open.txt")).unwrap();
    let mut listed = BTreeSet::new();
    for group in text.split("\n\n") {
        assert!(group.starts_with("# "), "this group gives no reason:\n{group}");
        let (mut entries, mut class) = ("", "");
        for line in group.lines().filter(|line| !line.starts_with('#')) {
            if let Some(heading) = line.strip_prefix('[') {
                entries = heading.strip_suffix(']').unwrap();
                continue;
            }
            let mut methods = line.split_whitespace();
            if !line.starts_with(' ') {
                class = methods.next().unwrap();
            }
            for method in methods {
                for entry in entries.split(' ') {
                    let is_new = listed.insert((entry.to_owned(), format!("{class}.{method}")));
                    assert!(is_new, "{class}.{method} is listed twice for {entry}");
                }
            }
        }
    }
    listed
}
