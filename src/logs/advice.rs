//! Warnings. A clean verdict is worth little if the logs lack what the policies ask about.

use std::collections::HashSet;

use lasco_engine::Notice;
use lasco_policy::{Expr, ExprKind};

use super::formats::{Notes, TimeUnit};
use super::report::quantity;
use super::{Logs, Position, Time};
use crate::diagnostic::{Diagnostic, Severity};
use crate::policies::LoadedPolicy;

const MOST_SKIPPED_LINES_SHOWN: usize = 3;
const GIVE_CONNECTIONS: &str = "give a Zeek log such as conn.log, or add `flow` to the types of Suricata's eve-log";
const NOT_A_FIELD: &str = "check its spelling; an edge reads the fields of a connection, and a node those of a state";
const NOT_IN_ATTRS: &str =
    "check its spelling, and that it is in the \"attrs\" of events for an edge, or of states for a node";

/// A run that has left out all its input has no verdict.
pub fn require_records(notes: &Notes) -> Result<(), Diagnostic> {
    if notes.records > 0 || notes.left_out == 0 {
        return Ok(());
    }
    let message = "nothing was checked: the logs have no flow records, and no other records of connections";
    Err(Diagnostic::error(message).remedy(GIVE_CONNECTIONS))
}

pub fn missing_input(policies: &[LoadedPolicy], logs: &Logs, notes: &Notes) -> Vec<Diagnostic> {
    if notes.records == 0 {
        return Vec::from_iter((notes.left_out == 0).then(|| Diagnostic::warning("the log has no records")));
    }
    let mut seen = HashSet::new();
    let mut warnings = Vec::new();
    for each in policies {
        for expr in each.policy.predicates().flat_map(Expr::walk) {
            if let ExprKind::Attribute(attribute) = &expr.kind
                && logs.vocabulary.is_absent(attribute)
                && seen.insert(attribute.root())
            {
                let remedy = match &*attribute.bare_name() {
                    "department" | "departments" => "give --departments FILE",
                    _ if logs.vocabulary.has_met_hosts() => NOT_A_FIELD,
                    _ => NOT_IN_ATTRS,
                };
                let warning = Diagnostic::warning(format!("no record has the attribute `{attribute}`")).remedy(remedy);
                warnings.push(each.locate(warning, expr.span.clone()));
            }
        }
    }
    warnings
}

/// What is left to say once all records are checked.
pub fn afterwards(logs: &Logs, notes: &Notes) -> Vec<Diagnostic> {
    let services = notes.several_services.map(|first| {
        Diagnostic::warning(format!("`service` is a list for some connections, such as {}", logs.locate(first)))
            .remedy("to match each service of a connection, write `\"http\" in services`")
    });
    let days = (notes.records > 0 && notes.day_numbers >= notes.records).then(|| {
        Diagnostic::warning("the times look like a spreadsheet's numbers of days, but are read as seconds")
            .remedy("if they are dates, save them in ISO 8601")
    });
    let skipped = (notes.bad_lines > 0)
        .then(|| Diagnostic::warning(format!("skipped {}", quantity(notes.bad_lines, "bad line", "s"))));
    [services, days, skipped].into_iter().flatten().collect()
}

/// `notes` are those of one file.
pub(super) fn all_left_out(logs: &Logs, file: usize, notes: &Notes) -> Option<Diagnostic> {
    (notes.records == 0 && notes.left_out > 0).then(|| {
        Diagnostic::warning(format!("{} is left out: none of its records is a connection", logs.files[file].display()))
    })
}

/// To skip every line of a file would be to check nothing. `notes` are those of that file.
pub(super) fn only_bad_lines(logs: &Logs, file: usize, notes: &Notes) -> Option<Diagnostic> {
    (notes.bad_lines > 0 && notes.records + notes.left_out == 0)
        .then(|| Diagnostic::error(format!("{} has only bad lines", logs.files[file].display())))
}

pub(super) fn odd_time(logs: &Logs, (position, apparent): (Position, TimeUnit)) -> Diagnostic {
    let (at, (seen, option), (read, _)) = (logs.locate(position), apparent.names(), logs.times.unit().names());
    Diagnostic::warning(format!("the time at {at} looks like {seen} since 1970, but is read as {read}")).remedy(format!(
        "give --time-unit {option}, or --time-unit auto if the logs differ; windows and comparisons of times depend on it"
    ))
}

pub(super) fn first_late(logs: &Logs, position: Position) -> Diagnostic {
    Diagnostic::warning(format!("the record at {} is later than --lateness allows", logs.locate(position)))
        .remedy("a policy with `@within` or a `no` edge takes a late record to have the latest time so far")
}

pub(super) fn late(records: u64, longest: Time) -> Diagnostic {
    Diagnostic::warning(format!("{} came late, and so got checked out of order", quantity(records, "record", "s")))
        .remedy(format!("to check all in order of time, give --lateness {}", longest.seconds()))
}

pub(super) fn stray(logs: &Logs, position: Position) -> Diagnostic {
    let message = format!("the time at {} is far in the future, to judge by the other records", logs.locate(position));
    Diagnostic::warning(message).remedy(
        "check the clock of its source; the record may wait for its check until the logs reach its time or the run ends",
    )
}

pub(super) fn unfinished(logs: &Logs, position: Position) -> Diagnostic {
    Diagnostic::warning(format!("the line at {} has no end yet, and is not checked", logs.locate(position)))
}

pub(super) fn backlog(logs: &Logs, file: usize) -> Diagnostic {
    Diagnostic::warning(format!("interrupted: {} was not read to its end", logs.files[file].display()))
}

pub fn disagreement(logs: &Logs, positions: [Position; 2]) -> Diagnostic {
    let [repeat, first] = positions.map(|position| logs.locate(position));
    Diagnostic::warning(format!("the connection at {repeat} repeats the one at {first}, but they disagree"))
        .remedy("where reports disagree, the first by file name and line counts")
}

pub fn shared_id(logs: &Logs, positions: [Position; 2]) -> Diagnostic {
    let [repeat, first] = positions.map(|position| logs.locate(position));
    let message = format!("the event at {repeat} differs from the one at {first}, but has its `id` and is left out");
    Diagnostic::warning(message).remedy("give each event an `id` of its own, or none")
}

pub fn uncounted(logs: &Logs, first: Position) -> Diagnostic {
    let message =
        format!("records that were refused or not remembered, such as {}, are not counted", logs.locate(first));
    Diagnostic::warning(message).remedy("leave out --count to see their violations")
}

pub fn wrong_kind(policies: &[LoadedPolicy], logs: &Logs, notice: &Notice) -> Diagnostic {
    let warning = Diagnostic::warning(format!("{}: {}", logs.locate(Position(notice.tag)), notice.message));
    let warning = warning.remedy("write numbers without quotes, and list ordered strings in an `@order`");
    match policies.iter().find(|each| each.policy.name == notice.policy.name) {
        Some(each) => each.locate(warning, each.policy.domain(notice.place).span.clone()),
        None => warning,
    }
}

/// The first few bad lines of a run as warnings, given how many came before these.
pub(super) fn skipped_lines(errors: &[(Position, Diagnostic)], before: u64) -> Vec<Diagnostic> {
    let shown = errors.iter().take(MOST_SKIPPED_LINES_SHOWN.saturating_sub(before as usize));
    shown.map(|(_, error)| Diagnostic { severity: Severity::Warning, ..error.clone() }).collect()
}
