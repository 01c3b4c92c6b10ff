use redlet_object::{Embedded, Encoding, Error, List, Modern, Profile, Value};
use redlet_testkit::{Rng, heap, inputs};

use crate::support::{
    Modelled, assert_walks_like, bytes, element, layout_and_copy, redis_range, run_model,
};

type Model = Vec<Vec<u8>>;

#[derive(Debug)]
pub(crate) enum Change {
    PushFront(Vec<u8>),
    PushBack(Vec<u8>),
    PushFrontBounded(Vec<u8>, usize),
    PushBackBounded(Vec<u8>, usize),
    Set(i64, Vec<u8>),
    Insert { pivot: Vec<u8>, after: bool, value: Vec<u8> },
    PopFront,
    PopBack,
    Remove(Vec<u8>, i64),
    Trim(i64, i64),
    KeepShorterThan(usize),
}

/// Stands for a popped element without copying it.
fn digest(element: Value<'_>) -> i64 {
    element.text().iter().fold(1, |sum: i64, &byte| sum.wrapping_mul(31).wrapping_add(byte.into()))
}

impl<P: Profile> Modelled for List<P> {
    type Model = Model;
    type Change = Change;

    fn random_change(model: &Model, rng: &mut Rng) -> Change {
        let known = model.get(rng.usize(..=model.len())).cloned().unwrap_or_else(|| element(rng));
        let len = model.len();
        match rng.u8(..44) {
            0..=5 => Change::PushFront(element(rng)),
            6..=11 => Change::PushBack(element(rng)),
            12..=17 => Change::Set(inputs::index(rng, len), element(rng)),
            18..=29 => Change::Insert { pivot: known, after: rng.bool(), value: element(rng) },
            30 | 31 => Change::PopFront,
            32 | 33 => Change::PopBack,
            34..=37 => Change::Remove(known, inputs::index(rng, 1)),
            38 => Change::Trim(inputs::index(rng, len), inputs::index(rng, len)),
            39 | 40 => Change::PushFrontBounded(element(rng), rng.usize(len / 2..len + 3)),
            41 | 42 => Change::PushBackBounded(element(rng), rng.usize(len / 2..len + 3)),
            _ => Change::KeepShorterThan(rng.usize(..30)),
        }
    }

    fn is_removal(change: &Change) -> bool {
        use Change::*;
        matches!(change, PopFront | PopBack | Remove(..) | Trim(..) | KeepShorterThan(_))
    }

    fn apply(&mut self, change: &Change) -> Result<i64, Error> {
        match change {
            Change::PushFront(value) => self.push_front(value)?,
            Change::PushBack(value) => self.push_back(value)?,
            Change::PushFrontBounded(value, most) => self.push_front_bounded(value, *most)?,
            Change::PushBackBounded(value, most) => self.push_back_bounded(value, *most)?,
            Change::Set(index, value) => self.set(*index, value)?,
            Change::Insert { pivot, after: true, value } => {
                return self.insert_after(pivot, value).map(i64::from);
            }
            Change::Insert { pivot, value, .. } => {
                return self.insert_before(pivot, value).map(i64::from);
            }
            Change::PopFront => return Ok(self.pop_front_with(digest).unwrap_or(0)),
            Change::PopBack => return Ok(self.pop_back_with(digest).unwrap_or(0)),
            Change::Remove(value, count) => return Ok(self.remove(value, *count) as i64),
            Change::Trim(start, stop) => self.trim(*start, *stop),
            Change::KeepShorterThan(len) => self.retain(|element| element.len() < *len),
        }
        Ok(0)
    }

