//! A million mixed operations in a 48 KiB first-fit heap that is kept about half full.
//!
//! Fragmentation would show as a refusal, and a leak as a heap that does not end empty.

#![no_std]
#![no_main]

use booted::heap;
use fastrand::Rng;
use redlet_object::{Error, Hash, List, Object, Set, SortedSet, Str, Value};

const HEAP_BYTES: usize = 48 * 1024;
const OPERATIONS: u32 = 1_000_000;
const OBJECTS: usize = 20;
/// This often one object is replaced, and another gets a third of the additions. So values keep
/// growing through their encodings, and shrinking, at each other's expense.
const OPERATIONS_PER_PHASE: u32 = 2_000;
const TEXT: [u8; 90] = [b'x'; 90];

board::entry!(main);

fn main() -> Result<(), Error> {
    booted::init_heap!(HEAP_BYTES);
    let mut rng = Rng::with_seed(1);
    let mut objects: [Object; OBJECTS] = core::array::from_fn(empty);
    let (mut favourite, mut total_used, mut peak) = (0, 0, 0);
    for operation in 0..OPERATIONS {
        let chosen = rng.usize(..OBJECTS);
        if operation % OPERATIONS_PER_PHASE == 0 {
            objects[chosen] = empty(chosen);
            favourite = rng.usize(..OBJECTS);
        } else if heap::used() < HEAP_BYTES / 2 {
            add(&mut objects[if rng.u8(..3) == 0 { favourite } else { chosen }], &mut rng)?;
        } else {
            // A removal from an empty object would be no operation at all.
            let mut next = (chosen..OBJECTS).chain(0..chosen);
            remove(&mut objects[next.find(|&n| !objects[n].is_empty()).unwrap()], &mut rng);
        }
        total_used += heap::used() as u64;
        peak = peak.max(heap::used());
    }
    drop(objects);

    let mean = (total_used / u64::from(OPERATIONS)) as usize;
    defmt::println!("{} operations: {} B in use on average, {} B at most", OPERATIONS, mean, peak);
    defmt::println!("{} refusals, {} B in use at the end", heap::refusals(), heap::used());
    assert!(mean.abs_diff(HEAP_BYTES / 2) < HEAP_BYTES / 20, "the heap was not about half full");
    assert_eq!((heap::refusals(), heap::used()), (0, 0));
    Ok(())
}

fn empty(number: usize) -> Object {
    match number % 5 {
        0 => Str::new().into(),
        1 => List::new().into(),
        2 => Hash::new().into(),
        3 => Set::new().into(),
        _ => SortedSet::new().into(),
    }
}

/// Adds an element or overwrites one. Keys take 2 to 17 bytes and values up to 90.
fn add(object: &mut Object, rng: &mut Rng) -> Result<(), Error> {
    let id = rng.u16(..2_000);
    let mut key = [b'k'; 17];
    key[..2].copy_from_slice(&id.to_le_bytes());
    let key =
        if id < 500 { Value::from(id) } else { Value::from(&key[..2 + usize::from(id % 16)]) };
    let value = match rng.u8(..32) {
        0 => Value::from(&TEXT[..rng.usize(..=TEXT.len())]),
        1..12 => Value::from(rng.i32(..)),
        _ => Value::from(&TEXT[..rng.usize(..24)]),
    };

    if let Ok(string) = object.as_string_mut() {
        if string.len() < 400 { string.append(value).map(drop) } else { string.set(value) }
    } else if let Ok(list) = object.as_list_mut() {
        match rng.u8(..4) {
            0 if !list.is_empty() => list.set(rng.usize(..list.len()) as i64, value),
            1 => list.push_front(value),
            _ => list.push_back(value),
        }
    } else if let Ok(hash) = object.as_hash_mut() {
        hash.insert(key, value).map(drop)
    } else if let Ok(set) = object.as_set_mut() {
        set.insert(key).map(drop)
    } else {
        object.as_sorted_set_mut()?.insert(key, f64::from(rng.i16(..)) / 4.0).map(drop)
    }
}

/// Removes one element, from anywhere, of an object that has some.
fn remove(object: &mut Object, rng: &mut Rng) {
    let len = object.len();
    if let Ok(string) = object.as_string_mut() {
        return string.clear();
    } else if let Ok(list) = object.as_list_mut() {
        let element = copy(list.get(rng.usize(..len) as i64));
        list.remove(&element, 1);
    } else if let Ok(hash) = object.as_hash_mut() {
        let field = copy(hash.random(&mut || rng.u32(..)).map(|(field, _)| field));
        hash.remove(&field);
    } else if let Ok(set) = object.as_set_mut() {
        set.pop_random_with(&mut || rng.u32(..), |_| ());
    } else if let Ok(set) = object.as_sorted_set_mut() {
        let rank = rng.usize(..len) as i64;
        set.remove_range(rank, rank);
    }
    assert_eq!(object.len(), len - 1);
}

fn copy(element: Option<Value>) -> heapless::Vec<u8, { TEXT.len() }> {
    heapless::Vec::from_slice(&element.unwrap().text()).unwrap()
}
