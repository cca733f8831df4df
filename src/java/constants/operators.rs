//! Java's casts and operators, on constants.

use std::cmp::Ordering;
use std::sync::Arc;

use super::{Text, Value};
use crate::java::types::Primitive;

impl Value {
    /// JLS 5.1.2 and 5.1.3. Rust's casts from floating point saturate as Java's do.
    pub fn cast(&self, target: Primitive) -> Option<Self> {
        Some(match (self, target) {
            (Self::Boolean(_), Primitive::Boolean) => self.clone(),
            (Self::Boolean(_) | Self::Text(_), _) | (_, Primitive::Boolean) => return None,
            (&Self::Integral(_, value), Primitive::Float) => Self::Floating(target, (value as f32).into()),
            (&Self::Integral(_, value), Primitive::Double) => Self::Floating(target, value as f64),
            (&Self::Integral(_, value), _) => Self::wrapped(target, value),
            (&Self::Floating(_, value), Primitive::Float) => Self::Floating(target, (value as f32).into()),
            (&Self::Floating(_, value), Primitive::Double) => Self::Floating(target, value),
            (&Self::Floating(_, value), Primitive::Long) => Self::Integral(target, value as i64),
            (&Self::Floating(_, value), _) => Self::wrapped(target, (value as i32).into()),
        })
    }

    pub(super) fn wrapped(primitive: Primitive, value: i64) -> Self {
        let value = match primitive {
            Primitive::Byte => (value as i8).into(),
            Primitive::Short => (value as i16).into(),
            Primitive::Char => (value as u16).into(),
            Primitive::Int => (value as i32).into(),
            _ => value,
        };
        Self::Integral(primitive, value)
    }

    fn promoted(&self) -> Option<Self> {
        self.cast(self.primitive()?.promoted_with(Primitive::Int))
    }

    pub fn unary(&self, operator: &str) -> Option<Self> {
        if let Self::Boolean(value) = self {
            return (operator == "!").then_some(Self::Boolean(!value));
        }
        match (operator, self.promoted()?) {
            ("+", value) => Some(value),
            ("-", Self::Integral(primitive, value)) => Some(Self::wrapped(primitive, value.wrapping_neg())),
            ("-", Self::Floating(primitive, value)) => Some(Self::Floating(primitive, -value)),
            ("~", Self::Integral(primitive, value)) => Some(Self::Integral(primitive, !value)),
            _ => None,
        }
    }

    pub fn binary(&self, operator: &str, other: &Self) -> Option<Self> {
        match (self, other) {
            (Self::Text(_), _) | (_, Self::Text(_)) if operator == "+" => {
                Text::join(self.as_text()?, other.as_text()?).map(Self::Text)
            }
            (Self::Text(left), Self::Text(right)) => compare(operator, Some(left.units().cmp(&right.units()))),
            (&Self::Boolean(left), &Self::Boolean(right)) => match operator {
                "&&" | "&" => Some(Self::Boolean(left && right)),
                "||" | "|" => Some(Self::Boolean(left || right)),
                "^" => Some(Self::Boolean(left != right)),
                _ => compare(operator, Some(left.cmp(&right))),
            },
            (_, &Self::Integral(_, distance)) if matches!(operator, "<<" | ">>" | ">>>") => {
                self.shift(operator, distance)
            }
            _ => {
                let common = self.primitive()?.promoted_with(other.primitive()?);
                match (self.cast(common)?, other.cast(common)?) {
                    (Self::Integral(_, left), Self::Integral(_, right)) => integral(common, left, operator, right),
                    (Self::Floating(_, left), Self::Floating(_, right)) => floating(common, left, operator, right),
                    _ => None,
                }
            }
        }
    }

    fn shift(&self, operator: &str, distance: i64) -> Option<Self> {
        let Self::Integral(primitive, value) = self.promoted()? else { return None };
        let (distance, bits) = if primitive == Primitive::Long {
            (distance & 63, value as u64)
        } else {
            (distance & 31, (value as u32).into())
        };
        let shifted = match operator {
            "<<" => value << distance,
            ">>" => value >> distance,
            _ => (bits >> distance) as i64,
        };
        Some(Self::wrapped(primitive, shifted))
    }

