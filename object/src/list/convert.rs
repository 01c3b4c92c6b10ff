//! Moving between the packed and the long encoding.

use core::marker::PhantomData;

use redlet_base::{Error, Quota, TryBox, Value};
use redlet_quicklist::{Fill, LongList};

use super::write::stays_packed;
use super::{List, LongOf, Repr};
use crate::Encoding;
use crate::profile::{FormatOf, PackedOf, Profile};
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

    /// Goes back to the packed encoding if the list is small enough, and the allocator allows.
    pub(super) fn repack_if_small(&mut self) {
        let Repr::Long(long) = &mut self.0 else { return };
        if let Some(packed) = long.take_if_small() {
            self.0 = Repr::Packed(packed);
        } else if long.is_thinned()
            && may_be_copied_back::<P>(long.len())
            && let Some(packed) = pack::<P>(long)
            && packed.heap_bytes() <= self.heap_bytes()
        {
            self.0 = Repr::Packed(packed);
        }
    }
}

/// Whether a long list of `len` elements is short enough to be copied into one block.
pub(super) fn may_be_copied_back<P: Profile>(len: usize) -> bool {
    rules::<P>().long_list == Encoding::Linkedlist && len <= P::limits().list_entries / 2
}

/// The elements of `long` in one block, if the limits and the allocator allow.
fn pack<P: Profile>(long: &LongOf<P>) -> Option<PackedOf<P>> {
    let mut packed = PackedOf::<P>::new();
    // Checking first keeps a list that has one long element from being copied at every removal.
    if !long.iter().all(|element| stays_packed::<P>(&packed, element, 1)) {
        return None;
    }
    for element in long.iter() {
        stays_packed::<P>(&packed, element, 1).then(|| packed.push_back(element))?.ok()?;
    }
    Some(packed)
}
