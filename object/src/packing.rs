//! Whether elements may go into a packed value.
//!
//! Nothing that passes these checks can make a ziplist grow on removal, so this crate ignores
//! the result of removing from one.

use redlet_base::Value;

use crate::profile::{PackedOf, Profile, Style, is_classic, style};

/// The longest element whose ziplist entry stays under 254 bytes, and so never makes the next
/// entry grow.
const ZIPLIST_ELEMENT: usize = 250;

/// The most text that an integer has.
const INTEGER_TEXT: usize = 20;

/// Whether `value` is short enough for a packed value whose elements have at most `limit` bytes.
#[inline]
pub(crate) fn is_short<P: Profile>(value: Value<'_>, limit: usize) -> bool {
    let limit = if is_classic::<P>() { limit.min(ZIPLIST_ELEMENT) } else { limit };
    match value {
        // Spares printing it.
        Value::Int(_) if limit >= INTEGER_TEXT => true,
        _ => value.len() <= limit,
    }
}

/// Whether a packed hash, set or sorted set can take `values` and stay within its bytes.
#[inline]
pub(crate) fn has_room<P: Profile>(packed: &PackedOf<P>, values: &[Value<'_>]) -> bool {
    let added = values.iter().fold(0, |sum: usize, value| sum.saturating_add(entry_bound(*value)));
    packed.as_bytes().len().saturating_add(added) <= P::limits().packed_bytes
}

/// At least the size of the entry for `value`, if that is under 4 KiB.
#[inline]
pub(crate) fn entry_bound(value: Value<'_>) -> usize {
    match value {
        Value::Int(_) => 10,
        Value::Bytes(bytes) => bytes.len() + if bytes.len() < 64 { 2 } else { 4 },
    }
}

/// Whether being told of `count` coming elements converts a value that may pack `limit`.
/// Redis does that from 7.2 on.
pub(crate) fn converts_ahead<P: Profile>(count: usize, limit: usize) -> bool {
    count > limit && style::<P>() != Style::Classic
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
            let _ = cursor.remove(2);
        }
    }
}
