//! What is said about the memory and cost of a policy. `growth` holds those words against real histories.

use lasco_engine::{Retention, retention};

use crate::harness::policy;
use crate::policies::{
    CASH_LIMIT, CHINESE_WALL, HAS_NEXT, HTTP_THEN_NFS, LOGIN_FIRST, NO_WRITE_AFTER_CLOSE, SEPARATION_OF_DUTY,
    STALE_ITERATOR,
};

fn of(text: &str) -> Retention {
    retention(&policy(text)).unwrap()
}

#[test]
fn a_policy_of_one_edge_remembers_nothing() {
    assert_eq!(of(CASH_LIMIT), Retention::default());
}

#[test]
fn the_well_known_policies_are_bounded_and_quick() {
    assert_eq!(of(CHINESE_WALL).remembers, ["for each live object `c` and value of `$S`, a few examples of `c -> a`"]);
    assert_eq!(of(NO_WRITE_AFTER_CLOSE).remembers, ["for each live object `f`, one example of `* -> f` (edge 1)"]);
    let latest = "for each live object `list`, one example of `* -> list`, with the latest `$CHANGED`";
    assert!(of(STALE_ITERATOR).remembers.iter().any(|phrase| phrase == latest));
    for text in
        [CHINESE_WALL, NO_WRITE_AFTER_CLOSE, SEPARATION_OF_DUTY, HTTP_THEN_NFS, STALE_ITERATOR, HAS_NEXT, LOGIN_FIRST]
    {
        let Retention { unbounded, slow, .. } = of(text);
        assert_eq!((unbounded, slow), (vec![], vec![]), "{text}");
    }
}

#[test]
fn values_that_belong_to_no_object_have_no_bound() {
    let Retention { unbounded, slow, .. } = of("* -> * where nonce = $N\n* -> * where nonce = $N require false");
    assert_eq!(
        unbounded,
        ["each new value of `$N` in `* -> *` (edge 1) is kept for ever, since it belongs to no object"]
    );
    assert!(slow.is_empty());
}

#[test]
fn a_time_with_no_best_value_has_no_bound() {
    let Retention { unbounded, .. } =
        of("a -> b where time = $T\nb -> c where time > $T require (time - $T) % 60 != 0");
    assert_eq!(
        unbounded,
        ["every `a -> b` is kept, since its time is compared in a way that has no earliest or latest"]
    );
}

#[test]
fn two_extremes_at_once_have_no_bound() {
    let text = "a -> b where price = $P && size = $S\nb -> c where price < $P && size > $S require false";
    assert!(of(text).unbounded.iter().any(|reason| reason.contains("the highest `$P` and the lowest `$S`")));
}

#[test]
fn a_cycle_is_searched() {
    let Retention { unbounded, slow, .. } = of("a -> b\nb -> c\nc -> a require false");
    assert!(unbounded.is_empty());
    assert!(slow.iter().any(|reason| reason == "a new `c -> a` may be compared with many of the remembered `a -> b`"));
}

#[test]
fn isolated_nodes_remember_states() {
    let forbidden = of("o where size = $S require $S > 0").remembers;
    assert_eq!(forbidden, ["for each live object `o`, the forbidden states that it has been let into"]);
    let borrowing = of("* -> * where amount = $A require false\nlimit where most < $A").slow;
    assert!(borrowing.iter().any(|reason| reason.starts_with("the domain of `limit` reads `$A`")));
}

#[test]
fn a_window_bounds_what_a_count_keeps() {
    let per_key = "* -> * {101} where key = $K require false";
    assert_eq!(of(per_key).unbounded.len(), 1);
    let Retention { remembers, unbounded, slow } = of(&format!("@within 60\n{per_key}"));
    assert_eq!(remembers, ["for each value of `$K`, the latest 101 of `* -> *`, for 60 seconds"]);
    assert_eq!((unbounded, slow), (vec![], vec![]));
}

#[test]
fn a_window_does_not_bound_states() {
    let Retention { unbounded, .. } = of("@within 60\n* -> * {2} where key = $K require false\nlock where key = $K");
    assert!(matches!(&unbounded[..], [reason] if reason.contains("in `lock` is kept for ever")), "{unbounded:?}");
}
