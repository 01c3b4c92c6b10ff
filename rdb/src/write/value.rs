//! Which type a value is written as, and its pieces.

use redlet_base::Value;
use redlet_listpack::is_disputed;
use redlet_object::rdb_support::{packed_bytes, uses_ziplists};
use redlet_object::{Encoding, Kind, Object, ObjectRef, Profile};
use redlet_object::{hash, list, set, sorted_set};

use super::piece::Piece;
use crate::format::{PACKED_NODE, tag, version};

/// What a listpack puts before a string of 4 KiB or more.
const LONG_STRING_HEAD: usize = 5;

/// A server counts the elements of a list's node in 16 bits, and silently loses any beyond that.
const NODE_ELEMENTS: usize = u16::MAX as usize;

/// Whether small values are written as their packed bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Packed,
    Portable,
}

impl Form {
    pub(super) fn version<P: Profile>(self) -> u16 {
        if self == Self::Portable || uses_ziplists::<P>() {
            version::ZIPLISTS
        } else {
            version::LISTPACKS
        }
    }
}

/// What is left to write of a value.
pub(super) struct Body<'a, P: Profile> {
    next: Option<Part<'a>>,
    elements: Elements<'a, P>,
}

#[derive(Clone, Copy)]
enum Part<'a> {
    Count(usize),
    String(Value<'a>),
    Score(f64),
    /// The only node of a quicklist.
    Node(&'a [u8]),
}

enum Elements<'a, P: Profile> {
    None,
    List(list::Iter<'a, P>),
    Hash(hash::Iter<'a, P>),
    Set(set::Iter<'a, P>),
    SortedSet(sorted_set::Iter<'a, P>),
}

impl<'a, P: Profile> Body<'a, P> {
    pub(super) const fn new() -> Self {
        Self { next: None, elements: Elements::None }
    }

    /// Starts on `object`. Returns its type, and whether it is an empty collection.
    pub(super) fn start(&mut self, object: &'a Object<P>, form: Form) -> (u8, bool) {
        let (mut tag, count) = self.start_unpacked(object);
        if form == Form::Packed
            && let Some((packed_tag, bytes)) = packed(object, count)
        {
            if self.holds_disputed_entry(bytes) {
                self.start_unpacked(object);
            } else {
                let part =
                    if tag == tag::LIST { Part::Node(bytes) } else { Part::String(bytes.into()) };
                (tag, self.next, self.elements) = (packed_tag, Some(part), Elements::None);
            }
        }
        (tag, count == 0)
    }

    /// Leaves nothing to write.
    pub(super) fn clear(&mut self) {
        (self.next, self.elements) = (None, Elements::None);
    }

    /// Returns the type of `object`, and how many entries it has. A string counts as one.
    fn start_unpacked(&mut self, object: &'a Object<P>) -> (u8, usize) {
        let (tag, count) = match object.view() {
            ObjectRef::List(list) => (tag::LIST, self.walk(list.iter(), Elements::List)),
            ObjectRef::Hash(hash) => (tag::HASH, self.walk(hash.iter(), Elements::Hash)),
            ObjectRef::Set(set) => (tag::SET, self.walk(set.iter(), Elements::Set)),
            ObjectRef::SortedSet(set) => {
                (tag::SORTED_SET, self.walk(set.iter(), Elements::SortedSet))
            }
            _ => {
                debug_assert_eq!(object.kind(), Kind::String, "a type has no unpacked form");
                self.next = object.as_string().ok().map(|string| Part::String(string.get()));
                self.elements = Elements::None;
                return (tag::STRING, 1);
            }
        };
        self.next = Some(Part::Count(count));
        (tag, count)
    }

    /// Starts on the elements of `iter`, and returns how many there are.
    fn walk<I: ExactSizeIterator>(
        &mut self,
        iter: I,
        wrap: impl FnOnce(I) -> Elements<'a, P>,
    ) -> usize {
        let count = iter.len();
        self.elements = wrap(iter);
        count
    }

    /// Whether some server would misread the listpack `bytes`. It may use up `self`, which must
    /// be at the start of the same value.
    fn holds_disputed_entry(&mut self, bytes: &[u8]) -> bool {
        if uses_ziplists::<P>() || bytes.len() < 0x3fff {
            return false;
        }
        core::iter::from_fn(|| self.next_part()).any(|part| match part {
            Part::String(Value::Bytes(string)) => is_disputed(LONG_STRING_HEAD + string.len()),
            _ => false,
        })
    }

    fn next_part(&mut self) -> Option<Part<'a>> {
        if let Some(part) = self.next.take() {
            return Some(part);
        }
        let (first, second) = match &mut self.elements {
            Elements::None => return None,
            Elements::List(elements) => (elements.next()?, None),
            Elements::Set(members) => (members.next()?, None),
            Elements::Hash(fields) => {
                fields.next().map(|(field, value)| (field, Some(Part::String(value))))?
            }
            // Highest first, which is the cheapest order for a server's skiplist to load.
            Elements::SortedSet(members) => {
                members.next_back().map(|(member, score)| (member, Some(Part::Score(score))))?
            }
        };
        self.next = second;
        Some(Part::String(first))
    }

    /// Fills the empty `piece`, or returns `false` if the value is complete.
    pub(super) fn next(&mut self, piece: &mut Piece<'a>) -> bool {
        match self.next_part() {
            None => return false,
            Some(Part::Count(count)) => piece.push_length(count),
            Some(Part::String(string)) => piece.end_with(string),
            Some(Part::Score(score)) => piece.push(&score.to_le_bytes()),
            Some(Part::Node(bytes)) => {
                piece.push_length(1);
                if !uses_ziplists::<P>() {
                    piece.push_length(PACKED_NODE);
                }
                piece.end_with(bytes.into());
            }
        }
        true
    }
}

/// The type and the bytes of a value of `count` entries, if it is one block in a server's format.
fn packed<P: Profile>(object: &Object<P>, count: usize) -> Option<(u8, &[u8])> {
    let either = |ziplist, listpack| if uses_ziplists::<P>() { ziplist } else { listpack };
    let tag = match object.kind() {
        Kind::List if count > NODE_ELEMENTS => return None,
        Kind::List => either(tag::LIST_OF_ZIPLISTS, tag::LIST_OF_NODES),
        Kind::Hash => either(tag::HASH_ZIPLIST, tag::HASH_LISTPACK),
        Kind::Set if object.encoding() == Encoding::Intset => tag::SET_INTSET,
        Kind::Set => tag::SET_LISTPACK,
        _ => either(tag::SORTED_SET_ZIPLIST, tag::SORTED_SET_LISTPACK),
    };
    packed_bytes(object).map(|bytes| (tag, bytes))
}

// Not derived, because a profile need not be `Clone`.
impl<P: Profile> Clone for Body<'_, P> {
    fn clone(&self) -> Self {
        let elements = match &self.elements {
            Elements::None => Elements::None,
            Elements::List(elements) => Elements::List(elements.clone()),
            Elements::Hash(fields) => Elements::Hash(fields.clone()),
            Elements::Set(members) => Elements::Set(members.clone()),
            Elements::SortedSet(members) => Elements::SortedSet(members.clone()),
        };
        Self { next: self.next, elements }
    }
}
