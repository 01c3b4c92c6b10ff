use redlet_base::index;
use redlet_object::budget::Within;

use super::Entry;
use super::describe::Lengths;
use crate::least_size::of_element;
use crate::{End, Error, List, Partial, Profile, Str, Value};

type Popped<P> = Result<Option<Str<P>>, Error>;

impl<P: Profile> Entry<'_, List<P>> {
    /// As [`List::push_front`].
    #[doc(alias = "LPUSH")]
    pub fn push_front<'v>(&mut self, value: impl Into<Value<'v>>) -> Result<(), Error> {
        let value = value.into();
        self.at_end(End::Front, |entry| entry.write(value.len(), |list| list.push_front(value)))
    }

    /// As [`List::push_back`].
    #[doc(alias = "RPUSH")]
    pub fn push_back<'v>(&mut self, value: impl Into<Value<'v>>) -> Result<(), Error> {
        let value = value.into();
        self.at_end(End::Back, |entry| entry.write(value.len(), |list| list.push_back(value)))
    }

    /// As [`List::push_front_bounded`]. It is charged only for what the list grows by in the end.
    pub fn push_front_bounded<'v>(
        &mut self,
        value: impl Into<Value<'v>>,
        max_len: usize,
    ) -> Result<(), Error> {
        let value = value.into();
        self.push_bounded(End::Front, value, max_len, |list| {
            list.push_front_bounded(value, max_len)
        })
    }

    /// As [`List::push_back_bounded`]. It is charged only for what the list grows by in the end.
    pub fn push_back_bounded<'v>(
        &mut self,
        value: impl Into<Value<'v>>,
        max_len: usize,
    ) -> Result<(), Error> {
        let value = value.into();
        self.push_bounded(End::Back, value, max_len, |list| list.push_back_bounded(value, max_len))
    }

    /// As [`List::try_extend`].
    pub fn try_extend<'v>(
        &mut self,
        values: impl IntoIterator<Item: Into<Value<'v>>, IntoIter: Clone>,
    ) -> Result<(), Partial> {
        self.at_end(End::Back, |entry| {
            entry.extend(
                values.into_iter().map(Into::into),
                of_element,
                |_, _| false,
                |list, rest, _| list.try_extend(rest),
            )
        })
    }

    /// As [`List::try_extend_front`].
    pub fn try_extend_front<'v>(
        &mut self,
        values: impl IntoIterator<Item: Into<Value<'v>>, IntoIter: Clone>,
    ) -> Result<(), Partial> {
        self.at_end(End::Front, |entry| {
            entry.extend(
                values.into_iter().map(Into::into),
                of_element,
                |_, _| false,
                |list, rest, _| list.try_extend_front(rest),
            )
        })
    }

    /// As [`List::set`].
    #[doc(alias = "LSET")]
    pub fn set<'v>(&mut self, index: i64, value: impl Into<Value<'v>>) -> Result<(), Error> {
        let value = value.into();
        self.described(
            |entry| entry.write(value.len(), |list| list.set(index, value)),
            |notes, result, Lengths { new, .. }| {
                if let (Ok(()), Some(position)) = (result, index::position(index, new)) {
                    notes.element(position, new);
                }
            },
        )
    }

    /// As [`List::insert_before`].
    #[doc(alias = "LINSERT")]
    pub fn insert_before<'p, 'v>(
        &mut self,
        pivot: impl Into<Value<'p>>,
        value: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        let (pivot, value) = (pivot.into(), value.into());
        self.anywhere(|entry| entry.write(value.len(), |list| list.insert_before(pivot, value)))
    }

    /// As [`List::insert_after`].
    #[doc(alias = "LINSERT")]
    pub fn insert_after<'p, 'v>(
        &mut self,
        pivot: impl Into<Value<'p>>,
        value: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        let (pivot, value) = (pivot.into(), value.into());
        self.anywhere(|entry| entry.write(value.len(), |list| list.insert_after(pivot, value)))
    }

    /// As [`List::pop_front`].
    #[doc(alias = "LPOP")]
    pub fn pop_front(&mut self) -> Result<Option<Str<P>>, Error> {
        self.at_end(End::Front, |entry| entry.pop(List::pop_front))
    }

    /// As [`List::pop_back`].
    #[doc(alias = "RPOP")]
    pub fn pop_back(&mut self) -> Result<Option<Str<P>>, Error> {
        self.at_end(End::Back, |entry| entry.pop(List::pop_back))
    }

    /// As [`List::pop_front_with`].
    #[doc(alias = "LPOP")]
    pub fn pop_front_with<R>(&mut self, take: impl FnOnce(Value<'_>) -> R) -> Option<R> {
        self.at_end(End::Front, |entry| entry.remove_with(|list| list.pop_front_with(take)))?
    }

    /// As [`List::pop_back_with`].
    #[doc(alias = "RPOP")]
    pub fn pop_back_with<R>(&mut self, take: impl FnOnce(Value<'_>) -> R) -> Option<R> {
        self.at_end(End::Back, |entry| entry.remove_with(|list| list.pop_back_with(take)))?
    }

    /// As [`List::trim`].
    #[doc(alias = "LTRIM")]
    pub fn trim(&mut self, start: i64, stop: i64) {
        self.described(
            |entry| entry.remove_with(|list| list.trim(start, stop)),
            |notes, _, Lengths { old, new }| {
                if new < old {
                    let kept = index::range(start, stop, old);
                    notes.ends([kept.start, old - kept.end], [0; 2], new);
                }
            },
        );
    }

    /// As [`List::remove`].
    #[doc(alias = "LREM")]
    pub fn remove<'v>(&mut self, value: impl Into<Value<'v>>, count: i64) -> usize {
        self.anywhere(|entry| entry.remove_with(|list| list.remove(value, count))).unwrap_or(0)
    }

    /// As [`List::retain`].
    pub fn retain(&mut self, keep: impl FnMut(Value<'_>) -> bool) {
        self.anywhere(|entry| entry.remove_with(|list| list.retain(keep)));
    }

    /// Runs `write`, which only adds elements or only removes them.
    #[inline(always)]
    fn anywhere<R>(&mut self, write: impl FnOnce(&mut Self) -> R) -> R {
        self.described(write, |notes, _, Lengths { old, new }| {
            if new != old {
                notes.whole();
            }
        })
    }

    /// Runs `write`, which only pushes at `end` or only pops there.
    #[inline(always)]
    fn at_end<R>(&mut self, end: End, write: impl FnOnce(&mut Self) -> R) -> R {
        self.described(write, |notes, _, Lengths { old, new }| {
            if new != old {
                notes.ends(
                    end.only(old.saturating_sub(new)),
                    end.only(new.saturating_sub(old)),
                    new,
                );
            }
        })
    }

    fn push_bounded(
        &mut self,
        end: End,
        value: Value<'_>,
        max_len: usize,
        push: impl FnMut(Within<'_, List<P>>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if max_len == 0 {
            self.remove_with(List::clear);
            return Ok(());
        }
        self.described(
            |entry| entry.write(value.len(), push),
            |notes, result, Lengths { old, new }| {
                if result.is_ok() {
                    notes.ends(end.other().only((old + 1).saturating_sub(new)), end.only(1), new);
                }
            },
        )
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
