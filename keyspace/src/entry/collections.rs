use super::Entry;
use super::string::{FLOAT_BYTES, INTEGER_BYTES};
use crate::{Condition, Error, Hash, List, Outcome, Partial, Profile, Set, SortedSet, Value};

impl<P: Profile> Entry<'_, List<P>> {
    /// As [`List::push_front`].
    #[doc(alias = "LPUSH")]
    pub fn push_front<'v>(&mut self, value: impl Into<Value<'v>>) -> Result<(), Error> {
        self.add(value.into(), List::push_front)
    }

    /// As [`List::push_back`].
    #[doc(alias = "RPUSH")]
    pub fn push_back<'v>(&mut self, value: impl Into<Value<'v>>) -> Result<(), Error> {
        self.add(value.into(), List::push_back)
    }

    /// As [`List::try_extend`].
    pub fn try_extend<'v>(
        &mut self,
        values: impl IntoIterator<Item: Into<Value<'v>>, IntoIter: Clone>,
    ) -> Result<(), Partial> {
        let values = values.into_iter().map(Into::into);
        self.extend(values, Value::len, List::try_extend, Self::push_back)
    }

    /// As [`List::try_extend_front`].
    pub fn try_extend_front<'v>(
        &mut self,
        values: impl IntoIterator<Item: Into<Value<'v>>, IntoIter: Clone>,
    ) -> Result<(), Partial> {
        let values = values.into_iter().map(Into::into);
        self.extend(values, Value::len, List::try_extend_front, Self::push_front)
    }

    /// As [`List::set`].
    #[doc(alias = "LSET")]
    pub fn set<'v>(&mut self, index: i64, value: impl Into<Value<'v>>) -> Result<(), Error> {
        self.add(value.into(), |list, value| list.set(index, value))
    }

    /// As [`List::insert_before`].
    #[doc(alias = "LINSERT")]
    pub fn insert_before<'p, 'v>(
        &mut self,
        pivot: impl Into<Value<'p>>,
        value: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        let pivot = pivot.into();
        self.add(value.into(), |list, value| list.insert_before(pivot, value))
    }

    /// As [`List::insert_after`].
    #[doc(alias = "LINSERT")]
    pub fn insert_after<'p, 'v>(
        &mut self,
        pivot: impl Into<Value<'p>>,
        value: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        let pivot = pivot.into();
        self.add(value.into(), |list, value| list.insert_after(pivot, value))
    }
}

impl<P: Profile> Entry<'_, Hash<P>> {
    /// As [`Hash::insert`].
    #[doc(alias = "HSET")]
    pub fn insert<'f, 'v>(
        &mut self,
        field: impl Into<Value<'f>>,
        value: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        let (field, value) = (field.into(), value.into());
        self.update(pair_bytes((field, value)), |hash| hash.insert(field, value))
    }

    /// As [`Hash::insert_if_absent`].
    #[doc(alias = "HSETNX")]
    pub fn insert_if_absent<'f, 'v>(
        &mut self,
        field: impl Into<Value<'f>>,
        value: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        let field = field.into();
        let exists = self.get().is_some_and(|hash| hash.contains_key(field));
        if exists { Ok(false) } else { self.insert(field, value.into()) }
    }

    /// As [`Hash::try_extend`].
    #[doc(alias = "HMSET")]
    pub fn try_extend<'f, 'v, F: Into<Value<'f>>, V: Into<Value<'v>>>(
        &mut self,
        entries: impl IntoIterator<Item = (F, V), IntoIter: Clone>,
    ) -> Result<(), Partial> {
        let entries = entries.into_iter().map(|(field, value)| (field.into(), value.into()));
        self.extend(entries, pair_bytes, Hash::try_extend, |hash, (field, value)| {
            hash.insert(field, value).map(drop)
        })
    }

    /// As [`Hash::increment`].
    #[doc(alias = "HINCRBY")]
    pub fn increment<'v>(&mut self, field: impl Into<Value<'v>>, by: i64) -> Result<i64, Error> {
        let field = field.into();
        self.update(field.len() + INTEGER_BYTES, |hash| hash.increment(field, by))
    }

    /// As [`Hash::increment_float`].
    #[doc(alias = "HINCRBYFLOAT")]
    pub fn increment_float<'v>(
        &mut self,
        field: impl Into<Value<'v>>,
        by: f64,
    ) -> Result<f64, Error> {
        let field = field.into();
        self.update(field.len() + FLOAT_BYTES, |hash| hash.increment_float(field, by))
    }
}

fn pair_bytes((field, value): (Value<'_>, Value<'_>)) -> usize {
    field.len() + value.len()
}

impl<P: Profile> Entry<'_, Set<P>> {
    /// As [`Set::insert`].
    #[doc(alias = "SADD")]
    pub fn insert<'v>(&mut self, member: impl Into<Value<'v>>) -> Result<bool, Error> {
        self.add(member.into(), Set::insert)
    }

    /// As [`Set::try_extend`].
    pub fn try_extend<'v>(
        &mut self,
        members: impl IntoIterator<Item: Into<Value<'v>>, IntoIter: Clone>,
    ) -> Result<(), Partial> {
        let members = members.into_iter().map(Into::into);
        self.extend(members, Value::len, Set::try_extend, |set, member| {
            set.insert(member).map(drop)
        })
    }
}

impl<P: Profile> Entry<'_, SortedSet<P>> {
    /// As [`SortedSet::insert`].
    #[doc(alias = "ZADD")]
    pub fn insert<'v>(&mut self, member: impl Into<Value<'v>>, score: f64) -> Result<bool, Error> {
        self.add(member.into(), |set, member| set.insert(member, score))
    }

    /// As [`SortedSet::insert_if`].
    pub fn insert_if<'v>(
        &mut self,
        member: impl Into<Value<'v>>,
        score: f64,
        condition: Condition,
    ) -> Result<Outcome, Error> {
        self.add(member.into(), |set, member| set.insert_if(member, score, condition))
    }

    /// As [`SortedSet::increment`].
    #[doc(alias = "ZINCRBY")]
    pub fn increment<'v>(&mut self, member: impl Into<Value<'v>>, by: f64) -> Result<f64, Error> {
        self.add(member.into(), |set, member| set.increment(member, by))
    }

    /// As [`SortedSet::increment_if`].
    pub fn increment_if<'v>(
        &mut self,
        member: impl Into<Value<'v>>,
        by: f64,
        condition: Condition,
    ) -> Result<Option<f64>, Error> {
        self.add(member.into(), |set, member| set.increment_if(member, by, condition))
    }

    /// As [`SortedSet::try_extend`].
    pub fn try_extend<'v, M: Into<Value<'v>>>(
        &mut self,
        entries: impl IntoIterator<Item = (M, f64), IntoIter: Clone>,
    ) -> Result<(), Partial> {
        let entries = entries.into_iter().map(|(member, score)| (member.into(), score));
        let bytes_of = |(member, _): (Value<'v>, f64)| member.len();
        self.extend(entries, bytes_of, SortedSet::try_extend, |set, (member, score)| {
            set.insert(member, score).map(drop)
        })
    }
}
