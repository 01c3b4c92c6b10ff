//! Where things are. Every offset in the core counts from the start of the region.

use core::num::NonZero;
use core::ops::Range;

use super::{Header, Side, Votes, frame};
use crate::error::Fault;

const MAX_UNIT: usize = 32;

/// A half of the region.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bank {
    First,
    Second,
}

impl Bank {
    pub(crate) const BOTH: [Self; 2] = [Self::First, Self::Second];

    pub(crate) fn other(self) -> Self {
        if self == Self::First { Self::Second } else { Self::First }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Geometry {
    /// Where the region starts in the flash.
    pub(crate) origin: u32,
    /// What every read and write is a multiple of: 4, 8, 16 or 32 bytes.
    pub(crate) unit: u32,
    pub(crate) page: NonZero<u32>,
    pub(crate) bank_bytes: u32,
}

impl Geometry {
    /// Checks `region` against a flash with these read, write and erase sizes.
    #[inline]
    pub(crate) fn new(
        region: Range<u32>,
        [read, write, erase]: [usize; 3],
        capacity: usize,
    ) -> Result<Self, Fault> {
        let unit = read.max(write).max(4);
        let page = u32::try_from(erase).ok().and_then(NonZero::new).ok_or(Fault::Region)?;
        let bank_bytes = region.end.saturating_sub(region.start) / page / 2 * page.get();
        let geometry = Self { origin: region.start, unit: unit as u32, page, bank_bytes };
        let is_valid = [read, write].iter().all(|&size| MAX_UNIT.is_multiple_of(size))
            && erase.is_multiple_of(MAX_UNIT)
            && region.start % page == 0
            && region.end % page == 0
            && region.end as usize <= capacity
            && geometry.log_start(Bank::First) + geometry.commit_bytes(0) < bank_bytes;
        if is_valid { Ok(geometry) } else { Err(Fault::Region) }
    }

    pub(crate) fn start(&self, bank: Bank) -> u32 {
        bank as u32 * self.bank_bytes
    }

    pub(crate) fn end(&self, bank: Bank) -> u32 {
        self.start(bank) + self.bank_bytes
    }

    pub(crate) fn header_bytes(&self) -> u32 {
        self.align(Header::BYTES as u32)
    }

    #[inline(never)]
    pub(crate) fn slot(&self, bank: Bank, side: Side, index: usize) -> u32 {
        let slots_before = (side as usize * Votes::SLOTS + index) as u32;
        self.start(bank) + self.header_bytes() + slots_before * self.unit
    }

    #[inline(never)]
    pub(crate) fn log_start(&self, bank: Bank) -> u32 {
        self.slot(bank, Side::Void, Votes::SLOTS)
    }

    /// The most that an image can take.
    pub(crate) fn capacity(&self) -> u32 {
        self.bank_bytes - self.log_start(Bank::First)
    }

    /// The end of the page that holds `offset`.
    #[inline(never)]
    pub(crate) fn page_end(&self, offset: u32) -> u32 {
        offset - offset % self.page + self.page.get()
    }

    /// Rounds `bytes` up to whole units.
    pub(crate) fn align(&self, bytes: u32) -> u32 {
        bytes.saturating_add(self.unit - 1) & !(self.unit - 1)
    }

    /// What a commit with this many bytes of records takes on flash.
    pub(crate) fn commit_bytes(&self, records: u32) -> u32 {
        let heads = records.saturating_sub(1) / (frame::MAX_BYTES as u32 - 1) + 1;
        self.align(records.saturating_add(heads + self.unit))
    }
}
