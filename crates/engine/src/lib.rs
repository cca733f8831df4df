//! Matches LaSCO policies against a history of records.
//!
//! This crate knows nothing of Java, of files or of JNI. A [`Monitor`] holds one policy and its history. Records
//! reach monitors through a [`Site`], which says what attributes it needs and answers with [`Violation`]s.
//!
//! ```
//! use lasco_engine::{Known, Mode, Monitor, Options, Record, Site};
//! use lasco_policy::{Attribute, Place, Value};
//!
//! let (mut policies, _) = lasco_policy::parse("* -> door\n* -> door  require false", "once");
//! let monitor = Monitor::new(policies.remove(0).into(), Options::default())?;
//! let edges = [(monitor.clone(), Place::Edge(0)), (monitor, Place::Edge(1))];
//! let site = Site::new(&edges, &|input| if input.attribute == Attribute::Id { Known::Unknown } else { Known::Missing });
//!
//! // The only input is the `id` of the target.
//! let door = Value::from(7);
//! let record = Record { values: &[Some(&door)], time: None, tag: 0 };
//! assert_eq!(site.submit(&record, Mode::Enforce)?.violations.len(), 0);
//! assert_eq!(site.submit(&record, Mode::Enforce)?.violations.len(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bits;
mod budget;
mod changes;
mod clock;
mod count;
mod history;
mod local;
mod monitor;
mod plan;
mod query;
mod record;
mod report;
mod retention;
mod site;
mod spread;
mod term;

pub use budget::{Budget, MemoryLimit};
pub use changes::{ChangeCounter, Changes, Repeat};
pub use clock::{Clock, now};
pub use count::{Count, Counter, Counts};
pub use local::Sketch;
pub use monitor::{Footprint, Listing, Monitor, Options};
pub use query::TooComplex;
pub use record::{Input, Known, Owner, Record};
pub use report::{Failure, MatchedEvent, MatchedState, Notice, Violation};
pub use retention::{Retention, retention};
pub use site::{Mode, Outcome, Site, Trusting};
pub use spread::{Cause, Errand, Indivisible, Part, Path, Post, Spread, Start};
