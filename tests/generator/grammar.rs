//! Writes random Java from `java.grammar`, whose head explains the notation.

use std::collections::HashMap;

use fastrand::Rng;

pub struct Grammar {
    rules: HashMap<&'static str, Vec<Production>>,
}

struct Production {
    conditions: Vec<&'static str>,
    text: &'static str,
    /// How many levels of holes it takes, at the least, to finish it.
    height: usize,
}

/// What the code around a hole offers.
#[derive(Clone, Default)]
struct Scope {
    flags: Vec<String>,
    offers: Vec<Offer>,
}

#[derive(Clone)]
struct Offer {
    rule: String,
    text: String,
    is_mutable: bool,
}

enum Piece<'a> {
    Text(&'a str),
    Hole(&'a str),
    Directive(&'a str, &'a str),
}

impl Grammar {
    pub fn load() -> Grammar {
        let mut rules: HashMap<_, Vec<Production>> = HashMap::new();
        let mut rule = "";
        for line in include_str!("java.grammar").lines().filter(|line| !line.is_empty() && !line.starts_with("//")) {
            let Some(line) = line.strip_prefix("    ") else {
                rule = line.trim_end_matches(':');
                continue;
            };
            let (conditions, text) =
                line.strip_prefix('[').and_then(|rest| rest.split_once("] ")).unwrap_or(("", line));
            let conditions = conditions.split_whitespace().collect();
            rules.entry(rule).or_default().push(Production { conditions, text, height: usize::MAX });
        }
        let mut grammar = Grammar { rules };
        for _ in 0..grammar.rules.len() {
            let lowest: HashMap<_, _> = grammar.rules.keys().map(|&rule| (rule, grammar.lowest(rule))).collect();
            for production in grammar.rules.values_mut().flatten() {
                production.height =
                    holes(production.text).map(|hole| lowest[hole].saturating_add(1)).max().unwrap_or(0);
            }
        }
        grammar
    }

    /// A source file with the class `name`, made of about `size` productions.
    pub fn case(&self, name: &str, release: u32, size: usize, random: &mut Rng) -> String {
        let mut writer = Writer { grammar: self, release, random, names: 0, code: String::new() };
        writer.rule("case", size, &Scope::default());
        let imports = "import java.util.*; import java.util.function.*; import model.*; import trace.Trace;";
        format!("package cases; {imports}\n{}\n", writer.code.replace("CASE", name))
    }

    fn lowest(&self, rule: &str) -> usize {
        let unconditional = self.rules[rule].iter().filter(|production| production.conditions.is_empty());
        unconditional.map(|production| production.height).min().unwrap()
    }
}

struct Writer<'a> {
    grammar: &'a Grammar,
    release: u32,
    random: &'a mut Rng,
    names: usize,
    code: String,
}

impl Writer<'_> {
    fn rule(&mut self, rule: &str, size: usize, scope: &Scope) {
        let offers: Vec<_> = scope.offers.iter().filter(|offer| offer.rule == rule).collect();
        let wants_offer = if size == 0 || rule == "jump" || rule.ends_with("Place") { 6 } else { 1 };
        if !offers.is_empty() && self.random.u8(..10) < wants_offer {
            let offer = offers[self.random.usize(..offers.len())];
            return self.production(&offer.text, size, scope);
        }
        let holds = |condition: &&str| match condition.parse::<u32>() {
            Ok(release) => self.release >= release,
            Err(_) => scope.flags.iter().any(|flag| flag == condition),
        };
        let tallest = if size == 0 { self.grammar.lowest(rule) } else { usize::MAX };
        let fitting: Vec<_> = (self.grammar.rules[rule].iter())
            .filter(|production| production.height <= tallest && production.conditions.iter().all(holds))
            .collect();
        let text = fitting[self.random.usize(..fitting.len())].text;
        self.names += 1;
        let fresh =
            |text: String, letter: char| text.replace(&format!("${letter}"), &format!("{letter}{}", self.names));
        let text = "abcdA".chars().fold(text.to_owned(), fresh);
        self.production(&text, size.saturating_sub(1), scope);
    }

    fn production(&mut self, text: &str, size: usize, scope: &Scope) {
        let mut sizes = vec![0; holes(text).count()];
        for _ in 0..size * usize::from(!sizes.is_empty()) {
            let hole = self.random.usize(..sizes.len());
            sizes[hole] += 1;
        }
        let mut scope = scope.clone();
        for piece in pieces(text) {
            match piece {
                Piece::Text(text) => self.text(text),
                Piece::Hole(rule) => self.rule(rule, sizes.pop().unwrap(), &scope),
                Piece::Directive(name, argument) => scope.obey(name, argument),
            }
        }
    }

    fn text(&mut self, text: &str) {
        for c in text.chars() {
            let ends_statement = self.code.ends_with([';', '{']);
            match (c, self.random.u8(..100)) {
                (' ', 0) => self.code += " /* é */ ",
                (' ', 1) => self.code += " // }\n",
                (' ', chance) if chance < 4 || ends_statement && chance < 70 => self.code.push('\n'),
                ('.' | '(', 0) if self.code.ends_with(|c: char| c == ')' || c.is_alphabetic()) => {
                    self.code.extend(['\n', c])
                }
                _ => self.code.push(c),
            }
        }
    }
}

impl Scope {
    fn obey(&mut self, directive: &str, argument: &str) {
        let offer = |rule: &str, text: &str, is_mutable| Offer { rule: rule.into(), text: text.into(), is_mutable };
        let (rule, text) = argument.split_once(' ').unwrap_or_default();
        match directive {
            "final" => self.offers.push(offer(rule, text, false)),
            "mutable" => self.offers.extend([offer(rule, text, true), offer(&format!("{rule}Place"), text, true)]),
            "jump" => self.offers.push(offer("jump", argument, true)),
            "stay" => self.offers.retain(|offer| offer.rule != "jump"),
            "closure" => self.offers.retain(|offer| !offer.is_mutable),
            "on" => self.flags.extend(argument.split(' ').map(String::from)),
            "off" => self.flags.retain(|flag| !argument.split(' ').any(|off| off == flag)),
            _ => panic!("the grammar has an unknown directive @{directive}"),
        }
    }
}

fn holes(text: &str) -> impl Iterator<Item = &str> {
    pieces(text).into_iter().filter_map(|piece| if let Piece::Hole(rule) = piece { Some(rule) } else { None })
}

fn pieces(mut text: &str) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    // Java's own annotations start with a capital.
    let is_marker = |rest: &str| rest[1..].starts_with(char::is_lowercase) || rest.starts_with('#');
    while let Some((start, marker)) = text.match_indices(['#', '@']).find(|(at, _)| is_marker(&text[*at..])) {
        pieces.push(Piece::Text(&text[..start]));
        let rest = &text[start + 1..];
        let (name, rest) = rest.split_at(rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len()));
        if marker == "#" {
            pieces.push(Piece::Hole(name));
            text = rest;
        } else {
            let mut depth = 0;
            let closes = |c| {
                depth += i32::from(c == '(') - i32::from(c == ')');
                depth == 0
            };
            let end = rest.find(closes).unwrap();
            pieces.push(Piece::Directive(name, &rest[1..end]));
            text = rest[end + 1..].trim_start();
        }
    }
    pieces.push(Piece::Text(text));
    pieces
}
