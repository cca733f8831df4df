//! Takes one event or state from its cells to a verdict.

use std::sync::Mutex;

use lasco_engine::{MemoryLimit, Mode, Notice, Outcome, Record, Repeat};
use lasco_policy::Value;

use crate::lock;
use crate::recorder::{Entry, Fate, Recorder};
use crate::runtime::Runtime;
use crate::site::Plan;
use crate::violation::Described;
use crate::workspace::{Cell, Workspace};

/// How many inputs Java passes as plain arguments.
pub const INLINE_INPUTS: usize = 6;

/// The options of `Native.java`.
const UNREMEMBERED: i32 = 1;
const UNENFORCED: i32 = 2;
const REHEARSED: i32 = 4;

pub enum Verdict {
    Allowed,
    /// Allowed, and Java may say so again by itself while these counters have this sum.
    Repeatable([u16; 2], u64),
    /// The workspace's findings say why, here and in the next two.
    Refused,
    Logged,
    OutOfMemory,
    /// A rehearsal could not tell.
    Unsettled,
    /// The deferred cell at this position decides.
    Needs(usize),
}

/// `cells` has one for each of the plan's inputs.
#[inline]
pub fn check(runtime: &Runtime, plan: &Plan, workspace: &mut Workspace, cells: &[Cell], options: i32) -> Verdict {
    let Workspace { values, scalars, findings, .. } = workspace;
    if scalars.len() < cells.len() {
        scalars.resize(cells.len(), None);
    }
    let (mut few, mut many) = ([None; INLINE_INPUTS], Vec::new());
    let inputs = few.get_mut(..cells.len()).unwrap_or_else(|| {
        many.resize(cells.len(), None);
        &mut many
    });
    let mut has_deferred = false;
    for ((input, scalar), &cell) in inputs.iter_mut().zip(scalars).zip(cells) {
        has_deferred |= cell.is_deferred();
        *input = values.get(cell).or_else(|| {
            cell.write_scalar(scalar);
            scalar.as_ref()
        });
    }

    let record = Record { values: &inputs[..plan.engine.inputs().len()], time: None, tag: plan.tag };
    if has_deferred && let Some(position) = next_needed(plan, &record, cells) {
        return Verdict::Needs(position);
    }
    let mode = match options {
        _ if options & REHEARSED != 0 => Mode::Rehearse,
        _ if options & UNREMEMBERED != 0 => Mode::Check,
        _ if options & UNENFORCED != 0 || !runtime.enforces => Mode::Log,
        _ => Mode::Enforce,
    };
    let mut outcome = Outcome::default();
    let submitted = match &runtime.recorder {
        None => plan.engine.trusting(&plan.trusted).submit_into(&record, mode, &mut outcome),
        Some(recorder) => submit_and_record(runtime, recorder, plan, inputs, mode).map(|found| outcome = found),
    };
    match submitted {
        Err(limit) => shortage(runtime, plan, &limit, findings),
        Ok(()) if mode == Mode::Rehearse && !outcome.is_idle => {
            warn(runtime, &outcome.notices);
            Verdict::Unsettled
        }
        // A recording must see every event.
        Ok(()) if outcome.violations.is_empty() && outcome.notices.is_empty() => match &outcome.repeat {
            Some(Repeat { counters, sum }) if runtime.recorder.is_none() => Verdict::Repeatable(*counters, *sum),
            _ => Verdict::Allowed,
        },
        Ok(()) => settle(runtime, plan, &outcome, mode, options & UNENFORCED == 0, findings),
    }
}

fn next_needed(plan: &Plan, record: &Record, cells: &[Cell]) -> Option<usize> {
    let pending: Vec<usize> = (0..cells.len()).filter(|&position| cells[position].is_deferred()).collect();
    plan.engine.next_needed(record, &pending)
}

/// One lock spans both, so the recording has the records in the order in which the engine saw them.
#[cold]
fn submit_and_record(
    runtime: &Runtime,
    recorder: &Mutex<Recorder>,
    plan: &Plan,
    inputs: &[Option<&Value>],
    mode: Mode,
) -> Result<Outcome, MemoryLimit> {
    let mut recorder = lock(recorder);
    let time = lasco_engine::now();
    let record = Record { values: &inputs[..plan.engine.inputs().len()], time: Some(&time), tag: plan.tag };
    let outcome = plan.engine.trusting(&plan.trusted).submit(&record, mode)?;
    let origin = runtime.origins.get(plan.tag);
    if origin.name.is_none() || plan.engine.fits(&record) {
        let fate = match mode {
            Mode::Check | Mode::Rehearse => Fate::Unremembered,
            Mode::Enforce if !outcome.violations.is_empty() => Fate::Refused,
            Mode::Enforce | Mode::Log | Mode::Replay => Fate::Remembered,
        };
        let constants = plan.constants.iter().map(|(input, value)| Entry { input, value: Some(value) });
        let read = plan.inputs.iter().zip(inputs).map(|(input, &value)| Entry { input, value });
        let entries: Vec<_> = constants.chain(read).collect();
        recorder.write(&origin, &time, &entries, fate, &plan.trusted, &runtime.reporter);
    }
    Ok(outcome)
}

#[cold]
fn shortage(runtime: &Runtime, plan: &Plan, limit: &MemoryLimit, findings: &mut Vec<String>) -> Verdict {
    let at = &runtime.origins.get(plan.tag).at;
    *findings = vec![format!("LaSCO refuses the call at {at}: {limit}. Raise the limit with -Dlasco.memory")];
    Verdict::OutOfMemory
}

#[cold]
fn settle(
    runtime: &Runtime,
    plan: &Plan,
    outcome: &Outcome,
    mode: Mode,
    announce: bool,
    findings: &mut Vec<String>,
) -> Verdict {
    findings.clear();
    warn(runtime, &outcome.notices);
    for violation in &outcome.violations {
        let described = Described::new(violation, &runtime.origins, runtime.enforces);
        let violated = plan.policies.iter().find(|enforced| std::ptr::eq(enforced.policy(), &*violation.policy));
        if let (Mode::Log, Some(enforced)) = (mode, violated) {
            lock(&enforced.first_violation).get_or_insert_with(|| described.text.clone());
        }
        if announce {
            runtime.reporter.report(&described);
            findings.extend([violation.policy.name.clone(), described.text]);
        }
    }
    match (findings.is_empty(), runtime.enforces) {
        (true, _) => Verdict::Allowed,
        (false, true) => Verdict::Refused,
        (false, false) => Verdict::Logged,
    }
}

fn warn(runtime: &Runtime, notices: &[Notice]) {
    for notice in notices {
        let at = &runtime.origins.get(notice.tag).at;
        runtime.reporter.warn(&format!("policy {} at {at}: {}", notice.policy.name, notice.message));
    }
}
