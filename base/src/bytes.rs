//! Comparing, copying and shifting bytes a few words at a time.
//!
//! The `memcmp`, `memcpy` and `memmove` that Rust supplies to firmware are several times slower on
//! bytes that are few or unaligned, as nearly all of these are.

use core::convert::identity;

/// The bytes that a long copy or a shift moves at a time.
const BLOCK: usize = 16;

/// Whether `left` and `right` are equal. Keys often share a prefix, so it starts from the end.
#[inline]
pub fn equal(mut left: &[u8], mut right: &[u8]) -> bool {
    let word = |bytes: &[u8; 4]| u32::from_ne_bytes(*bytes);
    if left.len() != right.len() {
        return false;
    }
    let (Some(left_start), Some(right_start)) = (left.first_chunk(), right.first_chunk()) else {
        return left.iter().zip(right).all(|(left, right)| left == right);
    };
    while left.len() > 4
        && let Some((left_rest, left_end)) = left.split_last_chunk()
        && let Some((right_rest, right_end)) = right.split_last_chunk()
    {
        if word(left_end) != word(right_end) {
            return false;
        }
        (left, right) = (left_rest, right_rest);
    }
    word(left_start) == word(right_start)
}

/// Copies `source` to the start of `target`, which must be long enough.
#[inline(never)]
pub fn copy(target: &mut [u8], source: &[u8]) {
    debug_assert!(source.len() <= target.len(), "a copy would not fit");
    let Some(target) = target.get_mut(..source.len()) else { return };
    match source.len() {
        ..2 => _ = copy_ends::<1>(target, source),
        2..4 => _ = copy_ends::<2>(target, source),
        4..8 => _ = copy_ends::<4>(target, source),
        _ => _ = copy_long(target, source),
    }
}

/// Copies the first and the last `N` bytes, which may overlap.
#[inline(always)]
fn copy_ends<const N: usize>(target: &mut [u8], source: &[u8]) -> Option<()> {
    *target.first_chunk_mut::<N>()? = *source.first_chunk()?;
    *target.last_chunk_mut::<N>()? = *source.last_chunk()?;
    Some(())
}

/// Copies eight bytes or more.
#[inline(always)]
fn copy_long(mut target: &mut [u8], mut source: &[u8]) -> Option<()> {
    *target.last_chunk_mut::<8>()? = *source.last_chunk()?;
    // The optimiser would turn a loop that moves one array at a time back into `memcpy`.
    while source.len() > BLOCK {
        let block;
        (block, target) = target.split_at_mut_checked(BLOCK)?;
        copy_ends::<8>(block, source.get(..BLOCK)?)?;
        source = source.get(BLOCK..)?;
    }
    *target.first_chunk_mut::<8>()? = *source.first_chunk()?;
    Some(())
}

/// Moves the contents of `bytes` towards the end by `distance`, overwriting the last bytes.
#[inline(never)]
pub fn shift_up(bytes: &mut [u8], distance: usize) {
    debug_assert!(distance <= bytes.len(), "a shift is longer than its buffer");
    let rest = shift_up_by(bytes, distance, through_registers);
    shift_up_by::<1>(shift_up_by::<4>(rest, distance, identity), distance, identity);
}

/// Moves the contents of `bytes` towards the start by `distance`, overwriting the first bytes.
#[inline(never)]
pub fn shift_down(bytes: &mut [u8], distance: usize) {
    debug_assert!(distance <= bytes.len(), "a shift is longer than its buffer");
    let rest = shift_down_by(bytes, distance, through_registers);
    shift_down_by::<1>(shift_down_by::<4>(rest, distance, identity), distance, identity);
}

/// Shifts whole chunks of `N` bytes, each through `carry`, and returns what is left to shift.
#[inline(always)]
fn shift_up_by<const N: usize>(
    mut bytes: &mut [u8],
    distance: usize,
    carry: impl Fn([u8; N]) -> [u8; N],
) -> &mut [u8] {
    while let Some(start) = distance.checked_add(N).and_then(|reach| bytes.len().checked_sub(reach))
        && let Some(&chunk) = bytes.get(start..).and_then(<[u8]>::first_chunk)
    {
        let Some((rest, target)) = bytes.split_last_chunk_mut() else { return &mut [] };
        (*target, bytes) = (carry(chunk), rest);
    }
    bytes
}

/// As [`shift_up_by`], towards the start.
#[inline(always)]
fn shift_down_by<const N: usize>(
    mut bytes: &mut [u8],
    distance: usize,
    carry: impl Fn([u8; N]) -> [u8; N],
) -> &mut [u8] {
    while let Some(window) = distance.checked_add(N).and_then(|reach| bytes.get(..reach))
        && let Some(&chunk) = window.get(distance..).and_then(<[u8]>::first_chunk)
    {
        let Some((target, rest)) = bytes.split_first_chunk_mut() else { return &mut [] };
        (*target, bytes) = (carry(chunk), rest);
    }
    bytes
}

/// Returns `block`. As an array, it would be moved by a call to `memcpy`.
#[inline(always)]
fn through_registers(block: [u8; BLOCK]) -> [u8; BLOCK] {
    u128::from_ne_bytes(block).to_ne_bytes()
}
