//! Fuzz targets for each parser. `fuzz/run` drives them with libFuzzer, and `cargo test` with their seeds.
//!
//! A target panics if its input breaks a promise, and else tells whether the input was accepted.

mod compiled;
mod java;
mod logs;
mod policy;
mod schema;
mod seeds;

use std::fs;
use std::path::PathBuf;

use lasco_javac::diagnostic::Diagnostic;
use tempfile::TempDir;

pub struct Target {
    pub name: &'static str,
    pub run: fn(&[u8]) -> bool,
    pub seeds: fn() -> Vec<Vec<u8>>,
}

pub const TARGETS: [Target; 16] = [
    Target { name: "policy", run: policy::policies, seeds: seeds::policies },
    Target { name: "decoding", run: java::decoding, seeds: seeds::encoded_sources },
    Target { name: "java", run: java::syntax, seeds: seeds::sources },
    Target { name: "schema", run: schema::schema, seeds: || seeds::files("schemas", ".schema") },
    Target { name: "graph", run: schema::graph, seeds: || seeds::files("schemas", ".graph") },
    Target { name: "json-lines", run: logs::log, seeds: seeds::event_logs },
    Target { name: "zeek-tsv", run: logs::log, seeds: seeds::zeek_tables },
    Target { name: "zeek-json", run: logs::log, seeds: seeds::zeek_json },
    Target { name: "eve", run: logs::log, seeds: seeds::eve_logs },
    Target { name: "csv", run: logs::log, seeds: seeds::tables },
    Target { name: "departments", run: logs::departments, seeds: || seeds::files("examples", "departments.txt") },
    Target { name: "cluster", run: logs::cluster, seeds: || vec!["a.example:7400 # first\n[::1]:7401\n".into()] },
    Target { name: "report", run: logs::report, seeds: seeds::reports },
    Target { name: "image", run: compiled::image, seeds: seeds::images },
    Target { name: "jar", run: compiled::jar, seeds: seeds::jars },
    Target { name: "class", run: compiled::class, seeds: seeds::classes },
];

/// Writes a file in this thread's temporary folder.
fn save(name: &str, content: impl AsRef<[u8]>) -> PathBuf {
    thread_local!(static FOLDER: TempDir = tempfile::tempdir().unwrap());
    let path = FOLDER.with(|folder| folder.path().join(name));
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, content).unwrap();
    path
}

/// The value, if there is one. Errors must be fit to print.
fn accepted<T>(result: Result<T, impl Into<Vec<Diagnostic>>>) -> Option<T> {
    let check = |errors: Vec<Diagnostic>| {
        assert!(!errors.is_empty(), "refused without a reason");
        errors.iter().for_each(|error| assert!(!error.to_string().contains('\x1b'), "{error:?} steers the terminal"));
    };
    result.map_err(|errors| check(errors.into())).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_target_accepts_seeds_and_survives_their_halves() {
        for Target { name, run, seeds } in TARGETS {
            let seeds = seeds();
            assert!(seeds.iter().filter(|seed| run(seed)).count() > seeds.len() / 2, "{name} refuses its seeds");
            seeds.iter().for_each(|seed| _ = run(&seed[..seed.len() / 2]));
        }
    }
}
