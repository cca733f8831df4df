//! A policy as tests on the records of a match, with no variables left in them.

use std::fmt;
use std::hash::Hash;
use std::sync::Arc;

use indexmap::IndexSet;
use lasco_policy::limits::MAX_PIECES;
use lasco_policy::{Attribute, BinaryOp, Expr, ExprKind, Place, Policy};

use super::overlap::may_share_an_event;
use super::tally::{Copies, Operand, Tally};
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
    /// The edges in order, some of them more than once, then the isolated nodes.
    pub pieces: Vec<Piece>,
    /// As members of [`Pieces`], these come after `pieces`.
    pub tallies: Vec<Tally>,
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
    pub fn new(policy: Arc<Policy>, copies: Copies) -> Result<Self, TooComplex> {
        let too_complex = |reason| Err(TooComplex { policy: policy.name.clone(), reason });
        let counts: Vec<_> = (0..policy.edges.len()).map(|edge| copies.of(&policy, edge)).collect();
        let tallied: Vec<_> = (0..counts.len()).filter(|&edge| counts[edge] < policy.edges[edge].count).collect();
        let edges = counts.iter().enumerate().flat_map(|(edge, &count)| std::iter::repeat_n(Place::Edge(edge), count));
        let isolated = (0..policy.nodes.len()).filter(|&node| policy.is_isolated(node)).map(Place::Node);
        let places: Vec<_> = edges.chain(isolated).take(MAX_PIECES + 1).collect();
        if places.len() + tallied.len() > MAX_PIECES {
            return too_complex(match copies {
                Copies::All => {
                    "a match has more than 64 events, and each order of them would be listed; leave out --all"
                }
                _ => {
                    "a count must be spelled out, to more than 64 edges, because its events may also fit another edge \
                      with a count or a `no` edge; let their domains ask for different constants"
                }
            });
        }
        let pieces = places.into_iter().map(|place| Piece::new(&policy, place)).collect();
        let (globals, origins) = Default::default();
        let mut builder = Builder { policy: &policy, pieces, globals, origins, room: MAX_EXPANSION };
        let mut build = || {
            builder.define_variables()?;
            let (domain, requirement) = (builder.domain()?, builder.requirement()?);
            Some((domain, requirement, tallied.iter().map(|&edge| builder.tally(edge)).collect::<Option<_>>()?))
        };
        let Some((domain, requirement, tallies)) = build() else {
            return too_complex("its variables are defined through too many others; bind them to attributes instead");
        };
        let (pieces, variables) = (builder.pieces, builder.globals.into_iter().flatten().collect());
        let origins = Vec::from_iter(builder.origins);
        Ok(Self { policy, pieces, tallies, domain, requirement, variables, origins })
    }

    /// Without the tallies.
    pub fn all(&self) -> Pieces {
        bits::gather(0..self.pieces.len())
    }

    pub fn edges(&self) -> Pieces {
        bits::gather(0..self.pieces.partition_point(|piece| matches!(piece.place, Place::Edge(_))))
    }

    pub fn states(&self) -> Pieces {
        self.all() & !self.edges()
    }

    /// A piece or a tally.
    pub fn piece(&self, index: usize) -> &Piece {
        self.pieces.get(index).unwrap_or_else(|| &self.tallies[index - self.pieces.len()].piece)
    }

    /// The pieces and tallies of the places that `is_wanted`. A node that is not isolated has none.
    pub fn pieces_at(&self, is_wanted: impl Fn(Place) -> bool) -> Pieces {
        bits::gather((0..self.pieces.len() + self.tallies.len()).filter(|&index| is_wanted(self.piece(index).place)))
    }

    /// The ids of the objects of `pieces`, and the attributes that their predicates name.
    pub fn inputs(&self, pieces: Pieces) -> Vec<Input> {
        let mut readings = IndexSet::new();
        for piece in bits::each(pieces).map(|piece| self.piece(piece)) {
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
        if !matches!(place, Place::Edge(edge) if policy.edges[edge].is_absent) {
            parts.extend(ends.iter().map(|&(owner, node)| (owner, Place::Node(node))));
        }
        parts.dedup_by_key(|(_, place)| *place);
        let mut reads = IndexSet::new();
        for &(owner, place) in &parts {
            let attributes = policy.domain(place).attributes().chain(policy.requirement(place).attributes());
            reads.extend(attributes.map(|attribute| Reading::of(owner, attribute)));
        }
        reads.extend(phase_test(policy, place, |reading| reading).iter().flat_map(|test| test.term.leaves().cloned()));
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
    origins: IndexSet<(Place, usize)>,
    room: usize,
}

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

    fn domain(&mut self) -> Option<Vec<Test<Field>>> {
        let mut tests = Vec::new();
        for piece in 0..self.pieces.len() {
            for (owner, place) in self.pieces[piece].parts.clone() {
                for (position, conjunct) in self.policy.domain(place).conjuncts().iter().enumerate() {
                    let term = match self.translate(conjunct, piece, owner)? {
                        Term::Binary(BinaryOp::Equal, left, right) if left == right => Term::Defined(left),
                        term => term,
                    };
                    tests.push(Test::new(term, true, Some(self.origins.insert_full((place, position)).0)));
                }
            }
            tests.extend(phase_test(self.policy, self.pieces[piece].place, |reading| (piece, reading)));
            for (local, global) in self.pieces[piece].locals.iter().zip(self.globals.iter().flatten()) {
                let local = local.as_ref().map(|local| lift(piece, local)).filter(|local| local != global);
                tests.extend(local.map(|local| Test::equal(local, global.clone(), true)));
            }
            for &(owner, node) in &self.pieces[piece].ends {
                let id = (piece, Reading::id(owner));
                let object = self.object(node).filter(|object| *object != id);
                tests.extend(object.map(|object| Test::equal(Term::Leaf(id), Term::Leaf(object), true)));
            }
        }
        for a in 0..self.policy.nodes.len() {
            for b in (0..a).filter(|&b| self.policy.must_differ(a, b)) {
                tests.push(Test::equal(Term::Leaf(self.object(a)?), Term::Leaf(self.object(b)?), false));
            }
        }
        Some(tests)
    }

    /// The `id` of a named node.
    fn object(&self, node: usize) -> Option<Field> {
        self.policy.nodes[node].name.as_ref()?;
        self.reader_of(Place::Node(node)).map(|(piece, owner)| (piece, Reading::id(owner)))
    }

    fn requirement(&mut self) -> Option<Vec<Term<Field>>> {
        let mut terms = Vec::new();
        for place in self.policy.places() {
            let readers = self.pieces.iter().enumerate().filter_map(|(at, piece)| Some((at, piece.owner_of(place)?)));
            let readers: Vec<_> = readers.collect();
            for conjunct in self.policy.requirement(place).conjuncts() {
                // Without attributes, it can go to whichever piece determines it.
                let is_free = conjunct.attributes().next().is_none();
                let home = self.pieces.iter().position(|piece| is_free && piece.determines(conjunct));
                for &(reader, owner) in readers.iter().take(if is_free { 1 } else { usize::MAX }) {
                    terms.push(self.translate(conjunct, home.unwrap_or(reader), owner)?);
                }
            }
        }
        Some(terms)
    }

    fn tally(&mut self, index: usize) -> Option<Tally> {
        let (policy, edge) = (self.policy, &self.policy.edges[index]);
        let piece = Piece::new(policy, Place::Edge(index));
        let mut tests = Vec::from_iter(phase_test(policy, piece.place, Operand::Own));
        for &(owner, place) in &piece.parts {
            for (position, conjunct) in policy.domain(place).conjuncts().iter().enumerate() {
                let term = Term::of(conjunct, &mut |leaf| match &leaf.kind {
                    ExprKind::Attribute(attribute) => Some(Term::Leaf(Operand::Own(Reading::of(owner, attribute)))),
                    _ => Some(
                        self.expand(self.globals[leaf.as_variable()?].clone()?)?.map(|it| Operand::Match(it.clone())),
                    ),
                })?;
                tests.push(Test::new(term, true, Some(self.origins.insert_full((place, position)).0)));
            }
        }
        for &(owner, node) in &piece.ends {
            let [own, object] = [Some(Operand::Own(Reading::id(owner))), self.object(node).map(Operand::Match)];
            tests.extend(own.zip(object).map(|(own, object)| Test::equal(Term::Leaf(own), Term::Leaf(object), true)));
        }
        let pieces_on = |is_wanted: &dyn Fn(usize) -> bool| {
            let is_on = |&at: &usize| matches!(self.pieces[at].place, Place::Edge(other) if is_wanted(other));
            bits::gather((0..self.pieces.len()).filter(is_on))
        };
        let copies = pieces_on(&|other| other == index);
        let overlaps = pieces_on(&|other| other != index && may_share_an_event(policy, edge, &policy.edges[other]));
        let wanted = (!edge.is_absent).then(|| edge.count - copies.count_ones() as usize);
        Some(Tally { piece, wanted, tests, copies, overlaps })
    }

    fn reader_of(&self, place: Place) -> Option<(usize, Owner)> {
        self.pieces.iter().enumerate().find_map(|(index, piece)| Some((index, piece.owner_of(place)?)))
    }

    fn define(&mut self, value: &Expr, piece: usize, owner: Owner) -> Option<Term<Field>> {
        self.translate(value, piece, owner).filter(|term| depth(term) <= MAX_VARIABLE_DEPTH)
    }

    fn translate(&mut self, expr: &Expr, piece: usize, owner: Owner) -> Option<Term<Field>> {
        Term::of(expr, &mut |leaf| match &leaf.kind {
            ExprKind::Attribute(attribute) => Some(Term::Leaf((piece, Reading::of(owner, attribute)))),
            _ => {
                let variable = leaf.as_variable()?;
                let local = self.pieces[piece].locals[variable].as_ref().map(|local| lift(piece, local));
                self.expand(local.or_else(|| self.globals[variable].clone())?)
            }
        })
    }

    /// Charges the value of a variable against the limit.
    fn expand(&mut self, value: Term<Field>) -> Option<Term<Field>> {
        self.room = self.room.checked_sub(size(&value) - 1)?;
        Some(value)
    }
}

/// An edge sees either calls or returns.
fn phase_test<L: Hash>(policy: &Policy, place: Place, leaf: impl Fn(Reading) -> L) -> Option<Test<L>> {
    let Place::Edge(edge) = place else { return None };
    let sees_returns = policy.edges[edge].sees_returns();
    let phase = Reading::of(Owner::Event, if sees_returns { &Attribute::Returned } else { &Attribute::Called });
    Some(Test::equal(Term::Leaf(leaf(phase)), Term::Literal(sees_returns.into()), sees_returns))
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
