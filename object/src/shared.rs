use core::fmt;
use core::ops::Deref;

use redlet_base::{Counted, Error, Rejected};

use crate::{Embedded, Object, Profile};

/// A reference-counted [`Object`] that is copied on write.
///
/// Cloning allocates nothing. The count is not atomic, so a `Shared` is neither `Send` nor `Sync`.
///
/// ```
/// use redlet_object::{Shared, Str};
///
/// let original = Shared::new(Str::try_from_value("factory")?.into())?;
/// let mut mine = original.clone();
/// assert_eq!(original.ref_count(), 2);
///
/// mine.make_mut()?.as_string_mut()?.set("custom")?;
/// assert_eq!(original.as_string()?.get(), "factory");
/// assert_eq!(original.ref_count(), 1);
/// # Ok::<(), redlet_object::Error>(())
/// ```
pub struct Shared<P: Profile = Embedded>(Counted<Object<P>>);

impl<P: Profile> Shared<P> {
    /// Moves `object` to the heap, with a count of 1.
    pub fn new(object: Object<P>) -> Result<Self, Rejected<Object<P>>> {
        Counted::new(object).map(Self)
    }

    /// How many handles there are to this object.
    #[doc(alias = "REFCOUNT")]
    pub fn ref_count(&self) -> usize {
        self.0.count()
    }

    /// The object, to change. If another handle shares it, it is copied first, in O(n).
    pub fn make_mut(&mut self) -> Result<&mut Object<P>, Error> {
        self.0.make_mut(Object::try_clone)
    }

    /// The object if this is its only handle, and otherwise the handle again.
    pub fn try_unwrap(self) -> Result<Object<P>, Self> {
        self.0.try_unwrap().map_err(Self)
    }
}

impl<P: Profile> Clone for Shared<P> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<P: Profile> Deref for Shared<P> {
    type Target = Object<P>;

    fn deref(&self) -> &Object<P> {
        &self.0
    }
}

impl<P: Profile> PartialEq for Shared<P> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<P: Profile> Eq for Shared<P> {}

impl<P: Profile> fmt::Debug for Shared<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Object::fmt(self, f)
    }
}
