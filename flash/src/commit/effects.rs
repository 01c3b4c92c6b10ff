//! The records for one change to one key, with the values that the key has now.

use redlet_keyspace::{
    Change, Kind, Object, ObjectRef, Profile, Value, hash, list, set, sorted_set,
};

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

    /// The effects of `change` to `key`, which holds `object` and has `deadline` on the log's clock.
    ///
    /// Each arm that names a type is guarded, so that the others' code is not linked.
    pub(super) fn of<K: Kinds>(
        (key, change): (&'a [u8], Change<'a>),
        object: &'a Object<P>,
        deadline: Option<u64>,
    ) -> Self {
        let deadline_record =
            Record::numbers(Op::Deadline, deadline.is_some().into(), deadline.unwrap_or(0));
        let (mut selection, mut elements) = (Record::text(Op::Select, key.into()), Elements::None);
        let single = match (change, object.view()) {
            (Change::Deadline, _) => Some(deadline_record),
            (Change::Member(member), view) => Some(member_record::<P, K>(view, member.into())),
            (Change::Ends { popped, pushed }, ObjectRef::List(list)) if K::includes(Kind::List) => {
                let (len, [front, back]) = (list.len() as i64, pushed.map(|count| count as i64));
                let (front, back) = (list.range(0, front - 1 - len), list.range(len - back, -1));
                elements = Elements::List { front, back };
                (popped != [0; 2]).then(|| Record::numbers(Op::Trim, popped[0], popped[1] as u64))
            }
            (Change::Element(index), ObjectRef::List(list)) if K::includes(Kind::List) => list
                .get(index as i64)
                .map(|element| Record::text(Op::Replace, element).and(Part::Number(index as u64))),
            (_, view) => {
                selection.op = Op::New;
                match view {
                    ObjectRef::String(string) => {
                        selection =
                            Record { op: Op::Set, ..selection.and(Part::Text(string.get())) };
                    }
                    view => elements = Elements::all::<K>(view),
                }
                deadline.map(|_| deadline_record)
            }
        };
        Self { selection: Some(selection), single, elements }
    }

    pub(super) fn next<K: Kinds>(&mut self) -> Option<Record<'a>> {
        self.selection.take().or_else(|| self.single.take()).or_else(|| self.elements.next::<K>())
    }
}

/// Sets `member` to what it is now, or removes it.
fn member_record<'a, P: Profile, K: Kinds>(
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
