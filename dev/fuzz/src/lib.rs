//! What the fuzz targets share.

pub mod packed;
pub mod rdb;

use std::fmt::Debug;

use arbitrary::{Result, Unstructured};

/// Bounds the work on one input.
pub const MAX_STEPS: usize = 24;

/// Up to `max` bytes of the input.
pub fn some_bytes<'a>(input: &mut Unstructured<'a>, max: usize) -> Result<&'a [u8]> {
    let len = input.int_in_range(0..=max)?;
    input.bytes(len.min(input.len()))
}

/// An integer of any width.
pub fn integer(input: &mut Unstructured<'_>) -> Result<i64> {
    Ok(input.arbitrary::<i64>()? >> input.int_in_range(0..=63)?)
}

/// Overwrites up to three of `bytes`, and says whether it did.
pub fn damage(input: &mut Unstructured<'_>, bytes: &mut [u8]) -> Result<bool> {
    let count = input.int_in_range(0..=3)?;
    for _ in 0..count {
        bytes[input.choose_index(bytes.len())?] = input.arbitrary()?;
    }
    Ok(count > 0)
}

/// A size or an offset as the headers hold it.
pub fn field(value: usize) -> [u8; 4] {
    u32::try_from(value).unwrap().to_le_bytes()
}

/// Checks that `items` are `expected` forwards, backwards, and from both ends at once.
pub fn assert_walks<T: PartialEq + Debug>(
    mut items: impl DoubleEndedIterator<Item = T> + ExactSizeIterator + Clone,
    mut expected: impl DoubleEndedIterator<Item = T> + Clone,
) {
    assert_eq!(items.len(), expected.clone().count());
    assert!(items.clone().eq(expected.clone()), "forwards");
    assert!(items.clone().rev().eq(expected.clone().rev()), "backwards");
    for _ in 0..=items.len() / 2 {
        assert_eq!((items.next(), items.next_back()), (expected.next(), expected.next_back()));
    }
}
