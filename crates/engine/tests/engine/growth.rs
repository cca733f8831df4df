//! Cost and memory stay flat as history grows. Both are counted in rows, not timed.

use fastrand::Rng;
use lasco_engine::{Clock, Mode, Options, retention};
use lasco_policy::Value;

use crate::generate::{self, Flavour, World};
use crate::harness::{Happening, Rig, call, object, policy};
use crate::policies::{
    CHINESE_WALL, HAS_NEXT, HTTP_THEN_NFS, LOGIN_FIRST, NO_WRITE_AFTER_CLOSE, SEPARATION_OF_DUTY, STALE_ITERATOR,
};
use crate::properties::{collect_now, seeds};

const EARLY: i64 = 100;
const LATE: i64 = 700;

/// The events of one round, and the objects that are collected after it.
type Round = (Vec<Happening>, Vec<i64>);

#[derive(Debug, Default)]
struct Cost {
    work: u64,
    most_rows: usize,
}

/// The cost of `EARLY` rounds near the start, and of as many after `LATE` rounds. With a clock that allows it, the
/// events of a round have the same time, unless they bring their own.
fn costs(rig: &Rig, clock: Clock, mut round: impl FnMut(i64) -> Round) -> [Cost; 2] {
    let mut run = |rounds: std::ops::Range<i64>| {
        let (work_before, mut most_rows) = (rig.monitors[0].footprint().work, 0);
        for index in rounds {
            let (events, collected) = round(index);
            for event in events {
                let event = if clock == Clock::Engine || event.time.is_some() { event } else { event.at(index) };
                rig.submit(&event, 0, Mode::Log).unwrap();
            }
            rig.monitors[0].collected(&collected.into_iter().map(Value::from).collect::<Vec<_>>());
            if index % 10 == 0 {
                most_rows = most_rows.max(rig.monitors[0].footprint().rows);
            }
        }
        Cost { work: rig.monitors[0].footprint().work - work_before, most_rows }
    };
    let [_, early, _, late] = [0..EARLY, EARLY..2 * EARLY, 2 * EARLY..LATE, LATE..LATE + EARLY].map(&mut run);
    [early, late]
}

fn assert_flat(text: &str, memory_too: bool, round: impl Fn(i64) -> Round) {
    for clock in [Clock::Engine, Clock::Ordered] {
        let [early, late] = costs(&Rig::new(&[policy(text)], &Options { clock, ..Options::default() }), clock, &round);
        let is_flat = late.work * 10 <= early.work * 12 && (!memory_too || late.most_rows * 10 <= early.most_rows * 15);
        assert!(is_flat && early.most_rows > 0, "{early:?}, then {late:?} with {clock:?} for {text}");
    }
}

#[test]
fn a_chinese_wall_keeps_a_few_of_countless_files() {
    let file = |id| object(id).with("sector", id % 3).with("owner", id % 7);
    assert_flat(CHINESE_WALL, true, |i| (vec![call(&object(-1), "read", &file(i))], vec![]));
}

#[test]
fn collected_objects_take_their_history_with_them() {
    let user = |name: i64| object(-1 - name).with("user", name);
    let events = |i, first, second| vec![call(&user(i % 2), first, &object(i)), call(&user(i % 3), second, &object(i))];
    let older = |i| Vec::from_iter(Some(i - 20).filter(|id| *id >= 0));
    assert_flat(NO_WRITE_AFTER_CLOSE, true, |i| (events(i, "write", "close"), older(i)));
    assert_flat(SEPARATION_OF_DUTY, true, |i| (events(i, "request", "approve"), older(i)));

    let tied_by_id = "* -> a where name = \"close\"\n* -> b where name = \"write\" require false\n\
                      a where id = $F\nb where id = $F\n@may-equal a b";
    assert_flat(tied_by_id, true, |i| (events(i, "write", "close"), older(i)));

    let state = |i| Happening { event: None, ..call(&object(i), "", &object(i).with("size", i)) };
    assert_flat("o where size = $S require $S < 0", true, |i| (vec![state(i)], older(i)));
}

#[test]
fn repeats_of_one_event_are_not_kept() {
    let get = |i| (vec![call(&object(1), "get", &object(2)).with("size", i)], vec![]);
    assert_flat(&"a -> b require false\n".repeat(20), true, get);
    assert_flat("a -> b where size = $S\na -> b require size > $S - 5", true, get);
    assert_flat("a -> b where time = $T\na -> b where time > $T require time - $T > 60", true, get);
}

#[test]
fn a_bound_on_a_scaled_value_keeps_only_the_extreme() {
    let get = |i| (vec![call(&object(1), "get", &object(2)).with("size", i)], vec![]);
    assert_flat("a -> b where size = $S\na -> b require (size + $S) / 2 < 10000", true, get);
    assert_flat("a -> b where size = $S\na -> b require -3 * (size - $S) < 10000", true, get);
}