    fn apply_to_model(model: &mut Model, change: &Change) -> Result<i64, Error> {
        match change {
            Change::PushFront(value) => model.insert(0, value.clone()),
            Change::PushBack(value) => model.push(value.clone()),
            Change::PushFrontBounded(value, most) => {
                model.insert(0, value.clone());
                model.truncate(*most);
            }
            Change::PushBackBounded(value, most) => {
                model.push(value.clone());
                model.drain(..model.len().saturating_sub(*most));
            }
            Change::Set(index, value) => {
                let positions = redis_range(&Vec::from_iter(0..model.len()), *index, *index);
                model[*positions.first().ok_or(Error::OutOfRange)?] = value.clone();
            }
            Change::Insert { pivot, after, value } => {
                if let Some(at) = model.iter().position(|element| element == pivot) {
                    model.insert(at + usize::from(*after), value.clone());
                    return Ok(1);
                }
            }
            Change::PopFront if model.is_empty() => {}
            Change::PopFront => return Ok(digest(Value::Bytes(&model.remove(0)))),
            Change::PopBack => {
                return Ok(model.pop().map_or(0, |last| digest(Value::Bytes(&last))));
            }
            Change::Remove(value, count) => {
                let mut removed = 0;
                while *count == 0 || removed < count.unsigned_abs() {
                    let mut matches = (0..model.len()).filter(|&at| model[at] == *value);
                    let Some(at) = (if *count < 0 { matches.next_back() } else { matches.next() })
                    else {
                        break;
                    };
                    model.remove(at);
                    removed += 1;
                }
                return Ok(removed as i64);
            }
            Change::Trim(start, stop) => *model = redis_range(model, *start, *stop),
            Change::KeepShorterThan(len) => model.retain(|element| element.len() < *len),
        }
        Ok(0)
    }

    fn check(&self, model: &Model, rng: &mut Rng) {
        let (start, stop) = (inputs::index(rng, model.len()), inputs::index(rng, model.len()));
        let wanted = element(rng);
        assert_walks_like(self.range(start, stop), bytes, redis_range(model, start, stop), rng);
        assert_eq!(self.get(start).map(bytes), redis_range(model, start, start).pop());
        heap::full(|| {
            assert_eq!(self.len(), model.len());
            assert!(self.iter().eq(model), "{self:?}");
            assert_eq!(self.position(&wanted), model.iter().position(|element| *element == wanted));
        });
    }

    layout_and_copy!();
}

fn matches_its_model<P: Profile>() {
    run_model::<List<P>>(2);
}
for_profiles!(matches_its_model);

fn extending_says_how_far_it_got<P: Profile>() {
    let check = |list: &mut List<P>, result: Result<(), redlet_object::Partial>| {
        let completed = result.err().map_or(300, |partial| partial.completed() as i64);
        assert!(list.iter().eq((0..completed).rev()));
    };
    assert!(heap::fail_each_allocation(List::default, |l| l.try_extend_front(0..300), check) > 1);
}
for_profiles!(extending_says_how_far_it_got: embedded = Embedded, modern = Modern, classic = Classic);

#[test]
fn no_change_makes_an_embedded_node_large() {
    let (mut list, mut rng, text) = (List::new(), Rng::with_seed(1), [b'x'; 200]);
    list.try_extend(0..400).unwrap();
    let ((), usage) = heap::measure(|| {
        for _ in 0..600 {
            let value = &text[..rng.usize(..text.len())];
            list.set(rng.i64(0..400), value).unwrap();
            list.insert_after(rng.i64(0..400), value).unwrap();
        }
    });
    // A block grows by an eighth, and has a prefix of four bytes.
    assert!(usage.largest <= Embedded::limits().list_bytes * 9 / 8 + 4, "{usage:?}");
}

/// The encodings are those that Valkey 9.1 reports after the same commands.
#[test]
fn a_removal_that_matches_nothing_keeps_the_encoding() {
    for count in [-2, 0, 2] {
        let mut list = List::<Modern>::default();
        list.try_extend(["a", "b"]).unwrap();
        assert_eq!(list.insert_after("absent", &[b'x'; 9000][..]), Ok(false));
        assert_eq!((list.remove("absent", count), list.encoding()), (0, Encoding::Quicklist));
        assert_eq!((list.remove("a", count), list.encoding()), (1, Encoding::Listpack));
    }
}

#[test]
fn a_pop_that_cannot_copy_keeps_the_element() {
    let elements = ["the first, too long for an object", "7", "the last, too long for an object"];
    let mut list = List::new();
    list.try_extend(elements).unwrap();

    let refusals = heap::full(|| [list.pop_front(), list.pop_back()]);
    assert_eq!(refusals, [Err(Error::OutOfMemory), Err(Error::OutOfMemory)]);

    let popped = [list.pop_back(), list.pop_front(), list.pop_front()];
    assert_eq!(
        popped.map(|copy| copy.unwrap().unwrap().to_string()),
        [2, 0, 1].map(|at| elements[at])
    );
    assert_eq!((list.pop_front(), list.pop_back()), (Ok(None), Ok(None)));
}
