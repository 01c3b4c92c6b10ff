//! Random writes that can be made with a limit or without one.

use std::cell::Cell;
use std::fmt;

use redlet_object::budget::{Headroom, Within};
use redlet_object::{Condition, Error, Kind, Object, ObjectMut, ObjectRef, Partial, Profile};
use redlet_testkit::{Rng, heap, inputs};

use crate::support::bytes;

/// The methods of `Within`. Where types share a name, the object's type picks the method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Method {
    Set,
    Append,
    SetRange,
    BytesMut,
    PushFront,
    PushBack,
    PushFrontBounded,
    PushBackBounded,
    InsertBefore,
    InsertAfter,
    Insert,
    Increment,
    IncrementFloat,
    Extend,
    ExtendFront,
}

impl Method {
    pub(super) fn is_batch(self) -> bool {
        matches!(self, Self::Extend | Self::ExtendFront)
    }

    pub(super) fn is_bounded(self) -> bool {
        matches!(self, Self::PushFrontBounded | Self::PushBackBounded)
    }
}

pub(super) fn methods_of(kind: Kind) -> &'static [Method] {
    use Method::*;
    match kind {
        Kind::String => &[Set, Append, SetRange, BytesMut, IncrementFloat],
        Kind::List => &[
            PushFront,
            PushBack,
            PushFrontBounded,
            PushBackBounded,
            Set,
            InsertBefore,
            InsertAfter,
            Extend,
            ExtendFront,
        ],
        Kind::Hash => &[Insert, Increment, IncrementFloat, Extend],
        Kind::Set => &[Insert, Extend],
        _ => &[Insert, Increment, Extend],
    }
}

#[derive(Clone)]
pub(super) struct Entry {
    /// A field, a member or a pivot.
    pub(super) key: Vec<u8>,
    pub(super) value: Vec<u8>,
    score: f64,
}

impl fmt::Debug for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({} B, {} B, {:?})", self.key.len(), self.value.len(), self.score)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Write {
    pub(super) method: Method,
    /// A method that takes one entry uses the first.
    pub(super) entries: Vec<Entry>,
    /// An index, an offset, a bound or an increment.
    number: usize,
    condition: Condition,
}

/// What a write answered, and how many entries it stored before it failed.
pub(super) type Answer = Result<u64, (Error, usize)>;

/// How the elements of one run are chosen.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// 0 makes every element an integer.
    max_len: usize,
    max_batch: usize,
}

impl Shape {
    pub(super) fn random(rng: &mut Rng) -> Self {
        let shapes = [(0, 3), (0, 30), (12, 3), (12, 20), (60, 3), (60, 10), (300, 3), (9000, 2)];
        let (max_len, max_batch) = inputs::pick(rng, &shapes);
        Self { max_len, max_batch }
    }

    fn element(self, rng: &mut Rng) -> Vec<u8> {
        match rng.u8(..4) {
            _ if self.max_len == 0 => (rng.i64(..) >> rng.u8(30..60)).to_string().into(),
            0 => vec![rng.u8(b'a'..=b'z'); rng.usize(..=self.max_len)],
            1 => format!("n{}", rng.u16(..)).into(),
            _ => inputs::element(rng, self.max_len),
        }
    }
}

impl Write {
    pub(super) fn random<P: Profile>(object: &Object<P>, shape: Shape, rng: &mut Rng) -> Self {
        let (method, len) = (inputs::pick(rng, methods_of(object.kind())), object.len());
        let count = if method.is_batch() { rng.usize(1..=shape.max_batch) } else { 1 };
        let entries = (0..count).map(|_| {
            let known = nth_key(object, rng.usize(..=len)).filter(|_| rng.bool());
            let key = known.unwrap_or_else(|| shape.element(rng));
            Entry { key, value: shape.element(rng), score: inputs::score(rng) }
        });
        let entries = entries.collect();
        let number = if method.is_bounded() && rng.u8(..12) > 0 {
            (len + 1).saturating_sub(rng.usize(..4))
        } else {
            rng.usize(..=len)
        };
        let condition = match rng.u8(..8) {
            0 => Condition::Present,
            1 => Condition::Greater,
            _ => Condition::Always,
        };
        Self { method, entries, number, condition }
    }

