//! Random operations against a `VecDeque`.

use std::collections::VecDeque;

use redlet_linkedlist::{Error, LinkedList};
use redlet_testkit::{Rng, for_seeds, inputs};

use crate::{assert_holds, list_of};

#[test]
fn random_operations_match_a_deque() {
    for_seeds(100, |rng| {
        let (mut list, mut model) = (LinkedList::new(), VecDeque::new());
        for _ in 0..300 {
            step(rng, &mut list, &mut model);
            assert_holds(&list, model.make_contiguous());
        }
    });
}

fn step(rng: &mut Rng, list: &mut LinkedList<u8>, model: &mut VecDeque<u8>) {
    let (value, index) = (rng.u8(..50), inputs::index(rng, model.len()));
    let len = model.len() as i64;
    let position = (0..model.len()).find(|&at| [at as i64, at as i64 - len].contains(&index));
    match rng.u8(..20) {
        0..=4 => {
            list.push_back(value).unwrap();
            model.push_back(value);
        }
        5..=9 => {
            list.push_front(value).unwrap();
            model.push_front(value);
        }
        10 => assert_eq!(list.pop_front(), model.pop_front()),
        11 => assert_eq!(list.pop_back(), model.pop_back()),
        12 => {
            assert_eq!(list.get(index), position.map(|at| &model[at]));
            assert_eq!(list.get_mut(index), position.map(|at| &mut model[at]));
            assert_eq!(list.front_mut(), model.front_mut());
            assert_eq!(list.back_mut(), model.back_mut());
            assert_eq!(list.contains(&value), model.contains(&value));
        }
        13 => {
            list.retain(|element| element % 5 != value % 5);
            model.retain(|element| element % 5 != value % 5);
        }
        14..=16 => match position {
            Some(at) => {
                let (mut tail, mut model_tail) =
                    (list.split_off(index).unwrap(), model.split_off(at));
                assert_holds(list, model.make_contiguous());
                assert_holds(&tail, model_tail.make_contiguous());
                tail.append(list);
                model_tail.append(model);
                assert_holds(list, &[]);
                list.append(&mut tail);
                model.append(&mut model_tail);
            }
            None if index == model.len() as i64 => {
                assert!(list.split_off(index).unwrap().is_empty())
            }
            None => assert_eq!(list.split_off(index), Err(Error::OutOfRange)),
        },
        17 => *list = list.try_clone().unwrap(),
        18 => {
            list.iter_mut().for_each(|element| *element ^= value);
            model.iter_mut().for_each(|element| *element ^= value);
        }
        _ if value < 10 => {
            list.clear();
            model.clear();
        }
        _ => {
            let limit = usize::from(value % 4);
            let select = |element: &mut u8| {
                *element ^= 1;
                element.is_multiple_of(3)
            };
            let mut expected = Vec::from(std::mem::take(model));
            assert!(
                list.extract_if(select).take(limit).eq(expected.extract_if(.., select).take(limit))
            );
            *model = expected.into();
        }
    }
}

/// The model is a ring that holds `None` for the ghost, turned so that the cursor is at its front.
#[test]
fn a_cursor_edits_as_on_a_ring_with_a_ghost() {
    for_seeds(300, |rng| {
        let len = rng.u32(..5);
        let mut list = list_of(0..len);
        let mut ring: VecDeque<_> = (0..len).map(Some).chain([None]).collect();
        let ghost = |ring: &VecDeque<Option<u32>>| ring.iter().position(Option::is_none).unwrap();
        let mut cursor = list.cursor_front_mut();
        for value in len..len + rng.u32(..60) {
            match rng.u8(..6) {
                0 => {
                    cursor.move_next();
                    ring.rotate_left(1);
                }
                1 => {
                    cursor.move_prev();
                    ring.rotate_right(1);
                }
                2 => {
                    cursor.insert_before(value).unwrap();
                    ring.push_back(Some(value));
                }
                3 => {
                    cursor.insert_after(value).unwrap();
                    ring.insert(1, Some(value));
                }
                _ => assert_eq!(cursor.remove_current(), ring[0].and_then(|_| ring.pop_front()?)),
            }
            assert_eq!(cursor.index(), ring[0].map(|_| ring.len() - 1 - ghost(&ring)));
            assert_eq!(cursor.current().copied(), ring[0]);
            assert_eq!(cursor.peek_next().copied(), ring[1 % ring.len()]);
            assert_eq!(cursor.peek_prev().copied(), ring[ring.len() - 1]);
        }
        ring.rotate_left(ghost(&ring));
        assert_holds(&list, &ring.into_iter().flatten().collect::<Vec<_>>());
    });
}

#[test]
fn a_reading_cursor_wraps_through_the_ghost_and_lends_for_as_long_as_the_list() {
    let list = list_of(["a", "b"]);
    let mut cursor = list.cursor_back();
    let (start, last) = (cursor.clone(), cursor.current());
    cursor.move_next();
    assert_eq!((cursor.peek_prev(), cursor.current()), (last, None));
    cursor.move_next();
    assert_eq!((cursor.index(), cursor.current(), cursor.peek_next()), (Some(0), Some(&"a"), last));
    assert_eq!((start.index(), last), (Some(1), Some(&"b")));
}

#[test]
fn iterators_meet_in_the_middle_and_stay_finished() {
    fn check(rng: &mut Rng, mut iter: impl DoubleEndedIterator<Item = u32> + ExactSizeIterator) {
        let mut model = 0..7;
        for _ in 0..10 {
            assert_eq!(iter.len(), model.len());
            match rng.bool() {
                true => assert_eq!(iter.next(), model.next()),
                false => assert_eq!(iter.next_back(), model.next_back()),
            }
        }
    }

    for_seeds(30, |rng| {
        let mut list = list_of(0..7);
        assert_eq!(list.iter().last(), Some(&6));
        check(rng, list.iter().copied());
        check(rng, list.iter_mut().map(|element| *element));
        check(rng, list.into_iter());
    });
}
