//! How text becomes policies, and policies text.

use fastrand::Rng;
use lasco_policy::limits::{MAX_DEPTH, MAX_PIECES, MAX_TEXT_BYTES, MAX_VARIABLES};
use lasco_policy::{Problem, format, parse, parse_generic};

#[track_caller]
fn canonical(text: &str) -> String {
    let (policies, problems) = parse(text, "p");
    assert!(!problems.iter().any(Problem::is_error), "{text}: {problems:?}");
    policies.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn error(text: &str) -> String {
    parse(text, "p").1.into_iter().find(Problem::is_error).expect("an error").message
}

#[test]
fn both_line_forms_and_all_layouts_mean_the_same() {
    for text in [
        "a -> b where x = 1 require -1 < y && z",
        "a->b\tx=1\t-1<y&&z",
        "a->b\t\tx\t=\t1\t\t-1 < y\t&& z\t",
        "a->b\tx = 1 require -1 < y && z",
        "a -> b # one\n# two\n  where x == 1\n  require -1 < y\n\t&& z # three\n\n\n# four\n",
        "a -> b where (x\n\n= 1) require (-1 <\r\ny) && z",
        "\u{FEFF}a -> b\rwhere x = 1\rrequire -1 < y && z\r\u{1A}",
    ] {
        assert_eq!(canonical(text), "@name p\na -> b where x = 1 require -1 < y && z\n", "{text:?}");
    }
}

#[test]
fn blank_lines_part_policies_and_comments_do_not() {
    let text = "# Title\n\na -> b\n# more\nb -> c\n \t\n@name second # note\n@message \"#1\"\n1 -> 2\n\nn";
    assert_eq!(
        canonical(text),
        "@name p\na -> b\nb -> c\n\n@name second\n@message \"#1\"\n1 -> 2\n\n@name \"p#3\"\nn\n"
    );
}

#[test]
fn each_attribute_has_one_spelling() {
    assert_eq!(
        canonical(
            "a -> b where param.x = param.name && param.id = param.in && param.arg1 = param.result\na where field.name = field.id && größe = this$0"
        ),
        "@name p\na -> b where x = param.name && id = param.in && param.arg1 = param.result\na where name = field.id && größe = this$0\n"
    );
}

#[test]
fn a_name_may_start_like_a_keyword_or_hold_dots() {
    let line = "a -> b where matchesAll = startswith.x && inner = container && id.orig_h = 1";
    assert_eq!(canonical(line), format!("@name p\n{line}\n"));
}

#[test]
fn stars_stand_alone_and_named_nodes_differ_unless_allowed() {
    let policy = parse("@may-equal c a\nlone where x\n* -> a\nb -> *\nc -> c require false", "p").0.remove(0);
    assert_eq!(policy.nodes.iter().map(|node| node.label()).collect::<Vec<_>>(), ["*", "a", "b", "*", "c", "lone"]);
    let differing: Vec<usize> = (0..6).filter(|&node| policy.must_differ(1, node)).collect();
    assert_eq!(differing, [2, 5]);
    assert_eq!(policy.edges_of(4).collect::<Vec<_>>(), [2]);
    assert!(policy.is_isolated(5) && !policy.is_isolated(0));
}

#[test]
fn bindings_come_in_dependency_order() {
    let policy = parse("a -> b where $A = $B + 1 && $C = $B require $A > 0\nb where x = $C", "p").0.remove(0);
    let bindings = policy.bindings();
    let shown =
        bindings.iter().map(|binding| format!("{} {}", policy.variables[binding.variable], policy.show(binding.value)));
    assert_eq!(shown.collect::<Vec<_>>(), ["C x", "B $C", "A $B + 1"]);
}

#[test]
fn a_placeholder_can_be_read_but_not_enforced() {
    let text = "@name p\na -> b where <method> = \"read\" require x < <limit>\n";
    assert!(error(text).contains("placeholder"));
    assert_eq!(parse_generic(text, "p").0[0].to_string(), text);
}

#[test]
fn formatting_keeps_comments_and_line_breaks() {
    let text = "\n#Title\n\n\n@name   x #why\n@secret  p,q\nuser->f\tp==1\tq≥-2 # tabs\n  # own line\nf  where !defined ( a )&&\
                b∈{ 1,\n2 # two\n\n}\n # between\n&&<c> >1.50\nrequire FALSE";
    let tidy = "\
#Title

@name x  #why
@secret p q
user -> f  where p = 1  require q >= -2  # tabs
# own line
f          where !defined(a) && b in {1,
                  2  # two
              }
           # between
              && <c> > 1.50
           require false
";
    assert_eq!(format(text).unwrap(), tidy);
}

#[test]
fn input_past_a_limit_is_refused() {
    let many = 100_000;
    for predicate in [
        "(".repeat(many) + "x" + &")".repeat(many),
        "!".repeat(many) + "x",
        ("!".repeat(MAX_DEPTH) + "(").repeat(MAX_DEPTH) + "x" + &")".repeat(MAX_DEPTH),
        "x".to_owned() + &" + x".repeat(5000) + " > 0",
        "x".to_owned() + &" && x || x".repeat(5000),
        "!(".repeat(MAX_DEPTH) + "x" + &")".repeat(MAX_DEPTH),
    ] {
        assert!(error(&format!("a -> b require {predicate}")).contains("nests deeper"));
    }
    assert!(error(&"a -> b\n".repeat(MAX_PIECES + 1)).contains("limit of 64"));
    assert!(error(&(0..=MAX_PIECES).map(|node| format!("n{node}\n")).collect::<String>()).contains("limit of 64"));
    let equations: String = (0..=MAX_VARIABLES).map(|variable| format!(" && x = $v{variable}")).collect();
    assert!(error(&format!("a -> b where true{equations}")).contains("limit of 256"));
    assert!(error(&"#".repeat(MAX_TEXT_BYTES + 1)).contains("limit of 4 MiB"));
}

#[test]
fn input_within_the_limits_is_read() {
    let deep = "!(".repeat(MAX_DEPTH - 1) + "x" + &")".repeat(MAX_DEPTH - 1);
    let long = "x = 0".to_owned() + &"\n|| x = 1".repeat(5000);
    for text in [format!("a -> b require {deep}"), format!("a -> b require {long}"), "a -> b\n".repeat(MAX_PIECES)] {
        assert_eq!(canonical(&canonical(&text)), canonical(&format(&text).unwrap()));
    }
}

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

/// An expression of the kind `b`oolean, `n`umber, `s`et or `t`ext.
fn expression(random: &mut Rng, kind: char, depth: u32) -> String {
    if depth == 0 || random.u8(..5) == 0 {
        let literals: &[&str] = match kind {
            'b' => &["true", "FALSE"],
            'n' => &["0", "-1", "2.50", "1e-30", "99999999999999999999"],
            't' => &[r#""/a""#, r#""""#],
            _ => &["{}", r##"{"a#", 1, {2}}"##, r#"{"\ud800\n",}"#],
        };
        let names = ["x", "arg1", "$V", "$A", "a.b", "é", "matches", "size", "result.id"];
        return if random.bool() { pick(random, literals) } else { pick(random, &names) }.to_owned();
    }
    let shapes: &[&str] = match kind {
        'b' => &[
            "b && b", "b || b", "!b", "n = n", "b != b", "n < n", "n ≥ n", "n ∈ s", "s ⊆ s", "s ⊂ s", "D(n)", "t M",
            "t B t", "t E t", "I(t, t)", "U(t, x)",
        ],
        'n' => &["n + n", "n - n", "n * n", "n / n", "n % n", "-n", "S(t)", "S(s)"],
        't' => &["P(t)"],
        _ => &["s ∪ s", "s ∩ s", "{n, b}"],
    };
    let parts = pick(random, shapes).chars().map(|c| match c {
        'b' | 'n' | 's' | 't' if random.u8(..4) == 0 => expression(random, c, depth - 1),
        'b' | 'n' | 's' | 't' => {
            format!("({}{})", expression(random, c, depth - 1), pick(random, &["", "", "\n", " # c\n"]))
        }
        ' ' => pick(random, &["", " ", "  "]).to_owned(),
        'D' => "defined".to_owned(),
        'S' => "size".to_owned(),
        'P' => "path".to_owned(),
        'I' => "inside".to_owned(),
        'U' => "subnet".to_owned(),
        'M' => r#" matches "\\d+#""#.to_owned(),
        'B' => " startswith ".to_owned(),
        'E' => " endswith ".to_owned(),
        _ => c.to_string(),
    });
    parts.collect()
}

fn random_policy(random: &mut Rng) -> String {
    let mut lines = vec!["a -> b where y = $V && $A = z".to_owned()];
    for _ in 0..random.usize(1..4) {
        let head = pick(random, &["a->b", "* -> *", "b -> b", "c -> *", "a", "d", "a->c{2+1}", "no -> b {4}"]);
        let domain = expression(random, 'b', 3);
        let requirement = if head.contains('>') { expression(random, 'b', 3) } else { "$V".to_owned() };
        lines.push(match random.u8(..3) {
            0 => format!("{head}\t{domain}\t{requirement}"),
            1 => format!("{head} where {domain} # c\n require {requirement}"),
            _ => format!("{head} require {requirement}"),
        });
    }
    lines.push(pick(random, &["@name a b", r##"@name " \"#\u001b\n""##, "@name (\"", "# c"]).to_owned());
    lines.push(pick(random, &["@message it's \"so\" \\", "@message \"a\" or \"b\"", "# c"]).to_owned());
    lines.push(pick(random, &["@order \"a\" < \"\\t\"", "@may-equal b a", "@secret param.in, id x"]).to_owned());
    lines.push(pick(random, &["@within 1.50", "no a->b\tx = $V", "no * -> a", "# c"]).to_owned());
    random.shuffle(&mut lines);
    lines.join("\n")
}

#[test]
fn printing_and_formatting_keep_the_policy() {
    let mut random = Rng::with_seed(3);
    let mut sound = 0;
    for _ in 0..600 {
        let text = random_policy(&mut random);
        let Some(policy) = parse(&text, "p").0.pop() else { continue };
        sound += 1;
        assert_eq!(parse(&policy.to_string(), "other").0.first(), Some(&policy), "{text}");
        let tidy = format(&text).unwrap();
        assert_eq!(parse(&tidy, "p").0, [policy], "{text}");
        assert_eq!(tidy.matches("# c").count(), text.matches("# c").count(), "{text}");
        assert_eq!(format(&tidy).unwrap(), tidy);
    }
    assert!(sound > 300, "only {sound} generated policies were sound");
}

#[test]
fn damaged_text_gives_a_policy_or_a_problem_with_a_valid_span() {
    let mut random = Rng::with_seed(4);
    let debris = [
        "\"",
        "\\",
        "(",
        ")",
        "{",
        "}",
        "\n",
        "\n\n",
        "\r",
        "\t",
        "@",
        "#",
        "$",
        "<",
        ">",
        "->",
        ".",
        "“",
        " in ",
        " where ",
        "\u{1A}",
        "no ",
        "<p>",
        " matches ",
    ];
    for _ in 0..1500 {
        let mut characters: Vec<char> = random_policy(&mut random).chars().collect();
        let at = random.usize(..characters.len());
        let end = (at + random.usize(..3)).min(characters.len());
        characters.splice(at..end, pick(&mut random, &debris).chars());
        let text = String::from_iter(characters);
        let (policies, problems) = parse_generic(&text, "p");
        assert!(!policies.is_empty() || problems.iter().any(Problem::is_error), "{text}");
        assert!(problems.iter().all(|problem| text.get(problem.span.clone()).is_some()), "{text}");
        if let Ok(tidy) = format(&text) {
            assert_eq!(parse_generic(&tidy, "p").0, policies, "{text}");
        }
    }
}
