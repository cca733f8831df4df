//! Random policies and histories, over few enough objects and values that they often match.

use std::fmt::Write;
use std::sync::Arc;

use fastrand::Rng;
use lasco_engine::Clock;
use lasco_policy::{Policy, Value};

use crate::harness::{Happening, Thing, call, object};

const NODES: [&str; 7] = ["a", "b", "c", "d", "e", "f", "g"];
const ORDERINGS: [&str; 4] = ["<", "<=", ">", ">="];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flavour {
    /// Any shape and any predicate.
    Wild,
    /// Trees whose only comparisons are the order of times.
    Sequences,
    /// Copies of one edge.
    Twins,
    /// Isolated nodes, with or without edges.
    States,
    /// Any of those, with counts, a window and `no` edges.
    Tallies,
    /// Returns, objects as arguments, and tests of strings.
    Calls,
}

#[derive(Default)]
struct Line {
    head: String,
    is_edge: bool,
    domain: Vec<String>,
    requirement: Vec<String>,
}

struct Draft<'r> {
    rng: &'r mut Rng,
    lines: Vec<Line>,
    variables: Vec<String>,
}

fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}

pub fn policy(rng: &mut Rng, flavour: Flavour, name: &str) -> Arc<Policy> {
    loop {
        let text = Draft { rng, lines: Vec::new(), variables: Vec::new() }.write(flavour);
        if let Some(policy) = lasco_policy::parse(&text, name).0.pop() {
            return Arc::new(policy);
        }
    }
}

