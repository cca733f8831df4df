//! A policy as tests on the records of a match, with no variables left in them.

use std::fmt;
use std::sync::Arc;

use indexmap::IndexSet;
use lasco_policy::{BinaryOp, Expr, ExprKind, Place, Policy};

use crate::bits::{self, Pieces};
use crate::record::{Input, Owner, Reading};
use crate::term::{Term, Test};

/// The most operators and operands that substituting variables may add to a policy.
const MAX_EXPANSION: usize = 1_000_000;
/// The most levels in the value of a variable, with the variables in it substituted.
const MAX_VARIABLE_DEPTH: usize = 200;

/// A reading of the record that one piece matches.
pub(crate) type Field = (usize, Reading);

pub(crate) struct Pattern {
    pub policy: Arc<Policy>,
    /// The edges, under their own indexes, then the isolated nodes.
    pub pieces: Vec<Piece>,
    /// What makes a match, except that its events differ.
    pub domain: Vec<Test<Field>>,
    /// The conjuncts of all requirements.
    pub requirement: Vec<Term<Field>>,
    /// The value of each of the policy's variables.
    pub variables: Vec<Term<Field>>,
    /// The place and position of each conjunct of a domain.
    pub origins: Vec<(Place, usize)>,
}

/// What one record of a match stands for: an edge with its ends, or an isolated node.
pub(crate) struct Piece {
    pub place: Place,
    /// The nodes at its ends.
    pub ends: Vec<(Owner, usize)>,
    /// The edge and nodes whose predicates read this record.
    pub parts: Vec<(Owner, Place)>,
    /// The value of each variable that this record alone determines.
    pub locals: Vec<Option<Term<Reading>>>,
    /// Every attribute that its predicates name.
    pub reads: IndexSet<Reading>,
    /// For an isolated node: the variables of its domain that its state does not determine. If there are any,
    /// states that differ can give one and the same match.
    pub borrowed: Vec<usize>,
}

/// The policy is valid, but past one of the engine's limits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TooComplex {
    pub policy: String,
    /// Says which limit, and what to do.
    pub reason: &'static str,
}

impl Pattern {
    pub fn new(policy: Arc<Policy>) -> Result<Self, TooComplex> {
        let isolated = (0..policy.nodes.len()).filter(|&node| policy.is_isolated(node)).map(Place::Node);
        let places = (0..policy.edges.len()).map(Place::Edge).chain(isolated);
        let pieces = places.map(|place| Piece::new(&policy, place)).collect();
        let mut builder = Builder { policy: &policy, pieces, globals: Vec::new(), room: MAX_EXPANSION };
        let built = builder.define_variables().and_then(|()| Some((builder.domain()?, builder.requirement()?)));
        let Some(((domain, origins), requirement)) = built else {
            let reason = "its variables are defined through too many others; bind them to attributes instead";
            return Err(TooComplex { policy: policy.name.clone(), reason });
        };
        let (pieces, variables) = (builder.pieces, builder.globals.into_iter().flatten().collect());
        Ok(Self { policy, pieces, domain, requirement, variables, origins })
    }

    pub fn all(&self) -> Pieces {
        bits::gather(0..self.pieces.len())
    }

    pub fn edges(&self) -> Pieces {
        bits::gather(0..self.policy.edges.len())
    }

    /// `None` for a node that is not isolated.
    pub fn piece_at(&self, place: Place) -> Option<usize> {
        self.pieces.iter().position(|piece| piece.place == place)
    }

    /// The ids of the objects of `pieces`, and the attributes that their predicates name.
    pub fn inputs(&self, pieces: Pieces) -> Vec<Input> {
        let mut readings = IndexSet::new();
        for piece in bits::each(pieces).map(|piece| &self.pieces[piece]) {
            readings.extend(piece.ends.iter().map(|(end, _)| Reading::id(*end)).chain(piece.reads.iter().cloned()));
        }
        readings
            .into_iter()
            .filter_map(|reading| if let Reading::Input(input) = reading { Some(input) } else { None })
            .collect()
    }

    /// The isolated nodes that borrow variables.
    pub fn borrowers(&self) -> Pieces {
        bits::gather((0..self.pieces.len()).filter(|&piece| !self.pieces[piece].borrowed.is_empty()))
    }