#[test]
fn an_extreme_replaces_those_before_it_in_time() {
    let bid = |i| (vec![call(&object(1), "bid", &object(2)).with("price", i)], vec![]);
    assert_flat("a -> b where time = $T && price = $P\na -> b where time > $T require price > $P", true, bid);
    let three_in_a_row = "a -> b where time = $A\na -> b where time = $B && time > $A\n\
                          a -> b where time > $B require time - $A >= 2";
    assert_flat(three_in_a_row, true, bid);
}

#[test]
fn a_sequence_keeps_only_its_first_beginnings() {
    let steps = |_| (["one", "two", "three"].map(|name| call(&object(1), name, &object(2))).into(), vec![]);
    for after in [">", ">="] {
        let text = format!(
            "a -> b where name = \"one\" && time = $A\n\
             a -> b where name = \"two\" && time = $B && time {after} $A\n\
             a -> b where name = \"three\" && time = $C && time {after} $B\n\
             a -> b where name = \"four\" && time {after} $C require false"
        );
        assert_flat(&text, true, steps);
    }
}

#[test]
fn a_hub_costs_no_more_as_it_gains_neighbours() {
    let hub = object(-1);
    assert_flat(HTTP_THEN_NFS, true, |i| (vec![call(&object(i), "http", &hub), call(&hub, "nfs", &object(i))], vec![]));

    // None of the hub's targets goes on, so a search from the hub would meet only dead ends.
    let spokes = |i| (vec![call(&object(2 * i), "p", &hub), call(&hub, "p", &object(2 * i + 1))], vec![]);
    assert_flat("a -> b\nb -> c\nc -> d\nd -> e require false", false, spokes);
    assert_flat(
        "a -> b where time = $A\nb -> c where time = $B && time >= $A\nc -> d require time < $B",
        false,
        spokes,
    );
}

#[test]
fn a_change_to_a_list_does_not_visit_its_old_iterators_again() {
    let (user, list) = (object(-1), object(-2));
    let events =
        |i| vec![call(&list, "iterator", &object(i)), call(&user, "next", &object(i)), call(&user, "add", &list)];
    assert_flat(STALE_ITERATOR, false, |i| (events(i), vec![]));
    assert_flat(STALE_ITERATOR, true, |i| (events(i), Vec::from_iter(Some(i - 20).filter(|id| *id >= 0))));
}

#[test]
fn collected_objects_between_live_ones_are_folded() {
    let through = |i| (vec![call(&object(-1), "p", &object(i)), call(&object(i), "p", &object(-2))], vec![i]);
    assert_flat("a -> b\nb -> c\nc -> d\nd -> e require false", true, through);
    assert_flat("a -> b\nb -> c where time = $T\nc -> d where time > $T\nd -> e require false", true, through);
    assert_flat("a -> b\nb -> c\nc -> a require false", true, through);
}

#[test]
fn an_absence_keeps_one_event_for_each_live_object() {
    let older = |i| Vec::from_iter(Some(i - 20).filter(|id| *id >= 0));
    let steps = |i, names: [&str; 4]| (names.map(|name| call(&object(-1), name, &object(i))).into(), older(i));
    assert_flat(HAS_NEXT, true, |i| steps(i, ["hasNext", "next", "hasNext", "next"]));
    assert_flat(HAS_NEXT, true, |_| steps(0, ["hasNext", "next", "hasNext", "next"]));
    assert_flat(LOGIN_FIRST, true, |i| steps(i, ["login", "use", "login", "use"]));

    let far_from_the_new_event =
        "a -> b where name = \"p\"\nb -> c where name = \"q\" require false\nno * -> a where name = \"r\"";
    let events = |i| vec![call(&object(-1), "r", &object(2 * i)), call(&object(2 * i), "p", &object(2 * i + 1))];
    assert_flat(far_from_the_new_event, true, |i| {
        (events(i), older(i).into_iter().flat_map(|i| [2 * i, 2 * i + 1]).collect())
    });
}

#[test]
fn a_window_forgets_objects_that_are_never_collected() {
    let calls = |i: i64| {
        let (into, out_of) = (call(&object(2 * i), "p", &object(-1)), call(&object(-1), "q", &object(2 * i + 1)));
        (vec![into.with("token", i).at(2 * i), out_of.with("token", -i).at(2 * i + 1)], vec![])
    };
    for text in [
        "* -> * {3} where token = $T require false",
        "a -> b {100} require false",
        "* -> * where token = $T\n* -> * where token = $T require false",
        "a -> b where name = \"q\" require false\nno * -> b",
        "a -> b\nb -> c\nc -> d\nd -> e require false",
        "a -> b where time = $A\nb -> c where time = $B && time > $A\nc -> d where time > $B require false",
        "a -> b where time = $T\nb -> c where time > $T require (time - $T) % 60 != 0",
        "a -> b where time = $T\nb -> c require false\nno * -> b where time > $T && time % 2 = 0",
        "* -> * where token = $T require false\nno * -> * where token = $T + 1",
    ] {
        assert_flat(&format!("@within 10\n{text}"), true, calls);
    }
}

