//! Comparing, copying and shifting bytes a few words at a time.
//!
//! The `memcmp`, `memcpy` and `memmove` that Rust supplies to firmware are several times slower on
//! bytes that are few or unaligned, as nearly all of these are.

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
    while let Some((left_rest, left_end)) = left.split_last_chunk()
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
pub fn shift_up(mut bytes: &mut [u8], distance: usize) {
    debug_assert!(distance <= bytes.len(), "a shift is longer than its buffer");
    let reach = distance.saturating_add(BLOCK);
    while let Some(start) = bytes.len().checked_sub(reach)
        && let Some(&block) = bytes.get(start..).and_then(<[u8]>::first_chunk)
    {
        let Some((rest, target)) = bytes.split_last_chunk_mut() else { return };
        (*target, bytes) = (through_registers(block), rest);
    }
    memmove_up(bytes, distance);
}

/// Moves the contents of `bytes` towards the start by `distance`, overwriting the first bytes.
#[inline(never)]
pub fn shift_down(mut bytes: &mut [u8], distance: usize) {
    debug_assert!(distance <= bytes.len(), "a shift is longer than its buffer");
    let reach = distance.saturating_add(BLOCK);
    while let Some(&block) = bytes.get(..reach).and_then(<[u8]>::last_chunk) {
        let Some((target, rest)) = bytes.split_first_chunk_mut() else { return };
        (*target, bytes) = (through_registers(block), rest);
    }
    memmove_down(bytes, distance);
}

/// Returns `block`. As an array, it would be moved by a call to `memcpy`.
#[inline(always)]
fn through_registers(block: [u8; BLOCK]) -> [u8; BLOCK] {
    u128::from_ne_bytes(block).to_ne_bytes()
}

// Each of these two is the only caller of `copy_within` with its type of range. That gets it
// inlined even when optimising for size, and so lets the compiler see that it cannot panic.
#[inline(never)]
fn memmove_up(bytes: &mut [u8], distance: usize) {
    if let Some(len) = bytes.len().checked_sub(distance) {
        bytes.copy_within(..len, distance);
    }
}

#[inline(never)]
fn memmove_down(bytes: &mut [u8], distance: usize) {
    if distance <= bytes.len() {
        bytes.copy_within(distance.., 0);
    }
}
