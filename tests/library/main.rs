//! The built-in policies. Each program in `programs` tries routes that must be refused and look-alikes that must not.

#[path = "../common/mod.rs"]
mod common;
// Its sinks are the native methods of JDKs for Linux.
#[cfg(target_os = "linux")]
mod routes;

use std::collections::BTreeSet;
use std::fs;

use common::{Project, repository};

/// The settings of the entries that have placeholders.
const SETTINGS: [(&str, &str); 7] = [
    ("files-under", "folder=data"),
    ("allowed-hosts", "hosts=127.0.0.1,::1"),
    ("rate-limit", "limited_class=RateLimit$Mailer limited_methods=send,forward limit=3 seconds=3600"),
    ("authenticate", "guarded_class=Authenticate$Session guarded_methods=query login=login,resume"),
    (
        "bell-lapadula",
        "document_class=BellLapadula$Paper reads=read writes=write levels=PUBLIC,SECRET,TOP classification=level \
         clearance=cleared",
    ),
    ("chinese-wall", "dataset_class=ChineseWall$Report accesses=read company=owner sector=market"),
    ("separation-of-duty", "task_class=SeparationOfDuty$Order first_step=request second_step=approve person=user"),
];

fn text_of(entry: &str) -> String {
    fs::read_to_string(repository(&format!("policies/{entry}.lasco"))).unwrap()
}

fn entries() -> Vec<String> {
    let files = common::files_under(&repository("policies"), "lasco");
    files.iter().map(|file| file.file_stem().unwrap().to_str().unwrap().to_owned()).collect()
}

/// The options that select an entry and fill it in.
fn options(entry: &str) -> String {
    let settings = SETTINGS.iter().filter(|it| it.0 == entry).flat_map(|it| it.1.split(' '));
    settings.fold(format!("--policy std:{entry}"), |options, setting| format!("{options} --set {setting}"))
}

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

/// Wraps and runs a program, and gives the names of the policies that refused something.
#[track_caller]
fn refusers(release: u32, program: &str, options: &str) -> BTreeSet<String> {
    refusers_in(&Project::new(release), program, options)
}

#[track_caller]
fn refusers_in(project: &Project, program: &str, options: &str) -> BTreeSet<String> {
    project.copy(&repository(&format!("tests/library/programs/{program}.java")), &format!("src/{program}.java"));
    project.copy(&repository("tests/library/support"), "support");
    let wrapped = project.lasco(&words(&format!("wrap src --sourcepath support --out out {options}")));
    let mut warnings = wrapped.exits(0).stderr.lines().filter(|line| line.starts_with("warning"));
    assert!(warnings.all(|line| line.contains("that javac adds")), "{}", wrapped.stderr);
    project.javac_wrapped("out", &["-sourcepath", "support"]).succeeds();
    // No look-up leaves the machine, and the names in digits would be found if they got through.
    project.write("hosts", "127.0.0.1 localhost 127.0.0.256 127.0.0.1.1\n").write("out/classes/note.xml", "<note/>");
    let flags = ["-Djava.awt.headless=true", "-Djava.io.tmpdir=.", "-Duser.home=.", "-Djdk.net.hosts.file=hosts"];
    let finished = project.java_wrapped("out", &[&flags[..], &[program]].concat());
    let refusers = finished.succeeds().lines().map(str::to_owned).collect();
    assert!(!finished.stderr.contains("warning"), "{}", finished.stderr);
    refusers
}

/// Every policy of the entry must refuse some route.
#[track_caller]
fn enforces(release: u32, entry: &str) {
    let program: String = entry.split('-').map(|word| word[..1].to_uppercase() + &word[1..]).collect();
    let names = text_of(entry).lines().filter_map(|line| line.strip_prefix("@name ")).map(str::to_owned).collect();
    assert_eq!(refusers(release, &program, &options(entry)), names);
}

macro_rules! entry_tests {
    ($($entry:ident: $release:literal),+ $(,)?) => {$(
        #[test]
        fn $entry() {
            enforces($release, &stringify!($entry).replace('_', "-"));
        }
    )+};
}

