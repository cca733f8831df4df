//! The policies in force, and what a program may do to them.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;

use lasco_engine::{Monitor, Options};
use lasco_policy::{Policy, Problem};

use crate::failure::{Failure, Result};
use crate::lock;

/// Enough for the most deeply nested policy that the parser accepts.
const PARSER_STACK: usize = 16 << 20;

/// The policies that a site's numbers refer to.
pub type Group = Vec<Arc<Enforced>>;

pub struct Enforced {
    pub monitor: Arc<Monitor>,
    /// The description of the first violation that the history holds.
    pub first_violation: Mutex<Option<String>>,
    /// Whether Java may follow the states of objects by itself. No program can clear or delete such a policy.
    pub is_stepped: bool,
    /// False once any wrap without `--allow-control` has the policy.
    controllable: AtomicBool,
    deleted: AtomicBool,
}

pub struct Registry {
    options: Options,
    allows_steps: bool,
    policies: BTreeMap<Key, Arc<Enforced>>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    /// Wraps with the same canonical text share one history.
    Compiled {
        text: String,
    },
    Added {
        name: String,
    },
}

impl Enforced {
    pub fn policy(&self) -> &Policy {
        self.monitor.policy()
    }

    pub fn is_deleted(&self) -> bool {
        self.deleted.load(Ordering::Acquire)
    }

    pub fn clear(&self) {
        self.monitor.clear();
        *lock(&self.first_violation) = None;
    }
}

impl Registry {
    pub fn new(options: Options, allows_steps: bool) -> Self {
        Self { options, allows_steps, policies: BTreeMap::new() }
    }

    pub fn all(&self) -> Group {
        self.policies.values().cloned().collect()
    }

    /// Registers the policies of one wrap.
    pub fn compile(&mut self, text: &str, allow_control: bool) -> Result<Group> {
        let unusable = |why| Failure::Refusal(format!("the policies compiled into this code cannot be used: {why}"));
        on_own_stack(|| {
            let mut group = Group::new();
            for policy in parse(text, "policy").map_err(unusable)? {
                let enforced =
                    self.insert(Key::Compiled { text: policy.to_string() }, policy, allow_control).map_err(unusable)?;
                enforced.controllable.fetch_and(allow_control, Ordering::Relaxed);
                group.push(enforced);
            }
            Ok(group)
        })
    }

    /// Registers a policy that the program gives.
    pub fn add(&mut self, name: &str, text: &str) -> Result<Group> {
        let misuse = |why| Failure::Misuse(format!("cannot add the policy {name:?}: {why}"));
        if self.named(name).is_ok() {
            return Err(misuse("the name is taken".into()));
        }
        on_own_stack(|| {
            let [mut policy] = <[Policy; 1]>::try_from(parse(text, name).map_err(misuse)?)
                .map_err(|all| misuse(format!("the text has {} policies, and must have one", all.len())))?;
            policy.name = name.to_owned();
            Ok(vec![self.insert(Key::Added { name: name.to_owned() }, policy, true).map_err(misuse)?])
        })
    }

    /// Separate wraps may have different policies of one name.
    pub fn named(&self, name: &str) -> Result<Group> {
        let mut group = self.all();
        group.retain(|enforced| enforced.policy().name == name);
        if group.is_empty() {
            let known: Vec<_> = self.policies.values().map(|enforced| &enforced.policy().name).collect();
            return Err(Failure::Misuse(format!("no policy is named {name:?}; the known ones are {known:?}")));
        }
        Ok(group)
    }

    /// Like [`Self::named`], for a program that wants to change them.
    pub fn controlled(&self, name: &str) -> Result<Group> {
        let group = self.named(name)?;
        if group.iter().all(|enforced| enforced.controllable.load(Ordering::Relaxed)) {
            return Ok(group);
        }
        Err(Failure::Refusal(format!(
            "the policy {name:?} is compiled in, and the program may change it only if wrap had --allow-control"
        )))
    }

    pub fn delete(&mut self, name: &str) -> Result<()> {
        for enforced in self.controlled(name)? {
            enforced.deleted.store(true, Ordering::Release);
            enforced.clear();
        }
        self.policies.retain(|_, enforced| !enforced.is_deleted());
        Ok(())
    }

    pub fn drop_all(&mut self) {
        self.policies.clear();
    }

    fn insert(&mut self, key: Key, policy: Policy, allow_control: bool) -> std::result::Result<Arc<Enforced>, String> {
        if let Some(shared) = self.policies.get(&key) {
            return Ok(shared.clone());
        }
        let monitor = Monitor::new(Arc::new(policy), self.options.clone()).map_err(|error| error.to_string())?;
        let enforced = Arc::new(Enforced {
            is_stepped: self.allows_steps && !allow_control && monitor.is_local(),
            monitor,
            first_violation: Mutex::new(None),
            controllable: AtomicBool::new(true),
            deleted: AtomicBool::new(false),
        });
        self.policies.insert(key, enforced.clone());
        Ok(enforced)
    }
}

fn parse(text: &str, default_name: &str) -> std::result::Result<Vec<Policy>, String> {
    let (policies, problems) = lasco_policy::parse(text, default_name);
    let describe = |problem: &Problem| {
        let line = text.bytes().take(problem.span.start).filter(|&byte| byte == b'\n').count() + 1;
        format!("\n  line {line}: {} ({})", problem.message, problem.remedy)
    };
    let errors: String = problems.iter().filter(|problem| problem.is_error()).map(describe).collect();
    if errors.is_empty() { Ok(policies) } else { Err(errors) }
}

/// The calling Java thread may have little stack left, and an overflow in native code would end the JVM.
fn on_own_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(PARSER_STACK).spawn_scoped(scope, work);
        let worker =
            worker.map_err(|error| Failure::Refusal(format!("cannot start a thread to read policies: {error}")))?;
        worker.join().unwrap_or_else(|_| Err(Failure::internal("the engine panicked on a policy")))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const LIMIT: &str = "@name limit\n* -> * require amount <= 500";

    fn registry() -> Registry {
        Registry::new(Options::default(), true)
    }

    #[test]
    fn wraps_share_a_policy_only_if_its_text_is_the_same() {
        let mut registry = registry();
        let first = registry.compile(LIMIT, false).unwrap();
        let stricter = registry.compile(&LIMIT.replace("500", "9"), false).unwrap();
        let among_others = registry.compile(&format!("@name other\n* -> * require false\n\n{LIMIT}"), false).unwrap();
        assert!(!Arc::ptr_eq(&first[0], &stricter[0]));
        assert!(Arc::ptr_eq(&first[0], &among_others[1]));
    }

    #[test]
    fn one_wrap_without_control_locks_a_shared_policy() {
        let mut registry = registry();
        registry.compile(LIMIT, true).unwrap();
        assert!(registry.controlled("limit").is_ok());
        registry.compile(LIMIT, false).unwrap();
        registry.compile(LIMIT, true).unwrap();
        assert!(matches!(registry.delete("limit"), Err(Failure::Refusal(_))));
    }

    #[test]
    fn an_added_policy_shares_no_history_with_a_compiled_one() {
        let mut registry = registry();
        let added = registry.add("limit", LIMIT).unwrap();
        assert!(!Arc::ptr_eq(&added[0], &registry.compile(LIMIT, false).unwrap()[0]));
    }
}
