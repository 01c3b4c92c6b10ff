//! Regions that a release wrote, which every later one must mount. They are never written again.
//!
//! Each has been through several images, both gradual and whole, and holds every kind of record.

use redlet_flash::Found;
use redlet_flash_sim::Flash;
use redlet_keyspace::{Error, Expiry, Keyspace};

use crate::{boot, fill};

/// What each holds, on a clock that restarts at 0.
fn contents() -> Result<Keyspace, Error> {
    let mut keys = Keyspace::new();
    fill(&mut keys, 20);
    keys.set("", "")?;
    keys.set("integer", i64::MIN)?;
    keys.set("every byte, under a name of over 30", &Vec::from_iter(0..=u8::MAX))?;
    keys.set_with("lease", "10.0.0.7", Expiry::After(5_000))?;
    keys.list_mut("list")?.try_extend(["first", "changed", "3", "last"])?;
    keys.hash_mut("hash")?.try_extend([("name", "boiler"), ("rssi", "-61")])?;
    keys.set_mut("set")?.try_extend(["1", "two"])?;
    keys.sorted_set_mut("sorted")?.try_extend([("low", f64::NEG_INFINITY), ("tenth", 0.1)])?;
    Ok(keys)
}

fn check<const W: usize, const P: usize>(bytes: &[u8], expected: Found) {
    let flash = Flash::<W, P>::holding(bytes.to_vec());
    let (mut store, mut keys, found) = boot(&flash);
    assert_eq!((found, &keys), (expected, &contents().unwrap()));

    keys.list_mut("list").unwrap().push_back("later").unwrap();
    store.commit(&mut keys).unwrap();
    assert_eq!(boot(&flash).1, keys);
}

#[test]
fn version_1_mounts_with_each_unit() {
    check::<1, 512>(include_bytes!("../fixtures/v1-write-1.flash"), Found::Clean);
    check::<8, 2048>(include_bytes!("../fixtures/v1-write-8.flash"), Found::Clean);
    check::<16, 1024>(include_bytes!("../fixtures/v1-write-16.flash"), Found::Clean);
    check::<32, 4096>(include_bytes!("../fixtures/v1-write-32.flash"), Found::Clean);
}

#[test]
fn version_1_mounts_after_a_cut() {
    check::<4, 1024>(include_bytes!("../fixtures/v1-cut-commit.flash"), Found::Recovered);
    check::<4, 1024>(include_bytes!("../fixtures/v1-cut-image.flash"), Found::Clean);
}
