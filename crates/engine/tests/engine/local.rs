//! Under a local policy, the sketch of an event's target and the kind of event decide all.

use std::collections::BTreeMap;

use fastrand::Rng;
use lasco_engine::{Mode, Monitor, Options};

use crate::harness::{Rig, call, object, policy};
use crate::properties::seeds;

const AGAIN: &str =
    "* -> it where name = \"next\" && time = $T\nc -> it where name = \"next\" && time > $T require false
no * -> it where name = \"ask\" && time > $T";

#[test]
fn only_a_policy_about_one_target_and_the_order_of_times_is_local() {
    let monitor = |text: &str| Monitor::new(policy(text), Options::concurrent()).unwrap();
    assert!(monitor(AGAIN).is_local() && monitor(AGAIN).is_restless());
    let closed = monitor("* -> f where name = \"close\" && time = $C\n* -> f where name = \"write\" require time < $C");
    assert!(closed.is_local() && !closed.is_restless());
    for text in [
        format!("@within 5\n{AGAIN}"),
        AGAIN.replace("time > $T", "time > $T + 1"),
        AGAIN.replace("* -> it", "c -> it"),
        AGAIN.replace("require false", "require arg1.id = 3"),
        "a -> * where name = \"x\"\na -> * where name = \"y\" require false".to_owned(),
        "* -> * require time > 5".to_owned(),
    ] {
        assert!(!monitor(&text).is_local(), "{text}");
    }
}

fn random_policy(rng: &mut Rng) -> String {
    let mut text = "* -> it where name = \"a\" && time = $T && n = $N\n".to_owned();
    let mut pick = |options: &[&'static str]| options[rng.usize(..options.len())];
    let order = ["", " && time > $T", " && time < $T", " && time >= $T", " && time != $T"];
    let (name, source) = (["a", "b", "c"], ["*", "*", "c", "it"]);
    let requirement = ["false", "n != $N", "n <= $N", "time < $T"];
    let (from, count) = (pick(&source), pick(&["", "", " {2}", " {3}"]));
    text += &format!(
        "{from} -> it{count} where name = \"{}\"{} require {}\n",
        pick(&name),
        pick(&order),
        pick(&requirement)
    );
    for _ in 0..2 {
        if !pick(&["", "no"]).is_empty() {
            text +=
                &format!("no * -> it where name = \"{}\"{}{}\n", pick(&name), pick(&order), pick(&["", " && n > 0"]));
        }
    }
    text
}

#[test]
fn objects_with_one_sketch_fare_alike() {
    let mut repeats = 0;
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let text = random_policy(rng);
        let rig = Rig::new(&[policy(&text)], &Options::concurrent());
        let mut known = BTreeMap::new();
        for step in (0..300).take_while(|_| rig.monitors[0].is_local()) {
            let target = step / 30 * 3 + rng.i64(0..3);
            let (is_own_call, name, n, tag) =
                (rng.u8(..4) == 0, ["a", "b", "c"][rng.usize(..3)], rng.i64(0..2), rng.u64(..2));
            let source = if is_own_call { target } else { rng.i64(100..103) };
            let sketch = || rig.monitors[0].sketch(&target.into());
            let before = sketch();
            let outcome =
                rig.submit(&call(&object(source), name, &object(target)).with("n", n), tag, Mode::Enforce).unwrap();
            let witnesses: Vec<u64> = outcome.violations.iter().flat_map(|it| &it.events).map(|it| it.tag).collect();
            let fate = (witnesses, sketch());
            if let Some(earlier) =
                before.and_then(|before| known.insert((before, is_own_call, name, n, tag), fate.clone()))
            {
                assert_eq!(fate, earlier, "seed {seed}, step {step}\n{text}");
                repeats += 1;
            }
        }
    }
    assert!(repeats > 20 * seeds(150).count(), "only {repeats} events met a known sketch");
}