    /// What tells apart the states that matter to an isolated node. The object comes first.
    pub fn state_identity(&self, piece: usize) -> Vec<Term<Reading>> {
        let piece = &self.pieces[piece];
        let mut identity = IndexSet::from([Term::Leaf(Reading::id(Owner::Target))]);
        if piece.borrowed.is_empty() {
            identity.extend(piece.locals.iter().flatten().cloned());
        } else {
            identity.extend(piece.reads.iter().cloned().map(Term::Leaf));
        }
        identity.into_iter().collect()
    }
}

/// The pieces whose records `term` reads.
pub(crate) fn pieces_of(term: &Term<Field>) -> Pieces {
    bits::gather(term.leaves().map(|(piece, _)| *piece))
}

pub(crate) fn lift(piece: usize, term: &Term<Reading>) -> Term<Field> {
    term.map(|reading| (piece, reading.clone()))
}

pub(crate) fn lower(term: &Term<Field>) -> Term<Reading> {
    term.map(|(_, reading)| reading.clone())
}

impl Piece {
    fn new(policy: &Policy, place: Place) -> Self {
        let (ends, mut parts) = match place {
            Place::Edge(edge) => {
                let edge = &policy.edges[edge];
                (vec![(Owner::Target, edge.target), (Owner::Source, edge.source)], vec![(Owner::Event, place)])
            }
            Place::Node(node) => (vec![(Owner::Target, node)], Vec::new()),
        };
        parts.extend(ends.iter().map(|&(owner, node)| (owner, Place::Node(node))));
        parts.dedup_by_key(|(_, place)| *place);
        let mut reads = IndexSet::new();
        for &(owner, place) in &parts {
            let attributes = policy.domain(place).attributes().chain(policy.requirement(place).attributes());
            reads.extend(attributes.map(|attribute| Reading::of(owner, attribute)));
        }
        Self { place, ends, parts, locals: vec![None; policy.variables.len()], reads, borrowed: Vec::new() }
    }

    /// Which end of the record the predicates of `place` read, if they read this piece's record.
    pub fn owner_of(&self, place: Place) -> Option<Owner> {
        self.parts.iter().find(|part| part.1 == place).map(|part| part.0)
    }

    fn determines(&self, expr: &Expr) -> bool {
        expr.variables().all(|variable| self.locals[variable].is_some())
    }
}

/// Its methods give `None` when a limit is passed.
struct Builder<'p> {
    policy: &'p Policy,
    pieces: Vec<Piece>,
    globals: Vec<Option<Term<Field>>>,
    room: usize,
}

type Domain = (Vec<Test<Field>>, Vec<(Place, usize)>);

