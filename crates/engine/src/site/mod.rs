//! Sites: the plans of some edges and isolated nodes, specialised to one kind of record.

mod gate;
mod staging;
mod submit;

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use lasco_policy::{Place, Value};

pub use submit::{Mode, Outcome, Trusting};

use crate::bits::{self, Pieces};
use crate::history::Cell;
use crate::record::{Input, Known, Reading};
use crate::term::{Judge, Term, Test};
use crate::{Monitor, Owner, Record};
use gate::Gate;

/// The edges or isolated nodes that one kind of record may fit, such as the calls at one place in a program.
///
/// What a record costs depends only on these, however many other policies there are. Any thread may use a site.
pub struct Site {
    inputs: Vec<Input>,
    /// In the order of the monitors, then of their plans.
    gates: Vec<Gate>,
    /// What each piece's domain asks of a record, with the piece's monitor.
    domains: Vec<(Arc<Monitor>, Vec<Test<Slot>>)>,
    needs_lasting_ids: bool,
}

/// Where a value comes from.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Slot {
    Input(usize),
    Constant(Value),
    Missing,
    Time,
    Serial,
    Tag,
    Computed(usize),
}

struct Builder<'k> {
    known: &'k dyn Fn(&Input) -> Known,
    inputs: IndexSet<Input>,
}

impl Site {
    /// Each place is an edge or an isolated node; give a site only one of the two sorts. It must be given every
    /// place of these monitors that its records can fit. Tests of what is `known` are made now, once.
    pub fn new(places: &[(Arc<Monitor>, Place)], known: &dyn Fn(&Input) -> Known) -> Self {
        let mut listed = IndexMap::<_, (&Arc<Monitor>, Pieces)>::new();
        for (monitor, place) in places {
            let pieces = &mut listed.entry(Arc::as_ptr(monitor)).or_insert((monitor, 0)).1;
            *pieces |= monitor.plan.pattern.pieces_at(|other| other == *place);
        }
        let mut builder = Builder { known, inputs: IndexSet::new() };
        let (mut gates, mut domains) = (Vec::new(), Vec::new());
        for (monitor, pieces) in listed.into_values() {
            let plan = &monitor.plan;
            let mut fitting = 0;
            for piece in bits::each(pieces) {
                if let Some(tests) = plan.domains.as_ref().and_then(|domains| builder.tests(&domains[piece], monitor)) {
                    fitting |= bits::only(piece);
                    domains.push((monitor.clone(), tests));
                    builder.read_all_of(piece, monitor);
                }
            }
            for (position, entry) in plan.entries.iter().enumerate() {
                let is_edge = entry.pieces & plan.pattern.states() == 0;
                let may_fit = if is_edge { entry.pieces & fitting != 0 } else { entry.pieces & !fitting == 0 };
                if may_fit {
                    gates.extend(builder.gate(monitor, position));
                }
            }
        }
        let reads_ids = |monitor: &Arc<Monitor>| {
            monitor.plan.pattern.pieces.iter().flat_map(|piece| &piece.reads).any(Reading::names_object)
        };
        let needs_lasting_ids = domains.iter().any(|(monitor, _)| !monitor.is_stateless() || reads_ids(monitor));
        Self { inputs: builder.inputs.into_iter().collect(), gates, domains, needs_lasting_ids }
    }

    /// The attributes that each record must bring, in order. Each comes once; `time` and what is known never do.
    pub fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    /// Whether what is known rules out every domain.
    pub fn is_inert(&self) -> bool {
        self.domains.is_empty()
    }

    /// Those whose domains a record may fit. One may come several times.
    pub fn monitors(&self) -> impl Iterator<Item = &Arc<Monitor>> {
        self.domains.iter().map(|(monitor, _)| monitor)
    }

    /// If not, the two ids of a record are only compared with each other and reported.
    pub fn needs_lasting_ids(&self) -> bool {
        self.needs_lasting_ids
    }

    /// Whether [`Mode::Rehearse`] can do without the `id` of this end. That spares a caller naming most new objects.
    pub fn can_rehearse_without(&self, end: Owner) -> bool {
        self.gates.iter().all(|gate| gate.only_tells_apart(end))
    }
}

impl Slot {
    /// Reads a leaf of a term, other than the time.
    #[inline]
    fn read<'a>(&self, record: &Record<'a>) -> Cell<'a> {
        if let Self::Input(input) = self { record.values[*input] } else { None }
    }
}

impl Builder<'_> {
    fn gate(&mut self, monitor: &Arc<Monitor>, position: usize) -> Option<Gate> {
        let entry = &monitor.plan.entries[position];
        let tests = self.tests(&entry.filters, monitor)?.into_iter();
        let (timed_tests, tests): (Vec<_>, _) =
            tests.partition(|test| test.term.leaves().any(|slot| *slot == Slot::Time));
        let shard = entry.shard.filter(|_| monitor.is_sharded()).map(|cell| self.term(&entry.cells[cell]));
        let mut computed = Vec::new();
        let cells = entry.cells.iter().map(|term| match term {
            Term::Leaf(reading) => self.slot(reading),
            _ => {
                computed.push(self.term(term));
                Slot::Computed(computed.len() - 1)
            }
        });
        let (cells, needs_history) = (cells.collect(), entry.needs_history());
        let has_late_tests = !timed_tests.is_empty() || !entry.sights.is_empty();
        Some(Gate {
            monitor: monitor.clone(),
            entry: position,
            tests,
            timed_tests,
            has_late_tests,
            needs_history,
            shard,
            cells,
            computed,
        })
    }

    /// The tests that what is known does not decide; `None` if it fails one.
    fn tests(&mut self, tests: &[Test<Reading>], monitor: &Monitor) -> Option<Vec<Test<Slot>>> {
        let inputs_before = self.inputs.len();
        let mut open = Vec::new();
        for test in tests {
            let test = test.with(self.term(&test.term));
            let judge = Judge::new(&monitor.policy().order);
            match test.decide(&|slot| *slot != Slot::Missing, &|_| None, &judge) {
                Ok(true) => {}
                Ok(false) if judge.misfit.get().is_none() => {
                    self.inputs.truncate(inputs_before);
                    return None;
                }
                // One that fails on a wrong kind stays, to be reported.
                _ => open.push(test),
            }
        }
        Some(open)
    }

    /// A recording must hold all that the piece reads, even what no plan needs.
    fn read_all_of(&mut self, piece: usize, monitor: &Monitor) {
        let piece = monitor.plan.pattern.piece(piece);
        let named = piece.ends.iter().filter(|(_, node)| monitor.policy().nodes[*node].name.is_some());
        for reading in piece.reads.iter().cloned().chain(named.map(|(end, _)| Reading::id(*end))) {
            self.slot(&reading);
        }
    }

    fn term(&mut self, term: &Term<Reading>) -> Term<Slot> {
        term.substitute(|reading| match self.slot(reading) {
            Slot::Constant(value) => Term::Literal(value),
            slot => Term::Leaf(slot),
        })
    }

    fn slot(&mut self, reading: &Reading) -> Slot {
        match reading {
            Reading::Input(input) => match (self.known)(input) {
                Known::Unknown => Slot::Input(self.inputs.insert_full(input.clone()).0),
                Known::Missing => Slot::Missing,
                Known::Value(value) => Slot::Constant(value),
            },
            Reading::Time => Slot::Time,
            Reading::Serial => Slot::Serial,
            Reading::Tag => Slot::Tag,
        }
    }
}
