//! Writes with a limit on the heap bytes that they add. A keyspace builds its budget on these.
//!
//! ```
//! use redlet_object::budget::{Headroom, Within};
//! use redlet_object::{Error, List};
//!
//! let (mut log, line) = (List::new(), "pump started at half past six");
//! let small = Headroom::new(20);
//! assert_eq!(Within::new(&mut log, &small).push_back(line), Err(Error::OutOfMemory));
//!
//! let enough = 20 + small.shortfall();
//! Within::new(&mut log, &Headroom::new(enough)).push_back(line)?;
//! assert_eq!(log.heap_bytes(), enough);
//! # Ok::<(), Error>(())
//! ```

pub use redlet_base::Headroom;
use redlet_base::{Error, Partial, Quota, Value};
use redlet_quicklist::End;

pub use crate::list::dry_run::Pop;
use crate::object::Repr;
pub use crate::set::removal::Removal;
use crate::{Condition, Encoding, Hash, Kind, List, Object, Outcome, Profile, Set, SortedSet, Str};

/// The most that a converted element takes besides its packed bytes: a header, two links and the
/// digits of two integers.
const MOST_PER_RECORD: usize = 48 + 4 * size_of::<usize>();

/// What the tallest tower adds to that in a skiplist.
const MOST_PER_TOWER: usize = 24 * size_of::<usize>();

/// The most that an empty table or skiplist takes, with its index and its size classes.
const MOST_PER_TABLE: usize = 256 * size_of::<usize>();

/// The most that adding or replacing one element of `bytes` can add to the heap bytes of `object`.
///
/// For a hash, `bytes` counts the field and the value together. For a string, it is the length of
/// what is set or appended. For a packed collection the bound is loose, because the element may
/// convert it.
pub fn most_growth<P: Profile>(object: &Object<P>, bytes: usize) -> usize {
    for_any!(&object.0, |_, value| value.most_growth(bytes)).unwrap_or_else(|| {
        // Pages are at most half vacant, and a list may start a node of full size.
        let tower = if object.kind() == Kind::SortedSet { MOST_PER_TOWER } else { 0 };
        let records = (object.len() + 1).saturating_mul(MOST_PER_RECORD + tower);
        let contents = records.saturating_add(object.heap_bytes()).saturating_add(bytes);
        let node = if object.encoding() == Encoding::Listpack && object.kind() == Kind::List {
            P::limits().list_bytes
        } else {
            0
        };
        contents.saturating_mul(2).saturating_add(MOST_PER_TABLE).saturating_add(node)
    })
}

/// A value that is borrowed for one write, which may add no more than a [`Headroom`] allows.
///
/// Each method does what the value's own method of that name does. A write that needs more fails
/// with [`Error::OutOfMemory`], changes nothing, and succeeds with [`Headroom::shortfall`] more.
///
/// A batch is checked after each element. It stops at the first that does not fit, even if later
/// ones would free memory, and the shortfall is that element's. A list write that also frees
/// memory, such as a bounded push, is charged its net cost. It may leave less spare capacity than
/// it would with no limit.
#[derive(Debug)]
#[must_use = "it does nothing until a write is called"]
pub struct Within<'a, T> {
    value: &'a mut T,
    quota: Quota<'a>,
}

impl<'a, T> Within<'a, T> {
    /// Borrows `value`. Use a new `headroom` for each write.
    #[inline]
    pub fn new(value: &'a mut T, headroom: &'a Headroom) -> Self {
        Self { value, quota: Quota::of(headroom) }
    }
}

impl<'a, P: Profile> Within<'a, Str<P>> {
    /// As [`Str::set`].
    pub fn set<'v>(self, value: impl Into<Value<'v>>) -> Result<(), Error> {
        self.value.assign(value.into(), self.quota)
    }

    /// As [`Str::append`].
    pub fn append<'v>(self, value: impl Into<Value<'v>>) -> Result<usize, Error> {
        self.value.append_text(&value.into().text(), self.quota)
    }

    /// As [`Str::set_range`].
    pub fn set_range<'v>(self, offset: usize, value: impl Into<Value<'v>>) -> Result<usize, Error> {
        self.value.overwrite(offset, &value.into().text(), self.quota)
    }

    /// As [`Str::increment_float`].
    pub fn increment_float(self, by: f64) -> Result<f64, Error> {
        self.value.add_float(by, self.quota)
    }

    /// As [`Str::bytes_mut`].
    pub fn bytes_mut(self) -> Result<&'a mut [u8], Error> {
        self.value.text_mut(self.quota)
    }
}

