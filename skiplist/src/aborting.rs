//! The traits of std's collections that cannot return an error.

use core::hash::BuildHasher;
use core::ops::Index;

use redlet_base::{Value, aborting_impls};

use crate::{Score, SkipList, SkipMap};

aborting_impls! {
    impl[S: BuildHasher + Clone] Clone for SkipList<S>;
    impl['m, M: Into<Value<'m>>, S: BuildHasher] Extend<(M, f64)> for SkipList<S>;
    impl['m, M: Into<Value<'m>>, S: BuildHasher + Default] FromIterator<(M, f64)> for SkipList<S>;

    impl[N: Score, V: Clone, S: BuildHasher + Clone] Clone for SkipMap<N, V, S>;
    impl['m, M: Into<Value<'m>>, N: Score, V, S: BuildHasher]
        Extend<(M, N, V)> for SkipMap<N, V, S>;
    impl['m, M: Into<Value<'m>>, N: Score, V, S: BuildHasher + Default]
        FromIterator<(M, N, V)> for SkipMap<N, V, S>;
}

/// Gives the value of a member, and panics if the member is absent.
impl<'m, M: Into<Value<'m>>, N: Score, V, S: BuildHasher> Index<M> for SkipMap<N, V, S> {
    type Output = V;

    fn index(&self, member: M) -> &V {
        self.value(member).expect("the member is not in the map")
    }
}
