//! A policy: a graph whose nodes and edges carry predicates.

use crate::{Attribute, Expr, Order, Span};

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
    /// The whole line, with its continuations.
    pub span: Span,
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
        self.predicates().flat_map(Expr::attributes).any(|attribute| matches!(attribute, Attribute::Placeholder(_)))
    }

    /// The indexes of the edges that touch `node`; a loop comes once.
    pub fn edges_of(&self, node: usize) -> impl Iterator<Item = usize> {
        (0..self.edges.len()).filter(move |&edge| self.edges[edge].source == node || self.edges[edge].target == node)
    }

    /// Such as `a -> *`.
    pub fn edge_label(&self, edge: usize) -> String {
        let Edge { source, target, .. } = self.edges[edge];
        format!("{} -> {}", self.nodes[source].label(), self.nodes[target].label())
    }

    pub fn is_isolated(&self, node: usize) -> bool {
        self.edges_of(node).next().is_none()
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
        for place in self.places() {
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
    }
}
