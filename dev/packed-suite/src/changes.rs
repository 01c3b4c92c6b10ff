//! Random changes, after each of which the bytes must be the model's.

use std::ops::Range;

use redlet_base::packed::Packed;
use redlet_base::{Error, Storage, Value};
use redlet_testkit::{Rng, for_seeds, inputs};

use crate::{Model, element, elements, from_front, position};

/// Small enough to be full often.
const CAPACITY: usize = 2000;
const SEEDS: u64 = 20;
const STEPS: usize = 300;

/// The heap never runs out.
pub fn on_the_heap<M: Model>() {
    for_seeds(SEEDS, |rng| run::<M, _>(rng, Packed::new(), usize::MAX));
}

/// An array is used to its last byte.
pub fn in_an_array<M: Model>() {
    for_seeds(SEEDS, |rng| run::<M, [u8; CAPACITY]>(rng, Packed::fixed(), CAPACITY));
}

/// A slice may be of any size and start with anything in it.
pub fn in_a_slice<M: Model>() {
    for_seeds(SEEDS, |rng| {
        let capacity = rng.u16(11..1500).into();
        let mut buffer = vec![0; capacity];
        rng.fill(&mut buffer);
        run::<M, _>(rng, Packed::new_in(&mut buffer[..]), capacity);
    });
}

/// A `heapless::Vec` grows and shrinks within its capacity.
pub fn in_a_heapless_vec<M: Model>() {
    for_seeds(SEEDS, |rng| run::<M, heapless::Vec<u8, CAPACITY>>(rng, Packed::fixed(), CAPACITY));
}

/// Both halves of a split, and their join, have the model's bytes.
pub fn split_and_append<M: Model>() {
    for_seeds(300, |rng| {
        let mut head = M::of(&elements(rng, 8));
        let (len, mut list) = (head.entries().len(), head.load());
        for outside in [len as i64 + 1, -(len as i64) - 1, i64::MIN, i64::MAX] {
            assert_eq!(list.split_off(outside), Err(Error::OutOfRange));
        }

        let (at, mut tail) = (rng.u32(..=len as u32) as usize, head.clone());
        head.remove(at..len);
        tail.remove(0..at);
        let from_back = at < len && rng.bool();
        let split = list.split_off(at as i64 - if from_back { len as i64 } else { 0 }).unwrap();
        assert_eq!((list.as_bytes(), split.as_bytes()), (&*head.bytes(), &*tail.bytes()));

        head.append(&tail);
        list.append(split.view()).unwrap();
        assert_eq!(list.as_bytes(), head.bytes());
    });
}

/// The header's count saturates, and comes back when the list is short enough.
pub fn counts_past_65_535<M: Model>() {
    let count_at = M::default().bytes().len() - 3;
    let check = |list: &Packed<M::Format>, len: usize| {
        assert_eq!(list.len(), len);
        assert_eq!(list.as_bytes()[count_at..][..2], (len.min(65_535) as u16).to_le_bytes());
    };
    let mut list = Packed::new();
    list.try_extend(0..65_534).unwrap();
    check(&list, 65_534);
    list.push_all_back(&[65_534.into(), 65_535.into(), 65_536.into()]).unwrap();
    list.push_back(65_537).unwrap();
    check(&list, 65_538);
    assert_eq!(list.get(65_536).unwrap(), 65_536);
    assert_eq!(list.get(-65_538).unwrap(), 0);
    assert_eq!(Packed::<M::Format>::from_bytes(list.as_bytes()).unwrap().len(), 65_538);

    let tail = list.split_off(65_535).unwrap();
    check(&list, 65_535);
    list.pop_front_with(|_| ());
    check(&list, 65_534);
    list.append(tail.view()).unwrap();
    check(&list, 65_537);
}

fn run<M: Model, S: Storage>(rng: &mut Rng, list: Packed<M::Format, S>, capacity: usize) {
    let mut pair = Pair { list, model: M::default(), capacity };
    for _ in 0..STEPS {
        match rng.u8(..16) {
            0..7 if pair.len() < 24 => pair.add(rng),
            7..10 => pair.replace(rng),
            10..13 => pair.edit_at_a_cursor(rng),
            _ => pair.remove(rng),
        }
        assert_eq!(pair.list.as_bytes(), pair.model.bytes());
        assert_eq!((pair.list.len(), pair.list.is_empty()), (pair.len(), pair.len() == 0));
    }
    assert!(pair.list.iter().eq(pair.model.entries()));
}

/// A list and its model.
struct Pair<M: Model, S> {
    list: Packed<M::Format, S>,
    model: M,
    capacity: usize,
}

impl<M: Model, S: Storage> Pair<M, S> {
    fn len(&self) -> usize {
        self.model.entries().len()
    }

    /// Changes the model if the result fits, and returns what the list should have. `added` is a
    /// list of the new entries alone.
    fn expect(&mut self, added: &M, change: impl FnOnce(&mut M)) -> Result<(), Error> {
        let mut changed = self.model.clone();
        change(&mut changed);
        if changed.bytes().len() <= self.capacity {
            self.model = changed;
            Ok(())
        } else if added.bytes().len() <= self.capacity {
            Err(Error::Full)
        } else {
            Err(Error::TooLarge)
        }
    }

