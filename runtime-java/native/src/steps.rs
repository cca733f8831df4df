//! The native half of `Steps.java`: numbers for the states of objects under local policies, and replay of the events
//! that Java has allowed by itself.

use std::collections::BTreeMap;
use std::sync::Arc;

use lasco_engine::{Mode, Owner, Record, Sketch};
use lasco_policy::Value;

use crate::lock;
use crate::runtime::Runtime;
use crate::site::Plan;
use crate::workspace::Cell;

const MOST_STATES: usize = 1 << 12;
/// No object has this id.
const STRANGER: i64 = 0;

/// Each state is the sketches that are not empty, by the addresses of their policies. Those are never deleted.
#[derive(Default)]
pub struct States(BTreeMap<Vec<(usize, Sketch)>, i32>);

/// 0 for an object without history. `None` if it has much, or if there are too many states.
pub fn state_of(runtime: &Runtime, id: i64) -> Option<i32> {
    let policies = lock(&runtime.registry).all();
    let mut state = Vec::new();
    for policy in policies.iter().filter(|policy| policy.is_stepped) {
        let sketch = policy.monitor.sketch(&id.into())?;
        state.extend((!sketch.is_empty()).then(|| (Arc::as_ptr(policy).addr(), sketch)));
    }
    let states = &mut lock(&runtime.states).0;
    match states.len() {
        _ if state.is_empty() => Some(0),
        MOST_STATES => states.get(&state).copied(),
        count => Some(*states.entry(state).or_insert(count as i32 + 1)),
    }
}

/// The plan's inputs are its two ids and at most one value.
pub fn replay(plan: &Plan, target: i64, is_own_call: bool, value: Cell) {
    let (source, target) = (Value::from(if is_own_call { target } else { STRANGER }), Value::from(target));
    let value = value.scalar();
    let values = plan.engine.inputs().iter().map(|input| match input.owner {
        Owner::Source => Some(&source),
        Owner::Target => Some(&target),
        Owner::Event => value.as_ref(),
    });
    let record = Record { values: &values.collect::<Vec<_>>(), time: None, tag: plan.tag };
    // A replay ignores the budget, so it cannot fail.
    let _ = plan.engine.submit(&record, Mode::Replay);
}
