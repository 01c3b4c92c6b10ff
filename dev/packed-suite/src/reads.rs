//! Reading the bytes that the model wrote.

use redlet_base::Value;
use redlet_base::packed::{Packed, PackedView};
use redlet_testkit::{for_seeds, inputs};

use crate::{Model, canonical_integer, element, elements, position};

/// `get`, the ends, and iterators driven from both ends at once.
pub fn indexes_and_iterators<M: Model>() {
    for_seeds(200, |rng| {
        let texts = elements(rng, 12);
        let (list, len) = (M::of(&texts).load(), texts.len());
        assert_eq!(list.front(), texts.first().map(Value::from));
        assert_eq!(list.back(), texts.last().map(Value::from));
        let (mut actual, mut expected) = (list.iter(), texts.iter().map(Value::from));
        for _ in 0..12 {
            let index = inputs::index(rng, len);
            assert_eq!(list.get(index), position(index, len).map(|at| Value::from(&texts[at])));

            let skip = inputs::pick(rng, &[0, 0, 1, 1, 2, 3, usize::MAX]);
            match rng.u8(..4) {
                0 => assert_eq!(actual.next(), expected.next()),
                1 => assert_eq!(actual.next_back(), expected.next_back()),
                2 => assert_eq!(actual.nth(skip), expected.nth(skip)),
                _ => assert_eq!(actual.nth_back(skip), expected.nth_back(skip)),
            }
            assert_eq!((actual.len(), actual.size_hint()), (expected.len(), expected.size_hint()));
            assert_eq!(actual.clone().count(), expected.len());
            assert_eq!(actual.clone().last(), expected.clone().next_back());
        }
    });
}

/// Only every `stride`th entry is tested, and an integer is found as text or as a number.
pub fn find_with_a_stride<M: Model>() {
    for_seeds(200, |rng| {
        let texts = elements(rng, 20);
        let mut list = M::of(&texts).load();
        for wanted in texts.iter().chain([&element(rng)]) {
            let stride = inputs::pick(rng, &[0, 1, 2, 2, 3, usize::MAX]);
            let expected = (0..texts.len()).step_by(stride.max(1)).find(|&at| texts[at] == *wanted);
            let found = list.find(wanted, stride).map(|at| (at.index(), at.peek_next()));
            assert_eq!(found, expected.map(|at| (at, texts.get(at + 1).map(Value::from))));

            let wanted = canonical_integer(wanted).map_or(wanted.into(), Value::Int);
            assert_eq!(list.find_mut(wanted, stride).map(|at| at.index()), expected);
        }
    });
}

/// A cursor goes one step past the last entry, and none before the first.
pub fn cursors_stop_at_the_ends<M: Model>() {
    let list = M::of(&["a", "b"]).load();
    assert!(list.cursor(2).is_none() && list.cursor(-3).is_none());
    let mut cursor = list.cursor(-2).unwrap();
    assert!(!cursor.move_prev());
    assert_eq!((cursor.index(), cursor.current()), (0, Some("a".into())));
    assert!(cursor.move_next() && cursor.move_next() && !cursor.move_next());
    assert_eq!((cursor.index(), cursor.current(), cursor.peek_next()), (2, None, None));
    assert!(cursor.move_prev());
    assert_eq!((cursor.index(), cursor.current()), (1, Some("b".into())));
}

/// A view borrows its strings from wherever the bytes happen to be.
pub fn views_at_any_alignment<M: Model>() {
    let texts = ["70000", "text", "-5000000000", "300"];
    for offset in 0..4 {
        let buffer = [vec![0; offset], M::of(&texts).bytes()].concat();
        let view = PackedView::<M::Format>::new(&buffer[offset..]).unwrap();
        assert!(view.iter().eq(texts) && view.iter().rev().eq(texts.into_iter().rev()));
        let Some(Value::Bytes(text)) = view.get(1) else {
            panic!("a string came back as a number")
        };
        assert!(buffer.as_ptr_range().contains(&text.as_ptr()));
    }
}

/// `Debug`, `PartialEq` and the copies do not depend on the storage.
pub fn traits_go_by_entries<M: Model>() {
    let heap = M::of(&["a\n", "-7"]).load();
    let mut array = Packed::<M::Format, _>::from_bytes_in(heap.as_bytes(), [0xff; 64]).unwrap();
    assert_eq!(format!("{heap:?} {array:?}"), r#"["a\n", "-7"] ["a\n", "-7"]"#);
    let (heap_copy, array_copy) = (heap.try_clone().unwrap(), array.clone());
    array.replace(1, 7).unwrap();
    assert_ne!(heap, array);
    assert_eq!(heap_copy, array_copy);
    assert_eq!(PackedView::<M::Format>::default().as_bytes(), M::default().bytes());
}
