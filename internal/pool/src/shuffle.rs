//! Visiting a [`Table`] in a random order, with no memory of what has been visited.

use core::ops::Range;

use redlet_base::Random;

use crate::raw::SAMPLED_DEPTH;
use crate::record::Chain;
use crate::table::{Entry, Table};

/// Every entry of a table once, in a random order.
///
/// The records lie in a grid with a row for each bucket, and this visits its cells in the order of
/// a random permutation. A chain that is longer than a row wraps around.
#[derive(Debug)]
pub struct Shuffled<'a, T> {
    table: &'a Table<T>,
    /// The end is the number of cells, rounded up to a power of two.
    steps: Range<u32>,
    keys: [u32; 4],
    /// What follows the record that was returned last.
    chain: Chain<'a>,
}

// SAFETY: this gives the same access as `&Table<T>`.
unsafe impl<T: Sync> Send for Shuffled<'_, T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Shuffled<'_, T> {}

impl<'a, T> Shuffled<'a, T> {
    /// Iterates over `table` in an order that `random` chooses now.
    pub fn new(table: &'a Table<T>, random: &mut dyn Random) -> Self {
        let cells = (table.raw.buckets() * SAMPLED_DEPTH).next_power_of_two();
        let keys = [(); 4].map(|()| random.next_u32());
        Self { table, steps: 0..cells as u32, keys, chain: Chain::empty() }
    }

    /// The cell to visit at `step`. Each part of a round can be undone, so no two steps share one.
    #[inline]
    fn cell(&self, step: u32) -> usize {
        let (mask, half) = (self.steps.end - 1, self.steps.end.trailing_zeros() / 2 + 1);
        let round = |cell: u32, key: &u32| {
            let mixed = cell.wrapping_add(*key).wrapping_mul(key.reverse_bits() | 1) & mask;
            mixed ^ mixed >> half
        };
        self.keys.iter().fold(step, round) as usize
    }
}

impl<'a, T> Iterator for Shuffled<'a, T> {
    type Item = Entry<'a, T>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut depth = SAMPLED_DEPTH - 1;
        loop {
            if let Some(record) = self.chain.nth(depth) {
                // SAFETY: the record is in a `Table<T>` that is shared for `'a`.
                return Some(unsafe { Entry::of(record) });
            }
            let step = self.steps.next()?;
            let cell = self.cell(step);
            (self.chain, depth) =
                (self.table.raw.chain(cell / SAMPLED_DEPTH), cell % SAMPLED_DEPTH);
        }
    }
}
