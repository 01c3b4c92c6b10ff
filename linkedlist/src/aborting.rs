//! The traits of std's collections that cannot return an error.

use redlet_base::aborting_impls;

use crate::LinkedList;

aborting_impls! {
    impl[T: Clone] Clone for LinkedList<T>;
    impl[T] Extend<T> for LinkedList<T>;
    impl[T] FromIterator<T> for LinkedList<T>;
}

/// Aborts when memory runs out.
impl<'a, T: Copy> Extend<&'a T> for LinkedList<T> {
    fn extend<I: IntoIterator<Item = &'a T>>(&mut self, values: I) {
        self.extend(values.into_iter().copied());
    }
}
