//! Where the time of a record comes from.

use std::sync::atomic::{AtomicI64, Ordering};
use std::time::{SystemTime, UNIX_EPOCH};

use lasco_policy::{Number, Value};

/// What a monitor may assume about the times of successive records. The more it may, the less it must remember.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Clock {
    /// Times strictly increase. Records come without one, and get [`now`] inside the monitor's lock if it is needed.
    #[default]
    Engine,
    /// Records bring their times, which never decrease.
    Ordered,
    /// Records bring their times, in any order.
    Unordered,
}

/// Unix time in seconds. Each call in a process gives a later time than the one before, even if the system's clock
/// is set back.
pub fn now() -> Value {
    static LATEST: AtomicI64 = AtomicI64::new(0);
    let system = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |elapsed| elapsed.as_nanos() as i64);
    let after = |latest: i64| system.max(latest + 1);
    let (Ok(latest) | Err(latest)) = LATEST.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |t| Some(after(t)));
    Value::Number(Number::from_nanos(after(latest)))
}
