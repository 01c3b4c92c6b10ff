//! The records for one change to one key, with the values that the key has now.

use redlet_keyspace::{
    Change, Kind, List, Object, ObjectRef, Profile, Value, hash, list, set, sorted_set,
};

use super::order::{LARGE, Pass, Passes};
use crate::format::{Op, Part, Record};
use crate::kinds::Kinds;

/// A few single records, and then any number of elements.
pub(super) struct Effects<'a, P: Profile> {
    /// The record that selects the key.
    pub(super) selection: Option<Record<'a>>,
    single: Option<Record<'a>>,
    elements: Elements<'a, P>,
}

enum Elements<'a, P: Profile> {
    None,
    List { front: list::Iter<'a, P>, back: list::Iter<'a, P> },
    Hash(hash::Iter<'a, P>),
    Set(set::Iter<'a, P>),
    SortedSet(sorted_set::Iter<'a, P>),
}

impl<'a, P: Profile> Effects<'a, P> {
    pub(super) const NONE: Self = Self { selection: None, single: None, elements: Elements::None };

    pub(super) fn removal(key: &'a [u8]) -> Self {
        Self { selection: Some(Record::text(Op::New, key.into())), ..Self::NONE }
    }

    /// All of `key`, which holds `object`, or else only its `deadline`. That is on the log's clock.
    pub(super) fn of_key<K: Kinds>(
        (key, is_whole): (&'a [u8], bool),
        object: &'a Object<P>,
        deadline: Option<u64>,
    ) -> Self {
        let (mut selection, mut elements) = (Record::text(Op::Select, key.into()), Elements::None);
        match object.view() {
            _ if !is_whole => {}
            ObjectRef::String(string) => {
                selection = Record { op: Op::Set, ..selection.and(Part::Text(string.get())) };
            }
            view => (selection.op, elements) = (Op::New, Elements::all::<K>(view)),
        }
        let single = (!is_whole || deadline.is_some()).then(|| {
            Record::numbers(Op::Deadline, deadline.is_some().into(), deadline.unwrap_or(0))
        });
        Self { selection: Some(selection), single, elements }
    }

    /// What the current pass writes for a `change` to some elements of `key`.
    ///
    /// Each arm that names a type is guarded, so that the others' code is not linked.
    pub(super) fn of_part<K: Kinds>(
        (key, change): (&'a [u8], Change<'a>),
        view: ObjectRef<'a, P>,
        passes: &Passes<'_>,
    ) -> Option<Self> {
        let mut elements = Elements::None;
        let single = match (change, view) {
            (Change::Ends { popped, pushed }, ObjectRef::List(list)) if K::includes(Kind::List) => {
                match passes.pass {
                    Pass::Removals if popped != [0; 2] => {
                        Some(Record::numbers(Op::Trim, popped[0], popped[1] as u64))
                    }
                    Pass::Large if pushed != [0; 2] => {
                        elements = Elements::at_ends(list, pushed);
                        None
                    }
                    _ => return None,
                }
            }
            (Change::Element(index), ObjectRef::List(list)) if K::includes(Kind::List) => {
                Some(replacement(list, index, passes)?)
            }
            (Change::Member(member), view) => {
                Some(member_change::<P, K>(view, member.into(), passes)?)
            }
            _ => return None,
        };
        Some(Self { selection: Some(Record::text(Op::Select, key.into())), single, elements })
    }

    pub(super) fn next<K: Kinds>(&mut self) -> Option<Record<'a>> {
        self.selection.take().or_else(|| self.single.take()).or_else(|| self.elements.next::<K>())
    }
}

/// What the current pass writes for the element of `list` that is now at `index`.
fn replacement<'a, P: Profile>(
    list: &'a List<P>,
    index: usize,
    passes: &Passes<'_>,
) -> Option<Record<'a>> {
    // An element that was pushed is written with the others that were.
    let [front, back] = passes.pushed;
    let before_pushes = index.checked_sub(front).filter(|_| index < list.len() - back)?;
    let element = list.get(index as i64)?;
    let (element, index) = match (passes.pass, element.len() > LARGE) {
        (Pass::Removals, true) => (Value::default(), before_pushes),
        (Pass::Small, false) => (element, before_pushes),
        (Pass::Large, true) => (element, index),
        _ => return None,
    };
    Some(Record::text(Op::Replace, element).and(Part::Number(index as u64)))
}

