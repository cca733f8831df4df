//! Counts a query whose events, objects or values must differ.
//!
//! Differences tie every piece to every other, so they cannot be multiplied out. By inclusion and exclusion, the
//! count is instead a signed sum of counts in which some of those columns are equal and the rest are free.

use hashbrown::{HashMap, HashSet};
use lasco_policy::Order;
use num_bigint::BigInt;

use super::Count;
use super::classes::{Code, QueryClasses, UNDEFINED};
use super::factor::{Factor, Product};
use crate::bits::{self, Pieces};
use crate::query::{Column, Condition, Query};
use crate::record::Reading;

/// The most terms in the signed sum: enough for eight columns that must all differ.
const MAX_PARTITIONS: usize = 5000;

/// For each column, the lowest one that it is made equal to.
type Partition = Vec<Column>;

struct Counting<'a> {
    query: &'a Query,
    classes: &'a QueryClasses<'a>,
    order: &'a Order,
    /// Twins that are counted together, with the column that each has for itself.
    batches: Vec<(Pieces, Vec<Column>)>,
}

/// `None` if the sum would have too many terms.
pub(super) fn count(query: &Query, classes: &QueryClasses, order: &Order) -> Option<Count> {
    if (0..query.atoms.len()).any(|piece| classes.fitting(bits::only(piece)).next().is_none()) {
        return Some(Count::ZERO);
    }
    let leaders = query.atoms.iter().enumerate().filter(|(piece, atom)| bits::first(atom.twins) == *piece);
    let batches = leaders.filter_map(|(_, atom)| Some((atom.twins, own_columns(query, atom.twins)?))).collect();
    let counting = Counting { query, classes, order, batches };
    let terms =
        counting.partitions()?.into_iter().map(|(partition, sign)| BigInt::from(counting.count(&partition)) * sign);
    Some(terms.sum::<BigInt>().into_parts().1)
}

/// The one column that each twin has for itself, if it is its event or object and need only differ from the others.
fn own_columns(query: &Query, twins: Pieces) -> Option<Vec<Column>> {
    let mut columns = Vec::new();
    for piece in bits::each(twins) {
        let mut own =
            query.atoms[piece].provides.iter().filter(|(column, _)| query.columns[*column] == bits::only(piece));
        let (column, term) = own.next().filter(|_| own.next().is_none())?;
        term.as_leaf().filter(|reading| reading.is_id() || **reading == Reading::Serial)?;
        columns.push(*column);
    }
    let mut conditions = query.conditions.iter().filter(|c| c.slopes.iter().any(|slope| columns.contains(&slope.0)));
    let is_mutual = |c: &Condition| c.difference().is_some_and(|(a, b)| columns.contains(&a) && columns.contains(&b));
    (columns.len() > 1 && conditions.all(is_mutual)).then_some(columns)
}

impl Counting<'_> {
    /// Each way to make columns equal that some records allow, with its coefficient in the sum.
    fn partitions(&self) -> Option<HashMap<Partition, BigInt>> {
        let mut partitions = HashMap::from([((0..self.query.columns.len()).collect::<Partition>(), BigInt::from(1))]);
        let mut possible = HashMap::new();
        let is_batched = |column| self.batches.iter().any(|(_, own)| own.contains(&column));
        for (a, b) in self.query.conditions.iter().filter_map(Condition::difference).filter(|&(a, _)| !is_batched(a)) {
            for (partition, sign) in partitions.clone() {
                let (low, high) = (partition[a].min(partition[b]), partition[a].max(partition[b]));
                let members = |root| partition.iter().enumerate().filter(move |(_, r)| **r == root).map(|(c, _)| c);
                let mut pairs = members(low).flat_map(|x| members(high).map(move |y| (x, y)));
                if low == high || pairs.all(|pair| *possible.entry(pair).or_insert_with(|| self.can_be_equal(pair))) {
                    let merged = partition.iter().map(|&root| if root == high { low } else { root }).collect();
                    *partitions.entry(merged).or_default() -= sign;
                }
            }
            partitions.retain(|_, sign| *sign != BigInt::ZERO);
            (partitions.len() <= MAX_PARTITIONS).then_some(())?;
        }
        Some(partitions)
    }

    fn can_be_equal(&self, (a, b): (Column, Column)) -> bool {
        let (of_a, of_b) = (self.query.columns[a], self.query.columns[b]);
        let cell = |piece, column| self.classes.cells(piece).iter().find(|cell| cell.0 == column).map(|cell| cell.1);
        let [a_piece, b_piece] = if of_a & of_b == 0 { [of_a, of_b] } else { [of_a & of_b; 2] }.map(bits::first);
        let rows = |piece| self.classes.fitting(bits::only(piece)).map(|(class, _)| class);
        match cell(a_piece, a).zip(cell(b_piece, b)) {
            // Serial numbers are equal where one event fits both pieces.
            None => self.classes.fitting(of_a | of_b).next().is_some(),
            Some((a, b)) if a_piece == b_piece => rows(a_piece).any(|class| class[a] == class[b]),
            Some((a, b)) => {
                let codes: HashSet<Code> = rows(a_piece).map(|class| class[a]).collect();
                rows(b_piece).any(|class| codes.contains(&class[b]))
            }
        }
    }

    /// The count with the columns of each part equal, and no differences asked for.
    fn count(&self, partition: &Partition) -> Count {
        let mut factors = Vec::new();
        let mut left = bits::gather(0..self.query.atoms.len());
        for (twins, own) in &self.batches {
            let factor = self.factor(bits::only(bits::first(*twins)), partition);
            factors.push(factor.choose(own[0], own.len()));
            left &= !twins;
        }
        let event = |piece: usize| self.query.atoms[piece].column_of(&Reading::Serial).map(|column| partition[column]);
        while let Some(piece) = bits::each(left).next() {
            let is_same_event =
                |&other: &usize| other == piece || (event(piece).is_some() && event(other) == event(piece));
            let pieces = bits::gather(bits::each(left).filter(is_same_event));
            factors.push(self.factor(pieces, partition));
            left &= !pieces;
        }
        let conditions = self.query.conditions.iter().filter(|condition| condition.difference().is_none());
        let conditions =
            conditions.map(|c| Condition::new(c.test.with(c.test.term.map(|&c| partition[c])), self.query));
        Product { factors, conditions: conditions.collect(), classes: self.classes, order: self.order }.total()
    }

    /// The ways for one record to be all of `pieces`.
    fn factor(&self, pieces: Pieces, partition: &Partition) -> Factor {
        let mut cells: Vec<_> =
            bits::each(pieces).flat_map(|p| self.classes.cells(p)).map(|&(c, cell)| (partition[c], cell)).collect();
        cells.sort_unstable();
        let parts: Vec<_> = cells.chunk_by(|a, b| a.0 == b.0).collect();
        // Undefined equals nothing, not even itself.
        let is_merged: Vec<_> =
            parts.iter().map(|part| partition.iter().filter(|&&root| root == part[0].0).count() > 1).collect();
        let mut factor = Factor::new(parts.iter().map(|part| part[0].0).collect());
        for (class, count) in self.classes.fitting(pieces) {
            let agrees = |(part, &is_merged): (&&[(Column, usize)], &bool)| {
                let code = class[part[0].1];
                part.iter().all(|&(_, cell)| class[cell] == code) && !(is_merged && code == UNDEFINED)
            };
            if parts.iter().zip(&is_merged).all(agrees) {
                factor.add(parts.iter().map(|part| class[part[0].1]).collect(), count.into());
            }
        }
        factor
    }
}
