//! What callers see besides verdicts: reports, notices, inputs and limits.

use lasco_engine::{Budget, Clock, Known, Listing, Mode, Monitor, Options, Owner, Record, Repeat, Site, Violation};
use lasco_policy::{Attribute, MASK, Place, Value};

use crate::harness::{Happening, Rig, Thing, call, object, policy, site_of_calls};
use crate::policies::{CASH_LIMIT, CHINESE_WALL, NO_WRITE_AFTER_CLOSE, SEPARATION_OF_DUTY};

const ONCE_PER_KEY: &str = "* -> * where key = $K\n* -> * where key = $K require false";

fn rig(text: &str) -> Rig {
    Rig::new(&[policy(text)], &Options::default())
}

fn violations(rig: &Rig, happening: &Happening, tag: u64) -> Vec<Violation> {
    rig.submit(happening, tag, Mode::Enforce).unwrap().violations
}

fn read(file: i64, owner: &str) -> Happening {
    call(&object(1), "read", &object(file).with("sector", "oil").with("owner", owner))
}

fn with_key(key: impl Into<Value>) -> Happening {
    call(&object(1), "use", &object(2)).with("key", key)
}

fn shown(named: &[(String, Value)]) -> String {
    Vec::from_iter(named.iter().map(|(name, value)| format!("{name}={value}"))).join(" ")
}

fn input_names(site: &Site) -> Vec<String> {
    let mut names = Vec::from_iter(site.inputs().iter().map(|input| format!("{:?} {}", input.owner, input.attribute)));
    names.sort();
    names
}

fn named(rig: &Rig, name: &str) -> Site {
    site_of_calls(&rig.monitors, name)
}

