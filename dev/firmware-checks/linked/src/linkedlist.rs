//! `redlet-linkedlist`

use core::mem;

use redlet_linkedlist::{Cursor, CursorMut, LinkedList};

use crate::opaque::{answer, walk, walk_both_ways};

pub fn all() {
    calls!((list: &mut LinkedList<u32>, other: &mut LinkedList<u32>, item: u32, index: i64) {
        (list.len(), list.is_empty(), list.heap_bytes(), list.contains(&item), list == other);
        (list.front(), list.back(), list.get(index));
        list.front_mut();
        list.back_mut();
        list.get_mut(index);
        (list.push_front(item), list.push_back(item), list.try_extend([item, item]));
        (list.pop_front(), list.pop_back());
        list.retain(|item| answer(item));
        walk(list.extract_if(|item| answer(item)));
        LinkedList::try_from_iter([item, item]);
        list.clear();
        list.append(other);
        list.split_off(index);
        (list.try_clone(), list.try_clone_with(|item| Ok(answer(item))));
        walk_both_ways(list.iter());
        walk_both_ways(list.iter_mut());
        walk_both_ways(mem::take(list).into_iter());
        (list.cursor_front(), list.cursor_back());
        list.cursor_front_mut();
        list.cursor_back_mut();
    });
    calls!((reader: &mut Cursor<u32>, editor: &mut CursorMut<u32>, item: u32) {
        (reader.index(), reader.current(), reader.peek_next(), reader.peek_prev());
        (reader.move_next(), editor.move_next());
        (reader.move_prev(), editor.move_prev());
        (editor.index(), editor.current());
        editor.peek_next();
        editor.peek_prev();
        (editor.insert_before(item), editor.insert_after(item));
        editor.remove_current();
    });
}
