//! Splits "the domain holds and a requirement fails" into cases that are plain conjunctions.
//!
//! This turns a failed `$A != $B` into an equality, which can be looked up instead of searched for.

use indexmap::{IndexMap, IndexSet};
use lasco_policy::{BinaryOp, Value};

use super::pattern::{Field, Pattern, lift, pieces_of};
use crate::record::Reading;
use crate::term::{Term, Test};

/// A term that would give more cases than this stays whole, which is slower but means the same.
const MAX_CASES: usize = 64;

pub(crate) type Case = Vec<Test<Field>>;

pub(crate) struct Splitter<'p> {
    pattern: &'p Pattern,
    /// Whether each match must fall in only one case.
    disjoint: bool,
    /// The values of variables, which are defined in every match.
    bound: IndexSet<Term<Field>>,
}

impl<'p> Splitter<'p> {
    pub fn new(pattern: &'p Pattern, disjoint: bool) -> Self {
        let mut bound: IndexSet<_> = pattern.variables.iter().cloned().collect();
        for (index, piece) in pattern.pieces.iter().enumerate() {
            bound.extend(piece.locals.iter().flatten().map(|local| lift(index, local)));
        }
        Self { pattern, disjoint, bound }
    }

    pub fn matches(&self) -> Vec<Case> {
        self.with_domain(vec![Vec::new()])
    }

    pub fn violations(&self) -> Vec<Case> {
        self.with_domain(self.ways(&Term::And(self.pattern.requirement.clone()), false))
    }

    fn with_domain(&self, ends: Vec<Case>) -> Vec<Case> {
        let mut starts = vec![Vec::new()];
        for test in &self.pattern.domain {
            let mut ways = self.ways(&test.term, test.wanted);
            if ways.len() * starts.len() * ends.len() > MAX_CASES {
                ways = whole(&test.term, test.wanted);
            }
            ways.iter_mut().flatten().for_each(|part| part.origin = test.origin);
            starts = product(starts, &ways);
        }
        product(starts, &ends)
    }

    /// The ways in which `term` can be true or, without `wanted`, anything else.
    fn ways(&self, term: &Term<Field>, wanted: bool) -> Vec<Case> {
        if let Term::And(operands) | Term::Or(operands) = term
            && let [only] = &operands[..]
        {
            return self.ways(only, wanted);
        }
        let is_local = pieces_of(term).count_ones() <= 1;
        let ways = match (term, wanted) {
            (Term::And(operands), true) | (Term::Or(operands), false) => self.all(operands, wanted),
            (Term::And(operands), false) | (Term::Or(operands), true) if !is_local => self.any(operands, wanted),
            (Term::Not(operand), _) if !is_local => self.negation(operand, wanted),
            (Term::Binary(BinaryOp::NotEqual, left, right), _) if !is_local => Some(self.unequal(left, right, wanted)),
            _ => None,
        };
        ways.unwrap_or_else(|| whole(term, wanted))
    }

    fn all(&self, operands: &[Term<Field>], wanted: bool) -> Option<Vec<Case>> {
        operands.iter().try_fold(vec![Vec::new()], |cases, operand| {
            Some(product(cases, &self.ways(operand, wanted))).filter(|cases| cases.len() <= MAX_CASES)
        })
    }

    fn any(&self, operands: &[Term<Field>], wanted: bool) -> Option<Vec<Case>> {
        // Operands that read only one and the same record need no cases of their own.
        let mut local: IndexMap<_, Vec<_>> = IndexMap::new();
        let mut choices = Vec::new();
        for operand in operands {
            match pieces_of(operand) {
                pieces if pieces.count_ones() <= 1 => local.entry(pieces).or_default().push(operand.clone()),
                _ => choices.push(operand.clone()),
            }
        }
        choices.extend(local.into_values().map(if wanted { Term::Or } else { Term::And }));

        let (mut cases, mut none_before) = (Vec::new(), vec![Vec::new()]);
        for choice in &choices {
            cases.extend(product(none_before.clone(), &self.ways(choice, wanted)));
            if cases.len() > MAX_CASES {
                return None;
            }
            if self.disjoint {
                // Splitting a compound a second time would take time exponential in its depth.
                let is_simple = matches!(choice, Term::Binary(..));
                let opposite = if is_simple { self.ways(choice, !wanted) } else { whole(choice, !wanted) };
                none_before = product(none_before, &opposite);
            }
        }
        Some(cases)
    }

    fn negation(&self, operand: &Term<Field>, wanted: bool) -> Option<Vec<Case>> {
        let opposite = |operator| match operator {
            BinaryOp::Equal => Some(BinaryOp::NotEqual),
            BinaryOp::NotEqual => Some(BinaryOp::Equal),
            _ => None,
        };
        if let Term::Binary(operator, left, right) = operand
            && let Some(opposite) = opposite(*operator)
        {
            return Some(self.ways(&Term::Binary(opposite, left.clone(), right.clone()), wanted));
        }
        self.is_always_boolean(operand).then(|| self.ways(operand, !wanted))
    }

    fn unequal(&self, left: &Term<Field>, right: &Term<Field>, wanted: bool) -> Vec<Case> {
        let defined = |side: &Term<Field>, wanted| Test::new(Term::Defined(Box::new(side.clone())), wanted, None);
        let mut cases = vec![vec![Test::equal(left.clone(), right.clone(), !wanted)]];
        let mut so_far = Vec::new();
        for side in [left, right].into_iter().filter(|side| !self.is_always_defined(side)) {
            if wanted {
                cases[0].push(defined(side, true));
            } else {
                cases.push([so_far.as_slice(), &[defined(side, false)]].concat());
                so_far.push(defined(side, true));
            }
        }
        cases
    }

    fn is_always_defined(&self, term: &Term<Field>) -> bool {
        match term {
            Term::Literal(_) => true,
            Term::Leaf((_, reading)) if reading.is_always_defined() => true,
            _ => self.bound.contains(term) || is_always_number(term) || self.is_always_boolean(term),
        }
    }

    fn is_always_boolean(&self, term: &Term<Field>) -> bool {
        match term {
            Term::Literal(Value::Bool(_)) | Term::Defined(_) => true,
            Term::Not(_) | Term::And(_) | Term::Or(_) => term.operands().all(|operand| self.is_always_boolean(operand)),
            Term::Binary(BinaryOp::Equal | BinaryOp::NotEqual, ..) => {
                term.operands().all(|o| self.is_always_defined(o))
            }
            Term::Binary(operator, ..) => operator.is_ordering() && term.operands().all(is_always_number),
            _ => false,
        }
    }
}

fn is_always_number(term: &Term<Field>) -> bool {
    match term {
        Term::Literal(Value::Number(_)) | Term::Leaf((_, Reading::Time)) => true,
        Term::Negate(_) | Term::Binary(BinaryOp::Add | BinaryOp::Subtract, ..) => term.operands().all(is_always_number),
        _ => false,
    }
}

fn whole(term: &Term<Field>, wanted: bool) -> Vec<Case> {
    vec![vec![Test::new(term.clone(), wanted, None)]]
}

fn product(mut starts: Vec<Case>, ends: &[Case]) -> Vec<Case> {
    if let [end] = ends {
        starts.iter_mut().for_each(|start| start.extend_from_slice(end));
        return starts;
    }
    starts.iter().flat_map(|start| ends.iter().map(move |end| [start.as_slice(), end].concat())).collect()
}
