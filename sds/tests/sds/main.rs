//! The string against a `Vec<u8>`, the header rules, and a real server's argument parser.

#[cfg(feature = "aborting")]
mod aborting;
mod args;
#[allow(unsafe_code)]
mod c_strings;
mod full_heap;
mod layout;
mod model;
#[cfg(feature = "serde")]
mod serde;
mod text;

use redlet_sds::Sds;

fn sds(bytes: impl AsRef<[u8]>) -> Sds {
    Sds::try_from_value(&bytes).unwrap()
}

/// Checks the contents, and that C would see them up to their first NUL.
#[track_caller]
fn assert_holds(string: &Sds, expected: &[u8]) {
    assert_eq!(string.as_bytes(), expected);
    assert_eq!((string.len(), string.is_empty()), (expected.len(), expected.is_empty()));
    assert!(string.capacity() >= string.len());
    assert_eq!(Some(string.as_c_str().to_bytes()), expected.split(|&byte| byte == 0).next());
}
