//! How the times of a log are written.

use std::ops::Range;

use clap::ValueEnum;

use super::sink::Sink;
use crate::logs::Time;

/// In seconds since 1970 this is the year 5138, and in milliseconds 1973.
const TOO_MANY_SECONDS: i128 = 100_000_000_000 * Time::SECOND.0;
/// The years 1973 to 5138, in seconds.
const DATES: Range<i128> = TOO_MANY_SECONDS / 1000..TOO_MANY_SECONDS;
/// The year 2014. A smaller number may well count from the start of a program.
const RECENT: i128 = 1_400_000_000 * Time::SECOND.0;

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Times")]
pub struct TimeOptions {
    /// What a time counts if it is a number [default: s]
    #[arg(long, value_name = "UNIT", value_enum, ignore_case = true)]
    pub(super) time_unit: Option<TimeUnit>,

    /// How times are written, as for strptime, if not as numbers or in ISO 8601: "%d/%m/%Y %H:%M"
    #[arg(long, value_name = "FORMAT")]
    pub(super) time_format: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum TimeUnit {
    /// Seconds
    #[value(name = "s", aliases = ["sec", "second", "seconds"])]
    Seconds,
    /// Milliseconds
    #[value(name = "ms", aliases = ["millis", "millisecond", "milliseconds"])]
    Milliseconds,
    /// Microseconds
    #[value(name = "us", aliases = ["µs", "μs", "micros", "microsecond", "microseconds"])]
    Microseconds,
    /// Nanoseconds
    #[value(name = "ns", aliases = ["nanos", "nanosecond", "nanoseconds"])]
    Nanoseconds,
    /// Any of them since 1970, as the size of each number tells
    Auto,
}

impl TimeOptions {
    pub fn unit(&self) -> TimeUnit {
        self.time_unit.unwrap_or(TimeUnit::Seconds)
    }

    /// A time that is no number.
    pub(super) fn date(&self, text: &str) -> Option<Time> {
        let formatted = self.time_format.as_ref().and_then(|format| Time::from_formatted(format, text));
        formatted.or_else(|| Time::from_date(text))
    }
}

impl TimeUnit {
    /// Its word, and its value for `--time-unit`.
    pub fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Seconds => ("seconds", "s"),
            Self::Milliseconds => ("milliseconds", "ms"),
            Self::Microseconds => ("microseconds", "us"),
            Self::Nanoseconds => ("nanoseconds", "ns"),
            Self::Auto => ("any unit", "auto"),
        }
    }

    /// The largest in which `number` is a date before the year 5138.
    fn by_size(number: Time) -> Self {
        let larger = [(Self::Seconds, 1), (Self::Milliseconds, 1000), (Self::Microseconds, 1_000_000)];
        let fitting = larger.into_iter().find(|(_, per_second)| number.0.abs() < TOO_MANY_SECONDS * per_second);
        fitting.map_or(Self::Nanoseconds, |(unit, _)| unit)
    }

    /// `number` was read as if it were seconds. What is finer than a nanosecond is cut off.
    fn apply(self, number: Time) -> Time {
        match self {
            Self::Seconds => number,
            Self::Milliseconds => Time(number.0 / 1000),
            Self::Microseconds => Time(number.0 / 1_000_000),
            Self::Nanoseconds => Time(number.0 / 1_000_000_000),
            Self::Auto => Self::by_size(number).apply(number),
        }
    }
}

impl Sink<'_> {
    /// The time that a decimal number stands for.
    #[inline(always)]
    pub fn time(&mut self, text: &str) -> Option<Time> {
        let number = Time::from_seconds(text)?;
        Some(if self.is_in_seconds(number) { number } else { self.in_chosen_unit(number) })
    }

    /// Like [`Self::time`], for a sensor. Its times count from 1970, so their size tells their unit.
    #[inline(always)]
    pub fn sensor_time(&mut self, text: &str) -> Option<Time> {
        let number = Time::from_seconds(text)?;
        Some(match self.times.time_unit {
            _ if self.is_in_seconds(number) => number,
            None => TimeUnit::Auto.apply(number),
            // This is how Zeek writes seconds, so the option is meant for another log.
            Some(_) if DATES.contains(&number.0) && text.contains('.') => number,
            Some(_) => self.in_chosen_unit(number),
        })
    }

    #[inline(always)]
    fn is_in_seconds(&self, number: Time) -> bool {
        self.times.time_unit.is_none() && number.0 < TOO_MANY_SECONDS
    }

    /// Takes note if the number seems to be in another.
    fn in_chosen_unit(&mut self, number: Time) -> Time {
        let (chosen, apparent) = (self.times.unit(), TimeUnit::by_size(number));
        let is_odd = match self.times.time_unit {
            Some(TimeUnit::Seconds | TimeUnit::Auto) => false,
            _ if apparent < chosen => (RECENT..self.now.0 + Time::DAY.0).contains(&apparent.apply(number).0),
            _ => apparent > chosen,
        };
        if is_odd {
            self.notes.odd_time.get_or_insert((self.position, apparent));
        }
        chosen.apply(number)
    }
}