#[test]
fn a_violation_names_its_events_objects_bindings_and_failure() {
    let rig = rig(CHINESE_WALL);
    assert_eq!(violations(&rig, &read(2, "Esso"), 10), []);
    let violation = violations(&rig, &read(3, "Shell"), u64::MAX).remove(0);
    assert_eq!(violation.tag, u64::MAX);
    assert_eq!(Vec::from_iter(violation.events.iter().map(|event| (event.edge, event.tag))), [(0, 10), (1, u64::MAX)]);
    assert_eq!(shown(&violation.objects), "c=1 a=2 b=3");
    assert_eq!(shown(&violation.bindings), r#"A="Esso" B="Shell" S="oil""#);
    let failure = &violation.failures[0];
    assert_eq!(
        (failure.place, &*failure.requirement, &*failure.with_values),
        (Place::Node(2), "$A = $B", r#""Esso" = "Shell""#)
    );
}

#[test]
fn secrets_are_masked() {
    let rig = rig(&format!("@secret owner\n@secret id\n{}\nc where id != 0", CHINESE_WALL.trim()));
    violations(&rig, &read(2, "Esso"), 0);
    let violation = violations(&rig, &read(31337, "Shell"), 0).remove(0);
    assert_eq!(shown(&violation.bindings), format!(r#"A="{MASK}" B="{MASK}" S="oil""#));
    let all = format!("{:?}", (&violation.events[1].target, &violation.objects, &violation.failures));
    assert!(!["Esso", "Shell", "31337"].iter().any(|secret| all.contains(secret)), "{all}");
}

#[test]
fn events_from_logs_keep_their_times_and_anonymous_ends() {
    let rig = Rig::new(&[policy(ONCE_PER_KEY)], &Options { clock: Clock::Ordered, ..Options::default() });
    violations(&rig, &with_key(1).at(5), 0);
    let event = violations(&rig, &with_key(1).at(6), 0).remove(0).events.remove(0);
    assert_eq!([event.time, event.source, event.target], [5, 1, 2].map(|number| Some(number.into())));
}

#[test]
fn a_site_asks_only_for_what_is_not_known() {
    let wall = rig(CHINESE_WALL);
    assert_eq!(input_names(&named(&wall, "read")), ["Source id", "Target id", "Target owner", "Target sector"]);
    assert!(named(&wall, "read").needs_lasting_ids() && !named(&wall, "read").is_inert());
    assert!(named(&wall, "write").is_inert() && named(&wall, "write").inputs().is_empty());
    assert_eq!(input_names(&named(&rig(NO_WRITE_AFTER_CLOSE), "write")), ["Target id"]);

    let limit = rig(CASH_LIMIT);
    assert_eq!(input_names(&named(&limit, "dispense")), ["Event amount"]);
    assert!(limit.monitors[0].is_stateless() && !limit.events.needs_lasting_ids());
    assert!(rig("* -> b\nb require id != 7").events.needs_lasting_ids());
    assert!(wall.monitors[0].forgets_objects() && !rig(ONCE_PER_KEY).monitors[0].forgets_objects());
}

#[test]
fn a_costly_input_is_needed_only_after_the_cheap_tests() {
    let rig = rig("* -> * where text != \"\" && size > 10 require urgent || text = \"fine\"");
    let text = rig.events.inputs().iter().position(|input| input.attribute.to_string() == "text").unwrap();
    let needed = |size: i64, urgent: bool| {
        let event = with_key(0).with("size", size).with("urgent", urgent);
        rig.events.next_needed(&Record { values: &event.values(rig.events.inputs()), time: None, tag: 0 }, &[text])
    };
    assert_eq!([needed(1, false), needed(11, true), needed(11, false)], [None, None, Some(text)]);
}

#[test]
fn an_event_fits_a_domain_whatever_the_requirement_says() {
    let rig = rig(CASH_LIMIT);
    let fits = |name| {
        let event = call(&object(1), name, &object(2)).with("amount", 5);
        rig.events.fits(&Record { values: &event.values(rig.events.inputs()), time: None, tag: 0 })
    };
    assert_eq!([fits("dispense"), fits("deposit")], [true, false]);
}

#[test]
fn a_class_can_rule_an_end_out() {
    let rig = rig("a -> b require false\nb -> b\nb where class = \"Vault\" && open\nidle where class = \"Guard\"");
    let may_fit = |place, end, class: &str, open: Known| {
        rig.monitors[0].may_fit(place, end, &|attribute| match attribute {
            Attribute::Class => Known::Value(class.into()),
            Attribute::Field(_) => open.clone(),
            _ => Known::Unknown,
        })
    };
    assert!(may_fit(Place::Edge(0), Owner::Target, "Vault", Known::Unknown));
    assert!(!may_fit(Place::Edge(0), Owner::Target, "Vault", Known::Missing));
    assert!(!may_fit(Place::Edge(0), Owner::Target, "Guard", Known::Unknown));
    assert!(may_fit(Place::Edge(0), Owner::Source, "Guard", Known::Missing));
    assert!(!may_fit(Place::Edge(1), Owner::Source, "Guard", Known::Unknown));
    assert!(may_fit(Place::Node(2), Owner::Target, "Guard", Known::Missing));
    assert!(!may_fit(Place::Node(2), Owner::Target, "Vault", Known::Missing));
}

#[test]
fn a_wrong_kind_in_a_domain_is_noticed_once() {
    let notices = |rig: &Rig, event: Happening| {
        Vec::from_iter(rig.submit(&event, 0, Mode::Enforce).unwrap().notices.into_iter().map(|notice| notice.message))
    };
    let alone = rig("* -> * where key > 5 && name = \"use\" require false");
    assert!(notices(&alone, call(&object(1), "use", &object(2))).is_empty(), "a missing attribute has no kind");
    assert!(notices(&alone, with_key("ten").with("name", "other")).is_empty());
    let expected = "`key > 5` cannot be worked out from a string and a number, so the domain does not match";
    assert_eq!(notices(&alone, with_key("ten")), [expected]);
    assert!(notices(&alone, with_key("ten")).is_empty());

    let across = rig("a -> b where key = $K\na -> b where key > $K require false");
    notices(&across, with_key(1));
    assert_eq!(notices(&across, with_key(true)).len(), 1);
}

#[test]
fn a_repeat_is_promised_until_its_history_changes() {
    let options = Options::concurrent();
    let rig = Rig::new(&[CHINESE_WALL, NO_WRITE_AFTER_CLOSE, SEPARATION_OF_DUTY].map(policy), &options);
    let repeat = |event: &Happening| rig.submit(event, 0, Mode::Enforce).unwrap().repeat;
    let stands = |repeat: Repeat| {
        repeat.counters.map(|c| options.changes.counters()[usize::from(c)].get()).iter().sum::<u64>() == repeat.sum
    };
    let to_file = |name| call(&object(3).with("user", "ann"), name, &object(4));
    for event in [read(2, "Esso"), to_file("request")] {
        assert_eq!(repeat(&event), None);
        assert!(repeat(&event).is_some_and(stands));
    }
    let write = repeat(&to_file("write")).unwrap();
    assert!(stands(write));
    repeat(&to_file("close"));
    assert!(!stands(write) && repeat(&to_file("write")).is_none());

    let read = repeat(&read(2, "Esso")).unwrap();
    rig.monitors[0].clear();
    assert!(!stands(read));
    assert_eq!(self::rig("* -> * require time > 0").submit(&with_key(1), 0, Mode::Log).unwrap().repeat, None);
}

#[test]
fn history_can_be_recalled_and_cleared() {
    let options = Options { recall: true, listing: Listing::Every, ..Options::default() };
    let rig = Rig::new(&[policy(CHINESE_WALL)], &options);
    for (tag, mode) in (2..).zip([Mode::Log, Mode::Enforce, Mode::Check, Mode::Log]) {
        rig.submit(&read(tag, &tag.to_string()), tag as u64, mode).unwrap();
    }
    assert_eq!(Vec::from_iter(rig.monitors[0].past_violations().iter().map(|violation| violation.tag)), [5, 5]);
    rig.monitors[0].clear();
    assert_eq!((rig.monitors[0].past_violations().len(), options.budget.used()), (0, 0));
    assert_eq!(violations(&rig, &read(9, "another"), 0), []);
}

#[test]
fn a_spent_budget_refuses_only_what_must_be_remembered() {
    let budget = Budget::new(20_000);
    let options = Options { budget: budget.clone(), ..Options::concurrent() };
    let rig = Rig::new(&[policy(ONCE_PER_KEY), policy(CASH_LIMIT)], &options);
    let refused = (0..1000).find(|&key| rig.submit(&with_key(key), 0, Mode::Enforce).is_err()).unwrap();
    assert!((20_000..21_000).contains(&rig.monitors[0].footprint().bytes));

    let before = rig.monitors[0].footprint().rows;
    let error = rig.submit(&with_key(refused), 0, Mode::Log).unwrap_err();
    assert_eq!(error.to_string(), "policy p must remember more, but history has reached its limit of 20000 bytes");
    assert_eq!(rig.monitors[0].footprint().rows, before);
    assert_eq!(violations(&rig, &with_key(0), 0).len(), 1);
    assert_eq!(violations(&rig, &call(&object(1), "dispense", &object(2)).with("amount", 5), 0), []);
    assert!(rig.submit(&with_key(refused), 0, Mode::Check).is_ok());
    drop(rig);
    assert_eq!(budget.used(), 0);
}

#[test]
fn collected_objects_make_room_before_anything_is_refused() {
    let rig = Rig::new(&[policy(NO_WRITE_AFTER_CLOSE)], &Options { budget: Budget::new(50_000), ..Options::default() });
    let close = |file| rig.submit(&call(&object(-1), "close", &object(file)), 0, Mode::Enforce);
    let refused = (0..1000).find(|&file| close(file).is_err()).unwrap();
    for file in 0..20 {
        rig.monitors[0].collected(&[file.into()]);
        assert!(close(refused + file).is_ok());
    }
}

#[test]
fn the_largest_policies_compile_and_match() {
    let chain: String =
        (0..64).map(|edge| format!("n{edge} -> n{} where name = \"{edge}\" require false\n", edge + 1)).collect();
    let rig = rig(&chain);
    let found =
        (0..64).map(|edge| violations(&rig, &call(&object(edge), &edge.to_string(), &object(edge + 1)), 0).len());
    assert_eq!(Vec::from_iter(found), [vec![0; 63], vec![1]].concat());

    let rig = self::rig(&(0..64).map(|leaf| format!("hub -> n{leaf} require false\n")).collect::<String>());
    let found = (0..128).map(|index| violations(&rig, &call(&object(-1), "get", &object(index / 2)), 0).len());
    assert_eq!(Vec::from_iter(found), [vec![0; 126], vec![1, 1]].concat());
}

#[test]
fn a_policy_that_would_blow_up_is_refused() {
    let doublings: String = (0..100).map(|n| format!(" && $V{} = $V{n} + $V{n}", n + 1)).collect();
    let pairs = (0..12).flat_map(|a| (0..a).map(move |b| format!("@may-equal n{a} n{b}\n")));
    let nodes = pairs.chain((0..12).map(|node| format!("n{node} require false\n")));
    for text in [format!("* -> * where $V0 = x{doublings} require false"), nodes.collect()] {
        let error = Monitor::new(policy(&text), Options::default()).err().unwrap();
        assert!(error.to_string().starts_with("policy p is too complex: "));
    }
}

#[test]
fn a_rehearsal_needs_no_id_for_an_object_that_is_only_told_apart() {
    let rig = Rig::new(&[policy(CHINESE_WALL)], &Options::default());
    assert_eq!([Owner::Source, Owner::Target].map(|end| rig.events.can_rehearse_without(end)), [false, true]);
    let read = |file: Thing, owner: &str| call(&object(-1), "read", &file.with("sector", "oil").with("owner", owner));
    let is_idle = |owner| rig.submit(&read(Thing::default(), owner), 0, Mode::Rehearse).unwrap().is_idle;
    // With only one file on record, a second still matters: the first may change hands and be read again.
    for id in [1, 2] {
        assert!(!is_idle("north"));
        rig.submit(&read(object(id), "north"), 0, Mode::Enforce).unwrap();
    }
    assert!(is_idle("north"));
    assert!(!is_idle("south"));
    assert_eq!(rig.monitors[0].footprint().rows, 2);
}
