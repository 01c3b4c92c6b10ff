//! Conversions to and from a [`Value`].

use crate::{Defect, Error, Value, integer};

impl<'a, T: AsRef<[u8]> + ?Sized> From<&'a T> for Value<'a> {
    #[inline]
    fn from(bytes: &'a T) -> Self {
        Self::Bytes(bytes.as_ref())
    }
}

impl<'a, T: AsRef<[u8]> + ?Sized> From<&'a mut T> for Value<'a> {
    #[inline]
    fn from(bytes: &'a mut T) -> Self {
        Self::from(&*bytes)
    }
}

macro_rules! integer_conversions {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Value<'_> {
            #[inline]
            fn from(integer: $integer) -> Self {
                Self::Int(integer.into())
            }
        }
    )*};
}

integer_conversions!(i8, i16, i32, i64, u8, u16, u32);

macro_rules! wide_integer_conversions {
    ($($integer:ty),*) => {$(
        /// Fails with [`Error::Overflow`] outside the range of an `i64`.
        impl TryFrom<$integer> for Value<'_> {
            type Error = Error;

            fn try_from(integer: $integer) -> Result<Self, Error> {
                integer.try_into().map(Self::Int).map_err(|_| Error::Overflow)
            }
        }
    )*};
}

wide_integer_conversions!(isize, u64, usize);

macro_rules! conversions_to_integers {
    ($($integer:ty),*) => {$(
        /// Fails with [`Error::NotAnInteger`] where [`Value::to_int`] is `None`, and with
        /// [`Error::Overflow`] if the integer does not fit.
        impl TryFrom<Value<'_>> for $integer {
            type Error = Error;

            fn try_from(value: Value<'_>) -> Result<Self, Error> {
                value.to_int().ok_or(Error::NotAnInteger)?.try_into().map_err(|_| Error::Overflow)
            }
        }
    )*};
}

conversions_to_integers!(i8, i16, i32, i64, isize, u8, u16, u32);

/// Also takes the integers above `i64::MAX`, which a value holds as text. Fails with
/// [`Error::Overflow`] for a negative `i64`, and with [`Error::NotAnInteger`] for any other text.
impl TryFrom<Value<'_>> for u64 {
    type Error = Error;

    fn try_from(value: Value<'_>) -> Result<Self, Error> {
        match value.canonical() {
            Value::Int(integer) => integer.try_into().map_err(|_| Error::Overflow),
            Value::Bytes(text) => integer::parse_positive(text).ok_or(Error::NotAnInteger),
        }
    }
}

/// As for a `u64`, and fails with [`Error::Overflow`] if the integer does not fit.
impl TryFrom<Value<'_>> for usize {
    type Error = Error;

    fn try_from(value: Value<'_>) -> Result<Self, Error> {
        u64::try_from(value)?.try_into().map_err(|_| Error::Overflow)
    }
}

/// Copies the text, even if a container has stored it as an integer. Fails with
/// [`Error::Malformed`] and [`Defect::WrongSize`] unless it is exactly `N` bytes long.
impl<const N: usize> TryFrom<Value<'_>> for [u8; N] {
    type Error = Error;

    fn try_from(value: Value<'_>) -> Result<Self, Error> {
        (*value.text()).try_into().map_err(|_| Error::Malformed(Defect::WrongSize))
    }
}
