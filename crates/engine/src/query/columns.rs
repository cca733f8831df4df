//! Sorts the tests of a case into filters on one record, shared columns, and tests between columns.

use indexmap::IndexSet;
use lasco_policy::BinaryOp;

use super::pattern::{Field, Pattern, lower, pieces_of};
use super::{Atom, Case, Column};
use crate::bits::{self, Pieces};
use crate::record::Reading;
use crate::term::{Judge, Term, Test};

type Assignment = (Vec<Atom>, Vec<Pieces>, IndexSet<Test<Column>>);

/// Terms that one record determines, in classes of those that must be equal.
#[derive(Default)]
struct Classes {
    terms: IndexSet<(usize, Term<Reading>)>,
    parents: Vec<usize>,
}

/// `None` if a constant test fails.
pub(super) fn assign(pattern: &Pattern, case: &Case) -> Option<Assignment> {
    let mut atoms: Vec<Atom> =
        (0..pattern.pieces.len()).map(|piece| Atom { twins: bits::only(piece), ..Atom::default() }).collect();
    let mut classes = Classes::default();
    let mut between = Vec::new();
    for test in case {
        let sides = equated_sides(test);
        if let Some([left, right]) = sides {
            let (left, right) = (classes.add(left), classes.add(right));
            classes.unite(left, right);
        }
        let pieces = pieces_of(&test.term);
        if let Some(piece) = bits::sole(pieces) {
            add_filter(&mut atoms[piece], test.with(lower(&test.term)));
        } else if pieces == 0 {
            test.holds(&|_| None, &Judge::new(&pattern.policy.order)).then_some(())?;
        } else if let Some(sides) = sides {
            for (piece, term) in sides {
                add_filter(&mut atoms[piece], test.with(Term::Defined(Box::new(lower(term)))));
            }
        } else {
            between.push(test.with(classes.abstracted(&test.term)));
        }
    }

    // What one record must pass, so must every other that shares the values.
    for test in case.iter().filter(|test| pieces_of(&test.term).count_ones() == 1 && equated_sides(test).is_none()) {
        between.extend(classes.if_shared(&test.term).filter(|term| !term.measures()).map(|term| test.with(term)));
    }

    let mut providers = vec![0; classes.terms.len()];
    for (member, (piece, _)) in classes.terms.iter().enumerate() {
        providers[classes.root(member)] |= bits::only(*piece);
    }
    let terms = classes.choose_terms(&mut atoms);
    let mut columns: IndexSet<usize> = (0..providers.len()).filter(|&root| providers[root].count_ones() > 1).collect();
    let mut tests = IndexSet::new();
    for test in between {
        let term = test.term.map(|&member| classes.root(member));
        let deciders = term.leaves().fold(Pieces::MAX, |all, &root| all & providers[root]);
        for piece in bits::each(deciders) {
            add_filter(&mut atoms[piece], test.with(term.substitute(|&root| terms[&(piece, root)].clone())));
        }
        if deciders == 0 {
            tests.insert(test.with(term.map(|&root| columns.insert_full(root).0)));
        }
    }
    for (column, &root) in columns.iter().enumerate() {
        for piece in bits::each(providers[root]) {
            atoms[piece].provides.push((column, terms[&(piece, root)].clone()));
        }
    }
    Some((atoms, columns.iter().map(|&root| providers[root]).collect(), tests))
}

/// The sides of an equality that must hold, if each reads one record.
fn equated_sides(test: &Test<Field>) -> Option<[(usize, &Term<Field>); 2]> {
    match &test.term {
        Term::Binary(BinaryOp::Equal, left, right) if test.wanted => {
            Some([(bits::sole(pieces_of(left))?, left), (bits::sole(pieces_of(right))?, right)])
        }
        _ => None,
    }
}

pub(super) fn shifts_time(term: &Term<Field>) -> bool {
    matches!(term, Term::Negate(_) | Term::Binary(BinaryOp::Add | BinaryOp::Subtract, ..))
        && term.leaves().any(|(_, reading)| *reading == Reading::Time)
}

fn add_filter(atom: &mut Atom, filter: Test<Reading>) {
    let is_certain = matches!(&filter.term, Term::Defined(operand)
        if filter.wanted && operand.as_leaf().is_some_and(Reading::is_always_defined));
    if !is_certain {
        atom.filters.insert(filter);
    }
}

impl Classes {
    fn add(&mut self, (piece, term): (usize, &Term<Field>)) -> usize {
        let (member, is_new) = self.terms.insert_full((piece, lower(term)));
        if is_new {
            self.parents.push(member);
        }
        member
    }

    fn root(&self, mut member: usize) -> usize {
        while self.parents[member] != member {
            member = self.parents[member];
        }
        member
    }

    fn unite(&mut self, a: usize, b: usize) {
        let roots = [self.root(a), self.root(b)];
        for member in [a, b, roots[0], roots[1]] {
            self.parents[member] = roots[0].min(roots[1]);
        }
    }

    /// Replaces each largest part that reads one record. Sums with a time stay, so that order can be seen in them.
    fn abstracted(&mut self, term: &Term<Field>) -> Term<usize> {
        term.rewrite(&mut |part| {
            let piece = bits::sole(pieces_of(part))?;
            (!shifts_time(part)).then(|| Term::Leaf(self.add((piece, part))))
        })
    }

    /// The term over members of classes, if all its leaves are such.
    fn if_shared(&self, term: &Term<Field>) -> Option<Term<usize>> {
        term.try_map(|(piece, reading)| self.terms.get_index_of(&(*piece, Term::Leaf(reading.clone()))))
    }

    /// One term for each piece and class, an `id` if there is one. Filters make the others equal to it.
    fn choose_terms(&self, atoms: &mut [Atom]) -> hashbrown::HashMap<(usize, usize), Term<Reading>> {
        let mut chosen = hashbrown::HashMap::<_, Term<Reading>>::new();
        for (member, (piece, term)) in self.terms.iter().enumerate() {
            let current = chosen.entry((*piece, self.root(member))).or_insert_with(|| term.clone());
            if current != term {
                add_filter(&mut atoms[*piece], Test::equal(current.clone(), term.clone(), true));
                let is_id = |term: &Term<Reading>| term.as_leaf().is_some_and(Reading::names_object);
                if is_id(term) && !is_id(current) {
                    *current = term.clone();
                }
            }
        }
        chosen
    }
}
