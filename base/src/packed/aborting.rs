use super::{Format, Packed};
use crate::{OwnedStorage, Storage, Value};

crate::aborting_impls! {
    impl['v, V: Into<Value<'v>>, F: Format, S: Storage] Extend<V> for Packed<F, S>;
    impl['v, V: Into<Value<'v>>, F: Format, S: OwnedStorage] FromIterator<V> for Packed<F, S>;
}
