//! Elements in the order they were put: [`List`].

mod linked;
mod long;
mod quicklist;
mod read;
mod write;

use core::fmt;

use redlet_base::{Error, TryBox};

pub(crate) use self::linked::Linked;
pub(crate) use self::long::LongList;
pub(crate) use self::quicklist::Quicklist;
pub use self::read::Iter;
use crate::Encoding;
use crate::profile::{BaseProfile, Embedded, PackedOf, Profile, is_classic, packed_encoding};

/// A sequence of elements, each any bytes, that is cheap to change at both ends.
///
/// It is one packed block while small, and then a quicklist, which becomes one block again when
/// it has shrunk to half of one. Under [`Classic`](crate::Classic) it becomes a linked list, in
/// O(n), and stays one. Indexes are Redis's: -1 is the last element.
///
/// ```
/// use redlet_object::List;
///
/// let mut readings = List::new();
/// for celsius in [21, 22, 24, 23] {
///     readings.push_back(celsius)?;
///     readings.trim(-3, -1); // keep the newest three
/// }
/// assert!(readings.iter().eq([22, 24, 23]));
/// assert_eq!(readings.pop_front_with(|oldest| oldest.to_int()), Some(Some(22)));
/// # Ok::<(), redlet_object::Error>(())
/// ```
pub struct List<P: Profile = Embedded>(Repr<P>);

type LongOf<P> = <<P as Profile>::Base as BaseProfile>::LongList<P>;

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
        self.len() == 0
    }

    /// `Listpack` or `Quicklist`; under [`Classic`](crate::Classic), `Ziplist` or `Linkedlist`.
    pub fn encoding(&self) -> Encoding {
        match self.0 {
            Repr::Packed(_) => packed_encoding::<P>(),
            Repr::Long(_) if is_classic::<P>() => Encoding::Linkedlist,
            Repr::Long(_) => Encoding::Quicklist,
        }
    }

    /// The bytes asked of the allocator.
    pub fn heap_bytes(&self) -> usize {
        match &self.0 {
            Repr::Packed(packed) => packed.heap_bytes(),
            Repr::Long(long) => size_of::<LongOf<P>>() + long.heap_bytes(),
        }
    }

    /// The listpack or ziplist, while the list is one.
    #[doc(hidden)]
    pub fn packed_bytes(&self) -> Option<&[u8]> {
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
