//! The orders in which a table's entries are shuffled and freed.

use std::cell::RefCell;

use redlet_base::{Prng, Quota};
use redlet_pool::{Half, KeyTable, Shuffled, Table};
use redlet_testkit::heap;

use crate::hash;

#[test]
fn a_shuffle_visits_each_entry_once_even_if_chains_are_long() {
    for (len, hash_mask) in [(0, 0), (1, 0), (100, 0), (1000, 3), (1000, u32::MAX)] {
        let (mut table, hash) = (Table::new(), |key: &[u8]| hash(key) & hash_mask);
        for number in 0..len {
            let key = &u32::to_le_bytes(number);
            table.insert(hash(key), (number, key, b""), |entry| hash(entry.key)).unwrap();
        }
        let shuffled = Shuffled::new(&table, &mut Prng::new(len));
        let mut numbers: Vec<_> = shuffled.map(|entry| *entry.item).collect();
        numbers.sort_unstable();
        assert!(numbers.into_iter().eq(0..len), "{len} entries, {hash_mask:x}");
    }
}

#[test]
fn sorted_keys_are_dropped_from_the_highest_address_down() {
    /// Pretends to own a block at an address, and notes that when it is dropped.
    struct Owner<'a>(usize, &'a RefCell<Vec<usize>>);

    impl Drop for Owner<'_> {
        fn drop(&mut self) {
            self.1.borrow_mut().push(self.0);
        }
    }

    for len in [256, 300, 5000] {
        let dropped = RefCell::new(Vec::with_capacity(len));
        heap::assert_no_leak(|| {
            let mut table = KeyTable::new();
            for number in 0..len {
                let (key, address) = (&number.to_le_bytes(), number * 7919 % len * 4000);
                let item = (&mut Some(Owner(address, &dropped)), None);
                assert!(table.insert((hash(key), key), item, 0, Quota::UNLIMITED).is_ok());
                table.grow(Half::Plain, hash);
            }
            heap::full(|| table.sort_for_freeing(|owner| owner.0));
        });
        assert!(dropped.take().into_iter().eq((0..len).rev().map(|rank| rank * 4000)));
    }
}