impl Draft<'_> {
    fn write(mut self, flavour: Flavour) -> String {
        let nodes = match flavour {
            Flavour::Wild => self.graph(1..=4, 0..=1),
            Flavour::States => self.graph(0..=2, 1..=3),
            Flavour::Sequences => self.tree(),
            Flavour::Twins => self.twins(),
            Flavour::Tallies => return self.tallies(),
            Flavour::Calls => return self.calls(),
        };
        match flavour {
            Flavour::Sequences => self.order_times(),
            Flavour::Twins if self.rng.bool() => {}
            _ => self.add_predicates(),
        }
        self.text(&nodes, if flavour == Flavour::States { 2 } else { 8 })
    }

    fn tallies(mut self) -> String {
        let nodes = if self.rng.u8(..5) == 0 { self.graph(0..=1, 1..=2) } else { self.graph(1..=3, 0..=0) };
        let edges = self.lines.iter().filter(|line| line.is_edge).count();
        let counted =
            Vec::from_iter((0..edges).filter(|_| self.rng.u8(..=edges as u8) == 0).take(if edges < 3 { 2 } else { 1 }));
        let timed = Vec::from_iter((0..edges).filter(|edge| !counted.contains(edge) && self.rng.bool()));
        timed.iter().for_each(|&edge| self.lines[edge].domain.push(format!("time = $T{edge}")));
        if self.rng.bool() {
            self.add_predicates();
        }
        for &edge in &counted {
            self.lines[edge].head +=
                &format!(" {{{}}}", self.rng.usize(2..=(5 - edges) / counted.len().max(1) + 1).min(5 - edges).max(2));
        }
        let ends = [&nodes[..], &["*"]].concat();
        let absent = self.lines.len()..self.lines.len() + self.rng.usize(..=2);
        for line in absent.clone() {
            let [source, target] = [(); 2].map(|()| pick(self.rng, &ends));
            self.edge(&format!("no {source}"), target);
            for _ in 0..self.rng.usize(..=2) {
                let predicate = self.predicate(line, 1);
                self.lines[line].domain.push(predicate);
            }
        }
        for line in (0..edges).chain(absent) {
            for other in timed.iter().filter(|&&other| other != line) {
                let test = format!("time {} $T{other}", pick(self.rng, &["<", "<=", ">", ">", ">=", "- 2 <", "!="]));
                self.lines[line].domain.extend(self.rng.bool().then_some(test));
            }
        }
        let window = if self.rng.bool() { format!("@within {}\n", self.rng.u8(..8)) } else { String::new() };
        window + &self.text(&nodes, 4)
    }

    fn calls(mut self) -> String {
        let nodes = self.graph(1..=3, 0..=0);
        let edges = self.lines.iter().filter(|line| line.is_edge).count();
        self.lines[self.rng.usize(..edges)].domain.push(pick(self.rng, &["arg1.id = $O", "result.id = $O"]).into());
        self.lines[self.rng.usize(..edges)].domain.push("s = $S".into());
        for _ in 0..self.rng.usize(1..=3) {
            let line = self.rng.usize(..self.lines.len());
            let of_edges = [
                "returned",
                "result < 2",
                "arg1.id = $O",
                "arg1.id != $O",
                "s startswith $S",
                "$S endswith s",
                "size(s) < size($S)",
                "s matches \"a+/?\"",
                "path(s) = path($S)",
                "inside(s, $S)",
                "subnet(s, \"10.0.0.0/8\")",
                "size($S) > 1",
            ];
            let test = pick(self.rng, if line < edges { &of_edges } else { &["id = $O", "id != $O"] }).into();
            if self.rng.bool() { self.lines[line].domain.push(test) } else { self.lines[line].requirement.push(test) }
        }
        if self.rng.u8(..3) == 0 {
            self.edge("no *", "*");
            let test = pick(self.rng, &["arg1.id = $O", "returned && result.id = $O", "s startswith $S"]);
            self.lines.last_mut().unwrap().domain.push(test.into());
        }
        self.text(&nodes, 4)
    }

    /// One in `chance` pairs of `nodes` may be equal.
    fn text(mut self, nodes: &[&str], chance: u8) -> String {
        if self.lines.iter().all(|line| line.requirement.is_empty()) {
            self.lines[0].requirement.push("false".into());
        }
        let mut text = String::from("@order \"low\" < \"high\"\n");

        for (a, b) in (0..nodes.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            if self.rng.u8(..chance) == 0 {
                writeln!(text, "@may-equal {} {}", nodes[a], nodes[b]).unwrap();
            }
        }
        for Line { head, domain, requirement, .. } in &self.lines {
            let clause = |word, parts: &[String]| {
                if parts.is_empty() { String::new() } else { format!(" {word} {}", parts.join(" && ")) }
            };
            writeln!(text, "{head}{}{}", clause("where", domain), clause("require", requirement)).unwrap();
        }
        text
    }

    fn edge(&mut self, source: &str, target: &str) {
        let domain =
            Vec::from_iter((self.rng.u8(..3) == 0).then(|| format!("name = \"{}\"", pick(self.rng, &["p", "q"]))));
        self.lines.push(Line { head: format!("{source} -> {target}"), is_edge: true, domain, ..Line::default() });
    }

    fn graph(
        &mut self,
        edges: std::ops::RangeInclusive<usize>,
        isolated: std::ops::RangeInclusive<usize>,
    ) -> Vec<&'static str> {
        let pool = [&NODES[..self.rng.usize(1..=4)], &["*"]].concat();
        let mut nodes = Vec::new();
        for _ in 0..self.rng.usize(edges) {
            let ends = [pick(self.rng, &pool), pick(self.rng, &pool)];
            self.edge(ends[0], ends[1]);
            nodes.extend(ends.into_iter().filter(|end| *end != "*"));
        }
        let room = 4 - self.lines.len();
        nodes.extend(&NODES[4..4 + self.rng.usize(isolated.clone()).min(self.rng.usize(isolated)).min(room)]);
        nodes.sort_unstable();
        nodes.dedup();
        self.lines.extend(nodes.iter().map(|&node| Line { head: node.into(), ..Line::default() }));
        nodes
    }

    fn tree(&mut self) -> Vec<&'static str> {
        let mut nodes = vec![NODES[0]];
        for _ in 0..self.rng.usize(2..=5) {
            let old = if self.rng.bool() { nodes[nodes.len() - 1] } else { pick(self.rng, &nodes) };
            let new = match self.rng.u8(..8) {
                0 | 1 => "*",
                2 => pick(self.rng, &nodes),
                _ => {
                    nodes.push(NODES[nodes.len()]);
                    nodes[nodes.len() - 1]
                }
            };
            if self.rng.u8(..3) == 0 { self.edge(new, old) } else { self.edge(old, new) }
        }
        nodes
    }

    fn twins(&mut self) -> Vec<&'static str> {
        let (copies, style) = (self.rng.usize(2..=3), self.rng.u8(..3));
        let domain = pick(self.rng, &["true", "name = \"p\"", "x = $S", "x = $V#", "time = $V#", "x = $S && y = $V#"]);
        let mut nodes = vec!["a"];
        for copy in 0..copies {
            let target = [NODES[1], NODES[1 + copy], "*"][usize::from(style)];
            let domain = vec![domain.replace('#', &copy.to_string())];
            self.lines.push(Line { head: format!("a -> {target}"), is_edge: true, domain, ..Line::default() });
            nodes.extend(Some(target).filter(|target| *target != "*" && !nodes.contains(target)));
        }
        if domain.contains('#') {
            let test = pick(self.rng, &["$V0 = $V1", "$V0 != $V1", "$V0 < $V1", "($V0 = $V1 || $V1 = 1)"]);
            self.lines[0].requirement.push(test.into());
        }
        if self.rng.bool() {
            let (source, target) = (pick(self.rng, &["*", "a", "b"]), pick(self.rng, &["*", "a"]));
            self.edge(source, target);
        }
        nodes
    }

    fn order_times(&mut self) {
        let edges = self.lines.len();
        let mut order: Vec<usize> = (0..edges).collect();
        if self.rng.bool() {
            self.rng.shuffle(&mut order);
        }
        for (edge, line) in self.lines.iter_mut().enumerate() {
            line.domain.push(format!("time = $T{edge}"));
        }
        let density = self.rng.u8(1..=4);
        for later in 1..edges {
            for earlier in [later - 1, self.rng.usize(..later)].into_iter().take(self.rng.usize(1..=2)) {
                let (line, earlier) = (&mut self.lines[order[later]], order[earlier]);
                match self.rng.u8(..density * 3) {
                    0 | 1 => {}
                    2 => line.requirement.push(format!("time {} $T{earlier}", pick(self.rng, &["<", "<="]))),
                    _ => line.domain.push(format!("time {} $T{earlier}", pick(self.rng, &[">", ">", ">="]))),
                }
            }
        }
    }

    fn add_predicates(&mut self) {
        for index in 0..self.rng.usize(0..=4) {
            let line = self.rng.usize(..self.lines.len());
            let value = match self.rng.u8(..8) {
                0 => format!("{} + {}", self.attribute(line), self.atom(line)),
                1 => self.atom(line),
                _ => self.attribute(line),
            };
            self.lines[line].domain.push(format!("$X{index} = {value}"));
            self.variables.push(format!("$X{index}"));
        }
        for _ in 0..self.rng.usize(0..=4) {
            let line = self.rng.usize(..self.lines.len());
            let predicate = self.predicate(line, 2);
            let line = &mut self.lines[line];
            if self.rng.bool() { line.domain.push(predicate) } else { line.requirement.push(predicate) }
        }
    }

    fn predicate(&mut self, line: usize, depth: usize) -> String {
        match self.rng.u8(if depth == 0 { 4 } else { 0 }..18) {
            0 | 1 => format!("({} || {})", self.predicate(line, depth - 1), self.predicate(line, depth - 1)),
            2 => format!("({} && {})", self.predicate(line, depth - 1), self.predicate(line, depth - 1)),
            3 => format!("!({})", self.predicate(line, depth - 1)),
            4 => format!("defined({} / {})", self.atom(line), self.atom(line)),
            5 => format!("{} in {{{}, 1}}", self.atom(line), self.atom(line)),
            6 | 7 => {
                let (operator, ordering) = (pick(self.rng, &["-", "-", "+", "*"]), pick(self.rng, &ORDERINGS));
                let (before, after) = pick(self.rng, &[("", ""), ("", ""), ("-2 * ", ""), ("", " / 2"), ("", " * 0")]);
                let (left, right, bound) = (self.atom(line), self.atom(line), self.rng.i8(-1..4));
                format!("{before}({left} {operator} {right}){after} {ordering} {bound}")
            }
            8..=11 => format!("{} {} {}", self.atom(line), pick(self.rng, &ORDERINGS), self.variable()),
            _ => format!("{} {} {}", self.atom(line), pick(self.rng, &["=", "!="]), self.variable()),
        }
    }

    fn atom(&mut self, line: usize) -> String {
        if self.rng.bool() { self.variable() } else { self.attribute(line) }
    }

    fn variable(&mut self) -> String {
        if self.variables.is_empty() || self.rng.u8(..10) == 0 { "1".into() } else { pick(self.rng, &self.variables) }
    }

    fn attribute(&mut self, line: usize) -> String {
        pick(self.rng, if self.lines[line].is_edge { &["x", "y", "time"] } else { &["k", "m", "id"] }).into()
    }
}

