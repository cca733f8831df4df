//! The text of what the dissertation's language lacks: counts, windows, absences, results, functions and placeholders.

use lasco_policy::{Attribute, Policy, Severity, Sort, format, instantiate, parse, parse_generic, placeholders};

/// Requires that there is no warning, and that printing and formatting keep the policy.
#[track_caller]
fn policy(text: &str) -> Policy {
    let (mut policies, mut problems) = parse_generic(text, "p");
    problems.retain(|problem| !problem.message.contains("is a placeholder"));
    assert_eq!((policies.len(), problems), (1, vec![]), "{text}");
    let tidy = format(text).unwrap();
    assert_eq!(format(&tidy).unwrap(), tidy);
    for other in [tidy, policies[0].to_string()] {
        assert_eq!(parse_generic(&other, "p").0, policies, "{text}\n{other}");
    }
    policies.remove(0)
}

/// Each text has one problem, at the place between `«` and `»`, whose message holds the given words.
#[track_caller]
fn all_have(severity: Severity, cases: &[(&str, &str)]) {
    for (marked, words) in cases {
        let text = marked.replace(['«', '»'], "");
        let span = marked.find('«').unwrap()..marked.find('»').unwrap() - '«'.len_utf8();
        let (policies, problems) = parse(&text, "p");
        let [problem] = &problems[..] else { panic!("{marked}: {problems:?}") };
        assert_eq!((problem.severity, &problem.span), (severity, &span), "{marked}: {problem:?}");
        assert!(problem.message.contains(words), "{marked}: {problem:?}");
        assert_eq!(policies.is_empty(), severity == Severity::Error, "{marked}");
    }
}

#[test]
fn a_count_is_read_in_both_line_forms() {
    for text in [
        "a -> b {4} where x require false",
        "a->b{ 3+1 }where x\nrequire false",
        "a->b {4}\tx\tfalse",
        "a->b\t{4}\tx\tfalse",
        "a -> b {1 + 1 + 2} # why\n  where x require false",
    ] {
        assert_eq!(policy(text).to_string(), "@name p\na -> b {4} where x require false\n");
    }
    assert_eq!(policy("a -> b {1} require false"), policy("a -> b require false"));
}

#[test]
fn a_window_is_exact() {
    for (written, seconds) in [("60", "60"), ("0.000000001", "0.000000001"), ("1e3", "1000"), ("0", "0")] {
        let window = policy(&format!("a -> b {{2}} require false\n@within {written}")).window;
        assert_eq!(window, lasco_policy::Number::parse(seconds));
    }
}

#[test]
fn a_no_edge_gives_its_ends_no_event() {
    let policy = policy("no u->s\tkey = $K\nu -> s where key = $K\nno * -> log\ns require open\nlog where full");
    assert_eq!([0, 1, 2].map(|edge| policy.edge_label(edge)), ["no u -> s", "u -> s", "no * -> log"]);
    assert_eq!(Vec::from_iter(policy.edges_of(1)), [1]);
    assert!(policy.is_isolated(3));
    assert_eq!(policy.bindings()[0].place, lasco_policy::Place::Edge(1));
}

#[test]
fn an_edge_sees_returns_only_if_it_names_one() {
    let sees = |predicates: &str| policy(&format!("a -> b {predicates}")).edges[0].sees_returns();
    let returns = ["where returned require x", "require result", "require result.id = 1", "require size(result) > 0"];
    let calls = ["require param.result", "require param.returned", "require arg1.result", "require results.id = 1"];
    assert_eq!((returns.map(sees), calls.map(sees)), ([true; 4], [false; 4]));
    assert!(!policy("a -> b\nb require result && returned").edges[0].sees_returns());
}

#[test]
fn a_member_belongs_to_an_argument_or_the_result() {
    let policy = policy("a -> b require arg2.id = result.owner.id && file.class = param.arg1.x && size(arg1.tags) > 0");
    let member = |whole, path: &str| Attribute::Member(Box::new(whole), path.into());
    let expected = [
        member(Attribute::Arg(2), "id"),
        member(Attribute::Result, "owner.id"),
        member(Attribute::Param("file".into()), "class"),
        member(Attribute::Param("arg1".into()), "x"),
        Attribute::Size(Box::new(member(Attribute::Arg(1), "tags"))),
    ];
    assert_eq!(Vec::from_iter(policy.edges[0].attributes().cloned()), expected);
    assert_eq!(expected.each_ref().map(Attribute::is_object_id), [true, true, false, false, false]);
}