entry_tests! {
    no_exit: 17,
    no_exec: 17,
    no_network: 17,
    no_file_write: 17,
    no_reflection: 17,
    no_native: 22,
    no_class_loading: 17,
    no_deserialization: 17,
    has_next: 17,
    no_stale_iterator: 17,
    no_use_after_close: 17,
    files_under: 25,
    allowed_hosts: 17,
    rate_limit: 17,
    authenticate: 17,
    bell_lapadula: 17,
    chinese_wall: 17,
    separation_of_duty: 17,
}

#[test]
fn the_sandbox_holds_all_eight_bans() {
    assert_eq!(refusers(17, "Sandbox", "--policy std:sandbox").len(), 8);
}

#[test]
fn everyday_calls_pass_all_bans_at_once() {
    let bans = format!("--policy std:sandbox {} {}", options("files-under"), options("allowed-hosts"));
    assert_eq!(refusers(25, "Everyday", &bans), BTreeSet::new());
}

#[test]
fn the_manuals_policy_keeps_a_style_sheet_from_calling_java() {
    let page = fs::read_to_string(repository("docs/protection.md")).unwrap();
    let policy = page.split("```lasco\n").nth(1).unwrap().split("```").next().unwrap();
    let project = Project::new(17);
    let refusers = refusers_in(project.write("xslt.lasco", policy), "SecureXslt", "--policy xslt.lasco");
    assert_eq!(Vec::from_iter(refusers), ["secure-xslt", "stay-secure"]);
}

#[test]
fn a_trusted_class_is_exempt_from_all_policies_or_from_one() {
    let refusers = refusers(17, "Trust", "--policy std:sandbox --trust Admin --trust no-file-write=Logger");
    assert_eq!(Vec::from_iter(refusers), ["no-file-write/stream", "no-native/library"]);
}

#[test]
fn every_entry_is_formatted_and_needs_bounded_memory() {
    let project = Project::new(8);
    assert_eq!(project.lasco(&["fmt", "--check", repository("policies").to_str().unwrap()]).succeeds(), "");
    let all: Vec<String> = entries().iter().map(|entry| options(entry)).collect();
    let checked = project.lasco(&words(&format!("check {}", all.join(" "))));
    // A change of a map is noted for each of its views, of which it has few.
    let mut warnings = checked.exits(0).stderr.lines().filter(|line| line.starts_with("warning"));
    assert!(warnings.all(|line| line.contains("slower") && line.contains("`* -> map`")), "{}", checked.stderr);
}

#[test]
fn the_library_command_lists_and_prints_what_the_manual_describes() {
    let project = Project::new(8);
    let listed = project.lasco(&["library"]);
    let manual = fs::read_to_string(repository("docs/library.md")).unwrap();
    for entry in entries() {
        let text = text_of(&entry);
        let purpose = text.lines().next().unwrap().strip_prefix("# ").unwrap();
        let line = listed.succeeds().lines().find(|line| line.starts_with(&format!("std:{entry} ")));
        assert!(line.is_some_and(|line| line.ends_with(purpose)), "{entry}: {}", listed.stdout);
        assert_eq!(project.lasco(&["library", &entry]).succeeds(), text);
        assert!(manual.contains(&format!("| `{entry}` |")), "{entry}");
    }
    assert!(project.lasco(&["library", "no-exti"]).is_bad_input().contains("std:no-exit"));
}

#[test]
fn a_wrong_setting_is_an_error_and_nothing_is_written() {
    let project = Project::new(8);
    project.write("src/A.java", "class A { void send() {} }");
    let rate_limit = "--policy std:rate-limit --set limited_class=A --set limited_methods=send";
    for (options, complaint) in [
        ("--policy std:files-under", "folder"),
        ("--policy std:files-under --set foldr=data", "the placeholders are folder"),
        ("--policy std:files-under --set folder=a --set folder=b", "two values"),
        ("--policy std:files-under --set folder=", "the value is missing"),
        ("--policy std:files-under --set folder", "`=`"),
        ("--policy std:no-exit --set folder=data", "no policy has that placeholder"),
        (&format!("{rate_limit} --set limit=many --set seconds=1"), "whole number"),
        (&format!("{rate_limit} --set limit=1 --set seconds=1m"), "seconds"),
    ] {
        let finished = project.lasco(&words(&format!("wrap src --out out {options}")));
        assert!(finished.is_bad_input().contains(complaint), "{options}: {}", finished.stderr);
        assert!(!project.path("out").exists());
    }
}
