//! Where the time of a record comes from.

use std::sync::LazyLock;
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

/// Unix time in seconds. Each call in a process gives a later time than the one before.
///
/// It is the system's time at the first call, plus the time that has passed since. So setting the system's clock
/// neither stops nor empties a window.
pub fn now() -> Value {
    static OFFSET: LazyLock<i64> = LazyLock::new(|| {
        SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_nanos() as i64) - steady_nanos()
    });
    static LATEST: AtomicI64 = AtomicI64::new(0);
    let present = *OFFSET + steady_nanos();
    let after = |latest: i64| present.max(latest + 1);
    let (Ok(latest) | Err(latest)) = LATEST.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |t| Some(after(t)));
    Value::Number(Number::from_nanos(after(latest)))
}

/// A clock that nobody can set. Here that of `Instant` would stand still while the machine sleeps.
#[cfg(any(target_os = "linux", target_os = "macos"))]
fn steady_nanos() -> i64 {
    use rustix::time::{ClockId, clock_gettime};
    #[cfg(target_os = "linux")]
    let time = clock_gettime(ClockId::Boottime);
    #[cfg(target_os = "macos")]
    let time = clock_gettime(ClockId::Monotonic);
    std::time::Duration::try_from(time).map_or(0, |time| time.as_nanos() as i64)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn steady_nanos() -> i64 {
    static START: LazyLock<std::time::Instant> = LazyLock::new(std::time::Instant::now);
    START.elapsed().as_nanos() as i64
}
