//! How full a packed block of a list may get.

use redlet_base::Value;
use redlet_base::packed::{Codec, Format, Packed, entry_bound};

/// What Redis allows for the header and the back length of an entry in a node.
const ENTRY_ESTIMATE: usize = 8;

/// The limits of a node. They may change at any time, and apply from the next write on.
pub trait Fill: 'static {
    /// The format of a node.
    type Format: Format;

    /// Whether nodes must start and end where Redis's would, since that decides when a list
    /// changes its encoding. Sizes are then Redis's estimates, which can let a node pass its
    /// limit, and removals merge no nodes.
    const MATCHES_REDIS: bool;

    /// The most entries in a node. `usize::MAX` leaves it to [`max_bytes`](Self::max_bytes).
    fn max_entries() -> usize;

    /// The most bytes in a node.
    fn max_bytes() -> usize;
}

pub(crate) type Node<R> = Packed<<R as Fill>::Format>;

/// The size of a node with no entries.
pub(crate) const fn empty_size<R: Fill>() -> usize {
    R::Format::EMPTY.len()
}

/// Whether `node` stays within the limits if it gains that many entries and bytes.
#[inline]
pub fn can_gain<R: Fill>(node: &Node<R>, entries: usize, bytes: usize) -> bool {
    node.as_bytes().len().saturating_add(bytes) <= R::max_bytes()
        && (R::max_entries() == usize::MAX
            || node.len().saturating_add(entries) <= R::max_entries())
}

/// The bytes that `value` counts for against the limit of a list that is one packed block.
#[inline]
pub fn estimated_size<R: Fill>(value: Value<'_>) -> usize {
    if R::MATCHES_REDIS { value.len() } else { entry_bound(value) }
}

/// Whether `value` may be added to `node`.
#[inline]
pub(crate) fn accepts<R: Fill>(node: &Node<R>, value: Value<'_>) -> bool {
    let overhead = if R::MATCHES_REDIS { ENTRY_ESTIMATE } else { 0 };
    can_gain::<R>(node, 1, estimated_size::<R>(value) + overhead)
}

/// Whether `value` may take the place of `old` in `node`.
pub(crate) fn accepts_replacement<R: Fill>(
    node: &Node<R>,
    old: Value<'_>,
    value: Value<'_>,
) -> bool {
    if R::MATCHES_REDIS {
        return is_large::<R>(old) == is_large::<R>(value);
    }
    // An entry takes at least its text, unless it is an integer.
    let freed = if old.to_int().is_some() { 0 } else { old.len() };
    node.len() == 1 || can_gain::<R>(node, 0, estimated_size::<R>(value).saturating_sub(freed))
}

/// The capacity to reserve for a node that a push starts, or 0 to let it grow as it fills.
///
/// Blocks of one size reuse each other's holes in the heap. But a node whose entries are limited
/// may never come near its byte limit.
pub(crate) fn reserved_size<R: Fill>() -> usize {
    if R::MATCHES_REDIS || R::max_entries() != usize::MAX { 0 } else { R::max_bytes() }
}

/// Whether `value` is too long to share a node. Redis puts such a value in a plain node.
pub(crate) fn is_large<R: Fill>(value: Value<'_>) -> bool {
    value.len() > R::max_bytes()
}

/// Whether `node` is at most a quarter full, so that much of its memory is overhead.
pub(crate) fn is_sparse<R: Fill>(node: &Node<R>) -> bool {
    node.as_bytes().len() <= R::max_bytes() / 4 && node.len() <= R::max_entries().div_ceil(4)
}

/// Whether a list of this one node should go back to being packed. Waiting for half of the limit
/// keeps a list that hovers at the limit from converting back and forth.
pub(crate) fn is_small<R: Fill>(node: &Node<R>) -> bool {
    if R::max_entries() == usize::MAX {
        node.as_bytes().len() <= R::max_bytes() / 2
    } else {
        node.len() <= R::max_entries() / 2 && !node.front().is_some_and(is_large::<R>)
    }
}
