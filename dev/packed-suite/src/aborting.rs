//! The traits of the `aborting` feature.

use std::panic::catch_unwind;

use redlet_base::packed::Packed;

use crate::Model;

/// A full buffer panics instead.
pub fn collects_extends_and_clones<M: Model>() {
    let original: Packed<M::Format> = ["a", "7"].into_iter().collect();
    let mut copy = original.clone();
    copy.extend([8]);
    copy.extend(&original);
    assert_eq!(original.as_bytes(), M::of(&["a", "7"]).bytes());
    assert_eq!(copy.as_bytes(), M::of(&["a", "7", "8", "a", "7"]).bytes());

    let panic = catch_unwind(|| Packed::<M::Format, [u8; 16]>::from_iter(0..9)).unwrap_err();
    assert_eq!(panic.downcast_ref::<String>().unwrap(), "the buffer is full");
}
