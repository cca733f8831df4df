//! Sums a product of weighted tables over all values of their columns, by joining them two at a time and summing
//! each column out as soon as nothing else needs it.

use foldhash::fast::RandomState;
use hashbrown::{HashMap, HashSet};
use indexmap::IndexMap;
use lasco_policy::{Order, Value};
use smallvec::SmallVec;

use super::Count;
use super::classes::{Code, QueryClasses};
use crate::query::{Column, Condition, Slope};
use crate::term::Judge;

pub(super) type Row = SmallVec<[Code; 3]>;

/// For each combination of values, the number of ways to get it.
pub(super) struct Factor {
    columns: Vec<Column>,
    rows: IndexMap<Row, Count, RandomState>,
}

pub(super) struct Product<'a> {
    pub factors: Vec<Factor>,
    pub conditions: Vec<Condition>,
    pub classes: &'a QueryClasses<'a>,
    pub order: &'a Order,
}

impl Factor {
    pub fn new(columns: Vec<Column>) -> Self {
        Self { columns, rows: IndexMap::default() }
    }

    pub fn add(&mut self, row: Row, weight: Count) {
        match self.rows.entry(row) {
            indexmap::map::Entry::Occupied(entry) => *entry.into_mut() += weight,
            indexmap::map::Entry::Vacant(entry) => drop(entry.insert(weight)),
        }
    }

    /// The ways to take `count` records in turn that differ in `own` and agree in all else. If the factor has no such
    /// column, it is the records themselves that must differ.
    pub fn choose(self, own: Column, count: usize) -> Self {
        let columns: Vec<_> = self.columns.iter().copied().filter(|&column| column != own).collect();
        let mut chosen = Self::new(columns);
        if chosen.columns.len() == self.columns.len() {
            for (row, weight) in self.rows.into_iter().filter(|(_, weight)| *weight >= count.into()) {
                chosen.add(row, (0..count).map(|taken| &weight - taken).product());
            }
            return chosen;
        }
        let orders: Count = (1..=count).map(Count::from).product();
        for (row, members) in self.grouped(&chosen.columns) {
            // The ways to pick 0, 1, ... of the objects so far.
            let mut ways = vec![Count::ZERO; count + 1];
            ways[0] = 1u8.into();
            for (_, weight) in members {
                for picked in (0..count).rev() {
                    let more = &ways[picked] * weight;
                    ways[picked + 1] += more;
                }
            }
            chosen.add(row, &ways[count] * &orders);
        }
        chosen
    }

    fn has(&self, column: Column) -> bool {
        self.columns.contains(&column)
    }

    fn position(&self, column: Column) -> Option<usize> {
        self.columns.iter().position(|&other| other == column)
    }

    /// Picks `columns` out of a row.
    fn picker(&self, columns: &[Column]) -> impl Fn(&Row) -> Row + use<> {
        let positions: Vec<_> = columns.iter().filter_map(|&column| self.position(column)).collect();
        move |row| positions.iter().map(|&position| row[position]).collect()
    }

    fn common(&self, other: &Self) -> Vec<Column> {
        self.columns.iter().copied().filter(|&column| other.has(column)).collect()
    }

    fn grouped(&self, columns: &[Column]) -> HashMap<Row, Vec<(&Row, &Count)>> {
        let (pick, mut groups) = (self.picker(columns), HashMap::<_, Vec<_>>::new());
        self.rows.iter().for_each(|row| groups.entry(pick(row.0)).or_default().push(row));
        groups
    }

    fn summed_to(self, columns: Vec<Column>) -> Self {
        if columns.len() == self.columns.len() {
            return self;
        }
        let (pick, mut sum) = (self.picker(&columns), Self::new(columns));
        self.rows.into_iter().for_each(|(row, weight)| sum.add(pick(&row), weight));
        sum
    }

    fn join_size(&self, other: &Self) -> usize {
        let common = self.common(other);
        let (groups, pick) = (self.grouped(&common), other.picker(&common));
        other.rows.keys().filter_map(|row| groups.get(&pick(row))).map(Vec::len).sum()
    }
}