/// What the current pass writes for `member`.
fn member_change<'a, P: Profile, K: Kinds>(
    view: ObjectRef<'a, P>,
    member: Value<'a>,
    passes: &Passes<'_>,
) -> Option<Record<'a>> {
    let record = member_record::<P, K>(view, member);
    let has_large_value = matches!(record.second, Some(Part::Text(value)) if value.len() > LARGE);
    let pass = match record.op {
        Op::Remove => Pass::Removals,
        _ if has_large_value || member.len() > LARGE => Pass::Large,
        _ => Pass::Small,
    };
    if passes.pass == Pass::Removals && has_large_value && passes.has_several() {
        return Some(Record::text(Op::Remove, member));
    }
    (passes.pass == pass).then_some(record)
}

/// Sets `member` to what it is now, or removes it.
pub(super) fn member_record<'a, P: Profile, K: Kinds>(
    view: ObjectRef<'a, P>,
    member: Value<'a>,
) -> Record<'a> {
    let present = match view {
        ObjectRef::Hash(hash) if K::includes(Kind::Hash) => {
            hash.get(member).map(|value| Record::text(Op::Field, member).and(Part::Text(value)))
        }
        ObjectRef::Set(set) if K::includes(Kind::Set) => {
            set.contains(member).then(|| Record::text(Op::Member, member))
        }
        ObjectRef::SortedSet(set) if K::includes(Kind::SortedSet) => {
            set.score(member).map(|score| Record::score(member, score))
        }
        _ => None,
    };
    present.unwrap_or(Record::text(Op::Remove, member))
}

impl<'a, P: Profile> Elements<'a, P> {
    fn all<K: Kinds>(view: ObjectRef<'a, P>) -> Self {
        match view {
            ObjectRef::List(list) if K::includes(Kind::List) => {
                Self::List { front: list.range(1, 0), back: list.iter() }
            }
            ObjectRef::Hash(hash) if K::includes(Kind::Hash) => Self::Hash(hash.iter()),
            ObjectRef::Set(set) if K::includes(Kind::Set) => Self::Set(set.iter()),
            ObjectRef::SortedSet(set) if K::includes(Kind::SortedSet) => {
                Self::SortedSet(set.iter())
            }
            _ => Self::None,
        }
    }

    /// So many elements at the front of `list`, and at its back.
    fn at_ends(list: &'a List<P>, counts: [usize; 2]) -> Self {
        let (len, [front, back]) = (list.len() as i64, counts.map(|count| count as i64));
        Self::List { front: list.range(0, front - 1 - len), back: list.range(len - back, -1) }
    }

    fn next<K: Kinds>(&mut self) -> Option<Record<'a>> {
        Some(match self {
            Self::List { front, back } if K::includes(Kind::List) => match front.next_back() {
                Some(element) => Record::text(Op::PushFront, element),
                None => Record::text(Op::PushBack, back.next()?),
            },
            Self::Hash(fields) if K::includes(Kind::Hash) => {
                let (field, value) = fields.next()?;
                Record::text(Op::Field, field).and(Part::Text(value))
            }
            Self::Set(members) if K::includes(Kind::Set) => {
                Record::text(Op::Member, members.next()?)
            }
            Self::SortedSet(members) if K::includes(Kind::SortedSet) => {
                let (member, score) = members.next()?;
                Record::score(member, score)
            }
            _ => return None,
        })
    }
}
