use redlet_object::budget::Within;

use super::Entry;
use crate::least_size::of_element;
use crate::{Error, List, Partial, Profile, Str, Value};

type Popped<P> = Result<Option<Str<P>>, Error>;

impl<P: Profile> Entry<'_, List<P>> {
    /// As [`List::push_front`].
    #[doc(alias = "LPUSH")]
    pub fn push_front<'v>(&mut self, value: impl Into<Value<'v>>) -> Result<(), Error> {
        let value = value.into();
        self.write(value.len(), |list| list.push_front(value))
    }

    /// As [`List::push_back`].
    #[doc(alias = "RPUSH")]
    pub fn push_back<'v>(&mut self, value: impl Into<Value<'v>>) -> Result<(), Error> {
        let value = value.into();
        self.write(value.len(), |list| list.push_back(value))
    }

    /// As [`List::push_front_bounded`]. It is charged only for what the list grows by in the end.
    pub fn push_front_bounded<'v>(
        &mut self,
        value: impl Into<Value<'v>>,
        max_len: usize,
    ) -> Result<(), Error> {
        let value = value.into();
        self.push_bounded(value, max_len, |list| list.push_front_bounded(value, max_len))
    }

    /// As [`List::push_back_bounded`]. It is charged only for what the list grows by in the end.
    pub fn push_back_bounded<'v>(
        &mut self,
        value: impl Into<Value<'v>>,
        max_len: usize,
    ) -> Result<(), Error> {
        let value = value.into();
        self.push_bounded(value, max_len, |list| list.push_back_bounded(value, max_len))
    }

    /// As [`List::try_extend`].
    pub fn try_extend<'v>(
        &mut self,
        values: impl IntoIterator<Item: Into<Value<'v>>, IntoIter: Clone>,
    ) -> Result<(), Partial> {
        self.extend(
            values.into_iter().map(Into::into),
            of_element,
            |_, _| false,
            |list, rest, _| list.try_extend(rest),
        )
    }

    /// As [`List::try_extend_front`].
    pub fn try_extend_front<'v>(
        &mut self,
        values: impl IntoIterator<Item: Into<Value<'v>>, IntoIter: Clone>,
    ) -> Result<(), Partial> {
        self.extend(
            values.into_iter().map(Into::into),
            of_element,
            |_, _| false,
            |list, rest, _| list.try_extend_front(rest),
        )
    }

    /// As [`List::set`].
    #[doc(alias = "LSET")]
    pub fn set<'v>(&mut self, index: i64, value: impl Into<Value<'v>>) -> Result<(), Error> {
        let value = value.into();
        self.write(value.len(), |list| list.set(index, value))
    }

    /// As [`List::insert_before`].
    #[doc(alias = "LINSERT")]
    pub fn insert_before<'p, 'v>(
        &mut self,
        pivot: impl Into<Value<'p>>,
        value: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        let (pivot, value) = (pivot.into(), value.into());
        self.write(value.len(), |list| list.insert_before(pivot, value))
    }

    /// As [`List::insert_after`].
    #[doc(alias = "LINSERT")]
    pub fn insert_after<'p, 'v>(
        &mut self,
        pivot: impl Into<Value<'p>>,
        value: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        let (pivot, value) = (pivot.into(), value.into());
        self.write(value.len(), |list| list.insert_after(pivot, value))
    }

    /// As [`List::pop_front`].
    #[doc(alias = "LPOP")]
    pub fn pop_front(&mut self) -> Result<Option<Str<P>>, Error> {
        self.pop(List::pop_front)
    }

    /// As [`List::pop_back`].
    #[doc(alias = "RPOP")]
    pub fn pop_back(&mut self) -> Result<Option<Str<P>>, Error> {
        self.pop(List::pop_back)
    }

    /// As [`List::pop_front_with`].
    #[doc(alias = "LPOP")]
    pub fn pop_front_with<R>(&mut self, take: impl FnOnce(Value<'_>) -> R) -> Option<R> {
        self.remove_with(|list| list.pop_front_with(take))?
    }

    /// As [`List::pop_back_with`].
    #[doc(alias = "RPOP")]
    pub fn pop_back_with<R>(&mut self, take: impl FnOnce(Value<'_>) -> R) -> Option<R> {
        self.remove_with(|list| list.pop_back_with(take))?
    }

    /// As [`List::trim`].
    #[doc(alias = "LTRIM")]
    pub fn trim(&mut self, start: i64, stop: i64) {
        self.remove_with(|list| list.trim(start, stop));
    }

    /// As [`List::remove`].
    #[doc(alias = "LREM")]
    pub fn remove<'v>(&mut self, value: impl Into<Value<'v>>, count: i64) -> usize {
        self.remove_with(|list| list.remove(value, count)).unwrap_or(0)
    }

    /// As [`List::retain`].
    pub fn retain(&mut self, keep: impl FnMut(Value<'_>) -> bool) {
        self.remove_with(|list| list.retain(keep));
    }

    fn push_bounded(
        &mut self,
        value: Value<'_>,
        max_len: usize,
        push: impl FnMut(Within<'_, List<P>>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if max_len == 0 {
            self.remove_with(List::clear);
            return Ok(());
        }
        self.write(value.len(), push)
    }

    /// The copy of the element needs memory, which expired keys may hold.
    fn pop(&mut self, pop: fn(&mut List<P>) -> Popped<P>) -> Popped<P> {
        loop {
            match self.remove_with(pop).unwrap_or(Ok(None)) {
                Err(_) if self.keyspace.remove_some_expired(true) => {}
                result => return result,
            }
        }
    }
}
