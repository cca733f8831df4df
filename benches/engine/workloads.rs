//! Programs that obey a policy for ever, calling the engine as the Java runtime does.

use std::sync::Arc;

use lasco_engine::{Input, Mode, Monitor, Options, Owner, Record, Site};
use lasco_policy::{Attribute, Value};

use crate::harness::{policy, site_of_calls};
use crate::policies::{
    CASH_LIMIT, CHINESE_WALL, HAS_NEXT, HTTP_THEN_NFS, LOGIN_FIRST, NO_WRITE_AFTER_CLOSE, SEPARATION_OF_DUTY,
    STALE_ITERATOR,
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
    /// The same, but it is never collected.
    Lasting,
}

use End::{Fixed, Fresh, Lasting, Pooled};

// Each window is too short for any machine to reach the count on one object, so no call is refused.
const FOUR_AT_ONCE: &str = "@within 0.000001\n* -> b {4} where name = \"get\" require false";
const THOUSAND_AT_ONCE: &str = "@within 0.001\n* -> b {1000} where name = \"get\" require false";
const FOUR_IN_A_MOMENT: &str = "@within 0.001\n* -> b {4} where name = \"get\" require false";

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
    Workload { name: "rate limit of 4", policy: FOUR_AT_ONCE, calls: &[(Fixed(0), "get", Pooled)] },
    Workload { name: "rate limit of 1000", policy: THOUSAND_AT_ONCE, calls: &[(Fixed(0), "get", Pooled)] },
    Workload { name: "window on objects that stay", policy: FOUR_IN_A_MOMENT, calls: &[(Fixed(0), "get", Lasting)] },
    Workload {
        name: "log in first",
        policy: LOGIN_FIRST,
        calls: &[(Fixed(0), "login", Pooled), (Fixed(0), "use", Pooled)],
    },
    Workload {
        name: "hasNext before next",
        policy: HAS_NEXT,
        calls: &[(Fixed(0), "hasNext", Pooled), (Fixed(0), "next", Pooled)],
    },
    Workload {
        name: "  with a new iterator each round",
        policy: HAS_NEXT,
        calls: &[
            (Fixed(0), "hasNext", Fresh),
            (Fixed(0), "next", Fresh),
            (Fixed(0), "hasNext", Fresh),
            (Fixed(0), "next", Fresh),
        ],
    },
];

/// One thread of a program.
pub struct Caller {
    calls: Vec<Call>,
    monitor: Arc<Monitor>,
    thread: i64,
    has_fresh: bool,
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
            let site = site_of_calls(monitors, name);
            let values = |input: &Input| match if input.owner == Owner::Source { source } else { target } {
                Fresh | Lasting => Vec::new(),
                Pooled => (0..POOL).map(|serial| attribute(&input.attribute, serial, thread)).collect(),
                Fixed(number) => vec![attribute(&input.attribute, POOL + number, thread); POOL as usize],
            };
            Call { inputs: site.inputs().iter().map(values).collect(), site }
        };
        Self {
            calls: workload.calls.iter().map(call).collect(),
            monitor: monitors[0].clone(),
            thread,
            has_fresh: workload.calls.iter().any(|&(source, _, target)| source == Fresh || target == Fresh),
            rounds: 0,
            sent: 0,
        }
    }

    pub fn send(&mut self, events: u64) {
        let fresh_id = |round| id(2 * POOL + round, self.thread);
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
            if self.has_fresh && self.rounds % GENERATION == 0 {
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