    /// Makes the write, and also returns the most that it had added after any entry.
    pub(super) fn apply<P: Profile>(
        &self,
        object: &mut Object<P>,
        headroom: Option<&Headroom>,
    ) -> (Answer, usize) {
        let (before, start, peak) = (object.heap_bytes(), heap::live_bytes(), Cell::new(0));
        let note_peak = || peak.set(peak.get().max(heap::live_bytes() - start));
        let answer = self.call(object, headroom, self.entries.iter().inspect(|_| note_peak()));
        note_peak();
        assert_eq!(object.heap_bytes(), before.strict_add_signed(heap::live_bytes() - start));
        (answer, peak.get() as usize)
    }

    fn call<'e, P: Profile>(
        &self,
        object: &mut Object<P>,
        headroom: Option<&Headroom>,
        entries: impl Iterator<Item = &'e Entry> + Clone,
    ) -> Answer {
        macro_rules! call {
            ($value:ident.$method:ident $arguments:tt) => {
                match headroom {
                    Some(headroom) => Within::new($value, headroom).$method $arguments,
                    None => $value.$method $arguments,
                }
            };
        }
        let batch = |result: Result<(), Partial>| {
            result.map(|()| 0).map_err(|partial| (partial.error(), partial.completed()))
        };
        let (done, count) = (|()| 0, |len: usize| len as u64);
        let (Entry { key, value, score }, number) = (&self.entries[0], self.number);
        let (score, condition) = (*score, self.condition);

        use {Method as M, ObjectMut::*};
        let answer = match (object.view_mut(), self.method) {
            (String(string), M::Set) => call!(string.set(value)).map(done),
            (String(string), M::Append) => call!(string.append(value)).map(count),
            (String(string), M::SetRange) => {
                call!(string.set_range(2 * number % 700, value)).map(count)
            }
            (String(string), M::BytesMut) => call!(string.bytes_mut()).map(|b| count(b.len())),
            (String(string), _) => call!(string.increment_float(score)).map(f64::to_bits),
            (List(list), M::PushFront) => call!(list.push_front(value)).map(done),
            (List(list), M::PushBack) => call!(list.push_back(value)).map(done),
            (List(list), M::PushFrontBounded) => {
                call!(list.push_front_bounded(value, number)).map(done)
            }
            (List(list), M::PushBackBounded) => {
                call!(list.push_back_bounded(value, number)).map(done)
            }
            (List(list), M::Set) => call!(list.set(number as i64, value)).map(done),
            (List(list), M::InsertBefore) => call!(list.insert_before(key, value)).map(u64::from),
            (List(list), M::InsertAfter) => call!(list.insert_after(key, value)).map(u64::from),
            (List(list), M::Extend) => {
                return batch(call!(list.try_extend(entries.map(|entry| &entry.value))));
            }
            (List(list), _) => {
                return batch(call!(list.try_extend_front(entries.map(|entry| &entry.value))));
            }
            (Hash(hash), M::Insert) => call!(hash.insert(key, value)).map(u64::from),
            (Hash(hash), M::Increment) => {
                call!(hash.increment(key, number as i64)).map(i64::cast_unsigned)
            }
            (Hash(hash), M::IncrementFloat) => {
                call!(hash.increment_float(key, score)).map(f64::to_bits)
            }
            (Hash(hash), _) => {
                let entries = entries.map(|entry| (&entry.key, &entry.value));
                return batch(call!(hash.try_extend(entries)));
            }
            (Set(set), M::Insert) => call!(set.insert(key)).map(u64::from),
            (Set(set), _) => return batch(call!(set.try_extend(entries.map(|entry| &entry.key)))),
            (SortedSet(set), M::Insert) => {
                call!(set.insert_if(key, score, condition)).map(|outcome| outcome as u64)
            }
            (SortedSet(set), M::Increment) => call!(set.increment_if(key, score, condition))
                .map(|sum| sum.map_or(1, f64::to_bits)),
            (SortedSet(set), _) => {
                let entries = entries.map(|entry| (&entry.key, entry.score));
                return batch(call!(set.try_extend_if(entries, condition, drop)));
            }
            _ => unreachable!(),
        };
        answer.map_err(|error| (error, 0))
    }
}

pub(super) fn nth_key<P: Profile>(object: &Object<P>, n: usize) -> Option<Vec<u8>> {
    match object.view() {
        ObjectRef::List(list) => list.get(n as i64),
        ObjectRef::Hash(hash) => hash.keys().nth(n),
        ObjectRef::Set(set) => set.iter().nth(n),
        ObjectRef::SortedSet(set) => set.iter().nth(n).map(|(member, _)| member),
        _ => None,
    }
    .map(bytes)
}
