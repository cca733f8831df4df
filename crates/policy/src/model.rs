//! A policy: a graph whose nodes and edges carry predicates.

use std::path::Path;

use crate::{Attribute, Expr, ExprKind, Function, Number, Order, Span};

/// `Display` gives the canonical text, which parses back to an equal policy with the same indexes.
/// Equality ignores spans.
#[derive(Clone, Debug)]
pub struct Policy {
    pub name: String,
    pub message: Option<String>,
    /// The ends of the edges in order of first mention, then the isolated nodes.
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// Names without the `$`, sorted.
    pub variables: Vec<String>,
    pub order: Order,
    /// Pairs of named nodes that may match one object, the lower index first.
    pub may_equal: Vec<(usize, usize)>,
    /// Bare names of the `@secret` attributes, sorted. See [`Policy::secrecy`].
    pub secrets: Vec<String>,
    /// The seconds of `@within`.
    pub window: Option<Number>,
    /// The placeholders outside predicates.
    pub blanks: Vec<Blank>,
    /// The `@name` line, or else the first line.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Node {
    /// `None` for a `*`; each is a node of its own.
    pub name: Option<String>,
    pub domain: Expr,
    pub requirement: Expr,
    /// The name on the node's own line, or else its first mention.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Edge {
    /// An index into [`Policy::nodes`].
    pub source: usize,
    /// An index into [`Policy::nodes`].
    pub target: usize,
    pub domain: Expr,
    pub requirement: Expr,
    /// How many copies of the line it stands for; at least 1.
    pub count: usize,
    /// A `no` edge. Its domain binds no variable, and the domains of its ends do not apply to its events.
    pub is_absent: bool,
    /// The whole line, with its continuations.
    pub span: Span,
}

/// A count, a window or an order that has a placeholder.
#[derive(Clone, Debug)]
pub struct Blank {
    pub place: BlankPlace,
    /// Such as `<limit> + 1`.
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlankPlace {
    /// Of the edge with this index.
    Count(usize),
    Window,
    Order,
}

/// A node or an edge, by index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Place {
    Edge(usize),
    Node(usize),
}

/// A conjunct `$variable = value` in the domain of `place`.
#[derive(Clone, Copy, Debug)]
pub struct Binding<'p> {
    pub variable: usize,
    pub place: Place,
    pub value: &'p Expr,
}

impl Policy {
    /// Every edge, then every node.
    pub fn places(&self) -> impl Iterator<Item = Place> + use<> {
        (0..self.edges.len()).map(Place::Edge).chain((0..self.nodes.len()).map(Place::Node))
    }

    pub fn domain(&self, place: Place) -> &Expr {
        match place {
            Place::Edge(edge) => &self.edges[edge].domain,
            Place::Node(node) => &self.nodes[node].domain,
        }
    }

    pub fn requirement(&self, place: Place) -> &Expr {
        match place {
            Place::Edge(edge) => &self.edges[edge].requirement,
            Place::Node(node) => &self.nodes[node].requirement,
        }
    }

    /// Every domain and requirement.
    pub fn predicates(&self) -> impl Iterator<Item = &Expr> {
        self.places().flat_map(|place| [self.domain(place), self.requirement(place)])
    }

    /// Whether it still has a `<placeholder>`.
    pub fn is_generic(&self) -> bool {
        let mut attributes = self.predicates().flat_map(Expr::attributes);
        !self.blanks.is_empty() || attributes.any(|attribute| matches!(attribute, Attribute::Placeholder(_)))
    }

    /// The indexes of the edges that touch `node`, but for `no` edges; a loop comes once.
    pub fn edges_of(&self, node: usize) -> impl Iterator<Item = usize> {
        let touches = move |edge: &Edge| !edge.is_absent && (edge.source == node || edge.target == node);
        (0..self.edges.len()).filter(move |&edge| touches(&self.edges[edge]))
    }

    /// Such as `a -> *` or `no a -> b`.
    pub fn edge_label(&self, edge: usize) -> String {
        let Edge { source, target, is_absent, .. } = self.edges[edge];
        format!(
            "{}{} -> {}",
            if is_absent { "no " } else { "" },
            self.nodes[source].label(),
            self.nodes[target].label()
        )
    }