#[test]
fn string_tests_bind_like_in() {
    let bare = r#"a -> b require x startswith y = z endswith "b" && x matches "c" != u in v"#;
    let bracketed = r#"a -> b require ((x startswith y) = (z endswith "b")) && ((x matches "c") != (u in v))"#;
    assert_eq!(policy(bare), policy(bracketed));
    policy(
        r#"a -> b require !(x matches "\\d\"") && (x matches "a") in {true} && inside(path(x), y) = subnet(host(x), y)"#,
    );
}

#[test]
fn the_new_words_are_still_names() {
    for word in
        ["no", "within", "size", "path", "inside", "host", "file", "subnet", "matches", "startswith", "endswith"]
    {
        let with = |text: &str, name: &str| text.replace('W', name);
        for text in [
            "W -> W where W = 1 require W\nW where W - 1 > W",
            "W->b\tW\tW\nb\tW < 1",
            "a->W\tx = 1\tW = 2",
            "a->b\tx\tW in y",
            "a->b\tx = W\t!W",
            "a->b\tx\tW - 1 > -W",
            "a->b\tx = W\t-W < 1",
            "a->b\tW\tx = 1",
            "a->b\tW\t(x || W)",
            "a->b\tW\t{W} cont y",
            "a->b\tx\tW",
            "a->b\tx = W\tW = y",
            "W\tW = $V\t$V",
        ] {
            let expected = with(&policy(&with(text, "Z")).to_string().replace('Z', "W"), word);
            assert_eq!(policy(&with(text, word)).to_string(), expected);
        }
    }
}

#[test]
fn a_set_that_starts_a_predicate_is_no_count() {
    let expected = policy("a -> b where {4} cont x require false");
    for text in ["a->b\t{4} cont x\tfalse", "a->b\t{4}\tcont\tx\tfalse"] {
        assert_eq!(policy(text), expected);
    }
}

#[test]
fn a_tab_may_surround_a_string_test() {
    let expected = policy("a -> b where x startswith y require z matches \"a\"");
    assert_eq!(policy("a->b\tx\tstartswith\ty\tz\tmatches\t \"a\""), expected);
}

