//! Random policies, logs and splits give the same output on one, two and three processes.
//!
//! `LASCO_SEEDS=500` tries that many seeds, and `LASCO_SEED=7` only that one.

use fastrand::Rng;

use super::*;
use crate::generate::{self, Flavour};

const FILES: [&str; 4] = ["a.log", "b.log", "c.log", "d.log"];
const DEPARTMENTS: &str = "all/east 10.0.0.0/31\nall/west 10.0.0.2\nall 10.0.0.3";

fn policies(rng: &mut Rng) -> String {
    use Flavour::*;
    // One isolated node keeps every event, so most runs have none.
    let has_isolated_nodes = rng.u8(..3) == 0;
    let mut texts = Vec::new();
    while texts.len() < 6 {
        let flavour = rng.choice([Wild, Sequences, Twins, States, Tallies, Tallies, Calls]).unwrap();
        let mut policy = (*generate::policy(rng, flavour, &format!("p{}", texts.len()))).clone();
        if has_isolated_nodes || !(0..policy.nodes.len()).any(|node| policy.is_isolated(node)) {
            let filter = crate::harness::policy("* -> * where name = \"p\" || name = \"q\"").edges[0].domain.clone();
            policy.edges.iter_mut().for_each(|edge| edge.domain.conjoin(filter.clone()));
            texts.push(policy.to_string());
        }
    }
    texts.join("\n") + "\n@name linked\n* -> b where arg1.k > 1 require false\nb where m != 0"
}

/// States and events, some of them reported twice. Of a connection, each report has only some attributes.
fn lines(rng: &mut Rng, count: usize) -> Vec<String> {
    let has_hosts = rng.bool();
    let object = |rng: &mut Rng| if has_hosts { json!(format!("10.0.0.{}", rng.u8(..5))) } else { json!(rng.u8(..5)) };
    let value = |rng: &mut Rng| match rng.u8(..12) {
        0 => json!(null),
        1 => json!(rng.choice(["low", "high"])),
        _ => json!(rng.u8(..4)),
    };
    let mut lines = Vec::new();
    for serial in 0..count {
        let (time, ends) = (rng.usize(..count * 2 / 3), [object(rng), object(rng)]);
        let attributes = json!({
            "name": rng.choice(["p", "p", "q", "q", "r"]), "x": value(rng), "y": value(rng), "arg1": object(rng),
            "s": rng.choice(["a", "aa", "a/b", "10.1.1.1"]), "result": rng.bool().then(|| value(rng)),
        });
        let mut record = json!({"time": time, "src": ends[0], "dst": ends[1], "attrs": attributes});
        if rng.u8(..4) == 0 {
            record["trusted"] = json!([format!("p{}", rng.u8(..3)), format!("p{}", rng.u8(3..6))]);
        }
        match rng.u8(..10) {
            0..3 => record = json!({"time": time, "object": ends[0], "attrs": {"k": value(rng), "m": value(rng)}}),
            3 => record["id"] = json!(rng.usize(..4)),
            4 => record["refused"] = json!(true),
            5.. if has_hosts => {
                for _ in 0..rng.usize(1..=3) {
                    let mut report = attributes.as_object().unwrap().clone();
                    report.retain(|_, _| rng.u8(..4) != 0);
                    let head = json!({"ts": time, "id.orig_h": ends[0], "id.resp_h": ends[1], "id.orig_p": serial, "proto": "tcp", "_path": "conn"});
                    report.extend(head.as_object().unwrap().clone());
                    lines.push(json!(report).to_string());
                }
                continue;
            }
            _ => {}
        }
        lines.push(record.to_string());
    }
    lines
}

/// Tells whether there was a violation.
fn compare(seed: u64) -> bool {
    let rng = &mut Rng::with_seed(seed);
    let (policies, mode) = (policies(rng), [None, None, Some("--all"), Some("--count")][seed as usize % 4]);
    let mut files = FILES.map(|_| String::new());
    for line in lines(rng, if mode.is_some() { 14 } else { 60 }) {
        files[rng.usize(..FILES.len())] += &(line + "\n");
    }
    let flags = Vec::from_iter(mode.into_iter().chain(rng.bool().then_some("--departments=departments")));
    let mut expected = None;
    for processes in 1..=3 {
        let cluster = Cluster::new(processes, &policies);
        let (project, mut sites) = (cluster.project.write("departments", DEPARTMENTS), vec![Vec::new(); processes]);
        for (name, content) in FILES.iter().zip(&files) {
            project.write(name, content);
            sites[rng.usize(..processes)].push(*name);
        }
        let (code, reports) = expected.get_or_insert_with(|| {
            let (code, reports, _) = Running::start(project, &policies, &[&FILES[..], &flags].concat()).end();
            (code, reports)
        });
        let workers = format!("--workers={}", rng.usize(1..=3));
        let found = cluster.run(&sites, &[&flags[..], &[&*workers]].concat());
        let difference = found.1.iter().zip(&*reports).find(|(found, expected)| found != expected);
        let context = format!("seed {seed}, {sites:?} {flags:?} {workers}\n{policies}\n{}\n{difference:#?}", found.2);
        assert!(matches!(code, Some(0 | 1)) && (found.0, &found.1) == (*code, reports), "{context}");
    }
    expected.unwrap().0 == Some(1)
}

#[test]
fn the_reports_are_those_of_one_process_given_all_the_logs() {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().expect("a whole number"));
    let seeds = setting("LASCO_SEED").map_or_else(|| 0..setting("LASCO_SEEDS").unwrap_or(24), |seed| seed..seed + 1);
    let violated = seeds.clone().filter(|&seed| compare(seed)).count();
    assert!(violated >= seeds.count() / 2, "only {violated} runs had violations");
}

#[test]
fn logs_of_many_lots_agree_too() {
    let policies = format!("{HTTP_THEN_NFS}\n{}", include_str!("../../../examples/worm/worm.lasco"));
    let (cluster, rng) = (Cluster::new(3, &policies), &mut Rng::with_seed(1));
    for (name, records) in FILES.iter().zip([12_000, 5_000, 10]) {
        let row = |_| {
            let [source, target] = [(); 2].map(|()| format!("10.0.{}.{}", rng.u8(..8), rng.u8(..)));
            zeek_row(rng.u32(..2000), &source, &target, rng.choice(["http", "http", "dns", "nfs"]).unwrap())
        };
        cluster.project.write(name, zeek_header("conn") + &String::from_iter((0..records).map(row)));
    }
    let (_, expected, _) = Running::start(&cluster.project, &policies, &FILES[..3]).end();
    assert!(["worm", "http-then-nfs"].iter().all(|name| expected.iter().filter(|it| it.contains(name)).count() > 100));
    assert!(cluster.run(&[vec!["a.log"], vec!["b.log"], vec!["c.log"]], &[]).1 == expected);
    assert!(
        Running::start(&cluster.project, &policies, &["a.log", "b.log", "c.log", "--workers=3"]).end().1 == expected
    );
}
