//! Bounds on the heap bytes of a value, which hold for every profile and limit.

use core::any::TypeId;

use crate::kinds::Kinds;
use crate::{Encoding, Kind, Object, ObjectRef, Profile, Value};

/// What a record of a hash table takes besides its text, on a 32-bit CPU.
const TABLE_RECORD: usize = 8;
/// The same for a node of a skiplist, which also has a score and two links.
const SKIPLIST_NODE: usize = TABLE_RECORD + 12;
/// The same for a node of a linked list.
const LINKS: usize = 8;

/// The least that `value` takes in a list, a hash or a sorted set.
pub(crate) fn of_element(value: Value<'_>) -> usize {
    value.to_int().map_or(value.len().saturating_add(2), |integer| integer_bytes(integer) + 1)
}

/// The least that `value` takes in a set, where an integer may need no header.
pub(crate) fn of_member(value: Value<'_>) -> usize {
    value.to_int().map_or(value.len().saturating_add(2), integer_bytes)
}

/// Shrinks `object`, which has just been loaded, and returns the least that it can have taken when
/// it was saved under the same profile.
#[inline(never)]
pub(crate) fn of_loaded<P: Profile, K: Kinds>(
    object: &mut Object<P>,
    _kinds: K,
    may_be_packed: bool,
) -> usize {
    use Kind::{Hash, List, Set, SortedSet};
    if let Ok(string) = object.as_string_mut() {
        string.shrink_to_fit();
        return string.heap_bytes().min(string.len());
    } else if !(K::includes(List)
        || K::includes(Hash)
        || K::includes(Set)
        || K::includes(SortedSet))
    {
        return 0;
    }
    object.shrink_to_fit();
    let (mut sums, limits) = (Sums { may_be_packed, ..Sums::default() }, P::limits());
    let (record, most_entries, longest) = match (object.view(), object.encoding()) {
        (ObjectRef::Set(set), _) if K::includes(Set) => {
            set.iter().for_each(|member| sums.add(&member));
            let integers = if sums.longest_text == 0 { limits.intset_entries } else { 0 };
            (TABLE_RECORD, limits.set_entries.max(integers), limits.set_value)
        }
        // No form of these is smaller, though a set of integers may be.
        (_, Encoding::Listpack | Encoding::Ziplist) => return object.heap_bytes(),
        (ObjectRef::List(list), _) if K::includes(List) => {
            list.iter().for_each(|element| sums.add(&element));
            (LINKS, limits.list_entries, limits.list_value)
        }
        (ObjectRef::Hash(hash), _) if K::includes(Hash) => {
            hash.iter()
                .for_each(|(field, value)| [field, value].iter().for_each(|it| sums.add(it)));
            (TABLE_RECORD, limits.hash_entries, limits.hash_value)
        }
        (ObjectRef::SortedSet(set), _) if K::includes(SortedSet) => {
            set.iter().for_each(|(member, score)| {
                sums.add(&member);
                // A packed set with a fractional score may be saved member by member.
                sums.may_be_packed |= score.to_bits() != (score as i64 as f64).to_bits();
            });
            (SKIPLIST_NODE, limits.sorted_set_entries, limits.sorted_set_value)
        }
        _ => return 0,
    };
    let is_past_limits = object.len() > most_entries || sums.longest_text > longest;
    let was_unpacked = !sums.may_be_packed || (has_fixed_limits::<P>() && is_past_limits);
    match object.encoding() {
        Encoding::Hashtable | Encoding::Skiplist | Encoding::Linkedlist if was_unpacked => {
            sums.texts + record * object.len()
        }
        _ => sums.packed,
    }
}

/// The most that a collection can take while it is loaded, if it took `saved` bytes when it was
/// saved under the same profile.
pub(crate) fn most_while_loading<P: Profile>(saved: usize) -> usize {
    // Spare capacity and vacant slots can double a value. Under smaller limits than before, an
    // element of two packed bytes may become a node of its own.
    let factor = if has_fixed_limits::<P>() { 3 } else { 48 };
    saved.saturating_mul(factor).saturating_add(1024)
}

/// A firmware's own profile may have had larger limits when a value was made.
fn has_fixed_limits<P: Profile>() -> bool {
    TypeId::of::<P>() == TypeId::of::<P::Base>()
}

/// What some values take at the least when packed, and as the texts that a table holds.
#[derive(Default)]
struct Sums {
    packed: usize,
    texts: usize,
    /// The length of the longest that is not an integer.
    longest_text: usize,
    may_be_packed: bool,
}

impl Sums {
    #[inline(never)]
    fn add(&mut self, &value: &Value<'_>) {
        self.packed += of_member(value);
        self.texts += value.len();
        if value.to_int().is_none() {
            self.longest_text = self.longest_text.max(value.len());
        }
    }
}

/// The bytes of `integer` in two's complement.
fn integer_bytes(integer: i64) -> usize {
    let magnitude_bits = i64::BITS - (integer ^ (integer >> 63)).leading_zeros();
    magnitude_bits as usize / 8 + 1
}
