//! Removing elements.

use redlet_base::{Error, Value, index};
use redlet_quicklist::{End, LongList, node};

use super::{List, Repr};
use crate::{Profile, Str, packing};

impl<P: Profile> List<P> {
    /// Removes the first element, and returns a copy of it.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`] if the copy does not fit, and the element then stays.
    /// [`pop_front_with`](Self::pop_front_with) needs no memory.
    #[doc(alias = "LPOP")]
    pub fn pop_front(&mut self) -> Result<Option<Str<P>>, Error> {
        let copy = self.front().map(Str::try_from).transpose()?;
        self.pop_front_with(|_| ());
        Ok(copy)
    }

    /// As [`pop_front`](Self::pop_front), for the last element.
    #[doc(alias = "RPOP")]
    pub fn pop_back(&mut self) -> Result<Option<Str<P>>, Error> {
        let copy = self.back().map(Str::try_from).transpose()?;
        self.pop_back_with(|_| ());
        Ok(copy)
    }

    /// Removes the first element, after passing it to `take`. It works on a full heap.
    #[doc(alias = "LPOP")]
    pub fn pop_front_with<R>(&mut self, take: impl FnOnce(Value<'_>) -> R) -> Option<R> {
        let taken = take(self.front()?);
        self.trim_end(End::Front, 1);
        Some(taken)
    }

    /// Removes the last element, after passing it to `take`. It works on a full heap.
    #[doc(alias = "RPOP")]
    pub fn pop_back_with<R>(&mut self, take: impl FnOnce(Value<'_>) -> R) -> Option<R> {
        let taken = take(self.back()?);
        self.trim_end(End::Back, 1);
        Some(taken)
    }

    /// Keeps only the elements from `start` to `stop`, both included.
    #[doc(alias = "LTRIM")]
    pub fn trim(&mut self, start: i64, stop: i64) {
        let len = self.len();
        let kept = index::range(start, stop, len);
        self.trim_end(End::Front, kept.start);
        self.trim_end(End::Back, len - kept.end);
    }

    /// Removes elements that equal `value`, and returns how many: the first `count` of them, the
    /// last `-count` if that is negative, or all if it is 0.
    #[doc(alias = "LREM")]
    pub fn remove<'v>(&mut self, value: impl Into<Value<'v>>, count: i64) -> usize {
        self.remove_equal(value.into(), count)
    }

    /// Removes the elements for which `keep` is false.
    pub fn retain(&mut self, keep: impl FnMut(Value<'_>) -> bool) {
        self.retain_in_place(keep);
        self.repack_if_small();
    }

    fn retain_in_place(&mut self, mut keep: impl FnMut(Value<'_>) -> bool) {
        match &mut self.0 {
            Repr::Packed(packed) => packing::retain::<P>(packed, keep),
            Repr::Long(long) => long.retain(&mut keep),
        }
    }

    pub(crate) fn trim_end(&mut self, end: End, count: usize) {
        match &mut self.0 {
            Repr::Packed(packed) => node::trim(packed, end, count),
            Repr::Long(long) => long.trim(end, count),
        }
        self.repack_if_small();
    }

    fn remove_equal(&mut self, value: Value<'_>, count: i64) -> usize {
        let end = if count < 0 { End::Back } else { End::Front };
        let (len, most) = (self.len(), usize::try_from(count.unsigned_abs()).unwrap_or(usize::MAX));
        match &mut self.0 {
            // This moves the rest of a block once for each run of matches, and not for each match.
            _ if count == 0 => self.retain_in_place(|element| element != value),
            Repr::Packed(packed) => _ = node::remove_equal(packed, value, end, most),
            Repr::Long(long) => long.remove_equal(value, end, most),
        }
        let removed = len - self.len();
        // Redis keeps the encoding when nothing matches.
        if removed > 0 {
            self.repack_if_small();
        }
        removed
    }
}