    /// `self ? first : second` (JLS 15.25).
    pub fn choose(&self, first: &Self, second: &Self) -> Option<Self> {
        let Self::Boolean(condition) = self else { return None };
        let chosen = if *condition { first } else { second };
        if first.primitive() == second.primitive() {
            return Some(chosen.clone());
        }
        let (one, other) = (first.primitive()?, second.primitive()?);
        chosen.cast(match (one, other) {
            (_, Primitive::Int) if second.narrows_to(one) => one,
            (Primitive::Int, _) if first.narrows_to(other) => other,
            (Primitive::Byte, Primitive::Short) | (Primitive::Short, Primitive::Byte) => Primitive::Short,
            _ => one.promoted_with(other),
        })
    }

    fn as_text(&self) -> Option<Arc<Text>> {
        let text = match self {
            Self::Text(text) => return Some(text.clone()),
            Self::Integral(Primitive::Char, unit) => return Some(Arc::new(Text::Units(vec![*unit as u16]))),
            Self::Boolean(value) => value.to_string(),
            Self::Integral(_, value) => value.to_string(),
            Self::Floating(primitive, value) => floating_text(*primitive, *value)?,
        };
        Some(Arc::new(Text::Units(text.encode_utf16().collect())))
    }
}

fn compare(operator: &str, order: Option<Ordering>) -> Option<Value> {
    Some(Value::Boolean(match operator {
        "==" => order.is_some_and(Ordering::is_eq),
        "!=" => order.is_none_or(Ordering::is_ne),
        "<" => order.is_some_and(Ordering::is_lt),
        "<=" => order.is_some_and(Ordering::is_le),
        ">" => order.is_some_and(Ordering::is_gt),
        ">=" => order.is_some_and(Ordering::is_ge),
        _ => return None,
    }))
}

fn integral(primitive: Primitive, left: i64, operator: &str, right: i64) -> Option<Value> {
    let value = match operator {
        "+" => left.wrapping_add(right),
        "-" => left.wrapping_sub(right),
        "*" => left.wrapping_mul(right),
        "/" if right != 0 => left.wrapping_div(right),
        "%" if right != 0 => left.wrapping_rem(right),
        "&" => left & right,
        "|" => left | right,
        "^" => left ^ right,
        _ => return compare(operator, Some(left.cmp(&right))),
    };
    Some(Value::wrapped(primitive, value))
}

/// A double has bits enough that rounding its result to a float gives the result of float arithmetic.
fn floating(primitive: Primitive, left: f64, operator: &str, right: f64) -> Option<Value> {
    let value = match operator {
        "+" => left + right,
        "-" => left - right,
        "*" => left * right,
        "/" => left / right,
        "%" => left % right,
        _ => return compare(operator, left.partial_cmp(&right)),
    };
    Value::Floating(Primitive::Double, value).cast(primitive)
}

/// `Double.toString`. None for long or extreme numbers, some of which JDK 19 began to print differently.
fn floating_text(primitive: Primitive, value: f64) -> Option<String> {
    if !value.is_finite() {
        return Some(if value.is_nan() { "NaN".to_owned() } else { value.to_string().replace("inf", "Infinity") });
    }
    let (plain, scientific, most_digits, highest) = match primitive {
        Primitive::Float => ((value as f32).to_string(), format!("{:e}", value as f32), 6, 6),
        _ => (value.to_string(), format!("{value:e}"), 15, 14),
    };
    let (digits, exponent) = scientific.split_once('e')?;
    let with_point = |number: &str| if number.contains('.') { number.to_owned() } else { format!("{number}.0") };
    match exponent.parse::<i32>().ok()? {
        _ if digits.bytes().filter(u8::is_ascii_digit).count() > most_digits => None,
        -3..7 => Some(with_point(&plain)),
        exponent => (-14..=highest).contains(&exponent).then(|| format!("{}E{exponent}", with_point(digits))),
    }
}
