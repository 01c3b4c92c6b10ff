//! Hashers, callbacks and destructors that lie or panic. The order must stay valid.

use std::cell::Cell;
use std::hash::{BuildHasher, DefaultHasher, Hasher};

use redlet_skiplist::{SkipList, SkipMap};
use redlet_testkit::heap;
use redlet_testkit::unwind::{Bomb, burn, explode, panics};

use crate::{Model, assert_holds};

/// Starts every hash from whatever its function returns.
struct Salted<F>(F);

impl<F: Fn() -> u32> BuildHasher for Salted<F> {
    type Hasher = DefaultHasher;

    fn build_hasher(&self) -> DefaultHasher {
        let mut hasher = DefaultHasher::new();
        hasher.write_u32(self.0());
        hasher
    }
}

#[test]
fn a_hasher_that_changes_its_mind_only_lets_duplicates_in() {
    let calls = Cell::new(0);
    heap::assert_no_leak(|| {
        let mut list = SkipList::with_hasher(Salted(|| calls.replace(calls.get() + 1) % 3));
        for step in 0..2000_u32 {
            list.insert(step % 90, f64::from(step % 7)).unwrap();
            list.remove(step * 11 % 90);
            if step % 400 == 0 {
                list.remove_range(10, 39);
            }
        }
        assert!(list.iter().is_sorted_by_key(|(member, score)| (score, member)));
        assert!((0..list.len() as i64).filter_map(|rank| list.get(rank)).eq(list.iter()));
        assert_eq!(list.len(), list.remove_range(0, -1));
    });
}

#[test]
fn a_hasher_that_panics_during_a_split_leaves_the_new_member_in() {
    let (model, fuse) = (Model::of(200), Cell::new(0));
    let mut list = SkipList::with_hasher(Salted(|| {
        burn(&fuse);
        0
    }));
    let interrupted = model.iter().zip((2..8).cycle()).filter(|&((member, score), calls)| {
        fuse.set(calls);
        panics(|| list.insert(member, score))
    });
    assert!(interrupted.count() > 10);
    fuse.set(0);
    assert_holds(&list, &model);
}

#[test]
fn a_panicking_callback_stops_where_it_is() {
    let mut model = Model::of(100);
    let (list, usage) = heap::measure(|| {
        let mut list = model.to_list();
        assert!(panics(|| list.retain(|_, score| score >= 10.0 && explode())));
        assert!(panics(|| list.pop_min_with(|_, _| explode())));
        assert!(panics(|| list.pop_max_with(|_, _| explode())));
        list
    });
    model.0.retain(|entry| entry.1 >= 10.0);
    assert_holds(&list, &model);
    assert_eq!(list.heap_bytes() as isize, usage.growth);
}

#[test]
fn a_panicking_destructor_drops_nothing_twice_and_keeps_the_counts_true() {
    type Removal = fn(&mut SkipMap<u64, Bomb>);
    // Each removes from the lowest score up, and leaves this many members.
    let removals: [(Removal, usize); 6] = [
        (|map| map.retain(|_, _, _| false), 130),
        (|map| _ = map.remove_range(0, -1), 130),
        (|map| (0..200).for_each(|member| drop(map.remove(member))), 130),
        (|map| while map.pop_min_with(|_, _| ()).is_some() {}, 130),
        (|map| map.clear(), 0),
        (|map| drop(std::mem::take(map)), 0),
    ];
    for (remove_all, left) in removals {
        let (drops, fuse) = ([const { Cell::new(0) }; 200], Cell::new(70));
        let (map, usage) = heap::measure(|| {
            let bombs =
                (0_u8..).zip(&drops).map(|(n, drops)| (n, n.into(), Bomb { drops, fuse: &fuse }));
            let mut map = SkipMap::try_from_iter(bombs).unwrap();
            assert!(panics(|| remove_all(&mut map)));
            map
        });
        assert_eq!((map.len(), map.heap_bytes() as isize), (left, usage.growth));
        for (member, drops) in (0..200_u8).zip(&drops) {
            let rank = usize::from(member).checked_sub(200 - left);
            assert_eq!((map.rank(member), drops.get()), (rank, u32::from(rank.is_none())));
        }
        drop(map);
        assert!(drops.iter().all(|drops| drops.get() == 1));
    }
}

#[test]
fn a_panicking_clone_or_default_leaks_nothing_and_adds_nothing() {
    struct Explosive;

    impl Clone for Explosive {
        fn clone(&self) -> Self {
            explode()
        }
    }

    impl Default for Explosive {
        fn default() -> Self {
            explode()
        }
    }

    heap::assert_no_leak(|| {
        let mut map = SkipMap::try_from_iter([("a", 1_i64, Explosive)]).unwrap();
        assert!(panics(|| map.try_clone()) && panics(|| map.increment("b", 1)));
        assert_eq!((map.len(), map.increment("a", 1)), (1, Ok(2)));
    });
}
