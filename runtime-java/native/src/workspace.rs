//! The native half of `Workspace.java`: the strings and sets that the cells of a check refer to.

use lasco_policy::{Number, Set, Text, Value};

use crate::failure::{Failure, Result};

/// Buffers that a huge value has stretched past this many elements are given back.
const KEPT_CAPACITY: usize = 1 << 12;

/// One input as Java sends it.
#[derive(Clone, Copy)]
pub struct Cell {
    pub kind: i64,
    pub bits: i64,
}

/// The kinds of `Workspace.java`. Any other is undefined.
impl Cell {
    const BOOLEAN: i64 = 1;
    const INTEGER: i64 = 2;
    const REAL: i64 = 3;
    const INTERNED: i64 = 4;
    const TEMPORARY: i64 = 5;
    const DEFERRED: i64 = 6;

    /// Reads pairs of a kind and its bits.
    pub fn all(words: &[i64]) -> Vec<Self> {
        words.chunks_exact(2).map(|pair| Self { kind: pair[0], bits: pair[1] }).collect()
    }

    pub fn is_deferred(self) -> bool {
        self.kind == Self::DEFERRED
    }

    /// Builds an integer where it is to stay, since the processor is slow to move a value that it has just written.
    #[inline]
    pub fn write_scalar(self, place: &mut Option<Value>) {
        if self.kind == Self::INTEGER {
            *place = Some(self.bits.into());
        } else {
            *place = self.scalar();
        }
    }

    /// The value, if the cell holds all of it.
    #[inline]
    pub fn scalar(self) -> Option<Value> {
        match self.kind {
            Self::INTEGER => Some(self.bits.into()),
            Self::BOOLEAN => Some((self.bits != 0).into()),
            Self::REAL => Some(f64::from_bits(self.bits as u64).into()),
            _ => None,
        }
    }
}

#[derive(Default)]
pub struct Workspace {
    pub values: Values,
    /// The values of the cells that are numbers or booleans, by position.
    pub scalars: Vec<Option<Value>>,
    /// Where a string is copied from the JVM.
    pub units: Vec<u16>,
    /// The policy's name and the description of each violation of the last check that was not allowed.
    pub findings: Vec<String>,
}

#[derive(Default)]
pub struct Values {
    interned: Vec<Value>,
    temporaries: Vec<Option<Value>>,
    /// The members of the sets that are being built, innermost last.
    elements: Vec<Option<Value>>,
}

impl Workspace {
    /// Keeps the string in `units`, and returns its index.
    pub fn add_string(&mut self, intern: bool) -> usize {
        let text = Value::Text(Text::from_utf16(&self.units));
        if self.units.capacity() > KEPT_CAPACITY {
            self.units = Vec::new();
        }
        if intern {
            self.values.interned.push(text);
            self.values.interned.len() - 1
        } else {
            self.values.add_temporary(Some(text))
        }
    }
}

impl Values {
    /// The value, if the cell refers to one.
    #[inline]
    pub fn get(&self, cell: Cell) -> Option<&Value> {
        match cell.kind {
            Cell::INTERNED => Some(&self.interned[cell.bits as usize]),
            Cell::TEMPORARY => self.temporaries[cell.bits as usize].as_ref(),
            _ => None,
        }
    }

    /// A subclass can give digits that are no number. Were that undefined, a ban on large numbers would miss it.
    pub fn add_decimal(&mut self, digits: &str) -> Result<usize> {
        let reason = "LaSCO cannot check this call, because a BigDecimal or BigInteger does not give its digits";
        let number = Number::parse(digits).ok_or_else(|| Failure::Refusal(reason.into()))?;
        Ok(self.add_temporary(Some(Value::Number(number))))
    }

    pub fn push_elements(&mut self, cells: &[Cell]) {
        for &cell in cells {
            self.elements.push(cell.scalar().or_else(|| self.get(cell).cloned()));
        }
    }

    /// Makes a set of the last `count` elements, less the undefined ones.
    pub fn add_set(&mut self, count: usize) -> usize {
        let set: Set = self.elements.drain(self.elements.len() - count..).flatten().collect();
        self.add_temporary(Some(Value::Set(set.with_length(count))))
    }

    pub fn drop_strings(&mut self) {
        self.interned.clear();
    }

    pub fn drop_temporaries(&mut self) {
        self.temporaries.clear();
        self.temporaries.shrink_to(KEPT_CAPACITY);
        self.elements.clear();
        self.elements.shrink_to(KEPT_CAPACITY);
    }

    fn add_temporary(&mut self, value: Option<Value>) -> usize {
        self.temporaries.push(value);
        self.temporaries.len() - 1
    }
}
