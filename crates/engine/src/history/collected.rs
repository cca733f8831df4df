//! The ids of objects that will have no more records.

use hashbrown::HashSet;
use lasco_policy::Value;

/// Ids are mostly integers and come by the million, so those are kept in a third of the room.
#[derive(Default)]
pub(crate) struct Collected {
    integers: HashSet<i64>,
    others: HashSet<Value>,
}

impl Collected {
    pub fn add_all(&mut self, ids: &[Value]) {
        self.integers.reserve(ids.len());
        ids.iter().for_each(|id| self.add(id));
    }

    pub fn add(&mut self, id: &Value) {
        match as_integer(id) {
            Some(integer) => self.integers.insert(integer),
            None => self.others.insert(id.clone()),
        };
    }

    pub fn contains(&self, id: &Value) -> bool {
        as_integer(id).map_or_else(|| self.others.contains(id), |integer| self.integers.contains(&integer))
    }
}

#[inline]
pub(crate) fn as_integer(value: &Value) -> Option<i64> {
    if let Value::Number(number) = value { number.as_i64() } else { None }
}
