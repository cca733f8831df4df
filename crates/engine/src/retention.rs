//! Says in plain words what enforcing a policy has to remember, and what that costs.

use std::sync::Arc;

use indexmap::IndexSet;
use lasco_policy::{Number, Place, Policy};

use crate::bits::{self, Pieces};
use crate::plan::{Origin, Plan, Quota, Rank, Use};
use crate::query::{Column, Pattern, Query};
use crate::record::{Input, Reading};
use crate::term::Term;
use crate::{Clock, Listing, TooComplex};

/// Each entry is a phrase with no capital and no full stop.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Retention {
    /// What is remembered. Empty if each record is judged alone.
    pub remembers: Vec<String>,
    /// Why memory can grow for ever, even if few objects live at a time.
    pub unbounded: Vec<String>,
    /// Why the cost of a record can grow with the history.
    pub slow: Vec<String>,
}

#[derive(Default)]
struct Findings {
    remembers: IndexSet<String>,
    unbounded: IndexSet<String>,
    slow: IndexSet<String>,
}

struct Describer<'a> {
    plan: &'a Plan,
    query: &'a Query,
    findings: &'a mut Findings,
}

/// What a monitor of `policy` keeps under [`Clock::Engine`], as in a running program.
pub fn retention(policy: &Policy) -> Result<Retention, TooComplex> {
    let plan = Plan::new(Arc::new(policy.clone()), Clock::Engine, Listing::First)?;
    let mut findings = Findings::default();
    for (query, probe) in plan.probes() {
        let mut describer = Describer { plan: &plan, query, findings: &mut findings };
        for step in &probe.steps {
            describer.view(&step.source);
            if step.lookup.index.is_some() {
                describer.search(probe.pieces, &step.source);
            }
        }
    }
    for (query, rolls) in plan.queries.iter().zip(&plan.rolls) {
        let mut describer = Describer { plan: &plan, query, findings: &mut findings };
        rolls.iter().for_each(|roll| describer.tally(roll.view));
    }
    for (view, piece) in
        plan.views.iter().filter_map(|v| if let Origin::Sight { piece } = v.origin { Some((v, piece)) } else { None })
    {
        let node = label(&plan.pattern, piece);
        let states = match (plan.pattern.pieces.len(), view.shape.key) {
            (1, _) => "the forbidden states that it has been let into",
            (_, 1) => "whether it has fitted",
            _ => "each different state in which it has fitted",
        };
        findings.remembers.insert(format!("for each live object {node}, {states}"));
        if let [variable, ..] = plan.pattern.pieces[piece].borrowed[..] {
            let variable = &policy.variables[variable];
            findings.slow.insert(format!(
                "the domain of {node} reads `${variable}`, so each new state is compared with the object's earlier ones"
            ));
        }
    }
    let Findings { remembers, unbounded, slow } = findings;
    Ok(Retention {
        remembers: Vec::from_iter(remembers),
        unbounded: Vec::from_iter(unbounded),
        slow: Vec::from_iter(slow),
    })
}

impl Findings {
    fn remember(&mut self, each: &str, what: String, window: Option<&Number>) {
        let phrase = if each.is_empty() { what } else { format!("for each {each}, {what}") };
        self.remembers.insert(phrase + &window.map(|seconds| format!(", for {seconds} seconds")).unwrap_or_default());
    }
}