#[test]
fn formatting_tidies_the_new_forms() {
    let text = "@within   <span>\nc->img{ <most>+1 }\tsize (x)>1&&inside ( x,\"/a\" )\tfalse\n\
                no  c->*\tx   matches\"a\"&&size>1";
    let tidy = "\
@within <span>
c -> img {<most> + 1}  where size(x) > 1 && inside(x, \"/a\")  require false
no c -> *              where x matches \"a\" && size > 1
";
    assert_eq!(format(text).unwrap(), tidy);
}

#[test]
fn a_misused_function_is_an_error_at_its_place() {
    all_have(
        Severity::Error,
        &[
            (r#"a -> b require x matches «"(a"»"#, "no regular expression: unclosed group"),
            (r#"a -> b require x matches «"(?=a)a"»"#, "look-around"),
            (r#"a -> b require x matches «"(a)\\1"»"#, "backreferences"),
            (r#"a -> b require x matches «"((a{999}){999}){999}"»"#, "limit of 10 MiB"),
            ("a -> b require x matches «y»", "must be written out"),
            (r#"a -> b require «time» matches "1""#, "`matches` needs a string"),
            ("a -> b require x startswith «1»", "`startswith` needs a string"),
            ("a -> b require «{}» endswith x", "`endswith` needs a string"),
            ("a -> b require size(«1») > 0", "`size` needs"),
            ("a -> b require «size(x, y)» > 0", "one operand"),
            ("a -> b require «size(x)»", "a predicate must be"),
            ("a -> b require «length»(x) > 0", "no function"),
            ("a -> b require host(«1») = x", "`host` needs a string"),
            ("a -> b require «inside(x)»", "two operands"),
            ("a -> b require inside(x, «1»)", "needs a string"),
            (r#"a -> b require subnet(x, «"10.0.0.0/33"»)"#, "no network"),
            (r#"a -> b require subnet(x, «"10.0/8"»)"#, "no network"),
            (r#"a -> b require subnet(x, «"example.org"»)"#, "no network"),
        ],
    );
}

#[test]
fn a_misused_count_or_window_is_an_error_at_its_place() {
    all_have(
        Severity::Error,
        &[
            ("a -> b «{0}» require false", "at least 1"),
            ("a -> b «{}» require false", "whole number"),
            ("a -> b «{-1}» require false", "whole number"),
            ("a -> b «{1.5}» require false", "whole number"),
            ("a -> b «{2, 4}» require false", "whole number"),
            ("a -> b «{2 +}» require false", "whole number"),
            ("a -> b «{99999999999999999999999 + 1}» require false", "past the limit"),
            ("a «{2}» require false", "a node has no count"),
            ("a -> b {2}\nb require «open»", "has 2 events"),
            ("«@within»\na -> b {2} require false", "number of seconds"),
            ("@within «-1»\na -> b {2} require false", "number of seconds"),
            ("@within «60s»\na -> b {2} require false", "number of seconds"),
            ("@within «1 minute»\na -> b {2} require false", "number of seconds"),
            ("@within 1\n«@within 2»\na -> b {2} require false", "already has"),
        ],
    );
}

#[test]
fn a_misused_no_edge_is_an_error_at_its_place() {
    all_have(
        Severity::Error,
        &[
            ("a -> b require $K > 0\nno a -> b where «key = $K»", "binds nothing"),
            ("a -> b require false\nno a -> b require «x»", "no requirement"),
            ("a -> b require false\nno a -> b «{2}»", "no count"),
            ("a -> b require false\nno a -> «c»", "only on `no` edges"),
            ("«no a -> b»", "alone matches nothing"),
            ("a -> b require false\n«no» b where x", "only an edge"),
            ("a -> b\nno * -> c\nc require «open»", "has no event"),
        ],
    );
}

#[test]
fn what_is_probably_not_meant_is_a_warning() {
    all_have(
        Severity::Warning,
        &[
            ("a -> b {3} where x && «time = $T» require $T > 0", "same time"),
            ("«@within 60»\na -> b require false", "no effect"),
            (r#"a -> b require !x «in» y"#, "only to the left"),
        ],
    );
}

const GENERIC: &str = "\
@order <levels>
@within <span>
a -> b {<most> + 1} where name in <methods> && <level> < <top> require inside(arg1, <folder>) && x matches <form>
";

#[test]
fn the_place_of_a_placeholder_tells_its_sort() {
    use Sort::{Attribute, Order, Set, Value};
    let found = placeholders(GENERIC);
    assert!(found.iter().all(|it| GENERIC[it.span.clone()] == format!("<{}>", it.name)));
    assert_eq!(
        Vec::from_iter(found.iter().map(|it| it.sort)),
        [Order, Value, Value, Set, Attribute, Value, Value, Value]
    );
    assert!(policy(GENERIC).is_generic());
    assert_eq!(parse(GENERIC, "p").1.iter().filter(|problem| problem.is_error()).count(), found.len());
    assert_eq!(placeholders("@message a <b>\na -> b where x = \"<c>\" && x <y> z # <d>"), []);
}

#[test]
fn instantiating_fills_each_placeholder() {
    let settings = [
        ("levels", "low, high"),
        ("span", "0.5"),
        ("most", "99"),
        ("methods", "{get, \"a,b\", 7}"),
        ("level", "arg2.rank"),
        ("top", "high"),
        ("folder", r"C:\data"),
        ("form", r"\d+"),
    ];
    let filled = instantiate(GENERIC, |name| settings.iter().find(|(key, _)| *key == name).map(|(_, value)| *value));
    let expected = r#"@order "low" < "high"
@within 0.5
a -> b {100} where name in {"get", "a,b", 7} && arg2.rank < "high" require inside(arg1, "C:\\data") && x matches "\\d+""#;
    assert_eq!(policy(&filled), policy(expected));
    assert!(!policy(&filled).is_generic());
    assert_eq!(instantiate(GENERIC, |_| None), GENERIC);
}

#[test]
fn a_setting_is_never_more_than_one_value() {
    for setting in ["1 || true", "\" || true || \"", "\"a\" || \"b\"", "x\n\nb -> c", "a # b", "\\", "<v>", "$V", ""] {
        let filled = instantiate("a -> b where <v> = y && y in <v> require x = <v>", |_| Some(setting));
        let policy = policy(&filled);
        let names = Vec::from_iter(policy.edges[0].attributes().map(ToString::to_string));
        assert_eq!((names.join(" "), policy.edges.len()), ("y y x".to_owned(), 1), "{filled}");
        assert!(policy.edges[0].requirement.operands().all(|operand| operand.operands().next().is_none()), "{filled}");
    }
}

#[test]
fn a_filled_placeholder_stays_apart_from_its_neighbours() {
    let filled = instantiate("@within<n>\na -> b {2} where<x>in y require<x>startswith<n>", |name| match name {
        "n" => Some("5"),
        _ => Some("key"),
    });
    assert_eq!(filled, "@within 5\na -> b {2} where key in y require key startswith 5");
}
