//! The uses of `object`'s five types, which several binaries share.
//!
//! Each is `#[inline]`, so that a binary is compiled as if it were one crate, as a firmware is.

use redlet_object::{Hash, List, Set, SortedSet, Str};

use crate::{Input, is_one, with};

#[inline]
pub fn all(input: &Input) -> bool {
    with(Str::new(), |value| string(value, input))
        && with(List::new(), |value| list(value, input))
        && with(Hash::new(), |value| hash(value, input))
        && with(Set::new(), |value| set(value, input))
        && with(SortedSet::new(), |value| sorted_set(value, input))
}

#[inline]
fn string(string: &mut Str, input: &Input) -> bool {
    string.set(input.key).is_ok()
        && string.append(input.value).is_ok()
        && is_one(Some(string.get()).filter(|value| !value.is_empty()))
}

#[inline]
fn list(list: &mut List, input: &Input) -> bool {
    list.push_back(input.value).is_ok()
        && is_one(list.get(input.index))
        && is_one(list.iter())
        && list.pop_front_with(|value| is_one([value])) == Some(true)
}

#[inline]
pub fn hash(hash: &mut Hash, input: &Input) -> bool {
    hash.insert(input.key, input.value) == Ok(true)
        && is_one(hash.get(input.key))
        && is_one(hash.iter())
        && hash.remove(input.key)
}

#[inline]
fn set(set: &mut Set, input: &Input) -> bool {
    set.insert(input.key) == Ok(true)
        && set.contains(input.key)
        && is_one(set.iter())
        && set.remove(input.key)
}

#[inline]
fn sorted_set(set: &mut SortedSet, input: &Input) -> bool {
    set.insert(input.key, input.score) == Ok(true)
        && is_one(set.score(input.key))
        && set.rank(input.key) == Some(0)
        && is_one(set.iter())
        && set.remove(input.key)
}