/// Objects that change, are collected and are replaced.
pub struct World {
    objects: Vec<Thing>,
    next_id: i64,
    time: i64,
    clock: Clock,
    flavour: Flavour,
    /// One in how many values is not a small integer.
    oddness: u8,
}

impl World {
    pub fn new(rng: &mut Rng, clock: Clock, flavour: Flavour) -> Self {
        let mut world =
            Self { objects: Vec::new(), next_id: 0, time: 0, clock, flavour, oddness: pick(rng, &[2, 8, 255]) };
        world.objects = (0..rng.usize(2..=6)).map(|_| world.new_object(rng)).collect();
        world
    }

    pub fn happening(&mut self, rng: &mut Rng, has_states: bool) -> Happening {
        self.time = match self.clock {
            Clock::Engine => self.time + rng.i64(1..=2),
            Clock::Ordered => self.time + rng.i64(0..=1),
            Clock::Unordered => rng.i64(0..8),
        };
        let (source, target) = (rng.usize(..self.objects.len()), rng.usize(..self.objects.len()));
        if rng.u8(..4) == 0 {
            let id = Thing(self.objects[target].0[..1].to_vec());
            self.objects[target] = self.with_values(rng, id, ["k", "m"]);
        }
        let mut happening = call(&self.objects[source], pick(rng, &["p", "q"]), &self.objects[target]).at(self.time);
        let is_event = !has_states || rng.u8(..3) != 0;
        happening.event = happening.event.filter(|_| is_event).map(|event| self.with_values(rng, event, ["x", "y"]));
        if self.flavour == Flavour::Calls {
            happening.event = happening.event.map(|event| self.with_operands(rng, event));
        }
        happening
    }

