//! The traits of std's collections that cannot return an error.
//!
//! There is no `Index`. It must return a reference, and a packed element is decoded on the fly.

use redlet_base::{aborting_impls, or_abort};

use crate::{Hash, List, Object, Profile, Set, SortedSet, Str, Value};

aborting_impls! {
    impl[P: Profile] Clone for Object<P>;

    impl[P: Profile] Clone for Str<P>;
    impl[P: Profile] Append for Str<P>;

    impl[P: Profile] Clone for List<P>;
    impl['v, V: Into<Value<'v>>, P: Profile] FromIterator<V> for List<P>;

    impl[P: Profile] Clone for Hash<P>;
    impl['f, 'v, F: Into<Value<'f>>, V: Into<Value<'v>>, P: Profile] Extend<(F, V)> for Hash<P>;
    impl['f, 'v, F: Into<Value<'f>>, V: Into<Value<'v>>, P: Profile]
        FromIterator<(F, V)> for Hash<P>;

    impl[P: Profile] Clone for Set<P>;
    impl['m, M: Into<Value<'m>>, P: Profile] Extend<M> for Set<P>;
    impl['m, M: Into<Value<'m>>, P: Profile] FromIterator<M> for Set<P>;

    impl[P: Profile] Clone for SortedSet<P>;
    impl['m, M: Into<Value<'m>>, P: Profile] Extend<(M, f64)> for SortedSet<P>;
    impl['m, M: Into<Value<'m>>, P: Profile] FromIterator<(M, f64)> for SortedSet<P>;
}

/// Pushes each value at the back, and aborts when memory runs out.
// `try_extend` needs an iterator that can be cloned, which this trait cannot ask for.
impl<'v, V: Into<Value<'v>>, P: Profile> Extend<V> for List<P> {
    #[track_caller]
    fn extend<I: IntoIterator<Item = V>>(&mut self, values: I) {
        for value in values {
            or_abort(self.push_back(value));
        }
    }
}
