//! Applying records to a keyspace.
//!
//! The selected key is held outside the keyspace, so it may be empty between two records.

use alloc::vec::Vec;
use core::marker::PhantomData;

use redlet_keyspace::{
    Error, Hash, Keyspace, Kind, List, Object, ObjectMut, Profile, Set, SortedSet,
};

use super::parser::{Parsed, Parser};
use crate::error::Fault;
use crate::format::Op;
use crate::kinds::Kinds;
use crate::options::has_collections;

pub(super) struct Replay<'a, P: Profile, K> {
    pub(super) keys: &'a mut Keyspace<P>,
    parser: Parser,
    key: Vec<u8>,
    object: Option<Object<P>>,
    deadline: Option<u64>,
    /// Whether an element may create the key.
    is_new: bool,
    /// The time of the last commit that had one.
    pub(super) time: Option<u64>,
    kinds: PhantomData<fn() -> K>,
}

impl<'a, P: Profile, K: Kinds> Replay<'a, P, K> {
    pub(super) const fn new(keys: &'a mut Keyspace<P>, max_len: u32) -> Self {
        Self {
            keys,
            parser: Parser::new(max_len),
            key: Vec::new(),
            object: None,
            deadline: None,
            is_new: false,
            time: None,
            kinds: PhantomData,
        }
    }

    pub(super) fn push(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        for &byte in bytes {
            match (self.parser.push(byte)?, self.parser.op) {
                // The old string goes before the new one is allocated.
                (Parsed::FirstPart, Op::Set) | (Parsed::Record, Op::New | Op::Select) => {
                    self.select()?;
                }
                (Parsed::Record, _) => self.apply()?,
                _ => {}
            }
        }
        Ok(())
    }

    pub(super) fn finish(&mut self) -> Result<(), Fault> {
        if self.parser.is_between_records() { self.put_back() } else { Err(Fault::Damaged) }
    }

    #[inline(never)]
    fn select(&mut self) -> Result<(), Fault> {
        self.put_back()?;
        let (key, _) = self.parser.texts();
        self.key.clear();
        self.key.try_reserve_exact(key.len()).map_err(|_| Fault::OutOfMemory)?;
        for &byte in key {
            if self.key.len() < self.key.capacity() {
                self.key.push(byte);
            }
        }
        self.is_new = self.parser.op != Op::Select;
        let (object, deadline) = self.keys.take_stored(key).filter(|_| !self.is_new).unzip();
        (self.object, self.deadline) = (object, deadline.flatten());
        Ok(())
    }

    #[inline(never)]
    fn put_back(&mut self) -> Result<(), Fault> {
        // The filter passes every object, and keeps the collections out of a firmware of strings.
        let is_possible =
            |object: &Object<P>| has_collections::<K>() || object.kind() == Kind::String;
        let Some(mut object) = self.object.take().filter(is_possible) else { return Ok(()) };
        // Under a budget the value may have had less spare capacity than it has been given here.
        if has_collections::<K>()
            && let Some(budget) = self.keys.budget()
            && (self.is_new || self.keys.heap_bytes() + object.heap_bytes() > budget)
        {
            object.shrink_to_fit();
        }
        self.keys.put_stored(&self.key, object, self.deadline).map_err(Fault::of)
    }

    #[inline(never)]
    fn apply(&mut self) -> Result<(), Fault> {
        let [first, second] = self.parser.numbers;
        match self.parser.op {
            Op::Pad => {}
            Op::Time => self.time = Some(second),
            Op::Deadline => self.deadline = (first != 0).then_some(second),
            Op::Set if K::includes(Kind::String) => {
                self.object = Some(self.parser.take_string::<P>()?.into());
            }
            op => {
                if self.object.is_none() && self.is_new {
                    self.object = Some(create::<P, K>(op)?);
                }
                if let Some(object) = &mut self.object {
                    change::<P, K>(object, &self.parser).map_err(Fault::of)?;
                }
            }
        }
        Ok(())
    }
}

/// The empty collection that `op` adds to.
fn create<P: Profile, K: Kinds>(op: Op) -> Result<Object<P>, Fault> {
    let (kind, object) = match op {
        Op::Set => return Err(Fault::Unsupported(Kind::String)),
        Op::PushFront | Op::PushBack => (Kind::List, List::default().into()),
        Op::Field => (Kind::Hash, Hash::default().into()),
        Op::Member => (Kind::Set, Set::default().into()),
        Op::Score => (Kind::SortedSet, SortedSet::default().into()),
        _ => return Err(Fault::Damaged),
    };
    if K::includes(kind) { Ok(object) } else { Err(Fault::Unsupported(kind)) }
}

/// Applies the parser's record. Each type is guarded, so that the others' code is not linked.
fn change<P: Profile, K: Kinds>(object: &mut Object<P>, record: &Parser) -> Result<(), Error> {
    let ((text, value), [first, second]) = (record.texts(), record.numbers);
    match object.view_mut() {
        ObjectMut::List(list) if K::includes(Kind::List) => match record.op {
            Op::PushFront => list.push_front(text)?,
            Op::PushBack => list.push_back(text)?,
            Op::Trim => list.trim(first.cast_signed(), !second.cast_signed()),
            Op::Replace => list.set(second.cast_signed(), text)?,
            _ => return Err(Error::WrongType),
        },
        ObjectMut::Hash(hash) if K::includes(Kind::Hash) => match record.op {
            Op::Field => _ = hash.insert(text, value)?,
            Op::Remove => _ = hash.remove(text),
            _ => return Err(Error::WrongType),
        },
        ObjectMut::Set(set) if K::includes(Kind::Set) => match record.op {
            Op::Member => _ = set.insert(text)?,
            Op::Remove => _ = set.remove(text),
            _ => return Err(Error::WrongType),
        },
        ObjectMut::SortedSet(set) if K::includes(Kind::SortedSet) => match record.op {
            Op::Score => _ = set.insert(text, f64::from_bits(second.swap_bytes()))?,
            Op::Remove => _ = set.remove(text),
            _ => return Err(Error::WrongType),
        },
        _ => return Err(Error::WrongType),
    }
    Ok(())
}
