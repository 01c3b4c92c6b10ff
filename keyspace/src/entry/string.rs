use super::Entry;
use crate::{Error, Profile, Str, Value};

/// The longest text of an integer.
pub(super) const INTEGER_BYTES: usize = 20;
/// The longest text of a sum of floats, which is printed with no exponent.
pub(super) const FLOAT_BYTES: usize = 330;

impl<P: Profile> Entry<'_, Str<P>> {
    /// As [`Str::append`]. An absent key is simply set.
    #[doc(alias = "APPEND")]
    pub fn append<'v>(&mut self, value: impl Into<Value<'v>>) -> Result<usize, Error> {
        let (value, exists) = (value.into(), self.get().is_some());
        self.update(value.len(), |string| {
            if exists { string.append(value) } else { string.set(value).map(|()| value.len()) }
        })
    }

    /// As [`Str::set_range`]. An empty `value` creates no key.
    #[doc(alias = "SETRANGE")]
    pub fn set_range<'v>(
        &mut self,
        offset: usize,
        value: impl Into<Value<'v>>,
    ) -> Result<usize, Error> {
        let (value, len) = (value.into(), self.len());
        if value.is_empty() {
            return Ok(len);
        }
        let added = offset.saturating_add(value.len()).saturating_sub(len);
        self.update(added, |string| string.set_range(offset, value))
    }

    /// As [`Str::increment`]. An absent key starts from 0.
    #[doc(alias("INCR", "INCRBY", "DECR", "DECRBY"))]
    pub fn increment(&mut self, by: i64) -> Result<i64, Error> {
        self.update_number(0, |number| number.increment(by))
    }

    /// As [`Str::increment_float`]. An absent key starts from 0.
    #[doc(alias = "INCRBYFLOAT")]
    pub fn increment_float(&mut self, by: f64) -> Result<f64, Error> {
        self.update_number(FLOAT_BYTES, |number| number.increment_float(by))
    }

    fn update_number<R>(
        &mut self,
        bytes: usize,
        add: impl Fn(&mut Str<P>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let exists = self.get().is_some();
        self.update(bytes, |number| {
            if !exists {
                *number = Str::from(0);
            }
            add(number)
        })
    }
}
