//! The traits of std's collections that cannot return an error.

use redlet_base::{OwnedStorage, Storage, aborting_impls};

use crate::Intset;

aborting_impls! {
    impl[S: Storage] Extend<i64> for Intset<S>;
    impl[S: OwnedStorage] FromIterator<i64> for Intset<S>;
}

/// Aborts when memory runs out, and panics when a fixed buffer is full.
impl<'a, S: Storage> Extend<&'a i64> for Intset<S> {
    #[track_caller]
    fn extend<I: IntoIterator<Item = &'a i64>>(&mut self, members: I) {
        self.extend(members.into_iter().copied());
    }
}