    pub fn is_isolated(&self, node: usize) -> bool {
        self.nodes[node].name.is_some() && self.edges_of(node).next().is_none()
    }

    /// Whether `path` is called anywhere.
    pub fn resolves_paths(&self) -> bool {
        self.predicates().flat_map(Expr::walk).any(|expr| matches!(expr.kind, ExprKind::Apply(Function::Path(_), _)))
    }

    /// Makes relative paths start from `folder`, in place of the working folder of this process.
    pub fn set_working_folder(&mut self, folder: &Path) {
        self.edit_expressions(&mut |expr| {
            if let ExprKind::Apply(Function::Path(start), _) = &mut expr.kind {
                *start = Some(folder.into());
            }
        });
    }

    pub(crate) fn edit_expressions(&mut self, edit: &mut impl FnMut(&mut Expr)) {
        let of_edges = self.edges.iter_mut().flat_map(|edge| [&mut edge.domain, &mut edge.requirement]);
        let of_nodes = self.nodes.iter_mut().flat_map(|node| [&mut node.domain, &mut node.requirement]);
        of_edges.chain(of_nodes).for_each(|predicate| predicate.edit_all(edit));
    }

    /// The places whose domains can bind variables: all but `no` edges.
    pub fn binding_places(&self) -> impl Iterator<Item = Place> {
        self.places().filter(|place| !matches!(place, Place::Edge(edge) if self.edges[*edge].is_absent))
    }

    /// Whether a match must give the two nodes different objects.
    pub fn must_differ(&self, a: usize, b: usize) -> bool {
        a != b
            && self.nodes[a].name.is_some()
            && self.nodes[b].name.is_some()
            && !self.may_equal.contains(&(a.min(b), a.max(b)))
    }

    /// One binding for each variable, ordered so that each value reads only variables bound before it.
    pub fn bindings(&self) -> Vec<Binding<'_>> {
        let mut candidates = Vec::new();
        for place in self.binding_places() {
            let equations = self.domain(place).conjuncts().iter().flat_map(Expr::equations);
            candidates.extend(
                equations.map(|(variable, value)| {
                    (Binding { variable, place, value }, value.variables().collect::<Vec<_>>())
                }),
            );
        }
        let mut bound = vec![false; self.variables.len()];
        let mut bindings = Vec::new();
        loop {
            let before = bindings.len();
            for (binding, needs) in &candidates {
                if !bound[binding.variable] && needs.iter().all(|&variable| bound[variable]) {
                    bound[binding.variable] = true;
                    bindings.push(*binding);
                }
            }
            if bindings.len() == before {
                return bindings;
            }
        }
    }
}

impl Edge {
    pub fn attributes(&self) -> impl Iterator<Item = &Attribute> {
        self.domain.attributes().chain(self.requirement.attributes())
    }

    /// Whether its events are the returns of calls. All other edges see the calls themselves.
    pub fn sees_returns(&self) -> bool {
        self.attributes().any(|attribute| matches!(attribute.root(), Attribute::Result | Attribute::Returned))
    }
}

impl Node {
    /// The name, or `*`.
    pub fn label(&self) -> &str {
        self.name.as_deref().unwrap_or("*")
    }
}

impl PartialEq for Policy {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, &self.message, &self.nodes, &self.edges)
            == (&other.name, &other.message, &other.nodes, &other.edges)
            && (&self.variables, &self.order) == (&other.variables, &other.order)
            && (&self.may_equal, &self.secrets) == (&other.may_equal, &other.secrets)
            && (&self.window, &self.blanks) == (&other.window, &other.blanks)
    }
}

impl PartialEq for Blank {
    fn eq(&self, other: &Self) -> bool {
        (self.place, &self.text) == (other.place, &other.text)
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, &self.domain, &self.requirement) == (&other.name, &other.domain, &other.requirement)
    }
}

impl PartialEq for Edge {
    fn eq(&self, other: &Self) -> bool {
        (self.source, self.target, &self.domain, &self.requirement)
            == (other.source, other.target, &other.domain, &other.requirement)
            && (self.count, self.is_absent) == (other.count, other.is_absent)
    }
}