impl Product<'_> {
    pub fn total(mut self) -> Count {
        let mut total = Count::from(1u8);
        loop {
            self.simplify();
            if self.factors.iter().any(|factor| factor.rows.is_empty()) {
                return Count::ZERO;
            }
            let numbers = self.factors.extract_if(.., |factor| factor.columns.is_empty());
            total *= numbers.flat_map(|factor| factor.rows.into_values()).product::<Count>();
            let Some((guest, host)) = self.next_pair() else {
                return total;
            };
            let ranged = self.ranged_column(guest, host);
            let (guest, host) = (self.factors.remove(guest), self.factors.remove(host - usize::from(host > guest)));
            let is_decided =
                |c: &mut Condition| c.slopes.iter().all(|&(column, _)| guest.has(column) || host.has(column));
            let conditions: Vec<_> = self.conditions.extract_if(.., is_decided).collect();
            let joined = match ranged {
                Some(column) => self.join_ranges(&guest, &host, column, &conditions),
                None => self.join(&guest, &host, &conditions),
            };
            self.factors.push(joined);
        }
    }

    /// Applies the conditions that one factor decides, and sums out the columns that only one has and none reads.
    fn simplify(&mut self) {
        for _ in 0..self.factors.len() {
            let mut factor = self.factors.remove(0);
            let is_decided = |condition: &mut Condition| condition.slopes.iter().all(|&(column, _)| factor.has(column));
            for condition in self.conditions.extract_if(.., is_decided).collect::<Vec<_>>() {
                let columns = &factor.columns;
                factor.rows.retain(|row, _| self.holds(&condition, [(columns, row)]));
            }
            let needed = factor.columns.iter().copied().filter(|&column| self.needs(column)).collect();
            self.factors.push(factor.summed_to(needed));
        }
    }

    fn needs(&self, column: Column) -> bool {
        self.factors.iter().any(|factor| factor.has(column))
            || self.conditions.iter().flat_map(|condition| &condition.slopes).any(|slope| slope.0 == column)
    }

    /// A factor that adds no rows to another if there is one, or else the two with the smallest join.
    fn next_pair(&mut self) -> Option<(usize, usize)> {
        let count = self.factors.len();
        let pairs = (0..count).flat_map(|a| (0..count).map(move |b| (a, b))).filter(|(a, b)| a != b);
        let adds_no_rows = |&(guest, host): &(usize, usize)| {
            self.factors[guest].columns.iter().all(|&column| self.factors[host].has(column))
                || self.ranged_column(guest, host).is_some()
        };
        if let Some(pair) = pairs.clone().find(adds_no_rows) {
            return Some(pair);
        }
        for (a, b) in pairs.clone() {
            let common = self.factors[a].common(&self.factors[b]);
            let partners: HashSet<Row> = self.factors[b].rows.keys().map(self.factors[b].picker(&common)).collect();
            let pick = self.factors[a].picker(&common);
            self.factors[a].rows.retain(|row, _| partners.contains(&pick(row)));
        }
        pairs.filter(|(a, b)| a < b).min_by_key(|&(a, b)| self.factors[a].join_size(&self.factors[b]))
    }

    /// The one column that the guest adds to the host, if each row of the host accepts a range of its values and
    /// nothing else needs them.
    fn ranged_column(&self, guest: usize, host: usize) -> Option<Column> {
        let (guest, host) = (&self.factors[guest], &self.factors[host]);
        let mut added = guest.columns.iter().enumerate().filter(|(_, column)| !host.has(**column));
        let (position, &column) = added.next().filter(|_| added.next().is_none())?;
        let mut conditions = self.conditions.iter().filter(|c| c.slopes.iter().any(|slope| slope.0 == column));
        let is_range = |condition: &Condition| {
            condition
                .slopes
                .iter()
                .all(|&(other, slope)| if other == column { slope != Slope::Neither } else { host.has(other) })
        };
        let is_finite =
            |row: &Row| matches!(self.classes.value(row[position]), Some(Value::Number(n)) if n.is_finite());
        let is_own = self.factors.iter().filter(|factor| factor.has(column)).count() == 1;
        (is_own && conditions.all(is_range) && guest.rows.keys().all(is_finite)).then_some(column)
    }

    /// Sorts the guest by `column`, and takes the weight of each range from running sums.
    fn join_ranges(&self, guest: &Factor, host: &Factor, column: Column, conditions: &[Condition]) -> Factor {
        let (common, value_of) = (guest.common(host), guest.picker(&[column]));
        let mut groups = HashMap::new();
        for (key, mut members) in guest.grouped(&common) {
            members.sort_by_cached_key(|(row, _)| self.classes.value(value_of(row)[0]));
            let mut sums = vec![Count::ZERO];
            members.iter().for_each(|(_, weight)| sums.push(&sums[sums.len() - 1] + *weight));
            groups.insert(key, (members, sums));
        }
        let columns: Vec<_> = host.columns.iter().copied().filter(|&column| self.needs(column)).collect();
        let (key_of, pick, mut joined) = (host.picker(&common), host.picker(&columns), Factor::new(columns));
        for (row, weight) in &host.rows {
            let Some((members, sums)) = groups.get(&key_of(row)) else { continue };
            let (mut start, mut end) = (0, members.len());
            for condition in conditions {
                let holds = |member: &Row| self.holds(condition, [(&host.columns, row), (&guest.columns, member)]);
                if condition.slopes.contains(&(column, Slope::Raising)) {
                    start = start.max(members.partition_point(|(member, _)| !holds(member)));
                } else {
                    end = end.min(members.partition_point(|(member, _)| holds(member)));
                }
            }
            if start < end {
                joined.add(pick(row), (&sums[end] - &sums[start]) * weight);
            }
        }
        joined
    }

    fn join(&self, guest: &Factor, host: &Factor, conditions: &[Condition]) -> Factor {
        let common = guest.common(host);
        let of_host: Vec<_> = host.columns.iter().copied().filter(|&column| self.needs(column)).collect();
        let of_guest: Vec<_> = guest.columns.iter().copied().filter(|&c| !host.has(c) && self.needs(c)).collect();
        let (pick_host, pick_guest) = (host.picker(&of_host), guest.picker(&of_guest));
        let (groups, key_of) = (guest.grouped(&common), host.picker(&common));
        let mut joined = Factor::new([of_host, of_guest].concat());
        for (row, weight) in &host.rows {
            for &(member, other_weight) in groups.get(&key_of(row)).into_iter().flatten() {
                if conditions.iter().all(|c| self.holds(c, [(&host.columns, row), (&guest.columns, member)])) {
                    joined.add(pick_host(row).into_iter().chain(pick_guest(member)).collect(), weight * other_weight);
                }
            }
        }
        joined
    }

    fn holds<const N: usize>(&self, condition: &Condition, rows: [(&Vec<Column>, &Row); N]) -> bool {
        let read = |column: &Column| {
            let code = rows.iter().find_map(|(columns, row)| Some(row[columns.iter().position(|c| c == column)?]));
            self.classes.value(code?)
        };
        condition.test.holds(&read, &Judge::new(self.order))
    }
}
