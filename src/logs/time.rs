//! The times of records.

use std::time::Duration;

use jiff::fmt::strtime;
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};
use lasco_policy::Number;
use serde::{Deserialize, Serialize};

use super::scan::leading_digits;

const NANOS_PER_SECOND: i64 = 1_000_000_000;
/// By the number of decimals.
const NANOS_PER_LAST_DECIMAL: [i64; 10] =
    [NANOS_PER_SECOND, 100_000_000, 10_000_000, 1_000_000, 100_000, 10_000, 1000, 100, 10, 1];

/// In nanoseconds. Its whole seconds fit an `i64`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Time(pub(crate) i128);

impl Time {
    pub const SECOND: Self = Self(NANOS_PER_SECOND as i128);
    pub(super) const MINUTE: Self = Self(60 * Self::SECOND.0);
    pub(super) const DAY: Self = Self(24 * 60 * Self::MINUTE.0);

    /// By the system's clock.
    pub(super) fn now() -> Self {
        Self(Timestamp::now().as_nanosecond())
    }

    /// A decimal number of seconds. What is finer than a nanosecond is cut off.
    #[inline(always)]
    pub fn from_seconds(text: &str) -> Option<Self> {
        Self::from_plain_decimal(text.as_bytes()).or_else(|| Self::from_any_decimal(text))
    }

    fn from_any_decimal(text: &str) -> Option<Self> {
        // Nanoseconds since 1970 have one digit more than a plain decimal may.
        if let Ok(whole) = text.parse::<i64>() {
            return Some(Self(i128::from(whole) * Self::SECOND.0));
        }
        let split = |number: Number| {
            let fraction = number.remainder(&1.into())?;
            Some((i128::from(number.minus(&fraction).as_i64()?), fraction))
        };
        let (seconds, fraction) = split(Number::parse(text)?)?;
        let (nanos, _) = split(fraction.times(&NANOS_PER_SECOND.into()))?;
        Some(Self(seconds * i128::from(NANOS_PER_SECOND) + nanos))
    }

    /// Seconds, or such as `5m`. It is not negative.
    pub fn from_duration(text: &str) -> Option<Self> {
        let with_units = || Some(Self(text.parse::<SignedDuration>().ok()?.as_nanos()));
        Self::from_seconds(text).or_else(with_units).filter(|duration| duration.0 >= 0)
    }

    /// An ISO 8601 date and time, or one of its common near misses. With no offset it is in UTC.
    pub(super) fn from_date(text: &str) -> Option<Self> {
        Self::from_iso_8601(text.trim()).or_else(|| {
            let text = text.trim().trim_end_matches(" UTC").trim_end_matches(" GMT");
            Self::from_iso_8601(&text.replacen('/', "-", 2).replace(" +", "+").replace(" -", "-"))
        })
    }

    /// A date and time in the notation of `strptime`.
    pub(super) fn from_formatted(format: &str, text: &str) -> Option<Self> {
        let parts = strtime::parse(format, text).ok()?;
        let instant = parts.to_timestamp().or_else(|_| Offset::UTC.to_timestamp(parts.to_datetime()?));
        Some(Self(instant.ok()?.as_nanosecond()))
    }

    pub fn seconds(self) -> Number {
        i64::try_from(self.0).map(Number::from_nanos).unwrap_or_else(|_| {
            let (seconds, nanos) = (self.0 / i128::from(NANOS_PER_SECOND), self.0 % i128::from(NANOS_PER_SECOND));
            Number::from(seconds as i64).plus(&Number::from_nanos(nanos as i64))
        })
    }

    pub(super) fn plus(self, duration: Duration) -> Self {
        Self(self.0 + duration.as_nanos() as i128)
    }

    pub(super) fn minus(self, span: Self) -> Self {
        Self(self.0 - span.0)
    }

    #[inline(always)]
    fn from_plain_decimal(text: &[u8]) -> Option<Self> {
        let (whole, rest) = leading_digits(text);
        let decimals = if rest.is_empty() { rest } else { rest.strip_prefix(b".")? };
        let (fraction, after) = leading_digits(decimals);
        if !(1..=18).contains(&(text.len() - rest.len())) || !after.is_empty() {
            return None;
        }
        let nanos = NANOS_PER_LAST_DECIMAL.get(decimals.len())? * fraction;
        Some(Self(i128::from(whole) * i128::from(NANOS_PER_SECOND) + i128::from(nanos)))
    }

    fn from_iso_8601(text: &str) -> Option<Self> {
        let pieces = Pieces::parse(text).ok()?;
        if pieces.offset().is_none() && pieces.time_zone_annotation().is_some() {
            return None;
        }
        let civil = pieces.date().to_datetime(pieces.time().unwrap_or_default());
        let instant: Timestamp = pieces.to_numeric_offset().unwrap_or(Offset::UTC).to_timestamp(civil).ok()?;
        Some(Self(instant.as_nanosecond()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn forms_of_iso_8601_give_exact_seconds() {
        for (text, seconds) in [
            ("2024-01-02T03:04:05Z", "1704164645"),
            ("2024-01-02T03:04:05.000000001Z", "1704164645.000000001"),
            ("2024-01-02t04:04:05,5+01:00", "1704164645.5"),
            ("2024-01-01T22:04:05-0500", "1704164645"),
            ("2024-01-02T04:04:05+01:00[Europe/Paris]", "1704164645"),
            ("2024-01-02 03:04:05", "1704164645"),
            ("2024/01/02 03:04:05 UTC", "1704164645"),
            ("2024-01-02 04:04:05 +0100", "1704164645"),
            ("20240102T030405Z", "1704164645"),
            ("2024-01-02", "1704153600"),
            ("1969-12-31T23:59:59.25Z", "-0.75"),
            ("9000-01-01T00:00:00.000000001Z", "221845392000.000000001"),
        ] {
            assert_eq!(Time::from_date(text).map(Time::seconds), Number::parse(seconds), "{text}");
        }
        for text in ["", "01/02/2024", "2024-02-30T00:00:00Z", "1704164645", "2024-01-02T03:04:05[Europe/Paris]"] {
            assert_eq!(Time::from_date(text), None, "{text}");
        }
    }

    #[test]
    fn seconds_are_cut_at_the_nanosecond() {
        for (text, seconds) in [
            ("1704164645.000001", "1704164645.000001"),
            ("1.7041646450000015e9", "1704164645.0000015"),
            ("0.30000000000000004", "0.3"),
            ("-0.75", "-0.75"),
            ("1704164645000000000", "1704164645000000000"),
        ] {
            assert_eq!(Time::from_seconds(text).map(Time::seconds), Number::parse(seconds), "{text}");
        }
        for text in ["", ".", "1.2.3", "NaN", "Infinity", "1e19"] {
            assert_eq!(Time::from_seconds(text), None, "{text}");
        }
    }
}