impl<P: Profile> Within<'_, List<P>> {
    /// As [`List::push_front`].
    pub fn push_front<'v>(self, value: impl Into<Value<'v>>) -> Result<(), Error> {
        self.value.push(End::Front, value.into(), self.quota)
    }

    /// As [`List::push_back`].
    pub fn push_back<'v>(self, value: impl Into<Value<'v>>) -> Result<(), Error> {
        self.value.push(End::Back, value.into(), self.quota)
    }

    /// As [`List::push_front_bounded`].
    pub fn push_front_bounded<'v>(
        self,
        value: impl Into<Value<'v>>,
        max_len: usize,
    ) -> Result<(), Error> {
        self.value.push_bounded(End::Front, value.into(), max_len, self.quota)
    }

    /// As [`List::push_back_bounded`].
    pub fn push_back_bounded<'v>(
        self,
        value: impl Into<Value<'v>>,
        max_len: usize,
    ) -> Result<(), Error> {
        self.value.push_bounded(End::Back, value.into(), max_len, self.quota)
    }

    /// As [`List::try_extend`].
    pub fn try_extend<'v>(
        self,
        values: impl IntoIterator<Item: Into<Value<'v>>, IntoIter: Clone>,
    ) -> Result<(), Partial> {
        self.value.push_all(End::Back, values.into_iter().map(Into::into), self.quota)
    }

    /// As [`List::try_extend_front`].
    pub fn try_extend_front<'v>(
        self,
        values: impl IntoIterator<Item: Into<Value<'v>>, IntoIter: Clone>,
    ) -> Result<(), Partial> {
        self.value.push_all(End::Front, values.into_iter().map(Into::into), self.quota)
    }

    /// As [`List::set`].
    pub fn set<'v>(self, index: i64, value: impl Into<Value<'v>>) -> Result<(), Error> {
        self.value.replace(index, value.into(), self.quota)
    }

    /// As [`List::insert_before`].
    pub fn insert_before<'p, 'v>(
        self,
        pivot: impl Into<Value<'p>>,
        value: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        self.value.insert_beside(pivot.into(), End::Front, value.into(), self.quota)
    }

    /// As [`List::insert_after`].
    pub fn insert_after<'p, 'v>(
        self,
        pivot: impl Into<Value<'p>>,
        value: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        self.value.insert_beside(pivot.into(), End::Back, value.into(), self.quota)
    }
}

impl<P: Profile> Within<'_, Hash<P>> {
    /// As [`Hash::insert`].
    pub fn insert<'f, 'v>(
        self,
        field: impl Into<Value<'f>>,
        value: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        self.value.put::<true>(field.into(), value.into(), self.quota)
    }

    /// As [`Hash::try_extend`].
    pub fn try_extend<'f, 'v, F: Into<Value<'f>>, V: Into<Value<'v>>>(
        self,
        entries: impl IntoIterator<Item = (F, V)>,
    ) -> Result<(), Partial> {
        self.value.put_all(entries.into_iter(), self.quota)
    }

    /// As [`Hash::increment`].
    pub fn increment<'v>(self, field: impl Into<Value<'v>>, by: i64) -> Result<i64, Error> {
        self.value.add_integer(field.into(), by, self.quota)
    }

    /// As [`Hash::increment_float`].
    pub fn increment_float<'v>(self, field: impl Into<Value<'v>>, by: f64) -> Result<f64, Error> {
        self.value.add_float(field.into(), by, self.quota)
    }
}

impl<P: Profile> Within<'_, Set<P>> {
    /// As [`Set::insert`].
    pub fn insert<'v>(self, member: impl Into<Value<'v>>) -> Result<bool, Error> {
        self.value.put(member.into(), self.quota)
    }

    /// As [`Set::try_extend`].
    pub fn try_extend<'v>(
        self,
        members: impl IntoIterator<Item: Into<Value<'v>>>,
    ) -> Result<(), Partial> {
        self.value.put_all(members.into_iter().map(Into::into), self.quota)
    }
}

impl<P: Profile> Within<'_, SortedSet<P>> {
    /// As [`SortedSet::insert_if`].
    pub fn insert_if<'v>(
        self,
        member: impl Into<Value<'v>>,
        score: f64,
        condition: Condition,
    ) -> Result<Outcome, Error> {
        self.value.put_if(member.into(), score, condition, self.quota)
    }

    /// As [`SortedSet::increment_if`].
    pub fn increment_if<'v>(
        self,
        member: impl Into<Value<'v>>,
        by: f64,
        condition: Condition,
    ) -> Result<Option<f64>, Error> {
        self.value.add_if(member.into(), by, condition, self.quota)
    }

    /// As [`SortedSet::try_extend_if`].
    pub fn try_extend_if<'v, M: Into<Value<'v>>>(
        self,
        entries: impl IntoIterator<Item = (M, f64), IntoIter: Clone>,
        condition: Condition,
        report: impl FnMut(Outcome),
    ) -> Result<(), Partial> {
        self.value.put_all_if(entries.into_iter(), condition, report, self.quota)
    }
}