    fn with_operands(&self, rng: &mut Rng, mut event: Thing) -> Thing {
        let text = pick(rng, &["a", "a", "aa", "a/", "a/b", "a/b/..", "10.1.1.1", "11.1.1.1"]);
        event = event.with("s", text).with("size(s)", text.len() as i64);
        let id = |rng: &mut Rng| self.objects[rng.usize(..self.objects.len())].0[0].1.clone();
        event.0.extend((rng.u8(..5) != 0).then(|| ("arg1.id", id(rng))));
        if rng.bool() {
            event = event.with("returned", true).with("result", rng.i64(0..4)).with("result.id", id(rng));
            event.0.extend(rng.bool().then(|| ("(called)", false.into())));
        }
        event
    }

    /// Replaces an object with a new one, and gives the `id` of the old.
    pub fn collect(&mut self, rng: &mut Rng) -> Value {
        let (index, new) = (rng.usize(..self.objects.len()), self.new_object(rng));
        std::mem::replace(&mut self.objects[index], new).0.swap_remove(0).1
    }

    fn new_object(&mut self, rng: &mut Rng) -> Thing {
        self.next_id += 1;
        self.with_values(rng, object(self.next_id - 1), ["k", "m"])
    }

    fn with_values(&self, rng: &mut Rng, mut thing: Thing, names: [&'static str; 2]) -> Thing {
        for name in names {
            let odd: [Option<Value>; 9] = [
                None,
                None,
                Some("low".into()),
                Some("high".into()),
                Some("other".into()),
                Some(0.5.into()),
                Some(f64::NAN.into()),
                Some(f64::INFINITY.into()),
                Some(f64::NEG_INFINITY.into()),
            ];
            let value = if rng.u8(..self.oddness) == 0 { pick(rng, &odd) } else { Some(rng.i64(0..4).into()) };
            thing.0.extend(value.map(|value| (name, value)));
        }
        thing
    }
}

/// A path or cycle that is long enough to have an object that no new event need touch.
pub fn path(rng: &mut Rng) -> Arc<Policy> {
    let (edges, is_cycle) = (rng.usize(3..=5), rng.u8(..4) == 0);
    let mut draft = Draft { rng, lines: Vec::new(), variables: Vec::new() };
    let mut at = 0;
    for edge in 0..edges {
        let next = if is_cycle && edge + 1 == edges { 0 } else { at + 1 };
        if draft.rng.u8(..4) == 0 {
            draft.edge(NODES[next], NODES[at])
        } else {
            draft.edge(NODES[at], NODES[next])
        }
        // Sometimes the next edge is parallel to this one.
        at = if draft.rng.u8(..6) == 0 { at } else { next };
    }
    match draft.rng.u8(..3) {
        0 => draft.order_times(),
        1 => {
            let [binder, reader] = [(); 2].map(|()| draft.rng.usize(..edges));
            draft.lines[binder].domain.push("x = $X".into());
            draft.lines[reader].domain.push(format!("x {} $X", pick(draft.rng, &["<", ">=", "!=", "="])));
        }
        _ => {}
    }
    crate::harness::policy(&draft.text(&[], 1))
}

/// A few ways for a short-lived object, given its `id`, to deal with the long-lived ones from -1 to -3.
pub fn habits(rng: &mut Rng) -> Vec<impl Fn(i64) -> Vec<Happening> + use<>> {
    let habit = |_| {
        let calls: Vec<_> =
            (0..rng.usize(2..=3)).map(|_| (-rng.i64(1..=3), pick(rng, &["p", "q"]), rng.bool())).collect();
        move |id| {
            let event = |&(other, name, is_outward): &(i64, &str, bool)| {
                let (source, target) = if is_outward { (id, other) } else { (other, id) };
                call(&object(source), name, &object(target))
            };
            calls.iter().map(event).collect()
        }
    };
    (0..3).map(habit).collect()
}
