//! The values of constant expressions (JLS 15.29).

mod formula;
mod literal;
mod operators;

use std::sync::Arc;

pub use self::formula::Formula;
pub use self::literal::literal;
use super::facts::Constant;
use super::types::Primitive;

/// A class file holds no longer string, so javac accepts no longer constant.
const MAX_TEXT_LENGTH: usize = 65_535;

#[derive(Clone, Debug)]
pub enum Value {
    Boolean(bool),
    Integral(Primitive, i64),
    Floating(Primitive, f64),
    Text(Arc<Text>),
}

/// Joining copies nothing, so a long chain of `+` takes time in proportion.
#[derive(Debug)]
pub enum Text {
    Units(Vec<u16>),
    Joined(usize, [Arc<Text>; 2]),
}

impl Text {
    fn len(&self) -> usize {
        match self {
            Self::Units(units) => units.len(),
            Self::Joined(length, _) => *length,
        }
    }

    fn units(&self) -> Vec<u16> {
        let (mut all, mut stack) = (Vec::with_capacity(self.len()), vec![self]);
        while let Some(text) = stack.pop() {
            match text {
                Self::Units(units) => all.extend(units),
                Self::Joined(_, [left, right]) => stack.extend([&**right, &**left]),
            }
        }
        all
    }

    fn join(left: Arc<Self>, right: Arc<Self>) -> Option<Arc<Self>> {
        match (left.len(), right.len()) {
            (0, _) => Some(right),
            (_, 0) => Some(left),
            (a, b) => (a + b <= MAX_TEXT_LENGTH).then(|| Arc::new(Self::Joined(a + b, [left, right]))),
        }
    }
}

impl Value {
    pub fn text(units: Vec<u16>) -> Self {
        Self::Text(Arc::new(Text::Units(units)))
    }

    /// The same value, in a form that is not deep.
    pub fn flattened(self) -> Self {
        if let Self::Text(text) = &self { Self::text(text.units()) } else { self }
    }

    /// None for a string.
    pub fn primitive(&self) -> Option<Primitive> {
        match self {
            Self::Boolean(_) => Some(Primitive::Boolean),
            Self::Integral(primitive, _) | Self::Floating(primitive, _) => Some(*primitive),
            Self::Text(_) => None,
        }
    }

    /// Whether assignment narrows this constant to the type (JLS 5.2).
    pub fn narrows_to(&self, target: Primitive) -> bool {
        let Self::Integral(primitive, value) = *self else { return false };
        primitive != Primitive::Long
            && matches!(target, Primitive::Byte | Primitive::Short | Primitive::Char)
            && matches!(self.cast(target), Some(Self::Integral(_, narrowed)) if narrowed == value)
    }

    pub fn to_constant(&self) -> Constant {
        match self {
            Self::Boolean(value) => Constant::Boolean(*value),
            Self::Integral(Primitive::Char, value) => Constant::Char(*value as u16),
            Self::Integral(_, value) => Constant::Integer(*value),
            Self::Floating(_, value) => Constant::Float(*value),
            Self::Text(text) => Constant::String(text.units()),
        }
    }
}
