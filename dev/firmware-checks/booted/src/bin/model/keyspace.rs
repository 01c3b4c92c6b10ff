//! A keyspace of strings and lists under a budget, beside an array with a slot for each key.

use fastrand::Rng;
use redlet_keyspace::{Encoding, Error, Expiry, Keyspace, Object, Policy, Value};

use crate::STEPS_PER_ROUND;
use crate::inputs::{ELEMENTS, pick};

const KEYS: usize = 16;
const BUDGET: usize = 1200;

#[derive(Clone, Copy)]
struct Slot {
    /// The string, or the last element of the list.
    last: Value<'static>,
    /// The length of the list, or `None` for a string.
    elements: Option<usize>,
    deadline: Option<u64>,
}

type Model = [Option<Slot>; KEYS];

pub fn round(rng: &mut Rng) -> Result<Option<Encoding>, Error> {
    let mut keys = Keyspace::new().with_budget(BUDGET).with_policy(pick(rng, Policy::ALL));
    let mut model = [None; KEYS];
    // The clock passes 32 bits on the way.
    let mut now = u64::from(u32::MAX) - 2000;
    for _ in 0..STEPS_PER_ROUND {
        now += rng.u64(..100);
        keys.set_time(now);
        for slot in &mut model {
            slot.take_if(|slot: &mut Slot| slot.deadline.is_some_and(|deadline| deadline < now));
        }
        if rng.bool() {
            keys.sweep(usize::MAX);
        }
        let (index, evicted) = (rng.usize(..KEYS), keys.stats().evicted);
        match step(&mut keys, ELEMENTS[index], model[index], rng) {
            Ok(slot) => model[index] = slot,
            Err(error) => assert_eq!(error, Error::OutOfMemory),
        }
        for _ in evicted..keys.stats().evicted {
            let is_gone = |at: &usize| model[*at].is_some() && !keys.contains_key(ELEMENTS[*at]);
            let gone = (0..KEYS).find(is_gone).unwrap();
            assert_ne!(gone, index);
            model[gone] = None;
        }
        assert!(keys.heap_bytes() <= BUDGET);
        compare(&keys, &model);
    }
    reload(&mut keys, &model)?;
    Ok(None)
}

/// Changes `key`, and returns what it should then hold.
fn step(
    keys: &mut Keyspace,
    key: Value,
    old: Option<Slot>,
    rng: &mut Rng,
) -> Result<Option<Slot>, Error> {
    let (last, later) = (pick(rng, &ELEMENTS), keys.time() + rng.u64(1..2000));
    let deadline = rng.bool().then_some(later);
    let expiry = deadline.map_or(Expiry::Never, Expiry::At);
    Ok(match rng.u8(..8) {
        0 => {
            assert_eq!(keys.remove(key).is_some(), old.is_some());
            None
        }
        1 => {
            assert_eq!(keys.set_expiry(key, expiry)?, old.is_some());
            old.map(|old| Slot { deadline, ..old })
        }
        2..5 if old.is_none_or(|old| old.elements.is_some()) => {
            keys.list_mut(key)?.push_back(last)?;
            let elements = Some(old.and_then(|old| old.elements).unwrap_or(0) + 1);
            Some(Slot { last, elements, deadline: old.and_then(|old| old.deadline) })
        }
        _ => {
            keys.set_with(key, last, expiry)?;
            Some(Slot { last, elements: None, deadline })
        }
    })
}

fn compare(keys: &Keyspace, model: &Model) {
    assert_eq!(keys.iter().count(), model.iter().flatten().count());
    for (key, slot) in ELEMENTS.into_iter().zip(model) {
        let expected = slot.map(|slot| (slot.last, slot.elements));
        assert_eq!(keys.peek(key).map(summary), expected);
        assert_eq!(keys.deadline(key), slot.and_then(|slot| slot.deadline));
    }
}

fn summary(object: &Object) -> (Value<'_>, Option<usize>) {
    match object.as_list() {
        Ok(list) => (list.back().unwrap(), Some(list.len())),
        Err(_) => (object.as_string().unwrap().get(), None),
    }
}

#[inline(never)]
fn reload(keys: &mut Keyspace, model: &Model) -> Result<(), Error> {
    let mut file = [0; BUDGET + 200];
    let len = keys.save().read(&mut file);
    keys.set_budget(None);
    compare(&keys.load(&file[..len])?, model);
    Ok(())
}

/// Fills a budget with the smallest keys there are, and loads their snapshot under that budget.
#[inline(never)]
pub fn reload_when_full(budget: usize) -> Result<(), Error> {
    for &policy in Policy::ALL {
        let mut keys = Keyspace::new().with_budget(budget);
        while keys.set(keys.len() as i64, 0).is_ok() {}
        keys.set_policy(policy);
        let (mut file, count) = ([0; 1536], keys.len());
        let len = keys.save().read(&mut file);
        keys.clear();
        let loaded = keys.load(&file[..len])?;
        assert!(count > budget / 36 && (0..count).all(|key| loaded.contains_key(key as i64)));
    }
    Ok(())
}
