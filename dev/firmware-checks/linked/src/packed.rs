//! `redlet-listpack` and `redlet-ziplist`, in each kind of storage.

use redlet_listpack::{
    Cursor, CursorMut, Format, Heap, ListpackFormat, Packed, PackedView, Storage, Value,
};
use redlet_ziplist::ZiplistFormat;

use crate::opaque::{answer, see, walk_both_ways};

pub fn all() {
    in_format::<ListpackFormat>();
    in_format::<ZiplistFormat>();
}

fn in_format<F: Format>() {
    in_storage::<F, Heap>();
    in_storage::<F, [u8; 300]>();
    in_storage::<F, &mut [u8]>();
    in_storage::<F, heapless::Vec<u8, 300>>();
    in_storage::<F, heapless::Vec<u8, 255, u8>>();
    calls!((list: &mut Packed<F>, bytes: &[u8], n: usize) {
        Packed::<F>::from_bytes(bytes);
        list.try_clone();
        list.try_reserve_bytes_exact(n);
        list.shrink_to_fit();
        list.split_off(answer(()));
        PackedView::<F>::new(bytes);
        PackedView::<F>::from_prefix(bytes);
    });
    calls!((view: PackedView<F>, other: PackedView<F>, value: Value, index: i64, n: usize) {
        (view.as_bytes(), view.len(), view.is_empty(), view == other);
        (view.get(index), view.front(), view.back());
        (view.cursor(index), view.find(value, n));
        walk_both_ways(view.iter());
    });
    calls!((cursor: &mut Cursor<F>) {
        (cursor.index(), cursor.current(), cursor.peek_next());
        cursor.move_next();
        cursor.move_prev();
    });
}

fn in_storage<F: Format, S: Storage>() {
    calls!((storage: S, bytes: &[u8]) {
        Packed::<F, S>::new_in(storage);
        Packed::<F, S>::from_bytes_in(bytes, storage);
    });
    calls!((list: &mut Packed<F, S>, value: Value, values: &[Value], index: i64, n: usize) {
        (list.view(), list.as_bytes(), list.len(), list.is_empty(), list.heap_bytes());
        (list.get(index), list.front(), list.back());
        (list.cursor(index), list.find(value, n));
        walk_both_ways(list.iter());
        list.push_front(value);
        list.push_back(value);
        list.push_all_back(values);
        list.try_extend(values.iter().copied());
        list.append(answer(()));
        list.insert(index, value);
        list.replace(index, value);
        list.pop_front_with(|value| see(value));
        list.pop_back_with(|value| see(value));
        list.remove_range(index, answer(()));
        list.retain(|value| answer(value));
        list.clear();
        list.try_reserve_bytes(n);
        list.cursor_mut(index);
        list.find_mut(value, n);
    });
    calls!((cursor: &mut CursorMut<F, S>, value: Value, values: &[Value], n: usize) {
        (cursor.index(), cursor.current(), cursor.peek_next());
        cursor.move_next();
        cursor.move_prev();
        cursor.insert_before(value);
        cursor.insert_all_before(values);
        cursor.replace(value);
        cursor.remove(n);
    });
}
