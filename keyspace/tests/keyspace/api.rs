//! The typed writes that the model leaves out, and the standard traits.

use std::sync::Mutex;

use redlet_keyspace::{Condition, Encoding, End, Error, Expiry, Keyspace, Modern, Outcome, Policy};

#[test]
fn moving_an_element_to_its_own_place_changes_nothing() -> Result<(), Error> {
    let mut keys = Keyspace::with_profile(Modern);
    keys.list_mut("key")?.push_back(&[b'a'; 5000])?;
    let moved = keys.move_element(("key", End::Back), ("key", End::Back), |element| element.len());
    assert_eq!(moved, Ok(Some(5000)));
    assert_eq!(
        keys.get_list("key")?.map(|list| (list.len(), list.encoding())),
        Some((1, Encoding::Listpack))
    );
    Ok(())
}

#[test]
fn a_write_that_adds_nothing_leaves_no_key() -> Result<(), Error> {
    let mut keys = Keyspace::new();
    assert_eq!(keys.string_mut("key")?.set_range(5, ""), Ok(0));
    assert_eq!(keys.string_mut("key")?.increment_float(f64::INFINITY), Err(Error::Overflow));
    assert_eq!(keys.list_mut("key")?.set(0, 1), Err(Error::OutOfRange));
    assert_eq!(keys.list_mut("key")?.insert_after(1, 2), Ok(false));
    assert_eq!(keys.set_mut("key")?.try_extend([0; 0]), Ok(()));
    assert_eq!(keys.sorted_set_mut("key")?.insert("a", f64::NAN), Err(Error::NotANumber));
    assert_eq!(
        keys.sorted_set_mut("key")?.insert_if(1, 1.0, Condition::Present)?,
        Outcome::Unchanged
    );
    assert_eq!((keys.len(), keys.heap_bytes()), (0, 0));
    Ok(())
}

#[test]
fn an_absent_string_starts_as_in_redis() -> Result<(), Error> {
    let mut keys = Keyspace::new();
    assert_eq!(keys.string_mut("a")?.append("12"), Ok(2));
    assert_eq!(keys.string_mut("b")?.set_range(2, "x"), Ok(3));
    assert_eq!(keys.string_mut("c")?.increment(-4), Ok(-4));
    assert_eq!(keys.string_mut("d")?.increment_float(0.5), Ok(0.5));
    assert_eq!(keys.string_mut("e")?.append(""), Ok(0));
    assert_eq!(keys.string_mut("e")?.increment(1), Err(Error::NotAnInteger));
    assert_eq!(keys.get("a").unwrap().encoding(), Encoding::Int);
    assert_eq!(keys.get_string("b")?.unwrap().get(), "\0\0x");
    assert_eq!(keys.get_list("b").err(), Some(Error::WrongType));
    Ok(())
}

#[test]
fn each_write_reaches_its_namesake() -> Result<(), Error> {
    let mut keys = Keyspace::new();
    let mut list = keys.list_mut("list")?;
    list.try_extend_front([3, 2])?;
    list.push_front(0)?;
    assert!(list.insert_before(2, 1)? && list.insert_after(3, 9)?);
    list.set(-1, 4)?;
    assert!(list.get().unwrap().iter().eq(0..5));

    let mut hash = keys.hash_mut("hash")?;
    assert!(hash.insert_if_absent("n", 1)? && !hash.insert_if_absent("n", 7)?);
    assert_eq!((hash.increment("n", 2)?, hash.increment_float("n", 0.5)?), (3, 3.5));

    let mut set = keys.sorted_set_mut("set")?;
    assert_eq!(set.increment("a", 2.0), Ok(2.0));
    assert_eq!(set.increment_if("a", 1.0, Condition::Absent), Ok(None));
    Ok(())
}

#[test]
fn a_batch_converts_ahead_as_in_redis() -> Result<(), Error> {
    let mut keys = Keyspace::with_profile(Modern);
    keys.set_mut("set")?.try_extend(["same"; 129])?;
    assert_eq!(keys.get("set").unwrap().encoding(), Encoding::Hashtable);
    Ok(())
}

#[test]
fn it_sits_in_a_static_compares_and_prints() -> Result<(), Error> {
    static KEYS: Mutex<Keyspace<Modern>> =
        Mutex::new(Keyspace::with_profile(Modern).with_budget(999).with_policy(Policy::AllKeysLru));
    let mut keys = KEYS.lock().unwrap();
    keys.set("a\n", 1)?;
    assert_eq!(format!("{keys:?}"), r#"{"a\n": string("1")}"#);
    let mut copy = keys.try_clone()?;
    assert_eq!((&copy, copy.budget()), (&*keys, Some(999)));
    copy.set_expiry("a\n", Expiry::After(1))?;
    assert_ne!(copy, *keys);
    Ok(())
}

#[cfg(feature = "serde")]
#[test]
fn settings_go_through_postcard() {
    let settings = (Policy::VolatileTtl, Expiry::After(7));
    let bytes = postcard::to_allocvec(&settings).unwrap();
    assert_eq!((&*bytes, postcard::from_bytes(&bytes)), (&[7, 3, 7][..], Ok(settings)));
}

#[cfg(feature = "aborting")]
#[test]
fn a_keyspace_can_be_in_a_type_that_derives_clone() {
    let keys = crate::filled(redlet_keyspace::Policy::AllKeysLru, 50);
    let copy = keys.clone();
    assert!(copy == keys && copy.policy() == keys.policy());
}