    fn expect_insert(&mut self, at: usize, texts: &[Vec<u8>]) -> Result<(), Error> {
        self.expect(&M::of(texts), |model| {
            (at..).zip(texts).for_each(|(index, text)| model.insert(index, text));
        })
    }

    fn expect_replace(&mut self, at: Option<usize>, text: &[u8]) -> Result<(), Error> {
        let at = at.ok_or(Error::OutOfRange)?;
        self.expect(&M::of(&[text]), |model| model.replace(at, text))
    }

    fn expect_remove(&mut self, range: Range<usize>) -> Result<(), Error> {
        self.expect(&M::default(), |model| model.remove(range))
    }

    fn add(&mut self, rng: &mut Rng) {
        let (len, one, many) = (self.len(), [element(rng)], elements(rng, 3));
        let (actual, expected) = match rng.u8(..5) {
            0 => (self.list.push_front(&one[0]), self.expect_insert(0, &one)),
            1 => (self.list.push_back(&one[0]), self.expect_insert(len, &one)),
            2 => (self.list.push_all_back(&values(&many)), self.expect_insert(len, &many)),
            3 => {
                let other = M::of(&many);
                let actual = self.list.append(other.load().view());
                (actual, self.expect(&other, |model| model.append(&other)))
            }
            _ => {
                let index = inputs::index(rng, len);
                let at = position(index, len).or((index == len as i64).then_some(len));
                let expected = at.map_or(Err(Error::OutOfRange), |at| self.expect_insert(at, &one));
                (self.list.insert(index, &one[0]), expected)
            }
        };
        assert_eq!(actual, expected);
    }

    fn replace(&mut self, rng: &mut Rng) {
        let index = inputs::index(rng, self.len());
        let at = position(index, self.len());
        let text = match at {
            Some(at) if rng.bool() => vec![b'r'; self.model.entries()[at].len()],
            _ => element(rng),
        };
        assert_eq!(self.list.replace(index, &text), self.expect_replace(at, &text));
    }

    fn edit_at_a_cursor(&mut self, rng: &mut Rng) {
        let Some(last) = self.len().checked_sub(1) else { return };
        let (start, texts, count) = (rng.u8(..=last as u8), elements(rng, 3), rng.u8(..3).into());
        // One step on, so that the cursor is sometimes past the end.
        let (mut at, text, choice) = (usize::from(start) + 1, element(rng), rng.u8(..3));
        let expected = match choice {
            0 => self.expect_insert(at, &texts).inspect(|()| at += texts.len()),
            1 => self.expect_replace((at <= last).then_some(at), &text),
            _ => self.expect_remove(at..self.len().min(at + count)),
        };
        let mut cursor = self.list.cursor_mut(start.into()).unwrap();
        assert!(cursor.move_next());
        let actual = match choice {
            0 => cursor.insert_all_before(&values(&texts)),
            1 => cursor.replace(&text),
            _ => M::outcome(cursor.remove(count)),
        };
        assert_eq!((actual, cursor.index()), (expected, at));
        assert_eq!(cursor.current(), self.model.entries().get(at).map(Value::from));
        assert!(cursor.move_prev());
        assert_eq!(cursor.current().unwrap(), &self.model.entries()[at - 1]);
    }

    fn remove(&mut self, rng: &mut Rng) {
        let (len, copy) = (self.len(), |value: Value<'_>| value.text().to_vec());
        match rng.u8(..40) {
            0 => {
                self.list.clear();
                self.model = M::default();
            }
            1..12 => {
                assert_eq!(self.list.pop_front_with(copy).as_ref(), self.model.entries().first());
                self.model.remove(0..len.min(1));
            }
            12..23 => {
                assert_eq!(self.list.pop_back_with(copy).as_ref(), self.model.entries().last());
                self.model.remove(len.saturating_sub(1)..len);
            }
            23..32 => {
                let (start, stop) = (inputs::index(rng, len), inputs::index(rng, len));
                let named = from_front(start, len)..=from_front(stop, len);
                let inside: Vec<_> = (0..len).filter(|&at| named.contains(&(at as i128))).collect();
                let range = inside.first().map_or(0..0, |&first| first..first + inside.len());
                let actual = M::outcome(self.list.remove_range(start, stop));
                assert_eq!(actual, self.expect_remove(range));
            }
            _ => self.retain(rng),
        }
    }

    fn retain(&mut self, rng: &mut Rng) {
        let verdicts: Vec<_> = (0..self.len()).map(|_| rng.u8(..4) > 0).collect();
        let mut questions = self.model.entries().iter().zip(&verdicts);
        let actual = M::outcome(self.list.retain(|value| {
            let (text, &keep) = questions.next().expect("an entry was visited twice");
            assert_eq!(value, text);
            keep
        }));
        let mut at = 0;
        let expected = verdicts.chunk_by(PartialEq::eq).try_for_each(|run| {
            at += if run[0] { run.len() } else { return self.expect_remove(at..at + run.len()) };
            Ok(())
        });
        assert_eq!(actual, expected);
    }
}

fn values(texts: &[Vec<u8>]) -> Vec<Value<'_>> {
    texts.iter().map(Value::from).collect()
}
