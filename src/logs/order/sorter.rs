//! Sorts more entries than fit in memory.

use std::io;

use super::runs::{Merger, Run};

/// This many files of one size are merged into a larger one, so that few are ever open.
const FAN_IN: usize = 64;

pub(super) struct Sorter {
    limit: usize,
    in_memory: Vec<Run>,
    bytes: usize,
    /// By how often their entries have been merged.
    on_disk: Vec<Vec<Run>>,
}

impl Sorter {
    /// It holds about `limit` bytes at most.
    pub fn new(limit: usize) -> Self {
        Self { limit, in_memory: Vec::new(), bytes: 0, on_disk: Vec::new() }
    }

    pub fn add(&mut self, run: Option<Run>) -> io::Result<()> {
        self.bytes += run.as_ref().map_or(0, Run::bytes);
        self.in_memory.extend(run);
        if self.bytes <= self.limit {
            return Ok(());
        }
        self.bytes = 0;
        let mut spilled = Merger::of(std::mem::take(&mut self.in_memory)).spill()?;
        for files in &mut self.on_disk {
            files.extend(spilled);
            if files.len() < FAN_IN {
                return Ok(());
            }
            spilled = Merger::of(std::mem::take(files)).spill()?;
        }
        self.on_disk.push(Vec::from_iter(spilled));
        Ok(())
    }

    pub fn finish(self) -> Merger {
        Merger::of(self.on_disk.into_iter().flatten().chain(self.in_memory).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logs::packed::{Batch, Key};

    #[test]
    fn entries_come_back_in_order_through_several_levels_of_files() {
        let (mut sorter, mut random, mut expected) = (Sorter::new(2000), fastrand::Rng::with_seed(1), Vec::new());
        for _ in 0..5 * FAN_IN {
            let mut batch = Batch::default();
            for _ in 0..random.usize(..40) {
                let key = Key { major: random.i128(-50..50), minor: expected.len() as u64 };
                let content = vec![random.u8(..); random.usize(..300)];
                batch.add(key, &content);
                expected.push((key, content));
            }
            sorter.add(Run::sorted(batch)).unwrap();
            assert!(sorter.bytes <= 2000);
        }
        assert_eq!(sorter.on_disk.len(), 2);
        let mut merger = sorter.finish();
        let found = std::iter::from_fn(|| merger.pop(|key, content| (key, content.to_vec())).unwrap());
        expected.sort();
        assert!(found.eq(expected));
    }
}
