use redlet_base::{Error, Partial, TryBox, Value, index};

use super::long::End;
use super::quicklist::fill::{can_gain, follows_redis, weight};
use super::{List, LongList, LongOf, Repr, quicklist};
use crate::Str;
use crate::packing::is_short;
use crate::profile::{PackedOf, Profile, is_classic};

impl<P: Profile> List<P> {
    /// Adds `value` at the front.
    #[doc(alias = "LPUSH")]
    pub fn push_front<'v>(&mut self, value: impl Into<Value<'v>>) -> Result<(), Error> {
        self.push(End::Front, value.into())
    }

    /// Adds `value` at the back.
    #[doc(alias = "RPUSH")]
    pub fn push_back<'v>(&mut self, value: impl Into<Value<'v>>) -> Result<(), Error> {
        self.push(End::Back, value.into())
    }

    /// Adds each of `values` at the back in turn, and stops at the first failure.
    pub fn try_extend<'v>(
        &mut self,
        values: impl IntoIterator<Item: Into<Value<'v>>, IntoIter: Clone>,
    ) -> Result<(), Partial> {
        self.push_all(End::Back, values.into_iter().map(Into::into))
    }

    /// Adds each of `values` at the front in turn, so that the last comes first.
    pub fn try_extend_front<'v>(
        &mut self,
        values: impl IntoIterator<Item: Into<Value<'v>>, IntoIter: Clone>,
    ) -> Result<(), Partial> {
        self.push_all(End::Front, values.into_iter().map(Into::into))
    }

    /// Replaces the element at `index`, or fails with [`Error::OutOfRange`].
    #[doc(alias = "LSET")]
    pub fn set<'v>(&mut self, index: i64, value: impl Into<Value<'v>>) -> Result<(), Error> {
        self.replace(index, value.into())
    }

    /// Inserts `value` before the first element that equals `pivot`, and tells whether there is one.
    #[doc(alias = "LINSERT")]
    pub fn insert_before<'p, 'v>(
        &mut self,
        pivot: impl Into<Value<'p>>,
        value: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        self.insert_beside(pivot.into(), End::Front, value.into())
    }

    /// Inserts `value` after the first element that equals `pivot`, and tells whether there is one.
    #[doc(alias = "LINSERT")]
    pub fn insert_after<'p, 'v>(
        &mut self,
        pivot: impl Into<Value<'p>>,
        value: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        self.insert_beside(pivot.into(), End::Back, value.into())
    }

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

    /// Removes the first element, lending it to `take` first. It allocates nothing.
    #[doc(alias = "LPOP")]
    pub fn pop_front_with<R>(&mut self, take: impl FnOnce(Value<'_>) -> R) -> Option<R> {
        let taken = take(self.front()?);
        self.trim_end(End::Front, 1);
        Some(taken)
    }

    /// Removes the last element, lending it to `take` first. It allocates nothing.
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
    pub fn retain(&mut self, mut keep: impl FnMut(Value<'_>) -> bool) {
        match &mut self.0 {
            Repr::Packed(packed) => _ = packed.retain(keep),
            Repr::Long(long) => long.retain(&mut keep),
        }
        self.repack_if_small();
    }

    #[inline]
    fn push(&mut self, end: End, value: Value<'_>) -> Result<(), Error> {
        match &mut self.0 {
            Repr::Long(long) => long.push(end, value),
            Repr::Packed(packed) if stays_packed::<P>(packed, value, 1) => {
                quicklist::push::<P>(packed, end, value)
            }
            Repr::Packed(_) => self.change_long(&mut |long| long.push(end, value)),
        }
    }

    fn push_all<'v>(
        &mut self,
        end: End,
        values: impl Iterator<Item = Value<'v>> + Clone,
    ) -> Result<(), Partial> {
        // Redis weighs all of a command's elements once, before it pushes any.
        if follows_redis::<P>()
            && let Repr::Packed(packed) = &mut self.0
        {
            let bytes = values.clone().map(Value::len).fold(0, usize::saturating_add);
            if can_gain::<P>(packed, values.clone().count(), bytes) {
                return Partial::each(values, |value| quicklist::push::<P>(packed, end, value));
            }
            return Partial::each(values, |value| {
                self.change_long(&mut |long| long.push(end, value))
            });
        }
        Partial::each(values, |value| self.push(end, value))
    }

    fn replace(&mut self, index: i64, value: Value<'_>) -> Result<(), Error> {
        let position = index::position(index, self.len()).ok_or(Error::OutOfRange)?;
        // Redis weighs a replacement as if it were one more element.
        let gained = usize::from(follows_redis::<P>());
        match &mut self.0 {
            Repr::Packed(packed) if stays_packed::<P>(packed, value, gained) => {
                return packed.replace(index, value);
            }
            _ => self.change_long(&mut |long| long.replace(position, value))?,
        }
        self.repack_if_small();
        Ok(())
    }

    fn insert_beside(
        &mut self,
        pivot: Value<'_>,
        side: End,
        value: Value<'_>,
    ) -> Result<bool, Error> {
        let Some(position) = self.position(pivot) else {
            // Redis converts before it looks for the pivot. No answer depends on that.
            if follows_redis::<P>()
                && matches!(&self.0, Repr::Packed(packed) if !stays_packed::<P>(packed, value, 1))
            {
                let _ = self.change_long(&mut |_| Ok(()));
            }
            return Ok(false);
        };
        match &mut self.0 {
            Repr::Packed(packed) if stays_packed::<P>(packed, value, 1) => {
                packed.insert(position as i64 + i64::from(side == End::Back), value)?;
            }
            _ => self.change_long(&mut |long| long.insert(position, side, value))?,
        }
        Ok(true)
    }

    /// Applies `change` to the long encoding, converting to it if need be.
    #[cold]
    fn change_long(
        &mut self,
        change: &mut dyn FnMut(&mut LongOf<P>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let packed = match &mut self.0 {
            Repr::Long(long) => return change(long),
            Repr::Packed(packed) => packed,
        };
        // It is built aside, so that a failure leaves the packed form in place.
        let mut long = TryBox::new(LongOf::<P>::copy_of(packed)?)?;
        change(&mut long)?;
        self.0 = Repr::Long(long);
        Ok(())
    }

    fn trim_end(&mut self, end: End, count: usize) {
        match &mut self.0 {
            Repr::Packed(packed) => quicklist::trim::<P>(packed, end, count),
            Repr::Long(long) => long.trim(end, count),
        }
        self.repack_if_small();
    }

    fn remove_equal(&mut self, value: Value<'_>, count: i64) -> usize {
        let matches = self.iter().filter(|&element| element == value).count();
        let wanted = usize::try_from(count.unsigned_abs()).ok().filter(|&wanted| wanted > 0);
        let removed = wanted.map_or(matches, |wanted| wanted.min(matches));
        let doomed = if count < 0 { matches - removed..matches } else { 0..removed };
        let mut ordinals = 0..matches;
        if removed > 0 {
            self.retain(|element| {
                element != value || !ordinals.next().is_some_and(|n| doomed.contains(&n))
            });
        }
        removed
    }

    fn repack_if_small(&mut self) {
        if let Repr::Long(long) = &mut self.0
            && let Some(packed) = long.take_if_small()
        {
            self.0 = Repr::Packed(packed);
        }
    }
}

#[inline]
fn stays_packed<P: Profile>(packed: &PackedOf<P>, value: Value<'_>, gained: usize) -> bool {
    (!is_classic::<P>() || is_short::<P>(value, P::limits().list_value))
        && can_gain::<P>(packed, gained, weight::<P>(value))
}
