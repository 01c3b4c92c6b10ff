//! Random writes, through every method that changes a keyspace.

use redlet_keyspace::{Condition, End, Error, Expiry, Keyspace, List, Prng, Value};
use redlet_testkit::Rng;
use redlet_testkit::inputs::{element, index, pick, score};

/// Writes to one of so many keys. Whether that succeeds does not matter.
pub(crate) fn write(keys: &mut Keyspace, rng: &mut Rng, names: u8) {
    // A key is mostly used as one type, and the first few most often, so that they grow.
    let number = if rng.bool() { rng.u8(..5) } else { rng.u8(..names) };
    let (key, other) = (&name(number), &name(number % 5 + 5 * rng.u8(..2)));
    let _ = match if rng.u8(..8) == 0 { 5 } else { number % 5 } {
        0 => to_string(keys, rng, key),
        1 => to_list(keys, rng, key, other),
        2 => to_hash(keys, rng, key),
        3 => to_set(keys, rng, key, other),
        4 => to_sorted_set(keys, rng, key),
        _ => to_key(keys, rng, key, other),
    };
}

/// The names are of several lengths, up to one that a store does not remember as selected.
fn name(number: u8) -> String {
    format!("{number}{}", ":".repeat([0, 3, 14, 1, 0, 2, 33][usize::from(number % 7)]))
}

fn value(rng: &mut Rng) -> Vec<u8> {
    let longest = pick(rng, &[8, 8, 8, 70, 300]);
    element(rng, longest)
}

fn values(rng: &mut Rng) -> Vec<Vec<u8>> {
    (0..pick(rng, &[0, 2, 5, 30])).map(|_| element(rng, 8)).collect()
}

fn expiry(rng: &mut Rng, now: u64) -> Expiry {
    let (time, span) = ((now + rng.u64(..900)).saturating_sub(20), rng.u64(..20_000));
    pick(rng, &[Expiry::Never, Expiry::Keep, Expiry::At(time), Expiry::After(span)])
}

fn is_short(value: Value<'_>) -> bool {
    value.len() < 3
}

fn to_key(keys: &mut Keyspace, rng: &mut Rng, key: &str, other: &str) -> Result<(), Error> {
    match rng.u8(..100) {
        0..40 => _ = keys.set_expiry(key, expiry(rng, keys.time()))?,
        40..55 => _ = keys.remove(key),
        55..65 => _ = keys.rename(key, other)?,
        65..75 => _ = keys.copy(key, other)?,
        75..85 => _ = keys.get(key),
        85..92 => _ = keys.sweep(rng.u8(..8).into()),
        92..94 => keys.retain(|_, _| rng.u8(..8) != 0),
        94..97 => keys.rebase_time(rng.u64(..100_000)),
        97 => keys.set_time(keys.time().saturating_sub(rng.u64(..500))),
        98 => *keys = keys.try_clone()?,
        _ => keys.clear(),
    }
    Ok(())
}

fn to_string(keys: &mut Keyspace, rng: &mut Rng, key: &str) -> Result<(), Error> {
    let (value, expiry) = (&value(rng), expiry(rng, keys.time()));
    match rng.u8(..8) {
        0 => _ = keys.string_mut(key)?.append(value)?,
        1 => _ = keys.string_mut(key)?.set_range(rng.u8(..20).into(), value)?,
        2 => _ = keys.string_mut(key)?.with_initial_expiry(expiry).increment(3)?,
        3 => keys.string_mut(key)?.bytes_mut()?.into_iter().for_each(<[u8]>::reverse),
        _ => keys.set_with(key, value, expiry)?,
    }
    Ok(())
}

fn to_list(keys: &mut Keyspace, rng: &mut Rng, key: &str, other: &str) -> Result<(), Error> {
    let (value, mut list) = (&value(rng), keys.list_mut(key)?);
    let (index, bound) =
        (index(rng, list.len()), (list.len() + 1).saturating_sub(rng.u8(..3).into()));
    let [from, to] = [(); 2].map(|()| pick(rng, &[End::Front, End::Back]));
    match rng.u8(..22) {
        0..2 => list.push_front(value)?,
        2..4 => list.push_back(value)?,
        4 => list.push_front_bounded(value, bound)?,
        5 => list.push_back_bounded(value, bound)?,
        6 => list.try_extend(&values(rng))?,
        7 => list.try_extend_front(&values(rng))?,
        8..11 => list.set(index, value)?,
        11 => _ = list.pop_front()?,
        12 => _ = list.pop_back()?,
        13 => _ = list.pop_front_with(|_| ()),
        14 => _ = list.pop_back_with(|_| ()),
        15 => list.trim(rng.i64(0..4), if rng.bool() { index } else { -2 }),
        16 => _ = list.insert_after(&element(rng, 8), value)?,
        17 => _ = list.remove(value, index),
        18 => _ = list.remove_with(List::pop_back),
        19 => list.update(value.len(), |list| list.push_back(value))?,
        _ => _ = keys.move_element((key, from), (other, to), |_| ())?,
    }
    Ok(())
}

fn to_hash(keys: &mut Keyspace, rng: &mut Rng, key: &str) -> Result<(), Error> {
    let (field, value, mut hash) = (&element(rng, 8), &value(rng), keys.hash_mut(key)?);
    match rng.u8(..12) {
        0..3 => _ = hash.insert(field, value)?,
        3 => _ = hash.insert_if_absent(field, value)?,
        4 => _ = hash.increment(field, 7)?,
        5 => _ = hash.increment_float(field, 0.5)?,
        6 => hash.try_extend(values(rng).iter().zip(&values(rng)))?,
        7 => hash.retain(|field, _| is_short(field)),
        _ => _ = hash.remove(field),
    }
    Ok(())
}

fn to_set(keys: &mut Keyspace, rng: &mut Rng, key: &str, other: &str) -> Result<(), Error> {
    let (member, mut set) = (&value(rng), keys.set_mut(key)?);
    match rng.u8(..10) {
        0..3 => _ = set.insert(member)?,
        3 => set.try_extend(&values(rng))?,
        4 => set.retain(is_short),
        5 => _ = set.pop_random_with(&mut Prng::new(rng.u32(..)), |_| ()),
        6 | 7 => _ = set.remove(member),
        _ => _ = keys.move_member(key, other, member)?,
    }
    Ok(())
}

fn to_sorted_set(keys: &mut Keyspace, rng: &mut Rng, key: &str) -> Result<(), Error> {
    let (member, score, mut set) = (&value(rng), score(rng), keys.sorted_set_mut(key)?);
    let index = index(rng, set.len());
    match rng.u8(..14) {
        0..3 => _ = set.insert(member, score)?,
        3 => _ = set.insert_if(member, score, Condition::Present)?,
        4 => _ = set.increment(member, score)?,
        5 | 6 => set.try_extend(values(rng).iter().map(|member| (member, score)))?,
        7 => set.retain(|member, _| is_short(member)),
        8 => _ = set.pop_min_with(|_, _| ()),
        9 => _ = set.pop_max_with(|_, _| ()),
        10 => _ = set.remove_range(index, index.saturating_add(2)),
        11 => _ = set.remove_range_by_score(score..score + 1.0),
        12 => _ = set.remove_range_by_member("k1".."k2"),
        _ => _ = set.remove(member),
    }
    Ok(())
}
