//! The steps of giving a member a score.
//!
//! The steps are not inlined, so that their locals are off the stack while a conversion runs.

use redlet_base::score::{is_nan, order_key};
use redlet_base::{Error, Quota, TryBox, Value};
use redlet_skiplist::SkipList;

use super::{Outcome, SkipOf, packed};
use crate::packing::is_short;
use crate::profile::{PackedOf, Profile};

pub(super) fn reject_nan(score: f64) -> Result<f64, Error> {
    if is_nan(score) { Err(Error::NotANumber) } else { Ok(score) }
}

fn outcome(old: Option<f64>, new: f64) -> Outcome {
    match old {
        None => Outcome::Added,
        Some(old) if order_key(old) == order_key(new) => Outcome::Unchanged,
        Some(_) => Outcome::Updated,
    }
}

#[inline(never)]
fn empty_skiplist<P: Profile>() -> Result<SkipOf<P>, Error> {
    let hasher = P::hasher();
    TryBox::new_with(|| SkipList::with_hasher(hasher))
}

pub(super) fn heap_bytes<P: Profile>(list: &SkipList<P::Hasher>) -> usize {
    size_of_val(list) + list.heap_bytes()
}

#[inline(always)]
pub(super) fn skiplist_of<'m, P: Profile>(
    ascending: impl DoubleEndedIterator<Item = (impl Into<Value<'m>>, f64)>,
) -> Result<SkipOf<P>, Error> {
    let mut list = empty_skiplist::<P>()?;
    // Inserting from the highest down ends each search at its first comparison on every level.
    for (member, score) in ascending.rev() {
        list.insert(member, score)?;
    }
    Ok(list)
}

#[cold]
#[inline(never)]
pub(super) fn unpack<P: Profile>(packed: &PackedOf<P>) -> Result<SkipOf<P>, Error> {
    skiplist_of::<P>(packed::entries::<P>(packed))
}

/// Returns `None`, and changes nothing, if the set has to convert.
#[inline(never)]
pub(super) fn in_packed<P: Profile>(
    packed: &mut PackedOf<P>,
    &member: &Value<'_>,
    score: f64,
    quota: Quota<'_>,
) -> Result<Option<Outcome>, Error> {
    let old = packed::find::<P>(packed, member);
    let outcome = outcome(old.map(|(old, _)| old), reject_nan(score)?);
    let may_pack = old.is_some()
        || (packed.len() / 2 < P::limits().sorted_set_entries
            && is_short::<P>(member, P::limits().sorted_set_value));
    let is_done = outcome == Outcome::Unchanged
        || (may_pack
            && packed::place::<P>(packed, member, score, old.map(|(_, span)| span), quota)?);
    Ok(is_done.then_some(outcome))
}

#[inline(never)]
pub(super) fn in_skiplist<P: Profile>(
    list: &mut SkipList<P::Hasher>,
    &member: &Value<'_>,
    score: f64,
    quota: Quota<'_>,
) -> Result<Outcome, Error> {
    let old = list.insert_within(member, score, quota)?;
    let outcome = outcome(old, score);
    // As in Redis, -0.0 and 0.0 do not replace each other.
    if let Some(old) = old
        && outcome == Outcome::Unchanged
        && old.to_bits() != score.to_bits()
    {
        list.insert(member, old)?;
    }
    Ok(outcome)
}
