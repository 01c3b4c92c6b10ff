//! The slots after a header, which say whether its bank counts.
//!
//! A write that is cut may read one way at one boot and another way at the next, and a page whose
//! erase was cut may read as if it had not begun. So no single mark can tell a bank that is whole
//! from one that is being erased. Instead, each zero bit in a slot is a vote to keep the bank or to
//! void it. Before anything relies on a bank, and before it is erased, fresh slots are written
//! until that side leads by more than a torn write can take back.

use super::Geometry;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Keep,
    Void,
}

/// The zero bits in each slot of each side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Votes([[u16; Self::SLOTS]; 2]);

impl Votes {
    pub(crate) const SLOTS: usize = 6;
    /// So many zero bits will never all read as erased, even if each is weak.
    pub(crate) const QUORUM: u32 = 32;
    pub(crate) const BLANK: Self = Self([[0; Self::SLOTS]; 2]);
    /// Stands for a bank with no header, which needs no votes and is given none.
    pub(crate) const CLOSED: Self = Self([[Self::QUORUM as u16; Self::SLOTS]; 2]);

    /// Counts the votes of `side` in `bytes`, which are its slots.
    pub(crate) fn read(&mut self, side: Side, geometry: &Geometry, mut bytes: &[u8]) {
        for count in &mut self.0[side as usize] {
            let Some((slot, rest)) = bytes.split_at_checked(geometry.unit as usize) else { break };
            (*count, bytes) = (slot.iter().map(|byte| byte.count_zeros() as u16).sum(), rest);
        }
    }

    #[inline(never)]
    pub(crate) fn count(&self, side: Side) -> u32 {
        self.0[side as usize].iter().copied().map(u32::from).sum()
    }

    /// Whether the bank counts.
    #[inline(never)]
    pub(crate) fn is_kept(&self) -> bool {
        self.count(Side::Keep) > self.count(Side::Void)
    }

    /// Whether `side` leads by a slot and a half. It will then lead however its weak bits read.
    #[inline(never)]
    pub(crate) fn is_firm(&self, side: Side, geometry: &Geometry) -> bool {
        let other = if side == Side::Keep { Side::Void } else { Side::Keep };
        self.count(side) >= self.count(other) + geometry.unit * 12
    }

    /// Counts one more slot for `side` and returns its index, unless none is needed or usable.
    ///
    /// If cuts have used up every slot and still left no quorum, the faintest is written again.
    pub(crate) fn cast(&mut self, side: Side, geometry: &Geometry) -> Option<usize> {
        if self.is_firm(side, geometry) {
            return None;
        }
        let has_quorum = self.count(side) >= Self::QUORUM;
        let slots = self.0[side as usize].iter_mut().enumerate();
        let faintest = slots.min_by_key(|(_, count)| **count);
        let (index, slot) = faintest.filter(|(_, count)| **count == 0 || !has_quorum)?;
        *slot = geometry.unit as u16 * 8;
        Some(index)
    }
}
