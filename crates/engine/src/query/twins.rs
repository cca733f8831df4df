//! Finds interchangeable edges, such as the two reads of a Chinese Wall. They share one history and one check.

use hashbrown::{HashMap, HashSet};

use super::{Column, Query};
use crate::bits::{self, Pieces};
use crate::term::Test;

impl Query {
    pub fn find_twins(&mut self, among: Pieces) {
        let mut leaders: Vec<usize> = Vec::new();
        for piece in bits::each(among) {
            let Some(&leader) = leaders.iter().find(|&&leader| self.can_swap(leader, piece)) else {
                leaders.push(piece);
                continue;
            };
            let order: Vec<_> = self.atoms[leader].provides.iter().map(|(_, term)| term.clone()).collect();
            self.atoms[piece].provides.sort_by_key(|(_, term)| order.iter().position(|other| other == term));
            let twins = self.atoms[leader].twins | bits::only(piece);
            bits::each(twins).for_each(|twin| self.atoms[twin].twins = twins);
        }
    }

    fn can_swap(&self, a: usize, b: usize) -> bool {
        let (first, second) = (&self.atoms[a], &self.atoms[b]);
        if first.filters != second.filters || first.provides.len() != second.provides.len() {
            return false;
        }
        let mut swap: HashMap<Column, Column> = HashMap::new();
        for (column, term) in &first.provides {
            match second.provides.iter().find(|(_, other)| other == term) {
                Some((other, _)) if other == column => {}
                Some(&(other, _)) if self.columns[*column] == bits::only(a) && self.columns[other] == bits::only(b) => {
                    swap.extend([(*column, other), (other, *column)]);
                }
                _ => return false,
            }
        }
        let tests = self.conditions.iter().map(|condition| &condition.test);
        let affected: HashSet<&Test<Column>> =
            tests.filter(|test| test.term.leaves().any(|column| swap.contains_key(column))).collect();
        affected.iter().all(|test| affected.contains(&test.with(test.term.map(|c| *swap.get(c).unwrap_or(c)))))
    }
}
