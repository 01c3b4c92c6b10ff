use core::cell::Cell;
use core::fmt;
use core::marker::PhantomData;
use core::mem::ManuallyDrop;
use core::ops::Deref;
use core::ptr::NonNull;

use super::TryBox;
use crate::{Error, Rejected};

/// An `Rc` whose allocation may fail, with no weak handles.
pub struct Counted<T> {
    /// Comes from a `TryBox`. The last handle rebuilds that box to free it.
    block: NonNull<Block<T>>,
    owns: PhantomData<Block<T>>,
}

struct Block<T> {
    /// It sticks at `usize::MAX`, so that forgetting handles leaks instead of overflowing.
    count: Cell<usize>,
    value: T,
}

impl<T> Counted<T> {
    /// Moves `value` to the heap, with a count of 1.
    pub fn new(value: T) -> Result<Self, Rejected<T>> {
        match TryBox::new(Block { count: Cell::new(1), value }) {
            Ok(block) => Ok(Self { block: ManuallyDrop::new(block).value, owns: PhantomData }),
            Err(rejected) => Err(Rejected::new(rejected.error(), rejected.into_inner().value)),
        }
    }

    fn block(&self) -> &Block<T> {
        // SAFETY: the block lives while any handle does. It is borrowed mutably only through an
        // exclusive borrow of its sole handle.
        unsafe { self.block.as_ref() }
    }

    /// The number of handles.
    pub fn count(&self) -> usize {
        self.block().count.get()
    }

    /// Returns the value for writing. If it is shared, this handle first switches to a `copy`.
    pub fn make_mut(&mut self, copy: impl FnOnce(&T) -> Result<T, Error>) -> Result<&mut T, Error> {
        if self.count() > 1 {
            *self = Self::new(copy(self)?)?;
        }
        // SAFETY: this is the only handle, and it is borrowed exclusively.
        Ok(unsafe { &mut self.block.as_mut().value })
    }

    /// The value, if this is its only handle.
    pub fn try_unwrap(self) -> Result<T, Self> {
        if self.count() > 1 {
            return Err(self);
        }
        // This is the only handle and it is never dropped, so the box can take the block.
        Ok(TryBox { value: ManuallyDrop::new(self).block, owns: PhantomData }.into_inner().value)
    }
}

impl<T> Clone for Counted<T> {
    fn clone(&self) -> Self {
        self.block().count.set(self.count().saturating_add(1));
        Self { block: self.block, owns: PhantomData }
    }
}

impl<T> Drop for Counted<T> {
    fn drop(&mut self) {
        match self.count() {
            1 => drop(TryBox { value: self.block, owns: PhantomData }),
            usize::MAX => {}
            count => self.block().count.set(count - 1),
        }
    }
}

impl<T> Deref for Counted<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.block().value
    }
}

impl<T: fmt::Debug> fmt::Debug for Counted<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, f)
    }
}
