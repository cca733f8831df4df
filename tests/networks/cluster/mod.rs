//! Real processes on loopback.

mod agreement;
mod faults;
mod sharing;
mod streams;
mod trust;

use std::net::TcpListener;
use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering};

use super::running::Running;
use super::*;

const KEY: &str = "a secret that is long enough";

struct Cluster {
    project: Project,
    addresses: Vec<String>,
}

impl Cluster {
    fn new(processes: usize, policies: &str) -> Self {
        let this = Self { project: Project::new(8), addresses: (0..processes).map(|_| free_address()).collect() };
        this.project.write("p.lasco", policies).write("sites", this.addresses.join("\n"));
        this
    }

    fn command(&self, process: usize, arguments: &[&str]) -> Command {
        let process = format!("--process={process}");
        let defaults = ["--policy=p.lasco", "--cluster=sites", "--timeout=60", "--format=json"];
        let is_given = |default: &&str| arguments.iter().any(|it| it.split('=').next() == default.split('=').next());
        let defaults = Vec::from_iter(defaults.into_iter().filter(|default| !is_given(default)));
        let mut command = self.project.lasco_command(&[&["monitor", &process], &*defaults, arguments].concat());
        command.env("LASCO_CLUSTER_KEY", KEY);
        command
    }

    fn start(&self, process: usize, arguments: &[&str]) -> Running {
        Running::spawn(self.command(process, arguments))
    }

    /// Runs each process with its own arguments and the `flags`, and gives how process 0 ends. The others must end
    /// alike, and print nothing.
    #[track_caller]
    fn run(&self, sites: &[Vec<&str>], flags: &[&str]) -> (Option<i32>, Vec<String>, String) {
        let start = |(process, own): (usize, &Vec<&str>)| self.start(process, &[own, flags].concat());
        let mut running = Vec::from_iter(sites.iter().enumerate().map(start)).into_iter();
        let first = running.next().unwrap().end();
        for (code, reports, errors) in running.map(Running::end) {
            assert_eq!((code, reports), (first.0, Vec::new()), "{errors}\n{}", first.2);
        }
        first
    }
}

/// Below the ports that the system hands out, so that no caller takes one before its process listens.
fn free_address() -> String {
    static TAKEN: AtomicU32 = AtomicU32::new(0);
    let port = || 10_000 + (std::process::id() % 40 * 500 + TAKEN.fetch_add(1, Ordering::Relaxed)) % 20_000;
    std::iter::repeat_with(|| format!("127.0.0.1:{}", port()))
        .find(|address| TcpListener::bind(address).is_ok())
        .unwrap()
}