impl Describer<'_> {
    fn view(&mut self, source: &Use) {
        if self.plan.views[source.view].is_stored {
            self.stored(source);
        }
        let Some(join) = self.plan.join(source.view) else { return };
        for (own, other) in [(&join.sides[0], &join.sides[1]), (&join.sides[1], &join.sides[0])] {
            self.view(&own.source);
            let shape = &self.plan.views[own.source.view].shape;
            let settles = |&(cell, rank): &(usize, Rank)| {
                own.catch_up.contains(&cell)
                    || (rank == Rank::Lowest && self.is_time(own.source.columns[shape.key + cell]))
            };
            let fans_out = other.lookup.as_ref().is_some_and(|lookup| lookup.index.is_some());
            if fans_out && (shape.key > shape.shared || !shape.ranks.iter().all(settles)) {
                self.search(own.source.pieces, &other.source);
            }
        }
    }

    fn stored(&mut self, source: &Use) {
        let shape = &self.plan.views[source.view].shape;
        let (key, row) = source.columns.split_at(shape.key);
        let what = self.records(source.pieces);
        let is_object =
            |&&column: &&Column| key[..shape.shared].contains(&column) && self.query.identified_by(column) != 0;
        let (objects, values): (Vec<&Column>, Vec<_>) = key.iter().partition(is_object);
        let objects: Vec<_> = objects.into_iter().map(|&column| self.name(column, source.pieces)).collect();
        let is_timed = values.iter().any(|&&column| self.reads_time(column));
        let values: Vec<_> = values.into_iter().map(|&column| self.name(column, source.pieces)).collect();

        let each_object = objects.iter().map(|name| format!("live object {name}"));
        let each = list(each_object.chain(values.iter().map(|name| format!("value of {name}"))));
        let extremes = list(shape.ranks.iter().map(|&(cell, rank)| {
            let word = match (rank, self.is_time(row[cell])) {
                (Rank::Lowest, true) => "earliest",
                (Rank::Lowest, false) => "lowest",
                (_, true) => "latest",
                (_, false) => "highest",
            };
            format!("the {word} {}", self.name(row[cell], source.pieces))
        }));
        let amount = if shape.rivals.is_empty() && shape.ranks.len() < 2 { "one example" } else { "a few examples" };
        let mut phrase = format!("{amount} of {what}");
        if !extremes.is_empty() {
            phrase = format!("{phrase}, with {extremes}");
        }
        // States outlast a window.
        let window =
            self.plan.pattern.policy.window.as_ref().filter(|_| source.pieces & self.plan.pattern.edges() != 0);
        self.findings.remember(&each, phrase, window);
        if window.is_some() {
            return;
        }

        let rise_together = shape.ranks.iter().all(|&(cell, rank)| rank == shape.ranks[0].1 && self.is_time(row[cell]));
        let reason = if is_timed {
            timed(&what)
        } else if shape.ranks.len() > 1 && !rise_together {
            format!("every {what} may be kept, since none need have both {extremes}")
        } else if objects.is_empty() && !values.is_empty() {
            format!(
                "each new value of {} in {what} is kept for ever, since it belongs to no object",
                list(values.into_iter())
            )
        } else {
            return;
        };
        self.findings.unbounded.insert(reason);
    }

    fn tally(&mut self, view: usize) {
        let (pattern, view) = (&self.plan.pattern, &self.plan.views[view]);
        let Origin::Tally { tally, ref cells, quota } = view.origin else { return };
        let what = label(pattern, pattern.pieces.len() + tally);
        let by = &self.query.censuses[tally].by;
        let name = |cell: usize| match by.get(cell) {
            Some(&(_, column)) if view.shape.objects.contains(&cell) => {
                format!("live object {}", self.name(column, pattern.all()))
            }
            Some(&(_, column)) => format!("value of {}", self.name(column, pattern.all())),
            None => format!("value of {}", attributes_of(&cells[cell])),
        };
        let each = list((0..view.shape.key).map(name));
        let phrase = match quota {
            Quota::First(1) => format!("one example of {what}"),
            Quota::First(count) => format!("{count} examples of {what}"),
            Quota::Latest(1) | Quota::LatestPast(1) => format!("the latest {what}"),
            Quota::Latest(count) | Quota::LatestPast(count) => format!("the latest {count} of {what}"),
            Quota::All => format!("every {what}"),
        };
        self.findings.remember(&each, phrase, pattern.policy.window.as_ref());
        if !view.indexes.is_empty() || !self.query.censuses[tally].erratic.is_empty() {
            self.findings.slow.insert(format!("a match may be compared with many of the remembered {what}"));
        }
        if pattern.policy.window.is_some() {
            return;
        }
        if quota == Quota::All || cells[..view.shape.key].iter().flat_map(Term::leaves).any(|it| *it == Reading::Time) {
            self.findings.unbounded.insert(timed(&what));
        } else if view.shape.objects.is_empty() && view.shape.key > 0 {
            self.findings
                .unbounded
                .insert(format!("each new {each} in {what} is kept for ever, since it belongs to no object"));
        }
    }

    fn search(&mut self, arriving: Pieces, source: &Use) {
        let (new, old) = (self.records(arriving), self.records(source.pieces));
        self.findings.slow.insert(format!("a new {new} may be compared with many of the remembered {old}"));
    }

    fn is_time(&self, column: Column) -> bool {
        self.query.timed_by(column) != 0
    }

    fn reads_time(&self, column: Column) -> bool {
        let terms = bits::each(self.query.columns[column]).filter_map(|piece| self.query.atoms[piece].term_of(column));
        terms.flat_map(Term::leaves).any(|reading| *reading == Reading::Time)
    }

    fn records(&self, pieces: Pieces) -> String {
        let labels = bits::each(pieces).map(|piece| label(&self.plan.pattern, piece));
        labels.collect::<Vec<_>>().join(" with ")
    }

    /// The node or variable that `column` holds in one of `pieces`, or else the attributes that it comes from.
    fn name(&self, column: Column, pieces: Pieces) -> String {
        let pattern = &self.plan.pattern;
        let providers = bits::each(self.query.columns[column] & pieces);
        let mut terms = providers.filter_map(|p| Some((&pattern.pieces[p], self.query.atoms[p].term_of(column)?)));
        let Some((piece, term)) = terms.next() else { return String::new() };
        if let Some((_, node)) = piece.ends.iter().find(|(end, _)| term.as_leaf() == Some(&Reading::id(*end))) {
            return format!("`{}`", pattern.policy.nodes[*node].label());
        }
        if let Some(variable) = piece.locals.iter().position(|local| local.as_ref() == Some(term)) {
            return format!("`${}`", pattern.policy.variables[variable]);
        }
        attributes_of(term)
    }
}

fn attributes_of(term: &Term<Reading>) -> String {
    let attributes = term.leaves().map(|reading| match reading {
        Reading::Input(Input { attribute, .. }) => format!("`{attribute}`"),
        _ => "`time`".to_owned(),
    });
    list(attributes.collect::<IndexSet<_>>().into_iter())
}

fn timed(what: &str) -> String {
    format!("every {what} is kept, since its time is compared in a way that has no earliest or latest")
}

/// Parallel edges are told apart by their position.
fn label(pattern: &Pattern, piece: usize) -> String {
    let policy = &pattern.policy;
    let ends =
        |edge: usize| [policy.edges[edge].source, policy.edges[edge].target].map(|node| policy.nodes[node].label());
    match pattern.piece(piece).place {
        Place::Node(node) => format!("`{}`", policy.nodes[node].label()),
        Place::Edge(edge) => {
            let [source, target] = ends(edge);
            let is_alone = (0..policy.edges.len()).all(|other| other == edge || ends(other) != [source, target]);
            format!("`{source} -> {target}`{}", if is_alone { String::new() } else { format!(" (edge {})", edge + 1) })
        }
    }
}

fn list(items: impl Iterator<Item = String>) -> String {
    match &items.collect::<Vec<_>>()[..] {
        [] => String::new(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} and {last}", others.join(", ")),
    }
}
