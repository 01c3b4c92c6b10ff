use super::Entry;
use crate::least_size::of_element;
use crate::{Error, Hash, Partial, Profile, Value};

/// A batch of more fields than this is assumed to repeat one, since comparing them all is O(n²).
const MOST_COMPARED: usize = 64;

impl<P: Profile> Entry<'_, Hash<P>> {
    /// As [`Hash::insert`].
    #[doc(alias = "HSET")]
    pub fn insert<'f, 'v>(
        &mut self,
        field: impl Into<Value<'f>>,
        value: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        let (field, value) = (field.into(), value.into());
        self.at_member(field, Result::is_ok, |entry| {
            entry.write(field.len() + value.len(), |hash| hash.insert(field, value))
        })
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
        let bytes_of =
            |(field, value): (Value<'f>, Value<'v>)| of_element(field) + of_element(value);
        self.at_members(entries.clone().map(|(field, _)| field), |entry| {
            entry.extend(entries, bytes_of, may_shorten_a_value, |hash, rest, _| {
                hash.try_extend(rest)
            })
        })
    }

    /// As [`Hash::increment`].
    #[doc(alias = "HINCRBY")]
    pub fn increment<'v>(&mut self, field: impl Into<Value<'v>>, by: i64) -> Result<i64, Error> {
        let field = field.into();
        self.at_member(field, Result::is_ok, |entry| {
            entry.write(field.len(), |hash| hash.increment(field, by))
        })
    }

    /// As [`Hash::increment_float`].
    #[doc(alias = "HINCRBYFLOAT")]
    pub fn increment_float<'v>(
        &mut self,
        field: impl Into<Value<'v>>,
        by: f64,
    ) -> Result<f64, Error> {
        let field = field.into();
        self.at_member(field, Result::is_ok, |entry| {
            entry.write(field.len(), |hash| hash.increment_float(field, by))
        })
    }

    /// As [`Hash::remove`].
    #[doc(alias = "HDEL")]
    pub fn remove<'v>(&mut self, field: impl Into<Value<'v>>) -> bool {
        self.remove_member(field.into(), |hash, field| hash.remove(field))
    }

    /// As [`Hash::retain`].
    pub fn retain(&mut self, mut keep: impl FnMut(Value<'_>, Value<'_>) -> bool) {
        self.remove_members(|hash, notes| {
            hash.retain(|field, value| notes.member_unless(keep(field, value), field))
        });
    }
}

/// Whether one of `entries` may replace a value, of `hash` or of an earlier entry, by a smaller one.
fn may_shorten_a_value<'f, 'v, P: Profile>(
    hash: &Hash<P>,
    entries: impl Iterator<Item = (Value<'f>, Value<'v>)> + Clone,
) -> bool {
    entries.clone().enumerate().any(|(index, (field, value))| {
        index >= MOST_COMPARED
            || hash.get(&*field.text()).is_some_and(|old| {
                old.len() > value.len()
                    || value.to_int().is_some_and(|new| old.to_int() != Some(new))
            })
            || entries.clone().take(index).any(|(earlier, _)| *earlier.text() == *field.text())
    })
}
