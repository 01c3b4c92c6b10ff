//! Ordered containers, beside an array of elements.

use fastrand::Rng;
use redlet_linkedlist::LinkedList;
use redlet_listpack::{Format, Packed};
use redlet_object::{Encoding, Error, List, Profile, Value};

use crate::{STEPS_PER_ROUND, inputs};

type Element = Value<'static>;

pub trait Sequence: Default {
    fn push(&mut self, value: Element) -> Result<(), Error>;
    /// Inserts `value` before the first `pivot`, which is there.
    fn insert_before(&mut self, pivot: Element, value: Element) -> Result<(), Error>;
    fn replace(&mut self, index: i64, value: Element) -> Result<(), Error>;
    /// Pops the first element, and says whether it was `expected`.
    fn pop_is(&mut self, expected: Element) -> Option<bool>;
    fn remove_all(&mut self, value: Element);
    fn values(&self) -> impl DoubleEndedIterator<Item = Value<'_>> + ExactSizeIterator;

    fn encoding(&self) -> Option<Encoding> {
        None
    }
}

pub fn round<S: Sequence>(rng: &mut Rng) -> Result<Option<Encoding>, Error> {
    let (elements, longest) = (inputs::for_round(rng), inputs::pick(rng, &[4, 20]));
    let (mut sequence, mut model) = (S::default(), heapless::Vec::<Element, 20>::new());
    for _ in 0..STEPS_PER_ROUND {
        let (value, index) = (inputs::pick(rng, elements), rng.usize(..model.len().max(1)));
        let has_room = model.len() < longest;
        match (rng.u8(..8), model.get(index).copied()) {
            (0, _) => {
                sequence.remove_all(value);
                model.retain(|element| *element != value);
            }
            (1, Some(_)) => {
                sequence.replace(index as i64, value)?;
                model[index] = value;
            }
            (2..=4, Some(pivot)) if has_room => {
                sequence.insert_before(pivot, value)?;
                let first = model.iter().position(|element| *element == pivot).unwrap();
                model.insert(first, value).unwrap();
            }
            (5 | 6, _) if has_room => {
                sequence.push(value)?;
                model.push(value).unwrap();
            }
            (_, Some(_)) => assert_eq!(sequence.pop_is(model.remove(0)), Some(true)),
            (_, None) => assert_eq!(sequence.pop_is(value), None),
        }
        assert_eq!(sequence.values().len(), model.len());
        assert!(sequence.values().eq(model.iter().copied()));
        assert!(sequence.values().rev().eq(model.iter().copied().rev()));
    }
    Ok(sequence.encoding())
}

impl<F: Format> Sequence for Packed<F> {
    fn push(&mut self, value: Element) -> Result<(), Error> {
        self.push_back(value)
    }

    fn insert_before(&mut self, pivot: Element, value: Element) -> Result<(), Error> {
        self.find_mut(pivot, 1).unwrap().insert_before(value)
    }

    fn replace(&mut self, index: i64, value: Element) -> Result<(), Error> {
        self.replace(index, value)
    }

    fn pop_is(&mut self, expected: Element) -> Option<bool> {
        self.pop_front_with(|value| value == expected)
    }

    fn remove_all(&mut self, value: Element) {
        // Only a ziplist's removal can fail, and then the comparison with the model would.
        let _ = self.retain(|element| element != value);
    }

    fn values(&self) -> impl DoubleEndedIterator<Item = Value<'_>> + ExactSizeIterator {
        self.iter()
    }
}

impl Sequence for LinkedList<Element> {
    fn push(&mut self, value: Element) -> Result<(), Error> {
        Ok(self.push_back(value)?)
    }

    fn insert_before(&mut self, pivot: Element, value: Element) -> Result<(), Error> {
        let mut cursor = self.cursor_front_mut();
        while *cursor.current().unwrap() != pivot {
            cursor.move_next();
        }
        Ok(cursor.insert_before(value)?)
    }

    fn replace(&mut self, index: i64, value: Element) -> Result<(), Error> {
        self.get_mut(index).map(|element| *element = value).ok_or(Error::OutOfRange)
    }

    fn pop_is(&mut self, expected: Element) -> Option<bool> {
        self.pop_front().map(|value| value == expected)
    }

    fn remove_all(&mut self, value: Element) {
        self.retain(|element| *element != value);
    }

    fn values(&self) -> impl DoubleEndedIterator<Item = Value<'_>> + ExactSizeIterator {
        self.iter().copied()
    }
}

impl<P: Profile> Sequence for List<P> {
    fn push(&mut self, value: Element) -> Result<(), Error> {
        self.push_back(value)
    }

    fn insert_before(&mut self, pivot: Element, value: Element) -> Result<(), Error> {
        self.insert_before(pivot, value).map(|found| assert!(found))
    }

    fn replace(&mut self, index: i64, value: Element) -> Result<(), Error> {
        self.set(index, value)
    }

    fn pop_is(&mut self, expected: Element) -> Option<bool> {
        self.pop_front_with(|value| value == expected)
    }

    fn remove_all(&mut self, value: Element) {
        self.remove(value, 0);
    }

    fn values(&self) -> impl DoubleEndedIterator<Item = Value<'_>> + ExactSizeIterator {
        self.iter()
    }

    fn encoding(&self) -> Option<Encoding> {
        Some(self.encoding())
    }
}
