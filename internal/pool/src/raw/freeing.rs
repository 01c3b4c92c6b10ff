//! Emptying a table in the order that a first-fit heap takes blocks back fastest.
//!
//! Such a heap finds a freed block's place by walking its holes from the lowest. Freeing in the
//! order of the hashes makes O(n) holes to walk each time, and freeing from the top down makes none.

use core::ops::Range;

use super::RawTable;
use crate::record::{Record, Shape};

/// A table of fewer records leaves too few holes to be worth sorting.
const FEW: usize = 256;
/// Blocks are ordered by these bits of their addresses, which cover a heap of 128 MiB.
const ADDRESS_BITS: Range<u32> = 3..27;

impl RawTable {
    /// Removes every record without dropping its item, and frees everything.
    ///
    /// # Safety
    ///
    /// `shape` must be the table's.
    pub unsafe fn clear(&mut self, shape: Shape) {
        self.sort_for_freeing(&|record| record.address());
        let mut bucket = 0;
        while let Some(record) = self.first_from(&mut bucket) {
            // SAFETY: the record is in this table, and is not used again.
            unsafe { self.remove(shape, record.detach()) };
        }
        debug_assert!(self.is_empty(), "a record is in no bucket");
        self.shrink();
    }

    /// Spreads the records over the buckets, highest `address` first, by a radix sort in O(n).
    /// A lookup may then miss, so the table should be emptied next.
    pub(crate) fn sort_for_freeing(&mut self, address: &dyn Fn(Record<'_>) -> usize) {
        let Some(digit_bits) = self.buckets().checked_ilog2().filter(|_| self.len >= FEW) else {
            return;
        };
        let (mut shift, mut left) = (ADDRESS_BITS.start, self.len);
        let per_bucket = (self.len >> digit_bits) + 1;
        while left > 0 {
            self.index.deal(|record| {
                if shift < ADDRESS_BITS.end {
                    return !address(record) >> shift & ((1 << digit_bits) - 1);
                }
                // A removal walks its record's chain, so the last pass makes the chains even.
                left -= 1;
                left.checked_div(per_bucket).unwrap_or(0)
            });
            shift += digit_bits;
        }
    }
}
