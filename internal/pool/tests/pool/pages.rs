use redlet_pool::Table;
use redlet_testkit::heap;

use crate::{remove, set};

/// The size of the records that `fill` makes: a link, 3 bytes of header and 13 of data.
const RECORD: usize = size_of::<usize>() + 16;

fn fill(table: &mut Table<()>, keys: std::ops::Range<u32>) {
    keys.for_each(|key| assert!(set(table, &key.to_le_bytes(), b"some data")));
}

/// The most that `len` such records should take: themselves, the buckets, and 5% for the rest.
fn budget(len: usize) -> usize {
    (len * RECORD + len * size_of::<usize>() * 4 / 7) * 105 / 100
}

#[test]
fn a_large_table_is_dense_and_made_of_small_blocks() {
    let mut table = Table::new();
    let ((), usage) = heap::measure(|| fill(&mut table, 0..10_000));
    assert!(usage.largest <= 1024 && usage.requests < 700, "{usage:?}");
    assert!(table.heap_bytes() <= budget(10_000));
}

#[test]
fn scattered_removals_give_pages_back_even_on_a_full_heap() {
    let mut table = Table::new();
    fill(&mut table, 0..10_000);
    let scattered = (0..10_000_u32).filter(|key| key % 4 != 0);
    heap::full(|| scattered.for_each(|key| remove(&mut table, &key.to_le_bytes())));
    assert!(table.heap_bytes() <= budget(2500), "{}", table.heap_bytes());
}

#[test]
fn rare_sizes_start_no_page() {
    let mut table = Table::new();
    let ((), usage) = heap::measure(|| {
        (0..100).for_each(|len| assert!(set(&mut table, &[b'k'; 100][..len], b"")));
    });
    // Each record is rounded up to 4, and the buckets and classes take under a kilobyte.
    let records: usize =
        (0..100).map(|len| (size_of::<usize>() + 3 + len).next_multiple_of(4)).sum();
    assert!((records..records + 1024).contains(&(usage.growth as usize)), "{usage:?}");
}

#[test]
fn records_that_were_refused_a_page_mix_with_paged_ones() {
    heap::assert_no_leak(|| {
        let mut table = Table::new();
        for start in (0..1000).step_by(100) {
            fill(&mut table, start..start + 50);
            (start + 50..start + 100)
                .for_each(|key| heap::limited(64, || fill(&mut table, key..key + 1)));
        }
        (0..1000_u32).for_each(|key| remove(&mut table, &(key * 7 % 1000).to_le_bytes()));
        assert_eq!(table.heap_bytes(), 0);
    });
}
