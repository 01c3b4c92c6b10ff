use redlet_base::{Error, Value};

use crate::profile::{PackedOf, Profile};

/// An end of a list, or the side of an element that faces it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Front,
    Back,
}

impl End {
    pub(super) fn opposite(self) -> Self {
        if self == Self::Front { Self::Back } else { Self::Front }
    }
}

/// The encoding that a list takes when it outgrows the packed one.
///
/// Positions count from the front, and callers keep them within the length.
pub trait LongList<P: Profile>: Sized + Send + Sync {
    type Iter<'a>: DoubleEndedIterator<Item = Value<'a>> + Clone + Send + Sync
    where
        Self: 'a;

    fn copy_of(packed: &PackedOf<P>) -> Result<Self, Error>;

    /// The whole list as a packed one, if it has shrunk enough to go back. It allocates nothing.
    fn take_if_small(&mut self) -> Option<PackedOf<P>>;

    fn try_clone(&self) -> Result<Self, Error>;

    fn len(&self) -> usize;

    fn heap_bytes(&self) -> usize;

    fn iter(&self) -> Self::Iter<'_>;

    fn get(&self, position: usize) -> Option<Value<'_>>;

    fn push(&mut self, end: End, value: Value<'_>) -> Result<(), Error>;

    fn insert(&mut self, position: usize, side: End, value: Value<'_>) -> Result<(), Error>;

    fn replace(&mut self, position: usize, value: Value<'_>) -> Result<(), Error>;

    /// Removes `count` elements from `end`.
    fn trim(&mut self, end: End, count: usize);

    fn retain(&mut self, keep: &mut dyn FnMut(Value<'_>) -> bool);
}
