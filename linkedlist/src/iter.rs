use core::fmt;
use core::iter::FusedIterator;

use crate::LinkedList;
use crate::ring::Direction::{Next, Prev};
use crate::ring::Remaining;

/// The elements of a [`LinkedList`], front to back.
///
/// Like a `&T`, it can be sent to another thread only if `T` is `Sync`:
///
/// ```compile_fail
/// fn send(iter: redlet_linkedlist::Iter<'_, core::cell::Cell<u8>>) -> impl Send { iter }
/// ```
#[must_use = "iterators are lazy"]
pub struct Iter<'a, T>(pub(crate) Remaining<&'a T, T>);

/// The elements of a [`LinkedList`], front to back, to change.
///
/// It cannot be used to put a short-lived reference into a list of long-lived ones:
///
/// ```compile_fail
/// # use redlet_linkedlist::IterMut;
/// fn shorten<'a>(iter: IterMut<'a, &'static str>) -> IterMut<'a, &'a str> { iter }
/// ```
#[must_use = "iterators are lazy"]
pub struct IterMut<'a, T>(pub(crate) Remaining<&'a mut T, T>);

/// The elements of a [`LinkedList`], front to back, moved out of it.
#[derive(Debug)]
#[must_use = "iterators are lazy"]
pub struct IntoIter<T>(LinkedList<T>);

/// The iterator traits, for a wrapper whose field has `len` and yields an item from either end.
macro_rules! iterator {
    ($name:ident<$($life:lifetime,)? T>, $item:ty, $front:ident $forth:tt, $back:ident $rev:tt) => {
        impl<$($life,)? T> Iterator for $name<$($life,)? T> {
            type Item = $item;

            fn next(&mut self) -> Option<$item> {
                self.0.$front $forth
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                (self.0.len(), Some(self.0.len()))
            }

            fn last(mut self) -> Option<$item> {
                self.next_back()
            }
        }

        impl<$($life,)? T> DoubleEndedIterator for $name<$($life,)? T> {
            fn next_back(&mut self) -> Option<$item> {
                self.0.$back $rev
            }
        }

        impl<$($life,)? T> ExactSizeIterator for $name<$($life,)? T> {}
        impl<$($life,)? T> FusedIterator for $name<$($life,)? T> {}
    };
}

iterator!(Iter<'a, T>, &'a T, next(Next), next(Prev));
iterator!(IterMut<'a, T>, &'a mut T, next_mut(Next), next_mut(Prev));
iterator!(IntoIter<T>, T, pop_front(), pop_back());

impl<T> Iter<'_, T> {
    /// The last `count` elements, in O(`count`).
    #[doc(hidden)]
    pub fn tail(mut self, count: usize) -> Self {
        self.0.keep_last(count);
        self
    }
}

impl<T> Clone for Iter<'_, T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: fmt::Debug> fmt::Debug for Iter<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

impl<T: fmt::Debug> fmt::Debug for IterMut<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Iter(self.0.shared()).fmt(f)
    }
}

impl<'a, T> IntoIterator for &'a LinkedList<T> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    fn into_iter(self) -> Iter<'a, T> {
        self.iter()
    }
}

impl<'a, T> IntoIterator for &'a mut LinkedList<T> {
    type Item = &'a mut T;
    type IntoIter = IterMut<'a, T>;

    fn into_iter(self) -> IterMut<'a, T> {
        self.iter_mut()
    }
}

impl<T> IntoIterator for LinkedList<T> {
    type Item = T;
    type IntoIter = IntoIter<T>;

    fn into_iter(self) -> IntoIter<T> {
        IntoIter(self)
    }
}
