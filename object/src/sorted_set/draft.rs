//! Building a whole sorted set without losing the sign of a zero on the way.
//!
//! A listpack drops the sign of -0, which is wrong if later members make the set a skiplist. So
//! that score makes it one at once, and it is packed again at the end if all of it fits.

use redlet_base::{Error, Value};

use super::{Repr, put};
use crate::{Encoding, Profile, SortedSet};

impl<P: Profile> SortedSet<P> {
    /// Becomes a skiplist if it could not hold `score` otherwise, and tells whether it did.
    #[doc(hidden)]
    #[inline(never)]
    pub fn unpack_for(&mut self, score: f64) -> Result<bool, Error> {
        let must = score.to_bits() == (-0.0f64).to_bits() && self.encoding() == Encoding::Listpack;
        if must && let Repr::Packed(packed) = &self.0 {
            self.0 = Repr::Skip(put::unpack::<P>(packed)?);
        }
        Ok(must)
    }

    /// Undoes [`unpack_for`](Self::unpack_for) if the whole set fits a listpack.
    #[doc(hidden)]
    #[inline(never)]
    pub fn repack(&mut self) -> Result<(), Error> {
        let mut packed = Self::default();
        for (member, score) in self.iter() {
            packed.insert(member, score)?;
            if packed.encoding() == Encoding::Skiplist {
                return Ok(());
            }
        }
        *self = packed;
        Ok(())
    }
}

/// A result of set algebra while its scores are worked out.
pub(super) struct Draft<P: Profile> {
    set: SortedSet<P>,
    is_unpacked_early: bool,
}

impl<P: Profile> Draft<P> {
    pub(super) fn new() -> Self {
        Self { set: SortedSet::default(), is_unpacked_early: false }
    }

    pub(super) fn score(&self, member: Value<'_>) -> Option<f64> {
        self.set.score(member)
    }

    pub(super) fn put(&mut self, member: Value<'_>, score: f64) -> Result<(), Error> {
        if score == 0.0 {
            // Inserting would not replace one zero with the other.
            self.set.remove(member);
            self.is_unpacked_early |= self.set.unpack_for(score)?;
        }
        self.set.insert(member, score).map(drop)
    }

    pub(super) fn finish(mut self) -> Result<SortedSet<P>, Error> {
        if self.is_unpacked_early {
            self.set.repack()?;
        }
        Ok(self.set)
    }
}
