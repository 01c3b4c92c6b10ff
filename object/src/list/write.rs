//! Adding and replacing elements.

use redlet_base::{Error, Partial, Quota, Value, index};
use redlet_quicklist::fill::{can_gain, estimated_size};
use redlet_quicklist::{End, LongList, node};

use super::{FillOf, List, Repr};
use crate::packing::is_short;
use crate::profile::{PackedOf, Profile};
use crate::rules::rules;

impl<P: Profile> List<P> {
    /// Adds `value` at the front.
    #[doc(alias = "LPUSH")]
    pub fn push_front<'v>(&mut self, value: impl Into<Value<'v>>) -> Result<(), Error> {
        self.push(End::Front, value.into(), Quota::UNLIMITED)
    }

    /// Adds `value` at the back.
    #[doc(alias = "RPUSH")]
    pub fn push_back<'v>(&mut self, value: impl Into<Value<'v>>) -> Result<(), Error> {
        self.push(End::Back, value.into(), Quota::UNLIMITED)
    }

    /// Adds `value` at the front, and then removes from the back until at most `max_len` are left.
    pub fn push_front_bounded<'v>(
        &mut self,
        value: impl Into<Value<'v>>,
        max_len: usize,
    ) -> Result<(), Error> {
        self.push_bounded(End::Front, value.into(), max_len, Quota::UNLIMITED)
    }

    /// Adds `value` at the back, and then removes from the front until at most `max_len` are left.
    pub fn push_back_bounded<'v>(
        &mut self,
        value: impl Into<Value<'v>>,
        max_len: usize,
    ) -> Result<(), Error> {
        self.push_bounded(End::Back, value.into(), max_len, Quota::UNLIMITED)
    }

    /// Adds each of `values` at the back in turn, and stops at the first failure.
    pub fn try_extend<'v>(
        &mut self,
        values: impl IntoIterator<Item: Into<Value<'v>>, IntoIter: Clone>,
    ) -> Result<(), Partial> {
        self.push_all(End::Back, values.into_iter().map(Into::into), Quota::UNLIMITED)
    }

    /// Adds each of `values` at the front in turn, so that the last comes first.
    pub fn try_extend_front<'v>(
        &mut self,
        values: impl IntoIterator<Item: Into<Value<'v>>, IntoIter: Clone>,
    ) -> Result<(), Partial> {
        self.push_all(End::Front, values.into_iter().map(Into::into), Quota::UNLIMITED)
    }

    /// Replaces the element at `index`, or fails with [`Error::OutOfRange`].
    #[doc(alias = "LSET")]
    pub fn set<'v>(&mut self, index: i64, value: impl Into<Value<'v>>) -> Result<(), Error> {
        self.replace(index, value.into(), Quota::UNLIMITED)
    }

    /// Inserts `value` before the first element that equals `pivot`, and returns whether there is
    /// one.
    #[doc(alias = "LINSERT")]
    pub fn insert_before<'p, 'v>(
        &mut self,
        pivot: impl Into<Value<'p>>,
        value: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        self.insert_beside(pivot.into(), End::Front, value.into(), Quota::UNLIMITED)
    }

    /// Inserts `value` after the first element that equals `pivot`, and returns whether there is
    /// one.
    #[doc(alias = "LINSERT")]
    pub fn insert_after<'p, 'v>(
        &mut self,
        pivot: impl Into<Value<'p>>,
        value: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        self.insert_beside(pivot.into(), End::Back, value.into(), Quota::UNLIMITED)
    }

    #[inline]
    pub(crate) fn push(
        &mut self,
        end: End,
        value: Value<'_>,
        quota: Quota<'_>,
    ) -> Result<(), Error> {
        match &mut self.0 {
            Repr::Long(long) => long.push(end, value, quota),
            Repr::Packed(packed) if stays_packed::<P>(packed, value, 1) => {
                node::push(packed, end, value, quota)
            }
            Repr::Packed(_) => self.push_long(end, value, quota),
        }
    }

    fn push_long(&mut self, end: End, value: Value<'_>, quota: Quota<'_>) -> Result<(), Error> {
        self.change_long(value, quota, &|long, quota| long.push(end, value, quota))
    }

    pub(crate) fn push_bounded(
        &mut self,
        end: End,
        value: Value<'_>,
        max_len: usize,
        quota: Quota<'_>,
    ) -> Result<(), Error> {
        if max_len == 0 {
            self.clear();
            return Ok(());
        }
        let excess = (self.len() + 1).saturating_sub(max_len);
        if excess == 0 {
            return self.push(end, value, quota);
        }
        // A dry run copies what it removes, so it removes little more than pays for the push.
        let mut count = if quota.is_limited() { 1 } else { excess };
        while let Err(error) = self.push_and_trim(end, value, count, quota) {
            if count == excess || quota.shortfall() == 0 {
                return Err(error);
            }
            quota.take_refused();
            count = excess.min(count.saturating_mul(2));
        }
        if count < excess {
            self.trim_end(end.opposite(), excess - count);
        }
        Ok(())
    }

    /// Adds `value` at `end`, and removes `count` elements from the other.
    fn push_and_trim(
        &mut self,
        end: End,
        value: Value<'_>,
        count: usize,
        quota: Quota<'_>,
    ) -> Result<(), Error> {
        let len = self.len();
        let removed = if end == End::Back { 0..count } else { len.saturating_sub(count)..len };
        self.write_near(removed, value, quota, &|list, _, quota| {
            list.push(end, value, quota).map(|()| list.trim_end(end.opposite(), count))
        })
    }

    pub(crate) fn push_all<'v>(
        &mut self,
        end: End,
        values: impl Iterator<Item = Value<'v>> + Clone,
        quota: Quota<'_>,
    ) -> Result<(), Partial> {
        // Redis adds up the sizes of all of a command's elements before it pushes any.
        let batch_fits = match &self.0 {
            Repr::Packed(packed) if rules::<P>().lists_match_redis => {
                let bytes = values.clone().map(Value::len).fold(0, usize::saturating_add);
                Some(can_gain::<FillOf<P>>(packed, values.clone().count(), bytes))
            }
            _ => None,
        };
        let start = self.heap_bytes();
        Partial::each(values, |value| {
            quota.step(start, self.heap_bytes(), |quota| match (&mut self.0, batch_fits) {
                (Repr::Packed(packed), Some(true)) => node::push(packed, end, value, quota),
                (_, Some(false)) => self.push_long(end, value, quota),
                _ => self.push(end, value, quota),
            })
        })
    }

    pub(crate) fn replace(
        &mut self,
        index: i64,
        value: Value<'_>,
        quota: Quota<'_>,
    ) -> Result<(), Error> {
        let position = index::position(index, self.len()).ok_or(Error::OutOfRange)?;
        // Redis counts a replacement as one more element.
        let gained = usize::from(rules::<P>().lists_match_redis);
        if let Repr::Packed(packed) = &mut self.0
            && stays_packed::<P>(packed, value, gained)
        {
            return packed.within(quota).replace(index, value);
        }
        self.write_near(position..position, value, quota, &|list, position, quota| {
            list.change_long(value, quota, &|long, quota| long.replace(position, value, quota))
                .map(|()| list.repack_if_small())
        })
    }

    pub(crate) fn insert_beside(
        &mut self,
        pivot: Value<'_>,
        side: End,
        value: Value<'_>,
        quota: Quota<'_>,
    ) -> Result<bool, Error> {
        let fits = matches!(&self.0, Repr::Packed(packed) if stays_packed::<P>(packed, value, 1));
        match (self.position(pivot), &mut self.0) {
            (Some(position), Repr::Packed(packed)) if fits => {
                packed
                    .within(quota)
                    .insert(position as i64 + i64::from(side == End::Back), value)?;
            }
            (Some(position), _) => {
                self.write_near(position..position, value, quota, &|list, position, quota| {
                    list.change_long(value, quota, &|long, quota| {
                        long.insert(position, side, value, quota)
                    })
                })?;
            }
            (None, _) => {
                // Redis converts before it looks for the pivot. No result depends on that, so a
                // failure is ignored.
                if rules::<P>().lists_match_redis && !fits {
                    let _ = self.change_long(Value::default(), quota, &|_, _| Ok(()));
                    quota.take_refused();
                }
                return Ok(false);
            }
        }
        Ok(true)
    }
}

#[inline]
pub(super) fn stays_packed<P: Profile>(
    packed: &PackedOf<P>,
    value: Value<'_>,
    gained: usize,
) -> bool {
    (!rules::<P>().limits_list_elements || is_short::<P>(value, P::limits().list_value))
        && can_gain::<FillOf<P>>(packed, gained, estimated_size::<FillOf<P>>(value))
}
