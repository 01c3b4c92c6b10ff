//! A sequence of elements: [`List`].

mod convert;
pub(crate) mod dry_run;
mod linked;
mod read;
mod remove;
mod write;

use core::fmt;

use redlet_base::{Error, TryBox};
use redlet_quicklist::LongList;

pub(crate) use self::convert::FillOf;
pub(crate) use self::linked::Linked;
pub use self::read::Iter;
use crate::Encoding;
use crate::profile::{Embedded, Encodings, PackedOf, Profile};
use crate::rules::rules;

/// A sequence of byte strings that is cheap to change at both ends.
///
/// It is one packed block while small, and then a quicklist, which becomes one block again when
/// it has shrunk to half of one node. Under [`Classic`](crate::Classic) it becomes a linked list,
/// in O(n), and is packed again once it has lost half its size and fits.
///
/// Indexes are Redis's: -1 is the last element.
///
/// ```
/// use redlet_object::List;
///
/// let mut readings = List::new();
/// for celsius in [21, 22, 24, 23] {
///     readings.push_back_bounded(celsius, 3)?; // keep the newest three
/// }
/// assert!(readings.iter().eq([22, 24, 23]));
/// assert_eq!(readings.pop_front_with(|oldest| oldest.to_int()), Some(Some(22)));
/// # Ok::<(), redlet_object::Error>(())
/// ```
pub struct List<P: Profile = Embedded>(Repr<P>);

type LongOf<P> = <<P as Profile>::Base as Encodings>::LongList<P>;

enum Repr<P: Profile> {
    Packed(PackedOf<P>),
    Long(TryBox<LongOf<P>>),
}

constructors!(List, List(Repr::Packed(PackedOf::<P>::new())));

impl<P: Profile> List<P> {
    /// The number of elements.
    #[doc(alias = "LLEN")]
    pub fn len(&self) -> usize {
        match &self.0 {
            Repr::Packed(packed) => packed.len(),
            Repr::Long(long) => long.len(),
        }
    }

    /// Whether there are no elements.
    pub fn is_empty(&self) -> bool {
        match &self.0 {
            Repr::Packed(packed) => packed.is_empty(),
            Repr::Long(long) => long.len() == 0,
        }
    }

    /// `Listpack` or `Quicklist`; under [`Classic`](crate::Classic), `Ziplist` or `Linkedlist`.
    pub fn encoding(&self) -> Encoding {
        match self.0 {
            Repr::Packed(_) => rules::<P>().packed,
            Repr::Long(_) => rules::<P>().long_list,
        }
    }

    /// The bytes requested from the allocator.
    pub fn heap_bytes(&self) -> usize {
        match &self.0 {
            Repr::Packed(packed) => packed.heap_bytes(),
            Repr::Long(long) => size_of::<LongOf<P>>() + long.heap_bytes(),
        }
    }

    pub(crate) fn most_growth(&self, bytes: usize) -> Option<usize> {
        match &self.0 {
            Repr::Packed(_) => None,
            Repr::Long(long) => Some(long.most_growth(bytes)),
        }
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        match &mut self.0 {
            Repr::Packed(packed) => packed.shrink_to_fit(),
            Repr::Long(long) => long.shrink_to_fit(),
        }
    }

    /// The listpack or ziplist, while the list is one.
    pub(crate) fn packed_bytes(&self) -> Option<&[u8]> {
        match &self.0 {
            Repr::Packed(packed) => Some(packed.as_bytes()),
            Repr::Long(_) => None,
        }
    }

    /// A copy with the same encoding.
    pub fn try_clone(&self) -> Result<Self, Error> {
        Ok(Self(match &self.0 {
            Repr::Packed(packed) => Repr::Packed(packed.try_clone()?),
            Repr::Long(long) => Repr::Long(TryBox::new(long.try_clone()?)?),
        }))
    }

    /// Removes every element, frees the memory, and goes back to the packed encoding.
    pub fn clear(&mut self) {
        *self = Self::default();
    }
}

impl<P: Profile> PartialEq for List<P> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().eq(other)
    }
}

impl<P: Profile> Eq for List<P> {}

impl<P: Profile> fmt::Debug for List<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}
