use redlet_object::budget::Within;

use super::Entry;
use crate::tables::Key;
use crate::{Error, Object, Profile, Str, Value};

impl<P: Profile> Entry<'_, Str<P>> {
    /// As [`Str::append`]. An absent key is simply set.
    #[doc(alias = "APPEND")]
    pub fn append<'v>(&mut self, value: impl Into<Value<'v>>) -> Result<usize, Error> {
        let value = value.into();
        if self.get().is_none() {
            return self
                .keyspace
                .set_with(&self.key, value, self.initial_expiry)
                .map(|()| value.len());
        }
        self.write(value.len(), |string| string.append(value))
    }

    /// As [`Str::set_range`]. An empty `value` creates no key.
    #[doc(alias = "SETRANGE")]
    pub fn set_range<'v>(
        &mut self,
        offset: usize,
        value: impl Into<Value<'v>>,
    ) -> Result<usize, Error> {
        let value = value.into();
        if value.is_empty() {
            return Ok(self.len());
        }
        let added = offset.saturating_add(value.len()).saturating_sub(self.len());
        self.write(added, |string| string.set_range(offset, value))
    }

    /// As [`Str::bytes_mut`], or `None` if the key is absent.
    pub fn bytes_mut(&mut self) -> Result<Option<&mut [u8]>, Error> {
        if let Some(integer @ Value::Int(_)) = self.get().map(Str::get) {
            self.write(integer.len(), |string| string.bytes_mut().map(drop))?;
        }
        let object = self.keyspace.tables.object_mut(Key { bytes: &self.key, hash: self.hash });
        object.map(|object| object.as_string_mut()?.bytes_mut()).transpose()
    }

    /// As [`Str::increment`]. An absent key starts from 0.
    #[doc(alias("INCR", "INCRBY", "DECR", "DECRBY"))]
    pub fn increment(&mut self, by: i64) -> Result<i64, Error> {
        self.write_from(zero, 0, |number, _| number.increment(by))
    }

    /// As [`Str::increment_float`]. An absent key starts from 0.
    #[doc(alias = "INCRBYFLOAT")]
    pub fn increment_float(&mut self, by: f64) -> Result<f64, Error> {
        self.write_from(zero, 0, |number, headroom| {
            Within::new(number, headroom).increment_float(by)
        })
    }
}

fn zero<P: Profile>() -> Object<P> {
    Str::from(0).into()
}