impl Builder<'_> {
    fn define_variables(&mut self) -> Option<()> {
        self.globals = vec![None; self.policy.variables.len()];
        for piece in 0..self.pieces.len() {
            self.define_locals(piece)?;
        }
        for binding in self.policy.bindings() {
            if self.globals[binding.variable].is_none() {
                let (piece, owner) = self.reader_of(binding.place)?;
                self.globals[binding.variable] = Some(self.define(binding.value, piece, owner)?);
            }
        }
        for piece in &mut self.pieces {
            if let Place::Node(_) = piece.place {
                let mentioned: IndexSet<_> = self.policy.domain(piece.place).variables().collect();
                piece.borrowed = mentioned.into_iter().filter(|&variable| piece.locals[variable].is_none()).collect();
            }
        }
        Some(())
    }

    fn define_locals(&mut self, piece: usize) -> Option<()> {
        let mut equations = Vec::new();
        for &(owner, place) in &self.pieces[piece].parts {
            let found = self.policy.domain(place).conjuncts().iter().flat_map(Expr::equations);
            equations.extend(found.map(|(variable, value)| (owner, variable, value)));
        }
        while let Some(&(owner, variable, value)) = equations.iter().find(|(_, variable, value)| {
            self.pieces[piece].locals[*variable].is_none() && self.pieces[piece].determines(value)
        }) {
            let term = self.define(value, piece, owner)?;
            self.pieces[piece].locals[variable] = Some(lower(&term));
            self.globals[variable].get_or_insert(term);
        }
        Some(())
    }

    fn domain(&mut self) -> Option<Domain> {
        let (mut tests, mut origins) = (Vec::new(), IndexSet::new());
        let mut objects: Vec<Option<Term<Field>>> = vec![None; self.policy.nodes.len()];
        for piece in 0..self.pieces.len() {
            for (owner, place) in self.pieces[piece].parts.clone() {
                for (position, conjunct) in self.policy.domain(place).conjuncts().iter().enumerate() {
                    let term = match self.translate(conjunct, piece, owner)? {
                        Term::Binary(BinaryOp::Equal, left, right) if left == right => Term::Defined(left),
                        term => term,
                    };
                    tests.push(Test::new(term, true, Some(origins.insert_full((place, position)).0)));
                }
            }
            for (local, global) in self.pieces[piece].locals.iter().zip(self.globals.iter().flatten()) {
                let local = local.as_ref().map(|local| lift(piece, local)).filter(|local| local != global);
                tests.extend(local.map(|local| Test::equal(local, global.clone(), true)));
            }
            for &(owner, node) in &self.pieces[piece].ends {
                let id = Term::Leaf((piece, Reading::id(owner)));
                match &objects[node] {
                    Some(object) => tests.push(Test::equal(id, object.clone(), true)),
                    None => objects[node] = Some(id),
                }
            }
        }
        let objects: Vec<_> = objects.into_iter().flatten().collect();
        for (a, object) in objects.iter().enumerate() {
            let others = (0..a).filter(|&b| self.policy.must_differ(a, b));
            tests.extend(others.map(|b| Test::equal(object.clone(), objects[b].clone(), false)));
        }
        Some((tests, Vec::from_iter(origins)))
    }

    fn requirement(&mut self) -> Option<Vec<Term<Field>>> {
        let mut terms = Vec::new();
        for place in self.policy.places() {
            let (reader, owner) = self.reader_of(place)?;
            for conjunct in self.policy.requirement(place).conjuncts() {
                // Without attributes, it can go to whichever piece determines it.
                let is_free = conjunct.attributes().next().is_none();
                let home = self.pieces.iter().position(|piece| is_free && piece.determines(conjunct));
                terms.push(self.translate(conjunct, home.unwrap_or(reader), owner)?);
            }
        }
        Some(terms)
    }

    fn reader_of(&self, place: Place) -> Option<(usize, Owner)> {
        self.pieces.iter().enumerate().find_map(|(index, piece)| Some((index, piece.owner_of(place)?)))
    }

    fn define(&mut self, value: &Expr, piece: usize, owner: Owner) -> Option<Term<Field>> {
        self.translate(value, piece, owner).filter(|term| depth(term) <= MAX_VARIABLE_DEPTH)
    }

    fn translate(&mut self, expr: &Expr, piece: usize, owner: Owner) -> Option<Term<Field>> {
        let mut one = |operand: &Expr| self.translate(operand, piece, owner);
        Some(match &expr.kind {
            ExprKind::Literal(value) => Term::Literal(value.clone()),
            ExprKind::Attribute(attribute) => Term::Leaf((piece, Reading::of(owner, attribute))),
            ExprKind::Set(members) => Term::Set(members.iter().map(one).collect::<Option<_>>()?),
            ExprKind::Not(operand) => Term::Not(Box::new(one(operand)?)),
            ExprKind::Negate(operand) => Term::Negate(Box::new(one(operand)?)),
            ExprKind::Defined(operand) => Term::Defined(Box::new(one(operand)?)),
            ExprKind::And(operands) => Term::And(operands.iter().map(one).collect::<Option<_>>()?),
            ExprKind::Or(operands) => Term::Or(operands.iter().map(one).collect::<Option<_>>()?),
            ExprKind::Binary(operator, left, right) => Term::binary(*operator, one(left)?, one(right)?),
            ExprKind::Variable(variable) => {
                let local = self.pieces[piece].locals[*variable].as_ref().map(|local| lift(piece, local));
                let term = local.or_else(|| self.globals[*variable].clone())?;
                self.room = self.room.checked_sub(size(&term) - 1)?;
                term
            }
        })
    }
}

fn size<L>(term: &Term<L>) -> usize {
    1 + term.operands().map(size).sum::<usize>()
}

fn depth<L>(term: &Term<L>) -> usize {
    1 + term.operands().map(depth).max().unwrap_or(0)
}

impl fmt::Display for TooComplex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "policy {} is too complex: {}", self.policy, self.reason)
    }
}

impl std::error::Error for TooComplex {}
