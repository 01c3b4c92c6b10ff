//! Moving between the packed and the long encoding.

use core::marker::PhantomData;

use redlet_base::{Error, Quota, TryBox, Value};
use redlet_quicklist::{Fill, LongList};

use super::{List, LongOf, Repr};
use crate::profile::{FormatOf, Profile};
use crate::rules::rules;

/// The limits of a packed list, or of a quicklist's node, under the profile `P`.
#[derive(Debug)]
pub struct FillOf<P>(PhantomData<P>);

impl<P: Profile> Fill for FillOf<P> {
    type Format = FormatOf<P>;

    const MATCHES_REDIS: bool = rules::<P>().lists_match_redis;

    #[inline]
    fn max_entries() -> usize {
        P::limits().list_entries
    }

    #[inline]
    fn max_bytes() -> usize {
        P::limits().list_bytes
    }
}

type LongChange<'a, P> = &'a dyn Fn(&mut LongOf<P>, Quota<'_>) -> Result<(), Error>;

impl<P: Profile> List<P> {
    /// Applies `change`, which stores `value`, to the long encoding. A packed list converts first.
    #[cold]
    pub(super) fn change_long(
        &mut self,
        value: Value<'_>,
        quota: Quota<'_>,
        change: LongChange<'_, P>,
    ) -> Result<(), Error> {
        let packed = match &mut self.0 {
            Repr::Long(long) => return change(long, quota),
            Repr::Packed(packed) => packed,
        };
        quota.admit_element(value)?;
        // The packed form is replaced last, so that a failure leaves it unchanged.
        let mut long = TryBox::new(LongOf::<P>::copy_of(packed)?)?;
        change(&mut long, Quota::UNLIMITED)?;
        let mut converted = Self(Repr::Long(long));
        if quota.is_limited() && !quota.covers_swap(self.heap_bytes(), converted.heap_bytes()) {
            converted.shrink_to_fit();
            quota.require_swap(self.heap_bytes(), || converted.heap_bytes())?;
        }
        *self = converted;
        Ok(())
    }

    pub(super) fn repack_if_small(&mut self) {
        if let Repr::Long(long) = &mut self.0
            && let Some(packed) = long.take_if_small()
        {
            self.0 = Repr::Packed(packed);
        }
    }
}
