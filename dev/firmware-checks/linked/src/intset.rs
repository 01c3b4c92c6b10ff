//! `redlet-intset`, in each kind of storage.

use redlet_intset::{Heap, Intset, IntsetView, Storage};

use crate::opaque::{answer, bits, walk_both_ways};

pub fn all() {
    in_storage::<Heap>();
    in_storage::<[u8; 300]>();
    in_storage::<&mut [u8]>();
    in_storage::<heapless::Vec<u8, 300>>();
    in_storage::<heapless::Vec<u8, 255, u8>>();
    calls!((set: &mut Intset, view: IntsetView, bytes: &[u8], member: i64, n: usize) {
        Intset::from_bytes(bytes);
        set.try_clone();
        set.try_reserve_bytes_exact(n);
        set.shrink_to_fit();
        IntsetView::new(bytes);
        IntsetView::from_prefix(bytes);
        (view.as_bytes(), view.len(), view.is_empty(), view == set.view());
        (view.contains(member), view.get(member), view.first(), view.last());
        view.random(&mut bits);
        walk_both_ways(view.iter());
    });
}

fn in_storage<S: Storage>() {
    calls!((set: &mut Intset<S>, storage: S, bytes: &[u8], member: i64, n: usize) {
        Intset::new_in(storage);
        Intset::from_bytes_in(bytes, storage);
        (set.view(), set.as_bytes(), set.len(), set.is_empty(), set.heap_bytes());
        (set.contains(member), set.get(member), set.first(), set.last());
        set.random(&mut bits);
        walk_both_ways(set.iter());
        set.insert(member);
        set.try_extend([member, answer(())]);
        set.remove(member);
        set.retain(answer);
        set.clear();
        set.try_reserve_bytes(n);
    });
}
