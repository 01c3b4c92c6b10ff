//! Where nodes start and end. The lengths under the `Redis` rule are those in the `DUMP` payloads
//! of Valkey 9.1, with `list-max-listpack-size` set to -1 (4 KiB) or to 4.

use std::panic::{AssertUnwindSafe, catch_unwind};

use redlet_base::{Quota, Value};
use redlet_listpack::Listpack;
use redlet_quicklist::End::{Back, Front};
use redlet_quicklist::{Fill, LongList, Quicklist, node};
use redlet_testkit::heap;

use crate::support::{Redis, Strict, list_of, node_lens, set_limits};

#[test]
fn pushes_fill_a_node_as_far_as_a_server_does() {
    set_limits(usize::MAX, 4096);
    let text = [b'x'; 4097];
    for (len, per_node) in [(6, 510), (10, 340), (100, 39), (1357, 3), (1358, 2), (2039, 1)] {
        let list = list_of::<Redis>(vec![&text[..len]; 2 * per_node + 1]);
        assert_eq!(node_lens(&list), [per_node, per_node, 1], "{len} bytes each");
    }
    assert_eq!(node_lens(&list_of::<Redis>([&text[..2000], &text[..2077]])), [2]);
    assert_eq!(node_lens(&list_of::<Redis>([&text[..2000], &text[..2078]])), [1, 1]);
}

#[test]
fn insertions_split_and_merge_nodes_as_a_server_does() {
    set_limits(4, 8192);
    let mut list = list_of::<Redis>(0..16);
    let mut step = |removed: &[i64], pivot: i64, side, value: Value<'_>, lens: &[usize]| {
        list.retain(&mut |element| !removed.iter().any(|&number| element == number));
        let position = list.iter().position(|element| element == pivot).unwrap();
        list.insert(position, side, value, Quota::UNLIMITED).unwrap();
        assert_eq!(node_lens(&list), lens, "beside {pivot}");
    };
    step(&[], 6, Front, 100.into(), &[4, 3, 2, 4, 4]);
    step(&[], 3, Back, 101.into(), &[4, 4, 2, 4, 4]);
    step(&[], 12, Front, 102.into(), &[4, 4, 2, 4, 1, 4]);
    step(&[], 9, Back, 103.into(), &[4, 4, 4, 4, 4]);
    step(&[0, 1, 2, 101, 4], 100, Back, 104.into(), &[1, 3, 4, 4, 4]);
    step(&[], 100, Back, 105.into(), &[1, 4, 4, 4, 4]);
    step(&[10, 11], 105, Back, 106.into(), &[4, 2, 4, 2, 4]);
    step(&[], 13, Front, 107.into(), &[4, 2, 4, 4, 3]);
    step(&[], 14, Front, 108.into(), &[4, 2, 4, 4, 4]);
    step(&[], 100, Back, (&[b'x'; 9000]).into(), &[3, 1, 1, 2, 4, 4, 4]);

    list.replace(17, (&[b'x'; 9000]).into(), Quota::UNLIMITED).unwrap();
    assert_eq!(node_lens(&list), [3, 1, 1, 2, 4, 4, 2, 1, 1]);
    list.replace(17, 200.into(), Quota::UNLIMITED).unwrap();
    assert_eq!(node_lens(&list), [3, 1, 1, 2, 4, 4, 2, 2]);
}

#[test]
fn a_strict_split_merges_the_halves_with_their_neighbours() {
    set_limits(4, 8192);
    let mut list = list_of::<Strict>(0..12);
    list.trim(Front, 3);
    list.trim(Back, 3);
    list.insert(2, Back, 100.into(), Quota::UNLIMITED).unwrap();
    assert_eq!(node_lens(&list), [4, 3]);
}

#[test]
fn only_the_strict_rule_merges_the_nodes_that_removals_thin() {
    fn thinned<R: Fill>(mut list: Quicklist<R>) -> Vec<usize> {
        list.retain(&mut |element| element.to_int().unwrap() % 8 == 0);
        assert!(list.iter().eq((0..80).step_by(8)));
        node_lens(&list)
    }
    set_limits(8, 8192);
    assert_eq!(thinned(list_of::<Strict>(0..80)), [8, 2]);
    assert_eq!(thinned(list_of::<Redis>(0..80)), [1; 10]);
}

#[test]
fn shorter_replacements_merge_strict_nodes() {
    set_limits(usize::MAX, 128);
    let mut list = list_of::<Strict>([&[b'x'; 100]; 20]);
    for position in [(0..10).collect::<Vec<_>>(), (10..20).rev().collect()].concat() {
        list.replace(position, 7.into(), Quota::UNLIMITED).unwrap();
    }
    assert_eq!(node_lens(&list), [20]);
}

#[test]
fn a_new_node_takes_a_full_block_only_if_it_can_fill_it() {
    // A block has a prefix of four bytes.
    set_limits(usize::MAX, 512);
    assert!(list_of::<Strict>(0..1).nodes().all(|node| node.heap_bytes() == 516));
    set_limits(8, 8192);
    assert!(list_of::<Strict>(0..9).nodes().all(|node| node.heap_bytes() < 64));
}

#[test]
fn a_long_element_raises_most_growth_only_while_it_is_there() {
    set_limits(usize::MAX, 512);
    let mut list = list_of::<Strict>(0..1000);
    let usual = list.most_growth(10);
    list.push(Back, (&[b'x'; 5000]).into(), Quota::UNLIMITED).unwrap();
    list.trim(Back, 1);
    assert_eq!(list.most_growth(10), usual);
}

#[test]
fn a_list_of_half_a_node_gives_up_its_block() {
    set_limits(4, 8192);
    let mut list = list_of::<Redis>(0..6);
    for (count, left) in [(0, None), (3, None), (1, Some(2))] {
        list.trim(Back, count);
        assert_eq!(heap::full(|| list.take_if_small()).map(|node| node.len()), left);
    }
    assert_eq!((list.len(), list.heap_bytes()), (0, 0));
}

#[test]
fn a_panic_in_retain_leaves_the_totals_true() {
    set_limits(8, 8192);
    for last in 0..100 {
        let mut list = list_of::<Strict>(0..100);
        let mut keep = |element: Value<'_>| match element.to_int().unwrap() {
            number if number == last => std::panic::resume_unwind(Box::new(())),
            number => number % 5 == 0,
        };
        assert!(catch_unwind(AssertUnwindSafe(|| list.retain(&mut keep))).is_err());

        let kept = |&number: &i64| number % 5 == 0 || number >= last;
        let numbers = list.iter().filter_map(Value::to_int);
        assert!(numbers.filter(kept).eq((0..100).filter(kept)));
        assert_eq!(list.len(), list.iter().count());
        let bytes = list.heap_bytes() as isize;
        assert_eq!(heap::measure(|| list.trim(Front, 100)).1.growth, -bytes);
    }
}

#[test]
fn a_lone_node_is_trimmed_by_any_count_from_none_to_too_many() {
    for count in 0..=4 {
        let kept = 3 - count.min(3);
        for (end, expected) in [(Front, 3 - kept..3), (Back, 0..kept)] {
            let mut packed = Listpack::new();
            packed.try_extend(0..3).unwrap();
            heap::full(|| node::trim(&mut packed, end, count as usize));
            assert!(packed.iter().eq(expected), "{count} from the {end:?} left {packed:?}");
        }
    }
}
