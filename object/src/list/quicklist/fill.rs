//! How full a listpack of a list may get.
//!
//! `Modern` estimates sizes as Redis does, since that decides when an encoding changes. The
//! estimates can let a node pass its limit, so `Embedded` uses an upper bound instead.

use redlet_base::Value;

use crate::packing::entry_bound;
use crate::profile::{PackedOf, Profile, Style, style};

/// What Redis allows for the header and the back length of an entry in a node.
const ENTRY_ESTIMATE: usize = 8;

/// The size of a listpack of no entries.
pub(super) const EMPTY: usize = 7;

pub(in crate::list) const fn follows_redis<P: Profile>() -> bool {
    matches!(style::<P>(), Style::Modern)
}

/// Whether `packed` stays within the limits if it gains that many entries and bytes.
#[inline]
pub(in crate::list) fn can_gain<P: Profile>(
    packed: &PackedOf<P>,
    entries: usize,
    bytes: usize,
) -> bool {
    let limits = P::limits();
    packed.as_bytes().len().saturating_add(bytes) <= limits.list_bytes
        && (limits.list_entries == usize::MAX
            || packed.len().saturating_add(entries) <= limits.list_entries)
}

/// What `value` counts for in a list that is still one packed block.
#[inline]
pub(in crate::list) fn weight<P: Profile>(value: Value<'_>) -> usize {
    if follows_redis::<P>() { value.len() } else { entry_bound(value) }
}

#[inline]
pub(super) fn accepts<P: Profile>(node: &PackedOf<P>, value: Value<'_>) -> bool {
    let overhead = if follows_redis::<P>() { ENTRY_ESTIMATE } else { 0 };
    can_gain::<P>(node, 1, weight::<P>(value) + overhead)
}

/// Whether `value` is too long to share a node: what Redis puts in a plain one.
pub(super) fn is_large<P: Profile>(value: Value<'_>) -> bool {
    value.len() > P::limits().list_bytes
}

pub(super) fn can_merge<P: Profile>(left: &PackedOf<P>, right: &PackedOf<P>) -> bool {
    can_gain::<P>(left, right.len(), right.as_bytes().len() - EMPTY)
}

/// Whether the last node of a list is small enough to be the list. Waiting for half of the limit
/// keeps a list that hovers there from converting to and fro.
pub(super) fn is_small<P: Profile>(node: &PackedOf<P>) -> bool {
    let (limits, bytes) = (P::limits(), node.as_bytes().len());
    if limits.list_entries == usize::MAX {
        bytes <= limits.list_bytes / 2
    } else {
        node.len() <= limits.list_entries / 2 && !node.front().is_some_and(is_large::<P>)
    }
}
