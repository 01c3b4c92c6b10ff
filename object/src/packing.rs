//! Whether elements may go into a packed value, and removing them from one.
//!
//! No removal can fail, because [`is_short`] admits no element that could make a ziplist grow.

use redlet_base::packed::{CursorMut, entry_bound};
use redlet_base::{Storage, Value};
use redlet_quicklist::node::check_removal;

use crate::profile::{FormatOf, PackedOf, Profile};
use crate::rules::rules;

/// The longest text of an integer.
const INTEGER_TEXT: usize = 20;

/// Whether `value` is short enough for a packed value whose elements have at most `limit` bytes.
#[inline]
pub(crate) fn is_short<P: Profile>(value: Value<'_>, limit: usize) -> bool {
    let limit = limit.min(rules::<P>().max_packed_element);
    match value {
        // Any integer fits, so there is no need to count its digits.
        Value::Int(_) if limit >= INTEGER_TEXT => true,
        _ => value.len() <= limit,
    }
}

/// Whether a packed hash, set or sorted set can take `values` and stay within its byte limit.
#[inline]
pub(crate) fn can_hold<P: Profile>(packed: &PackedOf<P>, values: &[Value<'_>]) -> bool {
    let added = values.iter().fold(0, |sum: usize, value| sum.saturating_add(entry_bound(*value)));
    packed.as_bytes().len().saturating_add(added) <= P::limits().packed_bytes
}

/// Whether to convert before a batch of `count` elements. Redis 7.2 does if the batch alone
/// exceeds the `limit`; 6.2 does not.
pub(crate) fn converts_before_batch<P: Profile>(count: usize, limit: usize) -> bool {
    count > limit && rules::<P>().converts_before_batch
}

/// Removes `count` entries at `cursor`.
#[inline]
pub(crate) fn remove_at<P: Profile>(
    cursor: &mut CursorMut<'_, FormatOf<P>, impl Storage>,
    count: usize,
) {
    check_removal::<FormatOf<P>>(cursor.remove(count));
}

/// Removes the entries for which `keep` is false.
pub(crate) fn retain<P: Profile>(packed: &mut PackedOf<P>, keep: impl FnMut(Value<'_>) -> bool) {
    check_removal::<FormatOf<P>>(packed.retain(keep));
}

/// Removes the pairs of entries for which `keep` is false.
pub(crate) fn retain_pairs<P: Profile>(
    packed: &mut PackedOf<P>,
    keep: &mut dyn FnMut(Value<'_>, Value<'_>) -> bool,
) {
    let Some(mut cursor) = packed.cursor_mut(0) else { return };
    while let (Some(first), Some(second)) = (cursor.current(), cursor.peek_next()) {
        if keep(first, second) {
            cursor.move_next();
            cursor.move_next();
        } else {
            remove_at::<P>(&mut cursor, 2);
        }
    }
}
