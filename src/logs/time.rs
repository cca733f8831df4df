//! The times of records.

use jiff::Timestamp;
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;
use lasco_policy::Number;

/// An ISO 8601 date and time, in seconds since 1970. With no offset it is in UTC.
pub(super) fn parse_iso_8601(text: &str) -> Option<Number> {
    let pieces = Pieces::parse(text.trim()).ok()?;
    if pieces.offset().is_none() && pieces.time_zone_annotation().is_some() {
        return None;
    }
    let civil = pieces.date().to_datetime(pieces.time().unwrap_or_default());
    let instant: Timestamp = pieces.to_numeric_offset().unwrap_or(Offset::UTC).to_timestamp(civil).ok()?;
    Some(Number::from(instant.as_second()).plus(&Number::from_nanos(instant.subsec_nanosecond().into())))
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
            ("20240102T030405Z", "1704164645"),
            ("2024-01-02", "1704153600"),
            ("1969-12-31T23:59:59.25Z", "-0.75"),
            ("9000-01-01T00:00:00.000000001Z", "221845392000.000000001"),
        ] {
            assert_eq!(parse_iso_8601(text), Number::parse(seconds), "{text}");
        }
        for text in ["", "01/02/2024", "2024-02-30T00:00:00Z", "1704164645", "2024-01-02T03:04:05[Europe/Paris]"] {
            assert_eq!(parse_iso_8601(text), None, "{text}");
        }
    }
}