#[test]
fn a_window_forgets_by_the_real_clock() {
    let rig = Rig::new(&[policy("@within 0.001\n* -> * {3} where token = $T require false")], &Options::default());
    for token in 0..3000 {
        rig.submit(&call(&object(1), "p", &object(2)).with("token", token), 0, Mode::Enforce).unwrap();
        if token % 50 == 0 {
            std::thread::sleep(std::time::Duration::from_millis(2));
            assert!(rig.monitors[0].footprint().rows < 200, "{:?}", rig.monitors[0].footprint());
        }
    }
}

#[test]
fn a_large_count_costs_no_more_than_a_small_one() {
    let work = |count: i64| {
        let text = format!("@within {}\na -> b {{{count}}} require false", count - 2);
        let rig = Rig::new(&[policy(&text)], &Options::default());
        let send = |times: std::ops::Range<i64>| {
            let violations = |time| {
                rig.submit(&call(&object(1), "get", &object(2)).at(time), 0, Mode::Enforce).unwrap().violations.len()
            };
            assert_eq!(times.map(violations).sum::<usize>(), 0);
            rig.monitors[0].footprint()
        };
        let (early, late) = (send(0..3000), send(3000..6000));
        assert!(late.rows <= 2 * count as usize + 2, "{late:?}");
        late.work - early.work
    };
    assert!(work(1000) <= work(4), "{} and {}", work(1000), work(4));
}

/// Folding needs more objects than the specification can handle, so an engine that forgets nothing stands in for it.
#[test]
fn folding_changes_no_verdict() {
    let mut folded = 0;
    for seed in seeds(60) {
        let rng = &mut Rng::with_seed(seed);
        let policy = generate::path(rng);
        let clock = if rng.bool() { Clock::Engine } else { Clock::Ordered };
        let [sweeping, hoarding] =
            [(); 2].map(|()| Rig::new(std::slice::from_ref(&policy), &Options { clock, ..Options::default() }));
        let (mut time, habits) = (0, generate::habits(rng));
        let mut submit = |event: Happening, mode, rng: &mut Rng| {
            time += rng.i64(i64::from(clock == Clock::Engine)..=1);
            let event = event.with("x", rng.i64(0..3)).at(time);
            let [a, b] = [&sweeping, &hoarding].map(|rig| rig.submit(&event, 0, mode).unwrap().violations.len());
            assert_eq!(a, b, "seed {seed}, {clock:?}, {event}\n{policy}");
        };
        for id in 0..60 {
            habits[rng.usize(..habits.len())](id).into_iter().for_each(|event| submit(event, Mode::Log, rng));
            collect_now(&sweeping, id.into());
        }
        let [kept, all] = [&sweeping, &hoarding].map(|rig| rig.monitors[0].footprint().rows);
        folded += u64::from(kept > 20 && kept < all / 2);
        for _ in 0..60 {
            let event = call(&object(-rng.i64(1..=6)), ["p", "q"][rng.usize(..2)], &object(-rng.i64(1..=6)));
            submit(event, if rng.u8(..3) == 0 { Mode::Log } else { Mode::Check }, rng);
        }
    }
    assert!(folded >= seeds(60).count() as u64 / 6, "only {folded} runs folded anything");
}

#[test]
fn what_retention_calls_bounded_is_bounded() {
    let mut bounded = 0;
    for seed in seeds(40) {
        let rng = &mut Rng::with_seed(seed);
        let flavour = [Flavour::Sequences, Flavour::Wild, Flavour::Tallies][seed as usize % 3];
        let policy = generate::policy(rng, flavour, "p");
        let retention = retention(&policy).unwrap();
        if retention.unbounded.is_empty() && !retention.remembers.is_empty() {
            let (rig, mut world) =
                (Rig::new(std::slice::from_ref(&policy), &Options::default()), World::new(rng, Clock::Engine, flavour));
            let [early, late] = costs(&rig, Clock::Engine, |_| (vec![world.happening(rng, true)], vec![]));
            // Rare combinations of objects and values are still turning up, but nothing keeps pace with the events.
            assert!(
                late.most_rows <= early.most_rows * 7 / 2 + 20,
                "{early:?}, then {late:?} for seed {seed}\n{policy}"
            );
            bounded += 1;
        }
    }
    assert!(bounded >= seeds(40).count() / 3, "only {bounded} policies were bounded");
}
