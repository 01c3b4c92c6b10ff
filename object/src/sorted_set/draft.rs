use core::mem;

use redlet_base::{Error, Quota, Value};

use super::{Outcome, Repr, put};
use crate::{Encoding, Profile, SortedSet};

/// A sorted set that is being loaded or computed, and that keeps the sign of a zero score.
///
/// A listpack drops the sign of -0, which is wrong if later members make the set a skiplist. So
/// a score of -0 converts the set at once, and `finish` packs it again if all of it fits.
#[derive(Debug)]
pub struct Draft<P: Profile> {
    set: SortedSet<P>,
    is_converted_early: bool,
}

impl<P: Profile> Draft<P> {
    pub(crate) fn new() -> Self {
        Self { set: SortedSet::default(), is_converted_early: false }
    }

    /// As [`SortedSet::heap_bytes`].
    pub fn heap_bytes(&self) -> usize {
        self.set.heap_bytes()
    }

    pub(super) fn score(&self, member: Value<'_>) -> Option<f64> {
        self.set.score(member)
    }

    /// As [`SortedSet::insert`].
    #[inline(always)]
    pub fn insert(&mut self, member: Value<'_>, score: f64) -> Result<bool, Error> {
        self.convert_for(score)?;
        self.set.put(member, score, Quota::UNLIMITED).map(|outcome| outcome == Outcome::Added)
    }

    /// As [`insert`](Self::insert), but -0.0 and 0.0 replace each other.
    pub(super) fn put(&mut self, member: Value<'_>, score: f64) -> Result<(), Error> {
        if score == 0.0 {
            self.set.remove(member);
        }
        self.insert(member, score).map(drop)
    }

    /// Takes the finished set. After an error it can be called again.
    pub(crate) fn finish(&mut self) -> Result<SortedSet<P>, Error> {
        if self.is_converted_early {
            let mut packed = SortedSet::default();
            let mut entries = self.set.iter();
            while packed.encoding() != Encoding::Skiplist {
                let Some((member, score)) = entries.next() else { return Ok(packed) };
                packed.insert(member, score)?;
            }
        }
        Ok(mem::take(&mut self.set))
    }

    /// Converts if `score` is -0. It is not inlined, so that its locals stay off a loader's stack.
    #[inline(never)]
    fn convert_for(&mut self, score: f64) -> Result<(), Error> {
        if score.to_bits() == (-0.0f64).to_bits()
            && self.set.encoding() == Encoding::Listpack
            && let Repr::Packed(packed) = &self.set.0
        {
            self.set.0 = Repr::Skip(put::unpack::<P>(packed)?);
            self.is_converted_early = true;
        }
        Ok(())
    }
}
