//! `monitor` on the logs of network sensors, on CSV, and on streams.

#[cfg(unix)]
mod cluster;
#[path = "../common/mod.rs"]
mod common;
mod csv;
mod departments;
#[cfg(unix)]
mod follow;
#[allow(dead_code)]
#[path = "../../crates/engine/tests/engine/generate.rs"]
mod generate;
#[allow(dead_code)]
#[path = "../../crates/engine/tests/engine/harness.rs"]
mod harness;
mod order;
#[cfg(unix)]
mod rotation;
#[cfg(unix)]
mod running;
mod sensors;
mod sieve;
mod times;
mod zeek;

use common::{Finished, Project};
use serde_json::{Value, json};

const HTTP_THEN_NFS: &str = include_str!("../../examples/http-then-nfs/http-then-nfs.lasco");
const EVERY_EVENT: &str = "* -> * require false";
const FIELDS: &str = "ts\tid.orig_h\tid.orig_p\tid.resp_h\tid.resp_p\tproto\tservice";
const TYPES: &str = "time\taddr\tport\taddr\tport\tenum\tstring";

/// Runs on the named logs, with reports as JSON.
fn monitor(policy: &str, logs: &[(&str, &dyn AsRef<[u8]>)], flags: &[&str]) -> Finished {
    let project = Project::new(8);
    let names = logs.iter().map(|(name, content)| {
        project.write(name, content);
        *name
    });
    let names: Vec<&str> = names.filter(|name| !flags.contains(name)).collect();
    project
        .write("p.lasco", policy)
        .lasco(&[&["monitor", "--policy=p.lasco", "--format=json"], &*names, flags].concat())
}

#[track_caller]
fn reports(finished: &Finished) -> Vec<Value> {
    let lines = finished.exits(i32::from(!finished.stdout.is_empty())).stdout.lines();
    lines.map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The records that complete a violation.
#[track_caller]
fn places(finished: &Finished) -> Vec<String> {
    reports(finished).iter().map(|report| report["at"].as_str().unwrap().to_owned()).collect()
}

/// For each event in `log`, the values of these attributes. One that is undefined is `null`.
#[track_caller]
fn values(attributes: &[&str], log: impl AsRef<[u8]>, flags: &[&str]) -> Value {
    let policies = attributes.iter().map(|attribute| format!("\n\n* -> * where {attribute} = $V require false"));
    let mut rows = Vec::new();
    for report in reports(&monitor(&(EVERY_EVENT.to_owned() + &String::from_iter(policies)), &[("log", &log)], flags)) {
        match report["policy"].as_str().unwrap().strip_prefix("p#").map(|number| number.parse::<usize>().unwrap()) {
            None => rows.push(vec![Value::Null; attributes.len()]),
            Some(number) => rows.last_mut().unwrap()[number - 2] = report["bindings"]["V"].clone(),
        }
    }
    json!(rows)
}

/// Three lines.
fn zeek_header(path: &str) -> String {
    format!("#path\t{path}\n#fields\t{FIELDS}\n#types\t{TYPES}\n")
}

fn zeek_row(time: impl std::fmt::Display, source: &str, target: &str, service: &str) -> String {
    format!("{time}\t{source}\t50000\t{target}\t80\ttcp\t{service}\n")
}

fn event(time: impl std::fmt::Display, source: &str, target: &str, service: &str) -> String {
    format!(r#"{{"time": {time}, "src": "{source}", "dst": "{target}", "attrs": {{"service": "{service}"}}}}"#) + "\n"
}

fn gzip(text: &str) -> Vec<u8> {
    let mut packed = Vec::new();
    let mut encoder = flate2::read::GzEncoder::new(text.as_bytes(), flate2::Compression::fast());
    std::io::Read::read_to_end(&mut encoder, &mut packed).unwrap();
    packed
}
