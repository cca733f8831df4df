//! Local policies: those whose history is a small state for each target, such as "`hasNext` before each `next`".
//!
//! Such a policy asks only for the order of times, and remembers no other object. So two objects with the same
//! [`Sketch`] fare alike from then on, and a caller can learn where each kind of event leads from each sketch.

use lasco_policy::{Attribute, BinaryOp, Expr, ExprKind, Policy, Value};

use crate::history::Stored;
use crate::monitor::lock;
use crate::plan::{Origin, Plan, Quota, View};
use crate::record::Reading;
use crate::term::Term;
use crate::{Clock, Monitor, Owner};

/// More history than this is unlikely to come again.
const MOST_CELLS: usize = 64;

/// What a local policy remembers of one object, without its `id`, and with times and serial numbers as ranks.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sketch(Vec<Vec<Stored>>);

/// By view, what each cell of a row is.
pub(crate) struct Layout(Vec<Vec<Role>>);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Plain,
    Time,
    Serial,
}

impl Sketch {
    pub fn is_empty(&self) -> bool {
        self.0.iter().all(Vec::is_empty)
    }
}

impl Monitor {
    /// Whether the fate of an event hangs only on the sketch of its target, on its attributes but `time`, on those of
    /// its ends but `id`, and on whether the ends are one object. It changes the sketch of no other object.
    pub fn is_local(&self) -> bool {
        self.layout.is_some()
    }

    /// Whether it keeps the latest of some events, so that even repeats of one change its history.
    pub fn is_restless(&self) -> bool {
        self.plan.views.iter().any(|view| {
            let is_time = |cell: usize| view.shape.times.contains(&(view.shape.key + cell));
            matches!(view.origin, Origin::Tally { quota: Quota::Latest(_) | Quota::LatestPast(_), .. })
                || view.shape.ranks.iter().any(|&(cell, rank)| rank.prefers_high() && is_time(cell))
        })
    }

    /// `None` unless the policy is local and remembers little of this object.
    pub fn sketch(&self, id: &Value) -> Option<Sketch> {
        let layout = &self.layout.as_ref()?.0;
        if layout.is_empty() {
            return Some(Sketch::default());
        }
        let history = lock(&self.shard(Some(id)).0);
        let rows: Vec<&[Stored]> = (0..layout.len()).map(|view| history.rows_under(view, id)).collect();
        if rows.iter().map(|cells| cells.len()).sum::<usize>() > MOST_CELLS {
            return None;
        }
        let with_roles = |view: usize| layout[view].iter().copied().cycle().zip(rows[view]);
        let mut ranked: Vec<_> = (0..rows.len()).flat_map(with_roles).filter(|it| it.0 != Role::Plain).collect();
        ranked.sort();
        ranked.dedup();
        let blur = |cell: (Role, &Stored)| match ranked.binary_search(&cell) {
            Ok(rank) => Some(Value::from(rank as i64)),
            Err(_) => cell.1.clone(),
        };
        Some(Sketch((0..rows.len()).map(|view| with_roles(view).map(blur).collect()).collect()))
    }
}

impl Layout {
    /// `None` unless the policy is local.
    pub fn of(plan: &Plan, clock: Clock) -> Option<Self> {
        let policy = &*plan.pattern.policy;
        let target = policy.edges.first()?.target;
        let key = Term::Leaf(Reading::id(Owner::Target));
        let is_about_target = |entry: &crate::plan::Entry| entry.shard.is_some_and(|cell| entry.cells[cell] == key);
        let is_local = clock == Clock::Engine
            && policy.window.is_none()
            && policy.edges.iter().all(|edge| edge.target == target)
            && !(0..policy.nodes.len()).any(|node| policy.is_isolated(node))
            && !policy.predicates().flat_map(Expr::attributes).any(Attribute::is_object_id)
            && only_orders_times(policy)
            && plan.entries.iter().all(|entry| !entry.needs_history() || is_about_target(entry));
        let roles = plan.views.iter().map(|view| roles(plan, view, &key));
        is_local.then(|| roles.collect::<Option<_>>().map(Self))?
    }
}

fn roles(plan: &Plan, view: &View, key: &Term<Reading>) -> Option<Vec<Role>> {
    let cells: Vec<&Term<Reading>> = match &view.origin {
        Origin::Piece { query, piece, cells } => {
            cells.iter().map(|&cell| &plan.queries[*query].atoms[*piece].provides[cell].1).collect()
        }
        Origin::Tally { cells, .. } => cells.iter().collect(),
        Origin::Join(_) | Origin::Sight { .. } => return None,
    };
    let (first, row) = cells.split_first()?;
    let role = |term: &&Term<Reading>| match term {
        Term::Leaf(Reading::Time) => Some(Role::Time),
        Term::Leaf(Reading::Serial) => Some(Role::Serial),
        _ => term.leaves().all(|it| !it.names_object() && *it != Reading::Time).then_some(Role::Plain),
    };
    let is_plain = view.shape.key == 1 && *first == key && row.len() == view.shape.width && !view.is_stamped;
    row.iter().map(role).collect::<Option<_>>().filter(|_| is_plain)
}

/// Whether times, and the variables that hold them, are only ever compared with each other.
fn only_orders_times(policy: &Policy) -> bool {
    let mut holds_time = vec![false; policy.variables.len()];
    let is_time = |expr: &Expr, holds_time: &[bool]| {
        expr.kind == ExprKind::Attribute(Attribute::Time) || expr.as_variable().is_some_and(|it| holds_time[it])
    };
    for binding in policy.bindings() {
        holds_time[binding.variable] = is_time(binding.value, &holds_time);
    }
    let is_time = |expr: &Expr| is_time(expr, &holds_time);
    let is_harmless = |expr: &Expr| match expr.kind {
        ExprKind::Binary(operator, ..) if expr.operands().all(is_time) => {
            operator.is_ordering() || matches!(operator, BinaryOp::Equal | BinaryOp::NotEqual)
        }
        _ => !expr.operands().any(is_time),
    };
    policy.predicates().flat_map(Expr::walk).all(is_harmless)
}
