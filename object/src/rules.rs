//! Where the three base profiles behave differently.
//!
//! Each rule is a constant, so a firmware links only its own profile's side of every branch.

use crate::profile::Encodings;
use crate::{Encoding, Profile};

/// The behaviour of one base profile.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    /// The encoding of a small list, hash or sorted set.
    pub(crate) packed: Encoding,
    /// The encoding of a long list.
    pub(crate) long_list: Encoding,
    /// The longest element that may be packed, whatever the limits say.
    pub(crate) max_packed_element: usize,
    /// Whether `Limits::list_value` applies.
    pub(crate) limits_list_elements: bool,
    /// Whether a list converts, and starts a node, exactly where Redis 7.2 does.
    pub(crate) lists_match_redis: bool,
    /// Whether a batch that alone has too many elements converts a value before it is added.
    pub(crate) converts_before_batch: bool,
    /// Whether a member that is too long converts a sorted set even if it is not added.
    pub(crate) converts_for_long_member: bool,
    /// Whether `Limits::hash_value` applies to the result of an increment.
    pub(crate) limits_sums: bool,
    /// Whether a small set that is not all integers is a listpack.
    pub(crate) has_listpack_sets: bool,
    /// Whether a listpack set keeps its order when loaded, even if it is all integers.
    pub(crate) keeps_loaded_set_order: bool,
    /// How a packed sorted set stores its scores.
    pub(crate) scores: Scores,
}

/// How a score is stored in a packed sorted set.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Scores {
    /// As an integer if it is whole, and otherwise as its eight bytes.
    Binary,
    /// As an integer if it is whole, and otherwise as the shortest text that reads back the same.
    Shortest,
    /// As text with 17 significant digits.
    SeventeenDigits,
}

/// The longest element whose ziplist entry stays under 254 bytes. Removing the neighbour of a
/// longer one could make the ziplist grow.
const ZIPLIST_ELEMENT: usize = 250;

pub(crate) const MODERN: Rules = Rules {
    packed: Encoding::Listpack,
    long_list: Encoding::Quicklist,
    max_packed_element: usize::MAX,
    limits_list_elements: false,
    lists_match_redis: true,
    converts_before_batch: true,
    converts_for_long_member: true,
    limits_sums: true,
    has_listpack_sets: true,
    keeps_loaded_set_order: true,
    scores: Scores::Shortest,
};

pub(crate) const EMBEDDED: Rules = Rules {
    lists_match_redis: false,
    converts_for_long_member: false,
    keeps_loaded_set_order: false,
    scores: Scores::Binary,
    ..MODERN
};

pub(crate) const CLASSIC: Rules = Rules {
    packed: Encoding::Ziplist,
    long_list: Encoding::Linkedlist,
    max_packed_element: ZIPLIST_ELEMENT,
    limits_list_elements: true,
    lists_match_redis: false,
    converts_before_batch: false,
    converts_for_long_member: false,
    limits_sums: false,
    has_listpack_sets: false,
    keeps_loaded_set_order: false,
    scores: Scores::SeventeenDigits,
};

/// The rules of the profile `P`.
#[inline(always)]
pub(crate) const fn rules<P: Profile>() -> Rules {
    P::Base::RULES
}
