//! Cursors. Each rests on an element, or on a ghost position between the back and the front.

use core::fmt;

use redlet_base::Rejected;

use crate::ring::Direction::{Next, Prev};
use crate::ring::{Editor, Reader};

/// A position in a [`LinkedList`](crate::LinkedList) that moves both ways.
///
/// Past either end is one ghost position, which has no element. Moving on from it wraps around.
pub struct Cursor<'a, T>(pub(crate) Reader<'a, T>);

impl<'a, T> Cursor<'a, T> {
    /// How many elements come before this one, or `None` at the ghost.
    pub fn index(&self) -> Option<usize> {
        self.0.index()
    }

    /// The element here, or `None` at the ghost.
    pub fn current(&self) -> Option<&'a T> {
        self.0.get(None)
    }

    /// The element that [`move_next`](Self::move_next) would reach.
    pub fn peek_next(&self) -> Option<&'a T> {
        self.0.get(Some(Next))
    }

    /// The element that [`move_prev`](Self::move_prev) would reach.
    pub fn peek_prev(&self) -> Option<&'a T> {
        self.0.get(Some(Prev))
    }

    /// Moves towards the back, or from the ghost to the front.
    pub fn move_next(&mut self) {
        self.0.step(Next);
    }

    /// Moves towards the front, or from the ghost to the back.
    pub fn move_prev(&mut self) {
        self.0.step(Prev);
    }
}

impl<T> Clone for Cursor<'_, T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> fmt::Debug for Cursor<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Cursor").field(&self.index()).finish()
    }
}

/// A [`Cursor`] that can also change, insert and remove elements, each in O(1).
///
/// It cannot be used to put a short-lived reference into a list of long-lived ones:
///
/// ```compile_fail
/// # use redlet_linkedlist::CursorMut;
/// fn shorten<'a>(cursor: CursorMut<'a, &'static str>) -> CursorMut<'a, &'a str> { cursor }
/// ```
pub struct CursorMut<'a, T>(pub(crate) Editor<'a, T>);

impl<T> CursorMut<'_, T> {
    /// How many elements come before this one, or `None` at the ghost.
    pub fn index(&self) -> Option<usize> {
        self.0.index()
    }

    /// The element here, or `None` at the ghost.
    pub fn current(&mut self) -> Option<&mut T> {
        self.0.get_mut(None)
    }

    /// The element that [`move_next`](Self::move_next) would reach.
    pub fn peek_next(&mut self) -> Option<&mut T> {
        self.0.get_mut(Some(Next))
    }

    /// The element that [`move_prev`](Self::move_prev) would reach.
    pub fn peek_prev(&mut self) -> Option<&mut T> {
        self.0.get_mut(Some(Prev))
    }

    /// Moves towards the back, or from the ghost to the front.
    pub fn move_next(&mut self) {
        self.0.step(Next);
    }

    /// Moves towards the front, or from the ghost to the back.
    pub fn move_prev(&mut self) {
        self.0.step(Prev);
    }

    /// Adds `value` before this position, and stays. Before the ghost is the back of the list.
    #[doc(alias = "listInsertNode")]
    pub fn insert_before(&mut self, value: T) -> Result<(), Rejected<T>> {
        self.0.insert(Prev, value)
    }

    /// Adds `value` after this position, and stays. After the ghost is the front of the list.
    #[doc(alias = "listInsertNode")]
    pub fn insert_after(&mut self, value: T) -> Result<(), Rejected<T>> {
        self.0.insert(Next, value)
    }

    /// Removes and returns this element, and moves to the next. At the ghost it does nothing.
    #[doc(alias = "listDelNode")]
    pub fn remove_current(&mut self) -> Option<T> {
        self.0.remove()
    }
}

impl<T> fmt::Debug for CursorMut<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("CursorMut").field(&self.index()).finish()
    }
}
