//! Changes to single elements, which must add up to what is in RAM.

use redlet_keyspace::{Error, Keyspace};

use crate::{boot, committed};

type Write = fn(&mut Keyspace, &str) -> Result<bool, Error>;

/// Replaces the only element of a collection twice, with writes to another key in between.
fn check(insert: Write, remove: Write) -> Result<(), Error> {
    let (flash, mut store, mut keys) = committed(0);
    insert(&mut keys, "old")?;
    store.commit(&mut keys).unwrap();

    insert(&mut keys, "passing")?;
    remove(&mut keys, "old")?;
    keys.set("other", 1)?;
    insert(&mut keys, "new")?;
    remove(&mut keys, "passing")?;
    store.commit(&mut keys).unwrap();
    assert_eq!(boot(&flash).1, keys);
    Ok(())
}

#[test]
fn a_collection_survives_a_commit_that_replaces_every_element() -> Result<(), Error> {
    check(
        |keys, name| keys.set_mut("k")?.insert(name),
        |keys, name| Ok(keys.set_mut("k")?.remove(name)),
    )?;
    check(
        |keys, name| keys.hash_mut("k")?.insert(name, 1),
        |keys, name| Ok(keys.hash_mut("k")?.remove(name)),
    )?;
    check(
        |keys, name| keys.sorted_set_mut("k")?.insert(name, 1.0),
        |keys, name| Ok(keys.sorted_set_mut("k")?.remove(name)),
    )
}

#[test]
fn a_list_write_that_finds_nothing_is_no_change() -> Result<(), Error> {
    let (_, mut store, mut keys) = committed(0);
    keys.list_mut("k")?.push_back("only")?;
    store.commit(&mut keys).unwrap();

    let mut list = keys.list_mut("k")?;
    assert!(!list.insert_before("none", 1)? && !list.insert_after("none", 1)?);
    assert_eq!(list.remove("none", 0), 0);
    list.retain(|_| true);
    assert!(store.is_committed(&keys));
    Ok(())
}
