//! Lower bounds on the heap bytes of a value, which hold for every profile and limit.

use crate::kinds::Kinds;
use crate::{Encoding, Kind, Object, ObjectRef, Profile, Value};

/// What a record of a hash table takes besides its text, on a 32-bit CPU.
const TABLE_RECORD: usize = 8;
/// The same for a node of a skiplist, which also has a score and two links.
const SKIPLIST_NODE: usize = TABLE_RECORD + 12;

/// The least that `value` takes in a list, a hash or a sorted set.
pub(crate) fn of_element(value: Value<'_>) -> usize {
    value.to_int().map_or(value.len().saturating_add(2), |integer| integer_bytes(integer) + 1)
}

/// The least that `value` takes in a set, where an integer may need no header.
pub(crate) fn of_member(value: Value<'_>) -> usize {
    value.to_int().map_or(value.len().saturating_add(2), integer_bytes)
}

/// Shrinks `object`, which has just been loaded, and returns the least that it can have taken when
/// it was saved.
#[inline(never)]
pub(crate) fn of_loaded<P: Profile, K: Kinds>(
    object: &mut Object<P>,
    may_have_been_packed: bool,
) -> usize {
    if let Ok(string) = object.as_string_mut() {
        string.shrink_to_fit();
        return string.heap_bytes().min(string.len());
    } else if ![Kind::List, Kind::Set, Kind::Hash, Kind::SortedSet].into_iter().any(K::includes) {
        return 0;
    }
    object.shrink_to_fit();
    let (mut sums, mut record) = (Sums { packed: 0, texts: 0 }, TABLE_RECORD);
    let mut is_table = !may_have_been_packed
        && matches!(object.encoding(), Encoding::Hashtable | Encoding::Skiplist);
    match object.view() {
        ObjectRef::List(list) if K::includes(Kind::List) => {
            list.iter().for_each(|element| sums.add(&element));
        }
        ObjectRef::Set(set) if K::includes(Kind::Set) => {
            set.iter().for_each(|member| sums.add(&member));
        }
        ObjectRef::Hash(hash) if K::includes(Kind::Hash) => {
            hash.iter().for_each(|(field, value)| {
                sums.add(&field);
                sums.add(&value);
            });
        }
        ObjectRef::SortedSet(set) if K::includes(Kind::SortedSet) => {
            set.iter().for_each(|(member, score)| {
                sums.add(&member);
                record = SKIPLIST_NODE;
                // A packed set with a fractional score may be saved member by member.
                is_table &= score.to_bits() == (score as i64 as f64).to_bits();
            });
        }
        _ => {}
    }
    if is_table { sums.texts + record * object.len() } else { sums.packed }
}

/// What some values take at the least when packed, and as the texts that a table holds.
struct Sums {
    packed: usize,
    texts: usize,
}

impl Sums {
    #[inline(never)]
    fn add(&mut self, &value: &Value<'_>) {
        self.packed += of_member(value);
        self.texts += value.len();
    }
}

/// The bytes of `integer` in two's complement.
fn integer_bytes(integer: i64) -> usize {
    let magnitude_bits = i64::BITS - (integer ^ (integer >> 63)).leading_zeros();
    magnitude_bits as usize / 8 + 1
}
