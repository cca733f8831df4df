//! Checking and remembering are one step, whatever other threads do.

use std::sync::Barrier;

use lasco_engine::{Listing, Mode, Options, now};
use lasco_policy::Value;

use crate::harness::{Rig, call, object, policy};

const THREADS: i64 = 4;

fn race<T: Send>(work: impl Fn(i64) -> Vec<T> + Sync) -> Vec<T> {
    let (start, work) = (&Barrier::new(THREADS as usize), &work);
    std::thread::scope(|scope| {
        let run = |thread| {
            scope.spawn(move || {
                start.wait();
                work(thread)
            })
        };
        Vec::from_iter((0..THREADS).map(run)).into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    })
}

#[test]
fn exactly_one_thread_wins_a_once_only_action() {
    let rig = Rig::new(&[policy("* -> ticket\n* -> ticket require false")], &Options::concurrent());
    let mut won = race(|thread| {
        let wins = |&ticket: &i64| {
            let redeem = call(&object(-1 - thread), "redeem", &object(ticket));
            rig.submit(&redeem, 0, Mode::Enforce).unwrap().violations.is_empty()
        };
        (0..2000).filter(wins).collect()
    });
    won.sort_unstable();
    assert_eq!(won, Vec::from_iter(0..2000));
}

/// Each event needs a shard of both policies, and two of the chain's.
#[test]
fn several_policies_and_shards_are_locked_together_without_deadlock() {
    let once = policy("a -> b\na -> b require false");
    let no_relay = policy("@may-equal a c\na -> b\nb -> c require false");
    let rig = Rig::new(&[once, no_relay], &Options::concurrent());
    let mut won = race(|thread| {
        let wins = |&pair: &i64| {
            let ends = [object(2 * pair + thread % 2), object(2 * pair + 1 - thread % 2)];
            let won = rig.submit(&call(&ends[0], "send", &ends[1]), 0, Mode::Enforce).unwrap().violations.is_empty();
            rig.monitors.iter().for_each(|monitor| monitor.collected(&[Value::from(-1 - pair)]));
            won
        };
        (0..300).filter(wins).collect()
    });
    won.sort_unstable();
    assert_eq!(won, Vec::from_iter(0..300));
}

#[test]
fn time_rises_in_the_order_in_which_events_take_effect() {
    let options = Options { listing: Listing::Every, ..Options::concurrent() };
    let rig = Rig::new(&[policy("* -> o where time = $T\n* -> o where time - $T != 0 require false")], &options);
    let pairs = race(|_| {
        let events = (0..300).map(|index| call(&object(-1), "touch", &object(index / 2)));
        events.flat_map(|event| rig.submit(&event, 0, Mode::Log).unwrap().violations).collect()
    });
    assert_eq!(pairs.len(), 150 * 8 * 7);
    for violation in pairs {
        let latest = violation.events.iter().filter_map(|event| event.time.as_ref()).max();
        assert_eq!(latest, Some(&violation.time));
    }
}

#[test]
fn no_two_readings_of_the_clock_are_equal() {
    let mut times = race(|_| {
        let times = Vec::from_iter((0..5000).map(|_| now()));
        assert!(times.is_sorted());
        times
    });
    times.sort();
    times.dedup();
    assert_eq!(times.len(), 5000 * THREADS as usize);
}
