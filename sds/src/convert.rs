//! Copying borrowed text into a string. The conversions allocate, so they are `TryFrom`.

use core::ffi::CStr;

use redlet_base::Error;

use crate::Sds;

impl TryFrom<&[u8]> for Sds {
    type Error = Error;

    fn try_from(bytes: &[u8]) -> Result<Self, Error> {
        Self::try_from_value(bytes)
    }
}

impl TryFrom<&str> for Sds {
    type Error = Error;

    fn try_from(text: &str) -> Result<Self, Error> {
        Self::try_from_value(text)
    }
}

/// The NUL does not count towards the length.
impl TryFrom<&CStr> for Sds {
    type Error = Error;

    fn try_from(text: &CStr) -> Result<Self, Error> {
        Self::try_from_value(text.to_bytes())
    }
}
