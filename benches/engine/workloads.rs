//! Programs that obey a policy for ever, calling the engine as the Java runtime does.

use std::sync::Arc;

use lasco_engine::{Input, Known, Mode, Monitor, Options, Owner, Record, Site};
use lasco_policy::{Attribute, Value};

use crate::harness::{edges_of, policy};
use crate::policies::{
    CASH_LIMIT, CHINESE_WALL, HTTP_THEN_NFS, NO_WRITE_AFTER_CLOSE, SEPARATION_OF_DUTY, STALE_ITERATOR,
};

/// How many long-lived objects a program has, and how many short-lived ones are collected at once.
const POOL: i64 = 64;
const GENERATION: i64 = 8192;

pub struct Workload {
    pub name: &'static str,
    policy: &'static str,
    /// The source, name and target of the calls of one round.
    calls: &'static [(End, &'static str, End)],
}

#[derive(Clone, Copy, PartialEq)]
enum End {
    /// The same object in every round.
    Fixed(i64),
    /// One of a pool of objects, in turn.
    Pooled,
    /// A new object in each round.
    Fresh,
}

use End::{Fixed, Fresh, Pooled};

const DUTIES: [&str; 2] = ["request", "approve"];

pub const WORKLOADS: &[Workload] = &[
    Workload { name: "limit on an argument", policy: CASH_LIMIT, calls: &[(Fixed(0), "dispense", Pooled)] },
    Workload { name: "Chinese Wall", policy: CHINESE_WALL, calls: &[(Fixed(0), "read", Pooled)] },
    Workload { name: "no write after close", policy: NO_WRITE_AFTER_CLOSE, calls: &[(Fixed(0), "write", Pooled)] },
    Workload {
        name: "  with a new file each round",
        policy: NO_WRITE_AFTER_CLOSE,
        calls: &[(Fixed(0), "write", Fresh), (Fixed(0), "close", Fresh)],
    },
    Workload {
        name: "separation of duty",
        policy: SEPARATION_OF_DUTY,
        calls: &[(Fixed(0), DUTIES[0], Pooled), (Fixed(1), DUTIES[1], Pooled)],
    },
    Workload {
        name: "  with a new purchase each round",
        policy: SEPARATION_OF_DUTY,
        calls: &[(Fixed(0), DUTIES[0], Fresh), (Fixed(1), DUTIES[1], Fresh)],
    },
    Workload {
        name: "HTTP, then NFS",
        policy: HTTP_THEN_NFS,
        calls: &[(Fresh, "http", Pooled), (Fixed(0), "nfs", Fixed(1))],
    },
    Workload {
        name: "no stale iterator",
        policy: STALE_ITERATOR,
        calls: &[(Pooled, "iterator", Fresh), (Fixed(0), "next", Fresh), (Fixed(0), "add", Pooled)],
    },
];

/// One thread of a program.
pub struct Caller {
    calls: Vec<Call>,
    monitor: Arc<Monitor>,
    thread: i64,
    rounds: i64,
    pub sent: u64,
}

struct Call {
    site: Site,
    /// For each input: its value for each object of the pool, or nothing for the `id` of a fresh object.
    inputs: Vec<Vec<Value>>,
}

impl Workload {
    /// The policy itself, then copies of it that are about other methods.
    pub fn monitors(&self, count: usize) -> Vec<Arc<Monitor>> {
        let text = |copy| if copy == 0 { self.policy.into() } else { self.policy.replace("= \"", "= \"other ") };
        (0..count).map(|copy| Monitor::new(policy(&text(copy)), Options::concurrent()).unwrap()).collect()
    }
}

impl Caller {
    pub fn new(workload: &Workload, monitors: &[Arc<Monitor>], thread: i64) -> Self {
        let call = |&(source, name, target): &(End, &str, End)| {
            let known = |input: &Input| {
                if input.attribute == Attribute::Name { Known::Value(name.into()) } else { Known::Unknown }
            };
            let site = Site::new(&edges_of(monitors), &known);
            let values = |input: &Input| match if input.owner == Owner::Source { source } else { target } {
                Fresh => Vec::new(),
                Pooled => (0..POOL).map(|serial| attribute(&input.attribute, serial, thread)).collect(),
                Fixed(number) => vec![attribute(&input.attribute, POOL + number, thread); POOL as usize],
            };
            Call { inputs: site.inputs().iter().map(values).collect(), site }
        };
        Self {
            calls: workload.calls.iter().map(call).collect(),
            monitor: monitors[0].clone(),
            thread,
            rounds: 0,
            sent: 0,
        }
    }

    pub fn send(&mut self, events: u64) {
        let fresh_id = |round| id(2 * POOL + round, self.thread);
        let has_fresh = self.calls.iter().any(|call| call.inputs.iter().any(Vec::is_empty));
        for _ in 0..events.div_ceil(self.calls.len() as u64) {
            let fresh = fresh_id(self.rounds);
            for Call { site, inputs } in &self.calls {
                let mut values = [None; 4];
                for (value, choices) in values.iter_mut().zip(inputs) {
                    *value = choices.get((self.rounds % POOL) as usize).or(Some(&fresh));
                }
                let outcome = site.submit(&Record { values: &values, time: None, tag: 0 }, Mode::Enforce);
                assert!(outcome.is_ok_and(|outcome| outcome.violations.is_empty()));
            }
            self.rounds += 1;
            if has_fresh && self.rounds % GENERATION == 0 {
                self.monitor.collected(&Vec::from_iter((self.rounds - GENERATION..self.rounds).map(fresh_id)));
            }
        }
        self.sent += events;
    }
}

/// As in the Java runtime, the low bits are the thread that first met the object.
fn id(serial: i64, thread: i64) -> Value {
    (serial << 6 | thread).into()
}

fn attribute(attribute: &Attribute, serial: i64, thread: i64) -> Value {
    match &*attribute.bare_name() {
        "id" => id(serial, thread),
        "amount" => serial.into(),
        "user" => format!("user {serial}").as_str().into(),
        name => format!("{name} {}", serial % 8).as_str().into(),
    }
}
